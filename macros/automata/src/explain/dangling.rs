//! Whether a shift can always win without losing a sentence, as with the dangling `else`.
//!
//! Say a rule may end or go on before a token, and the token can follow that rule only where an outer use of the same
//! rule goes on in the same way, and could as well end. Then what the outer one reads from there on can be handed to the
//! inner one. So each sentence has a reading in which the inner rule goes on.

use crate::SymbolId;
use crate::grammar::Grammar;
use crate::net::{ItemId, Role};
use crate::pilot::{Conflict, ConflictKind, Pilot};
use crate::util::{PushAll, Set};

/// Whether each of `conflicts` is of that kind.
pub fn shifts_lose_nothing(grammar: &Grammar, pilot: &Pilot, conflicts: &[&Conflict]) -> bool {
    // A context that looks at nonterminals could tell the two readings apart.
    if pilot.firsts.lookaheads.len() > grammar.terminals {
        return false;
    }
    let mut contests = Set::default();
    for conflict in conflicts {
        let ConflictKind::ShiftReduce { reductions } = &conflict.kind else { return false };
        let places = reductions.iter().map(|&index| pilot[conflict.state].reductions[index].place);
        contests.extend(places.map(|place| (pilot.core(conflict.state).items[place], conflict.lookahead)));
    }

    let mut after = vec![Vec::new(); grammar.symbols];
    pilot.net.items.iter().flat_map(|item| &item.arcs).for_each(|&(symbol, next)| after[symbol.index()].push(next));
    contests.into_iter().all(|(inner, token)| is_dangling(pilot, &after, inner, token))
}

/// `after` has, for each symbol, the items that reading it leads to.
fn is_dangling(pilot: &Pilot, after: &[Vec<ItemId>], inner: ItemId, token: SymbolId) -> bool {
    let Pilot { net, firsts, .. } = pilot;
    let mut seen = Set::default();
    let mut ending = vec![inner];
    while let Some(item) = ending.pop() {
        let head = match net.role(item) {
            Role::Plain(head) => head,
            Role::Entry(_) if token != SymbolId::EOI => continue,
            _ => return false,
        };
        // The rules between the two end later once the inner one has grown, where a lookahead may not let them.
        if firsts.is_limited(net, item) {
            return false;
        }
        if !seen.insert(head) {
            continue;
        }
        for &outer in &after[head.index()] {
            if firsts.of_item(outer).contains(token.index()) && !can_hand_over(pilot, outer, inner, token) {
                return false;
            }
            ending.push_all(firsts.finishes[outer.index()].then_some(outer));
        }
    }
    true
}

/// Whether `outer` can end, and `inner` has each of its arcs that may lead to reading `token`.
fn can_hand_over(pilot: &Pilot, outer: ItemId, inner: ItemId, token: SymbolId) -> bool {
    let Pilot { net, firsts, .. } = pilot;
    let may_begin =
        |symbol: SymbolId| firsts.nullable[symbol.index()] || firsts.of_symbol(symbol).contains(token.index());
    let mut arcs = net[outer].arcs.iter().filter(|arc| may_begin(arc.0));
    !net[outer].finals.is_empty() && arcs.all(|&(symbol, next)| net[inner].next(symbol) == Some(next))
}
