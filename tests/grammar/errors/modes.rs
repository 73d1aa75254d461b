//! Errors inside the modes of the scanner.

use crate::support::random::Random;
use bistack::grammar;

grammar! {
    struct Template;
    token Name <- 'a'..='z';
    #[push(string)] token "\"";
    #[pop] token "}";
    mode string {
        token Text <- 'x'..='z';
        #[push(main)] token "{";
        #[pop] token "\"";
    }
    #[push(comment)] skip "<";
    mode comment { #[push(comment)] skip "<"; #[pop] skip ">"; skip '.'; }

    pub expr <- Name | "\"" (Text | "{" expr ++ "," "}")* "\"";
}

#[test]
fn what_is_expected_in_a_mode_is_what_can_come_there() {
    // Each name, and a text of it. The brackets of comments are skips, and only the closer is ever wanted.
    let pieces = [("Name", "a"), ("Text", "x"), ("\"\\\"\"", "\""), ("\"{\"", "{"), ("\"}\"", "}"), ("\",\"", ",")];
    let error_of = |text: &str| Template::expr().parse(text).err();
    let is_viable = |text: &str| error_of(text).is_none_or(|error| error.span().start == text.len());

    let mut random = Random::new(4);
    let mut inside_modes = 0;
    for _ in 0..60 {
        let mut text = String::from("\"");
        for _ in 0..30 {
            let longer = text.clone() + random.pick(&["a", "x", "\"", "{", "{", "}", ",", "<", ">", ">"]);
            if !is_viable(&longer) {
                continue;
            }
            text = longer;
            let Some(at_end) = error_of(&text) else { break };
            inside_modes += 1;

            let can_come = |name: &str, piece: &str| {
                let longer = text.clone() + piece;
                let last = Template::tokens(&longer).map_while(Result::ok).last();
                is_viable(&longer) && last.is_some_and(|token| token.name() == name && token.span().end == longer.len())
            };
            let mut wanted: Vec<_> =
                pieces.iter().filter(|(name, piece)| can_come(name, piece)).map(|pair| pair.0).collect();
            wanted.extend(is_viable(&format!("{text}>")).then_some("\">\""));
            let mut expected = at_end.expected().to_vec();
            expected.sort();
            wanted.sort();
            assert_eq!(expected, wanted, "{text}");
            assert_eq!(error_of(&format!("{text}?")).unwrap().expected(), at_end.expected(), "{text}");
            assert_eq!(Template::expr().recover(&text).1[0].expected(), at_end.expected(), "{text}");
        }
    }
    assert!(inside_modes > 200, "{inside_modes}");
}

macro_rules! blocks {
    ($name:ident { $($tokens:tt)* }) => {
        grammar! {
            struct $name;
            skip (' ' | '\n')+;
            token Name <- 'a'..='z'+;
            $($tokens)*
            pub file <- ("fn" Name block)*;
            block <- "{" ("let" Name "=" Name ";" | "if" Name block)* "}";
        }
    };
}

blocks!(Plain {});
blocks!(Moded { #[push(main)] token "{"; #[pop] token "}"; });
blocks!(Hooked {
    #[push(main)] token "{";
    #[pop] token "}" -> { if !scanner.can_take(token!("}")) { scanner.insert_before(token!(";")) } };
});
blocks!(Steered {
    token "{" -> { scanner.push(mode!(main)) };
    token "}" -> { scanner.pop(); if !scanner.can_take(token!("}")) { scanner.insert_before(token!(";")) } };
});

const SOUND: &str = "fn a { if x { let y = z ; } let u = v ; } fn b { let p = q ; } fn c { if p { } }";

#[test]
fn modes_that_follow_the_brackets_change_no_error() {
    let words: Vec<_> = SOUND.split(' ').collect();
    let summary = |error: bistack::Error| (error.span(), error.expected().to_vec(), error.opened_at());
    let mut random = Random::new(5);
    for _ in 0..300 {
        let mut damaged = words.clone();
        damaged[random.below(words.len())] = random.pick(&["", "?", "=", "{", "}", "w", ";"]);
        let text = damaged.join(" ");
        assert_eq!(Moded::file().parse(&text).map_err(summary), Plain::file().parse(&text).map_err(summary), "{text}");
    }
}

#[test]
fn a_closer_that_a_repair_puts_in_leaves_its_mode() {
    for (at, _) in SOUND.match_indices('}') {
        let text = [&SOUND[..at], &SOUND[at + 1..]].concat();
        let counts = [Moded::file().recover(&text), Hooked::file().recover(&text), Steered::file().recover(&text)];
        assert_eq!(counts.map(|(value, errors)| (value, errors.len())), [(Some(()), 1); 3], "{text}");
    }
}

#[test]
fn a_token_that_reads_on_in_vain_is_one_error() {
    grammar! {
        struct Heredocs;
        type State = &'static str;
        skip ' '+;
        token Name <- 'a'..='z'+;
        token Whole <- "<<" read_on! { rest.find(*state).map(|at| at + state.len()) };
        #[push(document)] token ">>";
        mode document { #[pop] token Body <- '\n' read_on! { rest.find("END").map(|at| at + 3) }; }
        pub file <- (Name "=" (Name | Whole | ">>" Body) "\n")*;
    }
    for opener in ["<<", ">>"] {
        let text = format!("a = b\nc = {opener}\none two\nthree ! four\nfive six seven\nx = y\nso it goes\n");
        let first = Heredocs::file(&mut "END").parse(&text).unwrap_err();
        let (value, errors) = Heredocs::file(&mut "END").recover(&text);
        assert_eq!((value, errors.len()), (Some(()), 1), "{errors:?}");
        assert!(errors[0].is_incomplete() && errors[0].to_string().starts_with(&first.to_string()), "{errors:?}");
    }
}

#[test]
fn a_closer_that_reads_on_is_put_in_and_leaves_its_mode() {
    grammar! {
        struct Fenced;
        skip (' ' | '\n')+;
        token Name <- 'a'..='z'+;
        #[push(text)] token "<";
        mode text {
            token Text <- 'a'..='z'+;
            token End <- '>' read_on! { Some(rest.bytes().take_while(|&byte| byte == b'>').count()) } -> { scanner.pop() };
        }
        pub lines: usize <- all:line* => { all.len() };
        line <- Name "=" "<" Text? End;
    }
    let (count, errors) = Fenced::lines().recover(&format!("a = <b\n{}", "c = <d>>\n".repeat(20)));
    assert_eq!((count, errors.len()), (Some(21), 1), "{errors:?}");
}

#[test]
fn an_error_alternative_leaves_the_modes_of_the_text_that_it_takes() {
    grammar! {
        struct Strings;
        skip ' '+;
        token Name <- 'a'..='z'+;
        #[push(string)] token "<";
        #[pop] token "}";
        mode string { token Text <- (ANY - ('>' | '{' | '?'))+; #[push(main)] token "{"; #[pop] token ">"; }
        pub lines: Vec<bool> <- (value ";" => { true } | ERROR ";" => { false })*;
        value <- Name | "<" (Text | "{" value "}")* ">";
    }
    for bad in ["<a ? b; c>", "<a {b c} d>", "<a {b ?", "<a {<b ? c>} d>"] {
        let (lines, errors) = Strings::lines().recover(&format!("a; {bad}; <b {{c}}>; d;"));
        assert_eq!((lines.unwrap(), errors.len()), (vec![true, false, true, true], 1), "{bad}: {errors:?}");
    }
}
