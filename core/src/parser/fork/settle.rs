//! Closing a fork while several stacks are left, where no later text can change which of them wins.
//!
//! In `block <- statement*`, two ways to cut some text into statements meet in one node, and would be told apart only when
//! `block` ends. But wherever the pattern goes on from that node, the same way is the best one to get there. Then the
//! others can be dropped now.

use super::budget::Exhausted;
use super::choose::{Candidate, Choice, Chooser};
use super::graph::{LinkId, NodeId, Position, View};
use super::index::Index;
use super::rank::{Best, Contest, Goal};
use super::recogniser::Recogniser;
use super::track::{HandleTrack, Window};
use super::verdict::Verdict;
use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use bistack_formats::ids::RuleId;
use bistack_formats::table::Order;

/// How many real frames an open rule looks back over. Any more would be read again at each fork in a long list.
const LOOK_BACK: usize = 8;

#[derive(Clone, Debug, Default)]
pub struct Settler {
    /// For each node with several links, the one that wins.
    pins: Index,
    seen: Index,
    work: Vec<NodeId>,
    highest: BinaryHeap<NodeId>,
    /// The nodes that the last search for a common one has reached, and for each node whether it is among them. That
    /// search may go over half of a large graph, where hashing would miss the cache at each step.
    reached: Vec<usize>,
    is_reached: Vec<bool>,
}

fn key(node: NodeId) -> [u32; 4] {
    [node.index() as u32, 0, 0, 0]
}

impl Settler {
    /// The highest node that every stack from `heads` has, unless that lies before `lowest`.
    pub fn common_node(
        &mut self,
        resolver: &mut Recogniser,
        heads: &[NodeId],
        lowest: Position,
    ) -> Result<Option<NodeId>, Exhausted> {
        while let Some(index) = self.reached.pop() {
            self.is_reached[index] = false;
        }
        self.is_reached.resize(self.is_reached.len().max(resolver.graph.next_node().index()), false);
        self.highest.clear();
        for &head in heads {
            self.reach(head);
        }

        while let Some(node) = self.highest.pop() {
            if resolver.graph.is_real(node) || resolver.graph.node(node).position < lowest {
                break;
            } else if self.highest.is_empty() {
                return Ok(Some(node));
            }

            let mut next = Some(resolver.graph.node(node).newest_link);
            while let Some(link) = next.map(|link| *resolver.graph.link(link)) {
                resolver.steps.spend(1)?;
                self.reach(link.below);
                next = link.older;
            }
        }
        Ok(None)
    }

    fn reach(&mut self, node: NodeId) {
        if !self.is_reached[node.index()] {
            self.is_reached[node.index()] = true;
            self.reached.push(node.index());
            self.highest.push(node);
        }
    }

    /// Makes the stack win that goes down from `head` by the oldest links.
    pub fn pin_oldest(&mut self, resolver: &Recogniser, head: NodeId) {
        self.pins.clear();
        for link in resolver.graph.oldest_links(head) {
            self.pins.get_or_insert(key(resolver.graph.link(link).above), link.index());
        }
    }

    /// The link from `node` that the winning stack has.
    pub fn winning_link(&self, resolver: &Recogniser, node: NodeId) -> LinkId {
        let pinned = || self.pins.get(key(node)).map(LinkId::new);
        resolver
            .graph
            .only_link(node)
            .or_else(pinned)
            .expect("each node of the winning stack has one link or a pinned one")
    }

    /// Whether one stack with `head` on top wins whatever comes. The choices that this takes are added to `verdicts`.
    ///
    /// Each rule that is open at the head must have one start and one best handle, then so must each rule that is open
    /// at such a start, and all these handles must lie on one stack.
    pub fn settle(
        &mut self,
        view: &View,
        resolver: &mut Recogniser,
        chooser: &mut Chooser,
        head: NodeId,
        mut verdicts: Option<&mut Vec<Verdict>>,
    ) -> Result<bool, Exhausted> {
        self.pins.clear();
        self.seen.clear();
        self.work.clear();
        self.work.push(head);

        while let Some(node) = self.work.pop() {
            if resolver.graph.is_linear(view, node) || !self.seen.insert(key(node)) {
                continue;
            }
            for (origin, alternatives) in view.forks.open_rules(resolver.graph.node(node).state) {
                resolver.origins.find(
                    view,
                    &resolver.graph,
                    (node, origin),
                    resolver.start.node,
                    &mut resolver.steps,
                )?;
                let &[start] = &resolver.origins.found[..] else { return Ok(false) };

                let alternatives: Vec<_> = alternatives.map(RuleId::new).collect();
                chooser.handles.of_open_rule(view, resolver, (node, origin), start)?;
                let Some(choice) = choose_for_any_future(view, resolver, chooser, &alternatives)? else {
                    return Ok(false);
                };
                if !self.pin(resolver, chooser, &choice.winner) {
                    return Ok(false);
                }

                if let Some(verdicts) = &mut verdicts {
                    let end = resolver.graph.node(node).position;
                    let verdict = Verdict::new(view, &resolver.graph, &chooser.handles, &choice, end);
                    verdicts.extend(verdict.filter(|verdict| !verdicts.contains(verdict)));
                }
                self.work.push(start);
            }
        }
        Ok(true)
    }

    /// False if the handle leaves a node by another link than one before it did.
    fn pin(&mut self, resolver: &Recogniser, chooser: &Chooser, winner: &Candidate) -> bool {
        let mut links = winner.handle.steps.iter().filter_map(|&step| chooser.handles.step(step).descent.link);
        links.all(|link| {
            let pinned = self.pins.get_or_insert(key(resolver.graph.link(link).above), link.index());
            pinned.is_none_or(|pinned| pinned == link.index())
        })
    }
}

/// The handle so far that is the best one for each place that the rule can go on from, if that is always the same.
fn choose_for_any_future(
    view: &View,
    resolver: &mut Recogniser,
    chooser: &mut Chooser,
    alternatives: &[RuleId],
) -> Result<Option<Choice>, Exhausted> {
    let Some(&earliest) = alternatives.first() else { return Ok(None) };
    if let Some(handle) = chooser.handles.only_handle() {
        return Ok(Some(Choice { winner: Candidate { alternative: earliest, handle }, rival: None, choices: None }));
    }

    // Which handle of an operator keeps to the levels depends on the operators around it.
    if alternatives.iter().any(|&rule| view.forks.operator(rule).is_some()) {
        return Ok(None);
    }

    chooser.read_symbols(view, resolver)?;
    let Chooser { handles, ranker, debts, .. } = chooser;
    if view.forks.has_second_choices {
        debts.keep_least(view, &resolver.graph, handles);
    }
    let window = Window::new(view, handles, alternatives, LOOK_BACK);
    let mut winner: Option<(RuleId, Best)> = None;
    let mut rival = None;
    ranker.reset();
    for &alternative in alternatives {
        let track = HandleTrack { view, handles, alternative };
        let survey = track.contest(Goal::Survey);
        let starts = window.starts(survey.shape);
        ranker.begin_contest();
        for &start in &starts {
            ranker.rank(&survey, start, &mut resolver.steps)?;
        }

        for place in core::mem::take(&mut ranker.places) {
            let contest = Contest { goal: Goal::ShapePosition(place), ..survey };
            ranker.begin_contest();
            for &start in &starts {
                let Some(best) = ranker.rank(&contest, start, &mut resolver.steps)? else { continue };
                let first = winner.get_or_insert((alternative, best)).1.rest;
                let is_error = best.rival.is_some() && survey.order == Order::None;
                if first != best.rest || is_error {
                    return Ok(None);
                }
                rival = rival.or(best.rival.map(|rest| (alternative, rest)));
            }
        }
    }

    Ok(winner.map(|winner| Choice::new(ranker, winner, rival)))
}
