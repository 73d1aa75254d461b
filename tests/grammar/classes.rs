//! Classes, tokens and scannerless grammars.

use crate::message;
use bistack::grammar;

#[test]
fn classes_nest_overlap_and_subtract() {
    grammar! {
        struct Words;
        class Letter(Capital('A'..='Z'), Small('a'..='z'));
        class Vowel('a', 'e', 'i', 'o', 'u');
        class Consonant(Small - Vowel);
        pub syllable: (char, char) <- Consonant Vowel;
        pub name: &'input str <- text!(Capital Letter*);
        pub mixed: Vec<char> <- (Vowel | '_')+;
        pub any: Vec<char> <- ANY*;
    }
    assert_eq!(Words::syllable().parse("ba").unwrap(), ('b', 'a'));
    assert_eq!(message(Words::syllable().parse("ab")), "1:1: unexpected `a`; expected Consonant");
    assert_eq!(Words::name().parse("AbE").unwrap(), "AbE");
    assert_eq!(Words::mixed().parse("a_e").unwrap(), ['a', '_', 'e']);
    assert_eq!(Words::any().parse("aé€😀_").unwrap(), ['a', 'é', '€', '😀', '_']);
}

#[test]
fn a_class_can_hold_tokens_rules_and_literals() {
    grammar! {
        struct Members;
        class Operand(Number, group);
        class Operator("+", "<=", Word);
        class Anything(Operand, Operator);
        skip ' ';
        token Number: u32 <- '0'..='9'+ => { text.parse()? };
        token Word <- 'a'..='z'+;
        group: u32 <- "(" Operand ")";
        pub binary: (u32, &'input str, u32) <- Operand Operator Operand;
        pub last: u32 <- Anything* ";" n:Number => { n };
    }
    assert_eq!(Members::binary().parse("1 <= ((2))").unwrap(), (1, "<=", 2));
    assert_eq!(Members::binary().parse("1 mod 2").unwrap(), (1, "mod", 2));
    assert_eq!(Members::last().parse("1 + (2) x; 3").unwrap(), 3);
}

#[test]
fn literals_win_then_tokens_in_order_then_classes() {
    grammar! {
        struct Ties;
        skip ' ';
        token Hex <- 'a'..='f'+;
        token Name <- 'a'..='y'+;
        pub kinds: Vec<u8> <- ("if" => { 0 } | 'a' => { 1 } | Hex => { 2 } | Name => { 3 } | 'x'..='z' => { 4 })*;
    }
    assert_eq!(Ties::kinds().parse("if a ab iffy x z").unwrap(), [0, 1, 2, 3, 3, 4]);
}

#[test]
fn any_identifier_is_a_name() {
    grammar! {
        struct Names;
        pub class <- token skip type λ;
        token <- "t";
        skip <- "s";
        type <- "y";
        λ <- "λ" | precedence;
        precedence <- "p";
        pub r#match: u8 <- "m" => { 1 };
    }
    Names::class().parse("tsyλ").unwrap();
    assert_eq!(Names::r#match().parse("m").unwrap(), 1);
}
