//! The tables of a grammar, as values.

use crate::lexicon::Lexicon;
use bistack_formats::table::Table;
use bistack_formats::vocabulary::Vocabulary;

/// What a parse reads.
#[derive(Clone, Copy, Debug)]
pub struct Tables<'t> {
    /// The parser's table.
    pub table: Table<'t>,
    /// The scanner's automaton.
    pub lexicon: Lexicon<'t>,
    /// What their numbers stand for.
    pub vocabulary: Vocabulary<'t>,
}

impl<'t> Tables<'t> {
    /// The stand-in for a grammar that has compile errors.
    pub const NONE: Self = Tables { table: Table::NONE, lexicon: Lexicon::NONE, vocabulary: Vocabulary::NONE };

    /// The parser's table, if there are `tables`.
    #[inline]
    pub(crate) const fn table_of(tables: Option<&'t Self>) -> Option<&'t Table<'t>> {
        match tables {
            Some(tables) => Some(&tables.table),
            None => None,
        }
    }

    /// Reads the three byte strings that the macro emits.
    pub const fn new(table: &'t [u8], lexicon: &'t [u8], vocabulary: &'t [u8]) -> Self {
        Tables { table: Table::new(table), lexicon: Lexicon::new(lexicon), vocabulary: Vocabulary::new(vocabulary) }
    }
}

/// What generated code says of a grammar's bindings.
#[derive(Clone, Copy, Debug)]
pub struct Fields {
    /// The bytes of a [`FieldTable`](bistack_formats::fields::FieldTable), in a `static` that no other grammar shares.
    pub table: &'static [u8],
}

impl Fields {
    /// Whether both are of one grammar.
    #[inline]
    pub(crate) fn is(&self, other: &Fields) -> bool {
        core::ptr::eq(self.table, other.table)
    }
}
