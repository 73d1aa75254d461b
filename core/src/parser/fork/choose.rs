//! The choice among the handles of one link.

use super::budget::Exhausted;
use super::choices::List;
use super::graph::{LinkId, Position, View};
use super::handles::{Handle, Handles};
use super::operators::Edges;
use super::rank::{Best, Goal, Ranker, RestId};
use super::readings::Reader;
use super::recogniser::Recogniser;
use super::second_choices::Debts;
use super::track::{HandleTrack, Window, handle_of};
use alloc::vec::Vec;
use bistack_formats::ids::{RuleId, SymbolId};
use bistack_formats::table::Order;
use core::ops::Range;

/// A handle, and the earliest alternative that it matches.
#[derive(Clone, Debug)]
pub struct Candidate {
    pub alternative: RuleId,
    pub handle: Handle,
}

/// The handle that wins, and one that does not, if there is such a one.
#[derive(Clone, Debug)]
pub struct Choice {
    pub winner: Candidate,
    pub rival: Option<Candidate>,
    /// Those of the winner, in a grammar that has the order of choices.
    pub choices: List,
}

#[derive(Clone, Debug, Default)]
pub struct Chooser {
    /// The handles of the link that was chosen for last.
    pub handles: Handles,
    pub ranker: Ranker,
    pub reader: Reader,
    pub debts: Debts,
}

/// The links over one stretch of text that could put a rule inside itself.
struct Cycle<'c> {
    stretch: Range<Position>,
    /// The rules that are open over this very text.
    enclosing: &'c [SymbolId],
    /// The links met so far, each with whether it is known to have a reading without those rules.
    links: Vec<(LinkId, bool)>,
}

impl Choice {
    /// The choice among the ways that `ranker` has found, each with its alternative.
    pub fn new(ranker: &Ranker, (alternative, best): (RuleId, Best), rival: Option<(RuleId, RestId)>) -> Self {
        let candidate = |(alternative, rest)| Candidate { alternative, handle: handle_of(&mut ranker.labels(rest)) };
        Choice { winner: candidate((alternative, best.rest)), rival: rival.map(candidate), choices: best.choices }
    }
}

impl Chooser {
    /// Chooses for `link`. If its symbol is cyclic, `enclosing` ends with it, after the rules around it over the same text.
    /// `least` is what the operator around it asks of it.
    pub fn choose(
        &mut self,
        view: &View,
        resolver: &mut Recogniser,
        link: LinkId,
        (enclosing, least): (&[SymbolId], Edges),
    ) -> Result<Choice, Exhausted> {
        self.handles.of_link(view, resolver, link, least)?;
        if let Some(handle) = self.handles.only_handle() {
            return Ok(self.unrivalled(handle));
        }
        self.read_symbols(view, resolver)?;

        let is_inside_itself = enclosing.split_last().is_some_and(|(symbol, outer)| outer.contains(symbol));
        if !is_inside_itself {
            if !enclosing.is_empty() {
                self.keep_out_of_cycles(view, resolver, link, enclosing)?;
            }
            if let Some(choice) = self.rank_by_levels(view, resolver)? {
                return Ok(choice);
            }
        }

        // Precedence or a lookahead has left only handles with an empty round or a cycle. The input is a sentence all the
        // same, and the handle that made the link leads to older links only.
        let handle = self.handles.handle_before(link).ok_or(Exhausted(resolver.steps.rule))?;
        Ok(self.unrivalled(handle))
    }

    fn unrivalled(&self, handle: Handle) -> Choice {
        let alternative = self.handles.tops[handle.top].rule.unwrap_or_default();
        Choice { winner: Candidate { alternative, handle }, rival: None, choices: None }
    }

    /// Ranks the handles that keep to the levels of `#[operators]` and to precedence, or all if none does.
    pub fn rank_by_levels(&mut self, view: &View, resolver: &mut Recogniser) -> Result<Option<Choice>, Exhausted> {
        let mut has_broken = view.forks.has_operators && self.handles.mark_broken(view);
        if view.forks.has_second_choices {
            self.debts.keep_least(view, &resolver.graph, &mut self.handles);
            has_broken = true;
        }
        let choice = self.rank(view, resolver)?;
        if choice.is_some() || !has_broken {
            return Ok(choice);
        }

        self.handles.steps.iter_mut().for_each(|step| step.is_broken = false);
        self.handles.tops.iter_mut().for_each(|top| top.is_broken = false);
        self.rank(view, resolver)
    }

    /// Finds the links below `link` that can do without the enclosing rules, as a least fixed point, and allows only those.
    fn keep_out_of_cycles(
        &mut self,
        view: &View,
        resolver: &mut Recogniser,
        link: LinkId,
        enclosing: &[SymbolId],
    ) -> Result<(), Exhausted> {
        let least = self.handles.least;
        let mut cycle = Cycle { stretch: resolver.graph.stretch(view, link), enclosing, links: Vec::new() };
        self.bar_cycles(view, resolver, &mut cycle);

        let mut has_grown = true;
        while has_grown {
            has_grown = false;
            let mut index = 0;
            while let Some(&(inner, is_allowed)) = cycle.links.get(index) {
                if !is_allowed {
                    self.handles.of_link(view, resolver, inner, Edges::ANY)?;
                    self.bar_cycles(view, resolver, &mut cycle);
                    cycle.links[index].1 = self.rank(view, resolver)?.is_some();
                    has_grown |= cycle.links[index].1;
                }
                index += 1;
            }
        }

        self.handles.of_link(view, resolver, link, least)?;
        self.bar_cycles(view, resolver, &mut cycle);
        Ok(())
    }

    fn bar_cycles(&mut self, view: &View, resolver: &Recogniser, cycle: &mut Cycle) {
        let graph = &resolver.graph;
        for step in &mut self.handles.steps {
            let symbol = step.descent.symbol;
            let Some(link) = step.descent.link.filter(|&link| graph.link(link).newest_derivation.is_some()) else {
                continue;
            };
            if !view.forks.is_cyclic(symbol) || graph.stretch(view, link) != cycle.stretch {
                continue;
            }

            let known = cycle.links.iter().find(|known| known.0 == link).map(|known| known.1);
            step.is_barred = known != Some(true);
            if known.is_none() && !cycle.enclosing.contains(&symbol) {
                cycle.links.push((link, false));
            }
        }
    }

    /// Ranks the handles: by their alternatives, and within one by its shape.
    fn rank(&mut self, view: &View, resolver: &mut Recogniser) -> Result<Option<Choice>, Exhausted> {
        let rules = self.handles.tops.iter().filter_map(|top| top.rule);
        let mut alternatives: Vec<_> = rules.flat_map(|rule| view.forks.alternatives(rule)).map(RuleId::new).collect();
        alternatives.sort_unstable();
        alternatives.dedup();
        let window = match view.forks.is_ordered {
            true => Window::whole(&self.handles),
            false => Window::new(view, &self.handles, &alternatives, usize::MAX),
        };
        let choice = self.rank_in_order(view, resolver, window, &alternatives)?;

        // Among operators, the loosest makes the root.
        let level = |rule: RuleId| match view.forks.order(rule) {
            Order::Choices => None,
            Order::Lengths | Order::None => view.forks.operator(rule).map(|operator| operator.level),
        };
        let Some(winning_level) = choice.as_ref().and_then(|choice| level(choice.winner.alternative)) else {
            return Ok(choice);
        };
        if !alternatives.iter().filter_map(|&rule| level(rule)).any(|level| level < winning_level) {
            return Ok(choice);
        }
        alternatives.sort_unstable_by_key(|&rule| (level(rule).unwrap_or(u16::MAX), rule));
        self.rank_in_order(view, resolver, window, &alternatives)
    }

    /// The same, where each of `alternatives` comes before the next. Under `fork(ordered)`, their left operands can change that.
    fn rank_in_order(
        &mut self,
        view: &View,
        resolver: &mut Recogniser,
        window: Window,
        alternatives: &[RuleId],
    ) -> Result<Option<Choice>, Exhausted> {
        let has_operators = alternatives.iter().any(|&rule| view.forks.operator(rule).is_some());
        let compares = has_operators && view.forks.order(alternatives[0]) == Order::Choices;

        self.ranker.reset();
        let mut winner: Option<(RuleId, Best)> = None;
        let mut rival = None;
        for &alternative in alternatives {
            let Some(best) = self.rank_alternative(view, resolver, window, alternative)? else { continue };
            let (leading, leader) = *winner.get_or_insert((alternative, best));
            if best.rest == leader.rest {
                rival = rival.or(best.rival.map(|rest| (alternative, rest)));
            } else if compares && self.ranker.choices.compare(&view.forks, [best.choices, leader.choices]).is_lt() {
                winner = Some((alternative, best));
                rival = Some((leading, leader.rest));
            } else {
                rival = Some((alternative, best.rest));
            }
            if rival.is_some() && !compares {
                break;
            }
        }
        Ok(winner.map(|winner| Choice::new(&self.ranker, winner, rival)))
    }

    fn rank_alternative(
        &mut self,
        view: &View,
        resolver: &mut Recogniser,
        window: Window,
        alternative: RuleId,
    ) -> Result<Option<Best>, Exhausted> {
        let track = HandleTrack { view, handles: &self.handles, alternative };
        let contest = track.contest(Goal::End);
        self.ranker.begin_contest();
        let Some(&start) = window.starts(contest.shape).first() else { return Ok(None) };
        let Some(mut best) = self.ranker.rank(&contest, start, &mut resolver.steps)? else { return Ok(None) };
        if view.forks.is_ordered {
            best.choices = self.ranker.choices.of_match(alternative, best.choices);
        }
        Ok(Some(best))
    }
}
