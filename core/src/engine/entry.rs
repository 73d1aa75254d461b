//! The rules that a parse can start from.

use super::direct::DirectCode;
use super::session::Session;
use super::top_down::TopDown;
use crate::grammar::Language;
use crate::limits::Limits;
use bistack_formats::ids::{StateId, SymbolId};

/// A rule that a parse can start from. Only `grammar!` implements this.
pub trait Entry {
    /// Its grammar.
    type Language: Language + DirectCode + TopDown;
    /// Its type.
    type Output<'i>;

    /// Whether the type of a value on the way to it borrows the input.
    #[doc(hidden)]
    const BORROWS: bool;

    /// The state in which a parse starts, and the rule.
    #[doc(hidden)]
    fn start(state: &StateOf<'_, Self>) -> (StateId, SymbolId);

    /// Takes the rule's value, once the input is accepted.
    #[doc(hidden)]
    fn finish<'i>(values: &mut <Self::Language as Language>::Values<'i>) -> Self::Output<'i>;
}

/// An entry whose results do not borrow the input. Only `grammar!` implements this.
#[diagnostic::on_unimplemented(
    message = "the type of this rule borrows the input, which a stream does not keep",
    note = "give the rule a type without `'input`, such as `String`, or read all the input and call `parse`",
    note = "no rule can stream if the error borrows the input, or if `'input` is tied to a parameter of the struct"
)]
pub trait Owning: Entry {}

/// The input of the grammar of `R`.
pub type InputOf<R> = <<R as Entry>::Language as Language>::Input;
/// The error of the actions of the grammar of `R`.
pub type ErrorOf<R> = <<R as Entry>::Language as Language>::Error;
/// The state of the grammar of `R`.
pub type StateOf<'i, R> = <<R as Entry>::Language as Language>::State<'i>;
/// The kinds of the grammar of `R`.
pub type KindOf<R> = <<R as Entry>::Language as Language>::Kind;

impl Session {
    /// A parse of all of an input as the rule `R`.
    pub fn of<R: Entry>(state: &StateOf<'_, R>, limits: Limits) -> Self {
        Session::new::<R::Language>(state, R::start(state).0, None, limits)
    }
}
