//! The actions of groups and of inline rules.

use crate::support::engines::Engine;

macro_rules! settings {
    ($name:ident $(#[$option:meta])*) => {
        bistack::grammar! {
            $(#[$option])*
            struct $name;
            skip ' ';
            token Digits <- '0'..='9'+;

            #[inline]
            byte: u8 <- digits:Digits => { digits.parse()? };

            pub inlined: u8 <- "set" byte ";";
            pub whole: u8 <- byte;
            pub grouped: u8 <- "set" (digits:Digits => { digits.parse::<u8>()? } | "off" => { 0 }) ";";
            pub repeated: Vec<u8> <- "set" byte* ";";
            pub outer: u8 <- "set" a:byte b:byte ";" => { a.checked_add(b).ok_or("too much")? };
        }
    };
}

settings!(Table #[code(table)]);
settings!(Direct #[code(direct)]);
settings!(TopDown #[method(top_down)]);

#[test]
fn an_error_has_the_span_of_what_its_action_matched() {
    macro_rules! check {
        ($($grammar:ident: $engine:ident)*) => {$(
            assert_eq!($grammar::outer().__engine(), Engine::$engine);
            assert_eq!($grammar::inlined().parse("set 300 ;").unwrap_err().span(), 4..7);
            assert_eq!($grammar::whole().parse(" 300 ").unwrap_err().span(), 1..4);
            assert_eq!($grammar::grouped().parse("set 300 ;").unwrap_err().span(), 4..7);
            assert_eq!($grammar::repeated().parse("set 1 300 2 ;").unwrap_err().span(), 6..9);
            assert_eq!($grammar::outer().parse("set 1 300 ;").unwrap_err().span(), 6..9);
            assert_eq!($grammar::outer().parse("set 200 200 ;").unwrap_err().span(), 0..13);
        )*};
    }
    check!(Table: Table Direct: DirectCode TopDown: TopDown);
}

/// A log of the actions that have run.
type Log = Vec<String>;

macro_rules! logged {
    ($name:ident $(#[$option:meta])*) => {
        bistack::grammar! {
            $(#[$option])*
            struct $name;
            type State = Log;
            token Name <- 'a'..='z';

            used <- name:Name => { state.push(format!("use {name}")); };
            #[inline]
            counted: usize <- "#" name:Name => { state.push(format!("count {name}")); state.len() };

            pub grouped <- ("!" name:Name used => { state.push(format!("bind {name}")); })* used;
            pub inlined: (Vec<usize>, usize) <- (counted used)+ "." counted;
            pub nested <- ("(" ("!" => { state.push("inner".into()); }) used => { state.push("outer".into()); }) used;
        }
    };
}

logged!(LoggedTable #[code(table)]);
logged!(LoggedDirect #[code(direct)]);
logged!(LoggedTopDown #[method(top_down)]);

/// The value of `parse`, and the log that it leaves.
fn run<T>(parse: impl FnOnce(&mut Log) -> Result<T, bistack::Error>) -> (T, String) {
    let mut log = Log::new();
    let value = parse(&mut log).unwrap();
    (value, log.join(", "))
}

#[test]
fn an_action_that_names_the_state_runs_before_those_of_later_text() {
    macro_rules! check {
        ($($grammar:ident: $engine:ident)*) => {$(
            assert_eq!($grammar::grouped(&mut Log::new()).__engine(), Engine::$engine);
            assert_eq!(run(|log| $grammar::grouped(log).parse("!ab!cde")).1, "use b, bind a, use d, bind c, use e");
            let (value, log) = run(|log| $grammar::inlined(log).parse("#ab#cd.#e"));
            assert_eq!((value, &*log), ((vec![1, 3], 5), "count a, use b, count c, use d, count e"));
            assert_eq!(run(|log| $grammar::nested(log).parse("(!ab")).1, "inner, use a, outer, use b");
        )*};
    }
    check!(LoggedTable: Table LoggedDirect: DirectCode LoggedTopDown: TopDown);
}

#[test]
fn such_a_group_makes_no_node() {
    let tree = LoggedTable::grouped(&mut Log::new()).tree("!abc").unwrap();
    let names: Vec<_> = tree.root().children().map(|node| node.name()).collect();
    assert_eq!(names, ["\"!\"", "Name", "used", "used"]);
}

bistack::grammar! {
    struct Signs;
    type State = Log;
    token Name <- 'a'..='z';
    precedence { left "+"; left "*"; }

    pub expr: String
        <- a:expr ("+" => { state.push("+".into()); } | "*" => { state.push("*".into()); }) b:expr
            => { format!("({a} {b})") }
         | name:Name => { state.push(name.into()); name.into() };
}

#[test]
fn such_a_group_keeps_the_precedence_of_its_token() {
    let (value, log) = run(|log| Signs::expr(log).parse("a+b*c+d"));
    assert_eq!((&*value, &*log), ("((a (b c)) d)", "a, +, b, *, c, +, d"));
}

#[test]
fn a_group_that_makes_the_value_of_its_rule_has_its_type_from_there() {
    bistack::grammar! {
        struct Typed;
        type State = Log;
        used <- "u" => { state.push("use".into()); };
        pub counts: Vec<usize> <- ("a" => { state.push("a".into()); state.len() })* used;
    }
    assert_eq!(run(|log| Typed::counts(log).parse("aau")), (vec![1, 2], "a, a, use".into()));
}

#[test]
fn a_group_stays_late_where_the_order_cannot_show() {
    #[derive(Default)]
    struct Counts {
        base: usize,
        groups: usize,
        uses: usize,
    }
    bistack::grammar! {
        struct Late;
        type State = Counts;
        used <- "u" => { state.uses += state.base + 1 };
        pub guess <- ("a" => { state.groups += state.base + 1 }) used "1" | "a" used "2";
    }
    let mut counts = Counts::default();
    Late::guess(&mut counts).parse("au1").unwrap();
    assert_eq!((counts.groups, counts.uses), (1, 1));
}

#[test]
fn it_is_refused_where_the_order_would_show() {
    let items = r#"struct G; type State = Log; used <- "u" => { state.push(1) };"#;
    for (rule, reason) in [
        (r#"pub r <- ("a" => { state.push(0) }) used "1" | "a" used "2";"#, "would have to guess"),
        (r#"pub r: usize <- n:("a" => { state.len() }) used => { n };"#, "no written type"),
    ] {
        let errors = bistack_expand::tables(&format!("{items} {rule}")).err().unwrap();
        assert!(
            format!("{errors:?}").contains("would run late") && format!("{errors:?}").contains(reason),
            "{errors:?}"
        );
    }
}
