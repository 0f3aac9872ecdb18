//! Where rustfmt would spread a short step over many lines, and so hide the steps of a task.

use crate::rust::stmt::walk;
use crate::rust::tree::{Expr, Stmt};
use std::collections::BTreeSet;

/// rustfmt gives each argument of a call a line of its own, if together they are wider.
pub(crate) const WIDEST_ARGUMENTS: usize = 60;

/// What still fits on a line, beside its indentation and the end of its statement.
pub(crate) const WIDEST_MACRO: usize = 82;

/// The macros of a function that rustfmt is to leave as they are.
#[derive(Clone, Default)]
pub(crate) struct Layout(BTreeSet<&'static str>);

fn width(expr: &Expr) -> usize {
    expr.to_string().len()
}

/// Whether the body has a command that would leave `.run()` on a line of its own.
pub(super) fn has_long_command(body: &[Stmt]) -> bool {
    let mut found = false;
    walk(body, &mut |expr| found |= expr.as_plain_run().is_some_and(|it| width(it) > WIDEST_MACRO));
    found
}

impl Layout {
    /// `uses_run` says whether a plain command is printed as `run!`.
    pub(crate) fn of(body: &[Stmt], uses_run: bool) -> Layout {
        let is_wide =
            |expr: &Expr, name: &str| width(expr) > name.len() + "!()".len() + WIDEST_ARGUMENTS;
        let mut long_commands = 0;
        let mut long_runs = 0;
        let mut has_endless_list = false;
        let mut macros = BTreeSet::new();
        walk(body, &mut |expr| match expr {
            Expr::Command(_) => long_commands += usize::from(is_wide(expr, "cmd")),
            Expr::Words(_) if width(expr) > WIDEST_MACRO => has_endless_list = true,
            Expr::Words(_) if is_wide(expr, "words") => _ = macros.insert("words"),
            Expr::Format(_) if is_wide(expr, "format") && expr.to_string().contains("\", ") => {
                macros.insert("format");
            }
            Expr::Method(_, _, args) => {
                if let Some(command) = expr.as_plain_run() {
                    long_runs += usize::from(uses_run && is_wide(command, "cmd"));
                }
                if let [only] = &args[..]
                    && width(only) > WIDEST_ARGUMENTS
                {
                    match only.bare() {
                        Expr::Format(_) => _ = macros.insert("format"),
                        Expr::Line(_) => _ = macros.insert("args"),
                        Expr::Words(_) => _ = macros.insert("words"),
                        _ => {}
                    }
                }
            }
            _ => {}
        });
        if long_commands > long_runs {
            macros.insert("cmd");
        }
        if long_runs > 0 {
            macros.insert("run");
        }
        if has_endless_list {
            macros.remove("words");
        }
        Layout(macros)
    }

    pub(crate) fn add(&mut self, other: Layout) {
        self.0.extend(other.0);
    }

    /// Empty if none is needed.
    pub(crate) fn attribute(&self) -> String {
        if self.0.is_empty() {
            return String::new();
        }
        format!("#[rustfmt::skip::macros({})]\n", Vec::from_iter(self.0.iter().copied()).join(", "))
    }
}
