//! The part of the input that is in memory.

use super::{Input, Position};
use core::ops::Range;

/// A stretch that a stream has kept of what it read. It runs up to the next segment's index.
#[derive(Clone, Copy, Debug)]
pub struct Segment {
    /// Where it stands in the input.
    pub position: Position,
    /// Where it stands in the buffer.
    pub index: usize,
}

/// The input as far as it is known. Spans count from the start of the whole input, whatever has been let go.
#[derive(Debug)]
pub struct Source<'i, I: ?Sized> {
    /// The kept stretches, end to end. The last one is the *window*, in which the scanner works.
    pub buffer: &'i I,
    /// The stretches in ascending order. With none, the buffer is the input from its start.
    pub segments: &'i [Segment],
    /// How many bytes before the window have been let go.
    pub dropped: usize,
    /// Whether the input ends where the buffer does.
    pub complete: bool,
}

impl<I: ?Sized> Clone for Source<'_, I> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<I: ?Sized> Copy for Source<'_, I> {}

impl<'i, I: Input + ?Sized> Source<'i, I> {
    /// An input that is all there.
    #[inline(always)]
    pub fn whole(input: &'i I) -> Self {
        Source { buffer: input, segments: &[], dropped: 0, complete: true }
    }

    /// An input that is all there, for spans that another lexer made and that may not fit it.
    pub fn lenient(input: &'i I) -> Self {
        Source { segments: &[Segment { position: Position::START, index: 0 }], ..Source::whole(input) }
    }

    /// The same source as bytes, for code that need not be compiled for each kind of input.
    #[inline(always)]
    pub fn bytes(&self) -> Source<'i, [u8]> {
        Source { buffer: self.buffer.raw(), segments: self.segments, dropped: self.dropped, complete: self.complete }
    }

    /// Where the known input ends.
    #[inline(always)]
    pub fn end(&self) -> usize {
        self.dropped + self.buffer.raw().len()
    }

    /// The text of `span`, as far as it lies in one kept stretch.
    #[inline(always)]
    pub fn text(&self, span: Range<usize>) -> &'i I {
        let Some(window) = self.segments.last() else { return self.buffer.slice(span) };
        if span.start >= window.position.offset
            && let Some(text) = self.buffer.try_slice(span.start - self.dropped..span.end.wrapping_sub(self.dropped))
        {
            return text;
        }

        // A copy, so that the original does not escape and its fields can stay in registers.
        Source { ..*self }.kept_text(span)
    }

    #[inline(never)]
    fn kept_text(self, span: Range<usize>) -> &'i I {
        let (segment, end) = self.segment(span.start);
        let index = |offset: usize| {
            self.buffer.boundary(end.min(segment.index.saturating_add(offset - segment.position.offset)))
        };
        self.buffer.slice(index(span.start)..index(span.end.max(span.start)))
    }

    /// The line and column of byte `offset`, which lies in a kept stretch or at its end.
    pub fn position(&self, offset: usize) -> Position {
        let rest = self.bytes().text(offset.min(self.end())..self.end());
        self.position_after(Position::START, offset).before(rest)
    }

    /// The place at `offset` from which counting can go on, where one that is not after it is `known`.
    pub fn position_after(&self, known: Position, offset: usize) -> Position {
        let start = core::cmp::max_by_key(self.segment(offset).0.position, known, |position| position.offset);
        let mut position = start.after(self.bytes().text(start.offset..offset));
        position.offset = offset;
        position
    }

    /// Calls `visit` with each part of `span` that is kept, and its offset.
    pub fn for_each_kept(&self, span: Range<usize>, mut visit: impl FnMut(&'i I, usize)) {
        let later = &self.segments[self.segments.partition_point(|segment| segment.position.offset <= span.start)..];
        let starts = later.iter().map(|segment| segment.position.offset).take_while(|&start| start <= span.end);
        [span.start].into_iter().chain(starts).for_each(|start| visit(self.text(start..span.end), start));
    }

    /// The last segment that starts at or before `offset`, and the index at which it ends.
    fn segment(&self, offset: usize) -> (Segment, usize) {
        let next = self.segments.partition_point(|segment| segment.position.offset <= offset);
        let first = Segment { position: Position::START, index: 0 };
        let end = self.segments.get(next).map_or(self.buffer.raw().len(), |segment| segment.index);
        (next.checked_sub(1).map_or(first, |index| self.segments[index]), end)
    }
}
