//! `mktemp`.

use super::host::{Host, Tool};
use super::input::print_line;
use super::options::Options;
use super::walk::{bytes_of, join};
use anyhow::{Result, bail};
use std::hash::{BuildHasher, RandomState};
use std::path::PathBuf;

pub(super) struct Mktemp {
    /// The template: what comes before its `X`s, their number, and what comes after them.
    template: (String, usize, String),
    /// The folder that the template is in. If empty, the one for temporary files.
    folder: Option<String>,
    makes_folder: bool,
    /// It has `-t` with a prefix, which GNU's tool refuses.
    is_for_bsd: bool,
}

impl Mktemp {
    pub(super) fn parse(args: &[&str]) -> Option<Mktemp> {
        let options = Options::parse(args, "dtp:", &[("directory", 'd')])?;
        let [template] = &options.paths_or("tmp.XXXXXXXXXX")[..] else { return None };
        let is_temporary = options.has('t') || options.operands.is_empty();
        let folder = options.value('p').or(is_temporary.then_some(""));
        if options.has('t') && !template.contains(['X', '/']) {
            let template = (format!("{template}."), 8, String::new());
            let folder = Some(String::new());
            return Some(Mktemp {
                template,
                folder,
                makes_folder: options.has('d'),
                is_for_bsd: true,
            });
        }
        let (start, suffix) = template.split_at(template.rfind('X')? + 1);
        let prefix = start.trim_end_matches('X');
        let count = start.len() - prefix.len();
        let has_odd_folder = suffix.contains('/') || (folder.is_some() && prefix.contains('/'));
        if count < 3 || has_odd_folder || (options.has('t') && options.has('p')) {
            return None;
        }
        Some(Mktemp {
            template: (prefix.into(), count, suffix.into()),
            folder: folder.map(String::from),
            makes_folder: options.has('d'),
            is_for_bsd: false,
        })
    }

    fn random_path(&self, host: &dyn Host) -> PathBuf {
        const LETTERS: &[u8] = b"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
        let (prefix, count, suffix) = &self.template;
        let random = RandomState::new();
        let mut name = prefix.clone();
        for at in 0..*count {
            name.push(LETTERS[random.hash_one(at) as usize % LETTERS.len()].into());
        }
        name += suffix;
        let usual = if cfg!(unix) { "/tmp".into() } else { std::env::temp_dir() };
        let folder = match self.folder.as_deref() {
            Some("") => {
                host.var("TMPDIR").filter(|dir| !dir.is_empty()).map_or(usual, PathBuf::from)
            }
            folder => folder.unwrap_or_default().into(),
        };
        join(&folder, &name.into())
    }
}

impl Tool for Mktemp {
    fn run(&self, host: &dyn Host) -> Result<u8> {
        if self.is_for_bsd && cfg!(target_os = "linux") {
            bail!("the template of `mktemp` has no `X`; end it in `XXXXXX`");
        }
        let mut name = self.random_path(host);
        for _ in 0..100 {
            if host.path(&name).symlink_metadata().is_err() {
                break;
            }
            name = self.random_path(host);
        }
        let action = format!("make `{}`", name.display());
        host.change(&action, &name, &mut |path| host.create_private(path, self.makes_folder))?;
        print_line(host, bytes_of(&name)).map(|()| 0)
    }
}
