//! Settles whether a log's dates, such as `03/04/2026`, have the day first or the month.

use std::path::Path;

use super::time;
use crate::error::{Error, Result};
use crate::source::formats::table::LONGEST_NUMBER;
use crate::source::sources::Reading;

/// Rows are in order if none is out of it by more than this many seconds, as those of several servers may be.
const JITTER: i64 = 3_600;

/// A time, read month first and day first.
pub type Readings = [Option<i64>; 2];

pub fn read(text: &str, reading: &Reading) -> Readings {
    let parse = |day_first| time::parse(text, reading.day_first.unwrap_or(day_first));
    if text.len() > LONGEST_NUMBER { [None; 2] } else { [false, true].map(parse) }
}

/// What a log's times come to in one of the two readings.
#[derive(Default)]
struct Sequence {
    times: usize,
    last: Option<i64>,
    rises: bool,
    falls: bool,
}

#[derive(Default)]
pub struct Dates {
    month_first: Sequence,
    day_first: Sequence,
    /// The first line whose two readings differ.
    ambiguous: Option<u64>,
}

impl Dates {
    pub fn add(&mut self, line: u64, readings: Readings) {
        if readings[0] != readings[1] {
            self.ambiguous.get_or_insert(line);
        }
        for (sequence, time) in [&mut self.month_first, &mut self.day_first].into_iter().zip(readings) {
            let Some(time) = time else { continue };
            let step = time.saturating_sub(sequence.last.replace(time).unwrap_or(time));
            sequence.rises |= step > JITTER;
            sequence.falls |= step < -JITTER;
            sequence.times += 1;
        }
    }

    /// Gives what picks each time's reading: the one in which more dates exist, or else the only one that leaves the
    /// rows in order, oldest first or newest first.
    pub fn settle(&self, path: &Path) -> Result<impl Fn(Readings) -> Option<i64> + use<>> {
        let [month_first, day_first] =
            [&self.month_first, &self.day_first].map(|sequence| (sequence.times, !(sequence.rises && sequence.falls)));
        if self.ambiguous.is_some() && month_first == day_first {
            let problem = "the dates make sense both day first and month first; \
                           say which with --date-order day-first or --date-order month-first";
            return Err(Error::input(path, self.ambiguous, problem));
        }
        let chosen = usize::from(day_first > month_first);
        Ok(move |readings: Readings| readings[chosen].or(readings[1 - chosen]))
    }
}
