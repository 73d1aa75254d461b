//! From the pattern of an alternative to its outline, by which the run time ranks its readings.

use crate::SymbolId;
use crate::grammar::{Body, SymbolSet};
use crate::pattern::{Pattern, Repeat};
use crate::shape::ranges;
use crate::util::CollectVec;
use bistack_formats::table::{Lists, Outline, OutlineNode};

/// Builds from the end of the pattern towards its start. Each method adds something in front of `next`, and returns its start.
struct Builder<'b> {
    nodes: Vec<OutlineNode>,
    lists: &'b mut Lists,
    named: &'b mut Vec<SymbolId>,
}

/// Adds the outline of `pattern` to `lists`, and returns where it is.
///
/// Each symbol is added to `named` once for each node that takes it.
pub fn outline(pattern: &Body, lists: &mut Lists, named: &mut Vec<SymbolId>) -> usize {
    let mut builder = Builder { nodes: vec![OutlineNode::End], lists, named };
    let start = builder.inside(pattern, 0);
    if start + 1 != builder.nodes.len() {
        builder.nodes.push(builder.nodes[start]);
    }
    Outline::write(&builder.nodes, builder.lists)
}

impl Builder<'_> {
    fn push(&mut self, node: OutlineNode) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// A pattern whose length is compared before anything inside it.
    fn part(&mut self, pattern: &Body, next: usize) -> usize {
        match pattern {
            Pattern::Leaf(_) | Pattern::Mark(_) => self.inside(pattern, next),
            Pattern::Sequence(parts) | Pattern::Choice(parts) if parts.len() == 1 => self.part(&parts[0], next),
            _ => {
                let close = self.push(OutlineNode::Close(next));
                let start = self.inside(pattern, close);
                self.push(OutlineNode::Open(start))
            }
        }
    }

    fn inside(&mut self, pattern: &Body, next: usize) -> usize {
        match pattern {
            Pattern::Leaf(symbols) => self.leaf(symbols, next),
            Pattern::Mark(_) => next,
            Pattern::Sequence(parts) => parts.iter().rfold(next, |next, part| self.part(part, next)),
            Pattern::Choice(branches) => {
                let starts = branches.iter().map(|branch| self.inside(branch, next)).collect_vec();
                let either = |later, earlier| self.push(OutlineNode::Either(earlier, later));
                starts.into_iter().rev().reduce(either).expect("a choice has a branch")
            }
            Pattern::Repeat(repeat) if repeat.max == Some(0) => next,
            Pattern::Repeat(repeat) if repeat.min == 0 && repeat.separator.is_some() => {
                // Only the list as a whole has to match some text: its first item may be empty.
                let end = self.push(OutlineNode::EndRound { next, if_empty: next });
                let start = self.rounds(repeat, 1, end);
                self.optional_round(start, next)
            }
            Pattern::Repeat(repeat) => self.rounds(repeat, repeat.min, next),
        }
    }

    fn leaf(&mut self, symbols: &SymbolSet, next: usize) -> usize {
        self.named.extend(symbols);
        let ranges = self.lists.add(&ranges(symbols).flatten().collect_vec());
        self.push(OutlineNode::Symbol { ranges, next })
    }

    /// The choice between a round that begins at `start` and going to `exit`.
    fn optional_round(&mut self, start: usize, exit: usize) -> usize {
        let round = self.push(OutlineNode::Round(start));
        self.push(OutlineNode::Either(round, exit))
    }

    /// The rounds of `repeat`, of which `needed` must be there. An unbounded repetition loops in its last round.
    fn rounds(&mut self, repeat: &Repeat<SymbolSet>, needed: usize, exit: usize) -> usize {
        let count = repeat.rounds();
        let mut next = exit;
        for round in (0..count).rev() {
            let end = self.push(OutlineNode::End);
            let item = self.part(&repeat.item, end);

            let loops = repeat.max.is_none() && round + 1 == count;
            let separated = match &repeat.separator {
                Some(separator) if loops || round > 0 => self.part(separator, item),
                _ => item,
            };
            if loops {
                next = self.optional_round(separated, exit);
            }

            // Were more rounds to follow an empty one that is needed, the first of them could take its place.
            let is_last_needed = round + 1 == needed && repeat.separator.is_none();
            self.nodes[end] = OutlineNode::EndRound { next, if_empty: if is_last_needed { exit } else { next } };

            let start = if round > 0 { separated } else { item };
            next = if round < needed {
                self.push(OutlineNode::NeededRound(start))
            } else {
                self.optional_round(start, exit)
            };
        }
        next
    }
}
