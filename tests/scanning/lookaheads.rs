//! Tokens with `!p` or `peek!(p)`.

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

macro_rules! long {
    ($name:ident $(#[$option:meta])*) => {
        bistack::grammar! {
            $(#[$option])*
            struct $name;
            token Call <- 'a'+ peek!(' '* '(');
            token Number <- '1'+ !"..";
            token Comment <- "(." (!"..(" ANY)* "..(";
            token Text <- 'é' (!"a." ('a' | '.'))*;
            token Other <- ANY;

            pub all: Vec<(char, usize)> <- word*;
            word: (char, usize)
                <- Call => { ('C', span.len()) }
                 | Number => { ('N', span.len()) }
                 | (Comment | Text) => { ('T', span.len()) }
                 | Other => { ('O', span.len()) };
            pub call <- Call Other+;
        }
    };
}

long!(LongTable #[code(table)]);
long!(LongDirect #[code(direct)]);
long!(LongContextual #[scanner(contextual)] #[code(direct)]);

#[test]
fn a_long_lookahead_is_the_same_on_every_path() {
    assert_eq!(
        LongTable::all().parse("aa (11..").unwrap(),
        [('C', 2), ('O', 1), ('O', 1), ('N', 1), ('O', 1), ('O', 1), ('O', 1)]
    );
    let mut random = crate::Random::new(3);
    let (blanks, letters) = (" ".repeat(70), "a".repeat(70));
    for _ in 0..3_000 {
        let text = crate::jumble(&mut random, &["a", "a", " ", "(", ".", "..", "1", "1", "é", &blanks, &letters], 9);
        let expected = LongTable::all().parse(&text).unwrap();
        assert_eq!(LongDirect::all().parse(&text).unwrap(), expected, "{text}");
        assert_eq!(LongContextual::all().parse(&text).unwrap(), expected, "{text}");
        assert_eq!(LongDirect::all().parse_prefix(&text).unwrap().0, expected, "{text}");

        let mut stream = LongDirect::all().stream();
        text.bytes().for_each(|byte| stream.feed(&[byte]).unwrap());
        assert_eq!(stream.finish().unwrap(), expected, "{text} as a stream");
    }
}

#[test]
fn a_lookahead_that_reads_far_takes_linear_time() {
    bistack::grammar! {
        #[code(direct)]
        struct Far;
        token Early <- 'a' peek!(('a' | ' ')* '!');
        token Late <- 'a'+ peek!(' '* '?');
        token Other <- ANY;
        pub count: usize <- words:(Early => { 1 } | Late => { 1 } | Other => { 0 })* => { words.iter().sum() };
        pub late <- Late Other;
    }
    const LENGTH: usize = 100_000;
    let (letters, blanks) = ("a".repeat(LENGTH), " ".repeat(LENGTH));
    for (end, count) in [("", 0), (".", 0), ("!", LENGTH), ("?", 1)] {
        let text = format!("{letters}{blanks}{end}");
        assert_eq!(Far::count().parse(&text).unwrap(), count);

        let mut stream = Far::count().stream();
        text.bytes().for_each(|byte| stream.feed(&[byte]).unwrap());
        assert_eq!(stream.finish().unwrap(), count);
    }
    assert_eq!(Far::late().find_iter(&format!("{letters}{blanks}.")).count(), 0);
}

#[test]
fn a_lookahead_inside_a_token_leaves_a_plain_automaton() {
    bistack::grammar! {
        #[scanner(nfa)]
        struct Markup;
        token Comment <- "<!--" (!"-->" ANY)* "-->";
    }
    let spans: Vec<_> = Markup::tokens("<!--a--->")
        .chain(Markup::tokens("<!----><!--->-->"))
        .map(|token| token.unwrap().span())
        .collect();
    assert_eq!(spans, [0..9, 0..7, 7..16]);
    assert!(crate::refusal("#[scanner(nfa)] struct G; token A <- 'a' !\"bc\";").contains("needs a DFA"));
    assert!(crate::refusal("struct G; token A <- !\"ab\" \"abc\";").contains("matches no text"));
}

#[test]
fn a_recovery_asks_a_lookahead_again_that_its_fast_part_has_cut_short() {
    bistack::grammar! {
        struct Calls;
        skip ' '+;
        token Call <- 'a'+ peek!(' '* '(');
        token Name <- 'a'+;
        pub all <- (Call "(" ")" ";" | Name ";")*;
    }
    let text = format!("a;a{}();;a;", " ".repeat(5_000));
    let spans: Vec<_> = Calls::all().recover(&text).1.iter().map(|error| error.span()).collect();
    assert_eq!(spans, [Calls::all().parse(&text).unwrap_err().span()]);
}

#[test]
fn a_lookahead_in_a_rule_reads_through_deep_modes_in_linear_time() {
    bistack::grammar! {
        struct Deep;
        #[push(main)] token "(";
        #[pop] token ")";
        #[push(aside)] skip '<';
        mode aside {
            #[pop] skip '>';
        }
        pub kind: char <- peek!("a" ("(" | ")")* "!") "a" rest => { '!' } | !("a" ("(" | ")")* "!") "a" rest => { '?' };
        rest <- ("(" | ")" | "!" | "?")*;
    }
    let deep = format!("a{}{}!", "(".repeat(200_000), ")".repeat(200_000));
    assert_eq!(Deep::kind().parse(&deep).unwrap(), '!');

    let mut stream = Deep::kind().stream();
    "a(<><>)<>!".bytes().for_each(|byte| stream.feed(&[byte]).unwrap());
    assert_eq!(stream.finish().unwrap(), '!');
}
