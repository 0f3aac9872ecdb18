//! Adding a portable tool to a pipeline.

use super::stage::command;
use crate::cmd::builder::Cmd;
use crate::shell::subshell::Subshell;
use crate::shell::words::Words;

/// Adds a stage that runs one of [`Script`](crate::shell::Script)'s portable commands.
///
/// After a [`Cmd`], the stage has the folder and the variables of the one before it.
///
/// ```
/// use xtk::prelude::*;
/// use xtk::shell::prelude::*;
///
/// # let cx = &Cx::new()?;
/// let cx = &mut Script::new(cx);
/// let host = cmd!(cx, "rustc -vV").grep("host:").cut(["-d", " ", "-f", "2"]).read()?;
/// assert!(host.contains('-'));
/// # Ok::<(), xtk::Error>(())
/// ```
pub trait Filter: Sized {
    #[doc(hidden)]
    fn pipe_tool(self, program: &'static str, args: Vec<String>) -> Self;

    /// `| grep`: see [`Script::grep`](crate::shell::Script::grep).
    fn grep(self, args: impl Words) -> Self {
        self.pipe_tool("grep", args.into_words())
    }

    /// `| sed`: see [`Script::sed`](crate::shell::Script::sed).
    fn sed(self, args: impl Words) -> Self {
        self.pipe_tool("sed", args.into_words())
    }

    /// `| awk`: see [`Script::awk`](crate::shell::Script::awk).
    fn awk(self, args: impl Words) -> Self {
        self.pipe_tool("awk", args.into_words())
    }

    /// `| tr`: see [`Script::tr`](crate::shell::Script::tr).
    fn tr(self, args: impl Words) -> Self {
        self.pipe_tool("tr", args.into_words())
    }

    /// `| cut`: see [`Script::cut`](crate::shell::Script::cut).
    fn cut(self, args: impl Words) -> Self {
        self.pipe_tool("cut", args.into_words())
    }

    /// `| head`: see [`Script::head`](crate::shell::Script::head).
    fn head(self, args: impl Words) -> Self {
        self.pipe_tool("head", args.into_words())
    }

    /// `| tail`: see [`Script::tail`](crate::shell::Script::tail).
    fn tail(self, args: impl Words) -> Self {
        self.pipe_tool("tail", args.into_words())
    }

    /// `| sort`: see [`Script::sort`](crate::shell::Script::sort).
    fn sort(self, args: impl Words) -> Self {
        self.pipe_tool("sort", args.into_words())
    }

    /// `| uniq`: see [`Script::uniq`](crate::shell::Script::uniq).
    fn uniq(self, args: impl Words) -> Self {
        self.pipe_tool("uniq", args.into_words())
    }

    /// `| wc`: see [`Script::wc`](crate::shell::Script::wc).
    fn wc(self, args: impl Words) -> Self {
        self.pipe_tool("wc", args.into_words())
    }
}

impl Filter for Cmd {
    fn pipe_tool(self, program: &'static str, args: Vec<String>) -> Cmd {
        let next = command(&self.stages[self.stages.len() - 1].cx, program, args);
        self.pipe(next)
    }
}

impl Filter for Subshell<'_> {
    fn pipe_tool(self, program: &'static str, args: Vec<String>) -> Self {
        self.pipe(move |script| command(script, program, args).run())
    }
}
