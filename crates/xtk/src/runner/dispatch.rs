//! Sharing the command line with an xtask that has a parser of its own.
//!
//! Few xtasks call this, so it is generic or `#[inline]`: no code is generated for the others.

use super::command_line::{Parts, split};
use super::plugins::{self, Effort};
use super::registry::Registry;
use super::{entry, matching, options};
use xtk_system::launch::ADDED_FEATURES;
use xtk_system::printer::Printer;

/// Lets an xtask that has commands of its own run tasks too. Call it first in `main`.
///
/// If the command line names a task, this runs it as [`main`](crate::main) does, and ends the
/// process. So it does for `--list` and `--graph`. Otherwise it returns, and the xtask's commands,
/// help and errors are as they were.
///
/// `is_own` says whether the xtask's parser knows a word as a command or a flag. Such a word is
/// never taken; a built-in task of that name is reached as `builtin:NAME`.
///
/// ```no_run
/// xtk::dispatch(|word| ["codegen", "dist"].contains(&word));
/// match std::env::args().nth(1).as_deref() {
///     Some("codegen") => println!("as ever"),
///     Some("dist") => println!("not the kit's"),
///     _ => eprintln!("usage: cargo xtask codegen|dist"),
/// }
/// ```
pub fn dispatch(is_own: impl Fn(&str) -> bool) {
    let words: Vec<_> =
        std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()).collect();
    // Only the kit starts a binary with more features, and it names tasks as it knows them.
    if std::env::var_os(ADDED_FEATURES).is_some() || is_for_kit(&words, &is_own) {
        std::process::exit(entry::status_of_run().into());
    }
}

#[inline]
fn is_for_kit(words: &[String], is_own: &dyn Fn(&str) -> bool) -> bool {
    let Parts { options, rest, .. } = split(words);
    // Behind an option that is not ours, the next word may be its value.
    if matching::match_words(&options::as_params(None), &options).is_err() {
        return false;
    }
    match rest.first() {
        Some(names) => !is_own(names) && names.split(',').all(is_task),
        None => options.iter().any(|it| ["--list", "--graph"].contains(&&**it) && !is_own(it)),
    }
}

#[inline]
fn is_task(name: &str) -> bool {
    if Registry::get().is_ok_and(|compiled| compiled.find(name).is_some()) {
        return true;
    }
    let Ok(cx) = entry::open_project(&Printer::process()) else { return false };
    plugins::registry(&cx, Effort::Full).is_ok_and(|all| all.find(name).is_some())
}
