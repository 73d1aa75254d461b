//! `#[commit]` on single rules, and with recursion.

#[test]
fn it_does_not_reach_into_the_rules_that_a_rule_uses() {
    bistack::grammar! {
        #[scanner(none)]
        #[fork(ordered)]
        #[allow(unused)]
        struct Plurals;
        #[commit]
        pub itself <- 'a'..='z'+ "s";
        #[commit]
        pub by_a_rule <- stem "s";
        stem <- 'a'..='z'+;
    }
    assert!(Plurals::itself().parse("cats").is_err());
    assert!(Plurals::by_a_rule().parse("cats").is_ok());
}

#[test]
fn a_prefix_does_not_end_where_a_repetition_would_go_on() {
    bistack::grammar! {
        #[scanner(none)]
        #[commit]
        struct Number;
        pub number <- '0'..='9'+ !"x";
    }
    assert_eq!(Number::number().parse_prefix("12 x").unwrap().1, 2);
    assert!(Number::number().parse_prefix("12x").is_err());
}

bistack::grammar! {
    #[commit]
    #[allow(unused)]
    struct Nested;
    skip ' ';

    pub statement: String
        <- "if" yes:statement "else" no:statement => { format!("if({yes}, {no})") }
         | "if" yes:statement => { format!("if({yes})") }
         | "go" => { "go".into() };

    pub with_option: String
        <- "if" yes:with_option no:("else" with_option)? => { format!("if({yes}, {no:?})") }
         | "go" => { "go".into() };

    pub odd <- "a" odd "a" | "a";

    pub list <- list "," item | item;
    item <- "a" | "a" "b" | "(" list ")";
}

#[test]
fn a_dangling_else_goes_where_the_manual_says() {
    assert_eq!(Nested::statement().parse("if if go else go").unwrap(), "if(if(go), go)");
    assert_eq!(Nested::with_option().parse("if if go else go").unwrap(), r#"if(if(go, Some("go")), None)"#);
}

#[test]
fn a_branch_with_recursion_gives_text_back() {
    // A PEG takes only 1, 3, 7, 15 and so on.
    assert!(Nested::odd().parse("aaaaa").is_ok());
}

#[test]
fn a_branch_with_no_recursion_bars_the_later_ones_in_any_choice() {
    assert!(Nested::list().parse("a, (a, a)").is_ok());
    assert!(Nested::list().parse("a, (a b)").is_err());
}

bistack::grammar! {
    #[scanner(none)]
    #[commit]
    struct Template;
    skip ' ';

    #[no_skip]
    pub template: Vec<String> <- (block | tag | text)*;
    #[no_skip]
    text: String <- text:text!((!"{{" ANY)+) => { text.into() };
    #[allow_skip]
    tag: String <- !otherwise "{{" name:name "}}" => { format!("<{name}>") };
    block: String <- open yes:template no:(otherwise template)? close => { format!("{yes:?} or {:?}", no.unwrap_or_default()) };
    #[allow_skip]
    open <- "{{" "#if" "}}";
    #[allow_skip]
    otherwise <- "{{" "else" "}}";
    #[allow_skip]
    close <- "{{" "/if" "}}";
    #[no_skip]
    name: &'input str <- text!('a'..='z'+);
}

#[test]
fn a_template_keeps_its_blanks_and_tells_else_from_a_name() {
    let parts = Template::template().parse(" a { {{ elsewhere }} {{#if}} b{{ else }}c {{/if}} ").unwrap();
    assert_eq!(parts, [" a { ", "<elsewhere>", " ", r#"[" b"] or ["c "]"#, " "]);
}

#[test]
fn a_mistake_is_shown_where_it_is_and_not_where_its_round_began() {
    let error = Template::template().parse("a {{#if}} {{ b ? }} {{/if}}").unwrap_err();
    assert_eq!(error.span(), 15..16);
    assert_eq!(error.expected(), [r#""}}""#]);
}

#[test]
fn long_and_deep_templates_take_few_steps() {
    let text = "{{#if}} a {{ b }}".repeat(2_000) + &"{{else}} c {{/if}}".repeat(2_000);
    let tree = Template::template().max_steps(20 * text.len() as u64).tree(&text).unwrap();
    assert_eq!(tree.root().descendants().filter(|node| node.name() == "block").count(), 2_000);
}

#[test]
fn a_rule_with_a_fork_of_its_own_does_not_commit() {
    bistack::grammar! {
        #[scanner(none)]
        #[commit]
        struct Plurals;
        #[fork(ordered)]
        pub plural <- 'a'..='z'+ "s";
    }
    assert!(Plurals::plural().parse("cats").is_ok());
}

#[test]
fn a_branch_that_ends_a_prefix_is_not_ruled_out_by_the_text_after_it() {
    bistack::grammar! {
        #[scanner(none)]
        #[commit]
        struct Lists;
        pub list <- asked | plain;
        asked <- first "[" list? "]" "!" "?";
        plain <- second "[" list? "]";
        first <- ();
        second <- ();
    }
    let ends = ["[]z", "[]!z", "[]!?z"].map(|text| Lists::list().parse_prefix(text).unwrap().1);
    assert_eq!(ends, [2, 2, 4]);
}

#[test]
fn an_open_bracket_is_not_blamed_for_what_is_missing_after_it() {
    bistack::grammar! {
        #[scanner(none)]
        #[commit]
        #[allow(unused)]
        struct Shell;
        skip ' ';
        pub script <- separator* (pipe ** separator+) separator*;
        separator <- ";" | "&&" | "||";
        pipe <- item+ ++ ("|" !"|");
        item <- assignment | word;
        #[no_skip]
        assignment <- 'a'..='z'+ "=" word?;
        #[no_skip]
        word <- part+;
        part <- 'a'..='z'+ | dollar;
        dollar <- substitution | "$";
        #[allow_skip]
        substitution <- "$(" script ")";
    }
    let error = Shell::script().parse("$(a").unwrap_err();
    assert_eq!((error.span(), error.is_incomplete()), (3..3, true));
    assert_eq!(Shell::script().parse("$(a | )").unwrap_err().span(), 6..7);
    assert_eq!(Shell::script().parse_prefix("$(a").unwrap().1, 1);
}

#[test]
fn all_branches_are_expected_after_a_skip() {
    bistack::grammar! {
        #[scanner(none)]
        #[commit]
        struct Tags;
        skip ' ';
        pub tag <- "{" "if" | "{" "for";
    }
    assert_eq!(Tags::tag().parse("{ z").unwrap_err().expected().len(), 2);
}
