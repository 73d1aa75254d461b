//! The methods and `prefer`, and grammars that other tools get wrong.

use crate::message;
use crate::support::engines::assert_asked_for;
use bistack::grammar;

/// Runs `$check` with `G` as the grammar under each of the options. `$entry` is one of its entries.
macro_rules! under {
    ([$($option:meta),*] $entry:ident $items:tt $check:block) => { $(under!(@one $option, $entry $items $check);)* };
    (@one $option:meta, $entry:ident { $($items:tt)* } $check:block) => {{
        grammar! { #[$option] struct G; $($items)* }
        assert_asked_for(stringify!($option), G::$entry().__engine());
        $check
    }};
}

#[test]
fn the_running_example_has_the_states_of_the_slides() {
    under!([method(canonical)] e { pub e <- t*; t <- '(' e ')' | 'a'; } { assert_eq!(G::STATES, 9) });
    under!([code(table), method(lalr)] e { pub e <- t*; t <- '(' e ')' | 'a'; } { assert!((1..=5).contains(&G::STATES)) });
}

#[test]
fn every_method_takes_empty_rules() {
    under!([code(direct), method(canonical), method(lalr), method(slr), method(trie), prefer(longest), prefer(first)] s {
        pub s: (u8, usize) <- "[" sign:sign items:"a"* "]" => { (sign, items.len()) };
        sign: u8 <- () => { 0 } | "-" => { 1 };
    } {
        assert_eq!(["[]", "[-aa]"].map(|text| G::s().parse(text).unwrap()), [(0, 0), (1, 2)]);
        assert!(G::s().parse("[a-]").is_err());
    });
    under!([code(direct), method(canonical), method(lalr)] s { pub s <- b b a; a <- (); b <- (); } { G::s().parse("").unwrap() });
}

#[test]
fn the_default_takes_what_lalr_cannot() {
    under!([code(table), code(direct), method(canonical)] s {
        pub s: u8 <- m "a" | n "a";
        m: u8 <- "t" p => { 1 } | "t" q "b" => { 2 };
        n: u8 <- "u" q => { 3 } | "u" p "b" => { 4 };
        p <- "x";
        q <- "x";
    } {
        assert_eq!(["txa", "txba", "uxa", "uxba"].map(|text| G::s().parse(text).unwrap()), [1, 2, 3, 4]);
    });
}

#[test]
fn merging_does_not_spread_what_precedence_settled() {
    under!([code(table), code(direct), method(canonical)] s {
        precedence { left "a"; }
        pub s <- "a" x "a" | "b" x "b";
        x <- "a" | "a" "a";
    } {
        G::s().parse("baab").unwrap();
        assert!(G::s().parse("aaa").is_ok() && G::s().parse("aaaa").is_err());
    });
}

#[test]
fn left_recursion_of_every_kind_parses() {
    under!([code(table), code(direct)] direct {
        pub direct <- direct "a" | "a";
        pub mutual <- other "a" | "c";
        other <- mutual "b";
    } {
        assert!(G::direct().parse("aaa").is_ok() && G::mutual().parse("cbaba").is_ok());
    });
    // Behind a rule that can be empty it is a conflict, and settling that must not make a loop.
    under!([prefer(longest)] s { pub s <- empty s "a" | "b"; empty <- (); } {
        assert!(G::s().parse("b").is_ok() && G::s().parse("a").is_err());
    });
}

#[test]
fn prefer_settles_the_dangling_else_either_way() {
    macro_rules! dangling {
        ($option:meta, $expected:literal) => {
            under!([$option] s {
                pub s: String <- "i" s:s => { format!("(i{s})") } | "i" a:s "e" b:s => { format!("(i{a}e{b})") } | "x" => { "x".into() };
            } {
                assert_eq!(G::s().parse("iixex").unwrap(), $expected);
            })
        };
    }
    dangling!(prefer(longest), "(i(ixex))");
    dangling!(prefer(first), "(i(ix)ex)");
}

#[test]
fn the_trie_finds_an_error_later_than_the_default() {
    under!([code(table)] s { pub s <- "(" s ")" | "a" "b"; } { assert_eq!(G::s().parse("ab(ab)").unwrap_err().span(), 2..3) });
    under!([code(table)] s { pub s <- "(" t; t <- "a" "b"; } { assert!(message(G::s().parse("ab")).starts_with("1:1:")) });
    under!([method(trie)] s { pub s <- "(" t; t <- "a" "b"; } { assert!(message(G::s().parse("ab")).starts_with("1:3:")) });
}
