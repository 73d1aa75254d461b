//! Text as people save it.

use bistack::{decode, grammar};

grammar! {
    struct Words;
    skip (' ' | '\r' | '\n')+;
    token Word <- 'a'..='z'+;
    pub count: usize <- words:Word* => { words.len() };
}

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn utf8_and_utf16_are_read_with_and_without_a_mark() {
    for text in ["", "a", "naïve 😀 text\r\n"] {
        for saved in [text.to_owned(), format!("\u{feff}{text}")] {
            for bytes in [saved.clone().into_bytes(), utf16(&saved, u16::to_le_bytes), utf16(&saved, u16::to_be_bytes)]
            {
                assert_eq!(decode(&bytes).unwrap(), text, "{bytes:?}");
            }
        }
    }
}

#[test]
fn other_bytes_get_their_place_and_their_likely_cause() {
    for (bytes, offset, place, cause) in [
        (&b"a\r\ncaf\xe9 au lait"[..], 6, "2:4", "Windows-1252"),
        (b"\xef\xbb\xbfab\xe2\x82", 5, "1:3", "cut short"),
        (b"\x1f\x8b\x08\x00", 1, "1:2", "binary or compressed"),
        (b"\xff\xfea\0\x00\xd8a\0", 4, "1:2", "surrogate"),
        (b"\xfe\xff\0a\0", 4, "1:2", "cut short"),
        (b"\xff\xfe\0\0a\0\0\0", 0, "1:1", "UTF-32"),
    ] {
        let error = decode(bytes).unwrap_err();
        let message = error.to_string();
        assert!(error.offset() == offset && message.starts_with(place) && message.contains(cause), "{error:?}");
    }
}

#[test]
fn a_leading_mark_is_passed_over_unless_the_grammar_has_it() {
    grammar! { struct Any; pub count: usize <- all:ANY* => { all.len() }; }
    let text = "\u{feff}two words";
    assert_eq!(Words::count().parse(text).unwrap(), 2);
    assert_eq!(Words::count().parse_reader(text.as_bytes()).unwrap(), 2);
    assert_eq!(Words::count().parse("two \u{feff}").unwrap_err().column(), 5);
    assert_eq!(Any::count().parse(text).unwrap(), 10);
}

#[test]
fn each_kind_of_line_end_counts_once() {
    for end in ["\n", "\r\n", "\r"] {
        let text = ["a", "", "b ?"].join(end);
        let mut stream = Words::count().stream();
        let streamed = text.bytes().try_for_each(|byte| stream.feed(&[byte])).and_then(|()| stream.finish());
        for error in [Words::count().parse(&text).unwrap_err(), streamed.unwrap_err()] {
            assert_eq!((error.line(), error.column()), (3, 3), "{end:?}");
        }
    }
}

#[test]
fn decoded_text_can_be_passed_as_it_is() {
    bistack::patterns! { struct Marks; "?"; }
    let text = decode(b"a ?").unwrap();
    assert!(Words::count().parse(&text).unwrap_err().render("file", &text).contains("1 | a ?"));
    assert_eq!(Marks::find_iter(&text).count(), 1);
}
