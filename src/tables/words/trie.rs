//! Words by their prefixes, exact or one edit away.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use crate::tables::layout::array::{Array, prefetch};
use crate::tables::layout::image::mappable;

/// Stands for no word.
const NONE: u32 = u32::MAX;
/// Room for the nodes that a usual search has waiting, so that it allocates once.
const USUALLY_WAITING: usize = 64;

/// A place in the trie: the words that share some prefix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Prefix(u32);

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Node {
    first_child: u32,
    /// The word that ends here.
    word: u32,
    /// The lowest-numbered word here or below, which is the commonest.
    commonest: u32,
    /// The next after that, so that nobody walks down to a word unless more are wanted.
    second: u32,
}

/// Nodes lie in breadth-first order, so that a node's children are side by side.
pub struct Trie {
    nodes: Array<Node>,
    /// The symbol that leads to each node, and eight more so that any eight can be read.
    symbols: Array<u8>,
}

mappable!(Trie { nodes, symbols });

impl Trie {
    /// A trie of some symbols, each with its number. Of those that are the same, the lowest is kept.
    pub fn new<'a>(words: impl Iterator<Item = (&'a [u8], u32)>) -> Self {
        let mut sorted: Vec<(&[u8], u32)> = words.collect();
        sorted.sort_unstable();
        sorted.dedup_by_key(|word| word.0);
        let mut trie = Self { nodes: Array::default(), symbols: vec![0].into() };
        let mut waiting = VecDeque::from([(&sorted[..], 0)]);
        while let Some((words, depth)) = waiting.pop_front() {
            let (ended, longer) = words.split_at(words.partition_point(|(symbols, _)| symbols.len() == depth));
            let word = ended.first().map_or(NONE, |&(_, n)| n);
            let (mut commonest, mut second) = (word, NONE);
            for &(_, n) in longer {
                (commonest, second) = (commonest.min(n), second.min(commonest.max(n)));
            }
            trie.nodes.push(Node { first_child: trie.symbols.len() as u32, word, commonest, second });
            for group in longer.chunk_by(|a, b| a.0[depth] == b.0[depth]) {
                trie.symbols.push(group[0].0[depth]);
                waiting.push_back((group, depth + 1));
            }
        }
        trie.nodes.push(Node { first_child: trie.symbols.len() as u32, word: NONE, commonest: NONE, second: NONE });
        trie.symbols.to_mut().extend([0; 8]);
        trie.nodes.to_mut().shrink_to_fit();
        trie
    }

    #[inline]
    fn children(&self, node: u32) -> Range<u32> {
        self.nodes[node as usize].first_child..self.nodes[node as usize + 1].first_child
    }

    #[inline]
    fn child(&self, node: u32, symbol: u8) -> Option<u32> {
        let Range { start: mut at, end } = self.children(node);
        prefetch(&self.nodes, at as usize);
        // Eight symbols are compared at once. The lowest byte that borrows is the first that matches.
        const ONES: u64 = 0x0101_0101_0101_0101;
        while at < end {
            let differing =
                u64::from_le_bytes(*self.symbols[at as usize..].first_chunk()?) ^ (ONES * u64::from(symbol));
            let matches = differing.wrapping_sub(ONES) & !differing & ONES << 7;
            if matches != 0 {
                return Some(at + matches.trailing_zeros() / 8).filter(|&child| child < end);
            }
            at += 8;
        }
        None
    }

    #[inline]
    fn follow(&self, node: u32, symbols: &[u8]) -> Option<u32> {
        symbols.iter().try_fold(node, |node, &symbol| self.child(node, symbol))
    }

    /// Visits the length and number of each word that `symbols` starts with.
    pub fn words_at_start(&self, symbols: &[u8], mut visit: impl FnMut(usize, u32)) {
        let mut node = 0;
        for (at, &symbol) in symbols.iter().enumerate() {
            let Some(child) = self.child(node, symbol) else { return };
            node = child;
            if self.nodes[node as usize].word != NONE {
                visit(at + 1, self.nodes[node as usize].word);
            }
        }
    }

    pub fn prefix(&self, symbols: &[u8]) -> Option<Prefix> {
        self.follow(0, symbols).map(Prefix)
    }

    /// Whether some word is a prefix and then these symbols.
    #[inline]
    pub fn has_word(&self, prefix: Prefix, rest: &[u8]) -> bool {
        self.follow(prefix.0, rest).is_some_and(|node| self.nodes[node as usize].word != NONE)
    }

    /// The prefixes that are one edit from `symbols`.
    pub fn near_prefixes(&self, symbols: &[u8]) -> Vec<Prefix> {
        // Each walk is a node just past an edit, and the place of the next symbol to match.
        let (mut walks, mut node) = (Vec::<(u32, u32)>::with_capacity(256), 0);
        for (at, &symbol) in (0..).zip(symbols) {
            walks.push((node, at + 1));
            if let Some(&next) = symbols.get(at as usize + 1) {
                walks.extend(self.follow(node, &[next, symbol]).map(|node| (node, at + 2)));
                let others = self.children(node).filter(|&child| self.symbols[child as usize] != symbol);
                others.for_each(|child| walks.extend([(child, at + 1), (child, at)]));
            }
            let Some(child) = self.child(node, symbol) else { break };
            node = child;
        }
        // All walks take each step together, so that their cache misses overlap.
        let mut found = Vec::new();
        while !walks.is_empty() {
            walks.iter().for_each(|walk| prefetch(&self.symbols, self.children(walk.0).start as usize));
            walks.retain_mut(|(node, at)| {
                let Some(&symbol) = symbols.get(*at as usize) else {
                    found.push(Prefix(*node));
                    return false;
                };
                *at += 1;
                self.child(*node, symbol).map(|child| *node = child).is_some()
            });
        }
        found
    }

    /// The words under any of the prefixes, commonest first.
    pub fn commonest(&self, prefixes: impl IntoIterator<Item = Prefix>) -> impl Iterator<Item = u32> {
        // A node waits first for its commonest word, and then for its second.
        let entry = |word: u32, node: u32| Reverse(u64::from(word) << 32 | u64::from(node));
        let mut waiting = BinaryHeap::with_capacity(USUALLY_WAITING);
        waiting.extend(prefixes.into_iter().map(|Prefix(node)| entry(self.nodes[node as usize].commonest, node)));
        let mut last = NONE;
        std::iter::from_fn(move || {
            loop {
                let Reverse(best) = waiting.pop()?;
                let (word, node) = ((best >> 32) as u32, best as u32);
                match self.nodes.get(node as usize) {
                    None => {}
                    Some(here) if word == here.commonest => {
                        waiting.extend((here.second != NONE).then(|| entry(here.second, node)));
                    }
                    // Its words now wait by themselves, but for those that have been given.
                    Some(here) => {
                        waiting.extend((here.word > word && here.word != NONE).then(|| entry(here.word, NONE)));
                        for child in self.children(node) {
                            let Node { commonest, second, .. } = self.nodes[child as usize];
                            let next = if commonest == here.commonest { second } else { commonest };
                            waiting.extend((next != NONE).then(|| entry(next, child)));
                        }
                    }
                }
                if word != std::mem::replace(&mut last, word) {
                    return Some(word);
                }
            }
        })
    }

    pub fn bytes(&self) -> usize {
        self.nodes.bytes() + self.symbols.bytes()
    }
}
