//! What Rust's users take for granted of lints, privacy and regexes.
#![deny(warnings)]

use bistack::grammar;

#[test]
fn an_expectation_holds_for_the_whole_item() {
    grammar! {
        #[expect(non_snake_case)]
        struct Words;
        #[expect(unused_variables)]
        token Word: () <- 'a'..='z'+ -> { let in_hook = 0; } => {};
        #[expect(unused_variables)]
        pub value: u32 <- Word => { let in_action = 0; 1 } | "-" => { let Zero = 0; Zero * 2 };
        #[expect(unused)]
        idle <- "+";
    }
    grammar! {
        #[fork]
        #[expect(deprecated)]
        struct Ambiguous;
        pub e <- e "-" e | "1";
    }
    assert_eq!(Words::value().parse("ab").unwrap(), 1);
    assert!(Ambiguous::e().parse("1-1").is_ok());
}

trait Builder {
    type Node;
    type Refusal;
    fn leaf(&self, name: &str) -> Result<Self::Node, Self::Refusal>;
}

impl Builder for usize {
    type Node = usize;
    type Refusal = ();
    fn leaf(&self, name: &str) -> Result<usize, ()> {
        Ok(self + name.len())
    }
}

#[test]
fn a_private_trait_can_bound_a_parameter() {
    grammar! {
        struct Terms<B: Builder>;
        type State = B;
        type Error = B::Refusal;
        token Name: B::Node <- 'a'..='z'+ => { state.leaf(text)? };
        pub terms: Vec<B::Node> <- Name ++ ",";
    }
    assert_eq!(Terms::terms(&mut 10).parse("a,bc").unwrap(), [11, 12]);
}

#[test]
fn a_regex_has_all_properties_of_the_regex_crate() {
    grammar! {
        struct Properties;
        token Old <- regex!(r"[\p{Age=1.1}&&\p{Word_Break=ALetter}]\p{Grapheme_Cluster_Break=Extend}*");
    }
    assert_eq!(Properties::tokens("e\u{301}a").filter(Result::is_ok).count(), 2);
}
