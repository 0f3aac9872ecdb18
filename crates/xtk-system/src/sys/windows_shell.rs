//! What only translated scripts need, on Windows, which has no user ids and no modes.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io;
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::AsHandle;
use std::path::Path;
use windows_sys::Win32::Foundation::SYSTEMTIME;
use windows_sys::Win32::System::SystemInformation::GetLocalTime;

/// Without this, a folder cannot be opened.
const FILE_FLAG_BACKUP_SEMANTICS: u32 = 0x0200_0000;

pub fn user_ids() -> Option<(u32, u32)> {
    None
}

pub fn group_id() -> Option<u32> {
    None
}

pub fn may_read(path: &Path) -> bool {
    path.exists()
}

pub fn may_write(path: &Path) -> bool {
    path.metadata().is_ok_and(|meta| !meta.permissions().readonly())
}

pub fn may_execute(path: &Path) -> bool {
    path.exists()
}

pub fn mode_of(_: &Metadata) -> u32 {
    0
}

pub fn file_options(_mode: u32) -> OpenOptions {
    File::options()
}

pub fn create_folder(path: &Path, _mode: u32) -> io::Result<()> {
    fs::create_dir(path)
}

pub fn is_same_file(one: &Path, other: &Path) -> bool {
    match (one.canonicalize(), other.canonicalize()) {
        (Ok(one), Ok(other)) => one == other,
        _ => false,
    }
}

/// Opens a folder or a read-only file so that its times can be set.
pub fn open_for_times(path: &Path) -> io::Result<File> {
    const FILE_WRITE_ATTRIBUTES: u32 = 0x100;
    File::options()
        .read(true)
        .access_mode(FILE_WRITE_ATTRIBUTES)
        .custom_flags(FILE_FLAG_BACKUP_SEMANTICS)
        .open(path)
}

/// Windows cannot lock a folder, but does not remove one that is open like this.
pub fn hold_folder(folder: &Path) -> io::Result<File> {
    const FILE_SHARE_READ_AND_WRITE: u32 = 3;
    File::options()
        .read(true)
        .share_mode(FILE_SHARE_READ_AND_WRITE)
        .custom_flags(FILE_FLAG_BACKUP_SEMANTICS)
        .open(folder)
}

/// This process's stdin, without the standard library's buffer.
pub fn unbuffered_stdin() -> io::Result<File> {
    Ok(io::stdin().as_handle().try_clone_to_owned()?.into())
}

/// There is no `/dev/fd`.
pub fn inheritable_copy(_: &File) -> Option<(File, String)> {
    None
}

/// The standard library gives no file's identity here, so this goes by its times and its size.
pub fn is_same_open_file(one: &File, other: &File) -> bool {
    let marks = |file: &File| {
        let meta = file.metadata().ok().filter(Metadata::is_file)?;
        Some((meta.created().ok()?, meta.modified().ok()?, meta.len()))
    };
    marks(one).is_some() && marks(one) == marks(other)
}

/// The year, month, day, hour, minute and second in the system's time zone.
pub fn local_time() -> Option<[u64; 6]> {
    let mut time = SYSTEMTIME::default();
    // SAFETY: the pointer is to a live value.
    unsafe { GetLocalTime(&mut time) };
    Some(
        [time.wYear, time.wMonth, time.wDay, time.wHour, time.wMinute, time.wSecond].map(u64::from),
    )
}
