//! Lookaheads of more than one token.

bistack::grammar! {
    struct Lines;
    enum Kind;
    skip ' '+;
    token Name <- 'a'..='z'+;
    token Number: u32 <- '0'..='9'{1,3} => { text.parse()? };

    pub lines: Vec<(&'input str, usize)> <- line*;
    line: (&'input str, usize) <- key:Name "=" values:(!(Name "=") Name)* peek!(Name "=" | EOI) => { (key, values.len()) };

    pub labelled: Vec<u32> <- (peek!(Number ":") n:Number ":" => { 100 * n } | !(Number ":") Number)*;
}

#[test]
fn a_long_lookahead_removes_a_conflict() {
    assert_eq!(Lines::lines().parse("a = b c d = e f =").unwrap(), [("a", 2), ("d", 1), ("f", 0)]);
}

#[test]
fn a_token_keeps_its_kind_and_its_value_whatever_follows() {
    assert_eq!(Lines::labelled().parse("1 2: 3").unwrap(), [1, 200, 3]);

    let kinds: Vec<_> = Lines::tokens("a b =").map(|token| token.unwrap().kind()).collect();
    assert_eq!(kinds, [Some(Kind::Name), Some(Kind::Name), None]);

    let tree = Lines::lines().tree("a = b c =").unwrap();
    assert_eq!(tree.root().leaves().filter(|leaf| leaf.kind() == Some(Kind::Name)).count(), 3);
}

#[test]
fn an_error_names_a_token_once() {
    let error = Lines::lines().parse("a = b = = c").unwrap_err();
    assert_eq!(error.span(), 8..9);
    assert_eq!(error.expected().iter().filter(|name| name.contains("Name")).count(), 1);
}

#[test]
fn recovery_goes_on_after_an_error() {
    let (lines, errors) = Lines::lines().recover("a = b ? c = d e f = g");
    assert_eq!((lines.unwrap(), errors.len()), (vec![("a", 1), ("c", 2), ("f", 1)], 1));
}

#[test]
fn a_literal_in_a_lookahead_is_all_its_characters() {
    bistack::grammar! {
        #[scanner(none)]
        #[fork(first)]
        struct Split;
        class Part('a'..='z', '_');
        pub halves: (&'input str, &'input str) <- front "__" text!(Part+);
        front: &'input str <- text!((!"__" Part)+);
    }
    assert_eq!(Split::halves().parse("one_two__three__four").unwrap(), ("one_two", "three__four"));
}

/// Each `a` looks at all the others, which would be 45 billion steps if they were read again for each.
#[test]
fn a_lookahead_with_no_bound_reads_the_text_once() {
    bistack::grammar! {
        #[scanner(none)]
        struct Characters;
        pub count: usize <- all:(!("a"* "!") "a")* "?" => { all.len() } | "!" => { 0 };
    }
    bistack::grammar! {
        struct Tokens;
        skip ' ';
        pub count: usize <- all:(!("a"* "!") "a")* "?" => { all.len() } | "!" => { 0 };
    }
    let text = "a".repeat(300_000) + "?";
    assert_eq!(Characters::count().parse(&text).unwrap(), 300_000);
    assert_eq!(Tokens::count().parse(&text).unwrap(), 300_000);

    let mut stream = Tokens::count().stream();
    text.as_bytes().chunks(3).try_for_each(|piece| stream.feed(piece)).unwrap();
    assert_eq!(stream.finish().unwrap(), 300_000);

    let wrong = text.replace('?', "!");
    assert_eq!(Characters::count().parse(&wrong).unwrap_err().span().start, 0);
    assert!(!Tokens::count().recover(&wrong).1.is_empty());
}

#[test]
fn a_lookahead_follows_the_modes() {
    bistack::grammar! {
        struct Quotes;
        skip ' ';
        token Name <- 'a'..='z'+;
        #[push(string)]
        token Open <- '<';
        mode string {
            token Text <- (ANY - '>')+;
            #[pop]
            token Close <- '>';
        }
        pub items: Vec<&'static str> <- item*;
        item: &'static str <- peek!(quoted ":") key => { "key" } | !(quoted ":") value => { "value" };
        key <- quoted ":" Name;
        value <- Open Text Close;
        quoted <- Open Text Close;
    }
    assert_eq!(Quotes::items().parse("<a: b> <c d>: e <:>").unwrap(), ["value", "key", "value"]);
}

#[test]
fn sentences_take_each_way_past_a_lookahead() {
    let values: Vec<_> =
        Lines::labelled().sentences(1).take(30).flat_map(|text| Lines::labelled().parse(&text).unwrap()).collect();
    assert!(values.iter().any(|value| value % 100 == 0 && *value > 0) && values.iter().any(|value| value % 100 != 0));
}
