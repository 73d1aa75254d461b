//! Whether precedence can drop an action, and lose no sentence by that.
//!
//! In `a + b * c`, any reading that reduces before `*` can be regrouped into one that shifts it. That holds as long as only the
//! rule's own operators want the token. In `|a + b|`, where `|` is an operator too, the reading that reduces is the only one.

use super::{Core, Pilot, Reduce};
use crate::SymbolId;
use crate::grammar::Grammar;
use crate::net::{ItemId, Role};
use crate::util::{CollectVec, Set};

pub struct Regrouping<'r> {
    grammar: &'r Grammar,
    pilot: &'r Pilot,
    /// For each nonterminal, the arcs that read it, as their two items.
    arcs: Vec<Vec<(ItemId, ItemId)>>,
    /// For each symbol, the rule that has it as a whole alternative, if it has no other use. Otherwise itself.
    owners: Vec<SymbolId>,
}

impl<'r> Regrouping<'r> {
    pub fn new(grammar: &'r Grammar, pilot: &'r Pilot) -> Self {
        let net = &pilot.net;
        let mut arcs = vec![Vec::new(); grammar.symbols];
        for (from, item) in net.numbered_items() {
            for &(symbol, to) in item.arcs.iter().filter(|arc| !grammar.is_terminal(arc.0)) {
                arcs[symbol.index()].push((from, to));
            }
        }
        let owner = |(index, arcs): (usize, &Vec<(ItemId, ItemId)>)| match arcs[..] {
            [(from, to)] if net[from].depth == Some(0) && net[to].arcs.is_empty() => match net.role(from) {
                Role::Plain(head) => head,
                Role::Entry(_) | Role::Long(_) => SymbolId::new(index),
            },
            _ => SymbolId::new(index),
        };
        let owners = arcs.iter().enumerate().map(owner).collect_vec();
        Regrouping { grammar, pilot, arcs, owners }
    }

    /// Whether each reading that makes `reduce` before `token` has a twin that shifts.
    pub fn can_do_without_reduction(&self, core: &Core, reduce: &Reduce, token: SymbolId) -> bool {
        let Pilot { net, firsts, .. } = self.pilot;
        let reduced = core.items[reduce.place];
        let Some(head) = self.plain_head(reduced) else { return false };

        let mut ended = vec![head];
        let mut seen = Set::default();
        while let Some(symbol) = ended.pop() {
            if !seen.insert(symbol) {
                continue;
            }
            for &(_, next) in &self.arcs[symbol.index()] {
                // The token is an operator of the same rule, or a dangling ending of an outer match of it.
                let is_here_too = core.items[..core.kernel].contains(&next)
                    && (self.operand_before(next) == Some(symbol) || next == reduced);
                if firsts.of_item(next).contains(token.index()) && !is_here_too {
                    return false;
                }
                match net.role(next) {
                    Role::Plain(outer) if firsts.finishes[next.index()] => ended.push(outer),
                    Role::Long(_) => return false,
                    Role::Plain(_) | Role::Entry(_) => {}
                }
            }
        }
        true
    }

    /// Whether each reading that shifts in `core` has a twin that makes `reduce` first.
    pub fn can_do_without_shift(&self, core: &Core, reduce: &Reduce) -> bool {
        let reduced = core.items[reduce.place];
        let Some(head) = self.plain_head(reduced) else { return false };
        let is_its_operator = |&item: &ItemId| {
            self.operand_before(item).is_some_and(|operand| [head, self.owners[head.index()]].contains(&operand))
        };
        let item = &self.pilot.net[reduced];
        let mut others = core.items[..core.kernel].iter().filter(|&&other| other != reduced);
        reduce.place < core.kernel && item.arcs.is_empty() && item.finals.len() == 1 && others.all(is_its_operator)
    }

    /// The head of `item`, if nothing but its patterns has a say in what it matches.
    fn plain_head(&self, item: ItemId) -> Option<SymbolId> {
        let net = &self.pilot.net;
        let Role::Plain(head) = net.role(item) else { return None };
        let is_free = net[net[item].machine].operand.is_none() && net[item].finals.iter().all(|by| by.before.is_none());
        let is_only_head = net.starters[head.index()].len() == 1;
        (is_free && is_only_head && self.grammar.variant(head).is_none()).then_some(head)
    }

    /// The left operand that `item` comes right after, if its rule makes another such operand.
    fn operand_before(&self, item: ItemId) -> Option<SymbolId> {
        let net = &self.pilot.net;
        let head = self.plain_head(item)?;
        let mut arcs = net[net[net[item].machine].initial].arcs.iter().filter(|arc| arc.1 == item);
        let (Some(&(operand, _)), None, Some(1)) = (arcs.next(), arcs.next(), net[item].depth) else { return None };
        [head, self.owners[head.index()]].contains(&operand).then_some(operand)
    }
}
