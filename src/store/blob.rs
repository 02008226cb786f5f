//! Byte strings of any length, as runs of small checksummed blocks.
//!
//! A block's key is the blob's key, a zero byte and the block's number. Its value is the bytes,
//! one byte that marks the last block, and a CRC-32 of all that and the key.

use std::io::{self, BufRead, Read};

use super::failure::damaged;
use super::tree::Tree;
use crate::error::{Error, Result};

/// Sixteen blocks fill a sled leaf. That must stay under 128 KiB, past which sled moves it to
/// a file of its own that it does not sync.
const BLOCK: usize = 6_000;
/// sled writes a leaf again when it splits, and its file never shrinks. So keys go in two leaves ahead of their blocks,
/// with nothing in them, and only empty leaves split. That takes the file from three times a blob's size to about once.
const AHEAD: u64 = 32;

fn checksum(key: &[u8], bytes: &[u8]) -> [u8; 4] {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(key);
    hasher.update(bytes);
    hasher.finalize().to_le_bytes()
}

pub fn seal(key: &[u8], mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.extend(checksum(key, &bytes));
    bytes
}

pub fn unseal<'a>(key: &[u8], value: &'a [u8]) -> Option<&'a [u8]> {
    value.split_last_chunk().filter(|(bytes, sum)| checksum(key, bytes) == **sum).map(|(bytes, _)| bytes)
}

fn block_key(key: &str, number: u32) -> Vec<u8> {
    [key.as_bytes(), &[0], &number.to_be_bytes()].concat()
}

/// `size` must be no more than there are bytes.
pub fn write(tree: &Tree, key: &str, size: u64, mut bytes: impl Read) -> Result<()> {
    let mut placed = 0;
    for number in 0.. {
        while placed < (size / BLOCK as u64).min(u64::from(number) + AHEAD) {
            tree.set(&block_key(key, placed as u32), Some(Vec::new()))?;
            placed += 1;
        }
        let mut block = Vec::with_capacity(BLOCK + 5);
        let is_last = (&mut bytes)
            .take(BLOCK as u64)
            .read_to_end(&mut block)
            .map_err(|error| error.downcast().unwrap_or_else(Error::io(&tree.store)))?
            < BLOCK;
        block.push(is_last.into());
        let key = block_key(key, number);
        tree.set(&key, Some(seal(&key, block)))?;
        if is_last {
            break;
        }
    }
    Ok(())
}

/// A blob being read. Its I/O errors carry an [`Error`].
pub struct Blob<'a> {
    tree: &'a Tree,
    key: String,
    next: u32,
    block: Vec<u8>,
    at: usize,
    is_last: bool,
}

impl<'a> Blob<'a> {
    pub fn new(tree: &'a Tree, key: &str) -> Self {
        Self { tree, key: key.into(), next: 0, block: Vec::new(), at: 0, is_last: false }
    }

    fn load(&mut self) -> Result<()> {
        let key = block_key(&self.key, self.next);
        let fault = |what: &str| damaged(&self.tree.store, &format!("block {} of `{}` {what}", self.next, self.key));
        let value = self.tree.read(|db| db.get(&key))?.ok_or_else(|| fault("is missing"))?;
        let (&last, bytes) =
            unseal(&key, &value).and_then(<[u8]>::split_last).ok_or_else(|| fault("fails its checksum"))?;
        (self.block, self.is_last, self.at, self.next) = (bytes.to_vec(), last == 1, 0, self.next + 1);
        Ok(())
    }

    /// The blob's length, or `None` if its writing never finished.
    pub fn size(mut self) -> Result<Option<u64>> {
        let last = self.tree.read(|db| db.scan_prefix(format!("{}\0", self.key)).next_back().transpose())?;
        let last = last.filter(|(_, value)| !value.is_empty());
        let Some(number) = last.and_then(|(key, _)| key.last_chunk().copied()).map(u32::from_be_bytes) else {
            return Ok(None);
        };
        self.next = number;
        self.load()?;
        Ok(self.is_last.then_some(u64::from(number) * BLOCK as u64 + self.block.len() as u64))
    }

    pub fn starting_at(mut self, offset: u64) -> Result<Self> {
        self.next = (offset / BLOCK as u64) as u32;
        self.load()?;
        self.at = self.block.len().min((offset % BLOCK as u64) as usize);
        Ok(self)
    }

    pub fn read_all(mut self) -> Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(Blob::new(self.tree, &self.key).size()?.unwrap_or(0) as usize);
        while !self.is_last {
            self.load()?;
            bytes.extend(&self.block);
        }
        Ok(bytes)
    }
}

impl BufRead for Blob<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.at == self.block.len() && !self.is_last {
            self.load().map_err(io::Error::other)?;
        }
        Ok(&self.block[self.at..])
    }

    fn consume(&mut self, amount: usize) {
        self.at += amount;
    }
}

impl Read for Blob<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.fill_buf()?.read(buffer)?;
        self.consume(read);
        Ok(read)
    }
}
