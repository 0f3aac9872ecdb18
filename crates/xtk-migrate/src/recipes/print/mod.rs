//! Writes the module for a justfile or Makefile.

mod commands;
mod dependencies;
mod printer;
mod task;
mod values;
mod variables;

use super::calls::{Entry, Index};
use super::expr::{Condition, Expr};
use super::file::{RecipeFile, folder_of};
use super::model::{Book, Commands, Recipe};
use super::names::{self, TaskName};
use super::result::{RecipeTask, Recipes};
use super::runner::Runner;
use crate::rust::{comment, literal};
use printer::{Needs, Printer, literals};
use std::collections::{BTreeMap, BTreeSet};

pub(super) fn module(file: &RecipeFile<'_>, book: &Book) -> Recipes {
    let names = names::of_tasks(file, book);
    let all_names = names.iter().flat_map(|it| it.aliases.iter().chain([&it.task]));
    let mut printer = Printer {
        file,
        book,
        positions: (0..).zip(&book.recipes).map(|(at, it)| (it.name.as_str(), at)).collect(),
        index: index(file, book, &names),
        task_names: all_names.chain(file.taken).cloned().collect(),
        names,
        constants: BTreeMap::new(),
        helpers: Vec::new(),
        of_variables: BTreeMap::new(),
        of_exports: Vec::new(),
        constant_names: ["overridable".into(), "value".into()].into(),
        helper_names: BTreeSet::new(),
        readers: BTreeMap::new(),
    };
    let mut bodies: Vec<_> = (0..book.recipes.len()).map(|at| printer.body(at)).collect();
    let early = printer.early_reads(&bodies);
    let mut all = Needs::default();
    let mut code = String::new();
    let mut tasks = Vec::new();
    for (at, body) in bodies.iter_mut().enumerate() {
        code += &printer.task(at, body, &early[at]);
        all.call(&body.needs);
        all.uses_overridable |= body.needs.uses_overridable;
        tasks.push(printer.report(at, body));
    }
    code += &printer.reader_tasks();
    code += &printer.helper_module(&all);
    let mut notes = book.notes.clone();
    notes.extend(printer.override_notes());
    let sourced = book.sourced.union(&all.sourced).cloned().collect();
    let names = &printer.task_names - file.taken;
    Recipes {
        source: printer.head(&all, &code) + &code,
        tasks,
        names,
        notes,
        sourced,
        index: printer.index,
    }
}

fn index(file: &RecipeFile<'_>, book: &Book, names: &[TaskName]) -> Index {
    let parameters: BTreeSet<_> =
        book.recipes.iter().flat_map(|it| &it.parameters).map(|it| &it.name).collect();
    // A local of the calling task might hide a function of one of these names.
    let locals: BTreeSet<_> =
        parameters.into_iter().chain(&book.assigned).map(|it| names::kebab_case(it)).collect();
    let entry = |(recipe, name): (&Recipe, &TaskName)| Entry {
        names: [&recipe.name].into_iter().chain(&recipe.aliases).cloned().collect(),
        task: name.task.clone(),
        singles: recipe.parameters.iter().filter(|it| !it.is_list).count(),
        has_list: recipe.parameters.iter().any(|it| it.is_list),
        function: (is_plain(recipe, book) && !locals.contains(&name.task))
            .then(|| name.function.clone()),
    };
    Index {
        runner: file.runner,
        is_found: folder_of(file.path).is_empty() && Runner::that_finds(file.path).is_some(),
        entries: book.recipes.iter().zip(names).map(entry).collect(),
        first: book.recipes.iter().position(|it| Some(&it.name) == book.first.as_ref()),
    }
}

/// Whether to call its function is the same as to start it anew.
fn is_plain(recipe: &Recipe, book: &Book) -> bool {
    let is_remembered = |expr: &Expr| book.variables.facts(expr).is_remembered;
    recipe.parameters.is_empty()
        && recipe.confirm.is_none()
        && recipe.variants.iter().all(|(condition, work)| {
            let exported = work.shared_exports.iter().flat_map(|it| &it.value);
            let mut all =
                work.expressions().into_iter().chain(exported).chain(condition.operands());
            // Its `exit 0` would end the caller too.
            let may_exit = matches!(work.commands, Commands::Script { .. });
            work.before.is_empty() && !may_exit && !all.any(is_remembered)
        })
}

impl Printer<'_> {
    fn fixed(&self) -> Vec<String> {
        let mut overridable = self.book.variables.overridable();
        overridable.extend(self.book.variables.inherited());
        let fixed = self.book.assigned.iter().filter(|name| !overridable.contains(name.as_str()));
        fixed.map(|name| name.replace('-', "_")).collect()
    }

    fn head(&self, needs: &Needs, code: &str) -> String {
        let path = comment(self.file.path);
        let mut head =
            format!("//! The recipes of `{}`.\n\n", path.trim_start_matches("//").trim());
        if needs.uses_shell {
            head += "use xtk::shell::all::*;\n";
        } else if !self.book.recipes.is_empty() {
            head += "use xtk::prelude::*;\n";
        }
        if code.contains("recipe::") {
            head += "use xtk::shell::recipe;\n";
        }
        let fixed = self.fixed();
        head += &match fixed.as_slice() {
            [] => "\nxtk::top_level!();\n\n".into(),
            names => format!(
                "\nxtk::top_level!(fixed({}));\n\n",
                literals(names.iter().map(String::as_str))
            ),
        };
        for &at in &needs.constants {
            let value = self.book.variables.constant(&Expr::Variable(at)).unwrap_or_default();
            head += &format!("const {}: &str = {};\n", self.constants[&at], literal(&value));
        }
        if needs.uses_overridable {
            let names = literals(self.book.variables.overridable());
            head += &format!("const OVERRIDABLE: &[&str] = &[{names}];\n");
        }
        head + "\n"
    }

    fn override_notes(&self) -> Vec<String> {
        let program = self.file.runner.program();
        let mut notes = Vec::new();
        let fixed = self.fixed();
        let mut open: BTreeSet<_> = self.book.variables.overridable().into_iter().collect();
        open.extend(self.book.variables.inherited());
        if let Some(example) = open.first() {
            notes.push(format!(
                "`{program} {example}=x TASK` becomes `cargo xtask {}=x TASK`, for any of: {}",
                example.replace('-', "_"),
                Vec::from_iter(open.iter().copied()).join(", ")
            ));
        }
        if !fixed.is_empty() {
            notes.push(format!(
                "set in the module, and not on the command line: {}",
                fixed.join(", ")
            ));
        }
        notes
    }

    fn report(&self, at: usize, body: &task::Body) -> RecipeTask {
        let recipe = &self.book.recipes[at];
        let name = &self.names[at];
        let mut notes = [name.notes.as_slice(), &recipe.notes].concat();
        let program = self.file.runner.program();
        let starts_runner = body.needs.programs.contains(program)
            || [" ", "'"].iter().any(|before| body.code.contains(&format!("{before}{program} ")));
        if body.problems.is_empty() && starts_runner {
            notes.push(format!(
                "it may still start `{program}`; change that before you delete the file"
            ));
        }
        if recipe.variants.iter().all(|(condition, _)| matches!(condition, Condition::System(_))) {
            notes.push("it fails on a system that had no such recipe".into());
        }
        RecipeTask {
            recipe: recipe.name.clone(),
            task: name.task.clone(),

            problems: body.problems.clone(),
            programs: body.needs.programs.clone(),
            notes,
        }
    }
}
