//! Tells a table's row of totals from a row about the word `total`.

use super::names::is_named;

const NAMES: &[&str] = &[
    "total",
    "totals",
    "grandtotal",
    "sum",
    "gesamt",
    "summe",
    "gesamtsumme",
    "totale",
    "totaal",
    "итого",
    "合计",
    "合計",
];
/// More rows than this with such a name are no totals.
const MOST: usize = 4;

/// Holds back the rows that may be totals, until the others have been added up.
pub struct Totals<T> {
    /// Each with its place, its count, and whether it is written as a label is.
    held: Vec<(T, u64, u64, bool)>,
    rows: u64,
    sum: u64,
    largest: u64,
}

impl<T> Default for Totals<T> {
    fn default() -> Self {
        Self { held: Vec::new(), rows: 0, sum: 0, largest: 0 }
    }
}

impl<T> Totals<T> {
    /// Whether a row was held back, or is plainly a total. `row` makes what [`finish`](Self::finish) may give back.
    pub fn holds(&mut self, text: &str, count: u64, row: impl FnOnce() -> T) -> bool {
        self.rows += 1;
        // Google Ads has several, as in `Total: Account`.
        if text
            .split_once(": ")
            .is_some_and(|(label, _)| is_named(label, NAMES) && !label.starts_with(char::is_lowercase))
        {
            return true;
        }
        let is_held = count > 1 && self.held.len() < MOST && is_named(text, NAMES);
        if is_held {
            self.held.push((row(), self.rows, count, !text.starts_with(char::is_lowercase)));
        } else {
            (self.sum, self.largest) = (self.sum.saturating_add(count), self.largest.max(count));
        }
        is_held
    }

    /// The rows that were held back and are no totals. People who made several searches count once
    /// in a total, so a label at either end need only outweigh each row.
    pub fn finish(self) -> impl Iterator<Item = T> {
        let others = self.rows - self.held.len() as u64;
        self.held.into_iter().filter_map(move |(row, place, count, is_label)| {
            let is_at_end = place == 1 || place == self.rows;
            let is_total =
                (is_label && is_at_end && others > 0 && count >= self.largest) || (others > 1 && count == self.sum);
            (!is_total).then_some(row)
        })
    }
}
