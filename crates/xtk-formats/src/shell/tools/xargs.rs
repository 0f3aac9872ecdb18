//! `xargs`.

use super::host::{Ended, Host, Limits, Tool};
use super::input::{Input, print_line};
use super::options::{Options, number};
use anyhow::{Context as _, Result, anyhow};

/// The bytes of one command line: GNU's default, and less than Windows allows.
const LONGEST: usize = if cfg!(windows) { 24_000 } else { 128 << 10 };

pub(super) struct Xargs {
    command: Vec<String>,
    splits_at_nul: bool,
    runs_if_empty: bool,
    /// The most items for one command.
    most: usize,
    /// What each line replaces in the command.
    placeholder: Option<String>,
}

/// Cuts the input into items.
#[derive(Default)]
struct Splitter {
    /// `None` between items.
    item: Option<Vec<u8>>,
    quote: Option<u8>,
    is_escaped: bool,
}

struct Run<'a> {
    xargs: &'a Xargs,
    host: &'a dyn Host,
    items: Vec<String>,
    /// Of the items.
    bytes: usize,
    has_run: bool,
    status: u8,
}

impl Xargs {
    pub(super) fn parse(args: &[&str]) -> Option<Xargs> {
        let options = Options::parse(args, "+0rn:I:", &[("null", '0'), ("no-run-if-empty", 'r')])?;
        let (most, placeholder) = match (options.value('n'), options.value('I')) {
            (None, None) => (usize::MAX, None),
            (Some(count), None) => (number(count).filter(|count| *count > 0)?, None),
            (None, Some(text)) if !text.is_empty() => (1, Some(text.into())),
            _ => return None,
        };
        Some(Xargs {
            command: options.paths_or("echo"),
            splits_at_nul: options.has('0'),
            runs_if_empty: !options.has('r') && placeholder.is_none(),
            most,
            placeholder,
        })
    }
}

impl Splitter {
    /// Returns the item that `byte` ends.
    fn push(&mut self, byte: u8, xargs: &Xargs) -> Option<Vec<u8>> {
        let is_blank = byte == b' ' || byte == b'\t';
        match byte {
            0 if xargs.splits_at_nul => return Some(self.item.take().unwrap_or_default()),
            _ if xargs.splits_at_nul || self.is_escaped => {
                self.is_escaped = false;
                self.item.get_or_insert_default().push(byte);
            }
            _ if self.quote == Some(byte) => self.quote = None,
            _ if self.quote.is_some() => self.item.get_or_insert_default().push(byte),
            b'\'' | b'"' => {
                self.quote = Some(byte);
                self.item.get_or_insert_default();
            }
            b'\\' => self.is_escaped = true,
            b'\n' => return self.item.take(),
            _ if is_blank && xargs.placeholder.is_none() => return self.item.take(),
            b' ' | b'\t'..=b'\r' if self.item.is_none() => {}
            _ => self.item.get_or_insert_default().push(byte),
        }
        None
    }
}

impl Tool for Xargs {
    fn command(&self) -> &[String] {
        if self.command[0] == "echo" { &[] } else { &self.command }
    }

    fn run(&self, host: &dyn Host) -> Result<u8> {
        let Some(mut input) = Input::open(host, "-")? else { return Ok(1) };
        let mut run =
            Run { xargs: self, host, items: Vec::new(), bytes: 0, has_run: false, status: 0 };
        let mut splitter = Splitter::default();
        'input: while let Some(chunk) = input.chunk()? {
            for &byte in chunk {
                if byte == b'\n' && splitter.quote.is_some() {
                    break 'input;
                }
                if let Some(item) = splitter.push(byte, self) {
                    run.add(item)?;
                }
                if run.has_given_up() {
                    return Ok(run.status);
                }
            }
        }
        if splitter.quote.is_some() {
            run.start_for_items()?;
            host.complain(anyhow!("the input of `xargs` has an open quote; use `-0`"))?;
            return Ok(1);
        }
        if let Some(item) = splitter.item
            && !item.is_empty()
        {
            run.add(item)?;
        }
        run.start_for_items()?;
        if self.runs_if_empty && !run.has_run {
            run.start()?;
        }
        Ok(run.status)
    }
}

impl Run<'_> {
    fn has_given_up(&self) -> bool {
        self.status > 123
    }

    fn add(&mut self, item: Vec<u8>) -> Result<()> {
        let item = String::from_utf8(item).context("the input of `xargs` is not UTF-8")?;
        let fixed: usize = self.xargs.command.iter().map(|word| word.len() + 1).sum();
        if fixed + self.bytes + item.len() + 1 > LONGEST {
            self.start_for_items()?;
        }
        self.bytes += item.len() + 1;
        self.items.push(item);
        if self.items.len() == self.xargs.most {
            self.start_for_items()?;
        }
        Ok(())
    }

    fn start_for_items(&mut self) -> Result<()> {
        if self.items.is_empty() || self.has_given_up() { Ok(()) } else { self.start() }
    }

    fn start(&mut self) -> Result<()> {
        let mut command = self.xargs.command.clone();
        if let Some(placeholder) = &self.xargs.placeholder {
            for word in &mut command[1..] {
                *word = word.replace(placeholder, &self.items[0]);
            }
        } else {
            command.append(&mut self.items);
        }
        self.items.clear();
        self.bytes = 0;
        self.has_run = true;
        if command[0] == "echo" && !command.get(1).is_some_and(|word| word.starts_with('-')) {
            return print_line(self.host, command[1..].join(" ").as_bytes());
        }
        match self.host.start(&command, Limits::NoInput)? {
            Ended::Exited(0) => {}
            Ended::Exited(255) => self.status = 124,
            Ended::Exited(_) | Ended::TimedOut => self.status = 123,
            Ended::Killed(_) => self.status = 125,
            Ended::NotStarted(status) => self.status = status,
        }
        Ok(())
    }
}
