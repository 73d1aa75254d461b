//! The parts of the page that are text and tables.

use super::{Subject, escape};
use crate::diagnostic::Problem;
use crate::lower::Model;
use crate::syntax::Class;
use bistack_automata::net::{Adjacency, MachineId, Role};
use bistack_automata::pilot::Pilot;
use bistack_automata::termination::Bound;
use bistack_automata::util::{BitSet, CollectVec};
use bistack_automata::{StateId, SymbolId};

/// The most rows of the table, and the most symbols named in one cell.
pub const ROWS: usize = 2_000;
const NAMES: usize = 40;

pub fn summary(&Subject { model, grammar, pilot, bound, program, .. }: &Subject) -> String {
    let is_top_down = model.checked.options.top_down.is_some();
    let time = match bound {
        _ if program.is_none() && (is_top_down || !pilot.conflicts.is_empty()) => {
            "With conflicts there is no parser, and so no time bound."
        }
        _ if pilot.has_forks() => {
            "It forks. A parse takes a linear number of steps where forks close soon, and runs under a budget."
        }
        Bound::Linear => "A parse takes a linear number of steps.",
        Bound::Finite => "A parse ends, but may take more than a linear number of steps, so it runs under a budget.",
        Bound::Unknown => "Nothing shows that a parse ends, so it runs under a budget.",
        Bound::Cycle(_) => "Some rules follow each other for ever.",
    };
    let (tokens, rules) = (grammar.terminals - SymbolId::BUILT_IN, grammar.rules.len());
    format!("{tokens} tokens, {rules} alternatives, {} states. {time}", pilot.state_count())
}

pub fn conflicts(problems: &[Problem]) -> String {
    let text = |problem: &Problem| [&[problem.message.clone()][..], &problem.notes, &problem.helps].concat().join("\n");
    problems.iter().map(|problem| format!("<pre>{}</pre>\n", escape(&text(problem)))).concatenate()
}

/// The class of a state's row and of its circle.
pub fn state_class(pilot: &Pilot, state: StateId) -> &'static str {
    if pilot.conflicts.iter().any(|conflict| conflict.state == state) {
        "conflict"
    } else if pilot[state].forked.is_empty() && pilot[state].forked_arcs.is_empty() {
        ""
    } else {
        "fork"
    }
}

pub fn program(&Subject { model, program, .. }: &Subject) -> String {
    let Some(program) = program else { return String::new() };
    let routines: String =
        model.productions.iter().map(|own| format!("<li><code>{}</code></li>", escape(&own.spelling))).concatenate();
    let text = escape(&program.print(&|symbol| model[symbol].name.clone()));
    format!("<pre class=\"program\">{text}</pre><p>The semantic routines:</p><ol>{routines}</ol>")
}

pub fn classes(model: &Model) -> String {
    fn tree(class: &Class, all: &[Class]) -> String {
        let member = |member: &crate::syntax::Expr| {
            let is_defined_here =
                |inner: &&Class| member.as_name().is_some_and(|name| inner.is_inner && inner.name.text == name.text);
            // An inner term comes before the class that holds it, which rules out a cycle.
            match all.iter().position(|inner| is_defined_here(&inner)) {
                Some(inner) if all.len() < ROWS => tree(&all[inner], &all[..inner]),
                _ => format!("<li><code>{}</code></li>", escape(&member.to_string())),
            }
        };
        format!("<li><b>{}</b><ul>{}</ul></li>", class.name, class.members.iter().map(member).concatenate::<String>())
    }
    let all = &model.checked.source.items.classes;
    let trees: String =
        (0..all.len()).filter(|&root| !all[root].is_inner).map(|root| tree(&all[root], &all[..root])).concatenate();
    if trees.is_empty() { trees } else { format!("<ul>{trees}</ul>") }
}

pub fn names(model: &Model, symbols: impl Iterator<Item = usize>) -> String {
    let names = symbols
        .take(NAMES + 1)
        .enumerate()
        .map(|(index, own)| if index < NAMES { &*model.symbols[own].name } else { "…" })
        .collect_vec();
    escape(&names.join(" "))
}

pub fn grid(headings: &[&str], rows: &str) -> String {
    let headings: String = headings.iter().map(|heading| format!("<th>{heading}</th>")).concatenate();
    format!("<div class=\"wide\"><table><tr>{headings}</tr>\n{rows}</table></div>")
}

pub fn table(&Subject { model, pilot, .. }: &Subject) -> String {
    let spelling = |rule: &bistack_automata::RuleId| escape(&model.productions[rule.index()].spelling);
    let row = |(id, state): (StateId, &bistack_automata::pilot::State)| {
        let core = pilot.core(id);
        let open = core.items[..core.kernel]
            .iter()
            .flat_map(|&item| &pilot.net[item].rules)
            .take(NAMES)
            .map(spelling)
            .collect_vec();
        let shifts = pilot.transitions(id).take(NAMES).map(|(_, arc, target)| {
            format!("{}&nbsp;<a href=\"#state{1}\">{1}</a>", escape(&model[arc.symbol].name), target.index())
        });
        let reductions = state.reductions.iter().filter(|reduce| !reduce.on.is_empty()).map(|reduce| {
            format!(
                "{}: <b>{}</b>",
                names(model, reduce.on.iter()),
                reduce.by.rule.as_ref().map_or("accept".into(), spelling)
            )
        });
        format!(
            "<tr id=\"state{0}\" class=\"{1}\"><td>{0}</td><td>{2}</td><td>{3}</td><td>{4}</td></tr>\n",
            id.index(),
            state_class(pilot, id),
            open.join("<br>"),
            shifts.collect_vec().join(", "),
            reductions.collect_vec().join("<br>")
        )
    };
    let cut =
        if pilot.states.len() > ROWS { format!("<p>These are the first {ROWS} states.</p>") } else { String::new() };
    cut + &grid(
        &["State", "Open rules", "Shifts", "Reduces on"],
        &pilot.numbered_states().take(ROWS).map(row).concatenate::<String>(),
    )
}

pub fn sets(&Subject { model, grammar, pilot, .. }: &Subject) -> String {
    let (net, firsts) = (&pilot.net, &pilot.firsts);
    let adjacency = Adjacency::new(grammar, net, &vec![true; net.machines.len()]);
    let row = |symbol: usize| {
        let makes_it = |&&machine: &&MachineId| match net[machine].role {
            Role::Long(rule) => grammar.rule(rule).head.symbol() == Some(SymbolId::new(symbol)),
            _ => true,
        };
        let mut follow = BitSet::new(firsts.bound);
        net.starters[symbol]
            .iter()
            .filter(makes_it)
            .for_each(|&own| _ = follow.union_with(&adjacency.follow(grammar, net, firsts, own)));
        let [first, follow] = [firsts.of_symbol(SymbolId::new(symbol)), follow]
            .map(|set| names(model, set.iter().filter(|&own| own < grammar.terminals)));
        let empty = if firsts.nullable[symbol] { "yes" } else { "" };
        format!(
            "<tr><td>{}</td><td>{empty}</td><td>{first}</td><td>{follow}</td></tr>\n",
            escape(&model.symbols[symbol].name)
        )
    };
    grid(
        &["Rule", "Can be empty", "First", "Follow"],
        &(grammar.terminals..grammar.symbols).map(row).concatenate::<String>(),
    )
}
