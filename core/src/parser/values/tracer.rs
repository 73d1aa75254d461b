//! Finds the way of a handle through its shape by two tables, which the macro writes for all but the largest shapes.

use crate::symbol::Symbol;
use alloc::vec::Vec;
use bistack_formats::table::ShapePath;

/// The tables of one shape.
#[derive(Clone, Copy, Debug)]
pub struct Tracer {
    /// The class of each symbol.
    pub classes: &'static [u8],
    /// How many classes there are.
    pub class_count: usize,
    /// For the set of nodes from which some end of a handle matches, and for a class, the set one symbol earlier.
    /// Set 0 is that of the very end.
    pub backward: &'static [u8],
    /// How many sets there are.
    pub set_count: usize,
    /// For a place in the shape and a set, four bytes. The first is the place after the next symbol. The others have a bit
    /// for each fork up to there, and then a 1.
    pub forward: &'static [u8],
}

/// The way of one handle. It has the forks that [`ShapePath::trace`] would find.
#[derive(Debug)]
pub struct Way<'h> {
    tracer: Tracer,
    /// The set at each symbol that is still to come, and at the end.
    sets: core::slice::Iter<'h, u8>,
    place: usize,
    /// The forks before `place` that have not been asked for, and then a 1.
    forks: u32,
}

impl Tracer {
    /// The way of the handle `symbols`. It only takes room from `path`.
    #[inline(always)]
    pub fn way<'h>(self, symbols: &[Symbol], path: &'h mut ShapePath) -> Way<'h> {
        if path.sets.len() <= symbols.len() {
            grow(&mut path.sets, symbols.len());
        }
        let sets = &mut path.sets[..symbols.len() + 1];
        let mut set = 0;
        sets[symbols.len()] = set;
        for index in (0..symbols.len()).rev() {
            let class = self.classes[symbols[index].id.index()];
            set = self.backward[usize::from(set) * self.class_count + usize::from(class)];
            sets[index] = set;
        }
        Way { tracer: self, sets: sets.iter(), place: 0, forks: 1 }
    }
}

impl Way<'_> {
    /// Whether the handle took the first way at the next fork of its shape.
    #[inline]
    pub fn fork(&mut self) -> bool {
        let (cells, _) = self.tracer.forward.as_chunks();
        while self.forks <= 1 {
            let set = self.sets.next().expect("a handle matches the shape of its rule");
            let cell = u32::from_le_bytes(cells[self.place * self.tracer.set_count + usize::from(*set)]);
            (self.place, self.forks) = ((cell & 0xff) as usize, cell >> 8);
        }
        let is_first = self.forks & 1 == 1;
        self.forks >>= 1;
        is_first
    }
}

#[cold]
fn grow(sets: &mut Vec<u8>, symbols: usize) {
    sets.resize(2 * symbols + 32, 0);
}
