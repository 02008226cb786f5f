//! Words by their prefixes, exact or one edit away.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::ops::Range;

use crate::tables::layout::array::{Array, prefetch};
use crate::tables::layout::image::mappable;
use crate::tables::layout::narrow::Narrow;

/// Stands for no word.
const NONE: u32 = u32::MAX;
/// Room for the nodes that a usual search has waiting, so that it allocates once.
const USUALLY_WAITING: usize = 64;

/// How many numbers each node has.
const FIELDS: usize = 4;

/// A place in the trie: the words that share some prefix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Prefix(u32);

/// The words of a node. Each is stored as one more than it is, so that [`NONE`] takes no more bits.
#[derive(Clone, Copy)]
struct Node {
    /// The word that ends here.
    word: u32,
    /// The lowest-numbered word here or below, which is the commonest.
    commonest: u32,
    /// The next after that, so that nobody walks down to a word unless more are wanted.
    second: u32,
}

/// Nodes lie in breadth-first order, so that a node's children are side by side.
pub struct Trie {
    /// For each node, its first child and then the fields of its [`Node`].
    nodes: Narrow,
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
        let (mut nodes, mut leading) = (Vec::new(), vec![0]);
        let mut waiting = VecDeque::from([(&sorted[..], 0)]);
        while let Some((words, depth)) = waiting.pop_front() {
            let (ended, longer) = words.split_at(words.partition_point(|(symbols, _)| symbols.len() == depth));
            let word = ended.first().map_or(NONE, |&(_, n)| n);
            let (mut commonest, mut second) = (word, NONE);
            for &(_, n) in longer {
                (commonest, second) = (commonest.min(n), second.min(commonest.max(n)));
            }
            nodes.push(leading.len() as u32);
            nodes.extend([word, commonest, second].map(|word| word.wrapping_add(1)));
            for group in longer.chunk_by(|a, b| a.0[depth] == b.0[depth]) {
                leading.push(group[0].0[depth]);
                waiting.push_back((group, depth + 1));
            }
        }
        nodes.push(leading.len() as u32);
        leading.extend([0; 8]);
        Self { nodes: Narrow::new(&nodes), symbols: leading.into() }
    }

    #[inline(always)]
    fn field(&self, node: u32, field: usize) -> u32 {
        self.nodes.all().at(FIELDS * node as usize + field)
    }

    #[inline(always)]
    fn word(&self, node: u32) -> u32 {
        self.field(node, 1).wrapping_sub(1)
    }

    #[inline(always)]
    fn node(&self, node: u32) -> Node {
        let (commonest, second) = (self.field(node, 2).wrapping_sub(1), self.field(node, 3).wrapping_sub(1));
        Node { word: self.word(node), commonest, second }
    }

    #[inline]
    fn children(&self, node: u32) -> Range<u32> {
        self.field(node, 0)..self.field(node + 1, 0)
    }

    #[inline]
    fn child(&self, node: u32, symbol: u8) -> Option<u32> {
        let Range { start: mut at, end } = self.children(node);
        self.nodes.all().prefetch(FIELDS * at as usize);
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
            if self.word(node) != NONE {
                visit(at + 1, self.word(node));
            }
        }
    }

    pub fn prefix(&self, symbols: &[u8]) -> Option<Prefix> {
        self.follow(0, symbols).map(Prefix)
    }

    /// Whether some word is a prefix and then these symbols.
    #[inline]
    pub fn has_word(&self, prefix: Prefix, rest: &[u8]) -> bool {
        self.follow(prefix.0, rest).is_some_and(|node| self.word(node) != NONE)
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
        waiting.extend(prefixes.into_iter().map(|Prefix(node)| entry(self.node(node).commonest, node)));
        let mut last = NONE;
        std::iter::from_fn(move || {
            loop {
                let Reverse(best) = waiting.pop()?;
                let (word, node) = ((best >> 32) as u32, best as u32);
                match (node != NONE).then(|| self.node(node)) {
                    None => {}
                    Some(here) if word == here.commonest => {
                        waiting.extend((here.second != NONE).then(|| entry(here.second, node)));
                    }
                    // Its words now wait by themselves, but for those that have been given.
                    Some(here) => {
                        waiting.extend((here.word > word && here.word != NONE).then(|| entry(here.word, NONE)));
                        for child in self.children(node) {
                            let Node { commonest, second, .. } = self.node(child);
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
}
