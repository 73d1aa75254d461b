//! The recipe of a grammar: its rules and tokens as one graph, from which sentences are made.

use crate::ids::SymbolId;
use crate::table::List;
use alloc::vec::Vec;

crate::index_types! {
    /// A node of a [`Recipe`]. The first ones stand for the symbols, in their order.
    pub struct PartId;
}

/// The most bytes in a sentence. Lengths in a recipe stop counting just beyond it.
pub const LONGEST: usize = 1 << 24;

crate::table_format! {
    /// All that can be derived in a grammar, without the branches that lead to no text.
    pub struct Recipe;
    /// Writes a [`Recipe`].
    pub struct RecipeWriter;
    numbers {
        /// How many symbols are terminals.
        terminals,
    }
    sections {
        /// The cells of each [`Part`].
        parts,
        /// For each part, the fewest bytes that it makes.
        shortest,
        /// For each part, 1 if it can repeat or recurse without end. A token does not count as such.
        grows,
        /// For each terminal, a list of the patterns that it may be written as.
        spellings,
        /// For each terminal, 1 if a hook may put it in without any text.
        insertable,
        /// For each pattern, the part that makes its text.
        texts,
        /// For each pattern, its mode.
        modes,
        /// For each mode, a list of its skips that have no code and change no mode.
        skips,
        /// For each rewriting rule, a list: the part that is its body, and for each symbol of its head a list of what it can be.
        rewrites,
        /// The lists that other sections point to.
        lists,
    }
}

/// A node of a recipe. A field that names several things is a list of the recipe.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub enum Part {
    /// Nothing can be derived from it.
    Impossible,
    /// A terminal, or a nonterminal in the head of a rewriting rule.
    Symbol(SymbolId),
    /// A list of bytes.
    Bytes(usize),
    /// One character or byte: mostly one of the `common` ones, and otherwise any within the pairs of `bounds`.
    /// If it `repeats`, any number of them may stand in its place.
    Unit { common: usize, bounds: usize, repeats: bool },
    /// The `parts` in order. None grows after the one at `last_growing`.
    Sequence { parts: usize, last_growing: usize },
    /// One of the `branches`, of which the first `growing` ones grow. Always taking `way_out` ends soonest.
    Choice { branches: usize, growing: usize, way_out: PartId },
    /// From `min` to `max` rounds. The `first` is the item, and a `later` one has the separator too.
    Repeat { first: PartId, later: PartId, min: usize, max: Option<usize> },
}

impl Part {
    const CELLS: usize = 5;

    /// Appends this part to a recipe's `parts`.
    pub fn write(self, cells: &mut Vec<usize>) {
        cells.extend(match self {
            Part::Impossible => [0; Part::CELLS],
            Part::Symbol(symbol) => [1, symbol.index(), 0, 0, 0],
            Part::Bytes(bytes) => [2, bytes, 0, 0, 0],
            Part::Unit { common, bounds, repeats } => [3, common, bounds, usize::from(repeats), 0],
            Part::Sequence { parts, last_growing } => [4, parts, last_growing, 0, 0],
            Part::Choice { branches, growing, way_out } => [5, branches, growing, way_out.index(), 0],
            Part::Repeat { first, later, min, max } => {
                [6, first.index(), later.index(), min, max.map_or(0, |max| max + 1)]
            }
        });
    }
}

impl<'t> Recipe<'t> {
    /// The part with this number.
    #[inline(always)]
    pub fn part(&self, id: PartId) -> Part {
        let cell = |cell| self.parts.get(id.index() * Part::CELLS + cell);
        match cell(0) {
            0 => Part::Impossible,
            1 => Part::Symbol(SymbolId::new(cell(1))),
            2 => Part::Bytes(cell(1)),
            3 => Part::Unit { common: cell(1), bounds: cell(2), repeats: cell(3) == 1 },
            4 => Part::Sequence { parts: cell(1), last_growing: cell(2) },
            5 => Part::Choice { branches: cell(1), growing: cell(2), way_out: PartId::new(cell(3)) },
            _ => Part::Repeat {
                first: PartId::new(cell(1)),
                later: PartId::new(cell(2)),
                min: cell(3),
                max: cell(4).checked_sub(1),
            },
        }
    }

    /// The fewest bytes that `part` makes.
    #[inline(always)]
    pub fn shortest(&self, part: PartId) -> usize {
        self.shortest.get(part.index())
    }

    /// Whether `part` can repeat or recurse without end.
    #[inline(always)]
    pub fn grows(&self, part: PartId) -> bool {
        self.grows.get(part.index()) == 1
    }

    /// A list of the recipe.
    #[inline(always)]
    pub fn list(&self, list: usize) -> List<'t> {
        self.lists.list(list)
    }

    /// The item at `index` of `list`.
    #[inline(always)]
    pub fn item(&self, list: usize, index: usize) -> usize {
        self.lists.get(list + 1 + index)
    }
}
