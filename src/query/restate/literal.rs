//! What an engine needs that takes each word literally: it has no stop words, and knows no plurals.

use super::holders::holders;
use super::restatement::Restatement;
use crate::order::Order;
use crate::query::token::Token;
use crate::query::typed::Query;
use crate::snapshot::{Match, Snapshot};
use crate::tables::words::vocabulary::WordId;
use crate::text::words::chunks;

/// The restatements by which such an engine finds some of the documents that hold a query:
/// `fence picket garden` for `fence pickets for garden`. There are none if it finds some as it is.
pub fn literally(snapshot: &Snapshot, query: &Query) -> Vec<Restatement> {
    let (documents, vocabulary) = (snapshot.documents(), snapshot.vocabulary());
    let words: Vec<WordId> = query.tokens().iter().map(Token::word).collect();
    if !query.is_plain() || words.contains(&WordId::UNKNOWN) || documents.any_holds(&words) {
        return Vec::new();
    }
    let (mut holders, mut changes) = (holders(snapshot, query), Vec::new());
    if holders.is_empty() {
        return changes;
    }
    let (stop_words, others): (Vec<&Token>, Vec<&Token>) =
        query.tokens().iter().partition(|token| vocabulary.is_stop_word(token.word()));
    for token in others {
        let mut numbers = [token.word()].into_iter().chain(vocabulary.other_numbers(vocabulary.symbols(token.word())));
        let Some(held) = numbers.find(|&word| documents.any_of(&holders, word, Match::Exact)) else { continue };
        holders = documents.narrow(&holders, &[held], Match::Exact);
        if held != token.word() {
            changes.push(Restatement::spelling(token.bytes(), vocabulary.text(held)));
        }
    }
    for token in stop_words {
        if documents.any_of(&holders, token.word(), Match::Exact) {
            holders = documents.narrow(&holders, &[token.word()], Match::Exact);
        } else if chunks(query.text()).any(|chunk| chunk == token.bytes()) {
            changes.push(Restatement::spelling(token.bytes(), ""));
        }
    }
    changes.order_by_key(|change| change.bytes.start);
    changes
}
