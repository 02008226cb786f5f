//! Tables that are written from first row to last, and move to temporary files as they grow.

use std::fs::File;
use std::io::{self, BufWriter, Write};

use crate::error::Result;
use crate::source::waiting::temporary_error;
use crate::tables::counts::tally::Tally;
use crate::tables::layout::array::{Array, Mapping, SPILLED};
use crate::tables::layout::rows::{CountedRows, Rows};

#[derive(Default)]
struct Numbers {
    held: Vec<u32>,
    file: Option<BufWriter<File>>,
    length: usize,
}

impl Numbers {
    fn extend(&mut self, more: &[u32]) -> Result<()> {
        self.length += more.len();
        if self.file.is_none() && self.length * size_of::<u32>() >= SPILLED {
            let mut file = BufWriter::new(tempfile::tempfile().map_err(temporary_error)?);
            file.write_all(bytemuck::cast_slice(&std::mem::take(&mut self.held))).map_err(temporary_error)?;
            self.file = Some(file);
        }
        match &mut self.file {
            Some(file) => file.write_all(bytemuck::cast_slice(more)).map_err(temporary_error)?,
            None => self.held.extend_from_slice(more),
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Array<u32>> {
        let Some(mut file) = self.file else {
            self.held.shrink_to_fit();
            return Ok(self.held.into());
        };
        let mapping = file.flush().and_then(|()| Mapping::new(file.get_ref())).map_err(temporary_error)?;
        let array = mapping.array(0..self.length * size_of::<u32>());
        array.ok_or_else(|| temporary_error(io::ErrorKind::UnexpectedEof.into()))
    }
}

/// Rows, with or without counts.
#[derive(Default)]
pub struct GrowingRows {
    starts: Numbers,
    items: Numbers,
    counts: Numbers,
}

impl GrowingRows {
    /// Starts a row.
    pub fn push_row(&mut self, items: &[u32], counts: &[u32]) -> Result<()> {
        self.starts.extend(&[self.items.length as u32])?;
        self.push(items, counts)
    }

    /// Adds to the last row.
    pub fn push(&mut self, items: &[u32], counts: &[u32]) -> Result<()> {
        self.items.extend(items)?;
        self.counts.extend(counts)
    }

    fn extend(&mut self, rows: &Rows, counts: &[u32]) -> Result<()> {
        let starts: Vec<u32> = (0..rows.len()).map(|row| (self.items.length + rows.range(row).start) as u32).collect();
        self.starts.extend(&starts)?;
        self.push(&rows.items, counts)
    }

    pub fn finish(mut self) -> Result<CountedRows> {
        self.starts.extend(&[self.items.length as u32])?;
        Ok(CountedRows { rows: Rows::new(self.starts.finish()?, self.items.finish()?), counts: self.counts.finish()? })
    }
}

/// The tables of a [`Tally`] that go by word.
#[derive(Default)]
pub struct Growing {
    counts: Numbers,
    in_wholes: Numbers,
    pairs: GrowingRows,
    triples: GrowingRows,
    fields: GrowingRows,
    entries: GrowingRows,
}

impl Growing {
    /// Adds the rows of the next run of words.
    pub fn extend(&mut self, part: &Tally) -> Result<()> {
        self.counts.extend(&part.counts)?;
        self.in_wholes.extend(&part.in_wholes)?;
        self.pairs.extend(&part.pairs.rows, &part.pairs.counts)?;
        self.triples.extend(&part.triples.rows, &part.triples.counts)?;
        self.fields.extend(&part.fields.rows, &part.fields.counts)?;
        self.entries.extend(&part.entries, &[])
    }

    /// These tables with the `rest` of a tally.
    pub fn finish(self, rest: Tally) -> Result<Tally> {
        Ok(Tally {
            counts: self.counts.finish()?,
            in_wholes: self.in_wholes.finish()?,
            pairs: self.pairs.finish()?,
            triples: self.triples.finish()?,
            fields: self.fields.finish()?,
            entries: self.entries.finish()?.rows,
            ..rest
        })
    }
}
