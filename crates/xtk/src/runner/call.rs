//! A task with its arguments, parsed from words and turned back into words.

use super::args::Args;
use super::def::{Place, Shape};
use super::help;
use super::matching::{match_words, wrong_call};
use super::options::{self, Options};
use super::raw_words;
use super::task::Task;
use super::values::{anchor, default_values, implied_values, is_filled_late, validate};
use crate::context::cx::Cx;
use anyhow::bail;
use xtk_system::error::{Result, usage};

#[derive(Clone)]
pub(super) struct Call {
    pub(super) task: &'static Task,
    pub(super) args: Args,
    /// The positions of the parameters that [`Call::complete`] has filled in. They are never shown,
    /// since a variable may hold a secret.
    implied: Vec<usize>,
}

impl Call {
    /// With `options`, the runner's own are accepted too, and put there.
    pub(super) fn parse(
        task: &'static Task,
        words: &[String],
        options: Option<&mut Options>,
    ) -> Result<Call> {
        let params = task.def.params;
        let (words, raw_words) = raw_words::split(task.def, words, options.is_some());
        if let Some(raw) = task.def.raw_param() {
            for word in raw_words {
                if let Err(why) = validate(raw, word) {
                    return Err(usage(format!("invalid argument `{word}`: {why}")));
                }
            }
        }
        let mut all_params = params.to_vec();
        if options.is_some() && !words.is_empty() {
            all_params.append(&mut options::as_params(Some(params)));
        }
        let mut args = match_words(&all_params, words).map_err(|problem| {
            wrong_call(&problem, &help::usage(task), &format!("cargo xtask {} --help", task.name))
        })?;
        if let Some(options) = options {
            options.absorb(&all_params[params.len()..], &args[params.len()..]);
        }
        args.truncate(params.len());
        for (at, param) in params.iter().enumerate() {
            if param.place == Place::Raw {
                args[at] = raw_words.to_vec();
            } else if args[at].is_empty() {
                args[at] = default_values(param)?;
            }
        }
        Ok(Call::new(task, args))
    }

    fn new(task: &'static Task, args: Vec<Vec<String>>) -> Call {
        Call { task, args: Args(args), implied: Vec::new() }
    }

    /// Makes the typed values of `#[arg(path)]` absolute.
    pub(super) fn anchor_typed_paths(&mut self, cx: &Cx) {
        for (at, param) in self.task.def.params.iter().enumerate() {
            if param.is_path {
                anchor(&mut self.args.0[at], cx.invocation_dir());
            }
        }
    }

    /// Fills in the values that depend on the project: those of variables, and paths from the root.
    pub(super) fn complete(&mut self, cx: &Cx) -> Result {
        for (at, param) in self.task.def.params.iter().enumerate() {
            if is_filled_late(param) && self.args.0[at].is_empty() {
                self.args.0[at] = implied_values(param, cx)
                    .map_err(|problem| usage(format!("`{}` {problem}", self.task.name)))?;
                self.implied.push(at);
            }
            if param.is_path {
                anchor(&mut self.args.0[at], cx.root());
            }
        }
        Ok(())
    }

    /// A call that is written in a task's code. A fault in it is not the user's, so no usage error.
    pub(super) fn from_code(task: Result<&'static Task>, args: &[&str]) -> Result<Call> {
        let mut words = Vec::new();
        for &arg in args {
            words.push(arg.to_owned());
        }
        match task.and_then(|task| Call::parse(task, &words, None)) {
            Ok(call) => Ok(call),
            Err(error) => bail!("{error}"),
        }
    }

    pub(super) fn is_same(&self, other: &Call) -> bool {
        std::ptr::eq(self.task, other.task) && self.args == other.args
    }

    /// For drawing only, as required arguments are left out.
    pub(super) fn without_args(task: &'static Task) -> Call {
        let mut args = Vec::new();
        for param in task.def.params {
            args.push(match param.default {
                Some(value) => vec![value.to_owned()],
                None => Vec::new(),
            });
        }
        Call::new(task, args)
    }

    /// The call as it could be typed, without the arguments that are as by default.
    pub(super) fn words(&self) -> Vec<String> {
        let mut words = vec![self.task.name.clone()];
        let mut positional = Vec::new();
        let mut raw = Vec::new();
        for (at, param) in self.task.def.params.iter().enumerate() {
            let values = &self.args.0[at];
            match param.place {
                _ if self.implied.contains(&at) => {}
                Place::Named if param.shape == Shape::Flag => {
                    if !values.is_empty() {
                        words.push(format!("--{}", param.name));
                    }
                }
                Place::Named if *values == param.default.as_slice() && param.env.is_none() => {}
                Place::Named => {
                    for value in values {
                        words.push(format!("--{}={value}", param.name));
                    }
                }
                Place::Positional => positional.extend_from_slice(values),
                Place::Raw => {
                    // Or the first could be read as an option, or as a positional argument.
                    let needs_dashes = match self.task.def.params.len() {
                        1 => has_dash(values),
                        _ => !values.is_empty(),
                    };
                    if needs_dashes && !param.is_verbatim {
                        raw.push("--".to_owned());
                    }
                    raw.extend_from_slice(values);
                }
            }
        }
        if has_dash(&positional) && self.task.def.raw_param().is_none() {
            words.push("--".into());
        }
        words.append(&mut positional);
        words.append(&mut raw);
        words
    }

    pub(super) fn title(&self) -> String {
        self.words().join(" ")
    }
}

fn has_dash(words: &[String]) -> bool {
    words.iter().any(|word| word.starts_with('-'))
}
