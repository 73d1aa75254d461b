//! Keeps track of the blocks that are open.

/// The state of the scanner's hooks.
#[derive(Debug, Default)]
pub struct Layout {
    /// The indentation of each open block, the innermost last.
    widths: Vec<usize>,
    /// How many brackets are open. Inside them, line ends mean nothing.
    pub brackets: usize,
}

/// What the indentation of a line does.
pub enum Change {
    Opens,
    /// It closes this many blocks, perhaps none.
    Closes(usize),
}

impl Layout {
    /// Notes a line that starts with `indentation`.
    pub fn line(&mut self, indentation: &str) -> Result<Change, &'static str> {
        let (width, open) = (indentation.len(), self.widths.len());
        if indentation.contains('\t') {
            return Err("indent with spaces, not tabs");
        } else if width > self.width() {
            self.widths.push(width);
            return Ok(Change::Opens);
        }
        while self.widths.pop_if(|own| *own > width).is_some() {}
        if width == self.width() {
            Ok(Change::Closes(open - self.widths.len()))
        } else {
            Err("the next line lines up with no open block")
        }
    }

    /// Closes all blocks, and tells how many there were.
    pub fn close(&mut self) -> usize {
        std::mem::take(&mut self.widths).len()
    }

    fn width(&self) -> usize {
        self.widths.last().copied().unwrap_or(0)
    }
}
