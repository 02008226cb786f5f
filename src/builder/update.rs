//! Changes some fields of a stored document.
//!
//! The store does not keep a document's text. But its entry says which field each passage, tag and shown value came
//! from, so those of the named fields are taken out and the update's own put in.

use super::{card, entries};
use crate::error::{Error, Result};
use crate::order::Order;
use crate::plain::Role;
use crate::snapshot::filter::tag;
use crate::source::documents::unparsed::Unparsed;
use crate::source::documents::updates::{self, Named};
use crate::source::names::letters;
use crate::source::summary::excerpt;
use crate::source::vendors::VENDORS;
use crate::source::{Document, Sources};
use crate::tables::counts::card::Card;
use crate::tables::counts::entry::{Entry, MOST_FIELDS, Passage};
use crate::tables::words::vocabulary::WordId;
use crate::text::words;

type Cells = Vec<(String, String)>;

/// So many words show which passage a title was made from. A card may have cut off the rest.
const TITLE_WORDS: usize = 8;

/// What the numbers in an entry stand for.
pub struct Numbering<'a> {
    pub fields: &'a [String],
    pub text: &'a dyn Fn(WordId) -> &'a str,
}

impl<'a> Numbering<'a> {
    fn field(&self, passage: &Passage) -> &'a str {
        self.fields.get(passage.field as usize).map_or("", String::as_str)
    }
}

pub struct Update<'a> {
    cells: &'a Cells,
    named: Named<'a>,
    sources: &'a Sources,
    /// The new values, without their markup.
    pub document: Document,
}

impl<'a> Update<'a> {
    /// `title_field` is where the index's rows have their titles.
    pub fn new(cells: &'a Cells, sources: &'a Sources, title_field: Option<&String>) -> Self {
        let values = cells.iter().filter(|(_, text)| !text.is_empty()).cloned().collect();
        let mut document = Unparsed::from(Document::with_fields(String::new(), values)).parse();
        document.title_field = title_field.cloned();
        Self { cells, named: Named::in_update(cells), sources, document }
    }

    /// The new values' passages, in an entry, and their other keys. Fields are numbered by their place in the `names`.
    pub fn tokenise(&self, number: impl FnMut(&str) -> WordId) -> (Entry, Vec<WordId>) {
        let (passages, keys) = entries::text_and_keys(&self.document, self.sources, number);
        (Entry { passages, boost: entries::boost(&self.document, self.sources), ..Entry::default() }, keys)
    }

    pub fn names(&self) -> Vec<&str> {
        self.document.fields.iter().map(|(name, _)| name.as_str()).collect()
    }

    /// Refuses what cannot be done rightly with what is stored of a document.
    pub fn check(&self, old: &Entry, numbering: &Numbering) -> Result<()> {
        let refuse = |why: &str| Err(refusal(&old.id, why));
        let Some(card) = &old.card else { return Ok(()) };
        if card.headings.is_some() && ["heading", "body"].iter().any(|field| self.named.covers(field)) {
            return refuse("it is a page, whose links come from its text");
        }
        if old.passages.iter().any(|passage| passage.field as usize + 1 == MOST_FIELDS) {
            return refuse("the index has too many fields to tell its own apart");
        }
        let title = self.title_field(old, card, numbering).filter(|field| self.named.covers(field));
        if let Some(field) = title.filter(|field| self.title(field).is_none()) {
            return refuse(&format!("its title is in `{}`, which would have no words", excerpt(&field)));
        }
        // A card does not say which field each of its codes came from.
        let mut coded = self.cells.iter().filter(|(name, _)| VENDORS.holds_codes(name) && self.sources.trust(name) > 0);
        let (codes, own) = (self.document.codes(self.sources), letters(&old.id));
        let are_same = !codes.is_empty() && codes.iter().all(|code| card.codes.contains(code));
        match coded.next().filter(|_| !are_same && card.codes.iter().any(|code| *code != own)) {
            Some((name, _)) => refuse(&format!("the old codes in `{}` cannot be told from its others", excerpt(name))),
            None => Ok(()),
        }
    }

    fn title(&self, field: &str) -> Option<String> {
        card::title_in(field, &self.document, self.sources).filter(|title| words::words(title).next().is_some())
    }

    /// The field that a stored document has its title from.
    fn title_field(&self, old: &Entry, card: &Card, numbering: &Numbering) -> Option<String> {
        let (usual, title) = (self.document.title_field.as_deref(), words::keys(&card.title));
        let is_title = |passage: &&Passage| {
            let start = passage.words.iter().take(TITLE_WORDS).map(|&word| (numbering.text)(word));
            start.eq(title.iter().take(TITLE_WORDS))
        };
        let rank = |field: &&str| (Some(*field) != usual, Role::title_rank(field).unwrap_or(usize::MAX));
        let matching = old.passages.iter().filter(is_title).map(|passage| numbering.field(passage));
        let mut all = old.passages.iter().map(|passage| numbering.field(passage));
        matching.min_by_key(rank).or(usual).or_else(|| all.find(|field| VENDORS.is_own_title(field))).map(String::from)
    }

    /// The title after the update, if it changes. A document that had to make do with another field may get a real one.
    fn new_title(&self, old: &Entry, card: &Card, numbering: &Numbering) -> Option<String> {
        let is_real = |field: &str| self.document.title_field.as_deref() == Some(field) || VENDORS.is_own_title(field);
        let own = self.title_field(old, card, numbering);
        let better = self.names().into_iter().find(|field| is_real(field) && !own.as_deref().is_some_and(is_real));
        self.title(better.or(own.as_deref())?)
    }

    /// The `old` entry with what [`tokenise`](Self::tokenise) gave, in the same numbering.
    pub fn apply(&self, mut old: Entry, (mut new, new_keys): (Entry, Vec<WordId>), numbering: &Numbering) -> Entry {
        let card = old.card.take().map(|card| Box::new(self.card(&old, *card, numbering)));
        let order: Vec<u32> = old.passages.iter().map(|passage| passage.field).collect();
        let is_kept = |passage: &Passage| !self.named.covers(numbering.field(passage));
        let (mut passages, mut keys) = entries::take_apart(std::mem::take(&mut old.passages), numbering.text, is_kept);

        let is_boosted = self.sources.boost.as_ref().is_some_and(|field| self.named.covers(field));
        let boost = if is_boosted { new.boost } else { old.boost };
        reweigh(&mut passages, old.boost, boost);
        reweigh(&mut new.passages, new.boost, boost);
        passages.append(&mut new.passages);
        let mut places = foldhash::HashMap::default();
        for (place, &field) in order.iter().enumerate() {
            places.entry(field).or_insert(place);
        }
        passages.order_by_key(|passage| places.get(&passage.field).copied().unwrap_or(usize::MAX));

        for field in self.sources.filtered_by().filter(|field| self.named.covers(field)) {
            let start = tag(field, "");
            keys.retain(|&key| !(numbering.text)(key).starts_with(&start));
        }
        let known: foldhash::HashSet<WordId> = keys.iter().copied().collect();
        keys.extend(new_keys.into_iter().filter(|key| !known.contains(key)));
        if let Some(&field) = passages.first().map(|first| &first.field).or(order.first()).filter(|_| !keys.is_empty())
        {
            passages.push(Passage::new(field, 0, false, keys));
        }
        if old.live.is_none() {
            updates::merge(&mut old.updated, self.cells);
        }
        Entry { passages, boost, card, ..old }
    }

    fn card(&self, entry: &Entry, mut old: Card, numbering: &Numbering) -> Card {
        let mut new = card::of(&self.document, self.sources);
        if let Some(title) = self.new_title(entry, &old, numbering) {
            old.title = title;
        }
        old.fields.retain(|(name, _)| !self.named.covers(name));
        old.fields.append(&mut new.fields);
        old.fields.order_by_key(|(name, _)| self.sources.show.iter().position(|shown| shown == name));
        old.codes.append(&mut new.codes);
        old.codes.sort_unstable();
        old.codes.dedup();
        old
    }
}

/// Why an update of the document with this id cannot be made.
pub fn refusal(id: &str, why: &str) -> Error {
    Error::Invalid(format!("`{}` cannot be updated, since {why}; upsert it whole", excerpt(id)))
}

fn reweigh(passages: &mut [Passage], old_boost: f32, new_boost: f32) {
    for passage in passages {
        passage.weight =
            (passage.weight / entries::times_counted(old_boost)).saturating_mul(entries::times_counted(new_boost));
    }
}
