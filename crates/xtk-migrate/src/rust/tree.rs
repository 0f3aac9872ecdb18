//! The types of the tree.

use std::collections::BTreeSet;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Expr {
    Text(String),
    Number(i64),
    /// A number with its type, where nothing else would give it one.
    TypedNumber(i64),
    Bool(bool),
    Byte(u8),
    /// An identifier or a path.
    Name(String),
    Call(String, Vec<Expr>),
    Method(Box<Expr>, String, Vec<Expr>),
    /// `words![..]`.
    Words(Vec<Expr>),
    /// `ensure!(..)`.
    Ensure(Vec<Expr>),
    Format(Vec<Segment>),
    /// `cmd!(cx, "..")`, by its words.
    Command(Vec<Vec<Segment>>),
    /// `args!("..")`, by its words.
    Line(Vec<Vec<Segment>>),
    Array(Vec<Expr>),
    Tuple(Vec<Expr>),
    Try(Box<Expr>),
    Prefix(&'static str, Box<Expr>),
    /// Also `as`, a range and `+=`.
    Infix(Box<Expr>, &'static str, Box<Expr>),
    /// Condition, then, otherwise.
    Choice(Box<[Expr; 3]>),
    /// The arm whose text is `None` takes the rest.
    Match(Box<Expr>, Vec<(Option<String>, Expr)>),
    /// Its statements have variables of their own, so their facts stay inside.
    Block(Block),
    Closure {
        is_move: bool,
        parameters: Vec<String>,
        body: Box<Expr>,
    },
    /// `let Ok(cx) = ..`, as a condition.
    Guarded(Box<Expr>),
    /// Printed as `inner`.
    Noted {
        inner: Box<Expr>,
        reach: Reach,
        facts: Vec<Fact>,
    },
}

/// Which facts of an inner expression count outside it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Reach {
    Always,
    Perhaps,
    Hidden,
}

/// A part of the string of `format!` or `cmd!`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Segment {
    Text(String),
    /// `{name}`.
    Name(Expr),
    /// `{name...}`.
    List(Expr),
    /// `{}`, and an argument.
    Argument(Expr),
}

/// What an expression does to the script's variables.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Fact {
    Read(String),
    /// A read that is an error if the variable is unset.
    Need(String),
    /// Like `Need`, for a change in place, which is no read to rustc.
    Expect(String),
    /// Rust needs the variable to be there and mutable, whether or not its value is read.
    Lend(String),
    /// The shell gives the variable a value here, which Rust does not see.
    Kill(String),
    /// Asks, under a tag, whether the variable's value is read after this.
    Probe(String, String),
    /// Leaving the expression out would change what happens.
    Effect,
    /// The function may return here to a caller that goes on.
    Leave,
}

/// Starts the name under which a temporary's uses are followed.
pub(crate) const TEMPORARY: &str = "~~";

pub(crate) type Block = Vec<Stmt>;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Stmt {
    Comment(String),
    Blank,
    /// Prints as nothing.
    Note(Vec<Fact>),
    Do(Expr),
    /// A `Result` that gets a `?`, unless it ends the function.
    Try(Expr),
    /// `_ = ..`.
    Discard(Expr),
    /// Gives `cx` a new value, to the end of the block.
    Context(Expr),
    Assign {
        pattern: Pattern,
        targets: Vec<Target>,
        value: Expr,
    },
    /// A change in place, such as `+=`. `code` has `value` in it.
    Update {
        variable: String,
        code: Expr,
        value: Expr,
    },
    /// `let name;`, or with a block to give the value.
    Declare(Target, Option<Box<Stmt>>),
    /// The value of a block.
    Yield(Expr),
    Return(Expr),
    /// Of this many loops further out.
    Break(usize),
    Continue(usize),
    If {
        condition: Expr,
        then: Block,
        otherwise: Block,
    },
    Match {
        subject: Expr,
        arms: Vec<(Case, Block)>,
    },
    Loop {
        head: Head,
        body: Block,
    },
    Block(Block),
}

/// How the targets of an assignment stand.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Pattern {
    One,
    /// `(a, b)`.
    Pair,
    /// `([a, b, ..], z)`.
    Fields,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Case {
    Texts(Vec<String>),
    Test(Expr),
    Rest,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Head {
    Always,
    While(Expr),
    /// While the last of what `value` gives, after the targets, is true.
    WhileRead {
        pattern: Pattern,
        targets: Vec<Target>,
        value: Expr,
    },
    For {
        item: Target,
        list: Expr,
    },
}

/// A variable of the script that gets a value.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Target {
    pub(crate) variable: String,
    pub(crate) ident: String,
    /// The identifier is a `&mut`.
    pub(crate) is_pointer: bool,
    pub(crate) is_integer: bool,
    pub(crate) binding: Binding,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Binding {
    Existing,
    Let,
    LetMut,
    Unused,
}

pub(crate) struct Constant {
    pub(crate) comments: Block,
    pub(crate) ident: String,
    pub(crate) text: String,
}

pub(crate) struct Function {
    pub(crate) comments: Block,
    pub(crate) allowed: BTreeSet<&'static str>,
    pub(crate) ident: String,
    pub(crate) parameters: Vec<Parameter>,
    pub(crate) body: Block,
}

pub(crate) struct Parameter {
    pub(crate) ident: String,
    pub(crate) is_mutable: bool,
    pub(crate) ty: &'static str,
}
