//! Readings that split or merge words (MaxPaths §2.2.1).
//!
//! Trying every span against every word would take too long. Exact words are found for all
//! spans, by one trie walk from each offset. Near words are looked up only for spans that start
//! where a good reading ends, and end where another can start.

use std::collections::BTreeSet;
use std::ops::Range;

use super::candidates::{Among, EDIT};
use super::lattice::Lattice;

use crate::evidence::counted::Side;
use crate::evidence::vocabulary::WordId;
use crate::text::symbols::alphabet;

/// The least probability of a word of 1, 2, 3 and more letters that is cut out of a longer one.
const LEAST: [f32; 4] = [1e-4, 3e-5, 1e-6, 2e-8];
/// The rough cost of a missing or stray space, and what explaining one letter is worth.
const SPACE: f32 = 3.0;
const LETTER: f32 = 2.8;
/// A cut is followed up if its reading is within this of the best one so far.
const PROMISING: f32 = 6.0;
const LONGEST_PIECE: usize = 16;

/// An exact word inside the query, and its log probability.
struct Piece {
    span: Range<usize>,
    word: WordId,
    merit: f32,
}

impl Lattice<'_> {
    /// The end of the `more` tokens after token `at`, as far as they may be joined to it.
    fn joined_end(&self, at: usize, more: usize) -> usize {
        let tokens = &self.query.tokens;
        tokens[at + tokens[at + 1..].iter().take(more).take_while(|token| token.joins).count()].span.end
    }

    /// The exact words that start at `start` and end by `end`.
    fn pieces(&self, start: usize, end: usize, with_english: bool, pieces: &mut Vec<Piece>) {
        let (vocabulary, first_piece) = (&self.snapshot.vocabulary, pieces.len());
        let (symbols, token) = (&self.query.symbols[start..end], &self.query.tokens[self.query.owner(start)]);
        for (first, dictionary) in vocabulary.dictionaries(with_english) {
            dictionary.trie.words_opening(symbols, |length, n| {
                let (span, word) = (start..start + length, WordId(first + n));
                let is_new =
                    || word.is_own() || (length > 2 && pieces[first_piece..].iter().all(|piece| piece.span != span));
                if span != token.span
                    && is_new()
                    && (token.key.is_ascii() || alphabet(dictionary.key(n)) == alphabet(&token.key))
                    && let Some(word) = self.snapshot.found(word)
                {
                    let probability = self.snapshot.probability(word);
                    let is_whole = self.query.is_boundary(span.start) && self.query.is_boundary(span.end);
                    if probability >= LEAST[length.min(LEAST.len()) - 1] || (is_whole && probability > 0.0) {
                        pieces.push(Piece { span, word, merit: probability.ln() });
                    }
                }
            });
        }
    }

    /// Adds the readings that start in token `at` and change its spacing.
    pub fn add_spacings(&mut self, at: usize, is_settled: bool) {
        let tokens = &self.query.tokens;
        let token = &tokens[at];
        let next = tokens.get(at + 1).filter(|next| next.joins);
        let is_broken = self.suspects[at] || (next.is_some() && self.suspects[at + 1]);
        let is_cut = self.suspects[at] || (token.joins && self.suspects[at - 1]);
        let (end, mut pieces) = (self.joined_end(at, 2), Vec::new());
        if is_cut {
            token.span.clone().for_each(|start| self.pieces(start, end, token.probability == 0.0, &mut pieces));
        } else if next.is_some() {
            self.pieces(token.span.start, end, is_broken, &mut pieces);
        }
        let mut reached: BTreeSet<usize> =
            self.steps.iter().map(|step| step.span.end).filter(|end| token.span.contains(end)).collect();
        reached.insert(token.span.start);
        let mut is_explained = self.is_explained(at);
        for piece in &pieces {
            let owner = self.query.owner(piece.span.end - 1);
            let may_end =
                self.query.is_boundary(piece.span.end) || self.suspects[owner] || (self.suspects[at] && owner > at);
            if may_end && reached.contains(&piece.span.start) && (owner < self.closed || piece.span.end < self.length) {
                reached.insert(piece.span.end);
                self.add(piece.span.clone(), &[piece.word]);
                is_explained |= piece.span.start == token.span.start
                    && owner > at
                    && self.query.is_boundary(piece.span.end)
                    && piece.merit > -13.0;
            }
        }
        // A known word comes apart only into two that are seen together: `bedsores` as `bed sores`.
        if !is_settled && !self.suspects[at] && at < self.closed && token.span.len() >= 4 {
            for halves in self.snapshot.halves(&self.query.symbols[token.span.clone()]) {
                self.add(token.span.clone(), &halves);
            }
        }
        if let Some(next) = next.filter(|_| at + 1 < self.closed && !is_explained) {
            let is_short = token.span.len().min(next.span.len()) <= 4;
            if is_broken || (is_short && !self.is_beside(token.word, Side::After, next.word)) {
                let span = token.span.start..next.span.end;
                let edits = 1 + u32::from(self.suspects[at] && self.suspects[at + 1] && span.len() >= 8);
                self.add_near(span, edits, at);
            }
        }
        if !is_explained
            && (self.suspects[at] && token.probability < 1e-6 || token.probability == 0.0)
            && token.span.len() >= 4
        {
            self.add_near_pieces(at, &pieces);
        }
    }

    /// Whether token `at` is one edit from a common word, which leaves little to look for.
    fn is_explained(&self, at: usize) -> bool {
        let span = &self.query.tokens[at].span;
        let mut readings = self
            .steps
            .iter()
            .rev()
            .take_while(|step| step.span.end > span.start)
            .filter(|step| step.span == *span && !step.is_typed);
        readings.any(|step| {
            step.signals.edits <= 1.0 && step.signals.frequency > -12.0 && step.signals.channel < 7.0 && span.len() >= 5
        })
    }

    /// Adds the best words near a span, and gives the merit of the best.
    fn add_near(&mut self, span: Range<usize>, edits: u32, token: usize) -> f32 {
        const MOST: usize = 3;
        if span.len() < 2 || self.lookups == 0 {
            return f32::NEG_INFINITY;
        }
        let query = self.query;
        let near = self.near(&query.symbols[span.clone()], edits, Among::Own, &query.tokens[token]);
        let best = near.first().map_or(f32::NEG_INFINITY, |near| near.merit);
        let good =
            near.iter().filter(|near| near.merit > best - EDIT && near.merit > -LETTER * span.len() as f32 - EDIT);
        good.take(MOST).for_each(|near| _ = self.add(span.clone(), &[near.word]));
        // Rarer words are worth a step where they follow the best reading that ends here.
        let before =
            self.steps.iter().filter(|step| step.span.end == span.start).max_by(|a, b| a.merit().total_cmp(&b.merit()));
        if let Some(&before) = before.and_then(|step| step.words.last()) {
            let fitting: Vec<_> =
                near.iter().filter(|near| self.is_beside(before, Side::After, near.word)).take(MOST).collect();
            fitting.iter().for_each(|near| _ = self.add(span.clone(), &[near.word]));
        }
        best
    }

    /// Adds readings in which a typo and a missing space combine: `excell|atach ment`.
    fn add_near_pieces(&mut self, at: usize, pieces: &[Piece]) {
        let query = self.query;
        let token = &query.tokens[at];
        let (start, end) = (token.span.start, token.span.end);
        let next_end = Some(self.joined_end(at, 1)).filter(|&next| next > end && at + 1 < self.closed);
        let previous = at
            .checked_sub(1)
            .filter(|&previous| token.joins && self.suspects[previous])
            .map(|previous| query.tokens[previous].span.start);
        // With no near word at all, both sides of the missing space may hold a typo.
        let has_reading = self.steps.iter().any(|step| {
            step.span == token.span && !step.is_typed && step.signals.edits <= 2.0 && step.signals.frequency > -13.0
        });
        let tries_all = token.probability == 0.0 && token.span.len() >= 7 && !has_reading;
        let gain = |span: &Range<usize>, merit: f32| merit + LETTER * span.len() as f32 - SPACE;
        let starting = |at: usize| {
            pieces[pieces.partition_point(|piece| piece.span.start < at)..]
                .iter()
                .take_while(move |piece| piece.span.start == at)
        };
        let is_anchor = |cut: usize| {
            starting(cut).any(|piece| {
                gain(&piece.span, piece.merit) > if query.is_boundary(piece.span.end) { -5.0 } else { 0.0 }
            })
        };
        // The merit of the best reading from the token's start to each offset in it.
        let mut merits = vec![f32::NEG_INFINITY; token.span.len()];
        merits[0] = 0.0;
        for step in self.steps.iter().filter(|step| step.span.start < start && token.span.contains(&step.span.end)) {
            merits[step.span.end - start] = merits[step.span.end - start]
                .max(gain(&step.span, step.signals.frequency - step.signals.channel).min(0.0));
        }
        let mut best = 0f32;
        for from in start..end {
            let merit = merits[from - start];
            best = best.max(merit);
            if merit < best - PROMISING {
                continue;
            }
            for piece in starting(from) {
                if piece.span.end < end {
                    merits[piece.span.end - start] =
                        merits[piece.span.end - start].max(merit + gain(&piece.span, piece.merit));
                }
                if piece.span.end < self.length || at < self.closed && query.owner(piece.span.end - 1) < self.closed {
                    self.add(piece.span.clone(), &[piece.word]);
                }
            }
            for cut in (from + 3..end.min(from + LONGEST_PIECE))
                .filter(|&cut| is_anchor(cut) || (tries_all && cut >= from + 4 && cut + 3 <= end))
            {
                let mut found = self.add_near(from..cut, 1, at);
                if let Some(previous) = previous.filter(|_| from == start) {
                    found = found.max(self.add_near(previous..cut, 1, at));
                }
                merits[cut - start] = merits[cut - start].max(merit + gain(&(from..cut), found));
            }
            if from > start && at < self.closed {
                for to in [Some(end), next_end].into_iter().flatten().filter(|to| to - from <= LONGEST_PIECE) {
                    self.add_near(from..to, 1, at);
                }
            }
        }
    }
}
