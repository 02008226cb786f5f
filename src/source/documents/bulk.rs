//! Plays the actions of a corpus's bulk files in order, as the engine would.
//!
//! Any row may yet be updated or deleted, so all of them wait until the last file has been read.

use std::collections::BTreeMap;
use std::path::PathBuf;

use foldhash::HashMap;
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::columns::Cells;
use super::updates;
use crate::error::{Error, Result};
use crate::source::formats::elastic::{self, Action, Verb};
use crate::source::limits::Meter;
use crate::source::summary::excerpt;
use crate::source::waiting::Waiting;
use crate::source::{Document, Report, Sources};

/// Past so many bytes, the rows wait in a temporary file.
const IN_MEMORY: usize = 4 << 20;

/// A file that has actions.
pub struct BulkFile {
    /// The number of its source.
    pub source: usize,
    pub path: PathBuf,
    /// What its documents are named after, where they have no id.
    pub id: String,
    pub partitions: Vec<(String, String)>,
    pub meter: Meter,
    pub rows: usize,
}

/// An action on a document that the files do not hold.
enum Unsettled {
    Delete,
    Update(Cells),
}

pub struct Bulk {
    /// Each with its document's key, if it has an `_id`.
    rows: Waiting<(Option<u64>, Cells)>,
    count: usize,
    pub files: Vec<BulkFile>,
    first_index: String,
    /// For each key, the number of the row that stands, and the updates since.
    standing: HashMap<u64, (usize, Cells)>,
    /// Each with its document's id.
    unsettled: BTreeMap<u64, (String, Unsettled)>,
}

impl Default for Bulk {
    fn default() -> Self {
        let (files, first_index, standing, unsettled) = Default::default();
        Self { rows: Waiting::new(IN_MEMORY), count: 0, files, first_index, standing, unsettled }
    }
}

pub fn hash(text: &str) -> u64 {
    xxh3_64(text.as_bytes())
}

impl Bulk {
    /// Two indexes may each have a document of one id. An action that names none is taken to mean the first.
    fn key(&mut self, index: &str, id: &str) -> u64 {
        if self.first_index.is_empty() {
            self.first_index = index.into();
        }
        let is_first = index.is_empty() || index == self.first_index;
        xxh3_64_with_seed(id.as_bytes(), if is_first { 0 } else { hash(index) })
    }

    fn put(&mut self, key: Option<u64>, cells: Cells) -> Result<()> {
        if let Some(key) = key {
            self.standing.insert(key, (self.count, Cells::new()));
            self.unsettled.remove(&key);
        }
        self.count += 1;
        self.files.last_mut().into_iter().for_each(|file| file.rows += 1);
        self.rows.push(&(key, cells))
    }

    /// Plays an action of the last of its `files`.
    pub fn play(&mut self, line: u64, action: Action, sources: &Sources, report: &mut Report) -> Result<()> {
        let Action { index, id, verb } = action;
        let key = (!id.is_empty()).then(|| self.key(&index, &id));
        report.summary.changes += u64::from(matches!(verb, Verb::Update(..) | Verb::Delete));
        let problem = match (verb, key) {
            (Verb::Create(_), Some(key)) if self.standing.contains_key(&key) => return Ok(()),
            (Verb::Index(cells) | Verb::Create(cells), _) => return self.put(key, cells),
            (Verb::Update(cells, otherwise), Some(key)) => {
                let named = otherwise.clone().unwrap_or_else(|| elastic::with_id(cells.clone(), id.clone()));
                let id = updates::id_in(&named, sources).unwrap_or(id);
                return self.update(key, id, cells, otherwise, report.unsettled.is_for_upsert);
            }
            (Verb::Delete, Some(key)) => {
                self.standing.remove(&key);
                self.unsettled.insert(key, (id, Unsettled::Delete));
                return Ok(());
            }
            (Verb::Script, _) => "an update by a `script`, which only the engine can run; send the new values as `doc`",
            (_, None) => "an update or a deletion with no `_id`; give it one",
        };
        Err(Error::input(&self.files[self.files.len() - 1].path, Some(line), problem))
    }

    fn update(
        &mut self,
        key: u64,
        id: String,
        cells: Cells,
        otherwise: Option<Cells>,
        is_for_upsert: bool,
    ) -> Result<()> {
        let mut earlier = self.unsettled.remove(&key);
        if let Some((_, Unsettled::Update(all))) = &mut earlier {
            updates::merge(all, &cells);
        }
        // An index may hold the document already, and then only these fields of it change.
        let mut is_unsettled = earlier.is_none();
        if let Some((_, since)) = self.standing.get_mut(&key) {
            updates::merge(since, &cells);
            is_unsettled = false;
        } else if let Some(row) = otherwise {
            self.put(Some(key), row)?;
            earlier.take_if(|(_, action)| !is_for_upsert || matches!(action, Unsettled::Delete));
            is_unsettled &= is_for_upsert;
        }
        let action = if is_unsettled { Some((id, Unsettled::Update(cells))) } else { earlier };
        self.unsettled.extend(action.map(|action| (key, action)));
        Ok(())
    }

    /// Reports what is unsettled, and gives each row of each file as it now is, or nothing if it no longer stands.
    /// `others` has the hashes of the ids from files of other kinds, which no action can reach.
    pub fn finish(
        self,
        mut others: Vec<u64>,
        report: &mut Report,
    ) -> Result<impl Iterator<Item = Result<Option<Cells>>> + use<>> {
        let Self { rows, mut standing, unsettled, .. } = self;
        if !unsettled.is_empty() {
            others.sort_unstable();
        }
        for (id, action) in unsettled.into_values() {
            if others.binary_search(&hash(&id)).is_ok() {
                return Err(Error::Invalid(format!(
                    "a bulk file changes `{}`, which a file of another kind holds; read that one first, and then give \
                     the bulk file to `respell upsert`",
                    excerpt(&id)
                )));
            }
            match action {
                Unsettled::Delete => report.unsettled.deleted.push(id),
                Unsettled::Update(cells) => report.unsettled.updates.push(Document::with_fields(id, cells)),
            }
        }
        Ok(rows.rows()?.enumerate().map(move |(number, row)| {
            let (key, mut cells) = row?;
            let Some(key) = key else { return Ok(Some(cells)) };
            let Some((_, since)) = standing.get_mut(&key).filter(|(last, _)| *last == number) else { return Ok(None) };
            updates::merge(&mut cells, &std::mem::take(since));
            Ok(Some(cells))
        }))
    }
}
