//! The constants that direct code gives the pieces of the parser's step.

use bistack_formats::table::Table;

/// What is known of every frame of a state, so that direct code need not keep it.
#[derive(Clone, Copy, Debug)]
pub struct Known {
    /// The state.
    pub state: Option<usize>,
    /// The symbol that leads to it, if there is only one.
    pub symbol: Option<usize>,
    /// Whether it has a slot.
    pub has_slot: bool,
    /// Whether an edge into it opens a rule.
    pub nests: bool,
    /// Whether it has an edge on a nonterminal, so that a reduction can come back to it.
    pub has_gotos: bool,
}

impl Known {
    /// For code that several states share, once [`Registers::enter`](super::Registers::enter) has been told the state.
    pub const NOTHING: Self = Known { state: None, symbol: None, has_slot: true, nests: true, has_gotos: true };
}

/// The lists of an edge, as constants. Each origin is given by its code.
#[derive(Clone, Copy, Debug)]
pub struct EdgeLists {
    /// For each slot of its target, from the last to the first, where it may come from.
    pub slots: &'static [&'static [usize]],
    /// If it opens a rule, where the rules around that begin.
    pub parents: Option<&'static [usize]>,
}

/// How much direct code keeps of the symbols on the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbols {
    /// Only their number.
    Counted,
    /// What spans need.
    Spanned,
    /// The kind and the span of each.
    Exact,
}

/// The constants of one copy of direct code. They are in a type, so that they are folded in a step that is not inlined too.
pub trait Setup {
    /// The driver's table.
    const TABLE: &'static Table<'static>;
    /// What is kept of each symbol.
    const SYMBOLS: Symbols;
    /// Whether each symbol begins where the one below it ends.
    const IS_GAPLESS: bool;
    /// Whether an error may be explained from this stack.
    const EXPLAINS: bool;
    /// If not, the room of the stack is what is limited.
    const COUNTS_DEPTH: bool;
}
