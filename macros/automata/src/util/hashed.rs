//! A hash set and a hash map that keep their items in vectors, in the order in which they came.
//!
//! The standard ones are compiled anew for each type of item, and were an eighth of the code of the macro's crates. Here all
//! types share the code of one [`Index`]. Nothing is ever removed.

use rustc_hash::FxHasher;
use std::borrow::Borrow;
use std::hash::{Hash, Hasher};

/// A hash table of the numbers of items, with linear probing.
#[derive(Clone, Debug, Default)]
struct Index {
    /// Each is a hash and one more than the number of its item, or else zeros. Their count is a power of two.
    slots: Vec<(u32, u32)>,
    count: usize,
}

impl Index {
    fn find(&self, hash: u32, is_wanted: &dyn Fn(usize) -> bool) -> Option<usize> {
        let slots = self.slots.as_slice();
        if self.count == 0 {
            return None;
        }
        let mask = slots.len() - 1;
        let mut place = hash as usize & mask;
        while slots[place].1 != 0 {
            let number = slots[place].1 as usize - 1;
            if slots[place].0 == hash && is_wanted(number) {
                return Some(number);
            }
            place = (place + 1) & mask;
        }
        None
    }

    fn add(&mut self, hash: u32, number: usize) {
        // At least half of the slots stay free, so that a search soon comes to one.
        if 2 * (self.count + 1) > self.slots.len() {
            let mut larger = vec![(0, 0); (4 * self.count).max(16)];
            for &slot in &self.slots {
                if slot.1 != 0 {
                    Self::place(&mut larger, slot);
                }
            }
            self.slots = larger;
        }
        Self::place(&mut self.slots, (hash, number as u32 + 1));
        self.count += 1;
    }

    fn place(slots: &mut [(u32, u32)], slot: (u32, u32)) {
        let mask = slots.len() - 1;
        let mut place = slot.0 as usize & mask;
        while slots[place].1 != 0 {
            place = (place + 1) & mask;
        }
        slots[place] = slot;
    }
}

fn hash_of<T: Hash + ?Sized>(value: &T) -> u32 {
    let mut hasher = FxHasher::default();
    value.hash(&mut hasher);
    // The high half of this product depends on all bits of the hash.
    ((hasher.finish().wrapping_mul(0x9e37_79b9_7f4a_7c15)) >> 32) as u32
}

/// Distinct values, numbered in the order in which they are first seen.
#[derive(Clone, Debug)]
pub struct Interner<T> {
    index: Index,
    values: Vec<T>,
}

/// An [`Interner`] whose numbers are of no interest.
pub type Set<T> = Interner<T>;

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Interner { index: Index::default(), values: Vec::new() }
    }
}

impl<T> Interner<T> {
    /// The values, by number.
    pub fn values(&self) -> &[T] {
        &self.values
    }

    /// The same, one by one.
    pub fn iter(&self) -> std::slice::Iter<'_, T> {
        self.values.iter()
    }

    /// How many values there are.
    pub fn len(&self) -> usize {
        self.values.len()
    }

    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    /// Gives `value` a new number that [`Interner::intern`] never returns.
    pub fn push_apart(&mut self, value: T) -> usize {
        self.values.push(value);
        self.values.len() - 1
    }

    /// The hash of `value`, and its number if it has one.
    fn find<Q: Eq + Hash + ?Sized>(&self, value: &Q) -> (u32, Option<usize>)
    where
        T: Borrow<Q>,
    {
        let (hash, values) = (hash_of(value), self.values.as_slice());
        (hash, self.index.find(hash, &|number| values[number].borrow() == value))
    }

    fn add(&mut self, hash: u32, value: T) -> usize {
        let number = self.push_apart(value);
        self.index.add(hash, number);
        number
    }

    /// Whether `value` is there.
    pub fn contains<Q: Eq + Hash + ?Sized>(&self, value: &Q) -> bool
    where
        T: Borrow<Q>,
    {
        self.find(value).1.is_some()
    }
}

impl<T: Eq + Hash> Interner<T> {
    /// The number of `value`.
    pub fn intern(&mut self, value: T) -> usize {
        match self.find(&value) {
            (_, Some(number)) => number,
            (hash, None) => self.add(hash, value),
        }
    }

    /// Adds `value`, and tells whether it is new.
    pub fn insert(&mut self, value: T) -> bool {
        let next = self.values.len();
        self.intern(value) == next
    }

    /// Adds each of `values`.
    pub fn extend(&mut self, values: impl IntoIterator<Item = T>) {
        for value in values {
            self.intern(value);
        }
    }
}

impl<T> IntoIterator for Interner<T> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        self.values.into_iter()
    }
}

impl<T: Eq + Hash> FromIterator<T> for Interner<T> {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        let mut set = Interner::default();
        set.extend(values);
        set
    }
}

/// Values by distinct keys.
#[derive(Clone, Debug)]
pub struct Map<K, V> {
    keys: Interner<K>,
    /// By the number of the key.
    values: Vec<V>,
}

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Map { keys: Interner::default(), values: Vec::new() }
    }
}

impl<K: Eq + Hash, V> Map<K, V> {
    /// The value of `key`, if it has one.
    pub fn get<Q: Eq + Hash + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        Some(&self.values.as_slice()[self.keys.find(key).1?])
    }

    /// The same, to change.
    pub fn get_mut(&mut self, key: &K) -> Option<&mut V> {
        Some(&mut self.values.as_mut_slice()[self.keys.find(key).1?])
    }

    /// Whether `key` has a value.
    pub fn contains_key<Q: Eq + Hash + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.keys.contains(key)
    }

    /// Gives `key` this value, and returns the one that it had.
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        let number = self.keys.intern(key);
        if number < self.values.len() {
            return Some(std::mem::replace(&mut self.values.as_mut_slice()[number], value));
        }
        self.values.push(value);
        None
    }

    /// Inserts each of `pairs`.
    pub fn extend(&mut self, pairs: impl IntoIterator<Item = (K, V)>) {
        for (key, value) in pairs {
            self.insert(key, value);
        }
    }

    /// The place of the value of `key`, which may have none yet.
    pub fn entry(&mut self, key: K) -> Entry<'_, K, V> {
        Entry { map: self, key }
    }

    /// The keys, in the order in which they came.
    pub fn keys(&self) -> &[K] {
        self.keys.values()
    }

    /// Their values.
    pub fn values(&self) -> &[V] {
        &self.values
    }

    /// How many keys there are.
    pub fn len(&self) -> usize {
        self.values.len()
    }

    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }
}

impl<K: Eq + Hash + Borrow<Q>, Q: Eq + Hash + ?Sized, V> std::ops::Index<&Q> for Map<K, V> {
    type Output = V;

    fn index(&self, key: &Q) -> &V {
        self.get(key).expect("the key has a value")
    }
}

impl<K: Eq + Hash, V> FromIterator<(K, V)> for Map<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(pairs: I) -> Self {
        let mut map = Map::default();
        map.extend(pairs);
        map
    }
}

impl<K, V> IntoIterator for Map<K, V> {
    type Item = (K, V);
    type IntoIter = std::iter::Zip<std::vec::IntoIter<K>, std::vec::IntoIter<V>>;

    fn into_iter(self) -> Self::IntoIter {
        self.keys.values.into_iter().zip(self.values)
    }
}

/// A key of a [`Map`]. Each method gives its value, and first gives it one if it has none.
pub struct Entry<'m, K, V> {
    map: &'m mut Map<K, V>,
    key: K,
}

impl<'m, K: Eq + Hash, V> Entry<'m, K, V> {
    /// A new value is what `make` makes of the key.
    pub fn or_insert_with_key(self, make: impl FnOnce(&K) -> V) -> &'m mut V {
        let Map { keys, values } = self.map;
        let number = keys.intern(self.key);
        if number == values.len() {
            values.push(make(&keys.values()[number]));
        }
        &mut values.as_mut_slice()[number]
    }

    /// A new value is what `make` gives.
    pub fn or_insert_with(self, make: impl FnOnce() -> V) -> &'m mut V {
        self.or_insert_with_key(|_| make())
    }

    /// A new value is `value`.
    pub fn or_insert(self, value: V) -> &'m mut V {
        self.or_insert_with_key(|_| value)
    }

    /// A new value is the default.
    pub fn or_default(self) -> &'m mut V
    where
        V: Default,
    {
        self.or_insert_with_key(|_| V::default())
    }
}

#[cfg(test)]
mod tests {
    use super::{Interner, Map};
    use std::collections::BTreeMap;

    #[test]
    fn a_map_holds_what_the_library_s_does() {
        let (mut map, mut wanted) = (Map::default(), BTreeMap::new());
        for step in 0..20_000_u64 {
            let key = (step * step % 1_013) << (step % 3 * 20);
            match step % 4 {
                0 => assert_eq!(map.insert(key, step), wanted.insert(key, step)),
                1 => assert_eq!(map.entry(key).or_insert(step), wanted.entry(key).or_insert(step)),
                _ => assert_eq!(map.get(&(key + step % 2)), wanted.get(&(key + step % 2))),
            }
        }
        assert_eq!(map.into_iter().collect::<BTreeMap<_, _>>(), wanted);
    }

    #[test]
    fn values_are_numbered_as_they_come_and_one_set_apart_is_never_found() {
        let mut words = Interner::default();
        assert_eq!([words.intern("b"), words.push_apart("a"), words.intern("a"), words.intern("b")], [0, 1, 2, 0]);
        assert_eq!(words.values(), ["b", "a", "a"]);
    }
}
