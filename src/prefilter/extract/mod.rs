//! Finds what every match of a pattern must contain.
//!
//! A pattern is a sequence of items. From each promising item the ways to go on are spelled out as
//! needles; an alternation can also offer the best needles of each branch. Each offer is a
//! [`Factor`], with a guessed cost. Recursion stops at a fixed depth and all work draws on fuel in
//! proportion to the pattern, so a pattern that is too involved gets a weaker answer, not a late
//! one.

mod chain;
mod context;
mod encoding;
mod extent;
mod factor;
mod path;

pub(crate) use chain::Chain;
pub(crate) use extent::Extent;
pub(crate) use factor::{Factor, Purpose};

use self::encoding::Encoding;
use self::path::Path;
use super::needle::{Class, Classes, Needle};
use crate::ir::{Anchor, Ir, Look, Node, NodeId, SetId, Side};
use crate::limits::{Budget, Limit};

/// The deepest recursion into a pattern.
const MOST_DEPTH: u32 = 40;
/// The longest needle, and the longest that stands for a whole pattern.
const LENGTH: isize = 24;
const EXACT_LENGTH: isize = 64;
/// The fuel of one analysis: a base, a little for each node, and more for each up to a cap.
const FUEL: usize = 4_000;
const STEPS_PER_FUEL: usize = 8;
/// What it takes to guess the cost of a factor, a few times over.
const STEPS_PER_FACTOR: usize = 200;
const FUEL_PER_NODE: usize = 4;
const EXTRA_FUEL_PER_NODE: usize = 40;
const MOST_EXTRA_FUEL: usize = 100_000;
/// The cost of each byte of a branch's lead. The lead is shared, so the occurrences of every other
/// branch pay for a wide one.
const SHARED_LEAD_COST: f32 = 0.0002;
/// The numbers of paths that are allowed, in turn, while more might pay.
const PATH_COUNTS: [usize; 5] = [1, 4, 16, 64, 256];

/// Bounds on one spelling-out.
#[derive(Clone, Copy, Debug, Default)]
struct Room {
    paths: usize,
    length: isize,
    /// Give up at the first approximation.
    needs_exact: bool,
}

/// The analysis of one pattern.
pub(crate) struct Extractor<'a, 'b> {
    ir: &'a Ir,
    budget: &'a mut Budget<'b>,
    /// The limit that ran out. There is no more fuel after that, so the analysis soon ends.
    stopped: Result<(), Limit>,
    classes: &'a mut Classes,
    purpose: Purpose,
    encodings: Vec<Option<Box<Encoding>>>,
    /// Verbs and callouts can tell that an attempt was made, `(*ACCEPT)` cuts a match short, and
    /// `\C` leaves the character boundaries. So only what comes before all of them is required.
    is_observed: bool,
    /// With a one-branch conditional, a look-behind can stop short of where it started from.
    has_conditional: bool,
    fuel: usize,
    depth: u32,
    room: Room,
    /// Whether the paths so far are the pattern, and no mere superset.
    is_exact: bool,
    /// Whether a path was closed for lack of room for more.
    was_cramped: bool,
}

impl<'a, 'b> Extractor<'a, 'b> {
    pub(crate) fn new(
        ir: &'a Ir,
        classes: &'a mut Classes,
        purpose: Purpose,
        budget: &'a mut Budget<'b>,
    ) -> Self {
        let observes = |node| matches!(node, &Node::Verb(_) | Node::Callout(_) | Node::CodeUnit);
        Extractor {
            ir,
            budget,
            stopped: Ok(()),
            classes,
            purpose,
            encodings: vec![None; ir.sets.len()],
            is_observed: ir.nodes.iter().any(observes),
            has_conditional: ir.nodes.iter().any(|node| matches!(node, Node::Conditional(_))),
            fuel: 0,
            depth: 0,
            room: Room::default(),
            is_exact: false,
            was_cramped: false,
        }
    }

    /// Pays for `fuel`, and takes it from what is left.
    fn burn(&mut self, fuel: usize) {
        self.fuel = self.fuel.saturating_sub(fuel);
        self.charge(fuel * STEPS_PER_FUEL);
    }

    fn charge(&mut self, steps: usize) {
        self.stopped = self.stopped.and_then(|()| self.budget.charge(steps));
        if self.stopped.is_err() {
            self.fuel = 0;
        }
    }

    /// `answer`, unless the budget ran out while it was found.
    fn checked<T>(&self, answer: T) -> Result<T, Limit> {
        self.stopped.map(|()| answer)
    }

    fn refuel(&mut self) {
        let nodes = self.ir.nodes.len();
        self.fuel =
            FUEL + FUEL_PER_NODE * nodes + (EXTRA_FUEL_PER_NODE * nodes).min(MOST_EXTRA_FUEL);
    }

    /// The pattern as non-empty needles in order of preference, if that is all it is.
    pub(crate) fn exact(&mut self) -> Result<Option<Factor>, Limit> {
        let (ir, settings) = (self.ir, &self.ir.settings);
        // Under a CRLF convention an attempt can skip the LF, which no needle can express.
        let skips_starts = settings.newline.has_crlf() || settings.first_line || settings.anchored;
        if skips_starts || settings.end_anchored || self.is_observed {
            return Ok(None);
        }
        self.refuel();
        self.room =
            Room { paths: 16 + ir.nodes.len() / 3, length: EXACT_LENGTH, needs_exact: true };
        let needles = self.spell(&[ir.root], Extent::default());
        // What stands beside a needle may be invalid UTF-8, which only a search of fragments sees as an edge.
        let is_sound = |needle: &Needle| {
            let looks_around = usize::from(needle.consumed) < needle.classes.len();
            !settings.match_invalid_utf || (self.purpose == Purpose::Skip && !looks_around)
        };
        let is_exact = self.is_exact && needles.iter().all(|it| it.consumed > 0 && is_sound(it));
        self.checked(is_exact.then(|| self.factor(needles, Extent::default())))
    }

    /// Factors from different parts of the pattern, cheapest first. A match contains all of them.
    pub(crate) fn factors(&mut self) -> Result<Vec<Factor>, Limit> {
        self.refuel();
        let root = self.ir.root;
        let mut factors = if self.is_observed {
            vec![self.beginnings(&[root], Extent::default())]
        } else {
            self.factors_in(root, Extent::default())
        };
        factors.sort_by(|a, b| a.cost(self.purpose).total_cmp(&b.cost(self.purpose)));
        self.checked(factors)
    }

    /// What a match can consume, if it has to end at the end of the subject or of its last line.
    pub(super) fn tail(&mut self) -> Result<Option<Extent>, Limit> {
        self.refuel();
        let (root, mut items) = (self.ir.root, Vec::new());
        self.flatten(root, &mut items);
        let ends_subject = matches!(
            items.last().map(|&last| &self.ir[last]),
            Some(Node::Anchor(
                Anchor::SubjectEnd
                    | Anchor::SubjectEndOrFinalNewline
                    | Anchor::Dollar
                    | Anchor::DollarEndOnly
            ))
        );
        let tail = (ends_subject && !self.is_observed).then(|| self.extent(root));
        self.checked(tail)
    }

    /// The factor that is true of every pattern: an empty needle.
    pub(super) fn anywhere(&self) -> Factor {
        self.factor(vec![Needle::default()], Extent::default())
    }

    /// The factors of `node`, which a match comes to after `lead`: the best of each stretch between
    /// wide gaps. Those within one stretch overlap, so a second would tell nothing new.
    fn factors_in(&mut self, node: NodeId, mut lead: Extent) -> Vec<Factor> {
        let mut items = Vec::new();
        self.flatten(node, &mut items);
        let (mut factors, mut stretch) = (Vec::new(), Vec::new());
        // How far the last needles reached without a fork: a start within that adds nothing.
        let (mut covered, mut judged) = (0, 0);
        for (index, &item) in items.iter().enumerate() {
            if covered == 0 {
                stretch.push(self.beginnings(&items[index..], lead));
                covered = LENGTH as usize;
            }
            let is_done =
                |factor: &Factor| factor.is_ideal(Purpose::Skip) && factor.needles.len() <= 8;
            let unjudged = &stretch[std::mem::replace(&mut judged, stretch.len())..];
            if self.fuel == 0 || self.purpose == Purpose::Skip && unjudged.iter().any(is_done) {
                break;
            }
            let inside = self.descend(|this| this.factors_inside(item, lead)).unwrap_or_default();
            match self.ir[item] {
                Node::Look(_) => factors.extend(inside),
                _ => stretch.extend(inside),
            }
            if index + 1 < items.len() {
                let extent = self.extent(item);
                let slack = extent.max.saturating_sub(extent.min);
                let is_choice = matches!(self.ir[item], Node::Alternation(_));
                covered =
                    if is_choice || slack > 0 { 0 } else { covered.saturating_sub(extent.max) };
                if slack > LENGTH as usize || slack > 4 && !is_choice {
                    factors.extend(self.cheapest(std::mem::take(&mut stretch)));
                    judged = 0;
                }
                lead = lead.then(extent);
            }
        }
        factors.extend(self.cheapest(stretch));
        factors
    }

    fn cheapest(&self, factors: Vec<Factor>) -> Option<Factor> {
        factors.into_iter().min_by(|a, b| a.cost(self.purpose).total_cmp(&b.cost(self.purpose)))
    }

    /// The factors that lie within one item of a sequence.
    fn factors_inside(&mut self, item: NodeId, lead: Extent) -> Vec<Factor> {
        let ir = self.ir;
        match &ir[item] {
            Node::Alternation(branches) => Vec::from_iter(self.best_of_each(branches, lead)),
            Node::Repeat(repeat) if repeat.min > 0 => self.factors_in(repeat.body, lead),
            // An iterator would find a needle beyond the end of its match again and again.
            Node::Look(Look { side: Side::Ahead, negated: false, body, .. })
                if self.purpose == Purpose::Gate =>
            {
                self.factors_in(*body, lead)
            }
            _ => Vec::new(),
        }
    }

    fn best_of_each(&mut self, branches: &[NodeId], lead: Extent) -> Option<Factor> {
        let (mut needles, mut widest) = (Vec::new(), lead);
        for (index, &branch) in branches.iter().enumerate() {
            let purpose = self.purpose;
            let burden = if purpose == Purpose::Skip { SHARED_LEAD_COST } else { 0.0 };
            let cost = |f: &Factor| f.cost(purpose) + burden * f.lead.usual_length();
            // A branch may take a few times its share of the fuel, and not all of it.
            let later = branches.len() - index - 1;
            let reserve = self.fuel / (later + 4) * later;
            self.fuel -= reserve;
            let factors = self.factors_in(branch, lead).into_iter();
            self.fuel += reserve;
            self.charge(1);
            self.stopped.ok()?;
            let best = factors.min_by(|a, b| cost(a).total_cmp(&cost(b)))?;
            needles.extend(best.needles);
            widest = widest.or(best.lead);
        }
        Some(self.factor(distinct(needles), widest))
    }

    /// Appends the items that `node` is a sequence of.
    fn flatten(&mut self, node: NodeId, items: &mut Vec<NodeId>) {
        let ir = self.ir;
        let parts = match &ir[node] {
            Node::Concat(parts) => &parts[..],
            Node::Capture { body, .. } | Node::Atomic(body) => std::slice::from_ref(body),
            _ => return items.push(node),
        };
        let flatten_parts = |this: &mut Self| parts.iter().for_each(|&p| this.flatten(p, items));
        if self.descend(flatten_parts).is_none() {
            items.push(node);
        }
    }

    /// The cheapest needles that `items` begin with.
    fn beginnings(&mut self, items: &[NodeId], lead: Extent) -> Factor {
        let mut best = self.factor(vec![Needle::default()], lead);
        for paths in PATH_COUNTS {
            self.room = Room { paths, length: LENGTH, needs_exact: false };
            self.charge(STEPS_PER_FACTOR);
            let needles = distinct(self.spell(items, lead));
            let factor = self.factor(needles, lead);
            if factor.cost(self.purpose) < best.cost(self.purpose) {
                best = factor;
            }
            let more_cost = (paths + 1) as f32 * self.purpose.costs().needle;
            if !self.was_cramped
                || best.is_ideal(self.purpose)
                || best.cost(self.purpose) < more_cost
            {
                break;
            }
        }
        best
    }

    /// The needles that `items` can begin with, as far as `self.room` allows.
    fn spell(&mut self, items: &[NodeId], lead: Extent) -> Vec<Needle> {
        (self.is_exact, self.was_cramped) = (self.room.needs_exact, false);
        let mut paths = vec![Path::default()];
        if lead.min > 0 {
            self.require(&mut paths, Side::Behind, Class::of(lead.last));
        }
        self.follow_all(&mut paths, items);
        self.fill_out(&mut paths, items[0]);
        paths.into_iter().filter_map(|path| self.finish(path)).collect()
    }

    /// Lengthens paths that closed early in a long repeat, with the bytes that it can consume.
    fn fill_out(&mut self, paths: &mut Vec<Path>, first: NodeId) {
        if self.is_exact || self.is_observed || !matches!(self.ir[first], Node::Repeat(_)) {
            return;
        }
        let extent = self.extent(first);
        let class = self.classes.intern(Class::of(extent.bytes));
        let end = extent.min.min(LENGTH as usize) as isize;
        paths.retain_mut(|path| (path.cursor..end).all(|at| path.narrow(at, class, self.classes)));
    }

    /// Whether splitting `needle` in two would cost more than all its occurrences do.
    fn is_rare_enough(&self, needle: &Needle) -> bool {
        let costs = self.purpose.costs();
        !self.room.needs_exact
            && needle.rate(self.classes, costs.least_chance) * costs.occurrence < costs.needle
    }

    fn factor(&self, needles: Vec<Needle>, lead: Extent) -> Factor {
        Factor::new(needles, lead, self.classes, self.purpose)
    }

    /// Runs `work` one level deeper, unless depth or fuel has run out.
    fn descend<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> Option<T> {
        if self.depth == MOST_DEPTH || self.fuel == 0 {
            return None;
        }
        self.burn(1);
        self.depth += 1;
        let result = work(self);
        self.depth -= 1;
        Some(result)
    }

    fn encoding(&mut self, set: SetId) -> &Encoding {
        if self.encodings[set.index()].is_none() {
            self.charge(8 * self.ir[set].ranges().len());
        }
        let (ir, classes) = (self.ir, &mut *self.classes);
        self.encodings[set.index()]
            .get_or_insert_with(|| Box::new(Encoding::new(&ir[set], ir.settings.utf, classes)))
    }
}

/// Drops each needle that only adds classes to the end of another.
fn distinct(mut needles: Vec<Needle>) -> Vec<Needle> {
    needles.sort_unstable_by(|a, b| (a.behind, &a.classes).cmp(&(b.behind, &b.classes)));
    needles.dedup_by(|next, kept| {
        next.behind == kept.behind && next.classes.starts_with(&kept.classes)
    });
    needles
}
