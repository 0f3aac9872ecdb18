//! From the parser's tree to ours.

mod assignments;
mod conditions;
mod redirects;

use super::comments::Comments;
use super::parser::parse;
use super::reader::{Reader, too_deep};
use super::spacing::{self, Joined};
use super::tree::*;
use super::word::Setting;
use shuck_ast as sh;

/// Commands joined by `&&`, `||` or `|`, branches of one `if`, or operators of one formula.
const MAX_CHAIN: usize = 200;

struct Lowering<'a> {
    reader: Reader,
    text: &'a str,
    chain: usize,
    comments: &'a Comments,
}

impl Reader {
    /// A syntax error becomes a refused command, on its line.
    pub(crate) fn script(&self, text: &str) -> List {
        let joined = spacing::join(text);
        let mut reader = self.clone();
        if !joined.breaks.is_empty() {
            reader.line += joined.breaks.partition_point(|&at| at == 0);
            reader.offset = 0;
            reader.breaks = joined.breaks.as_slice().into();
        }
        reader.joined_script(&joined)
    }

    fn joined_script(&self, joined: &Joined) -> List {
        let text = &joined.text;
        let parsed = parse(&joined.for_parser());
        let comments = parsed.as_ref().map(|list| Comments::of(list, &joined.array_comments));
        let comments = &comments.unwrap_or_default();
        let lowering = Lowering { reader: self.clone(), text, chain: 0, comments };
        parsed.map(|list| lowering.whole(&list)).unwrap_or_else(|(line, message)| {
            let refused = match message.contains("too deep") {
                true => too_deep(),
                false => {
                    Refusal(format!("a syntax error ({message})"), "correct it; `bash -n` checks")
                }
            };
            let bytes = text.split_inclusive('\n').take(line - 1).map(str::len).sum();
            let line = self.moved(line - 1, bytes).line;
            vec![Item::Command(lowering.command(line, Kind::Refused(refused)))]
        })
    }

    pub(crate) fn formula(&self, text: &str) -> Result<Formula, Refusal> {
        if text.trim().is_empty() {
            return Ok(Formula::Number(0));
        }
        let text = format!("(({text}))");
        let list = parse(&text).ok().filter(|list| list.stmts.len() == 1);
        match list.as_ref().map(|list| &list.stmts[0].command) {
            Some(sh::Command::Compound(sh::CompoundCommand::Arithmetic(command))) => Lowering {
                reader: self.clone(),
                text: &text,
                chain: 0,
                comments: &Comments::default(),
            }
            .whole_formula(&command.expr_ast),
            _ => unclear_formula(),
        }
    }
}

fn unclear_formula<T>() -> Result<T, Refusal> {
    refusal("a formula that is not whole until it is expanded", "work it out in Rust")
}

impl Lowering<'_> {
    fn raw(&self, span: sh::Span) -> &str {
        self.text.get(span.start.offset()..span.end.offset()).unwrap_or_default()
    }

    fn at(&self, span: sh::Span) -> Reader {
        self.reader.moved(span.start.line().saturating_sub(1), span.start.offset())
    }

    fn word(&self, span: sh::Span) -> Result<Word, Refusal> {
        self.at(span).word(self.raw(span), Setting::Bare)
    }

    fn words<'w>(
        &self,
        words: impl IntoIterator<Item = &'w sh::Word>,
    ) -> Result<Vec<Word>, Refusal> {
        let mut all = Vec::new();
        for word in words {
            all.extend(self.at(word.span).words(self.raw(word.span))?);
        }
        Ok(all)
    }

    fn link(&self) -> Result<Lowering<'_>, Refusal> {
        if self.chain >= MAX_CHAIN {
            return refusal(format!("a chain of over {MAX_CHAIN} parts"), "split it");
        }
        Ok(Lowering { reader: self.reader.clone(), chain: self.chain + 1, ..*self })
    }

    fn command(&self, line: usize, kind: Kind) -> Command {
        let file = self.reader.file.clone();
        Command { id: self.reader.id(), file, line, kind, redirects: Vec::new() }
    }

    fn whole(&self, list: &sh::StmtSeq) -> List {
        let mut items = self.list(list);
        self.add_comments(&mut items, |_| true);
        items
    }

    fn list(&self, list: &sh::StmtSeq) -> List {
        let (mut items, mut end) = (Vec::new(), 0);
        for stmt in &list.stmts {
            let start = stmt.span.start.offset();
            self.add_comments(&mut items, |at| at < start);
            items.extend(self.follows_blank(start).then_some(Item::Blank));
            // Those beside a command go above it.
            end = stmt.span.end.offset().clamp(start, start + self.raw(stmt.span).trim_end().len());
            let has_body =
                matches!(stmt.command, sh::Command::Compound(_) | sh::Command::Function(_));
            self.add_comments(&mut items, |at| {
                at < self.line_end(if has_body { start } else { end })
            });
            items.push(Item::Command(self.stmt(stmt)));
        }
        let is_gap = |text: &str| {
            text.lines().all(|line| line.trim().is_empty() || line.trim().starts_with('#'))
        };
        // What follows the end of an arm is about the next one.
        let is_open = end > 0 && !self.text.get(..end).is_some_and(|text| text.ends_with(";;"));
        self.add_comments(&mut items, |at| is_open && self.text.get(end..at).is_none_or(is_gap));
        items
    }

    fn add_comments(&self, items: &mut List, is_due: impl Fn(usize) -> bool) {
        while let Some(range) = self.comments.next_if(&is_due) {
            items.extend(self.follows_blank(range.start).then_some(Item::Blank));
            let text = self.text.get(range).and_then(|text| text.strip_prefix('#'));
            if let Some(text) = text
                && !text.trim_start().starts_with("shellcheck ")
            {
                items.push(Item::Comment(text.trim_end().into()));
            }
        }
    }

    fn follows_blank(&self, offset: usize) -> bool {
        let before = self.text.get(..offset).unwrap_or_default();
        before[before.trim_end().len()..].matches('\n').count() > 1
    }

    fn body(&self, list: &sh::StmtSeq) -> Result<List, Refusal> {
        Ok(Lowering { reader: self.reader.nested()?, chain: 0, ..*self }.list(list))
    }

    /// With the comments above and in the arm, also if it has no command.
    fn arm_body(&self, arm: &sh::CaseItem) -> Result<List, Refusal> {
        let mut items = self.body(&arm.body)?;
        if let Some(terminator) = arm.terminator_span {
            self.add_comments(&mut items, |at| at < self.line_end(terminator.start.offset()));
        }
        Ok(items)
    }

    fn line_end(&self, offset: usize) -> usize {
        offset + self.text.get(offset..).and_then(|rest| rest.find('\n')).unwrap_or(usize::MAX / 2)
    }

    fn stmt(&self, stmt: &sh::Stmt) -> Command {
        let line = self.at(stmt.span).line;
        let lowered = || {
            let mut command = self.command(line, self.kind(&stmt.command)?);
            for redirect in &stmt.redirects {
                command.redirects.extend(self.redirect(redirect)?);
            }
            if stmt.negated {
                command = self.command(line, Kind::Not(command.into()));
            }
            if let Some(sh::StmtTerminator::Background(_)) = stmt.terminator {
                command = self.command(line, Kind::Background(command.into()));
            }
            Ok(command)
        };
        lowered().unwrap_or_else(|refused| self.command(line, Kind::Refused(refused)))
    }

    fn kind(&self, command: &sh::Command) -> Result<Kind, Refusal> {
        use sh::BuiltinCommand::*;
        Ok(match command {
            sh::Command::Simple(simple) => {
                let name = Some(&simple.name)
                    .filter(|name| !name.parts.is_empty() && !self.raw(name.span).is_empty());
                let words = self.words(name.into_iter().chain(&simple.args))?;
                Kind::Simple { assignments: self.assignments(&simple.assignments)?, words }
            }
            sh::Command::Builtin(builtin) => {
                let (name, first, rest, assignments) = match builtin {
                    Break(it) => ("break", &it.depth, &it.extra_args, &it.assignments),
                    Continue(it) => ("continue", &it.depth, &it.extra_args, &it.assignments),
                    Return(it) => ("return", &it.code, &it.extra_args, &it.assignments),
                    Exit(it) => ("exit", &it.code, &it.extra_args, &it.assignments),
                };
                let mut words = vec![Word::of(PartKind::Literal(name.into()), false)];
                words.extend(self.words(first.iter().chain(rest))?);
                Kind::Simple { assignments: self.assignments(assignments)?, words }
            }
            sh::Command::Decl(declaration) => self.declaration(declaration).or_else(|refused| {
                fn word(operand: &sh::DeclOperand) -> Option<&sh::Word> {
                    if let sh::DeclOperand::Dynamic(word) = operand { Some(word) } else { None }
                }
                let words: Option<Vec<_>> = declaration.operands.iter().map(word).collect();
                let words =
                    self.words(words.filter(|_| declaration.variant == "export").ok_or(refused)?)?;
                let words = [Word::of(PartKind::Literal("export".into()), false)]
                    .into_iter()
                    .chain(words)
                    .collect();
                Ok(Kind::Simple { assignments: self.assignments(&declaration.assignments)?, words })
            })?,
            sh::Command::Binary(binary) => {
                let inner = self.link()?;
                let (mut left, right) = (inner.stmt(&binary.left), inner.stmt(&binary.right));
                match binary.op {
                    sh::BinaryOp::And => return Ok(Kind::And(left.into(), right.into())),
                    sh::BinaryOp::Or => return Ok(Kind::Or(left.into(), right.into())),
                    _ => {}
                }
                let mut stages = match &mut left.kind {
                    Kind::Pipeline(stages) => std::mem::take(stages),
                    _ => vec![left],
                };
                if let (sh::BinaryOp::PipeAll, Some(last)) = (binary.op, stages.last_mut()) {
                    last.redirects.push(Redirect::Merge(Stream::Err));
                }
                stages.push(right);
                Kind::Pipeline(stages)
            }
            sh::Command::Compound(compound) => self.compound(compound)?,
            sh::Command::Function(function) => {
                let name = function.header.entries.first().map(|entry| self.raw(entry.word.span));
                Kind::Function {
                    name: name.unwrap_or_default().into(),
                    body: self.stmt(&function.body).into(),
                }
            }
            sh::Command::AnonymousFunction(_) => {
                return refusal("a function with no name", "name it");
            }
        })
    }

    fn compound(&self, compound: &sh::CompoundCommand) -> Result<Kind, Refusal> {
        use sh::CompoundCommand::*;
        Ok(match compound {
            If(it) if it.elif_branches.len() > MAX_CHAIN => {
                return refusal(format!("over {MAX_CHAIN} branches"), "use `case`");
            }
            If(it) => {
                let (condition, then) = (self.body(&it.condition)?, self.body(&it.then_branch)?);
                let mut others = Vec::new();
                for (condition, then) in &it.elif_branches {
                    others.push((
                        self.at(condition.span).line,
                        self.body(condition)?,
                        self.body(then)?,
                    ));
                }
                let last = it
                    .else_branch
                    .as_ref()
                    .map(|list| self.body(list))
                    .transpose()?
                    .unwrap_or_default();
                let otherwise =
                    others.into_iter().rfold(last, |otherwise, (line, condition, then)| {
                        vec![Item::Command(
                            self.command(line, Kind::If { condition, then, otherwise }),
                        )]
                    });
                Kind::If { condition, then, otherwise }
            }
            For(it) => Kind::For {
                name: it
                    .targets
                    .first()
                    .map(|target| self.raw(target.span))
                    .unwrap_or_default()
                    .into(),
                words: it.words.as_ref().map_or_else(
                    || Ok(vec![Word::variable("@", Index::Each, true)]),
                    |words| self.words(words),
                )?,
                body: self.body(&it.body)?,
            },
            ArithmeticFor(it) => {
                let part = |span: Option<sh::Span>| {
                    let text =
                        span.map(|span| self.raw(span)).filter(|text| !text.trim().is_empty());
                    text.map(|text| self.reader.formula(text)).transpose()
                };
                let (start, condition, step) =
                    (part(it.init_span)?, part(it.condition_span)?, part(it.step_span)?);
                Kind::Count { start, condition, step, body: self.body(&it.body)? }
            }
            While(it) => Kind::While {
                until: false,
                condition: self.body(&it.condition)?,
                body: self.body(&it.body)?,
            },
            Until(it) => Kind::While {
                until: true,
                condition: self.body(&it.condition)?,
                body: self.body(&it.body)?,
            },
            Case(it) => {
                let arm = |arm: &sh::CaseItem| {
                    if arm.terminator != sh::CaseTerminator::Break {
                        return refusal("`;&` or `;;&`", "repeat the commands, or use `if`");
                    }
                    let patterns = arm.patterns.iter().map(|pattern| self.word(pattern.span));
                    Ok((patterns.collect::<Result<_, _>>()?, self.arm_body(arm)?))
                };
                Kind::Case {
                    word: self.word(it.word.span)?,
                    arms: it.cases.iter().map(arm).collect::<Result<_, _>>()?,
                }
            }
            Subshell(list) => Kind::Subshell(self.body(list)?),
            BraceGroup(list) => Kind::Group(self.body(list)?),
            Arithmetic(it) => Kind::Formula(self.whole_formula(&it.expr_ast)?),
            Conditional(it) => Kind::Test(self.test(&it.expression)?),
            Time(it) => match &it.command {
                Some(command) => Kind::Time(self.link()?.stmt(command).into()),
                None => Kind::Group(Vec::new()),
            },
            Select(_) => return refusal("`select`", "use `cx.prompt`"),
            _ => return refusal("`coproc`", "use `cmd!(...).stdin_pipe().start()?`"),
        })
    }
}
