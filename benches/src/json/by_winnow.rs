use super::Json;
use winnow::ascii::digit1;
use winnow::combinator::{alt, delimited, dispatch, fail, opt, peek, repeat, separated, separated_pair, terminated};
use winnow::token::{any, one_of, take_while};
use winnow::{Parser, error::EmptyError, stream::AsChar};

type Result<T> = winnow::Result<T, EmptyError>;

pub fn winnow(src: &str) -> Option<Json<'_>> {
    delimited(ws, value, ws).parse(src.as_bytes()).ok()
}

fn text(bytes: &[u8]) -> &str {
    // SAFETY: the input is a `str`, cut next to ASCII bytes.
    unsafe { std::str::from_utf8_unchecked(bytes) }
}

fn ws(i: &mut &[u8]) -> Result<()> {
    take_while(0.., |b| matches!(b, b' ' | b'\n' | b'\r' | b'\t')).void().parse_next(i)
}

fn value<'a>(i: &mut &'a [u8]) -> Result<Json<'a>> {
    dispatch! { peek(any);
        b'"' => string.map(Json::Str),
        b'-' | b'0'..=b'9' => number.map(Json::Num),
        b'[' => delimited((b'[', ws), separated(0.., terminated(value, ws), (b',', ws)), b']').map(Json::Arr),
        b'{' => delimited((b'{', ws), separated(0.., terminated(member, ws), (b',', ws)), b'}').map(Json::Obj),
        b'n' => "null".map(|_| Json::Null),
        b't' => "true".map(|_| Json::Bool(true)),
        b'f' => "false".map(|_| Json::Bool(false)),
        _ => fail,
    }
    .parse_next(i)
}

fn member<'a>(i: &mut &'a [u8]) -> Result<(&'a str, Json<'a>)> {
    separated_pair(string, (ws, b':', ws), value).parse_next(i)
}

fn string<'a>(i: &mut &'a [u8]) -> Result<&'a str> {
    let plain = || take_while(0.., |b| !matches!(b, b'"' | b'\\' | 0..0x20));
    let unicode = (b'u', take_while(4, AsChar::is_hex_digit));
    let escape = (b'\\', alt((one_of(b"\"\\/bfnrt").void(), unicode.void())));
    let body = (plain(), repeat::<_, _, (), _, _>(0.., (escape, plain())));
    delimited(b'"', body.take(), b'"').map(text).parse_next(i)
}

fn number(i: &mut &[u8]) -> Result<f64> {
    let int = alt((b'0'.void(), digit1.void()));
    let exponent = (one_of(b"eE"), opt(one_of(b"+-")), digit1);
    (opt(b'-'), int, opt((b'.', digit1)), opt(exponent)).take().verify_map(|s| text(s).parse().ok()).parse_next(i)
}
