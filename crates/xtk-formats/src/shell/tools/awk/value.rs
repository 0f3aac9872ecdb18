//! awk's values, which are text or numbers by turns.

use std::cmp::Ordering;

#[derive(Clone)]
pub(super) enum Value {
    /// Both empty and zero.
    Unset,
    Number(f64),
    Text(Vec<u8>),
    /// Text from outside, which is a number if it looks like one.
    Input(Vec<u8>),
}

impl From<bool> for Value {
    fn from(holds: bool) -> Value {
        Value::Number(u8::from(holds).into())
    }
}

impl Value {
    pub(super) fn into_text(self) -> Vec<u8> {
        match self {
            Value::Unset => Vec::new(),
            Value::Number(number) => shown(number).into(),
            Value::Text(text) | Value::Input(text) => text,
        }
    }

    /// Of text, the number that it starts with.
    pub(super) fn number(&self) -> f64 {
        match self {
            Value::Unset => 0.0,
            Value::Number(number) => *number,
            Value::Text(text) | Value::Input(text) => leading_number(text).map_or(0.0, |it| it.0),
        }
    }

    fn as_number(&self) -> Option<f64> {
        match self {
            Value::Text(_) => None,
            Value::Input(text) => match leading_number(text)? {
                (number, rest) if rest.trim_ascii().is_empty() => Some(number),
                _ => None,
            },
            _ => Some(self.number()),
        }
    }

    pub(super) fn is_true(&self) -> bool {
        match self.as_number() {
            Some(number) => number != 0.0,
            None => !self.clone().into_text().is_empty(),
        }
    }

    pub(super) fn compare(self, other: Value) -> Ordering {
        match (self.as_number(), other.as_number()) {
            (Some(one), Some(other)) => one.partial_cmp(&other).unwrap_or(Ordering::Equal),
            _ => self.into_text().cmp(&other.into_text()),
        }
    }
}

/// The number, and what follows it.
fn leading_number(text: &[u8]) -> Option<(f64, &[u8])> {
    let text = text.trim_ascii_start();
    let may_belong = |byte: &&u8| byte.is_ascii_digit() || b"+-.eE".contains(byte);
    let most = text.iter().take(400).take_while(may_belong).count();
    (1..=most).rev().find_map(|end| {
        let (digits, rest) = text.split_at(end);
        Some((str::from_utf8(digits).ok()?.parse().ok()?, rest))
    })
}

/// A whole number in full, and any other as `%.6g`.
fn shown(number: f64) -> String {
    if number.fract() == 0.0 {
        return format!("{:.0}", number + 0.0);
    }
    let scientific = format!("{number:.5e}");
    let Some((digits, exponent)) = scientific.split_once('e') else { return scientific };
    let without_zeros = |text: &str| text.trim_end_matches('0').trim_end_matches('.').to_owned();
    match exponent.parse::<i32>().unwrap_or(0) {
        5 => format!("{number:.0}"),
        exponent @ -4..5 => without_zeros(&format!("{number:.*}", (5 - exponent) as usize)),
        exponent => format!("{}e{exponent:+03}", without_zeros(digits)),
    }
}
