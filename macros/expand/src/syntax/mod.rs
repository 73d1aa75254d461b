//! From tokens to the syntax tree. Names mean nothing yet.

mod ast;
mod code;
mod cursor;
mod expr;
pub mod gather;
mod generics;
mod header;
mod item;
mod parse_atom;
mod parse_expr;
mod print;
mod replace;
mod shared;
mod skip_rules;
mod split;
mod state_use;
mod token_item;

pub use ast::*;
pub use code::{Block, Type};
pub use cursor::{Cursor, shallow};
pub use expr::{Alternative, Capture, Expr, ExprKind, MAX_DEPTH, Repetition};
pub use generics::Generics;
pub use item::{parse, parse_patterns};
pub use parse_expr::ExprParser;
pub use print::{Spelled, quoted, spell_unit};
pub use replace::{map_code, map_tokens};
pub use state_use::StateUse;
