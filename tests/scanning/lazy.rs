//! Lazy repetition, against the engine of the regex crate.

use bistack_automata::PatternId;
use bistack_automata::chars::{has_lazy, regex};
use bistack_automata::lexicon::{Automaton, Spec};
use bistack_core::lexicon::{Lexicon, Scratch};
use regex_automata::nfa::thompson::pikevm::PikeVM;
use regex_automata::{Anchored, Input};

bistack::grammar! {
    struct Comments;
    skip regex!(r"(?s)/\*.*?\*/");
    skip ' ';
    token Quoted <- '<' regex!(r".+?") '>';
    token Arrow <- "<a>>";
    pub all: Vec<&'input str> <- (Quoted | Arrow)*;
}

#[test]
fn a_lazy_token_ends_early_and_the_longest_token_wins() {
    assert_eq!(Comments::all().parse("/* a */ <b> /* * / **/<>> <a>>").unwrap(), ["<b>", "<>>", "<a>>"]);
    assert!(Comments::all().parse("/* a */ */").is_err());
}

#[test]
fn around_a_lazy_regex_the_branches_of_a_token_compete_by_length() {
    bistack::grammar! {
        struct Literals;
        class Digit('0'..='9');
        fragment Quoted <- regex!("'.*?'");
        token Literal <- '-'? (Digit+ | Digit+ '.' Digit+ | Quoted);
        token Suffixed <- ("r" | "rb") Quoted ("u" | "ul")?;
        token Tagged <- "#" | "#" Quoted | "#" Quoted Digit+;
        token List <- "[" (("a" | "ab") | Quoted)+;
        token ".";
    }
    let texts = |text| Literals::tokens(text).map(|token| token.unwrap().text()).collect::<Vec<_>>();
    assert_eq!(texts("1.5-2.5'a''b'"), ["1.5", "-2.5", "'a'", "'b'"]);
    assert_eq!(texts("rb'a'ulr'b'"), ["rb'a'ul", "r'b'"]);
    assert_eq!(texts("##'a'"), ["#", "#'a'"]);
    assert_eq!(texts("#'a'12"), ["#'a'12"]);
    assert_eq!(texts("[ab'.'ab."), ["[ab'.'ab", "."]);
}

/// A seeded source of numbers below a bound.
struct Dice(u64);

impl Dice {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }

    fn regex(&mut self, depth: usize) -> String {
        const ATOMS: [&str; 6] = ["a", "b", "é", "[ab]", ".", ""];
        const REPEATS: [&str; 10] = ["*", "+", "?", "{2,}", "*?", "+?", "??", "{1,3}?", "{2,}?", "*?"];
        match if depth == 0 { 0 } else { self.below(6) } {
            0 => ATOMS[self.below(ATOMS.len())].into(),
            1 | 2 => self.regex(depth - 1) + &self.regex(depth - 1),
            3 => format!("(?:{}|{})", self.regex(depth - 1), self.regex(depth - 1)),
            _ => format!("(?:{}){}", self.regex(depth - 1), REPEATS[self.below(REPEATS.len())]),
        }
    }
}

#[test]
fn a_lazy_pattern_matches_what_the_regex_crate_does() {
    let mut dice = Dice(1);
    let mut compared = 0;
    while compared < 400 {
        let source = dice.regex(4);
        let text = regex(&source, false).unwrap();
        if !has_lazy(&text) || text.matches_empty() {
            continue;
        }
        compared += 1;

        let oracle = PikeVM::new(&source).unwrap();
        let mut cache = oracle.create_cache();
        let tables = [false, true].map(|nfa| {
            let spec = Spec { patterns: vec![text.clone()], starts: vec![vec![PatternId::new(0)]], bytes: false, nfa };
            Automaton::new(&spec).unwrap().encode()
        });
        for _ in 0..20 {
            let input: String = (0..dice.below(9)).map(|_| ['a', 'a', 'b', 'é'][dice.below(4)]).collect();
            let expected = oracle.find(&mut cache, Input::new(&input).anchored(Anchored::Yes)).map(|found| found.end());
            for table in &tables {
                let found = Lexicon::new(table).longest(0, input.as_bytes(), 0, true, &mut Scratch::default());
                assert_eq!(found.pattern.map(|_| found.end), expected, "{source} on {input}");
            }
        }
    }
}
