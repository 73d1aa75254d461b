//! The places where the text ahead picks a way: long lookaheads, and committed choices and repetitions.
//!
//! [`bistack_automata::lookahead`] works out the variants of the terminals that decide them. This module asks, and applies that.

use super::analysis::{Symbols, for_each_used};
use super::commit::Committer;
use super::{Model, Note, Production, Term};
use crate::diagnostic::{Place, Problem, Problems};
use bistack_automata::SymbolId;
use bistack_automata::lookahead::{Branch, Decision, Split, TooHard};
use bistack_automata::pattern::Pattern;
use bistack_automata::util::{CollectVec, PushAll};

#[derive(Default)]
pub struct Decisions {
    pub all: Vec<Decision>,
    owners: Vec<Owner>,
}

/// Where a decision is written.
pub(super) struct Owner {
    /// That of each branch, or of the whole.
    pub places: Vec<Place>,
    /// Whether a branch that never matches draws a warning.
    pub warns: bool,
}

impl Decisions {
    /// Those of `model`, which gets their marks.
    pub fn new(model: &mut Model, problems: &mut Problems) -> Self {
        let mut decisions = Decisions::default();
        if model.long_lookaheads.is_empty() && !model.productions.iter().any(|production| production.settling.commits) {
            return decisions;
        }
        let symbols = &Symbols::new(model);
        let is_lexical = |production: &&Production| production.marks.is_some_and(|marks| marks.lexical.is_some());
        let written = model.productions.iter().filter(is_lexical).cloned().collect_vec();
        let mut committer = Committer {
            model,
            decisions: &mut decisions,
            symbols,
            written,
            problems,
            allows_unused: true,
            is_lexical: false,
        };
        let used = used_long_lookaheads(committer.model);
        for &index in &used {
            let mut pattern = committer.model.long_lookaheads[index].pattern.take();
            committer.commit_parts(&mut pattern);
            committer.model.long_lookaheads[index].pattern = pattern;
        }
        for index in 0..committer.model.productions.len() {
            committer.enter(index);
            let mut body = committer.model.productions[index].body.take();
            let is_in_doubt = committer.is_in_doubt(&body, false);
            let settling = &mut committer.model.productions[index].settling;
            settling.takes_first_way = settling.commits && !is_in_doubt;
            committer.commit_parts(&mut body);
            committer.model.productions[index].body = body;
        }
        committer.commit_alternatives();

        for long in used.into_iter().map(|index| &model.long_lookaheads[index]) {
            if !symbols.is_regular(model, &long.pattern) {
                problems.error(not_regular(model, symbols, &long.pattern, long.place));
            }
            let branch = |(mark, pattern)| Branch { mark, pattern: Some(pattern), lead: Vec::new(), may_starve: false };
            let branches =
                long.marks.into_iter().zip([model.body(&long.pattern), Pattern::EMPTY]).map(branch).collect_vec();
            decisions.add(Decision { branches, is_written: true }, Owner { places: vec![long.place], warns: false });
        }
        decisions
    }

    pub(super) fn add(&mut self, decision: Decision, owner: Owner) {
        self.all.push(decision);
        self.owners.push(owner);
    }

    /// Whether one of them has a branch with recursion, beside another.
    pub fn has_recursion(&self) -> bool {
        self.all.iter().any(|decision| {
            decision.branches.len() > 1 && decision.branches.iter().any(|branch| branch.pattern.is_none())
        })
    }

    pub fn too_hard(&self, TooHard { decision: index, meets_recursion }: TooHard) -> Problem {
        let what = if self.all[index].is_written { "lookahead" } else { "committed choice" };
        if meets_recursion {
            return Problem::new(self.owners[index].places[0], format!("this {what} would have to read across a skip that nests"))
                .note("it is decided by a DFA, which cannot count how deep that is")
                .help("write tokens and remove `#[scanner(none)]`, as a scanner takes such a skip whole; or put `#[no_skip]` on the rule");
        }
        let help = match self.all[index].is_written {
            true => "make the patterns differ sooner, or match a wider one and check it in the action",
            false => {
                "make the branches differ sooner; or mark the rule `#[fork(ordered)]`, with which it may give text back"
            }
        };
        Problem::new(self.owners[index].places[0], format!("the automaton that decides this {what} grows too large"))
            .note("it has to follow all long lookaheads at once that begin with the same symbol")
            .help(help)
    }

    /// Warns of the branches that never match, and reports a scanner that cannot read ahead as `split` needs.
    pub fn check(&self, model: &Model, split: &Split, problems: &mut Problems) {
        for (decision, owner) in self.all.iter().zip(&self.owners) {
            for (branch, &place) in decision.branches.iter().zip(&owner.places) {
                if owner.warns && split.dead.contains(&branch.mark) {
                    let problem = Problem::new(place, "under `#[commit]`, this can never match");
                    let problem = problem
                        .note("the first branch that matches is taken, and no part gives back what it has matched");
                    problems.warn(problem.help(
                        "put a longer branch before one that it begins with, or mark the rule `#[allow(unused)]`",
                    ));
                }
            }
        }
        if let (Some(index), Some(obstacle)) = (split.reads_ahead_for, obstacle_to_reading_ahead(model)) {
            let place = self.owners[index].places[0];
            let problem =
                Problem::new(place, "this has to look at more than one token, and the scanner cannot read ahead");
            problems.error(
                problem.note(obstacle).help("write it with a lookahead of one token, or leave the choice to `#[fork]`"),
            );
        }
    }

    /// Gives `model` the variants, and the marks their sets. Marks that allow all terminals are removed.
    pub fn apply(&self, model: &mut Model, split: Split) {
        if !split.originals.is_empty() {
            model.add_token_variants(&split.originals);
        }
        let mut is_idle = vec![false; model.lookaheads.len()];
        for (mark, allowed) in split.allowed {
            is_idle[mark.index()] = allowed.len() == model.terminals;
            model.lookaheads[mark.index()] = allowed;
        }
        model.productions.iter_mut().for_each(|production| remove_marks(&mut production.body, &is_idle));

        let hints = self.all.iter().filter(|decision| decision.bars_nothing()).flat_map(|decision| &decision.branches);
        model.token_variants.hints = hints.map(|branch| branch.mark).collect_vec();
        model.token_variants.automaton = split.automaton;
    }
}

impl Model<'_> {
    /// Whether the scanner can tell the tokens ahead before the parser comes to them.
    pub fn can_read_ahead(&self) -> bool {
        obstacle_to_reading_ahead(self).is_none()
    }
}

/// The indices of those that a rule uses, also by way of another.
fn used_long_lookaheads(model: &Model) -> Vec<usize> {
    let mut used = Vec::new();
    let mut work = model.productions.iter().map(|production| &production.body).collect_vec();
    while let Some(term) = work.pop() {
        work.push_all(term.children());
        match term {
            Term::Noted(Note::Committed(committed), _) => work.push_all(&committed.tests),
            Term::Lookahead(mark) => {
                let index = model.long_lookaheads.iter().position(|long| long.marks.contains(mark));
                if let Some(index) = index.filter(|index| !used.contains(index)) {
                    used.push(index);
                    work.push(&model.long_lookaheads[index].pattern);
                }
            }
            _ => {}
        }
    }
    used
}

fn not_regular(model: &Model, symbols: &Symbols, pattern: &Term, place: Place) -> Problem {
    let mut culprits = Vec::new();
    for_each_used(model, pattern, &mut |used| culprits.push_all((!symbols.is_regular[used.index()]).then_some(used)));
    if culprits[0] == SymbolId::ERROR {
        return Problem::new(place, "a lookahead cannot ask for `ERROR`");
    }
    let culprit = &model[culprits[0]];
    Problem::new(
        place,
        format!("a lookahead cannot use `{}`, which has recursion, a context or `ERROR` in it", culprit.name),
    )
    .note("a lookahead is matched by a DFA, which keeps the time linear")
    .help(
        "ask only for how it begins; or leave the lookahead out, and put the alternative that it guards against first",
    )
}

/// Why the tokens ahead cannot be known before the parser comes to them.
fn obstacle_to_reading_ahead(model: &Model) -> Option<&'static str> {
    let options = &model.checked.options;
    let names_state = |block: &crate::syntax::Block| options.state.is_some() && block.uses("state").is_some();
    if options.token.is_some() {
        Some("the tokens come from a `type Token`")
    } else if options.is_contextual {
        Some("the contextual scanner asks the parser what a token is")
    } else if model.has_hooks() {
        Some("a hook runs once for each token, in the order of the text")
    } else if !model.guards.is_empty() || model.scanner_tests().any(names_state) {
        Some("a guard, or a `read_on!` that names `state`, depends on the actions before its token")
    } else {
        None
    }
}

fn remove_marks(term: &mut Term, is_idle: &[bool]) {
    let is_idle_mark = |term: &Term| matches!(term, Term::Lookahead(mark) if is_idle[mark.index()]);
    if let Term::Sequence(parts) = term {
        parts.retain(|part| !is_idle_mark(part));
    }
    term.children_mut().for_each(|part| remove_marks(part, is_idle));
    match term {
        Term::Sequence(parts) if parts.len() == 1 => *term = parts.remove(0),
        Term::Repeat(repeat) if repeat.stops().iter().all(is_idle_mark) => repeat.stops = None,
        _ if is_idle_mark(term) => *term = Term::EMPTY,
        _ => {}
    }
}
