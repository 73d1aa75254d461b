//! Runs the tables of grammars in which every rule forks.

use super::notation::Named;
use super::run::{End, Parser, Run};
use bistack_automata::grammar::Fork;
use bistack_automata::{RuleId, StateId, SymbolId};
use bistack_core::limits::Limits;
use bistack_core::parser::{Driver, Halt, Outcome, Sink};
use bistack_core::symbol::{Handle, Symbol};
use std::convert::Infallible;

pub struct Forking(Parser);

/// How a parse ended.
#[derive(Debug, PartialEq, Eq)]
pub enum Ending {
    /// With this tree, in which each rule is `A2(..)`, with the number of its action.
    Accepted(String),
    /// At this position, where these symbols could have come.
    Unexpected(usize, String),
    /// At two readings of this span.
    Ambiguous(usize, usize),
    /// At a limit.
    Stopped(End),
}

/// What a parse has cost.
#[derive(Clone, Copy, Debug)]
pub struct Cost {
    pub steps: u64,
    /// The most tokens that were read and not yet shifted.
    pub lag: usize,
    /// The most frames on the stack.
    pub height: usize,
}

struct Trees<'t, const EXPLAINS: bool> {
    named: &'t Named,
    stack: Vec<String>,
}

impl<const EXPLAINS: bool> Sink for Trees<'_, EXPLAINS> {
    type Failure = Infallible;
    const EXPLAINS_FORKS: bool = EXPLAINS;
    const FOLDS: bool = false;

    fn shift(&mut self, token: Symbol) -> Result<(), Infallible> {
        self.stack.push(self.named.name(token.id).into());
        Ok(())
    }

    fn reduce(&mut self, rule: RuleId, head: SymbolId, handle: Handle) -> Result<(), Infallible> {
        let inner = self.stack.split_off(self.stack.len() - handle.body.len()).concat();
        self.stack.push(format!("{}{}({inner})", self.named.name(head), self.named.grammar.rule(rule).action.index()));
        Ok(())
    }
}

/// The reductions with their spans, which folding must leave as they are.
#[derive(Default)]
struct Spans<const FOLDS: bool>(Vec<(RuleId, usize, usize)>);

impl<const FOLDS: bool> Sink for Spans<FOLDS> {
    type Failure = Infallible;
    const FOLDS: bool = FOLDS;

    fn reduce(&mut self, rule: RuleId, _head: SymbolId, handle: Handle) -> Result<(), Infallible> {
        self.0.push((rule, handle.start, handle.end));
        Ok(())
    }
}

impl Forking {
    /// `None` if a conflict is left, or a rule is one that the macro refuses in a grammar that forks.
    pub fn new(named: &Named, fork: Fork) -> Option<Self> {
        let named = named.changed(|grammar| grammar.rules.iter_mut().for_each(|rule| rule.fork = Some(fork)));
        let parser = Parser::try_new(&named)?;
        let is_refused = !parser.pilot.unforkable_contexts(&named.grammar).is_empty()
            || parser.pilot.unordered_rule(&named.grammar).is_some();
        (!is_refused).then_some(Forking(parser))
    }

    pub fn has_forks(&self) -> bool {
        self.0.pilot.has_forks()
    }

    pub fn parse(&self, text: &str) -> Ending {
        self.parse_with::<false>(text)
    }

    /// The same for a parse that explains its forks, and so takes none from the cache.
    pub fn parse_uncached(&self, text: &str) -> Ending {
        self.parse_with::<true>(text)
    }

    fn parse_with<const EXPLAINS: bool>(&self, text: &str) -> Ending {
        let named = &self.0.named;
        let table = self.0.table();
        let mut driver = Driver::new(&table, StateId::new(0), 0, Limits::DEFAULT);
        let mut trees = Trees::<EXPLAINS> { named, stack: Vec::new() };
        match self.0.drive(&mut driver, text, &mut trees) {
            End::Accepted => Ending::Accepted(trees.stack.concat()),
            End::Unexpected(position) => {
                let mut probe = driver.probe_before_error();
                let can_come = |name: &&char| probe.try_next(named.id(**name)) != Outcome::Rejected;
                Ending::Unexpected(position, ['$'].iter().chain(named.alphabet()).filter(can_come).collect())
            }
            End::Ambiguous(_) => {
                let verdict = driver
                    .resolver()
                    .and_then(|resolver| resolver.ambiguity())
                    .expect("the resolver knows the readings");
                Ending::Ambiguous(verdict.span.start, verdict.span.end)
            }
            end => Ending::Stopped(end),
        }
    }

    pub fn run(&self, text: &str) -> Run {
        self.0.parse_within(text, Limits { steps: Some(20_000), ..Limits::DEFAULT })
    }

    /// Whether a parse that folds repetitions makes the same reductions as one that does not.
    pub fn folds_alike(&self, text: &str) -> bool {
        let table = self.0.table();
        let driver = Driver::new(&table, StateId::new(0), 0, Limits::DEFAULT);
        let mut folded = Spans::<true>::default();
        let mut unfolded = Spans::<false>::default();
        self.0.drive(&mut driver.clone(), text, &mut folded) == self.0.drive(&mut driver.clone(), text, &mut unfolded)
            && folded.0 == unfolded.0
    }

    /// Where a trial parse refuses `text`, if it does. The real parser takes the first half.
    pub fn trial(&self, text: &str) -> Result<(), usize> {
        let table = self.0.table();
        let mut driver = Driver::new(&table, StateId::new(0), 0, Limits::DEFAULT);
        let mut sink = Spans::<true>::default();
        driver.settle(&mut sink).map_err(|_| 0usize)?;

        let tokens: Vec<_> = text.chars().chain(['$']).map(|name| self.0.named.id(name)).collect();
        for (at, &token) in tokens.iter().enumerate().take(text.len() / 2) {
            driver.feed(Symbol::new(token, at, at + 1), &mut sink).map_err(|_| at)?;
        }
        let mut probe = driver.probe();
        (text.len() / 2..tokens.len()).find(|&at| probe.feed(tokens[at]) == Outcome::Rejected).map_or(Ok(()), Err)
    }

    /// The cost of a sentence, or where it was stopped.
    pub fn cost(&self, text: &str, limits: Limits) -> Result<Cost, usize> {
        let table = self.0.table();
        let mut driver = Driver::new(&table, StateId::new(0), 0, limits);
        let mut sink = Spans::<true>::default();
        let mut cost = Cost { steps: 0, lag: 0, height: 0 };
        for (at, name) in text.chars().chain(['$']).enumerate() {
            let fed = driver.feed(Symbol::new(self.0.named.id(name), at, text.len().min(at + 1)), &mut sink);
            fed.map_err(|halt| if let Halt::TooDeep(blamed) = halt { blamed.start } else { at })?;
            cost.lag = cost.lag.max(driver.first_queued().map_or(0, |first| at + 1 - first.start));
            cost.height = cost.height.max(driver.symbols().len());
        }
        Ok(Cost { steps: driver.resolver().map_or(0, |resolver| resolver.spent()), ..cost })
    }
}
