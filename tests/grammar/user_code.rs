//! The Rust in a grammar means what it would mean outside one.

use std::borrow::Cow;

#[deny(warnings)]
mod lints {
    bistack::grammar! {
        pub struct Words;
        #[allow(unused_variables)]
        skip ' ' -> { let in_hook = 0; };
        #[expect(unused_variables)]
        token Word <- 'a'..='z'+ read_on! { let in_read_on = 0; Some(0) };
        #[allow(unused_variables)]
        token Short <- Word if { let in_guard = 0; text.len() == 1 };
        #[allow(unused_variables)]
        EOI -> { let at_end = 0; };

        #[expect(unused_variables)]
        pub plain <- Word (Word => { let in_group = 0; }) => { assert!(!span.is_empty()); };
        pub pair <- Word short | #[allow(unused_variables)] Short => { let in_alternative = 0; };
        #[inline]
        #[allow(unused_variables)]
        short <- binding:Short => { let in_inline_rule = 0; };
        #[allow(unused_variables)]
        pub passed <- twice<(Word => { let in_argument = 0; })>;
        twice<X> <- X X;
    }

    bistack::grammar! {
        pub struct Foreign;
        type Token = Option<u8>;
        #[allow(unused_variables)]
        token Byte: u8 = Some(byte) => { 1 };
        pub byte: u8 <- Byte;
    }
}

#[test]
fn a_lint_level_reaches_all_code_of_its_item() {
    lints::Words::plain().parse("ab cd").unwrap();
    lints::Words::pair().parse("ab c").unwrap();
    lints::Words::passed().parse("ab cd").unwrap();
    assert_eq!(lints::Foreign::byte().parse_tokens("", [(Some(7), 0..0)]).unwrap(), 1);
}

macro_rules! counter {
    ($t:ty, $item:ty, $e:expr, $low:literal, $kind:literal, $s:stmt) => {
        bistack::grammar! {
            struct Counter;
            type State = $t;
            token Plain <- 'a' -> { let step: $t = $e * 2; *state += step; };
            token Renamed <- 'b' -> {
                $s;
                let step: $t = $e * 20 + <$t>::from(matches!(-1, $low..=0));
                *state += match -1 { $low..=0 => { scanner.set_kind(token!($kind)); step * $e } _ => 0 };
            };
            token Long <- 'c' read_on! { Some($e * 2 - 5) };
            token Sixth <- Plain if { span.start == $e * 2 };
            token Boxed: Box<dyn Iterator<Item = $item>> <- 'd' => { Box::new(0..$e * 2) };
            pub letters: Vec<$t> <- (Plain => { $e * 3 } | $kind => { 0 } | Long => { 1 } | Sixth => { 2 })*;
            pub boxed: usize <- items:Boxed => { items.count() };
        }
    };
}
counter!(u32, u8, 1 + 2, -5, "+", let _unused = String::new());

#[test]
fn a_fragment_of_macro_rules_stays_whole() {
    let mut count = 0;
    assert_eq!(Counter::letters(&mut count).parse("abc?c?a").unwrap(), [9, 0, 1, 1, 2]);
    assert_eq!(count, 6 + 61 * 3 + 6);
    assert_eq!(Counter::boxed(&mut count).parse("d").unwrap(), 6);
}

#[derive(PartialEq)]
enum Lexeme {
    Plus,
    Sign(char),
    Number(u32),
    Name(String),
    Quoted(String),
    Owned(Cow<'static, str>),
}
const PLUS: Lexeme = Lexeme::Plus;

bistack::grammar! {
    struct Lexemes;
    type Token = Lexeme;
    token "+" = PLUS;
    token "-" = Lexeme::Sign(sign) if *sign == '-';
    token "*" = &Lexeme::Sign('*');
    token Big: u32 = Lexeme::Number(value) if value > 9 => { value };
    token Number: u32 = Lexeme::Number(mut value) => { value *= 2; value };
    token Name: usize = Lexeme::Name(ref name) => { name.len() };
    token Quoted: String = Lexeme::Quoted(ref mut inside) => { std::mem::take(inside) };
    token Owned: Cow<'static, str> = Lexeme::Owned(inside) if !inside.is_empty() => { inside };
    pub all: (u32, u32, usize, String, Cow<'static, str>) <- Number "+" "-" "*" Big Name Quoted Owned;
}

bistack::grammar! {
    struct Strings;
    type Token = &'input str;
    token "go" = "go" | "run";
    pub go <- "go";
}

#[test]
fn a_foreign_token_is_any_pattern() {
    use Lexeme::*;
    let tokens =
        [Number(2), Plus, Sign('-'), Sign('*'), Number(10), Name("abc".into()), Quoted("q".into()), Owned("o".into())];
    let all = Lexemes::all().parse_tokens("", tokens.map(|token| (token, 0..0))).unwrap();
    assert_eq!(all, (4, 10, 3, "q".into(), "o".into()));
    assert!(Strings::go().parse_tokens("run", [("run", 0..3)]).is_ok());
    assert!(Strings::go().parse_tokens("no", [("no", 0..2)]).is_err());
}

bistack::grammar! {
    #[bytes]
    struct Bytes;
    pub word <- nocase!("café") | nocase!("straße") | nocase!(b"\xffk");
}

#[test]
fn nocase_under_bytes_folds_utf8() {
    for text in ["café", "CAFÉ", "STRAẞE"] {
        assert!(Bytes::word().parse(text.as_bytes()).is_ok(), "{text}");
    }
    assert!(Bytes::word().parse(b"\xffK").is_ok());
    assert!(Bytes::word().parse("cafe".as_bytes()).is_err() && Bytes::word().parse(b"\xdfk").is_err());
}
