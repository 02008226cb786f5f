//! Checking a store, and copying indexes out of it and back in.
//!
//! An archive holds `INDEX/SECTION`, `INDEX/journal/NUMBER` and `INDEX/model/NUMBER`. A published
//! snapshot is an archive of one index with only what queries need.

use std::collections::{BTreeMap, HashMap};
use std::io::{Read, Write};
use std::path::Path;
use std::sync::Arc;

use super::generation::{self, ENTRIES, Generation, SERVING, pointer};
use super::live::{Open, complete};
use super::slot::{Claim, lock};
use super::store::Store;
use crate::error::{Error, Result};
use crate::rank::model::Model;
use crate::snapshot::Text;
use crate::speller::Speller;
use crate::store::{archive, check_name, numbered};

impl Store {
    /// Reads every stored byte of an index, and checks that the parts agree.
    pub fn verify(&self, name: &str) -> Result<()> {
        let slot = self.slot(name)?;
        let _rebuilding = lock(&slot.rebuilding);
        self.verify_generation(Generation::current(&self.disk, name)?)
    }

    fn verify_generation(&self, generation: Generation) -> Result<()> {
        let open = Open::load(generation)?;
        let snapshot = open.speller.snapshot();
        for text in [Text::Corpus, Text::Log] {
            let (mut entries, mut named) = (0, 0);
            generation.each_entry(text, snapshot.stored_words(text), |_, entry| {
                (entries, named) = (entries + 1, named + usize::from(!entry.id.is_empty()));
                Ok(())
            })?;
            if entries != snapshot.entries(text).tally().entry_count || named != generation.places(text)?.len() {
                return Err(Error::damaged(format!(
                    "the index `{}` (its documents and its counts do not agree)",
                    generation.index
                )));
            }
        }
        Ok(())
    }

    fn archive_blob(&self, archive: &mut archive::Writer<impl Write>, name: &str, key: &str) -> Result<()> {
        let size = self.disk.blob(key).size()?.ok_or_else(|| Error::damaged(format!("the stored `{key}`")))?;
        archive.add(name, size, self.disk.blob(key))
    }

    /// Writes the named indexes, whole, as one archive. Changes can go on meanwhile.
    pub fn backup(&self, names: &[String], out: impl Write) -> Result<()> {
        let mut archive = archive::Writer::new(out)?;
        for name in names {
            let slot = self.slot(name)?;
            let _rebuilding = lock(&slot.rebuilding);
            let generation = Generation::current(&self.disk, name)?;
            for section in SERVING.iter().chain(&ENTRIES) {
                self.archive_blob(&mut archive, &format!("{name}/{section}"), &generation.key(section))?;
            }
            for kind in ["journal", "model"] {
                for number in complete(&self.disk, kind, name)? {
                    self.archive_blob(&mut archive, &format!("{name}/{kind}/{number}"), &numbered(kind, name, number))?;
                }
            }
        }
        archive.finish()?.flush().map_err(Error::io(Path::new("the archive")))
    }

    /// Adds the indexes of an archive to the store, and gives their names. It refuses one that
    /// the store already has, and adds nothing unless the whole archive is sound.
    pub fn restore(&self, archive: impl Read) -> Result<Vec<String>> {
        let path = Path::new("to restore");
        let mut slots = BTreeMap::new();
        let unpack = |file: &str, size, bytes: &mut dyn Read| {
            let odd = || Error::damaged(format!("the archive (it holds `{}`)", file.escape_debug()));
            let (name, part) = file.split_once('/').ok_or_else(odd)?;
            if !slots.contains_key(name) {
                let claim = Claim::new(&self.new_slot(name)?, name)?;
                if self.disk.number(&pointer(name))?.is_some() {
                    return Err(Error::Invalid(format!(
                        "the store already has an index `{name}`; delete it first, or restore into another store"
                    )));
                }
                self.clear(name)?;
                slots.insert(name.to_owned(), claim);
            }
            let key = match part.split_once('/') {
                None if SERVING.contains(&part) || ENTRIES.contains(&part) => {
                    Generation { disk: &self.disk, index: name, number: 1 }.key(part)
                }
                Some((kind @ ("journal" | "model"), number)) => {
                    numbered(kind, name, number.parse().map_err(|_| odd())?)
                }
                _ => return Err(odd()),
            };
            self.disk.write(&key, size, bytes)
        };
        let unpacked = archive::read(archive, path, unpack);
        let generations = || slots.keys().map(|name| Generation { disk: &self.disk, index: name, number: 1 });
        if let Err(error) =
            unpacked.and_then(|()| generations().try_for_each(|generation| self.verify_generation(generation)))
        {
            slots.keys().try_for_each(|name| self.clear(name))?;
            return Err(error);
        }
        self.disk.commit()?;
        generations().try_for_each(|generation| generation.switch_to())?;
        Ok(slots.into_keys().collect())
    }

    /// Writes what a replica needs to serve the index, with every change made so far.
    pub(crate) fn snapshot(&self, name: &str, out: impl Write) -> Result<()> {
        self.fold(name)?;
        let slot = self.slot(name)?;
        let _rebuilding = lock(&slot.rebuilding);
        let (generation, mut archive) = (Generation::current(&self.disk, name)?, archive::Writer::new(out)?);
        for section in SERVING {
            self.archive_blob(&mut archive, &format!("{name}/{section}"), &generation.key(section))?;
        }
        if let Some(&number) = complete(&self.disk, "model", name)?.last() {
            self.archive_blob(&mut archive, &format!("{name}/model/{number}"), &numbered("model", name, number))?;
        }
        archive.finish()?.flush().map_err(Error::io(Path::new("the snapshot")))
    }
}

/// The speller of a published snapshot.
pub fn open_snapshot(bytes: impl Read, origin: &Path) -> Result<Speller> {
    let (mut sections, mut model) = (HashMap::new(), None);
    archive::read(bytes, origin, |file, _, reader| {
        let (name, part) = file.split_once('/').unwrap_or_default();
        check_name(name)?;
        let mut bytes = Vec::new();
        reader.read_to_end(&mut bytes).map_err(|error| error.downcast().unwrap_or_else(Error::io(origin)))?;
        if part.starts_with("model/") {
            model = Some(bytes)
        } else {
            _ = sections.insert(part.to_owned(), bytes)
        }
        Ok(())
    })?;
    let take = |section: &str| {
        sections
            .remove(section)
            .ok_or_else(|| Error::damaged(format!("the snapshot {} (it has no `{section}`)", origin.display())))
    };
    let model = model.map(|bytes| Model::from_bytes(&bytes).map(Arc::new)).transpose()?;
    Ok(Speller::new(generation::open(take)?.1, model))
}
