//! Gives a long argument a `let` above its call, which rustfmt would spread over more lines.

use crate::rust::print::{WIDEST_ARGUMENTS, WIDEST_MACRO};
use crate::rust::{Binding, Block, Expr, Segment, Stmt, Target, named, names, walk};
use std::collections::BTreeSet;

/// Methods that change nothing, and give a value of their own.
const READERS: &str =
    "arg clone echoed expand get join joined or pwd required_arg split to_owned unquoted var";

/// Methods that only describe a command.
const BUILDERS: &str = "arg args env in_dir pipe stderr_null stderr_to_stdout stdin stdout_null";

/// What working out an expression does.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Effect {
    None,
    Reads,
    Changes,
}

/// For one statement.
struct Namer<'a> {
    is_taken: &'a dyn Fn(&str) -> bool,
    lets: Block,
    /// Of what comes before the present expression, and stays in the statement.
    before: Effect,
}

/// `is_taken` knows the identifiers of the script's variables and functions.
pub(crate) fn name_long_arguments(block: &mut Block, is_taken: &dyn Fn(&str) -> bool) {
    let mut mentioned = BTreeSet::new();
    walk(block, &mut |expr| mentioned.extend(expr.as_name().map(String::from)));
    in_block(block, &|name| is_taken(name) || mentioned.contains(name));
}

fn in_block(block: &mut Block, is_taken: &dyn Fn(&str) -> bool) {
    // An `else if` would become an `if` inside an `else`.
    let is_alone = block.len() == 1;
    for mut stmt in std::mem::take(block) {
        for inner in stmt.blocks_mut() {
            in_block(inner, is_taken);
        }
        let mut namer = Namer { is_taken, lets: Block::new(), before: Effect::None };
        match &mut stmt {
            Stmt::Do(expr) | Stmt::Try(expr) | Stmt::Return(expr) | Stmt::Yield(expr) => {
                namer.visit(expr)
            }
            Stmt::Assign { value, .. } => namer.visit(value),
            Stmt::If { condition, .. } if !is_alone => namer.visit(condition),
            _ => {}
        }
        block.append(&mut namer.lets);
        block.push(stmt);
    }
}

fn is_among(method: &str, list: &str) -> bool {
    list.split(' ').any(|it| it == method)
}

fn effect(expr: &Expr) -> Effect {
    let own = match expr {
        Expr::Method(_, method, _) if is_among(method, READERS) => Effect::Reads,
        Expr::Command(_) => Effect::Reads,
        Expr::Method(_, method, _) if method == "is_empty" || method == "is_set" => Effect::Reads,
        Expr::Method(..) | Expr::Call(..) | Expr::Block(_) | Expr::Ensure(_) => Effect::Changes,
        _ => Effect::None,
    };
    expr.children().into_iter().map(effect).fold(own, Effect::max)
}

/// Whether it borrows from nothing that would end with its `let`.
fn can_be_named(expr: &Expr) -> bool {
    match expr.bare() {
        Expr::Text(_) | Expr::Format(_) | Expr::Words(_) | Expr::Line(_) => true,
        Expr::Try(inner) => matches!(inner.bare(), Expr::Method(_, method, _)
            if is_among(method, READERS) || method == "read" || method == "text"),
        Expr::Method(_, method, _) => is_among(method, READERS),
        Expr::Choice(parts) => parts[1..].iter().all(can_be_named),
        _ => false,
    }
}

/// The first variable of the context that it reads.
fn looked_up(expr: &Expr) -> Option<String> {
    match expr.as_cx_call() {
        Some(("get" | "var", [Expr::Text(name)])) => Some(name.clone()),
        _ => expr.children().into_iter().find_map(looked_up),
    }
}

/// What a reader would call an argument. `None` if nothing says.
fn name_for(method: &str, args: &[Expr], at: usize) -> Option<String> {
    let name = match (method.split('_').next()?, at, args[at].bare()) {
        ("env" | "export" | "set" | "assign", 1, _) => match args[0].bare() {
            Expr::Text(variable) => variable,
            _ => return None,
        },
        ("append" | "write", 0, Expr::Format(_) | Expr::Text(_)) => "file",
        ("append" | "write", 0, path) => return looked_up(path).or(Some("file".into())),
        ("append" | "write", 1, _) => "text",
        ("cp" | "mv", 0, _) => "from",
        ("cp" | "mv", 1, _) => "to",
        ("ln", 0, _) => "original",
        ("ln", 1, _) => "link",
        ("chmod", 1, _) => "paths",
        (_, _, Expr::Words(_) | Expr::Line(_)) => "arguments",
        _ => return None,
    };
    Some(name.into())
}

impl Namer<'_> {
    /// Goes through what is always worked out, in the order of the run.
    fn visit(&mut self, expr: &mut Expr) {
        let is_too_wide = matches!(expr.bare(), Expr::Format(_)) && width(expr) > WIDEST_MACRO;
        match expr.bare_mut() {
            Expr::Try(inner) | Expr::Prefix(_, inner) => self.visit(inner),
            Expr::Method(receiver, method, args) => {
                self.visit(receiver);
                self.arguments(method, args);
                let is_harmless = is_among(method, READERS) || is_among(method, BUILDERS);
                self.note(if is_harmless { Effect::Reads } else { Effect::Changes });
            }
            Expr::Call(_, args) => {
                self.arguments("", args);
                self.note(Effect::Changes);
            }
            Expr::Format(segments) if is_too_wide => {
                for segment in segments {
                    let Segment::Argument(value) = segment else { continue };
                    if let Some(name) = looked_up(value)
                        && self.try_to_name(value, &name)
                    {
                        *segment = Segment::Name(value.clone());
                    } else {
                        self.note(effect(value));
                    }
                }
            }
            other => self.note(effect(other)),
        }
    }

    fn note(&mut self, effect: Effect) {
        self.before = self.before.max(effect);
    }

    fn arguments(&mut self, method: &str, args: &mut [Expr]) {
        let names = names_that_fit(method, args);
        for (arg, name) in args.iter_mut().zip(names) {
            let before = self.before;
            self.visit(arg);
            let after = std::mem::replace(&mut self.before, before);
            if !name.is_some_and(|name| self.try_to_name(arg, &name)) {
                self.before = after;
            }
        }
    }

    /// Moves `expr` to a `let`, unless that could change what happens.
    fn try_to_name(&mut self, expr: &mut Expr, name: &str) -> bool {
        let can_move = match (self.before, effect(expr)) {
            (Effect::None, _) | (_, Effect::None) => true,
            both => both == (Effect::Reads, Effect::Reads),
        };
        if !can_move || !can_be_named(expr) {
            return false;
        }
        let is_new =
            |name: &str| self.lets.iter().flat_map(Stmt::targets).any(|it| it.ident == name);
        let is_taken = |name: &str| (self.is_taken)(name) || is_new(name);
        let ident = names::unique(&names::snake(name), "_value", is_taken);
        let value = std::mem::replace(expr, named(&ident));
        self.lets.push(Target::new("", &ident, Binding::Let).given(value));
        true
    }
}

fn width(expr: &Expr) -> usize {
    expr.to_string().len()
}

/// Names for the widest arguments, until the call fits on one line. None if it never does.
fn names_that_fit(method: &str, args: &[Expr]) -> Vec<Option<String>> {
    let mut names = vec![None; args.len()];
    if args.len() < 2 || args.iter().any(|arg| matches!(arg.bare(), Expr::Closure { .. })) {
        return names;
    }
    let widths: Vec<_> = args.iter().map(width).collect();
    let mut total = widths.iter().sum::<usize>() + ", ".len() * (args.len() - 1);
    let mut widest_first: Vec<_> = (0..args.len()).collect();
    widest_first.sort_by_key(|&at| std::cmp::Reverse(widths[at]));
    for at in widest_first {
        if total > WIDEST_ARGUMENTS
            && can_be_named(&args[at])
            && let Some(name) = name_for(method, args, at)
        {
            total = total + name.len() - widths[at];
            names[at] = Some(name);
        }
    }
    if total > WIDEST_ARGUMENTS { vec![None; args.len()] } else { names }
}

#[cfg(test)]
mod tests {
    use super::super::sample::*;
    use super::*;
    use crate::rust::{cx, string};

    fn shortened(step: Expr, taken: &str) -> String {
        let mut block = vec![Stmt::Do(step)];
        name_long_arguments(&mut block, &|name| name == taken);
        one_line(&block).replace(&"x".repeat(60), "..")
    }

    fn long(value: Expr) -> Expr {
        Expr::Format(vec![Segment::Text("x".repeat(60)), Segment::Argument(value)])
    }

    #[test]
    fn a_long_value_is_named_after_its_variable() {
        let export = || cx("export", [string("CC"), long(Expr::Number(1))]);
        assert_eq!(shortened(export(), ""), r#"let cc = format!("..{}", 1); cx.export("CC", cc);"#);
        assert!(shortened(export(), "cc").starts_with("let cc_value ="));
    }

    #[test]
    fn nothing_moves_above_a_change() {
        let step = cx("cp", [cx("mktemp", []).tried(), long(cx("pwd", []))]);
        assert!(shortened(step, "").starts_with("cx.cp(cx.mktemp()?, format!"));
    }
}
