//! Finds the brackets of a pattern that names itself.
//!
//! In `'(' (Parens | 'a')* ')'`, the opener is `'('`. All after it, up to the end of the closer `')'`, is the *body*.
//! The scanner notes on a stack where to go on, reads the body, and goes on there.

use crate::chars::{CharSet, Text};
use crate::pattern::{Mark, Pattern, Repeat};
use crate::util::CollectVec;

/// A leaf of a pattern that may nest.
#[derive(Clone)]
pub enum Piece {
    Set(CharSet),
    /// The recursive definition with this number.
    Use(usize),
    /// The body with this number.
    Body(usize),
    /// Nothing, unless an opener of this pattern comes next.
    NoOpenerOf(Box<Pieces>),
}

pub type Pieces = Pattern<Piece>;

/// `text`, with each use of a recursive definition as one leaf.
pub fn pieces(text: &Text) -> Pieces {
    match text {
        Pattern::Leaf(set) => Pattern::Leaf(Piece::Set(set.clone())),
        Pattern::Mark(mark) => Pattern::Mark(*mark),
        Pattern::Sequence(parts) => match parts.first() {
            Some(&Pattern::Mark(Mark::Recursion(definition))) => Pattern::Leaf(Piece::Use(definition)),
            _ => sequence(&parts.iter().map(pieces).collect_vec()),
        },
        Pattern::Choice(branches) if branches.len() == 1 => pieces(&branches[0]),
        Pattern::Choice(branches) => Pattern::Choice(branches.iter().map(pieces).collect_vec()),
        Pattern::Repeat(repeat) => {
            let mut item = pieces(&repeat.item);
            if let Pattern::Choice(branches) = &mut item
                && repeat.max.is_none()
            {
                leave_openers_alone(branches);
            }
            let Repeat { min, max, is_lazy, .. } = **repeat;
            Pattern::Repeat(Box::new(Repeat {
                item,
                separator: repeat.separator.as_ref().map(pieces),
                min,
                max,
                is_lazy,
            }))
        }
    }
}

fn sequence(parts: &[Pieces]) -> Pieces {
    let mut flat = Pattern::flattened(&parts.iter().collect_vec()).into_iter().cloned().collect_vec();
    if flat.len() == 1 { flat.remove(0) } else { Pattern::Sequence(flat) }
}

/// In `(Comment | !"*/" ANY)*` the `ANY` does not take the `/` of a `/*`, as it would not in a PEG.
fn leave_openers_alone(branches: &mut [Pieces]) {
    let mut nesting = Vec::new();
    for branch in branches {
        if has_use(branch) {
            nesting.push(branch.clone());
        } else if branch.fixed_length() == Some(1) && !nesting.is_empty() {
            let guard = Pattern::Leaf(Piece::NoOpenerOf(Box::new(Pattern::Choice(nesting.clone()))));
            *branch = Pattern::Sequence(vec![guard, branch.clone()]);
        }
    }
}

fn has_use(pattern: &Pieces) -> bool {
    let mut has_use = false;
    pattern.for_each_leaf(&mut |piece| has_use |= matches!(piece, Piece::Use(_)));
    has_use
}

/// Moves the body of each outermost pair of brackets in `definition` to `bodies`. If the brackets `look_ahead`, the
/// lookaheads after a closer are a part of it.
pub fn cut_bodies(definition: &mut Pieces, look_ahead: bool, bodies: &mut Vec<Pieces>) {
    match definition {
        Pattern::Sequence(parts) => match body_of(parts, look_ahead) {
            Some(range) => {
                let body = parts.splice(range, [Pattern::Leaf(Piece::Body(bodies.len()))]).collect_vec();
                bodies.push(Pattern::Sequence(body));
            }
            None => parts.iter_mut().for_each(|part| cut_bodies(part, look_ahead, bodies)),
        },
        Pattern::Choice(branches) => branches.iter_mut().for_each(|branch| cut_bodies(branch, look_ahead, bodies)),
        Pattern::Repeat(repeat) => {
            cut_bodies(&mut repeat.item, look_ahead, bodies);
            repeat.separator.iter_mut().for_each(|separator| cut_bodies(separator, look_ahead, bodies));
        }
        Pattern::Leaf(_) | Pattern::Mark(_) => {}
    }
}

/// The parts that are a body, if some text comes before the first use in `parts` and after the last.
///
/// A bracket ends with a part of fixed length where it can, so the blanks of `'(' ' '* ..` are in the body.
fn body_of(parts: &[Pieces], look_ahead: bool) -> Option<std::ops::Range<usize>> {
    let is_mark = |part: &Pieces| matches!(part, Pattern::Mark(_));
    let is_fixed = |part: &Pieces| part.fixed_length().is_some_and(|length| length > 0);
    let marks_from = |index: usize| parts[index..].iter().take_while(|part| is_mark(part)).count();
    let (first, last) = (parts.iter().position(has_use)?, parts.iter().rposition(has_use)?);

    let (before, after) = (&parts[..first], &parts[last + 1..]);
    let opener = before.iter().rposition(is_fixed).or_else(|| before.iter().rposition(|part| !part.matches_empty()))?;
    let closer = after.iter().rposition(is_fixed).or_else(|| {
        // `('}' | peek!(EOI))` is a closer too.
        after.iter().rposition(|part| !part.matches_empty() || super::has_lookahead(part))
    })?;
    let (start, end) = (opener + 1, last + closer + 2);
    Some(start + marks_from(start)..end + if look_ahead { marks_from(end) } else { 0 })
}
