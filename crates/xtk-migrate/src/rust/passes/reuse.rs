//! Drops `let target = cx.get("TARGET");` where the same `let` above still holds.

use crate::rust::{Block, Expr, Stmt, TEMPORARY, walk};
use std::collections::BTreeMap;

/// The methods of `cx` that change no variable, each with those that start with it and `_`.
const KEEP_VARIABLES: &str = "append cat chmod command contents cp echo eprint eprintln exists exit expand \
    get grep is ln mkdir mv print println pwd require rm sed split touch unquoted var write";

/// The code of each temporary that is at hand, by its identifier.
type Held = BTreeMap<String, String>;

pub(crate) fn reuse_lookups(block: &mut Block) {
    reuse(block, Held::new());
}

fn reuse(block: &mut Block, mut held: Held) {
    block.retain_mut(|stmt| {
        if let Stmt::Assign { targets, value, .. } = stmt
            && targets[0].variable.starts_with(TEMPORARY)
            && is_lookup(value)
        {
            let code = value.to_string();
            return held.insert(targets[0].ident.clone(), code.clone()) != Some(code);
        }
        if may_change_variables(stmt) {
            held.clear();
        }
        for inner in stmt.blocks_mut() {
            reuse(inner, held.clone());
        }
        for target in stmt.targets() {
            held.remove(&target.ident);
        }
        true
    });
}

/// Whether it reads one variable of the context, or one argument.
fn is_lookup(value: &Expr) -> bool {
    match value.bare() {
        Expr::Try(inner) => is_lookup(inner),
        Expr::Method(owner, method, args) => {
            owner.as_name().is_some()
                && ["get", "var", "arg", "required_arg"].contains(&&**method)
                && matches!(args[..], [Expr::Text(_) | Expr::Number(_)])
        }
        _ => false,
    }
}

fn may_change_variables(stmt: &Stmt) -> bool {
    let mut found = false;
    stmt.each(&mut |inner| {
        found |= matches!(inner, Stmt::Context(_))
            || matches!(inner, Stmt::Update { variable, .. } if variable == "@")
            || inner.targets().any(|target| target.variable == "@");
    });
    walk(std::slice::from_ref(stmt), &mut |expr| {
        found |= match expr {
            Expr::Call(_, args) => args.iter().any(|arg| arg.as_name() == Some("cx")),
            Expr::Method(owner, method, _) => match owner.as_name() {
                Some("cx") => {
                    let family = method.split('_').next().unwrap_or_default();
                    !KEEP_VARIABLES.split(' ').any(|it| it == family)
                }
                _ => ["shift", "set_item", "extend", "push"].contains(&&**method),
            },
            _ => false,
        }
    });
    found
}

#[cfg(test)]
mod tests {
    use super::super::sample::*;
    use super::*;
    use crate::rust::{Binding, Target, cx, string};

    #[test]
    fn a_lookup_is_repeated_only_after_what_may_change_it() {
        let lookup = || Target::new("~~a", "a", Binding::Let).given(cx("get", [string("A")]));
        let run = Stmt::Try(Expr::Command(Vec::new()).then("run"));
        let change = Stmt::Do(cx("unset", []));
        let mut block = vec![lookup(), run, either(vec![lookup()], vec![]), change, lookup()];
        reuse_lookups(&mut block);
        assert_eq!(
            one_line(&block),
            r#"let a = cx.get("A"); cmd!(cx, "").run()?; if c {} cx.unset(); let a = cx.get("A");"#
        );
    }
}
