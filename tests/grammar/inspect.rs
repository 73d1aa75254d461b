//! Trees and traces.

use bistack::grammar;

grammar! {
    struct Lists;
    enum Kind;
    skip ' '+;
    skip '#' 'a'..='z'*;
    token Name <- 'a'..='z'+;
    pub sum: u8 <- sum "+" term => { unreachable!("no action runs") } | term;
    term: u8 <- sign (Name | group) => { unreachable!("no action runs") };
    sign <- "-"?;
    #[inline]
    group <- "(" sum ")";
}

#[test]
fn a_tree_prints_one_node_a_line() {
    let expected = r##"sum 0..11
  skip 0..1 " "
  sum 1..2
    term 1..2
      sign 1..1
      Name 1..2 "a"
  skip 2..3 " "
  skip 3..5 "#x"
  "+" 5..6
  skip 6..7 " "
  term 7..10
    sign 7..8
      "-" 7..8
    skip 8..9 " "
    Name 9..10 "b"
  skip 10..11 " ""##;
    assert_eq!(Lists::sum().tree(" a #x+ - b ").unwrap().to_string(), expected);
}

#[test]
fn nodes_have_kinds_children_and_parents() {
    let tree = Lists::sum().tree("a + (b)").unwrap();
    let children: Vec<_> = tree.root().children().filter(|node| !node.is_skipped()).collect();
    assert_eq!(children.iter().map(bistack::Node::kind).collect::<Vec<_>>(), [Some(Kind::sum), None, Some(Kind::term)]);
    assert_eq!((children[1].name(), children[1].is_token(), children[2].text()), ("\"+\"", true, "(b)"));
    let names = tree.root().descendants().filter(|node| node.kind() == Some(Kind::Name));
    assert_eq!(names.map(|name| name.parent().unwrap().span()).collect::<Vec<_>>(), [0..1, 5..6]);
    assert!(tree.root().parent().is_none());
    assert_eq!(Lists::sum().tree("a +").unwrap_err().span(), 3..3);
}

grammar! {
    struct Abc;
    skip ' '+;
    pub word <- 'a' 'b' 'c' | 'a' word B 'c';
    'b' B <- 'b' 'b';
    'c' B <- B 'c';
    pub rules <- rule*;
    rule <- 'a' ":" 'a'* &('a' ":" | EOI);
}

#[test]
fn the_leaves_are_the_input_whatever_the_rules() {
    let (word, rules, marked) = (" aa a bb b cc c ", "a: a a  a:  a: a ", "\u{feff} a");
    let texts = |tree: &bistack::Tree| tree.root().leaves().map(|leaf| leaf.text().to_owned()).collect::<String>();
    assert_eq!(texts(&Abc::word().tree(word).unwrap()), word);
    assert_eq!(texts(&Abc::rules().tree(rules).unwrap()), rules);
    assert_eq!(texts(&Abc::rules().tree("  ").unwrap()), "  ");
    assert_eq!(Lists::sum().tree(marked).unwrap().root().leaves().map(|leaf| leaf.text()).collect::<String>(), marked);
}

#[test]
fn a_deep_tree_is_walked_printed_and_dropped_on_a_small_stack() {
    let work = || {
        let text = "a+".repeat(50_000) + "a";
        let tree = Lists::sum().tree(&text).unwrap();
        assert_eq!(tree.root().leaves().count(), text.len());
        assert!(tree.to_string().contains("[50001] term 0..1"));
        assert!(Lists::sum().trace(&text[..10_001]).to_string().ends_with("accept"));
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn the_running_example_of_the_slides_takes_their_steps() {
    grammar! {
        struct Slides;
        pub e <- t*;
        t <- '(' e ')' | 'a';
    }
    let steps: Vec<_> = Slides::e().trace("(()a)").steps().map(|step| step.to_string().replace('"', "")).collect();
    let expected = "shift (; shift (; reduce e <- (); shift ); reduce t <- ( e ); shift a; reduce t <- a; \
                    reduce e <- t t; shift ); reduce t <- ( e ); reduce e <- t";
    assert_eq!(steps.join("; "), expected);
}

#[test]
fn a_trace_shows_both_stacks_and_how_it_ends() {
    let trace = Abc::word().trace("aabbcc");
    let swap = trace.steps().find(|step| step.to_string() == r#"reduce "c" B <- B "c""#).unwrap();
    assert_eq!((swap.stack(), swap.input(), swap.position()), (vec!["\"a\"", "\"a\"", "\"b\""], vec!["\"c\"", "B"], 5));
    assert!(swap.is_reduction() && trace.error().is_none());
    let expected = r#"step         stack | input
shift "a"      "a" | `ba`
shift "b"  "a" "b" | `a`
error: 1:3: unexpected `a`; expected "c" or "b""#;
    assert_eq!(Abc::word().trace("aba").to_string(), expected);
}
