//! Commands that start programs, and pipelines.

use super::facts::Use;
use super::mode::Switch;
use super::outputs::Outputs;
use super::pass::Pass;
use super::step::{Action, Want};
use super::unit_state::Role;
use super::variables::PIPE_STATUS;
use crate::rust::value::{Type, Value};
use crate::rust::{Expr, cx, string};
use crate::syntax::{
    Assignment, Command, Id, Kind, Part, PartKind, Redirect, Stream, Word, is_name,
};
use xtk_formats::shell::tools::{FILTERS, METHODS, is_portable, started_program};

/// How wide the words of a command may be for it to stay on one line with `.arg(..).run()`.
const SHORT_CHAIN: usize = 38;

/// The word with a letter for each part that only the run knows; `None` if that is all of it.
fn outline(word: &Value) -> Option<String> {
    let pieces = word.parts.iter().map(|piece| piece.written().unwrap_or_else(|| "x".into()));
    if word.parts.is_empty() { word.written() } else { Some(pieces.collect()) }
}

/// `all | next`.
fn piped(all: Expr, next: Expr) -> Expr {
    // A filter would get the variables that are set for the stage before it.
    let has_variables = matches!(all.bare(), Expr::Method(_, method, _) if method == "env");
    match next.as_cx_call() {
        Some((filter, args)) if !has_variables && FILTERS.contains(&filter) => {
            all.method(filter, args.to_vec())
        }
        _ => all.method("pipe", [next]),
    }
}

/// Whether `Cmd`'s own methods can say these, in a stage that may have each of its ends changed.
fn suit_a_command(redirects: &[Redirect], [is_first, is_last]: [bool; 2]) -> bool {
    let stream = |redirect: &Redirect| match redirect {
        Redirect::Output { stream, .. } | Redirect::Merge(stream) => Some(*stream),
        _ => None,
    };
    let count = |wanted| redirects.iter().filter(|it| stream(it) == wanted).count();
    let outputs: Vec<_> = redirects.iter().filter(|it| stream(it).is_some()).collect();
    let is_in_order = match outputs[..] {
        [first, second] if stream(first) == Some(Stream::Err) => {
            !matches!(first, Redirect::Merge(_)) && !matches!(second, Redirect::Merge(_))
        }
        _ => true,
    };
    count(None) <= is_first.into()
        && count(Some(Stream::Out)) <= is_last.into()
        && count(Some(Stream::Err)) <= 1
        && is_in_order
}

impl Pass<'_, '_> {
    /// Whether a command becomes a `Cmd`.
    pub(super) fn is_program(&self, command: &Command, has_own_stdout: bool) -> bool {
        match &command.kind {
            Kind::Pipeline(stages) => {
                let skipped = usize::from(self.is_feeder(command.id, &stages[0]));
                let suits = |(at, stage)| {
                    self.is_stage(stage, [at == 0, at + 1 == stages.len() && has_own_stdout])
                };
                stages.iter().enumerate().skip(skipped).all(suits)
            }
            _ => self.is_stage(command, [true, has_own_stdout]),
        }
    }

    fn is_stage(&self, command: &Command, ends: [bool; 2]) -> bool {
        let Kind::Simple { words, .. } = &command.kind else { return false };
        let Some((words, false)) = words.first().map(|_| self.unwrapped(words)) else {
            return false;
        };
        let may_be_function = words[0].literal().is_none() && !self.callees(&words[0]).is_empty();
        !may_be_function
            && !self.is_flag(words)
            && !self.is_builtin(words)
            && suit_a_command(&command.redirects, ends)
    }

    /// Whether the first stage only prints text, which the next can be given.
    pub(super) fn is_feeder(&self, pipeline: Id, stage: &Command) -> bool {
        let Kind::Simple { assignments, words } = &stage.kind else { return false };
        let is_echo = words.first().and_then(Word::literal).is_some_and(|name| name == "echo");
        // Each `sh` has its own `echo` for these.
        let is_special = |part: &Part| matches!(&part.kind, PartKind::Literal(text) if text.contains('\\') || text.starts_with('-'));
        let is_plain = assignments.is_empty()
            && stage.redirects.is_empty()
            && !words.iter().flat_map(|word| &word.0).any(is_special);
        is_echo
            && is_plain
            && self.definition("echo").is_none()
            && !self.known.is_wanted(PIPE_STATUS, pipeline)
    }

    pub(super) fn pipeline(&mut self, command: &Command, stages: &[Command]) -> Action {
        if let Some(condition) = self.filtered_test(command) {
            return Action::Test(condition, None);
        }
        self.seen.uses.insert(Use::Pipeline);
        if !self.is_program(command, true) {
            let mut all: Option<Expr> = None;
            for stage in stages {
                let closure = self.subshell(stage.id, |pass| pass.statement(stage, Want::Result));
                all = Some(match (all, self.last_filter(&closure)) {
                    (None, _) => cx("subshell", [closure]),
                    (Some(all), Some(filter)) => piped(all, filter),
                    (Some(all), None) => all.method("pipe", [closure]),
                });
            }
            return all.map_or(Action::Done, Action::Subshell);
        }
        let is_fed = self.is_feeder(command.id, &stages[0]);
        let mut input = None;
        let mut all: Option<Expr> = None;
        let mut has_files = false;
        for (at, stage) in stages.iter().enumerate() {
            let writes = self.writes;
            if at == 0 && is_fed {
                self.enter(stage);
                self.here.outputs = Outputs::of(stage.words());
                let words = self.all_fields(stage.words().into_iter().skip(1));
                input = Some(self.echoed(&words));
            } else if let Action::Cmd(code) = self.action(stage, Want::Nothing) {
                all = Some(match (all, input.take()) {
                    (Some(all), _) => piped(all, code),
                    (None, Some(input)) => code.method("stdin", [input]),
                    (None, None) => code,
                });
            }
            has_files |= self.here.outputs.has_files;
            if self.writes != writes && !self.here.outputs.any() {
                self.refuse(
                    "an assignment inside a word of a pipeline",
                    "give it a line of its own",
                );
            }
        }
        self.here.outputs.has_files = has_files;
        all.map_or(Action::Done, Action::Cmd)
    }

    /// The filter that is all of a stage's closure, if its words can be worked out beforehand.
    fn last_filter(&self, closure: &Expr) -> Option<Expr> {
        let Expr::Closure { body, .. } = closure.bare() else { return None };
        let Expr::Method(filter, run, _) = body.bare() else { return None };
        let (name, args) =
            filter.as_cx_call().filter(|(name, _)| run == "run" && FILTERS.contains(name))?;
        let is_steady = args.iter().all(|arg| !arg.mentions("cx") && !arg.has_effect());
        is_steady.then(|| cx(name, args.to_vec()))
    }

    pub(super) fn program(
        &mut self,
        assignments: &[Assignment],
        words: &[Word],
        redirects: &[Redirect],
    ) -> Action {
        let is_direct = suit_a_command(redirects, [true; 2]);
        self.here.outputs.are_hoisted |= !is_direct;
        let task = self.task_call(words);
        let mut words = self.all_fields(&words[task.as_ref().map_or(0, |it| it.skipped)..]);
        let mut variables = self.prefix(assignments);
        self.note_told(&words);
        // In a closure, `{list...}` would take the list away from the code around it.
        if !is_direct || !matches!(self.unit.role, Role::Task | Role::Function) {
            words
                .iter_mut()
                .filter(|word| word.ty == Type::ListVariable)
                .for_each(|list| list.name = None);
        }
        let mut code = match task {
            Some(task) => {
                variables
                    .extend(task.env.into_iter().map(|(name, value)| (name, Value::of(value))));
                let code = cx("task", [string(task.task)]);
                match &words[..] {
                    [] => code,
                    [word] if !word.is_list() => code.method("arg", [word.arg()]),
                    _ => code.method("args", [Value::words(&words)]),
                }
            }
            None => {
                variables.extend(take_settings(&mut words));
                self.portable_tool(&words).unwrap_or_else(|| self.cmd(words))
            }
        };
        for (name, value) in variables {
            code = code.method("env", [string(name), value.arg()]);
        }
        // A `Script` shows no commands anyway.
        if self.is_quiet && !self.known.has(Use::Shell) {
            code = code.then("quiet");
        }
        if !is_direct {
            return self.with_redirects(redirects, |_| Action::Cmd(code));
        }
        let calls = self.redirect_calls(redirects).into_iter();
        Action::Cmd(calls.fold(code, |code, (method, arg)| code.method(&method, arg)))
    }

    /// Notes the variables that a program is told of, as by `docker run --env NAME`.
    fn note_told(&mut self, words: &[Value]) {
        for text in words.iter().filter_map(outline) {
            let names = text.split(|char: char| !char.is_ascii_alphanumeric() && char != '_');
            self.seen.told.extend(
                names.filter(|name| name.starts_with(char::is_uppercase)).map(String::from),
            );
        }
    }

    fn portable_tool(&mut self, words: &[Value]) -> Option<Expr> {
        let tool = words[0].written().filter(|_| !self.here.needs_process)?;
        let outlines: Vec<_> = words.iter().map(outline).collect();
        let outlines: Vec<_> = outlines.iter().map(Option::as_deref).collect();
        if !is_portable(&outlines) {
            return None;
        }
        if let Some(program) = started_program(&outlines)
            && let Some(at) = outlines.iter().position(|word| *word == Some(&program))
        {
            self.note_program(&words[at]);
        }
        Some(if METHODS.contains(&&*tool) {
            cx(&tool, [Value::words(&words[1..])])
        } else {
            cx("tool", [Value::words(words)])
        })
    }

    fn note_program(&mut self, word: &Value) {
        self.programs.extend(word.written());
        let program = outline(word).unwrap_or_default();
        if program.contains('/') || ["sh", "bash", "make"].contains(&&*program) {
            self.seen.uses.insert(Use::Helper);
        }
    }

    fn cmd(&mut self, mut words: Vec<Value>) -> Expr {
        self.note_program(&words[0]);
        // `cx.command` also takes no word at all, and `:`.
        let may_be_builtin =
            words.len() == 1 && words[0].parts.is_empty() && !words[0].fits_command();
        if words[0].is_list() || may_be_builtin {
            return cx("command", [Value::words(&words)]);
        }
        let is_whole = |word: &Value| !word.fits_command() && word.parts.is_empty();
        let mut count = words[1..].iter().rev().take_while(|word| is_whole(word)).count();
        // rustfmt gives each call of a long chain a line, which is more than a `let` takes.
        let width: usize = words.iter().map(|word| word.code.to_string().len()).sum();
        if count == 1 && width > SHORT_CHAIN && self.mode.testing == Switch::Off {
            count = 0;
        }
        let chained = words.split_off(words.len() - count);
        let mut tokens = Vec::new();
        for word in words {
            tokens.push(
                word.pieces().into_iter().map(|piece| self.interpolable(piece).segment()).collect(),
            );
        }
        let add = |code: Expr, word: &Value| {
            code.method(if word.is_list() { "args" } else { "arg" }, [word.arg()])
        };
        chained.iter().fold(Expr::Command(tokens), add)
    }

    /// A part of a word, with a name if it needs one.
    fn interpolable(&mut self, piece: Value) -> Value {
        if piece.fits_command() {
            return piece;
        } else if piece.is_list() {
            return Value::named(Type::Slice, self.bind(&piece.hint, "_words", piece.shown()));
        }
        let mut is_steady = self.depth == 0;
        piece.code.each(&mut |expr| match expr {
            Expr::Method(_, method, _) => {
                is_steady &= ["get", "var", "pwd", "arg", "required_arg", "or"].contains(&&**method)
            }
            Expr::Command(_) => is_steady = false,
            _ => {}
        });
        let same = self
            .here
            .temporaries
            .iter()
            .find(|(_, code)| is_steady && code.as_ref() == Some(&piece.code));
        match same {
            Some((ident, _)) => {
                Value::named(Type::TextVariable, super::pass::read_temporary(ident))
            }
            None if piece.written().is_some() => self.hoist(piece.hinted("text")),
            None => self.hoist(piece),
        }
    }
}

/// An argument of `env` that is `NAME=value`.
fn setting(word: &Value) -> Option<(String, Value)> {
    let first = word.parts.first().unwrap_or(word).written()?;
    let (name, start) = first.split_once('=').filter(|(name, _)| is_name(name))?;
    Some((
        name.into(),
        Value::join([Value::of(start)].into_iter().chain(word.parts.iter().skip(1).cloned())),
    ))
}

/// Takes `env NAME=value` off the front of a command, since a `Cmd` can say it.
fn take_settings(words: &mut Vec<Value>) -> Vec<(String, Value)> {
    let settings: Vec<_> = words.iter().skip(1).map_while(setting).collect();
    let program = words.get(settings.len() + 1).and_then(Value::written);
    if !words[0].is("env") || program.is_none_or(|it| it.starts_with('-')) {
        return Vec::new();
    }
    words.drain(..=settings.len());
    settings
}
