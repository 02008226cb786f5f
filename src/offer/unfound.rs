//! The last resort: the word is finished from the best evidence, though it finds nothing.

use super::fitness::{is_fit, is_junk, is_secret, is_stutter};
use super::item::{Offer, SuggestionSource, Worth};
use super::reading::Reading;
use crate::query::Query;
use crate::snapshot::{Match, Snapshot};
use crate::tables::documents::doc_set::DocSet;
use crate::tables::words::vocabulary::WordId;

/// Beside the best, a guess is offered if it has this share of the best's probability.
const PLAUSIBLE: f32 = 0.03;

/// `holders` are the documents of each reading.
pub fn offers(
    snapshot: &Snapshot,
    query: &Query,
    readings: &[Reading],
    holders: &[DocSet],
    closeness: Match,
) -> Vec<Offer> {
    let mut offers = Vec::new();
    for (place, reading) in readings.iter().enumerate() {
        let mut add = |words: Vec<WordId>, probability| {
            let others = words.strip_prefix(reading.required()).unwrap_or(&words);
            let documents = snapshot.documents().size(&snapshot.documents().narrow(&holders[place], others, closeness));
            if documents > 0 || (closeness != Match::Exact && !is_junk(snapshot.vocabulary(), &words)) {
                offers.push(Offer {
                    probability,
                    documents,
                    ..Offer::new(place, words, SuggestionSource::Words, Worth::Given)
                });
            }
        };
        if reading.prefix().is_none_or(<[u8]>::is_empty) {
            // A word of which nothing is typed is not guessed at, but the others may need correcting.
            if reading.start() == query.symbols().len() {
                add(reading.words().to_vec(), reading.probability());
            }
            continue;
        }
        for &(word, probability) in &reading.guesses {
            // A number that only searches hold may be a piece of somebody's own.
            let is_piece = is_secret(snapshot, word)
                && snapshot.kinds().log().totals(word).count > 0
                && snapshot.kinds().corpus().totals(word).count == 0;
            let is_stray = snapshot.vocabulary().is_stop_word(word) || is_stutter(snapshot, reading.words(), word);
            if is_fit(snapshot, word) && !is_stray && !is_piece {
                add([reading.words(), &[word]].concat(), probability);
            }
        }
    }
    let best = offers.iter().map(|offer| offer.probability).fold(0.0, f32::max);
    offers.retain(|offer| offer.probability >= PLAUSIBLE * best);
    offers
}
