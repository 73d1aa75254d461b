//! Collecting and sorting, with little code for each use.
//!
//! Every user's first build compiles the macro, and most of that time goes to copies of generic code. `collect` and
//! `extend` bring a dozen functions for each type of iterator, and `sort` a whole algorithm for each type of item
//! or closure.

use std::cmp::Ordering;

/// In place of `collect::<Vec<_>>()`.
pub trait CollectVec: Iterator + Sized {
    /// The items, in their order.
    fn collect_vec(self) -> Vec<Self::Item> {
        let mut items = Vec::new();
        for item in self {
            items.push(item);
        }
        items
    }

    /// In place of `collect::<Option<Vec<_>>>()`. It stops at the first `None`.
    fn collect_all<T>(self) -> Option<Vec<T>>
    where
        Self: Iterator<Item = Option<T>>,
    {
        let mut items = Vec::new();
        for item in self {
            items.push(item?);
        }
        Some(items)
    }

    /// In place of `collect` into a string or a stream of tokens. Going through a vector, it needs that code only once for each
    /// type of item.
    fn concatenate<C: FromIterator<Self::Item>>(self) -> C {
        C::from_iter(self.collect_vec())
    }
}

impl<I: Iterator> CollectVec for I {}

/// In place of `Vec::extend` with an iterator that has adaptors.
pub trait PushAll<T> {
    /// Appends `items`.
    fn push_all(&mut self, items: impl IntoIterator<Item = T>);
}

impl<T> PushAll<T> for Vec<T> {
    fn push_all(&mut self, items: impl IntoIterator<Item = T>) {
        for item in items {
            self.push(item);
        }
    }
}

impl<'t, T: Copy> PushAll<&'t T> for Vec<T> {
    fn push_all(&mut self, items: impl IntoIterator<Item = &'t T>) {
        for &item in items {
            self.push(item);
        }
    }
}

/// In place of the sorts of a slice. Both are stable.
pub trait Arrange<T> {
    /// Sorts by the order of the items.
    fn arrange(&mut self)
    where
        T: Ord;

    /// Sorts by `key`, which is called once for each item.
    fn arrange_by<K: Ord>(&mut self, key: impl FnMut(&T) -> K);
}

impl<T> Arrange<T> for [T] {
    fn arrange(&mut self)
    where
        T: Ord,
    {
        let sources = sorted_indices(self.len(), &|a, b| self[a].cmp(&self[b]));
        permute(sources, &mut |a, b| self.swap(a, b));
    }

    fn arrange_by<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        let mut keys = Vec::new();
        for item in &*self {
            keys.push(key(item));
        }
        let keys = keys.as_slice();
        let sources = sorted_indices(keys.len(), &|a, b| keys[a].cmp(&keys[b]));
        permute(sources, &mut |a, b| self.swap(a, b));
    }
}

/// For each place, the index of the item that belongs there. Empty if all are in their places.
fn sorted_indices(length: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    if (1..length).all(|index| compare(index - 1, index).is_le()) {
        return Vec::new();
    }
    let mut indices = (0..length).collect_vec();
    indices.sort_by(|&a, &b| compare(a, b));
    indices
}

/// Brings to each place the item from its source, one cycle after another.
fn permute(mut sources: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    let sources = sources.as_mut_slice();
    for first in 0..sources.len() {
        let mut place = first;
        loop {
            let source = std::mem::replace(&mut sources[place], place);
            if source == first || source == place {
                break;
            }
            swap(place, source);
            place = source;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Arrange, CollectVec};

    #[test]
    fn every_short_list_is_sorted_as_the_library_sorts_it() {
        for code in 0..4_usize.pow(6) {
            let items = (0..6).map(|place| (code / 4_usize.pow(place) % 4, place)).collect_vec();
            let (mut wanted, mut by_key, mut whole) = (items.clone(), items.clone(), items);
            wanted.sort_by_key(|item| item.0);
            by_key.arrange_by(|item| item.0);
            whole.arrange();
            assert_eq!((&by_key, &whole), (&wanted, &wanted));
        }
    }
}
