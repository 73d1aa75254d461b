//! Random patterns, and matching by their definition.

use crate::support::random::Random;
use bistack_automata::chars::{CharSet, Text};
use bistack_automata::pattern::Pattern;
use std::collections::BTreeSet;

/// Each place where a match of `pattern` that starts at one of `from` ends.
pub fn ends(pattern: &Text, units: &[u32], from: &BTreeSet<usize>) -> BTreeSet<usize> {
    match pattern {
        Pattern::Leaf(set) => {
            from.iter().filter(|&&at| units.get(at).is_some_and(|&unit| set.contains(unit))).map(|at| at + 1).collect()
        }
        Pattern::Mark(_) => from.clone(),
        Pattern::Sequence(parts) => parts.iter().fold(from.clone(), |from, part| ends(part, units, &from)),
        Pattern::Choice(branches) => branches.iter().flat_map(|branch| ends(branch, units, from)).collect(),
        Pattern::Repeat(repeat) => {
            let (mut all, mut reached) = (BTreeSet::new(), from.clone());
            for count in 0..=repeat.max.unwrap_or(usize::MAX) {
                let before = all.len();
                all.extend(reached.iter().filter(|_| count >= repeat.min));
                if count > repeat.min && all.len() == before {
                    break;
                }
                reached = ends(&repeat.item, units, &reached);
            }
            all
        }
    }
}

/// A pattern over `letters`, which are neighbours. At `richness` 0 it is a word, at 1 finite, and at 2 anything.
pub fn pattern(random: &mut Random, letters: [u32; 3], richness: usize) -> Text {
    let part = |random: &mut Random| {
        let low = random.below(3);
        let high = if richness > 0 && random.below(4) == 0 { low.max(random.below(3)) } else { low };
        let leaf = Pattern::Leaf(CharSet::range(letters[low], letters[high]));
        let pair = Pattern::Sequence(vec![leaf.clone(), Pattern::Leaf(CharSet::range(letters[0], letters[0]))]);
        match random.below([1, 6, 8][richness]) {
            3 => leaf.repeat(0, Some(1)),
            4 => pair.repeat(1, Some(2)),
            5 => Pattern::Choice(vec![leaf, pair]),
            6 => leaf.repeat(random.below(2), None),
            7 => pair.repeat(0, None),
            _ => leaf,
        }
    };
    loop {
        let pattern = Pattern::Sequence((0..=random.below(4)).map(|_| part(random)).collect());
        if !pattern.matches_empty() {
            return pattern;
        }
    }
}

pub fn leak(bytes: &[u8]) -> &'static [u8] {
    bytes.to_vec().leak()
}
