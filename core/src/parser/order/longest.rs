//! The first way of one handle through a ranked shape, for its values and its fields.
//!
//! The best way on from each point of the shape is found for each position, from the end of the handle back to its start.

use super::{Ends, EndsId};
use alloc::vec;
use alloc::vec::Vec;
use bistack_formats::table::{Passed, Shape, ShapeNode, ShapePath, ShapePosition, Subject};

/// A position in the shape that some way can reach. The first is the start.
#[derive(Clone, Copy)]
struct Point {
    position: ShapePosition,
    node: ShapeNode,
    /// The indices of the points after it.
    next: [Option<usize>; 2],
}

/// Makes `path` the first way of `subject` through `shape`, which has no lookaheads. False if there is none.
pub fn trace_longest(path: &mut ShapePath, shape: Shape, subject: Subject) -> bool {
    let points = points(shape);
    let Some(takes_second) = decide(shape, &points, subject) else { return false };

    path.forks.clear();
    path.marks.clear();
    let mut position = 0;
    let mut next = Some(0);
    while let Some(index) = next {
        let point = points[index];
        next = point.next[0];
        match point.node {
            ShapeNode::Symbol { .. } => position += 1,
            ShapeNode::Mark { label, .. } => path.marks.push(Passed { label, position }),
            ShapeNode::Either(..) | ShapeNode::Lazy(..) => {
                let bit = position * points.len() + index;
                let is_second = takes_second[bit / 64] >> (bit % 64) & 1 == 1;
                path.forks.push(!is_second);
                next = point.next[usize::from(is_second)];
            }
            // An empty round that ends its repetition passes by the question whether there is one more.
            ShapeNode::EndRound { next: question, .. }
                if next.is_some_and(|next| points[next].position.node != question) =>
            {
                path.forks.push(false)
            }
            _ => {}
        }
    }
    true
}

/// For each position and point, a bit that says whether the second way on is the better. `None` if `subject` does not match.
fn decide(shape: Shape, points: &[Point], subject: Subject) -> Option<Vec<u64>> {
    let order = successors_first(points);
    let mut takes_second = vec![0; ((subject.length + 1) * points.len()).div_ceil(64)];
    let mut ends = Ends::default();
    ends.reset();

    // The ends of the best way on from each point, at the position in hand and at the one after it.
    let mut here: Vec<Option<EndsId>> = vec![None; points.len()];
    let mut after = here.clone();
    for position in (0..=subject.length).rev() {
        core::mem::swap(&mut here, &mut after);
        for &index in &order {
            let Point { node, next, .. } = points[index];
            let [first, second] = next.map(|next| next.and_then(|next| here[next]));
            let is_second_better =
                |first, second| matches!(node, ShapeNode::Lazy(..)) || ends.compare(second, first).is_gt();
            here[index] = match node {
                ShapeNode::End => (position == subject.length).then_some(Ends::UNENDED),
                ShapeNode::Symbol { ranges, .. } => {
                    let is_taken = position < subject.length && shape.holds(ranges, (subject.symbol)(position));
                    if is_taken { next[0].and_then(|next| after[next]) } else { None }
                }
                _ if second.is_some_and(|second| first.is_none_or(|first| is_second_better(first, second))) => {
                    let bit = position * points.len() + index;
                    takes_second[bit / 64] |= 1 << (bit % 64);
                    second
                }
                _ => first.map(|first| ends.before(node, position as u32, first)),
            };
        }
    }
    here[0].map(|_| takes_second)
}

fn points(shape: Shape) -> Vec<Point> {
    let point = |position: ShapePosition| Point { position, node: shape.node(position.node), next: [None; 2] };
    let mut points = vec![point(ShapePosition::new(shape.start()))];
    let mut of_node = vec![Vec::new(); shape.size()];

    let mut index = 0;
    while let Some(&Point { position, node, .. }) = points.get(index) {
        let successors = match node {
            ShapeNode::Symbol { next, .. } => [Some(ShapePosition::new(next)), None],
            _ => position.silent_successors(node),
        };
        points[index].next = successors.map(|successor| {
            let successor = successor?;
            let known: &mut Vec<usize> = &mut of_node[successor.node];
            known.iter().copied().find(|&known| points[known].position == successor).or_else(|| {
                known.push(points.len());
                points.push(point(successor));
                known.last().copied()
            })
        });
        index += 1;
    }
    points
}

/// The points, each after those that it leads to without a symbol. No round is empty twice, so those ways have no cycle.
fn successors_first(points: &[Point]) -> Vec<usize> {
    let mut order = Vec::with_capacity(points.len());
    let mut is_begun = vec![false; points.len()];
    let mut work: Vec<_> = (0..points.len()).map(|index| (index, false)).collect();
    while let Some((index, are_successors_done)) = work.pop() {
        if are_successors_done {
            order.push(index);
        } else if !core::mem::replace(&mut is_begun[index], true) {
            work.push((index, true));
            if !matches!(points[index].node, ShapeNode::Symbol { .. }) {
                work.extend(points[index].next.into_iter().flatten().map(|next| (next, false)));
            }
        }
    }
    order
}
