//! The Rust that is being written, as a tree.
//!
//! An expression carries [`Fact`]s about the script's variables, which [`flow`] follows.
//! [`passes`] rewrite the tree into what a person would write, and [`print`] comes last.

mod expr;
mod fact;
pub(crate) mod flow;
pub(crate) mod lints;
mod logic;
pub(crate) mod names;
pub(crate) mod passes;
pub(crate) mod print;
mod stmt;
mod tree;
pub(crate) mod value;

pub(crate) use expr::{call, cx, named, string};
pub(crate) use fact::facts_of;
pub(crate) use print::{comment, literal};
pub(crate) use stmt::{diverges, jumps, mentions, walk};
pub(crate) use tree::{
    Binding, Block, Case, Constant, Expr, Fact, Function, Head, Parameter, Pattern, Segment, Stmt,
    TEMPORARY, Target,
};
