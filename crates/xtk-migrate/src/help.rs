//! A task's help: a whole sentence from the script's header, its usage text, or what it runs.

use crate::rust::{Block, Expr, Segment, comment, walk};

/// The first comment that says something about the script, without its `#`s.
pub(crate) fn header(text: &str) -> Vec<&str> {
    let lines = text.lines().skip(usize::from(text.starts_with("#!"))).map(str::trim);
    let is_setup = |line: &str| ["set -", "IFS=", "cd "].iter().any(|it| line.starts_with(it));
    let all: Vec<_> = lines.collect();
    let mut lines: Vec<_> = all
        .iter()
        .copied()
        .take_while(|line| line.is_empty() || line.starts_with('#') || is_setup(line))
        .collect();
    // Below the setup, a comment that touches a command is that command's.
    if let Some(setup) = lines.iter().position(|line| is_setup(line)) {
        let end = lines.iter().rposition(|line| line.is_empty()).unwrap_or(0).max(setup);
        lines.truncate(end);
        for at in (setup..end).rev() {
            let touches =
                lines[at].starts_with('#') && all.get(at + 1).is_some_and(|next| is_setup(next));
            if is_setup(lines[at]) || touches {
                lines[at] = "";
            }
        }
    }
    let is_aside = |line: &&str| {
        let start = line.trim_start_matches(['#', ' ']).to_lowercase();
        ["shellcheck ", "vim:", "-*-", "spdx-"].iter().any(|it| start.starts_with(it))
    };
    let is_licence =
        |line: &&str| line.to_lowercase().trim_start_matches(['#', ' ']).starts_with("copyright");
    let is_about_lint = |block: &[&str]| {
        block.last().is_some_and(|line| line.contains("shellcheck disable")) && block.len() == 2
    };
    let blocks = lines.split(|line| line.is_empty());
    let blocks = blocks.filter(|block| !block.iter().any(is_licence) && !is_about_lint(block));
    let mut said = blocks.map(|block| {
        block
            .iter()
            .copied()
            .filter(|line| !is_aside(line))
            .map(|line| &line[1..])
            .collect::<Vec<_>>()
    });
    said.find(|block| block.iter().any(|line| line.contains(char::is_alphanumeric)))
        .unwrap_or_default()
}

/// The lines of a header without the rules around them; none if it does not describe the script.
fn description<'a>(header: &[&'a str]) -> Vec<&'a str> {
    let says_something = |line: &&str| line.contains(char::is_alphanumeric);
    let mut lines: Vec<_> =
        header.iter().map(|line| line.trim_start_matches('#').trim_end()).collect();
    lines.truncate(lines.iter().rposition(says_something).map_or(0, |last| last + 1));
    lines.drain(..lines.iter().position(says_something).unwrap_or(0));
    if lines.first().is_some_and(|first| is_sentence(first)) { lines } else { Vec::new() }
}

/// Whether a line can start a help, unlike a note, an address or a line of code.
fn is_sentence(line: &str) -> bool {
    const ASIDES: &str = "based bail because exit fixme from hack http https if note see shellcheck since todo usage we";
    let first = line
        .split(|char: char| !char.is_alphabetic())
        .find(|it| !it.is_empty())
        .unwrap_or_default();
    line.trim_start().starts_with(char::is_alphabetic)
        && line.split_whitespace().count() > 1
        && !line.contains(['=', '$'])
        && !ASIDES.split(' ').any(|aside| first.eq_ignore_ascii_case(aside))
}

pub(crate) fn describes(header: &[&str]) -> bool {
    !description(header).is_empty()
}

/// The line of prose that follows `Usage: ...` in a script's text.
fn from_usage(text: &str) -> Option<String> {
    let mut below =
        text.lines().skip_while(|line| !line.to_lowercase().contains("usage:")).skip(1).take(3);
    let line = below.find_map(|line| {
        let line = line
            .trim()
            .trim_start_matches('#')
            .trim()
            .trim_start_matches("echo")
            .trim_matches([' ', '"', '\'']);
        (!line.is_empty()).then_some(line)
    })?;
    let is_prose =
        line.starts_with(char::is_uppercase) && !line.ends_with(':') && line.split(' ').count() > 2;
    (is_prose && is_sentence(line)).then(|| line.to_owned())
}

/// A comment that says `This script ...`, wherever it stands, as far as its first full stop.
fn from_remark(text: &str) -> Option<String> {
    let lines = text.lines().skip_while(|line| !line.starts_with("# This script "));
    let remark: Vec<_> = lines.map_while(|line| line.strip_prefix("# ")).take(3).collect();
    let remark = remark.join(" ") + " ";
    let (sentence, _) = remark.split_once(". ")?;
    Some(sentence.into())
}

/// The programs that the bodies run, each with its subcommand, in their order.
fn commands(bodies: &[&Block]) -> Vec<String> {
    const WITH_SUBCOMMANDS: [&str; 8] =
        ["cargo", "cross", "docker", "gh", "git", "go", "npm", "rustup"];
    const MINOR: &str =
        "awk date find grep head id jq sed sort tail tee test tr uname wc xargs yes";
    let mut found = Vec::new();
    for body in bodies {
        walk(body, &mut |expr| {
            let Expr::Command(words) = expr else { return };
            let written = words.iter().map_while(|word| match &word[..] {
                [Segment::Text(text)] => Some(text.as_str()),
                _ => None,
            });
            let mut names = written.filter(|word| *word != "sudo" && !word.starts_with('+'));
            let Some(program) = names.next().filter(|name| !MINOR.split(' ').any(|it| it == *name))
            else {
                return;
            };
            let command = match names.find(|word| !word.starts_with("-Z")) {
                Some(verb) if WITH_SUBCOMMANDS.contains(&program) && !verb.starts_with('-') => {
                    format!("`{program} {verb}`")
                }
                _ => format!("`{program}`"),
            };
            let is_known = |it: &String| {
                *it == command || it.starts_with(&format!("{} ", command.trim_end_matches('`')))
            };
            if !found.iter().any(is_known) {
                found.push(command);
            }
        });
    }
    found
}

fn from_commands(bodies: &[&Block], path: &str) -> String {
    match &commands(bodies)[..] {
        [] => format!("Run the steps of `{path}`"),
        [only] => format!("Run {only}"),
        [first, second, third, _, _, ..] => format!("Run {first}, {second}, {third} and more"),
        [earlier @ .., last] => format!("Run {} and {last}", earlier.join(", ")),
    }
}

/// The task's doc comment.
pub(crate) fn doc(text: &str, path: &str, bodies: &[&Block]) -> String {
    let mut lines: Vec<String> = description(&header(text)).into_iter().map(String::from).collect();
    if lines.is_empty() {
        let written = from_usage(text).or_else(|| from_remark(text));
        lines.push(written.unwrap_or_else(|| from_commands(bodies, path)));
    }
    let first = lines[0].trim_start();
    lines[0] = first.get(..1).map_or(first.into(), |letter| letter.to_uppercase() + &first[1..]);
    if let [only] = &mut lines[..]
        && !only.ends_with(['.', '!', '?'])
    {
        *only = format!("{}.", only.trim_end_matches(':'));
    }
    let mut doc: String = lines.iter().map(|line| format!("/{}\n", comment(line))).collect();
    let is_list = |line: &String| {
        line.trim_start().starts_with(|char: char| "-*+>".contains(char) || char.is_ascii_digit())
    };
    if lines.iter().any(is_list) {
        doc += "#[allow(clippy::doc_lazy_continuation, clippy::doc_overindented_list_items)]\n";
    }
    doc
}

#[cfg(test)]
mod tests {
    use super::doc;
    use crate::rust::{Expr, Segment, Stmt};

    fn help(script: &str) -> String {
        let run = |line: &str| {
            Stmt::Try(Expr::Command(
                line.split(' ').map(|it| vec![Segment::Text(it.into())]).collect(),
            ))
        };
        doc(script, "x.sh", &[&vec![run("cargo +nightly fmt"), run("sed x"), run("sudo typos -w")]])
    }

    #[test]
    fn a_header_comes_first() {
        assert_eq!(help("#!/bin/sh\n# check the style\n\nx"), "/// Check the style.\n");
    }

    #[test]
    fn then_the_usage_text() {
        assert_eq!(
            help("cat <<END\nUsage: x [-v]\n\nPack all the crates.\nEND"),
            "/// Pack all the crates.\n"
        );
    }

    #[test]
    fn then_a_remark_further_down() {
        let script = "f() { x; }\n# This script packs\n# the crates. It is slow.\nf";
        assert_eq!(help(script), "/// This script packs the crates.\n");
    }

    #[test]
    fn a_stray_comment_gives_way_to_what_it_runs() {
        for comment in ["TODO: drop this", "https://example.com/a b", "X=1 ./x.sh"] {
            assert_eq!(help(&format!("# {comment}\nx")), "/// Run `cargo fmt` and `typos`.\n");
        }
    }
}
