//! One command: which of the many things it is.

use super::facts::Use;
use super::job::GivenKind;
use super::outputs::Outputs;
use super::pass::Pass;
use super::step::{Action, Want};
use super::unit_state::Role;
use crate::rust::value::{Type, Value};
use crate::rust::{Expr, Stmt, cx, named, string};
use crate::syntax::{Assigned, Assignment, Command, Kind, Redirect, Refusal, Word};

impl Command {
    /// All that is expanded for it.
    pub(super) fn words(&self) -> Vec<&Word> {
        let mut all = Vec::new();
        if let Kind::Simple { assignments, words } = &self.kind {
            all.extend(words.iter().chain(assignments.iter().flat_map(Assignment::words)));
        }
        all.extend(self.redirects.iter().filter_map(|redirect| match redirect {
            Redirect::Input(word)
            | Redirect::Text(word)
            | Redirect::Output { target: word, .. } => Some(word),
            Redirect::Merge(_) => None,
        }));
        all
    }
}

impl Pass<'_, '_> {
    pub(super) fn action(&mut self, command: &Command, want: Want) -> Action {
        self.enter(command);
        self.here.outputs = Outputs::of(command.words());
        let (id, redirects) = (command.id, &command.redirects[..]);
        match &command.kind {
            Kind::Simple { words, .. } if !words.is_empty() => self.simple(command, want),
            Kind::Pipeline(stages) => self.pipeline(command, stages),
            Kind::Background(job) => self.background(id, job),
            Kind::Function { name, body } => self.define(name, body),
            Kind::Refused(Refusal(what, instead)) => {
                self.refuse(what, instead);
                Action::Done
            }
            kind => self.with_redirects(redirects, |pass| match kind {
                Kind::Simple { assignments, .. } => pass.assignments(id, assignments, want),
                Kind::Declare { keyword, flags, items } => pass.declare(id, keyword, flags, items),
                Kind::Subshell(list) => pass.parentheses(
                    id,
                    list,
                    if redirects.is_empty() { want } else { Want::Condition },
                ),
                Kind::Formula(formula) => pass.formula_command(id, formula, want),
                Kind::Test(test) => Action::Test(pass.test(test), None),
                _ => Action::Done,
            }),
        }
    }

    fn simple(&mut self, command: &Command, want: Want) -> Action {
        let Kind::Simple { assignments, words } = &command.kind else { return Action::Done };
        // A `Cmd` has its arguments before it opens its files, but `cx.redirected` opens first.
        let opens_first = command.redirects.iter().any(Redirect::may_make_file)
            && !self.is_program(command, true);
        let substitutes_later = Outputs::of(command.words().split_off(words.len())).any();
        self.here.outputs.are_patterns_hoisted = opens_first || substitutes_later;
        let (words, is_function) = self.unwrapped(words);
        let name = words[0].literal().unwrap_or_default();
        if is_function {
            self.seen.function_mut(&name).is_called_by_name = true;
            if self.unit.role == Role::Handler && self.known.function(&name).has_bare_exit {
                self.refuse(
                    "`exit` with no status in a function that a trap calls",
                    "keep `$?` in a variable, and exit with that",
                );
            }
            self.here.outputs.are_hoisted |= !command.redirects.is_empty()
                || !assignments.is_empty()
                || self.known.has(Use::RuntimeErrexit);
            let args = self.all_fields(&words[1..]);
            args.iter().enumerate().for_each(|(at, arg)| self.mention(arg, at == 0));
            return self.with_variables(assignments, |pass| {
                pass.with_redirects(&command.redirects, |pass| pass.call(&name, args))
            });
        } else if self.is_flag(words) {
            let value = self.text(&words[0]);
            let holds = self.equal(&value, &Value::of("true"));
            return self.with_redirects(&command.redirects, |_| Action::Test(holds, None));
        } else if words[0].literal().is_none() && !self.callees(&words[0]).is_empty() {
            let (callees, fields) = (self.callees(&words[0]), self.all_fields(words));
            let line = self.hoist(Value::line(&fields).hinted("command")).code;
            return self.with_variables(assignments, |pass| {
                pass.with_redirects(&command.redirects, |pass| pass.dispatch(callees, line))
            });
        } else if self.is_builtin(words) {
            return self.builtin(command, words, want);
        }
        let is_path = |part: &crate::syntax::Part| matches!(&part.kind, crate::syntax::PartKind::Literal(text) if text.contains('/'));
        if words[0].literal().is_none() && !words[0].0.iter().any(is_path) {
            self.seen.uses.insert(Use::Dispatch);
            // The first word may come to nothing, as `$SUDO` does.
            words
                .get(1)
                .and_then(Word::literal)
                .iter()
                .for_each(|next| self.mention(&Value::of(next), false));
        }
        self.direct_call(command, want)
            .unwrap_or_else(|| self.program(assignments, words, &command.redirects))
    }

    /// Whether it is `$name`, of a variable that is only ever `true` or `false`.
    pub(super) fn is_flag(&self, words: &[Word]) -> bool {
        let is_flag = |name: &str| {
            let variable = self.known.variable(name);
            let is_switch = matches!(self.given(name), Some(GivenKind::Switch { on, off }) if on == "true" && off == "false");
            is_switch
                || (variable.assignments > 0
                    && !variable.is_no_flag
                    && !variable.is_inherited
                    && !self.is_stored(name))
        };
        matches!(words, [word] if word.sole_name().is_some_and(is_flag))
            && ["true", "false"].iter().all(|it| self.definition(it).is_none())
    }

    /// Without `command` and `builtin`, and whether the first word is a function.
    pub(super) fn unwrapped<'w>(&self, mut words: &'w [Word]) -> (&'w [Word], bool) {
        let name = |word: &Word| word.literal().unwrap_or_default();
        let is_function = self.definition(&name(&words[0])).is_some();
        while let [first, next, ..] = words {
            if is_function
                || !["command", "builtin"].contains(&&*name(first))
                || name(next).starts_with('-')
            {
                break;
            }
            words = &words[1..];
        }
        (words, is_function)
    }

    /// The functions that a command's name may turn out to be.
    pub(super) fn callees(&self, name: &Word) -> Vec<String> {
        let start = match name.0.first().map(|part| &part.kind) {
            Some(crate::syntax::PartKind::Literal(start)) => start.as_str(),
            _ => "",
        };
        let is_any =
            !start.is_empty() || name.parameter().is_some_and(|it| self.may_be_argument(&it.name));
        let is_path = name.0.iter().any(|part| matches!(&part.kind, crate::syntax::PartKind::Literal(text) if text.contains('/')));
        let may_be = |definition: &&super::pass::Definition| {
            let it = &definition.name;
            let is_spare = !self.known.function(it).is_called_by_name
                && *definition.body.file == *self.script.path;
            let is_caller =
                self.unit.function.as_ref() == Some(it) && !self.known.mentioned.contains(it);
            it.starts_with(start)
                && !is_path
                && !is_caller
                && (is_any || is_spare || self.known.mentioned.contains(it))
        };
        self.definitions.iter().filter(may_be).map(|it| it.name.clone()).collect()
    }

    /// A command whose name is only known in the run, and may be a function's.
    fn dispatch(&mut self, callees: Vec<String>, line: Expr) -> Action {
        self.seen.uses.insert(Use::Dispatch);
        let before = self.mode.clone();
        let mut after = before.clone();
        let mut arms = Vec::new();
        for name in callees {
            let rest = Value::new(
                Type::List,
                line.clone().method("items", [Expr::Number(1), named("None")]).tried(),
            );
            let result = self.call(&name, vec![rest]).result().unwrap_or_else(Expr::success);
            arms.push((Some(name), result.perhaps()));
            after = after.join(Some(&std::mem::replace(&mut self.mode, before.clone())));
        }
        self.mode = after;
        arms.push((None, cx("command", [line.clone()]).then("run")));
        Action::Fallible(Expr::Match(
            line.method("item", [Expr::Number(0)]).then("as_str").into(),
            arms,
        ))
    }

    /// `NAME=value function`.
    pub(super) fn with_variables(
        &mut self,
        assignments: &[Assignment],
        work: impl FnOnce(&mut Self) -> Action,
    ) -> Action {
        if assignments.is_empty() {
            return work(self);
        }
        let pairs: Vec<_> = self
            .prefix(assignments)
            .into_iter()
            .map(|(name, value)| Expr::Tuple(vec![string(name), value.owned()]))
            .collect();
        assignments.iter().for_each(|assignment| self.store(&assignment.name));
        let (before, action) = self.apart(work);
        match action.result().filter(|_| !before.iter().any(Stmt::is_code)) {
            Some(result) => Action::Fallible(cx(
                "with_variables",
                [Expr::Array(pairs), super::redirects::step_closure(result)],
            )),
            None => {
                self.refuse(
                    "variables that are set for just this command",
                    "export them on a line of their own",
                );
                Action::Done
            }
        }
    }

    /// The variables that are set for one command.
    pub(super) fn prefix(&mut self, assignments: &[Assignment]) -> Vec<(String, Value)> {
        let mut pairs: Vec<(String, Value)> = Vec::new();
        for Assignment { name, index, append, value } in assignments {
            let (Assigned::Word(word), None, false) = (value, index, append) else {
                self.refuse("an array or `+=` before a command", "give it a line of its own");
                continue;
            };
            self.here.reads.clear();
            let value = self.text(word);
            if pairs.iter().any(|(earlier, _)| self.here.reads.contains(earlier)) {
                self.refuse(
                    "a variable before a command that uses another one",
                    "give the first a line of its own",
                );
            }
            pairs.push((name.clone(), value));
        }
        pairs
    }
}
