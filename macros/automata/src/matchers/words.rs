//! Patterns as lists of *words*: strings of sets of bytes.

use super::Refusal;
use crate::PatternId;
use crate::chars::{self, CharSet, Text};
use crate::pattern::Pattern;
use crate::util::{CollectVec, Interner, PushAll};
use bistack_formats::matchers::{DEPTH, Halves};

/// How many letters the words of one pattern may have in all.
const LETTERS: usize = 100_000;
/// With more patterns than this, a prefilter finds a candidate nearly everywhere.
const FILTERED: usize = 32;

/// A pattern over bytes.
#[derive(Clone, Debug)]
pub enum Needle {
    /// These bytes. A long list of words is far cheaper so.
    Word(Vec<u8>),
    /// Any pattern.
    Pattern(Text),
}

/// `text` as a pattern over its UTF-8.
pub fn to_bytes(text: &Text) -> Text {
    text.map(&mut chars::utf8)
}

impl Needle {
    pub(super) fn pattern(&self) -> Text {
        match self {
            Needle::Word(bytes) => {
                Pattern::Sequence(bytes.iter().map(|&byte| Pattern::Leaf(single(byte))).collect_vec())
            }
            Needle::Pattern(pattern) => pattern.clone(),
        }
    }
}

fn single(byte: u8) -> CharSet {
    CharSet::range(byte.into(), byte.into())
}

/// The number of a set of bytes. That of a single byte is the byte.
pub type Letter = u32;

pub struct Words {
    pub sets: Interner<CharSet>,
    /// Each word with the number of its pattern.
    pub list: Vec<(Vec<Letter>, usize)>,
}

/// Numbers for the letters, if no two of them share a byte.
pub struct Classes {
    pub of_byte: [u8; 256],
    pub of_letter: Vec<u8>,
    pub count: usize,
    /// The class of the bytes in no letter, or `count` if there are none.
    pub foreign: usize,
}

impl Words {
    /// Fails with the first pattern that has too many words.
    pub fn new(needles: &[Needle]) -> Result<Self, PatternId> {
        let mut words = Words { sets: Interner::default(), list: Vec::new() };
        (0..=255).for_each(|byte| _ = words.sets.intern(single(byte)));
        for (index, needle) in needles.iter().enumerate() {
            let own = match needle {
                Needle::Word(bytes) => vec![bytes.iter().map(|&byte| byte.into()).collect_vec()],
                Needle::Pattern(pattern) => words.expand(pattern).ok_or(PatternId::new(index))?,
            };
            words.list.push_all(own.into_iter().map(|word| (word, index)));
        }
        Ok(words)
    }

    fn expand(&mut self, pattern: &Text) -> Option<Vec<Vec<Letter>>> {
        let all = match pattern {
            Pattern::Leaf(set) if set.is_empty() => Vec::new(),
            Pattern::Leaf(set) => vec![vec![self.sets.intern(set.clone()) as Letter]],
            Pattern::Mark(_) => vec![Vec::new()],
            Pattern::Sequence(parts) => {
                parts.iter().try_fold(vec![Vec::new()], |all, part| product(all, &self.expand(part)?))?
            }
            Pattern::Choice(branches) => branches.iter().try_fold(Vec::new(), |mut all, branch| {
                all.extend(self.expand(branch)?);
                (all.len() < LETTERS).then_some(all)
            })?,
            Pattern::Repeat(repeat) => {
                let item = self.expand(&repeat.item)?;
                let later =
                    repeat.separator.as_ref().map_or(Some(item.clone()), |own| product(self.expand(own)?, &item))?;
                let (mut all, mut rounds, mut room) = (Vec::new(), vec![Vec::new()], LETTERS);
                for count in 0..=repeat.max.filter(|&max| max < LETTERS)? {
                    if count > 0 {
                        rounds = product(rounds, if count == 1 { &item } else { &later })?;
                    }
                    if count >= repeat.min {
                        room = room.checked_sub(letters(&rounds))?;
                        all.push_all(rounds.iter().cloned());
                    }
                }
                all
            }
        };
        (letters(&all) <= LETTERS).then_some(all)
    }

    pub fn longest(&self) -> usize {
        self.list.iter().map(|word| word.0.len()).max().unwrap_or(0)
    }

    pub fn classes(&self) -> Result<Classes, Refusal> {
        let (mut owners, mut is_seen) = ([None; 256], vec![false; self.sets.values().len()]);
        for (word, pattern) in &self.list {
            for &letter in word.iter().filter(|&&letter| !std::mem::replace(&mut is_seen[letter as usize], true)) {
                if bytes(&self.sets.values()[letter as usize]).any(|byte| owners[byte].replace(letter).is_some()) {
                    return Err(Refusal::Overlap(PatternId::new(*pattern)));
                }
            }
        }
        let mut numbers = Interner::default();
        let of_byte = owners.map(|owner| numbers.intern(owner) as u8);
        let (mut of_letter, owners) = (vec![0; is_seen.len()], numbers.values());
        owners
            .iter()
            .zip(0..=255)
            .for_each(|(owner, class)| owner.iter().for_each(|&letter| of_letter[letter as usize] = class));
        let foreign = owners.iter().position(Option::is_none).unwrap_or(owners.len());
        Ok(Classes { of_byte, of_letter, count: owners.len(), foreign })
    }
}

pub fn bytes(set: &CharSet) -> impl Iterator<Item = usize> {
    set.ranges().iter().flat_map(|&(low, high)| low as usize..=high as usize)
}

fn letters(words: &[Vec<Letter>]) -> usize {
    words.iter().map(|word| word.len() + 1).sum()
}

fn product(mut firsts: Vec<Vec<Letter>>, seconds: &[Vec<Letter>]) -> Option<Vec<Vec<Letter>>> {
    if letters(&firsts) * seconds.len() + letters(seconds) * firsts.len() > 2 * LETTERS {
        return None;
    } else if let [second] = seconds {
        firsts.iter_mut().for_each(|first| first.extend(second));
        return Some(firsts);
    }
    Some(firsts.iter().flat_map(|first| seconds.iter().map(move |second| [&**first, second].concat())).collect_vec())
}

/// The prefilter for `needles`, if there are few enough.
pub fn prefilter(needles: &[Needle]) -> Option<Halves> {
    let mut halves = Halves::default();
    for (index, needle) in Some(needles).filter(|needles| needles.len() <= FILTERED)?.iter().enumerate() {
        let mut allowed = [(); DEPTH].map(|()| CharSet::default());
        let ends = offsets(&needle.pattern(), 1, &mut allowed);
        // Where a match can be over, anything may follow.
        allowed.iter_mut().skip(ends.trailing_zeros() as usize).for_each(|set| *set = CharSet::any(true));
        for ([low, high], set) in halves.iter_mut().zip(&allowed) {
            for byte in bytes(set) {
                low[byte % 16] |= 1 << (index % 8);
                high[byte / 16] |= 1 << (index % 8);
            }
        }
    }
    Some(halves)
}

/// Adds the bytes that `pattern` can have at each offset, if it starts at one of the bits of `from`, and returns where
/// it can end. Offsets past those of `allowed` are dropped.
fn offsets(pattern: &Text, from: u8, allowed: &mut [CharSet; DEPTH]) -> u8 {
    match pattern {
        _ if from == 0 => 0,
        Pattern::Mark(_) => from,
        Pattern::Leaf(set) => {
            allowed
                .iter_mut()
                .zip(0..)
                .filter(|(_, offset)| from >> offset & 1 == 1)
                .for_each(|(own, _)| *own = own.union(set));
            from << 1 & ((1 << DEPTH) - 1)
        }
        Pattern::Sequence(parts) => parts.iter().fold(from, |from, part| offsets(part, from, allowed)),
        Pattern::Choice(branches) => branches.iter().fold(0, |ends, branch| ends | offsets(branch, from, allowed)),
        Pattern::Repeat(repeat) => {
            let ends = offsets(&repeat.item, from, allowed) | if repeat.min == 0 { from } else { 0 };
            if repeat.max != Some(1) {
                // Later rounds are not followed: from the end of the first, anything may come.
                let second = if repeat.item.matches_empty() { from } else { ends & !(from & from.wrapping_neg()) };
                allowed.iter_mut().skip(second.trailing_zeros() as usize).for_each(|set| *set = CharSet::any(true));
            }
            ends
        }
    }
}
