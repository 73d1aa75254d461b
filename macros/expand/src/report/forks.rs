//! The places where the parser follows several readings, why it has to, and what that costs.

use super::sections::{ROWS, grid, names};
use super::{Subject, escape};
use bistack_automata::StateId;
use bistack_automata::explain::is_left_to_precedence;
use bistack_automata::pilot::{Conflict, ConflictKind, Obstacle};
use bistack_automata::util::{CollectVec, PushAll, SortedMap};

/// How many pairs of rules get a reason.
const REASONS: usize = 100;

/// For each pair of rules that part at a fork, an input that shows why, and how the parser settles it.
pub fn reasons(subject: &Subject) -> String {
    if !subject.pilot.has_forks() {
        return String::new();
    }
    let obstacles = subject.pilot.obstacles(subject.grammar);
    let row = |(fork, reason): (Conflict, String)| {
        let (state, way) = (fork.state.index(), escape(&way_to_settle(subject, &obstacles, &fork)));
        let reason = escape(&reason);
        format!("<tr><td><a href=\"#state{state}\">{state}</a></td><td><pre>{reason}</pre></td><td>{way}</td></tr>\n")
    };
    let rows = (subject.reasons_for_forks)(REASONS).into_iter().map(row).collect_vec();
    let mut page = grid(&["State", "Why it forks", "How it is settled"], &rows.concat());

    let mut unfollowed: SortedMap<_, Vec<_>> = SortedMap::default();
    for (symbol, obstacle) in obstacles.iter().enumerate().skip(subject.grammar.terminals) {
        obstacle.iter().for_each(|&obstacle| unfollowed.at(words(obstacle)).push(symbol));
    }
    for (words, symbols) in unfollowed {
        let names = names(subject.model, symbols.into_iter());
        page += &format!("<p>A fork that reads into one of these is parsed twice, as {words}: <b>{names}</b></p>\n");
    }
    page
}

fn way_to_settle(
    &Subject { model, grammar, pilot, .. }: &Subject,
    obstacles: &[Option<Obstacle>],
    fork: &Conflict,
) -> String {
    let is_by_precedence = is_left_to_precedence(grammar, pilot, fork);
    let core = pilot.core(fork.state);
    let rules = core.items[..core.kernel].iter().flat_map(|&item| &pilot.net[item].rules);
    let mut heads = rules.filter_map(|&rule| grammar.rule(rule).head.symbol());
    let counts = |obstacle: &Obstacle| *obstacle != Obstacle::Precedence || !is_by_precedence;

    match heads.find_map(|head| Some((head, obstacles[head.index()].filter(counts)?))) {
        _ if matches!(fork.kind, ConflictKind::Convergence { .. }) => "By parsing twice, where that rule ends.".into(),
        Some((head, obstacle)) => format!("By parsing twice, since for `{}` {}.", model[head].name, words(obstacle)),
        None if is_by_precedence => "By lookahead. Precedence picks, unless its choice has no reading.".into(),
        None => "By lookahead, until the readings that can still win agree.".into(),
    }
}

fn words(obstacle: Obstacle) -> &'static str {
    match obstacle {
        Obstacle::Context => "the grammar has a context rule",
        Obstacle::Cycle => "a rule of the grammar can be inside itself over the same text",
        Obstacle::Prefer => "a conflict of the grammar is left to #[prefer]",
        Obstacle::LeftRecursion => {
            "the left recursion is indirect, hidden, or has rules in it and no #[operators] under fork(ordered)"
        }
        Obstacle::EmptyRound => "a repetition or an option holds only rules that can be empty",
        Obstacle::Operator => "an operator is #[nonassoc], a run, a rule of its own, or has an optional last operand",
        Obstacle::TwoLevels => "two operators read alike and have different levels",
        Obstacle::Precedence => "precedence has a say",
    }
}

pub fn table(subject: &Subject) -> String {
    let mut rows = Vec::new();
    for (state, _) in subject.pilot.numbered_states() {
        for (readings, lookaheads) in readings(subject, state) {
            rows.push(format!(
                "<tr class=\"fork\"><td><a href=\"#state{0}\">{0}</a></td><td>{1}</td><td>{readings}</td></tr>\n",
                state.index(),
                names(subject.model, lookaheads.into_iter()),
            ));
        }
    }

    if rows.is_empty() {
        return String::new();
    }
    let cut = if rows.len() > ROWS { format!("<p>These are the first {ROWS} forks.</p>") } else { String::new() };
    rows.truncate(ROWS);
    cut + &grid(&["State", "On", "Readings"], &rows.concat())
}

/// What `state` may do where it forks, with the symbols on which it does.
fn readings(&Subject { model, pilot, .. }: &Subject, state: StateId) -> SortedMap<String, Vec<usize>> {
    let mut readings: SortedMap<_, Vec<_>> = SortedMap::default();
    for cell in pilot.forks(state) {
        let mut actions = cell.shift.map(|_| "shift".to_owned()).into_iter().collect_vec();
        actions.push_all(cell.reductions.iter().map(|&index| match pilot[state].reductions[index].by.rule {
            Some(rule) => format!("reduce by <b>{}</b>", escape(&model.productions[rule.index()].spelling)),
            None => "accept".to_owned(),
        }));
        readings.at(actions.join("<br>")).push(cell.lookahead.index());
    }

    for &arc in &pilot[state].forked_arcs {
        let text = "shift, in a rule that may have begun in several places";
        readings.at(text.to_owned()).push(pilot.core(state).arcs[arc].symbol.index());
    }
    readings
}
