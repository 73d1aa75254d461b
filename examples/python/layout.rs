//! What the scanner has to remember: the blocks, brackets and f-strings that are open.

use super::literals::{check_escapes, is_raw};
use std::ops::Range;

/// The state of the scanner's hooks. No action of a rule reads or changes it.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    /// The indentation of each open block, the innermost last.
    blocks: Vec<Indentation>,
    /// How many brackets are open, counting those of replacement fields.
    brackets: usize,
    /// For each open replacement field, the value of `brackets` just inside it.
    fields: Vec<usize>,
    fstrings: Vec<FString>,
    has_last_line_end: bool,
}

/// How many blocks the indentation of a line opens and closes.
#[derive(Default)]
pub struct Change {
    pub opened: usize,
    pub closed: usize,
    /// What is wrong with it. The blocks change all the same, so that the lines after it can be judged.
    pub fault: Option<&'static str>,
}

/// A width, measured in two ways. Lines must compare alike in both, so that no meaning depends on the size of a tab.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Indentation {
    /// With a tab stop at every eighth column.
    columns: usize,
    characters: usize,
}

#[derive(Clone, Copy, Debug)]
struct FString {
    quote: &'static str,
    is_raw: bool,
}

const BREAKS: [char; 2] = ['\n', '\r'];
const MIXED_TABS: &str = "this indentation depends on the size of a tab";

/// Lines and blocks.
impl Layout {
    /// Notes the line whose indentation is the end of `gap`, the text between two logical lines.
    pub fn start_line(&mut self, gap: &str) -> Change {
        let line = Indentation::of(leading_space(gap));
        let block = self.innermost_block();
        if line.columns > block.columns {
            self.blocks.push(line);
            let fault = (line.characters <= block.characters).then_some(MIXED_TABS);
            return Change { opened: 1, fault, ..Change::default() };
        }

        let open_before = self.blocks.len();
        let mut last_closed = block;
        while let Some(closed) = self.blocks.pop_if(|block| block.columns > line.columns) {
            last_closed = closed;
        }

        let block = self.innermost_block();
        let fault = if block.columns == line.columns {
            (block != line).then_some(MIXED_TABS)
        } else {
            // Between two blocks, the line is taken to be in the nearer one.
            if last_closed.columns - line.columns <= line.columns - block.columns {
                self.blocks.push(line);
            }
            Some("this line lines up with no open block")
        };
        Change { closed: open_before - self.blocks.len(), fault, ..Change::default() }
    }

    pub fn end_last_line(&mut self) {
        self.has_last_line_end = true;
    }

    pub fn lacks_last_line_end(&self) -> bool {
        !self.has_last_line_end
    }

    /// Closes all blocks, and tells how many there were.
    pub fn close_blocks(&mut self) -> usize {
        std::mem::take(&mut self.blocks).len()
    }

    fn innermost_block(&self) -> Indentation {
        self.blocks.last().copied().unwrap_or_default()
    }
}

/// Brackets, inside which line ends mean nothing. That they pair up is for the parser to check.
impl Layout {
    pub fn is_in_brackets(&self) -> bool {
        self.brackets > 0
    }

    pub fn open_bracket(&mut self) {
        self.brackets += 1;
    }

    pub fn close_bracket(&mut self) {
        // A stray `)` must not close a field, whose mode only `}` leaves.
        if !self.is_directly_in_field() {
            self.brackets = self.brackets.saturating_sub(1);
        }
    }

    pub fn open_field(&mut self) {
        self.brackets += 1;
        self.fields.push(self.brackets);
    }

    pub fn close_field(&mut self) {
        self.fields.pop();
        self.brackets = self.brackets.saturating_sub(1);
    }

    /// Whether the innermost open bracket is that of a replacement field.
    pub fn is_directly_in_field(&self) -> bool {
        self.fields.last() == Some(&self.brackets)
    }
}

/// F-strings. All but the first of these are about the innermost one.
impl Layout {
    /// `start` is the prefix and the opening quote.
    pub fn open_fstring(&mut self, start: &str) {
        let quote = ["'''", "\"\"\"", "'"].into_iter().find(|quote| start.ends_with(quote)).unwrap_or("\"");
        self.fstrings.push(FString { quote, is_raw: is_raw(start) });
    }

    pub fn close_fstring(&mut self) {
        self.fstrings.pop();
    }

    /// How many bytes of `rest` make the closing quote together with the quote character `first`.
    pub fn rest_of_quote(&self, first: &str, rest: &str) -> usize {
        let missing = self.quote().strip_prefix(first).unwrap_or("");
        if rest.starts_with(missing) { missing.len() } else { 0 }
    }

    pub fn is_closing_quote(&self, text: &str) -> bool {
        self.quote() == text
    }

    pub fn check_line_break(&self) -> Result<(), &'static str> {
        if self.quote().len() == 3 { Ok(()) } else { Err("the f-string is not closed on its line") }
    }

    /// How many bytes of `rest` belong to the backslash before it.
    pub fn escape_length(&self, rest: &str) -> Option<usize> {
        let hexadecimal_digits = |most| rest[1..].bytes().take(most).take_while(u8::is_ascii_hexdigit).count();
        Some(match rest.chars().next()? {
            '{' | '}' => 0,
            '\r' if rest.starts_with("\r\n") => 2,
            'x' | 'u' | 'U' => 1 + hexadecimal_digits(8),
            'N' if !self.is_raw() && rest.starts_with("N{") => rest.find(['}', '\'', '"', '\n'])? + 1,
            other => other.len_utf8(),
        })
    }

    pub fn check_escape(&self, escape: &str) -> Result<(), &'static str> {
        if self.is_raw() { Ok(()) } else { check_escapes(escape) }
    }

    fn quote(&self) -> &'static str {
        self.fstrings.last().map_or("", |fstring| fstring.quote)
    }

    fn is_raw(&self) -> bool {
        self.fstrings.last().is_some_and(|fstring| fstring.is_raw)
    }
}

impl Indentation {
    fn of(space: &str) -> Self {
        space.bytes().fold(Indentation::default(), |width, byte| match byte {
            b'\x0c' => Indentation::default(),
            b'\t' => Indentation { columns: (width.columns / 8 + 1) * 8, characters: width.characters + 1 },
            _ => Indentation { columns: width.columns + 1, characters: width.characters + 1 },
        })
    }
}

/// The span of the last line of `gap`, which ends at `end`. That is the indentation of what comes next.
pub fn last_line(gap: &str, end: usize) -> Range<usize> {
    end - split_last_line(gap).1.len()..end
}

/// The indentation at the end of `gap`. Of lines that backslashes join, the first that has any gives it.
fn leading_space(gap: &str) -> &str {
    let (mut above, mut space) = split_last_line(gap);
    while above.ends_with('\\') {
        let (further_above, line) = split_last_line(above);
        if line.contains('#') {
            break;
        }

        if line.len() > 1 {
            space = &line[..line.len() - 1];
        }
        above = further_above;
    }
    space
}

/// The text before and after the last line end.
fn split_last_line(text: &str) -> (&str, &str) {
    let start = text.rfind(BREAKS).map_or(0, |at| at + 1);
    let (above, line) = text.split_at(start);
    (above.strip_suffix("\r\n").or(above.strip_suffix(BREAKS)).unwrap_or(above), line)
}
