//! The traits that generated code implements: all that the run time knows of a grammar's Rust code.

use super::direct::{Direct, Exit, Plan};
use super::top_down::Prediction;
use super::tree::fields::Fields;
use crate::error::ActionError;
use crate::lexicon::Lexicon;
use crate::scanner::direct::{Cursor, UNSURE};
use crate::scanner::{Lexical, Outlook, Scanner};
use crate::symbol::{Handle, Symbol};
use crate::text::{Input, Position, Source};
use bistack_formats::chart::Chart;
use bistack_formats::ids::{PatternId, RuleId, StateId, SymbolId};
use bistack_formats::needs::Reads;
use bistack_formats::table::Table;
use bistack_formats::vocabulary::Vocabulary;
use core::ops::Range;

pub use super::offers::{BottomUp, Owning, Prefixed, Searchable};

/// What the code of a grammar works on, besides values.
pub struct Host<'i, 'r, L: Language> {
    /// The input.
    pub source: Source<'i, L::Input>,
    /// The caller's state.
    pub state: &'r mut L::State<'i>,
}

/// The constant data of a grammar.
#[derive(Clone, Copy, Debug)]
pub struct Tables<'t> {
    /// The parser's table.
    pub table: Table<'t>,
    /// The scanner's automaton.
    pub lexicon: Lexicon<'t>,
    /// What their numbers stand for.
    pub vocabulary: Vocabulary<'t>,
}

impl<'t> Tables<'t> {
    /// The stand-in for a grammar that has compile errors.
    pub const NONE: Self = Tables { table: Table::NONE, lexicon: Lexicon::NONE, vocabulary: Vocabulary::NONE };

    /// Reads the three byte strings that the macro emits.
    pub const fn new(table: &'t [u8], lexicon: &'t [u8], vocabulary: &'t [u8]) -> Self {
        Tables { table: Table::new(table), lexicon: Lexicon::new(lexicon), vocabulary: Vocabulary::new(vocabulary) }
    }
}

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

    #[doc(hidden)]
    const TABLES: &'static Tables<'static>;
    /// The kind of each symbol. Empty without `enum Kind`.
    #[doc(hidden)]
    const KINDS: &'static [Option<Self::Kind>];
    /// Its bindings, for the fields of a tree.
    #[doc(hidden)]
    const FIELDS: &'static Fields;

    /// Whether `parse` runs a top-down program, and how much of the stack its actions read.
    #[doc(hidden)]
    const TOP_DOWN: Option<Reads> = None;

    /// The rules of a top-down program that has no table to explain its errors.
    #[doc(hidden)]
    const CHART: Option<&'static Chart<'static>> = None;

    /// Whether direct code holds copies of the direct scanner, and calls the scanner's step only where they are unsure.
    #[doc(hidden)]
    const SCANS_INLINE: bool = false;

    /// False if the height of the stack is a close bound on the depth, and no action can fail or be seen. The direct code
    /// of a plain parse then leaves the depth to a replay, which is needed only if the stack grows high.
    #[doc(hidden)]
    const COUNTS_DEPTH: bool = true;

    /// The direct scanner of the first mode.
    #[doc(hidden)]
    #[inline(always)]
    fn scan<const SHOWS_SKIPS: bool>(_bytes: &[u8], _cursor: &mut Cursor) -> usize {
        UNSURE
    }

    /// Whether direct code can take over in `state`.
    #[doc(hidden)]
    #[inline(always)]
    fn has_direct_code(_state: StateId) -> bool {
        false
    }

    /// The parser as direct code. It goes on for as long as it can, so it only ever returns an [`Exit`].
    #[doc(hidden)]
    fn direct<'i, P: Plan>(
        _run: &mut Direct<'_, Self, P>,
        _values: &mut Self::Values<'i>,
        _host: &mut Host<'i, '_, Self>,
    ) -> Result<core::convert::Infallible, Exit> {
        Err(Exit::Left)
    }

    /// The top-down program. It leaves the value of the entry on its stack.
    #[doc(hidden)]
    fn predict<'i>(
        _run: &mut Prediction<'_, Self>,
        _values: &mut Self::Values<'i>,
        _host: &mut Host<'i, '_, Self>,
    ) -> Result<(), Exit> {
        Err(Exit::Left)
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

    /// Runs the hook of `pattern`, or that of the end of the input.
    #[doc(hidden)]
    #[inline(always)]
    fn hook(
        _host: &mut Host<'_, '_, Self>,
        _pattern: Option<PatternId>,
        _span: Range<usize>,
        _scanner: &mut Scanner,
        _parser: Option<&dyn Outlook>,
    ) -> Result<(), Self::Error> {
        Ok(())
    }
}

/// A rule that a parse can start from. Only `grammar!` implements this.
pub trait Entry {
    /// Its grammar.
    type Language: Language;
    /// Its type.
    type Output<'i>;

    #[doc(hidden)]
    const START: StateId;
    /// The rule.
    #[doc(hidden)]
    const SYMBOL: SymbolId;
    /// Whether the type of a value on the way to it borrows the input.
    #[doc(hidden)]
    const BORROWS: bool;

    /// Takes the rule's value, once the input is accepted.
    #[doc(hidden)]
    fn finish<'i>(values: &mut <Self::Language as Language>::Values<'i>) -> Self::Output<'i>;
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

/// The input of the grammar of `R`.
pub type InputOf<R> = <<R as Entry>::Language as Language>::Input;
/// The error of the actions of the grammar of `R`.
pub type ErrorOf<R> = <<R as Entry>::Language as Language>::Error;
/// The state of the grammar of `R`.
pub type StateOf<'i, R> = <<R as Entry>::Language as Language>::State<'i>;
/// The kinds of the grammar of `R`.
pub type KindOf<R> = <<R as Entry>::Language as Language>::Kind;

impl<'i, L: Language> Host<'i, '_, L> {
    /// A host to lend to a call, so that the compiler can go on knowing what this one holds.
    #[inline(always)]
    pub fn lend(&mut self) -> Host<'i, '_, L> {
        Host { source: self.source, state: self.state }
    }

    /// The text of `symbol`. One that the input does not hold has the shortest text of its kind.
    #[inline(always)]
    pub fn text(&self, symbol: Symbol) -> &'i L::Input {
        if symbol.made_up {
            L::Input::from_bytes(Self::VOCABULARY.sample(symbol.id))
        } else {
            self.source.text(symbol.span())
        }
    }

    /// What the hook of `pattern` is run for. An empty match is a token that a repair has put in.
    #[inline(always)]
    pub fn matched(&self, pattern: Option<PatternId>, span: &Range<usize>) -> Symbol {
        let inserted =
            pattern.filter(|_| span.start == span.end).and_then(|pattern| Self::VOCABULARY.pattern(pattern).symbol);
        Symbol { id: inserted.unwrap_or_default(), made_up: inserted.is_some(), start: span.start, end: span.end }
    }

    /// The character or byte that `symbol` is.
    #[inline(always)]
    pub fn unit(&self, symbol: Symbol) -> <L::Input as Input>::Unit {
        self.text(symbol).first_unit()
    }
}

impl<L: Language> Lexical for Host<'_, '_, L> {
    type Input = L::Input;
    type Error = L::Error;

    const LEXICON: &'static Lexicon<'static> = &L::TABLES.lexicon;
    const VOCABULARY: &'static Vocabulary<'static> = &L::TABLES.vocabulary;

    #[inline(always)]
    fn source(&self) -> Source<'_, L::Input> {
        self.source
    }

    #[inline(always)]
    fn scan<const SHOWS_SKIPS: bool>(bytes: &[u8], cursor: &mut Cursor) -> usize {
        L::scan::<SHOWS_SKIPS>(bytes, cursor)
    }

    #[inline]
    fn read_on(&self, pattern: PatternId, span: Range<usize>, limit: usize) -> Option<usize> {
        let rest = self.source.text(span.end..limit);
        L::read_on(self, pattern, span, rest)
    }

    #[inline]
    fn hook(
        &mut self,
        pattern: Option<PatternId>,
        span: Range<usize>,
        scanner: &mut Scanner,
        parser: Option<&dyn Outlook>,
    ) -> Result<(), L::Error> {
        L::hook(self, pattern, span, scanner, parser)
    }
}
