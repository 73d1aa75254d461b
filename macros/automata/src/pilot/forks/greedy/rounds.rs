//! Which text a repetition could take as further rounds.
//!
//! Whether one language holds another cannot be decided. This looks only at how the two are written, and errs towards no.

use super::sets::Sets;
use crate::grammar::{Body, SymbolSet};
use crate::pattern::{Pattern, Repeat};
use crate::util::{BitSet, CollectVec, Map, PushAll, Set};
use crate::{RuleId, SymbolId};

/// How many rules deep a pattern is unfolded.
const MAX_DEPTH: usize = 16;

/// The further rounds of one repetition or option.
pub struct Rounds<'r> {
    sets: &'r Sets<'r>,
    /// The tokens that a round can begin with.
    pub first: BitSet,
    /// Whether there can be more than one.
    pub repeats: bool,
    /// The parts of each form of a round, before they are unfolded.
    forms: Vec<Vec<&'r Body>>,
    /// The symbols that are a round by themselves, and the longer strings of parts that are.
    symbols: Set<SymbolId>,
    strings: Vec<Vec<&'r Body>>,
    /// For each rule that has been asked about, whether all its matches are rounds.
    known: Map<SymbolId, bool>,
}

impl<'r> Rounds<'r> {
    pub fn of_option(sets: &'r Sets<'r>, item: &'r Body) -> Self {
        Rounds::new(sets, vec![item], false)
    }

    pub fn of_repetition(sets: &'r Sets<'r>, repeat: &'r Repeat<SymbolSet>) -> Self {
        Rounds::new(sets, repeat.separator.iter().chain([&repeat.item]).collect_vec(), true)
    }

    /// For the repetition that `parts` begin with, where the others are empty so far. They can take what follows its rounds.
    pub fn of_list(sets: &'r Sets<'r>, parts: &[&'r Body]) -> Self {
        let mut rounds = Rounds::new(sets, vec![parts[0]], false);
        rounds.forms.push(parts.to_vec());
        rounds
    }

    /// For a list that is written as `list <- item list | item` or `list <- item list | ()`, if `end` is that second alternative.
    pub fn of_right_recursion(sets: &'r Sets<'r>, end: RuleId) -> Option<Self> {
        let head = sets.grammar.rule(end).head.symbol()?;
        let &[one, other] = sets.rules(head) else { return None };
        let recursive = if one == end { other } else { one };
        let mut round = Pattern::flattened(&[&sets.grammar.rule(recursive).body]);
        let ends_with_itself = matches!(round.pop(), Some(Pattern::Leaf(set)) if *set == [head]);
        let last_round = Pattern::flattened(&[&sets.grammar.rule(end).body]);
        let is_list = ends_with_itself && sets.is_plain(recursive) && (last_round.is_empty() || last_round == round);
        if !is_list || sets.grammar.is_ordered() && end < recursive {
            return None;
        }
        let mut rounds = Rounds::new(sets, round, true);
        rounds.symbols.insert(head);
        Some(rounds)
    }

    fn new(sets: &'r Sets<'r>, round: Vec<&'r Body>, repeats: bool) -> Self {
        let mut first = BitSet::new(sets.grammar.terminals);
        round.iter().all(|part| sets.add_first(part, &mut first));
        Rounds {
            sets,
            first,
            repeats,
            forms: vec![round],
            symbols: Set::default(),
            strings: Vec::new(),
            known: Map::default(),
        }
    }

    /// Finds the forms that a round can have. Most repetitions are never asked, so this waits until one is.
    fn unfold(&mut self) {
        let mut work = std::mem::take(&mut self.forms);
        while let Some(parts) = work.pop() {
            match Pattern::flattened(&parts)[..] {
                [] => {}
                [Pattern::Leaf(symbols)] => {
                    for &symbol in symbols.iter().filter(|&&symbol| self.symbols.insert(symbol)) {
                        let plain = self.sets.rules(symbol).iter().filter(|&&rule| self.sets.is_plain(rule));
                        work.push_all(plain.map(|&rule| vec![&self.sets.grammar.rule(rule).body]));
                    }
                }
                [Pattern::Choice(branches)] => work.push_all(branches.iter().map(|branch| vec![branch])),
                [whole @ Pattern::Repeat(repeat)] => {
                    self.strings.push(vec![whole]);
                    if repeat.min <= 1 && repeat.max != Some(0) {
                        work.push(vec![&repeat.item]);
                    }
                }
                ref string => self.strings.push(string.to_vec()),
            }
        }
    }

    /// Whether each match of `parts` in a row is a round, or several if there can be. One with no text always is.
    pub fn take(&mut self, parts: &[&Body]) -> bool {
        if !self.forms.is_empty() {
            self.unfold();
        }
        self.take_within(parts, MAX_DEPTH)
    }

    fn take_within(&mut self, parts: &[&Body], depth: usize) -> bool {
        let parts = Pattern::flattened(parts);
        let is_form = |form: &Vec<&Body>| {
            form.len() == parts.len() && parts.iter().zip(form).all(|(part, of_form)| is_within(part, of_form))
        };
        if self.strings.iter().any(is_form) {
            return true;
        }
        match parts[..] {
            [] | [Pattern::Mark(_)] => true,
            [Pattern::Leaf(symbols)] => symbols.iter().all(|&symbol| self.take_symbol_within(symbol, depth)),
            [Pattern::Choice(branches)] => branches.iter().all(|branch| self.take_within(&[branch], depth)),
            [Pattern::Repeat(repeat)] => {
                let mut inner = repeat.separator.iter().chain([&repeat.item]);
                (self.repeats || repeat.max == Some(1)) && inner.all(|part| self.take_within(&[part], depth))
            }
            [_] => false,
            _ => self.repeats && parts.iter().all(|part| self.take_within(&[part], depth)),
        }
    }

    /// The same for one symbol.
    pub fn take_symbol(&mut self, symbol: SymbolId) -> bool {
        self.take(&[]) && self.take_symbol_within(symbol, MAX_DEPTH)
    }

    fn take_symbol_within(&mut self, symbol: SymbolId, depth: usize) -> bool {
        let sets = self.sets;
        if self.symbols.contains(&symbol) {
            return true;
        } else if sets.grammar.is_terminal(symbol) || depth == 0 {
            return false;
        } else if let Some(&known) = self.known.get(&symbol) {
            return known;
        }
        // A rule that comes back to itself finds this answer.
        self.known.insert(symbol, false);
        let is_taken =
            sets.rules(symbol).iter().all(|&rule| self.take_within(&[&sets.grammar.rule(rule).body], depth - 1));
        self.known.insert(symbol, is_taken);
        is_taken
    }
}

/// Whether `form` has each match of `part`, as it is written the same or is a larger set.
fn is_within(part: &Body, form: &Body) -> bool {
    match (part, form) {
        (Pattern::Leaf(symbols), Pattern::Leaf(larger)) => {
            symbols.iter().all(|symbol| larger.binary_search(symbol).is_ok())
        }
        _ => part == form,
    }
}
