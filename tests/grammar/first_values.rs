//! Under `#[fork(first)]`, values that could be filled in two ways are filled in the first.

bistack::grammar! {
    #[fork(first)]
    struct First;

    pub greedy: (usize, usize) <- a:"x"* b:"x"* => { (a.len(), b.len()) };
    pub longer: (&'input str, bool) <- a:text!("x" | "x" "y") b:"y"? => { (a, b.is_some()) };
    pub earlier: u8 <- "x" ("y" => { 1 } | "y" => { 2 } | "y" "y"? => { 3 });
    pub nested: (&'input str, &'input str) <- text!("x"? ("x" "y")?) text!("y"?);
    pub rounds: Vec<&'input str> <- text!("x" | "x" "y" | "y" "z" | "z" "z")*;
    pub never_empty: Vec<Option<&'input str>> <- ("x"?)*;
    pub counted: (Vec<&'input str>, usize) <- a:text!("x"+){2,3} b:"x"* => { (a, b.len()) };
    pub separated: Vec<&'input str> <- text!("x"* ("," "y")?) ** ",";
    pub lists: Vec<&'input str> <- text!("y"? ("," "y")?) ++ ",";
}

#[test]
fn each_part_from_the_left_takes_as_much_as_it_can() {
    assert_eq!(First::greedy().parse("xxx").unwrap(), (3, 0));
    assert_eq!(First::longer().parse("xy").unwrap(), ("xy", false));
    assert_eq!(First::longer().parse("xyy").unwrap(), ("xy", true));
    assert_eq!(First::nested().parse("xy").unwrap(), ("xy", ""));
    assert_eq!(First::counted().parse("xxxx").unwrap(), (vec!["xxx", "x"], 0));
}

#[test]
fn at_equal_length_the_earlier_branch_wins() {
    assert_eq!(["xy", "xyy"].map(|text| First::earlier().parse(text).unwrap()), [1, 3]);
}

#[test]
fn a_round_is_as_long_as_lets_the_rest_match_and_never_empty() {
    assert_eq!(First::rounds().parse("xyzzxyz").unwrap(), ["xy", "zz", "x", "yz"]);
    assert_eq!(First::never_empty().parse("").unwrap(), []);
    assert_eq!(First::never_empty().parse("xx").unwrap(), [Some("x"), Some("x")]);
    assert_eq!(First::never_empty().parse(&"x".repeat(20_000)).unwrap().len(), 20_000);
    assert_eq!(First::separated().parse(",x,y,").unwrap(), ["", "x,y", ""]);
    assert_eq!(First::lists().parse("y,y,y").unwrap(), ["y,y", "y"]);
}
