//! What a store says about one of its indexes.

use crate::source::Sources;

/// What an index holds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Description {
    /// Its name.
    pub name: String,
    /// Goes up with each rebuild.
    pub generation: u64,
    /// Documents that have any words.
    pub documents: u64,
    /// Running words in them, quoted mail aside.
    pub words: u64,
    /// Distinct words, from all evidence.
    pub vocabulary: u64,
    /// Users in the log. A search by no named user counts as one.
    pub users: u64,
    /// Mined reformulation pairs, before filtering.
    pub reformulations: u64,
    /// The corpus's fields.
    pub fields: Vec<String>,
    /// The role of each of those: `title`, `facet` or `text`.
    pub roles: Vec<String>,
    /// The code of its language, such as `es`, or `other`.
    pub language: String,
    /// Whether an earlier release read its sources, so that it lacks some of what reading them again would give.
    pub awaits_reindex: bool,
    /// Whether it has trained a model of its own.
    pub has_own_model: bool,
    /// Live changes that are not yet folded into the generation.
    pub unfolded_changes: u64,
    /// Roughly the memory that it takes when open.
    pub memory_bytes: u64,
    /// What takes its room on disk, such as `tables/corpus.pairs`, with the bytes of each.
    pub sections: Vec<(String, u64)>,
    /// What it was last built from.
    pub sources: Sources,
}

/// What is watched of an index, which takes no opening of it.
#[derive(Clone, Copy)]
pub struct Figures {
    /// Known once it has been opened.
    pub documents: Option<u32>,
    /// When its documents were last read from files, in seconds since 1970.
    pub synced: Option<i64>,
}

/// A mined reformulation pair that passes the filters.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reformulation {
    /// What users typed.
    pub from: String,
    /// What they changed it to.
    pub to: String,
    /// How many did.
    pub users: u32,
}
