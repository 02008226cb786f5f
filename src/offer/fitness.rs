//! What is never offered, whatever the ranker would make of it: typos, secrets and junk.

use crate::evidence::log::junk::looks_like_junk;
use crate::snapshot::Snapshot;
use crate::tables::words::vocabulary::{Vocabulary, WordId};
use crate::text::distance::Pattern;

/// A word with this many digits may be a password or a code.
const CODE_DIGITS: usize = 3;
/// So may a word of this length that has any digit.
const CODE_LENGTH: usize = 5;
/// Such a word is no secret once this many documents hold it, quotes aside.
const CODE_DOCUMENTS: u32 = 5;
/// A number with this many digits comes only from documents.
const LONG_NUMBER: usize = 7;
/// A word is doubled on purpose, as in `bora bora`, if it is so in one of this many uses.
const STUTTERS: u32 = 5;
/// A search is a typo of one that is an edit away and has this many times its users.
const COMMONER: u32 = 3;

/// Whether a word may be brought into a completion at all.
pub fn is_fit(snapshot: &Snapshot, word: WordId) -> bool {
    snapshot.evidence().probability(word) > 0.0
        && snapshot.evidence().admits(word)
        && !snapshot.about(word).is_typo()
        && !snapshot.about(word).is_blocked()
        && !snapshot.about(word).is_offensive()
        && !may_be_grim(snapshot, word)
        && (snapshot.vocabulary().traits(word).digits() < LONG_NUMBER
            || snapshot.kinds().corpus().totals(word).entries > 0)
}

/// Whether only a word list has a word, and it is grim. Where that cannot be told, only the owner's lists are trusted.
fn may_be_grim(snapshot: &Snapshot, word: WordId) -> bool {
    let evidence = snapshot.evidence();
    snapshot.kinds().corpus().totals(word).count == 0
        && !evidence.is_seen([word])
        && snapshot.language().is_grim(snapshot.vocabulary().text(word)).unwrap_or_else(|| !evidence.is_owners(word))
}

/// Whether a word is a number or a code that few documents hold, and so waits until some of it is typed.
pub fn is_secret(snapshot: &Snapshot, word: WordId) -> bool {
    let (vocabulary, totals) = (snapshot.vocabulary(), snapshot.kinds().corpus().totals(word));
    let digits = vocabulary.traits(word).digits();
    (digits >= CODE_DIGITS || (digits > 0 && vocabulary.symbols(word).len() >= CODE_LENGTH))
        && totals.entries.min(totals.count) < CODE_DOCUMENTS
}

/// Whether a word only doubles the one before it, as no text does.
pub fn is_stutter(snapshot: &Snapshot, before: &[WordId], word: WordId) -> bool {
    let is_rare =
        |last| snapshot.evidence().texts().all(|text| text.count([last, word]) * STUTTERS < text.count([word]).max(1));
    before
        .last()
        .is_some_and(|&last| last != WordId::UNKNOWN && snapshot.vocabulary().same_lemma(last, word) && is_rare(last))
}

/// Whether words that no document holds together look like an attack, or a person's number or address.
pub fn is_junk(vocabulary: &Vocabulary, words: &[WordId]) -> bool {
    let known = words.iter().filter(|&&word| word != WordId::UNKNOWN);
    looks_like_junk(&known.map(|&word| vocabulary.text(word)).collect::<Vec<_>>())
}

/// Whether a search that finds no document is a slip for a much commoner one, as `dues ex` is.
pub fn is_logged_typo(snapshot: &Snapshot, words: &[WordId]) -> bool {
    let (vocabulary, mut other) = (snapshot.vocabulary(), words.to_vec());
    let users = |words: &[WordId]| snapshot.popular().find(words, vocabulary).map_or(0, |search| search.users);
    let (least, mut is_typo) = (COMMONER.saturating_mul(users(words).max(1)), false);
    for (at, &word) in words.iter().enumerate().filter(|(_, word)| **word != WordId::UNKNOWN) {
        if vocabulary.traits(word).digits() > 0 || snapshot.kinds().corpus().totals(word).count > 0 {
            continue;
        }
        let symbols = vocabulary.symbols(word);
        let Some(pattern) = Pattern::new(symbols).filter(|_| symbols.len() > CODE_DIGITS) else { continue };
        vocabulary.near(&pattern, 1, |near, _| {
            other[at] = near;
            is_typo |= users(&other) >= least;
        });
        other[at] = word;
    }
    is_typo
}
