//! Going on after text that is no token.

use super::{Lexical, Scanner};
use crate::text::Input;

impl Scanner {
    /// Moves to the next character at which some pattern matches, or to the end. The input is in one piece.
    ///
    /// The memo of failed walks keeps this linear.
    pub(crate) fn pass_junk<G: Lexical>(&mut self, grammar: &G) {
        let source = grammar.source();
        let mode = self.mode().0;
        loop {
            self.position = source.buffer.boundary(self.position + 1).min(source.end());
            if self.position == source.end() || self.longest(grammar, &source.bytes(), mode, None).pattern.is_some() {
                return;
            }
        }
    }
}
