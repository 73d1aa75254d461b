//! Which rules can be empty, begin with themselves, or be inside themselves over the same text. Contexts are ignored.

use crate::SymbolId;
use crate::grammar::{Body, Grammar, SymbolSet};
use crate::pattern::Pattern;
use crate::util::{CollectVec, Graph};

pub struct Recursion {
    /// For each symbol, as the next two.
    pub is_nullable: Vec<bool>,
    pub is_cyclic: Vec<bool>,
    pub is_left_recursive: Vec<bool>,
    /// For each symbol, whether it can begin with itself by way of another.
    pub is_indirect: Vec<bool>,
    /// For each rule, whether it can be a link of a cycle.
    pub is_in_cycle: Vec<bool>,
}

/// Which symbols of a match are looked for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    /// Those with no text before them.
    First,
    /// Those with no text on either side.
    Alone,
}

impl Recursion {
    pub fn new(grammar: &Grammar) -> Self {
        let is_nullable = nullable_symbols(grammar);
        let lengths = cycle_lengths(grammar, &is_nullable, Wanted::Alone);
        let is_cyclic = lengths.iter().map(|&length| length > 0).collect_vec();
        let lengths = cycle_lengths(grammar, &is_nullable, Wanted::First);
        let is_left_recursive = lengths.iter().map(|&length| length > 0).collect_vec();
        let is_indirect = lengths.iter().map(|&length| length > 1).collect_vec();

        let mut is_in_cycle = vec![false; grammar.rules.len()];
        for (id, rule) in grammar.numbered_rules() {
            if rule.head.symbol().is_some_and(|head| is_cyclic[head.index()]) {
                let mut note = |symbol: SymbolId| is_in_cycle[id.index()] |= is_cyclic[symbol.index()];
                for_each_wanted(&rule.body, &is_nullable, Wanted::Alone, &mut note);
            }
        }
        Recursion { is_nullable, is_cyclic, is_left_recursive, is_indirect, is_in_cycle }
    }

    /// Whether `symbol` can stand in a match of `body` with no text before it.
    pub fn can_begin_with(&self, body: &Body, symbol: SymbolId) -> bool {
        let mut can_begin = false;
        self.for_each_first(body, &mut |first| can_begin |= first == symbol);
        can_begin
    }

    /// Whether a repetition in `pattern` may have a round, or do without it, that consists of empty rules.
    pub fn has_hollow_round(&self, pattern: &Body) -> bool {
        match pattern {
            Pattern::Leaf(_) | Pattern::Mark(_) => false,
            Pattern::Sequence(parts) | Pattern::Choice(parts) => parts.iter().any(|part| self.has_hollow_round(part)),
            Pattern::Repeat(repeat) => {
                let mut has_empty_rule = false;
                for part in repeat.separator.iter().chain([&repeat.item]) {
                    part.for_each_leaf(&mut |set| {
                        has_empty_rule |=
                            set.iter().any(|&symbol| symbol != SymbolId::EOI && self.is_nullable[symbol.index()]);
                    });
                }
                has_empty_rule && repeat.max != Some(repeat.min) && can_be_empty(&repeat.item, &self.is_nullable)
                    || repeat.separator.iter().chain([&repeat.item]).any(|part| self.has_hollow_round(part))
            }
        }
    }

    /// Calls `visit` with each such symbol.
    pub fn for_each_first(&self, body: &Body, visit: &mut dyn FnMut(SymbolId)) {
        for_each_wanted(body, &self.is_nullable, Wanted::First, visit);
    }
}

fn can_be_empty(pattern: &Body, is_nullable: &[bool]) -> bool {
    pattern
        .cheapest(&|symbols: &SymbolSet| symbols.iter().any(|symbol| is_nullable[symbol.index()]).then_some(0))
        .is_some()
}

fn nullable_symbols(grammar: &Grammar) -> Vec<bool> {
    let mut users = vec![Vec::new(); grammar.symbols];
    for rule in &grammar.rules {
        rule.body.for_each_leaf(&mut |symbols| symbols.iter().for_each(|symbol| users[symbol.index()].push(rule)));
    }

    let mut is_nullable = vec![false; grammar.symbols];
    is_nullable[SymbolId::EOI.index()] = true;
    let mut work = grammar.rules.iter().collect_vec();
    while let Some(rule) = work.pop() {
        if let Some(head) = rule.head.symbol()
            && !is_nullable[head.index()]
            && can_be_empty(&rule.body, &is_nullable)
        {
            is_nullable[head.index()] = true;
            work.append(&mut users[head.index()]);
        }
    }
    is_nullable
}

/// For each symbol, how many take part in its recursion.
fn cycle_lengths(grammar: &Grammar, is_nullable: &[bool], wanted: Wanted) -> Vec<usize> {
    let mut arcs = Vec::new();
    for rule in &grammar.rules {
        let Some(head) = rule.head.symbol() else { continue };
        for_each_wanted(&rule.body, is_nullable, wanted, &mut |symbol| {
            if !grammar.is_terminal(symbol) {
                arcs.push((head.index() as u32, symbol.index() as u32));
            }
        });
    }

    let mut lengths = vec![0; grammar.symbols];
    Graph::new(grammar.symbols, &arcs)
        .cycles(|cycle| cycle.iter().for_each(|&symbol| lengths[symbol as usize] = cycle.len()));
    lengths
}

/// It may visit a symbol too many in a list with separators, which is safe.
fn for_each_wanted(pattern: &Body, is_nullable: &[bool], wanted: Wanted, visit: &mut dyn FnMut(SymbolId)) {
    match pattern {
        Pattern::Leaf(symbols) => symbols.iter().copied().for_each(visit),
        Pattern::Mark(_) => {}
        Pattern::Choice(branches) => {
            branches.iter().for_each(|branch| for_each_wanted(branch, is_nullable, wanted, visit));
        }
        Pattern::Sequence(parts) => {
            let mut solid = (0..parts.len()).filter(|&index| !can_be_empty(&parts[index], is_nullable));
            let candidates = match (wanted, solid.next()) {
                (_, None) => 0..parts.len(),
                (Wanted::First, Some(first)) => 0..first + 1,
                (Wanted::Alone, Some(only)) if solid.next().is_none() => only..only + 1,
                (Wanted::Alone, Some(_)) => 0..0,
            };
            parts[candidates].iter().for_each(|part| for_each_wanted(part, is_nullable, wanted, visit));
        }
        Pattern::Repeat(repeat) => {
            let has_empty_item = can_be_empty(&repeat.item, is_nullable);
            if wanted == Wanted::First || repeat.min <= 1 || has_empty_item {
                for_each_wanted(&repeat.item, is_nullable, wanted, visit);
            }
            if let Some(separator) = repeat.separator.as_ref().filter(|_| has_empty_item) {
                for_each_wanted(separator, is_nullable, wanted, visit);
            }
        }
    }
}
