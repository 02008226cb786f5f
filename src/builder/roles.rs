//! Gives each field its role, by its name or else by its values.

use foldhash::HashSet;

use crate::plain::Role;
use crate::snapshot::Snapshot;
use crate::tables::counts::entry::Entry;
use crate::tables::words::vocabulary::WordId;

/// How many of a field's values are compared, to see whether they repeat.
const COMPARED: u32 = 2_000;
/// With fewer values than this, repeats do not show a field to be a facet.
const FEWEST_FACETS: u32 = 20;
/// Less than this share of a facet's values differ, since brands and categories repeat.
const DISTINCT_FACETS: f32 = 0.3;
/// A facet's values have at most this many words, on average.
const LONGEST_FACET: f32 = 6.0;
/// Values of more words than this, on average, may be sentences.
const SHORTEST_SENTENCE: f32 = 4.5;
/// They are if this share of them end on a full stop, which titles seldom do.
const FULL_STOPS: f32 = 0.4;
/// They are sentences too if this share of their words are stop words.
const STOP_WORDS: f32 = 0.2;
/// No titles have more words than this, on average.
const LONGEST_TITLE: f32 = 24.0;
/// Stop words are among so many of the commonest.
const COMMONEST: u32 = 300;

#[derive(Clone, Default)]
struct Values {
    count: u32,
    words: u64,
    /// How many were kept whole, and how many end as sentences do.
    whole: u32,
    sentences: u32,
    distinct: HashSet<u64>,
}

/// What the values of each field are like.
#[derive(Default)]
pub struct FieldCensus(Vec<Values>);

impl FieldCensus {
    pub fn add(&mut self, entry: &Entry) {
        for passage in entry.passages.iter().filter(|passage| passage.weight > 0) {
            if self.0.len() <= passage.field as usize {
                self.0.resize(passage.field as usize + 1, Values::default());
            }
            let values = &mut self.0[passage.field as usize];
            if values.count < COMPARED {
                values.distinct.insert(xxhash_rust::xxh3::xxh3_64(bytemuck::cast_slice(&passage.words)));
            }
            values.count += 1;
            values.words += passage.words.len() as u64;
            values.whole += u32::from(passage.is_whole);
            values.sentences += u32::from(passage.joints.last().is_some_and(|joint| joint.ends_sentence()));
        }
    }

    pub fn roles(&self, snapshot: &Snapshot) -> Vec<Role> {
        let has_values = |field: usize| self.0.get(field).is_some_and(|values| values.count > 0);
        let is_title = |(field, name): (usize, &String)| has_values(field) && Role::by_name(name) == Some(Role::Title);
        let has_titles = snapshot.fields().iter().enumerate().any(is_title);
        let role = |(field, name): (u32, &String)| match Role::by_name(name) {
            Some(role) => role,
            // Where nothing else names a document, a short `description` does.
            None if has_titles && Role::is_named_as_text(name) => Role::Text,
            None => self.by_values(snapshot, field),
        };
        (0..).zip(snapshot.fields()).map(role).collect()
    }

    fn by_values(&self, snapshot: &Snapshot, field: u32) -> Role {
        let Some(values) = self.0.get(field as usize).filter(|values| values.count > 0) else { return Role::Text };
        let (count, length) = (values.count as f32, values.words as f32 / values.count as f32);
        let are_sentences =
            || values.sentences as f32 >= FULL_STOPS * count || stop_share(snapshot, field) >= STOP_WORDS;
        if values.whole == 0 || length > LONGEST_TITLE || (length > SHORTEST_SENTENCE && are_sentences()) {
            return Role::Text;
        }
        let repeats = (values.distinct.len() as f32) < DISTINCT_FACETS * values.count.min(COMPARED) as f32;
        // A document's only field stands for it, however often it repeats.
        if self.0.len() > 1 && values.count >= FEWEST_FACETS && length <= LONGEST_FACET && repeats {
            Role::Facet
        } else {
            Role::Title
        }
    }
}

/// About what share of a field's words are stop words.
fn stop_share(snapshot: &Snapshot, field: u32) -> f32 {
    let (corpus, vocabulary) = (snapshot.kinds().corpus(), snapshot.vocabulary());
    let uses = |word: u32| u64::from(corpus.in_field(WordId(word), field));
    let stop_words = (0..COMMONEST.min(vocabulary.len() as u32)).filter(|&word| vocabulary.is_stop_word(WordId(word)));
    stop_words.map(uses).sum::<u64>() as f32 / (0..vocabulary.len() as u32).map(uses).sum::<u64>().max(1) as f32
}
