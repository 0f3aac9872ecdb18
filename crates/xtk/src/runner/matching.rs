//! Matching words to parameters, by clap's rules. Clap itself would be a sixth of the first build.

use super::def::{ParamDef, Place, Shape};
use super::values::validate;
use xtk_formats::suggest;
use xtk_system::error::{Error, usage};

/// What is wrong with a call, in words.
type Problem = String;

/// The typed values of each parameter. A flag that is given has one value, which is empty.
pub(super) fn match_words(
    params: &[ParamDef],
    words: &[String],
) -> Result<Vec<Vec<String>>, Problem> {
    let mut matcher = Matcher { params, words, values: vec![Vec::new(); params.len()] };
    let mut has_options = true;
    while let [word, rest @ ..] = matcher.words {
        matcher.words = rest;
        if !has_options {
            matcher.positional(word)?;
        } else if word == "--" {
            has_options = false;
        } else if let Some(option) = word.strip_prefix("--") {
            matcher.long(option)?;
        } else if is_value(word) && (matcher.next_positional().is_some() || !is_negative(word)) {
            matcher.positional(word)?;
        } else {
            matcher.shorts(&word[1..])?;
        }
    }
    matcher.check_required()?;
    Ok(matcher.values)
}

struct Matcher<'a> {
    params: &'a [ParamDef],
    /// Those that are not read yet.
    words: &'a [String],
    values: Vec<Vec<String>>,
}

impl Matcher<'_> {
    fn positional(&mut self, word: &str) -> Result<(), Problem> {
        match self.next_positional() {
            Some(at) => self.store(at, word),
            None => Err(unexpected(word)),
        }
    }

    fn next_positional(&self) -> Option<usize> {
        for at in 0..self.params.len() {
            let param = &self.params[at];
            let has_room = param.shape == Shape::List || self.values[at].is_empty();
            if param.place == Place::Positional && has_room {
                return Some(at);
            }
        }
        None
    }

    /// `name` or `name=value`.
    fn long(&mut self, option: &str) -> Result<(), Problem> {
        let (name, value) = match option.split_once('=') {
            Some((name, value)) => (name, Some(value)),
            None => (option, None),
        };
        let Some(at) = self.find(&|param| param.name == name) else {
            return Err(self.unknown_long(name, &format!("--{option}")));
        };
        match value {
            Some(value) if self.params[at].shape == Shape::Flag => Err(format!(
                "unexpected value '{value}' for '--{name}' found; no more were expected"
            )),
            Some(value) => self.store(at, value),
            None => self.without_attached_value(at),
        }
    }

    /// Flags may share a dash, and a value may follow its letter at once, as in `-aw3`.
    fn shorts(&mut self, letters: &str) -> Result<(), Problem> {
        let mut rest = letters.chars();
        while let Some(letter) = rest.next() {
            let Some(at) = self.find(&|param| param.short == Some(letter)) else {
                return Err(self.unknown_option(&format!("-{letter}"), &format!("-{letters}")));
            };
            let param = &self.params[at];
            let attached = rest.as_str();
            if param.shape != Shape::Flag {
                if let Some(value) = attached.strip_prefix('=') {
                    return self.store(at, value);
                }
                if !attached.is_empty() && param.bare.is_none() {
                    return self.store(at, attached);
                }
            }
            self.without_attached_value(at)?;
        }
        Ok(())
    }

    fn without_attached_value(&mut self, at: usize) -> Result<(), Problem> {
        let param = &self.params[at];
        if param.shape == Shape::Flag {
            self.values[at] = vec![String::new()];
            return Ok(());
        }
        if let Some(value) = param.bare {
            return self.store(at, value);
        }
        match self.words {
            [value, rest @ ..] if param.is_verbatim || is_value(value) => {
                self.words = rest;
                self.store(at, value)
            }
            rest => {
                let mut problem =
                    format!("a value is required for '{}' but none was supplied", shown(param));
                if let Some(next) = rest.first() {
                    let name = param.name;
                    problem += &format!("\n  tip: if '{next}' is the value, use '--{name}={next}'");
                }
                Err(problem)
            }
        }
    }

    fn find(&self, is_meant: &dyn Fn(&ParamDef) -> bool) -> Option<usize> {
        self.params.iter().position(|param| param.place == Place::Named && is_meant(param))
    }

    /// A later value replaces an earlier one, except in a list.
    fn store(&mut self, at: usize, value: &str) -> Result<(), Problem> {
        let param = &self.params[at];
        if let Err(why) = validate(param, value) {
            return Err(format!("invalid value '{value}' for '{}': {why}", shown(param)));
        }
        if param.shape != Shape::List {
            self.values[at].clear();
        }
        self.values[at].push(value.into());
        Ok(())
    }

    fn check_required(&self) -> Result<(), Problem> {
        let mut missing = String::new();
        for at in 0..self.params.len() {
            if self.params[at].is_required() && self.values[at].is_empty() {
                missing += &format!("\n  {}", shown(&self.params[at]));
            }
        }
        if missing.is_empty() {
            return Ok(());
        }
        Err(format!("the following required arguments were not provided:{missing}"))
    }

    fn unknown_long(&self, name: &str, word: &str) -> Problem {
        let mut names = Vec::new();
        for param in self.params {
            if param.place == Place::Named {
                names.push(param.name);
            }
        }
        let option = format!("--{name}");
        match suggest::nearest(name, &names) {
            Some(near) => format!("{}; did you mean `--{near}`?", unexpected(&option)),
            None => self.unknown_option(&option, word),
        }
    }

    /// `word` is the whole argument that `option` is a part of.
    fn unknown_option(&self, option: &str, word: &str) -> Problem {
        let mut problem = unexpected(option);
        if self.next_positional().is_some() {
            problem += &format!("\n  tip: to pass '{word}' as a value, use '-- {word}'");
        }
        problem
    }
}

fn is_value(word: &str) -> bool {
    word == "-" || !word.starts_with('-') || is_negative(word)
}

/// As `-1`, `-1.5` or `-2e3`.
fn is_negative(word: &str) -> bool {
    matches!(word.as_bytes(), [b'-', b'0'..=b'9', ..])
        && !word[1..].contains(['+', '-'])
        && word.parse::<f64>().is_ok()
}

fn unexpected(word: &str) -> Problem {
    format!("unexpected argument '{word}' found")
}

fn shown(param: &ParamDef) -> String {
    let name = param.name;
    let value = name.to_uppercase();
    match param.place {
        Place::Named if param.bare.is_some() => format!("--{name}[=<{value}>]"),
        Place::Named => format!("--{name} <{value}>"),
        _ if param.shape == Shape::List => format!("[{value}]..."),
        _ if param.is_required() => format!("<{value}>"),
        _ => format!("[{value}]"),
    }
}

pub(super) fn wrong_call(problem: &str, usage_line: &str, help: &str) -> Error {
    usage(format!("{problem}\n\nUsage: {usage_line}\nFor more, run `{help}`."))
}

#[cfg(test)]
mod tests {
    use super::*;
    use clap::{Arg, ArgAction, Command};

    fn for_clap(param: &ParamDef) -> Arg {
        let mut arg = Arg::new(param.name).required(param.is_required());
        if param.place == Place::Named {
            arg = arg.long(param.name).short(param.short);
        }
        if param.shape == Shape::Flag {
            return arg.action(ArgAction::SetTrue);
        }
        if let Some(value) = param.bare {
            arg = arg.num_args(0..=1).require_equals(true).default_missing_value(value);
        }
        if param.shape == Shape::List {
            arg = arg.action(ArgAction::Append);
        }
        let param = *param;
        arg.allow_negative_numbers(true)
            .allow_hyphen_values(param.is_verbatim)
            .value_parser(move |text: &str| validate(&param, text).map(|()| text.to_owned()))
    }

    fn as_clap_matches(params: &[ParamDef], words: &[String]) -> Option<Vec<Vec<String>>> {
        let command = Command::new("xtask")
            .no_binary_name(true)
            .args_override_self(true)
            .disable_help_flag(true)
            .args(params.iter().map(for_clap));
        let matches = command.try_get_matches_from(words).ok()?;
        let values = |param: &ParamDef| match param.shape {
            Shape::Flag => vec![String::new(); matches.get_flag(param.name).into()],
            _ => matches.get_many::<String>(param.name).unwrap_or_default().cloned().collect(),
        };
        Some(params.iter().map(values).collect())
    }

    #[test]
    fn a_tip_repeats_the_whole_word() {
        let params = [
            ParamDef { name: "loud", shape: Shape::Flag, short: Some('l'), ..ParamDef::EMPTY },
            ParamDef { name: "name", shape: Shape::Optional, ..ParamDef::EMPTY },
            ParamDef { shape: Shape::Optional, place: Place::Positional, ..ParamDef::EMPTY },
        ];
        for (words, tip) in [
            ("-loud", "use '-- -loud'"),
            ("--zzzzzz=1", "use '-- --zzzzzz=1'"),
            ("--name --odd", "use '--name=--odd'"),
        ] {
            let words: Vec<_> = words.split(' ').map(String::from).collect();
            let problem = match_words(&params, &words).unwrap_err();
            assert!(problem.ends_with(tip), "{problem}");
        }
    }

    #[test]
    fn matching_agrees_with_clap() {
        let named = |name: &'static str, shape| ParamDef {
            name,
            shape,
            short: name.chars().next(),
            ..ParamDef::EMPTY
        };
        let placed =
            |name, shape| ParamDef { name, shape, place: Place::Positional, ..ParamDef::EMPTY };
        let all = [
            named("fast", Shape::Flag),
            named("über", Shape::Flag),
            named("name", Shape::Optional),
            named("must", Shape::One),
            named("list", Shape::List),
            ParamDef { bare: Some("auto"), ..named("bare", Shape::Optional) },
            ParamDef { is_verbatim: true, ..named("verbatim", Shape::Optional) },
            ParamDef { choices: || &["x", "-1"], ..named("choice", Shape::Optional) },
            placed("first", Shape::One),
            placed("second", Shape::Optional),
            placed("others", Shape::List),
        ];
        let known = "x y é - -- -1 -1.5 -2e3 -2e-3 -1e -.5 -1. --fast --fast=x -f -fü -f=x -z --z \
            --name --name= --name=a=b -n -nx -n=x -n= -fn -fnf --must=x --must=y -m --list -l -lx \
            --bare --bare=x -b -bf -b=x -bx --verbatim -v --choice -cx -cy --first --- --=x";
        let known: Vec<_> = known.split(' ').chain([""]).collect();

        let mut rng = fastrand::Rng::with_seed(5);
        let mut accepted = 0;
        for _ in 0..8000 {
            let params: Vec<_> = all.into_iter().filter(|_| rng.u8(..4) > 0).collect();
            let count = rng.usize(..5);
            let words: Vec<_> =
                (0..count).map(|_| rng.choice(&known).unwrap().to_string()).collect();
            let ours = match_words(&params, &words).ok();
            let names: Vec<_> = params.iter().map(|param| param.name).collect();
            assert_eq!(ours, as_clap_matches(&params, &words), "{words:?} for {names:?}");
            accepted += usize::from(ours.is_some());
        }
        assert!(accepted > 200, "{accepted}");
    }
}
