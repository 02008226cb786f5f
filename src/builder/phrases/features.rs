//! Describes a candidate by counts and by sorts of word. No feature names a word or a corpus.
//!
//! The *head* is the word that says what kind of thing it is, and the *tail* is at the other end. So the features
//! mean the same whichever end a language puts the head at.

use foldhash::HashMap;

use super::candidates::{Candidate, Side};
use super::sample::{Sample, Sort};
use crate::evidence::background;
use crate::snapshot::Snapshot;
use crate::tables::words::vocabulary::WordId;
use crate::text::joint::Gap;
use crate::trees::named::{MISSING, flag, named_numbers};

named_numbers! {
    /// Counts are logs, and the rest are shares of its uses unless they say otherwise.
    PhraseFeatures, MISSING, {
        /// Its words, the symbols in them, and how many of them are stop words, function words and numbers.
        words,
        symbols,
        stop_words,
        function_words,
        numbers,
        /// Whether it has a hyphen inside, and the parts of a term.
        hyphenated,
        is_term,
        documents,
        /// Its share of all documents, and its uses in each.
        spread,
        burst,
        /// The share of the corpus that is titles, to the nearest quarter.
        corpus_titles,
        in_titles,
        in_facets,
        title_uses,
        wholes,
        fills,
        position,
        capitalised,
        /// What stands beyond its head, and beyond its tail.
        closes,
        closes_at_break,
        closes_at_stop_word,
        head_hyphens,
        head_commonest,
        head_variety,
        opens,
        opens_at_break,
        opens_at_stop_word,
        opens_at_number,
        tail_hyphens,
        tail_commonest,
        tail_variety,
        tail_distinct,
        /// Its share of the uses of the phrase without its head, and of that without its tail. How often that one closes.
        of_start,
        of_rest,
        rest_closes,
        start_closes,
        /// The pointwise mutual information of its loosest pair of words.
        cohesion,
        /// How much commoner its most telling word is here than in the language at large.
        keyness,
        /// The same things, of its head by itself and of its tail.
        head_uses,
        head_closes,
        head_in_titles,
        head_capitalised,
        head_modifiers,
        head_length,
        head_sort,
        head_rarity,
        head_noun,
        head_verb,
        head_adjective,
        head_thing,
        head_is_plural,
        tail_uses,
        tail_closes,
        tail_opens,
        tail_in_facets,
        tail_capitalised,
        tail_length,
        tail_sort,
        tail_rarity,
        tail_noun,
        tail_verb,
        tail_adjective,
        tail_thing,
    }
}

/// Stands for the sort of a unit, beside those of [`Sort`].
const UNIT: f32 = 4.0;
/// The rarity of a word that the built-in words lack.
const NOT_BUILT_IN: u8 = 220;
/// The rarity of a built-in word that has no frequency.
const UNHEARD: u8 = 180;

pub struct Describer<'a> {
    snapshot: &'a Snapshot,
    sample: &'a Sample,
    by_words: HashMap<&'a [WordId], &'a Candidate>,
}

fn share(part: u32, all: u32) -> f32 {
    if all == 0 { MISSING } else { part as f32 / all as f32 }
}

fn log(count: u32) -> f32 {
    (count as f32).ln_1p()
}

impl<'a> Describer<'a> {
    pub fn new(snapshot: &'a Snapshot, sample: &'a Sample, candidates: &'a [Candidate]) -> Self {
        let by_words = candidates.iter().map(|candidate| (&sample.words[candidate.places()], candidate)).collect();
        Self { snapshot, sample, by_words }
    }

    /// What stands beyond a candidate's head, and beyond its tail.
    pub fn sides(&self, candidate: &Candidate) -> [Side; 2] {
        let sides = [candidate.after, candidate.before];
        if self.snapshot.language().is_head_first() { [sides[1], sides[0]] } else { sides }
    }

    pub fn describe(&self, candidate: &Candidate) -> PhraseFeatures {
        let (sample, vocabulary, places) = (self.sample, self.snapshot.vocabulary(), candidate.places());
        let (uses, [head, tail]) = (candidate.uses, self.sides(candidate));
        let starts: Vec<usize> = places.clone().filter(|&at| sample.gap(at) != Gap::Bound).collect();
        let of_sort = |sort: Sort| places.clone().filter(|&at| sample.sort(at) == sort).count() as f32;
        let has_gap = |gap: Gap| flag(places.clone().skip(1).any(|at| sample.gap(at) == gap));
        let variety = |side: Side| (side.distinct as f32 + 1.0) / (uses as f32 + 2.0);
        let mut features = PhraseFeatures {
            words: starts.len() as f32,
            symbols: sample.words[places.clone()].iter().map(|&word| vocabulary.symbols(word).len() as f32).sum(),
            stop_words: of_sort(Sort::Stop),
            function_words: of_sort(Sort::Function),
            numbers: of_sort(Sort::Number),
            hyphenated: has_gap(Gap::Hyphen),
            is_term: has_gap(Gap::Bound),
            documents: log(candidate.documents),
            spread: share(candidate.documents, sample.documents).ln(),
            burst: share(uses, candidate.documents).ln(),
            corpus_titles: (4.0 * sample.words_in_titles as f32 / sample.words.len() as f32).ceil(),
            in_titles: share(candidate.in_titles, uses),
            in_facets: share(candidate.in_facets, uses),
            title_uses: log(candidate.in_titles + candidate.in_facets),
            wholes: share(candidate.wholes, candidate.in_titles + candidate.in_facets),
            fills: share(candidate.fills, candidate.in_titles + candidate.in_facets),
            capitalised: share(candidate.capitalised, candidate.in_sentences),
            closes: share(head.closed(), uses),
            closes_at_break: share(head.breaks, uses),
            closes_at_stop_word: share(head.stop_words, uses),
            head_hyphens: share(head.hyphens, uses),
            head_commonest: share(head.commonest, uses),
            head_variety: variety(head),
            opens: share(tail.closed(), uses),
            opens_at_break: share(tail.breaks, uses),
            opens_at_stop_word: share(tail.stop_words, uses),
            opens_at_number: share(tail.numbers, uses),
            tail_hyphens: share(tail.hyphens, uses),
            tail_commonest: share(tail.commonest, uses),
            tail_variety: variety(tail),
            tail_distinct: log(tail.distinct),
            ..PhraseFeatures::default()
        };
        let is_head_first = self.snapshot.language().is_head_first();
        if candidate.in_titles > 0 {
            let position = candidate.position / candidate.in_titles as f32;
            features.position = if is_head_first { 1.0 - position } else { position };
        }
        // The first word, the last, and what is left without each.
        let (second, last) =
            (starts.get(1).copied().unwrap_or(places.end), starts.last().copied().unwrap_or(places.start));
        let mut ends = [(last..places.end, places.start..last), (places.start..second, second..places.end)];
        if is_head_first {
            ends.reverse();
        }
        let [(head, without_head), (tail, without_tail)] = ends;
        if let Some(start) = self.find(without_head) {
            (features.of_start, features.start_closes) = (share(uses, start.uses), self.closes(start));
        }
        if let Some(rest) = self.find(without_tail) {
            (features.of_rest, features.rest_closes) = (share(uses, rest.uses), self.closes(rest));
        }
        self.add_ends(&mut features, head, tail);
        self.add_counts(&mut features, &sample.words[places]);
        features
    }

    fn find(&self, places: std::ops::Range<usize>) -> Option<&'a Candidate> {
        self.by_words.get(&self.sample.words[places]).copied()
    }

    fn closes(&self, candidate: &Candidate) -> f32 {
        share(self.sides(candidate)[0].closed(), candidate.uses)
    }

    fn rarity(&self, word: WordId) -> u8 {
        let grade = self.snapshot.vocabulary().built_in_grade(word);
        if grade.class == 0 {
            NOT_BUILT_IN
        } else if grade.rarity == 0 {
            UNHEARD
        } else {
            grade.rarity
        }
    }

    /// A word's length, sort, rarity, and shares of senses.
    fn of_word(&self, at: usize) -> [f32; 7] {
        let (vocabulary, word) = (self.snapshot.vocabulary(), self.sample.words[at]);
        let is_unit = vocabulary.language().is_unit(vocabulary.text(word));
        let (sort, senses) = (
            if is_unit { UNIT } else { f32::from(self.sample.sort(at) as u8) },
            vocabulary.built_in_grade(word).senses,
        );
        let [noun, verb, adjective, thing] = if senses == [0; 4] { [MISSING; 4] } else { senses.map(f32::from) };
        let rarity = if vocabulary.language().has_built_in_words() { self.rarity(word).into() } else { MISSING };
        [vocabulary.symbols(word).len() as f32, sort, rarity, noun, verb, adjective, thing]
    }

    fn add_ends(&self, features: &mut PhraseFeatures, head: std::ops::Range<usize>, tail: std::ops::Range<usize>) {
        let (f, vocabulary) = (features, self.snapshot.vocabulary());
        [f.head_length, f.head_sort, f.head_rarity, f.head_noun, f.head_verb, f.head_adjective, f.head_thing] =
            self.of_word(head.end - 1);
        [f.tail_length, f.tail_sort, f.tail_rarity, f.tail_noun, f.tail_verb, f.tail_adjective, f.tail_thing] =
            self.of_word(tail.start);
        let mut singulars =
            vocabulary.language().plurals().singulars(vocabulary.symbols(self.sample.words[head.end - 1]));
        f.head_is_plural = flag(singulars.any(|singular| vocabulary.spellings(&singular).next().is_some()));
        if let Some(head) = self.find(head) {
            (f.head_uses, f.head_closes) = (log(head.uses), self.closes(head));
            f.head_in_titles = share(head.in_titles + head.in_facets, head.uses);
            f.head_capitalised = share(head.capitalised, head.in_sentences);
            f.head_modifiers = share(self.sides(head)[1].distinct, head.uses);
        }
        if let Some(tail) = self.find(tail) {
            (f.tail_uses, f.tail_closes) = (log(tail.uses), self.closes(tail));
            f.tail_opens = share(self.sides(tail)[1].breaks, tail.uses);
            f.tail_in_facets = share(tail.in_facets, tail.uses);
            f.tail_capitalised = share(tail.capitalised, tail.in_sentences);
        }
    }

    fn add_counts(&self, features: &mut PhraseFeatures, words: &[WordId]) {
        let corpus = self.snapshot.kinds().corpus();
        let frequency = |word: WordId| corpus.totals(word).count.max(1) as f32 / corpus.total().max(1) as f32;
        let cohesion = |pair: &[WordId]| {
            let follows = corpus.pair(pair[0], pair[1]).max(1) as f32 / corpus.totals(pair[0]).count.max(1) as f32;
            (follows / frequency(pair[1])).ln()
        };
        features.cohesion = words.windows(2).map(cohesion).reduce(f32::min).unwrap_or(MISSING);
        if self.snapshot.language().has_built_in_words() {
            let keyness = |&word: &WordId| (frequency(word) / background::probability(self.rarity(word))).ln();
            features.keyness = words.iter().map(keyness).fold(MISSING, f32::max);
        }
    }
}
