//! Judgements of whether a text makes sense as a whole search.
//!
//! The texts are from corpora that may not be passed on, so a label is kept under a hash of its text and of its
//! corpus's name.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Mutex;

use super::examples::{Choice, Group};
use crate::error::{Error, Result};
use crate::eval::key;

/// A label whose hash is one in this many is kept from the phrases' trees, so that the offers' trees do not see
/// them at their best.
const KEPT_BACK: u32 = 3;

pub struct Labels {
    known: BTreeMap<u32, bool>,
    /// The corpus's name and the text of what was worth a label and has none.
    wanted: Mutex<BTreeSet<(String, String)>>,
}

#[derive(Clone, Copy)]
pub struct Label {
    pub makes_sense: bool,
    pub is_kept_back: bool,
}

fn hash(corpus: &str, text: &str) -> u32 {
    crc32fast::hash(format!("{corpus}\t{}", key(text)).as_bytes())
}

impl Labels {
    /// Reads lines of `hash<TAB>1 or 0`.
    pub fn read(path: &Path) -> Result<Self> {
        let (text, mut known) = (std::fs::read_to_string(path).map_err(Error::io(path))?, BTreeMap::new());
        for (line, number) in text.lines().zip(1..).filter(|(line, _)| !line.starts_with('#')) {
            let parsed = line
                .split_once('\t')
                .and_then(|(hash, label)| Some((u32::from_str_radix(hash, 16).ok()?, label == "1")));
            known.extend([parsed.ok_or_else(|| Error::input(path, Some(number), "write a hash, a tab, and 1 or 0"))?]);
        }
        Ok(Self { known, wanted: Mutex::default() })
    }

    pub fn of(&self, corpus: &str, text: &str) -> Option<Label> {
        let hash = hash(corpus, text);
        Some(Label { makes_sense: *self.known.get(&hash)?, is_kept_back: hash.is_multiple_of(KEPT_BACK) })
    }

    /// Notes that a label for this text would be of use.
    pub fn want(&self, corpus: &str, text: &str) {
        if self.of(corpus, text).is_none()
            && let Ok(mut wanted) = self.wanted.lock()
        {
            wanted.insert((corpus.into(), text.into()));
        }
    }

    /// Lines of `hash<TAB>corpus<TAB>text`, for a reader to label.
    pub fn wanted(self) -> String {
        let wanted = self.wanted.into_inner().unwrap_or_default();
        wanted.iter().map(|(corpus, text)| format!("{:08x}\t{corpus}\t{text}\n", hash(corpus, text))).collect()
    }
}

/// The choice between yes and no, for a row of features whose log odds start from `base`.
pub fn yes_or_no(row: &[f32], is_yes: bool, base: f32, weight: f32) -> Group {
    let choices = vec![
        Choice { base, rows: vec![0], is_right: is_yes },
        Choice { base: 0.0, rows: Vec::new(), is_right: !is_yes },
    ];
    Group { choices, rows: row.into(), weight, ..Group::default() }
}
