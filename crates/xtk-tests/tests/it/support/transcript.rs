//! Follows a page of the manual, and compares what its commands print with what it shows.
//!
//! A block of the kind `console` is a transcript. Comments, which no reader sees, give the rest:
//!
//! | Comment | Means |
//! |---|---|
//! | `<!-- $ COMMAND -->` | run this |
//! | `<!-- save PATH -->`, `<!-- append PATH -->` | the next block goes into this file |

use super::paths::checkout;
use xtk::prelude::*;

pub(crate) struct Reader<'a> {
    /// Follows the page's `cd`.
    pub(crate) cx: Cx,
    /// Gives the shell's line for a command of the page.
    pub(crate) adapt: &'a dyn Fn(&str) -> String,
}

impl Reader<'_> {
    pub(crate) fn follow(mut self, page: &str) {
        let text = self.cx.read(checkout().join(page)).unwrap();
        let mut lines = text.lines();
        let mut file = None;
        let mut faults = Vec::new();
        let mut count = 0;
        while let Some(line) = lines.next() {
            let comment = line.strip_prefix("<!-- ").and_then(|it| it.strip_suffix(" -->"));
            match comment.and_then(|it| it.split_once(' ')) {
                Some(("$", command)) => faults.extend(self.step(command, "...").err()),
                Some(order) => file = Some(order),
                None => {}
            }
            let Some(kind) = line.strip_prefix("```") else { continue };
            let block: Vec<_> = lines.by_ref().take_while(|line| *line != "```").collect();
            let block = block.join("\n") + "\n";
            match file.take() {
                Some(("save", path)) => self.cx.write(path, block).unwrap(),
                Some((_, path)) => self.cx.append(path, format!("\n{block}")).unwrap(),
                None if kind == "console" => {
                    for (command, shown) in steps(&block) {
                        faults.extend(self.step(command, shown).err());
                        count += 1;
                    }
                }
                None => {}
            }
        }
        assert!(count > 0, "{page} has no transcript");
        assert!(faults.is_empty(), "in {page}:\n{}", faults.join("\n"));
    }

    /// A command must fail if, and only if, an error or a failure is shown.
    fn step(&mut self, command: &str, shown: &str) -> Result<(), String> {
        if let Some(folder) = command.strip_prefix("cd ") {
            self.cx = self.cx.in_dir(folder);
            return Ok(());
        }
        let shell = self.cx.cmd("sh").args(["-c", &(self.adapt)(command)]);
        let shell = shell.env("CHECKOUT", checkout()).stdin_null().stderr_to_stdout();
        let output = shell.unchecked().output().unwrap();
        let printed = output.stdout();
        let is_shown_failing = shown.contains("error: ") || shown.contains(" failed");
        let fits = fits(&without_ids(shown), &without_ids(&printed));
        if fits && output.status().success() != is_shown_failing {
            return Ok(());
        }
        Err(format!("$ {command}\n{printed}({})\n", output.status()))
    }
}

/// Each command, and what is shown below it. A blank line comes between two of them, since xtk
/// echoes its own commands after a `$` too.
fn steps(transcript: &str) -> Vec<(&str, &str)> {
    let transcript = transcript.strip_prefix("$ ").expect("a transcript starts with `$ `");
    transcript.split("\n\n$ ").map(|step| step.split_once('\n').unwrap_or((step, ""))).collect()
}

/// Drops the digits of each word that has three or more, such as a time, a commit or a port.
fn without_ids(text: &str) -> String {
    let mut plain = String::new();
    for word in text.trim_end().split_inclusive([' ', '\n']) {
        if word.matches(|char: char| char.is_ascii_digit()).count() >= 3 {
            plain += &word.replace(|char: char| char.is_ascii_hexdigit(), "");
        } else {
            plain += word;
        }
    }
    plain
}

/// Whether `text` is `pattern`, in which `...` is any text.
fn fits(pattern: &str, text: &str) -> bool {
    let Some((start, rest)) = pattern.split_once("...") else { return pattern == text };
    // A line of only dots may stand for no line.
    if rest.is_empty() && start.strip_suffix('\n') == Some(text) {
        return true;
    }
    let Some(text) = text.strip_prefix(start) else { return false };
    let is_line = start.is_empty() || start.ends_with('\n');
    let rest = if is_line { rest.strip_prefix('\n').unwrap_or(rest) } else { rest };
    (0..=text.len()).filter_map(|at| text.get(at..)).any(|end| fits(rest, end))
}

#[test]
fn other_output_does_not_fit() {
    assert!(fits("...\nb ...\nd", "a\nb c\nd") && fits("...\nb", "b") && fits("a\n...", "a"));
    assert!(!fits("...\nb ...\nd", "a\nb c\ne") && !fits("a", "a\nb"));
    assert_eq!(without_ids("port 8082 of 2"), without_ids("port 21345 of 2"));
    assert_ne!(without_ids("port 8082 of 2"), without_ids("port 8082 of 3"));
}
