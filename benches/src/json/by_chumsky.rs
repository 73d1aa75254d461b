//! chumsky with its default, empty error type. Building the parser is part of each call.
use super::Json;
use chumsky::prelude::*;

/// `$run` matches a run of bytes; `$choose` picks among the kinds of value.
macro_rules! grammar {
    ($run:ident, $choose:ident) => {{
        let ws = $run(|b| matches!(b, b' ' | b'\n' | b'\r' | b'\t'));
        let digits = any().filter(u8::is_ascii_digit).ignore_then($run(|b| b.is_ascii_digit()));
        let number = just(b'-')
            .or_not()
            .then(just(b'0').ignored().or(digits))
            .then(just(b'.').then(digits).or_not())
            .then(one_of(b"eE").then(one_of(b"+-").or_not()).then(digits).or_not())
            .to_slice()
            .map(|s| Json::Num(text(s).parse().unwrap()));
        let plain = $run(|b| !matches!(b, b'"' | b'\\' | 0..0x20));
        let unicode = just(b'u').ignore_then(any().filter(u8::is_ascii_hexdigit).repeated().exactly(4));
        let escape = just(b'\\').then(one_of(b"\"\\/bfnrt").ignored().or(unicode));
        let body = plain.then(escape.then(plain).repeated()).to_slice().map(text);
        let string = body.delimited_by(just(b'"'), just(b'"'));
        let punct = move |byte: u8| just(byte).then_ignore(ws);
        ws.ignore_then(recursive(move |value| {
            let member = string.then_ignore(ws).then_ignore(punct(b':')).then(value.clone());
            $choose((
                string.map(Json::Str),
                number,
                member.separated_by(punct(b',')).collect().delimited_by(punct(b'{'), just(b'}')).map(Json::Obj),
                value.separated_by(punct(b',')).collect().delimited_by(punct(b'['), just(b']')).map(Json::Arr),
                choice((
                    just(b"null").map(|_| Json::Null),
                    just(b"true").map(|_| Json::Bool(true)),
                    just(b"false").map(|_| Json::Bool(false)),
                )),
            ))
            .then_ignore(ws)
        }))
    }};
}

/// chumsky with stock combinators only.
pub fn chumsky(src: &str) -> Option<Json<'_>> {
    grammar!(repeated, choice).parse(src.as_bytes()).into_result().ok()
}

/// chumsky with two small `custom` parsers in place of `repeated` and `choice`.
pub fn chumsky_custom(src: &str) -> Option<Json<'_>> {
    grammar!(scan, dispatch).parse(src.as_bytes()).into_result().ok()
}

fn text(bytes: &[u8]) -> &str {
    // SAFETY: the input is a `str`, cut next to ASCII bytes.
    unsafe { std::str::from_utf8_unchecked(bytes) }
}

fn repeated<'a>(more: impl Fn(u8) -> bool + Copy) -> impl Parser<'a, &'a [u8], ()> + Copy {
    any().filter(move |&b| more(b)).repeated()
}

fn scan<'a>(more: impl Fn(u8) -> bool + Copy) -> impl Parser<'a, &'a [u8], ()> + Copy {
    custom(move |i| {
        while i.peek().is_some_and(more) {
            i.skip();
        }
        Ok(())
    })
}

trait Value<'a>: Parser<'a, &'a [u8], Json<'a>> + Clone {}
impl<'a, P: Parser<'a, &'a [u8], Json<'a>> + Clone> Value<'a> for P {}

fn dispatch<'a>(
    (string, number, object, array, word): (
        impl Value<'a>,
        impl Value<'a>,
        impl Value<'a>,
        impl Value<'a>,
        impl Value<'a>,
    ),
) -> impl Value<'a> {
    custom(move |i| match i.peek() {
        Some(b'"') => i.parse(&string),
        Some(b'{') => i.parse(&object),
        Some(b'[') => i.parse(&array),
        Some(b'n' | b't' | b'f') => i.parse(&word),
        _ => i.parse(&number),
    })
}
