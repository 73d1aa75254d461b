//! How the work of forks grows with the input, counted in steps.

use crate::support::forking::{Cost, Forking};
use crate::support::notation::grammar;
use bistack_automata::grammar::Fork;
use bistack_core::limits::Limits;

fn parser(source: &str) -> Forking {
    let blind = grammar(source).changed(|grammar| grammar.rules.iter_mut().for_each(|rule| rule.blind = true));
    Forking::new(&blind, Fork::First).filter(Forking::has_forks).expect("the grammar forks")
}

/// The costs of `count` pieces between two ends, and of ten times as many.
fn costs(source: &str, text: [&str; 3], count: usize) -> [Cost; 2] {
    costs_of(&parser(source), source, text, count)
}

fn costs_of(parser: &Forking, source: &str, [start, piece, end]: [&str; 3], count: usize) -> [Cost; 2] {
    [count, count * 10].map(|count| {
        let cost = parser.cost(&[start, &piece.repeat(count), end].concat(), Limits::DEFAULT);
        cost.unwrap_or_else(|position| panic!("`{source}` stops at {position}"))
    })
}

#[track_caller]
fn assert_linear([small, large]: [Cost; 2]) {
    assert!(small.steps > 0 && large.steps <= small.steps * 11, "{small:?}, and then {large:?}");
}

#[test]
fn local_forks_take_linear_time_and_close_at_once() {
    let lists = [
        // One reading dies.
        ("S <- T*; T <- A x y | B x z; A <- a; B <- a", ["", "axyaxz", ""]),
        // Two readings of one element.
        ("S <- T*; T <- A x | B x; A <- a; B <- a", ["", "ax", ""]),
        // Two ways to cut the text into elements, which meet in the middle of the list.
        ("S <- T*; T <- a | b x | a b x", ["", "abx", ""]),
        ("S <- T (c T)*; T <- a | b | a c b", ["acb", "cacb", ""]),
        ("S <- l T* r | T* y; T <- a | b x | a b x", ["l", "abx", "r"]),
        // Each element forks before its first token, and is not known to end until the next begins.
        ("S <- T*; T <- A a x y? | B a x z?; A <- ; B <- ", ["", "ax", ""]),
        // The list may have begun in two places, and may end after each element.
        ("S <- L b c d | a L b c d; L <- a? b+ (c b+)*", ["ab", "cb", "bcd"]),
    ];
    for (source, text) in lists {
        let costs = costs(source, text, 30);
        assert_linear(costs);
        assert!(costs[1].lag <= 8, "`{source}` reads {} tokens ahead", costs[1].lag);
    }
}

#[test]
fn a_repetition_that_always_wins_is_no_fork() {
    let grammars = [
        // A list of lists, also nested.
        "S <- (G | T)*; G <- l a+ r; T <- [ab]+",
        "S <- R*; R <- P+; P <- a+ b+",
        "S <- (W s*)*; W <- a+",
        "S <- W+; W <- a W | a",
        "S <- (W n W)*; W <- b W |",
        "S <- P*; L <- a+ n?; P <- L+ n*",
        // Blanks on both sides of each bracket and comma.
        "S <- W V W; V <- n | L (V (C V)*)? R; L <- W l W; R <- W r W; C <- W c W; W <- b*",
        // A dangling `else`, and optional semicolons.
        "S <- i S (e S)? | n",
        "S <- i S | i S e S | n",
        "S <- T*; T <- i n T (e T)? | n s? | s",
    ];
    let forking =
        grammars.into_iter().filter(|source| Forking::new(&grammar(source), Fork::First).unwrap().has_forks());
    assert_eq!(forking.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn a_list_is_folded_although_its_elements_fork() {
    let [_, large] = costs("S <- T*; T <- a | b x | a b x", ["", "abx", ""], 30);
    assert!(large.height < 8, "{large:?}");
}

#[test]
fn a_fork_that_stays_open_is_linear_if_it_is_not_ambiguous_all_along() {
    assert_linear(costs("S <- A* x | B* y; A <- a; B <- a", ["", "a", "y"], 100));
    assert_linear(costs("S <- L a a x | R y; L <- A+; R <- B R | B; A <- a; B <- a", ["", "a", "x"], 300));
    assert_linear(costs("S <- A T* x | B T* y; T <- a | b c | a b c; A <- ; B <- ", ["", "abc", "y"], 30));
}

#[test]
fn a_short_fork_costs_the_same_on_any_stack() {
    // `l` may begin a new statement, and that reading ends each `d` that is open.
    let source = "right d; S <- (n q E | C)*; P <- n | C | l E r; C <- P l E r; E <- E d E | P";
    let [small, large] = costs(source, ["nqn", "dnlnr", ""], 300);
    assert!(large.steps <= small.steps * 11, "{small:?}, and then {large:?}");
}

#[test]
fn a_chain_that_levels_rank_is_linear() {
    let both = [Fork::First, Fork::Ordered];
    let chains: [(_, _, _, &[Fork]); 5] = [
        ("S <- c E p x; E <- E p E | n", "r", ["cn", "pn", "px"], &[Fork::Plain, Fork::First, Fork::Ordered]),
        ("E <- E m E | m E | E E | n", "", ["n", "mn", ""], &[Fork::First]),
        ("S <- (E s?)*; E <- E [mp] E | m E | n", "", ["n", "mn", ""], &both),
        // `between`, alone and after other conditions.
        ("E <- E a E | E b E a E | n", "", ["nbnan", "an", ""], &[Fork::First]),
        ("E <- E o E | E a E | x E | E b E a E | E p E | n", "", ["n", "anbnpnan", ""], &[Fork::First]),
    ];
    for (source, groupings, text, orders) in chains {
        for &order in orders {
            let parser = Forking::new(&grammar(source).operators('E', groupings), order).unwrap();
            let [small, large] = costs_of(&parser, source, text, 100);
            assert!(large.steps <= small.steps * 11, "`{source}` takes {small:?} under {order:?}, and then {large:?}");
        }
    }
}

#[test]
fn readings_that_go_on_alike_are_one_whatever_their_stacks() {
    let lists = [
        // Lists of lists whose rounds are not written alike.
        ("S <- R+; R <- P+ | q; P <- k v | k", ["", "kvk", ""]),
        ("S <- (T | l)*; T <- (a | b a | b)+ c?", ["", "aba", ""]),
        // Blanks at the end of one rule, and inside what follows.
        ("S <- (N W | b W N)*; N <- n W; W <- b*", ["", "nbb", ""]),
        // Lists that are written with left recursion.
        ("S <- W+; W <- W a | a", ["", "a", ""]),
        ("S <- (W n W)*; W <- W b |", ["n", "b", "n"]),
        // A dangling `else` in an alternative of its own.
        ("S <- T*; T <- i T e T | i T | n", ["", "iinen", ""]),
    ];
    for (source, text) in lists {
        for order in [Fork::First, Fork::Ordered] {
            let parser = Forking::new(&grammar(source), order).unwrap();
            let [small, large] = costs_of(&parser, source, text, 100);
            assert!(large.steps <= small.steps * 11 && large.lag <= 8, "`{source}` takes {large:?} under {order:?}");
        }
    }
}

#[test]
fn a_lazy_repetition_that_can_take_its_own_end_is_linear() {
    let parser = Forking::new(&grammar("S <- (C | a)*; C <- l [alr]*` r"), Fork::Ordered).unwrap();
    let cost = |count| parser.cost(&"laaraa".repeat(count), Limits::DEFAULT).unwrap();
    assert_linear([cost(100), cost(1_000)]);
}

#[test]
fn a_chain_with_no_levels_is_linear_under_first() {
    assert_linear(costs("E <- E p E | n", ["n", "pn", ""], 100));
}

/// Its left recursion is indirect, so only the graph follows it.
const CHAIN: &str = "E <- P | n; P <- E p E";

#[test]
fn an_ambiguous_chain_in_the_graph_is_cubic() {
    let [small, large] = costs(CHAIN, ["n", "pn", ""], 6);
    assert!(large.steps > small.steps * 100 && large.steps < small.steps * 1_000, "{small:?}, and then {large:?}");
}

#[test]
fn the_limits_hold_inside_a_fork() {
    let chain = parser(CHAIN).cost(&"np".repeat(10_000), Limits { steps: Some(10_000), ..Limits::DEFAULT });
    assert!(matches!(chain, Err(20..100)), "{chain:?}");

    let nested = parser("S <- A x | B y; A <- l A r | a; B <- l B r | a; S <- C A; C <- ");
    let depth = |limit, text: &str| nested.cost(text, Limits { depth: limit, ..Limits::DEFAULT }).map(drop);
    assert!(matches!(depth(50, &"l".repeat(10_000)), Err(50..55)));

    let sentence = ["l".repeat(50), "a".into(), "r".repeat(50), "y".into()].concat();
    assert!(depth(51, &sentence).is_ok() && depth(49, &sentence).is_err());
}
