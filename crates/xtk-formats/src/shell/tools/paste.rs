//! `paste`, of one input.

use super::host::{Host, Tool};
use super::input::{Input, print_line};
use super::options::Options;
use anyhow::Result;

pub(super) struct Paste {
    file: String,
    delimiter: u8,
    /// How many lines make one. `None` joins them all.
    columns: Option<usize>,
}

impl Paste {
    pub(super) fn parse(args: &[&str]) -> Option<Paste> {
        let options = Options::parse(args, "sd:", &[("serial", 's'), ("delimiters", 'd')])?;
        let delimiter = match options.value('d').unwrap_or("\t").as_bytes() {
            [byte] if *byte != b'\\' => *byte,
            _ => return None,
        };
        let mut files = options.paths_or("-");
        let columns = match files.len() {
            1 if options.has('s') => None,
            count if !options.has('s') && files.iter().all(|name| name == "-") => Some(count),
            _ => return None,
        };
        Some(Paste { file: files.remove(0), delimiter, columns })
    }
}

impl Tool for Paste {
    fn run(&self, host: &dyn Host) -> Result<u8> {
        let Some(mut input) = Input::open(host, &self.file)? else { return Ok(1) };
        let mut row = Vec::new();
        while let Some(line) = input.line()? {
            row.push(line);
            if Some(row.len()) == self.columns {
                print_line(host, &std::mem::take(&mut row).join(&self.delimiter))?;
            }
        }
        match self.columns {
            Some(_) if row.is_empty() => return Ok(0),
            Some(columns) => row.resize(columns, Vec::new()),
            None => {}
        }
        print_line(host, &row.join(&self.delimiter)).map(|()| 0)
    }
}
