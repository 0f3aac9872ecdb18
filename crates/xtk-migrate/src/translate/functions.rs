//! Functions. What a function reads and writes of its callers' variables becomes its
//! parameters, which is just what a shell's dynamic scope means.

use super::facts::{Holds, Use};
use super::mode::{Mode, Switch};
use super::pass::{Definition, Pass};
use super::step::{Action, Want};
use super::unit::Body;
use super::unit_state::{Form, Role, Unit};
use crate::rust::flow::{Flow, View};
use crate::rust::value::{Type, Value};
use crate::rust::{Binding, Block, Expr, Fact, Stmt, call, cx, diverges, mentions, named};
use crate::rust::{Function, Parameter, passes, walk};
use crate::syntax::Command;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

fn type_of(holds: Holds, form: Form) -> &'static str {
    let [borrowed, mutable] = match holds {
        Holds::Flag => ["bool", "&mut bool"],
        Holds::Integer => ["i64", "&mut i64"],
        Holds::List => ["&[String]", "&mut Vec<String>"],
        Holds::Map => [
            "&std::collections::BTreeMap<String, String>",
            "&mut std::collections::BTreeMap<String, String>",
        ],
        _ => ["&str", "&mut String"],
    };
    if form == Form::Borrowed { borrowed } else { mutable }
}

impl Pass<'_, '_> {
    pub(super) fn definition(&self, name: &str) -> Option<&Definition> {
        self.definition_places.get(name).map(|&at| &self.definitions[at])
    }

    pub(super) fn define(&mut self, name: &str, body: &Rc<Command>) -> Action {
        let comments = self.take_comments();
        self.seen.function_mut(name);
        match self.definition(name) {
            Some(old) if Rc::ptr_eq(&old.body, body) => {}
            Some(_) => {
                _ = self
                    .refuse(format!("a second function `{name}`"), "give each a name of its own")
            }
            None => {
                if self.unit.role != Role::Task || self.unit.scopes.len() > 1 {
                    self.refuse(
                        format!("the function `{name}`, which is defined inside something else"),
                        "define it at the top level",
                    );
                }
                self.definition_places.insert(name.into(), self.definitions.len());
                self.definitions.push(Definition {
                    name: name.into(),
                    body: body.clone(),
                    comments,
                });
            }
        }
        Action::Done
    }

    fn function_ident(&mut self, name: &str) -> String {
        self.ident(&format!("fn {name}"), &format!("{} {name}", self.script.prefix), "_step")
    }

    /// The caller's variables that it takes, and how.
    fn shared(&self, name: &str) -> BTreeMap<String, Form> {
        let inputs = self.known.function(name).inputs.keys().map(|it| (it.clone(), Form::Borrowed));
        inputs.chain(self.known.outputs(name).into_iter().map(|it| (it, Form::Mutable))).collect()
    }

    fn note_call(&mut self, name: &str, args: &[Value]) {
        let is_argument = |fact: &&Fact| fact.read().is_some_and(|it| self.may_be_argument(it));
        let gets_arguments =
            args.first().is_some_and(|first| first.code.facts().iter().any(is_argument));
        let seen = self.seen.function_mut(name);
        seen.counts.insert((!args.iter().any(Value::is_list)).then_some(args.len()));
        seen.gets_arguments |= gets_arguments;
        if seen.entry.is_none() {
            self.called.push(name.into());
        }
        // Under a condition `set -e` does not count, so it need not agree with the other calls.
        seen.entry = Some(match &seen.entry {
            Some(old) if self.mode.testing == Switch::On => {
                Mode { errexit: old.errexit, ..self.mode.clone() }.join(Some(old))
            }
            Some(old) if old.testing == Switch::On => {
                self.mode.join(Some(&Mode { errexit: self.mode.errexit, ..old.clone() }))
            }
            old => self.mode.join(old.as_ref()),
        });
    }

    /// What a call passes for the function's own parameters, and then for the shared variables.
    fn call_arguments(&mut self, name: &str, mut args: Vec<Value>) -> Vec<Expr> {
        let known = self.known.function(name);
        let shared = self.shared(name);
        let mut all = vec![named("cx")];
        if let Some(count) = known.arity() {
            args.resize(count.max(args.len()), Value::of(""));
            for arg in args {
                let is_lent = arg
                    .code
                    .facts()
                    .iter()
                    .filter_map(|fact| fact.read())
                    .any(|it| shared.get(it) == Some(&Form::Mutable));
                all.push(if is_lent { self.hoist(arg) } else { arg }.borrowed());
            }
        } else {
            all.push(Value::line(&args).owned());
        }
        for (variable, form) in &shared {
            let needed = known.inputs.get(variable).copied();
            let value = self.read(variable, needed == Some(true));
            all.push(match (form, value.flag.clone()) {
                (Form::Mutable, _) => {
                    let read = needed.map(|is_needed| {
                        Fact::reading(variable, is_needed && self.holds(variable) < Holds::List)
                    });
                    let ident = named(self.variable_ident(variable));
                    let lent = if self.unit.forms.contains_key(variable) {
                        ident
                    } else {
                        ident.prefixed("&mut ")
                    };
                    lent.noted(read.into_iter().chain([Fact::Lend(variable.clone())]))
                }
                (_, Some(flag)) => flag.code,
                _ if value.ty == Type::Integer => value.code,
                _ => value.borrowed(),
            });
        }
        all
    }

    pub(super) fn call(&mut self, name: &str, args: Vec<Value>) -> Action {
        let known = self.known.function(name);
        self.note_call(name, &args);
        let args = self.call_arguments(name, args);
        let mut after = Vec::new();
        for variable in &known.writes {
            self.note_change(variable);
            self.forget_const_value(variable);
            if known.always_writes.contains(variable) {
                after.push(Fact::Kill(variable.clone()));
            }
            after.push(Fact::Probe(variable.clone(), format!("fn {name}")));
        }
        if let Some(leaves) = &known.leaves {
            self.mode = Mode { testing: self.mode.testing, ..leaves.clone() };
            self.unit.changes_mode = true;
        }
        let mut code = call(self.function_ident(name), args).noted(after);
        if self.known.has(Use::RuntimeErrexit) && self.mode.testing == Switch::On {
            code = cx("testing", [super::redirects::step_closure(code)]);
        }
        if known.never_returns { Action::Never(code) } else { Action::Fallible(code) }
    }

    pub(super) fn all_functions(&mut self) -> Vec<Function> {
        let at_end = self.mode.clone();
        let known = self.known;
        Rc::make_mut(&mut self.const_values)
            .retain(|name, _| known.variable(name).assignments <= 1);
        // What a sourced file has and the script does not call is left out.
        let own = self.definitions.iter().filter(|it| *it.body.file == *self.script.path);
        let mut own = own.map(|it| it.name.clone()).collect::<Vec<_>>().into_iter();
        let mut written = BTreeMap::new();
        let mut next_called = 0;
        let mut is_dead = false;
        loop {
            let called = self.called.get(next_called).cloned();
            next_called += usize::from(called.is_some());
            is_dead |= called.is_none();
            let Some(name) = called.or_else(|| own.next()) else { break };
            let Some(&place) =
                self.definition_places.get(&name).filter(|it| !written.contains_key(*it))
            else {
                continue;
            };
            self.allow_if(is_dead, "dead_code");
            let entry =
                known.function(&name).entry.as_ref().or(self.seen.function(&name).entry.as_ref());
            written.insert(place, self.function(place, entry.unwrap_or(&at_end).clone()));
        }
        written.into_values().collect()
    }

    fn function(&mut self, place: usize, entry: Mode) -> Function {
        let Definition { name, body, comments } = &self.definitions[place];
        let (name, command, comments) = (&name.clone(), body.clone(), comments.clone());
        let known = self.known.function(name);
        let shared = self.shared(name);
        let outputs = self.known.outputs(name);
        // It changes these, but no caller sees that.
        let is_copied = |it: &&String| {
            known.writes.contains(*it) && !outputs.contains(*it) && self.holds(it) >= Holds::Text
        };
        let copied: Vec<_> = shared.keys().filter(is_copied).cloned().collect();
        let mut forms = shared.clone();
        forms.retain(|it, _| !copied.contains(it));
        let given: BTreeSet<_> = forms.keys().cloned().chain(["@".into()]).collect();
        let has_lenient_caller = entry.errexit != Switch::On
            || known.leaves.as_ref().is_some_and(|it| it.errexit != Switch::On);
        let scopes = vec![BTreeSet::new()];
        self.unit = Unit {
            role: Role::Function,
            function: Some(name.into()),
            forms,
            scopes,
            has_lenient_caller,
            ..Unit::default()
        };
        self.mode = Mode { may_have_failed: true, ..entry };
        let (block, ()) = self.apart(|pass| pass.statement(&command, Want::Result));
        if !diverges(&block) {
            self.leave();
        }
        let unit = std::mem::take(&mut self.unit);
        let has_stored_locals = unit.has_stored_locals;
        self.enter(&command);
        let Body { block, mut inputs } = self.settle(block, &outputs);
        self.note_function(name, unit, &block, &inputs);

        let start = copied.iter().map(|it| {
            let copy = named(self.variable_ident(it)).then("to_owned");
            self.assignment(it, copy)
        });
        let start = start.collect();
        if !inputs.contains_key("@") && passes::changes(&block, "@", true) {
            self.allowed.insert("unused_assignments");
            inputs.insert("@".into(), false);
        }
        let mut body = self.place(start, block, &given, &inputs);
        let mut parameters = self.own_parameters(known.arity(), &mut body, &inputs);
        for (variable, &form) in &shared {
            let is_mutable = form == Form::Borrowed
                && !copied.contains(variable)
                && passes::changes(&body, variable, true);
            let ident = self.variable_ident(variable);
            if form == Form::Mutable {
                self.allow_for_output(variable, &ident, &body);
            }
            parameters.push(Parameter {
                ident,
                is_mutable,
                ty: type_of(self.holds(variable), form),
            });
        }
        if has_stored_locals {
            body.insert(0, Stmt::Context(cx("scope", []).prefixed("&mut *")));
        }
        self.finish(&mut body);
        let context = if mentions(&body, "cx") { "cx" } else { "_cx" };
        parameters
            .insert(0, Parameter { ident: context.into(), is_mutable: false, ty: "&mut Script" });
        let ident = self.function_ident(name);
        self.allow_if(parameters.len() > 7, "clippy::too_many_arguments");
        self.allow_if(mentions(&body, &ident), "clippy::only_used_in_recursion");
        Function { comments, allowed: std::mem::take(&mut self.allowed), ident, parameters, body }
    }

    /// Keeps what callers need to know of a function.
    fn note_function(
        &mut self,
        name: &str,
        unit: Unit,
        block: &Block,
        inputs: &BTreeMap<String, bool>,
    ) {
        unit.locals.intersection(&unit.globals).for_each(|variable| self.store(variable));
        let outputs = self.known.outputs(name);
        let unwritten = Flow::new(View::Shell, &outputs).at_start(block);
        for variable in &outputs {
            self.seen.variable_mut(variable).is_lent = true;
        }
        let seen = self.seen.function_mut(name);
        seen.inputs = inputs.clone();
        seen.inputs.retain(|it, _| it != "@" && it.parse::<usize>().is_err());
        seen.always_writes = outputs.into_iter().filter(|it| !unwritten.contains_key(it)).collect();
        seen.writes = unit.writes;
        seen.has_bare_exit = unit.has_bare_exit;
        seen.never_returns = unit.returns_in.is_none();
        seen.leaves = None;
        if unit.changes_mode {
            seen.leaves = unit.returns_in.map(|it| Mode { may_have_failed: false, ..it });
        }
    }

    fn own_parameters(
        &mut self,
        arity: Option<usize>,
        body: &mut Block,
        inputs: &BTreeMap<String, bool>,
    ) -> Vec<Parameter> {
        let Some(count) = arity else {
            let ident = if inputs.contains_key("@") { "args" } else { "_args" }.into();
            return vec![Parameter {
                ident,
                is_mutable: passes::changes(body, "@", true),
                ty: "Vec<String>",
            }];
        };
        let parameter = |number| Parameter {
            ident: self.parameter_name(number, body, inputs),
            is_mutable: false,
            ty: "&str",
        };
        (1..=count).map(parameter).collect()
    }

    /// For a `&mut` parameter that is used less than its type allows.
    fn allow_for_output(&mut self, variable: &str, ident: &str, body: &Block) {
        let mut is_resized = false;
        for stmt in body {
            stmt.each(&mut |inner| {
                is_resized |= inner.targets().any(|it| it.variable == variable)
                    || matches!(inner, Stmt::Update { variable: it, .. } if it == variable);
            });
        }
        let is_owner = matches!(self.holds(variable), Holds::Text | Holds::List);
        self.allow_if(is_owner && !is_resized, "clippy::ptr_arg");
        // The only branch that sets it may be one that is never taken, and is left out.
        self.allow_if(!is_resized && !mentions(body, ident), "unused_variables");
    }

    /// Makes `let name = arg1;` the parameter `name`, where that is its only use.
    fn parameter_name(
        &mut self,
        number: usize,
        block: &mut Block,
        inputs: &BTreeMap<String, bool>,
    ) -> String {
        let key = number.to_string();
        let ident = self.variable_ident(&key);
        if !inputs.contains_key(&key) {
            return format!("_{ident}");
        }
        let mut uses = 0;
        walk(block, &mut |expr| uses += usize::from(*expr == named(&ident)));
        if uses != 1 {
            return ident;
        }
        for stmt in block
            .iter_mut()
            .take_while(|stmt| !stmt.is_code() || matches!(stmt, Stmt::Assign { .. }))
        {
            if let Stmt::Assign { targets, value, .. } = stmt
                && value.as_name() == Some(&ident)
                && targets[0].binding == Binding::Let
                && !inputs.contains_key(&targets[0].variable)
            {
                let name = targets[0].ident.clone();
                *stmt = Stmt::Note(Vec::new());
                return name;
            }
        }
        ident
    }
}
