//! Finds the leftmost, longest match in bytes. Rust's libraries take the first branch that fits
//! and need UTF-8, so `x86|x86_64` or a Latin-1 file would give other results than POSIX's.

use super::syntax::{Assertion, Node, Set, char_of_byte, is_word};

/// The start and the end of the match, and then of its first nine groups.
pub(super) type Spans = [usize; 20];

/// Follows every way through the expression at once, so no expression can make it slow.
pub(super) struct Matcher {
    steps: Vec<Step>,
    ignores_case: bool,
    is_utf8: bool,
    /// The bytes that a match can start with, unless it can be empty.
    first_bytes: Option<[bool; 256]>,
}

enum Step {
    Char(char),
    Set(Set),
    Assert(Assertion),
    Save(usize),
    /// Goes on with the next step, and also, with less priority, with this one.
    Fork(usize),
    Jump(usize),
    Done,
}

/// The ways that are alive at one place in the text.
struct Threads {
    list: Vec<(usize, Spans)>,
    /// For each step, the last place at which it was reached.
    reached: Vec<usize>,
    pending: Vec<(usize, Spans)>,
}

impl Matcher {
    /// `None` if the expression is too large.
    pub(super) fn new(node: &Node, ignores_case: bool, is_utf8: bool) -> Option<Matcher> {
        let mut matcher = Matcher { steps: Vec::new(), ignores_case, is_utf8, first_bytes: None };
        matcher.compile(node)?;
        matcher.steps.push(Step::Done);
        if !node.can_be_empty() {
            matcher.first_bytes = Some(matcher.find_first_bytes());
        }
        Some(matcher)
    }

    fn compile(&mut self, node: &Node) -> Option<()> {
        match node {
            Node::Char(char) => self.steps.push(Step::Char(*char)),
            Node::Set(set) => self.steps.push(Step::Set(set.clone())),
            Node::Assert(assertion) => self.steps.push(Step::Assert(*assertion)),
            Node::Group(10.., node) => self.compile(node)?,
            Node::Group(number, node) => {
                self.steps.push(Step::Save(number * 2));
                self.compile(node)?;
                self.steps.push(Step::Save(number * 2 + 1));
            }
            Node::Sequence(nodes) => {
                for node in nodes {
                    self.compile(node)?;
                }
            }
            Node::Either(nodes) => {
                let (last, others) = nodes.split_last()?;
                let mut jumps = Vec::new();
                for node in others {
                    let fork = self.reserve();
                    self.compile(node)?;
                    jumps.push(self.reserve());
                    self.steps[fork] = Step::Fork(self.steps.len());
                }
                self.compile(last)?;
                for jump in jumps {
                    self.steps[jump] = Step::Jump(self.steps.len());
                }
            }
            Node::Repeat { node, min, max } => {
                for _ in 0..*min {
                    self.compile(node)?;
                }
                let mut forks = Vec::new();
                for _ in *min..max.unwrap_or(min + 1) {
                    forks.push(self.reserve());
                    self.compile(node)?;
                }
                if max.is_none() {
                    self.steps.push(Step::Jump(forks[0]));
                }
                for fork in forks {
                    self.steps[fork] = Step::Fork(self.steps.len());
                }
            }
        }
        (self.steps.len() < 100_000).then_some(())
    }

    /// Makes room for a step whose target is not known yet.
    fn reserve(&mut self) -> usize {
        self.steps.push(Step::Done);
        self.steps.len() - 1
    }

    fn find_first_bytes(&self) -> [bool; 256] {
        let mut threads = self.no_threads();
        self.add(&mut threads, (0, [0; 20]), None, 0);
        let mut bytes = [true; 256];
        for byte in 0..128u8 {
            bytes[usize::from(byte)] =
                threads.list.iter().any(|(step, _)| self.accepts(*step, byte.into()));
        }
        bytes
    }

    fn no_threads(&self) -> Threads {
        Threads {
            list: Vec::new(),
            reached: vec![usize::MAX; self.steps.len()],
            pending: Vec::new(),
        }
    }

    pub(super) fn can_be_empty(&self) -> bool {
        self.first_bytes.is_none()
    }

    pub(super) fn is_match(&self, text: &[u8]) -> bool {
        self.search(text, 0, false).is_some()
    }

    /// The first match that starts at `from` or later.
    pub(super) fn find(&self, text: &[u8], from: usize) -> Option<Spans> {
        self.search(text, from, true)
    }

    fn search(&self, text: &[u8], mut at: usize, wants_longest: bool) -> Option<Spans> {
        let mut threads = self.no_threads();
        let mut current = Vec::new();
        let mut best: Option<Spans> = None;
        while at <= text.len() {
            if best.is_none() {
                if let (Some(first_bytes), []) = (&self.first_bytes, &threads.list[..]) {
                    while at < text.len() && !first_bytes[usize::from(text[at])] {
                        at += 1;
                    }
                }
                let mut spans = [0; 20];
                spans[0] = at;
                self.add(&mut threads, (0, spans), Some(text), at);
            } else if threads.list.is_empty() || !wants_longest {
                break;
            }
            let (char, length) = self.char_at(text, at);
            std::mem::swap(&mut current, &mut threads.list);
            // Those that started earlier come first.
            for (step, mut spans) in current.drain(..) {
                if matches!(&best, Some(best) if best[0] < spans[0]) {
                    break;
                }
                if let Step::Done = self.steps[step] {
                    spans[1] = at;
                    best = Some(spans);
                } else if matches!(char, Some(char) if self.accepts(step, char)) {
                    self.add(&mut threads, (step + 1, spans), Some(text), at + length);
                }
            }
            at += length;
        }
        best
    }

    /// Adds all that `thread` leads to without taking a character. With no text, assertions hold.
    fn add(&self, threads: &mut Threads, thread: (usize, Spans), text: Option<&[u8]>, at: usize) {
        threads.pending.push(thread);
        while let Some((mut step, mut spans)) = threads.pending.pop() {
            while threads.reached[step] != at {
                threads.reached[step] = at;
                match self.steps[step] {
                    Step::Jump(to) => {
                        step = to;
                        continue;
                    }
                    Step::Fork(to) => threads.pending.push((to, spans)),
                    Step::Save(slot) => spans[slot] = at,
                    Step::Assert(assertion) => {
                        if text.is_some_and(|text| !self.holds(assertion, text, at)) {
                            break;
                        }
                    }
                    Step::Char(_) | Step::Set(_) | Step::Done => {
                        threads.list.push((step, spans));
                        break;
                    }
                }
                step += 1;
            }
        }
    }

    fn holds(&self, assertion: Assertion, text: &[u8], at: usize) -> bool {
        let pairs = match assertion {
            Assertion::Start => return at == 0,
            Assertion::End => return at == text.len(),
            Assertion::Words(pairs) => pairs,
        };
        let is_word_before = (1..=at.min(4)).any(|back| {
            matches!(self.char_at(text, at - back), (Some(char), length) if length == back && is_word(char))
        });
        pairs.contains(&(is_word_before, self.char_at(text, at).0.is_some_and(is_word)))
    }

    fn accepts(&self, step: usize, char: char) -> bool {
        let is_member = |char: char| match &self.steps[step] {
            Step::Char(wanted) => *wanted == char,
            Step::Set(set) => {
                set.ranges.iter().any(|&(from, to)| from <= char && char <= to)
                    || set.classes.iter().any(|class| class(char))
            }
            _ => false,
        };
        let mut is_found = is_member(char);
        if self.ignores_case && !is_found {
            let lower = char.to_lowercase();
            let upper = char.to_uppercase();
            is_found = (lower.len() == 1 && lower.into_iter().any(is_member))
                || (upper.len() == 1 && upper.into_iter().any(is_member));
        }
        is_found != matches!(&self.steps[step], Step::Set(set) if set.is_negated)
    }

    /// The character at `at` and its length. Nothing matches a byte that is not valid.
    pub(super) fn char_at(&self, text: &[u8], at: usize) -> (Option<char>, usize) {
        if at >= text.len() {
            return (None, 1);
        }
        if text[at] < 128 || !self.is_utf8 {
            return (Some(char_of_byte(text[at])), 1);
        }
        let start = text[at..text.len().min(at + 4)].utf8_chunks().next();
        let char = start.and_then(|chunk| chunk.valid().chars().next());
        (char, char.map_or(1, char::len_utf8))
    }
}
