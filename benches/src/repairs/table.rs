//! How well one mistake is recovered from, by the examples and by tree-sitter on the same copies.

use super::damage::{Damaged, Nodes};
use super::peer;
use crate::rng::Rng;
use std::fmt::Write;

/// The number of errors in a text, and the nodes of its tree.
pub type Recover = fn(&str) -> (usize, Nodes);

pub struct Language {
    pub name: &'static str,
    pub files: fn() -> Vec<String>,
    pub recover: Recover,
    pub peer: tree_sitter::Language,
}

/// The sums over the copies for one parser.
#[derive(Default)]
struct Tally {
    with_one_error: usize,
    with_few_errors: usize,
    survival: f64,
}

impl Tally {
    fn add(&mut self, errors: usize, survival: f64) {
        self.with_one_error += usize::from(errors == 1);
        self.with_few_errors += usize::from(errors <= 5);
        self.survival += survival;
    }
}

/// What `recover_with_tree` has given, as a [`Recover`] does.
pub fn outcome<V, E, K: Copy, I: bistack::Input + ?Sized>(
    (_, tree, errors): (V, bistack::Tree<'_, K, I>, Vec<bistack::Error<E>>),
) -> (usize, Nodes) {
    let inner = tree.root().descendants().filter(|node| node.children().next().is_some() && !node.span().is_empty());
    (errors.len(), inner.map(|node| (node.name(), node.span())).collect())
}

/// A file in which neither parser finds an error.
pub struct Sound {
    pub text: String,
    our_nodes: Nodes,
    pub theirs: peer::Parsed,
}

impl Language {
    fn peer_parser(&self) -> Result<tree_sitter::Parser, String> {
        let mut parser = tree_sitter::Parser::new();
        parser.set_language(&self.peer).map_err(|error| error.to_string())?;
        Ok(parser)
    }

    pub fn sound_files(&self) -> Result<Vec<Sound>, String> {
        let mut parser = self.peer_parser()?;
        let if_sound = |text: String| {
            let (errors, our_nodes) = (self.recover)(&text);
            let theirs = peer::parse(&mut parser, &text);
            (errors == 0 && theirs.errors == 0 && !theirs.tokens.is_empty()).then_some(Sound {
                text,
                our_nodes,
                theirs,
            })
        };
        Ok((self.files)().into_iter().filter_map(if_sound).collect())
    }
}

/// The rows for `language`, from so many `copies` of the `sound` files in which we find an error.
pub fn rows(language: &Language, sound: &[Sound], copies: usize) -> Result<String, String> {
    let mut parser = language.peer_parser()?;
    let mut rng = Rng(15);
    let [mut ours, mut theirs] = [Tally::default(), Tally::default()];
    let mut done = 0;
    while done < copies {
        let Sound { text, our_nodes, theirs: their_view } = &sound[rng.below(sound.len())];
        let copy = Damaged::new(text, &their_view.tokens, &mut rng);
        let (errors, nodes) = (language.recover)(&copy.text);
        if errors > 0 {
            ours.add(errors, copy.survival(our_nodes, nodes));
            let parsed = peer::parse(&mut parser, &copy.text);
            theirs.add(parsed.errors, copy.survival(&their_view.nodes, parsed.nodes));
            done += 1;
        }
    }

    let mut rows = String::new();
    for (parser, tally) in [("bistack", ours), ("tree-sitter", theirs)] {
        let shares = [tally.with_one_error as f64, tally.with_few_errors as f64, tally.survival];
        let [one, few, kept] = shares.map(|sum| 100.0 * sum / copies as f64);
        _ = writeln!(
            rows,
            "  {:<8}{:>6}  {parser:<12}{one:>9.1}%{few:>12.1}%{kept:>11.2}%",
            language.name,
            sound.len()
        );
    }
    Ok(rows)
}
