//! What can follow each rule, up to the rule in which the two meet.

use super::cut::{Cut, Follower};
use super::rounds::Rounds;
use super::sets::Sets;
use crate::grammar::{Body, SymbolSet};
use crate::pattern::{Pattern, Repeat};
use crate::util::{BitSet, CollectVec, Set};
use crate::{RuleId, SymbolId};
use bistack_formats::table::Order;

/// How many parts of patterns may be looked at for all repetitions together. Those that are left stay forks.
const WORK: usize = 200_000;

/// A place in a rule where a symbol stands.
struct Use<'u> {
    rule: RuleId,
    /// The index of the rule's part that it is in.
    part: usize,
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
    /// For each rule, some of its parts, with the tokens before which no winner ends the rule right after that part.
    forbidden: Vec<Vec<(usize, BitSet)>>,
    work: usize,
}

impl<'f> Followers<'f> {
    pub fn new(sets: &'f Sets<'f>) -> Self {
        let grammar = sets.grammar;
        let follow = vec![BitSet::new(grammar.terminals); grammar.symbols];
        let forbidden = vec![Vec::new(); grammar.rules.len()];
        let mut all = Followers {
            sets,
            uses: Vec::new(),
            uses_of: vec![Vec::new(); grammar.symbols],
            follow,
            forbidden,
            work: WORK,
        };
        for (id, rule) in grammar.numbered_rules() {
            let parts = Pattern::flattened(&[&rule.body]);
            for (index, part) in parts.iter().enumerate() {
                let first = all.uses.len();
                all.add_uses_before(id, part, parts[index + 1..].to_vec(), &[], Some(true));
                all.uses[first..].iter_mut().for_each(|used| used.part = index);
            }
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
                self.uses.push(Use { rule, part: 0, followers: followers.to_vec(), first, ending });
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
                let outer = followers;
                let mut followers = outer.to_vec();
                if repeat.max != Some(1) {
                    let parts = repeat.separator.iter().chain([&repeat.item]).collect_vec();
                    // Rounds that the count needs may lie between, and may be empty.
                    let is_adjacent = repeat.min <= 1;
                    followers.iter_mut().for_each(|follower| follower.is_adjacent &= is_adjacent);
                    followers.push(Follower { parts, is_optional: is_adjacent, is_adjacent });
                }
                let ending = ending.map(|is_adjacent| is_adjacent && repeat.min <= 1);
                match self.mergeable_round(repeat).split_first() {
                    Some((&first, rest)) => {
                        let next_first = Follower { parts: vec![first], is_optional: true, is_adjacent: true };
                        self.add_uses_before(rule, first, rest.to_vec(), &[outer, &[next_first]].concat(), ending);
                        for (index, part) in rest.iter().enumerate() {
                            self.add_uses_before(rule, part, rest[index + 1..].to_vec(), &followers, ending);
                        }
                    }
                    None => self.add_uses(rule, &repeat.item, &followers, ending),
                }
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

    /// The parts of a round of `repeat`, if all but the first are optional, as in `(word blank*)*`. Otherwise none.
    ///
    /// Where those are empty, the next round can do without its first part: its other parts take their place.
    fn mergeable_round(&self, repeat: &'f Repeat<SymbolSet>) -> Vec<&'f Body> {
        let parts = Pattern::flattened(&[&repeat.item]);
        let is_plain_list = repeat.min <= 1 && repeat.max != Some(1) && repeat.separator.is_none();
        let has_optional_rest = parts.len() > 1 && parts[1..].iter().all(|part| self.sets.is_empty_anywhere(part));
        if is_plain_list && has_optional_rest && !self.sets.is_nullable(parts[0]) { parts } else { Vec::new() }
    }

    /// Notes that no winner ends `rule` right after its `part` where one of `tokens` is next.
    pub fn forbid_after(&mut self, rule: RuleId, part: usize, tokens: &BitSet) {
        self.forbidden[rule.index()].push((part, tokens.clone()));
    }

    /// Those of `tokens` that can follow `symbol` only where that ends one `part` of a rule.
    pub fn only_after(&self, symbol: SymbolId, part: (RuleId, usize), tokens: BitSet) -> BitSet {
        let mut tokens = self.contested(symbol, &tokens);
        let mut ended = vec![symbol];
        let mut seen = Set::default();
        while let Some(symbol) = ended.pop() {
            if !seen.insert(symbol) {
                continue;
            }
            for used in self.uses_of[symbol.index()].iter().map(|&index| &self.uses[index]) {
                if (used.rule, used.part) != part {
                    tokens = tokens.difference(&used.first);
                }
                match used.ending {
                    Some(true) if self.sets.is_plain(used.rule) => ended.push(head(self.sets, used.rule)),
                    Some(_) => tokens = tokens.difference(&self.follow[head(self.sets, used.rule).index()]),
                    None => {}
                }
            }
        }
        tokens
    }

    /// Those of `tokens` that can follow `symbol`, and that are not left to precedence.
    fn contested(&self, symbol: SymbolId, tokens: &BitSet) -> BitSet {
        let mut tokens = tokens.intersection(&self.follow[symbol.index()]);
        let has_precedence = |&token: &usize| self.sets.grammar.precedence_of(SymbolId::new(token)).is_some();
        for token in tokens.iter().filter(has_precedence).chain(0..SymbolId::BUILT_IN).collect_vec() {
            tokens.remove(token);
        }
        tokens
    }

    /// The tokens that can follow `symbol`, and only ever begin text that had better be more of its `rounds`.
    pub fn yielding(&mut self, symbol: SymbolId, rounds: &mut Rounds<'f>) -> BitSet {
        let sets = self.sets;
        let tokens = self.contested(symbol, &rounds.first);
        let mut cut = Cut::new(sets, rounds, tokens, &mut self.work);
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
                let is_ruled_out =
                    |(part, tokens): &(usize, BitSet)| *part >= used.part && cut.tokens.difference(tokens).is_empty();
                match used.ending {
                    Some(_) if self.forbidden[used.rule.index()].iter().any(is_ruled_out) => {}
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
