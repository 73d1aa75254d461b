//! Sets of characters, and the patterns over them that tokens are made of.

mod matcher;
mod regex;

pub use matcher::Matcher;
pub use regex::{has_lazy, regex};

use crate::pattern::Pattern;
use crate::util::{Arrange, CollectVec, Interner, PushAll};
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};
use regex_syntax::utf8::Utf8Sequences;

const LAST_SCALAR: u32 = char::MAX as u32;
const BEFORE_SURROGATES: u32 = 0xd7ff;
const AFTER_SURROGATES: u32 = 0xe000;
/// The most characters in a sample.
const SAMPLE_LIMIT: usize = 1 << 20;
/// The characters that a sample prefers, the best first.
const READABLE: [(u32, u32); 6] = [(0x61, 0x7a), (0x30, 0x39), (0x41, 0x5a), (0x21, 0x7e), (0x20, 0x20), (0xa1, !0)];

/// A set of scalar values, for text, or of bytes.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct CharSet {
    /// Ascending, and neither overlapping nor adjacent, so that equal sets compare equal.
    ranges: Vec<(u32, u32)>,
}

/// A pattern over characters or bytes.
pub type Text = Pattern<CharSet>;

impl CharSet {
    /// The one unit beyond all characters, which stands for the end of the text.
    pub fn end() -> Self {
        let mut set = CharSet::default();
        set.push(bistack_formats::rewriting::END, bistack_formats::rewriting::END);
        set
    }

    /// The scalar values from `lo` to `hi` inclusive.
    pub fn range(lo: u32, hi: u32) -> Self {
        let mut set = CharSet::default();
        set.push(lo, hi.min(BEFORE_SURROGATES));
        set.push(lo.max(AFTER_SURROGATES), hi.min(LAST_SCALAR));
        set
    }

    /// Every byte, or every character.
    pub fn any(bytes: bool) -> Self {
        CharSet::range(0, if bytes { 0xff } else { LAST_SCALAR })
    }

    /// The characters with a Unicode property, general category or script, named as in `\p{..}`.
    pub fn unicode(name: &str) -> Option<Self> {
        if name.contains(['{', '}']) {
            return None;
        }
        match regex(&format!(r"\p{{{name}}}"), false) {
            Ok(Pattern::Leaf(set)) => Some(set),
            _ => None,
        }
    }

    /// The members as ascending, disjoint, inclusive ranges.
    pub fn ranges(&self) -> &[(u32, u32)] {
        &self.ranges
    }

    /// Whether `value` is a member.
    pub fn contains(&self, value: u32) -> bool {
        self.first_from(value) == Some(value)
    }

    /// Whether the set has no member.
    pub fn is_empty(&self) -> bool {
        self.ranges.is_empty()
    }

    /// The lowest member.
    pub fn first(&self) -> Option<u32> {
        self.ranges.first().map(|range| range.0)
    }

    /// The members of either set.
    #[must_use]
    pub fn union(&self, other: &Self) -> Self {
        let mut ranges = [self.ranges(), other.ranges()].concat();
        ranges.arrange();
        let mut set = CharSet::default();
        ranges.into_iter().for_each(|(lo, hi)| set.push(lo, hi));
        set
    }

    /// The members that are not in `other`.
    #[must_use]
    pub fn difference(&self, other: &Self) -> Self {
        let mut set = CharSet::default();
        for &(mut lo, hi) in &self.ranges {
            for &(cut_lo, cut_hi) in other.ranges_from(lo).iter().take_while(|cut| cut.0 <= hi) {
                if lo < cut_lo {
                    set.push(lo, cut_lo - 1);
                }
                lo = cut_hi + 1;
            }
            set.push(lo, hi);
        }
        set
    }

    /// The members that are also in `other`.
    #[must_use]
    pub fn intersection(&self, other: &Self) -> Self {
        self.difference(&self.difference(other))
    }

    /// The members in every case, by Unicode's simple case folding or, for bytes, by ASCII's.
    #[must_use]
    pub fn case_folded(&self, bytes: bool) -> Self {
        if bytes {
            let letters = (b'a'..=b'z').map(|lower| [u32::from(lower.to_ascii_uppercase()), u32::from(lower)]);
            let held = letters.filter(|cases| cases.iter().any(|&case| self.contains(case)));
            return held.flatten().fold(self.clone(), |set, case| set.union(&CharSet::range(case, case)));
        }
        let mut class = ClassUnicode::new(self.char_ranges().map(|(lo, hi)| ClassUnicodeRange::new(lo, hi)));
        class.case_fold_simple();
        CharSet::of_class(&class)
    }

    /// Cuts overlapping sets into disjoint atoms, ordered by first character, each with the indices of its holders.
    pub fn partition(sets: &[CharSet]) -> Vec<(CharSet, Vec<usize>)> {
        let mut borders = Vec::new();
        for (index, set) in sets.iter().enumerate() {
            borders.push_all(set.ranges.iter().flat_map(|&(lo, hi)| [(lo, index), (hi + 1, index)]));
        }
        borders.arrange_by(|border| border.0);
        let (mut holders, mut known, mut atoms) = (Vec::new(), Interner::default(), Vec::new());
        for pair in borders.windows(2) {
            let ((lo, index), (next, _)) = (pair[0], pair[1]);
            match holders.binary_search(&index) {
                Ok(place) => drop(holders.remove(place)),
                Err(place) => holders.insert(place, index),
            }
            if lo < next && !holders.is_empty() {
                let atom = known.intern(holders.clone());
                if atom == atoms.len() {
                    atoms.push((CharSet::default(), holders.clone()));
                }
                atoms[atom].0.push(lo, next - 1);
            }
        }
        atoms
    }

    /// Adds a range, which may be empty, and otherwise begins no lower than the last.
    fn push(&mut self, lo: u32, hi: u32) {
        match self.ranges.last_mut() {
            _ if lo > hi => {}
            Some(last) if lo <= last.1 + 1 => last.1 = last.1.max(hi),
            _ => self.ranges.push((lo, hi)),
        }
    }

    fn ranges_from(&self, value: u32) -> &[(u32, u32)] {
        &self.ranges[self.ranges.partition_point(|range| range.1 < value)..]
    }

    fn first_from(&self, value: u32) -> Option<u32> {
        self.ranges_from(value).first().map(|range| range.0.max(value))
    }

    fn char_ranges(&self) -> impl Iterator<Item = (char, char)> {
        self.ranges.iter().filter_map(|&(lo, hi)| char::from_u32(lo).zip(char::from_u32(hi)))
    }

    fn of_ascending(ranges: impl Iterator<Item = (u32, u32)>) -> Self {
        let mut set = CharSet::default();
        ranges.flat_map(|(lo, hi)| CharSet::range(lo, hi).ranges).for_each(|(lo, hi)| set.push(lo, hi));
        set
    }

    fn of_class(class: &ClassUnicode) -> Self {
        CharSet::of_ascending(class.iter().map(|range| (range.start().into(), range.end().into())))
    }
}

/// One member of each range in turn.
fn sequence(ranges: impl Iterator<Item = (u32, u32)>) -> Text {
    let mut leaves = ranges.map(|(lo, hi)| Pattern::Leaf(CharSet::range(lo, hi))).collect_vec();
    if leaves.len() == 1 { leaves.remove(0) } else { Pattern::Sequence(leaves) }
}

/// The UTF-8 encodings of the members of `set`, as a pattern over bytes.
pub fn utf8(set: &CharSet) -> Text {
    let ascii = set.intersection(&CharSet::range(0, 0x7f));
    let mut branches = (set.difference(&ascii).char_ranges())
        .flat_map(|(lo, hi)| Utf8Sequences::new(lo, hi))
        .map(|bytes| sequence(bytes.as_slice().iter().map(|range| (range.start.into(), range.end.into()))))
        .collect_vec();
    if !ascii.is_empty() || branches.is_empty() {
        branches.insert(0, Pattern::Leaf(ascii));
    }
    if branches.len() == 1 { branches.remove(0) } else { Pattern::Choice(branches) }
}

/// A lower number for a set whose sample is more readable.
pub fn readability(set: &CharSet) -> usize {
    READABLE.iter().take_while(|&&(lo, hi)| set.first_from(lo).is_none_or(|value| value > hi)).count()
}

/// A shortest match, in readable ASCII where there is a choice. `None` if there is none within 2²⁰ characters.
pub fn sample(text: &Text) -> Option<Vec<u32>> {
    match text {
        Pattern::Leaf(set) => {
            let readable = READABLE.iter().find_map(|&(lo, hi)| set.first_from(lo).filter(|&value| value <= hi));
            Some(vec![readable.or(set.first())?])
        }
        Pattern::Mark(_) => Some(Vec::new()),
        Pattern::Sequence(parts) => parts.iter().try_fold(Vec::new(), |mut all, part| {
            all.extend(sample(part)?);
            (all.len() <= SAMPLE_LIMIT).then_some(all)
        }),
        Pattern::Choice(branches) => (branches.iter().filter_map(sample))
            .min_by_key(|values| (values.len(), values.iter().filter(|value| !(0x21..0x7f).contains(*value)).count())),
        Pattern::Repeat(repeat) if repeat.min == 0 => Some(Vec::new()),
        Pattern::Repeat(repeat) => {
            let item = sample(&repeat.item)?;
            let mut round = repeat.separator.as_ref().filter(|_| repeat.min > 1).map_or(Some(Vec::new()), sample)?;
            round.extend(&item);
            let length = round.len().saturating_mul(repeat.min - 1).saturating_add(item.len());
            (length <= SAMPLE_LIMIT)
                .then(|| item.iter().chain(round.iter().cycle()).take(length).copied().collect_vec())
        }
    }
}

/// Whether `text` is one word of two or more characters, perhaps in any case.
pub fn is_keyword(text: &Text) -> bool {
    const MOST_CASES: usize = 4;
    let mut is_word = text.fixed_length().is_some_and(|length| length > 1);
    text.for_each_leaf(&mut |set| {
        let units = || set.ranges().iter().flat_map(|&(low, high)| low..=high);
        let is_letter = |unit| char::from_u32(unit).is_some_and(|letter| letter.is_alphanumeric() || letter == '_');
        let cases = set.first().map(|first| CharSet::range(first, first).case_folded(false));
        is_word &= units().nth(MOST_CASES).is_none()
            && units().all(|unit| is_letter(unit) && cases.as_ref().is_some_and(|all| all.contains(unit)));
    });
    is_word
}
