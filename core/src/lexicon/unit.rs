//! What the NFA reads in one step: a byte, or a character that may be cut short or malformed.

use bistack_formats::table::Cells;

#[derive(Clone, Copy, Debug, Default)]
pub struct Unit {
    /// For each byte, the lowest and highest value whose encoding begins with the bytes up to it.
    bounds: [(usize, usize); 4],
    /// How many bytes are there and well formed.
    pub length: usize,
    /// Whether they make a whole unit.
    pub whole: bool,
}

impl Unit {
    /// The unit at `position`. At the end of the input it has no bytes.
    #[inline]
    pub fn at(input: &[u8], position: usize, utf8: bool) -> Self {
        let mut unit = Unit::default();
        let Some(&first) = input.get(position) else { return unit };
        let (mut bits, mut left, least) = match first as usize {
            byte if byte < 0x80 || !utf8 => (byte, 0, 0),
            byte @ 0xc0..0xe0 => (byte & 0x1f, 1, 0x80),
            byte @ 0xe0..0xf0 => (byte & 0x0f, 2, 0x800),
            byte @ 0xf0..0xf8 => (byte & 0x07, 3, 0x1_0000),
            _ => return unit,
        };
        loop {
            let (lo, hi) = ((bits << (6 * left)).max(least), ((bits + 1) << (6 * left)) - 1);
            if lo > hi {
                return unit;
            }
            unit.bounds[unit.length] = (lo, hi);
            unit.length += 1;
            unit.whole = left == 0;
            match input.get(position + unit.length) {
                Some(&byte) if left > 0 && byte & 0xc0 == 0x80 => bits = bits << 6 | (byte & 0x3f) as usize,
                _ => return unit,
            }
            left -= 1;
        }
    }

    /// How many of the bytes begin a member of the set whose ranges are the list at `set`.
    #[inline]
    pub fn taken_by(&self, lists: &Cells, set: usize) -> usize {
        let mut taken = self.length;
        while taken > 0 && !overlaps(lists, set, self.bounds[taken - 1]) {
            taken -= 1;
        }
        taken
    }
}

#[inline]
fn overlaps(lists: &Cells, set: usize, (lo, hi): (usize, usize)) -> bool {
    let (mut from, mut to) = (0, lists.get(set) / 2);
    while from < to {
        let middle = (from + to) / 2;
        if lists.get(set + 2 * middle + 2) < lo {
            from = middle + 1;
        } else if lists.get(set + 2 * middle + 1) > hi {
            to = middle;
        } else {
            return true;
        }
    }
    false
}
