//! The input: text or bytes, and places in it.

mod bytes;
mod decode;
mod input;
pub mod lines;
mod position;
mod source;

pub use bytes::AsBytes;
pub use decode::{DecodeError, decode};
pub use input::{BOM, Input};
pub use position::Position;
pub use source::{Segment, Source};
