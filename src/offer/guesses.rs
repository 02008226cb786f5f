//! Words that finish the prefix though no document has them with the others. People often want what a shop lacks.

use super::candidates::followers;
use super::context::Context;
use super::fitness::{is_fit, is_secret, is_stutter};
use super::item::SuggestionSource;
use super::maker::Maker;
use super::words::needs_more;
use crate::snapshot::Match;
use crate::tables::words::vocabulary::WordId;

/// From this many typed symbols on, common words are guessed. Fewer start too many.
const SHORTEST_GUESSED: usize = 3;
/// How many of the commonest words under the prefix are tried, and of those that follow the last word.
const TRIED: usize = 3;

pub fn add(maker: &mut Maker) {
    let (context, snapshot, documents) = (maker.context, maker.context.snapshot, maker.context.snapshot.documents());
    // A word of which nothing is typed is not guessed at.
    if context.prefix().is_empty() {
        return;
    }
    let mut words: Vec<WordId> = context.reading.guesses.iter().map(|guess| guess.0).collect();
    for word in common(context) {
        if !words.contains(&word) {
            words.push(word);
        }
    }
    for word in words {
        if maker.finishes.has(word) || !is_fit(snapshot, word) || !may_guess(context, word) {
            continue;
        }
        let found = documents.size(&documents.narrow(context.holders, &[word], context.closeness));
        if found > 0 || context.closeness != Match::Exact {
            maker.add_fit(&[word], found, SuggestionSource::Words);
        }
    }
}

/// Offers the reading's words alone, where nothing is typed of another: they may still have needed correcting.
pub fn add_itself(maker: &mut Maker) {
    let (context, words) = (maker.context, maker.context.reading.words());
    if !words.is_empty() && context.reading.start() == context.query.symbols().len() {
        let found = context.snapshot.documents().size(context.holders);
        if found > 0 || context.closeness != Match::Exact {
            maker.add_whole(&[], found, SuggestionSource::Words);
        }
    }
}

/// The documents' commonest words under the prefix. Their order is that of all documents, so a filter gets none.
fn common(context: &Context) -> Vec<WordId> {
    let (snapshot, before, prefix) = (context.snapshot, context.reading.words(), context.prefix());
    if prefix.len() < SHORTEST_GUESSED || before.is_empty() || context.needs_documents() {
        return Vec::new();
    }
    let mut words = followers(snapshot, before, prefix, TRIED);
    words.extend(context.vocabulary().own().take(1).flat_map(|built| built.starting(prefix).take(TRIED)));
    words.retain(|&word| {
        snapshot.kinds().corpus().totals(word).entries > 0
            && context.vocabulary().symbols(word).starts_with(prefix)
            && !needs_more(context, word)
            && !before.iter().any(|&other| context.vocabulary().same_lemma(word, other))
    });
    words
}

fn may_guess(context: &Context, word: WordId) -> bool {
    let (snapshot, vocabulary) = (context.snapshot, context.vocabulary());
    // A number that only searches hold may be a piece of somebody's own.
    let is_piece = is_secret(snapshot, word)
        && snapshot.kinds().log().totals(word).count > 0
        && snapshot.kinds().corpus().totals(word).count == 0;
    !is_piece && !vocabulary.is_stop_word(word) && !is_stutter(snapshot, context.reading.words(), word)
}
