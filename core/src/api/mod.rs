//! What a grammar offers its users.

mod foreign;
mod inspect;
mod parser;
mod replay;
mod semantics;
mod session;
mod tokens;

pub use foreign::SpannedToken;
pub use parser::Parser;
pub use replay::Job;
pub use tokens::{Token, Tokens};
