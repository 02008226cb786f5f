//! Distributional similarity (Li, Zhang, Zhu and Zhou 2006, §3): a typo keeps the company of
//! the word it stands for, and a rare word that is right keeps its own.

use crate::tables::counts::counted::{Counted, Side};
use crate::tables::words::vocabulary::WordId;

/// A word is judged by this many of its commonest neighbours on each side.
const NEIGHBOURS: usize = 16;

/// How alike the contexts of a typed word and a candidate are.
#[derive(Clone, Copy, Debug, Default)]
pub struct Similarity {
    pub cosine: f32,
    /// The probability that the candidate is written as the typed word, by equation 3.
    pub confusion: f32,
    /// The share of the typed word's occurrences whose neighbour the candidate also has.
    pub shared: f32,
}

/// A word, the side that it is on, and how often.
type Neighbour = (WordId, Side, f32);

/// The neighbours of a typed word, in each text that has any.
pub struct Company<'a> {
    texts: Vec<(&'a Counted, Vec<Neighbour>)>,
}

impl<'a> Company<'a> {
    pub fn of(word: WordId, texts: impl IntoIterator<Item = &'a Counted>) -> Self {
        let neighbours = |text: &Counted| {
            let mut all = Vec::new();
            for side in [Side::Before, Side::After] {
                let counts =
                    text.neighbours(word, side).map(|other| (other, side, text.beside(word, side, other) as f32));
                all.extend(counts.take(4 * NEIGHBOURS).filter(|neighbour| neighbour.2 > 0.0).take(NEIGHBOURS));
            }
            all
        };
        Self {
            texts: texts.into_iter().map(|text| (text, neighbours(text))).filter(|(_, all)| !all.is_empty()).collect(),
        }
    }

    /// The greatest similarity in any text, or `None` if the typed word has no context.
    pub fn compare(&self, candidate: WordId) -> Option<Similarity> {
        let in_text = |(text, neighbours): &(&Counted, Vec<(WordId, Side, f32)>)| {
            let totals = text.totals(candidate);
            let (mut dot, mut squares, mut confusion, mut shared, mut all) = (0.0, 0.0, 0.0, 0.0, 0.0);
            for &(neighbour, side, count) in neighbours {
                let theirs = text.beside(candidate, side, neighbour) as f32;
                dot += count * theirs;
                squares += count * count;
                confusion += theirs / totals.count.max(1) as f32 * count / text.totals(neighbour).count.max(1) as f32;
                shared += if theirs > 0.0 { count } else { 0.0 };
                all += count;
            }
            let cosine = dot / (squares.sqrt() * totals.squares.max(1.0).sqrt() as f32);
            Similarity { cosine, confusion: confusion / 2.0, shared: shared / all }
        };
        self.texts.iter().map(in_text).reduce(|a, b| Similarity {
            cosine: a.cosine.max(b.cosine),
            confusion: a.confusion.max(b.confusion),
            shared: a.shared.max(b.shared),
        })
    }
}
