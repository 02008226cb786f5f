//! The few best documents for the likeliest reading of a box: by how well their titles fit, and by their boost.

use std::collections::BTreeMap;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use crate::offer::{Offer, Offers, SuggestionSource};
use crate::order::Order;
use crate::snapshot::{Match, Snapshot};
use crate::tables::counts::card::Card;
use crate::tables::documents::cards::Name;
use crate::tables::words::vocabulary::WordId;

/// How many readings of the box are looked for. Each costs a search of the titles.
const READINGS: usize = 3;
/// How many titles and headings are scored for each reading, beyond those that are asked for.
const JUDGED: usize = 16;
/// What a title or a heading gains for having the words in a row.
const IN_A_ROW: f32 = 1.0;
/// What it gains besides for starting with them.
const AT_START: f32 = 0.7;
/// What it gains for having no other words. A longer one gains its share of this.
const COVERED: f32 = 2.0;
/// What a heading loses, so that a title which fits as well comes first.
const HEADING: f32 = -0.3;
/// What a document loses whose title and headings lack some of the words. It is enough to put it last.
const ONLY_IN_TEXT: f32 = -100.0;
/// The weight of the log of a document's boost. It is small, so that a better fit beats a best-seller.
const BY_BOOST: f32 = 0.3;
/// The weight of the log of a reading's probability.
const BY_READING: f32 = 1.0;

/// A document, or a part of a page, that fits the box.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hit {
    /// The document's id.
    pub id: String,
    /// Its title, or the heading that fits.
    pub title: String,
    /// The values of the fields in [`Sources::show`](crate::Sources::show). A page has its link as `url`, and a heading
    /// has its page's title as `page` too.
    pub fields: BTreeMap<String, String>,
}

/// Words that the box may stand for, with the last one finished and none added, and how likely that is.
pub type Sought = (Vec<WordId>, f32);

/// What the offers take the box for, likeliest first.
pub fn sought(offers: &Offers) -> Vec<Sought> {
    let mut all: Vec<Sought> = Vec::new();
    for offer in offers.all().iter().filter(|offer| offer.documents > 0) {
        let words = typed_words(offers, offer);
        match all.iter_mut().find(|other| other.0 == words) {
            Some(same) => same.1 += offer.probability,
            None => all.push((words.into(), offer.probability)),
        }
    }
    all.best_first(|sought| sought.1);
    all
}

fn typed_words<'a>(offers: &'a Offers, offer: &'a Offer) -> &'a [WordId] {
    let reading = &offers.readings()[offer.reading];
    let is_begun = reading.prefix().is_some_and(|prefix| !prefix.is_empty());
    match offer.tail {
        Some(_) if offer.source == SuggestionSource::Term || is_begun => &offer.words,
        Some(_) => reading.words(),
        None => &offer.words[..offer.words.len().min(reading.words().len() + usize::from(is_begun))],
    }
}

fn fit(name: Name, words: &[WordId]) -> f32 {
    let start = name.words.windows(words.len()).position(|run| run == words);
    let order = start.map_or(0.0, |start| IN_A_ROW + if start == 0 { AT_START } else { 0.0 });
    order
        + COVERED * (words.len() as f32 / name.words.len() as f32).min(1.0)
        + if name.place > 0 { HEADING } else { 0.0 }
}

pub fn results(snapshot: &Snapshot, sought: &[Sought], most: usize) -> Vec<Hit> {
    let (documents, cards, vocabulary) = (snapshot.documents(), snapshot.documents().cards(), snapshot.vocabulary());
    // Each is a score, a document, and the place of one of its names.
    let mut found: Vec<(f32, u32, u32)> = Vec::new();
    let by_boost = |document| BY_BOOST * cards.boost(document).ln_1p();
    let usable =
        || sought.iter().filter(|(words, _)| !words.is_empty() && !words.contains(&WordId::UNKNOWN)).take(READINGS);
    for (words, probability) in usable() {
        let by_reading = BY_READING * probability.max(f32::MIN_POSITIVE).ln();
        // A name may have the other number of a word, and lack a stop word.
        let commoner = |&word: &WordId| {
            let others = vocabulary.other_numbers(vocabulary.symbols(word)).into_iter();
            others.chain([word]).filter(|word| word.is_own()).max_by_key(|&word| cards.count(word))
        };
        let loose: Vec<WordId> =
            words.iter().filter(|&&word| !vocabulary.is_stop_word(word)).filter_map(commoner).collect();
        let before = found.len();
        for words in [words, &loose] {
            if found.len() - before >= most || words.is_empty() || !words.iter().all(|word| word.is_own()) {
                continue;
            }
            let (recent, built) = cards.holding(words);
            let is_visible = |name: &Name| documents.is_visible(name.document);
            for name in recent.filter(is_visible).take(JUDGED).chain(built.filter(is_visible).take(JUDGED + most)) {
                found.push((by_reading + fit(name, words) + by_boost(name.document), name.document, name.place));
            }
        }
    }
    if let Some((words, _)) = usable().next().filter(|_| !has_enough(&found, most)) {
        let holders = documents.holding(words, Match::AnyNumber).sample(JUDGED + most);
        found.extend(holders.into_iter().map(|document| (ONLY_IN_TEXT + by_boost(document), document, 0)));
    }
    found.order_by(|a, b| b.0.total_cmp(&a.0).then((a.1, a.2).cmp(&(b.1, b.2))));
    let (mut hits, mut shown) = (Vec::<Hit>::new(), Vec::new());
    for (score, document, place) in found {
        let is_shown =
            shown.iter().any(|&(other, at)| other == document && (at == place || score <= ONLY_IN_TEXT / 2.0));
        if hits.len() < most
            && !is_shown
            && let Some((id, card)) = cards.get(document)
        {
            shown.push((document, place));
            hits.extend(
                Some(hit(snapshot, id, card, place as usize)).filter(|hit| !snapshot.rules().forbids(&hit.title, "")),
            );
        }
    }
    hits
}

/// Whether so many different names have been found. Several readings may find the same one.
fn has_enough(found: &[(f32, u32, u32)], most: usize) -> bool {
    let mut names: Vec<_> = found.iter().map(|&(_, document, place)| (document, place)).collect();
    names.sort_unstable();
    names.dedup();
    names.len() >= most
}

fn hit(snapshot: &Snapshot, id: String, card: Card, place: usize) -> Hit {
    let Card { mut title, fields, headings, link, .. } = card;
    let mut fields: BTreeMap<String, String> = fields.into_iter().collect();
    if let Some(headings) = headings {
        let mut url = link.map(|link| format!("{}/{}", snapshot.base_url().trim_end_matches('/'), escaped(&link)));
        if let Some((heading, anchor)) = place.checked_sub(1).and_then(|at| headings.into_iter().nth(at)) {
            fields.insert("page".into(), std::mem::replace(&mut title, heading));
            url = url.map(|url| if anchor.is_empty() { url } else { format!("{url}#{}", escaped(&anchor)) });
        }
        fields.extend(url.map(|url| ("url".into(), url)));
    }
    Hit { id, title, fields }
}

fn escaped(part: &str) -> String {
    const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~').remove(b'/');
    utf8_percent_encode(part, ESCAPED).to_string()
}
