//! The termination analysis against what the driver and a naive rewriter really do.

mod support;

use bistack_automata::grammar::{ActionId, Body, Grammar, Head, Method, Prefer, Rule};
use bistack_automata::pattern::Pattern;
use bistack_automata::pilot::Pilot;
use bistack_automata::termination::{Bound, analyse, analyse_rewriting};
use bistack_automata::{RuleId, StateId, SymbolId};
use bistack_core::limits::Limits;
use bistack_core::parser::{Driver, Recognise};
use support::notation::{Named, grammar};
use support::random::{Kind, Random};
use support::run::{End, Parser, pilot};

const ABC: &str = "S <- abc | aSBc; cB <- Bc; B <- b<b>";
const COPY: &str = "S <- aAS | bBS | m; Aa <- aA; Ab <- bA; Ba <- aB; Bb <- bB; Am <- ma; Bm <- mb";
/// The reductions for each symbol that count as linear for a small grammar.
const SLOPE: usize = 25;

fn bound(named: &Named) -> Bound {
    analyse(&named.grammar, &Parser::new(named).pilot)
}

fn cycle(rules: &[usize]) -> Bound {
    Bound::Cycle(rules.iter().copied().map(RuleId::new).collect())
}

#[test]
fn ordinary_grammars_are_linear() {
    for source in [
        "left +-; left x; right n; E <- E '+ E | E - E | E x E | @n - E | '( E ') | 1",
        "left p; S <- L; L <- | L O E s; O <- | o; E <- E p E | l L r | a",
        "S <- R*; R <- <i c O i*> (i c | $); O <- | o",
        "S <- O I W b; O <- | o; W <- w*; I <- <a+> W b",
        "S <- O M c; O <- | o; M <- <> c",
        "S <- a M b; M <- a <>",
        "S <- L; L <- | L a b; ab <- c",
    ] {
        assert_eq!(bound(&grammar(source)), Bound::Linear, "{source}");
    }
}

#[test]
fn a_table_that_avoids_the_loops_of_its_rules_is_linear() {
    for named in [
        grammar("S <- X*; X <- a*").prefer(Some(Prefer::Longest)),
        grammar("S <- S S | a |").prefer(Some(Prefer::Longest)),
        grammar("S <- O a S | b; O <- | o").method(Method::Trie),
        grammar("S <- A | Sca; A <-").method(Method::Trie).without_actions(),
    ] {
        assert_eq!(bound(&named), Bound::Linear, "{named}");
    }
}

#[test]
fn the_grammars_beyond_context_free_are_finite() {
    for source in [ABC, COPY] {
        assert_eq!(bound(&grammar(source)), Bound::Finite, "{source}");
    }
}

#[test]
fn settled_conflicts_can_make_a_context_free_table_loop() {
    let first = |source| bound(&grammar(source).prefer(Some(Prefer::First)));
    assert_eq!(first("S <- T; A <- A; T <- A b; A <- a"), cycle(&[1]));
    assert_eq!(first("S <- T; A <- B; B <- A; T <- A b; A <- a"), cycle(&[1, 2]));
    assert_eq!(first("S <- T; A <-; T <- A T b | c"), Bound::Unknown);
}

#[test]
fn a_ring_is_named_where_it_causes_conflicts() {
    for (source, rules) in [("S <- ab; ab <- ba; ba <- ab", &[1, 2][..]), ("S <- abc; ab <- ab", &[1])] {
        let named = grammar(source);
        assert_eq!(analyse(&named.grammar, &pilot(&named)), cycle(rules), "{source}");
    }
}

#[test]
fn rules_that_fire_anywhere() {
    for (source, expected) in [
        ("bb <- a; ccc <- b; dd <- c", Bound::Linear),
        ("bb <- a; a <- bbb", Bound::Linear),
        ("a <- bb; b <- a; cd <- aa; e <- c", Bound::Linear),
        ("aa <- b; b <- ccc; c <- a", Bound::Linear),
        ("a <- a a+; b <- [ac] c", Bound::Linear),
        ("ab <- ba", Bound::Finite),
        ("ab <- ba; bc <- cb; ac <- ca; c <- aa", Bound::Finite),
        ("ab <- ba; ba <- ab", cycle(&[0, 1])),
        ("ab <- ab", cycle(&[0])),
        ("x <- y; b <- a; a <- dd; dd <- c; c <- b", cycle(&[1, 4, 3, 2])),
        ("aa <- a", Bound::Unknown),
        // The first rule gets in before the ring closes.
        ("x <- a; abc <- d; d <- abc", Bound::Unknown),
    ] {
        let found = analyse_rewriting(&grammar(source).grammar);
        assert_eq!(found, expected, "{source}");
    }
}

/// A tower of rules with an option each, and a context rule at the bottom.
#[test]
fn thousands_of_rules_are_linear() {
    const LEVELS: usize = 1_100;
    let (terminals, id) = (8, SymbolId::new);
    let string = |symbols: &[usize]| Pattern::Sequence(symbols.iter().map(|&s| Pattern::Leaf(vec![id(s)])).collect());
    let mut rules = Vec::new();
    let mut add = |head, body: Body| rules.push(Rule::new(head, body, ActionId::new(rules.len())));
    let level = |number: usize| terminals + 2 * number;
    for number in 0..LEVELS {
        let (own, option) = (level(number), level(number) + 1);
        add(Head::Plain(id(own)), string(&[2, option, level(number + 1)]));
        add(Head::Plain(id(option)), string(&[]));
        add(Head::Plain(id(option)), string(&[3]));
    }
    let (last, inner) = (level(LEVELS), level(LEVELS) + 1);
    add(Head::Plain(id(last)), string(&[inner]));
    add(Head::Plain(id(inner)), string(&[4, last, 6]));
    add(
        Head::Context { left: Pattern::EMPTY, symbol: id(inner), right: Pattern::Leaf(vec![SymbolId::EOI, id(6)]) },
        string(&[5]),
    );
    let grammar = Grammar { terminals, symbols: inner + 1, rules, entries: vec![id(level(0))], ..Grammar::default() };
    assert_eq!(analyse(&grammar, &Pilot::new(&grammar).unwrap()), Bound::Linear);
}

fn index(bound: &Bound) -> usize {
    match bound {
        Bound::Linear => 0,
        Bound::Finite => 1,
        Bound::Unknown => 2,
        Bound::Cycle(_) => 3,
    }
}

/// Whether `rules` ends in three rounds of `cycle`, begun anywhere.
fn ends_in(rules: &[RuleId], cycle: &[RuleId]) -> bool {
    let rounds = cycle.repeat(4);
    rounds.windows(3 * cycle.len()).any(|window| rules.ends_with(window))
}

fn check(parser: &Parser, bound: &Bound, random: &mut Random) {
    let named = &parser.named;
    let halts = |text: &str| {
        let steps = if *bound == Bound::Linear { SLOPE * (text.len() + 1) } else { 1_000_000 };
        let table = parser.table();
        let mut driver =
            Driver::new(&table, StateId::new(0), 0, Limits { steps: Some(steps as u64), ..Limits::DEFAULT });
        let end = parser.drive(&mut driver, text, &mut Recognise);
        assert!(matches!(end, End::Accepted | End::Unexpected(_)), "{named} is {bound:?}, but {end:?} on {text}");
    };
    match bound {
        Bound::Linear | Bound::Finite => {
            let texts: Vec<_> = parser.explore(4).into_keys().collect();
            texts.iter().for_each(|text| halts(text));
            for _ in 0..4 {
                let text = &texts[random.below(texts.len())];
                halts(&text.repeat(60));
                halts(&text.chars().flat_map(|symbol| [symbol; 60]).collect::<String>());
            }
        }
        Bound::Cycle(cycle) => {
            let goes_round = |length| {
                parser.explore(length).values().any(|run| {
                    let rules: Vec<_> = run.steps.iter().map(|step| step.rule).collect();
                    matches!(run.end, End::OutOfSteps(_)) && ends_in(&rules, cycle)
                })
            };
            assert!((1..12).any(goes_round), "{named} never goes round {cycle:?}");
        }
        Bound::Unknown => {}
    }
}

#[test]
fn the_driver_keeps_to_the_bound_on_random_grammars() {
    let mut counts = [0; 4];
    for seed in 0..2_400 {
        let mut random = Random::new(seed);
        let kind = random.pick(&[Kind::Bnf, Kind::Ebnf, Kind::Context, Kind::Rewriting, Kind::Rewriting]);
        let levels = if random.below(3) == 0 { random.precedences() } else { String::new() };
        let mut named = grammar(&(levels + &random.grammar(kind)))
            .method(random.pick(&[Method::Minimal, Method::Minimal, Method::Lalr, Method::Slr, Method::Trie]))
            .prefer(random.pick(&[None, Some(Prefer::First), Some(Prefer::Longest)]));
        if random.below(4) == 0 {
            named = named.without_actions();
        }
        if let Some(parser) = Parser::try_new(&named) {
            let bound = analyse(&named.grammar, &parser.pilot);
            let is_unsettled = parser.pilot.preferred.is_empty() && parser.pilot.used_levels.is_empty();
            if named.grammar.is_context_free() && named.grammar.method != Method::Trie && is_unsettled {
                assert_eq!(bound, Bound::Linear, "{named}");
            }
            check(&parser, &bound, &mut random);
            counts[index(&bound)] += 1;
        }
    }
    assert!(counts[0] > 1_000 && counts.iter().all(|&count| count >= 10), "{counts:?}");
}

/// The rules used to rewrite `text` in at most `steps` steps, taking the match that `choose` picks of so many, which are
/// in the order of their starts.
fn rewrite(
    rules: &[(String, String)],
    mut text: String,
    steps: usize,
    mut choose: impl FnMut(usize) -> usize,
) -> Vec<RuleId> {
    let mut used = Vec::new();
    while used.len() < steps {
        let places = (0..text.len()).flat_map(|at| (0..rules.len()).map(move |rule| (at, rule)));
        let matches: Vec<_> = places.filter(|&(at, rule)| text[at..].starts_with(&rules[rule].1)).collect();
        if matches.is_empty() {
            break;
        }
        let (at, rule) = matches[choose(matches.len())];
        text.replace_range(at..at + rules[rule].1.len(), &rules[rule].0);
        used.push(RuleId::new(rule));
    }
    used
}

#[test]
fn a_naive_rewriter_keeps_to_the_bound_on_random_rules() {
    let mut counts = [0; 4];
    for seed in 0..600 {
        let mut random = Random::new(seed);
        let word =
            |random: &mut Random, most| (0..=random.below(most)).map(|_| random.pick(&['a', 'b', 'c'])).collect();
        let rules: Vec<(String, String)> =
            (0..=random.below(4)).map(|_| (word(&mut random, 3), word(&mut random, 3))).collect();
        let source = rules.iter().map(|(head, body)| format!("{head} <- {body}")).collect::<Vec<_>>().join("; ");
        let bound = analyse_rewriting(&grammar(&source).grammar);
        counts[index(&bound)] += 1;
        match &bound {
            Bound::Linear | Bound::Finite => {
                for _ in 0..5 {
                    let text: String = word(&mut random, 10);
                    let steps = if bound == Bound::Linear { SLOPE * text.len() } else { 20_000 };
                    let used = rewrite(&rules, text.clone(), steps, |matches| random.below(matches));
                    assert!(used.len() < steps, "`{source}` is {bound:?}, but goes on with {text}");
                }
            }
            Bound::Cycle(cycle) => {
                let goes_round = |(_, body): &(_, String)| ends_in(&rewrite(&rules, body.clone(), 100, |_| 0), cycle);
                assert!(rules.iter().any(goes_round), "`{source}` never goes round {cycle:?}");
            }
            Bound::Unknown => {}
        }
    }
    assert!(counts.iter().all(|&count| count >= 10), "{counts:?}");
}
