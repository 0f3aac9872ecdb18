//! The procedural macros of xtk. Use them through the `xtk` crate, which documents them.
//!
//! They read `proc_macro` tokens directly: `syn` would be compiled by every contributor of
//! every project, and only a function's signature has to be understood. For the same reason they
//! use plain loops: each iterator adapter is more code to compile.

#![forbid(unsafe_code)]

mod choice;
mod command;
mod error;
mod line;
mod options;
mod param;
mod setting;
mod shell_syntax;
mod task;
mod task_args;
mod template;
mod tokens;

use proc_macro::TokenStream;

#[allow(missing_docs, reason = "documented where `xtk` re-exports it")]
#[proc_macro_attribute]
pub fn task(options: TokenStream, function: TokenStream) -> TokenStream {
    task::expand(options, function)
}

#[allow(missing_docs, reason = "documented where `xtk` re-exports it")]
#[proc_macro_derive(Choice)]
pub fn choice(item: TokenStream) -> TokenStream {
    match choice::expand(item) {
        Ok(impls) => impls,
        Err(error) => error.into_tokens(),
    }
}

#[allow(missing_docs, reason = "documented where `xtk` re-exports it")]
#[proc_macro_derive(TaskArgs, attributes(arg))]
pub fn task_args(item: TokenStream) -> TokenStream {
    match task_args::expand(item) {
        Ok(implementation) => implementation,
        Err(error) => error.into_tokens(),
    }
}

#[allow(missing_docs, reason = "only `xtk::cmd!` calls it")]
#[proc_macro]
pub fn command(input: TokenStream) -> TokenStream {
    match command::expand(input) {
        Ok(expression) => expression,
        Err(error) => error.into_tokens(),
    }
}

#[allow(missing_docs, reason = "only `xtk::args!` calls it")]
#[proc_macro]
pub fn arguments(input: TokenStream) -> TokenStream {
    match command::expand_args(input) {
        Ok(expression) => expression,
        Err(error) => error.into_tokens(),
    }
}
