//! From the pilot to the table that the driver reads.

use super::forks::ForkEncoder;
use super::origins::Origins;
use super::{Arc, Pilot, Reduce};
use crate::grammar::{Grammar, Head, Method};
use crate::net::{MachineId, Role};
use crate::shape;
use crate::util::{Arrange, CollectVec, Interner, Map, PushAll};
use crate::{RuleId, StateId, SymbolId};
use bistack_formats::table::{self, Action, Code, Edge, Lists, Origin, PAGE, Reduction, Shortcut, TableWriter};

/// A table with no more cells than this keeps its rows whole.
const SMALL: usize = 8_192;

struct Encoder<'e> {
    pilot: &'e Pilot,
    grammar: &'e Grammar,
    origins: Origins<'e>,
    /// Absent unless the pilot forks.
    forks: Option<ForkEncoder>,
    lists: Lists,
    table: TableWriter,
    edges: Map<Edge, Action>,
    /// For each state that has no slots and only reduces, the one edge into it. Most arcs lead to such a state.
    leaves: Box<[Option<Action>]>,
    reductions: Map<table::Reduce, Action>,
    /// For each rule, as far as it goes.
    code: &'e [Code],
}

impl Pilot {
    /// The bytes of the table. `lists` holds the shapes that the actions need; `budgeted` is for grammars with no linear bound.
    pub fn encode(&self, grammar: &Grammar, lists: Lists, budgeted: bool) -> Vec<u8> {
        self.encode_with_code(grammar, lists, budgeted, &[])
    }

    /// The same, where `code` tells what each rule does when it is reduced. A rule that it leaves out has some.
    pub fn encode_with_code(&self, grammar: &Grammar, mut lists: Lists, budgeted: bool, code: &[Code]) -> Vec<u8> {
        let origins = Origins::new(self);
        let most_slots = self.numbered_states().map(|(state, _)| origins.slot_count(state)).max().unwrap_or(0);
        let table = TableWriter {
            terminals: grammar.terminals,
            row_pages: grammar.symbols.div_ceil(PAGE),
            budgeted: budgeted.into(),
            hands_back: (!grammar.is_context_free()).into(),
            rewrites: grammar.rules.iter().any(|rule| matches!(rule.head, Head::Rewrite(_))).into(),
            further_slots: most_slots.saturating_sub(1),
            shifts_end: self.net.items.iter().any(|item| item.next(SymbolId::EOI).is_some()).into(),
            skips: lists.add(&grammar.skips.iter().map(|skip| skip.index()).collect_vec()),
            ..TableWriter::default()
        };
        let forks = self.has_forks().then(|| ForkEncoder::new(self, grammar, &origins, &mut lists));
        let (edges, reductions, leaves) = Default::default();
        let mut encoder =
            Encoder { pilot: self, grammar, origins, forks, lists, table, edges, leaves, reductions, code };
        encoder.add_leaves();
        encoder.add_rows();
        encoder.add_rules();
        let Encoder { mut table, mut lists, forks, .. } = encoder;
        table.forks = forks.map_or(0, |forks| forks.finish(&mut lists));
        table.lists = lists.into_cells();
        table.to_bytes()
    }

    /// The reduction that `state` makes without looking at the input, if its handle's start needs no lookahead either.
    pub fn lone_reduction(&self, grammar: &Grammar, state: StateId) -> Option<&Reduce> {
        let mut made = self[state].reductions.iter().filter(|reduce| !reduce.on.is_empty());
        let only = made.next().filter(|reduce| reduce.by.rule.is_some() && made.next().is_none())?;
        // A rewriting rule may put any nonterminal on the input, and the trie would reduce on any text at all.
        let can_be_read = |arc: &Arc| {
            let is_rewritten = |&machine: &MachineId| matches!(self.net[machine].role, Role::Long(_));
            self.firsts.lookaheads.contains(arc.symbol.index())
                || self.net.starters[arc.symbol.index()].iter().any(is_rewritten)
        };
        let looks = grammar.method == Method::Trie
            || !self[state].forbidden.is_empty()
            || self.transitions(state).any(|(_, arc, _)| can_be_read(arc));
        (!looks).then_some(only)
    }
}

impl Encoder<'_> {
    fn add_leaves(&mut self) {
        let pilot = self.pilot;
        let leaf = |(target, _): (StateId, _)| {
            let is_leaf = pilot.core(target).arcs.is_empty() && self.origins.slot_count(target) == 0;
            is_leaf.then(|| Edge { target, slots: 0, parents: 0, shortcut: Shortcut::default() }.write(&mut self.table))
        };
        self.leaves = pilot.numbered_states().map(leaf).collect();
    }

    fn add_rows(&mut self) {
        let pilot = self.pilot;
        let mut pages = Interner::default();
        pages.intern([0u32; PAGE]);
        for (id, state) in pilot.numbered_states() {
            let mut row: Box<[Option<[u32; PAGE]>]> = vec![None; self.table.row_pages].into();
            let has_forks = !state.forked.is_empty();
            let mut forked = Vec::new();
            let mut set = |symbol: usize, mut action: Action, is_forked: bool| {
                if is_forked {
                    forked.push((SymbolId::new(symbol), action));
                    action = Action::Fork;
                }
                row[symbol / PAGE].get_or_insert([0; PAGE])[symbol % PAGE] = action.code() as u32;
            };
            let needs_no_lookahead =
                |reduce: &&Reduce| !self.origins.is_forked(id, reduce.place) && !self.must_fork(id, reduce, None);
            let lone = pilot.lone_reduction(self.grammar, id).filter(needs_no_lookahead);
            let default = lone.map_or(Action::Error, |reduce| self.reduce(id, reduce, None));
            self.table.defaults.push(default.code());
            for reduce in state.reductions.iter().filter(|_| lone.is_none()) {
                let is_forked = self.origins.is_forked(id, reduce.place);
                let mut action = None;
                for lookahead in reduce.on.iter() {
                    action = action.filter(|_| !is_forked);
                    let (action, must_fork) = *action.get_or_insert_with(|| {
                        (self.reduce(id, reduce, Some(lookahead)), self.must_fork(id, reduce, Some(lookahead)))
                    });
                    set(lookahead, action, must_fork || has_forks && state.forked.contains(lookahead));
                }
            }
            let parents = self.origins.parents(id);
            for (index, arc, target) in pilot.transitions(id) {
                let leaf = self.leaves[target.index()];
                let action = leaf.unwrap_or_else(|| self.shift(id, index, arc, target, &parents));
                let is_forked =
                    has_forks && self.grammar.is_terminal(arc.symbol) && state.forked.contains(arc.symbol.index());
                set(arc.symbol.index(), action, is_forked);
            }
            let ranks = self.ranks(id, &forked);
            if let Some(forks) = &mut self.forks {
                forks.add_state(pilot, &self.origins, id, forked, &ranks, &mut self.lists);
            }
            self.table.rows.push_all(row.iter().map(|page| page.map_or(0, |page| pages.intern(page))));
        }
        let mut stored = pages.values().iter().collect_vec();
        if self.table.rows.len() * PAGE <= SMALL {
            stored = self.table.rows.drain(..).map(|page| stored[page]).collect_vec();
        }
        self.table.pages = stored.into_iter().flatten().map(|&code| code as usize).collect_vec();
    }

    /// The rank by precedence of each of the `forked` actions of `state` that has one.
    fn ranks(&mut self, state: StateId, forked: &[(SymbolId, Action)]) -> Map<(SymbolId, Action), usize> {
        let pilot = self.pilot;
        let mut ranks = Map::default();
        for cell in pilot.forks(state).filter(|cell| self.grammar.precedence_of(cell.lookahead).is_some()).collect_vec()
        {
            let (of_shift, of_reductions) = pilot.ranks_of(self.grammar, state, &cell);
            let shift = forked.iter().find(|one| one.0 == cell.lookahead && matches!(one.1, Action::Shift(_)));
            ranks.extend(shift.map(|&shift| (shift, of_shift)));
            for (&index, rank) in cell.reductions.iter().zip(of_reductions) {
                let action = self.reduce(state, &pilot[state].reductions[index], Some(cell.lookahead.index()));
                ranks.insert((cell.lookahead, action), rank);
            }
        }
        ranks
    }

    /// `None` if it accepts.
    fn reduction(&self, state: StateId, reduce: &Reduce, lookahead: Option<usize>) -> Option<table::Reduce> {
        let rule = reduce.by.rule?;
        Some(table::Reduce {
            rule,
            origin: self.origins.of(state, reduce.place, lookahead),
            head: self.grammar.rule(rule).head.symbol().unwrap_or_default(),
            code: self.code.get(rule.index()).copied().unwrap_or(Code::Some),
        })
    }

    fn must_fork(&self, state: StateId, reduce: &Reduce, lookahead: Option<usize>) -> bool {
        let Some(forks) = &self.forks else { return false };
        self.reduction(state, reduce, lookahead).is_some_and(|reduce| forks.must_fork(state, &reduce))
    }

    fn reduce(&mut self, state: StateId, reduce: &Reduce, lookahead: Option<usize>) -> Action {
        let Some(reduce) = self.reduction(state, reduce, lookahead) else { return Action::Accept };
        *self.reductions.entry(reduce).or_insert_with(|| reduce.write(&mut self.table.reductions))
    }

    fn shift(&mut self, state: StateId, index: usize, arc: &Arc, target: StateId, parents: &[Vec<Origin>]) -> Action {
        let (net, core, entered) = (&self.pilot.net, self.pilot.core(state), self.pilot.core(target));
        let transfers = self.origins.transfers(state, index, arc, target);
        let slots = transfers.iter().rev().map(|origins| self.add_origins(origins)).collect_vec();

        // A rule that is complete with its first symbol is never open for long enough to count.
        let stays_open = |step: &&super::Move| !net[entered.items[step.to as usize]].arcs.is_empty();
        let opened =
            core.moves(arc).iter().filter(stays_open).filter_map(|step| (step.from as usize).checked_sub(core.kernel));
        let nests = opened.clone().next().is_some();
        let mut outer = opened.flat_map(|opened| &parents[opened]).copied().collect_vec();
        outer.arrange();
        outer.dedup();
        // Of the parents at fixed distances, the nearest is the deepest.
        outer.dedup_by(|farther, nearest| matches!((farther, nearest), (Origin::Back(_), Origin::Back(_))));

        let item = &net[entered.items[0]];
        let is_alone = entered.kernel == 1 && slots.len() == 1 && self.grammar.method != Method::Trie;
        let is_blind =
            |&rule: &RuleId| self.grammar.rule(rule).blind && matches!(self.grammar.rule(rule).head, Head::Plain(_));
        let folds = is_alone && item.loops && !nests && item.rules.iter().all(is_blind);
        let allows_folding = |forks: &ForkEncoder| match net.role(entered.items[0]) {
            Role::Plain(head) => forks.allows_folding(head, arc.symbol, target),
            Role::Entry(_) | Role::Long(_) => false,
        };
        let folds = folds && self.forks.as_ref().is_none_or(allows_folding);

        let shortcut = Shortcut::new(&transfers, &outer, nests, folds);
        let edge = Edge { target, slots: self.lists.add(&slots), parents: self.add_origins(&outer), shortcut };
        *self.edges.entry(edge).or_insert_with(|| edge.write(&mut self.table))
    }

    fn add_origins(&mut self, origins: &[Origin]) -> usize {
        self.lists.add(&origins.iter().map(|origin| origin.code()).collect_vec())
    }

    fn add_rules(&mut self) {
        for rule in &self.grammar.rules {
            let reduction = match &rule.head {
                Head::Plain(head) => Reduction::Plain(*head),
                Head::Context { left, symbol: head, right } => match (left.fixed_length(), right.fixed_length()) {
                    (Some(left), Some(right)) => Reduction::Context { head: *head, left, right },
                    _ => Reduction::ShapedContext {
                        head: *head,
                        shape: shape::add(&rule.handle(), table::Order::None, &mut self.lists),
                    },
                },
                Head::Rewrite(parts) => {
                    let codes = parts.iter().map(|part| part.source.code()).collect_vec();
                    Reduction::Rewrite(self.lists.add(&codes))
                }
            };
            reduction.write(&mut self.table.rules);
        }
    }
}
