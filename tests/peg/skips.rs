//! Where skips may stand, with a scanner and without.

bistack::grammar! {
    #[scanner(none)]
    struct Settings;
    enum Kind;
    mod views;

    skip ' ' | '\n';
    skip Comment <- "/*" (Comment | !("/*" | "*/") ANY)* "*/";
    skip regex!("#[^\n]*");

    pub settings: Vec<(&'input str, std::ops::Range<usize>)> <- setting*;
    #[allow(unused_variables)]
    setting: (&'input str, std::ops::Range<usize>) <- key:name "=" value:number ";" => { (key, span) };
    #[no_skip]
    name: &'input str <- text!('a'..='z'+);
    #[no_skip]
    number <- "-"? digits;
    digits <- '0'..='9'+;
}

const TEXT: &str = " a = 1; /* b /* c */ = */ # d\n ef/**/=-23 ;\n";

#[test]
fn with_no_scanner_skips_stand_between_parts_and_around_the_input() {
    assert_eq!(Settings::settings().parse(TEXT).unwrap(), [("a", 1..7), ("ef", 31..43)]);
}

#[test]
fn no_skip_reaches_into_the_rules_that_a_rule_uses() {
    for wrong in ["a b = 1;", "a = - 1;", "a = 1 2;"] {
        assert!(Settings::settings().parse(wrong).is_err(), "{wrong}");
    }
}

#[test]
fn a_tree_has_them_as_skipped_text() {
    let tree = Settings::settings().tree(TEXT).unwrap();
    assert_eq!(tree.root().leaves().map(|leaf| leaf.text()).collect::<String>(), TEXT);

    let comments = tree.root().leaves().filter(|leaf| leaf.kind() == Some(Kind::Comment));
    assert_eq!(comments.map(|leaf| leaf.text()).collect::<Vec<_>>(), ["/* b /* c */ = */", "/**/"]);

    let last = tree.root().children().filter(|node| node.is_rule()).last().unwrap();
    assert_eq!(last.text(), "ef/**/=-23 ;");
    assert_eq!(last.field("value").unwrap().text(), "-23");
}

#[test]
fn an_error_does_not_expect_them() {
    assert_eq!(Settings::settings().parse("a = 1 ?").unwrap_err().expected(), [r#"";""#]);
}

bistack::grammar! {
    struct Units;
    skip ' '+;
    token Name <- 'a'..='z'+;
    token Number <- '0'..='9'+;

    pub items: Vec<&'input str> <- (text!(length) | text!(spliced) | text!(Name))*;
    #[no_skip]
    #[commit]
    length <- "-"? Number Name?;
    #[no_skip]
    spliced <- "$" group "!";
    #[allow_skip]
    group <- "(" items ")";
}

#[test]
fn with_a_scanner_no_skip_tells_a_unit_from_a_name() {
    assert_eq!(Units::items().parse("1px 2 px -3").unwrap(), ["1px", "2", "px", "-3"]);

    let error = Units::items().parse("- 1").unwrap_err();
    assert_eq!((error.span(), error.to_string().contains("space before")), (2..3, true), "{error}");
}

#[test]
fn allow_skip_has_them_again() {
    assert_eq!(Units::items().parse("a $( 1 b )! c").unwrap(), ["a", "$( 1 b )!", "c"]);
    assert!(Units::items().parse("$ (1)!").is_err());
    assert!(Units::items().parse("$(1) !").is_err());
}

#[test]
fn a_committed_choice_reads_across_a_skip_that_nests() {
    bistack::grammar! {
        #[scanner(none)]
        #[commit]
        struct Calls;
        skip ' ';
        skip Comment <- "/*" (Comment | !"*/" ANY)* "*/";
        pub items: Vec<&'static str> <- (name "(" ")" => { "call" } | name => { "name" } | "(" ")" => { "unit" })*;
        #[no_skip]
        name <- 'a'..='z'+;
    }
    for depth in 0..6 {
        let comment = "/* ( ".repeat(depth) + &"*/".repeat(depth);
        let text = format!("f {comment} () g {comment} h ({comment}) ()");
        assert_eq!(Calls::items().parse(&text).unwrap(), ["call", "name", "call", "unit"], "{text}");
    }
}

#[test]
fn sentences_are_not_mostly_skips() {
    let (mut skipped, mut all) = (0, 0);
    for text in Settings::settings().sentences(1).take(50) {
        let tree = Settings::settings().tree(&text).unwrap();
        // A comment that runs to the end of its line takes in what was meant to follow it.
        let is_counted = |leaf: &bistack::Node<Kind>| leaf.is_skipped() && !leaf.text().starts_with('#');
        skipped += tree.root().leaves().filter(is_counted).map(|leaf| leaf.text().len()).sum::<usize>();
        all += text.len();
    }
    assert!(0 < skipped && 2 * skipped < all, "{skipped} of {all}");
}
