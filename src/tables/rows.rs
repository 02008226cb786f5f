//! Lists of lists in two flat arrays, and their packed form on disk.

use std::ops::Range;

use serde::de::Error as _;
use serde::ser::SerializeSeq;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// Rows of numbers. A row past the last is empty.
#[derive(Clone, Debug, PartialEq)]
pub struct Rows {
    starts: Vec<u32>,
    pub items: Vec<u32>,
}

impl Default for Rows {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

impl Rows {
    /// Groups `(row, item)` pairs in their order. `each` is called twice, to size and to fill.
    pub fn grouped(rows: usize, each: impl Fn(&mut dyn FnMut(usize, u32))) -> Self {
        let mut starts = vec![0u32; rows + 2];
        each(&mut |row, _| starts[row + 2] += 1);
        (2..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut items = vec![0; starts[rows + 1] as usize];
        each(&mut |row, item| {
            items[starts[row + 1] as usize] = item;
            starts[row + 1] += 1;
        });
        starts.pop();
        Self { starts, items }
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Ends the row that holds the items pushed since the last one.
    pub fn end_row(&mut self) {
        self.starts.push(self.items.len() as u32);
    }

    /// The rows of `parts`, one after another.
    pub fn joined(parts: Vec<Self>) -> Self {
        let mut starts = Vec::with_capacity(1 + parts.iter().map(Self::len).sum::<usize>());
        let mut items = Vec::with_capacity(parts.iter().map(|part| part.items.len()).sum());
        starts.push(0);
        for part in parts {
            starts.extend(part.starts[1..].iter().map(|start| start + items.len() as u32));
            items.extend(part.items);
        }
        Self { starts, items }
    }

    #[inline]
    pub fn range(&self, row: usize) -> Range<usize> {
        self.starts.get(row..row + 2).map_or(0..0, |ends| ends[0] as usize..ends[1] as usize)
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

    pub fn bytes(&self) -> usize {
        4 * (self.starts.len() + self.items.len())
    }
}

/// Rows are stored as their lengths, then each item's step from the one before it in its row.
/// Most steps in a sorted row fit one byte of postcard's variable-length integers.
impl Serialize for Rows {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        struct Lengths<'a>(&'a Rows);
        struct Steps<'a>(&'a Rows);
        impl Serialize for Lengths<'_> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_seq(self.0.starts.windows(2).map(|ends| ends[1] - ends[0]))
            }
        }
        impl Serialize for Steps<'_> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let mut steps = serializer.serialize_seq(Some(self.0.items.len()))?;
                for row in 0..self.0.len() {
                    let mut last = 0;
                    for &item in self.0.row(row) {
                        steps
                            .serialize_element(&item.wrapping_sub(std::mem::replace(&mut last, item)).cast_signed())?;
                    }
                }
                steps.end()
            }
        }
        (Lengths(self), Steps(self)).serialize(serializer)
    }
}

/// Reads a list into a vector of exactly its size. Serde's own reader doubles its way up, which
/// for the largest tables takes more memory than the rest of the index.
fn exact<'de, D: Deserializer<'de>, T: Deserialize<'de>>(deserializer: D) -> Result<Vec<T>, D::Error> {
    struct List<T>(std::marker::PhantomData<T>);
    impl<'de, T: Deserialize<'de>> serde::de::Visitor<'de> for List<T> {
        type Value = Vec<T>;

        fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
            formatter.write_str("a list")
        }

        fn visit_seq<A: serde::de::SeqAccess<'de>>(self, mut items: A) -> Result<Vec<T>, A::Error> {
            // postcard gives no hint that is larger than the bytes that are left.
            let mut list = Vec::with_capacity(items.size_hint().unwrap_or(0) + 1);
            while let Some(item) = items.next_element()? {
                list.push(item);
            }
            Ok(list)
        }
    }
    deserializer.deserialize_seq(List(std::marker::PhantomData))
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

        Ok(Self { starts, items })
    }
}

/// Sorted rows with a count beside each item.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct CountedRows {
    pub rows: Rows,
    #[serde(deserialize_with = "exact")]
    pub counts: Vec<u32>,
}

impl CountedRows {
    /// Adds an item to the open row, unless its count is zero.
    pub fn push(&mut self, item: u32, count: u32) {
        if count > 0 {
            self.rows.items.push(item);
            self.counts.push(count);
        }
    }

    pub fn joined(parts: Vec<Self>) -> Self {
        let (rows, counts): (_, Vec<_>) = parts.into_iter().map(|part| (part.rows, part.counts)).unzip();
        Self { rows: Rows::joined(rows), counts: counts.concat() }
    }

    #[inline]
    pub fn count(&self, row: usize, item: u32) -> u32 {
        self.rows.find(row, item).map_or(0, |at| self.counts[at])
    }

    /// A row's items with their counts.
    pub fn row(&self, row: usize) -> impl Iterator<Item = (u32, u32)> + '_ {
        self.rows.row(row).iter().copied().zip(self.counts[self.rows.range(row)].iter().copied())
    }

    pub fn bytes(&self) -> usize {
        self.rows.bytes() + 4 * self.counts.len()
    }
}
