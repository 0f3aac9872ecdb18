//! The everyday tools that the kit has portable stand-ins for.

use super::outputs::Outputs;
use super::pass::Pass;
use super::redirects::is_null;
use super::step::Action;
use super::substitute::Source;
use crate::rust::passes::effect_of;
use crate::rust::value::{Type, Value};
use crate::rust::{Expr, call, cx, named};
use crate::syntax::{Command, Kind, PartKind, Redirect, Stream, Word};
use xtk::shell::Text;

/// The methods of these take a first word `--`, as the tools do.
const TAKE_DASHES: [&str; 5] = ["cp", "mkdir", "mv", "rm", "touch"];

/// The method that stands in for a command, and its operands; `None` if its flags need the tool.
pub(super) fn tool(words: &[Word]) -> Option<(String, Vec<&Word>)> {
    let (name, mut flags, mut operands) = (words[0].literal()?, Vec::new(), Vec::new());
    for word in &words[1..] {
        let starts_as_flag = matches!(word.0.first().map(|part| &part.kind), Some(PartKind::Literal(text)) if text.starts_with('-'));
        match word.literal().as_deref() {
            Some("-") if name == "cat" => operands.push(word),
            Some("-x" | "-w") if name == "chmod" && operands.is_empty() => operands.push(word),
            Some("--") if operands.is_empty() && TAKE_DASHES.contains(&&*name) => {
                let at = words.iter().position(|it| std::ptr::eq(it, word))?;
                operands.extend(words.get(at..).filter(|rest| rest.len() > 1)?);
                break;
            }
            Some("--parents") => flags.push('p'),
            Some("--force") => flags.push('f'),
            Some("--recursive") => flags.push('r'),
            Some(flag) if starts_as_flag && flag.len() > 1 && (name != "chmod" || flag == "-R") => {
                flags.extend(flag[1..].replace('R', "r").chars())
            }
            _ if starts_as_flag => return None,
            _ => operands.push(word),
        }
    }
    flags.sort_by(|one, other| other.cmp(one));
    flags.dedup();
    let flags = String::from_iter(flags);
    let fits = match (&*name, &*flags) {
        ("mkdir", "" | "p")
        | ("rm", "" | "f" | "r" | "rf")
        | ("touch", "")
        | ("ln", "s" | "sf" | "snf") => !operands.is_empty(),
        ("cp", "" | "f" | "r" | "rf") | ("mv", "" | "f") => !operands.is_empty(),
        ("chmod", "" | "r") => {
            operands.len() > 1
                && operands[0]
                    .0
                    .iter()
                    .all(|part| part.quoted || matches!(part.kind, PartKind::Literal(_)))
        }
        ("cat", "") => true,
        ("mktemp", "" | "d") => operands.is_empty(),
        ("dirname" | "which", "") => operands.len() == 1,
        ("basename", "") => (1..=2).contains(&operands.len()),
        ("sleep", "") => {
            matches!(operands[..], [time] if time.literal().is_some_and(|it| milliseconds(&it).is_some()))
        }
        _ => false,
    };
    fits.then(|| {
        (if flags.is_empty() || name == "mv" { name } else { format!("{name}_{flags}") }, operands)
    })
}

fn milliseconds(time: &str) -> Option<i64> {
    let (number, unit) =
        time.strip_suffix('m').map_or((time.trim_end_matches('s'), 1e3), |minutes| (minutes, 6e4));
    number.parse::<f64>().ok().filter(|it| (0.0..1e9).contains(it)).map(|it| (it * unit) as i64)
}

/// Prints `line`, in which `it` is what `result` gave.
fn and_print(result: Expr, line: Expr) -> Expr {
    result.method("and_then", [cx("println", [line]).taking("it")])
}

impl Pass<'_, '_> {
    pub(super) fn tool(&mut self, words: &[Word], redirects: &[Redirect]) -> Action {
        let Some((method, operands)) = tool(words) else { return Action::Done };
        if let ("cat", [], Some(at)) = (
            &*method,
            &operands[..],
            redirects.iter().position(|it| matches!(it, Redirect::Text(_))),
        ) {
            let others = if at == 0 { &redirects[1..] } else { &redirects[..at] };
            if let (
                Redirect::Text(text),
                [] | [Redirect::Merge(Stream::Out) | Redirect::Output { stream: Stream::Out, .. }],
                true,
            ) = (&redirects[at], others, others.len() + 1 == redirects.len())
            {
                let text = self.text(text);
                return self.put(text, others);
            }
        }
        self.here.outputs.are_hoisted |= !redirects.is_empty();
        let values = self.all_fields(operands);
        let action = match (method.split('_').next().unwrap_or_default(), &values[..]) {
            ("cp" | "mv" | "ln", [from @ .., to]) => {
                Action::Fallible(cx(&method, [Value::words(from), to.shown()]))
            }
            ("chmod", [mode, paths @ ..]) => {
                Action::Fallible(cx(&method, [self.flat(mode.clone()).arg(), Value::words(paths)]))
            }
            ("sleep", [time]) => {
                let duration = match time.written().and_then(|it| milliseconds(&it)).unwrap_or(0) {
                    time if time % 1000 == 0 => {
                        call("Duration::from_secs", [Expr::Number(time / 1000)])
                    }
                    time => call("Duration::from_millis", [Expr::Number(time)]),
                };
                Action::Sure(cx("sleep", [duration]))
            }
            _ => match self.value_of(&method, &values) {
                Some(Source::Sure(line)) => Action::Sure(cx("println", [line.shown()])),
                Some(Source::Fallible(code)) => Action::Fallible(and_print(code, named("it"))),
                _ => Action::Fallible(cx(&method, [Value::words(&values)])),
            },
        };
        self.with_redirects(redirects, |_| action)
    }

    /// What a tool that works out one value prints.
    fn value_of(&mut self, method: &str, values: &[Value]) -> Option<Source> {
        let sure = |value: &Value, method: &str, args: Option<Expr>| {
            Source::Sure(Value::text(value.call(method, args)).hinted(method))
        };
        Some(match (method, values) {
            ("dirname" | "basename", _) if values.iter().any(Value::is_list) => {
                Source::Fallible(cx(method, [Value::words(values)]))
            }
            ("dirname", [path]) => path.written().map_or_else(
                || sure(path, method, None),
                |it| Source::Sure(Value::of(it.dirname())),
            ),
            ("basename", [path]) => path.written().map_or_else(
                || sure(path, method, None),
                |it| Source::Sure(Value::of(it.basename())),
            ),
            ("basename", [path, suffix]) => sure(path, "basename_without", Some(suffix.arg())),
            ("mktemp" | "mktemp_d", []) => Source::Fallible(cx(method, [])),
            ("cat", [_, ..]) => Source::Runnable(cx("contents", [Value::words(values)])),
            ("which", [program]) => {
                Source::Fallible(cx("locate", [self.flat(program.clone()).arg()]))
            }
            _ => return None,
        })
    }

    /// `$(command)`, if the kit can work it out.
    pub(super) fn tool_output(&mut self, command: &Command) -> Option<Source> {
        let Kind::Simple { assignments, words } = &command.kind else { return None };
        let names: Vec<_> = words.iter().map(|word| word.literal().unwrap_or_default()).collect();
        let is_quiet = matches!(&command.redirects[..], [Redirect::Output { stream: Stream::Err, target, .. }] if is_null(target));
        if !assignments.is_empty()
            || names.first().is_some_and(|name| self.definition(name).is_some())
        {
            return None;
        }
        self.here.outputs = Outputs::of(command.words());
        let undashed = || {
            words
                .iter()
                .zip(&names)
                .filter(|(_, name)| *name != "--")
                .map(|(word, _)| word)
                .collect::<Vec<_>>()
        };
        let (method, operands) = match (
            &names.iter().map(String::as_str).collect::<Vec<_>>()[..],
            &command.redirects[..],
        ) {
            ([], [Redirect::Input(path)]) => ("cat".into(), vec![path]),
            (["command", "-v", name], _)
                if (is_quiet || command.redirects.is_empty()) && self.is_program_name(name) =>
            {
                ("which".into(), vec![&words[2]])
            }
            (["which", _], _) if is_quiet => tool(words)?,
            (_, [_, ..]) | ([], _) => return None,
            (["pwd"], _) => return Some(Source::Sure(Value::text(cx("pwd", [])).hinted("dir"))),
            (["dirname" | "basename", "--", _], _) => (names[0].clone(), undashed().split_off(1)),
            _ => tool(words).filter(|(method, operands)| {
                ["dirname", "basename", "mktemp", "mktemp_d", "which"].contains(&&**method)
                    || (method == "cat" && !operands.is_empty())
            })?,
        };
        let values = self.all_fields(operands);
        self.value_of(&method, &values)
    }

    /// Whether `command -v` would look for this on `PATH`. An empty name is one that is not known yet.
    fn is_program_name(&self, name: &str) -> bool {
        let word = [Word::of(PartKind::Literal(name.into()), true)];
        self.definition(name).is_none() && !(self.is_builtin(&word) && tool(&word).is_none())
    }

    /// `command -v`, `type`, `hash` and `which`.
    pub(super) fn search(&mut self, name: &str, args: &[Word], redirects: &[Redirect]) -> Action {
        let flag = args.first().and_then(Word::literal).filter(|it| it.starts_with('-'));
        let is_muted = name == "hash" || redirects.iter().any(|it| matches!(it, Redirect::Output { stream: Stream::Out, target, .. } if is_null(target)));
        let form = (name, flag.as_deref().unwrap_or_default());
        let prints_path = matches!(form, ("command", "-v") | ("type", "-P" | "-p") | ("which", ""));
        let ([word], true) = (
            &args[usize::from(flag.is_some())..],
            prints_path || matches!(form, ("command", "-V") | ("type" | "hash", "")),
        ) else {
            if form != ("hash", "-r") {
                self.refuse(format!("this form of `{name}`"), "use `cx.which`");
            }
            return Action::Done;
        };
        let program = self.fields(word);
        let program = self.flat(program);
        if name != "which" && !self.is_program_name(&program.written().unwrap_or_default()) {
            if !is_muted {
                self.refuse(format!("`{name}` of a function or a builtin"), "drop it");
            }
            self.emit(effect_of(program.code));
            return Action::Done;
        }
        let found = cx("locate", [program.arg()]);
        if is_muted {
            return self.with_redirects(redirects, |_| Action::Test(found.then("is_ok"), None));
        }
        let program = if prints_path || program.name.is_some() || program.written().is_some() {
            program
        } else {
            self.hoist(program)
        };
        let path = Value::named(Type::Text, named("it"));
        let line = if prints_path {
            path
        } else {
            Value::join([program.clone(), Value::of(" is "), path])
        };
        self.with_redirects(redirects, |_| {
            Action::Fallible(and_print(cx("locate", [program.arg()]), line.code))
        })
    }
}
