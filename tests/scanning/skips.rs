//! Skips that have a name, in trees and among tokens.

use crate::support::engines::Engine;

/// The name and the text of each of `items`, with a `~` before those that are skipped.
macro_rules! listed {
    ($items:expr) => {{
        let mark = |is_skipped| if is_skipped { "~" } else { "" };
        $items.map(|item| format!("{}{}:{}", mark(item.is_skipped()), item.name(), item.text())).collect::<Vec<_>>()
    }};
}

macro_rules! grammars {
    ($module:ident $(#[$option:meta])*) => {
        mod $module {
            bistack::grammar! {
                $(#[$option])*
                pub struct Plain;
                pub enum Kind;
                #[start] skip Shebang <- "#!" (ANY - '\n')*;
                skip Blank <- ' '+;
                skip '\n';
                skip Line <- "//" (ANY - '\n')*;
                skip Block <- "/*" (Block | !"*/" ANY)* "*/";
                skip Raw <- '<' read_on! { rest.find('>').map(|at| at + 1) };
                token Name <- 'a'..='z'+;
                pub all <- (Name Name? ";")*;
            }

            bistack::grammar! {
                $(#[$option])*
                pub struct Hooked;
                pub enum HookedKind;
                skip ' '+;
                skip Break <- '\n' -> { scanner.insert_before(token!(";")) };
                token Name <- 'a'..='z'+ -> { if text == "um" { scanner.skip() } };
                #[push(aside)] skip Open <- '(';
                mode aside {
                    skip Aside <- ('a'..='z' | ' ')+;
                    skip Dots <- '.'+;
                    #[pop] skip ')';
                }
                pub all <- (Name* ";")*;
            }
        }
    };
}

grammars!(table #[code(table)]);
grammars!(direct #[code(direct)]);
grammars!(contextual #[scanner(contextual)] #[code(direct)]);

/// Holds each call that shows skips to `expected`.
macro_rules! check {
    ($grammar:ty, $text:expr, $expected:expr) => {
        assert_eq!(listed!(<$grammar>::all().tree($text).unwrap().root().leaves()), $expected);
        assert_eq!(listed!(<$grammar>::all().recover_tree($text).0.unwrap().root().leaves()), $expected);
        assert_eq!(listed!(<$grammar>::tokens($text).with_skips().map(Result::unwrap)), $expected);
    };
}

#[test]
fn each_skip_has_its_name_on_every_path() {
    let text = "\u{feff}#!x\n a  b/* /**/ */<r>//c\n; ";
    let expected = [
        "~skip:\u{feff}",
        "~Shebang:#!x",
        "~skip:\n",
        "~Blank: ",
        "Name:a",
        "~Blank:  ",
        "Name:b",
        "~Block:/* /**/ */",
        "~Raw:<r>",
        "~Line://c",
        "~skip:\n",
        "\";\":;",
        "~Blank: ",
    ];
    check!(table::Plain, text, expected);
    check!(direct::Plain, text, expected);
    check!(contextual::Plain, text, expected);
    assert_eq!((table::Plain::all().__engine(), direct::Plain::all().__engine()), (Engine::Table, Engine::DirectCode));
}

#[test]
fn a_token_that_its_hook_skips_keeps_its_name() {
    let text = "a um (b c..)  d;";
    let expected = [
        "Name:a",
        "~skip: ",
        "~Name:um",
        "~skip: ",
        "~Open:(",
        "~Aside:b c",
        "~Dots:..",
        "~skip:)",
        "~skip:  ",
        "Name:d",
        "\";\":;",
    ];
    check!(table::Hooked, text, expected);
    check!(direct::Hooked, text, expected);
    check!(contextual::Hooked, text, expected);
}

#[test]
fn a_token_that_is_put_in_before_a_skip_comes_first() {
    let text = "a\n b\n  c (d);";
    let expected = [
        "Name", "\";\"", "Break", "skip", "Name", "\";\"", "Break", "skip", "Name", "skip", "Open", "Aside", "skip",
        "\";\"",
    ];
    let tree = direct::Hooked::all().tree(text).unwrap();
    assert_eq!(tree.root().leaves().map(|leaf| leaf.name()).collect::<Vec<_>>(), expected);
    assert_eq!(
        direct::Hooked::tokens(text).with_skips().map(|token| token.unwrap().name()).collect::<Vec<_>>(),
        expected
    );
}

#[test]
fn a_skip_that_puts_in_a_token_stays_apart_from_the_next() {
    bistack::grammar! {
        #[code(direct)]
        struct Carets;
        skip ' '+;
        skip '^' -> { scanner.insert(token!("!")) };
        pub all <- "a" marked "a";
        marked <- "!" "b";
    }
    let tree = Carets::all().tree("a^ b a").unwrap();
    let skips = tree.root().leaves().filter(|leaf| leaf.is_skipped());
    assert_eq!(skips.map(|leaf| leaf.text()).collect::<Vec<_>>(), ["^", " ", " "]);
}

#[test]
fn a_name_gives_a_kind() {
    use direct::{Kind, Plain};
    let expected = [Some(Kind::Line), None, Some(Kind::Blank)];
    let tree = Plain::all().tree("//\n ").unwrap();
    assert_eq!(tree.root().leaves().map(|leaf| leaf.kind()).collect::<Vec<_>>(), expected);
    assert_eq!(Plain::tokens("//\n ").with_skips().map(|token| token.unwrap().kind()).collect::<Vec<_>>(), expected);
}

#[test]
fn skips_keep_their_names_around_errors() {
    let text = "a /**/ ? //x\n;";
    let items =
        table::Plain::tokens(text).with_skips().keep_going().map(|item| item.map_or("error", |token| token.name()));
    assert_eq!(
        items.collect::<Vec<_>>(),
        ["Name", "Blank", "Block", "Blank", "error", "Blank", "Line", "skip", "\";\""]
    );

    let tree = direct::Plain::all().recover_tree(text).0.unwrap();
    let names: Vec<_> = tree.root().leaves().map(|leaf| leaf.name()).collect();
    assert_eq!(names, ["Name", "Blank", "Block", "Blank", "ERROR", "Blank", "Line", "skip", "\";\""]);
}

macro_rules! scannerless {
    ($name:ident $kind:ident $(#[$option:meta])*) => {
        bistack::grammar! {
            #[scanner(none)]
            $(#[$option])*
            struct $name;
            enum $kind;
            skip Blank <- ' ';
            skip '\n';
            skip Comment <- '#' 'x'*;
            pub all <- "a"*;
        }
    };
}

scannerless!(TableCharacters TableKind #[code(table)]);
scannerless!(DirectCharacters DirectKind #[code(direct)]);

#[test]
fn a_skip_has_its_name_with_no_scanner_too() {
    let text = "a   #xx\n\na";
    let expected = ["\"a\":a", "~Blank: ", "~Blank: ", "~Blank: ", "~Comment:#xx", "~skip:\n", "~skip:\n", "\"a\":a"];
    assert_eq!(listed!(TableCharacters::all().tree(text).unwrap().root().leaves()), expected);

    let tree = DirectCharacters::all().tree(text).unwrap();
    assert_eq!(listed!(tree.root().leaves()), expected);
    assert_eq!(tree.token_at(5).unwrap().kind(), Some(DirectKind::Comment));
}
