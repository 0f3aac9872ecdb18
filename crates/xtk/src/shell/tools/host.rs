//! Gives a portable tool the streams and the folder of its stage.

use crate::cmd::defaults::Handle;
use crate::cmd::error::{CmdError, CmdErrorKind};
use crate::context::cx::Cx;
use crate::shell::state::{ShellState, input_file};
use crate::shell::status::status_of;
use anyhow::{Context as _, ensure};
use std::cell::RefCell;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::time::Duration;
use xtk_formats::date::DateTime;
use xtk_formats::duration;
use xtk_formats::shell::tools::{Ended, Host, Limits, Source};
use xtk_system::atomic::TempPath;
use xtk_system::error::{Error, Exit, Result};
use xtk_system::printer::Stream;
use xtk_system::sys;

/// How much a C program holds back from a pipe. With less, `grep x | head -1` would meet a closed
/// pipe, and fail under `pipefail`, where GNU's tool does not.
const BLOCK: usize = 4 << 10;
const MOST_HELD: usize = 64 << 10;

pub(super) struct StageHost<'a> {
    cx: &'a Cx,
    state: &'a ShellState,
    output: RefCell<Vec<u8>>,
    /// For `tee`: states whose stdout is one of its files.
    copies: RefCell<Vec<ShellState>>,
}

impl<'a> StageHost<'a> {
    pub(super) fn new(cx: &'a Cx, state: &'a ShellState) -> StageHost<'a> {
        StageHost { cx, state, output: RefCell::default(), copies: RefCell::default() }
    }

    /// Writes all that is held.
    pub(super) fn finish(&self) -> Result {
        self.write(&self.output.take())
    }

    fn write(&self, bytes: &[u8]) -> Result {
        if bytes.is_empty() { Ok(()) } else { self.state.write(self.cx, Stream::Out, bytes) }
    }

    fn is_output(&self, file: &File) -> bool {
        matches!(&self.state.stdout, Handle::File(output) if sys::is_same_open_file(output, file))
    }
}

impl Host for StageHost<'_> {
    fn path(&self, name: &Path) -> PathBuf {
        if name.as_os_str().is_empty() { PathBuf::new() } else { self.cx.dir().join(name) }
    }

    fn open(&self, name: &Path) -> Result<Source> {
        let device = if name == Path::new("-") { Path::new("/dev/stdin") } else { name };
        let file = match self.state.device(device) {
            Some(handle) => input_file(self.cx, &handle)?,
            None => {
                let failure = self.cx.read_failure(&name.to_string_lossy());
                ensure!(!self.path(name).is_dir(), "{failure}: it is a folder");
                Some(File::open(self.path(name)).context(failure)?.into())
            }
        };
        Ok(Source { is_output: file.as_ref().is_some_and(|file| self.is_output(file)), file })
    }

    fn wait_for(&self, file: &File) -> Result {
        if self.output.borrow().len() >= BLOCK || matches!(self.state.stdout, Handle::Own(_)) {
            self.flush()?;
        }
        loop {
            self.cx.check_interrupted()?;
            if sys::is_readable(file, Duration::from_millis(20)) {
                return Ok(());
            }
        }
    }

    fn print(&self, bytes: &[u8]) -> Result {
        self.output.borrow_mut().extend_from_slice(bytes);
        if self.output.borrow().len() >= MOST_HELD { self.flush() } else { Ok(()) }
    }

    fn flush(&self) -> Result {
        let mut bytes = self.output.take();
        // A secret is masked only if it is written in one piece, so half a line waits.
        if matches!(self.state.stdout, Handle::Own(_)) && !self.cx.printer.secrets().is_empty() {
            let end = bytes.iter().rposition(|byte| *byte == b'\n').map_or(0, |at| at + 1);
            if bytes.len() - end < MOST_HELD {
                self.output.replace(bytes.split_off(end));
            }
        }
        self.write(&bytes)
    }

    fn complain(&self, error: Error) -> Result {
        self.cx.check_interrupted()?;
        if error.is::<Exit>() {
            return Err(error);
        }
        self.flush()?;
        status_of(self.state.report(self.cx, &error, 1)).map(drop)
    }

    fn write_copies(&self, bytes: &[u8]) -> Result {
        for copy in self.copies.borrow().iter() {
            copy.write(self.cx, Stream::Out, bytes)?;
        }
        Ok(())
    }

    fn add_copy(&self, name: &str, append: bool) -> Result<bool> {
        match self.state.open_to_write(self.cx, name.as_ref(), append) {
            Ok(stdout) => {
                self.copies.borrow_mut().push(ShellState { stdout, ..self.state.clone() })
            }
            Err(error) => return status_of(Err(error)).map(|_| false),
        }
        Ok(true)
    }

    fn change(&self, action: &str, name: &Path, apply: &mut dyn FnMut(&Path) -> Result) -> Result {
        self.cx.change(action, name, &mut |_| apply(&self.path(name)))
    }

    fn replace(&self, path: &Path, fill: &mut dyn FnMut(&mut File) -> Result) -> Result {
        let temp = TempPath::beside(path)?;
        fill(&mut File::create_new(temp.path())?)?;
        temp.rename_to(path)
    }

    fn create_private(&self, path: &Path, is_folder: bool) -> Result {
        if is_folder {
            sys::create_folder(path, 0o700)?;
        } else {
            sys::file_options(0o600).write(true).create_new(true).open(path)?;
        }
        Ok(())
    }

    fn check_interrupted(&self) -> Result {
        self.cx.check_interrupted()
    }

    fn sleep(&self, time: Duration) -> Result {
        if !self.cx.is_dry_run() {
            return self.cx.sleep(time);
        }
        self.cx.printer.plan(&format!("wait for {}", duration::show(time)));
        Ok(())
    }

    fn var(&self, name: &str) -> Option<String> {
        self.cx.var(name).ok()
    }

    fn is_dry_run(&self) -> bool {
        self.cx.is_dry_run()
    }

    fn has_program(&self, name: &str) -> bool {
        self.cx.which(name).is_some()
    }

    fn start(&self, command: &[String], limits: Limits) -> Result<Ended> {
        self.finish()?;
        let cmd = self.cx.cmd(&command[0]).args(&command[1..]).quiet();
        let result = match limits {
            Limits::NoInput => cmd.stdin_null().run(),
            Limits::Time(limit) => cmd.timeout(limit).run(),
        };
        let Err(error) = result else { return Ok(Ended::Exited(0)) };
        // The script's commands report a program that does not start, and leave only its status.
        let ended = match CmdError::of(&error) {
            None => Ended::NotStarted,
            Some(error) if error.kind() == CmdErrorKind::TimedOut => return Ok(Ended::TimedOut),
            Some(error) if error.status().and_then(sys::signal_of).is_some() => Ended::Killed,
            Some(_) => Ended::Exited,
        };
        status_of(Err(error)).map(ended)
    }

    fn ids(&self) -> Option<(u32, u32)> {
        Some((sys::user_ids()?.1, sys::group_id()?))
    }

    fn local_time(&self) -> Option<DateTime> {
        if self.var("TZ") != std::env::var("TZ").ok() {
            return None;
        }
        let [year, month, day, hour, minute, second] = sys::local_time()?;
        Some(DateTime { year, month, day, hour, minute, second })
    }
}
