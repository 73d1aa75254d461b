//! What a grammar offers its users.

mod find;
mod foreign;
mod inspect;
mod parser;
mod predict;
mod recover;
mod replay;
mod semantics;
mod session;
mod tokens;

pub use find::{Phrase, Phrases};
pub use foreign::SpannedToken;
pub use parser::Parser;
pub use replay::Job;
pub(crate) use semantics::{Evaluate, Hosted};
pub(crate) use session::Session;
pub use tokens::{Token, Tokens};
