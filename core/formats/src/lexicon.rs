//! The table of a scanner: a DFA, or an NFA where that would be too large.

use crate::ids::PatternId;
use crate::table::List;

/// The state of the DFA from which nothing matches.
pub const DEAD: usize = 0;
/// The most states of a DFA that are written as direct code.
pub const MAX_DIRECT_STATES: usize = 1_200;

crate::table_format! {
    /// The automaton of a scanner.
    ///
    /// A state of the DFA is the offset of its row. The dead state is first, and the others are sorted by kind, so that
    /// one comparison tells what a state is.
    pub struct LexiconTable;
    /// Writes a [`LexiconTable`].
    pub struct LexiconWriter;
    numbers {
        /// 1 for an NFA, 0 for a DFA.
        nfa,
        /// 1 if the NFA and the sets of followers are over characters, 0 if over bytes.
        utf8,
        /// 1 if some pattern of the DFA ends with a lookahead.
        has_followers,
        /// How many byte classes the DFA has.
        class_count,
        /// The first state on a cycle of states that accept nothing.
        first_cyclic,
        /// The first state that accepts.
        first_accepting,
        /// The first state that accepts and has no way on.
        first_closed,
    }
    sections {
        /// The DFA's class for each byte.
        classes,
        /// For each start, its state, or in an NFA a list of each pattern and its first node.
        starts,
        /// For each state, its next state by class, the list of what it accepts, and the numbers from 1 of its run
        /// and of the first in that list; or each [`NfaNode`]'s cells.
        moves,
        /// The sets of bytes on which states stay, each as [`store`] writes it.
        runs,
        /// If a pattern ends with a lookahead: for each state, a list with three cells for each pattern that it accepts
        /// only before some characters. They are the pattern, the list of their bounds, and 1 if the end will do too.
        followers,
        /// The lists that other sections point to.
        lists,
    }
}

impl<'t> LexiconTable<'t> {
    /// How many cells a state has.
    #[inline]
    pub const fn row_length(&self) -> usize {
        self.class_count + 3
    }

    /// The state of the DFA after `byte`.
    #[inline(always)]
    pub const fn next(&self, state: usize, byte: u8) -> usize {
        self.moves.get(state + self.classes.byte(byte as usize))
    }

    /// The patterns that match in `state`, the winner first.
    #[inline(always)]
    pub fn accepts(&self, state: usize) -> List<'t> {
        self.lists.list(self.moves.get(state + self.class_count))
    }

    /// The number of the set of bytes on which `state` stays, if the table holds it.
    #[inline(always)]
    pub const fn run(&self, state: usize) -> Option<usize> {
        self.moves.get(state + self.class_count + 1).checked_sub(1)
    }

    /// The first pattern that matches in `state`.
    #[inline(always)]
    pub const fn first_accepted(&self, state: usize) -> Option<PatternId> {
        match self.moves.get(state + self.class_count + 2) {
            0 => None,
            number => Some(PatternId::new(number - 1)),
        }
    }

    /// Whether `state` accepts nothing, and lies on a cycle of such states.
    #[inline(always)]
    pub fn is_cyclic(&self, state: usize) -> bool {
        self.first_cyclic <= state && state < self.first_accepting
    }

    /// Whether some byte leads on from `state`.
    #[inline(always)]
    pub fn has_way_on(&self, state: usize) -> bool {
        state != DEAD && state < self.first_closed
    }

    /// The node of the NFA with this number.
    #[inline(always)]
    pub fn node(&self, node: u32) -> NfaNode {
        let at = node as usize * NfaNode::CELLS;
        match (self.moves.get(at), self.moves.get(at + 1)) {
            (0, ways) => NfaNode::Fork { ways },
            (1, pattern) => NfaNode::End(PatternId::new(pattern)),
            (code, set) => NfaNode::Read { set, next: code / 2 - 1, cyclic: code & 1 == 1 },
        }
    }
}

/// A node of the NFA. Every node leads to an end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NfaNode {
    /// Reads a character or a byte.
    Read {
        /// The list of the inclusive bounds of what it takes.
        set: usize,
        /// The node after it.
        next: usize,
        /// Whether it lies on a cycle.
        cyclic: bool,
    },
    /// Goes several ways without reading.
    Fork {
        /// The list of the nodes that it goes to. They all have lower numbers.
        ways: usize,
    },
    /// The pattern has matched.
    End(PatternId),
}

impl NfaNode {
    /// How many cells a node takes.
    pub const CELLS: usize = 2;

    /// The cells that stand for this node.
    pub fn cells(self) -> [usize; Self::CELLS] {
        match self {
            NfaNode::Fork { ways } => [0, ways],
            NfaNode::End(pattern) => [1, pattern.index()],
            NfaNode::Read { set, next, cyclic } => [2 + next * 2 + usize::from(cyclic), set],
        }
    }
}

/// How many ranges a set in a table has at most.
pub const STORED_RANGES: usize = 4;
/// How many bytes a vector holds.
pub const LANES: usize = 16;
/// For each range, a vector to add to the bytes, and one that the signed sums must not exceed.
pub type Stored = [u8; 2 * LANES * STORED_RANGES];

/// The form that the set of `ranges`, of which there is at least one, has in a table.
pub fn store(ranges: &[(u8, u8)]) -> Stored {
    core::array::from_fn(|index| {
        let vector = index / LANES;
        let (low, high) = ranges[(vector / 2).min(ranges.len() - 1)];
        if vector.is_multiple_of(2) { 0x80_u8.wrapping_sub(low) } else { (high - low) ^ 0x80 }
    })
}
