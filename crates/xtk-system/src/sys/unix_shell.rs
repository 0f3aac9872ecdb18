//! What only translated scripts need, on Unix.

use std::ffi::CString;
use std::fs::{DirBuilder, File, Metadata, OpenOptions};
use std::io;
use std::os::fd::{AsFd, AsRawFd, FromRawFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt};
use std::path::Path;

/// The real and the effective id of the user.
pub fn user_ids() -> Option<(u32, u32)> {
    // SAFETY: neither call takes anything, and neither can fail.
    Some(unsafe { (libc::getuid(), libc::geteuid()) })
}

/// The effective group id.
pub fn group_id() -> Option<u32> {
    // SAFETY: the call takes nothing, and cannot fail.
    Some(unsafe { libc::getegid() })
}

pub fn may_read(path: &Path) -> bool {
    has_access(path, libc::R_OK)
}

pub fn may_write(path: &Path) -> bool {
    has_access(path, libc::W_OK)
}

pub fn may_execute(path: &Path) -> bool {
    has_access(path, libc::X_OK)
}

fn has_access(path: &Path, right: i32) -> bool {
    let Ok(path) = CString::new(path.as_os_str().as_bytes()) else { return false };
    // SAFETY: the pointer is to a live string that ends in NUL.
    unsafe { libc::access(path.as_ptr(), right) == 0 }
}

/// The file's type and permission bits.
pub fn mode_of(meta: &Metadata) -> u32 {
    meta.mode()
}

/// Options that give a new file this mode, less the umask.
pub fn file_options(mode: u32) -> OpenOptions {
    let mut options = File::options();
    options.mode(mode);
    options
}

/// Makes a folder with this mode, less the umask.
pub fn create_folder(path: &Path, mode: u32) -> io::Result<()> {
    DirBuilder::new().mode(mode).create(path)
}

pub fn is_same_file(one: &Path, other: &Path) -> bool {
    match (one.metadata(), other.metadata()) {
        (Ok(one), Ok(other)) => one.dev() == other.dev() && one.ino() == other.ino(),
        _ => false,
    }
}

/// Whether both are one regular file.
pub fn is_same_open_file(one: &File, other: &File) -> bool {
    match (one.metadata(), other.metadata()) {
        (Ok(one), Ok(other)) => {
            one.is_file() && one.dev() == other.dev() && one.ino() == other.ino()
        }
        _ => false,
    }
}

/// Opens a folder or a read-only file so that its times can be set.
pub fn open_for_times(path: &Path) -> io::Result<File> {
    File::open(path)
}

/// Opens a folder so that other processes can tell that it is in use.
pub fn hold_folder(folder: &Path) -> io::Result<File> {
    let handle = File::open(folder)?;
    handle.lock_shared()?;
    Ok(handle)
}

/// This process's stdin, without the standard library's buffer.
pub fn unbuffered_stdin() -> io::Result<File> {
    Ok(io::stdin().as_fd().try_clone_to_owned()?.into())
}

/// A copy of `file` that children inherit, and its path in `/dev/fd`. The number counts down from
/// 63 as bash's does, since some tools print the path.
pub fn inheritable_copy(file: &File) -> Option<(File, String)> {
    for wanted in (32..64).rev() {
        // SAFETY: the call takes no pointer, and the descriptor is open.
        let fd = unsafe { libc::fcntl(file.as_raw_fd(), libc::F_DUPFD, wanted) };
        if fd < 0 {
            continue;
        }
        // SAFETY: the descriptor is new, so `File` alone owns it.
        let copy = unsafe { File::from_raw_fd(fd) };
        let path = format!("/dev/fd/{wanted}");
        if fd == wanted && Path::new(&path).exists() {
            return Some((copy, path));
        }
    }
    None
}

/// The year, month, day, hour, minute and second in the time zone of this process.
pub fn local_time() -> Option<[u64; 6]> {
    let now = std::time::UNIX_EPOCH.elapsed().ok()?.as_secs().try_into().ok()?;
    let mut time = std::mem::MaybeUninit::uninit();
    // SAFETY: both pointers are to live values, and the result is null or is `time`, filled in.
    let time = unsafe { libc::localtime_r(&now, time.as_mut_ptr()).as_ref()? };
    let libc::tm { tm_year, tm_mon, tm_mday, tm_hour, tm_min, tm_sec, .. } = *time;
    Some([tm_year + 1900, tm_mon + 1, tm_mday, tm_hour, tm_min, tm_sec].map(|part| part as u64))
}
