//! Where the source and the fixtures are.

use xtk::prelude::*;

#[cfg(unix)]
pub(crate) const MANUAL: &str = env!("CARGO_BIN_EXE_manual");
pub(crate) const PROBE: &str = env!("CARGO_BIN_EXE_probe");
pub(crate) const SITE: &str = env!("CARGO_BIN_EXE_site");
pub(crate) const TASKS: &str = env!("CARGO_BIN_EXE_tasks");

/// The root of this repository.
pub(crate) fn checkout() -> &'static Utf8Path {
    Utf8Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap().parent().unwrap()
}

pub(crate) fn cargo_home() -> std::path::PathBuf {
    std::env::var_os("CARGO_HOME").map_or(std::env::home_dir().unwrap().join(".cargo"), Into::into)
}
