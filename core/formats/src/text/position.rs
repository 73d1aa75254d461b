//! Lines and columns.

use super::BOM;
use core::num::NonZeroUsize;

/// A place in the input. LF, CRLF and a lone CR each end a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    /// The number of bytes before it.
    pub offset: usize,
    /// The line, from 1.
    pub line: usize,
    /// The column, from 1, in characters. A leading byte order mark takes none.
    pub column: usize,
    /// The column of the byte before it, if that is a CR.
    column_of_cr: Option<NonZeroUsize>,
}

impl Position {
    /// The start of the input.
    pub const START: Self = Position { offset: 0, line: 1, column: 1, column_of_cr: None };

    /// The place after `bytes`, which stand here.
    #[must_use]
    pub fn after(mut self, bytes: &[u8]) -> Self {
        let counted = if self.offset == 0 { bytes.strip_prefix(BOM).unwrap_or(bytes) } else { bytes };
        self.offset = self.offset.saturating_add(bytes.len());
        match counted.strip_suffix(b"\r") {
            Some(before) => {
                self.count(before);
                Position { line: self.line + 1, column: 1, column_of_cr: NonZeroUsize::new(self.column), ..self }
            }
            None => {
                self.count(counted);
                self
            }
        }
    }

    /// The place to tell people, given the text that follows. The LF of a CRLF is where its CR is.
    #[must_use]
    pub fn before(self, rest: &[u8]) -> Self {
        match self.column_of_cr {
            Some(column) if rest.starts_with(b"\n") => Position { line: self.line - 1, column: column.get(), ..self },
            _ => self,
        }
    }

    /// Moves the line and the column past `bytes`.
    fn count(&mut self, bytes: &[u8]) {
        let line_start = bytes.iter().rposition(|&byte| byte == b'\n' || byte == b'\r').map_or(0, |end| end + 1);
        let (lines, last_line) = bytes.split_at(line_start);
        if let Some(&first) = lines.first() {
            let before = if self.column_of_cr.is_some() { b'\r' } else { 0 };
            self.line += usize::from(ends_line(before, first));
            self.line += line_ends_after_first(lines);
            self.column = 1;
        }
        self.column += last_line.iter().filter(|&&byte| byte & 0xc0 != 0x80).count();
        if !bytes.is_empty() {
            self.column_of_cr = None;
        }
    }
}

/// Written without branches, so that a loop over it uses vector instructions.
#[inline(always)]
fn ends_line(before: u8, byte: u8) -> bool {
    (byte == b'\r') | (byte == b'\n') & (before != b'\r')
}

/// How many lines end in `bytes`, which are not empty, after the first byte.
fn line_ends_after_first(bytes: &[u8]) -> usize {
    /// The count of a block fits in a byte, so a vector counts as many bytes at once as it holds.
    const BLOCK: usize = 224;

    let mut count = 0;
    for (before, block) in bytes.chunks(BLOCK).zip(bytes[1..].chunks(BLOCK)) {
        let ends = before.iter().zip(block).map(|(&before, &byte)| u8::from(ends_line(before, byte)));
        count += usize::from(ends.fold(0, u8::wrapping_add));
    }
    count
}

#[cfg(test)]
mod tests {
    use super::Position;

    #[test]
    fn a_crlf_is_one_line_end_wherever_it_lies_in_a_block() {
        for padding in 0..500 {
            let text = "x".repeat(padding) + &"\r\n".repeat(300) + &"\n".repeat(300) + &"\r".repeat(300) + "é";
            let end = Position::START.after(text.as_bytes());
            assert_eq!((end.line, end.column), (901, 2), "{padding}");
        }
    }
}
