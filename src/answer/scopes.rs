//! The commonest values of a field among the documents that a suggestion finds: `hose` *in Garden*.

use super::suggestion::{Scope, Suggestion};
use crate::snapshot::filter::{tag, value_of};
use crate::snapshot::{Match, Snapshot};
use crate::tables::vocabulary::WordId;
use crate::text::words::words;

const MOST: usize = 3;
/// So many documents choose the values, which bounds the time for a common suggestion.
const SAMPLE: usize = 64;
/// So many of those values are then counted in all the documents: one more than is shown, since a sample can err.
const COUNTED: usize = 4;

pub fn add(snapshot: &Snapshot, field: &str, suggestion: &mut Suggestion) {
    let (documents, vocabulary, text) = (snapshot.documents(), snapshot.vocabulary(), &suggestion.text);
    let mut required: Vec<WordId> = words(text).map(|word| vocabulary.find_typed(&text[word])).collect();
    required.retain(|&word| word == WordId::UNKNOWN || !vocabulary.is_stop_word(word));
    let (holders, of_field) = (documents.holding(&required, Match::AnyNumber), tag(&field.to_lowercase(), ""));
    let mut tags: Vec<u32> =
        holders.sample(SAMPLE).into_iter().flat_map(|document| documents.cards().tags(document)).copied().collect();
    tags.sort_unstable();
    let mut counts: Vec<(u32, &str, WordId)> = Vec::new();
    for same in tags.chunk_by(|a, b| a == b) {
        let (word, key) = (WordId(same[0]), vocabulary.text(WordId(same[0])));
        // `a|b` is a value for filters, beside `a` and `b`, but nobody wants to read it.
        let is_parted = || {
            key.split_once('|')
                .is_some_and(|(first, _)| tags.contains(&vocabulary.find(first.trim_end_matches("%20")).0))
        };
        counts.extend((key.starts_with(&of_field) && !is_parted()).then_some((same.len() as u32, key, word)));
    }
    let commonest_first = |a: &(u32, &str, WordId), b: &(u32, &str, WordId)| (b.0, a.1).cmp(&(a.0, b.1));
    counts.sort_unstable_by(commonest_first);
    counts.truncate(COUNTED);
    if documents.size(&holders) as usize > SAMPLE {
        for (count, _, word) in &mut counts {
            *count = documents.size(&documents.narrow(&holders, &[*word], Match::Exact));
        }
        counts.sort_unstable_by(commonest_first);
    }
    let scope =
        |&(documents, key, _): &(u32, &str, WordId)| Some(Scope { value: value_of(key, &of_field)?, documents });
    suggestion.scopes = counts.iter().filter_map(scope).take(MOST).collect();
}
