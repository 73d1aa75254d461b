//! The words of an error.

use super::{Error, ErrorKind, expected};
use alloc::string::String;
use core::fmt::{self, Display, Formatter, Write};

/// The most characters of the input that a message quotes.
const QUOTED: usize = 32;
/// The most repairs that a message lists.
const REPAIRS: usize = 3;

/// The start of `text`, with what a terminal would act on written as an escape.
pub(crate) fn excerpt(text: &[u8]) -> String {
    let text = String::from_utf8_lossy(&text[..text.len().min(4 * QUOTED + 4)]);
    let mut excerpt = String::new();
    for (index, character) in text.chars().enumerate() {
        if index == QUOTED {
            excerpt.push('…');
            break;
        }
        // A no-break space and its like would look the same as the blank that was expected.
        if character.is_whitespace() && !character.is_ascii() {
            excerpt.extend(character.escape_default());
        } else {
            push_visibly(&mut excerpt, character);
        }
    }
    excerpt
}

/// Appends `character`, or its escape if it is a control character or an invisible one that changes the layout.
pub(super) fn push_visibly(text: &mut String, character: char) {
    let steers = matches!(character, '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}')
        || matches!(character, '\u{2066}'..='\u{2069}' | '\u{feff}');
    if character.is_control() || steers { text.extend(character.escape_default()) } else { text.push(character) }
}

/// Escapes the words of an error that is not ours, as they may quote the input.
struct Visibly<'v, 'f>(&'v mut Formatter<'f>);

impl Write for Visibly<'_, '_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let mut shown = String::new();
        text.chars().for_each(|character| push_visibly(&mut shown, character));
        self.0.write_str(&shown)
    }
}

/// An error without its position.
pub(super) struct Message<'e, E>(pub &'e Error<E>);

impl<E: Display> Display for Message<'_, E> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        let details = self.0.details();
        let found = &details.found;
        match self.0.kind() {
            ErrorKind::UnexpectedToken => write!(formatter, "unexpected {found}"),
            ErrorKind::UnexpectedEnd => formatter.write_str("unexpected end of input"),
            ErrorKind::InvalidToken if details.is_incomplete => write!(formatter, "incomplete token {found}"),
            ErrorKind::InvalidToken => write!(formatter, "invalid token {found}"),
            ErrorKind::TooDeep { limit } => {
                write!(formatter, "nesting is deeper than the limit of {limit}; `.max_depth(n)` raises it")
            }
            ErrorKind::OutOfSteps { rule, .. } if details.is_out_of_memory => {
                write!(formatter, "the readings of `{rule}` take more than {found}; `.max_steps(n)` lifts that limit")
            }
            ErrorKind::OutOfSteps { limit, rule } => {
                write!(formatter, "`{rule}` is still going after the limit of {limit} steps; `.max_steps(n)` raises it")
            }
            ErrorKind::Ambiguous => formatter.write_str(found),
            ErrorKind::Action(error) => write!(Visibly(formatter), "{error}"),
            ErrorKind::InvalidUtf8 if details.is_incomplete => formatter.write_str("the input ends inside a character"),
            ErrorKind::InvalidUtf8 => formatter.write_str("the input is not UTF-8"),
            ErrorKind::BufferFull { limit } => {
                write!(
                    formatter,
                    "the stream needs more than its buffer of {limit} bytes; `.max_buffer(n)` raises that"
                )
            }
            ErrorKind::TooLong { limit } => {
                write!(formatter, "the input is longer than the {limit} bytes that a stream takes on this platform")
            }
            #[cfg(feature = "std")]
            ErrorKind::Io(error) => write!(Visibly(formatter), "cannot read on: {}", **error),
            ErrorKind::AlreadyFailed => formatter.write_str("an action has failed here already"),
        }?;
        if details.lacks_scanner {
            return formatter.write_str("; a grammar with a `type Token` has no scanner, so call `parse_tokens`");
        }
        if let Some(complaint) = &details.complaint {
            write!(Visibly(formatter), ": {complaint}")?;
        }
        if let Some([word, keyword]) = &details.misspelling {
            // The typo says all that the list and the repair would.
            return write!(formatter, "; `{word}` looks like a misspelt `{keyword}`");
        }
        expected::write(&details.expected, &details.closers, formatter)?;
        for (index, repair) in details.repairs.iter().enumerate().take(REPAIRS) {
            write!(formatter, "{}{repair}", if index == 0 { "; to go on, " } else { ", " })?;
        }
        if details.repairs.len() > REPAIRS { formatter.write_str(", …") } else { Ok(()) }
    }
}

/// `line:column: message`, on one line.
impl<E: Display> Display for Error<E> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}: {}", self.line(), self.column(), Message(self))
    }
}
