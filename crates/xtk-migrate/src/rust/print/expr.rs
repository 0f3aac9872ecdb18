//! Expressions, with the parentheses that they need.

use super::Printer;
use super::strings::{escaped, is_long, literal};
use crate::rust::tree::{Expr, Segment};

/// A command that is longer, with its indentation, is broken into lines. rustfmt cannot break it.
const COMMAND_WIDTH: usize = 86;

/// How tightly an expression holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binds {
    Loosely,
    Range,
    Logic,
    Comparison,
    Bits,
    Sum,
    Product,
    Prefix,
    Tightly,
}

fn binds(expr: &Expr) -> Binds {
    match expr.bare() {
        Expr::Infix(_, sign, _) => match *sign {
            "*" | "/" | "%" => Binds::Product,
            "+" | "-" => Binds::Sum,
            "&" | "|" | "^" | "<<" | ">>" => Binds::Bits,
            "==" | "!=" | "<" | "<=" | ">" | ">=" => Binds::Comparison,
            "&&" | "||" => Binds::Logic,
            ".." | "..=" => Binds::Range,
            _ => Binds::Loosely,
        },
        Expr::Prefix(..) | Expr::Number(..0) | Expr::TypedNumber(..0) => Binds::Prefix,
        Expr::Choice(_) | Expr::Match(..) | Expr::Block(_) => Binds::Loosely,
        Expr::Closure { .. } | Expr::Guarded(_) => Binds::Loosely,
        _ => Binds::Tightly,
    }
}

/// Rust's rules, and beyond them wherever a reader might not know the order.
fn needs_parentheses(whole: &Expr, sign: &str, side: &Expr, is_left: bool) -> bool {
    let has_same_sign = matches!(side.bare(), Expr::Infix(_, own, _) if *own == sign);
    match binds(whole) {
        Binds::Loosely if sign != "as" => false,
        Binds::Loosely | Binds::Bits => binds(side) < Binds::Prefix,
        Binds::Logic if has_same_sign => false,
        Binds::Sum | Binds::Product if is_left => binds(side) < binds(whole),
        outer => binds(side) <= outer,
    }
}

impl Printer {
    pub(super) fn receiver(&mut self, expr: &Expr) {
        self.operand(expr, binds(expr) < Binds::Tightly);
    }

    fn operand(&mut self, expr: &Expr, has_parentheses: bool) {
        if has_parentheses { self.statement("(", expr, ")") } else { self.expr(expr) }
    }

    fn list(&mut self, open: &str, items: &[Expr], close: &str) {
        self.put(open);
        for (at, item) in items.iter().enumerate() {
            self.statement(if at > 0 { ", " } else { "" }, item, "");
        }
        self.put(close);
    }

    pub(super) fn expr(&mut self, expr: &Expr) {
        if self.uses_run
            && let Some(Expr::Command(words)) = expr.as_plain_run()
        {
            return self.command("run!(cx, ", words);
        }
        match expr {
            Expr::Text(text) => self.put(&literal(text)),
            Expr::Number(number) => self.put(&number.to_string()),
            Expr::TypedNumber(number) => self.put(&format!("{number}_i64")),
            Expr::Bool(value) => self.put(&value.to_string()),
            Expr::Byte(byte) => self.put(&format!("b'{}'", byte.escape_ascii())),
            Expr::Name(name) => self.put(name),
            Expr::Call(function, args) => self.list(&format!("{function}("), args, ")"),
            Expr::Method(receiver, method, args) => {
                self.receiver(receiver);
                self.list(&format!(".{method}("), args, ")");
            }
            Expr::Words(items) => self.list("words![", items, "]"),
            Expr::Ensure(args) => self.list("ensure!(", args, ")"),
            Expr::Format(segments) => self.format(segments),
            Expr::Command(words) => self.command("cmd!(cx, ", words),
            Expr::Line(words) => self.command("args!(", words),
            Expr::Array(items) => self.list("[", items, "]"),
            Expr::Tuple(items) => self.list("(", items, ")"),
            Expr::Try(inner) => {
                self.receiver(inner);
                self.put("?");
            }
            Expr::Prefix(sign, inner) => {
                self.put(sign);
                self.operand(inner, binds(inner) < Binds::Prefix);
            }
            Expr::Infix(left, sign, right) => {
                self.operand(left, needs_parentheses(expr, sign, left, true));
                self.put(&if sign.starts_with("..") {
                    sign.to_string()
                } else {
                    format!(" {sign} ")
                });
                self.operand(right, needs_parentheses(expr, sign, right, false));
            }
            Expr::Choice(parts) => {
                let [condition, yes, no] = &**parts;
                self.statement("if ", condition, " ");
                self.arm(yes);
                self.put(" else ");
                self.arm(no);
            }
            Expr::Match(subject, arms) => {
                self.statement("match ", subject, " { ");
                for (text, value) in arms {
                    let pattern = text.as_deref().map_or("_".into(), literal);
                    self.statement(&format!("{pattern} => "), value, ", ");
                }
                self.put("}");
            }
            Expr::Block(block) => {
                let outer = std::mem::take(&mut self.loops);
                self.braced(block);
                self.loops = outer;
            }
            Expr::Closure { is_move, parameters, body } => {
                let keyword = if *is_move { "move " } else { "" };
                self.statement(&format!("{keyword}|{}| ", parameters.join(", ")), body, "");
            }
            Expr::Guarded(guard) => self.statement("let Ok(cx) = ", guard, ".as_deref_mut()"),
            Expr::Noted { inner, .. } => self.expr(inner),
        }
    }

    fn arm(&mut self, value: &Expr) {
        if matches!(value.bare(), Expr::Block(_)) {
            self.expr(value);
        } else {
            self.statement("{ ", value, " }");
        }
    }

    fn format(&mut self, segments: &[Segment]) {
        let outline =
            segments.iter().map(|it| if let Segment::Text(text) = it { text } else { "_" });
        let keeps_newlines = is_long(&outline.collect::<String>());
        self.put("format!(\"");
        for segment in segments {
            self.put(&match segment {
                Segment::Text(text) => {
                    escaped(&text.replace('{', "{{").replace('}', "}}"), keeps_newlines)
                }
                Segment::Name(name) | Segment::List(name) => format!("{{{name}}}"),
                Segment::Argument(_) => "{}".into(),
            });
        }
        self.put("\"");
        for segment in segments {
            if let Segment::Argument(value) = segment {
                self.statement(", ", value, "");
            }
        }
        self.put(")");
    }

    fn command(&mut self, start: &str, words: &[Vec<Segment>]) {
        let tokens: Vec<String> =
            words.iter().map(|word| word.iter().map(token).collect()).collect();
        let width = |token: &String| token.len() + 1;
        let is_flag = |token: &String| token.starts_with('-');
        let widest = COMMAND_WIDTH.saturating_sub(4 * self.indent).max(50);
        let mut used = 0;
        self.put(start);
        self.put("\"");
        for (at, token) in tokens.iter().enumerate() {
            // A flag stays with its value.
            let value = tokens.get(at + 1).filter(|next| is_flag(token) && !is_flag(next));
            let overflows = used + width(token) + value.map_or(0, width) > widest;
            if at > 0 && overflows && (is_flag(token) || !is_flag(&tokens[at - 1])) {
                self.new_line();
                self.put("          ");
                used = 0;
            } else if at > 0 {
                self.put(" ");
            }
            self.put(token);
            used += width(token);
        }
        self.put("\")");
    }
}

fn token(segment: &Segment) -> String {
    let is_plain = |char: char| char.is_ascii_graphic() && !"{}\"|&;<>$`".contains(char);
    match segment {
        Segment::Text(text) if !text.is_empty() && text.chars().all(is_plain) => {
            escaped(text, false)
        }
        Segment::Text(text) => format!("'{}'", escaped(text, true)),
        Segment::Name(name) | Segment::Argument(name) => format!("{{{name}}}"),
        Segment::List(name) => format!("{{{name}...}}"),
    }
}

#[cfg(test)]
mod tests {
    use crate::rust::expr::named;
    use crate::rust::tree::{Expr, Segment};

    #[test]
    fn parentheses_keep_the_order() {
        let sum = || named("a").infix("+", named("b"));
        assert_eq!(sum().infix("-", sum()).to_string(), "a + b - (a + b)");
        assert_eq!(sum().infix("*", named("c")).to_string(), "(a + b) * c");
        assert_eq!(sum().infix("<<", named("c")).to_string(), "(a + b) << c");
        assert_eq!(sum().then("abs").prefixed("-").to_string(), "-(a + b).abs()");
    }

    #[test]
    fn users_text_stays_text() {
        let hostile = || Segment::Text("{x} \"\u{1}".into());
        assert_eq!(Expr::Format(vec![hostile()]).to_string(), r#"format!("{{x}} \"\u{1}")"#);
        assert_eq!(
            Expr::Command(vec![vec![hostile()]]).to_string(),
            r#"cmd!(cx, "'{x} \"\u{1}'")"#
        );
    }
}
