//! A record of each step of a parse, with both stacks.

mod forks;

use crate::engine::session::Session;
use crate::engine::{Entry, ErrorOf, InputOf, StateOf};
use crate::error::{BoxedError, Error, excerpt};
use crate::grammar::{Host, Language, Tables};
use crate::limits::Limits;
use crate::parser::Sink;
use crate::parser::fork::Closing;
use crate::symbol::{Handle, Replacement, Symbol};
use crate::text::{Input, Source};
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use bistack_formats::ids::{RuleId, StateId, SymbolId};
use core::convert::Infallible;
use core::fmt::{self, Debug, Display, Formatter};
use forks::ForkNote;
use unicode_width::UnicodeWidthStr;

/// The most symbols of one stack that a line of the table shows.
const SHOWN: usize = 12;

/// A symbol on a stack. Stacks share their lower parts, so a step costs the same however deep they are.
#[derive(Clone, Copy, Debug)]
struct Link {
    symbol: SymbolId,
    below: Top,
}

/// One more than the index of a stack's top link, or 0 if it is empty.
type Top = usize;

#[derive(Clone, Copy, Debug, Default)]
struct Moment {
    stack: Top,
    input: Top,
    /// The end of the last token that was shifted.
    position: usize,
    /// For a reduction, the lengths of its left context, its body and its right context, and of its whole head.
    lengths: Option<[usize; 4]>,
}

/// The sink that makes a trace.
#[derive(Clone, Debug, Default)]
struct Recorder {
    links: Vec<Link>,
    /// The automaton after each step.
    moments: Vec<Moment>,
    forks: Vec<ForkNote>,
}

impl Recorder {
    fn now(&self) -> Moment {
        self.moments.last().copied().unwrap_or_default()
    }

    fn push(&mut self, below: Top, symbol: SymbolId) -> Top {
        self.links.push(Link { symbol, below });
        self.links.len()
    }

    fn pop(&self, top: Top, count: usize) -> Top {
        (0..count).fold(top, |top, _| self.links[top - 1].below)
    }

    /// The symbols of a stack, from the top down.
    fn symbols(&self, top: Top) -> impl Iterator<Item = SymbolId> {
        let link = |top: Top| top.checked_sub(1).map(|index| self.links[index]);
        core::iter::successors(link(top), move |above| link(above.below)).map(|link| link.symbol)
    }
}

impl Sink for Recorder {
    type Failure = Infallible;

    const FOLDS: bool = false;
    const EXPLAINS_FORKS: bool = true;

    fn open_fork(&mut self, state: StateId, next: Symbol) {
        self.forks.push(ForkNote::open(self.moments.len(), state, next));
    }

    fn close_fork(&mut self, closing: &Closing) {
        if let Some(fork) = self.forks.last_mut() {
            fork.close(closing);
        }
    }

    fn shift(&mut self, token: Symbol) -> Result<(), Infallible> {
        let now = self.now();
        let stack = self.push(now.stack, token.id);
        self.moments.push(Moment { stack, position: token.end.max(now.position), lengths: None, ..now });
        Ok(())
    }

    fn shift_again(&mut self, symbol: Symbol) {
        let now = self.now();
        let stack = self.push(now.stack, symbol.id);
        self.moments.push(Moment { stack, input: self.pop(now.input, 1), lengths: None, ..now });
    }

    fn reduce(&mut self, _rule: RuleId, head: SymbolId, handle: Handle) -> Result<(), Infallible> {
        let (mut now, [left, body, right]) = (self.now(), [handle.left, handle.body, handle.right].map(<[_]>::len));
        now.stack = self.pop(now.stack, body + right);
        now.input = handle.right.iter().rfold(now.input, |top, symbol| self.push(top, symbol.id));
        let top = if left == 0 { &mut now.stack } else { &mut now.input };
        *top = self.push(*top, head);
        self.moments.push(Moment { lengths: Some([left, body, right, usize::from(left > 0) + right]), ..now });
        Ok(())
    }

    fn rewrite(&mut self, _rule: RuleId, body: &[Symbol], head: &[Replacement]) -> Result<(), Infallible> {
        let now = self.now();
        let input = head.iter().rfold(now.input, |top, part| self.push(top, part.symbol.id));
        let lengths = Some([0, body.len(), 0, head.len()]);
        self.moments.push(Moment { stack: self.pop(now.stack, body.len()), input, lengths, ..now });
        Ok(())
    }
}

/// The steps of a parse, up to where it accepts or fails.
///
/// `Display` writes a table with a line for each step: what it does, and the stack and the input after it. Lines
/// between them tell where a fork opened, which reading won, and why.
pub struct Trace<'i, E = BoxedError> {
    record: Record<'i>,
    error: Option<Error<E>>,
}

struct Record<'i> {
    tables: &'static Tables<'static>,
    text: &'i [u8],
    recorder: Recorder,
}

/// One shift or reduction. `Display` writes `shift X` or `reduce head <- body`.
#[derive(Clone, Copy)]
pub struct Step<'t> {
    record: &'t Record<'t>,
    before: Moment,
    after: Moment,
}

/// The trace of a parse of all of `input`. It is the table's, since direct code passes over some steps.
pub(crate) fn record<'i, R: Entry>(
    input: &'i InputOf<R>,
    state: &mut StateOf<'i, R>,
    limits: Limits,
) -> Trace<'i, ErrorOf<R>> {
    let source = Source::whole(input);
    let mut session = Session::of::<R>(state, limits);
    let host = Host::<R::Language> { source, state };
    let watched = if const { R::Language::NEEDS.actions_steer_scanner } {
        session.watch::<_, _, true>(host, Recorder::default())
    } else {
        session.watch::<_, _, false>(host, Recorder::default())
    };
    let error = watched.result.err().map(|stop| session.explain::<R::Language>(source, stop));
    Trace { record: Record { tables: session.tables, text: input.raw(), recorder: watched.observer }, error }
}

impl<E> Trace<'_, E> {
    /// The steps, in order.
    pub fn steps(&self) -> impl ExactSizeIterator<Item = Step<'_>> + DoubleEndedIterator + Clone {
        let (record, moments) = (&self.record, &self.record.recorder.moments);
        let before = |index: usize| index.checked_sub(1).map_or_else(Moment::default, |index| moments[index]);
        (0..moments.len()).map(move |index| Step { record, before: before(index), after: moments[index] })
    }

    /// Why the parse failed after the last step, or `None` if it accepted.
    pub fn error(&self) -> Option<&Error<E>> {
        self.error.as_ref()
    }
}

impl Step<'_> {
    /// Whether it is a reduction, and not a shift.
    pub fn is_reduction(&self) -> bool {
        self.after.lengths.is_some()
    }

    /// The names of the symbols on the stack after it, from the bottom up.
    pub fn stack(&self) -> Vec<&'static str> {
        self.upper(self.after.stack, usize::MAX)
    }

    /// The names of the symbols that reductions have put on the input, from the next one on.
    pub fn input(&self) -> Vec<&'static str> {
        self.names(self.after.input, usize::MAX)
    }

    /// How many bytes of the text have been shifted. The rest follows the symbols of [`Step::input`].
    pub fn position(&self) -> usize {
        self.after.position
    }

    fn names(&self, top: Top, count: usize) -> Vec<&'static str> {
        self.record.recorder.symbols(top).take(count).map(|symbol| self.record.tables.vocabulary.name(symbol)).collect()
    }

    fn upper(&self, top: Top, count: usize) -> Vec<&'static str> {
        self.names(top, count).into_iter().rev().collect()
    }

    /// The step, the stack and the input, each cut to a readable length.
    fn cells(&self) -> [String; 3] {
        let (mut stack, mut input) = (self.upper(self.after.stack, SHOWN + 1), self.names(self.after.input, SHOWN + 1));
        if stack.len() > SHOWN {
            stack[0] = "…";
        }
        input.get_mut(SHOWN).into_iter().for_each(|name| *name = "…");
        let rest = &self.record.text[self.after.position..];
        let rest = alloc::format!("`{}`", excerpt(rest));
        input.extend((rest.len() > 2).then_some(&*rest));
        [self.describe(SHOWN), stack.join(" "), input.join(" ")]
    }

    fn describe(&self, most: usize) -> String {
        let Some([left, body, right, handed_back]) = self.after.lengths else {
            return ["shift", self.names(self.after.stack, 1)[0]].join(" ");
        };
        // A head with no left context is shifted at once, unless it is that of a rewriting rule.
        let shifted = usize::from(left == 0 && handed_back == right);
        let mut head = self.upper(self.after.stack, most.min(left + shifted));
        head.extend(self.names(self.after.input, most.min(handed_back)));
        let (length, handle) = (left + body + right, self.upper(self.before.stack, most.min(left + body + right)));
        let lead = if length == 0 {
            "()"
        } else if length > most {
            "… "
        } else {
            ""
        };
        alloc::format!("reduce {} <- {lead}{}", head.join(" "), handle.join(" "))
    }
}

impl Display for Step<'_> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.describe(usize::MAX))
    }
}

impl Debug for Step<'_> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.cells().join(" | "))
    }
}

impl<E: Display> Display for Trace<'_, E> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        let rows = || {
            core::iter::once(["step", "stack", "input"].map(String::from)).chain(self.steps().map(|step| step.cells()))
        };
        let widths = rows().fold([0, 0], |[step, stack], row| [step.max(row[0].width()), stack.max(row[1].width())]);
        let mut forks = self.record.recorder.forks.iter().peekable();
        for (steps, [step, stack, input]) in rows().enumerate() {
            let [after_step, before_stack] =
                [widths[0] - step.width(), widths[1] - stack.width()].map(|gap| " ".repeat(gap));
            writeln!(
                formatter,
                "{}",
                alloc::format!("{step}{after_step}  {before_stack}{stack} | {input}").trim_end()
            )?;
            while let Some(fork) = forks.next_if(|fork| fork.steps == steps) {
                writeln!(formatter, "{}", fork.lines(self.record.tables, self.record.text).join("\n"))?;
            }
        }
        formatter.write_str(&self.error.as_ref().map_or("accept".to_string(), |error| alloc::format!("error: {error}")))
    }
}

impl<E: Display> Debug for Trace<'_, E> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, formatter)
    }
}
