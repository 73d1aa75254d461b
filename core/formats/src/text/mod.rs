//! The format of text files: their encodings and their lines. The macro reads files too, for `include_lines!`.

mod decode;
mod position;

pub use decode::{DecodeError, decode};
pub use position::Position;

/// The byte order mark, in UTF-8.
pub const BOM: &[u8] = "\u{feff}".as_bytes();

/// The longest start of `bytes` that is UTF-8.
#[inline]
pub fn valid_start(bytes: &[u8]) -> &str {
    core::str::from_utf8(bytes).unwrap_or_else(|_| bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid()))
}
