//! `yes`.

use super::host::{Host, Tool};
use super::options::Options;
use anyhow::Result;

pub(super) struct Yes(String);

impl Yes {
    pub(super) fn parse(args: &[&str]) -> Option<Yes> {
        Some(Yes(Options::parse(args, "", &[])?.paths_or("y").join(" ") + "\n"))
    }
}

impl Tool for Yes {
    /// In a dry run, no reader would start and end it.
    fn can_run(&self, host: &dyn Host) -> bool {
        !host.is_dry_run()
    }

    fn run(&self, host: &dyn Host) -> Result<u8> {
        let lines = self.0.repeat(1000);
        loop {
            host.check_interrupted()?;
            host.print(lines.as_bytes())?;
        }
    }
}
