//! `rules!`, `use` and `#[cfg]`.

use crate::message;

mod parts {
    bistack::rules! {
        /// Names and numbers.
        lexical;
        skip ' '+;
        token Name <- 'a'..='z'+;
        token Number: u32 <- '0'..='9'+ => { text.parse()? };
        token Unused <- '@';
    }

    bistack::rules! {
        pub(crate) atoms;
        use lexical;
        atom: u32 <- Number | name:Name => { state.push(format!("{name} {span:?}")); crate::shared_rules::length(name) };
    }

    pub mod deeper {
        bistack::rules! {
            pub sums;
            use super::lexical;
            use super::atoms;
            pub sum: u32 <- terms:atom ++ "+" => {
                macro_rules! all { ($($next:expr),*) => { 0 $(+ $next)* }; }
                all!(terms[0], terms[1..].iter().sum::<u32>())
            };
        }
    }
}

fn length(name: &str) -> u32 {
    name.len().try_into().unwrap()
}

#[test]
fn shared_items_stand_once_and_their_paths_mean_what_they_do_where_written() {
    use parts::deeper::sums as renamed;
    bistack::grammar! {
        #[deny(deprecated)]
        struct Sums;
        type State = Vec<String>;
        use renamed;
        use parts::atoms;
        use renamed;
    }
    let mut seen = Vec::new();
    assert_eq!(Sums::sum(&mut seen).parse("1 + abc").unwrap(), 4);
    assert_eq!(seen, ["abc 4..7"]);
    assert!(Sums::sum(&mut seen).parse("(1)").is_err());
}

#[test]
fn a_dialect_adds_alternatives() {
    bistack::grammar! {
        struct Brackets;
        type State = Vec<String>;
        use parts::deeper::sums;
        atom <- "(" sum ")";
    }
    assert_eq!(Brackets::sum(&mut Vec::new()).parse("(1 + 2) + 3").unwrap(), 6);
}

#[test]
fn shared_items_keep_their_place_in_the_order() {
    bistack::rules! { shared; word <- "a" => { "shared" }; }
    bistack::grammar! { #[fork(first)] #[allow(unused)] struct Before; use shared; pub word: &'static str <- "a" => { "local" }; }
    bistack::grammar! { #[fork(first)] #[allow(unused)] struct After; pub word: &'static str <- "a" => { "local" }; use shared; }
    assert_eq!(Before::word().parse("a").unwrap(), "shared");
    assert_eq!(After::word().parse("a").unwrap(), "local");
}

#[test]
fn use_is_still_a_name() {
    bistack::grammar! { struct Imports; pub line <- use+; use <- "use" ";"; }
    assert!(Imports::line().parse("use;use;").is_ok());
}

#[test]
fn conditions_stand_on_any_item_and_alternative() {
    bistack::rules! {
        optional;
        #[cfg(test)] item <- "shared" => { 7 };
        #[cfg(not(test))] use no::such::rules;
    }
    bistack::grammar! {
        #[cfg_attr(test, derive(Debug), code(direct))]
        #[cfg_attr(not(test), no_such_option)]
        struct Switched;
        #[cfg(test)] use optional;
        #[cfg(not(test))] use missing;
        #[cfg(not(test))] type State = Missing;
        #[cfg(test)] skip ' '+;
        #[push(quoted)] token "<";
        mode quoted {
            #[cfg(test)] token Inside <- 'x';
            #[cfg(not(test))] token Inside <- 'y';
            #[pop] token ">";
        }
        precedence { #[cfg(not(test))] right "-"; #[cfg(test)] left "-"; }
        token OnlyElsewhere <- '#';
        pub item: i32
            <- #[cfg(not(test))] OnlyElsewhere => { missing() }
             | #[cfg(test)] #[cfg(not(test))] "half" => { 0 }
             | #[cfg(all(test, not(any())))] "1" => { 1 }
             | "<" Inside (#[cfg(not(test))] Inside | ()) ">" => { 2 }
             | a:item "-" b:item => { a - b };
        item <- #[cfg(not(test))] "never" => { 0 };
        emptied: u8 <- #[cfg(not(test))] "never" => { 0 };
    }
    assert_eq!(format!("{Switched:?}"), "Switched");
    assert_eq!(Switched::item().parse("shared - <x> - 1").unwrap(), 4);
    assert!(["#", "half", "<y>", "<xx>", "never"].iter().all(|text| Switched::item().parse(text).is_err()));

    bistack::grammar! { #[cfg(not(test))] struct Switched; use missing; }
}

#[test]
fn conditions_are_not_bounded_by_the_recursion_limit() {
    macro_rules! doubled {
        ([] $($item:tt)*) => { bistack::grammar! { struct Many; pub word <- "a"; $($item)* } };
        ([$round:tt $($later:tt)*] $($item:tt)*) => { doubled! { [$($later)*] $($item)* $($item)* } };
    }
    doubled! { [1 2 3 4 5 6 7 8] #[cfg(not(test))] word <- "b"; }
    assert_eq!(message(Many::word().parse("")), "1:1: unexpected end of input; expected \"a\"");
}
