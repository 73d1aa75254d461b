//! Settles the forks at which a repetition could go on, and what follows it could only take the same text.
//!
//! In `page <- (tag | text)*; text <- letter+`, a `text` may end before a letter, as another `text` can follow. But that reading
//! never comes first: move the letters of the second into the first, and the same text has a reading with a longer part.
//! So the table is built as if the rule were `text <- letter+ !letter`. A dangling `else` is the same case, with an option.
//!
//! The argument needs three things of a repetition at the end of a rule, and a token that can begin a round of it:
//!
//! 1. Whatever follows the rule and begins with that token, begins with text that the repetition could take (`rounds`).
//! 2. What follows can do without that text (`followers`).
//! 3. The rule in which the two meet takes the first of its readings.
//!
//! No sentence is lost and no winner changes, so the table need not tell anyone.

mod followers;
mod rounds;
mod sets;

use super::recursion::Recursion;
use crate::SymbolId;
use crate::grammar::{Body, Grammar, LookaheadId};
use crate::pattern::{Mark, Pattern, Repeat};
use crate::util::{CollectVec, PushAll};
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
    let mut bodies = Vec::new();
    for (id, rule) in grammar.numbered_rules().filter(|(id, _)| sets.is_plain(*id)) {
        let body = rule.head.symbol().and_then(|head| marker.mark_end(&rule.body, head));
        bodies.push_all(body.map(|body| (id, body)));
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
        if forbidden.is_empty() {
            return None;
        }
        let allowed = (0..self.sets.grammar.terminals).filter(|&token| !forbidden.contains(token));
        self.lookaheads.push(allowed.map(SymbolId::new).collect_vec());
        Some(Pattern::Mark(Mark::Lookahead(LookaheadId::new(self.lookaheads.len() - 1))))
    }
}
