//! The input: text or bytes, and places in it.

mod bytes;
mod input;
pub mod lines;
mod source;

pub use bistack_formats::text::{BOM, DecodeError, Position, decode};
pub use bytes::AsBytes;
pub use input::Input;
pub use source::{Segment, Source};
