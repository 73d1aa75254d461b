//! From the pattern of an alternative to its shape, by which the run time tells how a handle has matched.
//!
//! Generated code replays the forks that a handle took, so their order is fixed: a choice asks of each branch but the last
//! whether it is the one, and a repetition asks before each optional round whether there is one more.

mod readings;

pub use readings::{Purpose, two_readings};

use crate::SymbolId;
use crate::grammar::{Body, SymbolSet};
use crate::pattern::{Mark, Pattern, Repeat};
use crate::util::CollectVec;
use bistack_formats::table::{Lists, Order, Shape, ShapeNode};

/// A leaf of a shape.
#[derive(Clone, Copy, Debug)]
pub struct Leaf {
    /// The list of the inclusive bounds of what it takes.
    pub ranges: usize,
    /// That of the mark before it, if it has one.
    pub label: Option<usize>,
}

/// The runs of consecutive symbols in `symbols`, each as its first and last index.
pub fn ranges(symbols: &[SymbolId]) -> impl Iterator<Item = [usize; 2]> {
    symbols.chunk_by(|a, b| a.index() + 1 == b.index()).map(|run| [run[0].index(), run[run.len() - 1].index()])
}

/// Adds the bounds of those runs to `lists`, and returns where they are.
pub fn add_ranges(symbols: &[SymbolId], lists: &mut Lists) -> usize {
    lists.add(&ranges(symbols).flatten().collect_vec())
}

/// Adds the shape of `pattern` to `lists`, and returns where it is. It is ranked if there is an `order`, and has a mark at each end of a body.
pub fn add(pattern: &Body, order: Order, lists: &mut Lists) -> usize {
    add_with_lookaheads(pattern, order, None, lists)
}

/// The same, with the lookaheads if their sets are given.
pub fn add_with_lookaheads(pattern: &Body, order: Order, lookaheads: Option<&[SymbolSet]>, lists: &mut Lists) -> usize {
    let leaves = pattern.map(&mut |symbols| Pattern::Leaf(Leaf { ranges: add_ranges(symbols, lists), label: None }));
    add_leaves(&leaves, order, lookaheads, lists)
}

/// The same for any leaves. Lookaheads are kept only if their sets are given.
pub fn add_leaves(pattern: &Pattern<Leaf>, order: Order, lookaheads: Option<&[SymbolSet]>, lists: &mut Lists) -> usize {
    let nodes = nodes(pattern, order, lookaheads, lists);
    Shape::write(&nodes, lists)
}

/// The nodes of that shape. It starts at the last of them.
pub fn nodes(
    pattern: &Pattern<Leaf>,
    order: Order,
    lookaheads: Option<&[SymbolSet]>,
    lists: &mut Lists,
) -> Vec<ShapeNode> {
    let mut builder =
        Builder { nodes: vec![ShapeNode::End], order, is_ranked: order != Order::None, lookaheads, lists };
    let start = builder.inside(pattern, 0);
    if start + 1 != builder.nodes.len() {
        builder.nodes.push(builder.nodes[start]);
    }
    builder.nodes
}

/// Builds from the end of the pattern towards its start. Each method adds something in front of `next`, and returns its start.
struct Builder<'b> {
    nodes: Vec<ShapeNode>,
    order: Order,
    is_ranked: bool,
    lookaheads: Option<&'b [SymbolSet]>,
    lists: &'b mut Lists,
}

impl Builder<'_> {
    fn push(&mut self, node: ShapeNode) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// Adds a `node` that leads to `next` and that only a ranked shape has.
    fn push_if_ranked(&mut self, node: ShapeNode, next: usize) -> usize {
        if self.is_ranked { self.push(node) } else { next }
    }

    /// A pattern whose length is compared before anything inside it.
    fn part(&mut self, pattern: &Pattern<Leaf>, next: usize) -> usize {
        match pattern {
            Pattern::Leaf(_) | Pattern::Mark(_) => self.inside(pattern, next),
            Pattern::Sequence(parts) | Pattern::Choice(parts) if parts.len() == 1 => self.part(&parts[0], next),
            _ if self.order != Order::Lengths => self.inside(pattern, next),
            _ => {
                let close = self.push(ShapeNode::Close(next));
                let start = self.inside(pattern, close);
                self.push(ShapeNode::Open(start))
            }
        }
    }

    fn inside(&mut self, pattern: &Pattern<Leaf>, next: usize) -> usize {
        match pattern {
            Pattern::Leaf(leaf) => self.leaf(*leaf, next),
            Pattern::Mark(mark) => self.mark(*mark, next),
            Pattern::Sequence(parts) => parts.iter().rfold(next, |next, part| self.part(part, next)),
            Pattern::Choice(branches) => {
                let starts = branches.iter().map(|branch| self.inside(branch, next)).collect_vec();
                let either = |later, earlier| self.push(ShapeNode::Either(earlier, later));
                starts.into_iter().rev().reduce(either).expect("a choice has a branch")
            }
            Pattern::Repeat(repeat) if repeat.max == Some(0) => next,
            Pattern::Repeat(repeat) if repeat.min == 0 && repeat.separator.is_some() => {
                // Only the list as a whole has to match some text: its first item may be empty.
                let end = self.push_if_ranked(ShapeNode::EndRound { next, if_empty: next }, next);
                let start = self.rounds(repeat, 1, end);
                self.optional_round(repeat, start, next)
            }
            Pattern::Repeat(repeat) => self.rounds(repeat, repeat.min, next),
        }
    }

    fn leaf(&mut self, Leaf { ranges, label }: Leaf, next: usize) -> usize {
        let next = self.push(ShapeNode::Symbol { ranges, next });
        label.map_or(next, |label| self.push(ShapeNode::Mark { label, next }))
    }

    fn mark(&mut self, mark: Mark, next: usize) -> usize {
        match (mark, self.lookaheads) {
            (Mark::BodyStart | Mark::BodyEnd, _) => self.push(ShapeNode::Mark { label: 0, next }),
            (Mark::Lookahead(allowed), Some(sets)) => {
                let ranges = add_ranges(&sets[allowed.index()], self.lists);
                self.push(ShapeNode::Lookahead { ranges, next })
            }
            _ => next,
        }
    }

    /// The choice between a round of `repeat` that begins at `start` and going to `exit`.
    fn optional_round(&mut self, repeat: &Repeat<Leaf>, start: usize, exit: usize) -> usize {
        let round = self.push_if_ranked(ShapeNode::Round(start), start);
        let is_lazy = repeat.is_lazy && self.is_ranked;
        self.push(if is_lazy { ShapeNode::Lazy(round, exit) } else { ShapeNode::Either(round, exit) })
    }

    /// The rounds of `repeat`, of which `needed` must be there. An unbounded repetition loops in its last round.
    fn rounds(&mut self, repeat: &Repeat<Leaf>, needed: usize, exit: usize) -> usize {
        let count = repeat.rounds();
        let mut next = exit;
        for round in (0..count).rev() {
            let loops = repeat.max.is_none() && round + 1 == count;
            // What ends the round is known only once the loop is closed.
            let end = if self.is_ranked || loops { self.push(ShapeNode::End) } else { next };
            let item = self.part(&repeat.item, end);
            let separated = match &repeat.separator {
                Some(separator) if loops || round > 0 => self.part(separator, item),
                _ => item,
            };

            if self.is_ranked {
                if loops {
                    next = self.optional_round(repeat, separated, exit);
                }
                // Were more rounds to follow an empty one that is needed, the first of them could take its place.
                let is_last_needed = round + 1 == needed && repeat.separator.is_none();
                self.nodes[end] = ShapeNode::EndRound { next, if_empty: if is_last_needed { exit } else { next } };
            } else if loops {
                self.nodes[end] = ShapeNode::Either(separated, exit);
            }

            let start = if round > 0 { separated } else { item };
            next = if round < needed {
                self.push_if_ranked(ShapeNode::NeededRound(start), start)
            } else {
                self.optional_round(repeat, start, exit)
            };
        }
        next
    }
}
