//! Draws the inputs of a grammar: sentences with skipped text between their tokens, and damaged copies of them.

use super::tokens::Tokens;
use crate::support::notation::Named;
use crate::support::random::Random;
use bistack_automata::grammar::Body;
use bistack_automata::pattern::Pattern;
use std::collections::BTreeSet;

const SENTENCES: usize = 120;
/// How many symbols a derivation may take. Longer ones are dropped.
const FUEL: usize = 24;

/// `None` if the grammar has next to no sentences.
pub fn draw(named: &Named, tokens: &Tokens, random: &mut Random) -> Option<Vec<String>> {
    let entry = Pattern::Leaf(vec![named.grammar.entries[0]]);
    let mut sentences = Vec::new();
    for _ in 0..SENTENCES {
        let mut derivation = Derivation { named, random, fuel: FUEL, sentence: Vec::new() };
        sentences.extend(derivation.expand(&entry).map(|()| derivation.sentence));
    }
    if sentences.iter().collect::<BTreeSet<_>>().len() < 5 {
        return None;
    }

    let mut inputs = BTreeSet::new();
    for sentence in sentences {
        let good = spell(&sentence, tokens, random);
        inputs.insert(cut_or_stained(&good, tokens, random));
        inputs.insert(good);
        inputs.insert(spell(&with_wrong_token(sentence, named, random), tokens, random));
    }

    // The first failure is the one that is shown.
    let mut inputs: Vec<_> = inputs.into_iter().collect();
    inputs.sort_by_key(String::len);
    Some(inputs)
}

struct Derivation<'d> {
    named: &'d Named,
    random: &'d mut Random,
    fuel: usize,
    sentence: Vec<char>,
}

impl Derivation<'_> {
    fn expand(&mut self, pattern: &Body) -> Option<()> {
        let grammar = &self.named.grammar;
        match pattern {
            Pattern::Leaf(set) => {
                self.fuel = self.fuel.checked_sub(1)?;
                let symbol = self.random.pick(set);
                if grammar.is_terminal(symbol) {
                    self.sentence.push(self.named.name(symbol));
                    return Some(());
                }
                let rules: Vec<_> = grammar.rules.iter().filter(|rule| rule.head.symbol() == Some(symbol)).collect();
                let rule = self.random.pick(&rules);
                self.expand(&rule.body)
            }
            Pattern::Sequence(parts) => parts.iter().try_for_each(|part| self.expand(part)),
            Pattern::Choice(branches) => {
                let branch = self.random.below(branches.len());
                self.expand(&branches[branch])
            }
            Pattern::Repeat(repeat) => {
                let rounds = repeat.min + self.random.below(3);
                for round in 0..rounds.min(repeat.max.unwrap_or(rounds)) {
                    if let Some(separator) = repeat.separator.as_ref().filter(|_| round > 0) {
                        self.expand(separator)?;
                    }
                    self.expand(&repeat.item)?;
                }
                Some(())
            }
            Pattern::Mark(_) => Some(()),
        }
    }
}

fn spell(sentence: &[char], tokens: &Tokens, random: &mut Random) -> String {
    let mut text = random.pick(&tokens.openings).to_owned();
    let has_margins = random.below(2) == 0;

    for (index, letter) in sentence.iter().enumerate() {
        if index > 0 || has_margins {
            text += random.pick(&tokens.gaps);
        }
        let spellings = &tokens.terminals[letter].spellings;
        text += &spellings[random.below(spellings.len())];
    }
    if has_margins {
        text += random.pick(&tokens.gaps);
    }
    text
}

/// With one token put in or replaced, or one taken out.
fn with_wrong_token(mut sentence: Vec<char>, named: &Named, random: &mut Random) -> Vec<char> {
    let start = random.below(sentence.len() + 1);
    let end = sentence.len().min(start + random.below(2));
    let wrong = (start == end || random.below(2) == 0).then(|| random.pick(named.alphabet()));
    sentence.splice(start..end, wrong);
    sentence
}

/// Cut short at any character, or with text put in there that may be no token.
fn cut_or_stained(text: &str, tokens: &Tokens, random: &mut Random) -> String {
    let (front, back) = text.split_at(random.pick(&crate::paths::boundaries(text)));
    match random.below(3) {
        0 => front.to_owned(),
        1 => [front, random.pick(&["?", "é", "\u{feff}", "\r\n"]), back].concat(),
        _ => [front, random.pick(&tokens.gaps), back].concat(),
    }
}
