//! Shell code as Rust: the values that it needs, and then the translator's statements.

use super::printer::{Kind, Needs, Printed, Printer, literals};
use super::values::parameter_ident;
use crate::fragment::{self, Code, Fragment, Given, GivenKind, Line};
use crate::recipes::calls::{Callees, is_assignment};
use crate::recipes::expr::{Command, Expr, Shell};
use crate::recipes::model::{Commands, Folder, Parameter, RecipeLine, Work, problem};
use crate::recipes::names;
use crate::recipes::paste::{Form, Holes, describe, paste, shell_variable};
use crate::recipes::runner::Runner;
use crate::rust::literal;
use std::collections::BTreeSet;
use xtk::shell::recipe::OVERRIDE_PREFIX;

/// Translated shell code.
#[derive(Default)]
pub(super) struct Translated {
    /// These make its values, and need the context as the task got it.
    pub(super) bindings: String,
    /// These end in a `Result`.
    pub(super) statements: String,
    /// The statements need the recipe's environment and folder.
    pub(super) runs_in_context: bool,
}

/// Where shell code is.
struct Setting<'a> {
    file: &'a str,
    shell: &'a Shell,
    function: &'a str,
    is_in_root: bool,
    parameters: &'a [Parameter],
    has_positional_arguments: bool,
    /// Parameters that later code reads, so that no local may hide them.
    kept: BTreeSet<String>,
    /// The context for a backtick in a recipe, which sees just's exports.
    exported: Option<String>,
}

/// `just a=1 b` as `XTK_SET_a=1 just b`, so that the value need not be known to call the task.
fn with_overrides_first(line: &str) -> String {
    let Some(mut rest) = line.strip_prefix("just ") else { return line.into() };
    let mut assignments = String::new();
    while let Some((word, after)) = rest.split_once(' ')
        && is_assignment(word)
        && let Some((name, value)) = word.split_once('=')
        && (value.starts_with("\"${") && value.ends_with("}\"")
            || !value.contains(['"', '\'', '\\', '(', '`']))
    {
        assignments += &format!("{OVERRIDE_PREFIX}{}={value} ", name.replace('-', "_"));
        rest = after;
    }
    format!("{assignments}just {rest}")
}

impl<'a> Printer<'a> {
    fn paste(&self, text: &Expr, file: &str, line: usize, holes: &mut Holes) -> Printed<String> {
        paste(text, &self.book.variables, holes).map_err(|what| {
            vec![problem(
                file,
                line,
                what,
                "write the syntax in the line, or pass the value in the environment",
            )]
        })
    }

    /// The body of a function that gives what a command prints.
    pub(super) fn output(
        &mut self,
        command: &Command,
        function: &str,
        needs: &mut Needs,
    ) -> Printed<String> {
        let mut holes = Holes::default();
        let text = self.paste(&command.text, &command.file, command.line, &mut holes)?;
        let is_just = self.file.runner == Runner::Just;
        let code = Code::Output { text: &text, line: command.line, checks_status: is_just };
        let setting = Setting {
            file: &command.file,
            shell: &command.shell,
            function,
            // `mod vars` calls no task, as a variable's function may have the name of one.
            is_in_root: false,
            parameters: &[],
            has_positional_arguments: false,
            kept: BTreeSet::new(),
            exported: None,
        };
        let Translated { mut bindings, statements, runs_in_context } =
            self.translate(code, &holes, &setting, needs)?;
        needs.is_fallible = true;
        if !command.folder.is_empty() && runs_in_context {
            bindings += &format!("let cx = &cx.in_dir({});\n", literal(&command.folder));
        }
        if is_just {
            return Ok(bindings + &statements);
        }
        // make has blanks for the ends of lines.
        let is_one_expression = !statements.contains(';') && !statements.starts_with("Ok(");
        Ok(if is_one_expression {
            format!("{bindings}let output = {statements}?;\nOk(output.replace('\\n', \" \"))")
        } else {
            format!(
                "{bindings}let output: Result<String> = {{\n{statements}\n}};\nOk(output?.replace('\\n', \" \"))"
            )
        })
    }

    pub(super) fn commands(
        &mut self,
        at: usize,
        work: &'a Work,
        needs: &mut Needs,
    ) -> Printed<Translated> {
        let function = self.names[at].function.clone();
        let variables = &self.book.variables;
        let later = work
            .after
            .iter()
            .flat_map(|it| &it.arguments)
            .chain(work.exports.iter().flat_map(|it| &it.value));
        let mut setting = Setting {
            file: &work.file,
            shell: &work.shell,
            function: &function,
            is_in_root: work.folder == Folder::Root,
            parameters: &self.book.recipes[at].parameters,
            has_positional_arguments: work.has_positional_arguments,
            kept: later.flat_map(|it| variables.facts(it).parameters).collect(),
            exported: None,
        };
        if work.texts().iter().any(|it| variables.facts(it).is_volatile) {
            setting.exported = self.context_of_backticks(work, needs)?;
        }
        let mut holes = Holes::default();
        match &work.commands {
            Commands::List => {
                needs.uses_cx = true;
                Ok(Translated {
                    statements: "recipe::list_tasks(cx)".into(),
                    ..Translated::default()
                })
            }
            Commands::WindowsLines { shell, lines } => self.windows_lines(shell, lines, needs),
            Commands::Lines(lines) if lines.is_empty() => {
                Ok(Translated { statements: "Ok(())".into(), ..Translated::default() })
            }
            Commands::Lines(lines) => {
                let mut pasted = Vec::new();
                for RecipeLine { text, line, is_quiet, ignores_failure } in lines {
                    let mut text = self.paste(text, &work.file, *line, &mut holes)?;
                    let rewritten = with_overrides_first(&text);
                    let called = rewritten.split_once("just ").filter(|_| rewritten != text);
                    if called.is_some_and(|(_, rest)| setting.is_in_root && self.is_task_call(rest))
                    {
                        text = rewritten;
                    }
                    pasted.push(Line {
                        text,
                        line: *line,
                        is_quiet: *is_quiet,
                        ignores_failure: *ignores_failure,
                    });
                }
                self.translate(Code::Lines(&pasted), &holes, &setting, needs)
            }
            Commands::Script { text, line } => {
                let text = self.paste(text, &work.file, *line, &mut holes)?;
                self.translate(Code::Script { text: &text, line: *line }, &holes, &setting, needs)
            }
        }
    }

    /// Whether `just` with these arguments becomes a call of a task.
    fn is_task_call(&self, arguments: &str) -> bool {
        let words: Vec<_> = ["just"].into_iter().chain(arguments.split_whitespace()).collect();
        self.index.replacement(&words).is_some()
    }

    /// In just, a backtick in a recipe has the file's exports, which one outside has not.
    pub(super) fn context_of_backticks(
        &mut self,
        work: &'a Work,
        needs: &mut Needs,
    ) -> Printed<Option<String>> {
        if self.file.runner == Runner::Make || work.shared_exports.is_empty() {
            return Ok(None);
        }
        Ok(Some(format!("&{}", self.shared_exports(&work.shared_exports, needs)?)))
    }

    fn windows_lines(
        &mut self,
        shell: &[String],
        lines: &[RecipeLine],
        needs: &mut Needs,
    ) -> Printed<Translated> {
        needs.uses_cx = true;
        needs.programs.insert(shell[0].clone());
        let mut translated = Translated { runs_in_context: true, ..Translated::default() };
        let mut commands = Vec::new();
        for (number, line) in (1..).zip(lines) {
            let name =
                if lines.len() == 1 { "shell_line".into() } else { format!("shell_line_{number}") };
            translated.bindings +=
                &format!("let {name} = {};\n", self.value(&line.text, needs)?.as_argument());
            let flags = literals(shell[1..].iter().map(String::as_str));
            let flags = if flags.is_empty() { flags } else { format!(".args([{flags}])") };
            let unchecked = if line.ignores_failure { ".unchecked()" } else { "" };
            commands.push(format!(
                "cx.cmd({}){flags}.arg({name}){unchecked}.run()",
                literal(&shell[0])
            ));
        }
        translated.statements = commands.join("?;\n");
        Ok(translated)
    }

    /// The local for each hole.
    fn locals(&mut self, holes: &Holes, setting: &Setting<'_>) -> Vec<String> {
        let variables = &self.book.variables;
        let mut taken: BTreeSet<_> =
            setting.parameters.iter().map(|it| names::kebab_case(&it.name)).collect();
        // A local would hide a task that the code calls.
        let callable = self.index.entries.iter().filter(|it| it.function.is_some());
        taken.extend(callable.map(|it| it.task.clone()));
        if !setting.is_in_root {
            // In `mod vars` a local would hide the function of its name.
            taken.extend(self.helper_names.iter().filter(|_| holes.0.len() > 1).cloned());
        }
        let mut locals: Vec<String> = Vec::new();
        for (position, (value, form)) in holes.0.iter().enumerate() {
            let mut name = names::kebab_case(&describe(value, variables));
            // To the translator, `args` is always `$@`.
            let is_args = name == "args";
            if is_args {
                name = "arguments".into();
            }
            let same = holes.0[..position].iter().position(|(other, other_form)| {
                other == value && matches!((form, other_form), (Form::Text(_), Form::Text(_)))
            });
            if let Some(same) = same
                && !variables.facts(value).is_volatile
            {
                locals.push(locals[same].clone());
                continue;
            }
            let local = match (value, form) {
                (Expr::Variable(at), Form::Constant) => self.constant(*at),

                (Expr::Parameter { is_list: false, name }, Form::Text(_)) if !is_args => {
                    parameter_ident(name)
                }
                (Expr::Parameter { name: own, .. }, _)
                    if !is_args
                        && !setting.has_positional_arguments
                        && !setting.kept.contains(own)
                        && holes
                            .0
                            .iter()
                            .filter(|it| variables.facts(&it.0).parameters.contains(own))
                            .count()
                            == 1 =>
                {
                    parameter_ident(own)
                }
                (_, Form::Words) if taken.contains(&name) => {
                    names::ident(&names::take(&mut taken, &format!("{name}-words")))
                }
                _ => names::ident(&names::take(&mut taken, &name)),
            };
            locals.push(local);
        }
        locals
    }

    fn translate(
        &mut self,
        code: Code<'_>,
        holes: &Holes,
        setting: &Setting<'_>,
        needs: &mut Needs,
    ) -> Printed<Translated> {
        let locals = self.locals(holes, setting);
        let mut given = Vec::new();
        for (position, ((value, form), ident)) in holes.0.iter().zip(&locals).enumerate() {
            let kind = match form {
                Form::Constant => {
                    GivenKind::Constant(self.book.variables.constant(value).unwrap_or_default())
                }
                Form::Words => GivenKind::List,
                Form::Text(_) => GivenKind::Text,
            };
            given.push(Given { variable: shell_variable(position), ident: ident.clone(), kind });
        }
        if setting.has_positional_arguments {
            given.push(Given { variable: "@".into(), ident: "args".into(), kind: GivenKind::List });
        }
        let calls = Callees {
            index: &self.index,
            scripts: self.file.scripts,
            caller: setting.function,
            is_in_root: setting.is_in_root,
        };
        let body = fragment::translate(&Fragment {
            path: setting.file,
            is_posix: setting.shell.is_posix,
            flags: &setting.shell.flags,
            code,
            given: &given,
            prefix: &format!("{}_", setting.function.trim_end_matches('_')),
            files: self.file.project,
            calls: &calls,
        });
        // A value that cannot be translated is the better reason, so these come first.
        let mut bindings = String::new();
        let mut bound = BTreeSet::new();
        for ((value, form), local) in holes.0.iter().zip(&locals) {
            if body.as_ref().is_ok_and(|body| !body.used.contains(local)) {
                // It is evaluated all the same, and may fail.
                self.value(value, &mut Needs::default())?;
                continue;
            }
            let is_new = bound.insert(local);
            bindings += &self.binding(value, *form, local, is_new, setting, needs)?;
        }
        let body = body?;
        let mut statements = String::new();
        if setting.has_positional_arguments && body.used.contains("args") {
            statements = positional_arguments(setting.parameters, needs);
        }
        statements += body.statements.trim_end();
        needs.uses_cx |= body.uses_cx;
        needs.uses_shell |= body.uses_shell;
        needs.allowed.extend(body.allowed);
        needs.layout.add(body.layout);
        needs.programs.extend(body.programs);
        needs.sourced.extend(body.sourced);
        needs.functions += &body.functions;
        Ok(Translated { bindings, statements, runs_in_context: body.uses_cx })
    }

    fn binding(
        &mut self,
        expr: &Expr,
        form: Form,
        local: &str,
        is_new: bool,
        setting: &Setting<'_>,
        needs: &mut Needs,
    ) -> Printed<String> {
        let mut value = self.value(expr, needs)?;
        if let Some(exported) = &setting.exported
            && self.book.variables.facts(expr).is_volatile
        {
            value.code = with_context(&value.code, exported);
        }
        let name = literal(&describe(expr, &self.book.variables));
        let check = match form {
            Form::Constant => return Ok(String::new()),
            Form::Words => {
                return Ok(format!(
                    "let {local} = recipe::words({name}, {})?;\n",
                    value.borrowed()
                ));
            }
            Form::Text(check) => {
                check.map(|check| format!("recipe::{check}({name}, &{local})?;\n"))
            }
        };
        let is_there = !is_new || (value.kind == Kind::Local && value.code == local);
        let binding =
            if is_there { String::new() } else { format!("let {local} = {};\n", value.owned()) };
        Ok(binding + &check.unwrap_or_default())
    }
}

/// `code`, with `context` for the backticks that are written in the recipe.
pub(super) fn with_context(code: &str, context: &str) -> String {
    let mut pieces = code.split("(cx)");
    let mut changed = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let is_backtick = changed
            .trim_end_matches(|it: char| it.is_ascii_digit() || it == '_')
            .ends_with("_output");
        changed += &format!("({}){piece}", if is_backtick { context } else { "cx" });
    }
    changed
}

fn positional_arguments(parameters: &[Parameter], needs: &mut Needs) -> String {
    needs.parameters.extend(parameters.iter().map(|it| it.name.clone()));
    let each: Vec<_> =
        parameters.iter().map(|it| format!("&{}", parameter_ident(&it.name))).collect();
    match parameters {
        [only] if only.is_list && only.name == "args" => String::new(),
        _ => format!("let args = xtk::words![{}];\n", each.join(", ")),
    }
}
