//! The file of a translated task, and whether it has been edited since.

use toml_edit::DocumentMut;
use xtk::prelude::*;

/// Is in the first line, which ends with the format, a `-` and the fingerprint.
const STAMP: &str = " Unedited, it has the fingerprint ";
/// 0.1.0 gave the stamp the last line.
const OLD_STAMP: &str = "// `xtk migrate` replaces this file only while it has this fingerprint: ";
/// Format 1 has the same fingerprint. It marks the modules of 0.1.0, which `xtk update` checks.
const FORMAT: &str = "2";

/// What a module says of its code as it was written.
#[derive(PartialEq)]
pub(super) struct Stamp<'a> {
    format: &'a str,
    fingerprint: &'a str,
}

/// How an existing module compares with the one that would be written.
pub(super) enum Existing {
    Same,
    Outdated,
    Edited,
    EditedAndOutdated,
}

/// FNV-1a of all but blanks and commas, which rustfmt and editors move about.
fn fingerprint(source: &str) -> String {
    let mut hash = 0xcbf2_9ce4_8422_2325_u64;
    let mut in_string = false;
    let mut escaped = false;
    for byte in source.bytes() {
        if in_string || !(byte.is_ascii_whitespace() || byte == b',') {
            hash = (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        }
        if byte == b'"' && !escaped {
            in_string = !in_string;
        }
        escaped = byte == b'\\' && !escaped;
    }
    format!("{hash:016x}")
}

/// What comes before the stamp, and after its start.
fn split_at_stamp(text: &str) -> Option<(&str, &str)> {
    text.split_once(STAMP).or_else(|| text.split_once(OLD_STAMP))
}

fn without_stamp(text: &str) -> String {
    let (before, after) = split_at_stamp(text).unwrap_or((text, ""));
    let after = after.split_once('\n').map_or("", |(_, after)| after);
    format!("{}\n{}", before.trim_end(), after.trim_end())
}

impl Stamp<'_> {
    pub(super) fn of(text: &str) -> Option<Stamp<'_>> {
        let line = split_at_stamp(text)?.1.lines().next()?;
        let (format, fingerprint) = line.trim().split_once('-')?;
        Some(Stamp { format, fingerprint })
    }

    /// Whether `text` has the code that was stamped.
    pub(super) fn matches(&self, text: &str) -> bool {
        ["1", FORMAT].contains(&self.format)
            && fingerprint(&without_stamp(text)) == self.fingerprint
    }

    pub(super) fn is_of_first_release(&self) -> bool {
        self.format == "1"
    }
}

impl Existing {
    pub(super) fn compare(old: &str, new: &str) -> Existing {
        let stamp = Stamp::of(old);
        let is_unedited = stamp.as_ref().is_some_and(|stamp| stamp.matches(old));
        match (is_unedited, stamp == Stamp::of(new)) {
            (true, true) => Existing::Same,
            (true, false) => Existing::Outdated,
            (false, true) => Existing::Edited,
            (false, false) => Existing::EditedAndOutdated,
        }
    }
}

/// `source` as the project's rustfmt has it, with its fingerprint.
pub(super) fn format_and_stamp(cx: &Cx, source: &str, edition: &str) -> Result<String> {
    let mut source = source.to_owned();
    // A second run of rustfmt may change the text again.
    for _ in 0..3 {
        match cmd!(cx, "rustfmt --edition {edition}").stdin(&source).output() {
            Ok(output) if output.stdout() == source => break,
            Ok(output) if !output.stdout().is_empty() => {
                source = output.stdout().replace("\r\n", "\n")
            }
            _ => {
                cx.check_interrupted()?;
                cx.warn("rustfmt did not run, so a task is laid out plainly; install it and run `cargo fmt`");
                break;
            }
        }
    }
    let (first, rest) = source.split_once('\n').unwrap_or((&source, ""));
    let stamped = |fingerprint: &str| format!("{first}{STAMP}{FORMAT}-{fingerprint}\n{rest}");
    Ok(stamped(&fingerprint(&without_stamp(&stamped("")))))
}

/// The edition to format for.
pub(super) fn edition(manifest: &DocumentMut) -> &str {
    let edition = manifest.get("package").and_then(|it| it.get("edition")?.as_str());
    edition.unwrap_or("2024")
}

/// The script that a module's first line names.
pub(super) fn script_of(text: &str) -> Option<&str> {
    let first = text.lines().next()?;
    let quoted = first
        .strip_prefix("//! Translated from `")
        .or_else(|| first.strip_prefix("//! Calls `"))?;
    Some(quoted.rsplit_once('`')?.0)
}

/// The justfile or Makefile that a module's first line names.
pub(super) fn recipes_of(text: &str) -> Option<&str> {
    Some(text.lines().next()?.strip_prefix("//! The recipes of `")?.rsplit_once('`')?.0)
}
