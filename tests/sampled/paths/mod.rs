//! Holds every way to run a grammar to `parse` of its canonical table. It is part of each program that `mixed` writes.
//!
//! The verdict, the value with its spans, the error and the log of hooks and actions must all be the same. One freedom is
//! left: on bad input, an action that does not name `state` may run once more, and so may fail before the error is found.
//! And the default table may keep a fork open for longer. All paths must then wait with their actions just as long.

#[macro_use]
pub mod case;
mod oracles;
pub mod outcome;
pub mod world;

use crate::support::random::Random;
use case::{Call, Case, Job};
use outcome::{Fault, Outcome};
use std::collections::BTreeMap;
use std::fmt::Debug;
use world::World;

/// Why a path is wrong.
type Verdict = Result<(), String>;

/// One input, and what the canonical table makes of it.
struct Trial<'t> {
    case: &'t Case,
    text: &'t str,
    /// The state at the start.
    world: World,
    parsed: Outcome,
    tree: Outcome,
}

/// Panics unless all paths agree. For each grammar and path, it shows the shortest input on which they do not.
pub fn check_all(cases: &[Case]) {
    let mut random = Random::new(1);
    let mut wrong = 0;
    let mut accepted = 0;

    for (index, case) in cases.iter().enumerate() {
        let mut failures = BTreeMap::new();
        for text in case.inputs {
            let plain = Trial::new(case, text, None);
            let failing = Trial::new(case, text, Some(random.below(plain.parsed.log.len().max(1))));
            accepted += usize::from(plain.parsed.value.is_some());
            plain.check_paths(&mut random, &mut failures);
            failing.check_paths(&mut random, &mut failures);
        }

        if !failures.is_empty() {
            eprintln!("\n==== case{index}: {}", case.about);
            failures.iter().for_each(|(name, failure)| eprintln!("-- {name}, {failure}"));
            wrong += 1;
        }
    }

    let total: usize = cases.iter().map(|case| case.inputs.len()).sum();
    println!("{} grammars, {total} inputs, {accepted} of them accepted", cases.len());
    assert_eq!(wrong, 0, "the paths of so many grammars disagree");
    assert!((total / 10..total * 9 / 10).contains(&accepted), "the inputs are nearly all good or all bad");
}

impl<'t> Trial<'t> {
    fn new(case: &'t Case, text: &'t str, fails_at: Option<usize>) -> Self {
        let world = World { log: Vec::new(), fails_at };
        let mut parsed = logged(&world, |world| (case.parse)(world, text));
        if case.forks {
            let merged = logged(&world, |world| (case.merged_parse)(world, text));
            // What depends on the order of hooks and actions then differs too.
            // So does the error, if an action fails that the later fork still holds back at a syntax error.
            let is_held_back = parsed.is_unlucky() && merged.value.is_none();
            let may_differ = case.scans_by_state || fails_at.is_some() || is_held_back;
            if oracles::acts_later(&merged, &parsed)
                && (may_differ || merged.value == parsed.value && merged.errors == parsed.errors)
            {
                parsed = merged;
            }
        }
        let tree = logged(&world, |world| (case.tree)(world, text));
        Trial { case, text, world, parsed, tree }
    }

    fn check_paths(&self, random: &mut Random, failures: &mut BTreeMap<&str, String>) {
        let verdicts = self.case.paths.iter().map(|path| (path.name, self.check(path.job, random)));
        for (name, verdict) in verdicts.chain([("tree of Canonical", self.check_canonical_tree())]) {
            if let Err(why) = verdict {
                let failure = format!("on {:?}, failing at turn {:?}: {why}", self.text, self.world.fails_at);
                failures.entry(name).or_insert(failure);
            }
        }
    }

    fn run(&self, call: Call) -> Outcome {
        logged(&self.world, |world| call(world, self.text))
    }

    fn check(&self, job: Job, random: &mut Random) -> Verdict {
        match job {
            Job::Parse(call) => self.check_parse(self.run(call)),
            Job::Tree(call) if self.case.steers => {
                let outcome = self.run(call);
                let value = outcome.nodes.as_ref().map(|_| self.parsed.value.clone().unwrap_or_default());
                self.check_parse(Outcome { value, ..outcome })
            }
            Job::Tree(call) => same(&self.run(call), &self.tree),
            Job::Recover(call) => self.check_recovery(self.run(call)),
            // A buffer that fills up makes the stream let go of text.
            Job::Stream(call) => [(1, usize::MAX), (4, usize::MAX), (4, 4 + random.below(8))].into_iter().try_for_each(
                |(longest, buffer)| {
                    let pieces = cut(self.text.as_bytes(), longest, random);
                    let mut world = self.world.clone();
                    let verdict = match call(&mut world, &pieces, buffer) {
                        Some(outcome) => self.check_stream(Outcome { log: world.log, ..outcome }),
                        None if buffer <= self.text.len() => Ok(()),
                        None => Err(": the buffer is full".into()),
                    };
                    verdict.map_err(|why| format!("in the pieces {pieces:?}, with a buffer of {buffer}{why}"))
                },
            ),
            // The search asks guards and `read_on!` before it runs the actions of the phrase.
            Job::Find(_) if self.case.scans_by_state || self.world.fails_at.is_some() => Ok(()),
            Job::Find(search) => {
                let mut world = self.world.clone();
                let phrases = search(&mut world, self.text);
                oracles::check_search(self, phrases, world.log)
            }
        }
    }

    fn check_parse(&self, mut outcome: Outcome) -> Verdict {
        if let (Some(nodes), Some(value)) = (&outcome.nodes.take(), &outcome.value) {
            oracles::check_tree(nodes, value, self.text)?;
            if !(self.case.scans_by_state && self.case.forks) {
                same(&Some(nodes), &self.tree.nodes.as_ref())?;
            }
        }

        let has_syntax_error = self.parsed.value.is_none() && !self.parsed.is_refused();
        if has_syntax_error && outcome.is_unlucky() {
            return same(&outcome.log, &self.parsed.log);
        }
        same(&outcome, &self.parsed)
    }

    /// A stream cannot quote the text of an ambiguity that it has let go of, and says so.
    /// And while a value borrows the input it scans on, before an action that does not name `state` fails.
    fn check_stream(&self, mut outcome: Outcome) -> Verdict {
        if self.case.about.contains("&'input") && outcome.is_unlucky() {
            let later = outcome.log.get(self.parsed.log.len()..).unwrap_or_default();
            if later.iter().all(|line| line.starts_with("hook ")) {
                outcome.log.truncate(self.parsed.log.len());
            }
        }
        for (fault, wanted) in outcome.errors.iter_mut().zip(&self.parsed.errors) {
            if fault.is_ambiguity && fault.message.contains('…') {
                fault.message.clone_from(&wanted.message);
            }
        }
        self.check_parse(outcome)
    }

    /// On a good input it is `parse`. On a bad one, it must at least tell of the error that `parse` stops at.
    fn check_recovery(&self, outcome: Outcome) -> Verdict {
        let Some(first) = self.parsed.errors.first() else { return self.check_parse(outcome) };

        if let Some(nodes) = &outcome.nodes {
            oracles::check_leaves(nodes, self.text)?;
        }
        // The parser gets the repaired input, so it may never come to the action or the ambiguity that `parse` stops at.
        let is_of_syntax = |fault: &Fault| fault.refusal.is_none() && !fault.is_ambiguity;
        if !is_of_syntax(first) && outcome.errors.iter().any(is_of_syntax) {
            return Ok(());
        }

        // Its span may be longer, as one error covers a whole stretch that is no token.
        let is_first = |fault: &Fault| fault.span.start == first.span.start && fault.refusal == first.refusal;
        let is_told = outcome.errors.iter().any(is_first);
        if is_told || outcome.is_unlucky() { Ok(()) } else { same(&outcome.errors, &self.parsed.errors) }
    }

    /// `tree` gives the verdict of `parse`, unless an action fails. In a fork, the scanner may see the state of another time.
    fn check_canonical_tree(&self) -> Verdict {
        if self.case.scans_by_state && self.case.forks || self.parsed.is_refused() || self.tree.is_refused() {
            return Ok(());
        }
        match (&self.tree.nodes, &self.parsed.value) {
            (Some(nodes), Some(value)) => oracles::check_tree(nodes, value, self.text),
            _ => same(&self.tree.errors, &self.parsed.errors),
        }
    }
}

/// The outcome of `call` on a copy of `world`, with the log that it leaves.
fn logged(world: &World, call: impl FnOnce(&mut World) -> Outcome) -> Outcome {
    let mut world = world.clone();
    let outcome = call(&mut world);
    Outcome { log: world.log, ..outcome }
}

fn same<T: PartialEq + Debug>(got: &T, wanted: &T) -> Verdict {
    if got == wanted { Ok(()) } else { Err(format!("\n     got {got:?}\n  wanted {wanted:?}")) }
}

/// `bytes` in pieces of at most `longest`, some of them empty.
fn cut<'b>(mut bytes: &'b [u8], longest: usize, random: &mut Random) -> Vec<&'b [u8]> {
    let mut pieces = Vec::new();
    while !bytes.is_empty() {
        let (piece, rest) = bytes.split_at(random.below(longest + 1).min(bytes.len()));
        pieces.push(piece);
        bytes = rest;
    }
    pieces
}

/// The offsets at which `text` can be cut.
pub fn boundaries(text: &str) -> Vec<usize> {
    (0..=text.len()).filter(|&at| text.is_char_boundary(at)).collect()
}
