//! The task's own body.

use super::facts::{Holds, Use};
use super::job::{Context, RecipeLine, Translated, Work};
use super::mode::Switch;
use super::outputs::Status;
use super::pass::Pass;
use super::step::{Shape, Want};
use super::unit::Body;
use crate::rust::{Binding, Block, Expr, Stmt, Target, cx, mentions, named, passes, string, walk};
use crate::syntax::{Id, List, is_name};
use std::collections::{BTreeMap, BTreeSet};
use std::mem::take;

/// Whether the statements mean the same with any `Cx`.
fn is_plain(block: &Block) -> bool {
    const METHODS: [&str; 9] =
        ["run", "arg", "args", "env", "in_dir", "quiet", "stdout_null", "stderr_null", "clone"];
    let mut is_plain = true;
    walk(block, &mut |expr| match expr {
        Expr::Method(list, method, _) if method == "arg" && list.as_name().is_some() => {
            is_plain = false
        }
        Expr::Method(_, method, _) => is_plain &= METHODS.contains(&&**method),
        Expr::Words(_) | Expr::Line(_) => is_plain = false,
        _ => {}
    });
    is_plain
}

/// Takes the options that are turned on at the start out of a body.
fn take_options(body: &mut Block) -> Vec<Expr> {
    let mut options = Vec::new();
    while let Some(at) = body.iter().position(Stmt::is_code)
        && let Stmt::Do(first) = &body[at]
        && let Some(("option", [option, Expr::Bool(true)])) = first.as_cx_call()
    {
        options.push(option.clone());
        body.remove(at);
    }
    options
}

impl Pass<'_, '_> {
    pub(super) fn task(&mut self) -> Translated {
        self.unit.scopes.push(BTreeSet::new());
        self.set(self.script.flags);
        match self.script.work {
            Work::Script(list) => self.list(list, Want::Result),
            Work::Lines(lines) => lines.iter().for_each(|line| self.recipe_line(line)),
            Work::Output { list, checks_status } => self.return_output(list, checks_status),
        }
        let block = take(&mut self.out);
        let Body { mut block, inputs } = self.settle(block, &BTreeSet::new());
        let options = take_options(&mut block);
        let start = self.inherit(&inputs);
        let given = self.script.given.keys().cloned().chain(["@".into()]).collect();
        let mut body = self.place(start, block, &given, &inputs);
        let reads_arguments = inputs.contains_key("@");
        self.declare_arguments(&mut body, reads_arguments);
        self.finish(&mut body);
        let allowed = take(&mut self.allowed);
        self.mode.testing = Switch::Off;
        let functions = self.all_functions();
        // Only a `Script` runs a file that lacks a `#!` line.
        let is_recipe = matches!(self.script.work, Work::Lines(_)) && !self.seen.has(Use::Helper);
        let context = if self.seen.has(Use::Trap) {
            Context::Trapping
        } else if is_recipe && options.is_empty() && functions.is_empty() && is_plain(&body) {
            Context::Plain
        } else {
            Context::Script
        };
        self.seen.uses.extend((context != Context::Plain).then_some(Use::Shell));
        Translated {
            constants: take(&mut self.constants),
            body,
            context,
            options,
            allowed,
            reads_arguments,
            functions,
            programs: take(&mut self.programs),
            sourced: take(&mut self.sourced),
        }
    }

    /// Gives a first value to each variable that is read before the script sets it.
    fn inherit(&mut self, inputs: &BTreeMap<String, bool>) -> Block {
        let mut start = Block::new();
        for (variable, &is_needed) in inputs {
            if variable == "@" || self.script.given.contains_key(variable) {
                continue;
            } else if self.holds(variable) >= Holds::List || !is_name(variable) {
                start.push(self.assignment_of_blank(variable));
                continue;
            }
            let seen = self.seen.variable_mut(variable);
            seen.is_inherited = true;
            seen.needs_quotes = true;
            seen.hold(Holds::Text);
            self.seen.to_store.extend(is_needed.then(|| variable.clone()));
            start.push(self.assignment(variable, cx("get", [string(variable)])));
        }
        start
    }

    /// For a script that changes its arguments, or sets them anew before it reads them.
    fn declare_arguments(&mut self, body: &mut Block, are_read: bool) {
        let binding =
            if passes::changes(body, "@", are_read) { Binding::LetMut } else { Binding::Let };
        let target = Target::new("@", "args", binding);
        if are_read && binding == Binding::LetMut {
            body.insert(0, target.given(named("args")));
        } else if !are_read && mentions(body, "args") {
            body.insert(0, Stmt::Declare(target, None));
            self.allowed.insert("clippy::needless_late_init");
        }
    }

    fn recipe_line(&mut self, line: &RecipeLine) {
        let want = if line.ignores_failure { Want::Nothing } else { Want::Result };
        let errexit = self.mode.errexit;
        self.is_quiet = line.is_quiet;
        self.here.temporaries.clear();
        self.mode.may_have_failed = false;
        let ends_early = line.ignores_failure && errexit != Switch::Off;
        if !line.may_leak && !ends_early && self.keeps_state(&line.list) {
            return self.list(&line.list, want);
        }
        let action = self.parentheses(line.id, &line.list, want);
        self.mode.errexit = Switch::Off;
        self.step(line.id, Shape::Single, action, want);
        self.mode.errexit = errexit;
    }

    fn return_output(&mut self, list: &List, checks_status: bool) {
        self.here.outputs.ids = vec![Id::MAX];
        self.here.outputs.status = if checks_status { Status::Checked } else { Status::Ignored };
        let result = match self.output(Id::MAX, list).owned() {
            Expr::Try(result) => *result,
            value => crate::rust::call("Ok", [value]),
        };
        self.emit(Stmt::Return(result));
    }
}
