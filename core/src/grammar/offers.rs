//! Which jobs a grammar can do. Where it cannot, these traits give the reason as a compile error.

use super::Language;

/// A grammar whose phrases can be searched for: one that has a scanner, and no hooks in it.
#[diagnostic::on_unimplemented(
    message = "this grammar cannot search a text",
    note = "a search tries the scanner everywhere, so the grammar must have one, with no hook that changes things",
    note = "and it cuts the text anywhere, so no lookahead or `#[commit]` may need more than one token",
    note = "nor may a skip depend on the rule that it is in, as it does with `#[no_skip]` or with no scanner"
)]
pub trait Searchable: BottomUp {}

/// A grammar that offers `parse_prefix`: one whose tokens can be scanned before their actions run.
#[diagnostic::on_unimplemented(
    message = "this grammar cannot parse a prefix",
    note = "all tokens are scanned before it is known where the prefix ends, and so before any action runs",
    note = "that takes a table and a scanner, with no `EOI` hook, and no `state` shared between hooks, guards and actions",
    note = "and no two lookaheads at the end of an entry may allow the same token after the same text"
)]
pub trait Prefixed: BottomUp {}

/// A grammar that has a table. All have, but for those under `#[method(top_down)]` that are not also ELR(1).
#[diagnostic::on_unimplemented(
    message = "this grammar offers only `parse`, `tokens` and sentences",
    note = "it is top-down, and has conflicts under the default method, whose table the other calls need"
)]
pub trait BottomUp: Language {}
