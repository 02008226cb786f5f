//! What a single word may stand for (MaxPaths §2.1): near words, sound-alikes, words that fit
//! its neighbours, and reformulations.

use std::ops::Range;

use arrayvec::ArrayVec;

use super::lattice::{Lattice, Words};
use super::query::{Kind, Token};
use crate::evidence::Word;
use crate::evidence::counted::Side;
use crate::evidence::dictionary::is_correction;
use crate::evidence::similarity::Company;
use crate::evidence::vocabulary::WordId;
use crate::snapshot::language::View;
use crate::snapshot::settings::Stage;
use crate::text::distance::Pattern;
use crate::text::symbols::alphabet;
use crate::text::{phonetic, words};

/// The rough cost of an edit in nats, for choosing which candidates are worth pricing.
pub const EDIT: f32 = 4.5;
/// How many of the commonest words at each distance are looked at.
const AT_DISTANCE: [usize; 5] = [2, 32, 12, 4, 2];
/// How many of a word's commonest neighbours are searched for one that fits.
const NEIGHBOURS: usize = 700;
const FEW_NEIGHBOURS: usize = 250;

/// A word near some typed symbols.
#[derive(Clone, Copy, Debug)]
pub struct Near {
    pub word: WordId,
    pub edits: u32,
    /// Its log probability less the rough cost of the edits.
    pub merit: f32,
}

/// Which words a lookup searches.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Among {
    /// The index's own, and English.
    All,
    Own,
    Commonest(u32),
}

/// All that the result of a lookup depends on.
#[derive(PartialEq, Eq, Hash)]
pub struct Lookup {
    symbols: Box<[u8]>,
    edits: u32,
    among: Among,
    script: u32,
    is_address: bool,
}

/// How many edits away the fix for an unknown word of this length may be.
pub fn reach(length: usize) -> u32 {
    match length {
        0..=3 => 1,
        4..=7 => 2,
        8..=10 => 3,
        _ => 4,
    }
}

impl Lattice<'_> {
    /// The likeliest words within `edits` of `symbols`, best first, of the same sort as `like`.
    pub fn near(&mut self, symbols: &[u8], edits: u32, among: Among, like: &Token) -> Vec<Near> {
        let Some(pattern) = Pattern::new(symbols).filter(|_| self.lookups > 0) else { return Vec::new() };
        self.lookups -= 1;
        let (is_address, script) = (like.kind == Kind::Address, alphabet(&like.key));
        let key = self.memo.is_kept.then(|| Lookup { symbols: symbols.into(), edits, among, script, is_address });
        if let Some(found) = key.as_ref().and_then(|key| self.memo.near.get(key)) {
            return found.clone();
        }
        let vocabulary = &self.snapshot.vocabulary;
        let mut found: Vec<Near> = Vec::new();
        let mut hits = Vec::new();
        for (first, dictionary) in vocabulary.dictionaries(among == Among::All && !is_address) {
            let is_english = !WordId(first).is_own();
            // English is a last resort, so it is searched no further than the best own word.
            let edits = if is_english {
                found
                    .iter()
                    .filter(|near| near.merit.is_finite())
                    .map(|near| near.edits.max(1))
                    .fold(edits.min(2), u32::min)
            } else {
                edits
            };
            hits.clear();
            // Only the words of the build are in order of frequency.
            let commonest = if let (Among::Commonest(count), 0) = (among, first) { count } else { u32::MAX };
            dictionary.near_among(&pattern, edits, commonest, |n, distance| hits.push((distance, n)));
            hits.sort_unstable();
            hits.dedup();
            for same in hits.chunk_by(|a, b| a.0 == b.0) {
                for &(edits, n) in same.iter().take(if is_english { 3 } else { AT_DISTANCE[same[0].0 as usize] }) {
                    let (word, symbols) = (WordId(first + n), dictionary.symbols(n));
                    let is_like = symbols.iter().any(|&b| b == b'.' || b == b'@') == is_address
                        && (symbols.is_ascii() && script == 0 || alphabet(dictionary.key(n)) == script);
                    // A word that no evidence holds may be an abandoned search, and so a stepping stone.
                    let is_stone = || !is_english && self.snapshot.probability(word) == 0.0;
                    if is_like && let Some(word) = self.snapshot.found(word).or_else(|| is_stone().then_some(word)) {
                        found.push(Near {
                            word,
                            edits,
                            merit: self.snapshot.probability(word).ln() - EDIT * edits as f32,
                        });
                    }
                }
            }
        }
        found.sort_by(|a, b| b.merit.total_cmp(&a.merit));
        self.memo.near.extend(key.map(|key| (key, found.clone())));
        found
    }

    /// The word of the token beside token `at`, if it is known and finished.
    pub fn typed_beside(&self, at: usize, side: Side) -> Option<WordId> {
        let at = if side == Side::After { at + 1 } else { at.checked_sub(1)? };
        self.query.tokens[..self.closed].get(at).filter(|token| token.probability > 0.0).map(|token| token.word)
    }

    /// Whether some text has `word` with `neighbour` on the given side of it.
    pub fn is_beside(&self, word: WordId, side: Side, neighbour: WordId) -> bool {
        self.snapshot.texts().any(|text| text.beside(word, side, neighbour) > 0)
    }

    /// Whether some text has `word` beside any of these neighbours.
    fn fits(&self, word: WordId, neighbours: &[(Side, WordId)]) -> bool {
        neighbours.iter().any(|&(side, neighbour)| self.is_beside(word, side, neighbour))
    }

    /// Whether a token fits its neighbours so well that nothing else need be looked for.
    pub fn is_settled(&mut self, at: usize) -> bool {
        /// The least lift that settles a word: summed over both sides, and on each. A word
        /// that no lexicon has needs more, since a typo that is in the log fits there well.
        const SETTLED: f32 = 4.5;
        const EACH_SIDE: f32 = 0.5;
        const UNLISTED: f32 = 1e-4;
        let word = self.query.tokens[at].word;
        let before = self.typed_beside(at, Side::Before).map(|before| self.edge(before, word));
        let after = self.typed_beside(at, Side::After).map(|after| self.edge(word, after));
        let edges = || [before, after].into_iter().flatten();
        // A keystroke has less time than a search, so there any word that is not out of place will do.
        if self.view == View::Public {
            return !self.suspects[at]
                && (edges().any(|edge| edge.seen) || self.query.tokens[at].probability >= UNLISTED);
        }
        let is_sure = self.snapshot.is_listed(word)
            || (self.query.tokens[at].probability >= UNLISTED && self.snapshot.log.is_empty());
        !self.suspects[at]
            && is_sure
            && edges().all(|edge| edge.lift >= EACH_SIDE)
            && edges().map(|edge| edge.lift).sum::<f32>() >= SETTLED
    }

    /// Whether the index gives so little reason to believe token `at` that far words are wanted too.
    fn is_loose(&self, at: usize) -> bool {
        self.suspects[at] || self.snapshot.is_only_english(self.query.tokens[at].word)
    }

    /// Adds the readings of token `at` as one other word.
    pub fn add_respellings(&mut self, at: usize) {
        /// How many near words are priced for their frequency alone.
        const COMMONEST: usize = 7;
        const FEWEST_RIVALS: u32 = 8_000;
        let (snapshot, token) = (self.snapshot, &self.query.tokens[at]);
        let symbols = &self.query.symbols[token.span.clone()];
        let is_loose = self.is_loose(at);
        let is_listed = snapshot.is_listed(token.word);
        let edits = if is_loose { reach(symbols.len()) } else { 1 + u32::from(symbols.len() >= 6 && !is_listed) };
        let edits = if token.kind == Kind::Address { edits.min(2) } else { edits };
        // A word far rarer than a known one wins only by its context, and is found through that.
        let rivals = Among::Commonest(token.word.0.saturating_mul(4).max(FEWEST_RIVALS));
        let near = self.near(symbols, edits, if token.probability == 0.0 { Among::All } else { rivals }, token);
        let beside: ArrayVec<(Side, WordId), 2> = [Side::Before, Side::After]
            .into_iter()
            .filter_map(|side| Some((side, self.typed_beside(at, side)?)))
            .collect();
        let own = token.probability.ln();
        let first = self.steps.len();
        for (rank, near) in near.iter().enumerate() {
            if near.word == token.word {
                continue;
            }
            if is_loose && near.edits <= 2 && snapshot.pairs.of(&[near.word]).next().is_some() {
                self.add_rewrites_of(token.span.clone(), &[snapshot.vocabulary.word(near.word)], true);
            }

            let by_frequency = rank < COMMONEST && near.merit > own - if is_loose { 2.0 * EDIT } else { EDIT };
            if near.merit.is_finite() && (by_frequency || self.fits(near.word, &beside)) {
                self.add(token.span.clone(), &[near.word]);
            }
        }
        if token.kind == Kind::Address {
            return;
        }
        // The paper's first rule drops every pair from a trusted word. Those that several users
        // made are still worth the ranker's look.
        for pair in snapshot
            .pairs
            .of(&[token.word])
            .filter(|pair| pair.users >= 2 && snapshot.settings.runs(Stage::Reformulations))
            .take(2)
        {
            if let Some(step) = self.add(token.span.clone(), pair.to.words()) {
                self.adjust(step, |signals| signals.channel = signals.channel.min(2.0 * EDIT));
            }
        }
        // A known word gives way only to one that a neighbour is seen with, when it is not itself.
        let mut unmet = beside;
        unmet.retain(|&mut (side, neighbour)| {
            is_loose || (self.view == View::Whole && !self.is_beside(token.word, side, neighbour))
        });
        unmet.iter().for_each(|&(side, neighbour)| self.add_fitting(at, side, neighbour));
        if self.runs(Stage::Phonetics) && snapshot.vocabulary.english.is_some() {
            self.add_sound_alikes(at, first, &unmet);
        }
        if self.suspects[at] && token.probability > 0.0 && self.runs(Stage::Similarity) {
            self.mix_confusion(token, first);
        }
    }

    /// Adds words near token `at` that the corpus has after the two words before it, if it never
    /// has the token there. Two words of context can outweigh even a pair that is common.
    pub fn add_expected(&mut self, at: usize) {
        const LOOKED_AT: usize = 48;
        let (snapshot, query) = (self.snapshot, self.query);
        let [.., first, second, token] = &query.tokens[..=at] else { return };
        if snapshot.corpus.pair(first.word, second.word) == 0
            || snapshot.corpus.triple([first.word, second.word, token.word]) > 0
        {
            return;
        }
        let Some(pattern) = Pattern::new(&query.symbols[token.span.clone()])
            .filter(|_| token.span.len() >= 4 && self.runs(Stage::Context))
        else {
            return;
        };
        for (word, _) in snapshot.corpus.after_pair(first.word, second.word, LOOKED_AT) {
            let (symbols, key) = (snapshot.vocabulary.symbols(word), || snapshot.vocabulary.text(word));
            if pattern.distance(symbols) <= 2 && is_correction(key()) && alphabet(key()) == alphabet(&token.key) {
                self.add(token.span.clone(), &[word]);
            }
        }
    }

    /// Adds far words that sound like token `at`: those that fit its `unmet` neighbours, and for a
    /// loose token the commonest. Marks the steps from `first` that sound like it.
    fn add_sound_alikes(&mut self, at: usize, first: usize, unmet: &[(Side, WordId)]) {
        let (token, is_loose) = (&self.query.tokens[at], self.is_loose(at));
        let (vocabulary, symbols) = (&self.snapshot.vocabulary, &self.query.symbols[token.span.clone()]);
        let stored = |word| {
            let (dictionary, n) = vocabulary.locate(word);
            dictionary.sound(n)
        };
        let known = Some(token.word).filter(|&word| word != WordId::UNKNOWN).map(stored).filter(|&sound| sound != 0);
        let sound = known.unwrap_or_else(|| if is_loose { phonetic::sound(symbols) } else { 0 });
        let Some(pattern) = Pattern::new(symbols).filter(|_| sound != 0) else { return };
        if symbols.len() >= 4 && (is_loose || !unmet.is_empty()) {
            for (first, dictionary) in vocabulary.dictionaries(token.probability == 0.0) {
                let is_near = |&n: &u32| pattern.distance(dictionary.symbols(n)) as usize <= symbols.len() / 2 + 1;
                let alike = dictionary.sounding(sound).take(if is_loose { 24 } else { 8 }).filter(is_near);
                let commonest = if WordId(first).is_own() { 4 } else { 1 };
                for (rank, word) in alike.map(|n| WordId(first + n)).enumerate() {
                    if (is_loose && rank < commonest) || (word.is_own() && self.fits(word, unmet)) {
                        self.snapshot.found(word).and_then(|word| self.add(token.span.clone(), &[word]));
                    }
                }
            }
        }
        for step in first..self.steps.len() {
            if matches!(*self.steps[step].words, [word] if stored(word) == sound) {
                self.adjust(step, |signals| signals.sounds_alike = 1.0);
            }
        }
    }

    /// Adds words that are seen with `neighbour` on their given side and that token `at` could
    /// be a far typo or the start of.
    pub fn add_fitting(&mut self, at: usize, side: Side, neighbour: WordId) {
        const MOST: usize = 4;
        let (snapshot, token) = (self.snapshot, &self.query.tokens[at]);
        let symbols = &self.query.symbols[token.span.clone()];
        let Some(pattern) = Pattern::new(symbols).filter(|_| symbols.len() >= 2 && self.runs(Stage::Context)) else {
            return;
        };
        let edits = reach(symbols.len() + 2).min(symbols.len() as u32 / 2);
        let their_side = if side == Side::After { Side::Before } else { Side::After };
        // Beside a word that is known, only a neighbour with few habits says enough to change it.
        let most = if self.is_loose(at) { usize::MAX } else { FEW_NEIGHBOURS };
        let mut found = Vec::new();
        for text in snapshot.texts().filter(|text| text.neighbours(neighbour, their_side)[0].len() <= most) {
            for word in text
                .neighbours(neighbour, their_side)
                .into_iter()
                .flat_map(|words| words.iter().take(NEIGHBOURS))
                .map(|&word| WordId(word))
            {
                let (dictionary, n) = snapshot.vocabulary.locate(word);
                let (length, letters) = dictionary.shape(n);
                let mut distance = if pattern.may_match(length, letters, edits) {
                    pattern.distance(dictionary.symbols(n))
                } else {
                    u32::MAX
                };
                if symbols.len() >= 3 && pattern.is_among(letters) && dictionary.symbols(n).starts_with(symbols) {
                    distance = distance.min(2).min(edits);
                }
                if distance <= edits && word != token.word {
                    let count = text.beside(word, side, neighbour) as f32 / text.totals(neighbour).count.max(1) as f32;
                    let is_like =
                        is_correction(dictionary.key(n)) && alphabet(dictionary.key(n)) == alphabet(&token.key);
                    found.extend((count > 0.0 && is_like).then(|| (count.ln() - EDIT * distance as f32, word)));
                }
            }
        }
        found.sort_by(|a, b| b.0.total_cmp(&a.0));
        found.iter().take(MOST).for_each(|&(_, word)| _ = self.add(token.span.clone(), &[word]));
    }

    /// Mixes confusion probability into the error model of the steps from `first` on, by
    /// equations 4 and 5 of the distributional similarity paper.
    fn mix_confusion(&mut self, token: &Token, first: usize) {
        /// The paper's 1 − λ.
        const CONFUSION_SHARE: f32 = 0.1;
        const MOST: usize = 3;
        let snapshot = self.snapshot;
        let mut commoner: Vec<usize> = (first..self.steps.len())
            .filter(|&step| {
                self.steps[step].words.len() == 1 && self.steps[step].signals.frequency > token.probability.ln()
            })
            .collect();
        if commoner.is_empty() {
            return;
        }
        commoner.sort_by(|&a, &b| self.steps[b].score.total_cmp(&self.steps[a].score));
        commoner.truncate(MOST);
        let company = Company::of(token.word, [&*snapshot.corpus, &*snapshot.log]);
        commoner.iter().for_each(|&step| self.steps[step].similarity = company.compare(self.steps[step].words[0]));
        let confusions = commoner.iter().map(|&step| self.steps[step].similarity).chain([company.compare(token.word)]);
        let sum: f32 = confusions.flatten().map(|alike| alike.confusion).sum();
        for step in commoner {
            if let Some(alike) = self.steps[step].similarity.filter(|_| sum > 0.0) {
                let mixed =
                    |cost: f32| (1.0 - CONFUSION_SHARE) * (-cost).exp() + CONFUSION_SHARE * alike.confusion / sum;
                self.adjust(step, |signals| {
                    signals.confusion = (mixed(signals.channel).ln() + signals.channel).max(0.0)
                });
            }
        }
    }

    /// Adds what the evidence proposes for token `at`, alone and with the next one.
    pub fn add_rewrites(&mut self, at: usize) {
        let vocabulary = &self.snapshot.vocabulary;
        let tokens = &self.query.tokens[..self.closed];
        let typed = |at: usize| Word { id: tokens[at].word, vocabulary, typed: &tokens[at].key };
        self.add_rewrites_of(tokens[at].span.clone(), &[typed(at)], false);
        if let Some(next) = tokens.get(at + 1).filter(|next| next.joins) {
            self.add_rewrites_of(tokens[at].span.start..next.span.end, &[typed(at), typed(at + 1)], false);
        }
    }

    /// Adds the rewrites of `typed` as readings of `span`. `is_stone` says that `typed` is not
    /// the span's own text but a logged misspelling near it.
    fn add_rewrites_of(&mut self, span: Range<usize>, typed: &[Word], is_stone: bool) {
        if !self.runs(Stage::Reformulations) {
            return;
        }
        let (snapshot, mut proposals) = (self.snapshot, Vec::new());
        for part in &snapshot.mix {
            part.evidence.rewrites(typed, &mut |text, count| proposals.push((words::keys(text), count)));
        }
        proposals.sort_by(|a, b| b.1.total_cmp(&a.1));
        for (keys, count) in proposals.into_iter().filter(|(keys, _)| (1..=4).contains(&keys.len())).take(4) {
            let (mut words, mut span): (Words, _) =
                (keys.iter().map(|key| snapshot.vocabulary.find(key)).collect(), span.clone());
            // Of a pair of bigrams, the word that stays is context and not part of the change.
            if let ([first, second], 2..) = (typed, words.len()) {
                let cut = self.query.tokens[self.query.owner(span.start)].span.end;
                if words[0] == first.id {
                    (span.start, _) = (cut, words.remove(0));
                } else if words[words.len() - 1] == second.id {
                    (span.end, _) = (cut, words.pop());
                }
            }
            if let Some(step) = self.add(span.clone(), &words).filter(|&step| !self.steps[step].is_typed) {
                if is_stone {
                    // What was typed is priced as a slip of a misspelling that is known.
                    let slip = self
                        .speller
                        .channel()
                        .cost(&self.query.symbols[span], snapshot.vocabulary.symbols(typed[0].id));
                    self.adjust(step, |signals| {
                        signals.near_typo = signals.near_typo.max(count.max(0.0).ln_1p());
                        signals.channel = signals.channel.min(slip + EDIT);
                    });
                } else {
                    // However far apart they are spelled, users have shown that one stands for the other.
                    self.adjust(step, |signals| {
                        signals.reformulated = signals.reformulated.max(count.max(0.0).ln_1p());
                        signals.channel = signals.channel.min(2.0 * EDIT);
                        signals.edits = signals.edits.min(3.0);
                    });
                }
            }
        }
    }
}
