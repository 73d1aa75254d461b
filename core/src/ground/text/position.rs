//! Lines and columns.

use super::BOM;

/// A place in the input. LF, CRLF and a lone CR each end a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    /// The number of bytes before it.
    pub offset: usize,
    /// The line, from 1.
    pub line: usize,
    /// The column, from 1, in characters. A leading byte order mark takes none.
    pub column: usize,
    pub(super) after_cr: bool,
}

impl Position {
    /// The start of the input.
    pub const START: Self = Position { offset: 0, line: 1, column: 1, after_cr: false };

    /// The place after `bytes`, which stand here.
    #[must_use]
    pub fn after(mut self, bytes: &[u8]) -> Self {
        let counted = bytes.strip_prefix(BOM).filter(|_| self.offset == 0).unwrap_or(bytes);
        self.offset = self.offset.saturating_add(bytes.len());
        let Some(&last) = counted.last() else { return self };
        let line_start = counted.iter().rposition(|&byte| byte == b'\n' || byte == b'\r').map_or(0, |end| end + 1);
        let (lines, line) = counted.split_at(line_start);
        if let Some(&first) = lines.first() {
            let ends_line = |&(&before, &byte): &(&u8, &u8)| (byte == b'\r') | (byte == b'\n') & (before != b'\r');
            let before = if self.after_cr { b'\r' } else { 0 };
            self.line += usize::from(ends_line(&(&before, &first)));
            self.line += lines.iter().zip(&lines[1..]).filter(ends_line).count();
            self.column = 1;
        }
        self.column += line.iter().filter(|&&byte| byte & 0xc0 != 0x80).count();
        self.after_cr = last == b'\r';
        self
    }
}
