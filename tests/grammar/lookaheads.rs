//! `!x`, `peek!(x)`, `EOI` anywhere, and the attributes that settle conflicts on one rule.

bistack::grammar! {
    struct Ahead;
    skip ' ';
    token Name <- 'a'..='z'+;
    class Word(Name, "if", "else");

    pub statement: String
        <- "if" inner:statement !"else" => { format!("if({inner})") }
         | "if" yes:statement "else" no:statement => { format!("if({yes}, {no})") }
         | name:Name => { name.into() };

    pub calls: Vec<&'static str> <- item*;
    item: &'static str <- Name !"(" => { "name" } | callee "(" ")" => { "call" } | "(" ")" => { "unit" };
    callee <- Name peek!("(");

    pub words: Vec<bool> <- (!("if" | "else") Word => { false } | ("if" | "else") => { true })*;
}

#[test]
fn a_lookahead_removes_a_conflict() {
    assert_eq!(Ahead::statement().parse("if if a else b").unwrap(), "if(if(a, b))");
    assert_eq!(Ahead::calls().parse("a b() () c").unwrap(), ["name", "call", "unit", "name"]);
}

#[test]
fn a_lookahead_tells_the_branches_of_a_group_apart() {
    assert_eq!(Ahead::words().parse("a if b else").unwrap(), [false, true, false, true]);
}

bistack::grammar! {
    struct Ends;
    pub lines: usize <- all:line+ => { all.len() };
    line <- "a" (";" | EOI);
    pub optional <- "a" EOI? "b"?;
    pub repeated <- "a" EOI* EOI+ EOI;
    pub inner <- "a" EOI "b" | "a" "c";
    pub bound: u8 <- "a" unit:EOI => { let () = unit; 1 };
}

#[test]
fn the_end_of_the_input_stands_anywhere() {
    assert_eq!(["a;a", "a;a;", "aa"].map(|text| Ends::lines().parse(text).ok()), [Some(2), Some(2), None]);
    assert!(Ends::optional().parse("a").is_ok() && Ends::optional().parse("ab").is_ok());
    assert!(Ends::repeated().parse("a").is_ok() && Ends::repeated().parse("aa").is_err());
    assert!(Ends::inner().parse("ac").is_ok());
    assert!(Ends::inner().parse("ab").is_err() && Ends::inner().parse("a").is_err());
    assert_eq!(Ends::bound().parse("a").unwrap(), 1);
}

bistack::grammar! {
    struct Levels;
    token Name <- 'a'..='z';

    #[operators(tightest_first)]
    pub tight: String
        <- #[right] a:tight "^" b:tight => { format!("({a}^{b})") }
         | "-" a:tight => { format!("(-{a})") }
         | a:tight sign:("*" | "/") b:tight => { format!("({a}{sign}{b})") }
         | #[nonassoc] a:tight "<" b:tight => { format!("({a}<{b})") }
         | name:Name => { name.into() };

    #[operators(loosest_first)]
    pub loose: String
        <- a:loose "+" b:loose => { format!("({a}+{b})") }
         | a:loose b:loose => { format!("({a} {b})") }
         | name:Name => { name.into() };

    #[prefer(longest)]
    pub dangling: usize <- "?" inner:dangling rest:(":" dangling)? => { 2 * inner + rest.unwrap_or(0) } | Name => { 1 };
}

#[test]
fn the_alternatives_of_a_rule_are_its_levels() {
    assert_eq!(Levels::tight().parse("-a^b^c*d/e<f").unwrap(), "((((-(a^(b^c)))*d)/e)<f)");
    assert!(Levels::tight().parse("a<b<c").is_err());
    assert_eq!(Levels::loose().parse("abc+d+ef").unwrap(), "((((a b) c)+d)+(e f))");
}

#[test]
fn a_rule_settles_its_own_conflicts() {
    assert_eq!(Levels::dangling().parse("??a:b").unwrap(), 6);
}

bistack::grammar! {
    struct Idle;
    token Name <- 'a'..='z'+;
    #[allow(unused)]
    token Never <- 'a'+;
    pub start <- Name | Never | endless;
    #[allow(unused)]
    endless <- "(" endless;
}

#[test]
fn allow_unused_lets_a_token_never_win_and_a_rule_never_match() {
    assert!(Idle::start().parse("aa").is_ok() && Idle::start().parse("((").is_err());
}

// A lookahead before a rule splits that rule by its first token, which must not show.
macro_rules! statements {
    ($name:ident, $code:ident) => {
        bistack::grammar! {
            #[code($code)]
            struct $name;
            skip ' '+;
            token Name <- 'a'..='z'+;

            pub statement: String
                <- !"{" value:expr ";" => { format!("do {value}") }
                 | "{" "}" => { "block".to_owned() }
                 | "let" value:expr ";" => { format!("let {value}") };
            #[label("an expression")]
            #[operators(tightest_first)]
            pub expr: String
                <- left:expr "*" right:expr => { format!("({left} * {right})") }
                 | left:expr "+" right:expr => { format!("({left} + {right})") }
                 | atom;
            atom: String
                <- "{" names:Name* "}" => { format!("set{}", names.len()) }
                 | name:Name => { name.to_owned() };
        }
    };
}

statements!(Tabled, table);
statements!(Direct, direct);

#[test]
fn values_and_levels_are_those_of_the_rule_as_written() {
    let cases = [
        ("a + {b} * c;", Some("do (a + (set1 * c))")),
        ("let {} * a + b;", Some("let ((set0 * a) + b)")),
        ("{}", Some("block")),
        ("{} + a;", None),
    ];
    for (text, value) in cases {
        assert_eq!(Tabled::statement().parse(text).ok().as_deref(), value, "{text}");
        assert_eq!(Direct::statement().parse(text).ok().as_deref(), value, "{text}");
    }
}

#[test]
fn an_entry_takes_each_of_its_variants() {
    for (text, value) in [("a + {}", "(a + set0)"), ("{} + a", "(set0 + a)")] {
        assert_eq!(Tabled::expr().parse(text).unwrap(), value);
        assert_eq!(Direct::expr().parse(text).unwrap(), value);
    }
}

#[test]
fn a_label_is_expected_once() {
    let error = Tabled::statement().parse("let ;").unwrap_err();
    assert_eq!(error.to_string().matches("an expression").count(), 1, "{error}");
}

#[test]
fn a_tree_names_the_rule_as_written() {
    bistack::grammar! {
        struct Unsplit;
        skip ' '+;
        token Name <- 'a'..='z'+;
        #[operators(tightest_first)]
        pub expr <- expr "*" expr | expr "+" expr | atom;
        atom <- "{" Name* "}" | Name;
    }
    let text = "{a} + b * {}";
    assert_eq!(Tabled::expr().tree(text).unwrap().to_string(), Unsplit::expr().tree(text).unwrap().to_string());
}
