//! A backtracker as the textbooks have it: no memo, no skipped start, no shortcut. It only counts.
//!
//! It stands for the engines of Perl's family, whose optimisations differ. Where it departs from
//! them it does less work, not more: `(*THEN)` prunes, and script runs and `(*scs:...)` always hold.

use crate::id::define_id;
use crate::ir::{
    Condition, Conditional, EmptyIteration, Greed, GroupId, Ir, Look, Node, NodeId, Order, Repeat,
    Verb,
};
use crate::subject::Subject;

/// A search that holds more links than this counts as one that ran out of steps.
const MOST_LINKS: usize = 1 << 19;
/// Engines compare the text of a back reference a vector at a time.
const COMPARED_PER_STEP: usize = 16;

/// What a caller asks of the pattern.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Goal {
    FirstMatch,
    AllMatches,
}

define_id! {
    /// A link of a list of tasks. The lists share their tails.
    LinkId
}

type Span = Option<(usize, usize)>;

/// Something that is left to do on a path.
#[derive(Clone, Copy)]
enum Task<'a> {
    Match(NodeId),
    Sequence(&'a [NodeId]),
    Branches(&'a [NodeId]),
    /// The rest of a repeat, after `count` iterations of which the last began at `from`.
    Iterate {
        repeat: &'a Repeat,
        count: u32,
        from: usize,
    },
    /// One more iteration.
    Again {
        repeat: &'a Repeat,
        count: u32,
    },
    /// A branch of a look-behind, from `back` characters back and then from each up to `last`.
    Behind {
        body: NodeId,
        back: u32,
        last: u32,
    },
    Arrive(usize),
    Close(GroupId, usize),
    Restore(GroupId, Span),
    Return(Option<GroupId>),
    /// Drops the choices above this height.
    Cut(usize),
    /// The end of an assertion that began here.
    Resume {
        at: usize,
        leftward: bool,
    },
    Fail,
    /// Ends the attempt.
    End(Ending),
}

#[derive(Clone, Copy)]
enum Ending {
    Match,
    /// No match, and none starts before this.
    SkipTo(usize),
}

/// Where a path is, and what it has left to do.
#[derive(Clone, Copy, Default)]
struct Path {
    at: usize,
    next: LinkId,
    call: Option<GroupId>,
    leftward: bool,
}

/// A path to take up when the present one fails, with the lengths to cut the stores back to.
struct Choice {
    path: Path,
    links: usize,
    trail: usize,
}

/// The backtracker, with its scratch space.
pub(super) struct Plain<'a> {
    ir: &'a Ir,
    /// Whether anything reads the captures.
    captures: bool,
    path: Path,
    links: Vec<(Task<'a>, LinkId)>,
    choices: Vec<Choice>,
    groups: Vec<Span>,
    trail: Vec<(GroupId, Span)>,
    /// Of all searches so far.
    pub(super) steps: u64,
}

impl<'a> Plain<'a> {
    pub(super) fn new(ir: &'a Ir) -> Plain<'a> {
        let reads = |node: &Node| matches!(node, Node::BackRef { .. } | Node::Conditional(_));
        Plain {
            ir,
            captures: ir.nodes.iter().any(reads),
            path: Path::default(),
            links: Vec::new(),
            choices: Vec::new(),
            groups: vec![None; ir.groups.count()],
            trail: Vec::new(),
            steps: 0,
        }
    }

    /// The steps that a search of `text` takes, unless they are more than `most`.
    pub(super) fn count(&mut self, text: &[u8], goal: Goal, most: u64) -> Option<u64> {
        let (mut subject, before) = (Subject::new(text, &self.ir.settings), self.steps);
        let mut start = 0;
        while start <= text.len() {
            let next = subject.next_char(start).map_or(start + 1, |(_, next)| next);
            start = match self.attempt(&subject, start, before + most)? {
                Ending::Match if goal == Goal::FirstMatch => break,
                Ending::Match => {
                    subject.origin = self.path.at.max(next);
                    subject.origin
                }
                Ending::SkipTo(_) if self.ir.settings.anchored => break,
                Ending::SkipTo(to) => to.max(next),
            };
        }
        Some(self.steps - before)
    }

    fn attempt(&mut self, subject: &Subject<'_>, at: usize, last_step: u64) -> Option<Ending> {
        self.links.clear();
        self.choices.clear();
        self.undo(0);
        self.path = Path { at, ..Path::default() };
        self.push(Task::End(Ending::Match));
        self.push(Task::Match(self.ir.root));
        while self.steps < last_step && self.links.len() < MOST_LINKS {
            self.steps += 1;
            let (task, next) = self.links[self.path.next.index()];
            self.path.next = next;
            if let Task::End(ending) = task {
                return Some(ending);
            } else if self.perform(task, subject).is_none() {
                let Some(choice) = self.choices.pop() else { return Some(Ending::SkipTo(at)) };
                self.path = choice.path;
                self.links.truncate(choice.links);
                self.undo(choice.trail);
            }
        }
        None
    }

    /// Puts `task` before the rest of the path.
    fn push(&mut self, task: Task<'a>) {
        self.links.push((task, self.path.next));
        self.path.next = LinkId::new(self.links.len() - 1);
    }

    /// If the present path fails, goes on from here, with `task` first if there is one.
    fn or_else(&mut self, task: Option<Task<'a>>) {
        let next = self.path.next;
        task.into_iter().for_each(|task| self.push(task));
        let (links, trail) = (self.links.len(), self.trail.len());
        self.choices.push(Choice { path: self.path, links, trail });
        self.path.next = next;
    }

    fn set(&mut self, group: GroupId, span: Span) {
        self.trail.push((group, std::mem::replace(&mut self.groups[group.index()], span)));
    }

    fn undo(&mut self, length: usize) {
        for (group, span) in self.trail.drain(length..).rev() {
            self.groups[group.index()] = span;
        }
    }

    /// `None` is failure, here and below.
    fn perform(&mut self, task: Task<'a>, subject: &Subject<'_>) -> Option<()> {
        let at = self.path.at;
        match task {
            Task::Match(node) => self.enter(node, subject)?,
            Task::Sequence(items) => self.sequence(items),
            Task::Branches(branches) => self.choose(branches),
            Task::Iterate { repeat, count, from } => self.iterate(repeat, count, from)?,
            Task::Again { repeat, count } => self.again(repeat, count),
            Task::Behind { body, back, last } => self.behind(body, back, last, subject),
            Task::Arrive(end) => (at == end).then_some(())?,
            Task::Close(group, from) => self.set(group, Some((from.min(at), from.max(at)))),
            Task::Restore(group, span) => self.set(group, span),
            Task::Return(call) => self.path.call = call,
            Task::Cut(height) => self.choices.truncate(height),
            Task::Resume { at, leftward } => self.path = Path { at, leftward, ..self.path },
            Task::Fail | Task::End(_) => return None,
        }
        Some(())
    }

    fn enter(&mut self, node: NodeId, subject: &Subject<'_>) -> Option<()> {
        let (ir, at) = (self.ir, self.path.at);
        match &ir[node] {
            Node::Empty | Node::Keep | Node::Callout(_) | Node::ScanSubstring { .. } => {}
            Node::Fail => return None,
            Node::Char(wanted) => self.take(subject, |c| c == *wanted)?,
            Node::Set(set) => self.take(subject, |c| ir[*set].contains(c))?,
            Node::CodeUnit => self.take(subject, |_| true)?,
            Node::Anchor(anchor) => subject.holds(*anchor, at).then_some(())?,
            Node::WordBoundary { word, negated } => {
                let [before, after] = [subject.previous_char(at), subject.next_char(at)]
                    .map(|c| c.is_some_and(|(c, _)| ir[*word].contains(c)));
                ((before != after) != *negated).then_some(())?
            }
            Node::Concat(items) => self.sequence(items),
            Node::Alternation(branches) => self.choose(branches),
            Node::Repeat(repeat) => {
                if repeat.greed == Greed::Possessive {
                    self.push(Task::Cut(self.choices.len()));
                }
                self.iterate(repeat, 0, usize::MAX)?
            }
            Node::Capture { group, body } if self.captures => {
                self.around(*body, Task::Close(*group, at))
            }
            Node::Capture { body, .. } | Node::ScriptRun(body) => self.push(Task::Match(*body)),
            Node::Atomic(body) => self.around(*body, Task::Cut(self.choices.len())),
            Node::Look(look) if look.negated => self.branch_on(look, Some(Task::Fail), None),
            Node::Look(look) => self.look(look.body, look.atomic.then_some(self.choices.len())),
            &Node::Behind { min, max, body, order } => {
                let max = max.min(at as u32).max(min);
                match order {
                    Order::LongestFirst => self.behind(body, max, min, subject),
                    Order::ShortestFirst => self.behind(body, min, max, subject),
                    Order::RightToLeft => {
                        self.path.leftward = true;
                        self.push(Task::Match(body));
                    }
                }
            }
            Node::Unset(group) => self.set(*group, None),
            Node::BackRef { groups, caseless } => {
                self.refer(groups, caseless.is_some(), subject.bytes)?
            }
            Node::Call(group) => self.call(*group),
            Node::Conditional(conditional) => self.conditional(conditional),
            Node::Verb(verb) => self.verb(*verb),
        }
        Some(())
    }

    /// Matches `body`, and then does `after`.
    fn around(&mut self, body: NodeId, after: Task<'a>) {
        self.push(after);
        self.push(Task::Match(body));
    }

    fn take(&mut self, subject: &Subject<'_>, test: impl Fn(u32) -> bool) -> Option<()> {
        let Path { at, leftward, .. } = self.path;
        let (c, next) = if leftward { subject.previous_char(at) } else { subject.next_char(at) }?;
        test(c).then(|| self.path.at = next)
    }

    fn sequence(&mut self, items: &'a [NodeId]) {
        match if self.path.leftward { items.split_last() } else { items.split_first() } {
            Some((&only, [])) => self.push(Task::Match(only)),
            Some((&first, rest)) => self.around(first, Task::Sequence(rest)),
            None => {}
        }
    }

    fn choose(&mut self, branches: &'a [NodeId]) {
        if branches.len() > 1 {
            self.or_else(Some(Task::Branches(&branches[1..])));
        }
        self.push(Task::Match(branches[0]));
    }

    fn iterate(&mut self, repeat: &'a Repeat, count: u32, from: usize) -> Option<()> {
        let is_checked = match repeat.empty {
            EmptyIteration::EndsLoop => repeat.max.is_none() && count >= repeat.min,
            EmptyIteration::EndsRepeat | EmptyIteration::Fails => count > repeat.min,
        };
        if is_checked && from == self.path.at {
            return (repeat.empty != EmptyIteration::Fails).then_some(());
        }
        match repeat.greed {
            _ if count < repeat.min => self.again(repeat, count),
            _ if Some(count) == repeat.max => {}
            Greed::Lazy => self.or_else(Some(Task::Again { repeat, count })),
            Greed::Greedy | Greed::Possessive => {
                self.or_else(None);
                self.again(repeat, count);
            }
        }
        Some(())
    }

    fn again(&mut self, repeat: &'a Repeat, count: u32) {
        self.around(repeat.body, Task::Iterate { repeat, count: count + 1, from: self.path.at });
    }

    /// Matches `body` and comes back here, without the choices above `height` if there is one.
    fn look(&mut self, body: NodeId, height: Option<usize>) {
        height.into_iter().for_each(|height| self.push(Task::Cut(height)));
        self.around(body, Task::Resume { at: self.path.at, leftward: self.path.leftward });
        self.path.leftward = false;
    }

    /// Goes on with one task if the body of `look` matches, and with the other if it does not.
    fn branch_on(&mut self, look: &Look, matched: Option<Task<'a>>, failed: Option<Task<'a>>) {
        let height = self.choices.len();
        self.or_else(failed);
        matched.into_iter().for_each(|task| self.push(task));
        self.look(look.body, Some(height));
    }

    fn behind(&mut self, body: NodeId, back: u32, last: u32, subject: &Subject<'_>) {
        if back != last {
            let back = if back < last { back + 1 } else { back - 1 };
            self.or_else(Some(Task::Behind { body, back, last }));
        }
        self.around(body, Task::Arrive(self.path.at));
        let start = subject.back(self.path.at, back);
        self.steps += ((self.path.at - start) / COMPARED_PER_STEP) as u64;
        self.path.at = start;
    }

    fn refer(&mut self, groups: &[GroupId], caseless: bool, text: &[u8]) -> Option<()> {
        let Some((start, end)) = groups.iter().find_map(|group| self.groups[group.index()]) else {
            return self.ir.settings.match_unset_backref.then_some(());
        };
        let (Path { at, leftward, .. }, length) = (self.path, end - start);
        let from = if leftward { at.checked_sub(length)? } else { at };
        let pairs = text.get(from..from + length)?.iter().zip(&text[start..end]);
        let same = pairs.take_while(|(a, b)| a == b || (caseless && a.eq_ignore_ascii_case(b)));
        let same = same.count();
        self.steps += (same / COMPARED_PER_STEP) as u64;
        (same == length).then(|| self.path.at = if leftward { from } else { from + length })
    }

    fn call(&mut self, group: GroupId) {
        if self.captures && !self.ir.settings.calls_capture {
            self.steps += self.groups.len() as u64;
            for index in 1..self.groups.len() {
                self.push(Task::Restore(GroupId::new(index), self.groups[index]));
            }
        }
        self.around(self.ir.callee(group), Task::Return(self.path.call));
        self.path.call = Some(group);
    }

    fn conditional(&mut self, Conditional { condition, yes, no }: &Conditional) {
        let (yes, no) = (Task::Match(*yes), Task::Match(*no));
        let holds = match condition {
            Condition::Always => true,
            Condition::Never => false,
            Condition::GroupSet(groups) => {
                groups.iter().any(|it| self.groups[it.index()].is_some())
            }
            Condition::InAnyCall => self.path.call.is_some(),
            Condition::InCall(groups) => self.path.call.is_some_and(|call| groups.contains(&call)),
            Condition::Assertion { look, .. } => match self.ir[*look] {
                Node::Look(look) if look.negated => {
                    return self.branch_on(&look, Some(no), Some(yes));
                }
                Node::Look(look) => return self.branch_on(&look, Some(yes), Some(no)),
                _ => false,
            },
        };
        self.push(if holds { yes } else { no });
    }

    fn verb(&mut self, verb: Verb) {
        let skip_to = match verb {
            Verb::Mark(_) => return,
            Verb::Accept => return self.push(Task::End(Ending::Match)),
            Verb::Commit(_) => usize::MAX,
            Verb::Skip(_) => self.path.at,
            Verb::Prune(_) | Verb::Then(_) => 0,
        };
        self.or_else(Some(Task::End(Ending::SkipTo(skip_to))));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bytes::Regex;

    /// A backtracker that took other paths than the pattern means would count the wrong steps.
    #[test]
    fn attempts_end_where_the_engines_say() {
        let patterns = [
            r"(a|ab)(c|bcd)*",
            r"(?:a*)*b|a+?",
            r"(?>a|ab)c|a++a|(?:ab){2,3}",
            r"(?=(a+))\1b|(?!ab)\w+",
            r"\w+(?<=ab|c)(?<!bc)",
            r"^(?:(\w)(?R)?\1|\w)",
            r"^((\w)(?1)\2|\w?)$",
            r"(a)?(?(1)b|c)(?(?=a)ab|c?)",
            r"a+(*COMMIT)b|a",
        ];
        for pattern in patterns {
            let regex = Regex::new(pattern).unwrap();
            let ir = regex.program().ir();
            for text in ["", "aab", "abab", "abcd", "abba", "aac", "cc", "abcba"].map(str::as_bytes)
            {
                let mut plain = Plain::new(ir);
                let ending = plain.attempt(&Subject::new(text, &ir.settings), 0, u64::MAX);
                let end = matches!(ending, Some(Ending::Match)).then_some(plain.path.at);
                let found = regex.find(text).unwrap().filter(|found| found.start() == 0);
                assert_eq!(end, found.map(|found| found.end()), "{pattern} on {text:?}");
            }
        }
    }
}
