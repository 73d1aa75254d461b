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
        /// 1 if the input is text, 0 if it is bytes.
        utf8,
        /// How many patterns the DFA has. The ids from here on are those of other [`Signal`]s.
        patterns,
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
        /// and of its [winner](LexiconTable::first_accepted); or each [`NfaNode`]'s cells.
        moves,
        /// The sets of bytes on which states stay, each as [`store`] writes it.
        runs,
        /// If a pattern looks past its end: for each state, a list of pairs. Each has an id that the state accepts only
        /// on a *condition*, and the start from which a walk over the text after the match decides that.
        conditions,
        /// The cells of each [`Call`].
        calls,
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

    /// The winner of a walk that stops in `state`, unless it has a condition or an opener may have been passed.
    #[inline(always)]
    pub const fn first_accepted(&self, state: usize) -> Option<PatternId> {
        match self.moves.get(state + self.class_count + 2) {
            0 => None,
            number => Some(PatternId::new(number - 1)),
        }
    }

    /// Whether some pattern nests or looks past its end.
    #[inline(always)]
    pub const fn has_signals(&self) -> bool {
        !self.conditions.is_empty() || !self.calls.is_empty()
    }

    /// What it means that a state accepts `id`.
    #[inline(always)]
    pub fn signal(&self, id: usize) -> Signal {
        Signal::of(PatternId::new(id), self.patterns)
    }

    /// The ids that `state` accepts, each with the start of its condition if it has one.
    #[inline]
    pub fn accepts_on_conditions(&self, state: usize) -> impl Iterator<Item = (usize, Option<usize>)> + use<'t> {
        let has_list = state >= self.first_accepting && !self.conditions.is_empty();
        let mut cells = has_list.then(|| self.lists.list(self.conditions.get(state / self.row_length())));
        let mut pair = move || cells.as_mut().and_then(|cells| cells.next().zip(cells.next()));
        let mut next = pair();
        self.accepts(state).map(move |id| match next {
            Some((conditional, start)) if conditional == id => {
                next = pair();
                (id, Some(start))
            }
            _ => (id, None),
        })
    }

    /// The call with this number.
    #[inline]
    pub fn call(&self, call: usize) -> Call {
        let cell = |cell| self.calls.get(call * Call::CELLS + cell);
        Call { pattern: PatternId::new(cell(0)), body: cell(1), after: cell(2), is_leading: cell(3) != 0 }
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

/// What a state of the DFA accepts. Its list is in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Signal {
    /// A pattern.
    Match(PatternId),
    /// A condition holds, whatever follows.
    Holds,
    /// A condition holds if the input ends here.
    HoldsAtEnd,
    /// A closer, in a pattern that nests.
    Close,
    /// An opener, with the number of its [`Call`].
    Open(usize),
}

impl Signal {
    /// The one with this `id`, in a DFA of so many `patterns`.
    #[inline(always)]
    pub fn of(id: PatternId, patterns: usize) -> Self {
        match id.index().checked_sub(patterns) {
            None => Signal::Match(id),
            Some(0) => Signal::Holds,
            Some(1) => Signal::HoldsAtEnd,
            Some(2) => Signal::Close,
            Some(number) => Signal::Open(number - 3),
        }
    }

    /// The inverse of [`Signal::of`].
    #[inline]
    pub fn id(self, patterns: usize) -> PatternId {
        match self {
            Signal::Match(pattern) => pattern,
            Signal::Holds => PatternId::new(patterns),
            Signal::HoldsAtEnd => PatternId::new(patterns + 1),
            Signal::Close => PatternId::new(patterns + 2),
            Signal::Open(call) => PatternId::new(patterns + 3 + call),
        }
    }
}

/// What follows an opener, in a pattern that nests.
#[derive(Clone, Copy, Debug)]
pub struct Call {
    /// That pattern.
    pub pattern: PatternId,
    /// The start for the text up to the end of the closer.
    pub body: usize,
    /// The start for the text after that.
    pub after: usize,
    /// Whether no repetition comes before the opener, in a match that it is the first of.
    pub is_leading: bool,
}

impl Call {
    const CELLS: usize = 4;

    /// The cells that stand for it.
    #[inline]
    pub fn cells(self) -> [usize; Self::CELLS] {
        [self.pattern.index(), self.body, self.after, self.is_leading.into()]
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
