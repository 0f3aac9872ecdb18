//! How the commands of a script differ from those of any other task.

use super::deleted;
use super::state::{ShellState, Work, decode_substitution};
use super::tools::stage::{self, tool_of};
use crate::cmd::builder::Cmd;
use crate::cmd::defaults::{CmdDefaults, Handle};
use crate::cmd::error::{CmdError, CmdErrorKind};
use crate::cmd::output::Output;
use crate::cmd::redirect::{Input, Sink};
use crate::cmd::stage::Stage;
use crate::cmd::start::pipe_with;
use crate::cmd::which;
use crate::cmd::wrap::{Wrap, Wrapper};
use crate::context::cx::Cx;
use anyhow::anyhow;
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use xtk_system::error::Result;
use xtk_system::printer::Stream;

/// Runs a command by the [`ShellState`] of its context.
struct ShellWrapper;

/// Attached to the context of a command that has no words.
struct NoWords;

/// A context whose commands run as those of a shell in this state do.
pub(super) fn with_state(cx: &Cx, state: &ShellState) -> Cx {
    let defaults = CmdDefaults {
        stdin: state.stdin.clone(),
        stdout: state.stdout.clone(),
        stderr: state.stderr.clone(),
        concealed: state.concealed.clone(),
    };
    cx.reattach(defaults).reattach(Wrapper(&ShellWrapper)).reattach(state.clone())
}

/// A command that only makes its redirections, as `: >file` does.
pub(super) fn empty_command(cx: &Cx) -> Cmd {
    cx.attach(Arc::new(NoWords)).cmd("")
}

/// The state that `cmd` runs by. `None` if it asks for what no shell has, such as `tee()`: it
/// then runs as any command does.
fn state_of(cmd: &Cmd) -> Option<&ShellState> {
    let captures_stderr = cmd.stages.iter().any(|stage| stage.stderr == Sink::Capture);
    if cmd.tee || captures_stderr || matches!(cmd.stdin, Input::Pipe) {
        return None;
    }
    cmd.cx().attached()
}

fn state_or_default(cmd: &Cmd) -> ShellState {
    state_of(cmd).cloned().unwrap_or_else(ShellState::new)
}

impl Wrap for ShellWrapper {
    fn applies_to(&self, cmd: &Cmd) -> bool {
        state_of(cmd).is_some()
    }

    fn is_quiet(&self, cmd: &Cmd) -> bool {
        state_of(cmd).is_some_and(|state| !state.trace)
    }

    fn run(&self, cmd: &Cmd) -> Result<Output> {
        if cmd.stdout == Sink::Capture {
            let (stdout, result) = capture(cmd)?;
            result?;
            return Ok(Output { stdout, ..Output::default() });
        }
        if announce(cmd)? {
            run_pipeline(cmd, state_or_default(cmd))?;
        }
        Ok(Output::default())
    }

    fn decode(&self, stdout: Vec<u8>) -> Result<String> {
        decode_substitution(stdout)
    }

    /// A shell runs an executable text file that has no `#!` line, where the system would not.
    fn rewrite(&self, stage: &Stage) -> Option<Stage> {
        if cfg!(windows) {
            return None;
        }
        let path = which::runnable(&stage.cx, which::find(&stage.cx, &stage.program)?)?;
        let mut start = Vec::new();
        File::open(&path).ok()?.take(80).read_to_end(&mut start).ok()?;
        if start.starts_with(b"#!") || start.contains(&0) {
            return None;
        }
        let script =
            if which::has_folder(&stage.program) { stage.program.clone() } else { path.into() };
        let mut rewritten = stage.clone();
        rewritten.program = find_shell();
        rewritten.args.insert(0, script);
        Some(rewritten)
    }
}

/// Looks on the `PATH` of the process, as bash runs such a file whatever the script has set.
fn find_shell() -> OsString {
    for dir in std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()) {
        let bash = dir.join("bash");
        if bash.is_absolute() && bash.is_file() {
            return bash.into();
        }
    }
    "/bin/sh".into()
}

/// Echoes the command. False if a dry run leaves it out. The kit's own tools still run then, as
/// they announce each change in place of making it.
fn announce(cmd: &Cmd) -> Result<bool> {
    if !cmd.cx().is_dry_run() {
        return cmd.announce();
    }
    let state = state_or_default(cmd);
    let mut marked = cmd.clone();
    for (at, stage) in marked.stages.iter_mut().enumerate() {
        stage.read_only |= tool_of(cmd, at, &state).is_some();
    }
    marked.announce()
}

/// Runs `cmd`, and returns its stdout even if it fails.
pub(super) fn capture(cmd: &Cmd) -> Result<(Vec<u8>, Result)> {
    if !announce(cmd)? {
        // A script was not written with a dry run in mind, and goes on with the empty text.
        cmd.cx().warn(
            "its output is taken as empty, so what follows may differ; if it changes nothing, mark it `.read_only()`",
        );
        return Ok((Vec::new(), Ok(())));
    }
    state_or_default(cmd).capture(Box::new(|state| run_pipeline(cmd, state)))
}

fn run_pipeline(cmd: &Cmd, state: ShellState) -> Result {
    let mut stages: Vec<Work<'_>> = Vec::new();
    for at in 0..cmd.stages.len() {
        stages.push(Box::new(move |state| run_stage(cmd, at, state)));
    }
    state.pipeline(stages)
}

fn run_stage(cmd: &Cmd, at: usize, mut state: ShellState) -> Result {
    let stage = &cmd.stages[at];
    let cx = &entered(&stage.cx, &state)?;
    apply_redirections(cmd, at, &mut state)?;
    if cx.attached::<NoWords>().is_some() && stage.program.is_empty() {
        return Ok(());
    }
    if let Some(path) = deleted::resolved_by(stage) {
        return state.write(cx, Stream::Out, format!("{}\n", path.display()).as_bytes());
    }
    if let Some(tool) = tool_of(cmd, at, &state) {
        return stage::run(&*tool, cmd, at, &with_state(cx, &state), &state);
    }

    // The redirections are in the state by now, so the stage runs as a command without any.
    let mut plain = stage.clone();
    plain.cx = with_state(cx, &state);
    plain.stderr = Sink::Show;
    let temp_folder = replacement_for_removed_folder(cx, at);
    if let Some(folder) = &temp_folder {
        plain.cx = plain.cx.in_dir(folder);
    }
    let alone =
        Cmd { stages: vec![plain], stdin: Input::Inherit, stdout: Sink::Show, ..cmd.clone() };
    let result = alone.run_unwrapped();
    if let Some(folder) = &temp_folder {
        _ = fs::remove_dir_all(folder);
    }

    let Err(error) = result else { return Ok(()) };
    match CmdError::of(&error).map(CmdError::kind) {
        Some(CmdErrorKind::NotFound) => state.report(cx, &error, 127),
        Some(CmdErrorKind::NotStarted) => state.report(cx, &error, 126),
        _ => Err(error),
    }
}

/// For a command that `in_dir` has taken out of the script's folder, what `cd` would have done.
fn entered(cx: &Cx, state: &ShellState) -> Result<Cx> {
    let Some(own) = cx.env.get("PWD".as_ref()).filter(|own| cx.dir() != Path::new(own)) else {
        return Ok(cx.clone());
    };
    if !cx.dir().is_dir() {
        let error = anyhow!("cannot go to `{}`: it is no folder", cx.dir().display());
        return state.report(cx, &error, 1);
    }
    Ok(cx.with_env("OLDPWD", own).with_env("PWD", cx.dir()))
}

/// Changes the streams of `state` to those that the stage `at` is to have.
fn apply_redirections(cmd: &Cmd, at: usize, state: &mut ShellState) -> Result {
    let stage = &cmd.stages[at];
    if at == 0 {
        match &cmd.stdin {
            Input::Null => state.stdin = Handle::Null,
            Input::Bytes(bytes) => state.stdin = Handle::File(pipe_with(bytes.clone())?.into()),
            Input::File(path) => state.stdin = state.open_to_read(&stage.cx, path)?,
            Input::Inherit | Input::Pipe => {}
        }
    }
    if at + 1 == cmd.stages.len() {
        state.stdout = destination(&stage.cx, state, Stream::Out, &cmd.stdout)?;
    }
    state.stderr = destination(&stage.cx, state, Stream::Err, &stage.stderr)?;
    Ok(())
}

fn destination(cx: &Cx, state: &ShellState, stream: Stream, sink: &Sink) -> Result<Handle> {
    Ok(match (sink, stream) {
        (Sink::Show | Sink::Capture, _) => state.handle(stream).clone(),
        (Sink::Null, _) => Handle::Null,
        (Sink::Other, Stream::Out) => state.stderr.clone(),
        (Sink::Other, Stream::Err) => state.stdout.clone(),
        (Sink::File { path, append }, _) => state.open_to_write(cx, path, *append)?,
    })
}

/// A shell's commands still start after its folder has been removed. Ours get an empty one.
fn replacement_for_removed_folder(cx: &Cx, stage: usize) -> Option<PathBuf> {
    if cx.dir().is_dir() {
        return None;
    }
    let folder = std::env::temp_dir().join(format!("xtk-gone-{}-{stage}", std::process::id()));
    fs::create_dir(&folder).ok()?;
    Some(folder)
}
