//! Whether what follows a repetition could do without the text at its front.

use super::rounds::Rounds;
use super::sets::Sets;
use crate::SymbolId;
use crate::grammar::Body;
use crate::pattern::Pattern;
use crate::util::{BitSet, CollectVec, Set};

/// Some parts in a row that can come right after a symbol, within its rule.
#[derive(Clone)]
pub struct Follower<'f> {
    pub parts: Vec<&'f Body>,
    /// Whether they are a round that the rule can do without.
    pub is_optional: bool,
    /// Whether all that lies between can be empty at any place.
    pub is_adjacent: bool,
}

/// The search for a match that cannot give the text at its front to some rounds.
pub struct Cut<'c, 'r> {
    sets: &'r Sets<'r>,
    rounds: &'c mut Rounds<'r>,
    /// The first tokens for which none has been found.
    pub tokens: BitSet,
    /// The rules that a follower can begin with, each with whether it can do without all of that rule's text.
    begun: Set<(SymbolId, bool)>,
    pending: Vec<(SymbolId, bool)>,
    work: &'c mut usize,
}

impl<'c, 'r> Cut<'c, 'r> {
    /// A search among `tokens`, which may look at as many parts as `work` has left.
    pub fn new(sets: &'r Sets<'r>, rounds: &'c mut Rounds<'r>, tokens: BitSet, work: &'c mut usize) -> Self {
        Cut { sets, rounds, tokens, begun: Set::default(), pending: Vec::new(), work }
    }

    /// Notes that a match which begins with one of `tokens` may need its text.
    pub fn keep(&mut self, tokens: &BitSet) {
        self.tokens = self.tokens.difference(tokens);
    }

    pub fn of_follower(&mut self, follower: &Follower) {
        self.of_parts(&follower.parts, follower.is_optional, follower.is_adjacent);
        while let Some((symbol, is_optional)) = self.pending.pop() {
            for &rule in self.sets.rules(symbol) {
                self.of_parts(&[&self.sets.grammar.rule(rule).body], is_optional, self.sets.is_plain(rule));
            }
        }
    }

    /// Looks at `parts` in a row. If that `is_optional`, all of its text may go. Unless it `can_change`, none may.
    fn of_parts(&mut self, parts: &[&Body], is_optional: bool, mut can_change: bool) {
        if can_change && is_optional && self.rounds.take(parts) {
            return;
        }
        for (index, &part) in parts.iter().enumerate() {
            let first = self.sets.first(part);
            *self.work = self.work.saturating_sub(1);
            if !can_change || *self.work == 0 {
                self.keep(&first);
            } else if self.tokens.intersects(&first) {
                let rest = &parts[index + 1..];
                let can_all_go = is_optional && (rest.is_empty() || self.rounds.repeats && self.rounds.take(rest));
                self.of_part(part, can_all_go || self.sets.is_empty_anywhere(part));
            }
            if !self.sets.is_nullable(part) {
                return;
            }
            can_change &= self.sets.is_empty_anywhere(part);
        }
    }

    fn of_part(&mut self, part: &Body, is_optional: bool) {
        match part {
            Pattern::Mark(_) => {}
            Pattern::Sequence(parts) => self.of_parts(&parts.iter().collect_vec(), is_optional, true),
            Pattern::Choice(branches) => branches.iter().for_each(|branch| self.of_parts(&[branch], is_optional, true)),
            Pattern::Repeat(repeat) => {
                let can_lose_round = repeat.separator.is_none() && (repeat.min == 0 || repeat.min == 1 && is_optional);
                self.of_parts(&[&repeat.item], can_lose_round, repeat.min <= 1);
                if let Some(separator) = &repeat.separator
                    && self.sets.is_nullable(&repeat.item)
                {
                    self.keep(&self.sets.first(separator));
                }
            }
            Pattern::Leaf(symbols) => {
                for &symbol in symbols {
                    if !self.tokens.intersects(self.sets.first_of_symbol(symbol))
                        || is_optional && self.rounds.take_symbol(symbol)
                    {
                        continue;
                    } else if self.sets.grammar.is_terminal(symbol) {
                        self.tokens.remove(symbol.index());
                    } else if self.begun.insert((symbol, is_optional)) {
                        self.pending.push((symbol, is_optional));
                    }
                }
            }
        }
    }
}
