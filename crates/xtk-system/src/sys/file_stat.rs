//! A file's size and times, for callers that ask for hundreds at each start.

use std::path::Path;

/// The times are only for comparing with each other.
pub struct FileStat {
    pub size: u64,
    pub modified: u64,
    /// Zero on Windows.
    pub inode: u64,
    /// When the inode last changed. On Windows, when the file was made.
    pub changed: u64,
}

#[cfg(unix)]
fn time(seconds: i64, nanoseconds: i64) -> u64 {
    (seconds << 30 | nanoseconds) as u64
}

impl FileStat {
    /// The standard library calls `statx` for all that it can give, which takes a quarter longer.
    #[cfg(all(target_os = "linux", target_pointer_width = "64"))]
    pub fn of(path: &Path) -> Option<FileStat> {
        let path = std::ffi::CString::new(path.as_os_str().as_encoded_bytes()).ok()?;
        let mut stat = std::mem::MaybeUninit::uninit();
        // SAFETY: the path ends in NUL, and the pointer is to room for one `stat`.
        if unsafe { libc::stat(path.as_ptr(), stat.as_mut_ptr()) } != 0 {
            return None;
        }
        // SAFETY: the call has filled the struct.
        let stat = unsafe { stat.assume_init() };
        Some(FileStat {
            size: stat.st_size as u64,
            modified: time(stat.st_mtime, stat.st_mtime_nsec),
            inode: stat.st_ino,
            changed: time(stat.st_ctime, stat.st_ctime_nsec),
        })
    }

    #[cfg(all(unix, not(all(target_os = "linux", target_pointer_width = "64"))))]
    pub fn of(path: &Path) -> Option<FileStat> {
        use std::os::unix::fs::MetadataExt;
        let meta = path.metadata().ok()?;
        Some(FileStat {
            size: meta.len(),
            modified: time(meta.mtime(), meta.mtime_nsec()),
            inode: meta.ino(),
            changed: time(meta.ctime(), meta.ctime_nsec()),
        })
    }

    #[cfg(windows)]
    pub fn of(path: &Path) -> Option<FileStat> {
        use std::os::windows::fs::MetadataExt;
        let meta = path.metadata().ok()?;
        Some(FileStat {
            size: meta.len(),
            modified: meta.last_write_time(),
            inode: 0,
            changed: meta.creation_time(),
        })
    }
}
