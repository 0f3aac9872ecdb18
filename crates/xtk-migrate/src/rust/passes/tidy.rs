//! The shapes that clippy and a reader expect. Facts no longer count after this.

use crate::rust::{Binding, Block, Expr, Head, Pattern, Stmt, diverges, lints, mentions};

pub(crate) fn tidy(block: &mut Block) {
    block.retain(|stmt| !matches!(stmt, Stmt::Note(_)));
    drop_spare_blanks(block);
    merge_status_copies(block);
    for stmt in block {
        stmt.blocks_mut().into_iter().for_each(tidy);
        drop_unused_status(stmt);
        use_condition_as_value(stmt);
        match stmt {
            Stmt::If { .. } => {
                collapse(stmt);
                join_twins(stmt);
            }
            Stmt::Loop { head, body } => {
                move_into_head(head, body);
                drop_spare_blanks(body);
            }
            _ => {}
        }
    }
}

fn drop_spare_blanks(block: &mut Block) {
    block.dedup_by(|next, last| matches!((next, last), (Stmt::Blank, Stmt::Blank)));
    block.pop_if(|last| matches!(last, Stmt::Blank));
    if matches!(block.first(), Some(Stmt::Blank)) {
        block.remove(0);
    }
}

/// `let status = ..; let code = status;` is `let code = ..;`, if that is the status's only use.
fn merge_status_copies(block: &mut Block) {
    let is_new_status = |stmt: &Stmt| {
        stmt.targets().any(|target| target.variable == "?" && target.binding == Binding::Let)
    };
    for at in (1..block.len()).rev() {
        let [first @ Stmt::Assign { targets, .. }, second, rest @ ..] = &block[at - 1..] else {
            continue;
        };
        let Stmt::Assign { pattern: Pattern::One, targets: copies, value } = second else {
            continue;
        };
        let [.., status] = &targets[..] else { continue };
        if !is_new_status(first)
            || copies[0].binding == Binding::Existing
            || value.as_name() != Some(&status.ident)
            || targets.iter().any(|target| target.ident == copies[0].ident)
        {
            continue;
        }
        let end = rest.iter().position(is_new_status).map_or(rest.len(), |next| next + 1);
        if !mentions(&rest[..end], &status.ident) {
            let copy = copies[0].clone();
            block.remove(at);
            if let Stmt::Assign { targets, .. } = &mut block[at - 1] {
                targets.pop();
                targets.push(copy);
            }
        }
    }
}

/// `let (text, _) = ...text_and_status()?` is `let text = ...text()?`.
fn drop_unused_status(stmt: &mut Stmt) {
    if let Stmt::Assign { pattern, targets, value } = stmt
        && let [_, status] = &targets[..]
        && status.binding == Binding::Unused
        && let Expr::Try(inner) = value.bare_mut()
        && let Expr::Method(_, method, _) = inner.bare_mut()
        && method == "text_and_status"
    {
        *method = "text".into();
        *pattern = Pattern::One;
        targets.pop();
        if targets[0].binding == Binding::Unused {
            *stmt = Stmt::Discard(value.clone());
        }
    }
}

/// `if c { x = true } else { x = false }` is `x = c`.
fn use_condition_as_value(stmt: &mut Stmt) {
    if let Stmt::Declare(_, Some(value)) = stmt {
        return use_condition_as_value(value);
    }
    let Stmt::If { condition, then, otherwise } = stmt else { return };
    let value = |first: bool| if first { condition.clone() } else { condition.clone().not() };
    *stmt = match (&then[..], &otherwise[..]) {
        _ if matches!(condition.bare(), Expr::Guarded(_)) => return,
        ([Stmt::Yield(Expr::Bool(first))], [Stmt::Yield(Expr::Bool(second))])
            if first != second =>
        {
            Stmt::Yield(value(*first))
        }
        (
            [Stmt::Assign { targets, value: Expr::Bool(first), .. }],
            [Stmt::Assign { targets: others, value: Expr::Bool(second), .. }],
        ) if first != second && targets == others && targets[0].binding == Binding::Existing => {
            targets[0].clone().given(value(*first))
        }
        _ => return,
    };
}

/// `if a { if b { .. } }` is `if a && b { .. }`.
fn collapse(stmt: &mut Stmt) {
    let Stmt::If { condition, then, otherwise } = stmt else { return };
    let is_let = |condition: &Expr| matches!(condition.bare(), Expr::Guarded(_));
    if let [Stmt::If { condition: second, then: inner, otherwise: rest }] = &mut then[..]
        && otherwise.is_empty()
        && rest.is_empty()
        && !is_let(condition)
        && !is_let(second)
    {
        *condition = condition.clone().infix("&&", second.clone());
        *then = std::mem::take(inner);
    }
    if then.is_empty() {
        then.push(Stmt::Comment("Nothing to do.".into()));
    }
}

/// `if a { x } else if b { x }` is `if a || b { x }`.
fn join_twins(stmt: &mut Stmt) {
    let Stmt::If { condition, then, otherwise } = stmt else { return };
    if let [Stmt::If { condition: second, then: twin, otherwise: rest }] = &mut otherwise[..]
        && !matches!(condition.bare(), Expr::Guarded(_))
        && !matches!(second.bare(), Expr::Guarded(_))
        && then == twin
        && lints::of_overlap(condition, second).is_empty()
    {
        *condition = condition.clone().infix("||", second.clone());
        *otherwise = std::mem::take(rest);
    }
}

/// A loop's variables are bound by its head, where its first statements only do that.
fn move_into_head(head: &mut Head, body: &mut Block) {
    let is_new = |stmt: &Stmt| stmt.targets().all(|it| it.binding != Binding::Existing);
    match (&mut *head, &body[..]) {
        (Head::For { item, .. }, [first @ Stmt::Assign { targets, value, .. }, ..])
            if is_new(first) && value.as_name() == Some(&item.ident) =>
        {
            *item = targets[0].clone();
            body.remove(0);
        }
        (Head::For { item, .. }, _) if !mentions(body, &item.ident) => {
            item.binding = Binding::Unused
        }
        (
            Head::Always,
            [
                first @ Stmt::Assign { pattern, targets, value },
                Stmt::If { condition, then, otherwise },
                ..,
            ],
        ) if is_new(first) && *then == [Stmt::Break(0)] && otherwise.is_empty() => {
            if let [fields @ .., ended] = &targets[..]
                && !fields.is_empty()
                && condition.clone().not().as_name() == Some(&ended.ident)
            {
                *head = Head::WhileRead {
                    pattern: *pattern,
                    targets: fields.to_vec(),
                    value: value.clone(),
                };
                body.drain(..2);
            }
        }
        _ => {}
    }
}

/// Makes a body give a `Result`, with no `return` at its end.
pub(crate) fn end_with_result(block: &mut Block) {
    if !diverges(block) {
        match block.iter_mut().rfind(|stmt| stmt.is_code()) {
            Some(last @ Stmt::Try(_)) => *last = Stmt::Return(last.exprs()[0].clone()),
            _ => block.push(Stmt::Return(Expr::success())),
        }
    }
    drop_returns(block);
}

fn drop_returns(block: &mut Block) {
    match block.iter_mut().rfind(|stmt| stmt.is_code()) {
        Some(last @ Stmt::Return(_)) => *last = Stmt::Yield(last.exprs()[0].clone()),
        Some(Stmt::Loop { .. }) | None => {}
        Some(last) => last.blocks_mut().into_iter().for_each(drop_returns),
    }
}

#[cfg(test)]
mod tests {
    use super::super::sample::*;
    use super::*;
    use crate::rust::{Target, named};

    #[test]
    fn nested_conditions_are_joined() {
        let mut block =
            vec![Stmt::when(named("a"), vec![Stmt::Blank, either(vec![show("x")], vec![])])];
        tidy(&mut block);
        assert_eq!(one_line(&block), "if a && c { show(x)?; }");
    }

    #[test]
    fn equal_branches_are_joined() {
        let otherwise = vec![either(vec![show("x")], vec![show("y")])];
        let mut block = vec![Stmt::If { condition: named("a"), then: vec![show("x")], otherwise }];
        tidy(&mut block);
        assert_eq!(one_line(&block), "if a || c { show(x)?; } else { show(y)?; }");
    }

    #[test]
    fn a_condition_is_its_own_value() {
        let set = |value| vec![Target::new("x", "x", Binding::Existing).given(Expr::Bool(value))];
        let mut block = vec![either(set(false), set(true))];
        tidy(&mut block);
        assert_eq!(one_line(&block), "x = !c;");
    }

    #[test]
    fn a_status_is_named_at_once() {
        let status = || Target::new("?", "status", Binding::Let).given(named("run"));
        let copy = || Target::new("code", "code", Binding::Let).given(named("status"));
        let mut block = vec![status(), copy(), status(), copy(), show("status")];
        tidy(&mut block);
        let expected = "let code = run; let status = run; let code = status; show(status)?;";
        assert_eq!(one_line(&block), expected);
    }

    #[test]
    fn a_loop_binds_its_variable() {
        let head = Head::For { item: Target::new("", "each", Binding::Let), list: named("all") };
        let body = vec![Target::new("x", "x", Binding::Let).given(named("each")), show("x")];
        let mut block = vec![Stmt::Loop { head, body }];
        tidy(&mut block);
        assert_eq!(one_line(&block), "for x in all { show(x)?; }");
    }

    #[test]
    fn the_last_result_is_the_bodys() {
        let mut block = vec![show("a"), show("b")];
        end_with_result(&mut block);
        assert_eq!(one_line(&block), "show(a)?; show(b)");
    }
}
