//! Going on after errors.
//!
//! The real parser is fed only tokens that a trial has taken, so no action ever runs on a guess.
//!
//! | Job | Modules |
//! | --- | --- |
//! | Reading ahead of the real parser, and making edits | `reader`, `editing`, `pending`, `tokens` |
//! | Trials that go on through the text | `trial`, `guess`, `candidate` |
//! | Finding a repair | `search`, `reopening`, `evaluation` and `ranking`; `crowded`, `completion` and `resume` where no small one exists |
//! | Keeping time linear | `allowance` |
//! | Error alternatives | `alternatives`, `fork_tokens` |
//! | The real parse | this module, `mending`, `acting`, `report`, and `fast_path` where it can run at full speed |

mod acting;
mod allowance;
mod alternatives;
mod candidate;
mod completion;
mod crowded;
mod editing;
mod evaluation;
mod fast_path;
mod fork_tokens;
mod guess;
mod mending;
mod pending;
mod ranking;
mod reader;
mod reopening;
mod report;
mod resume;
mod search;
mod tokens;
mod trial;

pub(crate) use tokens::{Listed, Scanned, Tokens};

use crate::engine::choice::Observer;
use crate::engine::direct::DirectCode;
use crate::engine::session::Session;
use crate::engine::{Entry, ErrorOf};
use crate::error::Error;
use crate::explain::Stop;
use crate::explain::explain;
use crate::explain::forks::passed_ambiguities;
use crate::grammar::{Host, Language};
use crate::parser::{Driver, Halt, Progress, Top};
use crate::scanner::Skips;
use acting::{Acting, Feeding, Interrupted};
use alloc::collections::BTreeSet;
use alloc::vec::Vec;
use allowance::Allowance;
use bistack_formats::ids::SymbolId;
use completion::Completer;
use core::ops::Range;
use fork_tokens::ForkTokens;
use pending::Pending;
use reader::{Pause, Reader};
use report::Report;
use search::Aim;

/// All that a recovery gives.
pub(crate) struct Recovered<'i, R: Entry, O> {
    pub value: Option<R::Output<'i>>,
    /// In the order of the input.
    pub errors: Vec<Error<ErrorOf<R>>>,
    pub observer: O,
    /// Whether the input, as repaired, was accepted.
    pub is_accepted: bool,
    /// The text that no rule took, in order.
    pub deleted: Vec<Range<usize>>,
    /// What the scanner has noted of skips, if it was to.
    pub skips: Skips,
}

struct Recovery<'i, 'r, L: Language, T, O, const ACTS: bool> {
    driver: Driver<'static>,
    sink: Acting<'i, 'r, L, T, O, ACTS>,
    reader: Reader<'i>,
    report: Report<L::Error>,
    /// Made at the first error.
    completer: Option<Completer>,
    allowance: Allowance,
    /// How many bytes the last repair has deleted.
    last_deleted: usize,
    /// The furthest start of a token at fault, and how many errors in a row have not got past it.
    furthest_fault: usize,
    stalls: usize,
    /// The lowest stack at an error at the end of the input, and how many errors there have been since it got so low.
    lowest_at_end: usize,
    stalls_at_end: usize,
    /// Where the text ends that the last error alternative has taken.
    last_alternative: Option<usize>,
    fork_tokens: ForkTokens,
    /// The fingerprints of the stacks with `ERROR` on top that no token in all the rest of the input can follow.
    dead_ends: BTreeSet<u64>,
    /// After how many tokens since the last edit a parse at full speed is tried. `None` if none is to be before the next error.
    full_speed_after: Option<usize>,
}

/// Parses `tokens` to their end, from where `session` is. Actions run if `ACTS`.
pub(crate) fn run<'i, R: Entry, T: Tokens<'i, R::Language>, O: Observer + Default, const ACTS: bool>(
    mut session: Session,
    host: Host<'i, '_, R::Language>,
    tokens: T,
    observer: O,
) -> Recovered<'i, R, O> {
    let source = host.source;
    if T::ARE_SCANNED {
        session.open(&host);
    }
    session.driver.pass_ambiguities();
    let mut recovery = Recovery::<_, _, _, ACTS> {
        driver: session.driver,
        sink: Acting::new(host, tokens, observer),
        reader: Reader::new(session.tables, source.bytes(), session.scanner),
        report: Report::new(R::Language::cause),
        completer: None,
        allowance: Allowance::new(session.tables.vocabulary.symbols_per_word),
        last_deleted: 0,
        furthest_fault: 0,
        stalls: 0,
        lowest_at_end: usize::MAX,
        stalls_at_end: 0,
        last_alternative: None,
        fork_tokens: ForkTokens::default(),
        dead_ends: BTreeSet::new(),
        full_speed_after: Some(0),
    };
    let result = recovery.go();

    let Recovery { mut driver, mut sink, mut reader, mut report, .. } = recovery;
    let is_accepted = matches!(result, Ok(true));
    let has_value = is_accepted && sink.has_all_values() && !reader.has_stray_failure;
    let mut others = match driver.resolver() {
        Some(resolver) if R::Language::NEEDS.forks => passed_ambiguities(session.tables, &source.bytes(), resolver),
        _ => Vec::new(),
    };
    others.extend(result.err().map(|stop| explain::<R::Language>(session.tables, &mut driver, None, source, stop)));
    report.add_failures(&mut reader, &mut sink.failures);
    Recovered {
        value: has_value.then(|| R::finish(&mut sink.values)),
        errors: report.finish(reader.source, others),
        observer: sink.observer,
        is_accepted,
        deleted: reader.deleted,
        skips: reader.scanner.skips.unwrap_or_default(),
    }
}

type Stepped<L> = Result<Progress, Stop<<L as Language>::Error>>;

impl<'i, L: DirectCode, T: Tokens<'i, L>, O: Observer + Default, const ACTS: bool> Recovery<'i, '_, L, T, O, ACTS> {
    /// Parses to the end. False if some error could not be got past.
    fn go(&mut self) -> Result<bool, Stop<L::Error>> {
        let mut progress = self.step(None)?;
        while progress != Progress::Accepted {
            if self.parse_at_full_speed()? == Progress::Accepted {
                break;
            }
            self.driver.expect_trials(true);
            progress = match self.reader.read_ahead(&mut self.sink, self.driver.probe(), self.driver.end()) {
                Pause::Full => self.feed(self.reader.queue.len() - self.reader.lag())?,
                Pause::CatchUp => self.feed(usize::MAX)?,
                Pause::Refused(fault) if self.mend(fault)? => Progress::Hungry,
                Pause::Refused(_) => return Ok(false),
            };
        }
        Ok(true)
    }

    /// Gives the real parser the first `count` of the queue. It takes fewer if the queue is unread meanwhile.
    fn feed(&mut self, count: usize) -> Stepped<L> {
        for _ in 0..count {
            let Some(pending) = self.reader.pop(&mut self.sink) else { break };
            if !pending.is_token() {
                continue;
            }
            if !pending.is_repair {
                self.allowance.pass(1);
            }
            if self.step(Some(pending))? == Progress::Accepted {
                return Ok(Progress::Accepted);
            }
        }
        Ok(Progress::Hungry)
    }

    /// Gives the real parser a token, or has it take the steps that need none. It goes on after each failure of code.
    fn step(&mut self, mut pending: Option<Pending>) -> Stepped<L> {
        loop {
            let top = self.driver.view().top;
            let given = pending.take();
            let interrupted = match self.step_until_failure(given) {
                Ok(progress) => return Ok(progress),
                Err(Halt::Failed(interrupted)) => interrupted,
                Err(Halt::Unexpected(_)) if self.can_take_back_from(top) => {
                    self.take_back(given);
                    return Ok(Progress::Hungry);
                }
                Err(halt) => return Err(as_stop::<L>(halt)),
            };

            let Feeding { is_shifted, is_from_fork, .. } = self.sink.feeding;
            let unshifted = if is_shifted || is_from_fork { None } else { given };
            self.take_back(unshifted);
            self.allowance.begin_error();
            if L::NEEDS.error_alternatives && self.take_alternative_for_failure(interrupted.symbols)? {
                return Ok(Progress::Hungry);
            }
            self.do_without_value(interrupted, unshifted.is_some());
        }
    }

    fn step_until_failure(&mut self, pending: Option<Pending>) -> Result<Progress, Halt<Interrupted>> {
        if let Some(pending) = pending.filter(|pending| ACTS && self.sink.is_acting && !pending.is_repair) {
            self.sink.tokens.hand_over(pending.from);
            self.sink.failed_tokens.extend(pending.has_failed.then(|| pending.token().span()));
        }
        self.sink.feeding = Feeding {
            is_classified: pending.is_some_and(|pending| pending.is_repair || pending.is_overruled),
            may_interrupt: pending.is_none_or(|pending| pending.kind != SymbolId::ERROR),
            is_from_fork: self.driver.has_open_fork() || self.driver.is_within_log() || self.driver.queued().len() > 0,
            is_shifted: false,
        };

        let result = self.driver.step(pending.map(Pending::for_parser), &mut self.sink);
        if ACTS && L::NEEDS.error_alternatives && L::NEEDS.forks {
            self.fork_tokens.note(pending);
            self.fork_tokens.keep_last(self.driver.queued().len());
        }
        result
    }

    /// Whether the real parser can go on, though it has refused a token that the trial took. That happens where the
    /// reductions for the token, which it began at `before`, change what a guard says of it.
    fn can_take_back_from(&self, before: Top) -> bool {
        let now = self.driver.view().top;
        let has_reduced = (now.height, now.frame) != (before.height, before.frame);
        let Feeding { may_interrupt, is_from_fork, is_shifted, .. } = self.sink.feeding;
        has_reduced && may_interrupt && !is_from_fork && !is_shifted && self.driver.handed_back().is_empty()
    }

    /// Has `unshifted`, and all the queue after it, read again.
    fn take_back(&mut self, unshifted: Option<Pending>) {
        if let Some(pending) = unshifted {
            self.sink.failed_tokens.clear();
            self.reader.queue.push_front(pending);
        }
        self.reader.unread();
    }

    /// Gets ready to go on after code has failed that no error alternative takes.
    fn do_without_value(&mut self, Interrupted { symbols }: Interrupted, has_lookahead: bool) {
        self.sink.skips_next_action = symbols == 0;
        self.sink.keep_failure();
        if L::NEEDS.guards && has_lookahead && symbols > 0 && self.reader.edits.is_empty() {
            self.report.add_failures(&mut self.reader, &mut self.sink.failures);
            if self.find_repair(Aim::Failure) {
                self.reader.grace = self.reader.lag();
            }
        }
    }
}

/// A `halt` that no failure of code has caused, as what ends the recovery.
fn as_stop<L: Language>(halt: Halt<Interrupted>) -> Stop<L::Error> {
    match halt {
        Halt::Unexpected(token) => Halt::Unexpected(token),
        Halt::TooDeep(symbol) => Halt::TooDeep(symbol),
        Halt::OutOfSteps(rule) => Halt::OutOfSteps(rule),
        Halt::Ambiguous => Halt::Ambiguous,
        Halt::Failed(_) => unreachable!("the parse goes on after a failure"),
    }
}
