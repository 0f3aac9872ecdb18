//! What stands between the brackets of `#[task(...)]`.

use crate::error::{Error, Result};
use crate::setting::Setting;
use crate::template::{code, code_at, stream};
use crate::tokens::{flat, is, split_at_commas};
use proc_macro::{Delimiter, TokenStream, TokenTree};

/// The built-in tasks that a task is likely to depend on.
const BUILT_INS: &[&str] = &[
    "clippy", "coverage", "deploy", "dist", "doc", "fmt", "format", "generate", "image", "imports",
    "license", "lint", "matrix", "publish", "release", "serve", "setup", "test", "verify",
];

pub(crate) struct Options {
    /// Fields of `TaskDef`, each followed by a comma.
    pub(crate) fields: TokenStream,
    pub(crate) feature: Option<TokenStream>,
    /// Makes the `Script` of a task that takes one.
    pub(crate) script: TokenStream,
}

impl Options {
    pub(crate) fn parse(tokens: TokenStream, takes_script: bool) -> Result<Options> {
        let script = code("::xtk::shell::Script::new(__xtk_cx)", &[]);
        let mut options = Options { fields: TokenStream::new(), feature: None, script };
        let mut switches = TokenStream::new();
        for setting in &Setting::parse_all(&flat(tokens))? {
            let name = setting.name.as_str();
            let field = match name {
                "deps" | "finally" => code(&format!("{name}: &[$],"), &[&deps(setting.values()?)?]),
                "alias" => code("aliases: &[$],", &[&aliases(setting)?]),
                "group" | "confirm" => code(&format!("{name}: $,"), &[&string_literal(setting)?]),
                "src" | "dest" | "env" | "requires" => {
                    code(&format!("{name}: &[$],"), &[&setting.values()?])
                }
                "once" | "hidden" => {
                    setting.ensure_bare()?;
                    code(&format!("{name}: true,"), &[])
                }
                "debounce" => {
                    let text = string_literal(setting)?;
                    let span = setting.value()?[0].span();
                    let duration = code_at(span, "::xtk::__private::debounce($)", &[&text]);
                    code("debounce: $,", &[&duration])
                }
                "feature" => {
                    let feature = string_literal(setting)?;
                    options.feature = Some(feature.clone());
                    let template =
                        "missing_features: if ::core::cfg!(feature = $) { &[] } else { &[$] },";
                    code(template, &[&feature, &feature])
                }
                "set" if takes_script => {
                    let names = setting.values()?;
                    switches = code(".with({ use ::xtk::shell::Opt::*; [$] })", &[&names]);
                    continue;
                }
                "replaces" if takes_script => {
                    let template = "::xtk::shell::Script::replacing(__xtk_cx, [$])?";
                    options.script = code(template, &[&setting.values()?]);
                    continue;
                }
                _ => {
                    return Err(setting.unknown(
                        "deps, finally, src, dest, env, requires, confirm, alias, group, hidden, \
                         once, debounce, feature",
                    ));
                }
            };
            options.fields.extend(field);
        }
        options.script.extend(switches);
        Ok(options)
    }
}

fn string_literal(setting: &Setting<'_>) -> Result<TokenStream> {
    setting.text()?;
    Ok(stream(setting.value()?))
}

/// `alias = "a"` or `alias("a", "b")`.
fn aliases(setting: &Setting<'_>) -> Result<TokenStream> {
    let list = match setting.values() {
        Ok(list) => list,
        Err(_) => string_literal(setting)?,
    };
    for item in split_at_commas(&flat(list.clone())) {
        let text = stream(item).to_string();
        if text == "\"\"" || text.starts_with("\"-") || text.contains([' ', ',', '=']) {
            return Err(Error::new(item[0].span(), "an alias is one word, as in `alias = \"t\"`"));
        }
    }
    Ok(list)
}

/// A `Dep` for each item of the list, each followed by a comma.
fn deps(list: TokenStream) -> Result<TokenStream> {
    let mut out = TokenStream::new();
    for &item in &split_at_commas(&flat(list)) {
        out.extend(match item {
            [TokenTree::Group(group)] if group.delimiter() == Delimiter::Bracket => {
                code("::xtk::__private::Dep::Parallel(&[$]),", &[&deps(group.stream())?])
            }
            [TokenTree::Group(group)] if group.delimiter() == Delimiter::Parenthesis => {
                code("::xtk::__private::Dep::Series(&[$]),", &[&deps(group.stream())?])
            }
            [path @ .., TokenTree::Group(args)] if args.delimiter() == Delimiter::Parenthesis => {
                task_dep(path, &args.stream())?
            }
            path => task_dep(path, &TokenStream::new())?,
        });
    }
    Ok(out)
}

/// `path` is that of a task's function, or the task's name in a string.
fn task_dep(path: &[TokenTree], args: &TokenStream) -> Result<TokenStream> {
    let is_name = matches!(path, [TokenTree::Literal(name)] if name.to_string().starts_with('"'));
    if !is_name {
        for token in path {
            if !matches!(token, TokenTree::Ident(_)) && !is(token, ":") {
                let message =
                    "expected the path of a task's function, such as `build` or `db::migrate`";
                return Err(Error::new(token.span(), message));
            }
        }
    }
    let span = path[0].span();
    let task = stream(path);
    let mut id = code_at(span, "::xtk::__private::TaskRef::id($)", &[&task]);
    if BUILT_INS.contains(&task.to_string().as_str()) {
        // The module's own function of that name hides the struct. Without one, the error is that
        // of `TaskRef`, which says how to name a built-in.
        id = code(
            "{
                #[allow(non_camel_case_types, dead_code)] struct $;
                { #[allow(unused_imports, clippy::wildcard_imports)] use self::*; $ }
            }",
            &[&task, &id],
        );
    }
    Ok(code_at(span, "::xtk::__private::Dep::Task(|| $, &[$]),", &[&id, args]))
}
