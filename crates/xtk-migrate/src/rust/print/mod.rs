//! From the tree to text. rustfmt lays it out, so this only has to be right.

mod expr;
mod layout;
mod strings;

pub(crate) use layout::{Layout, WIDEST_ARGUMENTS, WIDEST_MACRO};
pub(crate) use strings::{comment, literal};

use super::stmt::{jumps, mentions};
use super::tree::{Binding, Case, Constant, Expr, Function, Head, Pattern, Stmt, Target};
use std::collections::BTreeSet;
use std::fmt;

#[derive(Default)]
struct Printer {
    out: String,
    indent: usize,
    /// How many loops are around.
    loops: usize,
    /// Whether a plain command is printed as `run!`.
    uses_run: bool,
}

/// The lines of a body, each indented once and with its newline.
pub(crate) fn body(block: &[Stmt]) -> String {
    lines(block, false)
}

/// As [`body`], for a module that has `run!`.
pub(crate) fn script_body(block: &[Stmt]) -> String {
    lines(block, layout::has_long_command(block))
}

fn lines(block: &[Stmt], uses_run: bool) -> String {
    let mut printer = Printer { indent: 1, uses_run, ..Printer::default() };
    printer.lines(block);
    format!("{}\n", printer.out.trim_start_matches('\n'))
}

fn comments(block: &[Stmt]) -> String {
    let mut comments = String::new();
    for stmt in block {
        if let Stmt::Comment(text) = stmt {
            comments += &format!("{}\n", comment(text));
        }
    }
    comments
}

pub(crate) fn constant(Constant { comments: above, ident, text }: &Constant) -> String {
    format!("{}const {ident}: &str = {};\n", comments(above), literal(text))
}

pub(crate) fn function(function: &Function) -> String {
    let mut parameters = Vec::new();
    for parameter in &function.parameters {
        let mutability = if parameter.is_mutable { "mut " } else { "" };
        parameters.push(format!("{mutability}{}: {}", parameter.ident, parameter.ty));
    }
    format!(
        "{}{}fn {}({}) -> Result {{\n{}}}\n",
        comments(&function.comments),
        attributes(&function.allowed, &function.body),
        function.ident,
        parameters.join(", "),
        script_body(&function.body)
    )
}

/// The attributes of a [`script_body`] that needs these lints allowed.
pub(crate) fn attributes(lints: &BTreeSet<&str>, body: &[Stmt]) -> String {
    allowances(lints) + &Layout::of(body, layout::has_long_command(body)).attribute()
}

/// The attribute that allows these lints, if there are any.
pub(crate) fn allowances(lints: &BTreeSet<&str>) -> String {
    if lints.is_empty() {
        return String::new();
    }
    format!("#[allow({})]\n", Vec::from_iter(lints.iter().copied()).join(", "))
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut printer = Printer::default();
        printer.expr(self);
        f.write_str(&printer.out)
    }
}

fn bound(target: &Target) -> String {
    match target.binding {
        Binding::Unused => "_".into(),
        Binding::LetMut => format!("mut {}", target.ident),
        _ if target.is_pointer => format!("*{}", target.ident),
        _ => target.ident.clone(),
    }
}

fn typed(target: &Target) -> String {
    format!("{}{}", bound(target), if target.is_integer { ": i64" } else { "" })
}

/// The pattern of `targets` and then `last`.
fn pair(pattern: Pattern, targets: &[Target], last: &str) -> String {
    let first = targets.iter().map(bound).collect::<Vec<_>>().join(", ");
    if pattern == Pattern::Fields {
        format!("([{first}], {last})")
    } else {
        format!("({first}, {last})")
    }
}

fn label(depth: usize) -> String {
    if depth == 0 { "'outer".into() } else { format!("'level_{}", depth + 1) }
}

/// Whether a loop inside `body` jumps to the loop whose body it is.
fn needs_label(body: &[Stmt]) -> bool {
    body.iter().any(|stmt| match stmt {
        Stmt::Loop { body, .. } => jumps(body, 1, Stmt::Break) || jumps(body, 1, Stmt::Continue),
        _ => stmt.blocks().into_iter().any(|inner| needs_label(inner)),
    })
}

impl Printer {
    fn put(&mut self, text: &str) {
        self.out += text;
    }

    fn new_line(&mut self) {
        self.out.push('\n');
        self.out += &"    ".repeat(self.indent);
    }

    fn lines(&mut self, block: &[Stmt]) {
        for (at, stmt) in block.iter().enumerate() {
            match stmt {
                Stmt::Note(_) => {}
                Stmt::Blank => self.put("\n"),
                Stmt::Context(value) if !mentions(&block[at + 1..], "cx") => {
                    self.new_line();
                    let guard = match value {
                        Expr::Prefix("&mut *", guard) => guard,
                        other => other,
                    };
                    self.statement("let _guard = ", guard, ";");
                }
                _ => {
                    self.new_line();
                    self.stmt(stmt);
                }
            }
        }
    }

    fn braced(&mut self, block: &[Stmt]) {
        if block.is_empty() {
            return self.put("{}");
        }
        self.put("{");
        self.indent += 1;
        self.lines(block);
        self.indent -= 1;
        self.new_line();
        self.put("}");
    }

    fn statement(&mut self, before: &str, expr: &Expr, after: &str) {
        self.put(before);
        self.expr(expr);
        self.put(after);
    }

    fn jump(&mut self, word: &str, out: usize) {
        if out == 0 {
            return self.put(&format!("{word};"));
        }
        self.put(&format!("{word} {};", label(self.loops.saturating_sub(out + 1))));
    }

    fn stmt(&mut self, stmt: &Stmt) {
        match stmt {
            Stmt::Comment(text) => self.put(&comment(text)),
            Stmt::Blank | Stmt::Note(_) => {}
            Stmt::Do(expr) | Stmt::Update { code: expr, .. } => self.statement("", expr, ";"),
            Stmt::Try(expr) if matches!(expr.bare(), Expr::Match(..)) => {
                self.statement("", expr, "?;")
            }
            Stmt::Try(expr) => {
                self.receiver(expr);
                self.put("?;");
            }
            Stmt::Discard(expr) => self.statement("_ = ", expr, ";"),
            Stmt::Context(expr) => self.statement("let cx = ", expr, ";"),
            Stmt::Yield(expr) => self.expr(expr),
            Stmt::Return(expr) => self.statement("return ", expr, ";"),
            Stmt::Break(out) => self.jump("break", *out),
            Stmt::Continue(out) => self.jump("continue", *out),
            Stmt::Assign { pattern, targets, value } => {
                let left = match &targets[..] {
                    [only] if only.binding == Binding::Existing => bound(only),
                    // What can fail has its type already.
                    [only] if matches!(value.bare(), Expr::Try(_)) => {
                        format!("let {}", bound(only))
                    }
                    [only] => format!("let {}", typed(only)),
                    [first @ .., last] => format!("let {}", pair(*pattern, first, &bound(last))),
                    [] => "_".into(),
                };
                self.statement(&format!("{left} = "), value, ";");
            }
            Stmt::Declare(target, value) => {
                self.put(&format!("let {}", typed(target)));
                if let Some(value) = value {
                    self.put(" = ");
                    self.stmt(value);
                }
                self.put(";");
            }
            Stmt::Block(block) => self.braced(block),
            Stmt::If { condition, then, otherwise } => self.branches(condition, then, otherwise),
            Stmt::Match { subject, arms } => self.arms(subject, arms),
            Stmt::Loop { head, body } => self.repeat(head, body),
        }
    }

    fn branches(&mut self, condition: &Expr, then: &[Stmt], otherwise: &[Stmt]) {
        match condition.bare() {
            Expr::Guarded(guard) if !mentions(then, "cx") => {
                self.statement("if let Ok(_guard) = ", guard, " ")
            }
            _ => self.statement("if ", condition, " "),
        }
        self.braced(then);
        match otherwise {
            [] => {}
            [next @ Stmt::If { .. }] => {
                self.put(" else ");
                self.stmt(next);
            }
            _ => {
                self.put(" else ");
                self.braced(otherwise);
            }
        }
    }

    fn arms(&mut self, subject: &Expr, arms: &[(Case, Vec<Stmt>)]) {
        self.statement("match ", subject, " {");
        self.indent += 1;
        for (case, body) in arms {
            let mut body = &body[..];
            while let [Stmt::Comment(text), rest @ ..] = body
                && !rest.is_empty()
            {
                self.new_line();
                self.put(&comment(text));
                body = rest;
            }
            self.new_line();
            match case {
                Case::Texts(texts) => {
                    self.put(&texts.iter().map(|it| literal(it)).collect::<Vec<_>>().join(" | "));
                }
                Case::Test(test) => self.statement("_ if ", test, ""),
                Case::Rest => self.put("_"),
            }
            self.put(" => ");
            match body {
                [Stmt::Yield(value)] => self.statement("", value, ","),
                [Stmt::Try(value)] => self.statement("", &value.clone().tried(), ","),
                [Stmt::Return(value)] => self.statement("return ", value, ","),
                _ => self.braced(body),
            }
        }
        self.indent -= 1;
        self.new_line();
        self.put("}");
    }

    fn repeat(&mut self, head: &Head, body: &[Stmt]) {
        if needs_label(body) {
            self.put(&format!("{}: ", label(self.loops)));
        }
        match head {
            Head::Always => self.put("loop "),
            Head::While(condition) => self.statement("while ", condition, " "),
            Head::WhileRead { pattern, targets, value } => {
                self.statement(
                    &format!("while let {} = ", pair(*pattern, targets, "true")),
                    value,
                    " ",
                );
            }
            Head::For { item, list } => {
                self.statement(&format!("for {} in ", bound(item)), list, " ")
            }
        }
        self.loops += 1;
        self.braced(body);
        self.loops -= 1;
    }
}
