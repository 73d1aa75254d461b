//! Tokens and skips that name themselves.

use crate::refusal;
use crate::support::engines::Engine;

macro_rules! comments {
    ($name:ident $(#[$option:meta])*) => {
        bistack::grammar! {
            $(#[$option])*
            struct $name;
            skip ' '+;
            token Doc <- "/**" (Comment | !"*/" ANY)* "*/";
            skip Comment <- "/*" (Comment | !("/*" | "*/") ANY)* "*/";
            token Name <- 'a'..='z'+;
            pub all: Vec<&'input str> <- (Name | Doc | "/" | "*")*;
            pub names <- Name Name;
        }
    };
}

comments!(Table #[code(table)]);
comments!(Direct #[code(direct)]);
comments!(Contextual #[scanner(contextual)]);

#[test]
fn a_comment_nests_and_competes_by_length() {
    let text = "a /* b /* c */ d */ / * /** e /* */ */ f /* */ g/*/*/**/*/ */ h";
    let expected = ["a", "/", "*", "/** e /* */ */", "f", "g", "h"];
    assert_eq!(Table::all().parse(text).unwrap(), expected);
    assert_eq!(Direct::all().parse(text).unwrap(), expected);
    assert_eq!(Contextual::all().parse(text).unwrap(), expected);
    assert_eq!((Table::all().__engine(), Direct::all().__engine()), (Engine::Table, Engine::DirectCode));
}

#[test]
fn one_that_is_left_open_is_an_error_at_its_opener() {
    for error in [Table::all().parse("a /* /* b */ c").unwrap_err(), Direct::all().parse("a /* /* b */ c").unwrap_err()]
    {
        assert_eq!((error.span().start, error.is_incomplete()), (2, true));
        assert!(error.to_string().starts_with("1:3: incomplete token `/* /* b */ c`"), "{error}");
    }
    assert_eq!(Table::all().recover("a /* /* b */ c").1.len(), 1);
}

const DEEP: usize = 200_000;

#[test]
fn any_depth_takes_linear_time_on_every_path() {
    let open = "/* ".repeat(DEEP);
    let closed = format!("a {open}{} b", "*/".repeat(DEEP));
    assert_eq!(Direct::all().parse(&closed).unwrap(), ["a", "b"]);
    assert_eq!(Table::names().tree(&closed).unwrap().root().leaves().count(), 5);
    assert_eq!(Table::names().find_iter(&closed[1..]).count(), 0);

    let mut stream = Table::names().stream();
    closed.bytes().for_each(|byte| stream.feed(&[byte]).unwrap());
    stream.finish().unwrap();

    for text in [open, "/*".repeat(DEEP), "/** ".repeat(DEEP / 4)] {
        assert_eq!(Contextual::all().parse(&text).unwrap_err().span().start, 0);
        assert_eq!(Table::names().find_iter(&text).count(), 0);
        assert_eq!(Table::all().recover(&text).1.len(), 1);
        assert!(Table::tokens(&text).keep_going().count() > 0);
    }
}

#[test]
fn a_search_for_the_tokens_of_an_opener_takes_linear_time() {
    let count = DEEP / 10;
    assert_eq!(Table::all().find_iter(&"/* ".repeat(count)).count(), count + 1);

    let closed = format!("/* {}*/", "a ".repeat(count));
    let spans: Vec<_> = Table::all().find_iter(&closed).map(|phrase| phrase.span()).collect();
    assert_eq!(spans, [0..1, 1..closed.len()]);
}

#[test]
fn brackets_that_fail_inside_take_linear_time() {
    bistack::grammar! {
        struct Groups;
        token Group <- '(' (Group | '\\' ANY | 'a')* ')';
        token Other <- ANY;
    }
    for piece in ["(", "\\(", "\\((aaaaaaaaaaaaaaaaaaaaaaaaaaaa)"] {
        let text = format!("({}!", piece.repeat(DEEP / piece.len()));
        assert_eq!(Groups::tokens(&text).next().unwrap().unwrap().span(), 0..1);
        assert!(Groups::tokens(&text).all(|token| token.is_ok()));
    }
}

#[test]
fn a_stream_goes_on_as_soon_as_the_closer_has_come() {
    let mut stream = Table::names().stream();
    format!("a b /* /* {} */ */", "x".repeat(500)).bytes().for_each(|byte| stream.feed(&[byte]).unwrap());
    assert!(stream.feed(b"c ").is_err());
}

bistack::grammar! {
    struct Ported;
    skip ' ';
    fragment Parens <- "(" (Parens | ANY - ('(' | ')'))* ")";
    token Call <- 'a'..='z'+ Parens+ '!'?;
    token Name <- 'a'..='z'+;

    fragment Inside <- (Square | Curly | ANY - ('[' | ']' | '{' | '}'))*;
    token Square <- '[' Inside ']';
    token Curly <- '{' Inside '}';

    fragment Type <- 'A'..='Z'+ ('<' Type ++ ',' '>')?;
    token Typed <- ':' Type;
    token Pair <- '^' Pair '$' | "^$";
    token Tail <- '1' Tail | '0';
    token Other <- '(' | '<' | '}' | ']';
}

#[test]
fn the_shapes_that_people_port_nest() {
    fn scan(text: &str) -> Result<Vec<&str>, bistack::Error> {
        Ported::tokens(text).map(|token| token.map(|token| token.text())).collect()
    }
    let whole = ["f(a(b)c)(d)!", "[a{b[]}{}]", "{[]}", ":M<K,L<V>>", ":T", "^^^$$$", "^$", "1110"];
    let joined = whole.join(" ");
    assert_eq!(scan(&joined).unwrap(), whole);
    assert_eq!(scan("f(a").unwrap(), ["f", "(", "a"]);
    assert_eq!(scan(":A<").unwrap(), [":A", "<"]);
    assert_eq!(scan("[{]}").unwrap_err().span(), 0..3);
}

#[test]
fn a_sentence_can_nest() {
    let sentences: Vec<_> = Table::all().sentences(1).take(200).collect();
    assert!(sentences.iter().all(|sentence| Table::all().parse(sentence).is_ok()));
    assert!(sentences.iter().any(|sentence| sentence.matches("*/").count() > 1));
}

#[test]
fn what_needs_a_guess_is_refused() {
    for (pattern, reason) in [
        (r#""/*" (A | ANY)* "*/""#, "guess where it closes"),
        ("'a' A? 'a'", "guess where"),
        ("'(' (ANY - ')' | A)* ')'", "guess where it nests"),
        ("A 'a' | 'b'", "no brackets"),
        ("'(' A ')'", "matches no text"),
        ("'(' !A ANY ')'", "which nests"),
        (r#"'(' (A | regex!("a*?"))* ')'"#, "lazy repetition"),
    ] {
        let errors = refusal(&format!("struct G; token A <- {pattern};"));
        assert!(errors.contains(reason), "{pattern}: {errors}");
    }
    assert!(refusal("#[scanner(nfa)] struct G; token A <- '(' A* ')';").contains("needs a DFA"));
}

#[test]
fn a_lookahead_in_a_rule_reads_past_a_skip_that_nests() {
    bistack::grammar! {
        struct Labels;
        skip ' '+;
        skip Comment <- "/*" (Comment | !"*/" ANY)* "*/";
        token Name <- 'a'..='z'+;
        pub all: String <- letters:item* => { letters.iter().collect() };
        item: char <- peek!(Name Name ":") Name => { 'l' } | !(Name Name ":") Name => { 'n' } | ":" => { ':' };
    }
    let long = format!("/* /* : */ {} */", "x".repeat(200));
    for (text, expected) in [(format!("a b {long} :"), "ln:"), (format!("a {long} b {long} c"), "nnn")] {
        assert_eq!(Labels::all().parse(&text).unwrap(), expected);

        let mut stream = Labels::all().stream();
        text.bytes().for_each(|byte| stream.feed(&[byte]).unwrap());
        assert_eq!(stream.finish().unwrap(), expected);
    }

    let mut stream = Labels::all().stream();
    format!("a b {long} c d e").bytes().for_each(|byte| stream.feed(&[byte]).unwrap());
    assert!(stream.feed(b" ? ").is_err());
}
