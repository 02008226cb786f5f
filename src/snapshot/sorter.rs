//! Puts a log of any size in order of users and times, within a memory budget.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rayon::prelude::*;

use crate::error::Result;
use crate::source::Search;
use crate::source::waiting::Waiting;

/// About what a search takes in memory, beside its text.
const OVERHEAD: usize = size_of::<Search>() + 32;

pub struct Sorter {
    budget: usize,
    held: Vec<Search>,
    bytes: usize,
    /// Earlier searches, as sorted runs on disk. A search's stored form has no place for its hits.
    runs: Vec<Waiting<(Option<u32>, Search)>>,
}

impl Sorter {
    pub fn new(budget: usize) -> Self {
        Self { budget, held: Vec::new(), bytes: 0, runs: Vec::new() }
    }

    pub fn push(&mut self, search: Search) -> Result<()> {
        self.bytes += OVERHEAD + search.query.len() + search.user.len();
        self.held.push(search);
        if self.bytes > self.budget { self.write_run() } else { Ok(()) }
    }

    fn sort(&mut self) {
        self.held.par_sort_by(|a, b| (&a.user, a.time).cmp(&(&b.user, b.time)));
    }

    fn write_run(&mut self) -> Result<()> {
        self.sort();
        let mut run = Waiting::new(0);
        self.held.drain(..).try_for_each(|search| run.push(&(search.hits, search)))?;
        self.runs.push(run);
        self.bytes = 0;
        Ok(())
    }

    /// Visits the searches in order. Those of one user and time stay as they came.
    pub fn each(mut self, mut visit: impl FnMut(Search) -> Result<()>) -> Result<()> {
        if self.runs.is_empty() {
            self.sort();
            return self.held.into_iter().try_for_each(visit);
        }
        self.write_run()?;
        drop(self.held);
        let mut runs = self.runs.into_iter().map(Waiting::rows).collect::<Result<Vec<_>>>()?;
        // The next search of each run, and the runs by those.
        let (mut next, mut order) = (vec![Search::default(); runs.len()], BinaryHeap::new());
        let mut spent: Vec<usize> = (0..runs.len()).collect();
        loop {
            for run in spent.drain(..) {
                if let Some((hits, search)) = runs[run].next().transpose()? {
                    order.push(Reverse((search.user.clone(), search.time, run)));
                    next[run] = Search { hits, ..search };
                }
            }
            let Some(Reverse((_, _, run))) = order.pop() else { return Ok(()) };
            visit(std::mem::take(&mut next[run]))?;
            spent.push(run);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_order_is_the_same_in_any_budget() {
        let mut random = fastrand::Rng::with_seed(1);
        let search = |n: u32| Search {
            user: "u".repeat(random.usize(..5)),
            time: random.bool().then(|| random.i64(..4)).map(|time| time % 4),
            hits: Some(n),
            ..Search::new(n.to_string())
        };
        let mut searches: Vec<Search> = (0..500).map(search).collect();
        let sorted = [2_000, 1 << 20].map(|budget| {
            let (mut sorter, mut sorted) = (Sorter::new(budget), Vec::new());
            searches.iter().for_each(|search| sorter.push(search.clone()).unwrap());
            assert_eq!(sorter.runs.is_empty(), budget > 2_000);
            let visit = |search| {
                sorted.push(search);
                Ok(())
            };
            sorter.each(visit).unwrap();
            sorted
        });
        searches.sort_by_key(|search| (search.user.clone(), search.time));
        assert!(sorted.iter().all(|sorted| *sorted == searches));
    }
}
