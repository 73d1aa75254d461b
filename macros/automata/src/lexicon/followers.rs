//! Patterns that end with a lookahead, such as `Digit+ '.' (Digit+ | !'.')`.
//!
//! Such a pattern is split into one *variant* for each set of characters that may follow. The variants go through the
//! subset construction as patterns of their own, and each state then learns what may follow the patterns that it accepts.

use super::Spec;
use super::subsets::AtomDfa;
use crate::PatternId;
use crate::chars::{CharSet, Text};
use crate::pattern::{Mark, Pattern};
use crate::util::{CollectVec, PushAll};

/// What may follow a match, with [`CharSet::end`] for the end of the input. `None` stands for anything.
type Followers = Option<CharSet>;

/// The variants of all patterns of a [`Spec`].
pub struct Variants {
    /// With a pattern for each variant.
    pub spec: Spec,
    /// For each variant, ascending, its pattern and what may follow.
    pub owners: Vec<(PatternId, Followers)>,
}

/// Whether there is a lookahead anywhere in `text`.
pub fn has_lookahead(text: &Text) -> bool {
    match text {
        Pattern::Leaf(_) => false,
        Pattern::Mark(mark) => matches!(mark, Mark::Lookahead(_)),
        Pattern::Sequence(parts) | Pattern::Choice(parts) => parts.iter().any(has_lookahead),
        Pattern::Repeat(repeat) => has_lookahead(&repeat.item) || repeat.separator.iter().any(has_lookahead),
    }
}

/// Whether nothing but other lookaheads can come after a lookahead in `text`.
pub fn looks_ahead_only_at_end(text: &Text) -> bool {
    match text {
        Pattern::Leaf(_) | Pattern::Mark(_) => true,
        Pattern::Choice(branches) => branches.iter().all(looks_ahead_only_at_end),
        Pattern::Sequence(parts) => match without_last_lookaheads(parts) {
            [others @ .., last] => !others.iter().any(has_lookahead) && looks_ahead_only_at_end(last),
            [] => true,
        },
        Pattern::Repeat(repeat) if repeat.max == Some(1) => looks_ahead_only_at_end(&repeat.item),
        Pattern::Repeat(_) => !has_lookahead(text),
    }
}

fn without_last_lookaheads(parts: &[Text]) -> &[Text] {
    let last = parts.iter().rposition(|part| !matches!(part, Pattern::Mark(Mark::Lookahead(_))));
    &parts[..last.map_or(0, |last| last + 1)]
}

impl Variants {
    /// `sets` has what each lookahead allows.
    pub fn new(spec: &Spec, sets: &[CharSet]) -> Self {
        let mut patterns = Vec::new();
        let mut owners = Vec::new();
        let mut ranges = Vec::new();
        for (index, pattern) in spec.patterns.iter().enumerate() {
            let first = patterns.len();
            for (followers, text) in split(pattern, sets) {
                patterns.push(text);
                owners.push((PatternId::new(index), followers));
            }
            ranges.push(first..patterns.len());
        }

        let variants = |start: &Vec<PatternId>| {
            start.iter().flat_map(|pattern| ranges[pattern.index()].clone()).map(PatternId::new).collect_vec()
        };
        let starts = spec.starts.iter().map(variants).collect_vec();
        Variants { spec: Spec { patterns, starts, bytes: spec.bytes, nfa: spec.nfa }, owners }
    }

    /// Makes `dfa`, which accepts variants, accept their patterns.
    pub fn join(&self, dfa: &mut AtomDfa) {
        for state in &mut dfa.states {
            let accepted = state.accepts.drain(..).map(|variant| &self.owners[variant.index()]).collect_vec();
            for variants in accepted.chunk_by(|one, other| one.0 == other.0) {
                let pattern = variants[0].0;
                let union =
                    variants.iter().try_fold(CharSet::default(), |all, variant| Some(all.union(variant.1.as_ref()?)));
                state.accepts.push(pattern);
                state.followers.push_all(union.map(|followers| (pattern, followers)));
            }
        }
    }
}

/// The parts of `text` that differ in what may follow them.
fn split(text: &Text, sets: &[CharSet]) -> Vec<(Followers, Text)> {
    match text {
        _ if !has_lookahead(text) => vec![(None, text.clone())],
        Pattern::Mark(Mark::Lookahead(id)) => vec![(Some(sets[id.index()].clone()), Pattern::EMPTY)],
        Pattern::Choice(branches) => merged(branches.iter().flat_map(|branch| split(branch, sets)).collect_vec()),
        Pattern::Repeat(option) => {
            let mut variants = split(&option.item, sets);
            variants.push_all((option.min == 0).then_some((None, Pattern::EMPTY)));
            merged(variants)
        }
        Pattern::Sequence(parts) => {
            let body = without_last_lookaheads(parts);
            let nothing = Pattern::EMPTY;
            let (last, before) = body.split_last().unwrap_or((&nothing, &[]));
            let mut variants = split(last, sets);
            let lookaheads = parts[body.len()..].iter().flat_map(|mark| split(mark, sets)).filter_map(|mark| mark.0);
            for allowed in lookaheads {
                for (followers, _) in &mut variants {
                    *followers = Some(followers.as_ref().unwrap_or(&allowed).intersection(&allowed));
                }
            }
            let whole = |(followers, last)| (followers, Pattern::Sequence([before, &[last]].concat()));
            variants.into_iter().map(whole).collect_vec()
        }
        Pattern::Leaf(_) | Pattern::Mark(_) => unreachable!("these hold no lookahead"),
    }
}

/// One choice for all variants that have the same followers.
fn merged(variants: Vec<(Followers, Text)>) -> Vec<(Followers, Text)> {
    let mut groups: Vec<(Followers, Vec<Text>)> = Vec::new();
    for (followers, text) in variants {
        match groups.iter_mut().find(|group| group.0 == followers) {
            Some(group) => group.1.push(text),
            None => groups.push((followers, vec![text])),
        }
    }
    groups.into_iter().map(|(followers, branches)| (followers, Pattern::Choice(branches))).collect_vec()
}
