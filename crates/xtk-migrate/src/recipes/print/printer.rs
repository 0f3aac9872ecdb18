//! What is known while a module is written.

use crate::recipes::calls::Index;
use crate::recipes::file::RecipeFile;
use crate::recipes::model::{Book, Export};
use crate::recipes::names::TaskName;
use crate::rust::literal;
use crate::rust::print::{Layout, allowances};
use crate::translation::Problem;
use std::collections::{BTreeMap, BTreeSet};

pub(super) type Printed<T> = Result<T, Vec<Problem>>;

/// What a piece of code needs around it.
#[derive(Clone, Default)]
pub(super) struct Needs {
    pub(super) uses_cx: bool,
    pub(super) is_fallible: bool,
    pub(super) uses_shell: bool,
    /// The list of the variables that may be overridden.
    pub(super) uses_overridable: bool,
    pub(super) parameters: BTreeSet<String>,
    /// Positions in the book's variables.
    pub(super) constants: BTreeSet<usize>,
    /// Positions in [`Printer::helpers`], with all that they need in turn.
    pub(super) helpers: BTreeSet<usize>,
    pub(super) allowed: BTreeSet<&'static str>,
    pub(super) layout: Layout,
    pub(super) programs: BTreeSet<String>,
    pub(super) sourced: BTreeSet<String>,
    /// Functions that the shell code defines.
    pub(super) functions: String,
}

impl Needs {
    /// Takes in the needs of a function that this code calls.
    pub(super) fn call(&mut self, other: &Needs) {
        self.uses_cx |= other.uses_cx;
        self.is_fallible |= other.is_fallible;
        self.uses_shell |= other.uses_shell;
        self.constants.extend(&other.constants);
        self.helpers.extend(&other.helpers);
        self.programs.extend(other.programs.iter().cloned());
        self.sourced.extend(other.sourced.iter().cloned());
    }

    pub(super) fn attributes(&self) -> String {
        allowances(&self.allowed) + &self.layout.attribute()
    }
}

pub(super) struct Printer<'a> {
    pub(super) file: &'a RecipeFile<'a>,
    pub(super) book: &'a Book,
    pub(super) names: Vec<TaskName>,
    pub(super) positions: BTreeMap<&'a str, usize>,
    pub(super) index: Index,
    /// The identifiers of constants, by their positions in the book's variables.
    pub(super) constants: BTreeMap<usize, String>,
    /// The functions of `mod vars`.
    pub(super) helpers: Vec<Helper>,
    pub(super) of_variables: BTreeMap<usize, Printed<usize>>,
    pub(super) of_exports: Vec<(&'a [Export], Printed<usize>)>,
    /// In kebab case.
    pub(super) constant_names: BTreeSet<String>,
    pub(super) helper_names: BTreeSet<String>,
    pub(super) task_names: BTreeSet<String>,
    /// The hidden task that works out each remembered variable, by its helper.
    pub(super) readers: BTreeMap<usize, String>,
}

/// A function of `mod vars`.
pub(super) struct Helper {
    pub(super) ident: String,
    pub(super) code: String,
    pub(super) needs: Needs,
    pub(super) kind: Kind,
    /// It works out its value once in a run.
    pub(super) is_remembered: bool,
    /// Its value is, or comes from, one that is worked out once.
    pub(super) depends_on_time: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// A `&'static str`.
    Static,
    /// A `&str` that may not outlive the statement.
    Borrowed,
    Owned,
    /// A `String` in a local.
    Local,
}

/// String literals with commas between them.
pub(super) fn literals<'a>(texts: impl IntoIterator<Item = &'a str>) -> String {
    texts.into_iter().map(literal).collect::<Vec<_>>().join(", ")
}

/// `if`, `else if` and `else`. Neighbours with the same code share a branch, as clippy wants.
pub(super) fn if_chain(branches: Vec<(String, String)>, otherwise: &str) -> String {
    let mut merged: Vec<(String, String)> = Vec::new();
    for (condition, code) in branches {
        match merged.last_mut() {
            Some((conditions, last)) if *last == code => *conditions += &format!(" || {condition}"),
            _ => merged.push((condition, code)),
        }
    }
    merged.pop_if(|(_, code)| code == otherwise);
    if merged.is_empty() {
        return otherwise.into();
    }
    let heads: String = merged
        .iter()
        .map(|(condition, code)| format!("if {condition} {{\n{code}\n}} else "))
        .collect();
    format!("{heads}{{\n{otherwise}\n}}")
}
