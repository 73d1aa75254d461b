//! A pattern of the scanner, as the lowered grammar holds it.

use super::Model;
use crate::diagnostic::Place;
use crate::syntax::{Block, Name};
use bistack_automata::chars::Text;
use bistack_automata::grammar::SymbolSet;
use bistack_automata::{ModeId, PatternId, SymbolId};
use bistack_formats::vocabulary::{ModeChange, UNNAMED_SKIP};

/// A pattern of the scanner.
#[derive(Clone)]
pub struct ScanPattern<'s> {
    pub text: Text,
    /// A skip that can only open the input has the mode after the last.
    pub mode: ModeId,
    /// `None` for a skip.
    pub symbol: Option<SymbolId>,
    /// If it is a skip with a name, its place among the [`Model::named_skips`].
    pub named_skip: Option<usize>,
    /// What messages call it.
    pub name: String,
    pub place: Place,
    pub change: ModeChange,
    pub read_on: Option<&'s Block>,
    pub hook: Option<Hook>,
    /// Whether it may never win.
    pub allows_unused: bool,
    /// The tokens that it can turn into. Empty if the contextual scanner always offers it.
    pub yields: SymbolSet,
    pub lookalikes: Vec<Lookalike>,
    /// Whether it is only what another pattern turns into, and is never tried itself.
    pub is_lookalike: bool,
}

/// What a pattern turns into where a token that a lookahead names matches too.
#[derive(Clone, Copy)]
pub struct Lookalike {
    /// The pattern of the token that is looked for.
    pub looked_for: PatternId,
    /// Whether a match of that counts if it is only as long.
    pub wins_ties: bool,
    pub pattern: PatternId,
}

/// A block that runs when something is scanned, with `token!` and `mode!` still in it.
#[derive(Clone)]
pub struct Hook {
    pub block: Block,
    /// What each call of those stands for, in their order.
    pub mentions: Vec<HookMention>,
}

#[derive(Clone, Copy)]
pub enum HookMention {
    Token(SymbolId),
    Mode(ModeId),
}

impl<'s> Model<'s> {
    /// The names of the scanner's skips. They are no symbols of the table, and get the numbers after those.
    pub fn named_skips(&self) -> impl Iterator<Item = &'s Name> + use<'s> {
        self.checked.source.items.tokens.iter().filter_map(|item| item.skip_name.as_ref())
    }

    /// The number of the name of `pattern`, if that is a skip.
    pub fn skip_name(&self, pattern: &ScanPattern) -> SymbolId {
        pattern.named_skip.map_or(UNNAMED_SKIP, |place| SymbolId::new(self.symbols.len() + place))
    }
}
