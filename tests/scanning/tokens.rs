//! Token patterns, longest match, and `G::tokens`.

use bistack::{ErrorKind, grammar};

/// The names and texts of the tokens, with `!` for an error.
macro_rules! scan {
    ($tokens:expr) => {{
        let spell = |token: Result<bistack::Token<_>, _>| {
            token.map_or("!".into(), |own| format!("{}:{}", own.name(), own.text()))
        };
        $tokens.map(spell).collect::<Vec<String>>().join(" ")
    }};
}
pub(crate) use scan;

/// Runs `$check` with `G` as the grammar under the tables, direct code and the NFA.
macro_rules! each_scanner {
    ($items:tt $check:block) => {
        each_scanner!(@one code(table), $items $check);
        each_scanner!(@one code(direct), $items $check);
        each_scanner!(@one scanner(nfa), $items $check);
    };
    (@one $option:meta, { $($items:tt)* } $check:block) => {{
        // The macro warns where it writes no direct code though that is asked for.
        #[deny(deprecated)]
        {
            bistack::grammar! { #[$option] struct G; $($items)* }
            $check
        }
    }};
}
pub(crate) use each_scanner;

#[test]
fn the_longest_match_wins_and_the_scanner_backs_up() {
    each_scanner!({ token A <- 'a'; token B <- 'a'+ 'b'; } { assert_eq!(scan!(G::tokens("aaaba")), "B:aaab A:a") });
    each_scanner!({ token A <- 'a'; token B <- 'a'+ 'b'; } { assert_eq!(scan!(G::tokens("aa")), "A:a A:a") });
    each_scanner!({ token A <- 'a'+; token B <- "ab"; } { assert_eq!(scan!(G::tokens("aab")), "A:aa !") });
    each_scanner!({ skip ' '; token Not <- "not"; token NotIn <- "not in"; token Name <- 'a'..='z'+; } {
        assert_eq!(scan!(G::tokens("not x not i not in")), "Not:not Name:x Not:not Name:i NotIn:not in");
    });
}

#[test]
fn overshooting_takes_linear_time() {
    each_scanner!({ token A <- 'a'; token B <- 'a'* 'b'; pub all <- (A | B)*; } {
        let text = "a".repeat(1_000_000);
        assert_eq!(G::tokens(&text).count(), text.len());
        G::all().parse(&text[..200_000]).unwrap();
    });
}

#[test]
fn a_dfa_that_would_blow_up_is_not_built() {
    grammar! {
        struct Window;
        token Far <- ('a' | 'b')* 'a' ('a' | 'b'){24};
    }
    let text = format!("bba{}", "b".repeat(24));
    assert_eq!(Window::tokens(&text).next().unwrap().unwrap().span(), 0..27);
    assert!(Window::tokens(&text[..26]).next().unwrap().is_err());
}

#[test]
fn huge_tokens_and_long_runs_of_skips_need_no_stack() {
    grammar! {
        struct Big;
        skip "#" (ANY - '\n')* '\n';
        token Text <- '"' (ANY - ('"' | '\\') | '\\' ANY)* '"';
        pub length: usize <- text:Text => { text.len() };
    }
    let text = format!("{}\"{}\"", "#\n".repeat(1_000_000), "é\\\"x".repeat(2_000_000));
    assert_eq!(Big::length().parse(&text).unwrap(), 10_000_002);
}

#[test]
fn any_is_one_character_of_any_length() {
    each_scanner!({ token One <- ANY; } {
        let spans: Vec<_> = G::tokens("aé€😀").map(|token| token.unwrap().span()).collect();
        assert_eq!(spans, [0..1, 1..3, 3..6, 6..10]);
    });
    each_scanner!({ token Quoted <- '\'' ANY '\''; token Rest <- '#' ANY*; } {
        assert_eq!(scan!(G::tokens("'é''😀'#é€")), "Quoted:'é' Quoted:'😀' Rest:#é€");
        assert_eq!(G::tokens("'éé'").next().unwrap().unwrap_err().span(), 0..5);
    });
}

#[test]
fn regexes_case_and_unicode_classes() {
    each_scanner!({
        skip regex!(r"\s+");
        token Select <- nocase!("sélect");
        token Number <- regex!(r"[0-9]+(\.[0-9]+)?");
        token Name <- unicode!(XID_Start) unicode!(XID_Continue)*;
        pub query: &'input str <- word:nocase!("from") Select Number Name => { word };
    } {
        assert_eq!(scan!(G::tokens("SÉLect\u{2003}1.5 größe_1 sélects €")), "Select:SÉLect Number:1.5 Name:größe_1 Name:sélects !");
        assert_eq!(G::query().parse("From sélect 1 λ").unwrap(), "From");
    });
}

#[test]
fn a_byte_grammar_reads_what_is_not_utf8() {
    grammar! {
        #[bytes]
        struct Packet;
        class High(b'\x80'..=b'\xff');
        token Word <- ('a'..='z' | "é")+;
        pub packet: (Vec<u8>, &'input [u8]) <- b"\x00\x01" high:High* ":" word:Word => { (high, word) };
    }
    assert_eq!(Packet::packet().parse(b"\x00\x01\xff\x80:caf\xc3\xa9").unwrap(), (vec![0xff, 0x80], "café".as_bytes()));
    assert_eq!(Packet::packet().parse(b"\x00\x01:").unwrap_err().expected(), ["Word"]);
    assert_eq!(Packet::tokens(b"\x00\x01").next().unwrap().unwrap().name(), r#""\0\u{1}""#);
}

#[test]
fn tokens_have_kinds_and_the_first_error_is_the_last_item() {
    grammar! {
        struct Words;
        enum Kind;
        skip ' ';
        token Name <- 'a'..='z'+;
        token "+";
    }
    let mut tokens = Words::tokens("\u{feff}a + ? b");
    assert_eq!([(); 2].map(|()| tokens.next().unwrap().unwrap().kind()), [Some(Kind::Name), None]);
    let error = tokens.next().unwrap().unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::InvalidToken) && error.column() == 5 && tokens.next().is_none());
}

#[test]
fn a_byte_order_mark_is_passed_over_unless_the_grammar_can_match_it() {
    each_scanner!({ pub word: usize <- all:'a'* => { all.len() }; pub marked: usize <- '\u{feff}' 'a' => { span.len() }; } {
        assert_eq!((G::word().parse("\u{feff}aa").unwrap(), G::marked().parse("\u{feff}a").unwrap()), (2, 4));
        assert_eq!(G::word().parse("\u{feff}a\u{feff}").unwrap_err().column(), 2);
    });
}

#[test]
fn a_run_near_the_end_of_the_input_is_not_cut_inside_a_character() {
    bistack::grammar! {
        #[code(table)]
        struct Lines;
        token Line <- '#' (ANY - '\n')*;
        pub line: &'input str <- Line;
    }
    for (blanks, letter) in (0..4).flat_map(|blanks| ["é", "€", "😀"].map(|letter| (blanks, letter))) {
        for count in 0..20 {
            let text = format!("#{}{}", " ".repeat(blanks), letter.repeat(count));
            assert_eq!(Lines::line().parse(&text).unwrap(), text);
        }
    }
}
