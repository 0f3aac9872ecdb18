//! `ls`, as it prints to a pipe.

use super::host::{Host, Tool};
use super::input::print_line;
use super::options::Options;
use super::walk::sorted_names;
use anyhow::{Context as _, Result};
use std::path::Path;

pub(super) struct Ls {
    /// The later of `-a` and `-A`.
    hidden: Option<char>,
    enters_folders: bool,
    /// `-l`, which is only for a machine that has no `ls`.
    is_long: bool,
    paths: Vec<String>,
}

impl Ls {
    pub(super) fn parse(args: &[&str]) -> Option<Ls> {
        let options = Options::parse(args, "1daAlhs", &[])?;
        let is_long = options.has('l');
        if !is_long && (options.has('h') || options.has('s')) {
            return None;
        }
        let hidden = options.flags.iter().map(|flag| flag.0).rfind(|flag| "aA".contains(*flag));
        let mut paths = options.paths_or(".");
        paths.sort();
        Some(Ls { hidden, enters_folders: !options.has('d'), is_long, paths })
    }

    fn print(&self, host: &dyn Host, path: &Path, name: &[u8]) -> Result<()> {
        if self.is_long {
            let meta = path.symlink_metadata()?;
            let kind = if meta.is_dir() { 'd' } else { '-' };
            // The size and the name are in their usual columns.
            host.print(format!("{kind} - - - {:>10} - - - ", meta.len()).as_bytes())?;
        }
        print_line(host, name)
    }
}

impl Tool for Ls {
    fn can_run(&self, host: &dyn Host) -> bool {
        !self.is_long || !host.has_program("ls")
    }

    fn run(&self, host: &dyn Host) -> Result<u8> {
        let mut status = 0;
        let mut has_printed = false;
        let mut folders = Vec::new();
        for name in &self.paths {
            let path = host.path(name.as_ref());
            if let Err(error) = path.symlink_metadata().context(format!("failed to find `{name}`"))
            {
                host.complain(error)?;
                status = 2;
            } else if self.enters_folders && path.is_dir() {
                folders.push(name);
            } else {
                self.print(host, &path, name.as_bytes())?;
                has_printed = true;
            }
        }
        for folder in folders {
            let mut names = match sorted_names(host, folder.as_ref()) {
                Ok(names) => names,
                Err(error) => {
                    host.complain(error)?;
                    status = 2;
                    continue;
                }
            };
            if self.paths.len() > 1 {
                host.print(
                    format!("{}{folder}:\n", if has_printed { "\n" } else { "" }).as_bytes(),
                )?;
                has_printed = true;
            }
            if self.hidden == Some('a') {
                names.extend([".".into(), "..".into()]);
                names.sort();
            }
            for name in names {
                if self.hidden.is_some() || !name.as_encoded_bytes().starts_with(b".") {
                    self.print(
                        host,
                        &host.path(folder.as_ref()).join(&name),
                        name.as_encoded_bytes(),
                    )?;
                }
            }
        }
        Ok(status)
    }
}
