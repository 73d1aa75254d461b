//! What a grammar offers its users. How a job works is not known here.

mod find;
mod foreign;
mod inspect;
pub mod loaded;
mod parser;
mod prefix;
#[cfg(feature = "std")]
mod reader;
mod recover;
mod sentences;
mod stream;
mod tokens;

pub use find::{Phrase, Phrases};
pub use foreign::{Described, DescribedToken, SpannedToken};
pub use parser::Parser;
pub use sentences::Sentences;
pub use stream::Stream;
pub use tokens::{Token, Tokens, TokensWithSkips};
