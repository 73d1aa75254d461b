//! The lowest layer: ids, table formats, text and positions. Nothing here runs a grammar.

pub mod chart;
pub mod fields;
pub mod hints;
pub mod ids;
pub mod limits;
pub mod needs;
pub mod outlook;
pub mod recipe;
pub mod rewriting;
pub mod symbol;
pub mod table;
pub mod text;
pub mod vocabulary;
