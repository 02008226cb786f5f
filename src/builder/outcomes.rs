//! Counts how the searches of a build went, within a memory budget.

use super::growing::GrowingRows;
use super::sorter::Sorter;
use crate::error::Result;
use crate::evidence::log::outcomes::OutcomeTable;

pub struct OutcomeCounter(Sorter<(Box<[u32]>, u32), u32>);

impl OutcomeCounter {
    pub fn new(budget: usize) -> Self {
        Self(Sorter::new(budget))
    }

    /// Adds one user's searches, each with its day and its users.
    pub fn add(&mut self, searches: Vec<(Box<[u32]>, u32, u32)>) -> Result<()> {
        for (search, day, users) in searches {
            let bytes = size_of_val(&*search);
            self.0.push((search, day), users, bytes)?;
        }
        Ok(())
    }

    pub fn finish(self) -> Result<OutcomeTable> {
        let (mut searches, mut days, mut last) = (GrowingRows::default(), GrowingRows::default(), Box::default());
        self.0.each_sum(|(search, day), users| {
            if search != last {
                searches.push_row(&search, &[])?;
                days.push_row(&[], &[])?;
                last = search;
            }
            if users > 0 { days.push(&[day], &[users]) } else { Ok(()) }
        })?;
        Ok(OutcomeTable { searches: searches.finish()?.rows, days: days.finish()? })
    }
}
