//! Text out of files as people save them.

use super::{BOM, Position, valid_start};
use alloc::borrow::Cow;
use alloc::string::String;
use core::fmt::{self, Display, Formatter};

/// Why bytes are not text, and where that shows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DecodeError {
    offset: usize,
    position: Position,
    cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Cause {
    Legacy(u8),
    Binary(u8),
    CutShort,
    LoneSurrogate,
    Utf32,
}

/// The text of a file in UTF-8 or UTF-16, without its byte order mark.
///
/// UTF-8 is borrowed. UTF-16 is known by its mark or, without one, by starting with mostly ASCII. Line ends stay as
/// they are.
///
/// # Errors
///
/// For any other bytes, the place where they go wrong and the likely cause.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, DecodeError> {
    match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => Err(DecodeError::after("", 0, Cause::Utf32)),
        [0xff, 0xfe, units @ ..] => utf16(units, 2, u16::from_le_bytes),
        [0xfe, 0xff, units @ ..] => utf16(units, 2, u16::from_be_bytes),
        _ if looks_like_utf16(bytes, u16::from_le_bytes) => utf16(bytes, 0, u16::from_le_bytes),
        _ if looks_like_utf16(bytes, u16::from_be_bytes) => utf16(bytes, 0, u16::from_be_bytes),
        _ => utf8(bytes),
    }
}

fn units(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> impl Iterator<Item = u16> + Clone {
    bytes.chunks_exact(2).map(move |pair| unit([pair[0], pair[1]]))
}

/// Such bytes can be valid UTF-8 too, with a NUL after each letter, which nobody means.
fn looks_like_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> bool {
    const SAMPLE: usize = 256;
    let sample = units(bytes, unit).take(SAMPLE);
    let is_ascii = |unit: &u16| matches!(unit, 0x09..=0x0d | 0x20..=0x7e);
    bytes.len().is_multiple_of(2)
        && sample.clone().all(|unit| unit != 0)
        && 2 * sample.clone().filter(is_ascii).count() > sample.count()
}

fn utf8(bytes: &[u8]) -> Result<Cow<'_, str>, DecodeError> {
    let text = bytes.strip_prefix(BOM).unwrap_or(bytes);
    core::str::from_utf8(text).map(Cow::Borrowed).map_err(|error| {
        let (valid, rest) = text.split_at(error.valid_up_to());
        let cause = match error.error_len() {
            _ if text.iter().take(1024).any(|&byte| byte < 0x09) => Cause::Binary(rest[0]),
            // A last byte by itself is as likely to be a whole character of an older encoding.
            None if rest.len() > 1 || !valid.is_ascii() => Cause::CutShort,
            _ => Cause::Legacy(rest[0]),
        };
        DecodeError::after(valid_start(valid), bytes.len() - rest.len(), cause)
    })
}

fn utf16(bytes: &[u8], mut offset: usize, unit: fn([u8; 2]) -> u16) -> Result<Cow<'static, str>, DecodeError> {
    let mut text = String::with_capacity(bytes.len() / 2);
    for character in char::decode_utf16(units(bytes, unit)) {
        let character = character.map_err(|_| DecodeError::after(&text, offset, Cause::LoneSurrogate))?;
        text.push(character);
        offset += 2 * character.len_utf16();
    }
    if bytes.len().is_multiple_of(2) {
        Ok(Cow::Owned(text))
    } else {
        Err(DecodeError::after(&text, offset, Cause::CutShort))
    }
}

impl DecodeError {
    fn after(text: &str, offset: usize, cause: Cause) -> Self {
        DecodeError { offset, position: Position::START.after(text.as_bytes()), cause }
    }

    /// How many bytes come before the first that is wrong.
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// The line of that byte, from 1.
    pub fn line(&self) -> usize {
        self.position.line
    }

    /// The column of that byte, from 1, in characters.
    pub fn column(&self) -> usize {
        self.position.column
    }
}

/// `line:column: message`, on one line.
impl Display for DecodeError {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}: ", self.line(), self.column())?;
        match self.cause {
            Cause::Legacy(byte) => write!(
                formatter,
                "byte 0x{byte:02X} is not UTF-8; the file may be in Windows-1252, Latin-1 or the like, so save it as UTF-8"
            ),
            Cause::Binary(byte) => {
                write!(formatter, "byte 0x{byte:02X} is not UTF-8; the file seems to be binary or compressed")
            }
            Cause::CutShort => formatter.write_str("the file ends inside a character; it may have been cut short"),
            Cause::LoneSurrogate => {
                formatter.write_str("half of a UTF-16 surrogate pair stands alone; the file may be damaged")
            }
            Cause::Utf32 => formatter.write_str("the file is in UTF-32; save it as UTF-8"),
        }
    }
}

impl core::error::Error for DecodeError {}
