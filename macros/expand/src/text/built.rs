//! What the macro would write into the impls of a grammar, as values.

use super::Diagnostic;
use crate::lower::Model;
use crate::tables::{Offers, Tables};
use bistack_automata::util::CollectVec;

/// The constant data of a grammar.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Built {
    /// The name of its struct.
    pub name: String,
    /// Whether it has `#[bytes]`. Otherwise its input is text.
    pub is_bytes: bool,
    /// The parser's table.
    pub table: Vec<u8>,
    /// The scanner's automaton.
    pub lexicon: Vec<u8>,
    /// What their numbers stand for, and what the grammar needs of the run time.
    pub vocabulary: Vec<u8>,
    /// The table of bindings, by which a node finds its fields.
    pub fields: Vec<u8>,
    /// What sentences are made from. `None` if the grammar offers none.
    pub recipe: Option<Vec<u8>>,
    /// The `pub` rules, in the order written.
    pub entries: Vec<Entry>,
    /// The struct's `STATES`.
    pub states: usize,
    /// Whether phrases can be searched for.
    pub is_searchable: bool,
    /// Whether a prefix can be parsed.
    pub is_prefixed: bool,
    /// What the macro would warn of.
    pub warnings: Vec<Diagnostic>,
}

/// A rule that a parse can start from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    /// As the grammar spells it, without `r#`.
    pub name: String,
    /// The number of the state in which the parser starts.
    pub start: usize,
    /// The number of the rule's symbol.
    pub symbol: usize,
}

impl Built {
    pub(super) fn new(model: &Model, tables: Tables) -> Self {
        let source = model.checked.source;
        let offers = Offers::new(model, Some(&tables));
        let entries = model.entries.iter().enumerate().map(|(start, (symbol, rule))| Entry {
            name: rule.name.text.clone(),
            start,
            symbol: symbol.index(),
        });
        let states = tables.state_count();
        let Tables { bytes: [table, lexicon, vocabulary], fields, recipe, .. } = tables;
        Built {
            name: crate::syntax::Name::new(&source.header.name).text,
            is_bytes: source.bytes,
            table,
            lexicon,
            vocabulary,
            fields,

            recipe,
            entries: entries.collect_vec(),
            states,
            is_searchable: offers.search,
            is_prefixed: offers.prefix,
            warnings: Vec::new(),
        }
    }
}
