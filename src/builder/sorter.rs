//! Sorts any number of rows within a memory budget.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rayon::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::Result;
use crate::source::waiting::Waiting;

/// About what the allocator adds to a row's own bytes.
const OVERHEAD: usize = 32;

pub struct Sorter<K, V> {
    budget: usize,
    held: Vec<(K, V)>,
    bytes: usize,
    /// Earlier rows, as sorted runs on disk.
    runs: Vec<Waiting<(K, V)>>,
}

impl<K, V> Sorter<K, V>
where
    K: Ord + Send + Sync + Serialize + DeserializeOwned,
    V: Send + Serialize + DeserializeOwned,
{
    pub fn new(budget: usize) -> Self {
        Self { budget, held: Vec::new(), bytes: 0, runs: Vec::new() }
    }

    /// Adds a row that owns about `bytes` on the heap.
    pub fn push(&mut self, key: K, value: V, bytes: usize) -> Result<()> {
        self.bytes += size_of::<(K, V)>() + OVERHEAD + bytes;
        self.held.push((key, value));
        if self.bytes > self.budget { self.write_run() } else { Ok(()) }
    }

    fn sort(&mut self) {
        self.held.par_sort_by(|a, b| a.0.cmp(&b.0));
    }

    fn write_run(&mut self) -> Result<()> {
        self.sort();
        let mut run = Waiting::new(0);
        self.held.drain(..).try_for_each(|row| run.push(&row))?;
        self.runs.push(run);
        self.bytes = 0;
        Ok(())
    }

    /// Visits the rows in order. Those of one key stay as they came.
    pub fn each(mut self, mut visit: impl FnMut(K, V) -> Result<()>) -> Result<()> {
        if self.runs.is_empty() {
            self.sort();
            return self.held.into_iter().try_for_each(|(key, value)| visit(key, value));
        }
        self.write_run()?;
        drop(self.held);
        let mut runs = self.runs.into_iter().map(Waiting::rows).collect::<Result<Vec<_>>>()?;
        // The next value of each run, and the runs by their next keys.
        let (mut values, mut order) = (Vec::from_iter(runs.iter().map(|_| None)), BinaryHeap::new());
        let mut spent: Vec<usize> = (0..runs.len()).collect();
        loop {
            for run in spent.drain(..) {
                if let Some((key, value)) = runs[run].next().transpose()? {
                    order.push(Reverse((key, run)));
                    values[run] = Some(value);
                }
            }
            let Some(Reverse((key, run))) = order.pop() else { return Ok(()) };
            visit(key, values[run].take().expect("a run in the heap has a value"))?;
            spent.push(run);
        }
    }
}

impl<K: Ord + Send + Sync + Serialize + DeserializeOwned> Sorter<K, u32> {
    /// Visits each distinct key in order, with the sum of its counts.
    pub fn each_sum(self, mut visit: impl FnMut(K, u32) -> Result<()>) -> Result<()> {
        let mut open: Option<(K, u32)> = None;
        self.each(|key, count| {
            if let Some((key, sum)) = open.take_if(|open| open.0 != key) {
                visit(key, sum)?;
            }
            let (_, sum) = open.get_or_insert((key, 0));
            *sum = sum.saturating_add(count);
            Ok(())
        })?;
        open.map_or(Ok(()), |(key, sum)| visit(key, sum))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_order_is_the_same_in_any_budget() {
        let mut random = fastrand::Rng::with_seed(1);
        let rows: Vec<(String, u32)> = (0..500).map(|n| ("u".repeat(random.usize(..9)), n)).collect();
        let mut expected = rows.clone();
        expected.sort();
        for budget in [2_000, 1 << 20] {
            let (mut sorter, mut sorted) = (Sorter::new(budget), Vec::new());
            rows.iter().for_each(|(key, n)| sorter.push(key.clone(), *n, key.len()).unwrap());
            assert_eq!(sorter.runs.is_empty(), budget > 2_000);
            let visit = |key, n| {
                sorted.push((key, n));
                Ok(())
            };
            sorter.each(visit).unwrap();
            assert_eq!(sorted, expected);
        }
    }
}
