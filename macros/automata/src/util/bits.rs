//! Sets of small integers.

/// A set of integers below a fixed bound. Sets that meet in one operation have the same bound.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct BitSet(Box<[u64]>);

impl BitSet {
    /// The empty set of integers below `bound`.
    pub fn new(bound: usize) -> Self {
        BitSet(vec![0; bound.div_ceil(64)].into())
    }

    /// The set of `members`, which are below `bound`.
    pub fn of(bound: usize, members: impl IntoIterator<Item = usize>) -> Self {
        let mut set = BitSet::new(bound);
        for member in members {
            set.insert(member);
        }
        set
    }

    /// Adds `member`, and tells whether it is new.
    pub fn insert(&mut self, member: usize) -> bool {
        let (word, bit) = (&mut self.0[member / 64], 1 << (member % 64));
        let new = *word & bit == 0;
        *word |= bit;
        new
    }

    /// Takes `member` out.
    pub fn remove(&mut self, member: usize) {
        self.0[member / 64] &= !(1 << (member % 64));
    }

    /// Whether `member` is in the set. It may lie beyond the bound.
    pub fn contains(&self, member: usize) -> bool {
        let words: &[u64] = &self.0;
        member / 64 < words.len() && words[member / 64] & 1 << (member % 64) != 0
    }

    /// Whether the set has no member.
    pub fn is_empty(&self) -> bool {
        !self.intersects(self)
    }

    /// How many members the set has.
    pub fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Adds the members of `other`, and tells whether any was new.
    pub fn union_with(&mut self, other: &BitSet) -> bool {
        let (own, other): (&mut [u64], &[u64]) = (&mut self.0, &other.0);
        let (mut index, mut new) = (own.len(), 0);
        while index > 0 {
            index -= 1;
            new |= other[index] & !own[index];
            own[index] |= other[index];
        }
        new != 0
    }

    /// Whether the sets share a member.
    pub fn intersects(&self, other: &BitSet) -> bool {
        let (own, other): (&[u64], &[u64]) = (&self.0, &other.0);
        let mut index = own.len();
        while index > 0 {
            index -= 1;
            if own[index] & other[index] != 0 {
                return true;
            }
        }
        false
    }

    /// The members that are also in `other`.
    #[must_use]
    pub fn intersection(&self, other: &BitSet) -> BitSet {
        self.masked(other, 0)
    }

    /// The members that are not in `other`.
    #[must_use]
    pub fn difference(&self, other: &BitSet) -> BitSet {
        self.masked(other, u64::MAX)
    }

    fn masked(&self, other: &BitSet, flip: u64) -> BitSet {
        let mut result = self.clone();
        let (own, other): (&mut [u64], &[u64]) = (&mut result.0, &other.0);
        let mut index = own.len();
        while index > 0 {
            index -= 1;
            own[index] &= other[index] ^ flip;
        }
        result
    }

    /// The members, ascending.
    pub fn iter(&self) -> impl Iterator<Item = usize> + '_ {
        let words: &[u64] = &self.0;
        let (mut next, mut word) = (0, 0u64);
        std::iter::from_fn(move || {
            while word == 0 {
                if next == words.len() {
                    return None;
                }
                word = words[next];
                next += 1;
            }
            let bit = word.trailing_zeros() as usize;
            word &= word - 1;
            Some((next - 1) * 64 + bit)
        })
    }
}

/// Many sets with one bound, in one allocation.
#[derive(Clone, Debug, Default)]
pub struct BitMatrix {
    words: Box<[u64]>,
    width: usize,
}

impl BitMatrix {
    /// `rows` empty sets of integers below `bound`.
    pub fn new(rows: usize, bound: usize) -> Self {
        let width = bound.div_ceil(64);
        BitMatrix { words: vec![0; rows * width].into(), width }
    }

    /// A copy of one set.
    pub fn row(&self, row: usize) -> BitSet {
        BitSet(self.words[row * self.width..][..self.width].into())
    }

    /// Whether the set at `row` holds `member`.
    pub fn contains(&self, row: usize, member: usize) -> bool {
        member / 64 < self.width && self.words[row * self.width + member / 64] & 1 << (member % 64) != 0
    }

    /// Adds `set` to the set at `row`, and tells whether that grew.
    pub fn add(&mut self, row: usize, set: &BitSet) -> bool {
        let (words, set): (&mut [u64], &[u64]) = (&mut self.words, &set.0);
        let (base, mut index, mut new) = (row * self.width, self.width, 0);
        while index > 0 {
            index -= 1;
            new |= set[index] & !words[base + index];
            words[base + index] |= set[index];
        }
        new != 0
    }

    /// Adds the set at `from` to the set at `to`.
    pub fn add_row(&mut self, to: usize, from: usize) {
        let words: &mut [u64] = &mut self.words;
        let (mut to, mut from) = (to * self.width, from * self.width);
        let end = to + self.width;
        while to < end {
            words[to] |= words[from];
            to += 1;
            from += 1;
        }
    }
}
