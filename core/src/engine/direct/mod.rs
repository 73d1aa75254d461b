//! How direct code takes over from the table, and hands back.
//!
//! Direct code makes no error and accepts nothing. Whatever it has no code for, it leaves to the table, with the stack
//! and the token at hand as the table would have them.

mod characters;
mod pieces;
mod shared;

pub use shared::arm_in;

use super::choice::{Observer, counts_depth, reads_symbols};
use crate::error::{ActionError, Failure};
use crate::explain::Stop;
use crate::grammar::{Host, Language};
use crate::parser::{Driver, Halt, Lookahead, Registers, Setup, Sink, Symbols};
use crate::scanner::direct::{Cursor, Window};
use crate::scanner::{Fault, Scanner};
use crate::text::Source;
use bistack_formats::ids::{StateId, SymbolId};
use bistack_formats::table::Table;
use core::marker::PhantomData;

/// Why direct code stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// The table has to go on.
    Left,
    /// The token at hand cannot come.
    Unexpected,
    /// The top symbol opens more rules than the limit allows.
    TooDeep,
    /// The scanner or an action failed, as has been noted.
    Failed,
}

/// The parser of a grammar as direct code. By default there is none.
pub trait DirectCode: Language {
    /// Whether direct code can take over in `state`.
    #[inline(always)]
    fn has_direct_code(_state: StateId) -> bool {
        false
    }

    /// The parser as direct code. It goes on for as long as it can, so it only ever returns an [`Exit`].
    fn direct<'i, P: Plan>(
        _run: &mut Direct<'_, Self, P>,
        _values: &mut Self::Values<'i>,
        _host: &mut Host<'i, '_, Self>,
    ) -> Result<core::convert::Infallible, Exit> {
        Err(Exit::Left)
    }
}

/// What one copy of direct code is for.
pub trait Plan {
    /// What it tells of each step.
    type Observer: Observer;
    /// Whether it runs actions.
    const ACTS: bool;
    /// Whether its own copies of the scanner can be used. They can show skips only in a whole input.
    const MAY_SCAN_INLINE: bool;
    /// Whether the source is all of the input, in one piece.
    const IS_WHOLE: bool;
}

struct Planned<O, const ACTS: bool, const IS_WHOLE: bool>(PhantomData<O>);

impl<O: Observer, const ACTS: bool, const IS_WHOLE: bool> Plan for Planned<O, ACTS, IS_WHOLE> {
    type Observer = O;
    const ACTS: bool = ACTS;
    const MAY_SCAN_INLINE: bool = IS_WHOLE || !O::SEES_ALL;
    const IS_WHOLE: bool = IS_WHOLE;
}

/// The [`Setup`] of the grammar `L` under the plan `P`.
pub struct SetupOf<L, P>(PhantomData<(L, P)>);

impl<L: Language, P: Plan> Setup for SetupOf<L, P> {
    const TABLE: &'static Table<'static> = match L::TABLES {
        Some(tables) => &tables.table,
        // Only a grammar whose tables are constants has direct code.
        None => &Table::NONE,
    };
    const SYMBOLS: Symbols = match reads_symbols::<L, P::Observer>(P::ACTS) {
        false => Symbols::Counted,
        true if L::NEEDS.exact_symbols() => Symbols::Exact,
        true => Symbols::Spanned,
    };
    const IS_GAPLESS: bool = !L::HAS_GAPS && P::Observer::IS_STRICT;
    const EXPLAINS: bool = !P::Observer::IS_REPLAYED;
    const COUNTS_DEPTH: bool = counts_depth::<L, P::Observer>();
}

/// What has gone wrong outside direct code. It is kept apart, as its drop would keep the rest out of registers.
enum Caught<E> {
    Scanner(Fault<E>),
    TokenAction(E),
    RuleAction(ActionError<E>),
}

/// The locals of direct code.
pub struct Direct<'d, L: Language, P: Plan> {
    /// The parser's.
    pub stack: Registers<'d, SetupOf<L, P>>,
    /// The span of the last token, in the window.
    pub cursor: Cursor,
    /// Its kind, or another answer of an inline scanner.
    pub kind: usize,
    /// Why a shared step has stopped it.
    pub exit: Exit,
    /// That of the reduction at hand.
    head: SymbolId,
    /// The kind that the token was scanned as.
    scanned: SymbolId,
    /// Where the inline scanner last went on from, if the observer sees all.
    scanned_to: usize,
    is_made_up: bool,
    is_at_hand: bool,
    is_confirmed: bool,
    /// Whether it has been seen as a right context, and so has its value already, which waits on the input.
    is_held: bool,
    /// Whether the cursor tells all about the scanner. If not, the next token takes the scanner's step.
    is_scanner_idle: bool,
    window: Window,
    scanner: &'d mut Scanner,
    observer: &'d mut P::Observer,
    caught: &'d mut Option<Caught<L::Error>>,
}

/// What direct code takes over.
pub(crate) struct Parts<'p, 't, O> {
    pub driver: &'p mut Driver<'t>,
    pub scanner: &'p mut Scanner,
    pub observer: &'p mut O,
}

/// Runs direct code until it stops, and leaves in `ahead` what it has read.
#[inline(never)]
pub(crate) fn run<'i, L: DirectCode, O: Observer, const ACTS: bool, const IS_WHOLE: bool>(
    Parts { driver, scanner, observer }: Parts<O>,
    values: &mut L::Values<'i>,
    host: &mut Host<'i, '_, L>,
    ahead: &mut Lookahead,
) -> Result<(), Stop<L::Error>> {
    let is_windowed = Direct::<L, Planned<O, ACTS, IS_WHOLE>>::IS_WINDOWED;
    let window = if is_windowed { Window::of(host.source.bytes()) } else { Window::WHOLE };
    let mut caught = None;
    let mut run = Direct::<L, Planned<O, ACTS, IS_WHOLE>> {
        cursor: scanner.cursor(window.dropped).with_opaque_zero(),
        stack: Registers::new(driver),
        head: SymbolId::EOI,
        kind: 0,
        exit: Exit::Left,
        scanned: SymbolId::EOI,
        scanned_to: scanner.position,
        is_made_up: false,
        is_at_hand: false,
        is_confirmed: false,
        is_held: false,
        // The hook of a skip may have put in the last token, and a tree must then be told of the next skip.
        is_scanner_idle: scanner.is_idle(host) && !(L::NEEDS.hooks && O::SEES_ALL),
        window,
        scanner: &mut *scanner,
        observer,
        caught: &mut caught,
    };
    // As locals, these can be known to the compiler and kept in registers. Only small parsers gain by moving the values.
    let source = if IS_WHOLE { Source::whole(host.source.buffer) } else { host.source };
    let host = &mut Host { source, state: host.state };
    let Err(exit) = if L::SCANS_INLINE {
        let mut stacks = core::mem::take(values);
        let exit = L::direct(&mut run, &mut stacks, host);
        *values = stacks;
        exit
    } else {
        L::direct(&mut run, values, host)
    };

    let top = run.stack.finish();
    let handle = if exit == Exit::Failed && run.is_reducing() { run.stack.span() } else { 0..0 };
    if O::IS_REPLAYED {
        run.mark_at_last();
    }
    *ahead = run.hand_over();
    match (exit, caught) {
        (_, Some(Caught::Scanner(fault))) => Err(Halt::Failed(fault)),
        (_, Some(Caught::RuleAction(error))) => Err(Halt::Failed(Fault::Failed(error.within(handle)))),
        (_, Some(Caught::TokenAction(error))) => {
            ahead.is_at_hand = false;
            Err(Halt::Failed(Fault::Failed(Failure { error, span: ahead.token.span() })))
        }
        (Exit::TooDeep, None) if !counts_depth::<L, O>() && ahead.is_at_hand => {
            // The parse may be resumed, and then reads the token again.
            scanner.position = ahead.token.start;
            Err(Halt::TooDeep(top))
        }
        (Exit::TooDeep, None) => Err(Halt::TooDeep(top)),
        (Exit::Unexpected, None) => Err(Halt::Unexpected(ahead.token)),
        (Exit::Left | Exit::Failed, None) => Ok(()),
    }
}
