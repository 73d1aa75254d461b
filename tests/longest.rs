//! The first-longest-match engine, held to a naive matcher that works on the patterns themselves.

use bistack_automata::PatternId;
use bistack_automata::chars::{CharSet, Text, regex, sample, utf8};
use bistack_automata::lexicon::{Automaton, Dfa, Spec};
use bistack_automata::pattern::{Pattern, Repeat};
use bistack_core::lexicon::{Found, Lexicon, Scratch};
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};
use std::collections::{BTreeMap, BTreeSet};

/// Several of these share their first bytes.
const LETTERS: [char; 8] = ['a', 'b', 'c', 'é', 'è', '€', '₭', '😀'];

struct Random(TestRng);

impl Random {
    fn new() -> Self {
        Random(TestRng::deterministic_rng(RngAlgorithm::XorShift))
    }

    fn below(&mut self, bound: usize) -> usize {
        self.0.next_u32() as usize % bound
    }

    fn several<T>(&mut self, least: usize, most: usize, mut make: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..least + self.below(most - least + 1)).map(|_| make(self)).collect()
    }

    fn text(&mut self, letters: &[u32], depth: usize) -> Text {
        match if depth == 0 { 0 } else { self.below(7) } {
            0 => {
                let least = usize::from(self.below(12) > 0);
                Pattern::Leaf(set_of(self.several(least, 3, |random| letters[random.below(letters.len())])))
            }
            1..4 => Pattern::Sequence(self.several(0, 3, |random| random.text(letters, depth - 1))),
            4 => Pattern::Choice(self.several(1, 3, |random| random.text(letters, depth - 1))),
            _ => {
                let (item, min) = (self.text(letters, depth - 1), self.below(3));
                let separator = (self.below(6) == 0).then(|| self.text(letters, 0));
                let max = (self.below(3) == 0).then(|| min + self.below(3));
                Pattern::Repeat(Box::new(Repeat { item, separator, min, max, is_lazy: false }))
            }
        }
    }

    /// A token set, and an input of long periodic runs that may be cut anywhere or hold a stray byte.
    fn case(&mut self, length: usize) -> (Spec, Vec<u8>) {
        let bytes = self.below(4) == 0;
        let letters = self.several(2, 4, |random| u32::from(LETTERS[random.below(8)]) & if bytes { 0xff } else { !0 });
        let patterns = self.several(1, 4, |random| {
            let mut parts = vec![random.text(&letters, 3), random.text(&letters, 0)];
            if random.below(2) == 0 {
                parts.insert(1, random.text(&letters[1..], 2).repeat(0, None));
            }
            parts.rotate_right(random.below(2));
            Pattern::Sequence(parts)
        });
        let ids = || (0..patterns.len()).map(PatternId::new);
        let mut starts = vec![ids().collect()];
        starts.extend(self.several(0, 2, |random| ids().filter(|_| random.below(2) == 0).collect()));
        let mut input = Vec::new();
        while input.len() < length {
            let period = self.several(1, 3, |random| encoding(letters[random.below(letters.len())], bytes)).concat();
            let rounds = if self.below(3) == 0 { self.below(length) / period.len() } else { 1 };
            input.extend(period.repeat(rounds));
            if self.below(12) == 0 {
                input.push(self.below(256) as u8);
            }
        }
        input.truncate(length - self.below(8));
        (Spec { patterns, starts, bytes, nfa: false }, input)
    }
}

fn set_of(values: Vec<u32>) -> CharSet {
    values.into_iter().fold(CharSet::default(), |set, value| set.union(&CharSet::range(value, value)))
}

fn members(set: &CharSet) -> BTreeSet<u32> {
    set.ranges().iter().flat_map(|&(lo, hi)| lo..=hi).collect()
}

fn encoding(value: u32, bytes: bool) -> Vec<u8> {
    if bytes { vec![value as u8] } else { char::from_u32(value).unwrap().to_string().into_bytes() }
}

/// Matches an input of under 128 bytes. A set of offsets is one integer.
struct Naive {
    offsets_of: [u128; 256],
    length: usize,
    bytes: bool,
    /// The offsets at which some match could go on.
    wanted: u128,
}

impl Naive {
    fn new(input: &[u8], bytes: bool) -> Self {
        let mut offsets_of = [0; 256];
        input.iter().enumerate().for_each(|(offset, &byte)| offsets_of[byte as usize] |= 1 << offset);
        Naive { offsets_of, length: input.len(), bytes, wanted: 0 }
    }

    fn ends(&mut self, text: &Text, from: u128) -> u128 {
        if from == 0 || text.cheapest(&|set| set.first().map(|_| 1)).is_none() {
            return 0;
        }
        match text {
            Pattern::Leaf(set) => set.ranges().iter().flat_map(|&(lo, hi)| lo..=hi).fold(0, |ends, value| {
                ends | encoding(value, self.bytes).iter().fold(from, |from, &byte| {
                    self.wanted |= from;
                    (from & self.offsets_of[byte as usize]) << 1
                })
            }),
            Pattern::Mark(_) => from,
            Pattern::Sequence(parts) => parts.iter().fold(from, |from, part| self.ends(part, from)),
            Pattern::Choice(branches) => branches.iter().fold(0, |ends, branch| ends | self.ends(branch, from)),
            Pattern::Repeat(repeat) => {
                let later = Pattern::Sequence(repeat.separator.iter().chain([&repeat.item]).cloned().collect());
                let (mut ends, mut from) = (if repeat.min == 0 { from } else { 0 }, from);
                for round in 1..=repeat.max.unwrap_or(usize::MAX) {
                    from = self.ends(if round == 1 { &repeat.item } else { &later }, from);
                    if round > repeat.min.max(1) && from & !ends == 0 {
                        break;
                    }
                    ends |= if round >= repeat.min { from } else { 0 };
                }
                ends
            }
        }
    }

    fn longest(&mut self, spec: &Spec, patterns: &[PatternId], at: usize) -> Found {
        self.wanted = 0;
        let (mut pattern, mut end) = (None, at);
        for &id in patterns {
            let last = self.ends(&spec.patterns[id.index()], 1 << at).checked_ilog2().unwrap_or(0) as usize;
            if last > end {
                (pattern, end) = (Some(id), last);
            }
        }
        let reached = (self.wanted | 1 << end).ilog2() as usize;
        Found { pattern, end, reached, ran_out: self.wanted >> self.length == 1 }
    }
}

fn spec(sources: &[&str]) -> Spec {
    let patterns = sources.iter().map(|source| regex(source, false).unwrap()).collect();
    Spec { patterns, starts: vec![(0..sources.len()).map(PatternId::new).collect()], bytes: false, nfa: false }
}

/// The tables of the DFA and the NFA.
fn tables(spec: &Spec) -> [Vec<u8>; 2] {
    [false, true].map(|nfa| Automaton::new(&Spec { nfa, ..spec.clone() }).unwrap().encode())
}

/// Every walk of a scan that skips a byte after each failure.
fn scan(table: &[u8], input: &[u8]) -> Vec<Found> {
    let (lexicon, mut scratch, mut walks, mut at) = (Lexicon::new(table), Scratch::default(), Vec::new(), 0);
    while at < input.len() {
        let found = lexicon.longest(0, input, at, true, &mut scratch);
        at = found.end.max(at + 1);
        walks.push(found);
    }
    walks
}

/// Checks both methods against `expected`, which has a digit for each token and `!` for each failure.
#[track_caller]
fn assert_scan(sources: &[&str], input: &str, expected: &str) {
    for table in tables(&spec(sources)) {
        let sign = |found: &Found| found.pattern.map_or('!', |pattern| (b'0' + pattern.index() as u8) as char);
        let signs: String = scan(&table, input.as_bytes()).iter().map(sign).collect();
        assert!(signs == expected, "{sources:?} gives {signs:.60}");
    }
}

/// Moore's refinement leaves every state alone, and no two classes have the same column.
fn assert_minimal(dfa: &Dfa) {
    let mut blocks = vec![0; dfa.states.len()];
    for _ in 0..dfa.states.len() {
        let mut numbers = BTreeMap::new();
        let keys = dfa.states.iter().map(|state| (&state.accepts, state.next.iter().map(|&to| blocks[to as usize])));
        let refined = keys.map(|(accepts, row)| {
            let fresh = numbers.len();
            *numbers.entry((accepts, row.collect::<Vec<_>>())).or_insert(fresh)
        });
        let refined: Vec<_> = refined.collect();
        if std::mem::replace(&mut blocks, refined) == blocks {
            break;
        }
    }
    assert_eq!(blocks, (0..dfa.states.len()).collect::<Vec<_>>());
    let column = |class| dfa.states.iter().map(|state| state.next[class]).collect::<Vec<_>>();
    assert_eq!((0..dfa.class_count).map(column).collect::<BTreeSet<_>>().len(), dfa.class_count);
}

#[test]
fn both_methods_agree_with_the_naive_matcher() {
    let mut random = Random::new();
    for _ in 0..250 {
        let (spec, input) = random.case(127);
        let (tables, mut naive) = (tables(&spec), Naive::new(&input, spec.bytes));
        let mut scratches = [Scratch::default(), Scratch::default()];
        for at in (0..=input.len()).filter(|&at| at % 5 == 0 || at < 6 || at + 6 > input.len()) {
            let (start, complete, mask) = (random.below(spec.starts.len()), random.below(4) > 0, random.below(16));
            let mut allow = |pattern: PatternId| mask >> pattern.index() & 1 == 1;
            let allowed: Vec<_> = spec.starts[start].iter().copied().filter(|&pattern| allow(pattern)).collect();
            let (all, some) = (naive.longest(&spec, &spec.starts[start], at), naive.longest(&spec, &allowed, at));
            for (table, scratch) in tables.iter().zip(&mut scratches) {
                let lexicon = Lexicon::new(table);
                assert_eq!(lexicon.longest(start, &input, at, complete, scratch), all, "{spec:?} {input:?} {at}");
                let mut found = lexicon.longest_where(start, &input, at, complete, &mut allow);
                if found.pattern.is_some() {
                    found.reached = some.reached;
                    found.ran_out = if complete { some.ran_out } else { found.ran_out };
                }
                assert_eq!(found, some, "{spec:?} {input:?} {at} {allowed:?}");
                assert_eq!(lexicon.can_grow(start, &input, at, &mut allow), some.ran_out);
            }
        }
    }
}

#[test]
fn the_memo_changes_no_outcome() {
    let (mut random, mut long_overshoots) = (Random::new(), 0);
    for round in 0..150 {
        let (spec, input) = random.case(if round % 10 == 0 { 5000 } else { 400 });
        let tables = tables(&spec);
        let mut scratches = [Scratch::default(), Scratch::default()];
        for _ in 0..60 {
            let (start, at) = (random.below(spec.starts.len()), random.below(input.len()));
            let fresh = Lexicon::new(&tables[0]).longest(start, &input, at, true, &mut Scratch::default());
            long_overshoots += usize::from(fresh.reached > fresh.end + 64);
            for (table, scratch) in tables.iter().zip(&mut scratches) {
                assert_eq!(Lexicon::new(table).longest(start, &input, at, true, scratch), fresh, "{spec:?}");
            }
        }
    }
    assert!(long_overshoots > 200, "only {long_overshoots} walks could use the memo");
}

#[test]
fn the_dfa_is_minimal() {
    let mut random = Random::new();
    let unicode = spec(&[r"(?i)ask", r"\p{Greek}+", r"[^a]\d"]);
    for spec in (0..150).map(|_| random.case(8).0).chain([unicode]) {
        assert_minimal(Automaton::new(&spec).unwrap().dfa().unwrap());
    }
}

#[test]
fn the_examples_of_the_slides_hold() {
    assert_scan(&["a+"], "aa", "0");
    assert_scan(&["a|b", "a|c"], "ac", "01");
    assert_scan(&["a+", "ab"], "aab", "0!");
    assert_scan(&["(ab)+"], "abaa", "0!!");
    assert_scan(&["a", "a+b"], "aa", "00");
    assert_scan(&["not", "not in", "[a-z]+", " "], "not i not in note", "0323132");
}

/// Each of these takes over 10¹⁰ steps without the memo.
#[test]
fn overshoots_and_failures_take_linear_time() {
    const N: usize = 150_000;
    assert_scan(&["a", "a*b"], &"a".repeat(N), &"0".repeat(N));
    assert_scan(&["(aaa)*b"], &"a".repeat(N), &"!".repeat(N));
    assert_scan(&["€", "€*b"], &"€".repeat(N), &"0".repeat(N));
    assert_scan(&["/", r"/\*[^!]*!"], &"/*".repeat(N), &"0!".repeat(N));
}

#[test]
fn a_failure_that_joins_an_overshoot_reports_its_own_reach() {
    let input = format!("x{}bbb?", "a".repeat(200));
    for table in tables(&spec(&["x", "xa*b*y", "a*c"])) {
        let reached: Vec<_> = scan(&table, input.as_bytes()).iter().map(|found| found.reached).collect();
        assert_eq!(reached[..3], [204, 201, 201]);
    }
}

#[test]
fn forgetting_lets_the_input_grow() {
    let input = format!("{}b", "a".repeat(100));
    for table in tables(&spec(&["a", "a*b"])) {
        let (lexicon, mut scratch) = (Lexicon::new(&table), Scratch::default());
        assert_eq!(lexicon.longest(0, &input.as_bytes()[..100], 0, true, &mut scratch).end, 1);
        scratch.forget();
        let whole = Found { pattern: Some(PatternId::new(1)), end: 101, reached: 101, ran_out: false };
        assert_eq!(lexicon.longest(0, input.as_bytes(), 1, false, &mut scratch), whole);
    }
}

#[test]
fn any_character_is_exactly_well_formed_utf8() {
    let any = CharSet::any(false);
    let as_bytes = Spec { patterns: vec![utf8(&any)], bytes: true, ..spec(&["a"]) };
    let edges = [0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc0];
    for table in [tables(&spec(&["(?s)."])), tables(&as_bytes)].concat() {
        let (lexicon, mut scratch) = (Lexicon::new(&table), Scratch::default());
        for (first, rest) in (0..=255).flat_map(|first| (0..64).map(move |rest| (first, rest))) {
            let input = [first, edges[rest / 8], edges[rest % 8], 0x80];
            let chunk = input.utf8_chunks().next().unwrap();
            let end = chunk.valid().chars().next().map_or(0, char::len_utf8);
            let reached = if end == 0 && (0xc2..=0xf4).contains(&first) { chunk.invalid().len() } else { end };
            let found = lexicon.longest(0, &input, 0, true, &mut scratch);
            assert_eq!((found.end, found.reached), (end, reached), "{input:x?}");
        }
    }
}

#[test]
fn a_dfa_that_blows_up_gives_way_to_the_nfa() {
    let automaton = Automaton::new(&spec(&["(a|b)*a(a|b){24}", "b", "b"])).unwrap();
    assert!(automaton.dfa().is_none() && automaton.shadowed().is_empty());
    let input = format!("bba{}", "b".repeat(25));
    assert_eq!(scan(&automaton.encode(), input.as_bytes()).iter().map(|found| found.end).collect::<Vec<_>>(), [27, 28]);
}

#[test]
fn a_huge_pattern_is_named() {
    for huge in ["x{1000000}", "((x{4000000000}){4000000000}){4000000000}"] {
        assert_eq!(Automaton::new(&spec(&["a", huge, "b"])).unwrap_err(), PatternId::new(1));
    }
}

#[test]
fn many_keywords_and_starts_keep_the_dfa() {
    let mut random = Random::new();
    let letter = |random: &mut Random| (b'a' + random.below(26) as u8) as char;
    let words: Vec<String> = (0..550).map(|_| random.several(5, 9, letter).into_iter().collect()).collect();
    let mut sources: Vec<_> = words.iter().map(|word| format!("(?i){word}")).collect();
    sources.push(r"\p{XID_Start}\p{XID_Continue}*".into());
    let mut spec = spec(&sources.iter().map(String::as_str).collect::<Vec<_>>());
    for _ in 0..300 {
        let mut start = random.several(1, 30, |random| PatternId::new(random.below(550)));
        start.push(PatternId::new(550));
        spec.starts.push(start);
    }
    let automaton = Automaton::new(&spec).unwrap();
    assert!(automaton.dfa().is_some());
    let table = automaton.encode();
    for (start, patterns) in spec.starts.iter().enumerate() {
        for word in [patterns[0].index(), start] {
            let winner = |input: String| {
                Lexicon::new(&table).longest(start, input.as_bytes(), 0, true, &mut Scratch::default()).pattern
            };
            let expected = if patterns.contains(&PatternId::new(word)) { word } else { 550 };
            assert_eq!(winner(words[word].to_uppercase()), Some(PatternId::new(expected)));
            assert_eq!(winner(format!("{}ж", words[word])), Some(PatternId::new(550)));
        }
    }
}

#[test]
fn a_pattern_is_shadowed_only_if_it_wins_in_no_start() {
    let id = PatternId::new;
    for nfa in [false, true] {
        let mut spec = Spec { nfa, ..spec(&["[a-z]+", "if", "in", "i[a-z0-9]", "do"]) };
        spec.starts.push(vec![id(2)]);
        spec.starts[0].pop();
        let automaton = Automaton::new(&spec).unwrap();
        assert_eq!((automaton.shadowed(), automaton.dfa().is_none()), (vec![(id(1), id(0))], nfa));
    }
}

#[test]
fn only_cycles_after_a_match_overshoot() {
    let count = |sources: &[&str]| {
        Automaton::new(&spec(sources)).unwrap().dfa().unwrap().states.iter().filter(|state| state.overshoots).count()
    };
    assert_eq!(count(&["a", "a*b"]), 1);
    assert_eq!(count(&[r"\w+", r#""[^"]*""#, r"\.", r"\.\.\."]), 0);
}

#[test]
fn set_operations_agree_with_sets_of_members() {
    let mut random = Random::new();
    for base in [0, 0xd7f0, 0xdff0, 0x10_fff0].repeat(50) {
        let sets = random.several(2, 4, |random| {
            let ranges = random.several(0, 4, |random| [0; 2].map(|_| base + random.below(32) as u32));
            ranges.iter().fold(CharSet::default(), |set, &[lo, hi]| set.union(&CharSet::range(lo, hi)))
        });
        let (one, other) = (members(&sets[0]), members(&sets[1]));
        assert!(one.iter().all(|&value| char::from_u32(value).is_some()));
        assert_eq!(sets[0].union(&sets[1]), set_of((&one | &other).into_iter().collect()));
        assert_eq!(sets[0].difference(&sets[1]), set_of((&one - &other).into_iter().collect()));
        assert_eq!(sets[0].intersection(&sets[1]), set_of((&one & &other).into_iter().collect()));
        let mut atoms = BTreeMap::<Vec<usize>, Vec<u32>>::new();
        for value in base..base + 32 {
            atoms.entry((0..sets.len()).filter(|&set| sets[set].contains(value)).collect()).or_default().push(value);
        }
        atoms.remove(&Vec::new());
        let mut atoms: Vec<_> = atoms.into_iter().map(|(holders, values)| (set_of(values), holders)).collect();
        atoms.sort_by_key(|atom| atom.0.first());
        assert_eq!(CharSet::partition(&sets), atoms);
    }
}

#[test]
fn unicode_names_and_case_folding() {
    assert_eq!(members(&set_of(vec![0x6b, 0xe9]).case_folded(false)), [0x4b, 0x6b, 0xc9, 0xe9, 0x212a].into());
    assert_eq!(members(&set_of(vec![0x6b, 0xe9]).case_folded(true)), [0x4b, 0x6b, 0xe9].into());
    for (name, member) in [("Greek", 'λ'), ("Lu", 'Ж'), ("XID_Start", '字'), ("Zl", '\u{2028}')] {
        assert!(CharSet::unicode(name).is_some_and(|set| set.contains(member.into()) && !set.contains('1'.into())));
    }
    assert_eq!(["Elvish", "", "L}|\\p{N"].map(CharSet::unicode), [None, None, None]);
}

#[test]
fn a_bad_regex_gets_one_line() {
    let deep = format!("{}a{}", "(".repeat(50_000), ")".repeat(50_000));
    let cases = [("(", "unclosed"), ("^a", "anchors"), (r"a\b", "anchors"), ("a(?=b)", "look-around")];
    for (source, word) in cases.into_iter().chain([(deep.as_str(), "nested")]) {
        let message = regex(source, false).unwrap_err();
        assert!(message.contains(word) && !message.contains('\n'), "{message}");
    }
}

#[test]
fn samples_are_short_and_readable() {
    let sample_of = |source, bytes| sample(&regex(source, bytes).unwrap());
    assert_eq!(sample_of(r#""[^"]+"x*|\w{9}"#, false), Some(vec![0x22, 0x61, 0x22]));
    assert_eq!(sample_of(r"(\n\n|[0-9]{2})é", false), Some(vec![0x30, 0x30, 0xe9]));
    assert_eq!(sample_of(r"\xffé(?u:[éè])", true), Some(vec![0xff, 0xc3, 0xa9, 0xc3, 0xa8]));
    assert_eq!(sample_of("[a&&b]|x{4000000000}", false), None);
}
