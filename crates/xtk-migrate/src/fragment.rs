//! Shell code that is a part of something else, such as a recipe.

use crate::files::{Calls, Files};
use crate::rust::{mentions, print};
use crate::script_body::with_context;
use crate::syntax::{Reader, is_name};
use crate::translate::{self, Context, Job, RecipeLine, Work};
use crate::translation::Problem;
use std::collections::BTreeSet;

pub(crate) use crate::translate::GivenKind;

pub(crate) struct Fragment<'a> {
    pub(crate) path: &'a str,
    pub(crate) is_posix: bool,
    /// Such as `-u`.
    pub(crate) flags: &'a [String],
    pub(crate) code: Code<'a>,
    pub(crate) given: &'a [Given],
    /// Starts the names of the functions that the code defines. It is not empty.
    pub(crate) prefix: &'a str,
    pub(crate) files: &'a dyn Files,
    pub(crate) calls: &'a dyn Calls,
}

pub(crate) enum Code<'a> {
    /// Each as in a shell of its own. The first that fails ends them.
    Lines(&'a [Line]),
    Script {
        text: &'a str,
        line: usize,
    },
    /// The body gives a `Result<String>`: stdout, without its final newlines.
    Output {
        text: &'a str,
        line: usize,
        checks_status: bool,
    },
}

pub(crate) struct Line {
    pub(crate) text: String,
    pub(crate) line: usize,
    pub(crate) is_quiet: bool,
    pub(crate) ignores_failure: bool,
}

/// A variable of the shell that a local or a constant of Rust stands for.
pub(crate) struct Given {
    /// `@` for the arguments, whose identifier is `args`.
    pub(crate) variable: String,
    pub(crate) ident: String,
    pub(crate) kind: GivenKind,
}

pub(crate) struct Body {
    /// They take `cx` for a `&Cx`, and end in a `Result`.
    pub(crate) statements: String,
    pub(crate) functions: String,
    /// The lints to allow.
    pub(crate) allowed: BTreeSet<&'static str>,
    pub(crate) layout: print::Layout,
    /// The given identifiers that it reads.
    pub(crate) used: BTreeSet<String>,
    pub(crate) uses_cx: bool,
    /// It needs `xtk::shell::all`.
    pub(crate) uses_shell: bool,
    pub(crate) programs: BTreeSet<String>,
    pub(crate) sourced: BTreeSet<String>,
}

pub(crate) fn translate(fragment: &Fragment<'_>) -> Result<Body, Vec<Problem>> {
    let reader = Reader::new(fragment.path, fragment.is_posix);
    let parse = |text: &str, line| reader.at(fragment.path, line).script(text);
    let list;
    let recipe_lines: Vec<_>;
    let work = match fragment.code {
        Code::Script { text, line } => {
            list = parse(text, line);
            Work::Script(&list)
        }
        Code::Output { text, line, checks_status } => {
            list = parse(text, line);
            Work::Output { list: &list, checks_status }
        }
        Code::Lines(lines) => {
            let recipe_line = |(at, line): (usize, &Line)| RecipeLine {
                id: reader.id(),
                list: parse(&line.text, line.line),
                is_quiet: line.is_quiet,
                ignores_failure: line.ignores_failure,
                may_leak: may_leak(&line.text, &lines[at + 1..]),
            };
            recipe_lines = lines.iter().enumerate().map(recipe_line).collect();
            Work::Lines(&recipe_lines)
        }
    };
    let given = |it: &Given| {
        (it.variable.clone(), translate::Given { ident: it.ident.clone(), kind: it.kind.clone() })
    };
    let mut task = translate::translate(&Job {
        path: fragment.path,
        is_posix: fragment.is_posix,
        flags: fragment.flags,
        work,
        given: fragment.given.iter().map(given).collect(),
        option_loop: None,
        defaults: BTreeSet::new(),
        prefix: fragment.prefix,
        reader: &reader,
        files: fragment.files,
        calls: fragment.calls,
    })?;
    if task.reads_arguments && !fragment.given.iter().any(|it| it.variable == "@") {
        task.body.insert(0, no_arguments());
    }
    let is_output = matches!(work, Work::Output { .. });
    let uses_shell = task.context != Context::Plain;
    if is_output && !mentions(&task.body, "cx") {
        task.context = Context::Plain;
        task.allowed.insert("unused_imports");
    }
    let replaced = Vec::from_iter(task.sourced.iter().cloned());
    let body = with_context(&mut task, &replaced);
    let idents = fragment.given.iter().map(|it| it.ident.clone());
    Ok(Body {
        statements: print::body(&body),
        functions: task.functions.iter().map(|it| format!("\n{}", print::function(it))).collect(),
        allowed: task.allowed,
        layout: print::Layout::of(&body, false),
        used: idents.filter(|ident| mentions(&body, ident)).collect(),
        uses_cx: mentions(&body, "cx"),
        uses_shell,
        programs: task.programs,
        sourced: task.sourced,
    })
}

fn no_arguments() -> crate::rust::Stmt {
    use crate::rust::{Binding, Expr, Target};
    Target::new("@", "args", Binding::Let).given(Expr::Words(Vec::new()))
}

/// Whether a line may set a variable that a later one, or a program that it runs, may read.
fn may_leak(line: &str, later: &[Line]) -> bool {
    let words: Vec<_> = line
        .split(|char: char| char.is_whitespace() || ";&|(){}".contains(char))
        .filter(|it| !it.is_empty())
        .collect();
    let sets_for_good = line.contains([';', '&', '\n'])
        || words.iter().all(|word| word.contains('='))
        || line.contains("=$(")
        || line.contains("=`");
    let assigned = words
        .iter()
        .filter_map(|word| word.split_once('='))
        .map(|(name, _)| name.trim_end_matches('+'));
    let looped = words
        .windows(2)
        .filter(|pair| ["for", "read", "-r"].contains(&pair[0]))
        .map(|pair| pair[1]);
    let mut names = assigned.chain(looped).filter(|name| is_name(name));
    let is_read = |name: &str| {
        later.iter().any(|it| {
            it.text.contains(&format!("${name}")) || it.text.contains(&format!("${{{name}"))
        })
    };
    let is_upper = |name: &str| !name.contains(char::is_lowercase);
    !later.is_empty() && names.any(|name| is_read(name) || (sets_for_good && is_upper(name)))
}
