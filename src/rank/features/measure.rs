//! Measures how well some words stand between their neighbours.

use arrayvec::ArrayVec;

use super::documents::{self, Correlations};
use super::fit::Fit;
use super::gain::Gain;
use super::surroundings::{LONGEST, Surroundings};
use super::{kinds, language, plausibility};
use crate::lattice::Lattice;
use crate::query::Purpose;
use crate::snapshot::Snapshot;
use crate::tables::words::vocabulary::WordId;
use crate::trees::named::{MISSING, flag};

/// The log probability that a word is unknown, before its letters are priced.
const UNKNOWN_WORD: f32 = -6.0;
/// How much the character model's cost counts. It sees only three letters, and so overprices long words.
const LETTERS_WEIGHT: f32 = 0.6;
/// Keeps the probability of a long unknown word from rounding to zero.
const LEAST_LOG_PROBABILITY: f32 = -60.0;
/// Stands for the class of a word that English lacks: rarer than any that it has.
pub const NOT_ENGLISH: f32 = 100.0;
/// A shorter word with a plural's ending more or less is seldom the same word.
const SHORTEST_SINGULAR: usize = 4;
/// Stands for the probability of a word's other number where it has none.
const NO_TWIN: f32 = 1e-10;

/// How some words fit their place, with their own log probabilities in place of gains.
pub type Measure = (Fit, Gain);

/// Measures `words`, each given with its symbols, in the place of a change.
pub fn measure(
    lattice: &Lattice,
    around: &Surroundings,
    words: &[(WordId, &[u8])],
    cache: &mut Correlations,
) -> Measure {
    let snapshot = lattice.snapshot();
    let alone = |&(word, symbols): &(WordId, &[u8])| match word {
        WordId::UNKNOWN => {
            (UNKNOWN_WORD - LETTERS_WEIGHT * snapshot.letters().cost(symbols)).max(LEAST_LOG_PROBABILITY).exp()
        }
        word => snapshot.evidence().probability(word),
    };
    let probabilities: ArrayVec<f32, LONGEST> = words.iter().map(alone).collect();
    let rarest = (0..words.len()).min_by(|&a, &b| probabilities[a].total_cmp(&probabilities[b])).unwrap_or(0);
    let ((word, symbols), window) = (words[rarest], around.around(words.iter().map(|word| word.0)));

    let mut fit = of_word(snapshot, word, symbols);
    fit.frequency = probabilities[rarest].ln();
    fit.commonest = probabilities.iter().copied().fold(0.0, f32::max).ln();
    fit.shortest = words.iter().map(|word| word.1.len()).min().unwrap_or(0) as f32;
    let sums = language::add_models(&mut fit, snapshot.evidence(), &window, &probabilities);
    language::add_word_order(&mut fit, snapshot.evidence(), &window);
    documents::add_correlation(
        &mut fit,
        snapshot,
        lattice.query().purpose(),
        &window,
        window.inside.start + rarest,
        cache,
    );
    kinds::add_counts(&mut fit, snapshot.kinds(), word);
    kinds::add_wholes(&mut fit, snapshot, &window);
    if lattice.query().is_unspaced() {
        plausibility::add_segments(&mut fit, snapshot, &window);
    } else if lattice.query().purpose() == Purpose::Correction {
        plausibility::add_kin(&mut fit, snapshot, &window, word, symbols);
    }
    if symbols.len() >= SHORTEST_SINGULAR {
        let mut twins = snapshot.vocabulary().other_numbers(symbols);
        twins.retain(|twin| snapshot.evidence().is_held(*twin));
        fit.twin = twins.iter().map(|&twin| snapshot.evidence().probability(twin)).fold(NO_TWIN, f32::max).ln();
        kinds::add_twins_beside(&mut fit, snapshot.kinds(), &window, &twins);
    }
    (fit, sums)
}

fn of_word(snapshot: &Snapshot, word: WordId, symbols: &[u8]) -> Fit {
    let mut fit = Fit {
        listed: flag(snapshot.evidence().is_listed(word)),
        doubt: snapshot.about(word).doubt(),
        letters: snapshot.letters().cost(symbols) / (symbols.len() + 1) as f32,
        worst_letter: snapshot.letters().worst(symbols),
        ..Fit::default()
    };
    if snapshot.language().has_built_in_words() {
        let grade = snapshot.vocabulary().built_in_grade(word);
        fit.english = if grade.class == 0 { NOT_ENGLISH } else { grade.class.into() };
        fit.thing = if grade.senses == [0; 4] { MISSING } else { grade.senses[3].into() };
    }
    plausibility::add_background(&mut fit, snapshot, word);
    fit
}
