//! Rules that are rows of words, found by the words that a text starts with.

use foldhash::HashMap;

use crate::text::words::keys;

pub const ROOT: u32 = 0;

/// What stands for a word on an edge. It has enough bits that no two words share one.
pub fn label(key: &str) -> u64 {
    xxhash_rust::xxh3::xxh3_64(key.as_bytes())
}

pub struct Trie<T> {
    edges: HashMap<(u32, u64), u32>,
    /// By node, the value of the rule that ends there.
    values: Vec<Option<T>>,
}

impl<T> Default for Trie<T> {
    fn default() -> Self {
        Self { edges: HashMap::default(), values: vec![None] }
    }
}

impl<T> Trie<T> {
    pub(super) fn of_texts(rules: impl IntoIterator<Item = (impl AsRef<str>, T)>) -> Self {
        let mut trie = Self::default();
        for (text, value) in rules {
            trie.insert(keys(text.as_ref()).iter().map(|key| label(key)), value);
        }
        trie
    }

    pub(super) fn insert(&mut self, labels: impl Iterator<Item = u64>, value: T) {
        let mut node = ROOT;
        for label in labels {
            node = *self.edges.entry((node, label)).or_insert_with(|| {
                self.values.push(None);
                self.values.len() as u32 - 1
            });
        }
        self.values[node as usize].get_or_insert(value);
    }

    pub fn is_empty(&self) -> bool {
        self.edges.is_empty()
    }

    /// The node that an edge leads to, and the value there.
    pub(super) fn step(&self, node: u32, label: u64) -> Option<(u32, Option<&T>)> {
        self.edges.get(&(node, label)).map(|&next| (next, self.values[next as usize].as_ref()))
    }

    /// The length and value of the longest rule that `words` starts with.
    pub fn at_start<'a>(&self, words: impl Iterator<Item = &'a str>) -> Option<(usize, &T)> {
        let (mut node, mut longest) = (ROOT, None);
        for (length, word) in (1..).zip(words) {
            let Some((next, value)) = self.step(node, label(word)) else { break };
            (node, longest) = (next, value.map(|value| (length, value)).or(longest));
        }
        longest
    }
}
