//! The answers that any counted text gives: the corpus, the log and ready-made counts alike.

use arrayvec::ArrayVec;

use super::interface::{Context, Evidence};
use super::neighbours::Neighbours;
use super::wholes::Phrases;
use super::word::Word;
use crate::tables::counts::counted::{Counted, Side};
use crate::tables::counts::entry::LONGEST_WHOLE;
use crate::tables::documents::doc_set::Postings;
use crate::tables::words::vocabulary::WordId;

/// How many of the rarest word's documents are looked at, to estimate how many hold some others.
const SAMPLE: usize = 16;

/// A kind of evidence that is a counted text. Its tables answer most of [`Evidence`], and the
/// kind says only how it differs.
pub trait CountedKind: Send + Sync {
    const NAME: &str;

    fn text(&self) -> &Counted;

    /// As [`Evidence::predictions`].
    fn predict(&self, _before: &[Word<'_>]) -> Neighbours<'_> {
        Neighbours::default()
    }

    /// As [`Evidence::rewrites`].
    fn rewrite(&self, _typed: &[Word<'_>], _propose: &mut dyn FnMut(&str, f32)) {}
}

/// A counted kind, as evidence.
pub struct Ngrams<Kind>(pub Kind);

impl<Kind: CountedKind> Evidence for Ngrams<Kind> {
    fn name(&self) -> &str {
        Kind::NAME
    }

    fn probability(&self, word: Word<'_>) -> f32 {
        self.0.text().share(word.id())
    }

    fn neighbours(&self, word: Word<'_>, side: Side) -> Neighbours<'_> {
        Neighbours::beside(self.0.text(), word.id(), side)
    }

    fn context(&self, before: &[Word<'_>], word: Word<'_>) -> Option<Context> {
        let text = self.0.text();
        match before {
            [] => None,
            [first] => {
                let totals = text.totals(first.id());
                if totals.followers == 0 {
                    return None;
                }
                let leaders = text.totals(word.id()).leaders;
                let total = totals.count.max(totals.followed);
                Some(Context {
                    count: if leaders > 0 { text.pair(first.id(), word.id()) as f32 } else { 0.0 },
                    total: total as f32,
                    distinct: totals.followers as f32,
                    unlisted: (total - totals.followed) as f32,
                    novelty: Some(leaders as f32 / text.distinct_pairs() as f32),
                })
            }
            [.., first, second] => {
                let (pair, count) = text.pair_and_triple([first.id(), second.id(), word.id()]);
                (pair.followers > 0).then(|| Context::new(count as f32, pair.count as f32, pair.followers as f32))
            }
        }
    }

    fn count(&self, words: &[Word<'_>]) -> u32 {
        let last: ArrayVec<WordId, 3> = words[words.len().saturating_sub(3)..].iter().map(Word::id).collect();
        self.0.text().count(&last)
    }

    fn predictions(&self, before: &[Word<'_>]) -> Neighbours<'_> {
        self.0.predict(before)
    }

    fn phrases(&self, start: &[Word<'_>]) -> Phrases<'_> {
        Phrases::counted(self.0.text(), start)
    }

    fn phrase_count(&self, words: &[Word<'_>]) -> u32 {
        if words.len() > LONGEST_WHOLE {
            return 0;
        }
        self.0.text().whole(&words.iter().map(|word| word.id().0).collect::<ArrayVec<u32, LONGEST_WHOLE>>())
    }

    fn documents(&self, words: &[Word<'_>]) -> Option<f32> {
        let text = self.0.text();
        match words {
            _ if text.entries() == 0 => None,
            [] => Some(text.entries() as f32),
            [only] => Some(text.totals(only.id()).entries as f32),
            _ => {
                let words: ArrayVec<WordId, LONGEST_WHOLE> = words.iter().map(Word::id).take(LONGEST_WHOLE).collect();
                Some(Postings::new(text).together(&words, SAMPLE))
            }
        }
    }

    fn unseen(&self) -> f32 {
        self.0.text().unseen()
    }

    fn rewrites(&self, typed: &[Word<'_>], propose: &mut dyn FnMut(&str, f32)) {
        self.0.rewrite(typed, propose);
    }
}
