//! The scanner's automaton, with a start for each mode and, under the contextual scanner, for each set of candidates.

use crate::diagnostic::{Problem, Problems};
use crate::lower::{Model, Role, ScanPattern};
use crate::syntax::quoted;
use bistack_automata::PatternId;
use bistack_automata::chars::has_lazy;
use bistack_automata::grammar::Grammar;
use bistack_automata::lexicon::{Automaton, Reason, Spec, has_lookahead, has_recursion};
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
    match Automaton::with_parts(&spec, &model.checked.lexical.parts.borrow()) {
        Ok(automaton) => {
            report_shadowed(model, &automaton, problems);
            Some(Scanner { automaton, starts, start_of_pattern })
        }
        Err((pattern, reason)) => {
            problems.error(refused(&model.patterns[pattern.index()], &reason, spec.bytes));
            None
        }
    }
}

fn refused(ScanPattern { text, name, place, .. }: &ScanPattern, reason: &Reason, bytes: bool) -> Problem {
    let problem = |message: &str| Problem::new(*place, format!("`{name}` {message}"));
    match reason {
        Reason::NeedsDfa => problem(if has_recursion(text) {
            "nests, which needs a DFA"
        } else {
            "looks past its end, which needs a DFA"
        })
        .note("the scanner has none if `#[scanner(nfa)]` says so, or if the tokens are too large for one"),
        Reason::MatchesNothing => problem("matches no text").note("its lookaheads rule out all that it could match"),
        Reason::NoBrackets => problem("has a recursion with no brackets around it")
            .note("a pattern can name itself between an opener and a closer, or at its very end")
            .help("write a repetition, or make it a rule"),
        Reason::Guess { after, opens: true } => problem("would have to guess where it nests")
            .note(format!("{} may end with an opener, and may be read in another way too", quoted(after, bytes)))
            .help("keep the other branches from that text, as in `!\"/*\" ANY`, or make it a rule"),
        Reason::Guess { after, opens: false } => problem("would have to guess where it closes")
            .note(format!("{} may end with a closer, and may be read in another way too", quoted(after, bytes)))
            .help("keep the other branches from that text, as in `!\"*/\" ANY`, or make it a rule"),
        Reason::TooLarge if has_lookahead(text) || has_recursion(text) => {
            problem("is too large for a token that nests or has a lookahead")
                .note("such a token needs a DFA of its own, even under `#[scanner(nfa)]`")
                .help("match its start, and find its end with `read_on!`")
        }
        Reason::TooLarge if has_lazy(text) => problem("is too large for a lazy repetition")
            .note("a token with one needs a DFA of its own, even under `#[scanner(nfa)]`")
            .help("match its start, and find its end with `read_on!`"),
        Reason::TooLarge => problem("is too large once its counts are written out")
            .help("match any number, and check the length in the action"),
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
