//! The everyday forms of Unix tools, as GNU's behave.
//!
//! Each tool first reads its arguments, and declines any form that it does not fully understand.
//! The caller then runs the real program.

mod awk;
mod cut;
mod find;
mod grep;
mod head_tail;
mod host;
mod input;
mod install;
mod ls;
mod machine;
mod matcher;
mod mktemp;
mod options;
mod paste;
mod realpath;
mod sed;
mod sed_script;
mod seq;
mod sha256;
mod sort_uniq;
mod syntax;
mod tee;
mod time;
mod tr;
mod walk;
mod wc;
mod xargs;
mod yes;

pub use host::{Ended, Host, Limits, Source, Tool};

/// The tools that have a method on `xtk::shell::Filter`.
pub const FILTERS: &[&str] =
    &["grep", "sed", "awk", "tr", "cut", "head", "tail", "sort", "uniq", "wc"];

/// The tools that have a method on `xtk::shell::Script`. The others need `Script::tool`.
pub const METHODS: &[&str] = &[
    "grep", "sed", "awk", "tr", "cut", "head", "tail", "sort", "uniq", "wc", "tee", "find", "ls",
    "seq", "nproc", "uname", "realpath", "readlink", "install", "date", "id",
];

/// The tool that does what `program` would, if this form is understood. Unless `is_utf8`, each
/// byte is a character, as in the C locale.
pub fn parse(program: &str, args: &[&str], is_utf8: bool) -> Option<Box<dyn Tool>> {
    Some(match program {
        "awk" | "gawk" => Box::new(awk::Awk::parse(args, is_utf8)?),
        "cut" => Box::new(cut::Cut::parse(args)?),
        "date" => Box::new(time::Date::parse(args)?),
        "find" => Box::new(find::Find::parse(args)?),
        "grep" => Box::new(grep::Grep::parse(args, is_utf8)?),
        "head" => Box::new(head_tail::Part::head(args)?),
        "id" if args == ["-u"] => Box::new(machine::Fact::UserId),
        "id" if args == ["-g"] => Box::new(machine::Fact::GroupId),
        "install" => Box::new(install::Install::parse(args)?),
        "ls" => Box::new(ls::Ls::parse(args)?),
        "mktemp" => Box::new(mktemp::Mktemp::parse(args)?),
        "nproc" if args.is_empty() => Box::new(machine::Fact::Processors),
        "paste" => Box::new(paste::Paste::parse(args)?),
        "readlink" => Box::new(realpath::RealPath::parse(args, true)?),
        "realpath" => Box::new(realpath::RealPath::parse(args, false)?),
        "sed" => Box::new(sed::Sed::parse(args, is_utf8)?),
        "seq" => Box::new(seq::Seq::parse(args)?),
        "sha256sum" | "shasum" => Box::new(sha256::Sha256Sum::parse(program, args)?),
        "sleep" => Box::new(time::Sleep::parse(args)?),
        "sort" => Box::new(sort_uniq::Sort::parse(args)?),
        "tail" => Box::new(head_tail::Part::tail(args)?),
        "tee" => Box::new(tee::Tee::parse(args)?),
        "timeout" => Box::new(time::Timeout::parse(args)?),
        "tr" => Box::new(tr::Tr::parse(args)?),
        "uname" => Box::new(machine::Fact::uname(args)?),
        "uniq" => Box::new(sort_uniq::Uniq::parse(args)?),
        "wc" => Box::new(wc::Wc::parse(args, is_utf8)?),
        "xargs" => Box::new(xargs::Xargs::parse(args)?),
        "yes" => Box::new(yes::Yes::parse(args)?),
        _ => return None,
    })
}

/// Whether the kit does this command itself. `None` is a word that only the run knows, which is
/// taken for an ordinary operand, pattern or simple script.
pub fn is_portable(words: &[Option<&str>]) -> bool {
    guessed(words).is_some()
}

/// The real program that a portable command starts, as `xargs rustfmt` does.
pub fn started_program(words: &[Option<&str>]) -> Option<String> {
    let tool = guessed(words)?;
    let program = tool.command().first()?;
    let inner: Vec<_> = tool.command().iter().map(|word| Some(word.as_str())).collect();
    let is_ours = words[0] == Some("xargs") && is_portable(&[&inner[..], &[None]].concat());
    if is_ours || !words.contains(&Some(program)) { None } else { Some(program.clone()) }
}

fn guessed(words: &[Option<&str>]) -> Option<Box<dyn Tool>> {
    let (&program, args) = words.split_first()?;
    let program = program?;
    let guesses: &[&str] = match program {
        "sed" => &["p"],
        "awk" | "gawk" => &[":", "{print $1}"],
        "date" => &["+%s"],
        "mktemp" => &["XXX"],
        _ => &["1"],
    };
    guesses.iter().find_map(|guess| {
        let args: Vec<_> = args.iter().map(|arg| arg.unwrap_or(guess)).collect();
        parse(program, &args, true)
    })
}
