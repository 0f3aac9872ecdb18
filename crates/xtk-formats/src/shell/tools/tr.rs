//! `tr`. As GNU's tool does, it works on bytes.

use super::host::{Host, Tool};
use super::input::Input;
use super::options::{Options, take, take_char};
use super::syntax::class;
use anyhow::Result;

pub(super) struct Tr {
    /// What each byte becomes. `None` deletes it.
    table: Vec<Option<u8>>,
    squeezed: Vec<u8>,
}

impl Tr {
    pub(super) fn parse(args: &[&str]) -> Option<Tr> {
        // Flags end at the first set, as the second may start with `-`.
        let first_set = args.iter().position(|arg| arg.len() < 2 || !arg.starts_with('-'))?;
        let long = [("delete", 'd'), ("squeeze-repeats", 's'), ("complement", 'c')];
        let options = Options::parse(&args[..first_set], "dsc", &long)?;
        let sets = [&options.operands, &args[first_set..]].concat();
        let mut first = expand(sets[0])?;
        if options.has('c') {
            first = (0..=255).filter(|byte| !first.contains(byte)).collect();
        }
        let mut table: Vec<_> = (0..=255).map(Some).collect();
        let last = match (&sets[1..], options.has('d'), options.has('s')) {
            ([], true, false) | ([], false, true) => first.clone(),
            ([second], true, true) => expand(second)?,
            ([second], false, _) => {
                let changes_case =
                    starts_with_case(sets[0]) && starts_with_case(second) && !options.has('c');
                let to = expand(second)?;
                let changes_case = changes_case && to.len() == first.len();
                let has_odd_class = options.has('c') && sets[0].contains("[:") && to.len() > 1;
                if (second.contains("[:") && !changes_case) || has_odd_class {
                    return None;
                }
                for (at, &byte) in first.iter().enumerate() {
                    table[usize::from(byte)] = Some(*to.get(at).or(to.last())?);
                }
                to
            }
            _ => return None,
        };
        if options.has('d') {
            for byte in first {
                table[usize::from(byte)] = None;
            }
        }
        Some(Tr { table, squeezed: if options.has('s') { last } else { Vec::new() } })
    }
}

/// Whether its only class is a case of letters, at its start.
fn starts_with_case(set: &str) -> bool {
    let rest = set.strip_prefix("[:upper:]").or(set.strip_prefix("[:lower:]"));
    rest.is_some_and(|rest| !rest.contains("[:"))
}

/// The bytes of a set, in order.
fn expand(mut set: &str) -> Option<Vec<u8>> {
    // `[=c=]` and `[c*n]` are declined.
    if set.contains("[=") || (set.contains('[') && set.contains('*')) || !set.is_ascii() {
        return None;
    }
    let mut bytes = Vec::new();
    while !set.is_empty() {
        if take(&mut set, "[:") {
            let (name, rest) = set.split_once(":]")?;
            let is_member = class(name)?;
            bytes.extend((0..128u8).filter(|&byte| is_member(byte.into())));
            set = rest;
            continue;
        }
        let from = take_byte(&mut set)?;
        let to = if set.len() > 1 && take(&mut set, "-") { take_byte(&mut set)? } else { from };
        if from > to {
            return None;
        }
        bytes.extend(from..=to);
    }
    Some(bytes)
}

fn take_byte(set: &mut &str) -> Option<u8> {
    if !take(set, "\\") || set.is_empty() {
        return Some(take_char(set).map_or(b'\\', |char| char as u8));
    }
    let digits = set.bytes().take(3).take_while(|byte| (b'0'..=b'7').contains(byte)).count();
    if digits > 0 {
        let (octal, rest) = set.split_at(digits);
        *set = rest;
        return u8::from_str_radix(octal, 8).ok();
    }
    let char = take_char(set)?;
    Some("abtnvfr".find(char).map_or(char as u8, |at| 7 + at as u8))
}

impl Tool for Tr {
    fn run(&self, host: &dyn Host) -> Result<u8> {
        let Some(mut input) = Input::open(host, "-")? else { return Ok(1) };
        let mut last = None;
        while let Some(chunk) = input.chunk()? {
            let mut changed = Vec::new();
            for &byte in chunk {
                let Some(byte) = self.table[usize::from(byte)] else { continue };
                if last != Some(byte) || !self.squeezed.contains(&byte) {
                    changed.push(byte);
                }
                last = Some(byte);
            }
            host.print(&changed)?;
        }
        Ok(0)
    }
}
