//! The pilot as a picture, with its states in columns by their distance from a start.

use super::sections::state_class;
use super::{Subject, escape};
use bistack_automata::StateId;
use bistack_automata::util::{CollectVec, SortedMap};

/// A picture of more states than this shows nothing, so only the first are drawn.
const STATES: usize = 80;
const COLUMN: usize = 170;
const ROW: usize = 64;

pub fn pilot(&Subject { model, grammar, pilot, .. }: &Subject) -> String {
    let count = pilot.states.len().min(STATES);
    let mut cells = (0..count).map(|state| (state < grammar.entries.len()).then_some((0, state))).collect_vec();
    let (mut heights, mut arcs) = (vec![grammar.entries.len()], SortedMap::<_, Vec<_>>::default());
    for (state, _) in pilot.numbered_states().take(count) {
        let column = cells[state.index()].map_or(0, |cell| cell.0) + 1;
        heights.resize(heights.len().max(column + 1), 0);
        for (_, arc, target) in pilot.transitions(state).filter(|transition| transition.2.index() < count) {
            if cells[target.index()].is_none() {
                cells[target.index()] = Some((column, heights[column]));
                heights[column] += 1;
            }
            arcs.at((state.index(), target.index())).push(&*model[arc.symbol].name);
        }
    }
    let centre = |state: usize| cells[state].map_or((0, 0), |(column, row)| (30 + column * COLUMN, 60 + row * ROW));
    let (mut lines, mut labels) = (String::new(), vec![None; count]);
    for ((from, to), names) in arcs {
        let ((x, y), (to_x, to_y)) = (centre(from), centre(to));
        let (class, way) = match from == to {
            true => ("back", format!("M{} {}c14-34-30-34-16 0", x + 8, y - 14)),
            false => (
                if to_x > x { "" } else { "back" },
                format!("M{} {y}C{} {y} {} {to_y} {} {to_y}", x + 16, x + 90, to_x.saturating_sub(100), to_x - 18),
            ),
        };
        lines += &format!(
            "<path class=\"{class}\" d=\"{way}\" marker-end=\"url(#tip)\"><title>{from} → {to}: {}</title></path>",
            escape(&names.join(" "))
        );
        labels[to].get_or_insert(names);
    }
    for (state, label) in labels.into_iter().enumerate() {
        let (x, y) = centre(state);
        let names = label.map_or(String::new(), |names| {
            names[..names.len().min(2)].join(" ") + if names.len() > 2 { " …" } else { "" }
        });
        lines += &format!(
            "<a href=\"#state{state}\"><circle class=\"{}\" cx=\"{x}\" cy=\"{y}\" r=\"16\"/><text x=\"{x}\" y=\"{y}\">{state}</text></a>\
             <text class=\"arc\" x=\"{x}\" y=\"{}\">{}</text>",
            state_class(pilot, StateId::new(state)),
            y + 26,
            escape(&names)
        );
    }
    let cut = if count < pilot.states.len() {
        format!(" These are the first {count} of {} states.", pilot.states.len())
    } else {
        String::new()
    };
    format!(
        "<p>Under each state is the symbol that leads to it. A click shows its row of the table.{cut}</p>\n\
         <div class=\"wide\"><svg width=\"{}\" height=\"{}\"><marker id=\"tip\" refX=\"6\" refY=\"3\" markerWidth=\"7\" \
         markerHeight=\"7\" orient=\"auto\"><path d=\"M1 1L6 3L1 5z\"/></marker>{lines}</svg></div>",
        heights.len() * COLUMN,
        heights.iter().max().unwrap_or(&0) * ROW + 50
    )
}
