//! Going on after a failure, as a script does.

use super::commands::capture;
use super::state::decode_substitution;
use super::status::status_of;
use crate::cmd::builder::Cmd;
use xtk_system::error::{Result, exit};

/// Short for `cmd!(..).run()`. After a long command, rustfmt would put `.run()` on a line of its
/// own. Needs the `shell` feature.
///
/// ```
/// # let cx = xtk::Cx::new()?;
/// xtk::run!(cx, "cargo --version")?;
/// # Ok::<(), xtk::Error>(())
/// ```
#[macro_export]
macro_rules! run {
    ($($command:tt)*) => {
        $crate::cmd!($($command)*).run()
    };
}

/// Something that ends with a status: a [`Cmd`], a [`Subshell`](super::Subshell), or the
/// result of a function or of one of [`Script`](super::Script)'s tools.
///
/// These still fail for what ends a script whatever `set -e` says: `exit`, an unset variable,
/// an interrupt.
pub trait Step: Sized {
    /// Runs it and returns its status.
    #[doc(alias = "$?")]
    fn status(self) -> Result<i64>;

    /// Runs it as a condition.
    fn passes(self) -> Result<bool> {
        Ok(self.status()? == 0)
    }

    /// Runs it, and goes on if it fails.
    #[doc(alias = "|| true")]
    fn or_go_on(self) -> Result {
        self.status().map(drop)
    }

    /// Runs it, and ends the script with its status if it fails.
    #[doc(alias = "|| exit")]
    fn or_exit(self) -> Result {
        match self.status()? {
            0 => Ok(()),
            status => exit(status as u8),
        }
    }
}

impl Step for Result {
    fn status(self) -> Result<i64> {
        status_of(self).map(i64::from)
    }
}

impl Step for Cmd {
    fn status(self) -> Result<i64> {
        self.run().status()
    }
}

/// `$(...)`, where a failure does not stop the script.
pub trait Capture: Sized {
    /// What it printed, without the final newlines, and its status.
    fn text_and_status(self) -> Result<(String, i64)>;

    /// What it printed, whatever its status.
    fn text(self) -> Result<String> {
        Ok(self.text_and_status()?.0)
    }
}

impl Capture for Cmd {
    fn text_and_status(self) -> Result<(String, i64)> {
        let (bytes, result) = capture(&self.quiet())?;
        Ok((decode_substitution(bytes)?, result.status()?))
    }
}

impl Capture for Result<String> {
    fn text_and_status(self) -> Result<(String, i64)> {
        match self {
            Ok(text) => Ok((text, 0)),
            Err(error) => Ok((String::new(), Err(error).status()?)),
        }
    }
}
