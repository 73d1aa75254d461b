//! Writes out the inputs and derivations that show a conflict.

use super::Teller;
use bistack_automata::explain::{Cause, Example, Piece, differing, ends};
use bistack_automata::pilot::ConflictKind;
use bistack_automata::util::{CollectVec, PushAll};

/// The most words that a line shows on each side of the dot.
const WORDS: usize = 14;
pub const DOT: &str = "•";

impl Teller<'_, '_> {
    pub(super) fn example(&self, cause: &Cause) -> String {
        let is_converging = matches!(cause.conflicts[0].kind, ConflictKind::Convergence { .. });
        let [first, second] = cause.choices.map(|choice| self.action(choice));
        let actions = if is_converging { ["read it one way".into(), "the other".into()] } else { [first, second] };
        let either = format!("at the {DOT} the parser can {}", actions[0]);
        match &cause.example {
            Some(Example::Ambiguous([one, other])) => format!(
                "the grammar is ambiguous, as on this input:\n    {}\n{either}:\n    {}\nor {}:\n    {}",
                self.input(one),
                self.derivation(differing(one, other)),
                actions[1],
                self.derivation(differing(other, one))
            ),
            Some(Example::Parting([one, other])) => format!(
                "{either}, as this input needs:\n    {}\nor {}, as this one needs:\n    {}\n\
                 up to the token after the {DOT} they are the same, and the parser sees no further",
                self.input(one),
                actions[1],
                self.input(other)
            ),
            Some(Example::Bare(pieces)) => format!("{either}\nor {}:\n    {}", actions[1], self.input(pieces)),
            None => format!("the parser can {}\nor {}", actions[0], actions[1]),
        }
    }

    pub(super) fn input(&self, pieces: &[Piece]) -> String {
        let words = pieces.iter().flat_map(|piece| match *piece {
            Piece::Symbol(symbol) => {
                self.shortest.text(symbol).into_iter().map(|token| self.model[token].name.clone()).collect_vec()
            }
            Piece::Dot => vec![DOT.to_owned()],
            _ => Vec::new(),
        });
        around_dot(words.collect_vec())
    }

    /// Rules as `name[..]`. Of a chain of rules that hold only each other, the first and the last are shown.
    pub(super) fn derivation(&self, pieces: &[Piece]) -> String {
        let ends = ends(pieces);
        let holds_one = |start: usize| ends[start] > 0 && ends[start + 1] + 1 == ends[start];
        let (mut words, mut shown) = (Vec::<String>::new(), Vec::new());
        for (index, piece) in pieces.iter().enumerate() {
            match *piece {
                Piece::Symbol(symbol) => words.push(self.model[symbol].name.clone()),
                Piece::Dot => words.push(DOT.into()),
                Piece::Open(symbol) => {
                    let is_shown = !(index > 0 && holds_one(index - 1) && holds_one(index));
                    words.push_all(is_shown.then(|| format!("{}[", self.model[symbol].name)));
                    shown.push(is_shown);
                }
                Piece::Close => {
                    words.last_mut().filter(|_| shown.pop() == Some(true)).into_iter().for_each(|last| last.push(']'))
                }
            }
        }
        around_dot(words).replace("[ ", "[")
    }
}

fn around_dot(mut words: Vec<String>) -> String {
    let dot = words.iter().position(|word| word.starts_with(DOT)).unwrap_or(0);
    if words.len() > dot + WORDS + 1 {
        words.splice(dot + WORDS.., ["…".to_owned()]);
    }
    if dot > WORDS {
        words.splice(..=dot - WORDS, ["…".to_owned()]);
    }
    words.join(" ")
}
