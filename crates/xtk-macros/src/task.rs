//! `#[task]`: keeps the function and registers a description of it.

use crate::error::{Error, Result};
use crate::options::Options;
use crate::param::{self, Param};
use crate::template::{code, code_at, doc, stream, string};
use crate::tokens::{
    flat, inside, is, kebab, position, split_at_commas, split_attributes, starts_with,
};
use proc_macro::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};

struct Task {
    name: Ident,
    doc: TokenStream,
    /// Those after the context.
    params: Vec<Param>,
    return_type_span: Span,
    takes_script: bool,
    options: Options,
}

pub(crate) fn expand(options: TokenStream, function: TokenStream) -> TokenStream {
    let mut function = flat(function);
    let task = Task::parse(options, &function);
    remove_param_attributes(&mut function);

    // Each flag is a parameter, so a task may well have more than clippy likes. It must
    // also own them, and return a `Result` even if it cannot fail.
    let mut out = code(
        "#[allow(clippy::too_many_arguments, clippy::fn_params_excessive_bools, \
                 clippy::needless_pass_by_value, clippy::unnecessary_wraps)]",
        &[],
    );
    match task {
        Ok(task) => {
            out.extend(match &task.options.feature {
                Some(feature) => with_body_behind(feature, &function),
                None => stream(&function),
            });
            out.extend(task.registration());
        }
        // The function is kept even so, so that its callers add no errors of their own.
        Err(error) => {
            out.extend(stream(&function));
            out.extend(error.into_tokens());
        }
    }
    out
}

impl Task {
    fn parse(options: TokenStream, function: &[TokenTree]) -> Result<Task> {
        let (attributes, item) = split_attributes(function);
        let Some(keyword) = position(item, "fn") else {
            let span = if item.is_empty() { Span::call_site() } else { item[0].span() };
            return Err(Error::new(span, "`#[task]` goes on a function"));
        };
        for word in &item[..keyword] {
            if is(word, "async") || is(word, "unsafe") {
                let message = format!(
                    "a task cannot be `{word}`; call the `{word}` code from a plain function"
                );
                return Err(Error::new(word.span(), &message));
            }
        }
        let [TokenTree::Ident(name), TokenTree::Group(inputs), output @ .., _body] =
            &item[keyword + 1..]
        else {
            let after_name = if keyword + 2 < item.len() { keyword + 2 } else { keyword };
            return Err(Error::new(item[after_name].span(), "a task cannot be generic"));
        };
        let [_minus, _greater, return_type, ..] = output else {
            let message = "a task returns `Result`: add `-> Result` and end with `Ok(())`";
            return Err(Error::new(name.span(), message));
        };
        let (takes_script, params) = parse_params(inputs)?;
        Ok(Task {
            name: name.clone(),
            doc: doc(&attributes),
            params,
            return_type_span: return_type.span(),
            takes_script,
            options: Options::parse(options, takes_script)?,
        })
    }

    fn registration(&self) -> TokenStream {
        let definitions = param::definitions(&self.params);
        let mut arguments = TokenStream::new();
        for param in &self.params {
            arguments.extend(param.argument());
        }
        let function = stream(&[TokenTree::Ident(self.name.clone())]);
        // If the call has the wrong type, the fault is in the return type.
        let mut callee = TokenTree::Ident(self.name.clone());
        callee.set_span(self.name.span().located_at(self.return_type_span));
        let cx = if self.takes_script {
            code("&mut $", &[&self.options.script])
        } else {
            code("__xtk_cx", &[])
        };
        let call =
            code_at(self.return_type_span, "$($, $)", &[&stream(&[callee]), &cx, &arguments]);
        let name = string(&kebab(&self.name));
        code(
            "::xtk::__register! {
                ::xtk::__private::Item::Task(&::xtk::__private::TaskDef {
                    name: $, module: ::core::module_path!(),
                    package: ::core::option_env!(\"CARGO_PKG_NAME\"),
                    file: ::core::file!(), line: ::core::line!(), doc: $, params: $,
                    id: || ::xtk::__private::type_of(&$), call: |__xtk_cx, __xtk_args| $,
                    $ ..::xtk::__private::TaskDef::EMPTY
                })
            }",
            &[&name, &self.doc, &definitions, &function, &call, &self.options.fields],
        )
    }
}

/// Whether the context is a `Script`, and the parameters after it.
fn parse_params(inputs: &Group) -> Result<(bool, Vec<Param>)> {
    let tokens = flat(inputs.stream());
    let declared = split_at_commas(&tokens);
    let first = if declared.is_empty() { &[] } else { split_attributes(declared[0]).1 };
    let takes_script = matches!(first, [.., last] if is(last, "Script"));
    if position(first, "&").is_none() || !(takes_script || is(&first[first.len() - 1], "Cx")) {
        let span = if first.is_empty() { inputs.span() } else { first[0].span() };
        return Err(Error::new(span, "a task's first parameter is the context: `cx: &Cx`"));
    }
    let mut params = Vec::new();
    for tokens in &declared[1..] {
        let (attributes, rest) = split_attributes(tokens);
        params.push(Param::parse(&attributes, rest)?);
    }
    param::check_together(&params)?;
    Ok((takes_script, params))
}

/// The function, with a body that is only compiled with `feature`.
fn with_body_behind(feature: &TokenStream, function: &[TokenTree]) -> TokenStream {
    let (signature, body) = function.split_at(function.len() - 1);
    code(
        "#[cfg_attr(not(feature = $), allow(unused_variables, unused_mut))]
        $ {
            #[cfg(feature = $)] $
            #[cfg(not(feature = $))] { ::xtk::__private::feature_is_off($) }
        }",
        &[feature, &stream(signature), feature, &stream(body), feature, feature],
    )
}

/// The compiler allows neither doc comments nor `#[arg]` on parameters.
fn remove_param_attributes(function: &mut [TokenTree]) {
    let Some(keyword) = position(function, "fn") else { return };
    for token in &mut function[keyword..] {
        if let TokenTree::Group(inputs) = token
            && inputs.delimiter() == Delimiter::Parenthesis
        {
            let span = inputs.span();
            *inputs = Group::new(Delimiter::Parenthesis, without_our_attributes(inputs.stream()));
            inputs.set_span(span);
            return;
        }
    }
}

fn without_our_attributes(params: TokenStream) -> TokenStream {
    let mut kept = TokenStream::new();
    for param in &split_at_commas(&flat(params)) {
        let (attributes, rest) = split_attributes(param);
        for attribute in &attributes {
            let contents = inside(attribute);
            if !starts_with(&contents, "doc") && !starts_with(&contents, "arg") {
                kept.extend(code("# $", &[&TokenStream::from(attribute.clone())]));
            }
        }
        kept.extend(code("$,", &[&stream(rest)]));
    }
    kept
}
