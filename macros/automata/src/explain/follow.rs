//! The strings of terminals that can follow a nonterminal anywhere in a context-free grammar.

use crate::SymbolId;
use crate::net::{ItemId, Net, Role};
use crate::util::{CollectVec, Set, SortedMap};

/// How many stacks one question may look at.
const STACKS: usize = 20_000;

/// Open rules, the outermost first. Who called that one is not known.
pub type Stack = Vec<ItemId>;

pub struct Follow<'f> {
    net: &'f Net,
    terminals: usize,
    /// For each nonterminal, the items after it.
    after: Vec<Vec<ItemId>>,
}

impl<'f> Follow<'f> {
    pub fn new(net: &'f Net, terminals: usize) -> Self {
        let mut after = vec![Vec::new(); net.starters.len()];
        net.items.iter().flat_map(|item| &item.arcs).for_each(|&(symbol, next)| after[symbol.index()].push(next));
        Follow { net, terminals, after }
    }

    /// The stacks right after `symbol`.
    pub fn start(&self, symbol: SymbolId) -> Vec<Stack> {
        self.after[symbol.index()].iter().map(|&item| vec![item]).collect_vec()
    }

    /// Each terminal that one of `stacks` can read next, with the stacks after it. `None` if they are too many to tell.
    pub fn next(&self, mut stacks: Vec<Stack>) -> Option<SortedMap<SymbolId, Vec<Stack>>> {
        let (mut next, mut seen) = (SortedMap::<_, Vec<_>>::default(), Set::default());
        while let Some(stack) = stacks.pop() {
            let (&top, below) = stack.split_last()?;
            if seen.len() > STACKS {
                return None;
            } else if !seen.insert(stack.clone()) {
                continue;
            }
            for &(symbol, after) in &self.net[top].arcs {
                let moved = [below, &[after]].concat();
                if symbol.index() < self.terminals {
                    next.at(symbol).push(moved);
                    continue;
                }
                for initial in self.net.starters[symbol.index()].iter().map(|&machine| self.net[machine].initial) {
                    // Left recursion would pile up for ever. Forgetting the callers allows more, never less.
                    stacks.push(if below.contains(&after) {
                        vec![after, initial]
                    } else {
                        [&moved[..], &[initial]].concat()
                    });
                }
            }
            match self.net.role(top) {
                _ if self.net[top].finals.is_empty() => {}
                _ if !below.is_empty() => stacks.push(below.to_vec()),
                Role::Plain(head) => stacks.extend(self.start(head)),
                Role::Entry(_) => _ = next.at(SymbolId::EOI),
                Role::Long(_) => return None,
            }
        }
        Some(next)
    }
}
