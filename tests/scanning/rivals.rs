//! Tokens and skips that match the same text.

use crate::refusal;
use bistack::grammar;

#[test]
fn a_literal_is_the_token_that_spells_it() {
    grammar! {
        struct Sums;
        enum Kind;
        skip ' ';
        token Name <- 'a'..='z'+;
        token Plus <- "+";
        token If <- ("if");
        token Then <- nocase!("then");
        token Times: u8 <- '*' => { 7 };
        precedence { left "+"; left '*'; }

        pub sum: String
            <- a:sum sign:("+" | "*") b:sum => { format!("({a}{sign}{b})") }
             | word:"if" Name nocase!("then") Name => { word.into() }
             | name:Name => { name.into() };
        pub mixed: (Vec<&'input str>, u8, &'input str) <- a:("*" | "-")* Plus b:Times c:"*";
    }
    assert_eq!(Sums::sum().parse("a+b*if c THEN d+e").unwrap(), "((a+(b*if))+e)");
    assert_eq!(Sums::mixed().parse("*-*+**").unwrap(), (vec!["*", "-", "*"], 7, "*"));
    let kinds: Vec<_> = Sums::tokens("+ if then *").map(|token| token.unwrap().kind().unwrap()).collect();
    assert_eq!(kinds, [Kind::Plus, Kind::If, Kind::Then, Kind::Times]);
}

#[test]
fn they_are_one_token_only_in_one_mode() {
    grammar! {
        struct Modes;
        #[push(inner)] token "<";
        mode inner {
            token Plus <- "+";
            token Close <- ">";
            #[pop] token ">";
        }
        pub all <- "+" "<" Plus ">";
    }
    let names: Vec<_> = Modes::tokens("+<+>").map(|token| token.unwrap().name()).collect();
    assert_eq!(names, ["\"+\"", "\"<\"", "Plus", "Close"]);
    assert!(Modes::all().parse("+<+>").is_ok());
}

#[test]
fn a_word_in_any_case_takes_the_literal_that_is_one_of_its_cases() {
    grammar! {
        struct Words;
        skip ' ';
        token Name <- 'a'..='z'+;
        token From <- nocase!("from");
        pub query: &'input str <- word:nocase!("select") From "1" => { word } | "select" "from" "2" => { "exact" };
        pub apart: u8 <- "select" => { 1 } | nocase!("select") => { 2 };
        pub other <- !nocase!("select") ("select" | Name);
    }
    for word in ["select", "SELECT"] {
        let text = format!("{word} FROM 1");
        assert_eq!(Words::query().parse(&text).unwrap(), word);
        assert_eq!(Words::query().tree(&text).unwrap().root().field("word").unwrap().text(), word);
        assert!(Words::other().parse(word).is_err());
    }
    assert_eq!(Words::query().parse("select from 1").unwrap(), "select");
    assert_eq!(Words::query().parse("select from 2").unwrap(), "exact");
    assert!(Words::query().parse("SELECT from 2").is_err());
    assert_eq!(["select", "Select"].map(|text| Words::apart().parse(text).unwrap()), [1, 2]);
}

#[test]
fn a_literal_cannot_stand_in_for_such_a_word_with_code() {
    let word = r#"struct G; token True: bool <- nocase!("true") => { true };"#;
    assert!(refusal(&format!(r#"{word} pub r <- "a" True | "b" "true";"#)).contains("takes its text from `True`"));
    assert_eq!(refusal(&format!(r#"{word} pub r: bool <- True | "true" => {{ false }};"#)), "");
}

#[test]
fn a_run_of_characters_is_not_cut_in_silence() {
    for items in [
        r#"skip ' '+; pub r: Vec<char> <- '"' (ANY - '"')* '"';"#,
        r#"skip ' '+; pub r: &'input str <- '"' text!((ANY - '"')+) '"';"#,
        r#"skip '#' (ANY - '\n')*; pub r <- '"' (ANY - '"')* '"';"#,
        r#"pub r <- "say" '"' (ANY - '"')* '"';"#,
        r#"pub r <- nocase!("say") ":" ANY*;"#,
        r#"token Name <- 'a'..='z'+; pub r <- Name ":" ANY*;"#,
        r#"pub r <- "let" " " 'a'..='z'+;"#,
        r#"pub r <- "null" | '"' c* '"'; c <- ANY - ('"' | '\\') | '\\' ANY;"#,
        r#"pub r <- "say" t; t <- t ANY | ();"#,
        r#"#[scanner(contextual)] reserve "say"; pub r <- "say" ANY*;"#,
    ] {
        let (option, items) = items.split_at(items.find("reserve").unwrap_or(0));
        let errors = refusal(&format!("{option} struct G; {items}"));
        assert!(errors.contains("takes text from the repetition of"), "{items}: {errors}");
    }
}

#[test]
fn a_run_that_loses_nothing_is_no_error() {
    for text in [
        r#"struct G; skip ' '; pub r: Vec<char> <- "let" '0'..='9'+;"#,
        r#"struct G; skip ' '; pub r: Vec<char> <- (ANY - ' ')*;"#,
        r#"struct G; skip ' '; pub r <- "(" (ANY - ")")* ")";"#,
        r#"struct G; pub r <- ("**" | ANY)*;"#,
        r#"struct G; pub r <- "<" (ANY - "<")* "-->";"#,
        r#"struct G; token Number <- '0'..='9'+; pub r <- (Number | ANY)*;"#,
        r#"struct G; pub r <- "face" "=" 'a'..='f'{2};"#,
        r#"struct G; skip ' '; pub r <- s*; s <- 'a'..='z' | "if" 'a'..='z' "then" s;"#,
        r#"#[scanner(contextual)] struct G; pub r <- "say" ANY*;"#,
        r#"#[scanner(none)] struct G; pub r <- "say" ANY*;"#,
        r#"struct G; #[allow(unused)] pub r <- "say" ANY*;"#,
    ] {
        assert_eq!(refusal(text), "", "{text}");
    }
}

#[test]
fn a_token_that_is_only_looked_for_does_not_take_text_from_a_skip() {
    let items = r#"struct G; skip regex!(r"\s+"); token N <- 'a'..='z'+;"#;
    for rules in [
        r#"pub p <- "return" !"\n" N;"#,
        r#"pub p <- "return" (peek!("\n") N | ";");"#,
        r#"pub p <- "return" !"\r\n" N;"#,
        r#"pub p <- r N | "x"; r <- "return" &("\n" | N);"#,
    ] {
        assert!(refusal(&format!("{items} {rules}")).contains("takes text from a skip"), "{rules}");
    }
    assert_eq!(refusal(&format!(r#"{items} pub p <- "\n"* "return" !"\n" N | !"if" N;"#)), "");

    let contextual = |rules: &str| refusal(&format!("#[scanner(contextual)] {items} {rules}"));
    assert!(contextual(r#"pub p <- "return" !"\n" N | "x" "\n";"#).contains("never sees"));
    assert_eq!(contextual(r#"pub p <- "return" (!"\n" N | "\n");"#), "");
}
