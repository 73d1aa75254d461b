//! Every matcher against a naive search.

use crate::oracle::{ends, leak, pattern};
use crate::support::random::Random;
use bistack::__private::*;
use bistack::{Match, patterns};
use bistack_automata::chars::Text;
use bistack_automata::matchers::{self, Algorithm, Matcher, Needle};
use bistack_formats::matchers::LANE;
use std::collections::BTreeMap;

/// The end, the pattern and the start of each match.
type Found = Vec<(usize, usize, usize)>;

fn found(matches: impl Iterator<Item = Match>) -> Found {
    matches.map(|own| (own.span().end, own.pattern(), own.span().start)).collect()
}

/// The overlapping matches and the leftmost-longest ones.
fn naive(patterns: &[Text], haystack: &[u8]) -> (Found, Found) {
    let units: Vec<_> = haystack.iter().map(|&byte| u32::from(byte)).collect();
    let (mut overlapping, mut leftmost) = (BTreeMap::new(), Found::new());
    for start in 0..haystack.len() {
        let from = &[start].into();
        let all = patterns
            .iter()
            .enumerate()
            .flat_map(|(index, own)| ends(own, &units, from).into_iter().map(move |end| (end, index)));
        let all: Vec<_> = all.inspect(|&key| _ = overlapping.entry(key).or_insert(start)).collect();
        let best = all.iter().min_by_key(|&&(end, index)| (std::cmp::Reverse(end), index));
        leftmost.extend(
            best.filter(|_| leftmost.last().is_none_or(|last| last.0 <= start))
                .map(|&(end, index)| (end, index, start)),
        );
    }
    (overlapping.into_iter().map(|((end, index), start)| (end, index, start)).collect(), leftmost)
}

fn searcher<E: Engine>(engine: E, matcher: &Matcher, is_filtered: bool) -> &'static Searcher<E> {
    let reach = match &matcher.reach {
        Ok(longest) => Reach::Known(*longest),
        Err(measures) => Reach::Measured { forward: lexicon(&measures.forward), backward: lexicon(&measures.backward) },
    };
    Box::leak(Box::new(Searcher {
        engine,
        prefilter: matcher.prefilter.filter(|_| is_filtered).map(Prefilter::new),
        reach,
    }))
}

fn lexicon(bytes: &[u8]) -> &'static Lexicon<'static> {
    Box::leak(Box::new(Lexicon::new(leak(bytes))))
}

fn check<E: Engine>(
    searcher: &'static Searcher<E>,
    streams: bool,
    haystack: &[u8],
    (overlapping, leftmost): &(Found, Found),
) {
    assert_eq!(&found(searcher.find_overlapping(haystack)), overlapping);
    assert_eq!(&found(searcher.find_iter(haystack)), leftmost);
    for length in 0..haystack.len().min(6) {
        assert_eq!(searcher.matches(&haystack[..length]), overlapping.iter().any(|own| (own.0, own.2) == (length, 0)));
    }
    for size in [1, 47].into_iter().filter(|_| streams) {
        let mut stream = searcher.stream();
        assert_eq!(&haystack.chunks(size).flat_map(|piece| found(stream.feed(piece))).collect::<Found>(), overlapping);
    }
}

#[test]
fn every_algorithm_finds_what_a_naive_search_finds() {
    let (mut random, mut counts) = (Random::new(1), [0; 5]);
    for round in 0..300 {
        let patterns: Vec<_> = (0..=random.below(5)).map(|_| pattern(&mut random, [97, 98, 99], round % 3)).collect();
        let needles: Vec<_> = patterns.iter().cloned().map(Needle::Pattern).collect();
        // Long haystacks reach the lanes, long gaps the prefilter, and long runs the memos.
        let pieces = ["a", "b", "c", "ab", "x", &"x".repeat(50), &"a".repeat(if round % 5 == 0 { 80 } else { 2 })];
        let haystack: String = (0..if round % 30 < 2 { 600 } else { 16 }).map(|_| random.pick(&pieces)).collect();
        let (haystack, is_filtered) = (haystack.as_bytes(), random.below(2) == 0);
        let expected = naive(&patterns, haystack);
        for algorithm in [Algorithm::ShiftOr, Algorithm::Table, Algorithm::AhoCorasick, Algorithm::Nfa] {
            let Ok(matcher) = Matcher::new(&needles, Some(algorithm)) else { continue };
            match (&matcher.engine, &matcher.reach) {
                (matchers::Engine::ShiftOr(1, [rows, columns]), _) => {
                    check(
                        searcher(ShiftOr::<1>::new(leak(rows), leak(columns)), &matcher, is_filtered),
                        true,
                        haystack,
                        &expected,
                    );
                }
                (matchers::Engine::AhoCorasick(links), _) => {
                    check(searcher(AhoCorasick::new(leak(links)), &matcher, is_filtered), true, haystack, &expected);
                }
                (matchers::Engine::Nfa, Err(measures)) => {
                    check(
                        searcher(Threads(lexicon(&measures.threads)), &matcher, is_filtered),
                        true,
                        haystack,
                        &expected,
                    );
                }
                (matchers::Engine::Table(2, table), reach) => {
                    let searcher = searcher(PatternTable::<2>::new(leak(table)), &matcher, is_filtered);
                    check(searcher, reach.is_ok(), haystack, &expected);
                    if let (Some(reversed), &Ok(longest)) = (&matcher.reversed, reach) {
                        let reversed = Box::leak(Box::new(PatternTable::new(leak(reversed))));
                        assert_eq!(found(find_overlapping_in_lanes(searcher, longest, haystack)), expected.0);
                        assert_eq!(found(find_in_lanes(searcher, reversed, longest, haystack)), expected.1);
                        counts[4] += usize::from(haystack.len() > 2 * LANES * LANE);
                    }
                }
                _ => continue,
            }
            counts[algorithm as usize] += 1;
        }
    }
    assert!(counts[..4].iter().all(|&count| count > 100) && counts[4] >= 10, "{counts:?}");
}

#[test]
fn the_papers_patterns_give_its_table() {
    let needles = ["ab", "abcd", "acd", "dab"].map(|word| Needle::Word(word.into()));
    let matchers::Engine::Table(2, table) = Matcher::new(&needles, None).unwrap().engine else {
        panic!("no narrow table")
    };
    let table = PatternTable::<2>::new(leak(&table));
    let state = |prefix: &str| prefix.bytes().fold(0, |state, byte| table.next(state, byte));
    // Each state is a node of the trie, and is named by its prefix. The columns are a, b, c and d.
    let rows = [
        ("", ["a", "", "", "d"]),
        ("a", ["a", "ab", "ac", "d"]),
        ("ab", ["a", "", "abc", "d"]),
        ("abc", ["a", "", "", "abcd"]),
        ("abcd", ["da", "", "", "d"]),
        ("ac", ["a", "", "", "acd"]),
        ("acd", ["da", "", "", "d"]),
        ("d", ["da", "", "", "d"]),
        ("da", ["a", "dab", "ac", "d"]),
        ("dab", ["a", "", "abc", "d"]),
    ];
    assert_eq!(rows.iter().map(|row| state(row.0)).collect::<std::collections::BTreeSet<_>>(), (0..10).collect());
    for (from, targets) in rows {
        assert_eq!(b"abcd".map(|byte| table.next(state(from), byte)), targets.map(state), "from {from:?}");
    }
}

macro_rules! under {
    ([$($algorithm:ident),*] $items:tt $check:block) => { $(under!(@one $algorithm $items $check);)* };
    (@one $algorithm:ident { $($items:tt)* } $check:block) => {{
        patterns! { #[algorithm($algorithm)] struct P; $($items)* }
        $check
    }};
}

#[test]
fn words_through_the_macro() {
    under!([shift_or, table, aho_corasick, nfa] { "ab"; "abcd"; "acd"; "dab"; "ab"; "é€"; } {
        assert_eq!(found(P::find_overlapping("dabcd")), [(3, 0, 1), (3, 3, 0), (3, 4, 1), (5, 1, 1)]);
        assert_eq!(found(P::find_iter(&String::from("d abcd ab é€"))), [(6, 1, 2), (9, 0, 7), (15, 5, 10)]);
        assert_eq!(found(P::find_iter(b"\xffacd")), [(4, 2, 1)]);
        assert!(P::matches("acd") && !P::matches("dabcd") && !P::matches("") && P::PATTERNS == 6);
    });
}

#[test]
fn shift_or_takes_more_columns_than_a_word_has_bits() {
    under!([shift_or] { "x" 'a'{70} ("b" | "c"); "x" 'a'{130}; nocase!("Ab") '0'..='9'; } {
        let text = format!("x{0}c x{0}{0} aB7", "a".repeat(70));
        assert_eq!(found(P::find_iter(&text)), [(72, 0, 0), (204, 1, 73), (218, 2, 215)]);
    });
}

#[test]
fn repetitions_start_as_far_left_as_they_can_in_linear_time() {
    under!([table, nfa] { class Digit('0'..='9'); "id" Digit+; 'a'+; 'a'* 'b'; unicode!(Greek)+; } {
        assert_eq!(found(P::find_overlapping("id12 λμ")), [(3, 0, 0), (4, 0, 0), (7, 3, 5), (9, 3, 5)]);
        assert!(P::find_overlapping(&"a".repeat(50_000)).all(|found| found.span().start == 0));
        let mut stream = P::stream();
        assert_eq!((stream.feed("i").count(), found(stream.feed("d7"))), (0, vec![(3, 0, 0)]));
    });
}

#[test]
fn a_stream_reads_all_of_a_piece_whose_matches_are_not_wanted() {
    patterns! { struct P; "ab"; }
    let mut stream = P::stream();
    drop(stream.feed("ab a"));
    assert_eq!(found(stream.feed("b")), [(5, 0, 3)]);
}

#[test]
fn lines_come_from_a_file() {
    patterns! { struct P; "first"; include_lines!("words.txt"); "last"; }
    assert_eq!(P::find_iter("last two words, größe").map(|found| found.pattern()).collect::<Vec<_>>(), [4, 2, 3]);
}
