//! Puts a build's words in order, commonest first. Those that only a few people's searches hold
//! come last, and have no say in the order of the others.

use std::sync::Arc;

use crate::order::Order;
use crate::snapshot::Text;
use crate::snapshot::record::Words;
use crate::tables::counts::entry::Entry;
use crate::tables::words::dictionary::WordList;
use crate::tables::words::vocabulary::WordId;
use crate::text::terms::is_word;

/// What a mention is worth to a form or a tag. It is so little that they follow every word that is counted.
const MENTION: f64 = 1e-24;

/// How much the background counts in the order, against one kind of the owner's.
const BACKGROUND: f64 = 0.03;

/// What is known of one word so far.
#[derive(Clone, Copy, Default)]
struct Usage {
    /// Its weighted count in the corpus, the log and the ready-made counts.
    weights: [f64; 3],
    background: f32,
    /// How often it stands in any document, whatever the weight.
    mentions: u32,
    /// Whether anything but the log has it.
    is_owners: bool,
    /// How many people searched for it, and how many typed it at all.
    searchers: u32,
    typists: u32,
}

#[derive(Default)]
pub struct Ranking(Vec<Usage>);

impl Ranking {
    fn usage(&mut self, word: WordId) -> &mut Usage {
        if self.0.len() <= word.index() {
            self.0.resize(word.index() + 1, Usage::default());
        }
        &mut self.0[word.index()]
    }

    pub fn add_entry(&mut self, text: Text, entry: &Entry) {
        let mut typed = Vec::new();
        for passage in &entry.passages {
            for &word in &passage.words {
                let usage = self.usage(word);
                usage.weights[text as usize] += f64::from(passage.weight);
                usage.mentions += u32::from(text == Text::Corpus);
                if text == Text::Corpus { usage.is_owners = true } else { typed.push((word, passage.weight)) }
            }
        }
        typed.sort_unstable();
        for same in typed.chunk_by(|a, b| a.0 == b.0) {
            let (word, heaviest) = same[same.len() - 1];
            let usage = self.usage(word);
            usage.searchers = usage.searchers.saturating_add(heaviest);
            usage.typists += 1;
        }
    }

    pub fn add_gram(&mut self, gram: [WordId; 3], count: u64) {
        self.usage(gram[0]).weights[2] += count as f64;
        for word in gram.into_iter().filter(|&word| word != WordId::UNKNOWN) {
            self.add_listed(word);
        }
    }

    pub fn add_background(&mut self, word: WordId, share: f32) {
        self.add_listed(word);
        self.usage(word).background = share;
    }

    pub fn add_listed(&mut self, word: WordId) {
        self.usage(word).is_owners = true;
    }

    /// For each word, whether a document has it.
    pub fn in_documents(&self) -> Vec<bool> {
        self.0.iter().map(|usage| usage.mentions > 0).collect()
    }

    /// The words that have been counted, commonest first, each with its count.
    pub fn commonest<'a>(&self, keys: &'a [Arc<str>]) -> impl Iterator<Item = (&'a str, f64)> + use<'a> {
        let mut words: Vec<(&str, f64)> =
            keys.iter().zip(&self.0).map(|(key, usage)| (&**key, usage.weights.iter().sum())).collect();
        words.order_many_by(|a, b| b.1.total_cmp(&a.1));
        words.into_iter()
    }

    /// Orders the words by their share of all evidence, and gives each old number's new one.
    pub fn finish(mut self, keys: &[Arc<str>], min_users: u32) -> (Vec<WordId>, Words) {
        self.0.resize(keys.len(), Usage::default());
        for usage in self.0.iter_mut().filter(|usage| usage.searchers < min_users) {
            usage.weights[Text::Log as usize] = 0.0;
        }
        let totals: [f64; 3] =
            std::array::from_fn(|kind| self.0.iter().map(|usage| usage.weights[kind]).sum::<f64>().max(1.0));
        let share = |(usage, key): (&Usage, &Arc<str>)| {
            if !usage.is_owners && usage.searchers.max(usage.typists) < min_users {
                -1.0
            } else if is_word(key) {
                usage.weights.iter().zip(totals).map(|(weight, total)| weight / total).sum::<f64>()
                    + BACKGROUND * f64::from(usage.background)
            } else {
                MENTION * (f64::from(usage.mentions) + usage.weights[Text::Log as usize])
            }
        };
        let shares: Vec<f64> = self.0.iter().zip(keys).map(share).collect();
        // The forms in an abandoned search were numbered, and then not kept.
        let is_used = |&word: &usize| self.0[word].is_owners || self.0[word].typists > 0;
        let mut order: Vec<usize> = (0..keys.len()).filter(is_used).collect();
        order.order_many_by(|&a, &b| shares[b].total_cmp(&shares[a]).then_with(|| keys[a].cmp(&keys[b])));
        let mut numbers = vec![WordId::UNKNOWN; keys.len()];
        for (&old, new) in order.iter().zip(0..) {
            numbers[old] = WordId(new);
        }
        let ranked: Vec<&str> = order.iter().map(|&old| &*keys[old]).collect();

        (numbers, Words { list: WordList::new(&ranked, ranked.len()), ..Words::default() })
    }
}
