//! Reading and writing one variable, wherever it lives.
//!
//! Besides the script's names there are `@` (the arguments), digits (a function's parameters),
//! `?` (the status), and `~name` (the translation's own).

use super::facts::{Holds, Use, Variable};
use super::job::GivenKind;
use super::mode::Switch;
use super::pass::Pass;
use super::unit_state::{Form, Role};
use crate::rust::value::Flag;
use crate::rust::value::{Type, Value};
use crate::rust::{Binding, Constant, Expr, Fact, Stmt, Target, call, cx, named, string};
use crate::syntax::is_name;
use xtk_system::env::sounds_secret;

pub(super) const PIPE_STATUS: &str = "PIPESTATUS";
pub(super) const GROUPS: &str = "BASH_REMATCH";

/// Bash gives these a meaning that the context does not.
const SPECIAL: &str = "BASH BASHOPTS BASHPID CDPATH COMP_WORDS COMP_CWORD COMPREPLY DIRSTACK EPOCHREALTIME EPOCHSECONDS \
    GLOBIGNORE GROUPS HISTCMD HOSTNAME HOSTTYPE MACHTYPE  PPID SECONDS SHELLOPTS SHLVL SRANDOM _ -";

/// Whether programs are known to look for a variable of this name.
fn is_read_by_programs(name: &str) -> bool {
    const NAMES: &str = "AR BROWSER CC CI CXX DESTDIR DISPLAY EDITOR HOME HOST LANG LANGUAGE LD PAGER SHELL TARGET TEMP TERM TMP TMPDIR TZ USER";
    const WORDS: &str = "AWS CARGO CLIPPY CMAKE COLOR CROSS DOCKER DYLD ENV GH GIT GITHUB LC LD LLVM NODE NPM OPENSSL PATH PKG PROXY RUST RUSTC RUSTDOC RUSTUP SSH XDG";
    let has_known_word =
        name.contains('_') && name.split('_').any(|word| WORDS.split(' ').any(|it| it == word));
    has_known_word
        || NAMES.split(' ').any(|it| it == name)
        || ["CARGO", "RUSTC", "RUSTDOC"].contains(&name)
        || name.ends_with("PATH")
        || (name.ends_with("FLAGS") && name != "FLAGS")
        || name.ends_with("_proxy")
}

impl Pass<'_, '_> {
    pub(super) fn given(&self, name: &str) -> Option<&GivenKind> {
        self.script.given.get(name).map(|given| &given.kind)
    }

    /// Reads one of the translation's own variables.
    pub(super) fn own(&mut self, name: &str) -> Expr {
        named(self.variable_ident(name)).noted([Fact::Read(name.into())])
    }

    pub(super) fn holds(&self, name: &str) -> Holds {
        let variable = self.known.variable(name);
        match (name, self.given(name)) {
            ("@" | PIPE_STATUS | GROUPS, _) | (_, Some(GivenKind::List)) => Holds::List,
            (_, Some(GivenKind::Constant(_))) => Holds::Str,
            (_, Some(GivenKind::Text)) => Holds::Text,
            (_, Some(GivenKind::Switch { .. })) => Holds::Flag,
            _ if name.starts_with('?') => Holds::Integer,
            _ if name.starts_with(|char: char| char.is_ascii_digit()) => Holds::Str,
            _ if variable.holds == Holds::Str
                && !variable.is_no_flag
                && !self.may_be_read_outside(name) =>
            {
                Holds::Flag
            }
            _ => variable.settled(),
        }
    }

    pub(super) fn is_stored(&self, name: &str) -> bool {
        let is_contexts = ["IFS", "PWD", "OLDPWD", "OPTARG", "OPTIND"].contains(&name)
            || self.script.stored.contains(name)
            || (!name.contains(char::is_lowercase)
                && (self.known.has(Use::ExportByValue) || self.known.has(Use::ForeignSource)));
        is_name(name)
            && self.given(name).is_none()
            && self.holds(name) < Holds::List
            && (is_contexts || self.known.variable(name).assignments == 0)
    }

    pub(super) fn store(&mut self, name: &str) {
        if self.holds(name) >= Holds::List {
            self.refuse(
                format!("this use of the array `{name}`"),
                "keep it in a `Vec` of the function that needs it",
            );
        }
        self.refuse_if_given(name);
        self.seen.to_store.insert(name.into());
    }

    pub(super) fn variable_ident(&mut self, name: &str) -> String {
        let base = match name {
            "@" => return "args".into(),
            "?" => "status",
            GROUPS => "groups",
            PIPE_STATUS => "statuses",
            _ if name.starts_with('?') => "last_status",
            _ if name.starts_with(|char: char| char.is_ascii_digit()) => &format!("arg{name}"),
            _ => name.split(' ').next().unwrap_or(name),
        };
        self.ident(name, base, "_value")
    }

    fn note_use(&mut self, name: &str) {
        let is_bashs = name.starts_with("BASH_") && name != GROUPS;
        if is_bashs || SPECIAL.split_whitespace().any(|special| special == name) {
            self.refuse(
                format!("`${name}`, which the shell itself keeps"),
                "get the value from `std`, or from a command",
            );
        }
        self.seen.uses.extend(match name {
            PIPE_STATUS => Some(Use::PipeStatus),
            GROUPS => Some(Use::Groups),
            "OLDPWD" => Some(Use::OldDir),
            _ => None,
        });
        if !self.is_local(name) {
            self.unit.globals.insert(name.into());
        }
    }

    pub(super) fn is_local(&self, name: &str) -> bool {
        self.unit.scopes.iter().any(|scope| scope.contains(name))
    }

    /// Whether reading an unset variable is an error here.
    pub(super) fn is_strict(&mut self) -> bool {
        if self.mode.nounset == Switch::Either {
            self.refuse(
                "a variable that is read both with and without `set -u`",
                "set it once, at the start",
            );
        }
        self.mode.nounset == Switch::On
    }

    /// All of a variable. With `needed`, it must be set.
    pub(super) fn read(&mut self, name: &str, needed: bool) -> Value {
        self.note_use(name);
        self.here.reads.insert(name.into());
        if self.is_stored(name) {
            self.seen.uses.extend((name == "IFS").then_some(Use::Ifs));
            let code = match name {
                "PWD" => cx("pwd", []),
                _ if needed => cx("var", [string(name)]).tried(),
                _ => cx("get", [string(name)]),
            };
            return Value::text(code).hinted(name);
        }
        self.seen.variable_mut(name).is_read_by_function |=
            self.unit.function.is_some() && is_name(name);
        if let Some(constant) = self.constant(name) {
            return constant;
        }
        if self.script.option_loop.is_some()
            && self.given(name).is_some()
            && (self.awaits_options || self.may_be_read_outside(name))
        {
            self.refuse_if_given(name);
        }
        let holds = self.holds(name);
        let form = self.unit.forms.get(name).copied();
        let hint = self.variable_ident(name);
        let ident = named(&hint).noted([Fact::reading(name, needed && holds < Holds::List)]);
        let copy =
            if form == Some(Form::Mutable) { ident.clone().prefixed("*") } else { ident.clone() };
        let (ty, code) = match (holds, form) {
            (Holds::Flag, _) => return self.flag(name, copy).hinted(&hint),
            (Holds::Integer, _) => (Type::Integer, copy),
            (Holds::Str | Holds::Nothing, _) => (Type::Str, copy),
            (Holds::Text, None) => (Type::TextVariable, copy),
            (Holds::Text, Some(Form::Borrowed)) => (Type::Borrowed, copy),
            (Holds::Text, _) => (Type::Borrowed, ident.clone().then("as_str")),
            (_, None) => (Type::ListVariable, copy),
            (Holds::List, Some(Form::Mutable)) => (Type::Slice, ident.clone().then("as_slice")),
            _ => (Type::Slice, ident.clone()),
        };
        let is_word = match (holds, self.given(name)) {
            (Holds::Integer, _) => self.is_word("-0123456789"),
            (_, Some(GivenKind::Constant(text))) => self.is_word(text),
            (_, Some(_)) => false,
            _ => is_name(name) && holds < Holds::List && !self.known.variable(name).needs_quotes,
        };
        Value { hint, name: Some(ident), is_word, ..Value::new(ty, code) }
    }

    fn flag(&self, name: &str, code: Expr) -> Value {
        let (on, off) = match self.given(name) {
            Some(GivenKind::Switch { on, off }) => (on.clone(), off.clone()),
            _ => ("true".into(), "false".into()),
        };
        Value {
            is_word: self.is_word(&on) && self.is_word(&off),
            ..Value::of_flag(Flag { code, on, off })
        }
    }

    /// A variable that nothing changes is a `const`, if functions read it or it is in upper case.
    fn constant(&mut self, name: &str) -> Option<Value> {
        let variable = self.known.variable(name);
        let is_wanted = variable.is_read_by_function || !name.contains(char::is_lowercase);
        let is_fixed =
            variable.assignments == 1 && !variable.is_counted_with && !self.is_stored(name);
        let text = variable.constant.as_ref()?;
        if !is_wanted
            || !is_fixed
            || self.holds(name) == Holds::Flag
            || !self.script.prefix.is_empty()
        {
            return None;
        }
        let ident = self.variable_ident(name).to_uppercase();
        Some(Value {
            is_word: self.is_word(text),
            ..Value::named(Type::Str, named(ident)).hinted(name)
        })
    }

    pub(super) fn status(&mut self) -> Value {
        self.read("?", false)
    }

    /// A variable's value, for another variable of its type.
    pub(super) fn copy_of(&mut self, name: &str) -> Expr {
        let value = self.read(name, false);
        match self.holds(name) {
            Holds::Map => value.call("clone", []),
            Holds::Text | Holds::List => value.owned(),
            _ => value.flag.map_or(value.code, |flag| flag.code),
        }
    }

    /// Whether splitting and patterns leave this text alone.
    pub(super) fn is_word(&self, text: &str) -> bool {
        !text.is_empty() && !text.contains(['*', '?', '[', '\\']) && !self.may_split(text)
    }

    pub(super) fn may_split(&self, text: &str) -> bool {
        self.known.has(Use::UnknownIfs)
            || text.contains(|char| " \t\n".contains(char) || self.known.separators.contains(&char))
    }

    fn refuse_if_given(&mut self, name: &str) {
        if name != "@" && self.given(name).is_some() {
            self.refuse(
                format!("a change to `{name}`, which is a parameter of the task"),
                "use another name",
            );
        }
    }

    /// Notes that a variable is given a value that it can hold.
    pub(super) fn note_write(&mut self, name: &str, holds: Holds, is_word: bool) {
        self.note_use(name);
        let is_once = self.unit.role == Role::Task && self.unit.loops.is_empty();
        let is_global = !self.is_local(name);
        self.refuse_if_given(name);
        let &Variable { is_read_only, sites, .. } = self.known.variable(name);
        self.writes += usize::from(is_name(name));
        if is_read_only && sites > 1 && is_global {
            self.refuse(
                format!("a second value for `{name}`, which is read-only"),
                "drop it, or drop `readonly`",
            );
        }
        let variable = self.seen.variable_mut(name);
        variable.sites += usize::from(is_global);
        variable.is_no_flag |= holds != Holds::Str && holds != Holds::Nothing;
        variable.hold(holds);
        variable.assignments += if is_once { 1 } else { 2 };
        variable.needs_quotes |= !is_word;
        variable.is_written_by_function |= self.unit.function.is_some();
        self.forget_const_value(name);
        if !self.is_stored(name) {
            self.note_change(name);
        }
    }

    pub(super) fn note_change(&mut self, name: &str) {
        if self.unit.role != Role::Function
            || (is_name(name) && name != PIPE_STATUS && !self.is_local(name))
        {
            self.unit.writes.insert(name.into());
        }
    }

    pub(super) fn target(&mut self, name: &str) -> Target {
        self.note_change(name);
        Target {
            is_pointer: self.unit.forms.get(name) == Some(&Form::Mutable),
            is_integer: self.holds(name) == Holds::Integer,
            ..Target::new(name, &self.variable_ident(name), Binding::Existing)
        }
    }

    pub(super) fn assignment(&mut self, name: &str, value: Expr) -> Stmt {
        self.target(name).given(value)
    }

    pub(super) fn assignment_of_blank(&mut self, name: &str) -> Stmt {
        let blank = match self.holds(name) {
            Holds::Flag => Expr::Bool(false),
            Holds::Integer => Expr::Number(0),
            Holds::Text => call("String::new", []),
            Holds::List => Expr::Words(Vec::new()),
            Holds::Map => call("std::collections::BTreeMap::<String, String>::new", []),
            _ => string(""),
        };
        self.assignment(name, blank)
    }

    pub(super) fn set_own(&mut self, name: &str, value: Expr) {
        let assignment = self.assignment(name, value);
        self.emit(assignment);
    }

    /// Whether the context must hear of each new value: a command may read the variable, or the
    /// value may be a secret.
    pub(super) fn is_reported(&self, name: &str) -> bool {
        is_name(name) && self.may_be_read_outside(name) && self.holds(name) < Holds::List
    }

    fn may_be_read_outside(&self, name: &str) -> bool {
        let is_upper = name.contains(char::is_uppercase) && !name.contains(char::is_lowercase);
        self.known.variable(name).is_inherited
            || is_read_by_programs(name)
            || sounds_secret(name)
            || (is_upper && (self.known.has(Use::Helper) || self.known.told.contains(name)))
    }

    /// `name=value`.
    pub(super) fn write(&mut self, name: &str, value: Value) {
        let is_word =
            self.stays_whole(&value) || value.ty == Type::Integer && self.is_word("-0123456789");
        let holds = match value.ty {
            _ if value.as_number().is_some() => Holds::Digits,
            Type::Str if value.name.is_some() && self.is_unsettled(&value) => Holds::Nothing,
            Type::Str => Holds::Str,
            Type::Integer => Holds::Integer,
            _ => Holds::Text,
        };
        let is_first = self.unit.role == Role::Task
            && self.unit.scopes.len() == 1
            && self.depth == 0
            && !self.unit.globals.contains(name)
            && self.called.is_empty();
        self.note_write(name, holds, is_word);
        self.mention(&value, false);
        let written = value.written();
        let variable = self.seen.variable_mut(name);
        variable.is_no_flag |= !value.is("true") && !value.is("false");
        variable.constant = if is_first { written.clone() } else { None };
        if let Some(constant) = self.constant(name) {
            let comments = self.take_comments();
            let ident = constant.code.to_string();
            self.constants.push(Constant { comments, ident, text: written.unwrap_or_default() });
            if self.is_reported(name) {
                self.emit(Stmt::Do(cx("set", [string(name), constant.code])));
            }
            return;
        }
        if name == "IFS" {
            self.seen.uses.extend(written.is_none().then_some(Use::UnknownIfs));
            self.seen.separators.extend(written.unwrap_or_default().chars());
        } else if ["PWD", "RANDOM", "UID", "EUID", "LINENO"].contains(&name) {
            self.refuse(format!("an assignment to `{name}`"), "use another name");
        }
        let code = match self.holds(name) {
            _ if name == "IFS" && !self.known.has(Use::Ifs) && !value.has_effect() => return,
            _ if self.is_stored(name) => {
                return self.emit(Stmt::Do(cx("set", [string(name), value.shown()])));
            }
            Holds::List => return self.set_item(name, Expr::Number(0), value.arg()),
            Holds::Map => {
                self.refuse(format!("the map `{name}` used as text"), "use another name").code
            }
            Holds::Flag => Expr::Bool(value.is("true")),
            Holds::Integer => value.as_number().map_or(value.code, Expr::Number),
            Holds::Text => value.owned(),
            _ => value.borrowed(),
        };
        if self.is_reported(name) {
            self.set_own(name, cx("assign", [string(name), code]).noted([Fact::Effect]));
        } else if code.as_name() != Some(&self.variable_ident(name)) {
            self.set_own(name, code);
        }
    }

    /// A variable whose type no pass has seen yet says nothing of the one that it is copied to.
    fn is_unsettled(&self, value: &Value) -> bool {
        value
            .code
            .facts()
            .iter()
            .filter_map(|fact| fact.read())
            .any(|name| self.holds(name) == Holds::Nothing)
    }

    /// `name += value` and the like.
    pub(super) fn update(&mut self, name: &str, sign: &'static str, value: Expr) {
        let target = self.target(name);
        let place =
            if target.is_pointer { named(target.ident).prefixed("*") } else { named(target.ident) };
        self.emit(Stmt::Update {
            variable: name.into(),
            code: place.infix(sign, value.clone()),
            value,
        });
    }

    /// The receiver of a method that changes an array.
    pub(super) fn lent(&mut self, name: &str) -> Expr {
        self.note_change(name);
        self.own(name).noted([Fact::Lend(name.into())])
    }

    pub(super) fn set_item(&mut self, name: &str, position: Expr, value: Expr) {
        let change = self.lent(name).method("set_item", [position, value]).tried();
        self.emit(Stmt::Do(change));
    }
}
