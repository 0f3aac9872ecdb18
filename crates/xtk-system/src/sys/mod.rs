//! Calls to the operating system. All of the kit's `unsafe` blocks are below here.

mod file_stat;
pub use file_stat::FileStat;

#[cfg(unix)]
mod unix;
#[cfg(unix)]
mod unix_sender;
#[cfg(unix)]
mod unix_terminal;
#[cfg(unix)]
mod unix_tree;
#[cfg(unix)]
pub use {unix::*, unix_terminal::*, unix_tree::Tree};

#[cfg(windows)]
pub mod junction;
#[cfg(windows)]
mod windows;
#[cfg(windows)]
pub use windows::*;
#[cfg(windows)]
pub mod windows_process;

#[cfg(all(unix, feature = "shell"))]
mod unix_shell;
#[cfg(all(unix, feature = "shell"))]
pub use unix_shell::*;

#[cfg(all(windows, feature = "shell"))]
mod windows_shell;
#[cfg(all(windows, feature = "shell"))]
pub use windows_shell::*;
