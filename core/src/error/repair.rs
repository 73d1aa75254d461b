//! What recovery did about an error.

use crate::error::excerpt;
use crate::text::Source;
use alloc::format;
use alloc::string::String;
use bistack_formats::hints::Sort;
use bistack_formats::ids::SymbolId;
use bistack_formats::vocabulary::Vocabulary;
use core::fmt::{self, Display, Formatter};
use core::ops::Range;

/// A change that let a parse go on. `Display` writes it as ``insert `)` `` or ``delete `x` ``.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Repair {
    span: Range<usize>,
    inserted: Option<&'static str>,
    shown: String,
}

impl Repair {
    pub(crate) fn insert(vocabulary: &Vocabulary<'static>, token: SymbolId, at: usize) -> Self {
        let (label, sample) = (vocabulary.label(token), vocabulary.sample(token));
        let shown = if label.starts_with('"') { format!("`{}`", excerpt(sample)) } else { label.into() };
        Repair { span: at..at, inserted: Some(vocabulary.name(token)), shown }
    }

    /// The text at `span` begins with a token of kind `first`, which names it if it is blank.
    pub(crate) fn delete(vocabulary: &Vocabulary, source: &Source<[u8]>, span: Range<usize>, first: SymbolId) -> Self {
        let text = source.text(span.clone());
        let is_blank = text.trim_ascii().is_empty() && vocabulary.sort(first) == Sort::Layout || text.is_empty();
        let shown = if is_blank { vocabulary.label(first).into() } else { format!("`{}`", excerpt(text)) };
        Repair { span, inserted: None, shown }
    }

    /// The bytes that were passed over, or the empty range at which a token was put in.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The name of the token that was put in, if one was.
    pub fn inserted(&self) -> Option<&'static str> {
        self.inserted
    }
}

impl Display for Repair {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} {}", if self.inserted.is_some() { "insert" } else { "delete" }, self.shown)
    }
}
