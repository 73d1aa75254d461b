//! The lowest layer: ids, table formats, text and positions, and errors as data. Nothing here runs a grammar.

pub mod error;
pub mod hints;
pub mod ids;
pub mod limits;
pub mod needs;
pub mod recipe;
pub mod symbol;
pub mod table;
pub mod text;
pub mod vocabulary;
