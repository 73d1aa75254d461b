//! The macros in callers that are as strict and as odd as can be. Clippy checks this file too.
#![no_std]
#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, unused, unreachable_pub, rust_2018_idioms, clippy::pedantic)]
#![allow(unused_extern_crates, reason = "the crate is renamed on purpose")]

extern crate bistack as renamed;
extern crate std;

/// A module in which the usual names mean something else.
#[allow(dead_code, non_snake_case, unused_macros, non_upper_case_globals)]
pub mod shadowed {
    struct Result;
    struct Option;
    struct Vec;
    struct Box;
    struct String;
    struct Error;
    struct Default;
    // As unit structs, these break a pattern or a call that names them.
    struct Ok;
    struct Err;
    struct Some;
    struct None;
    #[allow(non_camel_case_types)]
    struct usize;
    mod core {}
    mod bistack {}
    macro_rules! forbid {
        ($($name:ident)*) => { $(macro_rules! $name { () => {}; })* };
    }
    forbid!(matches vec format concat stringify write assert assert_eq debug_assert unreachable panic todo cfg);
    const at: u8 = 0;
    const bytes: u8 = 0;

    renamed::grammar! {
        /// Uses all that generated code can.
        #[code(direct)]
        pub struct First;
        pub enum Kind;
        skip ' ';
        token Digit: u8 <- '0'..='9' => { text.parse()? };
        /// Adds up.
        pub sum: u8 <- first:Digit? "(" rest:Digit ++ "," ","? ")" => { first.into_iter().chain(rest).sum() };
    }

    renamed::grammar! {
        pub struct Second;
        pub word: &'input str <- text!('a'+) &('b' | EOI);
    }

    /// Direct code has other forms for runs, sets of several ranges, overshoots and each feature of the scanner.
    macro_rules! scanning {
        ($name:ident, $option:meta, $($items:tt)*) => {
            renamed::grammar! {
                #[$option]
                pub struct $name;
                skip (' ' | '\t' | '\n')+;
                token Word <- ('a'..='z' | 'A'..='Z' | '_' | 'é') ('a'..='z' | '0'..='9' | '_')*;
                token Number <- '0'..='9'+ ('.' '0'..='9'+ '!')?;
                token Quoted <- '"' (ANY - '"')* '"';
                pub count: u8 <- items:item* => { items.iter().sum() };
                item: u8 <- (Word | Number | Quoted) => { 1 } | "[" count "]" | ("if" | "in") Word? ";" => { span.len().try_into()? };
                $($items)*
            }
        };
    }
    scanning!(Plain, code(direct),);
    scanning!(TopDown, method(top_down, k = 2),);
    scanning!(
        Stateful, code(direct),
        #[push(note)] skip "(";
        mode note { #[pop] skip ")"; skip ANY; }
        skip '#' read_on! { rest.find('#').map(|end| end + 1) };
        skip '?' -> { scanner.set_kind(token!(Number)) };
        token Long <- Word if { text.len() > 5 };
        item <- Long => { 10 };
    );

    renamed::rules! {
        lexical;
        token Name <- 'a'..='z'+;
        skip '\n' -> { if scanner.rest().is_empty() && scanner.can_take(token!(";")) { scanner.insert_before(token!(";")); } };
    }

    renamed::grammar! {
        #[cfg_attr(test, code(direct))]
        pub struct Generic<'arena, T> where T: From<&'input str>;
        use lexical;
        type State = dyn FnMut(&'arena T);
        type Error = &'input str;
        pub name: (T, renamed::Position) <- place:position!(name:Name) ";" => { (name.into(), place) };
    }

    renamed::patterns! { pub struct Words; "a"; 'b'+; }
    renamed::rewrite! { pub struct Swap; "ab" <- "ba"; }
}

#[test]
fn the_caller_may_shadow_anything_and_have_several_grammars() {
    assert_eq!(shadowed::First::sum().parse("1 (2, 3,)").unwrap(), 6);
    assert_eq!(shadowed::Second::word().parse("aa").unwrap(), "aa");
    let text = "a_1 [12.5! \"b c\"] if x;";
    assert_eq!(shadowed::Plain::count().parse(text).unwrap(), 8);
    assert_eq!(shadowed::TopDown::count().parse(text).unwrap(), 8);
    assert_eq!(shadowed::Stateful::count().parse("a (b) #c# ? lengthy").unwrap(), 12);
    assert_eq!(shadowed::Generic::<&str>::name(&mut |_| {}).parse("ab\n").unwrap().0, "ab");
    assert!(shadowed::Words::matches("bb") && shadowed::Swap::rewrite("ba").unwrap() == "ab");
}

#[test]
fn a_macro_can_pass_names_types_literals_and_blocks() {
    macro_rules! list_of {
        ($name:ident, $ty:ty, $separator:literal, $action:block) => {
            renamed::grammar! {
                struct $name;
                token Item: $ty <- '0'..='9'+ => $action;
                pub sum: $ty <- items:Item ** $separator => { items.iter().sum() };
            }
        };
    }
    list_of!(Commas, u32, ",", { text.parse()? });
    assert_eq!(Commas::sum().parse("1,20").unwrap(), 21);
}

#[test]
fn private_and_local_types_can_be_values_states_and_errors() {
    struct Value(std::rc::Rc<u8>);
    struct State(u8);
    #[derive(Debug)]
    struct Refused;
    renamed::grammar! {
        pub struct Local;
        type State = State;
        type Error = Refused;
        pub(crate) one: Value <- "1" => { Value(state.0.checked_add(1).ok_or(Refused)?.into()) };
    }
    assert_eq!(*Local::one(&mut State(1)).parse("1").unwrap().0, 2);
}

#[test]
fn parsers_streams_and_errors_can_cross_threads() {
    fn is_shareable<T: Send + Sync + 'static>(_: &T) {}
    is_shareable(&shadowed::First::sum());
    is_shareable(&shadowed::First::sum().stream());
    is_shareable(&shadowed::First::sum().parse("").unwrap_err());
}
