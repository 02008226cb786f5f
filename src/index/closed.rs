//! Answers from a closed store without opening sled, which reads and rewrites much of its file.
//!
//! A store that closes leaves a note for each index whose image is all there is to it. The note holds
//! for as long as the store has had no other commit, and nothing has touched its files.

use std::io::{Read, Seek};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use super::generation::{Generation, Manifest};
use super::images::{self, Use};
use super::live::own_model_bytes;
use super::slot::lock;
use super::store::Store;
use crate::evidence::english::TABLES;
use crate::order::Order;
use crate::rank::model::Model;
use crate::speller::Speller;
use crate::store::{Derived, check_name, closed_at, stamp};

/// How many of the indexes that were used last get a note.
const MOST_NOTES: usize = 16;

/// An index's manifest and its own model, as they are stored.
type Note = (Vec<u8>, Option<Vec<u8>>);

fn note_file(store: &Path, index: &str, commits: u64) -> Option<Derived> {
    // Another store may have had as many commits.
    let state = format!("{commits} {}", stamp(&store.join("FORMAT")).ok()?);
    Some(Derived::new(store, &format!("{index}~note"), state.as_bytes()))
}

impl Drop for Store {
    fn drop(&mut self) {
        let mut slots = self.all_slots();
        slots.retain(|(_, slot)| lock(&slot.open).as_ref().is_some_and(|open| open.sequence == open.manifest.folded));
        slots.order_by_key(|(_, slot)| u64::MAX - slot.last_used.load(Relaxed));
        for (name, _) in slots.iter().take(MOST_NOTES) {
            self.leave_note(name);
        }
    }
}

impl Store {
    fn leave_note(&self, index: &str) -> Option<()> {
        let manifest =
            Generation::current(&self.disk, index).and_then(|generation| generation.section("manifest")).ok()?;
        let model = own_model_bytes(&self.disk, index).ok()?;
        let bytes = postcard::to_stdvec::<Note>(&(manifest, model)).ok()?;
        note_file(self.path(), index, self.disk.commits()?)?.write(|out| out.write_all(&bytes)).ok().map(drop)
    }
}

/// The speller of an index in a closed store, if that can be had without opening the store.
pub fn closed_speller(store: &Path, index: &str, usage: Use) -> Option<Speller> {
    check_name(index).ok()?;
    let (mut file, mut bytes) = (note_file(store, index, closed_at(store)?)?.open()?, Vec::new());
    file.rewind().and_then(|()| file.read_to_end(&mut bytes)).ok()?;
    let ((manifest, model), _): (Note, _) = postcard::take_from_bytes(&bytes).ok()?;
    let tables = images::open(store, index, &manifest, usage)?;
    if tables.has_built_in_words() {
        images::open_english(store, usage);
        TABLES.get()?;
    }
    let model = model.map(|bytes| Model::from_bytes(&bytes).map(Arc::new)).transpose().ok()?;
    Some(Speller::new(Manifest::decode(&manifest).and_then(|manifest| manifest.snapshot(tables)).ok()?, model))
}
