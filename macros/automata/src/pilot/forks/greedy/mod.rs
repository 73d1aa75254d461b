//! Settles the forks at which a repetition could go on, and what follows it could only take the same text.
//!
//! In `page <- (tag | text)*; text <- letter+`, a `text` may end before a letter, as another `text` can follow. But that reading
//! never comes first: move the letters of the second into the first, and the same text has a reading with a longer part.
//! So the table is built as if the rule were `text <- letter+ !letter`. A dangling `else` is the same case, with an option.
//!
//! The argument needs three things of a repetition at the end of a rule, and a token that can begin a round of it:
//!
//! 1. Whatever follows the rule and begins with that token, begins with text that the repetition could take (`rounds`).
//! 2. What follows can do without that text (`followers`, `cut`).
//! 3. The rule in which the two meet takes the first of its readings.
//!
//! No sentence is lost and no winner changes, so the table need not tell anyone.

mod cut;
mod followers;
mod rounds;
mod sets;

use super::recursion::Recursion;
use crate::grammar::{Body, Grammar, LookaheadId, Rule};
use crate::pattern::{Mark, Pattern, Repeat};
use crate::util::{BitSet, CollectVec, PushAll};
use crate::{RuleId, SymbolId};
use bistack_formats::table::Order;
use followers::Followers;
use rounds::Rounds;
use sets::Sets;

/// `grammar` with a lookahead after each such repetition, if it has any. Its rules keep their ids.
pub fn with_greedy_repetitions(grammar: &Grammar) -> Option<Grammar> {
    // Under `ordered` the argument is about the choices inside the rule too, so no rule may have the other order.
    let has_order = |order| grammar.rules.iter().any(|rule| rule.order() == order);
    let is_ranked = if has_order(Order::Choices) {
        !has_order(Order::Lengths) && !has_order(Order::None)
    } else {
        has_order(Order::Lengths)
    };
    if !is_ranked || grammar.prefer.is_some() || !grammar.is_context_free() {
        return None;
    }
    // A longer part could put a rule inside itself, and such a reading does not count.
    let recursion = Recursion::new(grammar);
    if recursion.is_cyclic.contains(&true) {
        return None;
    }

    let sets = Sets::new(grammar, recursion.is_nullable);
    let mut marker = Marker { followers: Followers::new(&sets), sets: &sets, lookaheads: grammar.lookaheads.clone() };
    let plain = grammar.numbered_rules().filter(|(id, _)| sets.is_plain(*id)).collect_vec();
    // A list is argued about with what is known of the lists around it, and those may be written later.
    plain.iter().for_each(|&(id, rule)| _ = marker.mark_lists(id, rule));
    let mut bodies = Vec::new();
    for &(id, rule) in &plain {
        bodies.push_all(marker.mark(id, rule).map(|body| (id, body)));
    }
    if bodies.is_empty() {
        return None;
    }

    let mut greedy = Grammar { lookaheads: marker.lookaheads, ..grammar.clone() };
    for (id, body) in bodies {
        greedy.rules[id.index()].body = body;
    }
    Some(greedy)
}

struct Marker<'m> {
    sets: &'m Sets<'m>,
    followers: Followers<'m>,
    lookaheads: Vec<Vec<SymbolId>>,
}

impl<'m> Marker<'m> {
    /// The body of `rule` with its lookaheads. `None` if it gets none.
    fn mark(&mut self, id: RuleId, rule: &'m Rule) -> Option<Body> {
        if let Some(rounds) = Rounds::of_right_recursion(self.sets, id) {
            let lookahead = self.lookahead(rounds, rule.head.symbol()?)?;
            return Some(Pattern::Sequence(vec![rule.body.clone(), lookahead]));
        }
        let parts = Pattern::flattened(&[&rule.body]);
        if let Some(lookahead) = self.mark_dangling(id, &parts) {
            return Some(Pattern::Sequence(vec![rule.body.clone(), lookahead]));
        }
        let (last, earlier) = parts.split_last()?;
        let lists = self.mark_lists(id, rule);
        let end = self.mark_end(last, rule.head.symbol()?);
        if lists.is_empty() && end.is_none() {
            return None;
        }

        let mut marked = Vec::new();
        for (index, &part) in earlier.iter().enumerate() {
            marked.push(part.clone());
            let forbidden = lists.iter().find(|list| list.0 == index);
            marked.push_all(forbidden.and_then(|list| self.forbidding(&list.1)));
        }
        marked.push(end.unwrap_or_else(|| (*last).clone()));
        Some(Pattern::Sequence(marked))
    }

    /// The lookahead for the alternative `short` with these `parts`, if a later one is the same with a dangling ending.
    ///
    /// Where only an outer match of that one can take the ending, it wins by leaving it to the inner, as it is then the earlier alternative.
    fn mark_dangling(&mut self, short: RuleId, parts: &[&Body]) -> Option<Body> {
        let sets = self.sets;
        let rule = sets.grammar.rule(short);
        let head = rule.head.symbol()?;
        if rule.order() == Order::None
            || !matches!(parts.last()?, Pattern::Leaf(set) if !set.iter().any(|&symbol| sets.grammar.is_terminal(symbol)))
        {
            return None;
        }
        let mut later = sets.rules(head).iter().copied().filter(|&long| long > short && sets.is_plain(long));
        let (long, ending) = later.find_map(|long| {
            let longer = Pattern::flattened(&[&sets.grammar.rule(long).body]);
            Some((long, *longer.strip_prefix(parts)?.first()?))
        })?;
        if sets.is_nullable(ending) {
            return None;
        }
        let tokens = self.followers.only_after(head, (long, parts.len() - 1), sets.first(ending));
        self.forbidding(&tokens)
    }

    /// The repetitions of `rule` after which only optional parts come, as in `line <- letter+ newline?`. Each is given as its
    /// index among the parts, with the tokens before which it had better go on.
    fn mark_lists(&mut self, id: RuleId, rule: &'m Rule) -> Vec<(usize, BitSet)> {
        let parts = Pattern::flattened(&[&rule.body]);
        let mut lists = Vec::new();
        let mut later_tokens = BitSet::new(self.sets.grammar.terminals);
        for index in (1..parts.len()).rev().take_while(|&index| self.sets.is_empty_anywhere(parts[index])) {
            self.sets.add_first(parts[index], &mut later_tokens);
            let Pattern::Repeat(repeat) = parts[index - 1] else { continue };
            if repeat.max.is_some() || repeat.separator.is_some() || repeat.is_lazy {
                continue;
            }

            let mut rounds = Rounds::of_list(self.sets, &parts[index - 1..]);
            let tokens = self.followers.yielding(rule.head.symbol().unwrap_or_default(), &mut rounds);
            let tokens = tokens.difference(&later_tokens);
            if !tokens.is_empty() {
                self.followers.forbid_after(id, index - 1, &tokens);
                lists.push((index - 1, tokens));
            }
        }
        lists
    }

    /// `pattern`, which ends a rule of `head`, with lookaheads after the repetitions that end it. `None` if it gets none.
    fn mark_end(&mut self, pattern: &'m Body, head: SymbolId) -> Option<Body> {
        match pattern {
            Pattern::Leaf(_) | Pattern::Mark(_) => None,
            Pattern::Sequence(parts) => {
                let (last, earlier) = parts.split_last()?;
                let marked = self.mark_end(last, head)?;
                Some(Pattern::Sequence(earlier.iter().cloned().chain([marked]).collect_vec()))
            }
            Pattern::Choice(branches) => {
                let marked = branches.iter().map(|branch| self.mark_end(branch, head)).collect_vec();
                let is_changed = marked.iter().any(Option::is_some);
                let kept = |(marked, branch): (Option<Body>, &Body)| marked.unwrap_or_else(|| branch.clone());
                is_changed.then(|| Pattern::Choice(marked.into_iter().zip(branches).map(kept).collect_vec()))
            }
            Pattern::Repeat(repeat) if repeat.is_lazy => None,
            Pattern::Repeat(option) if (option.min, option.max) == (0, Some(1)) => {
                let taken = self.mark_end(&option.item, head);
                let passed = self.lookahead(Rounds::of_option(self.sets, &option.item), head);
                if taken.is_none() && passed.is_none() {
                    return None;
                }
                let taken = taken.unwrap_or_else(|| option.item.clone());
                Some(Pattern::Choice(vec![taken, passed.unwrap_or(Pattern::EMPTY)]))
            }
            Pattern::Repeat(repeat) if repeat.max.is_none() => {
                let lookahead = self.lookahead(Rounds::of_repetition(self.sets, repeat), head)?;
                if repeat.separator.is_none() || repeat.min > 0 {
                    return Some(Pattern::Sequence(vec![pattern.clone(), lookahead]));
                }
                // An empty list cannot go on with a separator.
                let filled = Pattern::Repeat(Box::new(Repeat { min: 1, ..(**repeat).clone() }));
                Some(Pattern::Sequence(vec![filled, lookahead]).repeat(0, Some(1)))
            }
            Pattern::Repeat(_) => None,
        }
    }

    /// The lookahead that forbids the tokens before which `rounds` of `head` had better go on, if there are any.
    fn lookahead(&mut self, mut rounds: Rounds<'m>, head: SymbolId) -> Option<Body> {
        let forbidden = self.followers.yielding(head, &mut rounds);
        self.forbidding(&forbidden)
    }

    fn forbidding(&mut self, forbidden: &BitSet) -> Option<Body> {
        if forbidden.is_empty() {
            return None;
        }
        let allowed = (0..self.sets.grammar.terminals).filter(|&token| !forbidden.contains(token));
        self.lookaheads.push(allowed.map(SymbolId::new).collect_vec());
        Some(Pattern::Mark(Mark::Lookahead(LookaheadId::new(self.lookaheads.len() - 1))))
    }
}
