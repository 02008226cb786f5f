//! Gives each field its role, by its name or else by its values.

use foldhash::HashSet;

use crate::plain::Role;
use crate::snapshot::Snapshot;
use crate::tables::counts::entry::{Entry, Passage};
use crate::tables::words::vocabulary::WordId;
use crate::text::words;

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
/// Values are codes or measures if this share of their words have digits.
const NUMBERS: f32 = 0.5;
/// So many documents show which field their cards' titles come from.
const TITLED: usize = 200;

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
pub struct FieldCensus {
    fields: Vec<Values>,
    /// The titles of the first documents, each with the document's short values.
    titled: Vec<(String, Vec<Passage>)>,
}

impl FieldCensus {
    pub fn add(&mut self, entry: &Entry) {
        if let Some(card) = entry.card.as_ref().filter(|_| self.titled.len() < TITLED) {
            let short = entry.passages.iter().filter(|passage| passage.is_whole).take(TITLED);
            self.titled.push((card.title.clone(), short.cloned().collect()));
        }
        for passage in entry.passages.iter().filter(|passage| passage.weight > 0) {
            if self.fields.len() <= passage.field as usize {
                self.fields.resize(passage.field as usize + 1, Values::default());
            }
            let values = &mut self.fields[passage.field as usize];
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
        let has_values = |field: usize| self.fields.get(field).is_some_and(|values| values.count > 0);
        let is_title = |(field, name): (usize, &String)| has_values(field) && Role::by_name(name) == Some(Role::Title);
        let naming = self.naming_field(snapshot).filter(|&field| self.by_values(snapshot, field) == Role::Title);
        let has_titles = naming.is_some() || snapshot.fields().iter().enumerate().any(is_title);
        let role = |(field, name): (u32, &String)| match Role::by_name(name) {
            Some(role) => role,
            // Where nothing else names a document, a short `description` does.
            None if !has_titles || naming == Some(field) => self.by_values(snapshot, field),
            None if Role::is_named_as_text(name) => Role::Text,
            None => self.beside_titles(snapshot, field),
        };
        (0..).zip(snapshot.fields()).map(role).collect()
    }

    /// The field that most of the cards have their titles from.
    fn naming_field(&self, snapshot: &Snapshot) -> Option<u32> {
        let mut counts = vec![0; self.fields.len()];
        for (title, values) in &self.titled {
            let keys = words::keys(title);
            let is_title =
                |value: &&Passage| value.words.iter().map(|&word| snapshot.vocabulary().text(word)).eq(&keys);
            if let Some(count) = values.iter().find(is_title).and_then(|value| counts.get_mut(value.field as usize)) {
                *count += 1;
            }
        }
        counts.iter().position(|count| 2 * count > self.titled.len()).map(|field| field as u32)
    }

    /// The role of a field of an unknown name, where another has the titles.
    fn beside_titles(&self, snapshot: &Snapshot, field: u32) -> Role {
        let role = self.by_values(snapshot, field);
        if role != Role::Title {
            return role;
        }
        let (values, vocabulary) = (&self.fields[field as usize], snapshot.vocabulary());
        let is_short = values.words as f32 <= LONGEST_FACET * values.count as f32;
        let has_digit = |word: WordId| vocabulary.text(word).contains(|c: char| c.is_ascii_digit());
        if is_short && share(snapshot, field, has_digit) < NUMBERS { Role::Facet } else { Role::Text }
    }

    fn by_values(&self, snapshot: &Snapshot, field: u32) -> Role {
        let Some(values) = self.fields.get(field as usize).filter(|values| values.count > 0) else { return Role::Text };
        let (count, length) = (values.count as f32, values.words as f32 / values.count as f32);
        let is_stop_word = |word: WordId| word.0 < COMMONEST && snapshot.vocabulary().is_stop_word(word);
        let are_sentences =
            || values.sentences as f32 >= FULL_STOPS * count || share(snapshot, field, is_stop_word) >= STOP_WORDS;
        if values.whole == 0 || length > LONGEST_TITLE || (length > SHORTEST_SENTENCE && are_sentences()) {
            return Role::Text;
        }
        let repeats = (values.distinct.len() as f32) < DISTINCT_FACETS * values.count.min(COMPARED) as f32;
        // A document's only field stands for it, however often it repeats.
        if self.fields.len() > 1 && values.count >= FEWEST_FACETS && length <= LONGEST_FACET && repeats {
            Role::Facet
        } else {
            Role::Title
        }
    }
}

/// What share of a field's words pass a test.
fn share(snapshot: &Snapshot, field: u32, is_counted: impl Fn(WordId) -> bool) -> f32 {
    let (mut counted, mut all) = (0, 0);
    for word in (0..snapshot.vocabulary().len() as u32).map(WordId) {
        let uses = u64::from(snapshot.kinds().corpus().in_field(word, field));
        all += uses;
        counted += if uses > 0 && is_counted(word) { uses } else { 0 };
    }
    counted as f32 / all.max(1) as f32
}
