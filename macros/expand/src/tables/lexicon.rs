//! The scanner's automaton, with a start for each mode and, under the contextual scanner, for each set of candidates.

use crate::diagnostic::{Problem, Problems};
use crate::lower::{Model, Role, ScanPattern};
use bistack_automata::PatternId;
use bistack_automata::chars::has_lazy;
use bistack_automata::grammar::Grammar;
use bistack_automata::lexicon::{Automaton, Spec, has_lookahead};
use bistack_automata::pilot::Pilot;
use bistack_automata::util::{BitSet, CollectVec, Interner, Map};

pub struct Scanner {
    pub automaton: Automaton,
    /// Under the contextual scanner, the start for each state and mode.
    pub starts: Vec<usize>,
    /// The start that holds nothing but a pattern, for those that a lookalike asks about.
    pub start_of_pattern: Map<PatternId, usize>,
}

pub fn build(model: &Model, parser: Option<(&Grammar, &Pilot)>, problems: &mut Problems) -> Option<Scanner> {
    let (options, modes) = (&model.checked.options, 0..=model.checked.source.items.modes.len());
    let offered = |mode: usize, candidates: Option<&BitSet>| {
        let is_offered = |pattern: &ScanPattern| {
            let is_wanted = |wanted: &BitSet| pattern.yields.iter().any(|symbol| wanted.contains(symbol.index()));
            pattern.mode.index() == mode
                && !pattern.is_lookalike
                && (pattern.yields.is_empty() || candidates.is_none_or(is_wanted))
        };
        (0..model.patterns.len()).filter(|&index| is_offered(&model.patterns[index])).map(PatternId::new).collect_vec()
    };
    let (mut sets, mut starts) = (Interner::default(), Vec::new());
    modes.clone().chain([modes.end() + 1]).for_each(|mode| _ = sets.push_apart(offered(mode, None)));
    if let Some((grammar, pilot)) = parser.filter(|_| options.is_contextual) {
        let mut known = Map::default();
        for (state, _) in pilot.numbered_states() {
            starts.extend_from_slice(known.entry(pilot.candidates(grammar, state)).or_insert_with_key(|candidates| {
                modes.clone().map(|mode| sets.intern(offered(mode, Some(candidates)))).collect_vec()
            }));
        }
    }
    let looked_for =
        model.patterns.iter().flat_map(|pattern| &pattern.lookalikes).map(|lookalike| lookalike.looked_for);
    let start_of_pattern = looked_for.map(|pattern| (pattern, sets.intern(vec![pattern]))).collect();
    let spec = Spec {
        patterns: model.patterns.iter().map(|pattern| pattern.text.clone()).collect_vec(),
        starts: sets.values().to_vec(),
        bytes: model.checked.source.bytes,
        nfa: options.uses_nfa,
    };
    match Automaton::with_lookaheads(&spec, &model.checked.lexical.followers.borrow()) {
        Ok(automaton) => {
            report_shadowed(model, &automaton, problems);
            Some(Scanner { automaton, starts, start_of_pattern })
        }
        Err(pattern) => {
            problems.error(refused(&model.patterns[pattern.index()]));
            None
        }
    }
}

fn refused(ScanPattern { text, name, place, .. }: &ScanPattern) -> Problem {
    if has_lookahead(text) {
        Problem::new(*place, format!("`{name}` ends with a lookahead, which needs a DFA"))
            .note("the scanner has none if `#[scanner(nfa)]` says so, or if the tokens are too large for one")
    } else if has_lazy(text) {
        Problem::new(*place, format!("`{name}` is too large for a lazy repetition"))
            .note("a token with one needs a DFA of its own, even under `#[scanner(nfa)]`")
            .help("match its start, and find its end with `read_on!`")
    } else {
        Problem::new(*place, format!("`{name}` is too large once its counts are written out"))
            .help("match any number, and check the length in the action")
    }
}

fn report_shadowed(model: &Model, automaton: &Automaton, problems: &mut Problems) {
    let pairs =
        automaton.shadowed().into_iter().map(|(own, winner)| [own, winner].map(|id| &model.patterns[id.index()]));
    // The contextual scanner passes over a winner that the parser cannot take.
    let pairs =
        pairs.filter(|[_, winner]| !model.checked.options.is_contextual || winner.yields.is_empty()).collect_vec();
    let is_shadowed = |symbol| pairs.iter().any(|[own, _]| own.symbol == Some(symbol));
    for &[own, winner] in pairs.iter().filter(|[loser, _]| !loser.allows_unused) {
        let problem = match own.symbol.map(|symbol| (symbol, model[symbol].role)) {
            Some((atom, Role::Atom)) => {
                let is_lost =
                    |(_, set): &&(_, Vec<_>)| set.contains(&atom) && set.iter().all(|&member| is_shadowed(member));
                let Some((class, _)) = model.classes.iter().find(is_lost) else { continue };
                Problem::new(own.place, format!("the scanner never makes a token of `{class}`"))
                    .note("a token or a skip wins over a class that matches the same character")
            }
            Some(_) => Problem::new(own.place, format!("the token `{}` can never win", own.name))
                .note("at equal length literals win, and then tokens and skips in the order written")
                .help("move it up, or make it a `fragment` if only other tokens use it"),
            None => Problem::new(own.place, "this skip can never win")
                .note("at equal length literals win, and then tokens and skips in the order written"),
        };
        problems.error(problem.related(winner.place, format!("`{}` takes that text", winner.name)));
    }
}
