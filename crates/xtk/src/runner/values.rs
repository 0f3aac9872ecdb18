//! Checking a parameter's values, and finding those that were not typed.

use super::def::{ParamDef, Shape};
use super::help;
use crate::context::cx::Cx;
use anyhow::bail;
use camino::Utf8Path;
use xtk_formats::suggest;
use xtk_system::env::sounds_secret;

pub(super) fn validate(param: &ParamDef, text: &str) -> Result<(), String> {
    let choices = (param.choices)();
    if choices.is_empty() || choices.contains(&text) {
        return (param.check)(text);
    }
    let expected = format!("expected one of `{}`", choices.join("`, `"));
    match suggest::nearest(text, choices) {
        Some(near) => Err(format!("{expected}; did you mean `{near}`?")),
        None => Err(expected),
    }
}

/// Whether its default waits until the environment is known, and the typed paths are anchored.
pub(super) fn is_filled_late(param: &ParamDef) -> bool {
    param.env.is_some() || param.is_path
}

/// The default of a parameter that was not given, unless that is filled in late.
pub(super) fn default_values(param: &ParamDef) -> anyhow::Result<Vec<String>> {
    let Some(default) = param.default else { return Ok(Vec::new()) };
    if param.shape == Shape::Flag || is_filled_late(param) {
        return Ok(Vec::new());
    }
    if let Err(why) = validate(param, default) {
        bail!(
            "the default `{default}` of `{}` is invalid: {why}; correct its `#[arg]`",
            param.name
        );
    }
    Ok(vec![default.into()])
}

/// The values of a parameter that was not given. The error follows the task's name.
pub(super) fn implied_values(param: &ParamDef, cx: &Cx) -> Result<Vec<String>, String> {
    let variable = param.env.unwrap_or_default();
    let set = if variable.is_empty() { None } else { cx.var(variable).ok() };
    let (text, source) = match (set, param.default) {
        (Some(text), _) if !text.is_empty() => {
            if sounds_secret(variable) {
                cx.secret(&text);
            }
            (text, format!("the variable `{variable}`"))
        }
        (_, Some(default)) => (default.to_owned(), format!("the default of `{}`", param.name)),
        _ if param.shape == Shape::One => {
            return Err(format!("needs `{}`, or the variable `{variable}`", help::spelling(param)));
        }
        _ => return Ok(Vec::new()),
    };
    let mut values = Vec::new();
    match param.shape {
        Shape::Flag => match text.to_lowercase().as_str() {
            "1" | "true" | "yes" | "on" => return Ok(vec![String::new()]),
            "0" | "false" | "no" | "off" => {}
            _ => return Err(format!("cannot use {source}: expected `true`, `false`, `1` or `0`")),
        },
        Shape::List => {
            for item in text.split(',') {
                values.push(item.to_owned());
            }
        }
        Shape::One | Shape::Optional => values.push(text),
    }
    for value in &values {
        validate(param, value).map_err(|why| format!("cannot use {source}: {why}"))?;
    }
    Ok(values)
}

/// Makes `paths` absolute. `-` stays, since it stands for stdin or stdout.
pub(super) fn anchor(paths: &mut [String], base: &Utf8Path) {
    for path in paths {
        if path != "-" {
            *path = base.join(path.strip_prefix("./").unwrap_or(path)).into_string();
        }
    }
}
