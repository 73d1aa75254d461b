//! Lookaheads under the contextual scanner, which does not try the tokens that they name.

use bistack::grammar;
use std::collections::HashSet;

grammar! {
    #[scanner(contextual)]
    struct Soft;
    enum Kind;
    skip ' ';
    token Name <- 'a'..='z'+;
    token Keyword <- "if" | "end";

    pub block: Vec<&'input str> <- "do" ("let" !"end" Name | "use" Name)* "end";
    pub before_rule <- "!" !"end" path | "?" path;
    path <- Name ++ ".";
    pub after_rule <- opener Name;
    opener <- "let" !"end" | "use";
    pub two_ways: u8 <- "let" !"end" Name "=" => { 1 } | "let" Name ":" => { 2 };
    pub named <- "let" !Keyword Name | "set" Keyword;
    pub longer <- "a" !">>" ">" ">" | "b" ">" ">" | "c" ">>";
}

#[test]
fn a_lookahead_holds_where_it_stands_and_nowhere_else() {
    assert_eq!(Soft::block().parse("do let x use end let ending end").unwrap(), ["x", "end", "ending"]);
    let error = Soft::block().parse("do let end end").unwrap_err();
    assert_eq!(error.to_string(), "1:8: unexpected `end`; expected Name");
    assert_eq!(Soft::block().parse("do use").unwrap_err().to_string(), "1:7: unexpected end of input; expected Name");
    assert_eq!(Soft::block().tree("do use end end").unwrap().token_at(7).unwrap().kind(), Some(Kind::Name));

    assert_eq!(["! end", "! a.end", "? end"].map(|text| Soft::before_rule().parse(text).is_ok()), [false, true, true]);
    assert_eq!(["let end", "let a", "use end"].map(|text| Soft::after_rule().parse(text).is_ok()), [false, true, true]);
    assert_eq!(
        ["let end=", "let a=", "let end:"].map(|text| Soft::two_ways().parse(text).ok()),
        [None, Some(1), Some(2)]
    );
}

#[test]
fn it_may_name_any_token_and_one_that_is_longer() {
    assert_eq!(["let if", "let end", "let iffy"].map(|text| Soft::named().parse(text).is_ok()), [false, false, true]);
    assert_eq!(["a >>", "a > >", "b >>"].map(|text| Soft::longer().parse(text).is_ok()), [false, true, true]);
}

#[test]
fn it_holds_in_streams_searches_and_recovery() {
    for text in ["a >>", "a > >", "b >>"] {
        let mut stream = Soft::longer().stream();
        let fed = text.as_bytes().chunks(1).try_for_each(|piece| stream.feed(piece));
        assert_eq!(fed.and_then(|()| stream.finish()).is_ok(), Soft::longer().parse(text).is_ok(), "{text}");
    }
    let found: Vec<_> = Soft::two_ways().find_iter("let end= let a=").map(|phrase| phrase.span()).collect();
    assert_eq!((found.len(), found[0].clone()), (1, 9..15));
    assert_eq!(Soft::block().recover("do let end end").1.len(), 1);
    assert!(Soft::block().sentences(1).take(50).all(|text| Soft::block().parse(&text).is_ok()));
}

#[test]
fn it_holds_for_the_kinds_that_guards_give() {
    grammar! {
        #[scanner(contextual)]
        struct Types;
        type State = HashSet<&'static str>;
        skip ' ';
        token Name <- 'a'..='z'+;
        token Type <- Name if { state.contains(text) };
        pub item <- "a" !"end" Type | "b" Type;
    }
    let takes = |text| Types::item(&mut HashSet::from(["end", "int"])).parse(text).is_ok();
    assert_eq!(["a end", "a int", "b end", "b x"].map(takes), [false, true, true, false]);
}
