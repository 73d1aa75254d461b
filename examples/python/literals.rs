//! Checks the insides of string literals. The tree keeps them as they are spelled.

/// Whether the prefix of `literal` has an `r`.
pub fn is_raw(literal: &str) -> bool {
    literal.bytes().take_while(u8::is_ascii_alphabetic).any(|letter| letter.eq_ignore_ascii_case(&b'r'))
}

/// Gives back a string literal whose escapes are well formed.
pub fn check_string(literal: &str) -> Result<&str, &'static str> {
    if !is_raw(literal) {
        check_escapes(literal)?;
    }
    Ok(literal)
}

/// Gives back a bytes literal that is ASCII and whose escapes are well formed.
pub fn check_bytes(literal: &str) -> Result<&str, &'static str> {
    if !literal.is_ascii() {
        return Err("bytes can hold only ASCII characters");
    }

    if !is_raw(literal) {
        escapes(literal).filter(|escape| escape.starts_with('x')).try_for_each(check_escape)?;
    }
    Ok(literal)
}

/// Checks the form of each escape. Whether Unicode has the name in a `\N{..}` is not looked up.
pub fn check_escapes(text: &str) -> Result<(), &'static str> {
    escapes(text).try_for_each(check_escape)
}

/// The letter of a conversion such as `!r`.
pub fn conversion(spelling: &str) -> Result<char, &'static str> {
    match spelling.as_bytes() {
        [b'!', letter @ (b's' | b'r' | b'a')] => Ok(char::from(*letter)),
        _ => Err("a conversion is `!s`, `!r` or `!a`"),
    }
}

/// For each backslash that is not itself escaped, all the text after it.
fn escapes(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let (_, escape) = text.split_once('\\')?;
        text = escape.strip_prefix('\\').unwrap_or(escape);
        Some(escape)
    })
}

fn check_escape(escape: &str) -> Result<(), &'static str> {
    let code = |length: usize| {
        let digits = escape.get(1..=length)?;
        digits.chars().try_fold(0, |code: u32, digit| Some(code * 16 + digit.to_digit(16)?))
    };
    let has_name = || {
        let name = escape.strip_prefix("N{").and_then(|rest| rest.split_once('}'));
        name.is_some_and(|(name, _)| !name.is_empty() && !name.contains(['\\', '{']))
    };

    match escape.bytes().next() {
        Some(b'x') if code(2).is_none() => Err("`\\x` takes two hexadecimal digits"),
        Some(b'u') if code(4).is_none() => Err("`\\u` takes four hexadecimal digits"),
        Some(b'U') if code(8).is_none_or(|code| code > 0x10_ffff) => {
            Err("`\\U` takes eight hexadecimal digits, up to 0010FFFF")
        }
        Some(b'N') if !has_name() => Err("`\\N` takes a name in braces"),
        _ => Ok(()),
    }
}
