//! Rules with parameters, and inline rules.

use bistack::grammar;

grammar! {
    struct Generic;
    skip ' ';
    token N: u32 <- '0'..='9'+ => { text.parse()? };
    token W <- 'a'..='z'+;

    list<X, Sep>: Vec<X> <- X ** Sep;
    between<Open, X, Close>: X <- Open x:X Close => { x };
    chain<X>: Vec<X> <- x:X => { vec![x] } | mut all:chain<X> "&" x:X => { all.push(x); all };

    pub numbers: Vec<u32> <- list<N, ",">;
    pub words: Vec<&'input str> <- list<W, ";" | ",">;
    pub nested: Vec<Vec<u32>> <- list<between<"[", list<N, ",">, "]">, ";">;
    pub pairs: Vec<(&'input str, Option<u32>)> <- list<W ("=" N)?, ",">;
    pub texts: Vec<&'input str> <- list<text!(N W), ",">;
    pub chained: Vec<char> <- chain<'A'..='Z'>;
}

#[test]
fn a_parameter_takes_any_pattern_and_its_type() {
    assert_eq!(Generic::numbers().parse("1, 2").unwrap(), [1, 2]);
    assert_eq!(Generic::words().parse("a; b, c").unwrap(), ["a", "b", "c"]);
    assert_eq!(Generic::nested().parse("[1, 2]; []").unwrap(), [vec![1, 2], vec![]]);
    assert_eq!(Generic::pairs().parse("a = 1, b").unwrap(), [("a", Some(1)), ("b", None)]);
    assert_eq!(Generic::texts().parse("1 a, 2b").unwrap(), ["1 a", "2b"]);
    assert_eq!(Generic::chained().parse("A & B").unwrap(), ['A', 'B']);
}

#[test]
fn an_inlined_list_forces_no_early_reduction() {
    grammar! {
        struct Lists;
        pub plain: (usize, usize) <- f:f* g:g* => { (f.len(), g.len()) };
        pub inlined: (Vec<u8>, Vec<u8>) <- list<f> list<g>;
        #[inline]
        list<X>: Vec<X> <- X*;
        f: u8 <- "d" "f" => { 1 };
        g: u8 <- "d" "g" => { 2 };
    }
    assert_eq!(Lists::plain().parse("dfdfdg").unwrap(), (2, 1));
    assert_eq!(Lists::inlined().parse("dfdg").unwrap(), (vec![1], vec![2]));
    assert_eq!(Lists::inlined().parse("dg").unwrap(), (vec![], vec![2]));
}

#[test]
fn an_inlined_operator_keeps_its_precedence() {
    grammar! {
        struct Calc;
        token N: i32 <- '0'..='9' => { text.parse()? };
        precedence { left "+" "-"; left "*"; }
        pub e: i32 <- binary<sum> | binary<product> | N;
        #[inline]
        binary<Op>: i32 <- a:e op:Op b:e => { op(a, b) };
        #[inline]
        sum: fn(i32, i32) -> i32 <- "+" => { |a, b| a + b } | "-" => { |a, b| a - b };
        #[inline]
        product: fn(i32, i32) -> i32 <- "*" => { |a, b| a * b };
    }
    assert_eq!(["1+2*3", "2*3+1", "9-2-1"].map(|text| Calc::e().parse(text).unwrap()), [7, 7, 6]);
}

#[test]
fn an_inlined_action_sees_its_own_span_and_can_fail() {
    grammar! {
        struct Spans;
        skip ' ';
        pub starts: Vec<usize> <- "[" item* "]";
        #[inline]
        item: usize <- "a" "b" => { span.start } | "!" => { Err("no")? };
    }
    assert_eq!(Spans::starts().parse("[ a b  ab ]").unwrap(), [2, 7]);
    assert_eq!(crate::message(Spans::starts().parse("[!]")), "1:2: no");
}
