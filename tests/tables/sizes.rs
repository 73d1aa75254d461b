//! Grammars that are wide, or whose automata grow exponentially.

use crate::METHODS;
use crate::support::notation::{Named, grammar};
use crate::support::run::Parser;
use bistack_automata::RuleId;
use bistack_automata::grammar::TooLarge;
use bistack_automata::pilot::Pilot;

#[test]
fn more_symbols_than_fit_a_page_or_a_word() {
    let terminals: Vec<_> = ('"'..='~').filter(|name| !name.is_ascii_uppercase() && !"$;".contains(*name)).collect();
    let pairs: Vec<_> = terminals.iter().zip(terminals.iter().rev()).collect();
    let bodies: Vec<_> = pairs.iter().map(|(open, close)| format!("'{open}' A '{close}'")).collect();
    let named = grammar(&format!("S <- {}; A <- m m", bodies.join(" | ")));
    assert!(named.grammar.terminals > 64);
    for method in &METHODS[..4] {
        let parser = Parser::new(&named.method(*method));
        for &(open, close) in &pairs {
            let closers = terminals.iter().filter(|other| parser.accepts(&format!("{open}mm{other}")));
            assert!(closers.eq([close]), "{method:?} after `{open}`");
        }
    }
}

#[test]
fn an_exponential_machine_is_refused_by_its_rule() {
    let named = grammar("S <- A; A <- [ab]* a [ab]{9,9}{3,3}");
    assert_eq!(Pilot::new(&named.grammar).err(), Some(TooLarge { rule: RuleId::new(1) }));
}

/// Each level may add a lookahead, and each subset of those settles the innermost rule in its own way.
fn with_optional_lookaheads(levels: u8) -> Named {
    let lookaheads: String = (b'a'..b'a' + levels).map(char::from).collect();
    let level = |index| {
        let [head, inner, lookahead] = [b'A' + index, b'B' + index, b'a' + index].map(char::from);
        format!("{head} <- 0 {inner} {lookahead}? | 1 {inner}; ")
    };
    let rules: String = (0..levels).map(level).collect();
    grammar(&format!("left 2 {lookaheads}; {rules}{} <- 2 | 2 [{lookaheads}] 3", char::from(b'A' + levels)))
}

#[test]
fn exponentially_many_states_that_cannot_be_merged() {
    let parser = Parser::new(&with_optional_lookaheads(13));
    assert!(parser.pilot.states.len() > 1 << 13);
    assert!(parser.accepts("01111111111112a") && parser.accepts("11111111111112a3"));
    assert!(!parser.accepts("11111111111112a") && !parser.accepts("01111111111112a3"));
    assert!(Pilot::new(&with_optional_lookaheads(24).grammar).is_err());
}
