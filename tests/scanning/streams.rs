//! Streams and readers, held to `parse`.

use crate::{Random, jumble};
use bistack::{ErrorKind, grammar};
use std::io::{self, Read};

grammar! {
    struct Notes;
    type Error = String;
    skip (' ' | '\r' | '\n')+;
    skip "/*" (ANY - '*')* "*/";
    token Name <- ('a'..='z' | 'é' | '😀')+;
    token Number: u8 <- '0'..='9'+ ('.' '0'+)? => { text.parse().map_err(|_| format!("bad {text}"))? };
    token Raw <- '#'+ '"' read_on! { rest.find(&format!("\"{}", &text[..text.len() - 1])).map(|at| at + text.len()) };

    pub notes: String <- () => { String::new() } | all:notes one:note => { format!("{all}{one}{span:?};") };
    note: String
        <- name:Name "(" inner:notes ")" => {
               if name == "no" { return Err("refused".into()); }
               format!("{name}({inner})")
           }
         | "[" all:text!((Name | Number)*) "]" => { all.into() }
         | number:Number &Name => { number.to_string() }
         | raw:Raw => { raw.into() };

    pub count: usize <- () => { 0 } | count:count Name Number? "." => { count + 1 };
    pub flat <- Name*;
    pub wrapped: (String, usize, String) <- a:Name "(" n:count b:text!(")" Name) => { (a.into(), n, b.into()) };
    pub borrowing: usize <- words:word* => { words.concat().len() };
    word: &'input str <- Name;
}

fn in_pieces<'p>(pieces: impl IntoIterator<Item = &'p [u8]>, buffer: usize) -> Result<String, bistack::Error<String>> {
    let mut stream = Notes::notes().max_buffer(buffer).stream();
    pieces.into_iter().try_for_each(|piece| stream.feed(piece))?;
    stream.finish()
}

const PIECES: [&str; 19] = [
    "a(",
    "é😀(",
    "no(",
    ")",
    ")",
    "[",
    "]",
    "[a  1 /* x */ b]",
    "1 a(",
    "1.",
    "300",
    " ",
    "\r\n",
    "\r",
    "/* é",
    "*/",
    "#\"x\"#",
    "##\"\"#",
    "\u{feff}",
];

#[test]
fn a_stream_cut_anywhere_gives_what_parse_gives() {
    let (mut random, mut accepted) = (Random::new(4), 0);
    for _ in 0..1_500 {
        let text = jumble(&mut random, &PIECES, 5);
        let (expected, bytes) = (Notes::notes().parse(&text), text.as_bytes());
        accepted += usize::from(expected.is_ok());
        assert_eq!(in_pieces(bytes.chunks(1), usize::MAX), expected, "{text:?} by bytes");
        for cut in 0..=bytes.len() {
            assert_eq!(in_pieces([&bytes[..cut], &[], &bytes[cut..]], usize::MAX), expected, "{text:?} cut at {cut}");
        }
    }
    assert!(accepted > 300);
}

#[test]
fn letting_go_of_text_changes_no_value_and_no_position() {
    let (mut random, fillers) =
        (Random::new(5), ["[a  1 /* x */ b]", "1 é(\r\n)", "\r\n", "/* é\r */", "#\"x\"#", "b(c())"]);
    for _ in 0..300 {
        let [first, second, third] = [(); 3].map(|()| jumble(&mut random, &fillers, 30));
        let text =
            format!("{first}{}{second}){}{third}", random.pick(&["é(", "no("]), jumble(&mut random, &PIECES[..14], 1));
        let pieces = text.as_bytes().chunks(1 + random.below(90));
        assert_eq!(in_pieces(pieces, 70), Notes::notes().parse(&text), "{text:?}");
    }
}

#[test]
fn the_buffer_follows_the_longest_token_and_not_the_input() {
    let records = "name 12 .\n".repeat(30_000);
    assert_eq!(Notes::count().max_buffer(32).parse_reader(records.as_bytes()).unwrap(), 30_000);
    Notes::flat().max_buffer(32).parse_reader("a b ".repeat(30_000).as_bytes()).unwrap();
    let wrapped = format!("first({records})  last");
    assert_eq!(Notes::wrapped().parse_reader(wrapped.as_bytes()).unwrap(), ("first".into(), 30_000, ")  last".into()));
    let error = Notes::count().parse_reader(format!("{records}  é é").as_bytes()).unwrap_err();
    assert_eq!((error.line(), error.column(), error.span()), (30_001, 5, 300_005..300_007));
    let error = Notes::count().max_buffer(32).parse_reader("a".repeat(40).as_bytes()).unwrap_err();
    assert_eq!(
        error.to_string(),
        "1:33: the stream needs more than its buffer of 32 bytes; `.max_buffer(n)` raises that"
    );
}

#[test]
fn a_long_token_that_comes_byte_by_byte_is_not_scanned_again_each_time() {
    let text = format!("#\"{}\"# {}()", "x".repeat(100_000), "a".repeat(100_000));
    assert_eq!(in_pieces(text.as_bytes().chunks(1), usize::MAX), Notes::notes().parse(&text));
}

#[test]
fn a_list_of_values_that_borrow_keeps_all_its_text() {
    assert_eq!(Notes::borrowing().parse_reader("ab cd".as_bytes()).unwrap(), 4);
    assert!(Notes::borrowing().max_buffer(4).parse_reader("ab cd".as_bytes()).is_err());
}

#[test]
fn bytes_that_are_not_utf8_are_an_error_at_their_place() {
    let message = |bytes: &[u8]| in_pieces(bytes.chunks(1), 64).unwrap_err().to_string();
    assert_eq!(message(b"a(\n\xc3(b"), "2:1: the input is not UTF-8");
    assert_eq!(message(b"a()\xf0\x9f"), "1:4: the input ends inside a character");
    assert!(message(b") \xff").starts_with("1:1: unexpected `)`"));
}

#[test]
fn a_stream_that_has_failed_keeps_failing() {
    let mut stream = Notes::notes().stream();
    let error = stream.feed(") a()").unwrap_err();
    assert_eq!(stream.feed("a()"), Err(error.clone()));
    assert_eq!(stream.finish(), Err(error));
    let mut stream = Notes::notes().stream();
    assert_eq!(stream.feed("no() a(").unwrap_err().kind(), &ErrorKind::Action("refused".into()));
    assert_eq!(stream.finish().unwrap_err().kind(), &ErrorKind::AlreadyFailed);
}

/// Gives each of its results in turn.
struct Script(Vec<io::Result<&'static [u8]>>);

impl Read for Script {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.remove(0)?.read(buffer)
    }
}

#[test]
fn short_and_interrupted_reads_go_on_and_other_errors_stop() {
    let interrupted = || Err(io::ErrorKind::Interrupted.into());
    let script = Script(vec![interrupted(), Ok(b"a"), interrupted(), Ok(b". b"), Ok(b"."), Ok(b"")]);
    assert_eq!(Notes::count().parse_reader(script).unwrap(), 2);
    let error =
        Notes::count().parse_reader(Script(vec![Ok(b"a.\nb"), Err(io::Error::other("unplugged"))])).unwrap_err();
    assert_eq!(error.to_string(), "2:2: cannot read on: unplugged");
    assert!(matches!(error.kind(), ErrorKind::Io(cause) if cause.kind() == io::ErrorKind::Other));
}

#[test]
fn a_borrowing_value_that_a_repetition_has_folded_is_not_waited_for() {
    bistack::grammar! {
        struct Keys;
        skip ' ';
        token Key: &'input str <- 'k'+ => { text };
        pub count: usize <- () => { 0 } | before:count key:Key ("a" ";")* => { before + key.len() };
    }
    let mut stream = Keys::count().stream();
    stream.feed(b"kk a;a; k a;").unwrap();
    assert_eq!(stream.finish().unwrap(), 3);
}
