//! `read_on!`: code of the grammar that makes a match longer than its pattern.

use super::Lexical;
use crate::text::Input;
use bistack_formats::ids::PatternId;
use core::ops::Range;

/// How far a block has read on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    /// The match ends here.
    To(usize),
    /// It has no end in the input that there is.
    Beyond,
    /// It would end inside the character that ends here.
    IntoCharacter(usize),
}

/// Runs the block of `pattern` for the match at `span`, in an input that stops at `limit`.
pub fn read_on<G: Lexical>(grammar: &G, pattern: PatternId, span: Range<usize>, limit: usize) -> Reach {
    let rest = grammar.source().text(span.end..limit);
    match grammar.read_on(pattern, span.clone(), limit) {
        Some(more) if more > rest.raw().len() => Reach::Beyond,
        Some(more) if rest.boundary(more) > more => Reach::IntoCharacter(span.end + rest.boundary(more)),
        Some(more) => Reach::To(span.end + more),
        None => Reach::Beyond,
    }
}

/// Whether a block that has taken all the input so far has found the end of its token there.
///
/// It may as well take whatever there is, as one that counts digits does, and then a stream has to wait for more. Such a
/// block is still content when the last character is taken away; one that has found its end is not.
pub(super) fn ends_by_itself<G: Lexical>(grammar: &G, pattern: PatternId, span: Range<usize>) -> bool {
    let source = grammar.source();
    let rest = source.text(span.end..source.end());
    match (0..rest.raw().len()).rfind(|&at| rest.boundary(at) == at) {
        Some(shorter) => read_on(grammar, pattern, span.clone(), span.end + shorter) == Reach::Beyond,
        None => !grammar.vocabulary().pattern(pattern).reads_rest,
    }
}
