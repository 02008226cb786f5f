//! Stable sorts that all share one copy of the sorting code.
//!
//! The standard library's are compiled anew for each call, which for some seventy calls takes a good part of a build.
//! These sort the items' places, and then move the items.

use std::cmp::Ordering;

use rayon::slice::ParallelSliceMut;

pub trait Order<T> {
    /// Puts the items with the highest scores first.
    fn best_first(&mut self, score: impl FnMut(&T) -> f32);

    fn order_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    fn order_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        self.order_by(|a, b| key(a).cmp(&key(b)));
    }

    /// As [`order_by`](Self::order_by), on every core.
    fn order_many_by(&mut self, compare: impl Fn(&T, &T) -> Ordering + Sync)
    where
        T: Sync;
}

impl<T> Order<T> for [T] {
    fn best_first(&mut self, mut score: impl FnMut(&T) -> f32) {
        if self.len() > 1 {
            let sources = by_scores(self.len(), &mut |at| score(&self[at]));
            arrange(self, sources);
        }
    }

    fn order_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        if self.len() > 1 {
            let sources = by_comparing(self.len(), &mut |a, b| compare(&self[a], &self[b]));
            arrange(self, sources);
        }
    }

    fn order_many_by(&mut self, compare: impl Fn(&T, &T) -> Ordering + Sync)
    where
        T: Sync,
    {
        let sources = by_comparing_in_parallel(self.len(), &|a, b| compare(&self[a], &self[b]));
        arrange(self, sources);
    }
}

fn by_scores(length: usize, score: &mut dyn FnMut(usize) -> f32) -> Vec<u64> {
    // These numbers rise as the scores fall.
    let falling =
        |score: f32| if score.is_sign_negative() { score.to_bits() } else { score.to_bits() ^ (u32::MAX >> 1) };
    let mut places: Vec<u64> = (0..length).map(|at| u64::from(falling(score(at))) << 32 | at as u64).collect();
    places.sort_unstable();
    places.iter_mut().for_each(|place| *place &= u64::from(u32::MAX));
    places
}

fn by_comparing(length: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Vec<u64> {
    let mut places: Vec<u64> = (0..length as u64).collect();
    places.sort_by(|&a, &b| compare(a as usize, b as usize));
    places
}

fn by_comparing_in_parallel(length: usize, compare: &(dyn Fn(usize, usize) -> Ordering + Sync)) -> Vec<u64> {
    let mut places: Vec<u64> = (0..length as u64).collect();
    places.par_sort_by(|&a, &b| compare(a as usize, b as usize));
    places
}

/// Brings to each place the item that was at the place that `sources` has there, one cycle after another.
fn arrange<T>(items: &mut [T], mut sources: Vec<u64>) {
    for first in 0..items.len() {
        let mut at = first;
        loop {
            let source = std::mem::replace(&mut sources[at], at as u64) as usize;
            if source == first {
                break;
            }
            items.swap(at, source);
            at = source;
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded(256))]

        #[test]
        fn each_order_is_that_of_a_stable_sort(picks in prop::collection::vec(0..8usize, 0..60)) {
            let scores = [f32::NEG_INFINITY, -2.5, -1e-9, -0.0, 0.0, 1e-9, 7.0, f32::INFINITY];
            let items: Vec<(f32, usize)> = picks.iter().map(|&pick| scores[pick]).zip(0..).collect();
            let falling = |a: &(f32, usize), b: &(f32, usize)| b.0.total_cmp(&a.0);
            let [mut expected, mut scored, mut compared, mut in_parallel] = [(); 4].map(|()| items.clone());
            expected.sort_by(falling);
            scored.best_first(|item| item.0);
            compared.order_by(falling);
            in_parallel.order_many_by(falling);
            for found in [scored, compared, in_parallel] {
                prop_assert_eq!(&found, &expected);
            }
        }
    }
}
