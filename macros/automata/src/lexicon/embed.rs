//! Makes the [`Product`] of a pattern a part of the NFA of all patterns.
//!
//! Each condition, each body and each place after a body gets a start of its own. An end with a condition goes through
//! the subset construction as a pattern of its own, and is then mapped back.

use super::product::{End, Product};
use super::subsets::AtomDfa;
use crate::PatternId;
use crate::chars::CharSet;
use crate::nfa::{Nfa, Node, NodeId};
use crate::util::{Arrange, CollectVec, Interner, PushAll};
use bistack_formats::lexicon::{Call, Signal};

/// What the products add to a lexicon.
#[derive(Clone, Debug, Default)]
pub struct Additions {
    /// How many patterns and starts there are without them.
    pub patterns: usize,
    first_start: usize,
    /// What each end of the NFA accepts, with the start of its condition. Each pattern by itself has its own number.
    ends: Interner<(PatternId, Option<usize>)>,
    /// The node of each added start.
    pub starts: Interner<NodeId>,
    pub calls: Vec<Call>,
}

impl Additions {
    pub fn new(patterns: usize, first_start: usize) -> Self {
        let mut additions = Additions { patterns, first_start, ..Additions::default() };
        additions.ends.extend((0..patterns).map(|pattern| (PatternId::new(pattern), None)));
        additions
    }

    /// Adds the `product` of `pattern` to `nfa`, and returns its start.
    pub fn embed(
        &mut self,
        product: &Product,
        pattern: PatternId,
        nfa: &mut Nfa<usize>,
        sets: &mut Interner<CharSet>,
    ) -> NodeId {
        // Arcs can lead forwards, so each state first gets a node that is filled in later.
        let nothing = sets.intern(CharSet::default());
        let entries = product.states.iter().map(|_| nfa.push(Node::Read(nothing, NodeId::default()))).collect_vec();
        let first_call = self.calls.len();
        let mut pending = vec![product.start];
        for (&(body, after), is_leading) in product.calls.iter().zip(product.leading_openers()) {
            pending.extend([body, after]);
            let [body, after] = [body, after].map(|state| self.start(entries[state]));
            self.calls.push(Call { pattern, body, after, is_leading });
        }

        let mut is_added = vec![false; entries.len()];
        while let Some(number) = pending.pop() {
            if std::mem::replace(&mut is_added[number], true) {
                continue;
            }
            let (state, mut ways) = (&product.states[number], Vec::new());
            for (set, target) in &state.arcs {
                pending.push(*target);
                ways.push(nfa.push(Node::Read(sets.intern(set.clone()), entries[*target])));
            }
            for &(end, condition) in &state.ends {
                let signal = match end {
                    End::Finish => Signal::Match(pattern),
                    End::Close => Signal::Close,
                    End::Open(call) => Signal::Open(first_call + call),
                    End::Holds => Signal::Holds,
                    End::HoldsIfLast => Signal::HoldsAtEnd,
                };
                pending.push_all(condition);
                let end = (signal.id(self.patterns), condition.map(|state| self.start(entries[state])));
                ways.push(nfa.push(Node::End(self.ends.intern(end))));
            }
            if let Some(&first) = ways.first() {
                nfa.nodes[entries[number].index()] = Node::Fork(first, nfa.fork(&ways));
            }
        }
        entries[product.start]
    }

    fn start(&mut self, node: NodeId) -> usize {
        self.first_start + self.starts.intern(node)
    }

    /// Makes `dfa`, which accepts the ends of the NFA, accept what those stand for.
    pub fn resolve(&self, dfa: &mut AtomDfa) {
        if self.starts.is_empty() {
            return;
        }
        for state in &mut dfa.states {
            let mut ends = state.accepts.iter().map(|end| self.ends.values()[end.index()]).collect_vec();
            ends.arrange_by(|end| end.0);
            state.accepts = ends.iter().map(|end| end.0).collect_vec();
            state.conditions = ends.iter().filter_map(|&(id, start)| Some((id, start?))).collect_vec();
        }
    }
}
