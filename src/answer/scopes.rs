//! The commonest values of a field among the documents that a suggestion finds: `hose` *in Garden*.

use std::collections::{BTreeMap, BTreeSet};

use super::suggestion::{Scope, Suggestion};
use crate::snapshot::filter::{tag, tags_of, value_of};
use crate::snapshot::{Match, Snapshot};
use crate::tables::words::vocabulary::WordId;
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
    let (holders, field) = (documents.holding(&required, Match::AnyNumber), field.to_lowercase());
    let (of_field, mut sampled) = (tag(&field, ""), BTreeMap::<String, u32>::new());
    for document in holders.sample(SAMPLE) {
        let tags = documents.cards().tags(document).iter();
        let values: BTreeSet<String> =
            tags.filter_map(|&tag| value_of(vocabulary.text(WordId(tag)), &of_field)).collect();
        // `a|b` is a value for filters, beside `a` and `b`, but nobody wants to read it.
        let is_parted = |value: &str| {
            let mut pieces = value.split(['|', ',', ';', '>']);
            value.contains("\\,") || pieces.any(|piece| piece != value && values.contains(piece.trim()))
        };
        for value in values.iter().filter(|value| !is_parted(value)) {
            *sampled.entry(value.clone()).or_default() += 1;
        }
    }
    let mut scopes: Vec<Scope> = sampled.into_iter().map(|(value, documents)| Scope { value, documents }).collect();
    let commonest_first = |a: &Scope, b: &Scope| (b.documents, &a.value).cmp(&(a.documents, &b.value));
    scopes.sort_unstable_by(commonest_first);
    scopes.truncate(COUNTED);
    if documents.size(&holders) as usize > SAMPLE {
        for scope in &mut scopes {
            scope.documents = documents.count_any(&holders, &tags_of(vocabulary, &field, &scope.value, false));
        }
        scopes.sort_unstable_by(commonest_first);
    }
    scopes.truncate(MOST);
    suggestion.scopes = scopes;
}
