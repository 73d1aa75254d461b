//! Has the automata of a model built, and reports what they refuse.

mod borrowing;
mod cases;
mod conflicts;
mod deciding;
mod fields;
mod forks;
mod hoisted;
mod lexicon;
mod looked_for;
mod needs;
mod offers;
mod recipe;
mod rules;
mod runs;
mod stale_state;
mod top_down;
mod trial;
mod variants;
mod vocabulary;

pub use cases::join_cases;
pub use deciding::decide;
pub use hoisted::faults;
pub use offers::Offers;
pub use top_down::{TopDown, Usage};
pub use trial::add_endings;
pub use variants::add_variants;

use crate::diagnostic::{Place, Problem, Problems};
use crate::lower::Model;
use crate::reductions::{Effects, check_readings};
use crate::report;
use bistack_automata::grammar::{Grammar, Method, TooLarge};
use bistack_automata::lexicon::Automaton;
use bistack_automata::pilot::Pilot;
use bistack_automata::termination::{self, Bound};
use bistack_formats::needs::Needs;
use bistack_formats::table::TableWriter;

/// The constant data of a grammar.
pub struct Tables {
    pub grammar: Grammar,
    /// Under the top-down method it may have conflicts, and the table is then without states.
    pub pilot: Pilot,
    pub top_down: Option<TopDown>,
    pub bound: Bound,
    pub automaton: Automaton,
    pub needs: Needs,
    /// The arguments of the run time's `Tables::new`.
    pub bytes: [Vec<u8>; 3],
    /// The table of bindings, by which a node finds its fields.
    pub fields: Vec<u8>,
    /// `None` if the grammar offers no sentences.
    pub recipe: Option<Vec<u8>>,
}

impl Tables {
    /// How many states the parser has, or how many statements if it is a top-down program.
    pub fn state_count(&self) -> usize {
        self.top_down.as_ref().map_or(self.pilot.state_count(), |top_down| top_down.program.statements.len())
    }
}

/// `None` if an error has been reported.
pub fn build(model: &Model, effects: Effects, problems: &mut Problems) -> Option<Tables> {
    let grammar = rules::grammar(model, &effects);
    rules::check_productive(model, &grammar, problems);
    rules::check_duplicates(model, problems);
    check_readings(model, &effects, problems);
    let parser = match model.checked.options.top_down {
        _ if problems.has_errors() => None,
        Some(_) => top_down::build(model, &grammar, &effects, problems)
            .map(|(pilot, program)| (pilot, Bound::Linear, Some(program))),
        None => pilot(model, &grammar, problems).map(|(pilot, bound)| (pilot, bound, None)),
    };
    if let Some((pilot, bound, top_down)) = &parser {
        let program = top_down.as_ref().map(|top_down| &top_down.program);
        let reasons_for_forks = &|count| conflicts::reasons_for_forks(model, &grammar, pilot, count);
        report::write(
            &report::Subject { model, grammar: &grammar, pilot, bound, program, reasons_for_forks },
            problems,
        );
    } else if model.checked.options.top_down.is_some() {
        report::write_refused(model, &grammar, problems);
    }
    let scanner = lexicon::build(model, parser.as_ref().map(|(pilot, ..)| (&grammar, pilot)), problems);
    let ((pilot, bound, top_down), scanner) = parser.zip(scanner).filter(|_| !problems.has_errors())?;
    stale_state::check(model, &grammar, &pilot, problems);
    runs::check(model, &grammar, &pilot, problems);
    looked_for::check(model, &grammar, &pilot, problems);
    if problems.has_errors() {
        return None;
    }
    warn_of_idle_levels(model, &pilot, problems);
    let code = needs::code(model, &effects);
    let needs = needs::of(model, &effects, &code, pilot.has_forks());
    let table = match pilot.conflicts.is_empty() {
        true => pilot.encode_with_code(&grammar, effects.shapes, bound != Bound::Linear, &code),
        false => {
            TableWriter { terminals: grammar.terminals, lists: effects.shapes.into_cells(), ..TableWriter::default() }
                .to_bytes()
        }
    };
    let bytes = [table, scanner.automaton.encode(), vocabulary::encode(model, &pilot, needs, &scanner)];
    let fields = fields::encode(model, &grammar);
    let recipe = recipe::encode(model, &grammar);
    let automaton = scanner.automaton;
    Some(Tables { grammar, pilot, bound, automaton, top_down, needs, bytes, fields, recipe })
}

fn pilot(model: &Model, grammar: &Grammar, problems: &mut Problems) -> Option<(Pilot, Bound)> {
    let pilot = Pilot::new(grammar).map_err(|error| problems.error(too_large(model, error))).ok()?;
    if pilot.has_forks() {
        forks::check(model, grammar, &pilot, problems);
    }
    // A reduction that could go on for ever forks, and the resolver has a budget of its own.
    let is_left_to_resolver = pilot.has_forks() && grammar.is_context_free();
    let bound = if is_left_to_resolver { Bound::Linear } else { termination::analyse(grammar, &pilot) };
    match &bound {
        Bound::Cycle(rules) => {
            let rules = rules.iter().map(|rule| &model.productions[rule.index()]);
            let mut problem = cycle(rules.map(|rule| (&*rule.spelling, rule.outcome.place)));
            problem.helps.extend(conflicts::advice_for_all(model, grammar, &pilot));
            problems.error(problem);
        }
        _ => conflicts::problems(model, grammar, &pilot).into_iter().for_each(|problem| problems.error(problem)),
    }
    conflicts::warnings(model, grammar, &pilot).into_iter().for_each(|warning| problems.warn(warning));
    Some((pilot, bound))
}

fn too_large(model: &Model, TooLarge { rule }: TooLarge) -> Problem {
    let production = &model.productions[rule.index()];
    let problem =
        Problem::new(production.outcome.place, format!("the table grows too large at `{}`", production.spelling));
    match model.checked.options.method {
        Method::Canonical => problem.help("the default method parses the same with far fewer states"),
        _ => problem.note("a parser must remember every way in which the pattern may have matched so far"),
    }
}

/// The error for `rules`, each spelled and with its place, that follow each other for ever.
pub fn cycle<'r>(mut rules: impl ExactSizeIterator<Item = (&'r str, Place)>) -> Problem {
    let Some((first, place)) = rules.next() else { unreachable!("a cycle has a rule") };
    let note = if rules.len() == 0 { "what it makes matches it again" } else { "the rules undo each other" };
    let problem = Problem::new(place, format!("`{first}` would be applied for ever")).note(note);
    rules.fold(problem, |problem, (next, place)| problem.related(place, format!("`{next}` is part of that cycle")))
}

fn warn_of_idle_levels(model: &Model, pilot: &Pilot, problems: &mut Problems) {
    let lines = &model.checked.source.items.levels;
    let mut is_used = vec![model.checked.options.marks.allows_unused || model.entries.is_empty(); lines.len()];
    pilot.used_levels.iter().for_each(|&level| is_used[usize::from(level)] = true);
    for (line, _) in lines.iter().zip(is_used).filter(|(line, is_used)| !is_used && !line.allows_unused()) {
        let problem = Problem::new(line.place, "this level of precedence settles no conflict");
        problems.warn(problem.help("remove it, or mark it `#[allow(unused)]`"));
    }
}
