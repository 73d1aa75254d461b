//! The errors that come of forks, and the words for two readings of one text.

use crate::error::{Details, Error, ErrorKind, excerpt};
use crate::grammar::Tables;
use crate::parser::Halt;
use crate::parser::fork::{Reading, Resolver, Verdict};
use crate::symbol::Symbol;
use crate::text::{Position, Source};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Range;

/// How many parts of a reading are shown, and how many of them come before the first that the other reading lacks.
const SHOWN_PARTS: usize = 7;
const PARTS_BEFORE: usize = 2;

/// The error for `stop`, if it is one that only the resolver can explain.
#[cold]
pub(crate) fn explain<E, F>(
    tables: &Tables<'static>,
    source: &Source<[u8]>,
    resolver: &Resolver,
    stop: &Halt<F>,
) -> Option<Error<E>> {
    let at = |span: Range<usize>| Details::at(span.clone(), source.position(span.start));
    match *stop {
        Halt::Ambiguous => {
            let verdict = resolver.ambiguity()?;
            Some(ambiguity(tables, source, verdict, source.position(verdict.span.start)))
        }
        Halt::OutOfSteps(rule) => {
            let (limit, span) = resolver.exhaustion()?;
            let memory = resolver.exceeded_memory();
            let found = memory.map_or_else(String::new, |bytes| format!("{} MiB", bytes >> 20));
            let kind = ErrorKind::OutOfSteps { limit, rule: tables.vocabulary.rule(rule) };
            Some(Error::new(kind, Details { found, is_out_of_memory: memory.is_some(), ..at(span) }))
        }
        Halt::Unexpected(_) => {
            let span = resolver.forbidden()?.span();
            let found = format!("`{}`", excerpt(source.text(span.clone())));
            Some(Error::new(ErrorKind::UnexpectedToken, Details { found, ..at(span) }))
        }
        _ => None,
    }
}

/// An error for each ambiguity that `resolver` has passed, and that lies in no other. They have no line and column yet.
pub(crate) fn passed_ambiguities<E>(tables: &Tables, source: &Source<[u8]>, resolver: &Resolver) -> Vec<Error<E>> {
    let mut verdicts: Vec<_> = resolver.passed_ambiguities().iter().collect();
    verdicts.sort_by_key(|verdict| (verdict.span.start, Reverse(verdict.span.end)));
    verdicts.dedup_by(|later, earlier| later.span.end <= earlier.span.end);
    verdicts.into_iter().map(|verdict| ambiguity(tables, source, verdict, Position::START)).collect()
}

fn ambiguity<E>(tables: &Tables, source: &Source<[u8]>, verdict: &Verdict, position: Position) -> Error<E> {
    let [first, second] = readings(tables, source, verdict);
    let text = quoted(source, verdict.span.clone());
    let found = format!("`{text}` can be read in two ways: as {first}, and as {second}");
    Error::new(ErrorKind::Ambiguous, Details { found, ..Details::at(verdict.span.clone(), position) })
}

/// The start of the text at `span`. A stream may have let go of some or all of it.
fn quoted(source: &Source<[u8]>, span: Range<usize>) -> String {
    let kept = source.text(span.clone());
    let mut quoted = excerpt(kept);
    if kept.len() < span.len() && !quoted.ends_with('…') {
        quoted.push('…');
    }
    quoted
}

/// The winner and the loser, each as its parts and its alternative: ``e(1-2) - e(3) by `e <- e "-" e` ``.
pub(crate) fn readings(tables: &Tables, source: &Source<[u8]>, verdict: &Verdict) -> [String; 2] {
    let shared = verdict.winner.parts.iter().zip(&verdict.loser.parts).take_while(|(one, other)| one == other);
    let first = shared.count().saturating_sub(PARTS_BEFORE);
    let part = |symbol: &Symbol| {
        let text = quoted(source, symbol.span());
        let is_plain_token = tables.table.is_terminal(symbol.id) && !text.trim().is_empty();
        if is_plain_token { text } else { format!("{}({text})", tables.vocabulary.name(symbol.id)) }
    };

    [&verdict.winner, &verdict.loser].map(|Reading { rule, parts, is_cut }| {
        let mut words: Vec<String> = Vec::new();
        words.extend((*is_cut || first > 0).then(|| "…".into()));
        words.extend(parts.iter().skip(first).take(SHOWN_PARTS).map(part));
        words.extend((parts.len() > first + SHOWN_PARTS).then(|| "…".into()));
        let words = if words.is_empty() { "()".into() } else { words.join(" ") };
        format!("{words} by `{}`", tables.vocabulary.rule(*rule))
    })
}
