//! Portable versions of the tools that work on files.

use super::script::Script;
use super::status::{failure, status_of};
use super::subshell::Subshell;
use super::text::Text;
use super::words::Words;
use crate::helpers::fs::temp::random;
use anyhow::{Context as _, anyhow, ensure};
use std::fs::{self, File, FileTimes};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::SystemTime;
use xtk_system::error::{Error, Result};
use xtk_system::files::remove_all;
use xtk_system::sys;

/// # Tools
///
/// Each behaves as GNU's tool of its name does, with the flags after the `_`: it goes on to the
/// next path after an error, and then fails with status 1. If a word turns out to start with
/// `-`, the real tool is run, which takes it for a flag.
impl Script {
    /// Calls `apply` with each word, as it is written and made absolute.
    pub(super) fn for_each_path(
        &self,
        tool: &str,
        words: Vec<String>,
        destination: Option<&str>,
        apply: &dyn Fn(&str, &Path) -> Result,
    ) -> Result {
        if words.is_empty() {
            return self.complain(anyhow!("`{tool}` was given no path; is a variable unset?"));
        }
        let mut result = Ok(());
        for word in &words {
            let action = match destination {
                Some(to) => format!("{tool} `{word}` to `{to}`"),
                None => format!("{tool} `{word}`"),
            };
            let done = self.change(&action, word.as_ref(), &mut |_| {
                ensure!(!word.is_empty(), "the name is empty; is a variable unset?");
                apply(word, &self.dir().join(word))
            });
            if let Err(error) = done {
                result = self.complain_and_go_on(error)?;
            }
        }
        result
    }

    /// Reports `error`, and returns the result that the tool is to end with. `Err` ends it at once.
    fn complain_and_go_on(&self, error: Error) -> Result<Result> {
        let status = status_of(self.complain(error))?;
        Ok(failure(status))
    }

    /// Runs the real tool if a word is a flag, and returns its result. If the first word is `--`,
    /// that is removed, and no word counts as a flag.
    pub(super) fn run_real_if_flagged(
        &self,
        tool: &str,
        words: &mut Vec<String>,
    ) -> Option<Result> {
        if words.first().is_some_and(|first| first == "--") {
            words.remove(0);
            return None;
        }
        if !words.iter().any(|word| word.len() > 1 && word.starts_with('-')) {
            return None;
        }
        let mut line: Vec<_> = tool.split(' ').map(String::from).collect();
        line.extend_from_slice(words);
        Some(self.command(line).run())
    }

    fn run_tool(
        &self,
        tool: &str,
        mut words: Vec<String>,
        apply: &dyn Fn(&str, &Path) -> Result,
    ) -> Result {
        self.run_real_if_flagged(tool, &mut words)
            .unwrap_or_else(|| self.for_each_path(tool, words, None, apply))
    }

    /// `mkdir`.
    pub fn mkdir(&self, paths: impl Words) -> Result {
        self.run_tool("mkdir", paths.into_words(), &|_, path| Ok(fs::create_dir(path)?))
    }

    /// `mkdir -p`.
    pub fn mkdir_p(&self, paths: impl Words) -> Result {
        self.run_tool("mkdir -p", paths.into_words(), &|word, _| {
            Ok(fs::create_dir_all(self.path(word))?)
        })
    }

    /// `touch`.
    pub fn touch(&self, paths: impl Words) -> Result {
        self.run_tool("touch", paths.into_words(), &|_, path| {
            let now = SystemTime::now();
            let file = File::options().write(true).create(true).truncate(false).open(path);
            let file = file.or_else(|error| sys::open_for_times(path).map_err(|_| error))?;
            Ok(file.set_times(FileTimes::new().set_accessed(now).set_modified(now))?)
        })
    }

    /// `rm`.
    pub fn rm(&self, paths: impl Words) -> Result {
        self.delete_all("rm", paths.into_words())
    }

    /// `rm -f`.
    pub fn rm_f(&self, paths: impl Words) -> Result {
        self.delete_all("rm -f", paths.into_words())
    }

    /// `rm -r`. It refuses the project's root and the home folder.
    pub fn rm_r(&self, paths: impl Words) -> Result {
        self.delete_all("rm -r", paths.into_words())
    }

    /// `rm -rf`. It refuses the project's root and the home folder.
    pub fn rm_rf(&self, paths: impl Words) -> Result {
        self.delete_all("rm -rf", paths.into_words())
    }

    fn delete_all(&self, tool: &str, mut words: Vec<String>) -> Result {
        if let Some(result) = self.run_real_if_flagged(tool, &mut words) {
            return result;
        }
        if tool.ends_with('f') {
            let is_there =
                |word: &str| !word.is_empty() && self.dir().join(word).symlink_metadata().is_ok();
            words.retain(|word| is_there(word) || self.is_dry_run());
            if words.is_empty() {
                return Ok(());
            }
        }
        self.for_each_path(tool, words, None, &|word, path| {
            let is_folder = path.symlink_metadata()?.is_dir();
            ensure!(!is_folder || tool.contains("-r"), "it is a folder");
            ensure!(![".", ".."].contains(&&*word.basename()), "it is a folder that is in use");
            ensure!(!is_folder || !self.path(word).is_symlink(), "it is a link; drop the `/`");
            self.remove(path)
        })
    }

    /// `cat`. With no words, or for `-`, it reads the script's input.
    pub fn cat(&self, paths: impl Words) -> Result {
        let mut words = paths.into_words();
        if let Some(result) = self.run_real_if_flagged("cat", &mut words) {
            return result;
        }
        if words.is_empty() {
            words.push("-".into());
        }
        let mut result = Ok(());
        let mut buffer = vec![0; 64 << 10];
        for word in &words {
            let path = if word == "-" { "/dev/stdin" } else { word };
            let source = match self.state.open_to_read(self, path.as_ref()) {
                Ok(handle) => self.input_file(&handle)?,
                Err(error) => {
                    result = failure(status_of(Err(error))?);
                    continue;
                }
            };
            let Some(mut file) = source.as_deref() else { continue };
            loop {
                match file.read(&mut buffer).with_context(|| format!("failed to read `{word}`")) {
                    Ok(0) => break,
                    Ok(count) => self.print_bytes(&buffer[..count])?,
                    Err(error) => {
                        result = self.complain_and_go_on(error)?;
                        break;
                    }
                }
            }
        }
        result
    }

    /// `cat`, to be read as `$(cat PATH)` is.
    pub fn contents(&self, paths: impl Words) -> Subshell<'static> {
        let paths = paths.into_words();
        self.subshell(|script| script.cat(paths))
    }

    /// `$(dirname WORDS)`. For one word, [`Text::dirname`] is shorter.
    pub fn dirname(&self, words: impl Words) -> Result<String> {
        match &words.into_words()[..] {
            [] => self.complain(anyhow!("`dirname` was given no path; is a variable unset?")),
            paths => Ok(paths.iter().map(Text::dirname).collect::<Vec<_>>().join("\n")),
        }
    }

    /// `$(basename WORDS)`. For one word, [`Text::basename`] is shorter.
    pub fn basename(&self, words: impl Words) -> Result<String> {
        match &words.into_words()[..] {
            [path] => Ok(path.basename()),
            [path, suffix] => Ok(path.basename_without(suffix)),
            _ => self.complain(anyhow!("`basename` takes one path; quote its variables")),
        }
    }

    /// `mktemp`: the name of a new, empty, private file, which stays.
    pub fn mktemp(&self) -> Result<String> {
        self.make_temporary(&|path| {
            sys::file_options(0o600).write(true).create_new(true).open(path).map(drop)
        })
    }

    /// `mktemp -d`: the name of a new private folder, which stays.
    pub fn mktemp_d(&self) -> Result<String> {
        self.make_temporary(&|path| sys::create_folder(path, 0o700))
    }

    fn make_temporary(&self, make: &dyn Fn(&Path) -> io::Result<()>) -> Result<String> {
        let usual = if cfg!(unix) { PathBuf::from("/tmp") } else { std::env::temp_dir() };
        let folder = self.cx.var("TMPDIR").unwrap_or_default().or(usual.to_string_lossy());
        let name = format!("{}/tmp.{:010x}", folder.trim_end_matches(['/', '\\']), random() >> 24);
        let made =
            self.change(&format!("make `{name}`"), name.as_ref(), &mut |path| Ok(make(path)?));
        match made {
            Ok(()) => Ok(name),
            Err(error) => self.complain(error),
        }
    }

    /// `command -v`: where a program is. If it is nowhere, status 1.
    pub fn locate(&self, program: impl AsRef<str>) -> Result<String> {
        let program = program.as_ref();
        let Some(path) = self.which(program).filter(|path| !path.is_dir()) else {
            return failure(1);
        };
        if !program.contains('/') {
            Ok(path.to_string_lossy().into_owned())
        } else if self.is_executable(program) {
            Ok(program.into())
        } else {
            failure(1)
        }
    }
}

/// Removes anything but a folder. Windows needs more for a read-only file or a link to a folder.
pub(super) fn unlink(path: &Path) -> io::Result<()> {
    if cfg!(windows) && !path.symlink_metadata()?.is_dir() {
        return remove_all(path);
    }
    fs::remove_file(path)
}
