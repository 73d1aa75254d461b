//! The moves of the scanner's DFA as the fast scanners make them: text is known to be UTF-8, so no code decodes it.

use super::Dfa;
use crate::util::{Arrange, CollectVec, Map};
use std::ops::RangeInclusive;

const DEAD: usize = 0;
const FOLLOWING: RangeInclusive<u8> = 0x80..=0xbf;

/// Where a byte leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    /// Nowhere.
    Stop,
    /// To this state.
    To(usize),
    /// It depends on which character beyond ASCII this begins, or on a token that nests. That is left to the tables.
    Unsure,
}

/// Works out the moves of each state.
#[derive(Debug)]
pub struct Moves<'d> {
    dfa: &'d Dfa,
    is_text: bool,
    /// Where all ways through so many following bytes lead from a state, if that is one place.
    known: Map<(usize, usize), Option<usize>>,
}

impl<'d> Moves<'d> {
    /// Those of `dfa`, over text or else over bytes.
    pub fn new(dfa: &'d Dfa, is_text: bool) -> Self {
        Moves { dfa, is_text, known: Map::default() }
    }

    /// The move of `state` on each byte.
    pub fn of(&mut self, state: usize) -> Vec<Move> {
        let dfa = self.dfa;
        let plain = |target: usize| match target {
            DEAD => Move::Stop,
            _ if dfa.opens(target) => Move::Unsure,
            _ => Move::To(target),
        };
        let mut moves = (0..=255).map(|byte| plain(self.next(state, byte))).collect_vec();
        if self.is_text {
            moves[0x80..].fill(match self.beyond_ascii(state) {
                // A state that loops on all such characters can take their bytes one by one.
                Some(target) if target == DEAD || self.beyond_ascii(target) == Some(target) => plain(target),
                _ => Move::Unsure,
            });
        }
        moves
    }

    fn next(&self, state: usize, byte: u8) -> usize {
        self.dfa.states[state].next[usize::from(self.dfa.classes[usize::from(byte)])] as usize
    }

    /// Where every character beyond ASCII leads from `state`, if that is one place.
    fn beyond_ascii(&mut self, state: usize) -> Option<usize> {
        agreed((0xc2..=0xf4).map(|lead| {
            let (second, more) = match lead {
                0xc2..=0xdf => (FOLLOWING, 0),
                0xe0 => (0xa0..=0xbf, 1),
                0xed => (0x80..=0x9f, 1),
                0xf0 => (0x90..=0xbf, 2),
                0xf4 => (0x80..=0x8f, 2),
                _ => (FOLLOWING, if lead < 0xf0 { 1 } else { 2 }),
            };
            self.through(self.next(state, lead), second, more)
        }))
    }

    /// Where `state` leads on any of `bytes` and then `more` following bytes.
    fn through(&mut self, state: usize, bytes: RangeInclusive<u8>, more: usize) -> Option<usize> {
        let is_general = bytes == FOLLOWING;
        if state == DEAD {
            return Some(DEAD);
        } else if let Some(&known) = self.known.get(&(state, more)).filter(|_| is_general) {
            return known;
        }
        let target = agreed(bytes.map(|byte| match (self.next(state, byte), more) {
            (next, 0) => Some(next),
            (next, _) => self.through(next, FOLLOWING, more - 1),
        }));
        self.known.extend(is_general.then_some(((state, more), target)));
        target
    }
}

fn agreed(mut targets: impl Iterator<Item = Option<usize>>) -> Option<usize> {
    targets.next()?.filter(|&first| targets.all(|other| other == Some(first)))
}

/// The states that `moves` lead to, in ascending order.
pub fn targets(moves: &[Move]) -> Vec<usize> {
    let mut targets =
        moves.iter().filter_map(|step| if let Move::To(target) = step { Some(*target) } else { None }).collect_vec();
    targets.dedup();
    targets.arrange();
    targets.dedup();
    targets
}
