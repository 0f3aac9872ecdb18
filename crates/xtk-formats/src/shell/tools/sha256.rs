//! `sha256sum` and `shasum -a 256`, for a machine that lacks them. The sha2 crate would add seconds
//! to the first build of every project with a translated script.

use super::host::{Host, Tool};
use super::input::{Input, print_line};
use super::options::Options;
use anyhow::{Result, anyhow};

pub(super) struct Sha256Sum {
    program: String,
    checks: bool,
    is_binary: bool,
    files: Vec<String>,
}

impl Sha256Sum {
    pub(super) fn parse(program: &str, args: &[&str]) -> Option<Sha256Sum> {
        let long = [("binary", 'b'), ("check", 'c'), ("algorithm", 'a')];
        let options = Options::parse(args, "bca:", &long)?;
        let algorithm = if program == "shasum" { Some("256") } else { None };
        let has_odd_name = options.operands.iter().any(|name| name.contains(['\\', '\n', '\r']));
        if options.value('a') != algorithm || has_odd_name {
            return None;
        }
        Some(Sha256Sum {
            program: program.into(),
            checks: options.has('c'),
            is_binary: options.has('b'),
            files: options.paths_or("-"),
        })
    }
}

/// The sum and the name, of `SUM  NAME`, `SUM *NAME` or `SHA256 (NAME) = SUM`.
fn entry(line: &str) -> Option<(&str, &str)> {
    let line = line.trim_start().trim_end_matches('\r');
    let (sum, name) = if let Some(rest) = line.strip_prefix("SHA256") {
        let (name, sum) = rest.trim_start().strip_prefix('(')?.rsplit_once(')')?;
        (sum.trim_start_matches([' ', '=']), name)
    } else {
        let (sum, rest) = line.split_once([' ', '\t'])?;
        (sum, rest.strip_prefix([' ', '*']).unwrap_or(rest))
    };
    (sum.len() == 64).then_some((sum, name))
}

/// Whether `list` has sums, and all are right. A line that is not understood fails too, where
/// GNU's tool may only warn: it could be one that the real program checks.
fn check(host: &dyn Host, list: &str) -> Result<bool> {
    let Some(mut input) = Input::open(host, list)? else { return Ok(false) };
    let mut has_entry = false;
    let mut has_failed = false;
    while let Some(line) = input.line()? {
        let line = String::from_utf8_lossy(&line);
        if line.trim().is_empty() || line.starts_with('#') {
            continue;
        }
        let Some((sum, name)) = entry(&line) else {
            host.complain(anyhow!("`{list}` has a line that is no SHA-256 and name; remove it"))?;
            has_failed = true;
            continue;
        };
        let verdict = match sum_of(host, name)? {
            Some(real) if real.eq_ignore_ascii_case(sum) => "OK",
            Some(_) => "FAILED",
            None => "FAILED open or read",
        };
        has_entry = true;
        has_failed |= verdict != "OK";
        print_line(host, format!("{name}: {verdict}").as_bytes())?;
    }
    Ok(has_entry && !has_failed)
}

impl Tool for Sha256Sum {
    /// The real one is far quicker.
    fn can_run(&self, host: &dyn Host) -> bool {
        !host.has_program(&self.program)
    }

    fn run(&self, host: &dyn Host) -> Result<u8> {
        let mark = if self.is_binary { '*' } else { ' ' };
        let mut has_failed = false;
        for name in &self.files {
            if self.checks {
                has_failed |= !check(host, name)?;
            } else if let Some(sum) = sum_of(host, name)? {
                print_line(host, format!("{sum} {mark}{name}").as_bytes())?;
            } else {
                has_failed = true;
            }
        }
        Ok(has_failed.into())
    }
}

/// `None` if the file cannot be read, which has then been said.
fn sum_of(host: &dyn Host, name: &str) -> Result<Option<String>> {
    let Some(mut input) = Input::open(host, name)? else { return Ok(None) };
    let constants: [u32; 64] = fractions_of_roots(f64::cbrt);
    let mut state: [u32; 8] = fractions_of_roots(f64::sqrt);
    let mut pending = Vec::new();
    let mut length = 0u64;
    let mut is_over = false;
    while !is_over {
        if let Some(chunk) = input.chunk()? {
            length += chunk.len() as u64;
            pending.extend_from_slice(chunk);
        } else {
            is_over = true;
            pending.push(0x80);
            pending.resize((pending.len() + 8).next_multiple_of(64) - 8, 0);
            pending.extend((length * 8).to_be_bytes());
        }
        let (blocks, rest) = pending.as_chunks::<64>();
        for block in blocks {
            compress(&mut state, block, &constants);
        }
        pending = rest.to_vec();
    }
    Ok(Some(state.iter().map(|word| format!("{word:08x}")).collect()))
}

/// The first 32 bits after the point, of a root of each of the first primes (FIPS 180-4).
fn fractions_of_roots<const N: usize>(root: fn(f64) -> f64) -> [u32; N] {
    let mut primes = (2u32..).filter(|number| (2..*number).all(|other| number % other != 0));
    std::array::from_fn(|_| {
        (root(primes.next().unwrap_or(0).into()).fract() * 2f64.powi(32)) as u32
    })
}

fn compress(state: &mut [u32; 8], block: &[u8; 64], constants: &[u32; 64]) {
    let mut words = [0; 64];
    for (word, bytes) in words.iter_mut().zip(block.as_chunks().0) {
        *word = u32::from_be_bytes(*bytes);
    }
    for at in 16..64 {
        let early = words[at - 15];
        let late = words[at - 2];
        words[at] = words[at - 16]
            .wrapping_add(early.rotate_right(7) ^ early.rotate_right(18) ^ (early >> 3))
            .wrapping_add(words[at - 7])
            .wrapping_add(late.rotate_right(17) ^ late.rotate_right(19) ^ (late >> 10));
    }
    let mut next = *state;
    for (word, constant) in words.iter().zip(constants) {
        let [a, b, c, d, e, f, g, h] = next;
        let first = h
            .wrapping_add(e.rotate_right(6) ^ e.rotate_right(11) ^ e.rotate_right(25))
            .wrapping_add((e & f) ^ (!e & g))
            .wrapping_add(*constant)
            .wrapping_add(*word);
        let second = (a.rotate_right(2) ^ a.rotate_right(13) ^ a.rotate_right(22))
            .wrapping_add((a & b) ^ (a & c) ^ (b & c));
        next = [first.wrapping_add(second), a, b, c, d.wrapping_add(first), e, f, g];
    }
    for (word, addition) in state.iter_mut().zip(next) {
        *word = word.wrapping_add(addition);
    }
}
