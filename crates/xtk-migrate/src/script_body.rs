//! The `Script` that a translated body runs on.

use crate::rust::{Block, Expr, Stmt, call, literal, mentions, named, string};
use crate::translate::{Context, Translated, closure_of};

/// What goes after `#[task`, if the task can take a `Script` that the runner makes.
pub(crate) fn task_options(task: &Translated, replaced: &[String]) -> Option<String> {
    if task.context != Context::Script || !mentions(&task.body, "cx") {
        return None;
    }
    let mut options = Vec::new();
    if !task.options.is_empty() {
        let names: Vec<_> = task.options.iter().map(Expr::to_string).collect();
        options.push(format!("set({})", names.join(", ").replace("Opt::", "")));
    }
    if !replaced.is_empty() {
        let paths: Vec<_> = replaced.iter().map(|path| literal(path)).collect();
        options.push(format!("replaces({})", paths.join(", ")));
    }
    Some(if options.is_empty() { String::new() } else { format!("({})", options.join(", ")) })
}

/// Takes the task's body, and makes it one for a `cx` that is a `&Cx`. `replaced` are the files
/// whose place it may depend on.
pub(crate) fn with_context(task: &mut Translated, replaced: &[String]) -> Block {
    let mut body = std::mem::take(&mut task.body);
    let mut script = match replaced {
        [] => call("Script::new", [named("cx")]),
        _ => call(
            "Script::replacing",
            [named("cx"), Expr::Array(replaced.iter().map(string).collect())],
        )
        .tried(),
    };
    if !task.options.is_empty() {
        script = script.method("with", [Expr::Array(task.options.clone())]);
    }
    let uses_cx = mentions(&body, "cx");
    if task.context == Context::Plain {
        return body;
    } else if task.context == Context::Script && uses_cx {
        body.insert(0, Stmt::Context(script.prefixed("&mut ")));
        return body;
    }
    // With only comments before the one call, the closure stays for their sake.
    if let [Stmt::Yield(only)] = body.iter().filter(|stmt| stmt.is_code()).collect::<Vec<_>>()[..]
        && matches!(only.bare(), Expr::Call(_, args) if *args == [named("cx")])
        && body.len() > 1
    {
        task.allowed.insert("clippy::redundant_closure");
    }
    let closure = closure_of(vec![if uses_cx { "cx" } else { "_" }.into()], body);
    vec![Stmt::Yield(script.method("run", [closure]))]
}
