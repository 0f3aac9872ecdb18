//! Project automation in typed, tested Rust, behind `cargo xtask`.
//!
//! This page builds one task, which stamps a web site with its commit.
//!
//! A task is a function in `xtask/src/main.rs`. Its doc comment is its help, and [`cmd!`] runs a
//! program, with no shell in between:
//!
//! ```no_run
//! use xtk::prelude::*;
//!
//! /// Stamp the site with its commit.
//! #[task]
//! fn stamp(cx: &Cx) -> Result {
//!     cmd!(cx, "git rev-parse --short HEAD").run()
//! }
//!
//! fn main() -> ExitCode {
//!     xtk::main()
//! }
//! ```
//!
//! `cargo xtask stamp` runs it. Now keep the output, and write it to a file. `read_only` says that
//! the command changes nothing, so `--dry-run` still runs it, and only announces the write:
//!
//! ```
//! # use xtk::prelude::*;
//! #[task]
//! fn stamp(cx: &Cx) -> Result {
//!     let commit = cmd!(cx, "git rev-parse --short HEAD").read_only().read()?;
//!     cx.write("public/version.txt", commit)
//! }
//! ```
//!
//! Parameters are the task's arguments: `--channel beta` and `--stage` here. A value in braces is
//! always one argument of the program, whatever it has in it:
//!
//! ```standalone_crate
//! # use xtk::prelude::*;
//! #[task]
//! fn stamp(cx: &Cx, #[arg(default = "dev")] channel: String, stage: bool) -> Result {
//!     let commit = cmd!(cx, "git rev-parse --short HEAD").read_only().read()?;
//!     let file = "public/version.txt";
//!     cx.write(file, format!("{channel} {commit}"))?;
//!     if stage {
//!         cmd!(cx, "git add {file}").run()?;
//!     }
//!     Ok(())
//! }
//!
//! # #[cfg(feature = "test")] {
//! // A test runs the task in a temporary project, with a fake for git.
//! let project = xtk::test::Project::new();
//! project.fake(["git", "rev-parse", "--short", "HEAD"]).reply(xtk::test::Reply::stdout("1a2b3c4\n"));
//! project.run(["stamp", "--channel", "beta"]).assert_success();
//! assert_eq!(project.read("public/version.txt"), "beta 1a2b3c4");
//! # }
//! ```
//!
//! Everything that has an effect goes through a [`Cx`], which is what gives a task `--dry-run`
//! and lets the `test` module fake its commands. Start there; then see [`cmd!`] and [`macro@task`].
//!
//! None of it needs the runner: any program can make a context with [`Cx::new`].
//!
//! # Features
//!
//! An xtask is compiled by every contributor, so the heavy parts are off until they are named.
//! The built-in tasks work either way: they build a second binary with what they need.
//!
//! | Feature | Gives |
//! |---|---|
//! | `pack` | `Cx::zip`, `Cx::tar_gz`, `Cx::untar_gz`, `Cx::sha256`, `Cx::download` |
//! | `archive` | those, `Cx::unzip` and `Cx::read_zip` |
//! | `cargo` | `Cx::cargo_metadata` |
//! | `hooks`, `ide`, `setup`, `wiki` | the functions of the module with that name |
//! | `conventions` | those four |
//! | `deploy` | the functions of `deploy`, `dist`, `publish` and `image`, with `pack` |
//! | `imports` | `xtk::imports::find_duplicates`, `xtk::imports::find_aliases` |
//! | `checks`, `release` | `matrix` and `coverage`, or `release`, without a second binary |
//! | `serve` | `Server` |
//! | `shell` | the `shell` module, which translated scripts use |
//! | `watch` | `--watch` without a second binary |
//! | `test` | the `test` module |
//! | `full` | all of them |

// What only a feature uses is dead without it. With `full`, the lint sees everything.
#![cfg_attr(not(feature = "full"), allow(dead_code))]

// Lets the built-in tasks use `#[task]` as a project does.
extern crate self as xtk;

// From the bottom layer up, which is also the order of the methods on the page of `Cx`.
mod context;

mod cmd;

mod helpers;

mod runner;

mod tasks;

mod forwarders;

#[cfg(feature = "shell")]
pub mod shell;
#[cfg(feature = "test")]
pub mod test;

#[cfg(feature = "cargo")]
pub use cargo_metadata;
pub use cmd::background::Background;
pub use cmd::builder::Cmd;
pub use cmd::error::{CmdError, CmdErrorKind};
pub use cmd::lines::Lines;
pub use cmd::output::Output;
pub use cmd::status::{Must, must};
pub use context::cx::Cx;
#[cfg(feature = "pack")]
pub use helpers::archive::limits::ArchiveLimits;
pub use helpers::cargo::Product;
pub use helpers::fs::temp::TempDir;
pub use runner::dispatch::dispatch;
pub use runner::entry::main;
#[cfg(feature = "serve")]
pub use tasks::serve::server::Server;
#[doc(hidden)]
pub use tasks::verify::VerifyOptions;
#[cfg(feature = "wiki")]
#[doc(hidden)]
pub use tasks::wiki::WikiOptions;
// The module of each built-in that has functions.
pub use tasks::*;
pub use xtk_system::error::{Error, Result, exit};

#[doc = include_str!("helpers/loc/about.md")]
pub mod loc {
    pub use crate::helpers::loc::{Counts, FileCounts, Filter, Report};
}

#[doc = include_str!("runner/task.md")]
pub use xtk_macros::task;

/// Makes an enum's variants the choices of a task's parameter, by implementing `FromStr` and
/// `Display`. `TarGz` is typed as `tar-gz`.
///
/// ```
/// use xtk::prelude::*;
///
/// #[derive(Choice, Debug, PartialEq)]
/// enum Format {
///     Zip,
///     TarGz,
/// }
///
/// #[task]
/// fn pack(cx: &Cx, #[arg(default = "zip")] format: Format) -> Result {
///     cx.println(format)
/// }
///
/// assert_eq!("tar-gz".parse::<Format>()?, Format::TarGz);
/// # Ok::<(), xtk::Error>(())
/// ```
pub use xtk_macros::Choice;

/// Makes a struct's fields parameters that several tasks can share, with `#[arg(flatten)]`. They
/// take the same `#[arg(...)]` as those of a [`task`](macro@task), but cannot be positional.
///
/// ```
/// use xtk::prelude::*;
///
/// #[derive(TaskArgs)]
/// struct Build {
///     /// Build with optimisations.
///     release: bool,
///     #[arg(short, default = 4)]
///     jobs: u32,
/// }
///
/// #[task]
/// fn build(cx: &Cx, #[arg(flatten)] how: Build) -> Result {
///     let Build { release, jobs } = how;
///     cmd!(cx, "cargo build --jobs {jobs}").args(release.then_some("--release")).run()
/// }
/// ```
pub use xtk_macros::TaskArgs;

/// What nearly every task needs: `use xtk::prelude::*;`.
pub mod prelude {
    #[doc(no_inline)]
    pub use {
        crate::{Choice, Cx, Must, Result, TaskArgs, cmd, must, task},
        anyhow::{Context as _, anyhow, bail, ensure},
        camino::{Utf8Path, Utf8PathBuf},
        std::process::ExitCode,
        std::time::Duration,
    };
}

/// What the macros expand to. Not part of the API.
#[doc(hidden)]
pub mod __private {
    pub use crate::cmd::interpolate::{Displayed, Hole, List, Unlendable, joined};
    pub use crate::runner::args::{Choices, Fallback, Probe, Reader, no_such_choice};
    pub use crate::runner::def::{
        Dep, ParamDef, Place, Shape, SharedArgs, TaskDef, debounce, feature_is_off, type_of,
    };
    pub use crate::runner::register::{Item, register};
    pub use crate::runner::task_ref::TaskRef;
    pub use xtk_macros::{arguments, command};
}
