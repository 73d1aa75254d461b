//! Reports a repetition of characters in a rule, if the scanner gives some of its text to a token or a skip.
//!
//! In `'"' (ANY - '"')* '"'` each character is a token. A skip would drop the blanks between the quotes, and a literal `"say"`
//! elsewhere in the grammar would make `"essay"` an error.

use super::vocabulary::uses_of_text;
use crate::diagnostic::{Problem, Problems};
use crate::lower::{Model, Priority, Production, ScanPattern, Term};
use bistack_automata::SymbolId;
use bistack_automata::chars::CharSet;
use bistack_automata::grammar::Grammar;
use bistack_automata::pattern::Pattern;
use bistack_automata::pilot::Pilot;
use bistack_automata::util::{BitSet, CollectVec, Graph, PushAll};

/// A repetition whose rounds can each be one character of a class.
struct Run {
    /// The terminals that stand for such a class.
    classes: Vec<SymbolId>,
    /// Their characters, and those of the literals that can be a round too.
    characters: CharSet,
    /// By symbol, whether it can be a whole round.
    is_round: Vec<bool>,
    max: Option<usize>,
    /// Whether it takes most characters, as `ANY` does.
    is_wide: bool,
}

pub fn check(model: &Model, grammar: &Grammar, pilot: &Pilot, problems: &mut Problems) {
    let has_classes = model.symbols.iter().any(|symbol| symbol.priority == Priority::Class);
    if !has_classes || model.checked.options.scannerless.is_some() {
        return;
    }
    let mut arcs = Vec::new();
    for production in &model.productions {
        let Some(head) = production.symbol().map(|head| model[head][0].index() as u32) else { continue };
        arcs.push_all(sole_symbols(model, &production.body).iter().map(|symbol| (head, symbol.index() as u32)));
    }
    let can_be_just = Graph::new(model.symbols.len(), &arcs);
    let (is_read, is_captured) = uses_of_text(model);

    let mut reported = None;
    for production in model.productions.iter().filter(|production| !model.allows_unused(production.marks)) {
        for (round, max) in repetitions(model, production) {
            let Some(run) = Run::new(model, &round, max, &can_be_just) else { continue };
            let nexts = run.next_tokens(model, grammar, pilot, production);
            let is_read = run.classes.iter().any(|class| is_read[class.index()] || is_captured[class.index()]);
            let cutter = model.patterns.iter().find(|pattern| run.is_cut_by(model, pattern, &nexts, is_read));
            // A rule with parameters, or one that is split into variants, has several productions for one alternative.
            if let Some(cutter) = cutter
                && reported.replace(production.order) != Some(production.order)
            {
                problems.error(run.problem(model, production, cutter));
            }
        }
    }
}

/// The symbols that can each be all of `term`.
fn sole_symbols(model: &Model, term: &Term) -> Vec<SymbolId> {
    let solid = |part: &&Term| !part.pattern(&|_| ()).matches_empty();
    let parts = match term {
        Term::Leaf(leaf) => return model[leaf.set].clone(),
        Term::Sequence(parts) => match parts.iter().filter(solid).collect_vec() {
            solid if solid.is_empty() => parts.iter().collect_vec(),
            solid if solid.len() == 1 => solid,
            _ => Vec::new(),
        },
        Term::Repeat(repeat) if repeat.min > 1 => Vec::new(),
        Term::Repeat(repeat) => vec![&repeat.item],
        _ => term.children().collect_vec(),
    };
    parts.into_iter().flat_map(|part| sole_symbols(model, part)).collect_vec()
}

/// For each repetition with no separator, the symbols that can be a whole round, and the most rounds.
fn repetitions(model: &Model, production: &Production) -> Vec<(Vec<SymbolId>, Option<usize>)> {
    // `#[no_skip]` puts a lookahead between the rounds.
    let is_empty = |separator: &Term| separator.fixed_length() == Some(0);
    let mut found = Vec::new();
    production.body.any(&mut |term| {
        match term {
            Term::Repeat(repeat) if repeat.separator.iter().all(is_empty) && repeat.max != Some(1) => {
                found.push((sole_symbols(model, &repeat.item), repeat.max));
            }
            // `r <- r x` and `r <- x r` repeat `x`.
            Term::Sequence(parts) if parts.len() == 2 && std::ptr::eq(term, &production.body) => {
                let head = production.symbol().map(|head| model[head][0]);
                for (recursion, round) in [(&parts[0], &parts[1]), (&parts[1], &parts[0])] {
                    if head.is_some_and(|head| sole_symbols(model, recursion).contains(&head)) {
                        found.push((sole_symbols(model, round), None));
                    }
                }
            }
            _ => {}
        }
        false
    });
    found
}

impl Run {
    fn new(model: &Model, round: &[SymbolId], max: Option<usize>, can_be_just: &Graph) -> Option<Run> {
        let is_round = can_be_just.reach(round.iter().map(|symbol| symbol.index()));
        let (mut classes, mut characters) = (Vec::new(), CharSet::default());
        for (id, symbol) in model.numbered_symbols().filter(|(id, _)| is_round[id.index()]) {
            if let Some(Pattern::Leaf(set)) = &symbol.text {
                characters = characters.union(set);
                classes.push_all((symbol.priority == Priority::Class).then_some(id));
            }
        }

        let size = |set: &CharSet| set.ranges().iter().map(|(low, high)| high - low + 1).sum::<u32>();
        let is_wide = 2 * size(&characters) > size(&CharSet::any(model.checked.source.bytes));
        // Rules that can be one letter are more often a list of names than text.
        let is_text = classes.iter().any(|class| is_wide || round.contains(class));
        is_text.then_some(Run { classes, characters, is_round, max, is_wide })
    }

    /// For each state that is between two rounds, the tokens that it has an action for.
    fn next_tokens(&self, model: &Model, grammar: &Grammar, pilot: &Pilot, production: &Production) -> Vec<BitSet> {
        let is_part = |other: &Production| {
            std::ptr::eq(other, production) || other.symbol().is_some_and(|head| self.is_round[model[head][0].index()])
        };
        let mut targets = Vec::new();
        for (state, _) in pilot.numbered_states() {
            for &class in &self.classes {
                if pilot.going_on(pilot.core(state), class).any(|rule| is_part(&model.productions[rule.index()])) {
                    targets.push_all(pilot.target(state, class).filter(|target| !targets.contains(target)));
                }
            }
        }
        let candidates = targets.into_iter().map(|state| pilot.candidates(grammar, state));
        candidates.filter(|tokens| self.classes.iter().any(|class| tokens.contains(class.index()))).collect_vec()
    }

    /// `nexts` are the [next tokens](Run::next_tokens), and `is_read` tells whether an action sees the characters.
    fn is_cut_by(&self, model: &Model, pattern: &ScanPattern, nexts: &[BitSet], is_read: bool) -> bool {
        let is_offered =
            pattern.mode.index() == 0 && (!model.checked.options.is_contextual || pattern.yields.is_empty());
        if !is_offered
            || pattern.is_lookalike
            || pattern.symbol.is_some_and(|token| model[token].priority == Priority::Class)
        {
            return false;
        }
        // A literal of one character wins over a match that is no longer.
        let mut characters = self.characters.clone();
        if pattern.text.fixed_length() == Some(1) {
            let literals = model.symbols.iter().filter(|symbol| symbol.priority == Priority::Literal);
            for literal in literals.filter_map(|symbol| symbol.text.as_ref()) {
                if let Pattern::Leaf(set) = literal {
                    characters = characters.difference(set);
                }
            }
        }
        let shortest = pattern.text.cheapest(&|set| (!set.intersection(&characters).is_empty()).then_some(1));
        // A token of other characters, which only may be made of those of a small class, is no rival of that.
        if !self.is_wide && shortest != pattern.text.cheapest(&|_| Some(1)) {
            return false;
        }
        if shortest.is_none_or(|length| self.max.is_some_and(|max| length > max)) {
            return false;
        }

        let Some(token) = pattern.symbol else {
            // Dropping text that nothing reads does no harm, unless the skip can go past the end of the run.
            let mut stays_inside = pattern.read_on.is_none() && pattern.change == Default::default();
            pattern.text.for_each_leaf(&mut |set| stays_inside &= set.difference(&self.characters).is_empty());
            return !nexts.is_empty() && (is_read || self.max.is_some() || !stays_inside);
        };
        let is_taken = |next: &BitSet| pattern.yields.iter().chain([&token]).any(|kind| next.contains(kind.index()));
        !nexts.iter().all(is_taken)
    }

    fn problem(&self, model: &Model, production: &Production, cutter: &ScanPattern) -> Problem {
        let (cutter_name, effect) = match cutter.symbol {
            Some(_) => (format!("`{}`", cutter.name), "this rule refuses that token"),
            None => (format!("the skip `{}`", cutter.name), "that text is dropped"),
        };
        let holders = model.classes.iter().filter(|(_, set)| self.classes.iter().all(|class| set.contains(class)));
        let class = holders.min_by_key(|(_, set)| set.len()).map_or(&model[self.classes[0]].name, |(name, _)| name);
        let place = production.outcome.place;
        let way_out =
            if cutter.symbol.is_some() { "add it to what is repeated" } else { "take its characters out of the class" };
        Problem::new(place, format!("{cutter_name} takes text from the repetition of `{class}`"))
            .note(format!(
                "in a rule, `ANY` or a class is a token of one character; the scanner prefers this match, and {effect}"
            ))
            .related(cutter.place, "it is defined here")
            .help(format!(
                "make the whole run a `token`, or {way_out}; if the cut is meant, mark the rule `#[allow(unused)]`"
            ))
    }
}
