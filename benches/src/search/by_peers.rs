use super::{Mode, Searcher, tally};
use aho_corasick::{AhoCorasick, AhoCorasickKind, MatchKind};
use daachorse::DoubleArrayAhoCorasickBuilder;

/// aho-corasick with the automaton of its own choice.
pub fn aho_corasick(words: &[&str], mode: Mode) -> Searcher {
    aho(words, mode, None)
}

pub fn aho_corasick_dfa(words: &[&str], mode: Mode) -> Searcher {
    aho(words, mode, Some(AhoCorasickKind::DFA))
}

fn aho(words: &[&str], mode: Mode, kind: Option<AhoCorasickKind>) -> Searcher {
    let build = |semantics| AhoCorasick::builder().kind(kind).match_kind(semantics).build(words).unwrap();
    let pair = |m: aho_corasick::Match| (m.end(), m.pattern().as_usize());
    match mode {
        Mode::Overlapping => {
            let automaton = build(MatchKind::Standard);
            Box::new(move |text| tally(automaton.find_overlapping_iter(text).map(pair)))
        }
        Mode::LeftmostLongest => {
            let automaton = build(MatchKind::LeftmostLongest);
            Box::new(move |text| tally(automaton.find_iter(text).map(pair)))
        }
    }
}

pub fn daachorse(words: &[&str], mode: Mode) -> Searcher {
    let build = |semantics| DoubleArrayAhoCorasickBuilder::new().match_kind(semantics).build(words).unwrap();
    let pair = |m: daachorse::Match<u32>| (m.end(), m.value() as usize);
    match mode {
        Mode::Overlapping => {
            let automaton = build(daachorse::MatchKind::Standard);
            Box::new(move |text| tally(automaton.find_overlapping_iter(text).map(pair)))
        }
        Mode::LeftmostLongest => {
            let automaton = build(daachorse::MatchKind::LeftmostLongest);
            Box::new(move |text| tally(automaton.leftmost_find_iter(text).map(pair)))
        }
    }
}
