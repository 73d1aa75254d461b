//! Whether a parse ends, and how soon.
//!
//! The *text* is the parser's stack followed by its input, and a reduction rewrites it. The proofs look at the rules as
//! if they could fire anywhere:
//!
//! 1. A rule that uses up a symbol of which there is only a linear supply fires linearly often (`trade`).
//! 2. So do the others, if symbols have weights under which each makes the text lighter (`weights`).
//! 3. Failing that, they fire finitely often if those that keep the weight move the text down an order (`order`).
//!
//! A *hollow* symbol is one that can be made of nothing. It can have no weight, so the table has to show that such
//! symbols do not pile up (`hollow`). A context-free table that these proofs miss is tried state by state (`unwind`).
//!
//! Where there is no proof, a text that comes back to itself is looked for (`replay`, `ring`).

mod hollow;
mod order;
mod replay;
mod ring;
mod trade;
mod unwind;
mod weights;

use crate::RuleId;
use crate::grammar::{Grammar, Rule};
use crate::pilot::Pilot;
use crate::util::CollectVec;
use trade::Trade;

/// What is known of the number of reductions in a parse.
///
/// A context of unbounded length is read again for each reduction, which no bound here counts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Bound {
    /// It is linear in the input.
    Linear,
    /// It is finite, and may be more than linear.
    Finite,
    /// Nothing.
    Unknown,
    /// These rules, in this order, follow each other for ever on some input. The earliest rule is first.
    Cycle(Vec<RuleId>),
}

/// The bound for parses by `pilot`.
///
/// A pilot with conflicts parses nothing. For it the answer is [`Bound::Unknown`], or else a cycle among the rules
/// themselves, which is a likely cause of the conflicts.
pub fn analyse(grammar: &Grammar, pilot: &Pilot) -> Bound {
    if !pilot.conflicts.is_empty() {
        let is_suspect = |rule: &Rule| rule.fork.is_none() && !rule.body.matches_empty();
        let solid = grammar.numbered_rules().filter(|(_, rule)| is_suspect(rule)).map(|(id, _)| id);
        let suspects: Vec<_> =
            suspects(grammar, solid, &vec![false; grammar.symbols]).iter().map(|t| t.rule).collect_vec();
        return cycle(ring::find(grammar, &suspects, grammar.symbols));
    }
    let rules = live_rules(grammar, pilot);
    let hollow = hollow::symbols(grammar, &rules);
    let proof = hollow::bound(grammar, pilot, &rules, &hollow).and_then(|of_hollow| {
        // A reduction to a hollow symbol makes the text lighter under any weights, unless its body is hollow too.
        let is_solid = |&rule: &RuleId| grammar.rule(rule).head.symbol().is_none_or(|head| !hollow[head.index()]);
        let of_solid = prove(&suspects(grammar, rules.iter().copied().filter(is_solid), &hollow), &hollow)?;
        Some(if of_hollow == Bound::Linear { of_solid } else { of_hollow })
    });
    match proof {
        Some(Bound::Linear) => Bound::Linear,
        // The searches below follow one action in each cell. A cycle through a fork is cut while parsing.
        _ if pilot.has_forks() => proof.unwrap_or(Bound::Unknown),
        _ if grammar.is_context_free() && unwind::always_ends(grammar, pilot) => Bound::Linear,
        Some(bound) => bound,
        None => cycle(replay::find(grammar, pilot)),
    }
}

/// The bound for rewriting a text of terminals by rules that may fire anywhere. The entries play no part.
///
/// [`Bound::Linear`] and [`Bound::Finite`] hold whichever match is taken. [`Bound::Cycle`] holds if the leftmost is,
/// whether by its start or by its end, and however ties are settled.
pub fn analyse_rewriting(grammar: &Grammar) -> Bound {
    let rules = grammar.numbered_rules().map(|(id, _)| id).collect_vec();
    let hollow = vec![false; grammar.symbols];
    prove(&suspects(grammar, rules.iter().copied(), &hollow), &hollow)
        .unwrap_or_else(|| cycle(ring::find(grammar, &rules, grammar.terminals)))
}

/// Those of `rules` that no linear supply of symbols limits.
fn suspects<'g>(grammar: &'g Grammar, rules: impl Iterator<Item = RuleId>, hollow: &[bool]) -> Vec<Trade<'g>> {
    trade::without_rare(rules.map(|rule| Trade::new(grammar, rule)).collect_vec(), hollow)
}

fn prove(trades: &[Trade], hollow: &[bool]) -> Option<Bound> {
    if weights::exist(trades, &vec![false; trades.len()], hollow) {
        return Some(Bound::Linear);
    }
    let is_ordered = |from_end| weights::exist(trades, &order::descents(trades, hollow, from_end), hollow);
    (is_ordered(false) || is_ordered(true)).then_some(Bound::Finite)
}

fn cycle(rules: Option<Vec<RuleId>>) -> Bound {
    rules.map_or(Bound::Unknown, |mut rules| {
        let earliest = (0..rules.len()).min_by_key(|&at| rules[at]).unwrap_or(0);
        rules.rotate_left(earliest);
        Bound::Cycle(rules)
    })
}

/// The rules that some state may reduce by.
fn live_rules(grammar: &Grammar, pilot: &Pilot) -> Vec<RuleId> {
    let mut seen = crate::util::Set::default();
    let mut live = vec![false; grammar.rules.len()];
    for (id, state) in pilot.numbered_states() {
        for reduce in &state.reductions {
            let item = pilot.core(id).items[reduce.place];
            if let Some(named) = reduce.by.rule
                && !reduce.on.is_empty()
                && seen.insert((item, named))
            {
                // The table names one rule for all that share a final item.
                for &rule in &pilot.net[item].rules {
                    live[rule.index()] |= grammar.rule(rule).action == grammar.rule(named).action;
                }
            }
        }
    }
    (0..live.len()).filter(|&rule| live[rule]).map(RuleId::new).collect_vec()
}

/// The steps that a search has left.
struct Fuel(usize);

impl Fuel {
    fn spend(&mut self, steps: usize) -> Option<()> {
        self.0 = self.0.checked_sub(steps)?;
        Some(())
    }
}
