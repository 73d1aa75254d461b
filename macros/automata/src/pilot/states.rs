//! Decides how finely cores are split into states.
//!
//! What precedence and `prefer` decide must be as in the canonical pilot, whatever that costs. Elsewhere splitting only
//! saves a fork or sharpens an error, and in an ambiguous grammar it can multiply the states by fifty. So it is tried
//! under a limit, and left out past that.

use super::decide::Judge;
use super::split::{Found, Limits, Splitter};
use super::tracked::{Contests, Stakes, tracked};
use super::{Flow, Pilot};
use crate::grammar::{Grammar, Method, TooLarge};
use crate::util::CollectVec;

/// How many states there may be.
const STATES: usize = 100_000;
/// Up to this many cores, states are also split to avoid forks.
const CORES_WITH_FEWEST_FORKS: usize = 1_500;

/// Fills in the states and conflicts of `pilot`.
pub fn add_states(pilot: &mut Pilot, grammar: &Grammar, flow: &Flow) -> Result<(), TooLarge> {
    let found = find(pilot, grammar, flow)?;
    pilot.states = found.states;
    pilot.conflicts = found.conflicts;
    pilot.preferred = found.preferred;
    pilot.used_levels = found.used_levels;
    pilot.settled = found.settled;
    Ok(())
}

fn find(pilot: &Pilot, grammar: &Grammar, flow: &Flow) -> Result<Found, TooLarge> {
    let judge = Judge::new(grammar, pilot);
    let split = |stakes: &[&Stakes], states, with_conflicts| {
        let tracked = tracked(pilot, grammar, flow, stakes.iter().copied().flatten().cloned().collect_vec());
        Splitter::new(pilot, flow, &judge, tracked).run(grammar.entries.len(), Limits { states, with_conflicts })
    };
    if grammar.method != Method::Minimal {
        return split(&[], STATES, STATES).map_err(|overflow| overflow.error);
    }

    let Contests { decided, open, forking } = Contests::new(pilot, flow, &judge);
    let cores = pilot.cores.len();
    let few = cores * 3 / 2 + 50;
    if !forking.is_empty()
        && cores <= CORES_WITH_FEWEST_FORKS
        && let Ok(found) = split(&[&decided, &open, &forking], few, few)
    {
        return Ok(found);
    }
    match split(&[&decided, &open], STATES, few + 500) {
        Ok(found) => return Ok(found),
        Err(overflow) if !overflow.has_conflicts => return Err(overflow.error),
        Err(_) => {}
    }

    // The grammar has a conflict, so the states are only for its message. Merging never adds a shift/reduce conflict.
    let coarse = split(&[&decided], few + 500, few + 500).or_else(|_| split(&[], STATES, STATES));
    match coarse {
        Ok(found) if !found.conflicts.is_empty() => Ok(found),
        _ => split(&[&decided, &open], STATES, STATES).map_err(|overflow| overflow.error),
    }
}
