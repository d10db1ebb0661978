//! Translates the Ir to instructions, in time and space linear in its size.
//!
//! A node is translated to a short list of tasks: instructions, labels and its children. The tasks
//! wait on a stack, so no depth of nesting recurses. Repeats count; they are never unrolled.

mod calls;
mod counts;
mod echo;
mod groups;
mod repeats;
mod task;

use smallvec::{SmallVec, smallvec};

use self::echo::Echo;
use self::task::Task;
use super::class::Class;
use super::code::{Code, Scope, ScopeId, ScopeKind};
use super::inst::{ClassId, Inst, Pc, Reg, SymbolsId};
use super::memo::Liveness;
use super::recipe::{PieceId, Purpose, Recipe, Role};
use super::start::{self, Starts};
use crate::analysis::{Analysis, FirstSets, FollowSets, Next, Symbols, Traits, View};
use crate::ir::{GroupId, Ir, Node, NodeId, SetId};
use crate::limits::{Budget, Limit};
use crate::tuning::Optimisation;
use crate::utf8;

const STEPS_PER_TASK: usize = 4;
const STEPS_PER_CLASS: usize = 32;

/// Compiles `ir` as `recipe` says.
pub(crate) fn compile(
    ir: &Ir,
    analysis: &Analysis,
    recipe: Recipe<'_>,
    budget: &mut Budget<'_>,
) -> Result<Code, Limit> {
    let Recipe { purpose, remembers, tuning, .. } = recipe;
    let follows = follow_sets(ir, analysis, recipe, budget)?;
    let whole = analysis.traits(ir.root);
    let fast = purpose == Purpose::Fast && follows.is_some();
    let exact = follows.as_ref().map(|follows| follows.before(ir.root));
    let code = Code {
        insts: Vec::with_capacity(ir.nodes.len().min(256) + 2),
        admitted: vec![Symbols::ALL],
        register_count: 2 * ir.groups.count(),
        steps_per_lookup: 1 + ir.steps_per_lookup(),
        traits: whole,
        is_nullable: analysis[ir.root].is_nullable(),
        starts: Starts::new(ir, analysis, recipe, exact, budget)?,
        pieces: recipe.delegates.to_vec(),
        watches_failures: matches!(purpose, Purpose::Partial | Purpose::Observed)
            || whole.intersects(Traits::CALL) && !fast,
        tuning,
        ..Code::default()
    };
    let simplifies = !code.watches_failures
        && !whole.intersects(Traits::OBSERVER | Traits::CODE_UNIT)
        && tuning.allows(Optimisation::MergeRepeats);
    let mut compiler = Compiler {
        simplifies,
        ir,
        analysis,
        looks_ahead: fast && tuning.allows(Optimisation::Lookahead),
        possessifies: match purpose {
            Purpose::Observed => !ir.settings.no_auto_possess,
            _ => tuning.allows(Optimisation::Possessify),
        },
        flat_loops: if fast { recipe.flat_loops } else { &[] },
        delegates: fast,
        follows,
        end: Pc(0),
        remembers,
        tracks_scopes: remembers || whole.intersects(Traits::ACCEPT),
        code,
        tasks: Vec::with_capacity(24),
        labels: SmallVec::new(),
        set_classes: smallvec![None; ir.sets.len()],
        char_classes: Default::default(),
        scope: ScopeId::ROOT,
        origins: Vec::new(),
        echo: None,
        loop_depth: 0,
        flat_depth: 0,
        inner_scopes: 0,
        highest_group: GroupId(0),
        paths_met: false,
        is_leftward: false,
    };
    compiler.pattern(budget)?;
    compiler.finish(budget)
}

fn follow_sets<'a>(
    ir: &'a Ir,
    analysis: &'a Analysis,
    Recipe { purpose, tuning, .. }: Recipe<'_>,
    budget: &mut Budget<'_>,
) -> Result<Option<FollowSets<'a>>, Limit> {
    let view = match purpose {
        Purpose::Fast => View::Exact,
        Purpose::Observed => View::Repeats,
        Purpose::Cold | Purpose::Partial => return Ok(None),
    };
    let Some(firsts) = FirstSets::new(ir, analysis, view, budget)? else { return Ok(None) };
    let mut follows = FollowSets::new(firsts, budget)?;
    if tuning.allows(Optimisation::Possessify) {
        follows.end_runs_in_loops();
    }
    Ok(Some(follows))
}

struct Compiler<'a> {
    ir: &'a Ir,
    analysis: &'a Analysis,
    follows: Option<FollowSets<'a>>,
    /// Those may rule out choices and starts, and loops and look-around may be simplified.
    looks_ahead: bool,
    /// Nothing can tell how a repeat gets to its ends, so several may become one instruction.
    simplifies: bool,
    /// Runs that gain nothing by giving back become possessive.
    possessifies: bool,
    /// The code uses the memo.
    remembers: bool,
    /// The code's pieces are offered to the automata.
    delegates: bool,
    flat_loops: &'a [NodeId],
    /// The label of the end of the pattern.
    end: Pc,
    /// Each instruction's scope is recorded, for the memo's keys or for `(*ACCEPT)`.
    tracks_scopes: bool,
    code: Code,
    /// What is left to do, last first.
    tasks: Vec<Task>,
    /// Where each label stands.
    labels: SmallVec<[Pc; 32]>,
    set_classes: SmallVec<[Option<ClassId>; 16]>,
    char_classes: std::collections::BTreeMap<u32, ClassId>,
    scope: ScopeId,
    /// Where each of the assertions around this point keeps its origin.
    origins: Vec<Reg>,
    echo: Option<Echo>,
    loop_depth: u32,
    flat_depth: u32,
    /// The scopes around this point, from the outermost that is not a capture on.
    inner_scopes: u32,
    highest_group: GroupId,
    /// Whether one state can be reached here in several ways. Only then can work be repeated.
    paths_met: bool,
    /// Text is matched from right to left here, so what lies ahead rules nothing out.
    is_leftward: bool,
}

impl Compiler<'_> {
    fn pattern(&mut self, budget: &mut Budget<'_>) -> Result<(), Limit> {
        if self.code.traits.intersects(Traits::CALLOUT) {
            self.code.last_closed = Some(self.registers(2));
        }
        if self.tracks_scopes {
            self.code.scopes.push(Scope { parent: ScopeId::ROOT, kind: ScopeKind::Root });
        }
        self.find_callees();
        let end = self.begin_callee(GroupId(0), self.ir.root);
        self.end = self.label();
        self.schedule([
            Task::Node(self.ir.root),
            end,
            Task::Label(self.end),
            Task::Emit(Inst::Match),
        ]);
        while let Some(task) = self.tasks.pop() {
            let classes = self.code.classes.len();
            self.perform(task);
            budget
                .charge(STEPS_PER_TASK + STEPS_PER_CLASS * (self.code.classes.len() - classes))?;
        }
        Ok(())
    }

    fn finish(mut self, budget: &mut Budget<'_>) -> Result<Code, Limit> {
        if self.looks_ahead
            && let Some(item) = start::leading_run(self.ir, self.code.traits)
        {
            self.code.starts.leading_run = self.class(item);
        }
        let Compiler { mut code, labels, .. } = self;
        let resolve = |label: &mut Pc| *label = labels[label.index()];
        code.insts.iter_mut().for_each(|inst| inst.for_each_target(resolve));
        for scope in &mut code.scopes {
            if let ScopeKind::Capture { close: end, .. } | ScopeKind::Assertion { end, .. } =
                &mut scope.kind
            {
                resolve(end);
            }
        }
        // Calls save registers in pairs, and so may touch one past the last.
        code.register_count += 1;
        code.liveness =
            self.remembers.then(|| Liveness::new(self.ir, &code, budget)).transpose()?;
        Ok(code)
    }

    /// Lets the automata stand in for the code that is emitted next, if `node` begins a piece.
    fn offer(&mut self, node: NodeId) {
        let pieces = if self.delegates { &self.code.pieces[..] } else { &[] };
        let Some(index) = pieces.iter().position(|piece| piece.first == node) else { return };
        let mut done = self.end;
        if pieces[index].role != Role::Tail {
            done = self.label();
            self.tasks.push(Task::Join(done));
        }
        self.emit(Inst::Delegate { piece: PieceId::new(index), done });
    }

    fn node(&mut self, id: NodeId) {
        self.offer(id);
        if self.is_leftward
            && let Some(class) = self.class(id)
        {
            return self.emit(Inst::ClassLeftward(class));
        }
        match &self.ir[id] {
            Node::Empty => {}
            Node::Fail => self.emit(Inst::Fail),
            Node::Char(_) => _ = self.literal(&[id]),
            Node::Set(set) => {
                let class = self.set_class(*set);
                self.emit(Inst::Class(class));
            }
            Node::CodeUnit => self.emit(Inst::AnyByte),
            Node::Anchor(anchor) => self.emit(Inst::Anchor(*anchor)),
            &Node::WordBoundary { word, negated } => {
                let word = self.set_class(word);
                self.emit(Inst::WordBoundary { word, negated });
            }
            Node::Concat(items) if self.is_leftward => {
                self.tasks.extend(items.iter().copied().map(Task::Node))
            }
            Node::Concat(_) => self.items(id, 0),
            Node::Alternation(branches) => self.alternation(branches),
            Node::Repeat(repeat) => self.repeat(id, repeat),
            &Node::Capture { group, body } => self.capture(id, group, body),
            Node::Atomic(body) => self.atomic(*body),
            Node::Look(look) => self.look(look),
            &Node::Behind { min, max, body, order } => self.behind(min, max, body, order),
            Node::Unset(group) => self.emit_merging(Inst::Unset(*group)),
            Node::Keep => self.emit(Inst::Record(Reg::START)),
            Node::BackRef { .. } if self.is_leftward => {
                self.emit_merging(Inst::BackRefLeftward(id))
            }
            Node::BackRef { .. } => self.emit_merging(match self.plain_reference(id) {
                Some(group) => Inst::BackRef { group, negated: false },
                None => Inst::AnyBackRef(id),
            }),
            Node::Call(group) => self.emit_merging(Inst::Call(*group)),
            Node::Conditional(conditional) => self.conditional(id, conditional),
            Node::ScanSubstring { body, .. } => self.scan_substring(id, *body),
            Node::ScriptRun(body) => self.script_run(*body),
            Node::Verb(verb) => self.emit(Inst::Verb(*verb)),
            Node::Callout(callout) => self.emit(Inst::Callout(*callout)),
        }
    }

    fn items(&mut self, concat: NodeId, from: usize) {
        let Node::Concat(items) = &self.ir[concat] else { unreachable!("only these have items") };
        let next = from + self.literal(&items[from..]);
        if let Some(&item) = items.get(next) {
            if next + 1 < items.len() {
                self.tasks.push(Task::Items(concat, next as u32 + 1));
                self.expect_echo(item, items[next + 1]);
            }
            self.tasks.push(Task::Node(item));
        }
    }

    /// Emits the characters that `items` start with as one instruction, and returns their number.
    fn literal(&mut self, items: &[NodeId]) -> usize {
        let literals = &mut self.code.literals;
        let start = literals.len();
        let mut count = 0;
        while let Some(&Node::Char(c)) = items.get(count).map(|&item| &self.ir[item]) {
            match c {
                ..0x80 => literals.push(c as u8),
                _ => literals.extend(utf8::encode(c, self.ir.settings.utf)),
            }
            count += 1;
        }
        match literals[start..] {
            [] => {}
            [byte] => {
                literals.pop();
                self.emit(Inst::Byte(byte));
            }
            _ => {
                let len = (literals.len() - start) as u32;
                self.emit(Inst::Literal { start: start as u32, len });
            }
        }
        count
    }

    fn alternation(&mut self, branches: &[NodeId]) {
        let end = self.label();
        self.tasks.push(Task::Join(end));
        let has_then = self.code.traits.intersects(Traits::THEN);
        // What the branches after the current one can begin with.
        let mut rest = None;
        for &branch in branches.iter().rev() {
            let own = self.before(branch);
            if rest.is_none() && !has_then {
                self.tasks.push(Task::Node(branch));
                rest = Some(own);
                continue;
            }
            let (first, second) = (self.label(), self.label());
            let choice = match rest {
                Some(rest) if !has_then => Inst::Split {
                    first,
                    second,
                    admitted: [self.admitting(own), self.admitting(rest)],
                },
                _ => Inst::Branch { next: second },
            };
            self.schedule([
                Task::Emit(choice),
                Task::Label(first),
                Task::Node(branch),
                Task::Emit(Inst::Jump(end)),
                Task::Label(second),
                Task::Emit(Inst::Fail).only_if(rest.is_none()),
            ]);
            rest = Some(rest.map_or(own, |rest| rest | own));
        }
        self.ask_memo();
    }

    /// Whether the fate of this point depends on nothing but the position, and no path comes back to it.
    fn is_outermost(&self) -> bool {
        self.simplifies
            && self.loop_depth + self.flat_depth + self.inner_scopes == 0
            && !self.code.traits.intersects(Traits::REFERENCE | Traits::CALL | Traits::KEEP)
    }

    fn here(&self) -> Pc {
        Pc::new(self.code.insts.len())
    }

    fn emit(&mut self, inst: Inst) {
        self.code.insts.push(inst);
        if self.tracks_scopes {
            self.code.scope_at.push(self.scope);
        }
    }

    /// Emits an instruction that can take different states to the same one.
    fn emit_merging(&mut self, inst: Inst) {
        self.emit(inst);
        self.paths_met = true;
    }

    /// Has the memo consulted here, if paths have met since it last was.
    fn ask_memo(&mut self) {
        if self.remembers && std::mem::take(&mut self.paths_met) {
            self.emit(Inst::Memo);
        }
    }

    fn label(&mut self) -> Pc {
        self.labels.push(Pc(0));
        Pc::new(self.labels.len() - 1)
    }

    /// The first of `count` new registers.
    fn registers(&mut self, count: u32) -> Reg {
        let first = Reg::new(self.code.register_count);
        self.code.register_count += count as usize;
        first
    }

    fn has(&self, node: NodeId, traits: Traits) -> bool {
        self.analysis.has(node, traits)
    }

    /// The class of `node`, if it is one character or a set.
    fn class(&mut self, node: NodeId) -> Option<ClassId> {
        match self.ir[node] {
            Node::Set(set) => Some(self.set_class(set)),
            Node::Char(c) => Some(*self.char_classes.entry(c).or_insert_with(|| {
                self.code.classes.push(Class::of_char(c, self.ir.settings.utf));
                ClassId::new(self.code.classes.len() - 1)
            })),
            _ => None,
        }
    }

    fn set_class(&mut self, set: SetId) -> ClassId {
        *self.set_classes[set.index()].get_or_insert_with(|| {
            self.code.classes.push(Class::of_set(self.ir, set));
            ClassId::new(self.code.classes.len() - 1)
        })
    }

    /// The group of `node`, if it is a case-sensitive reference to one group.
    fn plain_reference(&self, node: NodeId) -> Option<GroupId> {
        match &self.ir[node] {
            Node::BackRef { groups, caseless: None } if groups.len() == 1 => Some(groups[0]),
            _ => None,
        }
    }

    fn before(&self, node: NodeId) -> Next {
        self.follows.as_ref().map_or(Next::ALL, |follows| follows.before(node))
    }

    fn after(&self, node: NodeId) -> Next {
        self.follows.as_ref().map_or(Next::ALL, |follows| follows.after(node))
    }

    /// The machine's test for `next`.
    fn admitting(&mut self, next: Next) -> SymbolsId {
        if !self.looks_ahead || self.is_leftward || next.symbols() == Symbols::ALL {
            return SymbolsId::ALL;
        }
        self.code.admitted.push(next.symbols());
        SymbolsId::new(self.code.admitted.len() - 1)
    }
}
