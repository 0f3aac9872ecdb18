//! The file around a task.

use crate::files::{Calls, Files};
use crate::options::Options;
use crate::rust::{Expr, Segment, comment, cx, mentions, print, string};
use crate::script_body::{task_options, with_context};
use crate::shebang::Shebang;
use crate::syntax::{Item, Reader};
use crate::translate::{Job, Translated, Work, as_typed, translate};
use crate::translation::{Problem, Translation};
use crate::{help, options};
use std::collections::BTreeSet;
use xtk_formats::shell::names::may_name_path;

/// The largest script that is read. Real ones are a tenth of it at most.
pub const MAX_SCRIPT_BYTES: usize = 512 << 10;

pub(crate) fn translated(
    path: &str,
    text: &str,
    files: &dyn Files,
    calls: &dyn Calls,
) -> Translation {
    let shebang = Shebang::of(text);
    if !shebang.is_known() {
        let what = format!("a script for `{}`", shebang.shell);
        return wrap(path, text, &what, "translate it by hand; only sh and bash are read");
    } else if text.len() > MAX_SCRIPT_BYTES {
        return wrap(
            path,
            text,
            &format!("a script of over {} KiB", MAX_SCRIPT_BYTES >> 10),
            "split it",
        );
    }
    let reader = Reader::new(path, shebang.is_posix());
    let mut list = reader.script(text);
    drop_header(&mut list, text);
    let with = |options: &Options| {
        translate(&Job {
            path,
            is_posix: shebang.is_posix(),
            flags: &shebang.flags,
            work: Work::Script(&list),
            given: options.given(),
            option_loop: options.parsing_loop,
            defaults: options.defaults(),
            prefix: "",
            reader: &reader,
            files,
            calls,
        })
    };
    // Typed parameters will do only if the script has no other use for its arguments.
    if let Some(options) = options::find(&list)
        && let Ok(task) = with(&options)
        && !task.reads_arguments
    {
        return module(path, text, task, &options);
    }
    match with(&Options::default()) {
        Ok(task) => module(path, text, task, &Options::default()),
        Err(problems) => wrapped(path, text, problems),
    }
}

/// Takes out the `#!` line, and the comments that become the task's help.
fn drop_header(list: &mut Vec<Item>, text: &str) {
    let mut header = help::header(text);
    if !help::describes(&header) {
        header.clear();
    }
    let mut left = header.iter().peekable();
    let mut is_first = text.starts_with("#!");
    list.retain(|item| {
        let Item::Comment(line) = item else { return true };
        !std::mem::take(&mut is_first) && left.next_if(|next| **next == line.as_str()).is_none()
    });
}

fn module(path: &str, text: &str, mut task: Translated, options: &Options) -> Translation {
    let bodies: Vec<_> =
        [&task.body].into_iter().chain(task.functions.iter().map(|it| &it.body)).collect();
    let doc = help::doc(text, path, &bodies);
    let mut used = BTreeSet::new();
    for body in bodies {
        crate::rust::walk(body, &mut |expr| used.extend(expr.as_name()));
    }
    let mut constants = String::new();
    for constant in task.constants.iter().filter(|it| used.contains(it.ident.as_str())) {
        constants += &print::constant(constant);
    }
    let functions: String =
        task.functions.iter().map(|it| format!("\n{}", print::function(it))).collect();
    let mut parameters = options.declarations();
    if options.parsing_loop.is_none() {
        let args = if task.reads_arguments { "args" } else { "_args" };
        parameters = format!("#[arg(raw, verbatim)] {args}: Vec<String>");
    } else if options.given().values().any(|it| !mentions(&task.body, &it.ident)) {
        task.allowed.insert("unused_variables");
    }

    // The task names the files that it replaces, if it may depend on their place.
    let code = format!("{constants}{}{functions}", print::body(&task.body));
    let files = [path].into_iter().chain(task.sourced.iter().map(String::as_str));
    let replaced: Vec<_> =
        files.filter(|file| may_name_path(&code, file)).map(String::from).collect();

    let (task_options, context, block) = match task_options(&task, &replaced) {
        Some(task_options) => (task_options, "&mut Script", std::mem::take(&mut task.body)),
        None => (String::new(), "&Cx", with_context(&mut task, &replaced)),
    };
    let body = print::script_body(&block);
    let gap = if constants.is_empty() { "" } else { "\n" };
    let source = format!(
        "//! Translated from `{}`.\n\nuse xtk::shell::all::*;\n\n{constants}{gap}{doc}{}\
         #[task{task_options}]\nfn default(cx: {context}, {parameters}) -> Result {{\n{body}}}\n{functions}",
        one_line(path),
        print::attributes(&task.allowed, &block),
    );
    Translation { source, problems: Vec::new(), programs: task.programs, sourced: task.sourced }
}

fn wrapped(path: &str, script: &str, problems: Vec<Problem>) -> Translation {
    let Shebang { shell, mut flags } = Shebang::of(script);
    flags.push(as_typed(path));
    let command = if shell.contains('\'') || flags.concat().contains('\'') {
        cx("cmd", [string(&shell)])
            .method("args", [Expr::Array(flags.iter().map(string).collect())])
    } else {
        Expr::Command(
            [&shell]
                .into_iter()
                .chain(&flags)
                .map(|word| vec![Segment::Text(word.clone())])
                .collect(),
        )
    };
    let mut reasons = String::new();
    for Problem { file, line, what, instead } in &problems {
        reasons += &format!("    {}\n", comment(&format!("{file}:{line}: {what}; {instead}")));
    }
    let source = format!(
        "//! Calls `{}`, which could not be translated.\n\nuse xtk::prelude::*;\n\n{}#[task]\n\
         fn default(cx: &Cx, #[arg(raw, verbatim)] args: Vec<String>) -> Result {{\n{reasons}    {command}.args(args).quiet().run()\n}}\n",
        one_line(path),
        help::doc(script, path, &[]),
    );
    Translation { source, problems, programs: [shell].into(), sourced: BTreeSet::new() }
}

fn one_line(text: &str) -> String {
    comment(text).trim_start_matches("//").trim().into()
}

/// A task that only calls the script, because of something about the whole of it.
pub fn wrap(path: &str, text: &str, what: &str, instead: &str) -> Translation {
    let problem =
        Problem { file: path.into(), line: 1, what: what.into(), instead: instead.into() };
    wrapped(path, text, vec![problem])
}
