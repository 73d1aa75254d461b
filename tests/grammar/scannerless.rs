//! `#[scanner(none)]`.

bistack::grammar! {
    #[scanner(none)]
    struct Config;
    class Digit('0'..='9');
    class Break("\r\n", '\n');

    pub lines: Vec<(&'input str, &'input str)> <- line+;
    line: (&'input str, &'input str) <- key:key "=" value:value comment? '\n' | key:key ":" value:value Break;
    key: &'input str <- text!('a'..='z'+);
    value: &'input str <- "true" | "try" | nocase!("Né") | text!(Digit+);
    comment <- "#" (!'\n' !'\r' ANY)*;

    pub operators: Vec<&'input str> <- ("<=" | "=>" | '+'..='-')*;
    pub word: &'input str <- "true" | "false";
}

#[test]
fn a_literal_is_not_cut_out_of_other_text() {
    let lines = Config::lines().parse("true=true# true\ntry:try\r\nx=nÉ\ntruer:12\n").unwrap();
    assert_eq!(lines, [("true", "true"), ("try", "try"), ("x", "nÉ"), ("truer", "12")]);
    assert_eq!(Config::lines().parse("a=trux").unwrap_err().span(), 5..6);
}

#[test]
fn messages_name_whole_literals() {
    let message = |text| super::message(Config::word().parse(text));
    assert_eq!(message("e"), r#"1:1: unexpected `e`; expected "false" or "true""#);
    assert_eq!(message("falt"), r#"1:4: unexpected `t`; expected "false""#);
    assert_eq!(Config::lines().parse("a=tr").unwrap_err().expected(), [r#""true""#, r#""try""#]);
}

#[test]
fn the_value_of_a_literal_is_its_text() {
    assert_eq!(Config::operators().parse("<==>+,").unwrap(), ["<=", "=>", "+", ","]);
    assert_eq!(Config::word().tree("true").unwrap().root().children().count(), 4);
}

bistack::grammar! {
    #[scanner(none)]
    #[bytes]
    struct Bytes;
    pub greeting: &'input [u8] <- nocase!("hé") b'\xff' => { b"done" } | "ho";
}

#[test]
fn bytes_are_symbols_too() {
    assert_eq!(Bytes::greeting().parse(b"H\xc3\x89\xff").unwrap(), b"done");
    assert_eq!(Bytes::greeting().parse(b"ho").unwrap(), b"ho");
}
