//! Runs real tables on the real driver, and records what it does.

use super::notation::Named;
use bistack_automata::grammar::{Body, Head, Rule};
use bistack_automata::pattern::Pattern;
use bistack_automata::pilot::Pilot;
use bistack_automata::shape::{Purpose, two_readings};
use bistack_automata::{RuleId, StateId, SymbolId};
use bistack_core::limits::Limits;
use bistack_core::parser::{Driver, Halt, Progress, Sink};
use bistack_core::symbol::{Handle, Replacement, Symbol};
use bistack_formats::table::{Lists, Table};
use std::collections::BTreeMap;
use std::convert::Infallible;

/// A grammar whose table has no conflict.
pub struct Parser {
    pub named: Named,
    pub pilot: Pilot,
    bytes: Vec<u8>,
}

/// How a parse ended. A number is the position of the token that was being fed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    Accepted,
    Unexpected(usize),
    TooDeep(usize),
    OutOfSteps(usize),
    Ambiguous(usize),
}

/// A reduction, in the symbols' names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    pub rule: RuleId,
    /// How many symbols of the sentential form come before the body.
    pub at: usize,
    pub left: String,
    pub body: String,
    pub right: String,
    pub head: String,
}

/// A whole parse.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Run {
    pub end: End,
    pub steps: Vec<Step>,
    /// How many of the steps came before the last token was shifted.
    pub confirmed: usize,
}

pub fn pilot(named: &Named) -> Pilot {
    Pilot::new(&named.grammar).unwrap_or_else(|_| panic!("{named} is too large"))
}

/// The pilot does not see where a context ends, so whoever builds a table must ask this besides.
fn has_two_splits(rule: &Rule) -> bool {
    let Head::Context { left, right, .. } = &rule.head else { return false };
    let stretch =
        |(part, number): (&Body, usize)| part.map(&mut |set| Pattern::Leaf((set.clone(), Purpose::Stretch(number))));
    two_readings(&Pattern::Sequence([left, &rule.body, right].into_iter().zip(0..).map(stretch).collect())).is_some()
}

/// Limits under which a loop ends soon, and which no short sentence reaches.
pub fn limits_for(length: usize) -> Limits {
    Limits { steps: Some(150 + (length * length) as u64), ..Limits::DEFAULT }
}

impl Parser {
    /// `None` if there is a conflict, or a handle whose contexts can end in two places.
    pub fn try_new(named: &Named) -> Option<Parser> {
        if named.grammar.rules.iter().any(has_two_splits) {
            return None;
        }
        let pilot = pilot(named);
        let bytes = pilot.conflicts.is_empty().then(|| pilot.encode(&named.grammar, Lists::default(), true))?;
        Some(Parser { named: named.clone(), pilot, bytes })
    }

    pub fn new(named: &Named) -> Parser {
        Parser::try_new(named).unwrap_or_else(|| panic!("{named} has conflicts: {:?}", pilot(named).conflicts))
    }

    pub fn table(&self) -> Table<'_> {
        Table::new(&self.bytes)
    }

    pub fn accepts(&self, text: &str) -> bool {
        self.parse(text).end == End::Accepted
    }

    pub fn parse(&self, text: &str) -> Run {
        self.parse_within(text, limits_for(text.len()))
    }

    pub fn parse_within(&self, text: &str, limits: Limits) -> Run {
        let table = self.table();
        let mut driver = Driver::new(&table, StateId::new(0), 0, limits);
        let mut recorder =
            Recorder { named: &self.named, stack: Vec::new(), input: Vec::new(), steps: Vec::new(), confirmed: 0 };
        Run { end: self.drive(&mut driver, text, &mut recorder), steps: recorder.steps, confirmed: recorder.confirmed }
    }

    /// The parse of each text of at most `length` symbols, but for those that only go on after an error.
    pub fn explore(&self, length: usize) -> BTreeMap<String, Run> {
        let (mut runs, mut work) = (BTreeMap::new(), vec![String::new()]);
        while let Some(text) = work.pop() {
            let run = self.parse(&text);
            if text.len() < length && run.end.position().is_none_or(|position| position == text.len()) {
                work.extend(self.named.alphabet().iter().map(|symbol| format!("{text}{symbol}")));
            }
            runs.insert(text, run);
        }
        runs
    }

    /// Feeds `text` and then its end. Token `i` covers byte `i`.
    pub fn drive(&self, driver: &mut Driver, text: &str, semantics: &mut impl Sink<Failure = Infallible>) -> End {
        let tokens = text.char_indices().map(|(at, name)| Symbol::new(self.named.id(name), at, at + 1));
        let mut tokens = tokens.chain([Symbol::new(SymbolId::EOI, text.len(), text.len())]);
        let (mut position, mut progress) = (0, driver.settle(semantics));
        loop {
            match progress {
                Ok(Progress::Hungry) => {
                    let token = tokens.next().expect("the driver wants nothing after the end");
                    (position, progress) = (token.start, driver.feed(token, semantics));
                }
                Ok(Progress::Accepted) => return End::Accepted,
                Err(Halt::Unexpected(token)) => return End::Unexpected(token.start),
                Err(Halt::TooDeep(_)) => return End::TooDeep(position),
                Err(Halt::Ambiguous) => return End::Ambiguous(position),
                Err(Halt::OutOfSteps(_)) => return End::OutOfSteps(position),
            }
        }
    }
}

impl End {
    pub fn position(self) -> Option<usize> {
        match self {
            End::Accepted => None,
            End::Unexpected(position)
            | End::TooDeep(position)
            | End::OutOfSteps(position)
            | End::Ambiguous(position) => Some(position),
        }
    }
}

impl Run {
    /// The reductions as `head<body`, with blanks between them.
    pub fn reductions(&self) -> String {
        self.steps.iter().map(|step| format!("{}<{}", step.head, step.body)).collect::<Vec<_>>().join(" ")
    }
}

/// Keeps both stacks from the driver's calls alone, as a builder of values must, and checks that they stay in step.
struct Recorder<'r> {
    named: &'r Named,
    stack: Vec<SymbolId>,
    input: Vec<SymbolId>,
    steps: Vec<Step>,
    confirmed: usize,
}

impl Recorder<'_> {
    fn record(&mut self, rule: RuleId, handle: Handle, head: &[SymbolId]) {
        for symbol in handle.body.iter().rev() {
            assert_eq!(self.stack.pop(), Some(symbol.id), "{}", self.named);
        }
        let [left, body, right] = [handle.left, handle.body, handle.right]
            .map(|symbols| symbols.iter().map(|symbol| self.named.name(symbol.id)).collect());
        let head = head.iter().map(|&symbol| self.named.name(symbol)).collect();
        self.steps.push(Step { rule, at: self.stack.len(), left, body, right, head });
    }
}

impl Sink for Recorder<'_> {
    type Failure = Infallible;
    const FOLDS: bool = false;

    fn shift(&mut self, token: Symbol) -> Result<(), Infallible> {
        assert!(self.input.is_empty(), "{}", self.named);
        self.stack.push(token.id);
        self.confirmed = self.steps.len();
        Ok(())
    }

    fn reduce(&mut self, rule: RuleId, head: SymbolId, handle: Handle) -> Result<(), Infallible> {
        self.record(rule, handle, &[head]);
        self.stack.push(head);
        Ok(())
    }

    fn hand_back(&mut self, symbol: Symbol) {
        assert_eq!(self.stack.pop(), Some(symbol.id), "{}", self.named);
        self.input.push(symbol.id);
    }

    fn shift_again(&mut self, symbol: Symbol) {
        assert_eq!(self.input.pop(), Some(symbol.id), "{}", self.named);
        self.stack.push(symbol.id);
    }

    fn rewrite(&mut self, rule: RuleId, body: &[Symbol], head: &[Replacement]) -> Result<(), Infallible> {
        let head: Vec<_> = head.iter().map(|replacement| replacement.symbol.id).collect();
        self.record(rule, Handle::plain(body, 0, 0), &head);
        self.input.extend(head.iter().rev());
        Ok(())
    }
}
