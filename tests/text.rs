//! `bistack_expand::tables`: a grammar as text in, and its tables or diagnostics out.

use bistack::__private::Tables;
use bistack::{Entry, Language, Parser};
use bistack_core::engine::StateOf;
use bistack_expand::{Built, tables};

/// Defines a grammar, and `TEXT` as its text.
macro_rules! both {
    ($($items:tt)*) => {
        bistack::grammar! { $($items)* }
        const TEXT: &str = stringify!($($items)*);
    };
}

fn assert_same<'i, R: Entry, S>(_: Parser<R, S>, state: &StateOf<'i, R>, built: &Built, name: &str) {
    let loaded = Tables::new(&built.table, &built.lexicon, &built.vocabulary);
    assert_eq!(format!("{loaded:?}"), format!("{:?}", R::Language::tables(state)));
    assert_eq!(built.fields, R::Language::fields(state).table);

    let entry = built.entries.iter().find(|entry| entry.name == name).unwrap();
    assert_eq!((entry.start, entry.symbol), (R::start(state).0.index(), R::start(state).1.index()));
}

fn errors(text: &str) -> Vec<String> {
    tables(text).map(|built| built.name).unwrap_err().iter().map(ToString::to_string).collect()
}

#[test]
fn the_tables_are_those_of_the_macro() {
    both! {
        struct Settings;
        type State = Vec<u32>;
        skip ' '+;
        token Name <- 'a'..='z'+;
        token Number: u32 <- '0'..='9'+ => { text.parse()? };
        precedence { left "+"; left "*"; }
        pub file <- (Name "=" value:sum ";" => { state.push(value) })* sum => {};
        pub sum: u32 <- Number | a:sum "+" b:sum => { a + b } | a:sum "*" b:sum => { a * b };
        #[fork(first)]
        pub halves: usize <- left:Name* right:Name* => { left.len() + right.len() };
    }
    let built = tables(TEXT).unwrap();
    assert_same(Settings::file(&mut Vec::new()), &Vec::new(), &built, "file");
    assert_same(Settings::sum(&mut Vec::new()), &Vec::new(), &built, "sum");
    assert_eq!((&*built.name, built.is_bytes, built.states), ("Settings", false, Settings::STATES));
    assert_eq!((built.entries.len(), built.warnings.len()), (3, 0));
}

#[test]
fn a_grammar_of_bytes_says_so() {
    both! {
        #[bytes]
        struct Frame;
        pub frame <- b'\xff' b'a'+;
    }
    let built = tables(TEXT).unwrap();
    assert_same(Frame::frame(), &(), &built, "frame");
    assert!(built.is_bytes && built.is_searchable && built.is_prefixed && built.recipe.is_some());
}

#[test]
fn each_mistake_has_its_line_and_column() {
    let found = tables("struct G;\npub list <- \"é\" itme+;\nitem <- \"a\" other;").unwrap_err();
    let places = found.iter().map(|error| (error.start.line, error.start.column, error.end.column));
    assert_eq!(places.collect::<Vec<_>>(), [(2, 17, 21), (3, 13, 18)]);
    assert_eq!(found[0].helps, ["did you mean `item`?"]);
}

#[test]
fn a_second_place_comes_with_the_first() {
    assert_eq!(
        errors("#[method(lalr)]\n#[method(slr)]\nstruct G; pub a <- \"a\";"),
        ["2:1: `#[method]` is given twice\n1:1: it is first given here"]
    );
}

#[test]
fn lines_tell_where_a_semicolon_is_missing() {
    assert_eq!(errors("struct G;\npub a <- b\nb <- \"b\";"), ["2:10: expected `;` after this"]);
}

#[test]
fn what_is_missing_at_the_end_is_placed_there() {
    assert_eq!(errors("\n  struct\n"), ["2:9: expected a name before this"]);
}

#[test]
fn a_conflict_is_explained() {
    let found = tables(r#"struct G; pub e <- e "+" e | "1";"#).unwrap_err();
    assert!(found[0].message.contains("\"+\"") && !found[0].helps.is_empty(), "{}", found[0]);
}

#[test]
fn warnings_come_with_the_tables() {
    let built = tables("struct G;\npub a <- \"a\";\nidle <- \"b\";").unwrap();
    let [warning] = &*built.warnings else { panic!("{:?}", built.warnings) };
    assert!(warning.start.line == 3 && warning.message.contains("`idle`"), "{warning}");
}

#[test]
fn code_that_takes_part_in_the_parse_is_named() {
    let cases = [
        (r#"token A <- "a" -> { state.go() }; pub s <- A;"#, "2:19: the hook of `A`"),
        (r#"skip " " -> { state.go() }; pub s <- "a";"#, "2:13: the hook of a skip"),
        (r#"EOI -> { state.go() }; pub s <- "a";"#, "2:8: the hook of `EOI`"),
        (r#"token A <- "a"; token B <- A if { true }; pub s <- A B;"#, "2:33: the guard of `B`"),
        (r#"token A <- "a" read_on! { Some(1) }; pub s <- A;"#, "the `read_on!` of `A`"),
        (r#"type Token = u8; token A = 1; pub s <- A;"#, "2:14: `type Token`"),
        (r#"use lexical; pub s <- A;"#, "2:1: `use`"),
        (r#"pub s <- "a" | #[cfg(unix)] "b";"#, "2:17: `#[cfg]`"),
    ];
    for (items, named) in cases {
        let found = errors(&format!("struct G;\n{items}"));
        assert!(found.len() == 1 && found[0].contains(&format!("{named} needs the Rust compiler")), "{found:?}");
    }
}

#[test]
fn a_top_down_grammar_loads_only_if_it_has_a_table() {
    let grammar = |rules| format!("#[method(top_down, k = 2)] struct G; {rules}");
    assert!(tables(&grammar(r#"pub s <- "a" "b" | "a" "c";"#)).is_ok());
    let found = errors(&grammar(r#"pub s <- x "a" "b" | y "a" "c"; x <- (); y <- ();"#));
    assert!(found[0].starts_with("1:1: the top-down program needs"), "{found:?}");
}

#[test]
fn a_text_that_is_not_made_of_tokens_is_refused() {
    let cases = [
        ("struct G; a <- (b;", "1:16: this bracket is never closed"),
        ("struct G;\na <- b);", "2:7: this bracket closes none that is open"),
        ("struct G; a <- \"b;", "1:16: this is not a Rust literal, or it is never closed"),
        ("struct G; /* a", "1:11: this comment is never closed"),
        ("struct G; a <- \\;", "1:16: unexpected `\\\\`"),
    ];
    for (text, error) in cases {
        assert_eq!(errors(text), [error]);
    }
}

#[test]
fn no_depth_overflows_even_a_small_stack() {
    let deep = |open: &str, close: &str, depth| format!("{}\"a\"{}", open.repeat(depth), close.repeat(depth));
    let check = move || {
        for body in [deep("(", ")", 200_000), deep("(", "", 200_000), deep("!", "", 50_000), deep("", "?", 50_000)] {
            assert!(!errors(&format!("struct G; pub s <- {body};")).is_empty());
        }
        assert!(!errors(&format!("struct G; pub s: {} <- \"a\";", deep("Box<", ">", 50_000))).is_empty());
        assert!(tables(&format!("struct G; pub s <- {};", deep("(\"b\" ", ")", 30))).is_ok());
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(check).unwrap().join().unwrap();
}

#[test]
fn each_cut_of_a_grammar_gives_tables_or_a_reason() {
    let text = r##"#[method(lalr)] struct G; class D('0'..='9'); skip ' '; token N: u8 <- D{1,3} => { 1 };
        precedence { left "+"; } pub e: u8 <- N | a:e "+" b:e => { a + b } | "(" e ")"; pub l <- (e ** r#","#) !"+";"##;
    for end in 0..text.len() {
        for cut in [&text[..end], &text[end..], &format!("{}{}", &text[..end], &text[end + 1..])] {
            assert!(tables(cut).err().is_none_or(|errors| !errors.is_empty()), "{cut}");
        }
    }
}
