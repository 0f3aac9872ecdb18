//! A portable `chmod`.

use super::script::Script;
use super::words::Words;
use std::fs;
use std::path::Path;
use xtk_system::error::Result;

impl Script {
    /// `chmod`, with a mode in digits or in the letters `ugoa+-=rwxX`; for any other, the real
    /// tool is run. On Windows only the owner's right to write counts.
    pub fn chmod(&self, mode: impl AsRef<str>, paths: impl Words) -> Result {
        self.change_modes(mode.as_ref(), paths.into_words(), false)
    }

    /// `chmod -R`.
    pub fn chmod_r(&self, mode: impl AsRef<str>, paths: impl Words) -> Result {
        self.change_modes(mode.as_ref(), paths.into_words(), true)
    }

    fn change_modes(&self, mode: &str, words: Vec<String>, recursive: bool) -> Result {
        let is_understood = changed_mode(mode, 0, false, 0).is_some();
        if !is_understood || words.iter().any(|word| word.starts_with('-')) {
            return self.cmd("chmod").args(recursive.then_some("-R")).arg(mode).args(words).run();
        }
        let umask = umask()?;
        self.for_each_path(&format!("chmod {mode}"), words, None, &|_, path| {
            apply(path, mode, umask, recursive)
        })
    }
}

fn apply(path: &Path, mode: &str, umask: u32, recursive: bool) -> Result {
    let meta = path.metadata()?;
    let mut rights = meta.permissions();
    #[cfg(unix)]
    {
        use std::os::unix::fs::PermissionsExt;
        let old = rights.mode() & 0o7777;
        rights.set_mode(changed_mode(mode, old, meta.is_dir(), umask).unwrap_or(old));
    }
    #[cfg(not(unix))]
    {
        let old = if rights.readonly() { 0o555 } else { 0o777 };
        rights.set_readonly(
            changed_mode(mode, old, meta.is_dir(), umask).unwrap_or(old) & 0o200 == 0,
        );
    }
    fs::set_permissions(path, rights)?;
    if recursive && meta.is_dir() {
        for entry in path.read_dir()? {
            let inner = entry?.path();
            if !inner.is_symlink() {
                apply(&inner, mode, umask, recursive)?;
            }
        }
    }
    Ok(())
}

/// Read from the mode of a new folder, as the system call would change it for every thread.
fn umask() -> Result<u32> {
    #[cfg(unix)]
    {
        let dir = crate::helpers::fs::temp::TempDir::new()?;
        let probe = dir.path().join("probe");
        fs::create_dir(&probe)?;
        Ok(!std::os::unix::fs::MetadataExt::mode(&probe.metadata()?) & 0o777)
    }
    #[cfg(not(unix))]
    Ok(0o022)
}

/// What `mode` makes of `bits`. `None` if it is not understood.
fn changed_mode(mode: &str, mut bits: u32, is_folder: bool, umask: u32) -> Option<u32> {
    const OPERATORS: [char; 3] = ['+', '-', '='];
    if mode.starts_with(|char: char| char.is_ascii_digit()) {
        // GNU's tool keeps a folder's setuid and setgid unless five digits are given.
        let kept = if is_folder && mode.len() < 5 { bits & 0o6000 } else { 0 };
        let new = u32::from_str_radix(mode, 8).ok()?;
        return (new <= 0o7777).then_some(new | kept);
    }
    for clause in mode.split(',') {
        let (who, mut rest) = clause.split_at(clause.find(OPERATORS)?);
        let named = if who.is_empty() { 0o777 } else { user_bits(who)? };
        let affected = if who.is_empty() { 0o777 & !umask } else { named };
        while let Some((operator, after)) = rest.split_at_checked(1) {
            let end = after.find(OPERATORS).unwrap_or(after.len());
            let is_searchable = is_folder || bits & 0o111 != 0;
            let rights = right_bits(&after[..end], is_searchable)? & affected;
            bits = match operator {
                "+" => bits | rights,
                "-" => bits & !rights,
                _ => bits & !named | rights,
            };
            rest = &after[end..];
        }
    }
    Some(bits)
}

fn user_bits(letters: &str) -> Option<u32> {
    let mut bits = 0;
    for letter in letters.chars() {
        bits |= match letter {
            'u' => 0o700,
            'g' => 0o070,
            'o' => 0o007,
            'a' => 0o777,
            _ => return None,
        };
    }
    Some(bits)
}

fn right_bits(letters: &str, is_searchable: bool) -> Option<u32> {
    let mut bits = 0;
    for letter in letters.chars() {
        bits |= match letter {
            'r' => 0o444,
            'w' => 0o222,
            'x' => 0o111,
            'X' if is_searchable => 0o111,
            'X' => 0,
            _ => return None,
        };
    }
    Some(bits)
}
