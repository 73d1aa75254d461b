//! What a stream keeps of its input.

use crate::parser::Driver;
use crate::symbol::Symbol;
use crate::text::{Input, Position, Segment, Source};
use alloc::vec::Vec;
use bistack_formats::vocabulary::Vocabulary;
use core::ops::Range;

/// Below this size, tidying saves too little.
const SMALL: u64 = 1 << 16;

pub struct Buffer<I: Input + ?Sized> {
    kept: I::Owned,
    segments: Vec<Segment>,
    dropped: usize,
    /// The first bytes of a character that the last piece cut.
    partial: Vec<u8>,
    /// The length after the last tidying.
    tidy_length: usize,
}

impl<I: Input + ?Sized> Default for Buffer<I> {
    fn default() -> Self {
        Buffer { kept: Default::default(), segments: Vec::new(), dropped: 0, partial: Vec::new(), tidy_length: 0 }
    }
}

impl<I: Input + ?Sized> Buffer<I> {
    pub fn source(&self, complete: bool) -> Source<'_, I> {
        Source { buffer: &self.kept, segments: &self.segments, dropped: self.dropped, complete }
    }

    pub fn len(&self) -> usize {
        self.kept.raw().len()
    }

    /// How many bytes have been pushed in all.
    pub fn received(&self) -> usize {
        self.dropped + self.len() + self.partial.len()
    }

    pub fn is_inside_character(&self) -> bool {
        !self.partial.is_empty()
    }

    /// Appends as much of `bytes` as is of the input's type. False if what is left cannot become so.
    pub fn push(&mut self, bytes: &[u8]) -> bool {
        let mut joined = core::mem::take(&mut self.partial);
        if !joined.is_empty() {
            joined.extend_from_slice(bytes);
        }
        let bytes = if joined.is_empty() { bytes } else { &joined };
        let valid = I::from_bytes(bytes);
        valid.append_to(&mut self.kept);
        self.partial.extend_from_slice(&bytes[valid.raw().len()..]);
        core::str::from_utf8(&self.partial).err().is_none_or(|error| error.error_len().is_none())
    }

    /// Tidying costs time for each symbol and each byte that stays, so it waits until more than that has come.
    pub fn is_worth_tidying(&self, symbols: usize) -> bool {
        self.len() as u64 > 2 * self.tidy_length as u64 + 16 * symbols as u64 + SMALL
    }

    /// Lets go of the text before `position` that no action can still read.
    pub fn tidy(&mut self, vocabulary: &Vocabulary, driver: &Driver, position: usize) {
        let source = self.source(false);
        let stacked = driver.symbols().iter().enumerate().map(|(index, &symbol)| {
            // Direct code may leave a rule's symbol the kind of its first token, whose text no action reads any more.
            let frame = driver.view().frame(index);
            (Symbol { id: frame.symbol, ..symbol }, vocabulary.capturing.get(frame.state.index()) != 0)
        });
        let mut symbols: Vec<_> = stacked.chain(driver.handed_back().iter().map(|&symbol| (symbol, true))).collect();
        symbols.sort_unstable_by_key(|(symbol, _)| (symbol.start, symbol.end));
        let mut wanted = Vec::new();
        for (index, &(Symbol { id, made_up, start, end }, may_capture)) in symbols.iter().enumerate() {
            let (entry, next) = (vocabulary.symbol(id), symbols.get(index + 1).map_or(position, |next| next.0.start));
            // An error can begin at either end of a symbol, so the line of each is kept, in a stretch with no text.
            wanted.extend(match entry.is_read && !made_up {
                _ if entry.is_captured && may_capture => [start..end.max(next), end..end],
                true => [start..end, end..end],
                // The LF of a CRLF is on the line of its CR, which only that byte can tell.
                false if source.bytes().text(start..end).starts_with(b"\n") => [start..start + 1, end..end],
                false => [start..start, end..end],
            });
        }
        wanted.push(position..source.end());
        let (mut kept, mut segments, mut known) = (I::Owned::default(), Vec::new(), Position::START);
        for span in merged(wanted) {
            known = source.position_after(known, span.start);
            segments.push(Segment { position: known, index: kept.raw().len() });
            source.for_each_kept(span, |text, start| {
                if segments.last().is_some_and(|last| last.position.offset + (kept.raw().len() - last.index) != start) {
                    known = source.position_after(known, start);
                    segments.push(Segment { position: known, index: kept.raw().len() });
                }
                text.append_to(&mut kept);
            });
        }
        (self.dropped, self.tidy_length) = (source.end() - kept.raw().len(), kept.raw().len());
        (self.kept, self.segments) = (kept, segments);
    }
}

/// The spans in ascending order, with those that touch made one.
fn merged(mut spans: Vec<Range<usize>>) -> Vec<Range<usize>> {
    spans.sort_unstable_by_key(|span| span.start);
    spans.dedup_by(|next, last| {
        let touches = next.start <= last.end;
        last.end = if touches { last.end.max(next.end) } else { last.end };
        touches
    });
    spans
}
