//! On any text, `recover_tree` gives a tree of every byte, and `recover` gives a value. None of these grammars has an
//! action that can fail.

use super::code::{Indented, Layout};
use crate::support::random::Random;
use bistack::grammar;

grammar! {
    struct Plain;
    skip (' ' | '\n')+;
    token Name <- 'a'..='c'+;
    token Text <- '"' (ANY - ('"' | '\n'))* '"';
    precedence { nonassoc "="; left "+"; right "!"; }
    pub items: usize <- all:item+ => { all.len() };
    item <- "if" "(" expr ")" "{" item* "}" | Name ":" expr ";" | "do" Name Name Name Text Text Text ";";
    expr <- expr ("=" | "+") expr | "!" expr | "(" expr ++ "," ")" | Name | Text;
}

grammar! {
    #[fork(first)]
    struct Forked;
    skip ' '+;
    token Name <- 'a'..='c'+;
    pub items: usize <- all:(expr ";")* => { all.len() };
    expr <- "(" Name ** "," ")" "=" expr | "(" expr ++ "," ")" | expr "+" expr | Name;
}

grammar! {
    #[scanner(none)]
    struct Scannerless;
    pub lines: usize <- all:line ++ '\n' => { all.len() };
    line <- ('a'..='c'+ ' '* '=' ' '* value)?;
    value <- '"' (ANY - ('"' | '\n'))* '"' | "if" | '(' value ** ',' ')';
}

grammar! {
    #[scanner(contextual)]
    struct Moded;
    skip ' '+;
    token Name <- 'a'..='z'+;
    #[push(string)] token "\"";
    #[pop] token "}";
    mode string {
        token Text <- (ANY - ('"' | '{' | '\n'))+;
        #[push(main)] token "{";
        #[pop] token "\"";
    }
    pub items: usize <- all:("if" expr ";" | bad:ERROR "," => { let _ = bad; })* => { all.len() };
    expr <- Name | "(" expr ")" | "\"" (Text | "{" expr "}")* "\"";
}

#[test]
fn open_rules_are_ended_though_an_operator_closes_a_bracket_elsewhere() {
    grammar! {
        struct Angled;
        skip ' ';
        precedence { left ">"; }
        pub item <- "let" "<" "a" ">" | "do" expr "end";
        expr <- "a" | expr ">" expr | "if" expr "then" expr "else" expr "fi";
    }
    let (value, errors) = Angled::item().recover(&format!("do {} a", "if a then ".repeat(30)));
    assert_eq!((value, errors.len()), (Some(()), 1));
    assert!(errors[0].repairs().iter().all(|repair| repair.inserted() != Some("\">\"")), "{errors:?}");
}

#[test]
fn thousands_of_rules_are_ended_inside_one_fork() {
    grammar! {
        #[fork]
        struct Late;
        pub all <- low "." | high "!";
        low <- "a" | "(" low "," low ")";
        high <- "a" | "(" high "," high ")";
    }
    let (value, errors) = Late::all().recover(&"(".repeat(3_000));
    assert_eq!((value, errors.len(), errors[0].repairs().len()), (Some(()), 1, 9_002));
}

#[test]
fn a_token_that_reads_on_and_has_no_value_can_end_the_input() {
    grammar! {
        struct Fenced;
        token Fence <- '~' read_on! { Some(rest.bytes().take_while(|&byte| byte == b'~').count()) }
            -> { assert!(!span.is_empty(), "the hook has run on a sample") };
        pub blocks: usize <- all:block* => { all.len() };
        block <- "a" "b"* Fence;
    }
    let (value, errors) = Fenced::blocks().recover("ab~~~abbbbbbbbbb");
    assert_eq!((value, errors.len()), (Some(2), 1));
}

#[test]
fn a_token_that_reads_on_and_has_no_hook_can_end_a_rule_anywhere() {
    grammar! {
        struct Fenced;
        token Fence <- '~' read_on! { Some(rest.bytes().take_while(|&byte| byte == b'~').count()) };
        pub blocks: usize <- all:block* => { all.len() };
        block <- "(" "b"* Fence ")";
    }
    let (value, errors) = Fenced::blocks().recover("(bb)(bb~~)()(b~)");
    assert_eq!((value, errors.len()), (Some(4), 2));
}

const ROUNDS: usize = 40;

const PIECES: [&str; 20] =
    ["a", "b ", "if ", "do ", "(", ")", "{", "}", ";", ":", ",", "=", "+", "!", "\"", " ", "\n", "\n  ", "é", "\0"];

const SOUND: [&str; 5] = [
    "a: (b, !c + \"x\") = a; if (a) { b: c; if (b) {} do a b c \"\" \"\" \"\"; } c: a;",
    "(a, b) = (a + b, c); (a, (b) = c) + a; c;",
    "ab = (if,\"x y\",())\n\nc=\"\"\nb = if",
    "if \"a {(b)} c {\"d\"}\"; if if; if (a);",
    "a = f(b,\n c)\nif a:\n  if g(b):\n    c = d\n  e = f\ng = h\n",
];

/// Random pieces, or `sound` with a few of them in place of its characters.
fn broken(random: &mut Random, sound: &str, round: usize) -> String {
    if round.is_multiple_of(2) {
        let length = random.below(if round == 0 { 300 } else { 20 });
        return (0..length).map(|_| random.pick(&PIECES)).collect();
    }
    let mut pieces: Vec<String> = sound.chars().map(String::from).collect();
    for _ in 0..=random.below(3) {
        let at = random.below(pieces.len());
        pieces[at] = if random.below(3) == 0 { String::new() } else { random.pick(&PIECES).into() };
    }
    pieces.concat()
}

macro_rules! check {
    ($name:ident, $sound:expr, $parser:expr) => {
        #[test]
        fn $name() {
            assert!($parser.parse($sound).is_ok());
            let mut random = Random::new(15);
            for round in 0..ROUNDS {
                let text = broken(&mut random, $sound, round);
                let (value, errors) = $parser.recover(&text);
                assert!(value.is_some(), "{text:?}: {errors:?}");

                // The first error is that of `parse`, and no place is blamed twice.
                let place = |error: &bistack::Error| {
                    (error.span().start, error.line(), error.column(), error.expected().to_vec())
                };
                assert_eq!(errors.first().map(place), $parser.parse(&text).err().as_ref().map(place), "{text:?}");
                assert!(errors.is_sorted_by(|one, next| one.span() != next.span()), "{text:?}: {errors:?}");

                let (tree, tree_errors) = $parser.recover_tree(&text);
                assert_eq!(tree.unwrap().root().leaves().map(|leaf| leaf.text()).collect::<String>(), text);
                assert_eq!(tree_errors.len(), errors.len(), "{text:?}");
            }
        }
    };
}

check!(with_a_plain_grammar, SOUND[0], Plain::items());
check!(with_forks, SOUND[1], Forked::items());
check!(with_no_scanner, SOUND[2], Scannerless::lines());
check!(with_modes_and_an_error_alternative, SOUND[3], Moded::items());
check!(with_hooks, SOUND[4], Indented::program(&mut Layout::default()));
