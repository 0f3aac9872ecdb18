//! One binary, so that it is linked once.

mod amalgamate;
mod archives;
mod checks;
mod command_line;
mod commands;
mod config;
mod conventions;
mod deploy;
mod download;
mod files;
#[cfg(target_os = "linux")]
mod foreign_tars;
mod git;
mod git_failures;
mod graph;
#[cfg(target_os = "linux")]
mod ignore_rules;
mod imports;
mod init;
mod install;
mod kit;
#[cfg(unix)]
mod launcher;
mod layers;
mod loc;
#[cfg(unix)]
mod manual;
mod migrate;
mod misuse;
mod new;
#[cfg(unix)]
mod plugins;
mod release;
mod released;
#[cfg(unix)]
mod signals;
mod support;
mod task_options;
mod team;
mod templates;
#[cfg(unix)]
mod terminal;
mod testing;
mod update;
mod verify;
#[cfg(windows)]
mod windows;
