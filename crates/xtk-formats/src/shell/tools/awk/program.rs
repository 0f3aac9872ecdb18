//! A program of awk, as it has been read.

use crate::shell::tools::matcher::Matcher;
use std::cmp::Ordering;

#[derive(Default)]
pub(super) struct Program {
    pub(super) separator: Separator,
    pub(super) begin: Vec<Statement>,
    pub(super) rules: Vec<Rule>,
    pub(super) end: Vec<Statement>,
}

#[derive(Default)]
pub(super) enum Separator {
    #[default]
    Blanks,
    Pattern(Box<Matcher>),
}

pub(super) struct Rule {
    pub(super) pattern: Expr,
    /// Ends a range of lines, which `pattern` starts.
    pub(super) until: Option<Expr>,
    pub(super) action: Statement,
}

pub(super) enum Statement {
    Block(Vec<Statement>),
    /// Condition, then, otherwise.
    If(Expr, Box<[Statement; 2]>),
    Print(Vec<Expr>),
    /// All that it prints.
    Printf(Expr),
    Next,
    Exit(Option<Expr>),
    Evaluate(Expr),
}

pub(super) enum Expr {
    Number(f64),
    Text(String),
    /// As `%d` prints it.
    Whole(Box<Expr>),
    LineNumber,
    FieldCount,
    Read(Place),
    Assign(Place, Box<Expr>),
    /// `+=`.
    Increase(Place, Box<Expr>),
    /// `++` after a place, which gives the old value.
    Count(Place),
    Substitute {
        pattern: Box<Matcher>,
        new: String,
        place: Place,
        is_global: bool,
    },
    Split {
        text: Box<Expr>,
        array: String,
        separator: Separator,
    },
    Matches(Box<Expr>, Box<Matcher>),
    /// True for any of these orders.
    Compare(Box<[Expr; 2]>, &'static [Ordering]),
    Grouped(Box<Expr>),
    Not(Box<Expr>),
    Negative(Box<Expr>),
    All(Vec<Expr>),
    Any(Vec<Expr>),
    Sum(Vec<Expr>),
    Joined(Vec<Expr>),
}

pub(super) enum Place {
    Variable(String),
    /// Of an array.
    Item(String, Box<Expr>),
    Field(Box<Expr>),
}

impl Place {
    /// `$0`.
    pub(super) fn line() -> Place {
        Place::Field(Expr::Number(0.0).into())
    }
}
