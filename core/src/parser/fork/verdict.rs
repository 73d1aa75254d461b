//! Two readings of one rule, in a form that outlasts the graph: for the error that they are, or for a trace.

use super::Move;
use super::choose::{Candidate, Choice};
use super::graph::{Graph, Position, View};
use super::handles::Handles;
use crate::symbol::Symbol;
use alloc::vec::Vec;
use bistack_formats::ids::RuleId;
use core::ops::Range;

/// How many real frames of a reading are kept. A list may have any number, and both readings have them.
const SHOWN_FRAMES: usize = 6;

/// One way in which a rule matches some text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reading {
    /// The alternative.
    pub rule: RuleId,
    /// What it is made of. Where [`Reading::is_cut`], the first parts are left out, which the other reading has too.
    pub parts: Vec<Symbol>,
    /// Whether parts are left out.
    pub is_cut: bool,
}

/// Two readings of one rule over the same text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Verdict {
    /// That text. It is not all of the rule's if the choice was made in the middle of it.
    pub span: Range<usize>,
    /// The first reading of all.
    pub winner: Reading,
    /// One of the others.
    pub loser: Reading,
}

/// How a fork has closed.
#[derive(Clone, Copy, Debug)]
pub struct Closing<'c> {
    /// The last token that the resolver read.
    pub last: Option<Symbol>,
    /// What the winning reading does at the forked cell.
    pub first_move: Option<Move>,
    /// The choices that were made among readings of the same text. With none, the winner is the only one that goes on.
    pub verdicts: &'c [Verdict],
    /// Whether the predictor has chosen, which leaves no verdicts.
    pub is_predicted: bool,
}

impl Verdict {
    /// `None` if there was no rival. The rule's text ends at `end`.
    pub(super) fn new(view: &View, graph: &Graph, handles: &Handles, choice: &Choice, end: Position) -> Option<Self> {
        let rival = choice.rival.as_ref()?;
        let frames_of = |candidate: &Candidate| handles.frames_before(candidate.handle.entry);
        let common_end = frames_of(&choice.winner).end.min(frames_of(rival).end);

        let reading = |candidate: &Candidate| {
            let frames = frames_of(candidate);
            let first = frames.start.max(common_end.saturating_sub(SHOWN_FRAMES));
            let mut parts: Vec<_> = (first..frames.end).map(|frame| view.base.symbol(frame)).collect();

            for step in candidate.handle.steps.iter().map(|&step| handles.step(step)) {
                let start = graph.position(view, step.descent.below);
                let bytes = graph.bytes(view, start..handles.vertex(step.to).position);
                parts.extend(step.descent.edge.map(|_| Symbol::new(step.descent.symbol, bytes.start, bytes.end)));
            }
            Reading { rule: candidate.alternative, parts, is_cut: first > frames.start }
        };
        let span = graph.bytes(view, handles.start..end);
        Some(Verdict { span, winner: reading(&choice.winner), loser: reading(rival) })
    }
}
