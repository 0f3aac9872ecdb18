//! The record of one build, and its form on disk.
//!
//! It is a cache: one that is missing, damaged or of another version only means that cargo is
//! asked. The file has the header, three fields for each entry (kind, name, value), `files`, a
//! field for each file (its fingerprint, then its path), and `end`. NUL follows all but the last.

use crate::build_env::BuildEnv;
use crate::fingerprint::FileFingerprint;
use crate::inputs::{self, Inputs};
use std::env;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

const HEADER: &str = "xtk built 2\0";

/// How to start a program, and what must be as it was for that to be right.
#[derive(Default)]
pub struct BuildRecord {
    /// The program, and the arguments that come before the user's.
    pub command: Vec<String>,
    /// The variables that cargo sets when it runs the program.
    pub run_env: Vec<(String, String)>,
    /// Whether it is an xtask on this kit.
    pub has_kit: bool,
    /// Each with its [`value_hash`].
    variables: Vec<(String, String)>,
    /// As on disk, since a list would take as long to make as to check. The program comes first.
    /// Empty if not all that went into it is known.
    files: String,
}

impl BuildRecord {
    /// The record in `file`, current or not.
    pub fn read(file: &Path) -> Option<BuildRecord> {
        let mut text = fs::read_to_string(file).ok()?;
        let mut rest = text.strip_prefix(HEADER)?.strip_suffix("end")?;
        let mut record = BuildRecord::default();
        loop {
            let kind = take_field(&mut rest)?;
            if kind == "files" {
                break;
            }
            let name = take_field(&mut rest)?.to_owned();
            let value = take_field(&mut rest)?;
            match kind {
                "word" => record.command.push(name),
                "kit" => record.has_kit = true,
                "set" => record.run_env.push((name, value.into())),
                _ => record.variables.push((name, value.into())),
            }
        }
        let length = rest.len();
        text.truncate(text.len() - "end".len());
        text.drain(..text.len() - length);
        record.files = text;
        if record.command.is_empty() { None } else { Some(record) }
    }

    fn encode(&self) -> String {
        let mut text = String::from(HEADER);
        let mut add = |kind: &str, name: &str, value: &str| {
            text += &format!("{kind}\0{name}\0{value}\0");
        };
        for word in &self.command {
            add("word", word, "");
        }
        if self.has_kit {
            add("kit", "", "");
        }
        for (name, value) in &self.run_env {
            add("set", name, value);
        }
        for (name, hash) in &self.variables {
            add("variable", name, hash);
        }
        text + "files\0" + &self.files + "end"
    }

    /// Whether nothing that went into the program has changed.
    pub fn is_current(&self) -> bool {
        for (name, hash) in &self.variables {
            if value_hash(name) != *hash {
                return false;
            }
        }
        // The system looks up each folder of a path, so a relative one is quicker.
        let here = env::current_dir().unwrap_or_default().join("");
        let here = here.to_string_lossy();
        let mut files = self.files.as_str();
        while let Some((path, fingerprint)) = take_file(&mut files) {
            let path = path.strip_prefix(&*here).unwrap_or(path);
            if FileFingerprint::of(path.as_ref()) != fingerprint {
                return false;
            }
            if files.is_empty() {
                return true;
            }
        }
        false
    }

    /// Cargo goes by times, so it would miss a source that was replaced by an older file, as
    /// `mv` and `cp -p` do. This gives such a file the present time.
    pub fn touch_backdated_sources(&self) {
        let mut files = self.files.as_str();
        let Some((program, as_built)) = take_file(&mut files) else { return };
        if FileFingerprint::of(program.as_ref()) != as_built {
            return;
        }
        let built_at = modified(program.as_ref());
        while let Some((path, old)) = take_file(&mut files) {
            if path.ends_with(".rs")
                && FileFingerprint::of(path.as_ref()).written != old.written
                && modified(path.as_ref()) < built_at
                && let Ok(file) = File::options().write(true).open(path)
            {
                _ = file.set_modified(SystemTime::now());
            }
        }
    }

    /// Notes what went into the program, and writes the record to `file`. If that cannot be
    /// known, the record is never current.
    ///
    /// `messages` are cargo's, from `--message-format=json`. `variables` count beside those that
    /// the build read.
    pub fn save(&mut self, file: &Path, before: &BuildEnv, messages: &str, variables: &[String]) {
        if let Some(program) = self.command.first()
            && let Some(inputs) = Inputs::of(program.as_ref(), messages)
            && before.config.is_complete
            && inputs.sources.iter().all(|path| is_older(path, before.started))
        {
            self.set_variables(&inputs, variables);
            self.set_files(inputs);
        }
        let text = self.encode();
        // Without a record, the next run is only slower.
        _ = xtk_system::atomic::write(file, &mut |file| {
            // `run_env` has the `[env]` of the user's own config, which may be secret.
            #[cfg(unix)]
            file.set_permissions(std::os::unix::fs::PermissionsExt::from_mode(0o600))?;
            Ok(file.write_all(text.as_bytes())?)
        });
    }

    fn set_variables(&mut self, inputs: &Inputs, others: &[String]) {
        let mut names = inputs.variables.clone();
        names.extend_from_slice(others);
        for (name, _) in &self.run_env {
            names.push(name.clone());
        }
        names.sort();
        names.dedup();
        for name in names {
            // Cargo's own are in the record's key, and rustup counts up the other at each call.
            if !name.starts_with("CARGO") && name != "RUST_RECURSION_COUNT" {
                let hash = value_hash(&name);
                self.variables.push((name, hash));
            }
        }
    }

    fn set_files(&mut self, inputs: Inputs) {
        let cargo = match self.run_env.iter().find(|(name, _)| name == "CARGO") {
            Some((_, path)) => Some(PathBuf::from(path)),
            None => env::var_os("CARGO").map(PathBuf::from),
        };
        let mut paths = Vec::new();
        for list in &[inputs.made, inputs.sources, inputs::tools(cargo)] {
            for path in list {
                paths.push(path.to_string_lossy().into_owned());
            }
        }
        paths[1..].sort();
        paths.dedup();
        for path in paths {
            let fingerprint = FileFingerprint::of(path.as_ref());
            self.files += &format!("{fingerprint}{path}\0");
        }
    }

    /// The program, as cargo would start it.
    pub fn to_command(&self) -> Command {
        let mut command = Command::new(self.command.first().map_or("", String::as_str));
        for word in self.command.iter().skip(1) {
            command.arg(word);
        }
        for (name, value) in &self.run_env {
            command.env(name, value);
        }
        command
    }
}

fn take_field<'a>(text: &mut &'a str) -> Option<&'a str> {
    let (field, rest) = text.split_once('\0')?;
    *text = rest;
    Some(field)
}

fn take_file<'a>(text: &mut &'a str) -> Option<(&'a str, FileFingerprint)> {
    let (digits, rest) = text.split_at_checked(FileFingerprint::DIGITS)?;
    *text = rest;
    Some((take_field(text)?, FileFingerprint::parse(digits)?))
}

/// Only a hash is kept, as the value may be a secret. Empty if the variable is not set.
fn value_hash(name: &str) -> String {
    match env::var_os(name) {
        Some(value) => xtk_system::hash(value.as_encoded_bytes()).to_string(),
        None => String::new(),
    }
}

fn modified(path: &Path) -> Option<SystemTime> {
    path.metadata().ok()?.modified().ok()
}

/// A file that was written during the build may or may not be in the program.
fn is_older(path: &Path, build_start: SystemTime) -> bool {
    let Some(time) = modified(path) else { return !path.exists() };
    // A whole second suggests a file system that rounds times down, some by as much as two.
    let is_rounded = time.duration_since(UNIX_EPOCH).is_ok_and(|age| age.subsec_nanos() == 0);
    let margin = if is_rounded { Duration::from_secs(2) } else { Duration::ZERO };
    time + margin <= build_start
}
