//! What can follow a rule, and whether that could do without the text at its front.

use super::rounds::Rounds;
use super::sets::Sets;
use crate::grammar::Body;
use crate::pattern::Pattern;
use crate::util::{BitSet, CollectVec, Set};
use crate::{RuleId, SymbolId};
use bistack_formats::table::Order;

/// How many parts of patterns may be looked at for all repetitions together. Those that are left stay forks.
const WORK: usize = 200_000;

/// Some parts in a row that can come right after a symbol, within its rule.
#[derive(Clone)]
struct Follower<'f> {
    parts: Vec<&'f Body>,
    /// Whether they are a round that the rule can do without.
    is_optional: bool,
    /// Whether all that lies between can be empty at any place.
    is_adjacent: bool,
}

/// A place in a rule where a symbol stands.
struct Use<'u> {
    rule: RuleId,
    followers: Vec<Follower<'u>>,
    /// The tokens that those can begin with.
    first: BitSet,
    /// If the rule can end after the symbol: whether all that lies between can be empty at any place.
    ending: Option<bool>,
}

pub struct Followers<'f> {
    sets: &'f Sets<'f>,
    uses: Vec<Use<'f>>,
    /// For each symbol, the indices of its uses, and the tokens that can follow it.
    uses_of: Vec<Vec<usize>>,
    follow: Vec<BitSet>,
    work: usize,
}

impl<'f> Followers<'f> {
    pub fn new(sets: &'f Sets<'f>) -> Self {
        let grammar = sets.grammar;
        let follow = vec![BitSet::new(grammar.terminals); grammar.symbols];
        let mut all =
            Followers { sets, uses: Vec::new(), uses_of: vec![Vec::new(); grammar.symbols], follow, work: WORK };
        for (id, rule) in grammar.numbered_rules() {
            all.add_uses(id, &rule.body, &[], Some(true));
        }

        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (symbol, uses) in all.uses_of.iter().enumerate() {
                for used in uses.iter().map(|&index| &all.uses[index]) {
                    has_grown |= all.follow[symbol].union_with(&used.first);
                    if used.ending.is_some() {
                        let outer = all.follow[head(sets, used.rule).index()].clone();
                        has_grown |= all.follow[symbol].union_with(&outer);
                    }
                }
            }
        }
        all
    }

    /// Adds the uses in `pattern`, which has these `followers` and this `ending`.
    fn add_uses(&mut self, rule: RuleId, pattern: &'f Body, followers: &[Follower<'f>], ending: Option<bool>) {
        match pattern {
            Pattern::Mark(_) => {}
            Pattern::Leaf(symbols) => {
                let nonterminals = &symbols[symbols.partition_point(|&symbol| self.sets.grammar.is_terminal(symbol))..];
                if nonterminals.is_empty() {
                    return;
                }
                let mut first = BitSet::new(self.sets.grammar.terminals);
                for follower in followers {
                    follower.parts.iter().all(|part| self.sets.add_first(part, &mut first));
                }
                nonterminals.iter().for_each(|symbol| self.uses_of[symbol.index()].push(self.uses.len()));
                self.uses.push(Use { rule, followers: followers.to_vec(), first, ending });
            }
            Pattern::Choice(branches) => {
                branches.iter().for_each(|branch| self.add_uses(rule, branch, followers, ending))
            }
            Pattern::Sequence(parts) => {
                for (index, part) in parts.iter().enumerate() {
                    self.add_uses_before(rule, part, parts[index + 1..].iter().collect_vec(), followers, ending);
                }
            }
            Pattern::Repeat(repeat) => {
                let mut followers = followers.to_vec();
                if repeat.max != Some(1) {
                    let parts = repeat.separator.iter().chain([&repeat.item]).collect_vec();
                    // Rounds that the count needs may lie between, and may be empty.
                    let is_adjacent = repeat.min <= 1;
                    followers.iter_mut().for_each(|follower| follower.is_adjacent &= is_adjacent);
                    followers.push(Follower { parts, is_optional: is_adjacent, is_adjacent });
                }
                let ending = ending.map(|is_adjacent| is_adjacent && repeat.min <= 1);
                self.add_uses(rule, &repeat.item, &followers, ending);
                if let Some(separator) = &repeat.separator {
                    self.add_uses_before(rule, separator, vec![&repeat.item], &followers, ending);
                }
            }
        }
    }

    /// The same for a `pattern` after which the parts `between` come first.
    fn add_uses_before(
        &mut self,
        rule: RuleId,
        pattern: &'f Body,
        between: Vec<&'f Body>,
        later: &[Follower<'f>],
        ending: Option<bool>,
    ) {
        let is_nullable = between.iter().all(|part| self.sets.is_nullable(part));
        let is_free = is_nullable && between.iter().all(|part| self.sets.is_empty_anywhere(part));
        let mut followers = if is_nullable { later.to_vec() } else { Vec::new() };
        followers.iter_mut().for_each(|follower| follower.is_adjacent &= is_free);
        if !between.is_empty() {
            followers.push(Follower { parts: between, is_optional: false, is_adjacent: true });
        }
        let ending = if is_nullable { ending.map(|is_adjacent| is_adjacent && is_free) } else { None };
        self.add_uses(rule, pattern, &followers, ending);
    }

    /// The tokens that can follow `symbol`, and only ever begin text that had better be more of its `rounds`.
    pub fn yielding(&mut self, symbol: SymbolId, rounds: &mut Rounds<'f>) -> BitSet {
        let sets = self.sets;
        let mut tokens = rounds.first.intersection(&self.follow[symbol.index()]);
        let has_precedence = |&token: &usize| sets.grammar.precedence_of(SymbolId::new(token)).is_some();
        for token in tokens.iter().filter(has_precedence).chain(0..SymbolId::BUILT_IN).collect_vec() {
            tokens.remove(token);
        }

        let mut cut = Cut { sets, rounds, tokens, begun: Set::default(), pending: Vec::new(), work: &mut self.work };
        let mut ended = vec![symbol];
        let mut seen = Set::default();
        while let Some(symbol) = ended.pop() {
            if cut.tokens.is_empty() || !seen.insert(symbol) {
                continue;
            }
            for used in self.uses_of[symbol.index()].iter().map(|&index| &self.uses[index]) {
                let is_plain = sets.is_plain(used.rule);
                if !is_plain || sets.grammar.rule(used.rule).order() == Order::None {
                    cut.keep(&used.first);
                } else if cut.tokens.intersects(&used.first) {
                    used.followers.iter().for_each(|follower| cut.of_follower(follower));
                }
                match used.ending {
                    Some(true) if is_plain => ended.push(head(sets, used.rule)),
                    Some(_) => cut.keep(&self.follow[head(sets, used.rule).index()]),
                    None => {}
                }
            }
        }
        cut.tokens
    }
}

fn head(sets: &Sets, rule: RuleId) -> SymbolId {
    sets.grammar.rule(rule).head.symbol().unwrap_or_default()
}

/// The search for a match that cannot give the text at its front to some rounds.
struct Cut<'c, 'r> {
    sets: &'r Sets<'r>,
    rounds: &'c mut Rounds<'r>,
    /// The first tokens for which none has been found.
    tokens: BitSet,
    /// The rules that a follower can begin with, each with whether it can do without all of that rule's text.
    begun: Set<(SymbolId, bool)>,
    pending: Vec<(SymbolId, bool)>,
    work: &'c mut usize,
}

impl Cut<'_, '_> {
    /// Notes that a match which begins with one of `tokens` may need its text.
    fn keep(&mut self, tokens: &BitSet) {
        self.tokens = self.tokens.difference(tokens);
    }

    fn of_follower(&mut self, follower: &Follower) {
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
