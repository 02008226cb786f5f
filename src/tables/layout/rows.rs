//! Lists of lists in two flat arrays, and their packed form on disk.

use std::ops::Range;

use serde::de::Error as _;
use serde::ser::SerializeSeq;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::array::{Array, exact};
use super::image::mappable;
use super::narrow::{List, Narrow};

/// Rows of numbers. A row past the last is empty.
#[derive(Clone, Debug, PartialEq)]
pub struct Rows<I = Array<u32>> {
    starts: Array<u32>,
    pub items: I,
}

/// Finished rows, in fewer bits.
pub type NarrowRows = Rows<Narrow>;

mappable!(Rows { starts, items });
mappable!(NarrowRows { starts, items });

impl<I: Default> Default for Rows<I> {
    fn default() -> Self {
        Self { starts: vec![0].into(), items: I::default() }
    }
}

impl<I> Rows<I> {
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn range(&self, row: usize) -> Range<usize> {
        self.starts.get(row..row + 2).map_or(0..0, |ends| ends[0] as usize..ends[1] as usize)
    }
}

impl NarrowRows {
    #[inline]
    pub fn row(&self, row: usize) -> List<'_> {
        self.items.all().part(self.range(row))
    }

    /// Starts to bring some rows into the cache, each at this share of its length.
    pub fn prefetch(&self, rows: &[u32], share: f32) {
        for &row in rows {
            let row = self.row(row as usize);
            row.prefetch((share * row.len() as f32) as usize);
        }
    }

    /// Where among all items a sorted row holds `item`.
    #[inline]
    pub fn find(&self, row: usize, item: u32) -> Option<usize> {
        self.row(row).find(item).map(|at| self.range(row).start + at)
    }
}

impl Rows {
    /// `starts` has where each row starts among the items, and then their number.
    pub fn new(starts: Array<u32>, items: Array<u32>) -> Self {
        Self { starts, items }
    }

    pub fn into_parts(self) -> (Array<u32>, Array<u32>) {
        (self.starts, self.items)
    }

    /// Groups `(row, item)` pairs in their order. `each` is called twice, to size and to fill.
    pub fn grouped(rows: usize, each: impl Fn(&mut dyn FnMut(usize, u32))) -> Self {
        let mut starts = vec![0u32; rows + 2];
        each(&mut |row, _| starts[row + 2] += 1);
        (2..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let items = Array::filled(starts[rows + 1] as usize, |items| {
            each(&mut |row, item| {
                items[starts[row + 1] as usize] = item;
                starts[row + 1] += 1;
            });
        });
        starts.pop();
        Self { starts: starts.into(), items }
    }

    pub fn narrow(&self) -> NarrowRows {
        Rows { starts: self.starts.clone(), items: Narrow::new(&self.items) }
    }

    pub fn push_row(&mut self, row: impl IntoIterator<Item = u32>) {
        self.items.to_mut().extend(row);
        self.end_row();
    }

    /// Ends the row that holds the items pushed since the last one.
    pub fn end_row(&mut self) {
        self.starts.push(self.items.len() as u32);
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[u32] {
        &self.items[self.range(row)]
    }

    /// Where among all items a sorted row holds `item`.
    #[inline]
    pub fn find(&self, row: usize, item: u32) -> Option<usize> {
        let range = self.range(row);
        self.items[range.clone()].binary_search(&item).ok().map(|at| range.start + at)
    }
}

/// A list of known length whose items are made as it is written.
pub struct Sequence<F>(pub usize, pub F);

impl<F: Fn() -> I, I: Iterator<Item: Serialize>> Serialize for Sequence<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut list = serializer.serialize_seq(Some(self.0))?;
        self.1().try_for_each(|item| list.serialize_element(&item))?;
        list.end()
    }
}

/// Rows are stored as their lengths, then each item's step from the one before it in its row.
/// Most steps in a sorted row fit one byte of postcard's variable-length integers.
pub fn stored(starts: List, item: impl Fn(usize) -> u32 + Copy) -> impl Serialize {
    let rows = move || (1..starts.len()).map(move |end| starts.at(end - 1) as usize..starts.at(end) as usize);
    let steps = move |row: Range<usize>| {
        let first = row.start;
        row.map(move |at| item(at).wrapping_sub(if at == first { 0 } else { item(at - 1) }).cast_signed())
    };
    (
        Sequence(starts.len().saturating_sub(1), move || rows().map(|row| row.len() as u32)),
        Sequence(starts.len().checked_sub(1).map_or(0, |last| starts.at(last) as usize), move || {
            rows().flat_map(steps)
        }),
    )
}

impl Serialize for Rows {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        stored(self.starts[..].into(), |at| self.items[at]).serialize(serializer)
    }
}

impl Serialize for NarrowRows {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        stored(self.starts[..].into(), |at| self.items.all().at(at)).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Rows {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        struct Stored(#[serde(deserialize_with = "exact")] Vec<u32>, #[serde(deserialize_with = "exact")] Vec<i32>);
        let Stored(mut starts, steps) = Stored::deserialize(deserializer)?;
        if starts.iter().map(|&length| u64::from(length)).sum::<u64>() != steps.len() as u64 {
            return Err(D::Error::custom("row lengths do not add up"));
        }
        let mut items: Vec<u32> = steps.into_iter().map(i32::cast_unsigned).collect();
        starts.insert(0, 0);
        for row in 1..starts.len() {
            starts[row] += starts[row - 1];
            for at in starts[row - 1] as usize + 1..starts[row] as usize {
                items[at] = items[at].wrapping_add(items[at - 1]);
            }
        }

        Ok(Self { starts: starts.into(), items: items.into() })
    }
}

/// Sorted rows with a count beside each item.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct CountedRows {
    pub rows: Rows,
    pub counts: Array<u32>,
}

mappable!(CountedRows { rows, counts });

impl CountedRows {
    /// Adds an item to the open row, unless its count is zero.
    pub fn push(&mut self, item: u32, count: u32) {
        if count > 0 {
            self.rows.items.push(item);
            self.counts.push(count);
        }
    }

    #[inline]
    pub fn count(&self, row: usize, item: u32) -> u32 {
        self.rows.find(row, item).map_or(0, |at| self.counts[at])
    }

    /// A row's items with their counts.
    pub fn row(&self, row: usize) -> impl Iterator<Item = (u32, u32)> + '_ {
        self.rows.row(row).iter().copied().zip(self.counts[self.rows.range(row)].iter().copied())
    }
}
