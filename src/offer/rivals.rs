//! The features of an offer that depend on what else is offered for the box.

use super::describe::log;
use super::item::{Offer, SuggestionSource};
use super::reading::Reading;
use crate::lattice::{Lattice, Step};
use crate::query::Token;
use crate::trees::named::{MISSING, flag};

pub fn compare(lattice: &Lattice, readings: &[Reading], offers: &mut [Offer]) {
    let found = |offer: &Offer| readings[offer.reading].probability() * offer.documents as f32;
    let all_documents: f32 = offers.iter().map(found).sum();
    let as_typed: f32 = offers.iter().filter(|offer| readings[offer.reading].edits() == 0.0).map(found).sum();
    let likeliest = readings.iter().filter(|reading| reading.prefix().is_some());
    let likeliest = likeliest.max_by(|a, b| a.probability().total_cmp(&b.probability()));
    let fewest_typos = likeliest.map_or(0, |best| typos_kept(lattice, best));
    for (place, reading) in readings.iter().enumerate() {
        let kept_typos = typos_kept(lattice, reading).saturating_sub(fewest_typos) as f32;
        let own = offers.iter().filter(|offer| offer.reading == place);
        let heaviest = own.map(|offer| offer.features.behind).fold(MISSING, f32::max);
        for offer in offers.iter_mut().filter(|offer| offer.reading == place) {
            let changes_right_word = flag(changes_right_word(lattice, reading, offer));
            let word = offer.words.get(reading.words().len()).filter(|_| offer.tail.is_none());
            let f = &mut offer.features;
            (f.reading, f.kept_typos, f.changes_right_word) =
                (log(reading.probability()), kept_typos, changes_right_word);
            f.all_documents = all_documents.ln_1p();
            if f.behind != MISSING {
                f.behind -= heaviest;
            }
            if !reading.guesses().is_empty() {
                let guesses = reading.guesses().iter().filter(|guess| Some(&guess.0) == word);
                f.guessed = log(guesses.map(|guess| guess.1).sum::<f32>() / reading.probability());
            }
            // A term has no share among the words that finish a prefix, so it starts from its share of the documents.
            // What needs a typo is no rival of what was typed right.
            if offer.source == SuggestionSource::Term {
                let rivals = if reading.edits() == 0.0 { as_typed } else { all_documents };
                f.prior += log((offer.documents as f32 + 1.0) / (rivals + 1.0)).min(0.0);
            }
        }
    }
}

/// How many words a reading leaves as typed that are unknown, or are known as typos.
fn typos_kept(lattice: &Lattice, reading: &Reading) -> usize {
    let is_typo = |step: &&Step| step.signals().unknown > 0.0 || lattice.snapshot().about(step.first_word()).is_typo();
    reading.steps().iter().map(|&step| lattice.step(step)).filter(|step| step.is_typed()).filter(is_typo).count()
}

/// Whether an offer changes a word that the documents or the language have, as it stands in the box.
fn changes_right_word(lattice: &Lattice, reading: &Reading, offer: &Offer) -> bool {
    let (snapshot, query) = (lattice.snapshot(), lattice.query());
    if reading.edits() == 0.0 {
        return false;
    }
    let is_right = |token: &Token| {
        (snapshot.evidence().is_seen([token.word()]) || snapshot.evidence().is_listed(token.word()))
            && !snapshot.about(token.word()).is_typo()
    };
    let mut changed = reading.steps().iter().map(|&step| lattice.step(step)).filter(|step| step.signals().edits > 0.0);
    let respells = |last: &Token| {
        reading.start() == last.span().start
            && reading.prefix() != Some(query.symbols_of(last))
            && !offer.words.contains(&last.word())
    };
    changed.any(|step| query.tokens_in(&step.span()).iter().all(is_right))
        || query.tokens().last().is_some_and(|last| respells(last) && is_right(last))
}
