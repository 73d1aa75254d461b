//! Patterns that nest, from their first opener on: the DFA, with a stack of the places at which it goes on after a closer.
//!
//! How a pair of brackets ends follows from the state and the position inside it, whatever is open around it. So where text
//! is walked a second time, that is remembered at checkpoints, as in Cook's simulation of two-way pushdown automata.

use super::Lexicon;
use super::conditions::Verdicts;
use super::memo::{Memo, STRIDE};
use super::runs::stored_run_end;
use alloc::vec::Vec;
use bistack_formats::lexicon::{DEAD, Signal};

/// What the walks over one input know of conditions and brackets.
#[derive(Clone, Debug, Default)]
pub struct Known {
    pub(super) verdicts: Verdicts,
    /// For a place between two brackets, the end of the closer.
    closers: Memo,
    /// For a place from which no closer and no match follows, how far the walk gets.
    failures: Memo,
    /// How far walks have gone. Only below this are checkpoints noted, so text that is walked once needs none.
    walked: usize,
    /// The checkpoints of the walk at hand whose outcome is not yet known.
    passed: Vec<Checkpoint>,
}

#[derive(Clone, Copy, Debug)]
struct Checkpoint {
    depth: usize,
    key: usize,
    position: usize,
}

/// A walk through a pattern that nests. It can go on when more input has come.
#[derive(Clone, Debug, Default)]
pub struct Descent {
    state: usize,
    /// How far it has got.
    pub position: usize,
    /// For each open bracket, the start for the text after its closer, and the end of its opener.
    open: Vec<(usize, usize)>,
}

/// Why a descent has stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pause {
    /// No input would take it further.
    Done,
    /// The input has ended.
    RanOut,
    /// The input has ended before the condition with this start is decided.
    Condition(usize),
}

/// Is told each end of the pattern, whether it has a condition, and whether it holds. It answers whether it takes it.
pub type OnEnd<'a> = &'a mut dyn FnMut(usize, bool, bool) -> bool;

impl Descent {
    /// Begins after the opener of `call`, which ends at `position`.
    pub fn begin(&mut self, lexicon: &Lexicon, call: usize, position: usize) {
        self.open.clear();
        self.position = position;
        self.enter(lexicon, call);
    }

    fn enter(&mut self, lexicon: &Lexicon, call: usize) {
        let call = lexicon.table.call(call);
        self.open.push((call.after, self.position));
        self.state = lexicon.table.starts.get(call.body);
    }

    /// Goes on after a closer, and returns where its opener ended.
    fn leave(&mut self, lexicon: &Lexicon, known: &mut Known) -> usize {
        while let Some(checkpoint) = known.passed.pop_if(|checkpoint| checkpoint.depth == self.open.len()) {
            known.closers.insert(checkpoint.key, checkpoint.position, self.position);
        }
        let (after, opened) = self.open.pop().unwrap_or_default();
        self.state = lexicon.table.starts.get(after);
        opened
    }

    /// Walks as far as it can. `complete` says that no more input will come.
    pub fn run(&mut self, lexicon: &Lexicon, input: &[u8], complete: bool, known: &mut Known, on_end: OnEnd) -> Pause {
        let pause = self.walk(lexicon, input, complete, known, on_end);
        for Checkpoint { key, position, .. } in known.passed.drain(..) {
            if complete || pause == Pause::Done {
                known.failures.insert(key, position, self.position);
            }
        }
        known.walked = known.walked.max(self.position);
        pause
    }

    fn walk(&mut self, lexicon: &Lexicon, input: &[u8], complete: bool, known: &mut Known, on_end: OnEnd) -> Pause {
        let table = &lexicon.table;
        // Where the last step between the same two brackets began.
        let mut before = self.position;
        'steps: loop {
            if self.position < known.walked && before / STRIDE < self.position / STRIDE {
                let key = self.state * STRIDE + self.position % STRIDE;
                if let Some(reached) = known.failures.get(key, self.position) {
                    self.position = reached;
                    return if reached == input.len() { Pause::RanOut } else { Pause::Done };
                } else if let Some(end) = known.closers.get(key, self.position) {
                    self.position = end;
                    before = self.leave(lexicon, known);
                    continue;
                }
                known.passed.push(Checkpoint { depth: self.open.len(), key, position: self.position });
            }
            before = self.position;

            if self.state >= table.first_accepting {
                for (id, condition) in table.accepts_on_conditions(self.state) {
                    let verdict = lexicon.verdict(condition, input, self.position, &mut known.verdicts);
                    match (table.signal(id), condition) {
                        (_, Some(start)) if verdict.is_open && !complete => return Pause::Condition(start),
                        (Signal::Match(_), _) if on_end(self.position, condition.is_some(), verdict.holds) => {
                            known.passed.clear()
                        }
                        (Signal::Open(call), _) if verdict.holds => {
                            self.enter(lexicon, call);
                            continue 'steps;
                        }
                        (Signal::Close, _) if verdict.holds => {
                            before = self.leave(lexicon, known);
                            continue 'steps;
                        }
                        _ => {}
                    }
                }
            } else if self.position >= known.walked
                && let Some(run) = table.run(self.state)
            {
                self.position = stored_run_end(input, self.position, table.runs.bytes(), run);
            }

            match input.get(self.position).map(|&byte| table.next(self.state, byte)) {
                None if table.has_way_on(self.state) => return Pause::RanOut,
                None | Some(DEAD) => return Pause::Done,
                Some(next) => self.state = next,
            }
            self.position += 1;
        }
    }
}
