//! From typing a task's name to its end.

use super::lab::Lab;
use xtk::prelude::*;

/// Gives a project this many tasks, each of which runs `true`.
fn with_tasks(cx: Cx, count: usize) -> Result<Cx> {
    let task = |at| {
        format!(
            "/// Task {at}.\n#[task]\nfn t{at}(cx: &Cx) -> Result {{ cmd!(cx, \"true\").run() }}\n"
        )
    };
    let tasks: String = (0..count).map(task).collect();
    cx.write(
        "xtask/src/main.rs",
        format!("use xtk::prelude::*;\n{tasks}fn main() -> ExitCode {{ xtk::main() }}\n"),
    )?;
    cx.write(
        "justfile",
        (0..count).map(|at| format!("# Task {at}.\nt{at}:\n    true\n")).collect::<String>(),
    )?;
    Ok(cx)
}

pub(super) fn measure(lab: &Lab) -> Result {
    lab.need(&[("just", "pip install rust-just")])?;
    let few = with_tasks(lab.project("few")?, 5)?;
    let many = with_tasks(lab.project("many")?, 500)?;
    let last_commit = format!("git=file://{}", lab.cx.root());
    let depending = with_tasks(lab.project_with_kit("depending", &last_commit)?, 5)?;
    let [ours, just, with_many, without_copy] = Lab::race(
        1000,
        [lab.xt(&few, "t3"), cmd!(few, "just t3"), lab.xt(&many, "t3"), lab.xt(&depending, "t3")],
    )?;
    lab.compare("`xt`, for a task that runs `true`", without_copy, ("just", just), 1.1)?;
    lab.compare("The same with a copy of the kit", ours, ("just", just), 1.1)?;
    lab.compare("That, with 500 tasks", with_many, ("with 5", ours), 1.5)?;
    let [through_cargo] = Lab::race(15, [cmd!(few, "cargo xtask t3")])?;
    lab.compare("That, with 5, through `cargo xtask`", through_cargo, ("`xt`", ours), f64::INFINITY)
}
