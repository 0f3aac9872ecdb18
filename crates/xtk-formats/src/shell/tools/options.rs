//! A command line, read as GNU's `getopt` does.

pub(super) struct Options<'a> {
    /// Each flag's letter and its value, in order.
    pub(super) flags: Vec<(char, &'a str)>,
    pub(super) operands: Vec<&'a str>,
}

impl<'a> Options<'a> {
    /// In `letters`, `:` follows a flag that takes a value, and `?` one that may have a value in
    /// the same word. After a leading `+`, the first operand ends the flags.
    /// `long` gives the letter of each long name. `None` for any other flag.
    pub(super) fn parse(
        args: &[&'a str],
        letters: &str,
        long: &[(&str, char)],
    ) -> Option<Options<'a>> {
        let mut flags = Vec::new();
        let mut operands = Vec::new();
        let mut args = args.iter().copied();
        let after = |letter: char| {
            let (_, after) = letters.split_once(letter)?;
            letter.is_ascii_alphanumeric().then(|| after.chars().next())
        };
        while let Some(arg) = args.next() {
            if arg == "--" {
                operands.extend(&mut args);
            } else if let Some(flag) = arg.strip_prefix("--") {
                let (name, value) =
                    flag.split_once('=').map_or((flag, None), |(name, value)| (name, Some(value)));
                let letter = long.iter().find(|(known, _)| *known == name)?.1;
                let value = match (after(letter)?, value) {
                    (Some(':' | '?'), Some(value)) => value,
                    (Some(':'), None) => args.next()?,
                    (_, None) => "",
                    (_, Some(_)) => return None,
                };
                flags.push((letter, value));
            } else if arg.len() > 1 && arg.starts_with('-') {
                let mut rest = arg[1..].chars();
                while let Some(letter) = rest.next() {
                    let value = match after(letter)? {
                        Some(':') if rest.as_str().is_empty() => args.next()?,
                        Some(':' | '?') => std::mem::replace(&mut rest, "".chars()).as_str(),
                        _ => "",
                    };
                    flags.push((letter, value));
                }
            } else {
                operands.push(arg);
                if letters.starts_with('+') {
                    operands.extend(&mut args);
                }
            }
        }
        Some(Options { flags, operands })
    }

    pub(super) fn has(&self, letter: char) -> bool {
        self.value(letter).is_some()
    }

    /// The last value of a flag.
    pub(super) fn value(&self, letter: char) -> Option<&'a str> {
        self.values(letter).pop()
    }

    pub(super) fn values(&self, letter: char) -> Vec<&'a str> {
        let mut values = Vec::new();
        for &(flag, value) in &self.flags {
            if flag == letter {
                values.push(value);
            }
        }
        values
    }

    /// The values of `-e`. If there are none, takes the first operand.
    pub(super) fn take_expressions(&mut self) -> Option<String> {
        if self.has('e') {
            Some(self.values('e').join("\n"))
        } else if self.operands.is_empty() {
            None
        } else {
            Some(self.operands.remove(0).into())
        }
    }

    pub(super) fn paths(&self) -> Vec<String> {
        self.operands.iter().map(|operand| operand.to_string()).collect()
    }

    /// The operands, or `default` if there are none.
    pub(super) fn paths_or(&self, default: &str) -> Vec<String> {
        if self.operands.is_empty() { vec![default.into()] } else { self.paths() }
    }
}

/// A number of digits only.
pub(super) fn number(text: &str) -> Option<usize> {
    if text.starts_with('+') { None } else { text.parse().ok() }
}

/// Takes the digits from the start of `text`.
pub(super) fn take_number(text: &mut &str) -> Option<usize> {
    let rest = text.trim_start_matches(|char: char| char.is_ascii_digit());
    let number = number(&text[..text.len() - rest.len()])?;
    *text = rest;
    Some(number)
}

/// Takes `prefix` from the start of `text`, if it is there.
pub(super) fn take(text: &mut &str, prefix: &str) -> bool {
    let Some(rest) = text.strip_prefix(prefix) else { return false };
    *text = rest;
    true
}

pub(super) fn take_char(text: &mut &str) -> Option<char> {
    let char = text.chars().next()?;
    *text = &text[char.len_utf8()..];
    Some(char)
}
