//! What tells one state of a file from another, without reading it.

use std::fmt;
use std::path::Path;
use xtk_system::sys::FileStat;

/// Changes with any change to a file, also one that keeps its size and its time of writing.
/// The default is that of a file that is not there.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct FileFingerprint {
    /// A hash of the size and the time of writing.
    pub(crate) written: u64,
    /// A hash of the inode and its time of change, which no tool can set back.
    identity: u64,
}

/// A quick hash. The factor is odd, so a change to either number alone changes the result.
fn mix(first: u64, second: u64) -> u64 {
    first.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(second)
}

impl FileFingerprint {
    /// The length of a fingerprint as text.
    pub(crate) const DIGITS: usize = 32;

    pub(crate) fn of(path: &Path) -> FileFingerprint {
        let Some(stat) = FileStat::of(path) else { return FileFingerprint::default() };
        FileFingerprint {
            written: mix(stat.size, stat.modified),
            identity: mix(stat.inode, stat.changed),
        }
    }

    pub(crate) fn parse(text: &str) -> Option<FileFingerprint> {
        let (written, identity) = text.split_at_checked(16)?;
        let number = |digits| u64::from_str_radix(digits, 16).ok();
        Some(FileFingerprint { written: number(written)?, identity: number(identity)? })
    }
}

impl fmt::Display for FileFingerprint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:016x}{:016x}", self.written, self.identity)
    }
}
