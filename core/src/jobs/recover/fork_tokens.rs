//! The tokens that a fork has read and the real parser has not shifted.
//!
//! Actions run only once a fork has closed. If one fails then, an error alternative goes on from the stack as it is at
//! that action, so the tokens after it go back to the reader.

use super::pending::{Pending, Status};
use super::reader::Reader;
use alloc::collections::VecDeque;
use bistack_formats::ids::SymbolId;

/// How many tokens may go back in all, and how many more for each byte that is read. Without a bound, many failures
/// in forks that stay open to the end would take quadratic time.
const MOST_RETURNED: u64 = 1_000_000;
const RETURNED_PER_BYTE: u64 = 4;

#[derive(Default)]
pub struct ForkTokens {
    tokens: VecDeque<Pending>,
    /// How many have gone back so far.
    returned: u64,
}

impl ForkTokens {
    /// Notes that the parser has been given `pending`.
    pub fn note(&mut self, pending: Option<Pending>) {
        self.tokens.extend(pending);
    }

    /// Forgets all but the `count` that the parser still holds.
    pub fn keep_last(&mut self, count: usize) {
        self.tokens.drain(..self.tokens.len().saturating_sub(count));
    }

    /// Has the tokens wait in `reader`, whose queue is empty, and returns their number. `None` if they cannot go back.
    pub fn lend_to(&mut self, reader: &mut Reader) -> Option<usize> {
        let returned = self.returned + self.tokens.len() as u64;
        if returned > MOST_RETURNED + RETURNED_PER_BYTE * reader.scanner.position as u64 {
            return None;
        }
        self.returned = returned;
        // The reader would take the `ERROR` of an earlier alternative for junk.
        if self.tokens.iter().any(|pending| pending.kind == SymbolId::ERROR) {
            return None;
        }

        // The skips between them are gone, so their text cannot be scanned again.
        for &pending in self.tokens.iter().rev() {
            reader.waiting.push_front(Pending { status: Status::Settled, is_counted: true, ..pending });
        }
        Some(self.tokens.len())
    }
}
