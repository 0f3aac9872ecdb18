//! What a task needs in order to behave as a shell script did. `xtk migrate` writes code that
//! uses it; a new task is better off with [`Cx`](crate::Cx) alone. Needs the `shell` feature.
//!
//! Control flow and variables are Rust's. This module has the rest: a [`Script`] context that
//! `cd` and `export` change in place, word splitting, patterns, and portable versions of the
//! everyday tools. It parses no shell code, and only [`Script::source`] starts a shell.
//!
//! ```
//! use xtk::shell::all::*;
//!
//! # let cx = &Cx::new()?;
//! let cx = &mut Script::new(cx);
//! let dir = cx.mktemp_d()?;
//! cx.cd(&dir)?;
//! cx.touch(["a.txt", "b.txt"])?;
//! assert_eq!(cx.split("-v  *.txt"), ["-v", "a.txt", "b.txt"]);
//! assert_eq!("v1.2.tar.gz".without_longest_suffix(".*"), "v1");
//! assert_eq!(cmd!(cx, "no-such-program").stderr_null().status()?, 127);
//! cx.rm_rf(&dir)?;
//! # Ok::<(), xtk::Error>(())
//! ```

mod chmod;
mod commands;
mod deleted;
mod fields;
mod files;
mod folders;
mod getopts;
mod glob;
mod guard;
mod jobs;
mod line;
mod origin;
pub mod recipe;
mod script;
mod source;
mod state;
mod status;
mod step;
mod streams;
mod subshell;
mod test;
mod text;
mod tools;
mod transfer;
mod variables;
mod words;

pub use fields::Piece;
pub use guard::Guard;
pub use line::Line;
pub use script::{Opt, Script};
pub use step::{Capture, Step};
pub use streams::Redirect;
pub use subshell::{OutputFile, Subshell};
pub use text::{Integer, Text};
pub use tools::Filter;
pub use words::{List, Words};

/// All that a translated script needs: both preludes, [`args!`](crate::args) and [`run!`](crate::run).
pub mod all {
    #[doc(no_inline)]
    pub use {super::prelude::*, crate::args, crate::prelude::*, crate::run};
}

/// This module's types and traits, to use beside [`crate::prelude`].
pub mod prelude {
    #[doc(no_inline)]
    pub use {
        super::{Capture, Filter, Integer, List, Opt, Piece, Redirect, Script, Step, Text},
        crate::words,
    };
}
