//! Lifetimes and types on the struct, states without a size, and errors that borrow the input.

use crate::support::engines::assert_asked_for;
use bistack::{Entry, Error, ErrorKind, Language, Parser};
use bumpalo::Bump;
use std::fmt::{Debug, Write};

trait Builder<'arena> {
    type Node: 'arena;
    fn leaf(&'arena self, name: &str) -> Self::Node;
    fn call(&'arena self, parts: Vec<Self::Node>) -> Self::Node;
}

#[derive(Debug, PartialEq)]
enum Term<'arena, Name> {
    Leaf(Name),
    Call(&'arena [&'arena Term<'arena, Name>]),
}

impl<'arena> Builder<'arena> for Bump {
    type Node = &'arena Term<'arena, &'arena str>;
    fn leaf(&'arena self, name: &str) -> Self::Node {
        self.alloc(Term::Leaf(&*self.alloc_str(name)))
    }
    fn call(&'arena self, parts: Vec<Self::Node>) -> Self::Node {
        self.alloc(Term::Call(self.alloc_slice_copy(&parts)))
    }
}

struct Counter;

impl Builder<'_> for Counter {
    type Node = usize;
    fn leaf(&self, _: &str) -> usize {
        1
    }
    fn call(&self, parts: Vec<usize>) -> usize {
        parts.iter().sum()
    }
}

bistack::rules! {
    lexical;
    skip ' '+;
    token Name <- 'a'..='z'+;
}

/// The same tests for each way to run a grammar.
macro_rules! under {
    ($($module:ident: $(#[$option:meta])*;)*) => {$(
        mod $module {
            use super::*;

            bistack::grammar! {
                $(#[$option])*
                struct Terms<'arena, B: Builder<'arena>>;
                use lexical;
                enum Kind;
                mod views;
                type State = &'arena B;
                pub term: B::Node <- name:Name => { state.leaf(name) } | "(" parts:term* ")" => { state.call(parts) };
            }

            #[test]
            fn one_grammar_serves_several_builders_and_its_tree_outlives_the_input() {
                let arena = Bump::new();
                let term = Terms::term(&mut &arena).parse(&String::from("(f x)")).unwrap();
                assert_eq!(term, &Term::Call(&[&Term::Leaf("f"), &Term::Leaf("x")]));

                let counter = &mut &Counter;
                assert_eq!(Terms::term(counter).parse("(a (b c))").unwrap(), 3);
                assert_eq!(Terms::term(counter).recover("(a (b c)").0, Some(3));
                assert_eq!(Terms::term(counter).parse_prefix("(a b) c").unwrap(), (2, 5));
                assert_eq!(Terms::term(counter).find_iter("1 (a b) 2 c").map(|found| found.into_value()).sum::<usize>(), 3);
                assert!(views::Term::cast(Terms::term(counter).tree("(a)").unwrap().root()).is_some());
                assert_eq!(Terms::tokens(counter, "(a)").count(), 3);

                let mut state = &arena;
                let mut stream = Terms::term(&mut state).stream();
                ["(", "f x", ")"].iter().for_each(|piece| stream.feed(piece).unwrap());
                assert_eq!(stream.finish().unwrap(), term);
            }

            bistack::grammar! {
                $(#[$option])*
                struct Borrowing<'arena>;
                use lexical;
                type State = &'arena Bump;
                type Error = Reserved<'input>;
                pub term: &'arena Term<'arena, &'input str>
                    <- name:text!(Name) => { if name == "no" { return Err(Reserved(name)) } state.alloc(Term::Leaf(name)) }
                     | "(" parts:term* ")" => { state.alloc(Term::Call(state.alloc_slice_copy(&parts))) };
            }

            #[test]
            fn values_in_an_arena_and_errors_can_borrow_the_input() {
                let (arena, text) = (Bump::new(), String::from("(f no)"));
                assert_asked_for(stringify!($($option)*), Borrowing::term(&mut &arena).__engine());
                assert_eq!(Borrowing::term(&mut &arena).parse(&text[1..2]).unwrap(), &Term::Leaf("f"));
                let error = Borrowing::term(&mut &arena).parse(&text).unwrap_err();
                assert!(matches!(error.kind(), ErrorKind::Action(Reserved("no"))));
                assert_eq!(Borrowing::term(&mut &arena).recover(&text).1.len(), 1);
                assert_eq!(Borrowing::term(&mut &arena).find_iter(&text).results().count(), 1);
                assert_eq!(Borrowing::tokens(&mut &arena, &text).count(), 4);
            }
        }
    )*};
}

#[derive(Debug)]
struct Reserved<'input>(&'input str);

under! {
    table: #[code(table)];
    direct: #[code(direct)];
    top_down: #[method(top_down)];
}

#[test]
fn all_code_of_the_scanner_can_lend_the_input_to_an_error() {
    bistack::grammar! {
        #[fork]
        struct Words;
        type Error = Reserved<'input>;
        skip ' '+;
        token Word: &'input str <- 'a'..='z'+ => { if text == "no" { return Err(Reserved(text)) } text };
        token Raw <- '#' read_on! { let rest: &'input str = rest; rest.find('#').map(|end| end + 1) };
        token "!" -> { return Err(Reserved(scanner.rest())) };
        pub words: Vec<&'input str> <- (Word | Raw | "!" => { "" })*;
    }
    let parser = Words::words();
    assert_eq!(parser.parse("a #b c#").unwrap(), ["a", "#b c#"]);
    assert!(matches!(parser.parse("a no").unwrap_err().kind(), ErrorKind::Action(Reserved("no"))));
    assert!(matches!(parser.parse("a !rest").unwrap_err().kind(), ErrorKind::Action(Reserved("rest"))));
}

#[test]
fn a_state_need_not_have_a_size() {
    bistack::grammar! {
        struct Echo;
        use lexical;
        type State = dyn Write + Send;
        token Known <- Name if { let _: &dyn Write = state; text == "known" };
        pub names <- (name:Name => { write!(state, "<{name}>")? } | Known => {})*;
    }
    bistack::grammar! {
        struct Collect;
        use lexical;
        type State = dyn FnMut(&'input str);
        pub name <- name:Name => { state(name) };
    }
    bistack::grammar! {
        struct Any<W> where W: Write + ?Sized;
        use lexical;
        type State = W;
        pub name <- name:Name => { state.write_str(name)? };
    }

    let mut written = String::new();
    Echo::names(&mut &mut written).parse("a known b").unwrap();
    Echo::names(&mut written).parse_reader(&b"c"[..]).unwrap();
    Any::<dyn Write>::name(&mut written).parse("d").unwrap();
    assert_eq!(written, "<a><b><c>d");

    let mut names = Vec::new();
    Collect::name(&mut |name| names.push(name)).parse(&written[9..]).unwrap();
    assert_eq!(names, ["d"]);
}

#[test]
fn parameters_can_have_defaults_be_constants_and_be_bound_by_the_input() {
    bistack::grammar! {
        struct Numbers<T: std::str::FromStr<Err: Debug> = u8, const SCALE: usize = 1>;
        type Error = T::Err;
        token Number: T <- '0'..='9'+ => { text.parse()? };
        pub numbers: (Vec<T>, usize) <- all:Number ++ "," => { let count = all.len(); (all, count * SCALE) };
    }
    bistack::grammar! {
        struct Converted<T> where T: From<&'input str>;
        use lexical;
        pub name: T <- name:Name => { name.into() };
    }
    bistack::grammar! {
        struct Foreign<'arena, T: Copy> where 'input: 'arena;
        type Token = Option<&'arena T>;
        token Item: T = Some(item) => { *item };
        pub items: Vec<(T, &'arena str)> <- (item:Item text:text!(Item) => { (item, text) })*;
    }

    assert!(<Numbers>::numbers().parse("300").is_err());
    assert_eq!(Numbers::<u16, 10>::numbers().parse("300,1").unwrap(), (vec![300, 1], 20));
    assert_eq!(Converted::<String>::name().parse("ab").unwrap(), "ab");
    assert_eq!(Foreign::items().parse_tokens("ab", [(Some(&1), 0..1), (Some(&2), 1..2)]).unwrap(), [(1, "b")]);
}

#[test]
fn code_that_is_generic_over_entries_names_their_types_as_before() {
    fn run<'i, R: Entry<Language: Language<Input = str, State<'i> = ()>>>(
        parser: Parser<R>,
        text: &'i str,
    ) -> Result<R::Output<'i>, Error<<R::Language as Language>::Error>> {
        parser.parse(text)
    }
    bistack::grammar! { struct Plain; use lexical; pub name: &'input str <- Name; }
    assert_eq!(run(Plain::name(), "ab").unwrap(), "ab");
}
