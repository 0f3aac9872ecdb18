//! The runner's own options.

use super::def::{ParamDef, Place, Shape};
use xtk_system::printer::Level;

#[derive(Clone, Default)]
pub(super) struct Options {
    switches: Vec<Switch>,
    pub(super) jobs: Option<usize>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Switch {
    List,
    Json,
    Graph,
    Mermaid,
    DryRun,
    Force,
    Yes,
    NoDeps,
    Watch,
    Jobs,
    KeepGoing,
    Timings,
    Verbose,
    Quiet,
    Debug,
    Help,
    Version,
}

pub(super) struct Spec {
    pub(super) switch: Switch,
    /// `--` and the long name.
    pub(super) id: &'static str,
    pub(super) short: Option<char>,
    pub(super) help: &'static str,
}

const fn spec(switch: Switch, short: Option<char>, id: &'static str, help: &'static str) -> Spec {
    Spec { switch, id, short, help }
}

pub(super) const SPECS: &[Spec] = &[
    spec(Switch::List, Some('l'), "--list", "List all the tasks"),
    spec(Switch::Json, None, "--json", "With --list: print JSON"),
    spec(Switch::Graph, None, "--graph", "Show the dependencies instead of running anything"),
    spec(Switch::Mermaid, None, "--mermaid", "With --graph: print a Mermaid diagram"),
    spec(Switch::DryRun, None, "--dry-run", "Print commands and file changes, and make none"),
    spec(Switch::Force, None, "--force", "Run tasks even if they are up to date"),
    spec(Switch::Yes, Some('y'), "--yes", "Answer yes to every request for confirmation"),
    spec(Switch::NoDeps, None, "--no-deps", "Run the tasks without their `deps` and `finally`"),
    spec(Switch::Watch, None, "--watch", "Run tasks again when their inputs change"),
    spec(Switch::Jobs, Some('j'), "--jobs", "Run at most N tasks at a time"),
    spec(Switch::KeepGoing, None, "--keep-going", "After a failure, run all that still can"),
    spec(Switch::Timings, None, "--timings", "Show how long each task took"),
    spec(
        Switch::Verbose,
        Some('v'),
        "--verbose",
        "Show every command and file change, and why a task ran",
    ),
    spec(Switch::Quiet, Some('q'), "--quiet", "Do not echo commands or report progress"),
    spec(Switch::Debug, None, "--debug", "Like --verbose, with backtraces"),
    spec(Switch::Help, Some('h'), "--help", "Show this help, or a task's"),
    spec(Switch::Version, Some('V'), "--version", "Show the version of xtk"),
];

impl Spec {
    pub(super) fn may_follow_task(&self) -> bool {
        !matches!(self.switch, Switch::List | Switch::Json | Switch::Version)
    }
}

/// The options as parameters. After a task's name (`of_task` is then its parameters), they are only
/// those whose names the task has left free.
pub(super) fn as_params(of_task: Option<&[ParamDef]>) -> Vec<ParamDef> {
    let mut params = Vec::new();
    for spec in SPECS {
        let name = &spec.id[2..];
        let mut short = spec.short;
        let mut is_free = of_task.is_none() || spec.may_follow_task();
        for param in of_task.unwrap_or_default() {
            if param.place == Place::Named && param.name == name {
                is_free = false;
            }
            if param.place == Place::Named && param.short == short {
                short = None;
            }
        }
        if is_free {
            let flag = ParamDef { name, short, shape: Shape::Flag, ..ParamDef::EMPTY };
            params.push(match spec.switch {
                Switch::Jobs => ParamDef { shape: Shape::Optional, check: check_jobs, ..flag },
                _ => flag,
            });
        }
    }
    params
}

fn check_jobs(text: &str) -> Result<(), String> {
    match text.parse::<usize>() {
        Ok(0) | Err(_) => Err("expected a whole number, 1 or more".into()),
        Ok(_) => Ok(()),
    }
}

impl Options {
    /// `params` are from [`as_params`], and `values` those that were typed for each.
    pub(super) fn absorb(&mut self, params: &[ParamDef], values: &[Vec<String>]) {
        for at in 0..params.len() {
            let [value] = &values[at][..] else { continue };
            for spec in SPECS {
                if spec.id[2..] != *params[at].name {
                    continue;
                }
                match spec.switch {
                    Switch::Jobs => self.jobs = value.parse().ok(),
                    switch => self.set(switch),
                }
            }
        }
    }

    pub(super) fn set(&mut self, switch: Switch) {
        self.switches.push(switch);
    }

    pub(super) fn has(&self, switch: Switch) -> bool {
        self.switches.contains(&switch)
    }

    pub(super) fn level(&self) -> Level {
        if self.has(Switch::Verbose) || self.has(Switch::Debug) {
            Level::Verbose
        } else if self.has(Switch::Quiet) {
            Level::Quiet
        } else {
            Level::Normal
        }
    }

    /// The options that a second binary needs to run one task as this one would have.
    pub(super) fn inherited(&self) -> Vec<&'static str> {
        let mut words = vec!["--no-deps"];
        for spec in SPECS {
            let is_inherited = matches!(
                spec.switch,
                Switch::DryRun
                    | Switch::Force
                    | Switch::Yes
                    | Switch::Verbose
                    | Switch::Quiet
                    | Switch::Debug
            );
            if is_inherited && self.has(spec.switch) {
                words.push(spec.id);
            }
        }
        words
    }
}
