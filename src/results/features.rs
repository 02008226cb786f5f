//! What the ranker knows about a document that may be wanted. None of it names a word or a corpus.

use arrayvec::ArrayVec;

use super::sought::{MOST_TERMS, Sought, Term};
use crate::snapshot::Snapshot;
use crate::tables::words::vocabulary::{Vocabulary, WordId};
use crate::trees::named::{MISSING, flag, named_numbers};

named_numbers! {
    /// A *share* is one of the weight of all terms. A title's *head* is its words before any preposition, comma, dash or bracket,
    /// and its *noun* is the last of those.
    ResultFeatures, MISSING, {
        /// Its BM25 against the best of the reading's, and its place by that.
        bm25,
        place,
        /// The reading's probability, that of its suggestions, its edits and its terms.
        reading,
        listed,
        edits,
        terms,
        /// The share that it holds anywhere, and that share against the greatest of the reading's.
        anywhere,
        anywhere_behind,
        /// How well its words stand for the terms that it holds, and for the last term.
        fit,
        last_fit,
        /// How many of the terms with digits it lacks.
        missing_numbers,
        /// Whether it writes the terms as the identifier that they spell.
        has_form,
        /// The shares in its title and in its head.
        in_title,
        in_head,
        /// The share of its title's words that are terms, and that of its head's.
        title_covered,
        head_covered,
        /// The share of the pairs of terms that are in a row in its title.
        title_pairs,
        /// Whether its title is the terms and nothing else, each as it was typed.
        is_title,
        /// Whether its title has the first term, and the one that says what is wanted.
        has_first,
        has_thing,
        /// Whether that one is its noun, and whether any term is.
        thing_is_noun,
        noun_is_term,
        /// How many words of its title come before the first term, and of its head after that one.
        before,
        after_thing,
        /// How many of its title's words are no terms, and how many of those have digits.
        other_words,
        other_numbers,
        /// The share of the reading's documents whose titles have its noun.
        noun_company,
        /// The same as for its title, of the heading or term that fits best.
        in_name,
        name_covered,
        name_pairs,
        /// How many of its headings and terms fit as much of the reading.
        names,
        /// The mean and the least of the logs of the terms' uses, and that mean against its length.
        uses,
        least_uses,
        density,
        /// The log of its length against the mean, and whether the index's documents are mere titles.
        length,
        are_short,
    }
}

/// A heading must fit by this much more than the title to be shown in its place.
const TITLE_FIRST: f32 = 0.2;

/// A document that one reading has found.
pub struct Found {
    pub document: u32,
    /// The place of the reading.
    pub reading: usize,
    /// The place of the name that fits best. The title's is 0.
    pub name: usize,
    /// Whether it holds every term just as it was read.
    pub is_exact: bool,
    pub features: ResultFeatures,
}

/// How a title or another name fits the terms.
#[derive(Clone, Copy, Default)]
struct Fit {
    /// Bit `n` says that it has term `n`.
    terms: u32,
    share: f32,
    covered: f32,
    pairs: f32,
}

impl Fit {
    fn worth(self) -> f32 {
        2.0 * self.share + self.covered + self.pairs / 2.0
    }
}

struct Describer<'a> {
    snapshot: &'a Snapshot,
    vocabulary: &'a Vocabulary,
    terms: &'a [Term],
    weight: f32,
    /// Every word that stands for some terms, with their bits.
    words: Vec<(WordId, u32)>,
    /// A bit for the low bits of each one's number, which spares most words the search.
    sieve: u64,
    /// The term that says what is wanted, as a title's noun says what it is.
    thing: usize,
}

/// Describes the documents that a reading has retrieved, which come best first with their BM25.
pub fn describe(snapshot: &Snapshot, sought: &Sought, reading: usize, retrieved: &[(u32, f32)]) -> Vec<Found> {
    let (describer, cards) = (Describer::new(snapshot, &sought.terms), snapshot.documents().cards());
    let noun = |document| cards.names(document).next()?.get(usize::from(cards.title(document).noun)).copied();
    let nouns: Vec<Option<WordId>> = retrieved.iter().map(|found| noun(found.0)).collect();
    let mut all = Vec::with_capacity(retrieved.len());
    for (place, &(document, bm25)) in retrieved.iter().enumerate() {
        let mut features = ResultFeatures {
            bm25: bm25 / retrieved[0].1.max(f32::MIN_POSITIVE),
            place: place as f32,
            reading: sought.probability,
            listed: sought.listed,
            edits: sought.edits,
            terms: sought.terms.len() as f32,
            noun_company: nouns.iter().filter(|&&other| other == nouns[place]).count() as f32 / nouns.len() as f32,
            are_short: flag(snapshot.documents().are_short()),
            ..ResultFeatures::default()
        };
        if !sought.forms.is_empty() {
            let holds =
                |&form: &WordId| snapshot.documents().impacts().of(snapshot.kinds().corpus(), form, document).is_some();
            features.has_form = flag(sought.forms.iter().any(holds));
        }
        let (is_exact, is_in_names) = describer.describe_text(document, &mut features);
        let title = describer.describe_title(document, &mut features);
        let name = if is_in_names { describer.describe_names(document, title, &mut features) } else { 0 };
        all.push(Found { document, reading, name, is_exact, features });
    }
    let greatest = all.iter().map(|found| found.features.anywhere).fold(0.0, f32::max);
    for found in &mut all {
        found.features.anywhere_behind = found.features.anywhere - greatest;
    }
    all
}

impl<'a> Describer<'a> {
    fn new(snapshot: &'a Snapshot, terms: &'a [Term]) -> Self {
        let mut words: Vec<(WordId, u32)> = Vec::new();
        for (at, term) in terms.iter().enumerate() {
            for &(word, _) in &term.words {
                match words.iter_mut().find(|known| known.0 == word) {
                    Some(known) => known.1 |= 1 << at,
                    None => words.push((word, 1 << at)),
                }
            }
        }
        let is_plain = |&at: &usize| !terms[at].is_function_word && !terms[at].is_number;
        let first = (0..terms.len()).find(is_plain).unwrap_or(0);
        let head =
            (first..terms.len()).take_while(|&at| !terms[at].is_function_word || (at > 0 && terms[at - 1].is_number));
        let thing =
            if snapshot.language().is_head_first() { first } else { head.filter(is_plain).last().unwrap_or(first) };
        let sieve = words.iter().fold(0, |sieve, word| sieve | 1 << (word.0.0 % 64));
        let weight = terms.iter().map(|term| term.weight).sum::<f32>().max(f32::MIN_POSITIVE);
        Self { snapshot, vocabulary: snapshot.vocabulary(), terms, weight, words, sieve, thing }
    }

    /// The bits of the terms that a word stands for.
    #[inline]
    fn terms_of(&self, word: WordId) -> u32 {
        if self.sieve >> (word.0 % 64) & 1 == 0 {
            return 0;
        }
        self.words.iter().find(|known| known.0 == word).map_or(0, |known| known.1)
    }

    fn share(&self, terms: u32) -> f32 {
        let held = self.terms.iter().enumerate().filter(|(at, _)| terms >> at & 1 == 1);
        held.map(|(_, term)| term.weight).sum::<f32>() / self.weight
    }

    fn has_digits(&self, word: WordId) -> bool {
        word != WordId::UNKNOWN && self.vocabulary.traits(word).digits() > 0
    }

    /// Stop words and the numbers of sections do not count as words that a name has besides.
    fn fit(&self, name: &[WordId]) -> Fit {
        let (mut terms, mut pairs, mut before, mut matched) = (0, 0u32, 0, 0);
        for &word in name {
            let own = self.terms_of(word);
            (terms, pairs, before, matched) =
                (terms | own, pairs | (before << 1 & own), own, matched + u32::from(own != 0));
        }
        if terms == 0 {
            return Fit::default();
        }
        let is_other = |&&word: &&WordId| {
            self.terms_of(word) == 0
                && (word == WordId::UNKNOWN || !(self.vocabulary.is_stop_word(word) || self.vocabulary.is_number(word)))
        };
        let covered = matched as f32 / (matched as f32 + name.iter().filter(is_other).count() as f32);
        let pairs = if self.terms.len() > 1 { pairs.count_ones() as f32 / (self.terms.len() - 1) as f32 } else { 1.0 };
        Fit { terms, share: self.share(terms), covered, pairs }
    }

    /// Tells whether it holds every term exactly, and whether its other names have any.
    fn describe_text(&self, document: u32, features: &mut ResultFeatures) -> (bool, bool) {
        let (corpus, impacts) = (self.snapshot.kinds().corpus(), self.snapshot.documents().impacts());
        let (mut fits, mut is_in_names) = (ArrayVec::<f32, MOST_TERMS>::new(), false);
        let (mut held, mut fitted, mut uses, mut least_uses) = (0.0, 0.0, 0.0, f32::MAX);
        for term in self.terms {
            let (mut fit, mut own_uses) = (0f32, 0.0);
            for &(word, how_well) in &term.words {
                if let Some(impact) = impacts.of(corpus, word, document) {
                    (fit, own_uses) = (fit.max(how_well), own_uses + f32::from(impact.uses()));
                    is_in_names |= impact.is_in_name() && !term.is_function_word;
                }
            }
            (held, fitted) = (held + flag(fit > 0.0) * term.weight, fitted + fit * term.weight);
            uses += own_uses.ln_1p() * term.weight / self.weight;
            least_uses = if term.is_function_word { least_uses } else { least_uses.min(own_uses.ln_1p()) };
            fits.push(fit);
        }
        (features.anywhere, features.fit) = (held / self.weight, fitted / held.max(f32::MIN_POSITIVE));
        features.last_fit = fits.last().copied().unwrap_or(0.0);
        features.missing_numbers =
            self.terms.iter().zip(&fits).filter(|(term, fit)| term.is_number && **fit == 0.0).count() as f32;
        features.length = self.snapshot.documents().relative_length(document).max(f32::EPSILON).ln();
        (features.uses, features.least_uses, features.density) =
            (uses, least_uses.min(uses), uses - features.length / 2.0);
        (fits.iter().all(|&fit| fit == 1.0), is_in_names)
    }

    fn describe_title(&self, document: u32, features: &mut ResultFeatures) -> Fit {
        let cards = self.snapshot.documents().cards();
        let (words, title) = (cards.names(document).next().unwrap_or_default(), cards.title(document));
        let head = &words[..words.len().min(title.head.into())];
        let whole = self.fit(words);
        let of_head = if head.len() == words.len() { whole } else { self.fit(head) };
        (features.in_title, features.title_covered, features.title_pairs) = (whole.share, whole.covered, whole.pairs);
        (features.in_head, features.head_covered) = (of_head.share, of_head.covered);
        let is_typed = |(&word, term): (&WordId, &Term)| term.fit(word) == 1.0;
        features.is_title = flag(words.len() == self.terms.len() && words.iter().zip(self.terms).all(is_typed));
        (features.has_first, features.has_thing) =
            (flag(whole.terms & 1 == 1), flag(whole.terms >> self.thing & 1 == 1));
        let of_noun = words.get(usize::from(title.noun)).map_or(0, |&noun| self.terms_of(noun));
        (features.thing_is_noun, features.noun_is_term) = (flag(of_noun >> self.thing & 1 == 1), flag(of_noun != 0));
        features.before = words.iter().position(|&word| self.terms_of(word) != 0).map_or(MISSING, |at| at as f32);
        let is_thing = |&word: &WordId| self.terms_of(word) >> self.thing & 1 == 1;
        features.after_thing = head.iter().rev().position(is_thing).map_or(MISSING, |at| at as f32);
        let others = words.iter().filter(|&&word| self.terms_of(word) == 0);
        features.other_numbers = others.clone().filter(|&&word| self.has_digits(word)).count() as f32;
        features.other_words = others.count() as f32;
        whole
    }

    /// Gives the place of the name to show.
    fn describe_names(&self, document: u32, title: Fit, features: &mut ResultFeatures) -> usize {
        let (mut best, mut best_place, mut alike) = (Fit::default(), 0, 0f32);
        for (place, name) in self.snapshot.documents().cards().names(document).enumerate().skip(1) {
            let fit = self.fit(name);
            alike = if fit.share > best.share { 1.0 } else { alike + flag(fit.terms == best.terms) };
            if fit.worth() > best.worth() {
                (best, best_place) = (fit, place);
            }
        }
        (features.in_name, features.name_covered, features.name_pairs) = (best.share, best.covered, best.pairs);
        features.names = alike.ln_1p();
        if best.worth() > title.worth() + TITLE_FIRST { best_place } else { 0 }
    }
}
