//! The lints that would fire for something that the script itself does.

use super::{Binding, Expr, Head, Stmt, diverges, jumps, print};
use std::collections::BTreeSet;

type Lints = BTreeSet<&'static str>;

/// For a body that has been tidied.
pub(crate) fn of_body(block: &[Stmt]) -> Lints {
    let mut lints = Lints::new();
    for stmt in block {
        stmt.each(&mut |inner| add_of_stmt(inner, &mut lints));
    }
    lints
}

fn code_of(block: &[Stmt]) -> Vec<Stmt> {
    block.iter().filter(|stmt| stmt.is_code()).cloned().collect()
}

fn lone_statement(block: &[Stmt]) -> Option<&Stmt> {
    let mut code = block.iter().filter(|stmt| stmt.is_code());
    let first = code.next()?;
    code.next().is_none().then_some(first)
}

fn are_twins(first: &[Stmt], second: &[Stmt]) -> bool {
    let count = |block: &[Stmt]| block.iter().filter(|stmt| stmt.is_code()).count();
    count(first) == count(second) && print::body(&code_of(first)) == print::body(&code_of(second))
}

fn add_of_stmt(stmt: &Stmt, lints: &mut Lints) {
    let mut add = |lint, fires: bool| lints.extend(fires.then_some(lint));
    match stmt {
        Stmt::Declare(_, Some(value)) => add_of_stmt(value, lints),
        Stmt::Assign { targets, value, .. } => {
            let is_copy = targets[0].binding != Binding::Existing
                && targets[0].variable != "@"
                && value.as_name() == Some(&targets[0].ident);
            add("clippy::redundant_locals", is_copy);
        }
        Stmt::If { then, otherwise, .. } if otherwise.is_empty() => {
            // Only the newest edition can chain a `let`.
            let is_nested =
                matches!(&then[..], [Stmt::If { otherwise, .. }] if otherwise.is_empty());
            add("clippy::collapsible_if", is_nested);
        }
        Stmt::If { condition, then, otherwise } => {
            let mut rest = otherwise;
            let mut twin = None;
            while let [Stmt::If { condition: next, then, otherwise }] = &rest[..] {
                add("clippy::ifs_same_cond", next.to_string() == condition.to_string());
                twin = twin.or(Some(then));
                rest = otherwise;
            }
            add("clippy::if_same_then_else", are_twins(then, twin.unwrap_or(otherwise)));
        }
        Stmt::Match { arms, .. } => {
            let has_lone_if = arms.iter().any(|(_, body)| {
                matches!(lone_statement(body), Some(Stmt::If { .. } | Stmt::Match { .. }))
            });
            let has_empty_arm = arms.iter().any(|(_, body)| !body.iter().any(Stmt::is_code));
            let gives_bools = arms
                .iter()
                .all(|(_, body)| matches!(lone_statement(body), Some(Stmt::Yield(Expr::Bool(_)))));
            add("clippy::match_like_matches_macro", gives_bools);
            add("clippy::collapsible_match", has_lone_if && has_empty_arm);
        }
        Stmt::Loop { head, body } => {
            let counts = |stmt: &Stmt| matches!(stmt, Stmt::Update { code: Expr::Infix(_, "+=", step), .. } if **step == Expr::Number(1));
            add("clippy::never_loop", diverges(body) && !jumps(body, 0, Stmt::Continue));
            add(
                "clippy::explicit_counter_loop",
                matches!(head, Head::For { .. }) && body.iter().any(counts),
            );
            add("clippy::empty_loop", *head == Head::Always && !body.iter().any(Stmt::is_code));
        }
        _ => {}
    }
}

/// For two conditions that are joined, and may test one value.
pub(crate) fn of_overlap(first: &Expr, second: &Expr) -> Lints {
    let subject = |term: &Expr| match term {
        Expr::Infix(left, "<" | "<=" | ">" | ">=", _) => Some(left.to_string()),
        _ => None,
    };
    let mut lints = Lints::new();
    for other in second.terms() {
        let forms = [other.to_string(), other.clone().not().to_string()];
        for term in first.terms() {
            if forms.contains(&term.to_string()) {
                lints.extend([
                    "clippy::eq_op",
                    "clippy::nonminimal_bool",
                    "clippy::overly_complex_bool_expr",
                ]);
            } else if subject(term).is_some() && subject(term) == subject(other) {
                lints.insert("clippy::manual_range_contains");
            }
        }
    }
    lints
}
