//! Keys numbered in the order they came, which can be found but not searched. Copies share memory.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;

use super::pages::Pages;

const BUCKETS: u64 = 4_096;
/// Roughly what a key takes beside its own bytes.
const OVERHEAD: usize = 72;

#[derive(Clone, Default)]
pub struct Names {
    keys: Pages<String>,
    /// The upper half of each key's hash, and its number.
    buckets: Pages<Vec<(u32, u32)>>,
    hasher: RandomState,
    len: u32,
    bytes: usize,
}

impl Names {
    fn place(&self, key: &str) -> (usize, u32) {
        let hash = self.hasher.hash_one(key);
        ((hash % BUCKETS) as usize, (hash >> 32) as u32)
    }

    pub fn key(&self, n: u32) -> &str {
        self.keys.get(n as usize).map_or("", String::as_str)
    }

    pub fn find(&self, key: &str) -> Option<u32> {
        let (bucket, hash) = self.place(key);
        self.buckets.get(bucket)?.iter().find(|&&(other, n)| other == hash && self.key(n) == key).map(|entry| entry.1)
    }

    /// Gives the next number to a key.
    pub fn push(&mut self, key: &str) {
        let (bucket, hash) = self.place(key);
        self.buckets.edit(bucket, Vec::new).push((hash, self.len));
        self.keys.edit(self.len as usize, || key.to_owned());
        self.len += 1;
        self.bytes += key.len() + OVERHEAD;
    }

    pub fn len(&self) -> usize {
        self.len as usize
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }
}
