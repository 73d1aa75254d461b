//! The fast ways of the contextual scanner, of prefixes and of searches give what the plain ways do.

use crate::support::engines::Engine;
use crate::{Random, jumble};

macro_rules! grammar {
    ($name:ident $(#[$option:meta])*) => {
        bistack::grammar! {
            $(#[$option])*
            struct $name;
            skip ' '+;
            skip "//" (ANY - '\n')* '\n' | '~' ("..~")?;
            token Name <- 'a'..='z'+;
            #[push(quoted)] token "\"";
            mode quoted {
                token Text <- (ANY - '"')+;
                #[pop] token "\"";
            }
            pub all: Vec<usize> <- (item ";")*;
            pub item: usize
                <- "let" Name "<" Name ">" ("=" Name)? => { span.len() }
                 | "do" (Name | "\"" Text? "\"") (">=" Name)? ("/" | ".")? => { span.len() };
        }
    };
}

grammar!(Plain #[code(direct)]);
grammar!(ContextualTable #[scanner(contextual)] #[code(table)]);
grammar!(ContextualDirect #[scanner(contextual)] #[code(direct)]);

const PIECES: &[&str] = &[
    "let a<b>",
    "let do<let>",
    "do a",
    "do let",
    "do \"",
    "do \"é\"",
    "=a",
    ">=a",
    ">",
    ";",
    ";",
    " ",
    "x",
    "/",
    "//é\n",
    "~",
    "..",
    "\"",
    "?",
];

#[test]
fn direct_code_chooses_the_tokens_that_the_table_does() {
    assert_eq!(ContextualDirect::all().__engine(), Engine::DirectCode);
    assert_eq!(ContextualDirect::all().parse("let let<do>=letter;").unwrap(), [18]);

    let mut random = Random::new(1);
    for _ in 0..5_000 {
        let text = jumble(&mut random, PIECES, 6);
        let expected = ContextualTable::all().parse(&text).map_err(|error| error.to_string());
        assert_eq!(ContextualDirect::all().parse(&text).map_err(|error| error.to_string()), expected, "{text}");
    }
}

#[test]
fn a_long_match_that_the_parser_refuses_is_not_read_again_for_each_token() {
    bistack::grammar! {
        #[scanner(contextual)]
        #[code(direct)]
        struct Markup;
        token Letter <- 'a'..='z';
        token Text <- ('a'..='z' | ',')+;
        pub count: usize <- letters:Letter ++ "," => { letters.len() } | "!" Text => { 0 };
    }
    assert_eq!(Markup::count().parse(&format!("{}a", "a,".repeat(300_000))).unwrap(), 300_001);
}

/// Holds a search to the leftmost longest parts that parse.
macro_rules! check {
    ($grammar:ident, $text:expr) => {{
        let text: &str = $text;
        let is_phrase = |part: &str| {
            $grammar::item().tree(part).is_ok_and(|tree| {
                let mut leaves = tree.root().leaves();
                leaves.next().zip(leaves.next_back()).is_some_and(|(first, last)| first.is_token() && last.is_token())
            })
        };
        let mut expected: Vec<std::ops::Range<usize>> = Vec::new();
        for start in 0..text.len() {
            if expected.last().is_none_or(|last| last.end <= start) {
                let end = (start..=text.len()).rfind(|&end| text.get(start..end).is_some_and(is_phrase));
                expected.extend(end.map(|end| start..end));
            }
        }
        let found: Vec<_> = $grammar::item().find_iter(text).map(|phrase| phrase.span()).collect();
        assert_eq!(found, expected, "{text}");
    }};
}

#[test]
fn a_search_looks_inside_what_follows_a_phrase() {
    for text in ["do a//\n", "do a ~..~", "let a<b>=", "do a>=", "do \"\"\"", "do a ~."] {
        check!(Plain, text);
        check!(ContextualDirect, text);
    }
    let mut random = Random::new(2);
    for _ in 0..300 {
        let text = jumble(&mut random, PIECES, 5);
        check!(Plain, &text);
        check!(ContextualDirect, &text);
    }
}

#[test]
fn a_search_passes_over_bytes_that_begin_no_phrase() {
    let text = "lo, dear? x ".repeat(100) + "xdo a";
    let found: Vec<_> = Plain::item().find_iter(&text).map(|phrase| phrase.span()).collect();
    assert_eq!((found.len(), found.first()), (1, Some(&(1_201..1_205))));
}

#[test]
fn a_prefix_ends_with_its_last_token_and_outside_all_modes() {
    for (text, end) in
        [("do a ;", 4), ("do a //x\n", 4), ("do a ?", 4), ("do a >= ;", 4), ("do \"x\" \"", 6), ("do a/ ", 5)]
    {
        assert_eq!(Plain::item().parse_prefix(text).unwrap(), (end, end), "{text}");
        assert_eq!(ContextualDirect::item().parse_prefix(text).unwrap(), (end, end), "{text}");
    }
    assert!(Plain::item().parse_prefix("do \"x").is_err());
}

macro_rules! hooked {
    ($name:ident $(#[$option:meta])*) => {
        bistack::grammar! {
            $(#[$option])*
            struct $name;
            skip ' '+;
            skip '\n' -> { if scanner.can_take(token!(";")) { scanner.insert_before(token!(";")) } };
            token Name <- 'a'..='z'+ -> { if text == "um" { scanner.skip() } };
            EOI -> { scanner.insert(token!(".")) };
            #[push(main)] token "(";
            #[pop] token ")";
            pub sum: usize <- spans:(item ";" => { span.start })* "." => { spans.iter().sum() };
            item <- Name | "do" Name | "(" item ")";
        }
    };
}

hooked!(HookedTable #[code(table)]);
hooked!(HookedDirect #[code(direct)]);

/// Holds the calls of the second grammar to those of the first, on a text that is long enough for their fast parts.
macro_rules! compare_long {
    ($table:expr, $direct:expr, $text:expr) => {{
        let text: &str = $text;
        let expected = $table.parse(text).map_err(|error| error.to_string());
        assert_eq!($direct.parse(text).map_err(|error| error.to_string()), expected);

        let mut stream = $direct.stream();
        let streamed = text.as_bytes().chunks(3_001).try_for_each(|piece| stream.feed(piece));
        assert_eq!(streamed.and_then(|()| stream.finish()).map_err(|error| error.to_string()), expected);

        let (tree, errors) = $direct.recover_tree(text);
        assert_eq!(errors.first().map(|error| error.span()), $table.parse(text).err().map(|error| error.span()));
        assert_eq!(tree.unwrap().to_string(), $table.recover_tree(text).0.unwrap().to_string());
        assert_eq!(
            $direct.tree(text).ok().map(|tree| tree.to_string()),
            $table.tree(text).ok().map(|tree| tree.to_string())
        );
    }};
}

#[test]
fn direct_code_keeps_in_step_with_hooks_and_modes_on_long_input() {
    let mut random = Random::new(3);
    let mut long = |pieces: &[&str]| (0..1_500).map(|_| random.pick(pieces)).collect::<String>();
    for mistake in ["", "?", ")", "do do do;"] {
        let pieces = ["a;", "do b\n", "  (um c )\n \n", "((do x));", " ", "um "];
        let text = long(&pieces) + mistake + &long(&pieces);
        assert_eq!(HookedTable::sum().parse(&text).is_ok(), mistake.is_empty());
        compare_long!(HookedTable::sum(), HookedDirect::sum(), &text);

        let pieces = ["let let<do>=a;", "do \"é\" >= b;", "do do/;", " //\n", "~"];
        let text = long(&pieces) + mistake + &long(&pieces);
        assert_eq!(ContextualTable::all().parse(&text).is_ok(), mistake.is_empty());
        compare_long!(ContextualTable::all(), ContextualDirect::all(), &text);
    }
}
