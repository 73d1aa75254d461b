//! A hash map from a few numbers to one, which is emptied in constant time. `alloc` has none.

use alloc::vec::Vec;

/// Each use gives the four numbers a meaning of its own.
pub type Key = [u32; 4];

#[derive(Clone, Copy, Debug, Default)]
struct Bucket {
    key: Key,
    value: u32,
    /// The bucket is in use if this is the generation of its map.
    generation: u32,
}

/// Open addressing, at most half full.
#[derive(Clone, Debug)]
pub struct Index {
    buckets: Vec<Bucket>,
    len: usize,
    generation: u32,
}

impl Default for Index {
    fn default() -> Self {
        Index { buckets: Vec::new(), len: 0, generation: 1 }
    }
}

impl Index {
    pub fn clear(&mut self) {
        if self.generation == u32::MAX {
            *self = Index::default();
        } else if self.len > 0 {
            self.generation += 1;
            self.len = 0;
        }
    }

    #[inline]
    pub fn get(&self, key: Key) -> Option<usize> {
        if self.len == 0 {
            return None;
        }
        let bucket = &self.buckets[self.place(key)];
        (bucket.generation == self.generation).then_some(bucket.value as usize)
    }

    /// The value of `key`, if it has one. If not, it has `value` from now on.
    pub fn get_or_insert(&mut self, key: Key, value: usize) -> Option<usize> {
        if self.len * 2 >= self.buckets.len() {
            self.grow();
        }

        let place = self.place(key);
        let bucket = &mut self.buckets[place];
        if bucket.generation == self.generation {
            return Some(bucket.value as usize);
        }
        *bucket = Bucket { key, value: value as u32, generation: self.generation };
        self.len += 1;
        None
    }

    /// Adds `key` to a map that is used as a set. False if it was there.
    pub fn insert(&mut self, key: Key) -> bool {
        self.get_or_insert(key, 0).is_none()
    }

    /// Gives `key` this `value`, unless it has one that is no less. False in that case.
    pub fn raise(&mut self, key: Key, value: usize) -> bool {
        let Some(known) = self.get_or_insert(key, value) else { return true };
        if known < value {
            let place = self.place(key);
            self.buckets[place].value = value as u32;
        }
        known < value
    }

    /// The bucket that holds `key`, or the free one where it belongs.
    #[inline]
    fn place(&self, key: Key) -> usize {
        const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
        let front = (key[0] as u64) << 32 | key[1] as u64;
        let back = (key[2] as u64) << 32 | key[3] as u64;
        let hash = (front.wrapping_mul(ODD).rotate_left(29) ^ back).wrapping_mul(ODD);

        let buckets: &[Bucket] = &self.buckets;
        let mut place = (hash >> (64 - buckets.len().trailing_zeros())) as usize;
        while buckets[place].generation == self.generation && buckets[place].key != key {
            place = (place + 1) & (buckets.len() - 1);
        }
        place
    }

    #[cold]
    fn grow(&mut self) {
        let larger = alloc::vec![Bucket::default(); (self.buckets.len() * 2).max(32)];
        for bucket in core::mem::replace(&mut self.buckets, larger) {
            if bucket.generation == self.generation {
                let place = self.place(bucket.key);
                self.buckets[place] = bucket;
            }
        }
    }
}
