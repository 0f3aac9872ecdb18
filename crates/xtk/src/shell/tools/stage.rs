//! Running a stage of a pipeline in this process.

use super::host::StageHost;
use crate::cmd::builder::Cmd;
use crate::cmd::defaults::Handle;
use crate::cmd::error::CmdError;
use crate::cmd::intercept::Interceptor;
use crate::cmd::stage::Stage;
use crate::context::cx::Cx;
use crate::shell::state::ShellState;
use xtk_formats::shell::tools::{self, Host, Tool};
use xtk_system::error::{Exit, Result};
use xtk_system::sys;

/// Attached to the context of a stage that the kit may do itself.
struct Portable;

pub(super) fn command(cx: &Cx, program: &str, args: Vec<String>) -> Cmd {
    cx.reattach(Portable).cmd(program).args(args)
}

/// The kit's version of the stage `at`. `None` if the real program is to run.
pub(in crate::shell) fn tool_of(cmd: &Cmd, at: usize, state: &ShellState) -> Option<Box<dyn Tool>> {
    let Stage { cx, program, args, .. } = &cmd.stages[at];
    cx.attached::<Portable>()?;
    let is_faked =
        matches!(cx.attached(), Some(Interceptor(fakes)) if fakes.stands_in_for(program));
    if is_faked || cmd.timeout.is_some() || cx.var("POSIXLY_CORRECT").is_ok() {
        return None;
    }
    let args: Vec<_> = args.iter().map(|arg| arg.to_str()).collect::<Option<_>>()?;
    let tool = tools::parse(program.to_str()?, &args, is_utf8(cx))?;
    tool.can_run(&StageHost::new(cx, state)).then_some(tool)
}

fn is_utf8(cx: &Cx) -> bool {
    for name in ["LC_ALL", "LC_CTYPE", "LANG"] {
        let locale = cx.var(name).unwrap_or_default().to_lowercase();
        if !locale.is_empty() {
            return locale.contains("utf");
        }
    }
    cfg!(windows)
}

/// Fails as the real program's process would. The commands of `cx` have the streams of `state`.
pub(in crate::shell) fn run(
    tool: &dyn Tool,
    cmd: &Cmd,
    at: usize,
    cx: &Cx,
    state: &ShellState,
) -> Result {
    let stage = &cmd.stages[at];
    let host = StageHost::new(cx, state);
    let result = tool.run(&host).or_else(|error| host.complain(error).map(|()| 1));
    let status = match result.and_then(|status| host.finish().map(|()| status)) {
        Ok(status) => status,
        // A closed pipe ends this stage, and not the script.
        Err(error) => match (error.downcast_ref(), &state.stdout) {
            (Some(Exit::Status(141)), Handle::File(_)) => 141,
            _ => return Err(error),
        },
    };
    let status = sys::status_of(status);
    if stage.accepts(status) { Ok(()) } else { Err(CmdError::failed(cmd, stage, status).into()) }
}
