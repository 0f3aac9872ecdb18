//! The state of one pass over the script. The other files add their methods to [`Pass`].

use super::facts::Facts;
use super::job::{Given, Job};
use super::mode::Mode;
use super::outputs::Outputs;
use super::unit_state::Unit;
use crate::rust::value::{Type, Value};
use crate::rust::{Binding, Block, Constant, Expr, Fact, Stmt, TEMPORARY, Target, named, names};
use crate::syntax::{Command, List};
use crate::translation::Problem;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Deref;
use std::rc::Rc;

/// What lasts from pass to pass.
pub(super) struct Script<'a> {
    job: &'a Job<'a>,
    /// Sourced files and the text of traps, so that their commands keep their ids.
    pub(super) parsed: BTreeMap<String, Rc<List>>,
    pub(super) idents: BTreeMap<String, String>,
    taken: BTreeSet<String>,
    /// The variables that the context holds, because Rust's cannot.
    pub(super) stored: BTreeSet<String>,
}

impl<'a> Script<'a> {
    pub(super) fn new(job: &'a Job<'a>) -> Script<'a> {
        let ident = |(variable, given): (&String, &Given)| (variable.clone(), given.ident.clone());
        let idents: BTreeMap<_, _> = job.given.iter().map(ident).collect();
        let taken = idents.values().cloned().collect();
        Script { job, parsed: BTreeMap::new(), idents, taken, stored: BTreeSet::new() }
    }

    /// Whether a function has this identifier, or a variable that is Rust's.
    pub(super) fn is_taken(&self, ident: &str) -> bool {
        let has_ident = |variable| self.idents.get(variable).is_some_and(|it| it == ident);
        self.taken.contains(ident) && !self.stored.iter().any(has_ident)
    }
}

impl<'a> Deref for Script<'a> {
    type Target = Job<'a>;

    fn deref(&self) -> &Job<'a> {
        self.job
    }
}

pub(super) struct Definition {
    pub(super) name: String,
    pub(super) body: Rc<Command>,
    pub(super) comments: Block,
}

pub(super) struct Pass<'a, 'b> {
    pub(super) script: &'b mut Script<'a>,
    pub(super) known: &'b Facts,
    pub(super) seen: Facts,
    pub(super) out: Block,
    pub(super) unit: Unit,
    pub(super) mode: Mode,
    pub(super) here: Here,
    /// In the order of the script.
    pub(super) definitions: Vec<Definition>,
    pub(super) definition_places: BTreeMap<String, usize>,
    /// The functions that have been called, in the order of their first calls.
    pub(super) called: Vec<String>,
    /// The values of variables that can be told without running anything.
    pub(super) const_values: Rc<BTreeMap<String, String>>,
    /// The sourced files that are being translated, and how many have been.
    pub(super) including: Vec<String>,
    pub(super) inclusions: usize,
    /// The paths that `source` has been given for each file, in order.
    pub(super) sourced_as: BTreeMap<String, Vec<String>>,
    /// How many `&&` and `||` of a condition this is on the right of.
    pub(super) depth: usize,
    /// How many assignments have been seen.
    pub(super) writes: usize,
    /// The loop that parses the script's options is still to come.
    pub(super) awaits_options: bool,
    /// The line of a recipe that is being translated starts with `@`.
    pub(super) is_quiet: bool,
    pub(super) constants: Vec<Constant>,
    pub(super) problems: BTreeSet<Problem>,
    pub(super) allowed: BTreeSet<&'static str>,
    pub(super) programs: BTreeSet<String>,
    pub(super) sourced: BTreeSet<String>,
}

/// About the command that is being translated.
#[derive(Clone, Default)]
pub(super) struct Here {
    pub(super) file: Rc<str>,
    pub(super) line: usize,
    pub(super) temporaries: BTreeMap<String, Option<Expr>>,
    pub(super) reads: BTreeSet<String>,
    pub(super) outputs: Outputs,
    /// It is started with `&`, so the kit cannot stand in for it.
    pub(super) needs_process: bool,
}

pub(super) fn read_temporary(ident: &str) -> Expr {
    named(ident).noted([Fact::Read(format!("{TEMPORARY}{ident}"))])
}

/// The script's `$0`.
pub(crate) fn as_typed(path: &str) -> String {
    if path.contains('/') && !path.starts_with('-') { path.into() } else { format!("./{path}") }
}

impl<'a, 'b> Pass<'a, 'b> {
    pub(super) fn new(script: &'b mut Script<'a>, known: &'b Facts) -> Self {
        Pass {
            here: Here { file: script.path.into(), line: 1, ..Here::default() },
            awaits_options: script.option_loop.is_some(),
            script,
            known,
            seen: Facts::default(),
            out: Block::new(),
            unit: Unit::default(),
            mode: Mode::default(),
            definitions: Vec::new(),
            definition_places: BTreeMap::new(),
            called: Vec::new(),
            const_values: Rc::default(),
            including: Vec::new(),
            inclusions: 0,
            sourced_as: BTreeMap::new(),
            depth: 0,
            writes: 0,
            is_quiet: false,
            constants: Vec::new(),
            problems: BTreeSet::new(),
            allowed: BTreeSet::new(),
            programs: BTreeSet::new(),
            sourced: BTreeSet::new(),
        }
    }

    /// Reports something of the current command. The value is only to go on with.
    pub(super) fn refuse(&mut self, what: impl Into<String>, instead: &str) -> Value {
        let Here { file, line, .. } = &self.here;
        self.problems.insert(Problem {
            file: file.to_string(),
            line: *line,
            what: what.into(),
            instead: instead.into(),
        });
        Value::text(named("refused"))
    }

    /// Reports something that is certain only in bash.
    pub(super) fn refuse_in_sh(&mut self, what: &str) {
        if self.script.is_posix {
            self.refuse(
                format!("{what}, which differs from one `sh` to the next"),
                "start the script with `#!/bin/bash`",
            );
        }
    }

    pub(super) fn allow_if(&mut self, fires: bool, lint: &'static str) {
        if fires {
            self.allowed.insert(lint);
        }
    }

    pub(super) fn emit(&mut self, stmt: Stmt) {
        self.out.push(stmt);
    }

    /// Takes back the comments that were emitted last.
    pub(super) fn take_comments(&mut self) -> Block {
        let count =
            self.out.iter().rev().take_while(|stmt| matches!(stmt, Stmt::Comment(_))).count();
        self.out.split_off(self.out.len() - count)
    }

    /// Keeps what `work` emits apart.
    pub(super) fn apart<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> (Block, T) {
        let outer = std::mem::take(&mut self.out);
        let result = work(self);
        (std::mem::replace(&mut self.out, outer), result)
    }

    /// The identifier of a variable or a function, which nothing else has.
    pub(super) fn ident(&mut self, key: &str, base: &str, suffix: &str) -> String {
        let Script { idents, taken, .. } = &mut *self.script;
        if !idents.contains_key(key) {
            let ident = names::unique(&names::snake(base), suffix, |name| taken.contains(name));
            taken.insert(ident.clone());
            idents.insert(key.into(), ident);
        }
        idents[key].clone()
    }

    /// A name for something that only the current command needs.
    pub(super) fn temporary(&mut self, hint: &str, suffix: &str, value: Option<Expr>) -> String {
        let is_taken =
            |name: &str| self.here.temporaries.contains_key(name) || self.script.is_taken(name);
        let ident = names::unique(&names::snake(hint), suffix, is_taken);
        self.here.temporaries.insert(ident.clone(), value);
        ident
    }

    /// Emits a `let` for the current command, and returns what reads it.
    pub(super) fn bind(&mut self, hint: &str, suffix: &str, value: Expr) -> Expr {
        let ident = self.temporary(hint, suffix, Some(value.clone()));
        self.emit(Target::new(&format!("{TEMPORARY}{ident}"), &ident, Binding::Let).given(value));
        read_temporary(&ident)
    }

    /// Works `value` out now, under a name.
    pub(super) fn hoist(&mut self, value: Value) -> Value {
        let (code, ty, suffix) = match value.ty {
            Type::Str => (value.code.clone(), Type::Str, "_text"),
            Type::Integer => (value.receiver(), Type::TextVariable, "_text"),
            _ if value.is_list() => (value.owned(), Type::ListVariable, "_words"),
            _ => (value.owned(), Type::TextVariable, "_text"),
        };
        let name = self.bind(&value.hint, suffix, code);
        Value { hint: value.hint, is_word: value.is_word, ..Value::named(ty, name) }
    }
}
