//! All that the run time knows of a grammar: its tables, and the traits that its Rust code implements.

mod host;
mod offers;
pub mod pinned;
mod tables;

pub use host::Host;
pub(crate) use host::scan;
pub use offers::{BottomUp, Prefixed, Searchable};
pub use tables::{Fields, Tables};

use crate::error::ActionError;
use crate::scanner::direct::{Cursor, UNSURE};
use crate::scanner::{FirstBytes, ParserQuery, Scanner};
use crate::symbol::{Handle, Symbol};
use crate::text::{Input, Position};
use bistack_formats::chart::Chart;
use bistack_formats::ids::{PatternId, RuleId, SymbolId};
use bistack_formats::needs::{Needs, Reads};
use core::ops::Range;

/// A grammar. Only `grammar!` implements this.
pub trait Language: Sized {
    /// `str` or `[u8]`.
    type Input: Input + ?Sized;
    /// The error of its actions.
    type Error;
    /// Its `enum Kind`, or `()`.
    type Kind: Copy + 'static;
    /// Its `type State`, or `()`.
    type State<'i>;
    /// The stacks of values, one for each type.
    #[doc(hidden)]
    type Values<'i>: Default;

    /// Its tables, if they are constants, which the compiler then folds into the parser. Otherwise its state has them.
    #[doc(hidden)]
    const TABLES: Option<&'static Tables<'static>>;
    /// The features that it may use. Code for the others compiles away.
    #[doc(hidden)]
    const NEEDS: Needs = match Self::TABLES {
        Some(tables) => tables.vocabulary.needs,
        None => Needs::WITHOUT_CODE,
    };
    /// The kind of each symbol. Empty without `enum Kind`.
    #[doc(hidden)]
    const KINDS: &'static [Option<Self::Kind>];

    /// Whether `parse` runs a top-down program, and how much of the stack its actions read.
    #[doc(hidden)]
    const TOP_DOWN: Option<Reads> = None;

    /// Whether that program first goes over the input with no actions, and leaves a bad one to the table.
    #[doc(hidden)]
    const TOP_DOWN_TRIAL: bool = false;

    /// The rules of a top-down program that has no table to explain its errors.
    #[doc(hidden)]
    const CHART: Option<&'static Chart<'static>> = None;

    /// Whether direct code holds copies of the direct scanner, and calls the scanner's step only where they are unsure.
    #[doc(hidden)]
    const SCANS_INLINE: bool = false;

    /// False if each token begins where the one before it ends, as with no scanner and no skip.
    #[doc(hidden)]
    const HAS_GAPS: bool = true;

    /// False if the height of the stack is a close bound on the depth, and no action can fail or be seen. The direct code
    /// of a plain parse then leaves the depth to a replay, which is needed only if the stack grows high.
    #[doc(hidden)]
    const COUNTS_DEPTH: bool = true;

    /// Its tables.
    #[doc(hidden)]
    #[inline(always)]
    fn tables(_state: &Self::State<'_>) -> &'static Tables<'static> {
        const { Self::TABLES.unwrap() }
    }

    /// What the first byte of a match tells.
    #[doc(hidden)]
    #[inline(always)]
    fn first_bytes(_state: &Self::State<'_>) -> &'static FirstBytes {
        const { &FirstBytes::new(&Self::TABLES.unwrap().lexicon, &Self::TABLES.unwrap().vocabulary) }
    }

    /// Its bindings, for the fields of a tree.
    #[doc(hidden)]
    fn fields(state: &Self::State<'_>) -> &'static Fields;

    /// The source of `error`, if that is an error in Rust's sense.
    fn cause(_error: &Self::Error) -> crate::error::Cause<'_> {
        None
    }

    /// The direct scanner of the first mode.
    #[doc(hidden)]
    #[inline(always)]
    fn scan<const SHOWS_SKIPS: bool>(_bytes: &[u8], _cursor: &mut Cursor) -> usize {
        UNSURE
    }

    /// That of any other `mode`.
    #[doc(hidden)]
    #[inline(always)]
    fn scan_in_mode<const SHOWS_SKIPS: bool>(_mode: usize, _bytes: &[u8], _cursor: &mut Cursor) -> usize {
        UNSURE
    }

    /// Gives `token` its value.
    #[doc(hidden)]
    fn shift<'i>(
        values: &mut Self::Values<'i>,
        host: &mut Host<'i, '_, Self>,
        token: Symbol,
    ) -> Result<(), Self::Error>;

    /// Replaces the values of the body of `handle` by those of the head. The head of a rewriting rule goes on the input.
    #[doc(hidden)]
    fn reduce<'i>(
        values: &mut Self::Values<'i>,
        host: &mut Host<'i, '_, Self>,
        rule: RuleId,
        handle: Handle<'_>,
    ) -> Result<(), ActionError<Self::Error>>;

    /// Moves the value of `symbol` to the input, or from it.
    #[doc(hidden)]
    #[inline(always)]
    fn transfer(_values: &mut Self::Values<'_>, _symbol: SymbolId, _to_input: bool) {}

    /// Drops the value of `symbol`, which is on top of the stack.
    #[doc(hidden)]
    fn discard(values: &mut Self::Values<'_>, symbol: SymbolId);

    /// Swaps the stacks whose types do not borrow the input.
    #[doc(hidden)]
    fn exchange(kept: &mut Self::Values<'static>, lent: &mut Self::Values<'_>);

    /// Tells `position!` where the parse begins.
    #[doc(hidden)]
    #[inline(always)]
    fn count_lines_from(_values: &mut Self::Values<'_>, _start: Position) {}

    /// The kind that the guards give `token` now.
    #[doc(hidden)]
    #[inline(always)]
    fn classify(_host: &Host<'_, '_, Self>, token: Symbol) -> SymbolId {
        token.id
    }

    /// How many bytes of `rest` belong to the match of `pattern` at `span`, if that is known.
    #[doc(hidden)]
    fn read_on<'i>(
        _host: &Host<'i, '_, Self>,
        _pattern: PatternId,
        _span: Range<usize>,
        _rest: &'i Self::Input,
    ) -> Option<usize> {
        None
    }

    /// How many bytes after its match `text` the hook of `pattern` may read.
    #[doc(hidden)]
    #[inline(always)]
    fn peek_length(_pattern: PatternId, _text: &Self::Input) -> usize {
        0
    }

    /// Runs the hook of `pattern`, or that of the end of the input.
    #[doc(hidden)]
    #[inline(always)]
    fn hook(
        _host: &mut Host<'_, '_, Self>,
        _pattern: Option<PatternId>,
        _span: Range<usize>,
        _scanner: &mut Scanner,
        _parser: Option<&dyn ParserQuery>,
    ) -> Result<(), Self::Error> {
        Ok(())
    }
}

/// A grammar with a `type Token`, which parses the tokens of another lexer. Only `grammar!` implements this.
pub trait Foreign: Language {
    /// That type.
    type Token<'i>;

    /// The terminal that `token` is.
    #[doc(hidden)]
    fn terminal(token: &Self::Token<'_>) -> Option<SymbolId>;

    /// Gives `symbol` its value, out of `token`.
    #[doc(hidden)]
    fn shift_foreign<'i>(
        values: &mut Self::Values<'i>,
        host: &mut Host<'i, '_, Self>,
        symbol: Symbol,
        token: Self::Token<'i>,
    ) -> Result<(), Self::Error>;
}
