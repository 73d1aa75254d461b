//! Where a token meets the end of the input, of a piece, of a character or of a line.

use bistack::{ErrorKind, grammar};

grammar! {
    struct Counted;
    type State = Vec<String>;
    token Blob <- '0'..='9' ':' read_on! { text[..1].parse().ok() };
    token Quoted <- '<' read_on! { rest.find('>').map(|at| at + 1) };
    token Digits <- '#' read_on! { Some(rest.bytes().take_while(u8::is_ascii_digit).count()) };
    token Word <- 'a'..='z'+;
    skip '%' read_on! { Some(1) };
    pub log <- record*;
    record <- whole:text!(Blob | Quoted | Digits | Word "\n") => { state.push(whole.into()) };
}

/// The records whose actions have run once `text` is fed in pieces of `size`, and before the stream is finished.
fn records_fed(text: &str, size: usize) -> Vec<String> {
    let mut records = Vec::new();
    let mut stream = Counted::log(&mut records).stream();
    text.as_bytes().chunks(size).for_each(|piece| stream.feed(piece).unwrap());
    drop(stream);
    records
}

#[test]
fn reading_on_into_a_character_is_an_error() {
    Counted::log(&mut Vec::new()).parse("2:é%a").unwrap();
    for text in ["1:é", "3:é€", "%é"] {
        let error = Counted::log(&mut Vec::new()).parse(text).unwrap_err();
        assert!(matches!(error.kind(), ErrorKind::InvalidToken) && !error.is_incomplete(), "{text}: {error}");
        assert!(Counted::tokens(&mut Vec::new(), text).any(|token| token.is_err()), "{text}");
        assert_eq!(Counted::log(&mut Vec::new()).find_iter(text).count(), 0, "{text}");
    }
}

#[test]
fn reading_on_past_the_end_is_incomplete() {
    for text in ["5:abc", "1:", "<ab", "%"] {
        let error = Counted::log(&mut Vec::new()).parse(text).unwrap_err();
        assert!(error.is_incomplete(), "{text}: {error}");
        assert!(Counted::tokens(&mut Vec::new(), text).any(|token| token.is_err()), "{text}");

        let streamed = Counted::log(&mut Vec::new()).parse_reader(text.as_bytes()).unwrap_err();
        assert_eq!(streamed.to_string(), error.to_string());
    }
}

#[test]
fn a_stream_runs_a_finished_record_however_it_was_cut() {
    for length in [10, 1_000, 5_000, 10_000] {
        let word = "a".repeat(length);
        for text in [format!("{word}\n"), format!("<{word}>")] {
            for size in [text.len(), 1_000, 100, 7] {
                assert_eq!(
                    records_fed(&text, size).len(),
                    1,
                    "{} and {length} letters in pieces of {size}",
                    &text[..1]
                );
            }
        }
    }
}

#[test]
fn a_stream_holds_back_only_a_token_that_could_read_further() {
    for size in [1, 9] {
        assert_eq!(records_fed("3:abc", size), ["3:abc"]);
        assert_eq!(records_fed("0:", size), ["0:"]);
        assert_eq!(records_fed("<>", size), ["<>"]);
        assert_eq!(records_fed("#12#34", size), ["#12"]);
    }
}

#[test]
fn an_error_at_a_line_end_stays_on_its_line() {
    grammar! {
        struct Settings;
        skip ' ' | '\r';
        token Name <- 'a'..='z'+;
        pub lines <- (Name "=" Name "\n")*;
    }
    for end in ["\n", "\r\n"] {
        let text = ["a = b", "c =", "d = e", ""].join(end);
        let parsed = Settings::lines().parse(&text).unwrap_err();
        assert!(matches!((parsed.line(), parsed.column()), (2, 4 | 5)), "{parsed}");
        assert!(parsed.render("settings", &text).contains("2 | c ="));

        let mut stream = Settings::lines().stream();
        let streamed = text.bytes().try_for_each(|byte| stream.feed([byte])).unwrap_err();
        let recovered = &Settings::lines().recover(&text).1[0];
        for other in [&streamed, recovered] {
            assert_eq!((other.line(), other.column()), (parsed.line(), parsed.column()));
        }
    }
}

#[test]
fn an_unexpected_token_from_a_hook_is_incomplete_only_at_the_end() {
    grammar! {
        struct Lines;
        skip ' '+;
        token End;
        skip ';' -> { scanner.insert(token!(End)) };
        EOI -> { scanner.insert(token!(End)) };
        pub line <- "a" "b" End;
    }
    let is_incomplete = |text| Lines::line().parse(text).unwrap_err().is_incomplete();
    assert_eq!(["a", "a ", "a; ", "a;b"].map(is_incomplete), [true, true, false, false]);
}

#[test]
fn input_that_an_action_or_a_hook_quotes_is_escaped() {
    grammar! {
        struct Names;
        token Quoted <- '"' (ANY - '"')* '"';
        token Bracketed <- '[' (ANY - ']')* ']' -> { Err(format!("unknown name {text}"))? };
        pub name <- name:Quoted => { Err(format!("unknown name {name}"))? } | Bracketed;
    }
    for text in ["\"a\u{1b}[2J\nb\"", "[a\u{1b}\r\u{85}\nb]"] {
        let error = Names::name().parse(text).unwrap_err();
        let (shown, rendered) = (error.to_string(), error.render("names", text));
        assert!(shown.contains("unknown name") && !shown.contains(char::is_control), "{shown:?}");
        assert!(!rendered.contains(['\u{1b}', '\r', '\u{85}']) && !rendered.contains("\nb"), "{rendered:?}");
    }
}

#[test]
fn a_call_with_only_text_on_foreign_tokens_names_parse_tokens() {
    grammar! {
        struct Bits;
        type Token = bool;
        token "1" = true;
        pub ones <- "1"+;
    }
    Bits::ones().parse_tokens("1", [(true, 0..1)]).unwrap();

    let recovered = Bits::ones().recover("1").1.into_iter().next();
    for error in [Bits::ones().parse("1").err(), Bits::ones().tree("1").err(), recovered] {
        let message = error.unwrap().to_string();
        assert!(message.contains("parse_tokens"), "{message}");
    }
}

/// It would take minutes if each keyword walked the rest of the word.
#[test]
fn keywords_at_the_front_of_a_long_word_that_is_no_token_take_linear_time() {
    grammar! {
        #[scanner(contextual)]
        struct Moves;
        token Label <- 'a'..='z'+ ':';
        pub moves <- ("up" | nocase!("down"))* ("@" Label)?;
    }
    let text = "updown".repeat(40_000);
    Moves::moves().parse(&text).unwrap();
    assert_eq!(Moves::moves().find_iter(&text).map(|phrase| phrase.span().len()).collect::<Vec<_>>(), [text.len()]);
}
