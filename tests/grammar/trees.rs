//! The ways through a tree, and where its skips and empty rules stand.

use crate::support::engines::Engine;
use bistack::{Node, OwnedTree, Tree, grammar};

/// Defines the same grammar as a table and as direct code, and `$trees`, which gives the tree once both agree on it.
///
/// With a context only the scanner is direct code, so `$engine` says what the parser is.
macro_rules! both {
    ($trees:ident, $table:ident, $direct:ident: $engine:ident, $($items:tt)*) => {
        grammar! { #[code(table)] struct $table; $($items)* }
        grammar! { #[code(direct)] #[allow(unused)] struct $direct; $($items)* }

        #[track_caller]
        fn $trees(text: &str) -> Tree<'_> {
            assert_eq!(($table::start().__engine(), $direct::start().__engine()), (Engine::Table, Engine::$engine));
            let tree = $direct::start().tree(text).unwrap();
            assert_eq!(tree.to_string(), $table::start().tree(text).unwrap().to_string());
            assert_eq!(tree.to_string(), $direct::start().recover_tree(text).0.unwrap().to_string());
            check(&tree, text);
            tree
        }
    };
}

/// Preorder by recursion over `children` alone.
fn preorder<'t, 'i>(node: Node<'t, 'i>, all: &mut Vec<Node<'t, 'i>>) {
    all.push(node);
    node.children().for_each(|child| preorder(child, all));
}

/// Holds every way through `tree` to what `children` says.
#[track_caller]
fn check(tree: &Tree, text: &str) {
    let mut all = Vec::new();
    preorder(tree.root(), &mut all);
    assert_eq!(tree.root().span(), 0..text.len());
    assert_eq!((tree.root().parent(), tree.root().next_sibling(), tree.root().previous_sibling()), (None, None, None));
    all.iter().for_each(|&node| check_node(node));

    for start in 0..=text.len() {
        assert_eq!(tree.token_at(start), all.iter().copied().find(|it| !it.is_rule() && it.span().contains(&start)));
        for end in start + 1..=text.len() + 1 {
            let holds = |node: &Node| node.span().start <= start && end <= node.span().end;
            assert_eq!(tree.covering(start..end), all.iter().copied().rfind(holds), "{start}..{end} of\n{tree}");
        }
    }
}

fn check_node(node: Node) {
    let children: Vec<_> = node.children().collect();
    for (index, child) in children.iter().enumerate() {
        assert_eq!(child.next_sibling(), children.get(index + 1).copied());
        assert_eq!(child.previous_sibling(), index.checked_sub(1).map(|before| children[before]));
        assert!(child.ancestors().eq([node].into_iter().chain(node.ancestors())));
    }
    assert_eq!(node.leaves().map(|leaf| leaf.text()).collect::<String>(), node.text());

    let mut below = Vec::new();
    preorder(node, &mut below);
    for split in 0..=below.len() {
        let mut walk = node.descendants();
        assert!(walk.by_ref().rev().take(split).eq(below.iter().copied().rev().take(split)));
        assert_eq!(walk.collect::<Vec<_>>(), below[..below.len() - split]);

        let mut walk = node.descendants();
        assert!(walk.by_ref().take(split).eq(below[..split].iter().copied()));
        assert!(walk.rev().eq(below[split..].iter().copied().rev()));
    }
}

/// The tree on one line, with `_` for each blank.
fn outline(node: Node) -> String {
    match node {
        _ if node.is_rule() => {
            format!(
                "{}@{}({})",
                node.name(),
                node.span().start,
                node.children().map(outline).collect::<Vec<_>>().join(" ")
            )
        }
        _ if node.is_inserted() => format!("+{}", node.name()),
        _ if node.is_error() => format!("!{}", node.text().replace(' ', "_")),
        _ => node.text().replace(' ', "_"),
    }
}

both! {
    lists, ListTable, ListCode: DirectCode,
    skip ' '+;
    skip '#' '0'..='9'*;
    skip "/*" read_on! { rest.find("*/").map(|at| at + 2) };
    token Name <- 'a'..='z'+;
    pub start <- item*;
    item <- marks (Name | "(" start ")") end;
    marks <- mark "!"?;
    mark <- ();
    end <- ";"?;
}

#[test]
fn each_skip_is_a_node() {
    let skips = |text| lists(text).root().leaves().filter(Node::is_skipped).map(|it| it.text()).collect::<Vec<_>>();
    assert_eq!(skips("a#1#2  /* */ b /**/#  c"), ["#1", "#2", "  ", "/* */", " ", " ", "/**/", "#", "  "]);
    assert_eq!(skips("\u{feff}  a #"), ["\u{feff}", "  ", " ", "#"]);
    assert_eq!(skips(" /**/"), [" ", "/**/"]);
}

#[test]
fn an_empty_range_is_covered_by_the_leaf_beside_it() {
    let tree = lists("ab c");
    assert_eq!([1, 2, 4].map(|at| tree.covering(at..at).unwrap().text()), ["ab", " ", "c"]);
    assert_eq!(tree.covering(5..5), None);
    assert_eq!(tree.covering(std::ops::Range { start: 2, end: 1 }), None);
    assert_eq!(lists("").covering(0..0).unwrap().name(), "start");
}

both! {
    empties, EmptyTable, EmptyCode: DirectCode,
    skip ' '+;
    pub start <- mark item* &EOI;
    item <- marks ("a" | "(" item ")") mark | "b" seen "c" | "-" signed;
    signed <- seen "d";
    marks <- mark mark;
    mark <- ();
    seen: usize <- () => { span.start };
}

#[test]
fn a_rule_begins_at_its_first_token_and_the_root_with_the_input() {
    let expected = "start@0(mark@0() _ item@1(marks@1(mark@1() mark@1()) ( _ item@3(marks@3(mark@3() mark@3()) a mark@4()) _ ) mark@6()) _)";
    assert_eq!(outline(empties(" ( a ) ").root()), expected);
    assert_eq!(outline(empties("  ").root()), "start@0(mark@0() __)");
}

#[test]
fn an_empty_rule_has_the_span_that_its_action_sees() {
    let expected = "start@0(mark@0() item@0(b seen@1() _ c) _ item@4(- _ signed@6(seen@5() d)))";
    assert_eq!(outline(empties("b c - d").root()), expected);
}

both! {
    glances, GlanceTable, GlanceCode: DirectCode,
    skip ' '+;
    skip '#';
    pub start <- (first "x" | second "y" | "z" last)*;
    first <- "a" &"x";
    second <- "a" &"y";
    last <- "a"* &("z" | EOI);
}

both! {
    contexts, ContextTable, ContextCode: Table,
    skip ' '+;
    skip '#';
    pub start <- ("x" after | before inner)*;
    "x" after <- "x" "a";
    before <- "b" &inner;
    inner <- "(" start ")";
}

#[test]
fn a_context_is_no_child() {
    assert_eq!(outline(glances("a #x a# y z").root()), "start@0(first@0(a) _ # x _ second@5(a) # _ y _ z last@11())");
    let expected = "start@0(before@0(b) _ # inner@3(( start@4(x _ after@6(a)) )))";
    assert_eq!(outline(contexts("b #(x a)").root()), expected);
}

grammar! {
    struct Broken;
    skip ' '+;
    skip '#';
    token Name <- 'a'..='z'+;
    pub start <- statement*;
    statement <- sign Name "=" value ";" | "{" ERROR "}";
    value <- sign Name | "(" value ")";
    sign <- "-"?;
}

#[test]
fn a_recovered_tree_can_be_walked_in_every_way() {
    let text = "a = #( b ) ; { c = d } e = -f;";
    for cut in 0..text.len() {
        for junk in ["", "$", " ) #) ", "="] {
            let text = format!("{}{junk}{}", &text[..cut], &text[cut + 1..]);
            check(&Broken::start().recover_with_tree(&text).1, &text);
        }
    }
}

#[test]
fn an_owned_tree_outlives_its_input() {
    let text = String::from("ab (c)");
    let tree = ListCode::start().tree(&text).unwrap();
    let printed = tree.to_string();
    let owned: OwnedTree = tree.into_owned();
    drop(text);

    std::thread::scope(|scope| _ = scope.spawn(|| assert_eq!(owned.token_at(4).unwrap().text(), "c")));
    let copy = owned.clone();
    assert_eq!(std::thread::spawn(move || copy.to_string()).join().unwrap(), printed);
    assert_eq!(owned.covering(3..5).unwrap().text(), "(c)");
}

grammar! {
    struct Shapes;
    skip ' ';
    pub wide <- items:"a"*;
    pub left <- rest:left? "a";
    pub right <- "a" rest:right?;
    pub after <- "x" list;
    "x" list <- "x" list? "a";
}

/// A step that took time in proportion to the tree would keep this from ending.
#[test]
fn every_step_is_quick_in_a_wide_or_deep_tree() {
    const COUNT: usize = 20_000;
    let work = || {
        let text = "a  ".repeat(COUNT);
        let after = format!("x{text}");
        let trees = [
            Shapes::wide().tree(&text),
            Shapes::left().tree(&text),
            Shapes::right().max_depth(usize::MAX).tree(&text),
            Shapes::after().tree(&after),
        ];
        for tree in trees.map(Result::unwrap) {
            for node in tree.root().descendants().rev() {
                let parent = node.parent().unwrap_or(node);
                assert!(parent.children().next().is_some() && parent.descendants().next() == Some(parent));
                assert!(node.next_sibling().is_none_or(|next| next.previous_sibling() == Some(node)));
                assert_eq!(tree.covering(node.span()).unwrap().span(), node.span());
                assert!(node.field("rest").is_none_or(|rest| rest.is_rule()));
            }
            assert_eq!(tree.root().leaves().filter(|leaf| leaf.text() == "a").count(), COUNT);
        }
        assert_eq!(Shapes::wide().tree(&text).unwrap().root().fields("items").count(), COUNT);
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn a_skip_whose_hook_fails_stays_a_node_of_its_own() {
    grammar! {
        struct Failing;
        skip '#';
        skip '!' -> { return Err("no".into()); };
        pub start <- "a"*;
    }

    let (_, tree, errors) = Failing::start().recover_with_tree("a#!#a");
    assert_eq!(tree.root().leaves().map(|leaf| leaf.text()).collect::<Vec<_>>(), ["a", "#", "!", "#", "a"]);
    assert_eq!(errors.len(), 1);
}
