//! Keys numbered in the order they came, which can be found but not searched. Copies share memory.

use std::hash::BuildHasher;
use std::sync::Arc;

use foldhash::fast::RandomState;

use crate::tables::layout::array::{Array, Text};
use crate::tables::layout::image::mappable;
use crate::tables::layout::pages::Pages;
use crate::tables::layout::slots::Slots;

const BUCKETS: u64 = 4_096;
/// Roughly what a recent key takes beside its own bytes.
const OVERHEAD: usize = 72;

/// The keys of a build.
pub struct NameTable {
    text: Text,
    starts: Array<u32>,
    slots: Slots,
}

mappable!(NameTable { text, starts, slots });

impl NameTable {
    pub fn new<'a>(keys: impl Iterator<Item = &'a str>) -> Self {
        let (mut text, mut starts) = (String::new(), vec![0]);
        for key in keys {
            text.push_str(key);
            starts.push(text.len() as u32);
        }
        let key = |n: u32| &text.as_bytes()[starts[n as usize] as usize..starts[n as usize + 1] as usize];
        Self { slots: Slots::new(starts.len() as u32 - 1, key), text: text.into(), starts: starts.into() }
    }

    fn len(&self) -> u32 {
        self.starts.len() as u32 - 1
    }

    fn key(&self, n: u32) -> &str {
        &self.text[self.starts[n as usize] as usize..self.starts[n as usize + 1] as usize]
    }
}

#[derive(Clone)]
pub struct Names {
    built: Arc<NameTable>,
    recent: Pages<String>,
    /// The upper half of each recent key's hash, and its number.
    buckets: Pages<Vec<(u32, u32)>>,
    hasher: RandomState,
    len: u32,
    bytes: usize,
}

impl Names {
    pub fn new(built: Arc<NameTable>) -> Self {
        let (recent, buckets, hasher) = Default::default();
        Self { len: built.len(), built, recent, buckets, hasher, bytes: 0 }
    }

    fn place(&self, key: &str) -> (usize, u32) {
        let hash = self.hasher.hash_one(key);
        ((hash % BUCKETS) as usize, (hash >> 32) as u32)
    }

    pub fn key(&self, n: u32) -> &str {
        match n.checked_sub(self.built.len()) {
            Some(recent) => self.recent.get(recent as usize).map_or("", String::as_str),
            None => self.built.key(n),
        }
    }

    pub fn find(&self, key: &str) -> Option<u32> {
        let (bucket, hash) = self.place(key);
        let recent = self.buckets.get(bucket).into_iter().flatten().filter(|entry| entry.0 == hash);
        self.built.slots.find(key.as_bytes()).chain(recent.map(|entry| entry.1)).find(|&n| self.key(n) == key)
    }

    /// Gives the next number to a key.
    pub fn push(&mut self, key: &str) {
        let (bucket, hash) = self.place(key);
        self.buckets.edit(bucket, Vec::new).push((hash, self.len));
        self.recent.edit((self.len - self.built.len()) as usize, || key.to_owned());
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
