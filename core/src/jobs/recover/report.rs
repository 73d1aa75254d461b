//! The list of errors: one for each mistake.

use super::pending::{Change, Edit};
use super::reader::Reader;
use crate::error::{CauseOf, Details, Error, ErrorKind, Failure};
use crate::explain::opener::OpenerSearch;
use crate::explain::{ErrorContext, ParserBefore};
use crate::parser::{Driver, Halt};
use crate::scanner::{Fault, JUNK};
use crate::symbol::Symbol;
use crate::text::{Position, Segment, Source};
use alloc::string::String;
use alloc::vec::Vec;
use bistack_formats::hints::Sort;
use bistack_formats::ids::SymbolId;

/// To scan this many bytes costs as much as to look at a frame of the stack.
const BYTES_PER_FRAME: usize = 16;

/// Until the end, the errors have no line and column. Those are then counted in one pass.
pub struct Report<E> {
    errors: Vec<Error<E>>,
    /// Whether the last of them is that of the repair at hand, and not an earlier one that the repair is added to.
    is_last_new: bool,
    /// Where the token starts that the last syntax error is for. That error may blame other text.
    last_fault: Option<usize>,
    /// A token at fault that starts before here is a part of the last error.
    covered: usize,
    cause: CauseOf<E>,
}

impl<E> Report<E> {
    pub fn new(cause: CauseOf<E>) -> Self {
        Report { errors: Vec::new(), is_last_new: false, last_fault: None, covered: 0, cause }
    }

    /// Gives the last error the repairs that the reader has made.
    fn add_repairs(&mut self, reader: &mut Reader) {
        if let Some(last) = self.errors.last_mut() {
            last.details_mut().repairs.append(&mut reader.repairs);
        }
    }

    /// Reports the `failures` of code so far. Repairs from now on belong to the last of them.
    pub fn add_failures(&mut self, reader: &mut Reader, failures: &mut Vec<Failure<E>>) {
        self.add_repairs(reader);
        let failed = |Failure { error, span }| Error::of_action(error, self.cause, Details::at(span, Position::START));
        self.errors.extend(failures.drain(..).map(failed));
    }

    /// How many tokens the next error may read ahead, if it may look at so many `frames`. The first is told as `parse` tells it.
    pub fn reach(&self, frames: usize) -> usize {
        if self.errors.is_empty() { usize::MAX } else { frames }
    }

    /// Reports `fault`, which comes after the reader's queue. So many `frames` are searched for an open bracket.
    pub fn add_syntax_error(
        &mut self,
        reader: &mut Reader,
        driver: &Driver,
        fault: Symbol,
        is_scanned: bool,
        complaint: Option<String>,
        frames: usize,
    ) {
        let is_repeat =
            self.last_fault == Some(fault.start) && self.errors.last().is_some_and(|last| !last.repairs().is_empty());
        let is_same_mistake =
            is_repeat || fault.start < self.covered || !reader.edits.is_empty() || reader.since_edit < reader.grace;
        self.is_last_new = self.errors.is_empty() || !is_same_mistake || complaint.is_some();
        if !self.is_last_new {
            return;
        }
        self.last_fault = Some(fault.start);
        reader.grace = 0;

        let mut probe = driver.probe();
        reader.follow_queue(&mut probe);
        let scanner = is_scanned.then_some(&reader.scanner);
        let is_unfinished = reader.waiting.front().is_some_and(|pending| pending.peeked.is_unfinished);
        let stop = match fault.id {
            JUNK if is_unfinished => Halt::Failed(Fault::Unterminated(fault.start)),
            JUNK => Halt::Failed(Fault::NoMatch(fault.span())),
            SymbolId::EOI if !reader.scanner.modes.is_empty() => Halt::Failed(Fault::Unclosed),
            _ => Halt::Unexpected(fault),
        };

        // A segment that begins at the token before keeps the context from counting lines.
        let mut position = Position::START;
        let blamed = if fault.made_up { reader.scanner.hook_start.min(fault.start) } else { fault.start };
        position.offset = reader.scanner.recent[0].start.min(blamed).min(reader.source.end());
        // To tell whether a token is only cut short may take all the rest of the input, unless that is called incomplete.
        let complete =
            self.errors.is_empty() || reader.source.end().saturating_sub(fault.start) / BYTES_PER_FRAME < frames;
        let source = Source { segments: &[Segment { position, index: position.offset }], complete, ..reader.source };
        let parser = Some(ParserBefore::Stack(probe.clone()));
        let context = ErrorContext { tables: reader.tables, source, scanner, parser, reach: self.reach(frames) };
        let mut error = context.explain(stop, self.cause, 0, None);
        error.details_mut().complaint = complaint;

        let queued = reader.queue.iter().filter(|pending| pending.is_token()).map(|pending| pending.token());
        let passed_over = driver.queued().len().saturating_sub(frames);
        let later: Vec<_> = driver.queued().skip(passed_over).chain(queued).collect();
        let frames = driver.view().top.height.min(frames.saturating_sub(driver.queued().len()));
        let search = OpenerSearch { view: driver.view(), frames, later: &later, probe, scanner };
        search.point_at_opener(reader.tables, &reader.source, fault.id, &mut error);

        self.errors.push(error);
    }

    /// Has the last error stand for all tokens at fault up to the one that starts at `last`.
    pub fn cover(&mut self, last: usize) {
        self.covered = self.covered.max(last.saturating_add(1));
    }

    /// Takes back the syntax error that has just been added.
    pub fn retract(&mut self) {
        if core::mem::take(&mut self.is_last_new) {
            self.errors.pop();
        }
    }

    /// Looks at the edits that have been chosen for the last error.
    pub fn review(&mut self, reader: &mut Reader, edits: &[Edit]) {
        let vocabulary = &reader.tables.vocabulary;
        let mut overruling_edits = 0;
        for pair in edits.windows(2) {
            let (Change::Insert(kind), Change::Delete { text, first, .. }) = (&pair[0].change, &pair[1].change) else {
                continue;
            };
            let word = reader.source.text(text.clone());
            if vocabulary.guarded_kinds(*first).any(|other| other == kind.index()) {
                overruling_edits += pair.len();
                reader.overruled.push((word, *kind));
            }
            let is_typo = edits.len() == pair.len()
                && vocabulary.sort(*first) == Sort::Value
                && vocabulary.is_misspelt(word, *kind);
            if let Some(error) = self.errors.last_mut()
                && is_typo
                && self.is_last_new
            {
                error.details_mut().suggest(word, vocabulary, *kind);
            }
        }

        // An earlier repair may have cost the state a declaration, or left hooks and the parser with different blocks.
        let is_of_blocks = |edit: &Edit| {
            let (Change::Insert(kind) | Change::Delete { first: kind, .. }) = edit.change;
            let has_text = matches!(&edit.change, Change::Delete { text, .. } if !text.is_empty());
            vocabulary.sort(kind) == Sort::Layout && vocabulary.closes(kind) && !has_text
        };
        let is_consequence = overruling_edits == edits.len() || edits.iter().all(is_of_blocks);
        if self.is_last_new && self.errors.len() > 1 && is_consequence {
            self.errors.pop();
        }
    }

    /// All errors in the order of the input, with the `others` that the parser itself has met.
    pub fn finish(self, source: Source<[u8]>, others: Vec<Error<E>>) -> Vec<Error<E>> {
        let mut errors = self.errors;
        errors.extend(others);
        errors.sort_by_key(|error| error.span().start);
        errors.dedup_by(|later, earlier| {
            later.span() == earlier.span()
                && matches!([later.kind(), earlier.kind()], [ErrorKind::Action(_), ErrorKind::Action(_)])
        });

        let mut counted = Position::START;
        for error in &mut errors {
            let start = error.span().start;
            counted = source.position_after(counted, start);
            let Position { line, column, .. } = counted.before(source.text(start.min(source.end())..source.end()));
            error.details_mut().line = line;
            error.details_mut().column = column;
        }
        errors
    }
}
