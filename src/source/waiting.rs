//! Rows that wait their turn, in memory while they are few and in a temporary file after that.

use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, Write};
use std::marker::PhantomData;
use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;
use tempfile::SpooledTempFile;

use crate::error::{Error, Result};

pub fn temporary_error(cause: io::Error) -> Error {
    Error::Io { path: std::env::temp_dir(), cause }
}

/// Writes a row as its length in four bytes and then its postcard form, and gives how many bytes that took.
pub fn write_row(out: &mut impl Write, row: &impl Serialize) -> io::Result<usize> {
    let packed = postcard::to_stdvec(row).expect("a row is plain data");
    let length = (packed.len() as u32).to_le_bytes();
    out.write_all(&length)?;
    out.write_all(&packed)?;
    Ok(length.len() + packed.len())
}

/// The postcard form of the next row that [`write_row`] wrote, if there is one.
pub fn read_row(from: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    if from.fill_buf()?.is_empty() {
        return Ok(None);
    }
    let (mut length, mut packed) = ([0; 4], Vec::new());
    from.read_exact(&mut length)?;
    // A damaged length must not be believed before its bytes have come.
    from.take(u32::from_le_bytes(length).into()).read_to_end(&mut packed)?;
    Ok(Some(packed))
}

pub struct Waiting<T>(BufWriter<SpooledTempFile>, PhantomData<T>);

impl<T: Serialize + DeserializeOwned> Waiting<T> {
    /// Rows that stay in memory up to `budget` bytes.
    pub fn new(budget: usize) -> Self {
        Self(BufWriter::new(SpooledTempFile::new(budget)), PhantomData)
    }

    pub fn push(&mut self, row: &T) -> Result<()> {
        write_row(&mut self.0, row).map(drop).map_err(temporary_error)
    }

    /// The rows, in the order in which they came.
    pub fn rows(mut self) -> Result<impl Iterator<Item = Result<T>>> {
        let file = self.0.rewind().and_then(|()| Ok(self.0.into_inner()?)).map_err(temporary_error)?;
        let mut file = BufReader::new(file);
        let decode = |row: io::Result<Vec<u8>>| postcard::from_bytes(&row?).map_err(io::Error::other);
        Ok(std::iter::from_fn(move || Some(decode(read_row(&mut file).transpose()?).map_err(temporary_error))))
    }
}

/// Copies the bytes of the file at `path` to a temporary one, and gives their number.
pub fn copy(mut from: impl Read, to: &mut impl Write, path: &Path) -> Result<u64> {
    let (mut buffer, mut copied) = ([0; 1 << 15], 0);
    loop {
        match from.read(&mut buffer).map_err(Error::io(path))? {
            0 => return Ok(copied),
            read => {
                to.write_all(&buffer[..read]).map_err(temporary_error)?;
                copied += read as u64;
            }
        }
    }
}
