//! The best few of any range of a list, without a scan.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::image::mappable;
use super::narrow::Narrow;

/// A tournament: the second half holds each place's rank, and node `n` the lower of `2n` and `2n + 1`.
#[derive(Default)]
pub struct Ranked {
    tree: Narrow,
}

mappable!(Ranked { tree });

impl Ranked {
    /// `order` lists every place, best first.
    pub fn new(order: &[u32]) -> Self {
        let mut tree = vec![0; 2 * order.len()];
        for (rank, &place) in (0..).zip(order) {
            tree[order.len() + place as usize] = rank;
        }
        for node in (1..order.len()).rev() {
            tree[node] = tree[2 * node].min(tree[2 * node + 1]);
        }
        Self { tree: Narrow::new(&tree) }
    }

    /// The places in a range, best first.
    pub fn best(&self, places: Range<usize>) -> impl Iterator<Item = usize> {
        /// So few places lie in so few cache lines that it is quicker to read them all.
        const FEW: usize = 48;
        let tree = self.tree.all();
        let leaves = tree.len() / 2;
        let entry = move |node: usize| Reverse(u64::from(tree.at(node)) << 32 | node as u64);
        let (mut waiting, mut low, mut high) =
            (Vec::with_capacity(2 * FEW), leaves + places.start, leaves + places.end);
        if places.len() <= FEW {
            waiting.extend((low..high).map(entry));
            low = high;
        }
        while low < high {
            waiting.extend((low % 2 == 1).then(|| entry(low)));
            waiting.extend((high % 2 == 1).then(|| entry(high - 1)));
            (low, high) = (low.div_ceil(2), high / 2);
        }
        let mut waiting = BinaryHeap::from(waiting);
        std::iter::from_fn(move || {
            let Reverse(best) = waiting.pop()?;
            let (rank, mut node) = ((best >> 32) as u32, best as u32 as usize);
            while node < leaves {
                node = 2 * node + usize::from(tree.at(2 * node) != rank);
                waiting.push(entry(node ^ 1));
            }
            Some(node - leaves)
        })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::seeded(128))]

        #[test]
        fn any_range_comes_best_first(length in 0..70u32, seed: u64, ends in (0..70usize, 0..70usize)) {
            let mut order: Vec<u32> = (0..length).collect();
            fastrand::Rng::with_seed(seed).shuffle(&mut order);
            let range = ends.0.min(ends.1).min(order.len())..ends.0.max(ends.1).min(order.len());
            let expected = order.iter().map(|&place| place as usize).filter(|place| range.contains(place));
            prop_assert!(super::Ranked::new(&order).best(range.clone()).eq(expected));
        }
    }
}
