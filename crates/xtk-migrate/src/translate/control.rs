//! Lists, `&&`, `||`, `!` and `if`.

use super::mode::{Mode, Switch};
use super::outputs::Outputs;
use super::pass::Pass;
use super::step::{Action, Shape, Want};
use super::substitute::bare_words;
use crate::rust::passes::effect_of;
use crate::rust::{Block, Expr, Stmt, cx, diverges, facts_of, lints};
use crate::syntax::{Command, Id, Item, Kind, Word, commands};
use std::collections::BTreeSet;

/// A block, and the mode at its end if it has one.
pub(super) type Branch = (Block, Option<Mode>);

impl Pass<'_, '_> {
    pub(super) fn list(&mut self, list: &[Item], want: Want) {
        let last = commands(list).next_back().map(|command| command.id);
        for item in list {
            match item {
                Item::Comment(text) => self.emit(Stmt::Comment(text.clone())),
                _ if diverges(&self.out) => {}
                Item::Blank => self.emit(Stmt::Blank),
                Item::Command(command) => {
                    self.here.temporaries.clear();
                    self.statement(
                        command,
                        if Some(command.id) == last { want } else { Want::Nothing },
                    );
                }
            }
        }
    }

    pub(super) fn enter(&mut self, command: &Command) {
        (self.here.file, self.here.line, self.here.outputs) =
            (command.file.clone(), command.line, Outputs::default());
        self.here.reads.clear();
    }

    pub(super) fn statement(&mut self, command: &Command, want: Want) {
        self.enter(command);
        if self.script.option_loop == Some(command.id) || self.script.defaults.contains(&command.id)
        {
            self.awaits_options &= self.script.option_loop != Some(command.id);
            self.take_comments();
            return;
        }
        if !command.redirects.is_empty() && (command.is_compound() || self.reads_file(command)) {
            return self.redirected_block(command, want);
        }
        self.unredirected(command, want);
    }

    pub(super) fn unredirected(&mut self, command: &Command, want: Want) {
        let id = command.id;
        match &command.kind {
            Kind::Group(list) => self.list(list, want),
            Kind::Time(inner) => {
                let (mut block, ()) = self.apart(|pass| pass.statement(inner, want));
                block.insert(0, Stmt::Context(cx("time", []).prefixed("&mut *")));
                self.emit(Stmt::Block(block));
            }
            Kind::Not(inner) if want == Want::Nothing && !self.is_status_wanted(id) => {
                self.testing(|pass| pass.statement(inner, want));
                self.step(id, Shape::Negation, Action::Done, want);
                self.mode.may_have_failed = true;
            }
            Kind::Not(inner) => {
                let mut condition = self.condition(inner).not();
                // `cx.require(...)` borrows the context, which a function or a builtin may change.
                let runs_step = condition.has_effect() && !self.is_program(inner, true);
                if want == Want::Result && runs_step {
                    condition = self.bind("has_failed", "_now", condition);
                }
                self.testing(|pass| {
                    pass.step(id, Shape::Negation, Action::Test(condition, None), want)
                });
            }
            Kind::And(first, second) if want == Want::Result => {
                self.testing(|pass| pass.statement(first, want));
                if !diverges(&self.out) {
                    self.statement(second, want);
                }
            }
            Kind::Or(first, second)
                if second.redirects.is_empty()
                    && bare_words(second).is_some_and(|words| self.is_no_op(words)) =>
            {
                self.testing(|pass| pass.statement(first, Want::Nothing));
                if !diverges(&self.out) {
                    self.statement(second, want);
                }
            }
            Kind::And(first, second) | Kind::Or(first, second) => {
                let (is_and, condition) =
                    (matches!(command.kind, Kind::And(..)), self.condition(first));
                let then = self.branch(|pass| {
                    pass.mode.may_have_failed = !is_and;
                    pass.statement(second, want);
                });
                let skipped = Mode { may_have_failed: is_and, ..self.mode.clone() };
                self.choose(
                    if is_and { condition } else { condition.not() },
                    then,
                    (Block::new(), Some(skipped)),
                );
            }
            Kind::If { condition, then, otherwise } => {
                let condition = self.list_condition(condition);
                let then = self.branch(|pass| {
                    pass.mode.may_have_failed = false;
                    pass.list(then, want);
                });
                let otherwise = self.branch(|pass| pass.list_or_success(id, otherwise, want));
                self.choose(condition, then, otherwise);
            }
            Kind::Case { word, arms } => self.case(id, word, arms, want),
            Kind::Subshell(list)
                if command.redirects.is_empty() && self.only_reports_failure(list, want) =>
            {
                self.list(list, Want::Result)
            }
            Kind::While { .. } | Kind::For { .. } | Kind::Count { .. } => {
                self.repeat(command, want)
            }
            _ => {
                // A function or a constant takes the comments above it along.
                let comments = self.take_comments();
                let (mut block, has_files) = self.apart(|pass| {
                    pass.out = comments;
                    let action = pass.action(command, want);
                    pass.step(id, command.shape(), action, want);
                    pass.here.outputs.has_files
                });
                // The files of `<(...)` last to the end of a block.
                if has_files { self.emit(Stmt::Block(block)) } else { self.out.append(&mut block) }
            }
        }
    }

    fn is_no_op(&self, words: &[Word]) -> bool {
        matches!(words, [word] if word.literal().is_some_and(|name| ["true", ":"].contains(&&*name) && self.definition(&name).is_none()))
    }

    pub(super) fn list_or_success(&mut self, id: Id, list: &[Item], want: Want) {
        self.list(list, want);
        if commands(list).next().is_none() {
            self.succeed(id);
        }
    }

    /// Does `work` where `set -e` does not count.
    pub(super) fn testing<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.mode.testing, Switch::On);
        let result = work(self);
        self.mode.testing = outer;
        result
    }

    /// Translates something that may or may not be run, and leaves the mode as it was.
    pub(super) fn branch(&mut self, work: impl FnOnce(&mut Self)) -> Branch {
        let (mode, temporaries) = (self.mode.clone(), self.here.temporaries.clone());
        self.unit.scopes.push(BTreeSet::new());
        let (block, ()) = self.apart(work);
        self.unit.scopes.pop();
        self.here.temporaries = temporaries;
        let end = Some(std::mem::replace(&mut self.mode, mode)).filter(|_| !diverges(&block));
        (block, end)
    }

    pub(super) fn rejoin<'m>(&mut self, ends: impl IntoIterator<Item = &'m Option<Mode>>) {
        let joined = ends.into_iter().flatten().fold(None, |all, end| Some(end.join(all.as_ref())));
        self.mode = joined.unwrap_or_else(|| self.mode.clone());
    }

    pub(super) fn choose(&mut self, condition: Expr, then: Branch, otherwise: Branch) {
        if diverges(&self.out) {
            return;
        } else if let Some(holds) = condition.constant() {
            let (block, end) = if holds { then } else { otherwise };
            self.rejoin([&end]);
            return self.out.extend(block);
        }
        self.rejoin([&then.1, &otherwise.1]);
        let is_blank =
            |block: &Block| block.iter().all(|stmt| matches!(stmt, Stmt::Note(_) | Stmt::Blank));
        let (condition, then, otherwise) = if is_blank(&then.0) {
            (condition.not(), otherwise.0, then.0)
        } else {
            (condition, then.0, otherwise.0)
        };
        if is_blank(&then) {
            self.emit(effect_of(condition));
            return self.emit(Stmt::Note(facts_of(then.iter().chain(&otherwise))));
        }
        self.emit(Stmt::If { condition, then, otherwise });
    }

    pub(super) fn list_condition(&mut self, list: &[Item]) -> Expr {
        let Some(last) = list.iter().rposition(|item| matches!(item, Item::Command(_))) else {
            return Expr::Bool(true);
        };
        self.testing(|pass| pass.list(&list[..last], Want::Nothing));
        let condition = commands(&list[last..])
            .next()
            .filter(|_| !diverges(&self.out))
            .map(|command| self.condition(command));
        self.list(&list[last + 1..], Want::Nothing);
        condition.unwrap_or(Expr::Bool(true))
    }

    /// Whether a command succeeds. What must be run first is emitted.
    pub(super) fn condition(&mut self, command: &Command) -> Expr {
        self.enter(command);
        let condition = self.testing(|pass| match &command.kind {
            Kind::Not(inner) => {
                let condition = pass.condition(inner).not();
                pass.passes(command.id, Shape::Negation, Action::Test(condition, None))
            }
            Kind::And(first, second) | Kind::Or(first, second) => {
                let first = pass.condition(first);
                pass.combine(first, matches!(command.kind, Kind::And(..)), |pass| {
                    pass.condition(second)
                })
            }
            Kind::Group(list) if command.redirects.is_empty() => pass.list_condition(list),
            _ if command.is_compound() || pass.reads_file(command) => {
                pass.statement(command, Want::Nothing);
                pass.has_succeeded()
            }
            _ => {
                let action = pass.action(command, Want::Condition);
                pass.passes(command.id, command.shape(), action)
            }
        });
        self.mode.may_have_failed = true;
        condition
    }

    /// `first && second` or `first || second`.
    pub(super) fn combine(
        &mut self,
        first: Expr,
        is_and: bool,
        second: impl FnOnce(&mut Self) -> Expr,
    ) -> Expr {
        let flip =
            |condition: &Expr| if is_and { condition.clone() } else { condition.clone().not() };
        match first.constant() {
            _ if diverges(&self.out) => return first,
            Some(holds) if holds == is_and => return second(self),
            Some(_) => return first,
            None => {}
        }
        let mode = self.mode.clone();
        self.depth += 1;
        let (mut before, second) = self.apart(second);
        self.depth -= 1;
        self.mode = if diverges(&before) { mode } else { mode.join(Some(&self.mode)) };
        if !before.iter().any(Stmt::is_code)
            && let Some(both) = flip(&first).and(&flip(&second).noted(facts_of(&before)))
        {
            self.allowed.extend(lints::of_overlap(&first, &second));
            self.out.extend(before.into_iter().filter(|stmt| matches!(stmt, Stmt::Comment(_))));
            return flip(&both);
        }
        let variable = format!("~ok {}", self.depth);
        let ok = self.own(&variable);
        self.set_own(&variable, first);
        if !diverges(&before) {
            before.push(self.assignment(&variable, second));
        }
        self.emit(Stmt::when(flip(&ok), before));
        ok
    }
}

impl Command {
    /// Whether it is translated into statements, and not into one step.
    pub(super) fn is_compound(&self) -> bool {
        use Kind::*;
        matches!(
            self.kind,
            Group(_) | Time(_) | If { .. } | Case { .. } | While { .. } | For { .. } | Count { .. }
        )
    }

    pub(super) fn shape(&self) -> Shape {
        if matches!(self.kind, Kind::Pipeline(_)) { Shape::Pipeline } else { Shape::Single }
    }

    pub(super) fn first_word(&self) -> Option<&Word> {
        match &self.kind {
            Kind::Simple { words, .. } => words.first(),
            Kind::Pipeline(stages) => stages.first()?.first_word(),
            _ => None,
        }
    }
}
