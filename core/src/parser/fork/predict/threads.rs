//! The readings of a fork as a parser from the top down has them: a list of threads, the best first.
//!
//! A *thread* is a place in an alternative, inside some *scopes*: the calls and the parts of patterns that are open. Threads that
//! have not yet left a scope since they divided share it, so the scopes form a tree.

use alloc::vec::Vec;
use bistack_formats::ids::{RuleId, SymbolId};
use bistack_formats::table::{Action, ShapePosition};

bistack_formats::index_types! {
    /// A scope. One inside another has a higher id.
    pub struct ScopeId;
}

/// The level of the rounds of a rule whose caller is not known. None is so tight.
pub const UNKNOWN_LEVEL: u16 = u16::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// A match of this rule, whose caller lies below the known frames.
    Base(SymbolId),
    /// A nonterminal of `rule`, which goes on at `next`. For a right operand, `level` is the loosest that it may have.
    Call { rule: RuleId, next: ShapePosition, level: u16 },
    /// A left-recursive rule, which takes rounds of this level and tighter ones.
    Rounds { head: SymbolId, level: u16 },
    /// Its primary, or its latest round.
    Root(RuleId),
    /// A group or a repetition, where lengths count.
    Part,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Scope {
    pub kind: Kind,
    pub outer: Option<ScopeId>,
    /// Whether two readings of it have an order.
    pub is_ranked: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    /// A node of the shape of an alternative.
    At(RuleId, usize),
    /// After a frame that is the left operand of the rounds around it.
    AfterOperand,
}

/// Threads have an order only within a family. The stack does not show which of two families comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Family(pub u32);

impl Family {
    /// The threads that have gone on in any caller at all, as the real one lay too deep. They may be no readings.
    pub const GUESSES: Family = Family(u32::MAX);

    /// The family for the dot with this `index`, of those that one alternative has in an item. `None` if there are too many.
    pub fn divided(self, index: u32) -> Option<Family> {
        const MAX_DOTS: u32 = 4;
        (index < MAX_DOTS && self.0 < 1 << 28).then(|| Family(self.0 * MAX_DOTS + index))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Thread {
    pub scope: ScopeId,
    pub place: Place,
    pub family: Family,
    /// What it does at the forked cell, once it has come so far.
    pub action: Option<Action>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Threads {
    pub scopes: Vec<Scope>,
    pub list: Vec<Thread>,
    /// The action that precedence picks at the forked cell, if it picks one. It wins if it has any reading, so no order counts.
    pub first_choice: Option<Action>,
}

impl Threads {
    pub fn scope(&self, scope: ScopeId) -> Scope {
        self.scopes[scope.index()]
    }

    pub fn open(&mut self, kind: Kind, outer: Option<ScopeId>, is_ranked: bool) -> ScopeId {
        self.scopes.push(Scope { kind, outer, is_ranked });
        ScopeId::new(self.scopes.len() - 1)
    }

    /// `scope`, and those around it.
    pub fn outwards(&self, scope: ScopeId) -> impl Iterator<Item = ScopeId> {
        core::iter::successors(Some(scope), |&scope| self.scope(scope).outer)
    }

    /// The innermost scope around both.
    pub fn common_scope(&self, mut one: ScopeId, mut other: ScopeId) -> Option<ScopeId> {
        while one != other {
            let inner = if one > other { &mut one } else { &mut other };
            *inner = self.scope(*inner).outer?;
        }
        Some(one)
    }

    /// The same threads with only the scopes that they use, numbered in the order of use. So equal lists compare equal.
    pub fn compacted(&self) -> Threads {
        let mut compact = Threads { first_choice: self.first_choice, ..Threads::default() };
        let mut renumbered = alloc::vec![None; self.scopes.len()];
        let mut fresh = Vec::new();
        for thread in &self.list {
            fresh.extend(self.outwards(thread.scope).take_while(|scope| renumbered[scope.index()].is_none()));
            while let Some(old) = fresh.pop() {
                let Scope { mut kind, outer, is_ranked } = self.scope(old);
                if let Kind::Call { next, .. } = &mut kind {
                    // The call has matched some text now, and so have the rounds around it.
                    *next = ShapePosition::new(next.node);
                }
                let outer = outer.and_then(|outer| renumbered[outer.index()]);
                renumbered[old.index()] = Some(compact.open(kind, outer, is_ranked));
            }
            compact.list.push(Thread { scope: renumbered[thread.scope.index()].unwrap_or_default(), ..*thread });
        }
        compact
    }

    pub fn size_in_bytes(&self) -> usize {
        size_of_val(&*self.scopes) + size_of_val(&*self.list)
    }
}
