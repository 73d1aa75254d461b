//! Which repair is taken, and how far the damage goes.

use bistack::grammar;

grammar! {
    struct Script;
    skip (' ' | '\n')+;
    token Name <- 'a'..='z'+;
    token Number: i64 <- '0'..='9'+ => { text.parse()? };
    precedence { left "+" "<"; left "/"; }

    pub block: usize <- all:statement* => { all.len() };
    statement
        <- "let" Name "=" expr ";"
         | "print" expr
         | "if" expr "then" block ("else" block)? "end"
         | "while" expr "do" block "end";
    pub expr: i64
        <- a:expr ("+" | "<") b:expr => { a.wrapping_add(b) }
         | a:expr "/" b:expr => { a.checked_div(b).ok_or("division by zero")? }
         | "(" expr ")"
         | "[" items:expr ** "," "]" => { items.len() as i64 }
         | Name => { 1 }
         | Number;
}

fn repairs(text: &str) -> Vec<String> {
    let (value, errors) = Script::block().recover(text);
    assert!(value.is_some(), "{text}: {errors:?}");
    errors.iter().map(super::repairs_of).collect()
}

#[test]
fn a_token_is_deleted_before_a_value_is_made_up() {
    let (value, errors) = Script::expr().recover("8 / / 2");
    assert_eq!((value, errors.len()), (Some(4), 1));
    assert_eq!(repairs("print 8 /"), ["delete `/`"]);
    assert_eq!(repairs("print [1 2]"), ["insert `,`"]);
}

#[test]
fn two_close_mistakes_get_two_cheap_repairs() {
    grammar! {
        struct Tiny;
        skip ' ';
        token Name <- 'a'..='z'+;
        token Number <- '0'..='9'+;
        precedence { nonassoc "<"; left "+"; }
        pub program <- (Name "=" expr ";" | "print" expr ** "," ";")*;
        expr <- Number | Name | expr ("<" | "+") expr | "(" expr ")";
    }
    let repairs = |text| Tiny::program().recover(text).1.iter().map(super::repairs_of).collect::<Vec<_>>();
    assert_eq!(repairs("a = 1 print (a;"), ["insert `;`", "insert `)`"]);
    assert_eq!(repairs("a = 1 print (a; b = 2 print (b; c = 3;"), ["insert `;`", "insert `)`"].repeat(2));
    assert_eq!(repairs("a = (1 print (a;"), ["insert `)`, insert `;`", "insert `)`"]);
    assert_eq!(repairs("a = 1 print a + b);"), ["insert `;`", "delete `)`"]);
}

#[test]
fn a_dearer_repair_wins_if_the_cheapest_fails_much_later() {
    grammar! {
        struct Lists;
        pub item <- "1" | "[" item ** "," "]";
    }
    // Both deleting the comma and reading it as a bracket fit until the end.
    let items = "1,".repeat(2_000);
    let repairs = |text: &str| Lists::item().recover(text).1.iter().map(super::repairs_of).collect::<Vec<_>>();
    assert_eq!(repairs(&format!("[1,,{items}1]")), ["delete `,`"]);
    assert_eq!(repairs(&format!("[1,,{items}1]]")), ["insert `[`, delete `,`"]);
}

#[test]
fn each_of_very_many_errors_is_repaired_where_it_is() {
    let text = "let a = 1 + 2 + + 3;\n".repeat(3_000);
    let (value, errors) = Script::block().recover(&text);
    assert_eq!((value, errors.len()), (Some(3_000), 3_000));
    assert!(errors.iter().all(|error| super::repairs_of(error) == "delete `+`"));
}

#[test]
fn one_wrong_word_is_replaced() {
    assert_eq!(repairs("if a < 3 than print a end print b"), ["insert `then`, delete `than`"]);
    assert_eq!(repairs("while a < 9 od print a end print b"), ["insert `do`, delete `od`"]);
    assert_eq!(repairs("if a < 3 then print a edn print b"), ["insert `end`, delete `edn`"]);
    assert_eq!(repairs("while a end 9 do print a end print b"), ["insert `+`, delete `end`"]);
}

#[test]
fn a_word_that_is_one_typo_from_an_expected_keyword_is_called_that() {
    let error = Script::block().parse("if a than print a end").unwrap_err();
    assert_eq!(error.to_string(), "1:6: unexpected `than`; `than` looks like a misspelt `then`");

    let suggestion = |text| Script::block().parse(text).unwrap_err().suggestion().map(String::from);
    for typo in ["whle a", "whiile a", "wihle a", "whale a"] {
        assert_eq!(suggestion(typo).as_deref(), Some("while"), "{typo}");
    }
    // The first is too short to tell, the second too far, and the third is near a keyword that cannot come.
    assert_eq!(["of a", "whael a", "thn a"].map(suggestion), [None, None, None]);
}

#[test]
fn a_typo_is_named_also_where_the_error_shows_only_later() {
    grammar! {
        struct Calls;
        skip ' ';
        token Name <- 'a'..='z'+;
        pub block <- (Name "(" ")" | "repeat" block "until" Name)*;
    }
    let errors = Calls::block().recover("repeat f() untill done g()").1;
    assert_eq!(
        errors.iter().map(|error| (error.column(), error.suggestion())).collect::<Vec<_>>(),
        [(19, Some("until"))]
    );
}

#[test]
fn the_items_after_garbage_are_kept_however_much_of_it_there_is() {
    let later = "let later = 1 + 2;";
    for rounds in [1, 5, 40, 1_000] {
        let garbage = "[(/=,<=1".repeat(rounds);
        let text = format!("let first = 1;\nlet broken = {garbage};\n{}", format!("{later}\n").repeat(20));
        let tree = Script::block().recover_tree(&text).0.unwrap();
        assert_eq!(tree.root().leaves().map(|leaf| leaf.text()).collect::<String>(), text);
        assert_eq!(tree.root().children().filter(|node| node.text() == later).count(), 20, "{rounds}");
    }
}

#[test]
fn garbage_in_a_bracket_costs_only_that_bracket() {
    let text = "print [1, (2 = = then else ; = let 3 do), 4, 5] print 6";
    let tree = Script::block().recover_tree(text).0.unwrap();
    let deleted: String = tree.root().leaves().filter(|leaf| leaf.is_error()).map(|leaf| leaf.text()).collect();
    assert!(!deleted.contains(['1', '4', '5', '6']), "{deleted}");
}

#[test]
fn errors_far_apart_in_a_long_text_are_each_found_once() {
    let sound = "let a = (1 + 2) / 3;\n".repeat(400);
    let text =
        [&sound, "let b = 1 1;\n", &sound, "let c = (1;\n", &sound, "let d = 1 / 0;\n", &sound, "let = 1;\n"].concat();
    let (value, errors) = Script::block().recover(&text);
    assert_eq!((value, errors.iter().map(bistack::Error::line).collect()), (None, vec![401, 802, 1_203, 1_604]));

    let text = text.replace("/ 0", "/ 1");
    assert_eq!(Script::block().recover(&text).0, Some(1_604));
    let tree = Script::block().recover_tree(&text).0.unwrap();
    assert_eq!(tree.root().leaves().map(|leaf| leaf.text()).collect::<String>(), text);
}
