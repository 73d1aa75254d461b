//! Whether the parser could follow a derivation.
//!
//! The search for examples walks the machines, which know nothing of what precedence, `prefer`, `#[operators]` and
//! lookaheads rule out. So each example is run through the table before it is shown.

use super::{Example, Piece};
use crate::grammar::{Associativity, Grammar};
use crate::net::{Final, Role};
use crate::pilot::Pilot;
use crate::util::{BitSet, Set};
use crate::{RuleId, StateId, SymbolId};

pub struct Replay<'r> {
    grammar: &'r Grammar,
    pub pilot: &'r Pilot,
    /// The cells with a conflict, which hold only one of their actions.
    open_cells: Set<(StateId, usize)>,
    /// Whether anything is ruled out at all.
    is_needed: bool,
}

/// A symbol on the stack.
#[derive(Clone, Copy)]
struct Frame {
    symbol: SymbolId,
    state: StateId,
    /// The loosest operator down its left edge that has a left operand, and likewise on the right.
    left_level: u32,
    right_level: u32,
    /// The run that it is, if it is one.
    run: Option<RuleId>,
}

impl Frame {
    fn new(symbol: SymbolId, state: StateId) -> Self {
        Frame { symbol, state, left_level: u32::MAX, right_level: u32::MAX, run: None }
    }
}

impl<'r> Replay<'r> {
    pub fn new(grammar: &'r Grammar, pilot: &'r Pilot) -> Self {
        let open_cells = pilot.conflicts.iter().map(|conflict| (conflict.state, conflict.lookahead.index())).collect();
        let has_operators = grammar.rules.iter().any(|rule| rule.operator.is_some());
        let is_needed = has_operators || !pilot.settled.is_empty() || !pilot.net.filters.is_empty();
        Replay { grammar, pilot, open_cells, is_needed }
    }

    pub fn takes(&self, example: &Example) -> bool {
        let (Example::Ambiguous(both) | Example::Parting(both)) = example else { return true };
        let starts = (0..self.grammar.entries.len()).map(StateId::new);
        !self.is_needed || both.iter().all(|pieces| starts.clone().any(|start| self.run(start, pieces).is_some()))
    }

    fn run(&self, start: StateId, pieces: &[Piece]) -> Option<()> {
        let mut stack = vec![Frame::new(SymbolId::EOI, start)];
        let mut open = Vec::new();
        for (index, &piece) in pieces.iter().enumerate() {
            let top = stack.last()?.state;
            match piece {
                Piece::Dot => {}
                Piece::Open(head) => open.push((head, stack.len())),
                Piece::Symbol(symbol) => stack.push(Frame::new(symbol, self.pilot.target(top, symbol)?)),
                Piece::Close => {
                    let (head, height) = open.pop()?;
                    let handle = stack.split_off(height);
                    let by = self.reduction(top, head, &handle, &self.next_tokens(&pieces[index..]))?;
                    let frame = Frame::new(head, self.pilot.target(stack.last()?.state, head)?);
                    stack.push(self.with_levels(frame, by, &handle)?);
                }
            }
        }
        Some(())
    }

    /// The tokens that the first symbol of `pieces` can begin with. All, if it can be empty.
    fn next_tokens(&self, pieces: &[Piece]) -> BitSet {
        let firsts = &self.pilot.firsts;
        let next = pieces.iter().find_map(|piece| if let Piece::Symbol(symbol) = piece { Some(*symbol) } else { None });
        let next = next.unwrap_or(SymbolId::EOI);
        if firsts.nullable[next.index()] { firsts.lookaheads.clone() } else { firsts.of_symbol(next) }
    }

    /// The reduction of `handle` to `head`, if `state` can make it before one of the `next` tokens.
    fn reduction(&self, state: StateId, head: SymbolId, handle: &[Frame], next: &BitSet) -> Option<Final> {
        let net = &self.pilot.net;
        let machine = net.starters[head.index()].iter().find(|&&machine| net[machine].role == Role::Plain(head))?;
        let end = handle.iter().try_fold(net[*machine].initial, |item, frame| net[item].next(frame.symbol))?;

        let is_open = next.iter().any(|token| self.open_cells.contains(&(state, token)));
        let mut made = self.pilot[state].reductions.iter().filter(|reduce| is_open || reduce.on.intersects(next));
        made.find(|reduce| net[end].finals.contains(&reduce.by)).map(|reduce| reduce.by)
    }

    /// Whether `symbol` is `operand`, or one of its operators in a rule of its own.
    fn has_levels_of(&self, symbol: SymbolId, operand: SymbolId) -> bool {
        let net = &self.pilot.net;
        net.starters[symbol.index()].iter().any(|&machine| net[machine].operand == Some(operand))
    }

    /// `frame` with the levels of its edges, unless one of its operands holds an operator that is too loose.
    fn with_levels(&self, mut frame: Frame, by: Final, handle: &[Frame]) -> Option<Frame> {
        let Some(rank) = self.pilot.net.ranks[by.rule?.index()] else { return Some(frame) };
        let (first, last) = match handle {
            [first, .., last] => (first, last),
            [only] if self.has_levels_of(only.symbol, rank.operand) => {
                return Some(Frame { symbol: frame.symbol, state: frame.state, ..*only });
            }
            _ => return Some(frame),
        };
        let operator = rank.precedence;
        let level = u32::from(operator.level);
        let least = |grouping| level + u32::from(operator.associativity != grouping);

        let mut fits = true;
        if by.run.is_some() {
            frame.run = by.run;
            fits = first.run != by.run && handle[1..].iter().all(|operand| operand.left_level > level);
        }
        if self.grammar.original(first.symbol) == rank.operand {
            fits &= first.right_level >= least(Associativity::Left);
            frame.left_level = level.min(first.left_level);
        }
        if by.operator.is_some() {
            fits &= last.left_level >= least(Associativity::Right);
            frame.right_level = level.min(last.right_level);
        }
        fits.then_some(frame)
    }
}
