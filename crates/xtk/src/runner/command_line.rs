//! `[OPTIONS] [KEY=VALUE]... TASK[,TASK]... [ARGS]...`

use super::call::Call;
use super::def::Place;
use super::help;
use super::matching;
use super::options::{self, Options, Switch};
use super::raw_words;
use super::registry::Registry;
use super::task::Task;
use xtk_formats::dotenv::is_name;
use xtk_system::error::{Error, Result, usage};

#[derive(Default)]
pub(super) struct Request {
    pub(super) options: Options,
    pub(super) vars: Vec<(String, String)>,
    pub(super) tasks: Vec<&'static Task>,
    /// Empty if the tasks are only to be described.
    pub(super) calls: Vec<Call>,
    /// A plugin that has not been fetched could have one of the names.
    pub(super) may_be_plugin: bool,
    /// A task that gets `--dry-run` as an argument, and really runs.
    pub(super) takes_dry_run: Option<&'static Task>,
}

pub(super) fn parse(registry: &'static Registry, words: &[String]) -> Result<Request> {
    let Parts { options, vars, rest } = split(words);
    let mut request = Request { vars, ..Request::default() };
    if !options.is_empty() {
        let params = options::as_params(None);
        let values = matching::match_words(&params, &options)
            .map_err(|problem| matching::wrong_call(&problem, help::USAGE, "cargo xtask --help"))?;
        request.options.absorb(&params, &values);
    }
    let args = request.find_tasks(registry, rest)?;
    if request.options.has(Switch::Help) {
        return Ok(request);
    }
    request.parse_calls(registry, args)?;
    request.note_raw_dry_run(args);
    if request.options.has(Switch::Json) && !request.options.has(Switch::List) {
        return Err(usage("`--json` goes with `--list`"));
    }
    if request.options.has(Switch::Mermaid) && !request.options.has(Switch::Graph) {
        return Err(usage("`--mermaid` goes with `--graph`"));
    }
    Ok(request)
}

impl Request {
    /// Looks up the tasks that the first of `words` names, and returns their arguments.
    fn find_tasks<'a>(
        &mut self,
        registry: &'static Registry,
        words: &'a [String],
    ) -> Result<&'a [String]> {
        match words {
            [first, rest @ ..] if first == "help" && registry.find("help").is_none() => {
                self.options.set(Switch::Help);
                if let Some(names) = rest.first() {
                    self.add_tasks(registry, names, &[])?;
                }
            }
            [names, args @ ..] => {
                self.add_tasks(registry, names, args)?;
                return Ok(args);
            }
            [] => {
                let only_describes = self.options.has(Switch::List)
                    || self.options.has(Switch::Help)
                    || self.options.has(Switch::Version)
                    || self.options.has(Switch::Graph);
                if !only_describes && registry.find("default").is_some() {
                    self.add_tasks(registry, "default", &[])?;
                }
            }
        }
        Ok(&[])
    }

    fn add_tasks(&mut self, registry: &'static Registry, names: &str, args: &[String]) -> Result {
        for name in names.split(',') {
            let task = registry.named(name)?;
            if asks_for_help(task, args) {
                self.options.set(Switch::Help);
            }
            self.may_be_plugin |= task.gives_way_to_plugins(name);
            self.tasks.push(task);
        }
        Ok(())
    }

    fn parse_calls(&mut self, registry: &Registry, args: &[String]) -> Result {
        // In `clean,build --release`, the flag is not for `clean`, which takes nothing.
        let any_takes_args = self.tasks.iter().any(|task| !task.def.params.is_empty());
        for &task in &self.tasks {
            let args = if any_takes_args && task.def.params.is_empty() { &[] } else { args };
            match Call::parse(task, args, Some(&mut self.options)) {
                Ok(call) => self.calls.push(call),
                Err(error) => return Err(misplaced(registry, task, args).unwrap_or(error)),
            }
        }
        Ok(())
    }

    /// Deals with a `--dry-run` that follows the name of a task that takes all words as they are.
    fn note_raw_dry_run(&mut self, args: &[String]) {
        if !has_option(args, "--dry-run") {
            return;
        }
        for &task in &self.tasks {
            if let Some(raw) = task.def.raw_param() {
                // A task that reads no argument cannot do the dry run that was asked for.
                if raw.is_ignored {
                    self.options.set(Switch::DryRun);
                }
                if self.takes_dry_run.is_none() {
                    self.takes_dry_run = Some(task);
                }
            }
        }
    }
}

/// Whether `option` is among the arguments before any `--`.
fn has_option(args: &[String], option: &str) -> bool {
    for arg in args {
        if arg == "--" {
            break;
        }
        if arg == option {
            return true;
        }
    }
    false
}

/// A better error, if the word after the task's name belongs somewhere else.
fn misplaced(registry: &Registry, task: &Task, args: &[String]) -> Option<Error> {
    let name = &task.name;
    let word = args.first()?;
    if task.def.params.iter().any(|param| param.place != Place::Named) {
        return None;
    }
    let meant = if registry.find(&format!("{name}:{word}")).is_some() {
        format!("{name}:{word}")
    } else if registry.find(word).is_some() {
        format!("{name},{word}")
    } else if let Some((variable, _)) = word.split_once('=')
        && is_name(variable)
    {
        // Its value may be a secret.
        format!("{variable}=... {name}")
    } else {
        return None;
    };
    Some(usage(format!("`{name}` takes no such argument; did you mean `cargo xtask {meant}`?")))
}

pub(super) struct Parts<'a> {
    /// The runner's own.
    pub(super) options: Vec<String>,
    pub(super) vars: Vec<(String, String)>,
    /// All from the task's name on.
    pub(super) rest: &'a [String],
}

pub(super) fn split(mut words: &[String]) -> Parts<'_> {
    let mut options = Vec::new();
    let mut vars = Vec::new();
    while let [word, rest @ ..] = words {
        if word.starts_with('-') {
            options.push(word.clone());
            words = rest;
            let takes_value = word == "--jobs" || (!word.starts_with("--") && word.ends_with('j'));
            if takes_value && let [value, rest @ ..] = words {
                options.push(value.clone());
                words = rest;
            }
        } else if let Some((name, value)) = word.split_once('=')
            && is_name(name)
        {
            vars.push((name.into(), value.into()));
            words = rest;
        } else {
            break;
        }
    }
    Parts { options, vars, rest: words }
}

/// Looked for before parsing, so that it works whatever else is wrong with the call.
fn asks_for_help(task: &Task, args: &[String]) -> bool {
    if task.def.takes_all_words() {
        return matches!(args, [first, ..] if first == "--help");
    }
    let (args, _) = raw_words::split(task.def, args, true);
    let mut short_is_free = true;
    for param in task.def.params {
        if param.short == Some('h') {
            short_is_free = false;
        }
    }
    has_option(args, "--help") || (short_is_free && has_option(args, "-h"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn splitting_stops_at_the_task() {
        let mut rng = fastrand::Rng::with_seed(11);
        let before: [&[&str]; 7] = [
            &["-v"],
            &["-j", "2"],
            &["-qj", "3"],
            &["--jobs", "1"],
            &["--jobs=4"],
            &["A=b=c"],
            &["B="],
        ];
        for _ in 0..500 {
            let mut pick = || {
                (0..rng.usize(0..4))
                    .flat_map(|_| *rng.choice(&before).unwrap())
                    .map(|word| word.to_string())
                    .collect::<Vec<_>>()
            };
            let leading = pick();
            let from_task = [vec!["obj".to_owned()], pick()].concat();
            let words = [leading.clone(), from_task.clone()].concat();
            let Parts { options, vars, rest } = split(&words);
            assert_eq!((options.len() + vars.len(), rest), (leading.len(), &from_task[..]));
            assert!(vars.iter().all(
                |(name, value)| leading.contains(&format!("{name}={value}")) && name.len() == 1
            ));
        }
    }
}
