//! The values of Lua's numerals and strings. The grammar has checked their form.

use super::tree::{Bytes, Expr};
use bistack::BoxedError;
use std::borrow::Cow;

pub fn decimal(text: &[u8]) -> Result<Expr<'static>, BoxedError> {
    let text = str::from_utf8(text)?;
    Ok(text.parse().map(Expr::Integer).or_else(|_| text.parse().map(Expr::Float))?)
}

/// An integer wraps around; with a point or an exponent it is a float.
pub fn hexadecimal(text: &[u8]) -> Result<Expr<'static>, BoxedError> {
    let text = str::from_utf8(&text[2..])?;
    let (mantissa, exponent) = text.split_once(['p', 'P']).unwrap_or((text, "0"));
    let digits = mantissa.chars().filter_map(|digit| digit.to_digit(16));
    if !text.contains(['.', 'p', 'P']) {
        return Ok(Expr::Integer(
            digits.fold(0, |value: i64, digit| value.wrapping_mul(16).wrapping_add(digit.into())),
        ));
    }
    let fraction = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len());
    let value = digits.fold(0.0, |value, digit| value * 16.0 + f64::from(digit));
    Ok(Expr::Float(if value == 0.0 { 0.0 } else { value * (exponent.parse::<f64>()? - 4.0 * fraction as f64).exp2() }))
}

/// How far after `opening`, which ends with a long bracket, the bracket of the same level has closed.
pub fn long_bracket_end(opening: &[u8], rest: &[u8]) -> Option<usize> {
    let level = opening.iter().filter(|&&byte| byte == b'=').count();
    let closes = |after: &[u8]| {
        after.iter().take_while(|&&byte| byte == b'=').count() == level && after.get(level) == Some(&b']')
    };
    (0..rest.len()).find(|&at| rest[at] == b']' && closes(&rest[at + 1..])).map(|at| at + level + 2)
}

/// What follows the line end that `text` starts with, if it does.
fn after_newline(text: &[u8]) -> Option<&[u8]> {
    match text {
        [b'\r', b'\n', rest @ ..] | [b'\n', b'\r', rest @ ..] | [b'\r' | b'\n', rest @ ..] => Some(rest),
        _ => None,
    }
}

/// A first line end is dropped, and each other becomes `\n`.
pub fn long_string(text: &[u8]) -> Bytes<'_> {
    let bracket = 2 + text[1..].iter().take_while(|&&byte| byte == b'=').count();
    let inner = &text[bracket..text.len() - bracket];
    let mut rest = after_newline(inner).unwrap_or(inner);
    if !rest.contains(&b'\r') {
        return Bytes(Cow::Borrowed(rest));
    }
    let mut value = Vec::new();
    while let [first, others @ ..] = rest {
        let (byte, after) = after_newline(rest).map_or((*first, others), |after| (b'\n', after));
        value.push(byte);
        rest = after;
    }
    Bytes(Cow::Owned(value))
}

pub fn short_string(text: &[u8]) -> Result<Bytes<'_>, BoxedError> {
    let (mut rest, mut value) = (&text[1..text.len() - 1], Vec::new());
    if !rest.contains(&b'\\') {
        return Ok(Bytes(Cow::Borrowed(rest)));
    }
    while let Some(backslash) = rest.iter().position(|&byte| byte == b'\\') {
        value.extend_from_slice(&rest[..backslash]);
        rest = unescape(&rest[backslash + 1..], &mut value)?;
    }
    value.extend_from_slice(rest);
    Ok(Bytes(Cow::Owned(value)))
}

/// Appends what the escape at the start of `text` stands for, and returns what follows it.
fn unescape<'t>(text: &'t [u8], value: &mut Vec<u8>) -> Result<&'t [u8], BoxedError> {
    let run =
        |from: usize, belongs: fn(&u8) -> bool| from + text[from..].iter().take_while(|byte| belongs(byte)).count();
    let number = |digits, radix| u32::from_str_radix(str::from_utf8(&text[digits]).ok()?, radix).ok();
    let (byte, length) = match text[0] {
        b'\r' | b'\n' => (Some(b'\n'.into()), text.len() - after_newline(text).map_or(0, <[u8]>::len)),
        b'x' => (number(1..3, 16), 3),
        b'0'..=b'9' => (number(0..run(0, u8::is_ascii_digit).min(3), 10), run(0, u8::is_ascii_digit).min(3)),
        b'z' => return Ok(&text[run(1, |byte| matches!(byte, b' ' | b'\t'..=b'\r'))..]),
        b'u' => {
            let end = run(2, u8::is_ascii_hexdigit);
            push_utf8(
                number(2..end, 16).filter(|&code| code < 1 << 31).ok_or("a `\\u` escape must be below 2^31")?,
                value,
            );
            return Ok(&text[end + 1..]);
        }
        letter => (Some(b"abtnvfr".iter().position(|&own| own == letter).map_or(letter.into(), |at| 7 + at as u32)), 1),
    };
    value.push(byte.and_then(|byte| u8::try_from(byte).ok()).ok_or("a decimal escape must be below 256")?);
    Ok(&text[length..])
}

/// UTF-8 as it first was, with up to six bytes.
fn push_utf8(code: u32, value: &mut Vec<u8>) {
    let following = if code < 0x80 { 0 } else { (1..=5).find(|count| code >> (6 + 5 * count) == 0).unwrap_or(5) };
    let marker = if following == 0 { 0 } else { 0xff << (7 - following) };
    value.push(marker | (code >> (6 * following)) as u8);
    value.extend((0..following).rev().map(|place| 0x80 | (code >> (6 * place)) as u8 & 0x3f));
}
