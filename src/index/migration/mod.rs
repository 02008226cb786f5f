//! Brings what formats 1 to 3 stored to today's format. No other code knows that they exist.
//!
//! An index is built anew from its stored documents and searches, as in a fold, under keys that no older format has.
//! The store's `FORMAT` changes once all of that is durable, and only then do the old keys go. So whenever a migration
//! stops, the store is the old one or the new one, whole.

mod entries;
mod postings;
mod values;

use self::entries::Visitors;
use super::change::Change;
use super::generation::{Generation, Manifest, pointer};
use super::{erasure, journal};
use crate::builder::{Builder, DEFAULT_BUDGET};
use crate::error::{Error, Result};
use crate::language;
use crate::rank::model::Model;
use crate::snapshot::settings::Settings;
use crate::snapshot::{Tables, Text};
use crate::source::logs::address;
use crate::source::waiting::read_row;
use crate::store::{Disk, FORMAT, index_keys, numbered};

/// What the keys of an index's sections, changes and models started with.
const KINDS: [&str; 3] = ["data", "journal", "model"];

pub fn old_key(kind: &str, index: &str, number: u64) -> String {
    format!("{kind}/{index}/{number:016x}")
}

/// Migrates a store that has just been opened, or finishes a migration that was stopped.
pub fn store(disk: &Disk) -> Result<()> {
    if disk.format() < FORMAT {
        let names = disk.names(&pointer(""))?;
        for name in &names {
            match Generation::current(disk, name).and_then(index) {
                // It is no more damaged than it was, and the others must open. Its old keys stay, to be salvaged.
                Ok(()) | Err(Error::Damaged { .. }) => {}
                Err(error) => {
                    names.iter().try_for_each(|name| disk.remove(&index_keys(name))).ok();
                    return Err(error);
                }
            }
        }
        disk.commit()?;
        disk.take_format()?;
    }
    for name in disk.names("data/")? {
        let is_replaced = match Generation::current(disk, &name) {
            Ok(generation) => disk.blob(&generation.key("manifest")).size()?.is_some(),
            Err(error) => matches!(error, Error::UnknownIndex { .. }),
        };
        // They only take room, so a full disk need not keep the store from opening.
        if is_replaced && disk.check_room(0).is_ok() {
            disk.change(0, || remove_old(disk, &name))?;
        }
    }
    Ok(())
}

/// The sections go last, since they are what shows that anything is left.
pub fn remove_old(disk: &Disk, index: &str) -> Result<()> {
    KINDS.iter().rev().try_for_each(|kind| disk.remove(&format!("{kind}/{index}/")))
}

/// Writes a generation, its changes and its models from what the old keys hold.
pub fn index(generation: Generation) -> Result<()> {
    let Generation { disk, index: name, number } = generation;
    disk.remove(&index_keys(name))?;
    let blob = |section: &str| disk.blob(&format!("{}/{section}", old_key("data", name, number)));
    let (mut manifest, tables) = open(|section| blob(section).read_all(), false)?;
    let (mut snapshot, mut builder, now) = (manifest.snapshot(tables)?, Builder::new(DEFAULT_BUDGET), journal::now());
    let mut visitors = Visitors::default();
    manifest.erased = manifest.erased.iter().map(|(user, &time)| (address::user(user).into(), time)).collect();
    for (text, section) in [(Text::Corpus, "documents"), (Text::Log, "users")] {
        let (mut rows, words) = (blob(section), snapshot.stored().words(text));
        while let Some(row) =
            read_row(&mut rows).map_err(|error| error.downcast().unwrap_or_else(|_| values::damaged()))?
        {
            let mut entry = values::entry(&row).filter(|entry| entry.is_among(words)).ok_or_else(values::damaged)?;
            entries::mend(&mut entry, text, &mut snapshot, &manifest.sources);
            // Format 1 kept no time of an erasure.
            if text == Text::Log && entry.live.is_some_and(|live| live.replaces) {
                manifest.erased.entry(address::user(&entry.id).into()).or_insert(now);
            }
            match address::parse(&entry.id).filter(|_| text == Text::Log) {
                Some(address) => visitors.add(address::name(address), entry),
                None => builder.carry(text, entry, &snapshot)?,
            }
        }
    }
    visitors.0.into_values().try_for_each(|entry| builder.carry(Text::Log, entry, &snapshot))?;
    builder.carry_tables(&manifest.sources, &snapshot);
    let mut built = builder.finish(Settings::with(&manifest.settings)?, &mut |_| Ok(()))?;

    let mut has_erasure = !manifest.erased.is_empty();
    copy(disk, "journal", name, manifest.folded, |bytes| {
        let (change, time) = values::change(bytes).ok_or_else(values::damaged)?;
        has_erasure |= matches!(change, Change::Erase(_));
        Ok(journal::encode(&change, time.unwrap_or(now)))
    })?;
    copy(disk, "model", name, 0, |bytes| Ok(model(bytes)?.to_bytes()))?;
    if has_erasure {
        // No older release cleared every file of an erased user's words.
        erasure::mark(disk, name)?;
    }
    manifest.mark = fastrand::u64(..);
    generation.write(&manifest, &mut built)
}

/// Converts an index's whole blobs of one kind whose numbers are over `after`.
fn copy(
    disk: &Disk,
    kind: &str,
    index: &str,
    after: u64,
    mut convert: impl FnMut(&[u8]) -> Result<Vec<u8>>,
) -> Result<()> {
    let names = disk.names(&format!("{kind}/{index}/"))?;
    for number in names.iter().filter_map(|name| u64::from_str_radix(name, 16).ok()).filter(|&number| number > after) {
        let key = old_key(kind, index, number);
        if disk.blob(&key).size()?.is_some() {
            let bytes = convert(&disk.blob(&key).read_all()?)?;
            disk.write(&numbered(kind, index, number), bytes.len() as u64, &bytes[..])?;
        }
    }
    Ok(())
}

/// Makes a manifest and its tables from an older generation's sections, or from those of a snapshot that `is_published`.
pub fn open(mut section: impl FnMut(&str) -> Result<Vec<u8>>, is_published: bool) -> Result<(Manifest, Tables)> {
    let mut manifest = values::manifest(&section("manifest")?)?;
    // This setting could only say whether the language was English.
    let is_open = manifest.settings.get("language").is_none_or(|language| language == Settings::AUTO);
    let english = manifest.settings.remove("english").filter(|_| is_open);
    let mut tables = |manifest: &Manifest| {
        let (mut record, min_users) = (values::record(&mut section)?, Settings::with(&manifest.settings)?.min_users);
        if is_published && manifest.sources.filtered_by().next().is_some() && record.is_sound(min_users) {
            postings::mend(&mut record, &manifest.sources, min_users);
        }
        manifest.tables(record)
    };
    let language = match english.as_deref() {
        Some("on") => Some("en"),
        Some("off") if tables(&manifest)?.has_built_in_words() => Some(language::OTHER),
        _ => None,
    };
    manifest.settings.extend(language.map(|code| ("language".into(), code.into())));
    let tables = tables(&manifest)?;
    Ok((manifest, tables))
}

pub fn model(bytes: &[u8]) -> Result<Model> {
    Model::from_bytes(&values::model(bytes).ok_or_else(values::damaged)?)
}
