//! The values of `position!`.
//!
//! Actions run from the inside out, so they do not ask for places in ascending order. Landmarks, a fixed number of bytes
//! apart, let each answer be counted from nearby.

use super::{Position as Counted, Source};
use alloc::vec::Vec;
use core::fmt::{self, Display, Formatter};
use core::ops::Range;

/// The most bytes that are counted again for one answer.
const STRIDE: usize = 128;

/// A place in the input, as `position!` gives it. It is shown as `line:column`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    offset: usize,
    line: usize,
    column: usize,
}

impl Position {
    /// The line, from 1. LF, CRLF and a lone CR each end one.
    pub const fn line(&self) -> usize {
        self.line
    }

    /// The column, from 1, in characters.
    pub const fn column(&self) -> usize {
        self.column
    }

    /// The number of bytes before it.
    pub const fn offset(&self) -> usize {
        self.offset
    }
}

impl Display for Position {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}", self.line, self.column)
    }
}

/// What one parse has counted.
#[derive(Debug, Default)]
pub struct Lines {
    /// In ascending order.
    landmarks: Vec<Counted>,
    /// The last answer. The next is most often just after it.
    last: Option<Counted>,
    /// How many bytes a stream had let go when the landmarks were made.
    dropped: usize,
}

impl Lines {
    /// Tells a parse that begins inside its input where that is.
    #[inline]
    pub fn count_from(&mut self, start: Counted) {
        self.landmarks.push(start);
    }

    /// Where `span` starts.
    #[inline]
    pub fn start_of(&mut self, source: Source<[u8]>, span: Range<usize>) -> Position {
        // The landmarks of a stream must not pile up.
        if source.dropped != self.dropped {
            *self = Lines { dropped: source.dropped, ..Lines::default() };
        }

        // The spans of another lexer may lie beyond the input.
        let offset = span.start.min(source.end());
        let Counted { line, column, .. } = self.count(&source, offset).before(source.text(offset..source.end()));
        Position { offset: span.start, line, column }
    }

    #[inline]
    fn count(&mut self, source: &Source<[u8]>, offset: usize) -> Counted {
        let next = self.landmarks.partition_point(|landmark| landmark.offset <= offset);
        let landmark = next.checked_sub(1).map_or(Counted::START, |index| self.landmarks[index]);
        // A stream may have let go of the text between the landmark and the stretch that holds `offset`.
        let stretches = &source.segments[..source.segments.partition_point(|kept| kept.position.offset <= offset)];
        let kept_from = stretches.last().map(|kept| kept.position);
        let mut known = kept_from.filter(|start| start.offset > landmark.offset).unwrap_or(landmark);

        let later = self.landmarks.len() - next;
        while offset - known.offset > STRIDE {
            known = source.position_after(known, known.offset + STRIDE);
            self.landmarks.push(known);
        }
        if self.landmarks.len() > next + later {
            self.landmarks[next..].rotate_left(later);
        }

        let nearest = self.last.filter(|last| (known.offset..=offset).contains(&last.offset)).unwrap_or(known);
        *self.last.insert(source.position_after(nearest, offset))
    }
}
