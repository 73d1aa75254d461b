//! Folding, the limits, and trial parses.

use crate::support::derive::beginnings;
use crate::support::notation::grammar;
use crate::support::random::{Kind, Random};
use crate::support::run::{End, Parser, limits_for};
use crate::{METHODS, seeds};
use bistack_automata::grammar::{Method, Prefer};
use bistack_automata::{RuleId, StateId, SymbolId};
use bistack_core::limits::Limits;
use bistack_core::parser::{Driver, Outcome, Recognise, Sink};
use bistack_core::symbol::{Handle, Symbol};
use std::collections::BTreeSet;
use std::convert::Infallible;
use std::ops::Range;

const START: StateId = StateId::new(0);

/// Notes each reduction's rule and span, and how many symbols the handles held.
#[derive(Default)]
struct Spans<const FOLDS: bool> {
    reductions: Vec<(RuleId, Range<usize>)>,
    symbols: usize,
}

impl<const FOLDS: bool> Sink for Spans<FOLDS> {
    type Failure = Infallible;
    const FOLDS: bool = FOLDS;

    fn reduce(&mut self, rule: RuleId, _: SymbolId, handle: Handle) -> Result<(), Infallible> {
        self.reductions.push((rule, handle.start..handle.end));
        self.symbols += handle.body.len();
        Ok(())
    }
}

fn spans<const FOLDS: bool>(parser: &Parser, text: &str, limits: Limits) -> (End, Spans<FOLDS>) {
    let (table, mut spans) = (parser.table(), Spans::default());
    (parser.drive(&mut Driver::new(&table, START, 0, limits), text, &mut spans), spans)
}

#[test]
fn folding_changes_no_result() {
    let mut folded = 0;
    for seed in seeds(3_000) {
        let mut random = Random::new(seed);
        let source = match random.pick(&[
            None,
            Some(Kind::Ebnf),
            Some(Kind::Ebnf),
            Some(Kind::Context),
            Some(Kind::Rewriting),
        ]) {
            Some(kind) => random.grammar(kind),
            None => random.converging_grammar(),
        };
        let Some(parser) = Parser::try_new(&grammar(&source).without_actions()) else { continue };
        let mut has_folded = false;
        for text in parser.explore(5).keys() {
            let limits = Limits { depth: random.pick(&[1, 2, 3, 100, 100]), ..limits_for(text.len()) };
            let ((end, flat), (expected, tall)) =
                (spans::<true>(&parser, text, limits), spans::<false>(&parser, text, limits));
            assert_eq!((end, flat.reductions), (expected, tall.reductions), "{source} on `{text}`");
            has_folded |= flat.symbols < tall.symbols;
        }
        folded += usize::from(has_folded);
    }
    assert!(folded >= 100, "{folded}");
}

#[test]
fn folding_keeps_the_stack_flat() {
    for (source, round) in [("S <- a*", "a"), ("S <- (a b c)*", "abc"), ("S <- L*; L <- [ab]+/c d", "acbcad")] {
        let parser = Parser::new(&grammar(source).without_actions());
        let table = parser.table();
        let mut driver = Driver::new(&table, START, 0, Limits::DEFAULT);
        for (at, name) in round.repeat(1_000).char_indices() {
            driver.feed(Symbol::new(parser.named.id(name), at, at + 1), &mut Recognise).unwrap();
            // The bottom, and for each of at most two open rules its first symbol, the folded ones and one more.
            assert!(driver.symbols().len() <= 6, "{source}");
        }
    }
}

#[test]
fn a_handle_that_an_action_reads_is_not_folded() {
    assert_eq!(spans::<true>(&Parser::new(&grammar("S <- a*")), "aaaaa", Limits::DEFAULT).1.symbols, 5);
}

#[test]
fn a_span_ends_with_its_last_token() {
    let parser = Parser::new(&grammar("S <- a A b; A <- N x N; N <- "));
    let spans: Vec<_> =
        spans::<true>(&parser, "axb", Limits::DEFAULT).1.reductions.into_iter().map(|step| step.1).collect();
    assert_eq!(spans, [1..1, 2..2, 1..2, 0..3]);
}

/// The least depth limit under which `text` is accepted.
fn depth_needed(source: &str, text: &str) -> usize {
    let parser = Parser::new(&grammar(source));
    let is_enough = |&depth: &usize| match spans::<true>(&parser, text, Limits { depth, steps: None }).0 {
        End::Accepted => true,
        End::TooDeep(_) => false,
        end => panic!("{source} on `{text}`: {end:?}"),
    };
    (0..).find(is_enough).expect("some depth is enough")
}

#[test]
fn the_depth_limit_counts_open_rules() {
    for count in [3, 40] {
        let nested = |open: &str, middle: &str, close: &str| open.repeat(count) + middle + &close.repeat(count);
        assert_eq!(depth_needed("S <- l S r | x", &nested("l", "x", "r")), count);
        assert_eq!(depth_needed("S <- l m* S r | x", &nested("lmm", "x", "r")), count);
        assert_eq!(depth_needed("S <- a S | x", &nested("a", "x", "")), count);
        assert_eq!(depth_needed("S <- l S* r | x", &nested("lxlxr", "", "r")), count + 1);
    }
}

#[test]
fn repetitions_and_left_recursion_do_not_nest() {
    for (source, start, round, depth) in [
        ("S <- a*", "", "a", 1),
        ("S <- S a | b", "b", "a", 1),
        ("S <- S p T | T; T <- T m n | n", "n", "pnmn", 2),
        ("S <- (l A r)*; A <- a b", "", "labr", 2),
    ] {
        assert_eq!(depth_needed(source, &[start, &round.repeat(500)].concat()), depth, "{source}");
    }
}

#[test]
fn a_cycle_runs_out_of_steps() {
    let parser = Parser::new(&grammar("a b <- b a; b a <- a b; S <- a b").prefer(Some(Prefer::First)));
    assert!(matches!(parser.parse("ab").end, End::OutOfSteps(_)));
}

#[test]
fn the_expected_tokens_are_those_that_a_sentence_goes_on_with() {
    const LENGTH: usize = 4;
    let mut errors = 0;
    for seed in seeds(900) {
        let mut random = Random::new(seed);
        let source = match seed % 4 {
            0 => random.converging_grammar(),
            1 => random.grammar(Kind::Bnf),
            _ => random.grammar(Kind::Ebnf),
        };
        let method = random.pick(&[Method::Minimal, Method::Minimal, Method::Canonical, Method::Slr]);
        let named = grammar(&source).without_actions().method(method);
        let Some(parser) = Parser::try_new(&named) else { continue };
        let (table, beginnings) = (parser.table(), beginnings(&named, LENGTH + 1));
        for text in parser.explore(LENGTH).keys() {
            let mut driver = Driver::new(&table, START, 0, Limits::DEFAULT);
            let End::Unexpected(position) = parser.drive(&mut driver, text, &mut Recognise) else { continue };
            let rests = beginnings.iter().filter_map(|sentence| sentence.strip_prefix(&text[..position]));
            let expected: BTreeSet<_> = rests.map(|rest| rest.chars().next().unwrap_or('$')).collect();
            let mut probe = driver.probe_before_error();
            let terminals = named.names[..named.grammar.terminals].iter().copied();
            let found = terminals.filter(|&name| probe.try_next(named.id(name)) != Outcome::Rejected).collect();
            assert_eq!(expected, found, "{named} on `{text}`");
            errors += 1;
        }
    }
    assert!(errors >= 3_000, "{errors}");
}

#[test]
fn after_longer_heads_the_expected_tokens_are_those_that_the_parser_takes() {
    let mut errors = 0;
    for seed in seeds(2_000) {
        let mut random = Random::new(seed);
        let source = random.grammar(if seed % 3 == 0 { Kind::Rewriting } else { Kind::Context });
        let named = grammar(&source).without_actions().method(random.pick(&METHODS));
        let Some(parser) = Parser::try_new(&named) else { continue };
        let (table, runs) = (parser.table(), parser.explore(4));
        for text in runs.keys().filter(|text| text.len() < 4) {
            let mut driver = Driver::new(&table, START, 0, limits_for(text.len()));
            let End::Unexpected(position) = parser.drive(&mut driver, text, &mut Recognise) else { continue };
            let mut probe = driver.probe_before_error();
            for &name in named.alphabet() {
                let other = format!("{}{name}", &text[..position]);
                if runs[&other].end != End::OutOfSteps(position) {
                    let is_rejected = probe.try_next(named.id(name)) == Outcome::Rejected;
                    assert_eq!(
                        is_rejected,
                        runs[&other].end == End::Unexpected(position),
                        "{named}: `{text}`, `{other}`"
                    );
                }
            }
            errors += 1;
        }
    }
    assert!(errors >= 3_000, "{errors}");
}

#[test]
fn each_entry_has_its_own_language() {
    for method in METHODS {
        let named = grammar("S <- A b; A <- a A | c").method(method);
        let parser = Parser::new(&named.changed(|grammar| grammar.entries.push(named.id('A'))));
        let table = parser.table();
        let accepts = |entry, text| {
            parser.drive(&mut Driver::new(&table, StateId::new(entry), 0, Limits::DEFAULT), text, &mut Recognise)
                == End::Accepted
        };
        let accepted = [accepts(0, "acb"), accepts(0, "ac"), accepts(1, "acb"), accepts(1, "ac")];
        assert_eq!(accepted, [true, false, false, true], "{method:?}");
    }
}

#[test]
fn a_trial_parse_goes_as_the_real_one_does() {
    let mut accepted = 0;
    for seed in seeds(1_500) {
        let mut random = Random::new(seed);
        let kind = random.pick(&[Kind::Ebnf, Kind::Context, Kind::Context, Kind::Rewriting]);
        let named = grammar(&random.grammar(kind)).method(random.pick(&METHODS));
        let Some(parser) = Parser::try_new(&named) else { continue };
        let table = parser.table();
        for (text, run) in parser.explore(4).iter().filter(|(_, run)| !matches!(run.end, End::OutOfSteps(_))) {
            let driver = Driver::new(&table, START, 0, Limits::DEFAULT);
            let mut probe = driver.probe();
            let end = text.chars().chain(['$']).zip(0..).find_map(|(name, at)| match probe.feed(named.id(name)) {
                Outcome::Shifted(_) => None,
                Outcome::Accepted => Some(End::Accepted),
                Outcome::Rejected => Some(End::Unexpected(at)),
            });
            assert_eq!(end, Some(run.end), "{named} on `{text}`");
            accepted += usize::from(run.end == End::Accepted);
        }
    }
    assert!(accepted >= 500, "{accepted}");
}
