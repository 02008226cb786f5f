//! Turns documents into [`Entry`]s, for builds and for live changes alike.

use std::hash::{BuildHasher, Hash};

use foldhash::HashSet;
use foldhash::quality::FixedState;

use super::card;
use crate::snapshot::Snapshot;
use crate::snapshot::filter::{self, title_tag};
use crate::source::vendors::VENDORS;
use crate::source::{Document, Sources, amount, lists};
use crate::tables::counts::entry::{Entry, LONGEST_WHOLE, Passage};
use crate::tables::words::vocabulary::WordId;
use crate::text::scan::{Found, scan, scan_with_joints};
use crate::text::terms::{FORM, is_term, is_word};
use crate::text::words;

pub fn id_hash(id: &str) -> u64 {
    xxhash_rust::xxh3::xxh3_64(id.as_bytes())
}

/// A document's passages of text, and its other keys: its forms and its tags.
pub fn text_and_keys(
    document: &Document,
    sources: &Sources,
    mut number: impl FnMut(&str) -> WordId,
) -> (Vec<Passage>, Vec<WordId>) {
    let is_prose = document.is_mail || document.fields.iter().filter(|(name, _)| name == "body").nth(1).is_some();
    let (mut passages, mut forms, mut titles) = (Vec::new(), Forms::default(), Vec::new());
    let boost = boost(document, sources);
    for (field, (name, text)) in (0..).zip(&document.fields) {
        let weight = sources.trust(name).saturating_mul(times_counted(boost));
        if weight == 0 || !document.has_words(name, text, sources) {
            continue;
        }
        let (mut words, mut joints, mut addresses) = (Vec::new(), Vec::new(), Vec::new());
        scan_with_joints(text, |found, key, joint| match found {
            Found::Word => {
                words.push(number(key));
                joints.push(joint);
            }
            Found::Address => addresses.push(number(key)),
            Found::Form => {
                forms.add(number(key), key, words.last().copied(), words.len() == 1 && is_prose && name == "body")
            }
        });
        forms.words.extend(&words);
        if let Some(last) =
            joints.last_mut().filter(|_| text.trim_end().ends_with(['.', '!', '?', '\u{2026}', '。', '؟']))
        {
            *last = last.ending_sentence();
        }
        let is_short = words.len() <= LONGEST_WHOLE && !(is_prose && name == "body");
        if is_short && sources.filtered_by().next().is_some() {
            titles.append(&mut title_tags(text));
        }
        if !words.is_empty() {
            passages.push(Passage::new(field, weight, is_short && addresses.is_empty(), words).with_joints(&joints));
        }
        passages.extend(addresses.into_iter().map(|address| Passage::new(field, weight, is_short, vec![address])));
    }
    let mut keys = forms.finish();
    keys.extend(tags(document, sources).iter().chain(&titles).map(|tag| number(tag)));
    (passages, keys)
}

/// A document's entry. Its fields are numbered by their place in the document.
pub fn from_document(document: &Document, sources: &Sources, mut number: impl FnMut(&str) -> WordId) -> Entry {
    let ((mut passages, keys), boost) = (text_and_keys(document, sources, &mut number), boost(document, sources));
    if let Some(first) = passages.first().filter(|_| !keys.is_empty()) {
        passages.push(Passage::new(first.field, 0, false, keys));
    }
    let card = card::of(document, sources);
    // A title of symbols has no word, and an entry with no passage is one that was deleted.
    let is_title = |(name, text): &(String, String)| VENDORS.is_own_title(name) && text.trim() == card.title;
    if passages.is_empty()
        && !card.title.is_empty()
        && let Some(field) = document.fields.iter().position(is_title)
    {
        passages.push(Passage::new(field as u32, 0, false, vec![number(&title_tag([&*card.title].into_iter()))]));
        passages[0].words.extend(tags(document, sources).iter().map(|tag| number(tag)));
    }
    let card = (!passages.is_empty()).then(|| card.into());
    Entry { id: document.id.clone(), passages, boost, card, ..Entry::default() }
}

/// Takes out of a stored document what `sources` would no longer put in: the words of a field that is not trusted, and
/// the parts of a permission.
pub fn withhold(entry: &mut Entry, from: &Snapshot, sources: &Sources) {
    let text = |word: WordId| from.vocabulary().text(word);
    let is_trusted =
        |passage: &Passage| from.fields().get(passage.field as usize).is_none_or(|name| sources.trust(name) > 0);
    let (mut kept, mut keys) = take_apart(std::mem::take(&mut entry.passages), text, is_trusted);
    let parts: Vec<String> = sources.each_permission().map(|field| filter::part_tag(field, "")).collect();
    keys.retain(|&key| !parts.iter().any(|start| text(key).starts_with(start)));
    if let Some(first) = kept.first().filter(|_| !keys.is_empty()) {
        kept.push(Passage::new(first.field, 0, false, keys));
    }
    entry.passages = kept;
}

/// The text of a stored document that `is_kept`, and its other keys, without the forms and titles that only the rest had.
pub fn take_apart<'a>(
    passages: Vec<Passage>,
    text: impl Fn(WordId) -> &'a str,
    is_kept: impl Fn(&Passage) -> bool,
) -> (Vec<Passage>, Vec<WordId>) {
    let is_text = |passage: &Passage| passage.words.first().is_some_and(|&word| is_word(text(word)));
    let (texts, keys): (Vec<Passage>, Vec<Passage>) = passages.into_iter().partition(is_text);
    let (kept, gone): (Vec<Passage>, Vec<Passage>) = texts.into_iter().partition(is_kept);
    let mut keys: Vec<WordId> = keys.into_iter().flat_map(|passage| passage.words).collect();
    if gone.is_empty() {
        return (kept, keys);
    }
    let titles = |passages: &[Passage]| -> HashSet<String> {
        let wholes = passages.iter().filter(|passage| passage.is_whole);
        wholes.map(|whole| title_tag(whole.words.iter().map(|&word| text(word)))).collect()
    };
    let (kept_titles, gone_titles) = (titles(&kept), titles(&gone));
    let words: HashSet<&str> = kept.iter().flat_map(|passage| &passage.words).map(|&word| text(word)).collect();
    keys.retain(|&key| match text(key).strip_prefix(FORM) {
        Some(form) => words::keys(form).iter().all(|key| words.contains(key.as_str())),
        None => kept_titles.contains(text(key)) || !gone_titles.contains(text(key)),
    });
    (kept, keys)
}

pub fn boost(document: &Document, sources: &Sources) -> f32 {
    let value = document.fields.iter().find(|(name, _)| Some(name) == sources.boost.as_ref());
    value.and_then(|(_, text)| amount(text)).map_or(0.0, |number| number.min(1e15) as f32)
}

/// How many times a document's words count. Sales differ by thousands, so it is the root of its number.
pub fn times_counted(boost: f32) -> u32 {
    const MOST: f32 = 100.0;
    (1.0 + boost).sqrt().round().clamp(1.0, MOST) as u32
}

/// The tag of each value that the document has in a filterable field. Outside a list, nothing says whether `a|b` is two
/// values or one, so it is read both ways, unless it is a permission.
fn tags(document: &Document, sources: &Sources) -> Vec<String> {
    let mut tags = Vec::new();
    for name in sources.filtered_by() {
        document.each_value(name, |value, is_listed| {
            tags.push(filter::tag(name, value));
            if !is_listed && !sources.is_permission(name) {
                tags.extend(lists::parts(name, value).iter().map(|part| filter::part_tag(name, part)));
            }
        });
    }
    tags
}

/// The tags of a short value: one for its words, and one for each address in it.
fn title_tags(text: &str) -> Vec<String> {
    let (mut words, mut tags) = (Vec::new(), Vec::new());
    scan(text, |found, key| match found {
        Found::Word => words.push(key.to_owned()),
        Found::Address => tags.push(title_tag([key].into_iter())),
        Found::Form => {}
    });
    if tags.is_empty() && !words.is_empty() {
        tags.push(title_tag(words.iter().map(String::as_str)));
    }
    tags
}

/// The forms of one document.
#[derive(Default)]
struct Forms {
    terms: Vec<WordId>,
    /// Each word that has capitals, and its form.
    capitalised: Vec<(WordId, WordId)>,
    /// Every word, each time that it stands in the document.
    words: Vec<WordId>,
}

impl Forms {
    fn add(&mut self, form: WordId, key: &str, word: Option<WordId>, starts_paragraph: bool) {
        if is_term(key) {
            self.terms.push(form);
        } else if let Some(word) = word.filter(|_| !starts_paragraph || !key.contains(char::is_lowercase)) {
            self.capitalised.push((word, form));
        }
    }

    /// Each term once, and the form of each word that the document mostly writes with capitals.
    fn finish(mut self) -> Vec<WordId> {
        if !self.capitalised.is_empty() {
            self.words.sort_unstable();
        }
        self.capitalised.sort_unstable();
        for same in self.capitalised.chunk_by(|a, b| a == b) {
            let (word, form) = same[0];
            let all =
                self.words.partition_point(|&other| other <= word) - self.words.partition_point(|&other| other < word);
            if 2 * same.len() > all {
                self.terms.push(form);
            }
        }
        self.terms.sort_unstable();
        self.terms.dedup();
        self.terms
    }
}

/// Remembers mail's text, so that quoting or copying a message does not count it again.
///
/// Quotes are found as runs of words seen before, since most mail programs do not mark them
/// and all wrap them anew.
#[derive(Default)]
pub struct Quotes {
    seen: HashSet<u64>,
}

impl Quotes {
    /// A run this long is taken to be copied, not written again.
    const RUN: usize = 7;

    fn is_new(&mut self, text: impl Hash) -> bool {
        self.seen.insert(FixedState::default().hash_one(text))
    }

    /// Gives weight 0 to what was seen before: all of a duplicate, and otherwise the text in
    /// the fields that pass `is_written`.
    pub fn discount(&mut self, entry: &mut Entry, is_written: impl Fn(u32) -> bool) {
        let is_duplicate = !self.is_new(
            entry
                .passages
                .iter()
                .filter(|passage| passage.weight > 0)
                .map(|passage| &passage.words)
                .collect::<Vec<_>>(),
        );
        for passage in std::mem::take(&mut entry.passages) {
            let mut quoted = vec![is_duplicate; passage.words.len()];
            if passage.weight > 0 && is_written(passage.field) {
                let run = Self::RUN.min(passage.words.len());
                for (at, words) in passage.words.windows(run).enumerate() {
                    if !self.is_new(words) {
                        quoted[at..at + run].fill(true);
                    }
                }
            }
            let (mut rest, mut joints) = (&passage.words[..], &passage.joints[..]);
            for run in quoted.chunk_by(|a, b| a == b) {
                let words = rest.split_off(..run.len()).unwrap_or_default().to_vec();
                let (weight, is_whole) =
                    (if run[0] { 0 } else { passage.weight }, passage.is_whole && run.len() == quoted.len());
                let joints = joints.split_off(..run.len()).unwrap_or_default();
                entry.passages.push(Passage::new(passage.field, weight, is_whole, words).with_joints(joints));
            }
        }
    }
}
