//! Expressions that stand for a word or for a list of words.

use super::{Expr, Segment, call, string};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Type {
    /// A `&str` that outlives every variable.
    Str,
    /// A `&str` of a variable that may change.
    Borrowed,
    /// A new `String`.
    Text,
    TextVariable,
    Integer,
    /// A new `Vec<String>`.
    List,
    ListVariable,
    Slice,
}

#[derive(Clone)]
pub(crate) struct Value {
    pub(crate) code: Expr,
    pub(crate) ty: Type,
    /// The identifier that stands for it inside braces.
    pub(crate) name: Option<Expr>,
    /// The `bool` that it is the text of.
    pub(crate) flag: Option<Box<Flag>>,
    /// It is one word that is no pattern, so quotes make no difference.
    pub(crate) is_word: bool,
    /// What to call a variable that holds it.
    pub(crate) hint: String,
    /// The one value that it is the words of.
    pub(crate) unsplit: Option<Box<Value>>,
    /// What it was joined from.
    pub(crate) parts: Vec<Value>,
}

/// A `bool` that stands for one of two texts.
#[derive(Clone)]
pub(crate) struct Flag {
    pub(crate) code: Expr,
    pub(crate) on: String,
    pub(crate) off: String,
}

impl Value {
    pub(crate) fn of_flag(flag: Flag) -> Value {
        let code = flag.code.clone().choose(string(&flag.on), string(&flag.off));
        Value { flag: Some(flag.into()), ..Value::new(Type::Str, code) }
    }

    pub(crate) fn new(ty: Type, code: Expr) -> Value {
        Value {
            code,
            ty,
            name: None,
            flag: None,
            is_word: false,
            hint: "value".into(),
            unsplit: None,
            parts: Vec::new(),
        }
    }

    /// A variable, by its identifier.
    pub(crate) fn named(ty: Type, name: Expr) -> Value {
        Value { name: Some(name.clone()), ..Value::new(ty, name) }
    }

    pub(crate) fn text(code: Expr) -> Value {
        Value::new(Type::Text, code)
    }

    pub(crate) fn integer(code: Expr) -> Value {
        Value::new(Type::Integer, code).hinted("number")
    }

    pub(crate) fn of(written: impl Into<String>) -> Value {
        Value::new(Type::Str, string(written))
    }

    pub(crate) fn number(number: i64) -> Value {
        Value::integer(Expr::Number(number))
    }

    pub(crate) fn hinted(self, hint: &str) -> Value {
        Value { hint: hint.into(), ..self }
    }

    pub(crate) fn is_list(&self) -> bool {
        matches!(self.ty, Type::List | Type::ListVariable | Type::Slice)
    }

    /// Whether it is a choice or a block, which reads badly inside a call.
    pub(crate) fn is_compound(&self) -> bool {
        matches!(self.code.bare(), Expr::Choice(_) | Expr::Block(_))
    }

    /// Whether clippy may know its text: it is no parameter.
    pub(crate) fn is_constant(&self) -> bool {
        self.code.as_name().is_some_and(|name| !name.starts_with("arg"))
    }

    /// Its text, if it is written out here.
    pub(crate) fn written(&self) -> Option<String> {
        match &self.code {
            Expr::Text(text) => Some(text.clone()),
            Expr::Number(number) => Some(number.to_string()),
            _ => None,
        }
    }

    /// Whether it is written out as `text`.
    pub(crate) fn is(&self, text: &str) -> bool {
        self.written().is_some_and(|it| it == text)
    }

    /// The number that it is written as, if writing that number gives the same text.
    pub(crate) fn as_number(&self) -> Option<i64> {
        let number: i64 = self.written()?.parse().ok()?;
        self.is(&number.to_string()).then_some(number)
    }

    pub(crate) fn has_effect(&self) -> bool {
        self.code.has_effect()
    }

    /// Whether both are the same code.
    pub(crate) fn reads_as(&self, other: &Value) -> bool {
        self.code.to_string() == other.code.to_string()
    }

    /// What a method of `str` or of a list is called on.
    pub(crate) fn receiver(&self) -> Expr {
        let own = self.name.clone().unwrap_or_else(|| self.code.clone());
        match (self.ty, self.written()) {
            (Type::Integer, Some(digits)) => string(digits),
            (Type::Integer, None) => own.then("to_string"),
            _ => own,
        }
    }

    pub(crate) fn call(&self, method: &str, args: impl IntoIterator<Item = Expr>) -> Expr {
        self.receiver().method(method, args)
    }

    /// For a parameter that takes `impl Words` or `impl Display`.
    pub(crate) fn shown(&self) -> Expr {
        match self.ty {
            Type::TextVariable | Type::ListVariable => self.code.clone().prefixed("&"),
            _ => self.code.clone(),
        }
    }

    /// For a parameter that takes `impl AsRef` or `impl Into<String>`.
    pub(crate) fn arg(&self) -> Expr {
        if self.ty == Type::Integer { self.receiver() } else { self.shown() }
    }

    /// As `&str` or `&[String]`.
    pub(crate) fn borrowed(&self) -> Expr {
        match self.ty {
            Type::Str | Type::Borrowed | Type::Slice => self.code.clone(),
            Type::Integer if self.written().is_some() => self.receiver(),
            _ => self.receiver().prefixed("&"),
        }
    }

    /// As `String` or `Vec<String>`.
    pub(crate) fn owned(&self) -> Expr {
        let is_pointer = self.name.is_some() && self.code.as_name().is_none();
        match self.ty {
            _ if self.is("") => call("String::new", []),
            Type::Text | Type::List => self.code.clone(),
            Type::Integer if self.written().is_none() => self.receiver(),
            Type::TextVariable | Type::ListVariable => self.call("clone", []),
            _ if is_pointer => self.call("clone", []),
            Type::Slice => self.call("to_vec", []),
            _ => self.call("to_owned", []),
        }
    }

    /// What it was joined from, or else itself.
    pub(crate) fn pieces(&self) -> Vec<Value> {
        if self.parts.is_empty() { vec![self.clone()] } else { self.parts.clone() }
    }

    /// As a part of the string of `format!` or `cmd!`.
    pub(crate) fn segment(&self) -> Segment {
        let flag = self.flag.as_ref().filter(|flag| flag.on == "true" && flag.off == "false");
        let flag = flag.map(|flag| &flag.code).filter(|code| code.as_name().is_some());
        match (self.written(), self.name.as_ref().or(flag)) {
            (Some(text), _) => Segment::Text(text),
            (_, Some(name)) if self.is_list() => Segment::List(name.clone()),
            (_, Some(name)) => Segment::Name(name.clone()),
            _ => Segment::Argument(self.code.clone()),
        }
    }

    /// The values, one after the other, as one word.
    pub(crate) fn join(values: impl IntoIterator<Item = Value>) -> Value {
        let mut parts: Vec<Value> = Vec::new();
        for value in values.into_iter().flat_map(|it| it.pieces()).filter(|it| !it.is("")) {
            match (parts.last().and_then(Value::written), value.written()) {
                (Some(last), Some(next)) => {
                    parts.pop();
                    parts.push(Value::of(last + &next));
                }
                _ => parts.push(value),
            }
        }
        if parts.len() <= 1 {
            return parts.pop().unwrap_or_else(|| Value::of(""));
        }
        let code = Expr::Format(parts.iter().map(Value::segment).collect());
        let first = parts.iter().find(|it| it.written().is_none());
        Value {
            hint: first.map(|it| it.hint.clone()).unwrap_or_default(),
            parts,
            ..Value::text(code)
        }
    }

    /// Words and lists as one `Vec<String>`.
    pub(crate) fn list(values: &[Value]) -> Value {
        match values {
            [only] if only.is_list() => only.clone(),
            _ => Value::new(Type::List, Expr::Words(values.iter().map(Value::shown).collect()))
                .hinted("words"),
        }
    }

    /// Whether the word can be written in the string of `cmd!`.
    pub(crate) fn fits_command(&self) -> bool {
        self.pieces().iter().all(|piece| match piece.segment() {
            Segment::Text(text) => !text.contains('\''),
            Segment::Argument(_) => false,
            _ => true,
        })
    }

    /// As [`Value::list`], for the words of a command. They are written as one line, where a list
    /// would take several or have a `format!`.
    pub(crate) fn line(values: &[Value]) -> Value {
        const WIDEST_LIST: usize = 52;
        let list = Value::list(values);
        if values.len() < 2 || values[0].is_list() || !values.iter().all(Value::fits_command) {
            return list;
        }
        // A regular expression reads better in a string of its own.
        let mut texts = values.iter().flat_map(Value::pieces).filter_map(|piece| piece.written());
        if texts.any(|text| text.contains(['\\', '"', '{', '\n'])) {
            return list;
        }
        let is_joined = values.iter().any(|value| !value.parts.is_empty());
        if !is_joined && list.code.to_string().len() <= WIDEST_LIST {
            return list;
        }
        let words = values.iter().map(|value| value.pieces().iter().map(Value::segment).collect());
        Value { code: Expr::Line(words.collect()), ..list }
    }

    /// For a parameter that takes `impl Words`.
    pub(crate) fn words(values: &[Value]) -> Expr {
        if let [only] = values {
            return only.shown();
        }
        let are_texts = !values.is_empty() && values.iter().all(|it| it.ty == Type::Str);
        match Value::line(values).code {
            line @ Expr::Line(_) => line,
            _ if are_texts => Expr::Array(values.iter().map(Value::shown).collect()),
            list => list,
        }
    }
}
