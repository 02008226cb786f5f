//! One build of an index as it is stored: a manifest, and sections that never change.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, BufWriter, Read, Seek};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::history::History;
use super::images::{self, Use};
use super::journal;
use super::uploads::Uploads;
use crate::builder::counting::read_entry;
use crate::builder::{Builder, EntryOffset, FinishedBuild};
use crate::error::{Error, Result};
use crate::order::Order;
use crate::plain::Rules;
use crate::snapshot::record::Record;
use crate::snapshot::settings::Settings;
use crate::snapshot::{Snapshot, Tables, Text};
use crate::source::waiting::temporary_error;
use crate::source::{Report, Sources};
use crate::store::frames::{self, FRAME};
use crate::store::{Disk, numbered};
use crate::tables::counts::entry::Entry;
use crate::tables::layout::image::Room;

/// The sections that queries need.
pub const SERVING: [&str; 5] = ["manifest", "words", "corpus", "log", "counts"];
/// The sections that only changes and rebuilds need.
pub const ENTRIES: [&str; 4] = ["documents", "document-places", "users", "user-places"];

/// How a generation was made. It is stored as JSON.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Manifest {
    pub sources: Sources,
    /// Whether the sources' paths came from an archive, and so from nobody whom a server trusts.
    pub has_restored_sources: bool,
    /// Only the settings that the owner changed.
    pub settings: BTreeMap<String, String>,
    pub history: History,
    /// Random, so that no other build's image can pass for this one's.
    pub mark: u64,
    pub file_rules: Rules,
    /// The synonyms of the search engines that its corpus was pulled from.
    pub engine_rules: Rules,
    pub live_rules: Rules,
    /// The rules of its files that a live change has removed.
    pub withdrawn_rules: Rules,
    /// The number of the last journalled change that the generation includes.
    pub folded: u64,
    /// How many of its entries hold live changes.
    pub live_entries: u32,
    /// When each erased user was last erased, in seconds since 1970.
    pub erased: BTreeMap<String, i64>,
    /// Whether an earlier release read its sources.
    pub awaits_reindex: bool,
    /// When a sync or a build last read its documents, in seconds since 1970.
    pub synced: Option<i64>,
    /// The sorted hashes of the popular searches whose documents have all gone.
    pub orphans: Vec<u64>,
    /// The hashes of the paragraphs that repeat on most of its pages.
    pub boilerplate: Vec<u64>,
    /// What its sites put in the titles of their pages, such as ` | Tide`.
    pub site_names: BTreeSet<String>,
    /// The field that its rows have their titles in.
    pub title_field: Option<String>,
    /// The fields that told its unpublished rows from the others.
    pub state_fields: Vec<String>,
    /// The cells of its rows that say what a state means, by which updates are judged.
    pub state_context: BTreeSet<String>,
}

impl Manifest {
    /// Notes what reading its corpus has found.
    pub fn note_reading(&mut self, builder: &Builder, report: &Report) {
        self.awaits_reindex = false;
        self.synced = (!self.sources.corpus.is_empty()).then(journal::now);
        self.boilerplate = builder.boilerplate().iter().copied().collect();
        self.site_names.clone_from(builder.site_names());
        self.title_field = builder.title_field().cloned();
        self.state_fields = report.states.needed();
        self.state_context.retain(|_| builder.has_live_documents());
        self.state_context.extend(report.states.context.iter().cloned());
        if self.sources.ids.is_empty() {
            self.sources.ids.clone_from(&report.ids);
        }
    }

    /// The rules that came with its sources. The owner's files overrule an engine.
    fn read_rules(&self) -> Rules {
        let mut rules = self.engine_rules.clone();
        rules.extend(self.file_rules.clone());
        rules
    }

    /// The rules in force.
    pub fn rules(&self) -> Rules {
        let mut rules = self.read_rules();
        rules.take(&self.withdrawn_rules);
        rules.extend(self.live_rules.clone());
        rules
    }

    /// Removes some rules and adds others, and tells how many are new and how many are gone.
    pub fn change_rules(&mut self, added: &Rules, removed: &Rules) -> (usize, usize) {
        let mut before = self.rules();
        let gone = before.take(removed).count();
        self.live_rules.take(removed);
        self.withdrawn_rules.extend(self.read_rules().take(removed));
        let is_changed = |(from, to): &(&String, &String)| before.replace.get(*from).is_some_and(|old| old != *to);
        let expanded = added.expand.iter().filter(|(from, to)| before.expand.get(*from).is_some_and(|old| old != *to));
        let changed = added.replace.iter().filter(is_changed).count() + expanded.count();
        self.live_rules.take(added);
        self.live_rules.extend(added.clone());
        (self.rules().count().saturating_sub(before.count()) + changed, gone)
    }

    /// The tables of its generation's record.
    pub fn tables(&self, record: Record) -> Result<Tables> {
        let settings = Settings::with(&self.settings)?;
        if !record.is_sound(settings.min_users) {
            return Err(Error::damaged("an index (its sections do not agree)"));
        }
        Ok(Tables::new(record, &settings))
    }

    /// The snapshot of its generation's tables.
    pub fn snapshot(&self, tables: Tables) -> Result<Snapshot> {
        let mut snapshot = Snapshot::new(tables, Settings::with(&self.settings)?);
        snapshot.edit().set_rules(self.rules());
        let sources = &self.sources;
        snapshot
            .edit()
            .set_filterable(sources.filtered_by().cloned().collect(), sources.each_permission().cloned().collect());
        snapshot.edit().set_base_url(sources.base_url.as_deref().unwrap_or_default());
        snapshot.edit().set_orphans(&self.orphans);
        Ok(snapshot)
    }

    pub fn encode(&self) -> Result<Vec<u8>> {
        serde_json::to_vec(self).map_err(|_| Error::Invalid("a source's path is not UTF-8; rename it".into()))
    }

    pub fn decode(bytes: &[u8]) -> Result<Self> {
        serde_json::from_slice(bytes).map_err(|_| Error::damaged("an index's manifest"))
    }
}

fn damaged(section: &str) -> Error {
    Error::damaged(format!("an index's `{section}` section"))
}

pub fn decode<T: DeserializeOwned>(bytes: &[u8], section: &str) -> Result<T> {
    postcard::from_bytes(bytes).map_err(|_| damaged(section))
}

/// The bytes of a section that was stored so. All but the manifest are compressed.
pub fn unpack(section: &str, stored: Vec<u8>) -> Result<Vec<u8>> {
    if section == "manifest" {
        return Ok(stored);
    }
    let mut bytes = Vec::new();
    frames::read(&stored[..]).read_to_end(&mut bytes).map_err(|_| damaged(section))?;
    Ok(bytes)
}

/// A text's entries by their ids, and where each frame of them starts.
pub type Places = (Vec<EntryOffset>, Vec<u64>);

/// Makes a manifest and its tables from the unpacked [`SERVING`] sections, wherever they are kept.
pub fn open(mut section: impl FnMut(&str) -> Result<Vec<u8>>) -> Result<(Manifest, Tables)> {
    let manifest = Manifest::decode(&section("manifest")?)?;
    let words = decode(&section("words")?, "words")?;
    let (corpus, phrases, cards, uses) = decode(&section("corpus")?, "corpus")?;
    let (log, outcomes, clicks, marks) = decode(&section("log")?, "log")?;
    let counts = decode(&section("counts")?, "counts")?;
    let tables =
        manifest.tables(Record { words, corpus, log, outcomes, clicks, marks, counts, phrases, cards, uses })?;
    Ok((manifest, tables))
}

#[derive(Clone, Copy)]
pub struct Generation<'a> {
    pub disk: &'a Disk,
    pub index: &'a str,
    pub number: u64,
}

/// The key of the number of an index's current generation.
pub fn pointer(index: &str) -> String {
    format!("index/{index}")
}

fn entry_sections(text: Text) -> [&'static str; 2] {
    [ENTRIES[2 * text as usize], ENTRIES[2 * text as usize + 1]]
}

impl<'a> Generation<'a> {
    pub fn current(disk: &'a Disk, index: &'a str) -> Result<Self> {
        let number = disk.number(&pointer(index))?.ok_or_else(|| Error::UnknownIndex { name: index.into() })?;
        Ok(Self { disk, index, number })
    }

    /// An unused generation that is newer than all the index has.
    pub fn next(disk: &'a Disk, index: &'a str) -> Result<Self> {
        let generation = Self { disk, index, number: disk.number(&pointer(index))?.unwrap_or(0) + 1 };
        generation.remove()?;
        Ok(generation)
    }

    pub fn key(&self, section: &str) -> String {
        format!("{}/{section}", numbered("data", self.index, self.number))
    }

    pub fn section(&self, section: &str) -> Result<Vec<u8>> {
        unpack(section, self.disk.blob(&self.key(section)).read_all()?)
    }

    pub fn manifest(&self) -> Result<Manifest> {
        let mut manifest = Manifest::decode(&self.section("manifest")?)?;
        self.uploads().relocate(&mut manifest.sources);
        Ok(manifest)
    }

    /// The manifest and the tables, which are mapped if they can be.
    pub fn tables(&self) -> Result<(Manifest, Tables)> {
        let stored = self.section("manifest")?;
        if let Some(tables) = images::open(self.disk.path(), self.index, &stored, Use::Steady) {
            if tables.has_built_in_words() {
                images::keep_english(self.disk);
            }
            return Ok((Manifest::decode(&stored)?, tables));
        }
        let (manifest, tables) = open(|section| self.section(section))?;
        Ok((manifest, self.keep(tables)?))
    }

    /// Writes the image of its tables, and gives them mapped from there.
    pub fn keep(&self, tables: Tables) -> Result<Tables> {
        if tables.has_built_in_words() {
            images::keep_english(self.disk);
        }
        Ok(images::keep(self.disk, self.index, &self.section("manifest")?, tables))
    }

    /// What it takes in sled and in its image, largest first. The sections of under a hundredth of that are counted together.
    pub fn sections(&self, image: &Room) -> Result<Vec<(String, u64)>> {
        let mut all = BTreeMap::<String, u64>::new();
        for section in SERVING.into_iter().chain(ENTRIES) {
            all.insert(format!("sled/{section}"), self.disk.blob(&self.key(section)).size()?.unwrap_or(0));
        }
        for (fields, bytes) in &image.sections {
            *all.entry(format!("tables/{}", fields.join(".").trim_end_matches('.'))).or_default() += *bytes as u64;
        }
        let least = all.values().sum::<u64>() / 100;
        let (mut large, small): (Vec<_>, Vec<_>) = all.into_iter().partition(|section| section.1 >= least);
        large.order_by_key(|section| u64::MAX - section.1);
        large.push(("other".into(), small.iter().map(|section| section.1).sum()));
        Ok(large)
    }

    pub fn uploads(&self) -> Uploads {
        Uploads::of(self.disk, self.index)
    }

    /// The users whose rows in log files are void.
    pub fn erased_users(&self) -> Result<BTreeSet<String>> {
        let mut users = BTreeSet::new();
        self.each_entry(Text::Log, usize::MAX, |_, entry| {
            if entry.live.is_some_and(|live| live.replaces) {
                users.insert(entry.id);
            }
            Ok(())
        })?;
        Ok(users)
    }

    /// Writes a section, and gives where its frames start. A large one goes by way of a file, to keep a build within its memory.
    fn write_frames(&self, section: &str, bytes: impl Read) -> Result<Vec<u64>> {
        let mut file = tempfile::spooled_tempfile(1 << 20);
        let starts = frames::compress(bytes, &mut file).map_err(temporary_error)?;
        file.rewind().map_err(temporary_error)?;
        self.disk.write(&self.key(section), starts[starts.len() - 1], file).map(|()| starts)
    }

    fn write_section(&self, section: &str, value: &impl Serialize) -> Result<()> {
        let pack = || {
            let mut file = BufWriter::new(tempfile::spooled_tempfile(1 << 20));
            postcard::to_io(value, &mut file)
                .map_err(|_| io::Error::other("cannot write a temporary file; is its disk full?"))?;
            file.rewind()?;
            Ok(file.into_inner()?)
        };
        self.write_frames(section, pack().map_err(temporary_error)?).map(drop)
    }

    /// Writes a build and makes it durable. Nothing points to it yet.
    pub fn write(&self, manifest: &Manifest, built: &mut FinishedBuild) -> Result<()> {
        let FinishedBuild { snapshot, words, phrases, documents, users, .. } = built;
        let manifest = manifest.encode()?;
        self.disk.write(&self.key("manifest"), manifest.len() as u64, &manifest[..])?;
        self.write_section("words", words)?;
        self.write_section(
            "corpus",
            &(
                snapshot.kinds().corpus().tally(),
                &*phrases,
                snapshot.documents().cards().record(),
                snapshot.documents().impacts().record(),
            ),
        )?;
        let ledger = snapshot.stored().ledger();
        let [outcomes, clicks, marks] = [ledger.outcomes(), ledger.clicks(), ledger.marks()].map(|table| table.built());
        self.write_section("log", &(ledger.counted().tally(), outcomes, clicks, marks))?;
        self.write_section("counts", snapshot.kinds().counts().tally())?;
        for (text, entries) in [(Text::Corpus, documents), (Text::Log, users)] {
            let [spool, places] = entry_sections(text);
            let frames = self.write_frames(spool, entries.spool.reader()?)?;
            self.write_section(places, &(&entries.places, frames))?;
        }
        self.disk.commit()
    }

    /// Notes in the manifest that it came from an archive, whatever the archive says of itself.
    pub fn mark_restored(&self) -> Result<()> {
        let manifest = Manifest { has_restored_sources: true, ..self.manifest()? };
        let bytes = serde_json::to_vec(&manifest).expect("it was read from JSON");
        self.disk.write(&self.key("manifest"), bytes.len() as u64, &bytes[..])
    }

    /// Makes this the index's generation, durably and in one step.
    pub fn switch_to(&self) -> Result<()> {
        self.disk.change(0, || self.disk.set_number(&pointer(self.index), self.number))
    }

    pub fn remove_others(&self) -> Result<()> {
        let others = self.disk.numbers("data", self.index)?.into_iter().filter(|&number| number != self.number);
        others.into_iter().try_for_each(|number| Self { number, ..*self }.remove())
    }

    pub fn remove(&self) -> Result<()> {
        self.disk.remove(&self.key(""))
    }

    pub fn places(&self, text: Text) -> Result<Places> {
        let [_, section] = entry_sections(text);
        decode(&self.section(section)?, section)
    }

    pub fn entry_at(&self, text: Text, frames: &[u64], offset: u64, words: usize) -> Result<Entry> {
        let [section, _] = entry_sections(text);
        let start = frames.get((offset / FRAME) as usize).ok_or_else(|| damaged(section))?;
        let mut rows = frames::read(self.disk.blob(&self.key(section)).starting_at(*start)?);
        io::copy(&mut (&mut rows).take(offset % FRAME), &mut io::sink())
            .map_err(|error| error.downcast().unwrap_or_else(|_| damaged(section)))?;
        checked(read_entry(&mut rows)?.unwrap_or_default(), words)
    }

    /// Visits each stored entry with its number. Its words must be among the first `words`.
    pub fn each_entry(&self, text: Text, words: usize, mut visit: impl FnMut(u32, Entry) -> Result<()>) -> Result<()> {
        let (mut blob, mut number) = (frames::read(self.disk.blob(&self.key(entry_sections(text)[0]))), 0);
        while let Some(entry) = read_entry(&mut blob)? {
            visit(number, checked(entry, words)?)?;
            number += 1;
        }
        Ok(())
    }
}

fn checked(entry: Entry, words: usize) -> Result<Entry> {
    if entry.is_among(words) { Ok(entry) } else { Err(Error::damaged("a stored document")) }
}
