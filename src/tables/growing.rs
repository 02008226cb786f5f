//! Tables that are written from first row to last, and move to temporary files as they grow.

use std::fs::File;
use std::io::{self, Write};

use super::array::{Array, Mapping, SPILLED};
use super::rows::{CountedRows, Rows};
use super::tally::Tally;

#[derive(Default)]
struct Numbers {
    held: Vec<u32>,
    file: Option<File>,
    length: usize,
}

impl Numbers {
    fn extend(&mut self, more: &[u32]) -> io::Result<()> {
        self.length += more.len();
        if self.file.is_none() && self.length * size_of::<u32>() >= SPILLED {
            let mut file = tempfile::tempfile()?;
            file.write_all(bytemuck::cast_slice(&std::mem::take(&mut self.held)))?;
            self.file = Some(file);
        }
        match &mut self.file {
            Some(file) => file.write_all(bytemuck::cast_slice(more))?,
            None => self.held.extend_from_slice(more),
        }
        Ok(())
    }

    fn finish(mut self) -> io::Result<Array<u32>> {
        let Some(file) = self.file else {
            self.held.shrink_to_fit();
            return Ok(self.held.into());
        };
        Mapping::new(&file)?.array(0..self.length * size_of::<u32>()).ok_or(io::ErrorKind::UnexpectedEof.into())
    }
}

/// Rows, with or without counts.
#[derive(Default)]
struct Table {
    starts: Numbers,
    items: Numbers,
    counts: Numbers,
}

impl Table {
    fn extend(&mut self, rows: &Rows, counts: &[u32]) -> io::Result<()> {
        let starts: Vec<u32> = (0..rows.len()).map(|row| (self.items.length + rows.range(row).start) as u32).collect();
        self.starts.extend(&starts)?;
        self.items.extend(&rows.items)?;
        self.counts.extend(counts)
    }

    fn finish(mut self) -> io::Result<CountedRows> {
        self.starts.extend(&[self.items.length as u32])?;
        Ok(CountedRows { rows: Rows::new(self.starts.finish()?, self.items.finish()?), counts: self.counts.finish()? })
    }
}

/// The tables of a [`Tally`] that go by word.
#[derive(Default)]
pub struct Growing {
    counts: Numbers,
    in_phrases: Numbers,
    pairs: Table,
    triples: Table,
    fields: Table,
    entries: Table,
}

impl Growing {
    /// Adds the rows of the next run of words.
    pub fn extend(&mut self, part: &Tally) -> io::Result<()> {
        self.counts.extend(&part.counts)?;
        self.in_phrases.extend(&part.in_phrases)?;
        self.pairs.extend(&part.pairs.rows, &part.pairs.counts)?;
        self.triples.extend(&part.triples.rows, &part.triples.counts)?;
        self.fields.extend(&part.fields.rows, &part.fields.counts)?;
        self.entries.extend(&part.entries, &[])
    }

    /// These tables with the `rest` of a tally.
    pub fn finish(self, rest: Tally) -> io::Result<Tally> {
        Ok(Tally {
            counts: self.counts.finish()?,
            in_phrases: self.in_phrases.finish()?,
            pairs: self.pairs.finish()?,
            triples: self.triples.finish()?,
            fields: self.fields.finish()?,
            entries: self.entries.finish()?.rows,
            ..rest
        })
    }
}
