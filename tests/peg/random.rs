//! Random grammars under `#[commit]`, loaded from text, against the interpreter: verdicts, trees, prefixes, streams and recovery.

use crate::expression::{draw, items};
use crate::interpreter::{Interpreter, Span};
use crate::sample::{CHARACTERS, REASONS, SPACED_CHARACTERS, SPACED_TOKENS, Sample, TOKENS, scale};
use crate::support::random::Random;
use bistack::__private::{StateId, SymbolId, Tables};
use bistack::{Node, Parser};
use bistack_core::api::loaded::{Loaded, LoadedRule};

type Entry = Parser<LoadedRule<str>, LoadedRule<str>>;

#[test]
fn characters_are_read_as_in_a_peg() {
    CHARACTERS.check(150);
}

#[test]
fn tokens_are_read_as_in_a_peg() {
    TOKENS.check(80);
}

#[test]
fn skips_with_no_scanner_stand_where_pest_has_them() {
    SPACED_CHARACTERS.check(100);
}

#[test]
fn no_skip_keeps_the_tokens_of_a_scanner_together() {
    SPACED_TOKENS.check(100);
}

impl Sample {
    fn check(&self, grammars: u64) {
        let scale = scale();
        let texts = self.texts();
        let (mut built, mut accepted) = (0, 0);
        for seed in 0..grammars * scale {
            let rules = draw(self.kit, &mut Random::new(seed));
            let grammar = format!("#[commit] #[allow(unused)] {}\n{}", self.head, items(&rules));
            let Some((parser, has_prefixes)) = load(&grammar, &REASONS) else { continue };
            built += 1;
            for (index, text) in texts.iter().enumerate() {
                let about = format!("on {text:?}, with\n{grammar}");
                let matched = Interpreter { rules: &rules, text, skips: self.skips }.run();
                let whole = matched.clone().filter(|matched| matched.at == text.len());
                let tree = parser.tree(text);
                assert_eq!(
                    tree.as_ref().ok().map(|tree| nodes(tree.root())),
                    whole.map(|whole| rooted(whole.nodes)),
                    "{about}"
                );
                accepted += usize::from(tree.is_ok());

                if has_prefixes {
                    let end = matched.map(|matched| matched.tokens.last().map_or(0, |last| last[1]));
                    assert_eq!(parser.parse_prefix(text).map(|prefix| prefix.1).ok(), end, "the prefix {about}");
                }
                if index % 7 == 0 || tree.is_ok() {
                    check_other_paths(parser, text, &about);
                }
            }
        }
        assert!(built > grammars * scale / 2, "only {built} grammars were built");
        assert!(accepted as u64 > 5 * built, "only {accepted} texts were accepted");
    }
}

/// The parser, and whether it offers `parse_prefix`.
pub fn load(grammar: &str, reasons: &[&str]) -> Option<(Entry, bool)> {
    let built = match bistack_expand::tables(grammar) {
        Ok(built) => Box::leak(Box::new(built)),
        Err(errors) => {
            let first = errors[0].to_string();
            assert!(reasons.iter().any(|reason| first.contains(reason)), "{first}\n{grammar}");
            return None;
        }
    };
    let tables = Tables::new(&built.table, &built.lexicon, &built.vocabulary);
    let loaded: &Loaded<str> = Box::leak(Box::new(Loaded::new(tables, &built.fields)));
    let entry = &built.entries[0];
    Some((loaded.parser(StateId::new(entry.start), SymbolId::new(entry.symbol)), built.is_prefixed))
}

/// A stream and a recovery find the error that `parse` does, or none.
pub fn check_other_paths(parser: Entry, text: &str, about: &str) {
    let error = parser.parse(text).err();
    let mut stream = parser.stream();
    let streamed = text.as_bytes().chunks(1).try_for_each(|piece| stream.feed(piece)).and_then(|()| stream.finish());
    assert_eq!(
        streamed.err().map(|error| error.to_string()),
        error.as_ref().map(|error| error.to_string()),
        "a stream {about}"
    );

    let (tree, errors) = parser.recover_tree(text);
    let start = |error: &bistack::Error| error.span().start;
    assert_eq!(errors.first().map(start), error.as_ref().map(start), "recovery {about}");
    assert_eq!(tree.unwrap().root().leaves().map(|leaf| leaf.text()).collect::<String>(), text, "recovery {about}");
}

/// The rules below `node`, each after its children. The root covers all the input, so it is left without a span.
pub fn nodes(root: Node) -> Vec<Span> {
    fn add(node: Node, nodes: &mut Vec<Span>) {
        node.children().filter(Node::is_rule).for_each(|child| add(child, nodes));
        let span = node.span();
        nodes.push((node.name().into(), (!span.is_empty()).then_some([span.start, span.end])));
    }
    let mut nodes = Vec::new();
    add(root, &mut nodes);
    rooted(nodes)
}

pub fn rooted(mut nodes: Vec<Span>) -> Vec<Span> {
    nodes.last_mut().expect("the entry has a node").1 = None;
    nodes
}
