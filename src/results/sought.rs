//! What is looked for in documents: a reading of the box as terms, each with the words that may stand for it.

use crate::language::stems::stem;
use crate::offer::{Offer, Offers, SuggestionSource};
use crate::order::Order;
use crate::query::{Ending, Query};
use crate::snapshot::Snapshot;
use crate::tables::words::vocabulary::{Scope, WordId};
use crate::text::symbols::symbols;
use crate::text::terms::is_mark;

/// How many readings are looked for, since each costs a search.
const MOST_READINGS: usize = 3;
/// A reading that has less than this share of the best one's probability is not looked for.
const PLAUSIBLE: f32 = 0.08;
/// A longer box is pasted text, of which the start is enough.
pub const MOST_TERMS: usize = 16;
/// How many words may finish the last term, beside the one that is typed.
const MOST_FINISHES: usize = 4;
/// How many of the commonest words that start as a stem does are tried for that stem.
const STEMS_TRIED: usize = 8;
/// A word has at most so many symbols after its stem, as `-ations` has.
const LONGEST_ENDING: usize = 6;
/// How well the other number of a word stands for it. Shops name one thing, and people ask for several.
const OTHER_NUMBER: f32 = 0.95;
/// How well any other word of its stem does.
const SAME_STEM: f32 = 0.75;
/// How well the least likely way to finish a word does. The likeliest does as well as another number.
const UNLIKELY_FINISH: f32 = 0.4;
/// What is left of a function word's weight. `how` is rare in a manual, and still says nothing.
const FUNCTION_WORD: f32 = 0.15;
/// An identifier has at most so many words.
const LONGEST_FORM: usize = 6;

/// The box as some whole words, and perhaps the start of one more.
#[derive(Clone)]
pub struct Reading {
    words: Vec<WordId>,
    prefix: Vec<u8>,
    /// The words that the list takes the prefix for, each with its probability.
    finishes: Vec<(WordId, f32)>,
    probability: f32,
    /// The probability of those of its suggestions that find something.
    listed: f32,
    edits: f32,
}

/// The readings that a box's ranked offers have.
pub fn readings(query: &Query, offers: &Offers) -> Vec<Reading> {
    let mut all = Vec::new();
    for (place, reading) in offers.readings().iter().enumerate() {
        let (words, edits) = (reading.words(), reading.edits());
        let mut own = Reading {
            words: words.into(),
            prefix: reading.prefix().unwrap_or_default().into(),
            finishes: reading.guesses().into(),
            probability: reading.probability(),
            listed: 0.0,
            edits,
        };
        for offer in offers.all().iter().filter(|offer| offer.reading == place && offer.documents > 0) {
            let Offer { probability, tail, .. } = offer;
            if offer.source == SuggestionSource::Term {
                let edits = edits + f32::from(u8::from(tail.as_ref().is_some_and(|tail| tail.is_respelled)));
                let (prefix, finishes, listed) = (Vec::new(), Vec::new(), *probability);
                all.push(Reading { words: offer.words.clone(), prefix, finishes, probability: listed, listed, edits });
            } else {
                own.listed += probability;
                own.finishes
                    .extend(offer.words.get(words.len()).filter(|_| tail.is_none()).map(|&word| (word, *probability)));
            }
        }
        // One with no prefix only leads up to a term, unless the box is finished.
        if reading.prefix().is_some() || query.ending() == Ending::Finished {
            all.push(own);
        }
    }
    all
}

pub struct Term {
    /// The words that documents hold for it, each with how well it stands for it. That is 1 for the word itself.
    pub words: Vec<(WordId, f32)>,
    /// Its inverse document frequency.
    pub weight: f32,
    pub is_number: bool,
    pub is_function_word: bool,
}

impl Term {
    /// How well a word stands for it, or 0.
    #[inline]
    pub fn fit(&self, word: WordId) -> f32 {
        self.words.iter().find(|known| known.0 == word).map_or(0.0, |known| known.1)
    }
}

#[derive(Default)]
pub struct Sought {
    /// The reading's words, with the likeliest way to finish its last.
    words: Vec<WordId>,
    pub terms: Vec<Term>,
    /// The identifiers, such as `shared_buffers`, that some of the terms spell.
    pub forms: Vec<WordId>,
    pub probability: f32,
    pub listed: f32,
    pub edits: f32,
}

impl Sought {
    /// The keys of the search that it stands for, or none if the index lacks one of them.
    pub fn keys(&self, snapshot: &Snapshot) -> Vec<String> {
        let key = |&word: &WordId| (word != WordId::UNKNOWN).then(|| snapshot.vocabulary().text(word).to_owned());
        self.words.iter().map(key).collect::<Option<_>>().unwrap_or_default()
    }
}

/// What to look for, the likeliest first.
pub fn choose(snapshot: &Snapshot, text: &str, readings: Vec<Reading>) -> Vec<Sought> {
    // `30x80` is as likely as `30 in x 80 in`, but only one of them is in the documents.
    let likelihood = |reading: &Reading| {
        let held = reading.words.iter().filter(|&&word| snapshot.kinds().corpus().totals(word).entries > 0).count();
        (reading.probability + reading.listed) * (held + 1) as f32 / (reading.words.len() + 1) as f32
    };
    let mut ranked: Vec<(usize, &Reading)> = readings.iter().enumerate().collect();
    ranked.best_first(|(_, reading)| likelihood(reading));
    let Some(&(_, best)) = ranked.first() else { return Vec::new() };
    let typed = readings.iter().position(|reading| reading.edits == 0.0);
    let (mut all, mut seen) = (Vec::new(), Vec::new());
    for (place, reading) in ranked {
        // However unlikely the box is as typed, a document may hold just that.
        let is_typed = Some(place) == typed;
        let is_likely = all.len() < MOST_READINGS && likelihood(reading) >= PLAUSIBLE * likelihood(best);
        if !(is_likely || is_typed) || seen.contains(&(&reading.words, &reading.prefix)) {
            continue;
        }
        seen.push((&reading.words, &reading.prefix));
        let (words, terms) = terms(snapshot, reading);
        let is_held = terms.iter().all(|term| term.words.iter().any(|word| word.1 == 1.0));
        if (is_likely || is_held) && terms.iter().any(|term| !term.words.is_empty()) {
            let forms = if text.contains(is_mark) { forms(snapshot, &terms) } else { Vec::new() };
            let &Reading { probability, listed, edits, .. } = reading;
            all.push(Sought { words, terms, forms, probability, listed, edits });
        }
    }
    all
}

/// A reading's terms, after the word that each is likeliest to be.
fn terms(snapshot: &Snapshot, reading: &Reading) -> (Vec<WordId>, Vec<Term>) {
    let (vocabulary, mut likeliest, mut terms) = (snapshot.vocabulary(), reading.words.clone(), Vec::new());
    for &word in reading.words.iter().take(MOST_TERMS) {
        let mut words = Vec::new();
        add_forms_of(snapshot, word, 1.0, &mut words);
        terms.push(term(snapshot, word, words));
    }
    if !reading.prefix.is_empty() && terms.len() < MOST_TERMS {
        let whole = vocabulary.tiers(Scope::WithBuiltIn).find_map(|tier| tier.spellings(&reading.prefix).next());
        let (whole, mut words) = (whole.unwrap_or(WordId::UNKNOWN), Vec::new());
        add_forms_of(snapshot, whole, 1.0, &mut words);
        let finishes = finishes(snapshot, reading);
        for (rank, &(word, share)) in finishes.iter().enumerate() {
            let fit = UNLIKELY_FINISH + (OTHER_NUMBER - UNLIKELY_FINISH) * share.sqrt();
            if rank == 0 { add_forms_of(snapshot, word, fit, &mut words) } else { add(snapshot, word, fit, &mut words) }
        }
        let last = finishes.first().map_or(whole, |best| best.0);
        likeliest.push(last);
        terms.push(term(snapshot, last, words));
    }
    // A word that no document holds is taken to weigh what the others do.
    let known = terms.iter().filter(|term| !term.words.is_empty() && !term.is_function_word);
    let usual = known.clone().map(|term| term.weight).sum::<f32>() / known.count().max(1) as f32;
    for term in &mut terms {
        term.weight = if term.words.is_empty() { usual } else { term.weight }
            * if term.is_function_word { FUNCTION_WORD } else { 1.0 };
    }
    (likeliest, terms)
}

fn term(snapshot: &Snapshot, word: WordId, words: Vec<(WordId, f32)>) -> Term {
    let (corpus, traits) =
        (snapshot.kinds().corpus(), (word != WordId::UNKNOWN).then(|| snapshot.vocabulary().traits(word)));
    let close = words.iter().filter(|(other, fit)| *other == word || *fit >= SAME_STEM);
    let holders = close.map(|word| corpus.totals(word.0).entries).max().unwrap_or(1) as f32;
    Term {
        words,
        weight: (((corpus.entries() as f32 - holders).max(0.0) + 0.5) / (holders + 0.5)).ln_1p(),
        is_number: traits.is_some_and(|traits| traits.digits() > 0),
        is_function_word: traits.is_some_and(|traits| traits.is_function_word() && traits.digits() == 0),
    }
}

/// The likeliest words that finish the prefix, each with its share of the best one's probability.
fn finishes(snapshot: &Snapshot, reading: &Reading) -> Vec<(WordId, f32)> {
    let mut all = reading.finishes.clone();
    all.order_by_key(|finish| finish.0);
    let sum = |same: &[(WordId, f32)]| (same[0].0, same.iter().map(|finish| finish.1).sum());
    let mut all: Vec<(WordId, f32)> = all.chunk_by(|a, b| a.0 == b.0).map(sum).collect();
    all.retain(|finish| finish.0 != WordId::UNKNOWN);
    if all.is_empty() {
        // No document has the word with all of the others.
        let starting = commonest_starting(snapshot, &reading.prefix, MOST_FINISHES).into_iter();
        all.extend(starting.map(|word| (word, snapshot.evidence().probability(word))));
    }
    all.best_first(|finish| finish.1);
    all.truncate(MOST_FINISHES);
    let best = all.first().map_or(0.0, |best| best.1).max(f32::MIN_POSITIVE);
    all.into_iter().map(|(word, probability)| (word, probability / best)).collect()
}

/// The `most` commonest words under a prefix. The vocabulary is in the order of all documents, hidden ones too.
fn commonest_starting(snapshot: &Snapshot, prefix: &[u8], most: usize) -> Vec<WordId> {
    let vocabulary = snapshot.vocabulary();
    if !snapshot.evidence().is_private() {
        return vocabulary.own().flat_map(|tier| tier.starting(prefix).take(most)).collect();
    }
    let mut all: Vec<(u32, WordId)> = Vec::new();
    for word in vocabulary.own().flat_map(|tier| tier.starting(prefix)) {
        all.push((snapshot.kinds().corpus().totals(word).entries, word));
    }
    all.order_by(|a, b| b.0.cmp(&a.0).then_with(|| vocabulary.text(a.1).cmp(vocabulary.text(b.1))));
    all.into_iter().take(most).map(|(_, word)| word).collect()
}

fn add(snapshot: &Snapshot, word: WordId, fit: f32, words: &mut Vec<(WordId, f32)>) {
    match words.iter_mut().find(|known| known.0 == word) {
        Some(known) => known.1 = known.1.max(fit),
        None if word.is_own() && snapshot.kinds().corpus().totals(word).entries > 0 => words.push((word, fit)),
        None => {}
    }
}

/// Adds a word, its other numbers and the other words of its stem.
fn add_forms_of(snapshot: &Snapshot, word: WordId, fit: f32, words: &mut Vec<(WordId, f32)>) {
    add(snapshot, word, fit, words);
    let (vocabulary, code) = (snapshot.vocabulary(), snapshot.language().code());
    if word == WordId::UNKNOWN || vocabulary.is_stop_word(word) || vocabulary.traits(word).digits() > 0 {
        return;
    }
    for other in vocabulary.other_numbers(vocabulary.symbols(word)) {
        add(snapshot, other, fit * OTHER_NUMBER, words);
    }
    let own = stem(code, vocabulary.text(word));
    // The stem of `copy` is `copi`.
    let start = symbols(own.strip_suffix('i').unwrap_or(&own));
    for other in commonest_starting(snapshot, &start, STEMS_TRIED) {
        let may_be_new = other != word && vocabulary.symbols(other).len() <= start.len() + LONGEST_ENDING;
        if may_be_new && words.iter().all(|known| known.0 != other) && stem(code, vocabulary.text(other)) == own {
            add(snapshot, other, fit * SAME_STEM, words);
        }
    }
}

/// The forms of the longest run of terms that some document writes as one.
fn forms(snapshot: &Snapshot, terms: &[Term]) -> Vec<WordId> {
    let vocabulary = snapshot.vocabulary();
    let spelled = |term: &Term| term.words.first().map_or(&b"?"[..], |word| vocabulary.symbols(word.0));
    for run in (2..=terms.len().min(LONGEST_FORM)).rev().flat_map(|length| terms.windows(length)) {
        let together: Vec<u8> = run.iter().flat_map(spelled).copied().collect();
        let found: Vec<WordId> = vocabulary.own().flat_map(|tier| tier.forms(&together)).collect();
        if !found.is_empty() {
            return found;
        }
    }
    Vec::new()
}
