//! Lookaheads of any length, and committed choices, as lookaheads of one token.
//!
//! Take `!(Name "=") Name`. Whether it holds depends on the token after a `Name`. So `Name` is split into two terminals, its
//! *variants*: one that an `"="` follows, and one that it does not. The scanner tells them apart with a small automaton,
//! which reads the tokens ahead. The lookahead then only has to allow the second variant, which the table can do.
//!
//! | Step | Module |
//! | --- | --- |
//! | All rules and patterns as one NFA, and the tokens that can come next at each node | `network` |
//! | What is left of a pattern after some tokens | `futures` |
//! | The DFA that picks among the branches of one decision | `deciding` |
//! | The product of those, whose results are the variants | `product` |

mod deciding;
mod futures;
mod network;
mod product;

pub use product::{Automaton, Target};

use crate::SymbolId;
use crate::grammar::{Body, Grammar, LookaheadId, SymbolSet};
use crate::util::{BitSet, CollectVec};
use deciding::{Decided, Decider};

/// A place where the input ahead picks among branches. A rule passes the mark of a branch only where that is picked.
#[derive(Clone, Debug)]
pub struct Decision {
    /// In their order. A lookahead has its pattern and then the empty one. A repetition has a round and then the empty one.
    pub branches: Vec<Branch>,
    /// Whether it is a lookahead that the user wrote, whose pattern is not what the rule reads next.
    pub is_written: bool,
}

impl Decision {
    /// Whether no branch keeps a later one from being taken. It then only spares the parser forks.
    pub fn bars_nothing(&self) -> bool {
        self.branches.iter().rev().skip(1).all(|branch| branch.pattern.is_none())
    }
}

/// One way of a [`Decision`].
#[derive(Clone, Debug)]
pub struct Branch {
    /// The mark at its start.
    pub mark: LookaheadId,
    /// What it matches. Where that does, no later branch is picked. `None` if it has recursion, and so bars no other.
    pub pattern: Option<Body>,
    /// The sets of tokens that it surely reads first, before any rule ends. `None` stands for all the skips that come there.
    pub lead: Vec<Option<SymbolSet>>,
    /// Whether a committed part of it has more after it, which that part may never leave any input to.
    pub may_starve: bool,
}

/// The variants of a grammar's terminals.
#[derive(Clone, Debug, Default)]
pub struct Split {
    /// For each new terminal, the one that it is a variant of. They are numbered after the old terminals, each of which is
    /// its own first variant.
    pub originals: Vec<SymbolId>,
    /// Each mark of a branch, with the terminals that may come next.
    pub allowed: Vec<(LookaheadId, SymbolSet)>,
    /// The marks of the branches that earlier ones never leave any input to.
    pub dead: Vec<LookaheadId>,
    /// The index of the first decision that needs variants.
    pub reads_ahead_for: Option<usize>,
    /// What picks the variant.
    pub automaton: Automaton,
}

/// There is no automaton.
#[derive(Clone, Copy, Debug)]
pub struct TooHard {
    /// The index of the decision at fault.
    pub decision: usize,
    /// Whether it is a lookahead that reads into a recursion. Otherwise the automaton would be too large.
    pub meets_recursion: bool,
}

impl Split {
    /// The marks of `decisions` stand in the rules of `grammar`, whose other lookaheads are of one token.
    ///
    /// On the `contested` tokens, a branch with recursion is also ruled out where the text ahead shows that it fails.
    pub fn new(grammar: &Grammar, decisions: &[Decision], contested: &BitSet) -> Result<Self, TooHard> {
        let network = network::Network::new(grammar, decisions);
        let mut decider = Decider::new(&network);
        let mut decided = Vec::new();
        for (decision, Decision { is_written, .. }) in decisions.iter().enumerate() {
            let dfa = decider.decide(decision, contested).ok_or(TooHard { decision, meets_recursion: false })?;
            if dfa.meets_recursion && *is_written {
                return Err(TooHard { decision, meets_recursion: true });
            }
            decided.push(dfa);
        }
        let product = product::Product::new(grammar.terminals, &decided)?;

        let reads_ahead = |decided: &Decided| decided.starts.iter().any(|start| matches!(start, Target::State(_)));
        let mut split = Split { reads_ahead_for: decided.iter().position(reads_ahead), ..Split::default() };
        for (index, (decision, decided)) in decisions.iter().zip(&decided).enumerate() {
            for (place, branch) in decision.branches.iter().enumerate() {
                let allowed = product.allowing(index, decided, place);
                if !decision.is_written && decider.is_dead(index, place, decided) {
                    split.dead.push(branch.mark);
                }
                split.allowed.push((branch.mark, allowed));
            }
        }
        split.originals = product.variants.iter().skip(grammar.terminals).map(|variant| variant.token).collect_vec();
        split.automaton = product.automaton;
        Ok(split)
    }
}
