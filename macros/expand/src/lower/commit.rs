//! `#[commit]`: each choice and each repetition becomes a decision, with a mark at the start of each of its ways.
//!
//! In a PEG `a | b` is `a | !a b`, and `a*` is `a* !a`. The marks stand for those lookaheads.

use super::analysis::Symbols;
use super::decisions::{Decisions, Owner};
use super::endings::visit_last;
use super::{Committed, Head, Model, Note, Production, Repeat, SetId, Term};
use crate::diagnostic::{Place, Problem, Problems};
use bistack_automata::SymbolId;
use bistack_automata::grammar::{LookaheadId, SymbolSet};
use bistack_automata::lookahead::{Branch, Decision};
use bistack_automata::util::{CollectVec, Graph, PushAll, SortedMap};

/// The most tokens of a branch's lead.
const LEAD: usize = 32;
/// Through how many rules the opener of a skip is looked for.
const OPENER_DEPTH: usize = 8;

pub(super) struct Committer<'c, 's> {
    pub model: &'c mut Model<'s>,
    pub decisions: &'c mut Decisions,
    pub symbols: &'c Symbols,
    /// The productions that stand for skips and fragments, before they get their marks.
    pub written: Vec<Production<'s>>,
    pub problems: &'c mut Problems,
    /// Whether the rule at hand may have a branch that never matches.
    pub allows_unused: bool,
    /// Whether it stands for a skip or a fragment.
    pub is_lexical: bool,
}

impl Committer<'_, '_> {
    /// Goes on with the production at `index`.
    pub fn enter(&mut self, index: usize) {
        let marks = self.model.productions[index].marks;
        self.allows_unused = self.model.allows_unused(marks);
        self.is_lexical = marks.is_some_and(|marks| marks.lexical.is_some());
    }

    /// Makes a decision of the alternatives of each committed rule.
    ///
    /// One that begins with its own rule stays out: a PEG has no left recursion, and here it goes on after the others.
    pub fn commit_alternatives(&mut self) {
        let (model, is_nullable) = (&*self.model, &self.symbols.is_nullable);
        let mut arcs = Vec::new();
        let mut alternatives = SortedMap::<SymbolId, Vec<usize>>::default();
        for (index, production) in model.productions.iter().enumerate() {
            let Some(head) = production.symbol().map(|head| model[head][0]) else { continue };
            model.visit_first(&production.body, is_nullable, &mut |first| {
                arcs.push((head.index() as u32, first.index() as u32))
            });
            let commits = production.marks.is_some_and(|marks| model.checked.commits(marks));
            alternatives.at(head).push_all((commits && matches!(production.head, Head::Plain(_))).then_some(index));
        }
        let mut cycle_of = vec![None; model.symbols.len()];
        Graph::new(model.symbols.len(), &arcs)
            .cycles(|cycle| cycle.iter().for_each(|&member| cycle_of[member as usize] = Some(cycle[0])));

        for (head, mut indices) in alternatives {
            indices.retain(|&index| {
                let mut is_left_recursive = false;
                self.model.visit_first(&self.model.productions[index].body, is_nullable, &mut |first| {
                    is_left_recursive |=
                        cycle_of[head.index()].is_some() && cycle_of[first.index()] == cycle_of[head.index()];
                });
                !is_left_recursive
            });
            let Some(&first) = indices.first() else { continue };
            self.enter(first);
            let places = indices.iter().map(|&index| self.model.productions[index].outcome.place).collect_vec();
            let mut bodies = indices.iter().map(|&index| self.model.productions[index].body.take()).collect_vec();
            self.commit_choice(&mut bodies, Committed { places, tests: Vec::new() });
            indices.into_iter().zip(bodies).for_each(|(index, body)| self.model.productions[index].body = body);
        }
    }

    /// Whether a value of `term` may depend on a lookahead at the end of the handle, which the handle does not show.
    ///
    /// That cannot be in a choice that `is_committed`, for a branch with no recursion, whose first symbol shows all of it.
    pub fn is_in_doubt(&self, term: &Term, is_committed: bool) -> bool {
        let hangs_on_its_end = |branch: &Term| {
            let mut has_last_lookahead = false;
            let mut see = |part: &Term| has_last_lookahead |= matches!(part, Term::Lookahead(_));
            let is_empty = visit_last(self.model, branch, &self.symbols.is_nullable, &mut see);
            has_last_lookahead && (is_empty || !is_committed || !self.symbols.is_regular(self.model, branch))
        };
        let is_in_doubt = match term {
            Term::Repeat(repeat) => repeat.is_lazy || repeat.max != Some(repeat.min) && hangs_on_its_end(&repeat.item),
            Term::Choice(branches) => branches.iter().rev().skip(1).any(hangs_on_its_end),
            _ => false,
        };
        is_in_doubt
            || term.children().any(|part| self.is_in_doubt(part, matches!(term, Term::Noted(Note::Committed(_), _))))
    }

    /// Makes a decision of each committed part of `term`, and removes its note.
    pub fn commit_parts(&mut self, term: &mut Term) {
        term.children_mut().for_each(|part| self.commit_parts(part));
        let Term::Noted(Note::Committed(committed), inner) = term else { return };
        let mut committed = committed.clone();
        committed.tests.iter_mut().for_each(|test| self.commit_parts(test));
        *term = inner.take();
        match term {
            Term::Choice(branches) => self.commit_choice(branches, committed),
            Term::Repeat(repeat) => self.commit_repeat(repeat, committed.places[0], &committed.tests),
            _ => {}
        }
    }

    fn commit_choice(&mut self, branches: &mut [Term], Committed { places, tests }: Committed) {
        let ways = branches.iter().enumerate().map(|(index, branch)| (branch, tests.get(index))).collect_vec();
        let marks = self.decide(&ways, places, false);
        branches.iter_mut().zip(marks).for_each(|(branch, mark)| put_mark(mark, branch));
    }

    fn commit_repeat(&mut self, repeat: &mut Repeat, place: Place, tests: &[Term]) {
        let later_round = Term::Sequence(repeat.later_round().cloned().collect_vec());
        let is_regular = self.symbols.is_regular(self.model, &later_round);
        if repeat.max != Some(1) && is_regular && self.model.can_be_empty(&later_round, &self.symbols.is_nullable) {
            let problem =
                Problem::new(place, "under `#[commit]`, a repetition cannot have a round that matches nothing");
            let problem = problem.note("it takes as many rounds as match, so it would never end");
            return self.problems.error(problem.help("make each round match at least one symbol"));
        }

        let mut decide = |round: &Term, test: Option<&Term>| {
            let marks = self.decide(&[(round, test), (&Term::EMPTY, None)], vec![place], true);
            [marks[0], marks[1]]
        };
        let [goes_on, stops] = decide(&later_round, tests.first());
        let mut stops_at_once = stops;
        match &mut repeat.separator {
            None => put_mark(goes_on, &mut repeat.item),
            Some(separator) => {
                put_mark(goes_on, separator);
                if repeat.min == 0 {
                    let [begins, is_left_out] = decide(&repeat.item, tests.get(1));
                    put_mark(begins, &mut repeat.item);
                    stops_at_once = is_left_out;
                }
            }
        }
        repeat.stops = Some(Box::new([stops_at_once, stops].map(Term::Lookahead)));
    }

    /// Adds the decision among `ways`, each of which may have a test of its own, and returns their marks.
    fn decide(&mut self, ways: &[(&Term, Option<&Term>)], places: Vec<Place>, is_repetition: bool) -> Vec<LookaheadId> {
        let mut branches = Vec::new();
        for &(way, test) in ways {
            let is_skip =
                matches!(way, Term::Sequence(parts) if matches!(**parts, [Term::Leaf(leaf)] if self.is_skip(leaf.set)));
            let opener = (self.is_lexical || is_skip).then(|| self.opener(way, 0)).flatten();
            let test = opener.as_ref().or(test).unwrap_or(way);
            let pattern = self.symbols.is_regular(self.model, test).then(|| self.model.body(test));
            let mut lead = Vec::new();
            add_lead(self.model, way, &mut lead);
            let mark = self.model.add_lookahead(self.model.all_terminals());
            branches.push(Branch { mark, pattern, lead, may_starve: !self.allows_unused && may_starve(way) });
        }
        let marks = branches.iter().map(|branch| branch.mark).collect_vec();
        let warns = !self.allows_unused && !is_repetition;
        self.decisions.add(Decision { branches, is_written: false }, Owner { places, warns });
        marks
    }

    fn is_skip(&self, set: SetId) -> bool {
        self.model[set].iter().any(|&symbol| self.model[symbol].is_skip())
    }

    fn nests(&self, term: &Term) -> bool {
        term.any(&mut |part| matches!(part, Term::Leaf(leaf) if self.model[leaf.set].iter().any(|symbol| self.symbols.nests[symbol.index()])))
    }

    /// How `term` begins, if it nests: up to the first part that does. A comment that nests is taken at its `/*`.
    fn opener(&self, term: &Term, depth: usize) -> Option<Term> {
        if !self.nests(term) {
            return None;
        }
        let opener_or_all = |part: &Term, depth| self.opener(part, depth).unwrap_or_else(|| part.clone());
        Some(match term {
            _ if depth > OPENER_DEPTH => Term::EMPTY,
            Term::Leaf(leaf) => {
                let is_of_leaf = |head: SetId| self.model[leaf.set].contains(&self.model[head][0]);
                let bodies = self.written.iter().filter(|production| production.symbol().is_some_and(is_of_leaf));
                Term::Choice(bodies.map(|production| opener_or_all(&production.body, depth + 1)).collect_vec())
            }
            Term::Choice(branches) => {
                Term::Choice(branches.iter().map(|branch| opener_or_all(branch, depth)).collect_vec())
            }
            Term::Repeat(repeat) if repeat.min == 0 => Term::EMPTY,
            _ => {
                let mut parts = term.children().take_while(|part| !self.nests(part)).cloned().collect_vec();
                if parts.iter().all(|part| self.model.can_be_empty(part, &self.symbols.is_nullable)) {
                    parts.push_all(term.children().find_map(|part| self.opener(part, depth)));
                }
                Term::Sequence(parts)
            }
        })
    }
}

fn put_mark(mark: LookaheadId, term: &mut Term) {
    let mut parts = match term.take() {
        Term::Sequence(parts) => parts,
        other => vec![other],
    };
    parts.insert(0, Term::Lookahead(mark));
    *term = Term::Sequence(parts);
}

/// Adds the sets of tokens that `term` surely reads first. True if that is all of it, so that no rule has ended.
fn add_lead(model: &Model, term: &Term, lead: &mut Vec<Option<SymbolSet>>) -> bool {
    match term {
        _ if lead.len() == LEAD => false,
        Term::Leaf(leaf) if model[leaf.set].iter().all(|symbol| symbol.index() < model.terminals) => {
            lead.push(Some(model[leaf.set].clone()));
            true
        }
        Term::Leaf(leaf) => {
            let &[rule] = &*model[leaf.set] else { return false };
            let mut rules = model.productions_of(rule);
            // Each rule that is followed adds a token, so a recursion ends at the limit.
            if let (Some(only), None) = (rules.next(), rules.next())
                && begins_with_token(model, &only.body)
            {
                add_lead(model, &only.body, lead);
            }
            false
        }
        _ if model.is_all_skips(term) => {
            lead.push(None);
            true
        }
        Term::Choice(_) | Term::Repeat(_) => false,
        _ => term.children().all(|part| add_lead(model, part, lead)),
    }
}

fn begins_with_token(model: &Model, term: &Term) -> bool {
    let mut are_tokens = true;
    let is_token = |symbol: &SymbolId| symbol.index() < model.terminals;
    term.pattern(&|set| set).for_each_outer_leaf(false, &mut |&set| are_tokens &= model[set].iter().all(is_token));
    are_tokens
}

/// Whether a committed repetition in `term` has more after it.
fn may_starve(term: &Term) -> bool {
    let is_greedy =
        |part: &Term| part.any(&mut |inner| matches!(inner, Term::Repeat(repeat) if repeat.stops.is_some()));
    term.any(&mut |inner| matches!(inner, Term::Sequence(parts) if parts.iter().rev().skip(1).any(is_greedy)))
}
