//! Which documents a query finds as it is written.

use crate::query::typed::Query;
use crate::snapshot::{Match, Snapshot};
use crate::tables::documents::doc_set::DocSet;
use crate::tables::words::vocabulary::WordId;
use crate::text::words::words;

/// How many documents' titles are read to see how they write some words.
const TITLES_READ: usize = 12;

/// The titles and headings of a few documents that hold a text's words.
pub fn titles_holding(snapshot: &Snapshot, text: &str) -> Vec<String> {
    let words: Vec<WordId> = words(text).map(|word| snapshot.vocabulary().find_typed(&text[word])).collect();
    let (documents, mut titles) = (snapshot.documents(), Vec::new());
    for document in documents.holding(&words, Match::Exact).sample(TITLES_READ) {
        if let Some((_, card)) = documents.cards().get(document) {
            titles.extend(card.names().map(str::to_lowercase));
        }
    }
    titles
}

/// The documents that hold a finished query's words as they are written, in either number. Stop words count only if
/// there are no others, and so do the words that a document can match without.
pub fn holders(snapshot: &Snapshot, query: &Query) -> DocSet {
    let mut words = Vec::new();
    for token in query.tokens().iter().filter(|token| !token.is_optional()) {
        if token.parts().is_empty() {
            words.push(token.word());
        } else {
            words.extend(token.parts());
        }
    }
    if words.is_empty() {
        let known = query.tokens().iter().map(|token| token.word()).filter(|word| word.is_own());
        return snapshot.documents().holding_any(&known.collect::<Vec<_>>());
    }
    let is_stop = |&word: &WordId| word != WordId::UNKNOWN && snapshot.vocabulary().is_stop_word(word);
    if !words.iter().all(is_stop) {
        words.retain(|word| !is_stop(word));
    }
    snapshot.documents().holding(&words, Match::AnyNumber)
}
