//! `uname`, `nproc` and `id`.

use super::host::{Host, Tool};
use super::input::print_line;
use super::options::Options;
use anyhow::{Context as _, Result};
use std::env::consts::{ARCH, OS};

pub(super) enum Fact {
    Uname {
        system: bool,
        machine: bool,
    },
    /// `uname -a`.
    All,
    Processors,
    UserId,
    GroupId,
}

impl Fact {
    pub(super) fn uname(args: &[&str]) -> Option<Fact> {
        if args == ["-a"] {
            return Some(Fact::All);
        }
        let options = Options::parse(args, "sm", &[("kernel-name", 's'), ("machine", 'm')])?;
        let machine = options.has('m');
        options
            .operands
            .is_empty()
            .then_some(Fact::Uname { system: options.has('s') || !machine, machine })
    }

    /// `None` where only the real program knows.
    fn text(&self, host: &dyn Host) -> Option<String> {
        match *self {
            Fact::Uname { system, machine } => {
                let system_name = match OS {
                    "linux" => "Linux",
                    "macos" => "Darwin",
                    // As in Git Bash, which is what scripts look for.
                    "windows" => "MINGW64_NT-10.0",
                    _ => return None,
                };
                let machine_name = match (OS, ARCH) {
                    ("macos", "aarch64") => "arm64",
                    (_, "aarch64" | "x86_64") => ARCH,
                    _ => return None,
                };
                Some(match (system, machine) {
                    (true, true) => format!("{system_name} {machine_name}"),
                    (true, false) => system_name.into(),
                    (false, _) => machine_name.into(),
                })
            }
            Fact::All if host.has_program("uname") => None,
            Fact::All => Fact::Uname { system: true, machine: true }.text(host),
            Fact::Processors
                if host.var("OMP_NUM_THREADS").or(host.var("OMP_THREAD_LIMIT")).is_some() =>
            {
                None
            }
            Fact::Processors => Some(std::thread::available_parallelism().ok()?.to_string()),
            Fact::UserId => Some(host.ids()?.0.to_string()),
            Fact::GroupId => Some(host.ids()?.1.to_string()),
        }
    }
}

impl Tool for Fact {
    fn can_run(&self, host: &dyn Host) -> bool {
        self.text(host).is_some()
    }

    fn run(&self, host: &dyn Host) -> Result<u8> {
        print_line(host, self.text(host).context("the system gave no answer")?.as_bytes())?;
        Ok(0)
    }
}
