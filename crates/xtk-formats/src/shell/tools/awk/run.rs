//! Runs a program of awk.

use super::program::{Expr, Place, Program, Separator, Statement};
use super::value::Value;
use crate::shell::tools::host::Host;
use crate::shell::tools::input::{Input, print_line};
use crate::shell::tools::matcher::Matcher;
use anyhow::{Result, ensure};
use std::collections::BTreeMap;

/// As in mawk.
const MAX_FIELDS: f64 = 32_767.0;

struct Run<'a> {
    program: &'a Program,
    host: &'a dyn Host,
    variables: BTreeMap<&'a str, Value>,
    arrays: BTreeMap<&'a str, BTreeMap<Vec<u8>, Value>>,
    line: Value,
    fields: Vec<Value>,
    line_number: usize,
    status: u8,
}

/// How a statement has ended.
#[derive(PartialEq)]
enum Flow {
    GoOn,
    Next,
    Exit,
}

/// A place whose number has been worked out.
#[derive(Clone)]
enum Slot<'a> {
    Variable(&'a str),
    Item(&'a str, Vec<u8>),
    Line,
    /// From zero.
    Field(usize),
}

pub(super) fn run(
    program: &Program,
    given: &[(String, String)],
    files: &[String],
    host: &dyn Host,
) -> Result<u8> {
    let mut variables = BTreeMap::from([("OFS", Value::Text(" ".into()))]);
    for (name, value) in given {
        variables.insert(name, Value::Input(value.clone().into()));
    }
    let mut run = Run {
        program,
        host,
        variables,
        arrays: BTreeMap::new(),
        line: Value::Unset,
        fields: Vec::new(),
        line_number: 0,
        status: 0,
    };
    let mut flow = run.all(&program.begin)?;
    if program.rules.is_empty() && program.end.is_empty() {
        return Ok(run.status);
    }
    let mut in_range = vec![false; program.rules.len()];
    for name in files {
        if flow == Flow::Exit {
            break;
        }
        let Some(mut input) = Input::open(host, name)? else { return Ok(2) };
        while flow != Flow::Exit
            && let Some(line) = input.line()?
        {
            run.line_number += 1;
            run.set(Slot::Line, Value::Input(line));
            flow = run.rules(&mut in_range)?;
        }
    }
    run.all(&program.end)?;
    Ok(run.status)
}

fn split(line: &[u8], separator: &Separator) -> Vec<Value> {
    let field = |text: &[u8]| Value::Input(text.into());
    if line.is_empty() {
        return Vec::new();
    }
    let Separator::Pattern(separator) = separator else {
        let words = line.split(|byte| b" \t\n".contains(byte));
        return words.filter(|word| !word.is_empty()).map(field).collect();
    };
    let mut fields = Vec::new();
    let mut from = 0;
    while let Some([start, end, ..]) = separator.find(line, from) {
        fields.push(field(&line[from..start]));
        from = end;
    }
    fields.push(field(&line[from..]));
    fields
}

impl<'a> Run<'a> {
    fn rules(&mut self, in_range: &mut [bool]) -> Result<Flow> {
        for (rule, in_range) in self.program.rules.iter().zip(in_range) {
            if !*in_range && !self.holds(&rule.pattern)? {
                continue;
            }
            if let Some(until) = &rule.until {
                *in_range = !self.holds(until)?;
            }
            match self.statement(&rule.action)? {
                Flow::GoOn => {}
                other => return Ok(other),
            }
        }
        Ok(Flow::GoOn)
    }

    fn all(&mut self, statements: &'a [Statement]) -> Result<Flow> {
        for statement in statements {
            match self.statement(statement)? {
                Flow::GoOn => {}
                other => return Ok(other),
            }
        }
        Ok(Flow::GoOn)
    }

    fn statement(&mut self, statement: &'a Statement) -> Result<Flow> {
        match statement {
            Statement::Block(statements) => return self.all(statements),
            Statement::If(condition, branches) => {
                let [then, otherwise] = &**branches;
                let branch = if self.holds(condition)? { then } else { otherwise };
                return self.statement(branch);
            }
            Statement::Print(values) if values.is_empty() => {
                print_line(self.host, &self.line.clone().into_text())?
            }
            Statement::Print(values) => {
                let texts = self.texts(values)?;
                print_line(self.host, &self.with_separators(&texts))?;
            }
            Statement::Printf(all) => self.host.print(&self.value(all)?.into_text())?,
            Statement::Next => return Ok(Flow::Next),
            Statement::Exit(status) => {
                if let Some(status) = status {
                    self.status = self.value(status)?.number() as i64 as u8;
                }
                return Ok(Flow::Exit);
            }
            Statement::Evaluate(expr) => _ = self.value(expr)?,
        }
        Ok(Flow::GoOn)
    }

    fn holds(&mut self, expr: &'a Expr) -> Result<bool> {
        Ok(self.value(expr)?.is_true())
    }

    /// Stops at the first whose truth is `wanted`.
    fn is_any(&mut self, all: &'a [Expr], wanted: bool) -> Result<bool> {
        for expr in all {
            if self.holds(expr)? == wanted {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn texts(&mut self, all: &'a [Expr]) -> Result<Vec<Vec<u8>>> {
        all.iter().map(|expr| Ok(self.value(expr)?.into_text())).collect()
    }

    fn with_separators(&self, texts: &[Vec<u8>]) -> Vec<u8> {
        texts.join(&self.get(Slot::Variable("OFS")).into_text()[..])
    }

    fn value(&mut self, expr: &'a Expr) -> Result<Value> {
        Ok(match expr {
            Expr::Number(number) => Value::Number(*number),
            Expr::Text(text) => Value::Text(text.clone().into()),
            Expr::Whole(inner) => Value::Number(self.value(inner)?.number().trunc()),
            Expr::LineNumber => Value::Number(self.line_number as f64),
            Expr::FieldCount => Value::Number(self.fields.len() as f64),
            Expr::Read(place) => {
                let slot = self.slot(place)?;
                self.get(slot)
            }
            Expr::Assign(place, value) => {
                let slot = self.slot(place)?;
                let value = self.value(value)?;
                self.set(slot, value.clone());
                value
            }
            Expr::Increase(place, step) => {
                let step = self.value(step)?.number();
                Value::Number(self.increase(place, step)? + step)
            }
            Expr::Count(place) => Value::Number(self.increase(place, 1.0)?),
            Expr::Substitute { pattern, new, place, is_global } => {
                let slot = self.slot(place)?;
                Value::Number(self.substitute(slot, pattern, new, *is_global) as f64)
            }
            Expr::Split { text, array, separator } => {
                let parts = split(&self.value(text)?.into_text(), separator);
                let count = parts.len();
                let keys = (1..=count).map(|number| number.to_string().into_bytes());
                self.arrays.insert(array, keys.zip(parts).collect());
                Value::Number(count as f64)
            }
            Expr::Matches(text, pattern) => pattern.is_match(&self.value(text)?.into_text()).into(),
            Expr::Compare(sides, orders) => {
                let left = self.value(&sides[0])?;
                orders.contains(&left.compare(self.value(&sides[1])?)).into()
            }
            Expr::Grouped(inner) => self.value(inner)?,
            Expr::Not(inner) => (!self.holds(inner)?).into(),
            Expr::Negative(inner) => Value::Number(-self.value(inner)?.number()),
            Expr::All(all) => (!self.is_any(all, false)?).into(),
            Expr::Any(all) => self.is_any(all, true)?.into(),
            Expr::Sum(terms) => {
                let mut sum = 0.0;
                for term in terms {
                    sum += self.value(term)?.number();
                }
                Value::Number(sum)
            }
            Expr::Joined(parts) => Value::Text(self.texts(parts)?.concat()),
        })
    }

    /// Returns the old value.
    fn increase(&mut self, place: &'a Place, step: f64) -> Result<f64> {
        let slot = self.slot(place)?;
        let old = self.get(slot.clone()).number();
        self.set(slot, Value::Number(old + step));
        Ok(old)
    }

    /// Returns how many matches it has replaced.
    fn substitute(
        &mut self,
        slot: Slot<'a>,
        pattern: &Matcher,
        new: &str,
        is_global: bool,
    ) -> usize {
        let old = self.get(slot.clone()).into_text();
        let mut text = Vec::new();
        let mut from = 0;
        let mut count = 0;
        while (is_global || count == 0)
            && let Some([start, end, ..]) = pattern.find(&old, from)
        {
            text.extend_from_slice(&old[from..start]);
            text.extend_from_slice(new.as_bytes());
            from = end;
            count += 1;
        }
        if count > 0 {
            text.extend_from_slice(&old[from..]);
            self.set(slot, Value::Text(text));
        }
        count
    }

    fn slot(&mut self, place: &'a Place) -> Result<Slot<'a>> {
        let number = match place {
            Place::Variable(name) => return Ok(Slot::Variable(name)),
            Place::Item(name, key) => return Ok(Slot::Item(name, self.value(key)?.into_text())),
            Place::Field(number) => self.value(number)?.number().trunc(),
        };
        let most = MAX_FIELDS.max(self.fields.len() as f64);
        ensure!((0.0..=most).contains(&number), "awk has no field {number}");
        Ok((number as usize).checked_sub(1).map_or(Slot::Line, Slot::Field))
    }

    fn get(&self, slot: Slot<'_>) -> Value {
        match slot {
            Slot::Variable(name) => self.variables.get(name).cloned().unwrap_or(Value::Unset),
            Slot::Item(name, key) => {
                let item = self.arrays.get(name).and_then(|array| array.get(&key));
                item.cloned().unwrap_or(Value::Unset)
            }
            Slot::Line => self.line.clone(),
            Slot::Field(at) => self.fields.get(at).cloned().unwrap_or(Value::Text(Vec::new())),
        }
    }

    fn set(&mut self, slot: Slot<'a>, value: Value) {
        match slot {
            Slot::Variable(name) => _ = self.variables.insert(name, value),
            Slot::Item(name, key) => _ = self.arrays.entry(name).or_default().insert(key, value),
            Slot::Line => {
                self.fields = split(&value.clone().into_text(), &self.program.separator);
                self.line = value;
            }
            Slot::Field(at) => {
                if at >= self.fields.len() {
                    self.fields.resize(at + 1, Value::Text(Vec::new()));
                }
                self.fields[at] = value;
                let texts: Vec<_> = self.fields.iter().cloned().map(Value::into_text).collect();
                self.line = Value::Input(self.with_separators(&texts));
            }
        }
    }
}
