//! Large and deep input, and values that are left when a parse stops. The threads of tests have 2 MB of stack.

use crate::support::engines::assert_asked_for;
use bistack::{ErrorKind, grammar};
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};

grammar! {
    struct Nest;
    pub value <- "[" value ** "," "]" | "1";
    pub count: usize <- "[" items:one ** "," "]" => { items.len() };
    one: u8 <- "1" => { 1 };
    pub sum: u64 <- a:sum "+" "1" => { a + 1 } | "1" => { 1 };
    pub power: u64 <- "1" "^" a:power => { a + 1 } | "1" => { 1 };
}

#[test]
fn a_million_brackets_are_refused_at_the_limit_or_parsed_on_the_heap() {
    let open = "[".repeat(1_000_000);
    let error = Nest::value().parse(&open).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::TooDeep { limit: 10_000, .. }));
    assert_eq!(error.to_string(), "1:10001: nesting is deeper than the limit of 10000; `.max_depth(n)` raises it");
    assert_eq!(Nest::value().tree(&open).unwrap_err().span(), error.span());
    assert_eq!(Nest::value().recover(&open).1[0].span(), error.span());
    assert_eq!(Nest::value().stream().feed(open.as_bytes()).unwrap_err().span(), error.span());
    Nest::value().max_depth(usize::MAX).parse(&(open + &"]".repeat(1_000_000))).unwrap();
}

#[test]
fn a_flat_list_of_ten_million_has_no_depth() {
    assert_eq!(Nest::count().max_depth(1).parse(&format!("[{}1]", "1,".repeat(9_999_999))).unwrap(), 10_000_000);
}

#[test]
fn a_chain_of_a_million_terms_overflows_nothing() {
    let (chain, power) = ("1+".repeat(999_999) + "1", "1^".repeat(999_999) + "1");
    assert_eq!(Nest::sum().parse(&chain).unwrap(), 1_000_000);
    assert_eq!(Nest::sum().tree(&chain).unwrap().root().leaves().count(), chain.len());
    assert_eq!(Nest::power().max_depth(1_000_000).parse(&power).unwrap(), 1_000_000);
    let bad = chain + "]";
    assert_eq!(Nest::sum().parse(&bad).unwrap_err().column(), bad.len());
    assert_eq!(Nest::sum().tree(&bad).unwrap_err().column(), bad.len());
}

/// How many values were made, and how many dropped.
type Ledger = Cell<(usize, usize)>;

struct Counted<'l>(&'l Ledger);

impl<'l> Counted<'l> {
    fn new(ledger: &'l Ledger) -> Self {
        ledger.update(|(made, dropped)| (made + 1, dropped));
        Counted(ledger)
    }
}

impl Drop for Counted<'_> {
    fn drop(&mut self) {
        self.0.update(|(made, dropped)| (made, dropped + 1));
    }
}

#[test]
fn each_value_is_dropped_once_when_an_action_fails_or_panics() {
    macro_rules! check {
        ($option:meta, $made:literal, $($context:tt)*) => {{
            grammar! {
                #[$option]
                struct G;
                type State = &'input Ledger;
                token V: Counted<'input> <- 'v' => { Counted::new(state) };
                pub all <- V V middle V V;
                middle: Counted<'input>
                    <- v:V "o" $($context)* => { v }
                     | v:V "f" $($context)* => { drop(v); return Err("it fails".into()) }
                     | _v:V "p" $($context)* => { std::panic::resume_unwind(Box::new(())) };
            }
            assert_asked_for(stringify!($option), G::all(&mut &Ledger::default()).__engine());
            for (text, outcome, made) in [("vvvovv", Some(true), 5), ("vvvfvv", Some(false), $made), ("vvvpvv", None, $made)] {
                let ledger = Ledger::default();
                let result = catch_unwind(AssertUnwindSafe(|| G::all(&mut &ledger).parse(text).is_ok()));
                assert_eq!((result.ok(), ledger.get()), (outcome, (made, made)), "{text}");
            }
        }};
    }
    check!(code(table), 5, &(V V));
    check!(code(direct), 4, &V);
    check!(code(direct), 3,);
    check!(method(top_down, k = 2), 3,);
}
