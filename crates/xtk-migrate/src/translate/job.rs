//! What is to be translated, and what comes of it.

use crate::files::{Calls, Files};
use crate::rust::{Block, Constant, Expr, Function};
use crate::syntax::{Id, List, Reader};
use std::collections::{BTreeMap, BTreeSet};

pub(crate) struct Job<'a> {
    pub(crate) path: &'a str,
    pub(crate) is_posix: bool,
    /// Such as `-e`.
    pub(crate) flags: &'a [String],
    pub(crate) work: Work<'a>,
    /// The variables that Rust has values for at the start.
    pub(crate) given: BTreeMap<String, Given>,
    /// The task's parameters do the work of this loop.
    pub(crate) option_loop: Option<Id>,
    /// The assignments whose values are the defaults of those parameters.
    pub(crate) defaults: BTreeSet<Id>,
    /// Starts the name of each function.
    pub(crate) prefix: &'a str,
    pub(crate) reader: &'a Reader,
    pub(crate) files: &'a dyn Files,
    pub(crate) calls: &'a dyn Calls,
}

#[derive(Clone, Copy)]
pub(crate) enum Work<'a> {
    Script(&'a List),
    /// Each as in a shell of its own.
    Lines(&'a [RecipeLine]),
    /// What it prints.
    Output {
        list: &'a List,
        checks_status: bool,
    },
}

pub(crate) struct RecipeLine {
    pub(crate) id: Id,
    pub(crate) list: List,
    pub(crate) is_quiet: bool,
    pub(crate) ignores_failure: bool,
    /// It sets a variable that another line names.
    pub(crate) may_leak: bool,
}

pub(crate) struct Given {
    pub(crate) ident: String,
    pub(crate) kind: GivenKind,
}

#[derive(Clone)]
pub(crate) enum GivenKind {
    /// A `&str` with this text.
    Constant(String),
    /// A `String`.
    Text,
    /// A `Vec<String>`.
    List,
    /// A `bool` that stands for one of two texts.
    Switch { on: String, off: String },
}

pub(crate) struct Translated {
    pub(crate) constants: Vec<Constant>,
    /// It takes `cx` for a `Script`, unless `context` says otherwise.
    pub(crate) body: Block,
    pub(crate) context: Context,
    /// Those that are on from the start.
    pub(crate) options: Vec<Expr>,
    pub(crate) allowed: BTreeSet<&'static str>,
    pub(crate) reads_arguments: bool,
    pub(crate) functions: Vec<Function>,
    pub(crate) programs: BTreeSet<String>,
    pub(crate) sourced: BTreeSet<String>,
}

/// What a body needs its `cx` to be.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Context {
    /// Any `Cx`.
    Plain,
    Script,
    /// A `Script` that calls a handler at its end.
    Trapping,
}
