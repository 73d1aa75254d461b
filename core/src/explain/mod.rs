//! From a parse that has stopped to its error: what was expected, what is left open, and how two readings differ.

pub(crate) mod blame;
mod context;
mod expected;
pub(crate) mod forks;
pub(crate) mod lookahead;
mod modes;
pub(crate) mod opener;

pub(crate) use context::{ErrorContext, Stop};
pub(crate) use expected::ParserBefore;

use crate::error::Error;
use crate::grammar::{Language, Tables};
use crate::parser::{Driver, Halt};
use crate::scanner::{Fault, JUNK, Scanner};
use crate::text::Source;
use alloc::vec::Vec;
use bistack_formats::ids::SymbolId;
use opener::OpenerSearch;

/// The error for `stop`, at which `driver` has halted.
#[cold]
pub(crate) fn explain<L: Language>(
    tables: &'static Tables<'static>,
    driver: &mut Driver,
    scanner: Option<&Scanner>,
    source: Source<'_, L::Input>,
    stop: Stop<L::Error>,
) -> Error<L::Error> {
    let resolver = if L::NEEDS.forks { driver.resolver() } else { None };
    if let Some(error) = resolver.and_then(|resolver| forks::explain(tables, &source.bytes(), resolver, &stop)) {
        return error;
    }

    let found = match &stop {
        Halt::Unexpected(token) => Some(token.id),
        Halt::Failed(Fault::NoMatch(_) | Fault::Unterminated(_)) => Some(JUNK),
        Halt::Failed(Fault::Unclosed) => Some(SymbolId::EOI),
        _ => None,
    };
    if found.is_some() {
        driver.probe_before_error();
    }
    let parser = Some(ParserBefore::Stack(driver.probe()));
    let context = ErrorContext { tables, source: source.bytes(), scanner, parser, reach: usize::MAX };
    let mut error = context.explain(stop, L::cause, driver.max_depth(), Some(driver));

    if let Some(found) = found {
        let start = error.span().start;
        let later: Vec<_> = driver.queued().filter(|token| token.start < start).collect();
        let view = driver.view();
        let search = OpenerSearch { view, frames: view.top.height, later: &later, probe: driver.probe(), scanner };
        search.point_at_opener(tables, &source.bytes(), found, &mut error);
    }
    error
}
