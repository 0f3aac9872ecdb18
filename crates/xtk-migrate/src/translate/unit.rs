//! A body of Rust with variables of its own: the task, a function, or a subshell's closure.

use super::facts::Holds;
use super::pass::Pass;
use super::unit_state::{Role, Unit};
use crate::rust::flow::{Flow, View};
use crate::rust::{Binding, Block, Expr, Fact, Stmt, Target, lints, mentions, named, passes};
use crate::syntax::Id;
use std::collections::{BTreeMap, BTreeSet};

/// A body that has been pruned.
pub(super) struct Body {
    pub(super) block: Block,
    /// The variables whose value from before is read, and whether they must be set.
    pub(super) inputs: BTreeMap<String, bool>,
}

/// `|parameters| { block }`, as short as it can be written.
pub(crate) fn closure_of(parameters: Vec<String>, block: Block) -> Expr {
    let body = match &block[..] {
        [Stmt::Yield(value)] => value.clone().hidden(),
        _ => Expr::Block(block),
    };
    match body.bare() {
        Expr::Call(function, args)
            if args.iter().map(Expr::as_name).eq(parameters.iter().map(|it| Some(&**it))) =>
        {
            named(function)
        }
        _ => Expr::Closure { is_move: false, parameters, body: body.into() },
    }
}

impl Pass<'_, '_> {
    /// `results` are the caller's variables that it writes.
    pub(super) fn settle(&mut self, mut block: Block, results: &BTreeSet<String>) -> Body {
        passes::prune(&mut block, results);
        let flow = Flow::new(View::Shell, results);
        flow.answer(&block, flow.at_end(), &Vec::new(), &mut self.seen.answers);
        Body { inputs: Flow::new(View::Shell, []).at_start(&block), block }
    }

    /// Declares the variables, but for `given`. `start` gives values to inputs.
    pub(super) fn place(
        &mut self,
        mut start: Block,
        block: Block,
        given: &BTreeSet<String>,
        inputs: &BTreeMap<String, bool>,
    ) -> Block {
        let lent = Flow::new(View::Rust, []).at_start(&block).into_keys();
        let lent = lent.filter(|name| !given.contains(name) && !inputs.contains_key(name));
        // These are the block's own, so they change nothing of a unit around a closure.
        let writes = std::mem::take(&mut self.unit.writes);
        self.with_own_variables(|pass| {
            start.extend(lent.map(|name| pass.assignment_of_blank(&name)))
        });
        self.unit.writes = writes;
        start.extend(block);
        passes::declare(&mut start, given);
        passes::add_mut(&mut start);
        passes::fold_branches(&mut start);
        start
    }

    /// Makes a placed body ready to print.
    pub(super) fn finish(&mut self, block: &mut Block) {
        passes::tidy(block);
        passes::reuse_lookups(block);
        passes::name_long_arguments(block, &|ident| self.script.is_taken(ident));
        passes::end_with_result(block);
        self.allowed.extend(lints::of_body(block));
    }

    /// `|cx| ...` for a subshell, a job or a handler, and what it reads from outside.
    pub(super) fn closure(
        &mut self,
        id: Id,
        role: Role,
        work: impl FnOnce(&mut Self),
    ) -> (Expr, BTreeMap<String, bool>) {
        let key = format!("({id})");
        let written = &self.known.function(&key).writes;
        let mut forms = self.unit.forms.clone();
        forms.retain(|name, _| !role.outlives() && !written.contains(name));
        let function = self.unit.function.clone();
        let scopes = self.unit.scopes.clone();
        let outer = std::mem::replace(
            &mut self.unit,
            Unit { role, function, forms, scopes, ..Unit::default() },
        );
        let before = (self.mode.clone(), self.here.clone(), self.const_values.clone());
        let (block, ()) = self.apart(work);
        let inner = std::mem::replace(&mut self.unit, outer);
        (self.mode, self.here, self.const_values) = before;
        self.unit.globals.extend(inner.globals);
        self.unit.locals.extend(inner.locals);
        self.seen.function_mut(&key).writes = inner.writes;

        let Body { block, inputs } = self.settle(block, &BTreeSet::new());
        let mut start = Block::new();
        for name in inputs.keys().filter(|name| written.contains(*name)) {
            let value = if role.outlives() {
                self.with_own_variables(|it| it.copy_of(name))
            } else {
                self.copy_of(name)
            };
            start.push(self.with_own_variables(|it| it.assignment(name, value.hidden())));
        }
        let mut block = self.place(start, block, &BTreeSet::new(), &inputs);
        self.finish(&mut block);
        let mut parameters = vec![if mentions(&block, "cx") { "cx" } else { "_" }.to_owned()];
        if role == Role::Handler {
            parameters.push(if inputs.contains_key("?") {
                self.variable_ident("?")
            } else {
                "_".into()
            });
        }
        (closure_of(parameters, block), inputs)
    }

    /// A closure that owns copies of the variables that it reads.
    pub(super) fn with_copies<'n>(
        &mut self,
        mut closure: Expr,
        inputs: impl Iterator<Item = &'n String>,
    ) -> Expr {
        let mut block = Block::new();
        let mut facts = Vec::new();
        for variable in inputs {
            self.seen.variable_mut(variable).is_lent = true;
            facts.push(Fact::Read(variable.clone()));
            if self.holds(variable) >= Holds::Text {
                let copy = Target::new(variable, &self.variable_ident(variable), Binding::Let);
                block.push(copy.given(self.copy_of(variable)));
            }
        }
        if let Expr::Closure { is_move, .. } = &mut closure {
            *is_move = !facts.is_empty();
        }
        if block.is_empty() {
            return closure.noted(facts);
        }
        block.push(Stmt::Yield(closure));
        Expr::Block(block).noted(facts)
    }

    pub(super) fn with_own_variables<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let forms = std::mem::take(&mut self.unit.forms);
        let result = work(self);
        self.unit.forms = forms;
        result
    }

    /// A closure for [`xtk::shell::Script::subshell`].
    pub(super) fn subshell(&mut self, id: Id, work: impl FnOnce(&mut Self)) -> Expr {
        let (closure, inputs) = self.closure(id, Role::Subshell, work);
        closure.noted(inputs.iter().map(|(name, &is_needed)| Fact::reading(name, is_needed)))
    }
}
