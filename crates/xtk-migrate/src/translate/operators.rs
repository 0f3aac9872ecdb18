//! `${name:-word}`, `${name#pattern}`, `${name:1:2}` and their kin.

use super::facts::{Holds, Use};
use super::pass::Pass;
use super::words::Bit;
use crate::rust::value::{Type, Value};
use crate::rust::{Expr, Stmt, call, named, string};
use crate::syntax::{Formula, Index, Parameter, PartKind, Word};
use xtk::shell::Text;

impl Pass<'_, '_> {
    pub(super) fn fallback(
        &mut self,
        parameter: &Parameter,
        (sign, or_empty): (char, bool),
        word: &Word,
        quoted: bool,
        splits: bool,
    ) -> Bit {
        let Parameter { name, index, .. } = parameter;
        let is_list = matches!(index, Index::Each | Index::Joined);
        let is_word_empty = word.literal().is_some_and(|text| text.is_empty());
        let has_quotes =
            word.0.iter().any(|part| part.quoted && !matches!(part.kind, PartKind::Home));
        let has_list = word.0.iter().any(
            |part| matches!(&part.kind, PartKind::Parameter(it) if matches!(it.index, Index::Each)),
        );
        let gives_words = splits
            && "-+".contains(sign)
            && ((has_quotes && !quoted)
                || has_list
                || (quoted && matches!(index, Index::Each) && sign == '-'));
        if self.holds(name) == Holds::Map && is_list {
            self.refuse(
                format!("going through the map `{name}`, whose order is bash's own"),
                "use two arrays",
            );
        }
        if sign == '=' && self.here.reads.contains(name) {
            self.refuse(
                format!("a command that reads `{name}` and then changes it"),
                "change it on a line of its own",
            );
        }
        let value = self.subject(name, index, false);
        if sign == '-' && is_word_empty && !gives_words {
            return self.bit(value, index, quoted, splits);
        }
        let present = match or_empty {
            true => {
                let text = self.flat(value.clone());
                self.is_empty(&text).not()
            }
            false => self.is_set(name, index),
        };
        if gives_words {
            let other = self.lazily(|it| it.operand_words(word, quoted));
            let own = if sign == '+' {
                Value::list(&Vec::from_iter((quoted && !is_list).then(|| Value::of(""))))
            } else {
                let bit = self.bit(value, index, quoted, splits);
                Value::list(&[self.fields_of(vec![bit])])
            };
            let (yes, no) = if sign == '+' { (other, own) } else { (own, other) };
            return Bit::Words(choice(&present, yes, no, Type::List).hinted(name));
        }
        let value = match sign {
            '=' if is_list || !matches!(index, Index::None) || !crate::syntax::is_name(name) => {
                self.refuse("`:=` on anything but a variable", "use `if`")
            }
            '=' => {
                let (then, ()) = self.apart(|it| {
                    let default = it.text(word);
                    it.write(name, default);
                });
                self.emit(Stmt::when(present.not(), then));
                self.scalar(name, false)
            }
            '?' => {
                let message = if is_word_empty {
                    Value::of("it needs a value")
                } else {
                    self.lazily(|it| it.text(word))
                };
                if message.has_effect() {
                    self.refuse(
                        "a message of `${name:?...}` that has to be worked out",
                        "use `if`",
                    );
                }
                let message = Value::join([Value::of(format!("${name}: ")), message]);
                if or_empty && !is_list {
                    Value::text(value.call("or_abort", [message.shown()]).tried())
                        .hinted(&value.hint)
                } else {
                    let is_template = message.written().is_some_and(|it| !it.contains(['{', '}']));
                    let mut args = vec![present];
                    args.extend((!is_template).then(|| string("{}")));
                    args.push(message.shown());
                    self.emit(Stmt::Do(Expr::Ensure(args)));
                    value
                }
            }
            _ => {
                let other = self.lazily(|it| it.text(word));
                let value = if matches!(index, Index::Joined) {
                    self.joined(&value)
                } else {
                    self.flat(value)
                };
                let hint = value.hint.clone();
                match sign {
                    '-' if or_empty
                        && !other.has_effect()
                        && !other.is_compound()
                        && present.constant().is_none() =>
                    {
                        Value::text(value.call("or", [other.arg()]))
                    }
                    '-' => choice(&present, value, other, Type::Text),
                    _ => choice(&present, other, Value::of(""), Type::Text),
                }
                .hinted(&hint)
            }
        };
        self.bit(value, index, quoted, splits)
    }

    /// The word after `:-` or `:+`, where its own blanks split it.
    fn operand_words(&mut self, word: &Word, quoted: bool) -> Value {
        let mut words = vec![Vec::new()];
        for bit in self.bits(word, true) {
            let Bit::Written(text) = bit else {
                words.last_mut().into_iter().for_each(|last| last.push(bit.clone()));
                continue;
            };
            if self.known.has(Use::UnknownIfs)
                || self.known.separators.iter().any(|&it| text.contains([it, ' ']))
            {
                words
                    .last_mut()
                    .into_iter()
                    .for_each(|last| last.push(Bit::Bare(Value::of(&text))));
                continue;
            }
            for (at, piece) in text.split([' ', '\t', '\n']).enumerate() {
                words.extend((at > 0).then(Vec::new));
                words.last_mut().into_iter().for_each(|last| {
                    last.extend((!piece.is_empty()).then(|| Bit::Written(piece.into())))
                });
            }
        }
        words.retain(|bits| quoted || !bits.is_empty());
        let values: Vec<_> = words.into_iter().map(|bits| self.fields_of(bits)).collect();
        Value::list(&values)
    }

    pub(super) fn edit(
        &mut self,
        value: Value,
        method: &str,
        pattern: Option<&Word>,
        new: Option<&Word>,
    ) -> Value {
        let is_ampersand = |part: &crate::syntax::Part| {
            !part.quoted && matches!(&part.kind, PartKind::Literal(text) if text.contains('&'))
        };
        if new.is_some_and(|new| new.0.iter().any(is_ampersand)) {
            self.refuse("`&` in a replacement, whose meaning changed in bash 5.2", "write `\\&`");
        }
        let pattern = pattern.map(|word| self.pattern(word));
        match (value.written(), pattern.as_ref().and_then(Value::written), method) {
            (Some(text), Some(pattern), "without_suffix") => {
                return Value::of(text.without_suffix(pattern));
            }
            (Some(text), Some(pattern), "without_longest_prefix") => {
                return Value::of(text.without_longest_prefix(pattern));
            }
            _ => {}
        }
        let args = pattern.into_iter().chain(new.map(|word| self.text(word)));
        if !value.is_list() {
            return Value::text(value.call(method, args.map(|it| it.arg()))).hinted(&value.hint);
        }
        let args: Vec<_> = args.collect();
        let args: Vec<_> = args
            .into_iter()
            .map(|it| if it.has_effect() { self.hoist(it).arg() } else { it.arg() })
            .collect();
        Value::new(Type::List, value.call("iter", []).mapped(named("it").method(method, args)))
            .hinted(&value.hint)
    }

    pub(super) fn slice(
        &mut self,
        Parameter { name, index, .. }: &Parameter,
        start: &Formula,
        count: Option<&Formula>,
    ) -> Value {
        let strict = self.is_strict_for(name);
        let (value, start) = (self.subject(name, index, strict), self.integer(start));
        let count = count.map(|count| self.integer(count).code);
        if !value.is_list() {
            let code = match count {
                Some(count) => value.call("slice", [start.code, count]).tried(),
                None => value.call("tail", [start.code]),
            };
            return Value::text(code).hinted(&value.hint);
        } else if self.holds(name) == Holds::Map {
            return self.refuse("a slice of a map", "use an array");
        }
        // The arguments count from 1, after the script's own name.
        let (list, start) = match start.as_number() {
            Some(from @ 1..) if name == "@" => (value.clone(), Value::number(from - 1)),
            _ if name == "@" => (Value::list(&[self.scalar("0", false), value.clone()]), start),
            _ => (value.clone(), start),
        };
        let count = count.map_or(named("None"), |count| call("Some", [count]));
        Value::new(Type::List, list.call("items", [start.code, count]).tried()).hinted("rest")
    }
}

fn choice(condition: &Expr, yes: Value, no: Value, ty: Type) -> Value {
    match condition.constant() {
        Some(true) => yes,
        Some(false) => no,
        None if yes.written().is_some() && yes.code == no.code => yes,
        None if yes.ty == Type::Str && no.ty == Type::Str => {
            Value::new(Type::Str, condition.clone().choose(yes.code, no.code))
        }
        None => Value::new(ty, condition.clone().choose(yes.owned(), no.owned())),
    }
}
