//! What the tests share.

mod assertions;
mod cargo;
mod cli;
mod encodings;
mod git_server;
mod http;
mod paths;
#[cfg(unix)]
mod pty;
mod registry;
mod sandbox;
mod system;
#[cfg(unix)]
mod transcript;

pub(crate) use assertions::*;
pub(crate) use cargo::SharedTarget;
pub(crate) use cli::{Cli, snapshot};
pub(crate) use encodings::as_saved;
pub(crate) use git_server::{Access, GitServer};
pub(crate) use http::{Http, Response};
#[cfg(unix)]
pub(crate) use paths::MANUAL;
pub(crate) use paths::{PROBE, SITE, TASKS, checkout};
#[cfg(unix)]
pub(crate) use pty::{Terminal, signal};
pub(crate) use registry::Registry;
pub(crate) use sandbox::Sandbox;
pub(crate) use system::*;
#[cfg(unix)]
pub(crate) use transcript::Reader;
pub(crate) use xtk::prelude::*;
