//! The actions of groups and of inline rules.

macro_rules! settings {
    ($name:ident $(#[$option:meta])*) => {
        bistack::grammar! {
            $(#[$option])*
            struct $name;
            skip ' ';
            token Digits <- '0'..='9'+;

            #[inline]
            byte: u8 <- digits:Digits => { digits.parse()? };

            pub inlined: u8 <- "set" byte ";";
            pub whole: u8 <- byte;
            pub grouped: u8 <- "set" (digits:Digits => { digits.parse::<u8>()? } | "off" => { 0 }) ";";
            pub repeated: Vec<u8> <- "set" byte* ";";
            pub outer: u8 <- "set" a:byte b:byte ";" => { a.checked_add(b).ok_or("too much")? };
        }
    };
}

settings!(Table #[code(table)]);
settings!(Direct #[code(direct)]);
settings!(TopDown #[method(top_down)]);

#[test]
fn an_error_has_the_span_of_what_its_action_matched() {
    macro_rules! check {
        ($($grammar:ident)*) => {$(
            assert_eq!($grammar::inlined().parse("set 300 ;").unwrap_err().span(), 4..7);
            assert_eq!($grammar::whole().parse(" 300 ").unwrap_err().span(), 1..4);
            assert_eq!($grammar::grouped().parse("set 300 ;").unwrap_err().span(), 4..7);
            assert_eq!($grammar::repeated().parse("set 1 300 2 ;").unwrap_err().span(), 6..9);
            assert_eq!($grammar::outer().parse("set 1 300 ;").unwrap_err().span(), 6..9);
            assert_eq!($grammar::outer().parse("set 200 200 ;").unwrap_err().span(), 0..13);
        )*};
    }
    check!(Table Direct TopDown);
}
