//! Searches in sorted lists, and a small map that is made of two.

use arrayvec::ArrayVec;

use super::array::prefetch;
use super::narrow::List;

/// The number of a list's items that pass `is_before`, which all come first. Each step asks for both places that the
/// next may read, so that the cache misses of two steps overlap.
#[inline]
pub fn count_before<T: Copy>(list: &[T], is_before: impl Fn(T) -> bool) -> usize {
    let (mut place, mut size) = (0, list.len());
    while size > 1 {
        let half = size / 2;
        prefetch(list, place + half / 2);
        prefetch(list, place + half + half / 2);
        place += std::hint::select_unpredictable(is_before(list[place + half]), half, 0);
        size -= half;
    }
    place + usize::from(list.get(place).is_some_and(|&item| is_before(item)))
}

/// How many binary searches run side by side, so that their cache misses overlap.
pub const ABREAST: usize = 16;

/// Keeps those of `numbers` that a sorted list holds.
pub fn keep_held(numbers: &mut ArrayVec<u32, ABREAST>, list: List) {
    let (mut places, mut size) = ([0; ABREAST], list.len());
    while size > 1 {
        let half = size / 2;
        for (place, &number) in places.iter_mut().zip(&*numbers) {
            *place += std::hint::select_unpredictable(list.at(*place + half) <= number, half, 0);
        }
        size -= half;
    }
    let mut places = places.into_iter();
    numbers.retain(|number| places.next().is_some_and(|place| size == 1 && list.at(place) == *number));
}

/// A small sorted map.
#[derive(Clone)]
pub struct Sorted<K, V> {
    keys: Vec<K>,
    values: Vec<V>,
}

impl<K, V> Default for Sorted<K, V> {
    fn default() -> Self {
        Self { keys: Vec::new(), values: Vec::new() }
    }
}

impl<K: Ord + Copy, V: Copy> Sorted<K, V> {
    #[inline]
    pub fn get(&self, &key: &K) -> Option<V> {
        let at = count_before(&self.keys, |other| other < key);
        (self.keys.get(at) == Some(&key)).then(|| self.values[at])
    }
}

impl<K: Ord, V: Copy> Sorted<K, V> {
    pub fn keys(&self) -> &[K] {
        &self.keys
    }

    pub fn values(&self) -> &[V] {
        &self.values
    }

    pub fn set(&mut self, key: K, value: V) {
        match self.keys.binary_search(&key) {
            Ok(at) => self.values[at] = value,
            Err(at) => {
                self.keys.insert(at, key);
                self.values.insert(at, value);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::seeded(256))]

        #[test]
        fn searches_side_by_side_find_what_is_there(
            set in prop::collection::btree_set(0..300u32, 0..200),
            wanted in prop::collection::vec(0..300u32, 0..=super::ABREAST),
        ) {
            let (list, mut numbers) = (Vec::from_iter(set.iter().copied()), wanted.iter().copied().collect());
            for &number in &wanted {
                prop_assert_eq!(super::count_before(&list, |item| item < number), set.range(..number).count());
            }
            super::keep_held(&mut numbers, list[..].into());
            prop_assert!(numbers.iter().eq(wanted.iter().filter(|number| set.contains(number))));
        }
    }
}
