//! The layouts of formats 1 to 3. Each of those only wrote more after the values of the one before, and a store could
//! hold values of all three, so what is missing at the end of a value is of a later format.

use std::collections::{BTreeMap, BTreeSet};

use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::error::{Error, Result};
use crate::evidence::confusions::ConfusionCounts;
use crate::evidence::log::outcomes::OutcomeTable;
use crate::index::change::Change;
use crate::index::generation::Manifest;
use crate::plain::{Rules, Search};
use crate::rank::Ranker;
use crate::rank::model::{Shortcuts, Unspaced};
use crate::snapshot::record::{Record, Words};
use crate::source::documents::unparsed::Unparsed;
use crate::source::{Document, Sources};
use crate::tables::counts::card::Card;
use crate::tables::counts::entry::{Entry, Passage};
use crate::tables::counts::tally::Tally;
use crate::tables::documents::cards::CardRecord;
use crate::tables::layout::array::Array;
use crate::text::joint::Joint;
use crate::trees::{self, Scorer};

pub fn damaged() -> Error {
    Error::damaged("what an earlier release stored")
}

/// Takes a value off the front of some bytes.
fn take<T: DeserializeOwned>(bytes: &mut &[u8]) -> Option<T> {
    let value;
    (value, *bytes) = postcard::take_from_bytes(bytes).ok()?;
    Some(value)
}

/// The same for a value that came with a later format.
fn take_later<T: DeserializeOwned + Default>(bytes: &mut &[u8]) -> Option<T> {
    if bytes.is_empty() { Some(T::default()) } else { take(bytes) }
}

pub fn manifest(bytes: &[u8]) -> Result<Manifest> {
    #[derive(Deserialize)]
    struct Format3 {
        #[serde(default)]
        has_phrases: bool,
    }
    let mut manifest = Manifest::decode(bytes)?;
    let Format3 { has_phrases } = serde_json::from_slice(bytes).map_err(|_| damaged())?;
    let sources = &mut manifest.sources;
    // Formats 1 and 2 took ids from `id` alone, and programs delete by them.
    if !has_phrases && sources.ids.is_empty() && !sources.corpus.is_empty() {
        sources.ids.push(Sources::PLAIN_ID.into());
    }
    manifest.awaits_reindex = !sources.corpus.is_empty() || !sources.log.is_empty();
    Ok(manifest)
}

pub fn record(mut section: impl FnMut(&str) -> Result<Vec<u8>>) -> Result<Record> {
    let words = words(&section("words")?).ok_or_else(damaged)?;
    let corpus_and_more = |mut bytes: &[u8]| take(&mut bytes).zip(take_later(&mut bytes));
    let (corpus, (phrases, cards)) = corpus_and_more(&section("corpus")?).ok_or_else(damaged)?;
    let cards = self::cards(cards).ok_or_else(damaged)?;
    let (log, outcomes) = log(&section("log")?).ok_or_else(damaged)?;
    let counts = take(&mut &section("counts")?[..]).ok_or_else(damaged)?;
    Ok(Record { words, corpus, log, outcomes, counts, phrases, cards, ..Record::default() })
}

#[derive(Deserialize)]
struct OldCard {
    title: String,
    fields: Vec<(String, String)>,
    headings: Option<Vec<(String, String)>>,
}

fn card(id: &str, OldCard { title, fields, headings }: OldCard) -> Box<Card> {
    let link = headings.is_some().then(|| link(id));
    Card { title, fields, headings, link, ..Card::default() }.into()
}

/// The link that a page had by its id.
fn link(id: &str) -> String {
    let Some((stem, extension)) = id.rsplit_once('.') else { return id.into() };
    let (folder, name) = stem.split_at(stem.rfind('/').map_or(0, |slash| slash + 1));
    match (name, extension) {
        ("index", _) | ("README" | "_index", "md") => folder.into(),
        (_, "md" | "markdown" | "mdx" | "ipynb") => format!("{stem}/"),
        (_, "rst" | "adoc") => format!("{stem}.html"),
        _ => id.into(),
    }
}

/// `bytes` has each document's id and card, end to end.
fn cards((bytes, ends, boosts): (Array<u8>, Array<u64>, Array<f32>)) -> Option<CardRecord> {
    let (mut record, mut start) = (CardRecord::default(), 0);
    for (&end, &boost) in ends.iter().zip(boosts.iter()) {
        let mut entry = Entry { boost, ..Entry::default() };
        let mut own = bytes.get(start..end as usize)?;
        if !own.is_empty() {
            entry.id = take(&mut own)?;
            entry.card = Some(card(&entry.id, take(&mut own)?));
        }
        record.push(&entry);
        start = end as usize;
    }
    (ends.len() == boosts.len()).then_some(record)
}

fn words(mut bytes: &[u8]) -> Option<Words> {
    let (list, _is_english, doubts, lexicon, pairs, fields): (_, bool, _, _, _, _) = take(&mut bytes)?;
    let (background, unsuggested) = take_later(&mut bytes)?;
    Some(Words { list, doubts, lexicon, unsuggested, background, pairs, fields })
}

fn log(mut bytes: &[u8]) -> Option<(Tally, OutcomeTable)> {
    let log: Tally = take(&mut bytes)?;
    // Format 1 kept only how many users made each search.
    let outcomes =
        if bytes.is_empty() { OutcomeTable::undated(&log.wholes, &log.whole_counts) } else { take(&mut bytes)? };
    Some((log, outcomes))
}

pub fn entry(mut bytes: &[u8]) -> Option<Entry> {
    let (id, passages, live, latest): (String, Vec<_>, _, _) = take(&mut bytes)?;
    let (boost, joints, card): (_, Vec<Vec<Joint>>, Option<OldCard>) = take_later(&mut bytes)?;
    let card = card.map(|old| self::card(&id, old));
    let mut joints = joints.into_iter();
    let passage = |(field, weight, is_whole, words)| {
        Passage::new(field, weight, is_whole, words).with_joints(&joints.next().unwrap_or_default())
    };
    Some(Entry {
        id,
        passages: passages.into_iter().map(passage).collect(),
        live,
        latest,
        boost,
        card,
        updated: Vec::new(),
    })
}

type Texts = BTreeSet<String>;
/// What is protected, blocked and replaced, and then the synonyms, the pins and the bans.
type FirstRules = (Texts, Texts, BTreeMap<String, String>);
type LaterRules = (BTreeSet<Texts>, Texts, Texts);

fn rules(((protect, block, replace), (synonyms, pin, ban)): (FirstRules, LaterRules)) -> Rules {
    Rules { protect, block, replace, synonyms, pin, ban, ..Rules::default() }
}

#[derive(Deserialize)]
struct OldSearch {
    query: String,
    user: String,
    time: Option<i64>,
    clicked: Option<bool>,
    count: u32,
    taken: Option<String>,
}

#[derive(Deserialize)]
enum OldChange {
    Upsert(Vec<(String, Vec<(String, String)>)>),
    Delete(Vec<String>),
    Record(Vec<OldSearch>),
    Erase(String),
    SetRules(FirstRules),
    ChangeRules(Box<[(FirstRules, LaterRules); 2]>),
}

/// A journalled change, and its time if it has one.
pub fn change(mut bytes: &[u8]) -> Option<(Change, Option<i64>)> {
    let change: OldChange = take(&mut bytes)?;
    let has_time = !bytes.is_empty();
    let (time, hits): (i64, Vec<Option<u32>>) = take_later(&mut bytes)?;
    let later_rules: Option<LaterRules> = take_later(&mut bytes)?;
    let mut hits = hits.into_iter();
    let search = |OldSearch { query, user, time, clicked, count, taken }| Search {
        user,
        time,
        clicked,
        count,
        taken,
        hits: hits.next().flatten(),
        ..Search::new(query)
    };
    let change = match change {
        OldChange::Upsert(all) => Change::Upsert(
            all.into_iter().map(|(id, fields)| Unparsed::from(Document::with_fields(id, fields)).parse()).collect(),
        ),
        OldChange::Delete(ids) => Change::Delete(ids),
        OldChange::Record(searches) => Change::Record(searches.into_iter().map(search).collect()),
        OldChange::Erase(user) => Change::Erase(user),
        OldChange::SetRules(first) => Change::SetRules(rules((first, later_rules.unwrap_or_default()))),
        OldChange::ChangeRules(both) => {
            let [added, removed] = both.map(|each| Box::new(rules(each)));
            Change::ChangeRules(added, removed)
        }
    };
    Some((change, has_time.then_some(time)))
}

/// A model, as it is stored today.
pub fn model(bytes: &[u8]) -> Option<Vec<u8>> {
    let unzipped = trees::unzip(bytes)?;
    let mut bytes = &unzipped[..];
    let (rules, chances): (BTreeMap<(u16, u16), f32>, BTreeMap<u16, f32>) = take(&mut bytes)?;
    let rankers: (Ranker, Scorer, Ranker) = take(&mut bytes)?;
    let (_offers, unspaced, confusions, shortcuts): (
        Option<Scorer>,
        Option<Unspaced>,
        ConfusionCounts,
        Option<Shortcuts>,
    ) = take_later(&mut bytes)?;
    Some(trees::pack(&((rules, chances, confusions), rankers, unspaced, shortcuts)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_page_of_an_old_snapshot_keeps_its_headings_and_has_the_link_that_it_had() {
        let headings = Some(vec![("Proxies".to_owned(), "proxies".to_owned())]);
        let old = postcard::to_stdvec(&("guide/install.md", "Installing", Vec::<String>::new(), &headings)).unwrap();
        let ends = vec![0, old.len() as u64];
        let link = Some("guide/install/".into());
        let card = Some(Card { title: "Installing".into(), headings, link, ..Card::default() }.into());
        let mut expected = CardRecord::default();
        expected.push(&Entry::default());
        expected.push(&Entry { id: "guide/install.md".into(), boost: 2.0, card, ..Entry::default() });
        let record = cards((old.into(), ends.into(), vec![0.0, 2.0].into())).unwrap();
        assert_eq!(postcard::to_stdvec(&record), postcard::to_stdvec(&expected));
    }
}
