//! All that the scanner knows of the parser.

use bistack_formats::ids::{StateId, SymbolId};

/// What the scanner may ask of the parser.
pub trait ParserQuery {
    /// Its top state, unless it follows several readings.
    fn state(&self) -> Option<StateId>;
    /// Whether `token` can come next.
    fn takes(&self, token: SymbolId) -> bool;
}
