//! Input of 4 GiB, where 32 bits run out. These are apart from the other tests so that only they need be optimised.

use bistack::{ErrorKind, grammar};

#[test]
#[ignore = "it needs 5 GB of memory, and an optimised build to be quick"]
#[cfg(target_pointer_width = "64")]
fn positions_go_past_four_gibibytes() {
    grammar! {
        #[bytes]
        struct G;
        skip '\0'+;
        pub word: std::ops::Range<usize> <- "word" => { span };
    }
    let (at, mut input) = (1 << 32, vec![0; (1 << 32) + 4]);
    input[at..].copy_from_slice(b"word");
    assert_eq!(G::word().parse(&input).unwrap(), at..at + 4);
    input[at + 3] = b'k';
    let error = G::word().parse(&input).unwrap_err();
    assert_eq!((error.span(), error.column()), (at..at + 4, at + 1));
}

#[test]
#[ignore = "it scans 4 GiB, and needs an optimised build to be quick"]
#[cfg(target_pointer_width = "64")]
fn an_input_may_pass_four_gibibytes() {
    grammar! {
        #[bytes]
        struct Sparse;
        skip '\0' read_on! { Some(rest.iter().position(|&byte| byte != 0).unwrap_or(rest.len())) };
        pub start <- "a" last:pair;
        pair <- "b" "c";
    }

    const FAR: usize = (1 << 32) + 5;
    let mut input = vec![0; FAR + 4];
    input[0] = b'a';
    input[FAR..FAR + 3].copy_from_slice(b"b\0c");
    let tree = Sparse::start().tree(&input).unwrap();
    assert_eq!(tree.root().field("last").unwrap().span(), FAR..FAR + 3);
    assert_eq!(tree.token_at(1 << 32).unwrap().span(), 1..FAR);
    assert_eq!(tree.token_at(FAR + 2).unwrap().text(), b"c");
}

grammar! {
    #[bytes]
    struct Log;
    type State = Vec<bistack::Position>;
    skip '.'+;
    skip '\n';
    token Text <- '"' 'a'..='z'* '"';
    pub log <- () | log record;
    record <- place:position!("(") (Text | "=")* ")" => { state.push(place) };
}

const LINE: usize = 1 << 16;
/// One line short of 4 GiB, which is all that a stream takes on a 32-bit machine.
const LINES: usize = (1 << 16) - 1;

/// A line of [`LINE`] bytes that ends with `end`.
fn line(end: &str) -> String {
    ".".repeat(LINE - end.len()) + end
}

/// Gives `feed` all of the [`LINES`] but the last.
fn feed_most(mut feed: impl FnMut(&str)) {
    let line = line("(=)\n");
    for _ in 1..LINES {
        feed(&line);
    }
}

#[test]
#[ignore = "it scans 4 GiB, and needs an optimised build to be quick"]
fn a_stream_passes_four_gibibytes_or_names_its_limit() {
    let mut places = Vec::new();
    let mut stream = Log::log(&mut places).stream();
    feed_most(|line| stream.feed(line).unwrap());
    let result = stream.feed(line("(=)\n").repeat(3));

    if cfg!(target_pointer_width = "64") {
        result.unwrap();
        stream.finish().unwrap();
        assert_eq!(places.len(), LINES + 2);
    } else {
        let error = result.unwrap_err();
        assert!(matches!(*error.kind(), ErrorKind::TooLong { limit, .. } if limit == LINES * LINE));
        let message = "65536:1: the input is longer than the 4294901760 bytes that a stream takes on this platform";
        assert_eq!(error.to_string(), message);
        assert_eq!(stream.finish().unwrap_err().to_string(), message);
        // The last record may wait for the token after it.
        assert!(places.len() >= LINES - 1);
    }
    for (index, place) in places.iter().enumerate() {
        assert_eq!((place.offset(), place.line(), place.column()), (index * LINE + (LINE - 4), index + 1, LINE - 3));
    }
}

#[test]
#[ignore = "it scans 4 GiB, and needs an optimised build to be quick"]
fn an_error_just_below_four_gibibytes_has_its_place() {
    let mut places = Vec::new();
    let mut stream = Log::log(&mut places).stream();
    feed_most(|line| stream.feed(line).unwrap());
    stream.feed(line("(\"ab\"=")).unwrap();

    let (error, end) = (stream.finish().unwrap_err(), LINES * LINE);
    assert!(matches!(error.kind(), ErrorKind::UnexpectedEnd));
    assert_eq!((error.span(), error.line(), error.column()), (end..end, LINES, LINE + 1));
    assert_eq!(error.opened_at(), Some(end - 6..end - 5));
}

#[test]
#[ignore = "it scans 4 GiB, and needs an optimised build to be quick"]
fn patterns_are_found_past_four_gibibytes() {
    bistack::patterns! { struct Records; "(=)"; }

    let (mut stream, line) = (Records::stream(), line("(=)\n"));
    for number in 1..=LINES as u64 + 2 {
        let end = usize::try_from(number * LINE as u64 - 1).unwrap_or(usize::MAX);
        let mut spans = stream.feed(&line).map(|found| found.span());
        assert_eq!((spans.next(), spans.next()), (Some(end - 3..end), None));
    }
}
