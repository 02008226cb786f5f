//! The words that may finish a reading's prefix, before anything is known of what they find.

use super::context::Context;
use crate::snapshot::settings::Stage;
use crate::snapshot::{Origin, Snapshot};
use crate::tables::counts::counted::Side;
use crate::tables::documents::doc_set::DocSet;
use crate::tables::documents::forward::heads_under;
use crate::tables::words::vocabulary::WordId;

/// How many words are taken from the documents that hold the earlier ones.
const FROM_DOCUMENTS: usize = 10;
/// How many are taken from those documents' titles.
const FROM_TITLES: usize = 6;
/// How many are taken from what follows the last words.
const FROM_FOLLOWERS: usize = 6;
/// How many of the commonest words under the prefix are taken for a first word, which has no context.
const FIRST_WORDS: usize = 14;
/// How many of them are taken for a later word, which has the other sources.
const LATER_WORDS: usize = 4;
/// How many titles are read for their words.
const TITLES_READ: usize = 24;
/// How many of a word's commonest followers are searched for the prefix.
const FOLLOWERS: usize = 800;
/// How many of a pair's are. A pair has far fewer.
const PREDICTIONS: usize = 100;
/// Among words that are in as many of the documents, the very commonest come last: they are not keywords.
const FUNCTION_WORDS: u32 = 150;

/// How hard to look.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    Usual,
    /// The usual places gave too little.
    Thorough,
}

#[derive(Clone, Copy)]
pub struct Candidate {
    pub word: WordId,
    /// About how many of the reading's documents hold it, if reading them has shown that.
    pub documents: Option<u32>,
    /// The share of the titles with the earlier words that hold it, if there are any.
    pub in_titles: Option<f32>,
}

/// The candidates, and whether they are all that the documents have.
pub fn candidates(context: &Context, effort: Effort) -> (Vec<Candidate>, bool) {
    let (documents, vocabulary, prefix) = (context.snapshot.documents(), context.vocabulary(), context.prefix());
    let (before, more) = (context.reading.words(), if effort == Effort::Thorough { 4 } else { 1 });
    let scale = more * context.limit.div_ceil(5).max(1);
    let is_short = documents.are_short();
    let is_read = !matches!(context.holders, DocSet::All)
        && !context.query.is_unspaced()
        && (!prefix.is_empty() || is_short || effort == Effort::Thorough);
    let scanned = if is_read { documents.words_in(context.holders, prefix) } else { Default::default() };
    let size = documents.size(context.holders);
    let is_whole = is_read && scanned.entries == size;
    let needs_no_document = !documents.exist() || context.snapshot.evidence().has(Origin::Plugged);
    let are_all = is_whole && !needs_no_document && scanned.words.len() <= scale * FROM_DOCUMENTS;
    if are_all && scanned.words.is_empty() {
        return (Vec::new(), true);
    }
    let titled = if is_short { None } else { words_in_titles(context) };

    let mut words: Vec<WordId> = commonest(context.snapshot, &scanned.words, scale * FROM_DOCUMENTS).collect();
    if !are_all {
        words.extend(context.reading.guesses.iter().map(|&(word, _)| word));
        words.extend(titled.iter().flat_map(|(words, _)| commonest(context.snapshot, words, scale * FROM_TITLES)));
        words.extend(followers(context.snapshot, before, prefix, scale * FROM_FOLLOWERS));
    }
    if !prefix.is_empty() && (!is_whole || needs_no_document) {
        let most = scale * if before.is_empty() || !documents.exist() { FIRST_WORDS } else { LATER_WORDS };
        for tier in vocabulary.own() {
            for word in tier.starting(prefix).take(most) {
                // The trie has one word for each row of symbols, and accents may make others.
                if vocabulary.language().accents_matter() {
                    words.extend(tier.spellings(vocabulary.symbols(word)));
                } else {
                    words.push(word);
                }
            }
        }
    }
    words.sort_unstable();
    words.dedup();
    words.retain(|&word| prefix.is_empty() || vocabulary.symbols(word).starts_with(prefix));

    let hits =
        |counts: &[(WordId, u32)], word| counts.binary_search_by_key(&word, |hit| hit.0).map_or(0, |at| counts[at].1);
    let candidate = |word| {
        // One hit in a sample says little about how many there are.
        let hits_in_sample = Some(hits(&scanned.words, word)).filter(|&hits| is_whole || hits > 2);
        Candidate {
            word,
            documents: hits_in_sample
                .map(|hits| (u64::from(hits) * u64::from(size) / u64::from(scanned.entries.max(1))) as u32),
            in_titles: titled.as_ref().map(|(words, all)| hits(words, word) as f32 / *all as f32),
        }
    };
    (words.into_iter().map(candidate).collect(), are_all)
}

fn commonest(snapshot: &Snapshot, counts: &[(WordId, u32)], most: usize) -> impl Iterator<Item = WordId> + use<> {
    let (corpus, mut counts) = (snapshot.kinds().corpus(), counts.to_vec());
    let rank = |&(word, count): &(WordId, u32)| (u32::MAX - count, word.0 < FUNCTION_WORDS);
    // A tie goes to the commoner word. Numbers are in that order only until something changes.
    if counts.len() > most && corpus.has_changes() {
        let by_uses = |word| (u32::MAX - corpus.totals(word).count, snapshot.vocabulary().head(word));
        counts.select_nth_unstable_by(most, |a, b| rank(a).cmp(&rank(b)).then_with(|| by_uses(a.0).cmp(&by_uses(b.0))));
    } else if counts.len() > most {
        counts.select_nth_unstable_by_key(most, |hit| (rank(hit), hit.0));
    }
    counts.into_iter().take(most).map(|(word, _)| word)
}

/// The words under the prefix in the titles that hold the earlier words, each with the weight of its
/// titles, and the weight of all.
fn words_in_titles(context: &Context) -> Option<(Vec<(WordId, u32)>, u32)> {
    let (mut words, mut all) = (Vec::new(), 0u32);
    let starts_so = starts_with(context.snapshot, context.prefix());
    for (title, weight) in context.snapshot.documents().titles(context.reading.required(), TITLES_READ) {
        words.extend(title.iter().map(|&word| (WordId(word), weight)).filter(|&(word, _)| starts_so(word)));
        all = all.saturating_add(weight);
    }
    words.sort_unstable();
    let sum = |same: &[(WordId, u32)]| (same[0].0, same.iter().map(|hit| hit.1).fold(0, u32::saturating_add));
    (all > 0).then(|| (words.chunk_by(|a, b| a.0 == b.0).map(sum).collect(), all))
}

/// A quick test of whether a word's first eight symbols agree with a prefix.
fn starts_with<'a>(snapshot: &'a Snapshot, prefix: &[u8]) -> impl Fn(WordId) -> bool + Copy + use<'a> {
    let (vocabulary, (low, high), is_any) =
        (snapshot.vocabulary(), heads_under(prefix).into_inner(), prefix.is_empty());
    move |word| is_any || (low..=high).contains(&vocabulary.head(word))
}

/// The `most` words under a prefix that are likeliest to follow the last one or two of `before` in some text.
pub fn followers(snapshot: &Snapshot, before: &[WordId], prefix: &[u8], most: usize) -> Vec<WordId> {
    let Some(&last) = before.last().filter(|&&last| last != WordId::UNKNOWN && snapshot.runs(Stage::Context)) else {
        return Vec::new();
    };
    let (vocabulary, mut best) = (snapshot.vocabulary(), Vec::<(f32, WordId)>::with_capacity(4 * most));
    let has_pair = before.len() > 1 && before[before.len() - 2] != WordId::UNKNOWN;
    for text in snapshot.evidence().texts() {
        let after_pair = has_pair.then(|| (text.predictions(before), PREDICTIONS));
        for (neighbours, looked_at) in after_pair.into_iter().chain([(text.neighbours(last, Side::After), FOLLOWERS)]) {
            let each = 1.0 / (neighbours.total() as f32 + 1.0);
            for (word, count) in neighbours.commonest(looked_at, most, starts_with(snapshot, prefix), vocabulary) {
                match best.iter_mut().find(|other| other.1 == word) {
                    Some(same) => same.0 = same.0.max(count as f32 * each),
                    None => best.push((count as f32 * each, word)),
                }
            }
        }
    }
    best.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then_with(|| vocabulary.head(a.1).cmp(&vocabulary.head(b.1))));
    best.into_iter().take(most).map(|(_, word)| word).collect()
}
