//! Drops each thread that can never win, since a better one can read whatever it can.

use super::inclusion::{Floor, Inclusion};
use super::scopes::is_better_root;
use super::threads::{Family, Kind, ScopeId, Thread, Threads};
use bistack_formats::ids::RuleId;
use bistack_formats::table::Outline;

/// How many left-recursive rules around two threads are tried for a better root.
const MAX_ROOTS: usize = 3;
/// How many threads a list may have and count as short.
const FEW_THREADS: usize = 12;

/// `threads` without those. It adds its steps to `work`.
pub fn pruned(outline: Outline, mut threads: Threads, work: &mut usize) -> Threads {
    if threads.list.iter().all(|thread| thread.action == threads.list[0].action) {
        return threads;
    }
    let mut inclusion = Inclusion::new(outline);
    let count = threads.list.len();
    for loser in (0..count).rev() {
        let mut rivals = (0..threads.list.len()).filter(|&rival| rival != loser);
        if rivals.any(|rival| beats(&mut inclusion, &threads, rival, loser)) {
            threads.list.remove(loser);
        }
    }
    *work += inclusion.spent + count * count / 8;
    if threads.list.len() < count { threads.compacted() } else { threads }
}

/// Whether for each way in which the thread at `loser` goes on, that at `winner` has a better one.
fn beats(inclusion: &mut Inclusion, threads: &Threads, winner: usize, loser: usize) -> bool {
    let pair @ [one, other] = [threads.list[winner], threads.list[loser]];
    // Between threads with one action the test only keeps the list short. Those that go on alike soon come to one place.
    let is_worth_testing =
        if threads.list.len() <= FEW_THREADS { one.action != other.action } else { one.place == other.place };
    if one.family == Family::GUESSES || !is_worth_testing {
        return false;
    }
    let Some(common) = threads.common_scope(one.scope, other.scope) else { return false };
    if threads.first_choice.is_some() {
        return [threads.first_choice, other.action].contains(&one.action)
            && inclusion.holds(threads, pair, Floor::Base);
    } else if one.family != other.family {
        return false;
    }
    let outline = inclusion.outline;
    let is_earlier = winner < loser && threads.scope(common).is_ranked;
    if outline.is_ordered {
        return is_earlier && inclusion.holds(threads, pair, Floor::Base);
    }

    // The winner has to end the common scope where the loser does, or the scopes around it would have a say.
    let has_rounds = |&scope: &ScopeId| matches!(threads.scope(scope).kind, Kind::Rounds { .. });
    if is_earlier && !has_rounds(&common) && inclusion.holds(threads, pair, Floor::Scope(common)) {
        return true;
    }
    let around = threads.outwards(common).filter(has_rounds).take(MAX_ROOTS);
    around.filter(|&rounds| threads.scope(rounds).is_ranked).any(|rounds| {
        let (Some(root), Some(rival)) = (root_of(threads, one, rounds), root_of(threads, other, rounds)) else {
            return false;
        };
        let is_better = rounds == common && is_better_root(outline, root, rival, winner > loser);
        inclusion.holds(threads, pair, Floor::Root { rounds, rival, is_better })
    })
}

/// The alternative that `thread` is in, of the left-recursive rule with the scope `rounds`.
fn root_of(threads: &Threads, thread: Thread, rounds: ScopeId) -> Option<RuleId> {
    let inner = threads.outwards(thread.scope).find(|&scope| threads.scope(scope).outer == Some(rounds))?;
    if let Kind::Root(rule) = threads.scope(inner).kind { Some(rule) } else { None }
}
