//! From the bodies of one head to its minimal machine.

use super::filters::Filters;
use super::{Draft, FilterId, Final, Item, ItemId, Level};
use crate::grammar::{Body, Grammar, LookaheadId, Precedence, Rule, SymbolSet, TooLarge};
use crate::nfa::{Nfa, Node, NodeId};
use crate::pattern::{Mark, Pattern};
use crate::ranks::Rank;
use crate::util::{Arrange, CollectVec, Interner, Map, PushAll, Set, SortedMap, SortedSet};
use crate::{RuleId, SymbolId};

/// How many NFA nodes the machines of one grammar may visit in all.
pub const WORK: usize = 1_500_000;

/// A place in a body, and what is known of the handle so far.
///
/// Carrying precedence through the subset construction is what lets `e ("+" | "*") e`, and inlined rules, give each
/// operator its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Thread {
    node: NodeId,
    precedence: Option<Precedence>,
    /// Whether later terminals leave the precedence as it is.
    fixed: bool,
    /// Whether the last symbol is an operand, and is not the first too.
    after_operand: bool,
    /// What the lookaheads since the last symbol allow.
    filter: Option<FilterId>,
}

struct Builder<'b> {
    grammar: &'b Grammar,
    nfa: Nfa<&'b SymbolSet>,
    /// For each node, the rule that it belongs to.
    owners: Vec<RuleId>,
    ranks: &'b [Option<Rank>],
    /// The rule with `#[operators]` that ranks these rules.
    operand: Option<SymbolId>,
    /// The threads of each item.
    subsets: Interner<Vec<Thread>>,
    filters: &'b mut Filters,
    work: &'b mut usize,
}

/// The machine for `rules`, which have one head.
pub fn machine(
    grammar: &Grammar,
    ranks: &[Option<Rank>],
    rules: &[RuleId],
    share: bool,
    filters: &mut Filters,
    work: &mut usize,
) -> Result<Draft, TooLarge> {
    let head = &grammar.rule(rules[0]).head;
    let operand = rules.iter().find_map(|rule| ranks[rule.index()]).map(|rank| rank.operand);
    let guard = head.symbol().and_then(|symbol| grammar.variant(symbol)).map(|variant| variant.first);

    let handles: Vec<Body> = rules.iter().map(|&rule| guarded_handle(grammar.rule(rule), guard)).collect_vec();
    let (nfa, owners, subsets) = Default::default();
    let mut builder = Builder { grammar, nfa, owners, ranks, operand, subsets, filters, work };
    let mut starts = Vec::new();
    let mut first_with_action = Map::default();
    for (&rule, handle) in rules.iter().zip(&handles) {
        builder.spend(handle.size(&|_| 1), rule)?;
        let shares = share && grammar.rule(rule).can_share_finals() && operand.is_none();
        let named = if shares { *first_with_action.entry(grammar.rule(rule).action).or_insert(rule) } else { rule };
        let end = builder.nfa.push(Node::End(named.index()));
        let node = builder.nfa.add_plain(handle, end);
        starts.push(Thread { node, precedence: None, fixed: false, after_operand: false, filter: None });
        builder.owners.resize(builder.nfa.nodes.len(), rule);
    }

    let mut draft = builder.draft(starts)?;
    if !grammar.lookaheads.is_empty() || draft.items.iter().any(Item::is_dead) {
        draft.prune();
    }
    draft.minimise();
    Ok(draft)
}

/// The handle of `rule`, whose body can begin only before the tokens of `guard`.
fn guarded_handle(rule: &Rule, guard: Option<LookaheadId>) -> Body {
    let Some(guard) = guard else { return rule.handle() };
    let body = Pattern::Sequence(vec![Pattern::Mark(Mark::Lookahead(guard)), rule.body.clone()]);
    Rule { body, ..rule.clone() }.handle()
}

impl Builder<'_> {
    fn spend(&mut self, work: usize, rule: RuleId) -> Result<(), TooLarge> {
        *self.work = self.work.checked_sub(work).ok_or(TooLarge { rule })?;
        Ok(())
    }

    /// The subset construction.
    fn draft(&mut self, starts: Vec<Thread>) -> Result<Draft, TooLarge> {
        let threads = self.close(starts)?;
        self.subsets.push_apart(threads.clone());
        let initial = self.item(&threads, true)?;
        let operand_arcs = initial.arcs.iter().filter(|arc| Some(self.grammar.original(arc.0)) == self.operand);
        let after_operand = operand_arcs.clone().next().map(|arc| arc.1);
        let left_operands = operand_arcs.filter(|arc| Some(arc.1) == after_operand).map(|arc| arc.0).collect_vec();
        let levels = match after_operand {
            Some(after_operand) => self.levels(after_operand)?,
            None => Vec::new(),
        };

        let mut items = vec![initial];
        while let Some(threads) = self.subsets.values().get(items.len()).cloned() {
            items.push(self.item(&threads, false)?);
        }
        Ok(Draft { items, operand: self.operand, left_operands, levels })
    }

    /// Divides the item after the left operand by the levels of its threads. A run is apart from the rest of its level.
    fn levels(&mut self, after_operand: ItemId) -> Result<Vec<Level>, TooLarge> {
        let threads = self.subsets.values()[after_operand.index()].clone();
        let rank = |thread: &Thread| self.ranks[self.owners[thread.node.index()].index()];
        let key = |thread: &Thread| rank(thread).map_or((u16::MAX, None), |rank| (rank.precedence.level, rank.run));
        let keys = threads.iter().map(key).collect_vec();

        let mut levels = Vec::new();
        for (level, run) in keys.iter().copied().collect::<SortedSet<_>>() {
            self.spend(threads.len(), self.owners[threads[0].node.index()])?;
            let mut part = |is_kept: &dyn Fn((u16, Option<RuleId>)) -> bool| {
                let kept = threads.iter().zip(&keys).filter(|(_, key)| is_kept(**key));
                ItemId::new(self.subsets.intern(kept.map(|(&thread, _)| thread).collect_vec()))
            };
            let alone = part(&|key| key == (level, run));
            let with_tighter = part(&|key| key.0 >= level);
            levels.push(Level { level, run, alone, with_tighter });
        }
        Ok(levels)
    }

    fn item(&mut self, threads: &[Thread], is_initial: bool) -> Result<Item, TooLarge> {
        let mut item = Item::default();
        let mut moves: SortedMap<SymbolId, Vec<Thread>> = SortedMap::default();
        let operand = if is_initial { None } else { self.operand };
        for &thread in threads {
            let rule = self.owners[thread.node.index()];
            item.rules.push(rule);
            match self.nfa[thread.node] {
                Node::Read(symbols, node) => {
                    self.spend(symbols.len() / 4, rule)?;
                    for &symbol in symbols {
                        if thread.filter.is_some_and(|filter| !self.filters.allows(filter, symbol)) {
                            continue;
                        }
                        let sets = !thread.fixed && self.grammar.is_terminal(symbol);
                        let precedence = if sets { self.grammar.precedence_of(symbol) } else { thread.precedence };
                        let after_operand = operand == Some(self.grammar.original(symbol))
                            && self.ranks[rule.index()].is_some_and(|rank| !rank.is_suffix);
                        let moved = Thread { node, precedence, fixed: thread.fixed, after_operand, filter: None };
                        moves.at(symbol).push(moved);
                    }
                }
                Node::End(named) => self.add_final(&mut item, RuleId::new(named), thread),
                _ => {}
            }
        }

        // The members of a class mostly go the same way, so the last closure is worth remembering.
        let mut last = (Vec::new(), ItemId::default());
        for (symbol, threads) in moves {
            if threads != last.0 {
                let closed = self.close(threads.clone())?;
                last = (threads, ItemId::new(self.subsets.intern(closed)));
            }
            item.arcs.push((symbol, last.1));
        }
        Ok(item)
    }

    fn add_final(&mut self, item: &mut Item, rule: RuleId, thread: Thread) {
        let rank = if thread.after_operand { self.ranks[rule.index()] } else { None };
        match item.finals.iter_mut().find(|known| known.rule == Some(rule)) {
            Some(known) => known.before = self.filters.join(known.before, thread.filter),
            None => item.finals.push(Final {
                rule: Some(rule),
                precedence: thread.precedence,
                operator: rank.map(|rank| rank.precedence),
                run: rank.and_then(|rank| rank.run),
                before: thread.filter,
            }),
        }
    }

    /// The threads that read or end, reached from `work` by reading nothing.
    fn close(&mut self, mut work: Vec<Thread>) -> Result<Vec<Thread>, TooLarge> {
        let (mut seen, mut closed) = (Set::default(), Vec::new());
        while let Some(thread) = work.pop() {
            if !seen.insert(thread) {
                continue;
            }
            self.spend(1, self.owners[thread.node.index()])?;
            match self.nfa[thread.node] {
                Node::Read(..) | Node::End(_) => closed.push(thread),
                Node::Fork(first, second) => work.push_all([first, second].map(|node| Thread { node, ..thread })),
                Node::Mark(mark, node) => work.extend(self.pass(mark, Thread { node, ..thread })),
            }
        }
        closed.arrange();
        Ok(closed)
    }

    /// `thread` after `mark`, unless no token can be next then.
    fn pass(&mut self, mark: Mark, thread: Thread) -> Option<Thread> {
        match mark {
            Mark::Precedence(precedence) => Some(Thread { precedence: Some(precedence), fixed: true, ..thread }),
            Mark::BodyStart => Some(Thread { precedence: None, fixed: false, ..thread }),
            Mark::BodyEnd => Some(Thread { fixed: true, ..thread }),
            Mark::Round | Mark::Recursion(_) => Some(thread),
            Mark::Lookahead(lookahead) => {
                let filter = self.filters.narrow(thread.filter, lookahead);
                (!self.filters.set(filter).is_empty()).then_some(Thread { filter: Some(filter), ..thread })
            }
        }
    }
}
