//! Fields and views.

use bistack::{Node, grammar};

/// The texts of the children of `node` under `name`, with blanks between.
fn texts<K: Copy>(node: Node<K>, name: &str) -> String {
    node.fields(name).map(|child| child.text()).collect::<Vec<_>>().join(" ")
}

grammar! {
    struct Fields;
    skip ' '+;
    token Name <- 'a'..='z'+;

    pub nested <- head:Name ("(" arguments:(key:Name "=")? values:Name ** commas:"," ")")? (rest:"!" | other:"?")*;
    pub shared <- "<" first:Name ">" | "[" second:Name ">" | third:Name;
    pub through <- all:pair<Name> lists:list<("+" | "-")>;
    #[inline]
    pair<X> <- "(" left:X right:X ")";
    list<X> <- "[" items:X ++ ";" "]";

    pub looking <- ahead ("x" | "y");
    ahead <- before_x:Name !"y" | before_y:Name peek!("y");
    pub greedy <- first:"+"* second:"+"* _:"-";
    pub acting: usize <- count:(inner:"+" => { inner.len() })* => { count.len() };
    pub context <- "{" body "}";
    "{" body <- "{" name:Name &"}";
}

#[test]
fn fields_go_through_groups_options_and_repetitions() {
    let tree = Fields::nested().tree("f ( k = a , b ) ! ? !").unwrap();
    let fields = ["head", "arguments", "key", "values", "commas", "rest", "other", "none", ""];
    assert_eq!(fields.map(|name| texts(tree.root(), name)), ["f", "k =", "k", "a b", ",", "! !", "?", "", ""]);

    let tree = Fields::nested().tree("f(k)").unwrap();
    assert_eq!(tree.root().field("key"), None);
    assert_eq!(tree.root().field("values").unwrap().span(), 2..3);
    assert_eq!(tree.token_at(0).unwrap().field("head"), None);
}

#[test]
fn alternatives_that_share_an_action_keep_their_own_fields() {
    for (text, expected) in [("<a>", ["a", "", ""]), ("[a>", ["", "a", ""]), ("a", ["", "", "a"])] {
        let tree = Fields::shared().tree(text).unwrap();
        assert_eq!(["first", "second", "third"].map(|name| texts(tree.root(), name)), expected);
    }
    for (text, expected) in [("a x", ["a", ""]), ("a y", ["", "a"])] {
        let tree = Fields::looking().tree(text).unwrap();
        let ahead = tree.root().children().next().unwrap();
        assert_eq!(["before_x", "before_y"].map(|name| texts(ahead, name)), expected);
    }
}

#[test]
fn fields_go_through_inline_rules_and_parameters() {
    let tree = Fields::through().tree("(a b) [+; -]").unwrap();
    assert_eq!(["all", "left", "right", "items"].map(|name| texts(tree.root(), name)), ["( a b )", "a", "b", ""]);
    assert_eq!(texts(tree.root().field("lists").unwrap(), "items"), "+ -");
}

#[test]
fn fields_go_into_groups_with_actions_and_past_contexts() {
    let tree = Fields::acting().tree("+ +").unwrap();
    assert_eq!(["count", "inner"].map(|name| texts(tree.root(), name)), ["+ +", "+ +"]);
    let tree = Fields::context().tree("{ a }").unwrap();
    assert_eq!(texts(tree.covering(2..3).unwrap().parent().unwrap(), "name"), "a");
}

#[test]
fn bindings_that_nothing_reads_are_filled_from_the_left() {
    let tree = Fields::greedy().tree("++-").unwrap();
    assert_eq!(["first", "second", "_"].map(|name| texts(tree.root(), name)), ["+ +", "", ""]);
}

grammar! {
    struct Hoisted;
    type State = Vec<String>;
    skip ' '+;
    token Name <- 'a'..='z'+;
    pub block <- ("let" names:Name ";" => { state.push(names.to_owned()) })* last:used;
    used <- name:Name => { state.push(name.to_uppercase()) };
}

#[test]
fn a_group_that_acts_early_keeps_its_fields() {
    let mut state = Vec::new();
    let ((), tree) = Hoisted::block(&mut state).parse_with_tree("let a; let b; c").unwrap();
    assert_eq!(["names", "last"].map(|name| texts(tree.root(), name)), ["a b", "c"]);
    assert_eq!(state, ["a", "b", "C"]);
}

grammar! {
    #[fork(first)]
    struct Firsts;
    pub split: (String, String) <- a:text!("x" | "x" "y") b:"y"? => { (a.to_owned(), b.unwrap_or("").to_owned()) };
}

#[test]
fn under_first_the_fields_are_those_that_the_action_sees() {
    let (value, tree) = Firsts::split().parse_with_tree("xy").unwrap();
    assert_eq!(value, ("xy".into(), String::new()));
    assert_eq!(["a", "b"].map(|name| texts(tree.root(), name)), ["x y", ""]);
}

/// The lints of a strict user, and a module that is used from outside the grammar's.
#[deny(warnings, missing_debug_implementations, unreachable_pub, unused_qualifications, clippy::pedantic)]
mod script {
    bistack::grammar! {
        pub(crate) struct Script;
        pub(super) enum Kind;
        /// The nodes of a script.
        pub(crate) mod views;
        skip ' '+;
        token Name <- 'a'..='z'+;

        /// A whole script.
        pub(crate) file <- statements:statement*;
        statement <- if_else | simple;
        simple <- call | r#type | option;
        if_else <- "if" r#if:call "{" r#in:file "}" ("else" "{" r#else:file "}")?;
        call <- callee:Name "(" arguments:(call | Name) ** "," ")" | self:Name "." super:call;
        r#type <- "type" fields:list<call> | "enum" fields:list<Name>;
        list<X> <- "[" items:X* "]";
        option <- "?" some:some{2};
        some <- "!";
    }
}

use script::{Kind, Script, views};

#[test]
fn a_view_has_a_method_for_each_binding() {
    let tree = Script::file().tree("if f(x, g()) { a.b() } else { } type [h()] ?!!").unwrap();
    let file = views::File::cast(tree.root()).unwrap();
    assert_eq!(file.node(), tree.root());
    assert_eq!(views::Call::cast(tree.root()), None);

    let statements: Vec<views::Statement> = file.statements().collect();
    let [views::Statement::IfElse(branch), views::Statement::Simple(second), views::Statement::Simple(third)] =
        *statements
    else {
        panic!("{statements:?}")
    };
    assert_eq!(statements[1].node().kind(), Some(Kind::statement));
    assert_eq!(second.node().kind(), Some(Kind::simple));

    let condition: views::Call = branch.r#if().unwrap();
    assert_eq!(condition.callee().unwrap().text(), "f");
    assert_eq!(condition.arguments().map(|node| node.kind().unwrap()).collect::<Vec<_>>(), [Kind::Name, Kind::call]);
    assert_eq!(branch.r#else().unwrap().statements().count(), 0);

    let method = branch.r#in().unwrap().node().descendants().find_map(views::Call::cast).unwrap();
    assert_eq!((method.callee(), method.self_().unwrap().text()), (None, "a"));
    assert_eq!(method.super_().unwrap().node().text(), "b()");

    let (views::Simple::Type(record), views::Simple::Option(option)) = (second, third) else { panic!("{second:?}") };
    let list: views::List = record.fields().unwrap();
    assert_eq!(list.items().map(|node| node.text()).collect::<Vec<_>>(), ["h()"]);
    assert_eq!(option.some().map(|some: views::Some| some.node().span()).next_back(), Some(45..46));
    assert_eq!(size_of::<views::Call>(), size_of::<Node<Kind>>());
}

#[test]
fn views_work_on_a_broken_tree() {
    let text = "if f(x, g()) { a.b() } else { }";
    for cut in 0..text.len() {
        let broken = format!("{}$ ){}", &text[..cut], &text[cut + 1..]);
        let owned = Script::file().recover_with_tree(&broken).1.into_owned();
        for call in owned.root().descendants().filter_map(views::Call::cast) {
            assert_ne!(call.callee().is_some(), call.super_().is_some(), "{owned}");
            assert!(call.arguments().all(|node| node.kind().is_some()), "{owned}");
        }
    }

    let tree = Script::file().max_depth(3).recover_with_tree("f() if g(h(i(j())))").1;
    assert_eq!(views::File::cast(tree.root()).unwrap().statements().count(), 0);
}

#[test]
fn a_view_takes_no_node_of_another_grammar() {
    grammar! { #[bytes] struct One; mod ones; pub word <- letter:"a"; }
    grammar! { #[bytes] struct Other; mod others; pub word <- letter:"a"; }

    let tree = One::word().tree(b"a").unwrap();
    assert_eq!(ones::Word::cast(tree.root()).unwrap().letter().unwrap().text(), b"a");
    assert_eq!(others::Word::cast(tree.root()), None);
    assert!(Other::word().parse(b"a").is_ok());
}

#[test]
fn rules_that_are_each_other_are_no_enums() {
    grammar! {
        #[fork(first)]
        struct Cycle;
        enum CycleKind;
        mod cycle;
        pub a <- leaf | next:b;
        b <- a;
        leaf <- "x";
    }

    let tree = Cycle::a().tree("x").unwrap();
    assert_eq!(cycle::A::cast(tree.root()).unwrap().next(), None);
}
