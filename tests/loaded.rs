//! A grammar that is loaded from its text does what the same grammar does as a macro.

#[path = "support/mod.rs"]
mod support;

use bistack::__private::{StateId, SymbolId, Tables};
use bistack::{BottomUp, BoxedError, Entry, Error, Language, Node, Owning, Parser, Prefixed, Searchable};
use bistack_core::api::loaded::{Loaded, LoadedRule};
use bistack_core::engine::StateOf;
use bistack_core::text::Input;
use std::borrow::BorrowMut;
use support::random::Random;

/// The grammar in `text`, and the parser of its first rule.
fn load<I: Input + ?Sized>(text: &str) -> (&'static Loaded<I>, Parser<LoadedRule<I>, LoadedRule<I>>) {
    let built = Box::leak(Box::new(bistack_expand::tables(text).unwrap()));
    let tables = Tables::new(&built.table, &built.lexicon, &built.vocabulary);
    let grammar = Box::leak(Box::new(Loaded::new(tables, &built.fields)));
    let entry = &built.entries[0];
    (grammar, grammar.parser(StateId::new(entry.start), SymbolId::new(entry.symbol)))
}

fn show_error(error: &Error) -> String {
    format!("{error} {:?} {:?} {:?}", error.expected(), error.opened_at(), error.repairs())
}

fn show_tree(root: Node) -> String {
    let fields = root.descendants().map(|node| ["a", "b"].map(|name| node.fields(name).collect::<Vec<_>>()));
    format!("{root}\n{:?}", fields.collect::<Vec<_>>())
}

/// What each call makes of `text`.
fn outcomes<R, S>(parser: Parser<R, S>, text: &str) -> [String; 7]
where
    R: Owning + for<'i> Entry<Output<'i> = ()>,
    R::Language: Language<Input = str, Error = BoxedError, Kind = ()> + BottomUp + Searchable + Prefixed,
    S: Copy + for<'i> BorrowMut<StateOf<'i, R>>,
{
    let mut stream = parser.stream();
    let streamed = text.as_bytes().chunks(3).try_for_each(|piece| stream.feed(piece)).and_then(|()| stream.finish());
    let (repaired, errors) = parser.recover_tree(text);
    [
        format!("{:?}", parser.parse(text).map_err(|error| show_error(&error))),
        parser.tree(text).map_or_else(|error| show_error(&error), |tree| show_tree(tree.root())),
        format!(
            "{:?} {:?}",
            repaired.map(|tree| show_tree(tree.root())),
            errors.iter().map(show_error).collect::<Vec<_>>()
        ),
        format!("{:?}", parser.parse_prefix(text).map_err(|error| show_error(&error))),
        format!("{:?}", parser.find_iter(text).map(|phrase| phrase.span()).collect::<Vec<_>>()),
        format!("{:?}", streamed.map_err(|error| show_error(&error))),
        parser.trace(text).to_string(),
    ]
}

/// `sentences`, and each with one character dropped, doubled or put in.
fn with_mistakes(sentences: impl Iterator<Item = String>) -> Vec<String> {
    let mut random = Random::new(1);
    let mut texts = Vec::new();
    for sentence in sentences.take(40) {
        let mut characters: Vec<_> = sentence.chars().collect();
        let at = random.below(characters.len() + 1);
        match characters.get(at).copied() {
            Some(_) if random.below(2) == 0 => _ = characters.remove(at),
            Some(character) if random.below(2) == 0 => characters.insert(at, character),
            _ => characters.insert(at, '?'),
        }
        texts.extend([sentence, characters.into_iter().collect()]);
    }
    texts
}

/// A test of a grammar whose struct is `G`, and whose first rule is `start`.
macro_rules! agrees {
    ($name:ident: $($items:tt)*) => {
        #[test]
        fn $name() {
            bistack::grammar! { $($items)* }
            let (grammar, loaded) = load::<str>(stringify!($($items)*));
            let texts = with_mistakes(G::start().sentences(1).max_len(60));
            for text in &texts {
                assert_eq!(outcomes(loaded, text), outcomes(G::start(), text), "{text:?}");
                let tokens = [grammar.tokens(text).collect::<Vec<_>>(), G::tokens(text).collect()];
                assert_eq!(format!("{:?}", tokens[0]), format!("{:?}", tokens[1]));
            }
            let accepted = texts.iter().filter(|text| loaded.parse(text).is_ok()).count();
            assert!((40..75).contains(&accepted), "{accepted} of {}", texts.len());
        }
    };
}

agrees! { precedence_and_bindings:
    struct G;
    skip ' '+;
    token Name <- 'a'..='z'+;
    precedence { left "+"; left "*"; }
    pub start <- a:sum ++ ";" => { _ = a };
    sum <- a:sum ("+" | "*") b:sum => { _ = (a, b) } | "(" sum ")" | Name;
}

agrees! { modes_and_the_contextual_scanner:
    #[scanner(contextual)]
    struct G;
    #[start] skip "#!";
    skip ' '+;
    token Name <- 'a'..='z'+;
    #[push(string)] token Open <- '"';
    mode string {
        token Text <- (ANY - '"')+;
        #[pop] token Close <- '"';
    }
    pub start <- item+;
    item <- "let" a:Name "=" b:string ";" => { _ = (a, b) } | ERROR ";";
    string <- Open Text? Close;
}

agrees! { forks_and_contexts:
    #[fork(first)]
    struct G;
    skip ' '+;
    token Name <- 'a'..='c';
    pub start <- item+;
    item <- "(" Name ** "," ")" "=>" item | "(" item ")" | a:Name+ b:Name* ";" => { _ = (a, b) } | "!" marked;
    "!" marked <- "!" "." Name;
}

#[test]
fn an_input_of_bytes() {
    let (_, frame) = load::<[u8]>(r"#[bytes] struct G; pub frame <- b'\xff' b'a'+;");
    assert_eq!(frame.tree(b"\xffaa").unwrap().root().children().count(), 3);
    assert_eq!(frame.parse(b"\xffab").unwrap_err().span(), 2..3);
}
