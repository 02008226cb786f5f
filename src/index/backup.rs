//! Checking a store, and copying indexes out of it and back in.
//!
//! An archive holds `INDEX/SECTION`, `INDEX/journal/NUMBER`, `INDEX/model/NUMBER` and
//! `INDEX/uploads/PATH`. A published snapshot is an archive of one index with only what queries need.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::Path;
use std::sync::Arc;

use super::generation::{self, ENTRIES, Generation, Manifest, SERVING, pointer};
use super::live::{Open, complete};
use super::slot::{Claim, lock};
use super::store::Store;
use super::uploads::{self, UPLOADS, Uploads};
use super::{erasure, images, migration, scrub};
use crate::error::{Error, Result};
use crate::rank::model::Model;
use crate::snapshot::Text;
use crate::speller::Speller;
use crate::store::{FORMAT, archive, check_name, numbered};

impl Store {
    /// Reads every stored byte of an index, and checks that the parts agree.
    pub fn verify(&self, name: &str) -> Result<()> {
        let slot = self.slot(name)?;
        let _rebuilding = lock(&slot.rebuilding);
        images::distrust(self.path(), name);
        self.verify_generation(Generation::current(&self.disk, name)?)
    }

    fn verify_generation(&self, generation: Generation) -> Result<()> {
        let open = Open::load(generation, generation::open(|section| generation.section(section))?)?;
        let snapshot = open.speller.snapshot();
        for text in [Text::Corpus, Text::Log] {
            let (mut entries, mut named) = (0, 0);
            generation.each_entry(text, snapshot.stored().words(text), |_, entry| {
                (entries, named) = (entries + 1, named + usize::from(!entry.id.is_empty()));
                Ok(())
            })?;
            if entries != snapshot.stored().entries(text).tally().entry_count
                || named != generation.places(text)?.0.len()
            {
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

    /// Writes the named indexes, whole, as one archive. Changes can go on meanwhile. An index
    /// with a recent erasure is folded first, so that the archive holds none of that user's words.
    pub fn backup(&self, names: &[String], out: impl Write) -> Result<()> {
        let mut archive = archive::Writer::new(out)?;
        for name in names {
            let slot = self.slot(name)?;
            let _rebuilding = lock(&slot.rebuilding);
            if erasure::is_unfolded(Generation::current(&self.disk, name)?)? {
                self.fold_locked(name, &slot, &|| Ok(()))?;
            } else {
                // A crash may have left this undone.
                scrub::uploaded_logs(Generation::current(&self.disk, name)?)?;
            }
            self.archive_index(&mut archive, Generation::current(&self.disk, name)?)?;
        }
        archive.finish()?.flush().map_err(Error::io(Path::new("the archive")))
    }

    fn archive_index(&self, archive: &mut archive::Writer<impl Write>, generation: Generation) -> Result<()> {
        let (name, manifest, uploads) = (generation.index, generation.manifest()?, generation.uploads());
        for section in SERVING.iter().chain(&ENTRIES) {
            self.archive_blob(archive, &format!("{name}/{section}"), &generation.key(section))?;
        }
        // A crash can leave folded changes in the journal, and erased searches among them.
        for (kind, first) in [("journal", manifest.folded + 1), ("model", 0)] {
            for number in complete(&self.disk, kind, name)?.into_iter().filter(|&number| number >= first) {
                self.archive_blob(archive, &format!("{name}/{kind}/{number}"), &numbered(kind, name, number))?;
            }
        }
        for upload in uploads.among(&manifest.sources) {
            for path in uploads::files_under(&upload)? {
                let file = File::open(&path).map_err(Error::io(&path))?;
                let size = file.metadata().map_err(Error::io(&path))?.len();
                let inner = path.strip_prefix(&uploads.root).unwrap_or(&path);
                archive.add(&format!("{name}/{UPLOADS}/{}", inner.display()), size, file)?;
            }
        }
        Ok(())
    }

    /// Adds the indexes of an archive to the store, and gives their names. It refuses one that
    /// the store already has, and adds nothing unless the whole archive is sound.
    pub fn restore(&self, archive: impl Read) -> Result<Vec<String>> {
        let path = Path::new("to restore");
        let (mut slots, mut new_uploads) = (BTreeMap::new(), BTreeSet::new());
        let mut is_older = false;
        let unpack = |format, file: &str, size, bytes: &mut dyn Read| {
            is_older = format < FORMAT;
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
            let key_of = if is_older { migration::old_key } else { numbered };
            let key = match part.split_once('/') {
                None if SERVING.contains(&part) || ENTRIES.contains(&part) => {
                    format!("{}/{part}", key_of("data", name, 1))
                }
                Some((kind @ ("journal" | "model"), number)) => key_of(kind, name, number.parse().map_err(|_| odd())?),
                Some((UPLOADS, inner)) => {
                    let (place, upload) = Uploads::of(&self.disk, name).place_of(Path::new(inner)).ok_or_else(odd)?;
                    new_uploads.insert(upload);
                    self.disk.check_room(size)?;
                    return uploads::unpack(&place, bytes);
                }
                _ => return Err(odd()),
            };
            self.disk.write(&key, size, bytes)
        };
        let unpacked = archive::read(archive, path, unpack);
        let generations = || slots.keys().map(|name| Generation { disk: &self.disk, index: name, number: 1 });
        let prepare = |generation: Generation| {
            if is_older {
                migration::index(generation).and_then(|()| migration::remove_old(&self.disk, generation.index))?;
            }
            self.verify_generation(generation)?;
            if erasure::is_unfolded(generation)? {
                erasure::mark(&self.disk, generation.index)?;
            }
            generation.uploads().sync(&generation.manifest()?.sources)
        };
        if let Err(error) = unpacked.and_then(|()| generations().try_for_each(prepare)) {
            for upload in new_uploads {
                fs::remove_dir_all(upload).ok();
            }
            slots.keys().try_for_each(|name| self.clear(name))?;
            return Err(error);
        }
        generations().try_for_each(|generation| generation.mark_restored())?;
        self.disk.commit()?;
        generations().try_for_each(|generation| generation.switch_to()).map_err(Error::outcome_unknown)?;
        Ok(slots.into_keys().collect())
    }

    /// Writes what a replica needs to serve the index, with every change made so far.
    pub(crate) fn snapshot(&self, name: &str, out: impl Write) -> Result<()> {
        self.fold(name)?;
        let slot = self.slot(name)?;
        let _rebuilding = lock(&slot.rebuilding);
        let (generation, mut archive) = (Generation::current(&self.disk, name)?, archive::Writer::new(out)?);
        // Replicas have no use for the names of erased users.
        let manifest = Manifest { erased: BTreeMap::new(), ..generation.manifest()? }.encode()?;
        archive.add(&format!("{name}/manifest"), manifest.len() as u64, &manifest[..])?;
        for section in SERVING.into_iter().filter(|&section| section != "manifest") {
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
    let mut is_older = false;
    archive::read(bytes, origin, |format, file, _, reader| {
        is_older = format < FORMAT;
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
    let missing = |section: &str| Error::damaged(format!("the snapshot {} (it has no `{section}`)", origin.display()));
    let (manifest, tables) = if is_older {
        migration::open(|section| sections.get(section).cloned().ok_or_else(|| missing(section)), true)?
    } else {
        generation::open(|section| {
            generation::unpack(section, sections.remove(section).ok_or_else(|| missing(section))?)
        })?
    };
    let read_model = if is_older { migration::model } else { Model::from_bytes };
    let model = model.map(|bytes| read_model(&bytes).map(Arc::new)).transpose()?;
    Ok(Speller::new(manifest.snapshot(images::keep_for_now(tables))?, model))
}
