//! `$(...)` and `<(...)`.

use super::facts::Use;
use super::mode::Switch;
use super::outputs::{Outputs, Status};
use super::pass::Pass;
use super::step::{Action, Want};
use crate::rust::value::{Type, Value};
use crate::rust::{Expr, Pattern, Stmt, cx};
use crate::syntax::{
    Command, Id, Item, Kind, Operation, PartKind, Redirect, Stream, Word, commands,
};
use xtk::shell::Text;

/// What gives the text.
pub(super) enum Source {
    Sure(Value),
    /// A `Result<String>`.
    Fallible(Expr),
    /// A `Cmd` or a `Subshell`.
    Runnable(Expr),
    /// A `Cmd` with `|| true`.
    Unfailing(Expr),
}

impl Outputs {
    pub(super) fn of<'a>(words: impl IntoIterator<Item = &'a Word>) -> Outputs {
        let mut ids = Vec::new();
        words.into_iter().for_each(|word| find(word, &mut ids));
        Outputs { are_hoisted: ids.len() > 1, ids, ..Outputs::default() }
    }

    pub(super) fn any(&self) -> bool {
        !self.ids.is_empty()
    }
}

fn find(word: &Word, ids: &mut Vec<Id>) {
    for part in &word.0 {
        match &part.kind {
            PartKind::Output(id, _) | PartKind::Process(id, _) => ids.push(*id),
            PartKind::Parameter(parameter) => match &parameter.operation {
                Operation::Fallback { word, .. } => find(word, ids),
                Operation::Edit { pattern, new, .. } => {
                    pattern.iter().chain(new).for_each(|word| find(word, ids))
                }
                _ => {}
            },
            PartKind::Formula(formula) => {
                formula.words().into_iter().for_each(|word| find(word, ids))
            }
            _ => {}
        }
    }
}

/// The words of a command that has nothing else, but perhaps a redirection to nowhere.
pub(super) fn bare_words(command: &Command) -> Option<&[Word]> {
    let is_muted = |redirect: &Redirect| match redirect {
        Redirect::Output { target, .. } => target.literal().as_deref() == Some("/dev/null"),
        other => matches!(other, Redirect::Merge(Stream::Err)),
    };
    match &command.kind {
        Kind::Simple { assignments, words }
            if assignments.is_empty() && command.redirects.iter().all(is_muted) =>
        {
            Some(words)
        }
        _ => None,
    }
}

/// Whether the output is always one word, if the command succeeds.
fn prints_one_word(list: &[Item]) -> bool {
    const COMMANDS: [&str; 11] = [
        "nproc",
        "uname",
        "uname -s",
        "uname -m",
        "id -u",
        "id -g",
        "date +%s",
        "date +%F",
        "date +%Y-%m-%d",
        "git rev-parse HEAD",
        "git rev-parse --short HEAD",
    ];
    let [only] = commands(list).collect::<Vec<_>>()[..] else { return false };
    let words = bare_words(only).filter(|_| only.redirects.is_empty()).unwrap_or_default();
    let words: Option<Vec<_>> = words.iter().map(Word::literal).collect();
    words.is_some_and(|words| COMMANDS.contains(&&*words.join(" ")))
}

/// The folder of `cd DIR && pwd`.
pub(super) fn cd_and_pwd(list: &[Item]) -> Option<&Word> {
    let [Command { kind: Kind::And(cd, pwd), .. }] = commands(list).collect::<Vec<_>>()[..] else {
        return None;
    };
    let is = |word: &Word, text| word.literal().as_deref() == Some(text);
    match (bare_words(cd)?, bare_words(pwd).filter(|_| pwd.redirects.is_empty())?) {
        ([cd, dashes @ .., dir], [pwd])
            if is(cd, "cd")
                && is(pwd, "pwd")
                && !is(dir, "-")
                && dashes.iter().all(|it| is(it, "--")) =>
        {
            Some(dir)
        }
        _ => None,
    }
}

impl Pass<'_, '_> {
    pub(super) fn output(&mut self, id: Id, list: &[Item]) -> Value {
        let outer = self.here.clone();
        let (source, hint) = self.source(id, list);
        let temporaries = std::mem::take(&mut self.here.temporaries);
        self.here = super::pass::Here { temporaries, ..outer };
        let status = if self.here.outputs.ids.last() == Some(&id) {
            self.here.outputs.status
        } else {
            Status::Ignored
        };
        self.here.outputs.has_run = true;
        let source = match source {
            Source::Unfailing(code) if status != Status::Ignored => {
                Source::Fallible(code.then("text"))
            }
            other => other,
        };
        let code = match (source, status) {
            (Source::Sure(value), _) => return value,
            (Source::Fallible(code), Status::Checked) => code.tried(),
            (Source::Runnable(code), Status::Checked) => code.then("read").tried(),
            (Source::Unfailing(code), _)
            | (Source::Fallible(code) | Source::Runnable(code), Status::Ignored) => {
                code.then("text").tried()
            }
            (Source::Fallible(code) | Source::Runnable(code), Status::Kept) => {
                let into = self.here.outputs.into.take();
                (self.here.outputs.has_status, self.here.outputs.is_assigned) =
                    (true, into.is_some());
                let name = into.unwrap_or_else(|| "~output".into());
                self.seen.variable_mut("~output").hold(super::facts::Holds::Text);
                let targets = vec![self.target(&name), self.target("?")];
                self.emit(Stmt::Assign {
                    pattern: Pattern::Pair,
                    targets,
                    value: code.then("text_and_status").tried(),
                });
                return self.read(&name, false);
            }
        };
        let is_word = status == Status::Checked && prints_one_word(list) && self.is_word("a0_.+-");
        let value = Value { is_word, ..Value::text(code).hinted(&hint) };
        if self.here.outputs.are_hoisted { self.hoist(value) } else { value }
    }

    fn source(&mut self, id: Id, list: &[Item]) -> (Source, String) {
        let all: Vec<_> = commands(list).collect();
        if let Some(dir) = cd_and_pwd(list).filter(|_| self.definition("cd").is_none()) {
            self.here.outputs = Outputs::of([dir]);
            let dir = self.fields(dir);
            let source = match self.folder(dir) {
                dir if dir.is(".") => Source::Sure(Value::text(cx("pwd", [])).hinted("dir")),
                dir => Source::Fallible(cx("pwd_in", [dir.arg()])),
            };
            return (source, "dir".into());
        }
        if let [Command { kind: Kind::Or(left, right), redirects, .. }] = all[..]
            && redirects.is_empty()
            && self.is_true(right)
            && self.is_program(left, false)
        {
            (self.here.file, self.here.line) = (left.file.clone(), left.line);
            if let Action::Cmd(code) = self.action(left, Want::Nothing) {
                return (Source::Unfailing(code), "output".into());
            }
            return (Source::Sure(Value::of("")), "output".into());
        }
        if let [only] = all[..] {
            let name = only
                .first_word()
                .and_then(Word::literal)
                .map_or("output".into(), |name| format!("{}_output", name.basename()));
            (self.here.file, self.here.line) = (only.file.clone(), only.line);
            let source = self
                .tool_output(only)
                .or_else(|| self.filtered_text(only).map(Source::Sure))
                .or_else(|| {
                    self.is_program(only, false).then(|| match self.action(only, Want::Nothing) {
                        Action::Cmd(code) => Source::Runnable(code),
                        _ => Source::Sure(Value::of("")),
                    })
                });
            if let Some(source) = source {
                for item in list {
                    if let Item::Comment(text) = item {
                        self.emit(Stmt::Comment(text.clone()));
                    }
                }
                return (source, name);
            }
        }
        if let Some(Action::Cmd(code)) = self.in_folder(list, Want::Condition) {
            return (Source::Runnable(code), "output".into());
        }
        let closure = self.subshell(id, |pass| {
            // Bash, unlike sh, drops `set -e` here.
            if !pass.script.is_posix
                && !pass.known.has(Use::InheritErrexit)
                && pass.mode.errexit != Switch::Off
            {
                pass.mode.errexit = Switch::Off;
                pass.report_errexit(false);
            }
            // Dash heeds it here even inside a condition.
            if pass.script.is_posix {
                pass.mode.testing = Switch::Off;
            }
            pass.list(list, Want::Result);
        });
        (Source::Runnable(cx("subshell", [closure])), "output".into())
    }

    /// Whether the command is just `true` or `:`.
    fn is_true(&self, command: &Command) -> bool {
        let Some([word]) = bare_words(command) else { return false };
        word.literal()
            .is_some_and(|name| (name == "true" || name == ":") && self.definition(&name).is_none())
    }

    pub(super) fn process(&mut self, id: Id, list: &[Item]) -> Value {
        let closure = self.subshell(id, |pass| pass.list(list, Want::Result));
        self.here.outputs.has_files = true;
        let name = self.bind("input", "_file", cx("subshell", [closure]).then("into_file").tried());
        Value::new(Type::Borrowed, name.then("path")).hinted("path")
    }
}
