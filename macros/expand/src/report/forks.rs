//! The list of the places where the parser follows several readings.

use super::sections::{ROWS, grid, names};
use super::{Subject, escape};
use bistack_automata::StateId;
use bistack_automata::util::{CollectVec, PushAll, SortedMap};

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
