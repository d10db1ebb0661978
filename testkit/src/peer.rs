//! regex-automata as a second opinion, on the patterns where it agrees with PCRE2 by definition.

use pawl::internals::ir::{Anchor, Greed, Ir, Node, NodeId};
use regex_automata::nfa::thompson::pikevm::PikeVM;
use regex_automata::nfa::thompson::{Compiler, Config};
use regex_automata::{Anchored, Input};
use regex_syntax::hir::{self, Class, Hir};

use crate::case::{Answer, Match, Refusal, Reply, Search, Task, successive_matches};
use crate::flags::MatchFlag;

/// A pattern compiled by regex-automata.
pub struct Peer {
    engine: PikeVM,
    group_count: usize,
    utf: bool,
    can_be_empty: bool,
}

impl Peer {
    /// Compiles `ir`, if it means the same there. That leaves out all but plain regular syntax,
    /// and repeats of what can match nothing, for which the two have different rules.
    pub fn new(ir: &Ir) -> Option<Peer> {
        let settings = &ir.settings;
        let moves_matches = settings.anchored || settings.end_anchored || settings.first_line;
        let refuses_matches = settings.not_empty || settings.not_empty_at_start;
        if moves_matches || refuses_matches || settings.newline != pawl::Newline::Lf {
            return None;
        }
        let hir = translate(ir, ir.root)?;
        let config = Config::new().utf8(settings.utf).nfa_size_limit(Some(1 << 16));
        let nfa = Compiler::new().configure(config).build_from_hir(&hir).ok()?;
        Some(Peer {
            engine: PikeVM::new_from_nfa(nfa).ok()?,
            group_count: ir.groups.count(),
            utf: settings.utf,
            can_be_empty: can_be_empty(&hir),
        })
    }

    /// Does the task of `search`, or gives [`Refusal::Engine`].
    pub fn run(&self, search: &Search) -> Answer {
        let is_valid = match str::from_utf8(&search.subject) {
            _ if !self.utf => search.start <= search.subject.len(),
            text => text.is_ok_and(|text| text.is_char_boundary(search.start)),
        };
        if !is_valid || search.flags.iter().any(|&flag| flag != MatchFlag::Anchored) {
            return Err(Refusal::Engine);
        }
        let mut cache = self.engine.create_cache();
        let mut captures = self.engine.create_captures();
        let anchored = if search.has(MatchFlag::Anchored) { Anchored::Yes } else { Anchored::No };
        let mut find = |start: usize, _| {
            let input = Input::new(&search.subject).range(start..).anchored(anchored);
            self.engine.search(&mut cache, &input, &mut captures);
            let groups =
                (0..self.group_count).map(|group| Some(captures.get_group(group)?.range()));
            Ok(captures.is_match().then(|| Match { groups: groups.collect(), mark: None }))
        };
        match search.task {
            Task::First => find(search.start, false).map(Vec::from_iter),
            Task::All if !self.can_be_empty => successive_matches(search.start, find),
            _ => Err(Refusal::Engine),
        }
        .map(Reply::Matches)
    }
}

/// No length is known for a pattern with a branch that never matches.
fn can_be_empty(hir: &Hir) -> bool {
    hir.properties().minimum_len().is_none_or(|len| len == 0)
}

fn translate(ir: &Ir, id: NodeId) -> Option<Hir> {
    let all = |ids: &[NodeId]| ids.iter().map(|&id| translate(ir, id)).collect::<Option<Vec<_>>>();
    Some(match ir[id] {
        Node::Empty => Hir::empty(),
        Node::Char(c) => class(&[(c, c)], ir.settings.utf)?,
        Node::Set(set) => class(ir[set].ranges(), ir.settings.utf)?,
        Node::Anchor(Anchor::SubjectStart | Anchor::Circumflex) => Hir::look(hir::Look::Start),
        Node::Anchor(Anchor::SubjectEnd | Anchor::DollarEndOnly) => Hir::look(hir::Look::End),
        Node::Anchor(Anchor::LineEnd) => Hir::look(hir::Look::EndLF),
        Node::Concat(ref parts) => Hir::concat(all(parts)?),
        Node::Alternation(ref branches) => {
            // Bare branches would have common prefixes factored out, which reorders their matches.
            let opaque = |sub| {
                Hir::capture(hir::Capture {
                    index: ir.groups.count() as u32,
                    name: None,
                    sub: Box::new(sub),
                })
            };
            Hir::alternation(all(branches)?.into_iter().map(opaque).collect())
        }
        Node::Capture { group, body } => Hir::capture(hir::Capture {
            index: group.0,
            name: None,
            sub: translate(ir, body)?.into(),
        }),
        Node::Repeat(repeat) if repeat.greed != Greed::Possessive => {
            let sub = translate(ir, repeat.body).filter(|body| !can_be_empty(body))?.into();
            let greedy = repeat.greed == Greed::Greedy;
            Hir::repetition(hir::Repetition { min: repeat.min, max: repeat.max, greedy, sub })
        }
        _ => return None,
    })
}

fn class(ranges: &[(u32, u32)], utf: bool) -> Option<Hir> {
    let class = if utf {
        let range = |&(first, last)| {
            Some(hir::ClassUnicodeRange::new(char::from_u32(first)?, char::from_u32(last)?))
        };
        Class::Unicode(hir::ClassUnicode::new(
            ranges.iter().map(range).collect::<Option<Vec<_>>>()?,
        ))
    } else {
        let bytes = ranges.iter().filter(|range| range.0 < 256);
        let range = |&(first, last): &(u32, u32)| {
            hir::ClassBytesRange::new(first as u8, last.min(255) as u8)
        };
        Class::Bytes(hir::ClassBytes::new(bytes.map(range)))
    };
    Some(Hir::class(class))
}
