//! Reads a program of awk. It declines all else, and what the awks disagree on.

use super::program::{Expr, Place, Program, Rule, Separator, Statement};
use crate::shell::tools::matcher::Matcher;
use crate::shell::tools::options::{take, take_char};
use crate::shell::tools::sed_script::take_pattern;
use crate::shell::tools::syntax::Syntax;
use std::cmp::Ordering::{self, Equal, Greater, Less};

const MAX_DEPTH: usize = 30;

const RESERVED: &str = "ARGC ARGIND ARGV BEGIN BEGINFILE CONVFMT END ENDFILE ENVIRON FIELDWIDTHS FILENAME \
    FNR FPAT FS IGNORECASE NF NR OFMT ORS RLENGTH RS RSTART RT SUBSEP and atan2 break case close continue \
    cos default delete do else exit exp fflush for func function gensub getline gsub if in index int \
    length log match next nextfile or print printf rand return sin split sprintf sqrt srand strftime sub \
    substr switch system systime tolower toupper while";

const COMPARISONS: [(&str, &[Ordering]); 6] = [
    ("==", &[Equal]),
    ("!=", &[Less, Greater]),
    ("<=", &[Less, Equal]),
    (">=", &[Greater, Equal]),
    ("<", &[Less]),
    (">", &[Greater]),
];

#[derive(Clone)]
struct Parser<'a> {
    rest: &'a str,
    syntax: Syntax,
    depth: usize,
    /// Here `>` is a redirection.
    is_in_print: bool,
    /// In `BEGIN` or `END`.
    is_outside_lines: bool,
}

pub(super) fn is_variable(name: &str) -> bool {
    crate::dotenv::is_name(name) && !RESERVED.split(' ').any(|word| word == name)
}

/// `separator` is the value of `-F`.
pub(super) fn parse(text: &str, separator: &str, is_utf8: bool) -> Option<Program> {
    let syntax = Syntax { is_extended: true, is_utf8, has_escapes: true };
    let mut parser =
        Parser { rest: text, syntax, depth: 0, is_in_print: false, is_outside_lines: false };
    let mut separator = separator.to_owned();
    let mut program = Program::default();
    while !parser.skip_breaks().is_empty() {
        parser.is_outside_lines = true;
        if parser.keyword("BEGIN") {
            parser.expect("{")?;
            parser.skip_breaks();
            if parser.keyword("FS") {
                parser.expect("=")?;
                separator = parser.string()?;
                parser.ends_statement().then_some(())?;
            }
            program.begin.push(parser.block()?);
        } else if parser.keyword("END") {
            parser.expect("{")?;
            program.end.push(parser.block()?);
        } else {
            parser.is_outside_lines = false;
            program.rules.push(parser.rule()?);
        }
    }
    program.separator = separator_of(&separator, syntax)?;
    Some(program)
}

fn separator_of(text: &str, syntax: Syntax) -> Option<Separator> {
    let pattern = match text {
        " " => return Some(Separator::Blanks),
        "" | "t" | "\\" => return None,
        _ if text.len() == 1 => Matcher::new(&syntax.literal(text), false, false)?,
        _ if text.replace("\\t", "").contains('\\') => return None,
        _ => matcher(text, syntax).filter(|it| !it.can_be_empty())?,
    };
    Some(Separator::Pattern(pattern.into()))
}

/// Declines counts, GNU's escapes, and a `\` in a set.
fn matcher(pattern: &str, syntax: Syntax) -> Option<Matcher> {
    let mut rest = pattern.chars();
    let mut is_in_set = false;
    while let Some(char) = rest.next() {
        match char {
            '{' => return None,
            '[' => is_in_set = true,
            ']' => is_in_set = false,
            '\\' => match rest.next()? {
                't' => {}
                next if is_in_set || next.is_alphanumeric() || "<>".contains(next) => return None,
                _ => {}
            },
            _ => {}
        }
    }
    Matcher::new(&syntax.parse(pattern)?.0, false, syntax.is_utf8)
}

/// The one expression, or else all of them as one.
fn combined(mut all: Vec<Expr>, combine: fn(Vec<Expr>) -> Expr) -> Option<Expr> {
    if all.len() == 1 { all.pop() } else { Some(combine(all)) }
}

/// What `printf` prints, if its format is written out and has only `%s`, `%d` and `%%`.
fn formatted(arguments: Vec<Expr>) -> Option<Expr> {
    let mut arguments = arguments.into_iter();
    let Expr::Text(format) = arguments.next()? else { return None };
    let mut rest = format.as_str();
    let mut parts = Vec::new();
    while let Some((before, after)) = rest.split_once('%') {
        rest = after;
        parts.push(Expr::Text(before.into()));
        parts.push(match take_char(&mut rest)? {
            '%' => Expr::Text("%".into()),
            's' => arguments.next()?,
            'd' => Expr::Whole(arguments.next()?.into()),
            _ => return None,
        });
    }
    parts.push(Expr::Text(rest.into()));
    arguments.next().is_none().then_some(Expr::Joined(parts))
}

impl<'a> Parser<'a> {
    fn skip_blanks(&mut self) -> &'a str {
        self.rest = self.rest.trim_start_matches([' ', '\t']);
        self.rest
    }

    fn skip_newlines(&mut self) {
        self.rest = self.rest.trim_start_matches([' ', '\t', '\n']);
    }

    fn skip_breaks(&mut self) -> &'a str {
        self.rest = self.rest.trim_start_matches([' ', '\t', '\n', ';']);
        self.rest
    }

    fn take(&mut self, sign: &str) -> bool {
        self.skip_blanks();
        take(&mut self.rest, sign)
    }

    fn expect(&mut self, sign: &str) -> Option<()> {
        self.take(sign).then_some(())
    }

    /// The name or the number that comes next.
    fn peek_word(&mut self) -> &'a str {
        let rest = self.skip_blanks();
        let after =
            rest.trim_start_matches(|it: char| it.is_ascii_alphanumeric() || "_.".contains(it));
        &rest[..rest.len() - after.len()]
    }

    fn keyword(&mut self, word: &str) -> bool {
        self.peek_word() == word && self.take(word)
    }

    fn ends_statement(&mut self) -> bool {
        self.skip_blanks().starts_with([';', '\n', '}'])
    }

    fn nested<T>(&mut self, read: fn(&mut Self) -> Option<T>) -> Option<T> {
        if self.depth == MAX_DEPTH {
            return None;
        }
        self.depth += 1;
        let inner = read(self);
        self.depth -= 1;
        inner
    }

    fn rule(&mut self) -> Option<Rule> {
        if self.take("{") {
            return Some(Rule { pattern: Expr::Number(1.0), until: None, action: self.block()? });
        }
        let pattern = self.expression()?;
        let until = if self.take(",") { Some(self.expression()?) } else { None };
        let action = if self.take("{") {
            self.block()?
        } else if self.rest.is_empty() || self.rest.starts_with([';', '\n']) {
            Statement::Print(Vec::new())
        } else {
            return None;
        };
        Some(Rule { pattern, until, action })
    }

    /// What follows a `{`.
    fn block(&mut self) -> Option<Statement> {
        let mut statements = Vec::new();
        while !self.skip_breaks().starts_with('}') {
            statements.push(self.nested(Self::statement)?);
        }
        self.expect("}")?;
        Some(Statement::Block(statements))
    }

    fn statement(&mut self) -> Option<Statement> {
        self.skip_newlines();
        if self.take("{") {
            return self.block();
        }
        if self.keyword("if") {
            return self.branches();
        }
        let statement = if self.keyword("print") {
            Statement::Print(self.printed()?)
        } else if self.keyword("printf") {
            Statement::Printf(formatted(self.printed()?)?)
        } else if !self.is_outside_lines && self.keyword("next") {
            Statement::Next
        } else if self.keyword("exit") {
            Statement::Exit(if self.ends_statement() { None } else { Some(self.expression()?) })
        } else {
            Statement::Evaluate(self.expression()?)
        };
        self.ends_statement().then_some(())?;
        self.take(";");
        Some(statement)
    }

    /// What follows an `if`.
    fn branches(&mut self) -> Option<Statement> {
        self.expect("(")?;
        let condition = self.expression()?;
        self.expect(")")?;
        let then = self.nested(Self::statement)?;
        self.skip_newlines();
        let mut otherwise = Statement::Block(Vec::new());
        if self.keyword("else") {
            otherwise = self.nested(Self::statement)?;
        }
        Some(Statement::If(condition, Box::new([then, otherwise])))
    }

    /// The arguments of `print`, with or without parentheses around them all.
    fn printed(&mut self) -> Option<Vec<Expr>> {
        let mut trial = self.clone();
        if trial.take("(")
            && let Some(list) = trial.list()
            && trial.take(")")
            && trial.ends_statement()
        {
            *self = trial;
            return Some(list);
        }
        if self.ends_statement() {
            return Some(Vec::new());
        }
        self.is_in_print = true;
        let list = self.list();
        self.is_in_print = false;
        list
    }

    fn list(&mut self) -> Option<Vec<Expr>> {
        self.separated(",", Self::expression)
    }

    fn separated(&mut self, sign: &str, read: fn(&mut Self) -> Option<Expr>) -> Option<Vec<Expr>> {
        let mut all = vec![read(self)?];
        while self.take(sign) {
            self.skip_newlines();
            all.push(read(self)?);
        }
        Some(all)
    }

    fn expression(&mut self) -> Option<Expr> {
        let conjunction =
            |parser: &mut Self| combined(parser.separated("&&", Self::comparison)?, Expr::All);
        match combined(self.separated("||", conjunction)?, Expr::Any)? {
            Expr::Read(place) if self.take("+=") => {
                Some(Expr::Increase(place, self.nested(Self::expression)?.into()))
            }
            Expr::Read(place) if self.take("=") => {
                Some(Expr::Assign(place, self.nested(Self::expression)?.into()))
            }
            other => Some(other),
        }
    }

    fn comparison(&mut self) -> Option<Expr> {
        let left = self.joined()?;
        if self.take("~") {
            return Some(Expr::Matches(left.into(), self.regex()?));
        }
        if self.take("!~") {
            return Some(Expr::Not(Expr::Matches(left.into(), self.regex()?).into()));
        }
        for (sign, orders) in COMPARISONS {
            if !(self.is_in_print && sign.starts_with('>')) && self.take(sign) {
                return Some(Expr::Compare(Box::new([left, self.joined()?]), orders));
            }
        }
        Some(left)
    }

    fn joined(&mut self) -> Option<Expr> {
        let mut parts = vec![self.sum()?];
        while !self.peek_word().is_empty() || self.rest.starts_with(['$', '"', '(']) {
            parts.push(self.sum()?);
        }
        combined(parts, Expr::Joined)
    }

    fn sum(&mut self) -> Option<Expr> {
        let mut terms = vec![self.term()?];
        while !self.skip_blanks().starts_with("+=") {
            if self.take("+") {
                terms.push(self.term()?);
            } else if self.take("-") {
                terms.push(Expr::Negative(self.term()?.into()));
            } else {
                break;
            }
        }
        combined(terms, Expr::Sum)
    }

    fn term(&mut self) -> Option<Expr> {
        if self.take("!") {
            return Some(Expr::Not(self.nested(Self::term)?.into()));
        }
        match self.operand()? {
            Expr::Read(place) if self.take("++") => Some(Expr::Count(place)),
            other => Some(other),
        }
    }

    fn operand(&mut self) -> Option<Expr> {
        let word = self.peek_word();
        if self.take("$") {
            return Some(Expr::Read(Place::Field(self.nested(Self::operand)?.into())));
        }
        if self.take("(") {
            let is_in_print = std::mem::take(&mut self.is_in_print);
            let inner = self.nested(Self::expression)?;
            self.is_in_print = is_in_print;
            self.expect(")")?;
            // In parentheses, a variable is no place.
            return Some(Expr::Grouped(inner.into()));
        }
        if self.rest.starts_with('"') {
            return Some(Expr::Text(self.string()?));
        }
        if self.rest.starts_with('/') {
            return Some(Expr::Matches(Expr::Read(Place::line()).into(), self.regex()?));
        }
        self.take(word);
        match word {
            "NR" => Some(Expr::LineNumber),
            "NF" => Some(Expr::FieldCount),
            "sub" | "gsub" => self.substitution(word == "gsub"),
            "split" => self.split(),
            _ if is_variable(word) && take(&mut self.rest, "[") => {
                let key = self.nested(Self::expression)?;
                self.expect("]")?;
                Some(Expr::Read(Place::Item(word.into(), key.into())))
            }
            _ if is_variable(word) && !self.rest.starts_with('(') => {
                Some(Expr::Read(Place::Variable(word.into())))
            }
            // gawk would read `010` as octal.
            _ if matches!(word.as_bytes(), [b'1'..=b'9', ..] | [b'0'] | [b'0', b'.', ..]) => {
                Some(Expr::Number(word.parse().ok()?))
            }
            _ => None,
        }
    }

    fn substitution(&mut self, is_global: bool) -> Option<Expr> {
        self.expect("(")?;
        let pattern = if self.skip_blanks().starts_with('"') {
            matcher(&self.string()?, self.syntax)?.into()
        } else {
            self.regex()?
        };
        self.expect(",")?;
        let new = self.string()?;
        if new.contains(['&', '\\']) || (is_global && pattern.can_be_empty()) {
            return None;
        }
        let mut place = Place::line();
        if self.take(",") {
            let Expr::Read(named) = self.nested(Self::operand)? else { return None };
            place = named;
        }
        self.expect(")")?;
        Some(Expr::Substitute { pattern, new, place, is_global })
    }

    /// Only with all three arguments.
    fn split(&mut self) -> Option<Expr> {
        self.expect("(")?;
        let text = self.nested(Self::expression)?.into();
        self.expect(",")?;
        let Expr::Read(Place::Variable(array)) = self.nested(Self::operand)? else { return None };
        self.expect(",")?;
        let separator = separator_of(&self.string()?, self.syntax)?;
        self.expect(")")?;
        Some(Expr::Split { text, array, separator })
    }

    fn regex(&mut self) -> Option<Box<Matcher>> {
        self.expect("/")?;
        let pattern = take_pattern(&mut self.rest, '/', self.syntax)?;
        Some(matcher(&pattern, self.syntax)?.into())
    }

    fn string(&mut self) -> Option<String> {
        self.expect("\"")?;
        let mut text = String::new();
        loop {
            text.push(match take_char(&mut self.rest)? {
                '"' => return Some(text),
                '\n' => return None,
                '\\' => match take_char(&mut self.rest)? {
                    'n' => '\n',
                    't' => '\t',
                    same @ ('"' | '\\') => same,
                    _ => return None,
                },
                char => char,
            });
        }
    }
}
