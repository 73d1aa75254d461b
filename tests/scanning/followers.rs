//! Tokens that end with `!c` or `peek!(c)`.

use crate::support::engines::Engine;

macro_rules! words {
    ($name:ident $(#[$option:meta])*) => {
        bistack::grammar! {
            $(#[$option])*
            struct $name;
            fragment Open <- 'a'+ '.' !'.';
            token Float <- Open | 'a'+ '.' 'a';
            token Call <- 'a'+ peek!('é' | EOI);
            token Lone <- 'é' !'a' !'é';
            token Other <- 'a' | '.' | 'é';

            pub all: Vec<(char, usize)> <- word*;
            pub word: (char, usize)
                <- Float => { ('F', span.len()) }
                 | Call => { ('C', span.len()) }
                 | Lone => { ('L', span.len()) }
                 | Other => { ('O', span.len()) };
        }
    };
}

words!(Table #[code(table)]);
words!(Direct #[code(direct)]);
words!(Contextual #[scanner(contextual)]);

/// The first token of `text`, found without an automaton.
fn first_token(text: &str) -> (char, usize) {
    let rest = text.trim_start_matches('a');
    let run = text.len() - rest.len();
    match text.strip_prefix('é') {
        Some(rest) if rest.starts_with(['a', 'é']) => ('O', 2),
        Some(_) => ('L', 2),
        None if run == 0 => ('O', 1),
        None if rest.starts_with(".a") => ('F', run + 2),
        None if rest.starts_with("..") => ('O', 1),
        None if rest.starts_with('.') => ('F', run + 1),
        None => ('C', run),
    }
}

fn tokens(mut text: &str) -> Vec<(char, usize)> {
    let mut tokens = Vec::new();
    while !text.is_empty() {
        let token = first_token(text);
        text = &text[token.1..];
        tokens.push(token);
    }
    tokens
}

/// All texts of up to six characters, and some with runs that are long enough for the scanner's memo.
fn texts() -> Vec<String> {
    let mut texts = vec![String::new()];
    let mut next = 0;
    while texts[next].chars().count() < 6 {
        texts.extend(['a', '.', 'é'].map(|letter| format!("{}{letter}", texts[next])));
        next += 1;
    }
    let run = "a".repeat(150);
    texts.extend(["..", "..a.", "é", ""].map(|end| format!("{run}..{run}{end}")));
    texts
}

#[test]
fn every_path_asks_the_next_character() {
    for text in texts() {
        let expected = tokens(&text);
        assert_eq!(Table::all().parse(&text).unwrap(), expected, "{text}");
        assert_eq!(Direct::all().parse(&text).unwrap(), expected, "{text}");
        assert_eq!(Contextual::all().parse(&text).unwrap(), expected, "{text}");

        let mut stream = Table::all().stream();
        text.bytes().for_each(|byte| stream.feed(&[byte]).unwrap());
        assert_eq!(stream.finish().unwrap(), expected, "{text} as a stream");
    }
}

bistack::grammar! {
    struct Search;
    token Float <- '0'..='9'+ '.' !'.';
    pub float: &'input str <- Float;
    pub dotted <- Float ".";
}

#[test]
fn a_search_asks_it_too_but_not_beyond_the_phrase() {
    let found: Vec<_> = Search::float().find_iter("1..2 3. 4.").map(|phrase| phrase.span()).collect();
    assert_eq!(found, [0..2, 5..7, 8..10]);
    assert_eq!(Search::dotted().find_iter("1..2").count(), 0);
}

#[test]
fn each_grammar_runs_the_engine_of_its_name() {
    assert_eq!((Table::all().__engine(), Direct::all().__engine()), (Engine::Table, Engine::DirectCode));
}
