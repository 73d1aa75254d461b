//! The direct test that a context-free table cannot loop.
//!
//! An endless run of reductions has one lookahead, and from some point on a frame that it never pops, with a
//! nonterminal above that. So it is enough to follow the table from each goto on each lookahead.

use super::Fuel;
use crate::grammar::Grammar;
use crate::pilot::{Pilot, Reduce};
use crate::util::CollectVec;
use crate::{StateId, SymbolId};

/// How many reductions the test may follow in all, and from one goto on one lookahead.
const WORK: usize = 300_000;
const RUN: usize = 2_000;

/// A symbol of the stack and the state that it led to. The bottom one's symbol is never read.
type Frame = (SymbolId, StateId);

struct Unwinder<'u> {
    grammar: &'u Grammar,
    pilot: &'u Pilot,
    /// The reduction that each state makes whatever comes next.
    lone: Vec<Option<&'u Reduce>>,
    fuel: Fuel,
}

/// Whether every run of reductions was seen to end. The reductions of a parse are then linear in its shifts.
pub fn always_ends(grammar: &Grammar, pilot: &Pilot) -> bool {
    let lone = pilot.numbered_states().map(|(id, _)| pilot.lone_reduction(grammar, id)).collect_vec();
    let mut unwinder = Unwinder { grammar, pilot, lone, fuel: Fuel(WORK) };
    pilot.numbered_states().all(|(floor, _)| {
        pilot.transitions(floor).filter(|(_, arc, _)| !grammar.is_terminal(arc.symbol)).all(|(_, arc, top)| {
            let stack = [(SymbolId::EOI, floor), (arc.symbol, top)];
            (0..grammar.terminals).all(|lookahead| unwinder.run(stack.into(), SymbolId::new(lookahead)).is_some())
        })
    })
}

impl Unwinder<'_> {
    /// Reduces until the parser reads on, stops or pops the bottom of `stack`. Gives `None` if it may never do so.
    fn run(&mut self, mut stack: Vec<Frame>, lookahead: SymbolId) -> Option<()> {
        let pilot = self.pilot;
        for _ in 0..RUN {
            self.fuel.spend(1)?;
            let (_, top) = stack[stack.len() - 1];
            let on_lookahead = || pilot[top].reductions.iter().find(|reduce| reduce.on.contains(lookahead.index()));
            let Some(reduce) = self.lone[top.index()].or_else(on_lookahead) else { return Some(()) };
            stack.truncate(self.frames_kept(&stack, reduce.place)?);
            let head = reduce.by.rule.and_then(|rule| self.grammar.rule(rule).head.symbol());
            match stack.last().zip(head).and_then(|(&(_, state), head)| Some((head, pilot.target(state, head)?))) {
                Some(next) => stack.push(next),
                None => return Some(()),
            }
        }
        None
    }

    /// How many frames lie under the handle of the item at `place` in the top one, unless moves converge on the way.
    fn frames_kept(&mut self, stack: &[Frame], mut place: usize) -> Option<usize> {
        let pilot = self.pilot;
        for frame in (1..stack.len()).rev() {
            let (symbol, state) = stack[frame];
            if let Some(depth) = pilot.net[pilot.core(state).items[place]].depth {
                return Some((frame + 1).saturating_sub(depth));
            }
            let core = pilot.core(stack[frame - 1].1);
            let moves = core.moves(&core.arcs[core.arc_on(symbol)?]);
            self.fuel.spend(moves.len())?;
            let mut steps = moves.iter().filter(|step| step.to as usize == place);
            place = steps.next().filter(|_| steps.next().is_none())?.from as usize;
        }
        Some(usize::from(pilot.net[pilot.core(stack[0].1).items[place]].depth == Some(0)))
    }
}
