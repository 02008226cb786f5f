//! Completion: the correction graph, with a last step that may run past the end of the text.
//!
//! In `cordles scrwed`, `cordles` is corrected as in any query, and `scrwed` is read as a mistyped
//! prefix of `screwdriver`. After a space, the last step is a word of which nothing is typed yet.

use std::sync::{Arc, Weak};

use super::Speller;
use super::rounds::search;
use crate::answer::{self, Options, Suggestion};
use crate::error::Result;
use crate::lattice::{EdgeCache, Lattice, Limits};
use crate::propose::NearCache;
use crate::query::Purpose;
use crate::rank::features::Correlations;
use crate::rank::{Candidate, first_pass};

pub const LIMITS: Limits = Limits { paths: 7, margin: 8.0, beam: 10.0, width: 4 };
/// Some paths turn out to be the same suggestion, so a few more are found than are asked for.
const SPARE_PATHS: usize = 2;
/// A box forgets its lookups once it holds this many edges, which bounds a stream's memory.
const MOST_REMEMBERED: usize = 3_000;
const EDGES_IN_A_LOOKUP: usize = 16;

impl Speller {
    /// Completes the text of a search box, best first. It fails only if the text or the options
    /// are out of bounds.
    pub fn complete(&self, text: &str, options: &Options) -> Result<Vec<Suggestion>> {
        self.complete_with(text, options, &mut Memo::default())
    }

    fn complete_with(&self, text: &str, options: &Options, memo: &mut Memo) -> Result<Vec<Suggestion>> {
        let query = self.read(text, options, Purpose::Completion)?;
        let mut lattice = self.lattice(&query, std::mem::take(&mut memo.edges));
        let limits = Limits { paths: LIMITS.paths.max(options.limit + SPARE_PATHS), ..LIMITS };
        let mut candidates = candidates(&mut lattice, limits, memo.near.as_mut());
        first_pass::rank(&lattice, &mut candidates, &self.model.completion, &mut memo.correlations);
        let list = answer::list(&lattice, &candidates, options);
        memo.edges = lattice.into_edges();
        Ok(list)
    }
}

pub fn candidates(lattice: &mut Lattice, limits: Limits, cache: Option<&mut NearCache>) -> Vec<Candidate> {
    let mut paths = search(lattice, limits, cache).paths;
    if paths.is_empty() && lattice.has_next_word() {
        // Nothing is known to come next, but the words so far may still need correcting.
        lattice.drop_next_word();
        paths = lattice.best_paths(limits);
    }
    paths.into_iter().map(|path| Candidate::new(lattice, path)).collect()
}

/// Lookups that depend only on the snapshot, so a stream can keep them between keystrokes.
#[derive(Default)]
struct Memo {
    edges: EdgeCache,
    near: Option<NearCache>,
    correlations: Correlations,
}

impl Memo {
    fn size(&self) -> usize {
        self.edges.size() + self.correlations.size() + EDGES_IN_A_LOOKUP * self.near.as_ref().map_or(0, NearCache::size)
    }
}

/// One search box, completed keystroke after keystroke.
///
/// It keeps the lookups that earlier keystrokes made, so it gives exactly what
/// [`Speller::complete`] gives, sooner, however the text was edited.
#[derive(Default)]
pub struct Typing {
    /// The speller that the lookups came from. It is not kept alive for that.
    from: Weak<Speller>,
    memo: Memo,
}

impl Typing {
    /// Completes the whole text of the box.
    pub fn complete(&mut self, speller: &Arc<Speller>, text: &str, options: &Options) -> Result<Vec<Suggestion>> {
        if self.from.as_ptr() != Arc::as_ptr(speller) {
            *self = Self { from: Arc::downgrade(speller), memo: Memo::default() };
        }
        self.memo.near.get_or_insert_default();
        let suggestions = speller.complete_with(text, options, &mut self.memo);
        if self.memo.size() > MOST_REMEMBERED {
            self.memo = Memo::default();
        }
        suggestions
    }
}
