//! Grammars whose tables are values, and not constants of a program.
//!
//! Such a grammar has no Rust code: no actions, hooks or guards. It runs on the same engine as any other, and offers each
//! call of a [`Parser`] but sentences. The value of each of its rules is `()`.

use super::{Parser, Tokens};
use crate::engine::direct::DirectCode;
use crate::engine::top_down::TopDown;
use crate::engine::{Entry, Owning};
use crate::error::{ActionError, BoxedError};
use crate::grammar::{BottomUp, Fields, Host, Language, Prefixed, Searchable, Tables};
use crate::scanner::FirstBytes;
use crate::symbol::{Handle, Symbol};
use crate::text::Input;
use bistack_formats::ids::{RuleId, StateId, SymbolId};
use core::marker::PhantomData;

/// The tables of such a grammar, whose input is `I`.
///
/// Errors and trees name its symbols by `&'static str`, so it has to last as long as the program.
#[derive(Debug)]
pub struct Loaded<I: ?Sized = str> {
    tables: Tables<'static>,
    fields: Fields,
    first_bytes: FirstBytes,
    input: PhantomData<fn(&I)>,
}

/// A rule of it that a parse can start from.
#[derive(Debug)]
pub struct LoadedRule<I: ?Sized + 'static = str> {
    grammar: &'static Loaded<I>,
    start: StateId,
    symbol: SymbolId,
}

impl<I: ?Sized> Clone for LoadedRule<I> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<I: ?Sized> Copy for LoadedRule<I> {}

impl<I: Input + ?Sized> Loaded<I> {
    /// The grammar with these `tables`, and with the bytes of this table of `fields`. It must need none of its Rust code.
    pub fn new(tables: Tables<'static>, fields: &'static [u8]) -> Self {
        let first_bytes = FirstBytes::new(&tables.lexicon, &tables.vocabulary);
        Loaded { tables, fields: Fields { table: fields }, first_bytes, input: PhantomData }
    }

    /// The parser of the rule `symbol`, which starts in the state `start`.
    pub fn parser(&'static self, start: StateId, symbol: SymbolId) -> Parser<LoadedRule<I>, LoadedRule<I>> {
        Parser::new(LoadedRule { grammar: self, start, symbol })
    }

    /// The tokens of `input`.
    pub fn tokens<'i>(&'static self, input: &'i I) -> Tokens<'i, Self, LoadedRule<I>> {
        // The scanner by itself reads no rule.
        Tokens::new(LoadedRule { grammar: self, start: StateId::default(), symbol: SymbolId::EOI }, input)
    }
}

impl<I: Input + ?Sized> Language for Loaded<I> {
    type Input = I;
    type Error = BoxedError;
    type Kind = ();
    type State<'i> = LoadedRule<I>;
    type Values<'i> = ();

    const TABLES: Option<&'static Tables<'static>> = None;
    const KINDS: &'static [Option<()>] = &[];

    #[inline(always)]
    fn tables(rule: &LoadedRule<I>) -> &'static Tables<'static> {
        &rule.grammar.tables
    }

    #[inline(always)]
    fn first_bytes(rule: &LoadedRule<I>) -> &'static FirstBytes {
        &rule.grammar.first_bytes
    }

    fn fields(rule: &LoadedRule<I>) -> &'static Fields {
        &rule.grammar.fields
    }

    fn shift<'i>(_: &mut Self::Values<'i>, _: &mut Host<'i, '_, Self>, _: Symbol) -> Result<(), BoxedError> {
        Ok(())
    }

    fn reduce<'i>(
        _: &mut Self::Values<'i>,
        _: &mut Host<'i, '_, Self>,
        _: RuleId,
        _: Handle,
    ) -> Result<(), ActionError<BoxedError>> {
        Ok(())
    }

    fn discard(_: &mut (), _: SymbolId) {}

    fn exchange(_: &mut (), _: &mut ()) {}
}

impl<I: Input + ?Sized> DirectCode for Loaded<I> {}
impl<I: Input + ?Sized> TopDown for Loaded<I> {}
#[diagnostic::do_not_recommend]
impl<I: Input + ?Sized> BottomUp for Loaded<I> {}
#[diagnostic::do_not_recommend]
impl<I: Input + ?Sized> Searchable for Loaded<I> {}
#[diagnostic::do_not_recommend]
impl<I: Input + ?Sized> Prefixed for Loaded<I> {}

impl<I: Input + ?Sized> Entry for LoadedRule<I> {
    type Language = Loaded<I>;
    type Output<'i> = ();

    const BORROWS: bool = false;

    fn start(rule: &Self) -> (StateId, SymbolId) {
        (rule.start, rule.symbol)
    }

    fn finish<'i>(_: &mut <Loaded<I> as Language>::Values<'i>) -> Self::Output<'i> {}
}

#[diagnostic::do_not_recommend]
impl<I: Input + ?Sized> Owning for LoadedRule<I> {}
