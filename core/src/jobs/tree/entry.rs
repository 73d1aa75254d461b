//! The 16 bytes of a node, and the array of them.
//!
//! Entries are in postorder, as a bottom-up parser comes to them. For `f (x)`:
//!
//! ```text
//! index   0      1     2    3    4     5    6
//!         start  Name  gap  "("  Name  ")"  call
//! end     0      1     2    3    4     5    5
//! ```
//!
//! Ends never go down, so a node starts at the end of the entry before its subtree, and an offset is found by bisection.
//! The last child of a rule is just before it. Two distances in each entry make every other step take constant time.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use bistack_formats::ids::{RuleId, SymbolId};

/// What an entry stands for. The roles with children come last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// All the text between two tokens. It is one node or several, as the tree's cuts divide it.
    Gap,
    Token,
    /// A token that the input does not hold.
    Inserted,
    /// Rounds of a repetition that are one character each. Its number is that of the state which loops.
    Run,
    /// As `Reduced` and `Made`, with no children.
    EmptyReduced,
    EmptyMade,
    /// A rule, whose number is that of its alternative.
    Reduced,
    /// A symbol that no alternative has made: one in the head of a rewriting rule, or the root of a parse that gave up.
    Made,
}

/// What made a node that is no leaf.
#[derive(Clone, Copy, Debug)]
pub(super) enum Maker {
    Alternative(RuleId),
    Other(SymbolId),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    /// From the high bits down: its end, the number of its symbol or alternative, and its role.
    word: u64,
    /// With children, how far back its subtree begins. Without, how far on the largest subtree that it begins ends.
    reach: u32,
    /// For a last child, how far back the first is. For any other, how far on its parent is.
    link: u32,
}

const _: () = assert!(size_of::<Entry>() == 16);

impl Entry {
    const ROLE_BITS: u32 = 3;
    /// The macro refuses a grammar long before it has this many bits of symbols, alternatives or states.
    const NUMBER_BITS: u32 = 20;
    const END_SHIFT: u32 = Self::ROLE_BITS + Self::NUMBER_BITS;
    /// Just under 2 TiB.
    pub const MAX_END: u64 = u64::MAX >> Self::END_SHIFT;

    #[inline(always)]
    pub fn new(role: Role, number: usize, end: usize) -> Self {
        let word = (end as u64) << Self::END_SHIFT | (number as u64) << Self::ROLE_BITS | role as u64;
        Entry { word, reach: 0, link: 0 }
    }

    #[inline(always)]
    pub fn rule(maker: Maker, has_children: bool, end: usize) -> Self {
        match (maker, has_children) {
            (Maker::Alternative(rule), true) => Entry::new(Role::Reduced, rule.index(), end),
            (Maker::Alternative(rule), false) => Entry::new(Role::EmptyReduced, rule.index(), end),
            (Maker::Other(symbol), true) => Entry::new(Role::Made, symbol.index(), end),
            (Maker::Other(symbol), false) => Entry::new(Role::EmptyMade, symbol.index(), end),
        }
    }

    #[inline(always)]
    fn role_bits(self) -> u64 {
        self.word & ((1 << Self::ROLE_BITS) - 1)
    }

    #[inline(always)]
    pub fn is(self, role: Role) -> bool {
        self.role_bits() == role as u64
    }

    #[inline(always)]
    pub fn holds_token(self) -> bool {
        self.is(Role::Token) || self.is(Role::Inserted) || self.is(Role::Run)
    }

    #[inline(always)]
    pub fn has_children(self) -> bool {
        self.role_bits() >= Role::Reduced as u64
    }

    #[inline(always)]
    pub fn number(self) -> usize {
        (self.word >> Self::ROLE_BITS) as usize & ((1 << Self::NUMBER_BITS) - 1)
    }

    /// `None` for a leaf.
    #[inline]
    pub fn maker(self) -> Option<Maker> {
        if self.is(Role::Reduced) || self.is(Role::EmptyReduced) {
            return Some(Maker::Alternative(RuleId::new(self.number())));
        }
        (self.is(Role::Made) || self.is(Role::EmptyMade)).then(|| Maker::Other(SymbolId::new(self.number())))
    }

    #[inline(always)]
    pub fn end(self) -> usize {
        (self.word >> Self::END_SHIFT) as usize
    }

    pub fn set_end(&mut self, end: usize) {
        self.word = (end as u64) << Self::END_SHIFT | self.word & ((1 << Self::END_SHIFT) - 1);
    }
}

/// One of the two distances of an entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Distance {
    Reach,
    Link,
}

/// In an entry, a distance that is kept in [`Entries::far`].
const FAR: u32 = u32::MAX;

/// The entries of a tree. The one at index 0 is no node, and only marks the start of the input.
#[derive(Clone, Debug)]
pub(super) struct Entries {
    pub all: Vec<Entry>,
    /// The distances that do not fit their entries, in a tree of billions of nodes.
    far: BTreeMap<(usize, Distance), usize>,
}

impl Default for Entries {
    fn default() -> Self {
        Entries { all: alloc::vec![Entry::new(Role::Inserted, 0, 0)], far: BTreeMap::new() }
    }
}

/// Entries whose distances can be read and set.
pub(super) trait Distances {
    fn all(&self) -> &[Entry];
    fn distance(&self, index: usize, which: Distance) -> usize;
    fn set(&mut self, index: usize, which: Distance, distance: usize);

    /// Where the subtree of `index` begins.
    #[inline(always)]
    fn subtree_start(&self, index: usize) -> usize {
        if self.all()[index].has_children() { index - self.distance(index, Distance::Reach) } else { index }
    }
}

/// Entries that are so few that each distance fits.
impl Distances for [Entry] {
    #[inline(always)]
    fn all(&self) -> &[Entry] {
        self
    }

    #[inline(always)]
    fn distance(&self, index: usize, which: Distance) -> usize {
        (if which == Distance::Reach { self[index].reach } else { self[index].link }) as usize
    }

    #[inline(always)]
    fn set(&mut self, index: usize, which: Distance, distance: usize) {
        let entry = &mut self[index];
        *(if which == Distance::Reach { &mut entry.reach } else { &mut entry.link }) = distance as u32;
    }
}

impl Distances for Entries {
    #[inline(always)]
    fn all(&self) -> &[Entry] {
        &self.all
    }

    #[inline(always)]
    fn distance(&self, index: usize, which: Distance) -> usize {
        let near = self.all.distance(index, which);
        if near == FAR as usize { self.far_distance(index, which) } else { near }
    }

    #[inline(always)]
    fn set(&mut self, index: usize, which: Distance, distance: usize) {
        let near = self.narrow(index, which, distance);
        self.all.set(index, which, near as usize);
    }
}

impl Entries {
    /// The entries, unless a distance among them could be too far for one.
    #[inline(always)]
    pub fn all_near(&mut self) -> Option<&mut [Entry]> {
        (self.all.len() < FAR as usize).then_some(&mut self.all)
    }

    #[cold]
    fn far_distance(&self, index: usize, which: Distance) -> usize {
        self.far[&(index, which)]
    }

    #[inline(always)]
    fn narrow(&mut self, index: usize, which: Distance, distance: usize) -> u32 {
        if distance < FAR as usize { distance as u32 } else { self.keep_far(index, which, distance) }
    }

    #[cold]
    fn keep_far(&mut self, index: usize, which: Distance, distance: usize) -> u32 {
        self.far.insert((index, which), distance);
        FAR
    }

    /// `entry` as the next one, whose subtree begins at `first`.
    #[inline(always)]
    pub fn next_over(&mut self, entry: Entry, first: usize) -> Entry {
        let index = self.all.len();
        Entry { reach: self.narrow(index, Distance::Reach, index - first), ..entry }
    }

    /// The last entry, which in a finished tree is the root.
    #[inline(always)]
    pub fn last(&self) -> usize {
        self.all.len() - 1
    }

    /// The first byte of `index`.
    #[inline]
    pub fn start(&self, index: usize) -> usize {
        self.all[self.subtree_start(index) - 1].end()
    }

    /// Any other child is followed by the start of a subtree, which has no children.
    #[inline]
    fn is_last_child(&self, index: usize) -> bool {
        self.all[index + 1].has_children()
    }

    #[inline]
    pub fn parent(&self, index: usize) -> Option<usize> {
        let distance = || if self.is_last_child(index) { 1 } else { self.distance(index, Distance::Link) };
        (index != self.last()).then(|| index + distance())
    }

    #[inline]
    pub fn last_child(&self, index: usize) -> Option<usize> {
        self.all[index].has_children().then(|| index - 1)
    }

    #[inline]
    pub fn first_child(&self, index: usize) -> Option<usize> {
        self.last_child(index).map(|last| last - self.distance(last, Distance::Link))
    }

    #[inline]
    pub fn next_sibling(&self, index: usize) -> Option<usize> {
        let has_one = index != self.last() && !self.is_last_child(index);
        has_one.then(|| index + 1 + self.distance(index + 1, Distance::Reach))
    }

    #[inline]
    pub fn previous_sibling(&self, index: usize) -> Option<usize> {
        let start = self.subtree_start(index);
        (start != self.subtree_start(self.parent(index)?)).then(|| start - 1)
    }
}

#[cfg(all(test, target_pointer_width = "64"))]
mod tests {
    use super::*;

    #[test]
    fn offsets_and_distances_may_pass_32_bits() {
        let mut entries = Entries::default();
        entries.all.push(Entry::new(Role::Token, 999_999, 5 << 32));
        assert_eq!((entries.all[1].number(), entries.all[1].end()), (999_999, 5 << 32));

        for distance in [FAR as usize - 1, FAR as usize, 7 << 32, 3] {
            entries.set(1, Distance::Link, distance);
            entries.set(1, Distance::Reach, distance + 1);
            assert_eq!(entries.distance(1, Distance::Link), distance);
            assert_eq!(entries.distance(1, Distance::Reach), distance + 1);
        }
    }
}
