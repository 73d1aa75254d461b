//! The text that an error points at, and the error behind it.

use crate::message;
use bistack::{ErrorKind, grammar};
use std::error::Error;
use std::fmt::{self, Display, Formatter};
use std::num::ParseIntError;

#[test]
fn a_token_that_a_hook_has_put_in_is_blamed_on_what_is_written() {
    grammar! {
        struct Script;
        skip ' '+;
        skip '\n' ' '* -> { scanner.insert(token!(";")) };
        token "}" -> { if !scanner.can_take(token!("}")) { scanner.insert_before(token!(";")) } };
        token "++" -> { scanner.set_kind(token!("+")); scanner.insert(token!("+")) };
        EOI -> { if !scanner.can_take(token!("{")) { scanner.insert(token!(";")) } };
        token Name <- 'a'..='z'+;
        pub script <- statement*;
        statement <- Name ++ "+" ";" | "{" script "}";
    }
    let cases = [
        ("{ a + }", 6..7, "`}`"),
        ("a + \n  b", 4..5, "end of line"),
        ("a ++ b", 2..4, "`++`"),
        ("a +", 3..3, "end of input"),
    ];
    for (text, span, found) in cases {
        let mut stream = Script::script().stream();
        let streamed = text.bytes().try_for_each(|byte| stream.feed([byte])).and_then(|()| stream.finish());
        for error in [
            Script::script().parse(text).unwrap_err(),
            Script::script().recover(text).1.remove(0),
            streamed.unwrap_err(),
        ] {
            assert_eq!(error.span(), span, "{error}");
            assert!(error.to_string().contains(&format!("unexpected {found}; expected Name")), "{error}");
        }
    }
    assert!(matches!(Script::script().parse("a +").unwrap_err().kind(), ErrorKind::UnexpectedEnd));
}

#[test]
fn a_stray_character_is_not_taken_for_the_start_of_running_text() {
    grammar! {
        #[scanner(contextual)]
        struct Page;
        token Text <- (ANY - '<')+;
        token Name <- 'a'..='z'+;
        pub page: Vec<&'input str> <- (Text | "<" Name ">")*;
    }
    let page = "A line of the page.\n".repeat(100);
    for (tag, stray) in [("<a?>", "?"), ("<?a>", "?"), ("<a12>", "12"), ("<a!!>", "!!"), ("<aé>", "é")] {
        let text = format!("{tag}{page}<b>");
        assert_eq!(&text[Page::page().parse(&text).unwrap_err().span()], stray);
        let (parts, errors) = Page::page().recover(&text);
        assert!(errors.len() == 1 && parts.unwrap().concat().contains(&page), "{errors:?}");
    }
}

#[test]
fn a_label_names_a_rule_that_begins_with_something_empty() {
    grammar! {
        struct Labels;
        pub block <- "{" declaration "}";
        #[label("a declaration")]
        declaration <- marks visibility ("fn" | "struct");
        marks <- () | marks "#";
        visibility <- "pub"?;
    }
    assert_eq!(message(Labels::block().parse("{}")), "1:2: unexpected `}`; expected a declaration");
    assert_eq!(Labels::block().parse("{pub}").unwrap_err().expected(), ["\"fn\"", "\"struct\""]);
}

#[derive(Debug)]
struct BadPort(ParseIntError);

impl Display for BadPort {
    fn fmt(&self, formatter: &mut Formatter) -> fmt::Result {
        formatter.write_str("bad port")
    }
}

impl Error for BadPort {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        Some(&self.0)
    }
}

/// Whether the source of `error` is the [`ParseIntError`], and its message that of the [`BadPort`].
fn has_cause(error: &dyn Error) -> bool {
    error.to_string().ends_with("bad port") && error.source().is_some_and(|source| source.is::<ParseIntError>())
}

#[test]
fn the_source_is_that_of_the_error_of_the_action() {
    grammar! {
        struct Boxed;
        token Port <- '0'..='9'+ -> { text.parse::<u16>().map_err(BadPort)?; };
        pub port <- Port;
    }
    assert!(has_cause(&Boxed::port().parse("99999").unwrap_err()));
    assert!(has_cause(&Boxed::port().recover("99999").1[0]));
    assert!(has_cause(&Boxed::tokens("99999").next().unwrap().unwrap_err()));

    grammar! {
        #[method(top_down)]
        struct Typed;
        type Error = BadPort;
        token Port: u16 <- '0'..='9'+ => { text.parse().map_err(BadPort)? };
        pub port: u16 <- Port;
    }
    assert!(has_cause(&Typed::port().parse("99999").unwrap_err()));

    grammar! {
        struct Worded;
        type Error = String;
        pub never <- "a" => { Err("no")? };
    }
    assert!(Worded::never().parse("a").unwrap_err().source().is_none());
}

#[test]
fn the_error_of_a_reader_is_in_the_chain_once() {
    struct Broken;
    impl std::io::Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> std::io::Result<usize> {
            Err(std::io::Error::other(BadPort("x".parse::<u8>().unwrap_err())))
        }
    }
    grammar! {
        struct Any;
        pub any <- "a";
    }
    assert!(has_cause(&Any::any().parse_reader(Broken).unwrap_err()));
}
