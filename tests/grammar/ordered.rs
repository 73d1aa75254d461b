//! `#[fork(ordered)]` and `lazy!`: the reading, its values and its fields.

use bistack::grammar;

grammar! {
    #[fork(ordered)]
    struct Ordered;
    skip ' '+;
    token Name <- 'a'..='z'+;

    #[operators(tightest_first)]
    #[allow(deprecated)]
    pub test: String
        <- name:Name => { name.into() }
         | x:test "between" low:test "and" high:test => { format!("[{x}, {low}, {high}]") }
         | a:test "and" b:test => { format!("({a} & {b})") };

    pub branch: (&'input str, bool) <- a:text!("1" | "1" "2") b:"2"? => { (a, b.is_some()) };
    pub inside: (&'input str, bool) <- a:text!(short) b:"2"? => { (a, b.is_some()) };
    short <- "1" | "1" "2";

    pub fewest: [usize; 3] <- a:lazy!(Name+) b:lazy!(Name?) c:Name{1,2} => { [a.len(), b.iter().len(), c.len()] };
    pub quotes: Vec<usize> <- quote*;
    quote: usize <- "<" inner:lazy!((Name | "<" | ">")*) ">" => { inner.len() };

    #[fork(first)]
    pub longest: (&'input str, bool) <- a:text!(short) b:"2"? => { (a, b.is_some()) };
}

#[test]
fn the_earlier_choice_wins_however_short_its_match_is() {
    assert_eq!(Ordered::branch().parse("12").unwrap(), ("1", true));
    assert_eq!(Ordered::inside().parse("12").unwrap(), ("1", true));
    assert_eq!(Ordered::longest().parse("12").unwrap(), ("12", false));
    assert!(Ordered::inside().trace("12").to_string().contains("it makes the earlier choice"));
}

#[test]
fn an_operand_between_two_tokens_takes_all_that_it_can() {
    assert_eq!(Ordered::test().parse("x between a and b and y").unwrap(), "[x, (a & b), y]");
    assert_eq!(Ordered::test().parse("p and x between a and b and y").unwrap(), "(p & [x, (a & b), y])");
}

#[test]
fn a_lazy_repetition_takes_as_few_rounds_as_it_can() {
    assert_eq!(Ordered::fewest().parse("a b").unwrap(), [1, 0, 1]);
    assert_eq!(Ordered::fewest().parse("a b c").unwrap(), [1, 0, 2]);
    assert_eq!(Ordered::fewest().parse("a b c d e").unwrap(), [2, 1, 2]);
    assert_eq!(Ordered::quotes().parse("<a> <b c> <d> e>").unwrap(), [1, 2, 3]);

    let tree = Ordered::fewest().tree("a b c d e").unwrap();
    assert_eq!(["a", "b", "c"].map(|name| tree.root().fields(name).count()), [2, 1, 2]);
}
