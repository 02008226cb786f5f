//! What an index has been through, by which two of its states are put in order with no clock.
//!
//! Counting changes is not enough. A store restored from an old backup counts on from there, and
//! in time overtakes a state that had an erasure which it lacks. So erasures leave random marks.

use serde::{Deserialize, Serialize};

/// The part of a manifest that each generation takes from the one before, and adds to.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct History {
    /// Drawn at the first build, to tell the index from another of its name. Old stores have none.
    origin: Option<u64>,
    /// Generations so far. Unlike a generation's number, this outlives a restore.
    builds: u64,
    /// A mark for each fold that took in an erasure. It says nothing of who was erased.
    erasures: Vec<u64>,
}

/// A point in a history: enough to tell whether another state comes after it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Position {
    origin: Option<u64>,
    builds: u64,
    changes: u64,
    last_erasure: Option<u64>,
}

impl Position {
    pub fn has_same_erasures(&self, other: &Self) -> bool {
        self.last_erasure == other.last_erasure
    }
}

impl History {
    pub fn note_build(&mut self) {
        self.origin.get_or_insert_with(|| fastrand::u64(..));
        self.builds += 1;
    }

    pub fn note_erasure(&mut self) {
        self.erasures.push(fastrand::u64(..));
    }

    /// Where the index stands, with this many live changes folded in.
    pub fn position(&self, changes: u64) -> Position {
        Position { origin: self.origin, builds: self.builds, changes, last_erasure: self.erasures.last().copied() }
    }

    /// Why this state would be a step back from `other`, if it would.
    pub fn step_back(&self, changes: u64, other: &Position) -> Option<&'static str> {
        if other.origin.is_some() && self.origin != other.origin {
            Some("it is another index of the same name")
        } else if other.last_erasure.is_some_and(|mark| !self.erasures.contains(&mark)) {
            Some("it lacks an erasure")
        } else if changes < other.changes || self.builds < other.builds {
            Some("it is an older state of the index")
        } else {
            None
        }
    }
}
