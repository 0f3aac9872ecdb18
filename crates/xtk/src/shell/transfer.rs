//! Portable versions of cp, mv and ln.

use super::files::unlink;
use super::script::Script;
use super::text::Text;
use super::words::Words;
use anyhow::{anyhow, bail, ensure};
use std::fs::File;
use std::io;
use std::path::Path;
use xtk_system::error::Result;
use xtk_system::files::real_path;
use xtk_system::sys::{self, is_same_file};
use xtk_system::{atomic, link};

/// # Copying, moving and linking
///
/// These behave as the [other tools](#tools) do.
impl Script {
    /// For a tool whose last word is the destination, or a folder to put the others in.
    fn transfer(
        &self,
        tool: &str,
        words: [Vec<String>; 2],
        apply: &dyn Fn(&str, &Path, &Path) -> Result,
    ) -> Result {
        let mut words = words.concat();
        if let Some(result) = self.run_real_if_flagged(tool, &mut words) {
            return result;
        }
        let last = words.pop().unwrap_or_default();
        if last.is_empty() || words.is_empty() {
            return self.complain(anyhow!("`{tool}` needs a source and a destination"));
        }
        let keeps_link = tool.ends_with("nf") && !last.ends_with('/') && self.is_symlink(&last);
        let is_folder = self.is_dir(&last) && !keeps_link;
        if words.len() > 1 && !is_folder && !self.is_dry_run() {
            return self.complain(anyhow!(
                "`{tool}` cannot put several files in `{last}`: it is no folder"
            ));
        }
        self.for_each_path(tool, words, Some(&last), &|word, from| {
            let to = self.dir().join(&last);
            let to = if is_folder { to.join(word.basename()) } else { to };
            apply(word, from, &to)
        })
    }

    /// `cp`.
    pub fn cp(&self, from: impl Words, to: impl Words) -> Result {
        self.copy_all("cp", [from.into_words(), to.into_words()])
    }

    /// `cp -f`.
    pub fn cp_f(&self, from: impl Words, to: impl Words) -> Result {
        self.copy_all("cp -f", [from.into_words(), to.into_words()])
    }

    /// `cp -r`.
    pub fn cp_r(&self, from: impl Words, to: impl Words) -> Result {
        self.copy_all("cp -r", [from.into_words(), to.into_words()])
    }

    /// `cp -rf`.
    pub fn cp_rf(&self, from: impl Words, to: impl Words) -> Result {
        self.copy_all("cp -rf", [from.into_words(), to.into_words()])
    }

    fn copy_all(&self, tool: &str, words: [Vec<String>; 2]) -> Result {
        let recursive = tool.contains("-r");
        let force = tool.ends_with('f');
        self.transfer(tool, words, &|_, from, to| {
            ensure!(!is_same_file(from, to), "it is the same file");
            if !recursive {
                ensure!(!from.is_dir(), "it is a folder");
                return copy_file(from, to, force);
            }
            let is_folder = from.symlink_metadata()?.is_dir();
            ensure!(
                !is_folder || !real_path(to).starts_with(real_path(from)),
                "it would hold itself"
            );
            copy_tree(from, to, force)
        })
    }

    /// `mv`.
    pub fn mv(&self, from: impl Words, to: impl Words) -> Result {
        self.transfer("mv", [from.into_words(), to.into_words()], &|_, from, to| {
            ensure!(to.is_symlink() || !is_same_file(from, to), "it is the same file");
            match atomic::replace(from, to) {
                Err(error) if error.kind() == io::ErrorKind::CrossesDevices => {
                    self.rename(from, to)
                }
                other => Ok(other?),
            }
        })
    }

    /// `ln -s`.
    pub fn ln_s(&self, target: impl Words, link: impl Words) -> Result {
        self.link_all("ln -s", [target.into_words(), link.into_words()])
    }

    /// `ln -sf`.
    pub fn ln_sf(&self, target: impl Words, link: impl Words) -> Result {
        self.link_all("ln -sf", [target.into_words(), link.into_words()])
    }

    /// `ln -snf`, which also replaces a link to a folder.
    pub fn ln_snf(&self, target: impl Words, link: impl Words) -> Result {
        self.link_all("ln -snf", [target.into_words(), link.into_words()])
    }

    fn link_all(&self, tool: &str, mut words: [Vec<String>; 2]) -> Result {
        if words.concat().len() == 1 {
            words[1].push(".".into());
        }
        self.transfer(tool, words, &|target, from, link| {
            if tool.ends_with('f') && link.symlink_metadata().is_ok() {
                ensure!(link.is_symlink() || !is_same_file(from, link), "it is the same file");
                unlink(link)?;
            }
            Ok(link::create(target.as_ref(), link, link.with_file_name(target).is_dir())?)
        })
    }
}

/// A new file gets the source's mode, less the umask; one that is there keeps its own.
fn copy_file(from: &Path, to: &Path, force: bool) -> Result {
    let mut source = File::open(from)?;
    if to.is_symlink() && !to.exists() {
        bail!("it is a link to nothing");
    }
    let mut options = sys::file_options(sys::mode_of(&source.metadata()?) & 0o777);
    options.write(true).create(true).truncate(true);
    let mut opened = options.open(to);
    if opened.is_err() && force && unlink(to).is_ok() {
        opened = options.open(to);
    }
    io::copy(&mut source, &mut opened?)?;
    Ok(())
}

fn copy_tree(from: &Path, to: &Path, force: bool) -> Result {
    let meta = from.symlink_metadata()?;
    if meta.is_symlink() {
        _ = unlink(to);
        return Ok(link::create(&from.read_link()?, to, from.is_dir())?);
    }
    if !meta.is_dir() {
        ensure!(meta.is_file(), "`{}` is neither a file nor a folder", from.display());
        return copy_file(from, to, force);
    }
    if !to.is_dir() {
        sys::create_folder(to, sys::mode_of(&meta) & 0o777 | 0o700)?;
    }
    for entry in from.read_dir()? {
        let name = entry?.file_name();
        copy_tree(&from.join(&name), &to.join(&name), force)?;
    }
    Ok(())
}
