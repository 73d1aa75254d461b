//! Writes the entries of a tree, in one pass over its tokens and reductions.
//!
//! The array is its own stack: the subtrees that have no parent yet lie end to end, and a reduction steps back over them.

use super::entry::{Distance, Distances, Entries, Entry, Maker, Role};
use crate::symbol::Symbol;
use alloc::vec::Vec;
use bistack_formats::ids::{StateId, SymbolId};

/// An empty rule whose action names `span`.
#[derive(Clone, Copy, Debug)]
pub(super) struct SeenSpan {
    pub entry: usize,
    /// Where the action sees it, which need not be where it stands among the leaves.
    pub offset: usize,
}

#[derive(Debug, Default)]
pub(super) struct Writer {
    pub entries: Entries,
    /// In the order of their entries.
    pub seen_spans: Vec<SeenSpan>,
    /// The end of the last entry.
    position: usize,
    /// No gap comes after this entry.
    last_gap: usize,
    /// The length of the input, if that is known from the start.
    length: Option<usize>,
}

/// The least room that is made.
const LEAST_ROOM: usize = 64;
/// A guess must not take much of the address space: on a 32-bit machine, these entries fill 256 MiB.
const MOST_GUESSED: u64 = usize::MAX as u64 / 256;

impl Writer {
    pub fn new(length: Option<usize>) -> Self {
        Writer { length, ..Writer::default() }
    }

    /// Makes room for the rest of the input, if that is as dense as what has been read.
    ///
    /// Doubling would copy a large tree, and touch its memory, twice over. The bounds limit what a wrong guess costs.
    #[cold]
    fn make_room(&mut self) {
        let count = self.entries.all.len();
        let rest = self.length.map_or(self.position, |length| length.saturating_sub(self.position)) as u64;
        let likely = (count as u64).saturating_mul(rest) / self.position.max(1) as u64;
        let wanted = likely.saturating_add(likely / 8).min(15 * count as u64).min(MOST_GUESSED) as usize;
        self.entries.all.reserve_exact(wanted.max(count / 4) + LEAST_ROOM);
    }

    #[inline(always)]
    fn push(&mut self, entry: Entry) {
        if self.entries.all.len() == self.entries.all.capacity() {
            self.make_room();
            // The compiler then leaves out the test and the call of `Vec::push`.
            assert!(self.entries.all.len() != self.entries.all.capacity());
        }
        self.entries.all.push(entry);
    }

    /// Adds `entry`, whose subtree begins at `first`.
    #[inline(always)]
    fn push_over(&mut self, entry: Entry, first: usize) {
        let entry = self.entries.next_over(entry, first);
        self.push(entry);
    }

    /// Adds `token`, after a gap if it does not touch the one before.
    #[inline(always)]
    pub fn token(&mut self, token: Symbol) {
        self.leaf(if token.made_up { Role::Inserted } else { Role::Token }, token.id.index(), token);
    }

    /// Adds the run that `state` has taken in the same way.
    #[inline(always)]
    pub fn run(&mut self, state: StateId, run: Symbol) {
        self.leaf(Role::Run, state.index(), run);
    }

    #[inline(always)]
    fn leaf(&mut self, role: Role, number: usize, token: Symbol) {
        // A token with no text of its own stands before the gap.
        if !token.made_up && token.start == self.position {
            self.position = token.end;
        } else if !token.made_up && token.is_solid() && token.end > self.position {
            if token.start > self.position {
                self.last_gap = self.entries.all.len();
                self.push(Entry::new(Role::Gap, 0, token.start));
            }
            self.position = token.end;
        }
        self.push(Entry::new(role, number, self.position));
    }

    /// Adds a rule over the last `count` symbols.
    #[inline(always)]
    pub fn rule(&mut self, maker: Maker, count: usize) {
        let first = match count {
            0 => self.entries.all.len(),
            // Its link is 0 as it stands, which is right for an only child.
            1 => self.entries.subtree_start(self.entries.last()),
            _ => self.adopt(count),
        };
        self.push_over(Entry::rule(maker, count > 0, self.position), first);
    }

    /// Notes that the last rule, if it has no text, has its span at `offset`.
    #[inline]
    pub fn see_span_at(&mut self, offset: usize) {
        let entry = self.entries.last();
        if self.entries.start(entry) == self.position {
            self.seen_spans.push(SeenSpan { entry, offset });
        }
    }

    /// Takes back the last symbol, and the gap before it.
    pub fn pop(&mut self) {
        let first = self.entries.subtree_start(self.entries.last());
        let length = first - usize::from(self.entries.all[first - 1].is(Role::Gap));
        self.entries.all.truncate(length);
        self.position = self.entries.all[length - 1].end();
        while self.seen_spans.pop_if(|seen| seen.entry >= length).is_some() {}
    }

    /// Links the last `count` symbols as the children of the next entry, and returns where its subtree begins.
    #[inline(never)]
    fn adopt(&mut self, count: usize) -> usize {
        let Some(near) = self.entries.all_near() else { return self.adopt_far(count) };
        let (child, first) = link(near, is_symbol_from_end(count));
        if self.last_gap < first { first } else { self.place_gap(child, first, count) }
    }

    /// The same in a tree of billions of nodes. Being apart, it spares the common case the saving of registers.
    #[cold]
    #[inline(never)]
    fn adopt_far(&mut self, count: usize) -> usize {
        let (child, first) = link(&mut self.entries, is_symbol_from_end(count));
        self.place_gap(child, first, count)
    }

    /// Where the subtree begins that has been linked from `first` on, once any gap is in its place.
    #[inline(always)]
    fn place_gap(&mut self, child: usize, first: usize, count: usize) -> usize {
        let start = self.entries.all[first - 1].end();
        if self.entries.all[child].end() == start && start < self.position {
            return self.leave_gap_out(child, count);
        }
        first
    }

    /// A rule begins at its first token. So where its first `child` is empty, the gap before that token, if there is one,
    /// moves out in front. Returns where the subtree then begins.
    #[cold]
    fn leave_gap_out(&mut self, child: usize, count: usize) -> usize {
        let first = self.entries.subtree_start(child);
        let gap = self.first_with_text(first);
        // Any gap further in belongs to a child, which has left it out already.
        if !self.entries.all[gap].is(Role::Gap) {
            return first;
        }

        let end = self.entries.all[gap].end();
        let moved = &mut self.entries.all[first..=gap];
        moved.rotate_right(1);
        moved.iter_mut().for_each(|entry| entry.set_end(end));
        let later = self.seen_spans.partition_point(|seen| seen.entry < first);
        self.seen_spans[later..].iter_mut().take_while(|seen| seen.entry < gap).for_each(|seen| seen.entry += 1);
        link(&mut self.entries, is_symbol_from_end(count)).1
    }

    /// The first entry from `index` on that has text. There must be one.
    fn first_with_text(&self, index: usize) -> usize {
        let start = self.entries.all[index - 1].end();
        index + self.entries.all[index..].iter().take_while(|entry| entry.end() == start).count()
    }

    /// Makes a rule of all that there is, and returns where it ends.
    pub fn gather_all(&mut self, maker: Maker) -> usize {
        let has_children = self.entries.last() > 0;
        if has_children {
            link(&mut self.entries, |_, first| first == 1);
        }
        self.push_over(Entry::rule(maker, has_children, self.position), 1);
        self.position
    }

    /// Stretches the last rule over all of an input of `length` bytes.
    pub fn finish(&mut self, length: usize) {
        assert!(length as u64 <= Entry::MAX_END, "a tree holds less than 2 TiB of text");
        let root = self.entries.last();
        let maker = self.entries.all[root].maker().unwrap_or(Maker::Other(SymbolId::ERROR));
        let first = self.entries.subtree_start(root);
        if first == 2 {
            self.let_gap_back_in(root);
        }
        self.seen_spans.pop_if(|seen| seen.entry == root);

        if first > 1 || self.position < length || self.entries.all[root].maker().is_none() {
            self.entries.all.pop();
            if self.position < length {
                self.entries.all.push(Entry::new(Role::Gap, 0, length));
                self.position = length;
            }
            self.gather_all(maker);
        }

        // A block that keeps its size can serve the next tree of the same text, and spare it fresh pages.
        let entries = &mut self.entries.all;
        if entries.capacity() - entries.len() > entries.len() / 2 {
            entries.shrink_to_fit();
        }
    }

    /// The root begins with the input, so its first children that are empty stand before the gap that opens that.
    fn let_gap_back_in(&mut self, root: usize) {
        let end = self.entries.all[1].end();
        let children = core::iter::successors(self.entries.first_child(root), |&at| self.entries.next_sibling(at));
        let Some(last_empty) = children.take_while(|&child| self.entries.all[child].end() == end).last() else {
            return;
        };

        self.entries.all[2..=last_empty].iter_mut().for_each(|entry| entry.set_end(0));
        self.entries.all[1..=last_empty].rotate_left(1);
        self.seen_spans.iter_mut().take_while(|seen| seen.entry <= last_empty).for_each(|seen| seen.entry -= 1);
    }
}

/// The test for [`link`] that finds the symbol which is `count` from the end. A gap is no symbol.
#[inline(always)]
fn is_symbol_from_end(mut count: usize) -> impl FnMut(Entry, usize) -> bool {
    move |child, _| {
        count -= usize::from(!child.is(Role::Gap));
        count == 0
    }
}

/// Links children from the last back to the one that `is_first`, given its entry and where its subtree begins.
/// Returns the index of that child, and that beginning.
#[inline(always)]
fn link<D: Distances + ?Sized>(entries: &mut D, mut is_first: impl FnMut(Entry, usize) -> bool) -> (usize, usize) {
    let last = entries.all().len() - 1;
    let mut child = last;
    loop {
        let first = entries.subtree_start(child);
        if is_first(entries.all()[child], first) {
            entries.set(last, Distance::Link, last - child);
            return (child, first);
        }
        entries.set(first, Distance::Reach, child - first);
        child = first - 1;
        entries.set(child, Distance::Link, last + 1 - child);
    }
}
