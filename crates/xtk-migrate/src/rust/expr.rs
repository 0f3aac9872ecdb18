//! Short ways to build expressions, and to look into them.

use super::tree::{Expr, Segment};

pub(crate) fn string(text: impl Into<String>) -> Expr {
    Expr::Text(text.into())
}

pub(crate) fn named(name: impl Into<String>) -> Expr {
    Expr::Name(name.into())
}

pub(crate) fn call(function: impl Into<String>, args: impl IntoIterator<Item = Expr>) -> Expr {
    Expr::Call(function.into(), Vec::from_iter(args))
}

/// `cx.method(args)`.
pub(crate) fn cx(method: &str, args: impl IntoIterator<Item = Expr>) -> Expr {
    named("cx").method(method, args)
}

impl Segment {
    fn expr(&self) -> Option<&Expr> {
        match self {
            Segment::Text(_) => None,
            Segment::Name(expr) | Segment::List(expr) | Segment::Argument(expr) => Some(expr),
        }
    }
}

impl Expr {
    /// `Ok(())`.
    pub(crate) fn success() -> Expr {
        call("Ok", [Expr::Tuple(Vec::new())])
    }

    pub(crate) fn method(self, method: &str, args: impl IntoIterator<Item = Expr>) -> Expr {
        Expr::Method(self.into(), method.into(), Vec::from_iter(args))
    }

    /// A method with no arguments.
    pub(crate) fn then(self, method: &str) -> Expr {
        self.method(method, [])
    }

    pub(crate) fn tried(self) -> Expr {
        Expr::Try(self.into())
    }

    pub(crate) fn prefixed(self, sign: &'static str) -> Expr {
        Expr::Prefix(sign, self.into())
    }

    pub(crate) fn infix(self, sign: &'static str, right: Expr) -> Expr {
        Expr::Infix(self.into(), sign, right.into())
    }

    pub(crate) fn choose(self, yes: Expr, no: Expr) -> Expr {
        Expr::Choice(Box::new([self, yes, no]))
    }

    /// `|parameter| self`.
    pub(crate) fn taking(self, parameter: &str) -> Expr {
        Expr::Closure { is_move: false, parameters: vec![parameter.into()], body: self.into() }
    }

    /// `self.map(|it| body).collect::<Vec<_>>()`.
    pub(crate) fn mapped(self, body: Expr) -> Expr {
        self.method("map", [body.taking("it")]).then("collect::<Vec<_>>")
    }

    /// Without the facts around it.
    pub(crate) fn bare(&self) -> &Expr {
        match self {
            Expr::Noted { inner, .. } => inner.bare(),
            other => other,
        }
    }

    pub(crate) fn bare_mut(&mut self) -> &mut Expr {
        match self {
            Expr::Noted { inner, .. } => inner.bare_mut(),
            other => other,
        }
    }

    pub(crate) fn as_name(&self) -> Option<&str> {
        if let Expr::Name(name) = self.bare() { Some(name) } else { None }
    }

    /// The method and its arguments, if this is `cx.method(..)`.
    pub(crate) fn as_cx_call(&self) -> Option<(&str, &[Expr])> {
        match self.bare() {
            Expr::Method(receiver, method, args) if receiver.as_name() == Some("cx") => {
                Some((method, args))
            }
            _ => None,
        }
    }

    /// The command, if this is `cmd!(..).run()` and no more.
    pub(crate) fn as_plain_run(&self) -> Option<&Expr> {
        match self {
            Expr::Method(receiver, method, _) if method == "run" => {
                Some(receiver.bare()).filter(|command| matches!(command, Expr::Command(_)))
            }
            _ => None,
        }
    }

    /// In the order of the run, without what is in a block.
    pub(crate) fn children(&self) -> Vec<&Expr> {
        use Expr::*;
        match self {
            Text(_) | Number(_) | TypedNumber(_) | Bool(_) | Byte(_) | Name(_) | Block(_) => {
                Vec::new()
            }
            Call(_, all) | Words(all) | Ensure(all) | Array(all) | Tuple(all) => {
                all.iter().collect()
            }
            Method(receiver, _, args) => [&**receiver].into_iter().chain(args).collect(),
            Format(segments) => segments.iter().filter_map(Segment::expr).collect(),
            Command(words) | Line(words) => {
                words.iter().flatten().filter_map(Segment::expr).collect()
            }
            Try(inner) | Prefix(_, inner) | Guarded(inner) => vec![inner],
            Closure { body: inner, .. } | Noted { inner, .. } => vec![inner],
            Infix(left, _, right) => vec![left, right],
            Choice(parts) => parts.iter().collect(),
            Match(subject, arms) => {
                [&**subject].into_iter().chain(arms.iter().map(|(_, value)| value)).collect()
            }
        }
    }
}
