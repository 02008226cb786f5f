//! An open index, and the changes that are laid over its generation.
//!
//! A change is written to the index's journal before any query sees it. Opening an index, and
//! switching to a new generation, replay the journal from where the generation left off.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Instant;

use super::change::{Change, Changed};
use super::generation::{Generation, Manifest, Places};
use super::journal;
use crate::builder::entries::{self, id_hash};
use crate::builder::update::{self, Numbering, Update};
use crate::builder::{boilerplate, site_names};
use crate::error::{Error, Result};
use crate::evidence::log::typed::from_search;
use crate::evidence::log::{nameless, searches};
use crate::plain::{Rules, Search};
use crate::rank::model::Model;
use crate::snapshot::{Snapshot, Tables, Text};
use crate::source::Document;
use crate::source::documents::updates;
use crate::source::logs::address;
use crate::speller::Speller;
use crate::store::{Disk, numbered};
use crate::tables::counts::entry::{Entry, Live};

/// The entries of one text that are newer than the generation.
#[derive(Clone, Default)]
pub struct Recent {
    pub by_id: BTreeMap<String, (u32, Arc<Entry>)>,
    /// Searches by no named user.
    pub anonymous: Vec<Arc<Entry>>,
}

pub struct Open {
    pub generation: u64,
    pub manifest: Manifest,
    pub speller: Speller,
    pub recent: [Recent; 2],
    /// Read when the first change needs them.
    places: [Option<Places>; 2],
    /// The number of the last change in the journal.
    pub sequence: u64,
    /// The words of the changes since the generation, and when the first of them came.
    pub unfolded_words: u64,
    pub unfolded_since: Option<Instant>,
    /// Whether a user was erased, whose searches stay on disk until the next fold.
    pub has_erasure: bool,
}

/// The numbers of an index's complete blobs of one kind. Only the last can be incomplete, and
/// then it was never acknowledged.
pub fn complete(disk: &Disk, kind: &str, index: &str) -> Result<Vec<u64>> {
    let mut numbers = disk.numbers(kind, index)?;
    if let Some(&last) = numbers.last()
        && disk.blob(&numbered(kind, index, last)).size()?.is_none()
    {
        numbers.pop();
    }
    Ok(numbers)
}

/// Whether what files hold under the entry's id does not count.
fn is_void(entry: &Entry) -> bool {
    entry.live.is_some_and(|live| live.replaces)
}

fn tombstone(id: &str) -> Entry {
    Entry { id: id.into(), live: Some(Live { from_files: 0, replaces: true }), ..Entry::default() }
}

/// The model that the index has trained, if any.
pub fn own_model(disk: &Disk, index: &str) -> Result<Option<Arc<Model>>> {
    own_model_bytes(disk, index)?.map(|bytes| Model::from_bytes(&bytes).map(Arc::new)).transpose()
}

pub fn own_model_bytes(disk: &Disk, index: &str) -> Result<Option<Vec<u8>>> {
    let read = |&number: &u64| disk.blob(&numbered("model", index, number)).read_all();
    complete(disk, "model", index)?.last().map(read).transpose()
}

impl Open {
    /// A generation with the whole journal applied.
    pub fn load(generation: Generation, (manifest, tables): (Manifest, Tables)) -> Result<Self> {
        let mut open = Self::new(generation, manifest, tables)?;
        open.catch_up(generation)?;
        Ok(open)
    }

    /// A generation with none of the journal applied.
    fn new(generation: Generation, mut manifest: Manifest, tables: Tables) -> Result<Self> {
        generation.uploads().relocate(&mut manifest.sources);
        Ok(Self {
            generation: generation.number,
            speller: Speller::new(manifest.snapshot(tables)?, own_model(generation.disk, generation.index)?),
            recent: Default::default(),
            places: Default::default(),
            sequence: manifest.folded,
            manifest,
            unfolded_words: 0,
            unfolded_since: None,
            has_erasure: false,
        })
    }

    /// Applies the journalled changes that it has not seen.
    pub fn catch_up(&mut self, generation: Generation) -> Result<()> {
        for number in complete(generation.disk, "journal", generation.index)? {
            if number > self.sequence + 1 {
                return Err(Error::damaged(format!(
                    "the index `{}` (change {} is missing)",
                    generation.index,
                    self.sequence + 1
                )));
            }
            if number > self.sequence {
                let (change, time) = journal::read(generation.disk, generation.index, number)?;
                self.apply(generation, &change, time)?;
            }
        }
        Ok(())
    }

    /// Whether a search may be recorded: its user was not erased, or its time shows that it came afterwards.
    pub fn admits(&self, user: &str, time: Option<i64>) -> bool {
        self.manifest.erased.get(&*address::user(user)).is_none_or(|&erased| time.is_some_and(|time| time > erased))
    }

    /// Applies the journal's next change, which was made at `time`.
    pub fn apply(&mut self, generation: Generation, change: &Change, time: i64) -> Result<Changed> {
        let changed = match change {
            Change::Upsert(documents) => {
                for document in documents {
                    updates::note_context(document, &mut self.manifest.state_context);
                }
                let entries = self.tokenise(documents);
                self.replace(generation, Text::Corpus, entries)?
            }
            Change::Update(documents) => self.update(generation, documents)?,
            Change::Delete(ids) => {
                self.replace(generation, Text::Corpus, ids.iter().map(|id| tombstone(id)).collect())?
            }
            Change::Record(searches) => {
                let entries = self.extend_users(generation, searches)?;
                Changed { recorded: searches.len() as u64, ..self.replace(generation, Text::Log, entries)? }
            }
            Change::Erase(user) => {
                self.has_erasure = true;
                let user = address::user(user).into_owned();
                self.manifest.erased.insert(user.clone(), time);
                self.replace(generation, Text::Log, vec![tombstone(&user)])?
            }
            Change::SetRules(rules) => {
                (self.manifest.live_rules, self.manifest.withdrawn_rules) = (rules.clone(), Rules::default());
                self.speller.snapshot_mut().edit().set_rules(self.manifest.rules());
                Changed::default()
            }
            Change::ChangeRules(added, removed) => {
                let (added, removed) = self.manifest.change_rules(added, removed);
                self.speller.snapshot_mut().edit().set_rules(self.manifest.rules());
                Changed { added: added as u64, removed: removed as u64, ..Changed::default() }
            }
        };
        self.sequence += 1;
        self.unfolded_since.get_or_insert_with(Instant::now);
        Ok(changed)
    }

    /// Reads updates as the journal holds them, and refuses all if one cannot be made.
    pub fn admit_updates(&mut self, generation: Generation, sent: &[Document]) -> Result<Vec<Document>> {
        let read = updates::read(sent, &self.manifest.sources, &self.manifest.state_context)?;
        for Document { id, fields, .. } in read.iter().filter(|update| !update.fields.is_empty()) {
            let (found, snapshot) = (self.find(generation, Text::Corpus, id)?, self.speller.snapshot());
            let numbering = Numbering { fields: snapshot.fields(), text: &|word| snapshot.vocabulary().text(word) };
            match &found[..] {
                [] => {}
                [(_, old)] => Update::new(fields, &self.manifest.sources, self.manifest.title_field.as_ref())
                    .check(old, &numbering)?,
                _ => return Err(update::refusal(id, "several documents have that id")),
            }
        }
        Ok(read)
    }

    /// Makes updates in turn. They may be replayed over another generation than the one that admitted them.
    fn update(&mut self, generation: Generation, documents: &[Document]) -> Result<Changed> {
        let (sources, title_field) = (self.manifest.sources.clone(), self.manifest.title_field.clone());
        let read: Vec<Update> =
            documents.iter().map(|document| Update::new(&document.fields, &sources, title_field.as_ref())).collect();
        self.learn(read.iter().map(|update| &update.document));
        let (mut entries, mut missing) = (BTreeMap::<&String, Entry>::new(), Vec::new());
        for (Document { id, fields, .. }, update) in documents.iter().zip(&read) {
            let old = match entries.get(id) {
                Some(entry) => Some(entry.clone()),
                None => self.find(generation, Text::Corpus, id)?.into_iter().next().map(|(_, entry)| entry),
            };
            let Some(old) = old.filter(|old| !old.passages.is_empty()) else {
                missing.push(id.clone());
                continue;
            };
            if fields.is_empty() {
                entries.insert(id, tombstone(id));
                continue;
            }
            updates::note_context(&update.document, &mut self.manifest.state_context);
            let snapshot = self.speller.snapshot_mut();
            let mut new = update.tokenise(|key| snapshot.vocabulary().find(key));
            snapshot.edit().number_fields(&mut new.0, &update.names());
            let snapshot = self.speller.snapshot();
            let numbering = Numbering { fields: snapshot.fields(), text: &|word| snapshot.vocabulary().text(word) };
            entries.insert(id, update.apply(old, new, &numbering));
        }
        Ok(Changed { missing, ..self.replace(generation, Text::Corpus, entries.into_values().collect())? })
    }

    /// Gives a number to each key of `documents` that has none yet.
    fn learn<'a>(&mut self, documents: impl IntoIterator<Item = &'a Document>) {
        let (vocabulary, mut new) = (self.speller.snapshot().vocabulary(), Vec::new());
        for document in documents {
            entries::from_document(document, &self.manifest.sources, |key| {
                let word = vocabulary.find(key);
                new.extend((!word.is_own()).then(|| key.to_owned()));
                word
            });
        }
        self.speller.snapshot_mut().edit().learn(new.iter().map(String::as_str));
    }

    fn tokenise(&mut self, documents: &[Document]) -> Vec<Entry> {
        let mut documents = documents.to_vec();
        for document in documents.iter_mut().filter(|document| !document.is_mail) {
            boilerplate::strip(&self.manifest.boilerplate, document);
            site_names::strip(&self.manifest.site_names, document);
            document.title_field.clone_from(&self.manifest.title_field);
        }
        self.learn(&documents);
        let snapshot = self.speller.snapshot_mut();
        let entry = |document: &Document| {
            let mut entry =
                entries::from_document(document, &self.manifest.sources, |key| snapshot.vocabulary().find(key));
            let names: Vec<&str> = document.fields.iter().map(|(name, _)| name.as_str()).collect();
            snapshot.edit().number_fields(&mut entry, &names);
            Entry { live: Some(Live { from_files: 0, replaces: true }), ..entry }
        };
        documents.iter().map(entry).collect()
    }

    /// The entries of the users who made `searches`, with those added.
    fn extend_users(&mut self, generation: Generation, searches: &[Search]) -> Result<Vec<Entry>> {
        let (mut users, mut places) = (Vec::new(), BTreeMap::new());
        for search in searches {
            let user = address::user(search.person());
            if user.is_empty() || !places.contains_key(&user) {
                let mut entry = self.find(generation, Text::Log, &user)?.pop().map(|found| found.1).unwrap_or_default();
                entry.id = user.to_string();
                entry.live.get_or_insert(Live { from_files: entry.passages.len() as u32, replaces: false });
                places.insert(user.clone(), users.len());
                users.push(entry);
            }
            let snapshot = self.speller.snapshot_mut();
            let typed = from_search(search, |key| snapshot.edit().learn_searched(key));
            let entry = &mut users[places[&user]];
            searches::record(entry, search, typed, |word| snapshot.stored().ledger().text(word));
            if nameless::is_nameless(entry) && !snapshot.settings().trusts_nameless() {
                nameless::keep_to_owned(entry, &snapshot.stored());
            }
        }
        Ok(users)
    }

    /// The entries that have this id now. Files may have given several documents the same one.
    fn find(&mut self, generation: Generation, text: Text, id: &str) -> Result<Vec<(u32, Entry)>> {
        if let Some((number, entry)) = self.recent[text as usize].by_id.get(id) {
            return Ok(vec![(*number, Entry::clone(entry))]);
        }
        let (places, frames) = match &mut self.places[text as usize] {
            Some(places) => places,
            unread => unread.insert(generation.places(text)?),
        };
        let (hash, words, mut found) = (id_hash(id), self.speller.snapshot().stored().words(text), Vec::new());
        for place in places[places.partition_point(|place| place.id_hash < hash)..]
            .iter()
            .take_while(|place| place.id_hash == hash)
        {
            let entry = generation.entry_at(text, frames, place.offset, words)?;
            found.push((place.number, with_card(entry, self.speller.snapshot(), text, place.number)));
        }
        found.retain(|(_, entry)| entry.id == id);
        Ok(found)
    }

    /// Puts each entry in the place of those that have its id.
    fn replace(&mut self, generation: Generation, text: Text, mut entries: Vec<Entry>) -> Result<Changed> {
        let mut seen = foldhash::HashSet::default();
        entries.reverse();
        entries.retain(|entry| entry.id.is_empty() || seen.insert(entry.id.clone()));
        let (mut changed, mut removed, mut added) = (Changed::default(), Vec::new(), Vec::new());
        for entry in entries.into_iter().rev() {
            let old = self.find(generation, text, &entry.id)?;
            match (old.iter().any(|(_, old)| !old.passages.is_empty()), !entry.passages.is_empty()) {
                (false, true) => changed.added += 1,
                (true, true) => changed.replaced += 1,
                (true, false) => changed.removed += 1,
                // The rows of a user who has no searches yet may be in the next log that is read.
                (false, false) if text == Text::Log && is_void(&entry) => {}
                (false, false) => continue,
            }
            removed.extend(old);
            added.push(entry);
        }
        self.unfolded_words +=
            removed.iter().map(|(_, entry)| entry).chain(&added).map(|entry| entry.words().count() as u64).sum::<u64>();
        let (numbers, recent) =
            (self.speller.snapshot_mut().edit().change(text, &removed, &added), &mut self.recent[text as usize]);
        for (number, entry) in numbers.into_iter().zip(added) {
            if entry.id.is_empty() {
                recent.anonymous.push(Arc::new(entry));
            } else {
                recent.by_id.insert(entry.id.clone(), (number, Arc::new(entry)));
            }
        }
        Ok(changed)
    }

    /// The state as it is now, for work that must not hold up later changes.
    pub fn freeze(&self) -> Frozen {
        let mut manifest = Manifest { folded: self.sequence, ..self.manifest.clone() };
        if self.has_erasure {
            manifest.history.note_erasure();
        }
        Frozen { generation: self.generation, manifest, speller: self.speller.clone(), recent: self.recent.clone() }
    }

    /// Roughly the memory that the index takes.
    pub fn bytes(&self) -> usize {
        /// A recent word has a place in its entry and in several small tables.
        const RECENT_WORD: usize = 60;
        self.speller.bytes() + RECENT_WORD * self.unfolded_words as usize
    }
}

/// An index at one moment. Its manifest is that of a generation with every change folded in.
pub struct Frozen {
    pub generation: u64,
    pub manifest: Manifest,
    pub speller: Speller,
    recent: [Recent; 2],
}

/// A stored entry with its card, which only the table of cards holds.
fn with_card(entry: Entry, snapshot: &Snapshot, text: Text, number: u32) -> Entry {
    let card = (text == Text::Corpus).then(|| snapshot.documents().cards().get(number)).flatten();
    Entry { card: card.map(|(_, card)| card.into()), ..entry }
}

impl Frozen {
    /// Visits every entry that the text now has, with its number where it can be removed by one.
    pub fn each_entry(
        &self,
        disk: &Disk,
        index: &str,
        text: Text,
        mut visit: impl FnMut(Option<u32>, Entry) -> Result<()>,
    ) -> Result<()> {
        let (snapshot, recent) = (self.speller.snapshot(), &self.recent[text as usize]);
        Generation { disk, index, number: self.generation }.each_entry(
            text,
            snapshot.stored().words(text),
            |number, entry| {
                if snapshot.stored().entries(text).is_removed(number) {
                    return Ok(());
                }
                visit(Some(number), with_card(entry, snapshot, text, number))
            },
        )?;
        let named = recent.by_id.values().map(|(number, entry)| (Some(*number), entry));
        named
            .chain(recent.anonymous.iter().map(|entry| (None, entry)))
            .try_for_each(|(number, entry)| visit(number, Entry::clone(entry)))
    }
}
