//! A rule as an exchange of symbols, and the rules that run out of what they take.

use super::Fuel;
use crate::grammar::{Body, Grammar, Head};
use crate::pattern::Pattern;
use crate::util::CollectVec;
use crate::{RuleId, SymbolId};
use bistack_formats::table::HeadSymbol;
use std::collections::VecDeque;

/// How many nodes and symbols of bodies [`without_rare`] may visit.
const WORK: usize = 3_000_000;

/// What one reduction does to the text. Contexts stay as they are, so they are left out.
pub struct Trade<'g> {
    pub rule: RuleId,
    /// The body, as a sequence of parts.
    pub body: Vec<&'g Body>,
    /// The head.
    pub head: Vec<Given<'g>>,
    /// The parts of the body that the head does not give back.
    pub takes: Vec<&'g Body>,
    /// The symbols of the head that are not given back from the body, each as what it can be.
    pub gives: Vec<&'g [SymbolId]>,
    /// What it costs to go through the rule once.
    pub size: usize,
}

/// One symbol of a head.
pub struct Given<'g> {
    /// What it can be.
    pub symbols: &'g [SymbolId],
    /// The part of the body that it is a copy of, where that is known.
    pub part: Option<usize>,
}

impl<'g> Trade<'g> {
    pub fn new(grammar: &'g Grammar, id: RuleId) -> Self {
        let rule = grammar.rule(id);
        let mut body = Vec::new();
        flatten(&rule.body, &mut body);
        let is_leaf = |part: &&Body| matches!(part, Pattern::Leaf(_));
        let part = |source| match source {
            HeadSymbol::New(_) => None,
            HeadSymbol::FromStart(before) => body.get(..=before)?.iter().all(is_leaf).then_some(before),
            HeadSymbol::FromEnd(after) => {
                body.len().checked_sub(after + 1).filter(|&at| body[at..].iter().all(is_leaf))
            }
        };
        let head: Vec<_> = match &rule.head {
            Head::Plain(symbol) | Head::Context { symbol, .. } => {
                vec![Given { symbols: std::slice::from_ref(symbol), part: None }]
            }
            Head::Rewrite(parts) => {
                parts.iter().map(|own| Given { symbols: &own.symbols, part: part(own.source) }).collect_vec()
            }
        };
        let (mut takes, mut gives) = (body.iter().copied().map(Some).collect_vec(), Vec::new());
        for given in &head {
            match (0..body.len()).find(|&at| takes[at].is_some() && given.is_same(at, body[at])) {
                Some(at) => takes[at] = None,
                None => gives.push(given.symbols),
            }
        }
        let size = rule.body.size(&Vec::len).saturating_add(head.iter().map(|given| given.symbols.len()).sum());
        Trade { rule: id, body, head, takes: takes.into_iter().flatten().collect_vec(), gives, size }
    }

    /// The least total cost of what it takes, as in [`Pattern::cheapest`].
    pub fn cheapest(&self, leaf: &impl Fn(&Vec<SymbolId>) -> Option<usize>) -> Option<usize> {
        self.takes.iter().try_fold(0usize, |sum, part| Some(sum.saturating_add(part.cheapest(leaf)?)))
    }
}

impl Given<'_> {
    /// Whether this is always the symbol that `part`, at `index` in the body, has matched.
    pub fn is_same(&self, index: usize, part: &Body) -> bool {
        self.part == Some(index) || matches!(part, Pattern::Leaf(only) if only.len() == 1 && only == self.symbols)
    }
}

fn flatten<'g>(pattern: &'g Body, parts: &mut Vec<&'g Body>) {
    match pattern {
        Pattern::Sequence(inner) => inner.iter().for_each(|part| flatten(part, parts)),
        Pattern::Choice(branches) if branches.len() == 1 => flatten(&branches[0], parts),
        Pattern::Mark(_) => {}
        _ => parts.push(pattern),
    }
}

/// Drops the trades that are *rare*: made a linear number of times, since each takes a symbol that only the input and
/// rare trades supply. In most grammars that is all of them.
pub fn without_rare<'g>(trades: Vec<Trade<'g>>, hollow: &[bool]) -> Vec<Trade<'g>> {
    let mut suppliers: Vec<usize> = hollow.iter().map(|&hollow| hollow.into()).collect_vec();
    let mut takers = vec![Vec::new(); hollow.len()];
    for (index, trade) in trades.iter().enumerate() {
        trade.gives.iter().copied().flatten().for_each(|symbol| suppliers[symbol.index()] += 1);
        for part in &trade.takes {
            part.for_each_leaf(&mut |symbols| symbols.iter().for_each(|symbol| takers[symbol.index()].push(index)));
        }
    }
    let (mut rare, mut queued) = (vec![false; trades.len()], vec![true; trades.len()]);
    let (mut queue, mut fuel) = ((0..trades.len()).collect::<VecDeque<_>>(), Fuel(WORK));
    while let Some(index) = queue.pop_front().filter(|&index| fuel.spend(trades[index].size).is_some()) {
        let plentiful = |symbols: &Vec<SymbolId>| symbols.iter().any(|s| suppliers[s.index()] > 0).then_some(0);
        if trades[index].cheapest(&plentiful).is_some() {
            queued[index] = false;
            continue;
        }
        rare[index] = true;
        for symbol in trades[index].gives.iter().copied().flatten() {
            suppliers[symbol.index()] -= 1;
            if suppliers[symbol.index()] == 0 {
                queue.extend(takers[symbol.index()].iter().filter(|&&at| !std::mem::replace(&mut queued[at], true)));
            }
        }
    }
    trades.into_iter().zip(rare).filter_map(|(trade, rare)| (!rare).then_some(trade)).collect_vec()
}
