//! What a tool is, and what it needs from the script that runs it.

use crate::date::DateTime;
use anyhow::{Error, Result};
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

pub trait Tool {
    /// False if the real program is needed after all, on this system or for these files.
    fn can_run(&self, _host: &dyn Host) -> bool {
        true
    }

    /// The program that it starts, with the arguments that are known beforehand.
    fn command(&self) -> &[String] {
        &[]
    }

    /// Returns the exit status. An error is reported and gives status 1, unless it came from the
    /// host to end the run.
    fn run(&self, host: &dyn Host) -> Result<u8>;
}

/// Something to read.
pub struct Source {
    /// `None` has nothing in it.
    pub file: Option<Arc<File>>,
    /// Whether stdout leads to the same file.
    pub is_output: bool,
}

/// What a program that a tool starts does without.
#[derive(Clone, Copy)]
pub enum Limits {
    NoInput,
    Time(Duration),
}

/// How such a program has ended, with the status that a shell would give.
pub enum Ended {
    Exited(u8),
    Killed(u8),
    NotStarted(u8),
    TimedOut,
}

pub trait Host {
    /// Where a path of the script leads.
    fn path(&self, name: &Path) -> PathBuf;

    /// Opens a file, or stdin for `-`.
    fn open(&self, name: &Path) -> Result<Source>;

    /// Returns when `file` has something to read, or has ended. Fails on an interrupt.
    fn wait_for(&self, file: &File) -> Result<()>;

    /// Adds to stdout, which has a buffer.
    fn print(&self, bytes: &[u8]) -> Result<()>;

    fn flush(&self) -> Result<()>;

    /// Says on stderr what went wrong.
    fn complain(&self, error: Error) -> Result<()>;

    /// Copies `bytes` to each of the files that [`Host::add_copy`] opened.
    fn write_copies(&self, bytes: &[u8]) -> Result<()>;

    /// Opens a file as `>` or `>>` does. If it cannot, says why and returns false.
    fn add_copy(&self, name: &str, append: bool) -> Result<bool>;

    /// Announces a change to a file and, except in a dry run, has `apply` make it.
    fn change(
        &self,
        action: &str,
        name: &Path,
        apply: &mut dyn FnMut(&Path) -> Result<()>,
    ) -> Result<()>;

    /// Puts a new file in the place of `path`, once `fill` has written all of it.
    fn replace(&self, path: &Path, fill: &mut dyn FnMut(&mut File) -> Result<()>) -> Result<()>;

    /// Makes a new file or folder that only its owner can use.
    fn create_private(&self, path: &Path, is_folder: bool) -> Result<()>;

    /// Fails if the run has been interrupted.
    fn check_interrupted(&self) -> Result<()>;

    fn sleep(&self, time: Duration) -> Result<()>;

    fn var(&self, name: &str) -> Option<String>;

    fn is_dry_run(&self) -> bool;

    fn has_program(&self, name: &str) -> bool;

    /// Runs a program on the tool's own streams.
    fn start(&self, command: &[String], limits: Limits) -> Result<Ended>;

    /// The effective ids of the user and of the group, where the system has them.
    fn ids(&self) -> Option<(u32, u32)>;

    /// `None` if the script has a time zone of its own.
    fn local_time(&self) -> Option<DateTime>;
}
