//! From tokens to the syntax tree. Names mean nothing yet.

mod ast;
mod code;
mod cursor;
mod expr;
mod header;
mod item;
mod parse_expr;
mod print;
mod split;
mod token_item;

pub use ast::*;
pub use code::{Block, Type, map_tokens};
pub use cursor::{Cursor, shallow};
pub use expr::{Alternative, Capture, Expr, ExprKind, MAX_DEPTH, Repetition};
pub use item::{parse, parse_patterns};
pub use parse_expr::ExprParser;
pub use print::{Spelled, quoted, spell_unit};
