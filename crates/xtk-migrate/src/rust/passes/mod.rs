//! Rewrites of a body, in the order in which they are run.

mod prune;

mod declare;

mod mutability;

mod fold;

mod tidy;

mod reuse;

mod name;

pub(crate) use declare::declare;
pub(crate) use fold::fold_branches;
pub(crate) use mutability::{add_mut, changes};
pub(crate) use name::name_long_arguments;
pub(crate) use prune::{effect_of, prune};
pub(crate) use reuse::reuse_lookups;
pub(crate) use tidy::{end_with_result, tidy};

#[cfg(test)]
mod sample {
    use crate::rust::{Binding, Expr, Fact, Stmt, Target, call, named, print};

    pub(super) fn set(variable: &str, number: i64) -> Stmt {
        Target::new(variable, variable, Binding::Existing).given(Expr::Number(number))
    }

    pub(super) fn show(variable: &str) -> Stmt {
        Stmt::Try(call("show", [named(variable).noted([Fact::Read(variable.into())])]))
    }

    pub(super) fn either(then: Vec<Stmt>, otherwise: Vec<Stmt>) -> Stmt {
        Stmt::If { condition: named("c"), then, otherwise }
    }

    pub(super) fn one_line(block: &[Stmt]) -> String {
        print::body(block).split_whitespace().collect::<Vec<_>>().join(" ")
    }
}
