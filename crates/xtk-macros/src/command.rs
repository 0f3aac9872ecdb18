//! `cmd!` and `args!`.

use crate::error::{Error, Result};
use crate::line::{self, Part, Word};
use crate::shell_syntax;
use crate::template::{code, code_at, stream, string};
use crate::tokens::{flat, is};
use proc_macro::{Ident, Span, TokenStream, TokenTree};

struct Writer {
    kit: TokenStream,
    /// That of the string, where its variables are looked up.
    span: Span,
}

/// `input` is the path of the kit, the name of the context, and the user's string.
pub(crate) fn expand(input: TokenStream) -> Result<TokenStream> {
    let tokens = flat(input);
    let [kit, cx, literal, rest @ ..] = &tokens[..] else { unreachable!("`cmd!` passes these") };
    let span = literal.span();
    let words = match line::split(&literal.to_string()) {
        Ok(words) if is_end(rest) => words,
        Err(problem) if is_end(rest) || !matches!(literal, TokenTree::Literal(_)) => {
            return Err(Error::new(span, &problem));
        }
        _ => {
            let message =
                "`cmd!` takes nothing after its string; name the variable in it, as in `{path}`";
            return Err(Error::new(rest[rest.len().min(2) - 1].span(), message));
        }
    };
    let writer = Writer { kit: kit.clone().into(), span };
    let mut out = code("$.cmd($)", &[&cx.clone().into(), &writer.word(&words[0])]);
    for word in &words[1..] {
        out.extend(match &word[..] {
            [Part::List(name)] => code(".args($)", &[&writer.list(name)]),
            _ => code(".arg($)", &[&writer.word(word)]),
        });
    }
    match shell_syntax::warning(&words) {
        // A macro has no other way to warn.
        Some(note) if !is_in_translated_script(span) => Ok(code(
            "{ #[deprecated(note = $)] struct ShellSyntax; let _ = $; $ }",
            &[&string(&note), &code_at(span, "ShellSyntax", &[]), &out],
        )),
        _ => Ok(out),
    }
}

/// `input` is the path of the kit and the user's string. The result is a `Vec<OsString>`.
pub(crate) fn expand_args(input: TokenStream) -> Result<TokenStream> {
    let [kit, literal] = &flat(input)[..] else { unreachable!("`args!` passes these") };
    let span = literal.span();
    let words = line::split(&literal.to_string()).map_err(|problem| Error::new(span, &problem))?;
    let writer = Writer { kit: kit.clone().into(), span };
    let mut lists = TokenStream::new();
    for word in &words {
        lists.extend(match &word[..] {
            [Part::List(name)] => code(
                "$.iter().map(::std::ffi::OsString::from).collect(),",
                &[&writer.variable(name)],
            ),
            _ => code("::std::vec![::std::ffi::OsString::from($)],", &[&writer.word(word)]),
        });
    }
    Ok(code("[$].concat()", &[&lists]))
}

fn is_end(rest: &[TokenTree]) -> bool {
    rest.is_empty() || (rest.len() == 1 && is(&rest[0], ","))
}

/// The translator of 0.1.0 did not quote such text, and its modules must still pass `lint`.
fn is_in_translated_script(span: Span) -> bool {
    let Some(file) = span.local_file() else { return false };
    std::fs::read_to_string(file).unwrap_or_default().contains("//! Translated from `")
}

impl Writer {
    /// An expression of a type that has `AsRef<OsStr>`.
    fn word(&self, word: &Word) -> TokenStream {
        if let [Part::Bare(text) | Part::Quoted(text)] = &word[..] {
            return string(text);
        }
        let mut parts = TokenStream::new();
        for part in word {
            let text = self.text_of(&match part {
                Part::Bare(text) | Part::Quoted(text) => string(text),
                Part::Value(name) | Part::List(name) => self.variable(name),
            });
            if word.len() == 1 {
                return text;
            }
            parts.extend(code("$,", &[&text]));
        }
        code("$::__private::joined(&[$])", &[&self.kit, &parts])
    }

    fn text_of(&self, value: &TokenStream) -> TokenStream {
        self.code("$::__private::Hole(&$).text()", &[&self.kit, value])
    }

    /// `xtk::cmd::interpolate` explains the two arms.
    fn list(&self, name: &str) -> TokenStream {
        let list = self.variable(name);
        let item = self.text_of(&self.code("item", &[]));
        self.code(
            "{
                let mut words = ::std::vec::Vec::<::std::ffi::OsString>::new();
                for item in match $::__private::List(&$).lend() {
                    ::core::result::Result::Ok(lent) => lent.items(),
                    ::core::result::Result::Err(owner) => owner.items($),
                } {
                    words.push($);
                }
                words
            }",
            &[&self.kit, &list, &list, &item],
        )
    }

    fn variable(&self, name: &str) -> TokenStream {
        // `{type}` is the variable `r#type`, as in `format!`.
        let ident = match name {
            "self" | "Self" | "super" | "crate" => Ident::new(name, self.span),
            _ => Ident::new_raw(name, self.span),
        };
        stream(&[TokenTree::Ident(ident)])
    }

    /// Its errors point at the string, and its own variables are not the user's.
    fn code(&self, template: &str, holes: &[&TokenStream]) -> TokenStream {
        code_at(Span::mixed_site().located_at(self.span), template, holes)
    }
}
