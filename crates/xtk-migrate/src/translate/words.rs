//! A word as text, as a pattern, or as the words that a command gets.

use super::facts::Use;
use super::outputs::Outputs;
use super::pass::Pass;
use crate::rust::TEMPORARY;
use crate::rust::value::{Type, Value};
use crate::rust::{Expr, Stmt, call, cx, facts_of, string};
use crate::syntax::{Part, PartKind, Word};
use xtk::shell::Text;
use xtk_formats::shell::names::is_only_builtin;

/// A part of a word, worked out.
#[derive(Clone)]
pub(super) enum Bit {
    /// Text that stays as it is, or in a list, words that do.
    Quoted(Value),
    /// Split, and taken for a pattern.
    Bare(Value),
    /// Text of the script outside quotes.
    Written(String),
    /// The words that a whole word stands for.
    Words(Value),
}

impl Bit {
    pub(super) fn value(self) -> Value {
        match self {
            Bit::Quoted(value) | Bit::Bare(value) | Bit::Words(value) => value,
            Bit::Written(text) => Value::of(text),
        }
    }
}

fn is_temporary(stmt: &Stmt) -> bool {
    matches!(stmt, Stmt::Assign { targets, .. } if targets[0].variable.starts_with(TEMPORARY))
}

fn is_pattern(text: &str) -> bool {
    text.contains(['*', '?']) || text.split_once('[').is_some_and(|(_, after)| after.contains(']'))
}

fn may_be_pattern(word: &Word) -> bool {
    word.0.iter().filter(|part| !part.quoted).any(|part| match &part.kind {
        PartKind::Literal(text) => text.contains(['*', '?', '[']),
        PartKind::Formula(_) => false,
        _ => true,
    })
}

impl Pass<'_, '_> {
    /// With `splits`, the word is a command's.
    pub(super) fn bits(&mut self, word: &Word, splits: bool) -> Vec<Bit> {
        word.0.iter().map(|part| self.part(part, splits)).collect()
    }

    pub(super) fn part(&mut self, part: &Part, splits: bool) -> Bit {
        let value = match &part.kind {
            PartKind::Literal(text) if !part.quoted => return Bit::Written(text.clone()),
            PartKind::Literal(text) => Value::of(text),
            PartKind::Parameter(parameter) => {
                return self.parameter(parameter, part.quoted, splits);
            }
            PartKind::Home => self.read("HOME", false),
            PartKind::Output(id, list) => self.output(*id, list),
            PartKind::Process(id, list) => self.process(*id, list),
            PartKind::Formula(formula) => {
                Value { is_word: self.is_word("-0123456789"), ..self.integer(formula) }
            }
        };
        if part.quoted { Bit::Quoted(value) } else { Bit::Bare(value) }
    }

    pub(super) fn flat(&mut self, value: Value) -> Value {
        if value.is_list() {
            Value::text(value.call("join", [string(" ")])).hinted(&value.hint)
        } else {
            value
        }
    }

    /// As in an assignment: nothing is split.
    pub(super) fn text(&mut self, word: &Word) -> Value {
        let values: Vec<_> =
            self.bits(word, false).into_iter().map(|bit| self.flat(bit.value())).collect();
        let is_word = !values.is_empty() && values.iter().all(|value| self.stays_whole(value));
        Value { is_word, ..Value::join(values) }
    }

    /// Notes a value that may come to be run as a command. With `is_next`, that is likely.
    pub(super) fn mention(&mut self, value: &Value, is_next: bool) {
        for text in value.parts.iter().chain([value]).filter_map(Value::written) {
            let Some(first) = text.split_whitespace().next() else { continue };
            self.seen
                .mentioned
                .extend(self.known.functions.contains_key(first).then(|| first.to_owned()));
            let is_sure = ["cd", "pushd", "popd", "eval"].contains(&first)
                || text.starts_with("command -v")
                || (first == "export" && (text == first || text.contains('=')));
            let is_builtin = is_sure || (is_next && value.is(first) && is_only_builtin(first));
            if is_builtin && self.known.has(Use::Dispatch) {
                self.refuse(
                    format!("`{first}`, which may be run through a variable"),
                    "run it directly",
                );
            }
        }
    }

    pub(super) fn stays_whole(&self, value: &Value) -> bool {
        value.written().map_or(value.is_word, |text| self.is_word(&text))
    }

    /// As a pattern or a regular expression: what is in quotes matches only itself.
    pub(super) fn pattern(&mut self, word: &Word) -> Value {
        let bits = self.bits(word, false);
        self.pattern_of(bits)
    }

    pub(super) fn pattern_of(&mut self, bits: Vec<Bit>) -> Value {
        if bits.iter().any(|bit| matches!(bit, Bit::Written(text) if text.contains("[^"))) {
            self.refuse_in_sh("`[^...]`");
        }
        let mut values = Vec::new();
        for bit in bits {
            values.push(match bit {
                Bit::Quoted(value) => match (value.written(), value.ty) {
                    (Some(text), _) => Value::of(text.escaped()),
                    (_, Type::Integer) => value,
                    _ => Value::text(self.flat(value).call("escaped", [])),
                },
                bit => self.flat(bit.value()),
            });
        }
        Value::join(values)
    }

    /// Bash runs the substitutions of all the words, and only then matches the patterns.
    pub(super) fn all_fields<'w>(
        &mut self,
        words: impl IntoIterator<Item = &'w Word>,
    ) -> Vec<Value> {
        let words: Vec<_> = words.into_iter().collect();
        let after_pattern = words.iter().copied().skip_while(|word| !may_be_pattern(word)).skip(1);
        self.here.outputs.are_hoisted |= Outputs::of(after_pattern).any();
        let mut values: Vec<_> = words.iter().map(|word| self.fields(word)).collect();
        if self.here.outputs.are_patterns_hoisted {
            for (value, word) in values.iter_mut().zip(words) {
                if value.ty == Type::List && may_be_pattern(word) {
                    *value = self.hoist(value.clone());
                }
            }
        }
        values
    }

    /// One word, or a list of them.
    pub(super) fn fields(&mut self, word: &Word) -> Value {
        let bits = self.bits(word, true);
        self.fields_of(bits)
    }

    pub(super) fn fields_of(&mut self, bits: Vec<Bit>) -> Value {
        let settle = |bit| match bit {
            Bit::Bare(value) if self.stays_whole(&value) && !value.is_list() => Bit::Quoted(value),
            bit => bit,
        };
        let bits: Vec<_> = bits.into_iter().map(settle).collect();
        let written: String = bits
            .iter()
            .map(|bit| if let Bit::Written(text) = bit { text.as_str() } else { "_" })
            .collect();
        let has_bare = bits.iter().any(|bit| matches!(bit, Bit::Bare(_)));
        let has_list = bits
            .iter()
            .any(|bit| matches!(bit, Bit::Quoted(value) | Bit::Bare(value) if value.is_list()));
        let hint = Value::join(bits.iter().cloned().map(Bit::value)).hint;
        let list = |code: Expr| Value::new(Type::List, code).hinted(&hint);
        self.seen.uses.extend(has_bare.then_some(Use::Ifs));
        // Text that splitting leaves alone may as well be split with the rest.
        let is_inert = |bit: &Bit| match bit {
            Bit::Quoted(value) => self.stays_whole(value),
            Bit::Written(text) => !self.may_split(text),
            _ => true,
        };
        match &bits[..] {
            [Bit::Words(words)] => words.clone(),
            _ if bits.iter().any(|bit| matches!(bit, Bit::Words(_))) => self.refuse(
                "quotes inside a `${...}` that is only a part of a word",
                "put the choice in a variable or an array",
            ),
            [Bit::Quoted(words)] if has_list => words.clone(),
            [Bit::Bare(value)] => {
                Value { unsplit: Some(value.clone().into()), ..list(cx("split", [value.shown()])) }
            }
            _ if !has_bare && !has_list && !is_pattern(&written) => {
                Value::join(bits.into_iter().map(Bit::value))
            }
            _ if !has_bare && !has_list => {
                list(cx("expand", [self.pattern_of(bits).arg()])).hinted("paths")
            }
            _ if !has_list && bits.iter().all(is_inert) => {
                list(cx("split", [Value::join(bits.into_iter().map(Bit::value)).shown()]))
            }
            _ => {
                let piece = |bit| match bit {
                    Bit::Quoted(value) if value.is_list() => {
                        call("Piece::Each", [value.borrowed()])
                    }
                    Bit::Quoted(value) => call("Piece::Quoted", [value.borrowed()]),
                    Bit::Bare(value) if value.is_list() => {
                        call("Piece::Bare", [cx("joined", [value.borrowed()]).prefixed("&")])
                    }
                    Bit::Written(text) => call("Piece::Glob", [string(text)]),
                    bit => call("Piece::Bare", [bit.value().borrowed()]),
                };
                list(cx("word", [Expr::Array(bits.into_iter().map(piece).collect())]))
            }
        }
    }

    /// A value that is worked out only if it is needed, with all that leads up to it.
    pub(super) fn lazily(&mut self, work: impl FnOnce(&mut Self) -> Value) -> Value {
        let (mut block, value) = self.apart(work);
        if block.iter().all(|stmt| !stmt.is_code()) {
            return value;
        } else if !block.iter().all(|stmt| is_temporary(stmt) || !stmt.is_code()) {
            return self
                .refuse("an assignment or a status inside a choice", "write the choice with `if`");
        }
        let (ty, last) = match value.ty {
            Type::Integer => (Type::Integer, value.code),
            _ => (if value.is_list() { Type::List } else { Type::Text }, value.owned()),
        };
        block.push(Stmt::Yield(last));
        let mut facts = facts_of(&block);
        facts.retain(|fact| fact.read().is_none_or(|name| !name.starts_with(TEMPORARY)));
        Value::new(ty, Expr::Block(block).noted(facts))
    }
}
