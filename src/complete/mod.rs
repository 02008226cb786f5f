//! Completion: the correction graph, with a last step that may run past the end of the text.
//!
//! In `cordles scrwed`, `cordles` is corrected as in any query, and `scrwed` is read as the
//! mistyped opening of `screwdriver`. After a space, the last step is a word of which nothing is
//! typed yet. Evidence is seen through [`View::Public`], so no one's own search is offered.

mod endings;
mod phrases;

use std::sync::Arc;

use crate::correct::Speller;
use crate::correct::answer::{EditKind, Options, Suggestion};
use crate::correct::graph::Limits;
use crate::correct::lattice::{Lattice, Memo};
use crate::correct::query::{Kind, Query};
use crate::correct::rank::Candidate;
use crate::error::Result;
use crate::snapshot::language::View;

pub const LIMITS: Limits = Limits { paths: 7, margin: 8.0, beam: 10.0, width: 4 };

impl Speller {
    /// Completes the text of a search box, best first. It fails only if the text or the options
    /// are out of bounds.
    pub fn complete(&self, text: &str, options: &Options) -> Result<Vec<Suggestion>> {
        self.complete_with(text, options, &mut Memo::default())
    }

    fn complete_with(&self, text: &str, options: &Options, memo: &mut Memo) -> Result<Vec<Suggestion>> {
        let query = self.read(text, options, true)?;
        let mut lattice = self.open_lattice(&query, memo);
        let mut candidates = lattice.completions(Limits { paths: LIMITS.paths.max(options.limit + 2), ..LIMITS });
        lattice.rank(&mut candidates, &self.model.completion);
        Ok(lattice.list(&candidates, options))
    }

    /// The lattice of a text whose last word may be unfinished, or not yet begun.
    pub(crate) fn open_lattice<'a>(&'a self, query: &'a Query<'a>, memo: &'a mut Memo) -> Lattice<'a> {
        let last = query.tokens.last();
        let is_at_end = last.is_some_and(|last| last.bytes.end == query.text.len());
        let is_open =
            is_at_end && last.is_some_and(|last| last.kind != Kind::Unspaced && last.rewritten != Some(EditKind::Rule));
        let mut lattice = Lattice::new(
            self,
            query,
            &self.model.completion.graph,
            View::Public,
            query.tokens.len() - usize::from(is_open),
            memo,
        );
        let is_spaced = last.is_some_and(|last| query.text[last.bytes.end..].trim().is_empty());
        // The next word covers one symbol that is not there.
        lattice.length += usize::from(!is_open && is_spaced && (!is_at_end || query.is_unspaced()));
        lattice
    }
}

impl Lattice<'_> {
    pub fn completions(&mut self, limits: Limits) -> Vec<Candidate> {
        let mut tried = Vec::new();
        let (mut paths, _) = self.search(limits, |lattice, _| lattice.add_endings(&mut tried));
        if paths.is_empty() && self.length > self.query.symbols.len() {
            // Nothing is known to come next, but the words so far may still need correcting.
            self.length -= 1;
            paths = self.best_paths(limits);
        }
        paths.into_iter().map(|path| self.candidate(path)).collect()
    }
}

/// One search box, completed keystroke after keystroke.
///
/// It keeps the lookups that earlier keystrokes made, so it gives exactly what
/// [`Speller::complete`] gives, sooner, however the text was edited.
#[derive(Default)]
pub struct Typing {
    /// The speller that the lookups came from. It is not kept alive for that.
    from: std::sync::Weak<Speller>,
    memo: Memo,
}

impl Typing {
    /// Completes the whole text of the box.
    pub fn complete(&mut self, speller: &Arc<Speller>, text: &str, options: &Options) -> Result<Vec<Suggestion>> {
        if self.from.as_ptr() != Arc::as_ptr(speller) {
            *self = Self { from: Arc::downgrade(speller), memo: Memo::default() };
            self.memo.is_kept = true;
        }
        let suggestions = speller.complete_with(text, options, &mut self.memo);
        self.memo.trim();
        suggestions
    }
}
