//! Completion: from the text of a box to what it may become.
//!
//! The box is first taken as typed. Unless that is plainly right, the correction graph reads it, with
//! a last step that may run past the end of the text: in `cordles scrwed`, `cordles` is corrected as
//! in any query, and `scrwed` is a mistyped prefix. Each reading then gets its offers.

use std::sync::{Arc, Weak};

use super::Speller;
use super::rounds::search;
use crate::answer::restated::{compose, in_place_of};
use crate::answer::{self, Completion, EditKind, Options, Suggestion, history, pins, scopes};
use crate::error::Result;
use crate::lattice::{EdgeCache, Lattice, Limits};
use crate::offer::{Offers, SuggestionSource};
use crate::propose::NearCache;
use crate::query::{Purpose, Query, Token};
use crate::rank::features::Correlations;
use crate::rank::first_pass::Trees;
use crate::rank::{self, Candidate, first_pass};
use crate::results::ranking::results;
use crate::results::sought::{self, Reading, Sought};
use crate::snapshot::Match;
use crate::snapshot::filter::Filter;
use crate::snapshot::settings::Stage;

pub const LIMITS: Limits = Limits { paths: 7, margin: 8.0, beam: 10.0, width: 4 };
/// A box forgets its lookups once it holds this many edges, which bounds a stream's memory.
const MOST_REMEMBERED: usize = 3_000;
/// A lookup of near words takes about as much memory as so many edges.
const EDGES_IN_A_LOOKUP: usize = 16;

impl Speller {
    /// Completes the text of a search box, and finds the documents that [`Options::results`] asks for.
    /// It fails only if the text or the options are out of bounds.
    pub fn complete(&self, text: &str, options: &Options) -> Result<Completion> {
        self.complete_with(text, options, &mut Memo::default())
    }

    fn complete_with(&self, text: &str, options: &Options, memo: &mut Memo) -> Result<Completion> {
        let speller = self.filtered(options)?;
        speller.check(text, options)?;
        if let Some(partings) = speller.partings(text, options) {
            let at_end = &mut |text: &str, options: &Options| speller.complete_as_filtered(text, options, memo);
            return Ok(speller.complete_inside(text, &partings, options, at_end));
        }
        Ok(speller.openings.get_or(text, options, || speller.complete_as_filtered(text, options, memo)))
    }

    fn complete_as_filtered(&self, text: &str, options: &Options, memo: &mut Memo) -> Completion {
        let (suggestions, sought) = self.lines(text, options, memo);
        let results =
            if options.results > 0 { results(&self.snapshot, text, &sought, options.results) } else { Vec::new() };
        Completion { suggestions, results }
    }

    /// The [`lines`](Self::lines) of a box, if every search in the log is taken to be right.
    pub(super) fn lines_by_counts(
        &self,
        text: &str,
        options: &Options,
        memo: &mut Memo,
    ) -> (Vec<Suggestion>, Vec<Sought>) {
        let mut query = Query::read(&self.snapshot, text, options.field.as_deref(), Purpose::Completion);
        let mended = self.mended(&query, options);
        if let Some(mended) = &mended {
            query = Query::read(&self.snapshot, &mended.text, options.field.as_deref(), Purpose::Completion);
        }
        // The box as typed is read first, and then each other way of writing it.
        let mut readings = Vec::new();
        let mut list = self.complete_each_way(&query, options, &mut |query| {
            let (list, own) = self.list(query, options, memo);
            readings.extend(own);
            list
        });
        self.apply_rules(&mut list, options);
        if list.is_empty() {
            list.extend(self.as_it_stands(&query, options));
        }
        let sought = sought::choose(&self.snapshot, query.text(), readings);
        let earlier: Vec<String> = options.history.iter().map(|search| self.as_meant(search, query.text())).collect();
        history::add(&self.snapshot, query.text(), &earlier, options, &mut list);
        pins::add(&self.snapshot, query.text(), options, &mut list);
        if let Some(field) = &options.scope {
            list.iter_mut().for_each(|line| scopes::add(&self.snapshot, field, line));
        }
        if let Some(mended) = &mended {
            list.iter_mut().for_each(|line| line.edits = compose(&mended.edits, &line.edits));
        }
        (list, sought)
    }

    fn list(&self, query: &Query, options: &Options, memo: &mut Memo) -> (Vec<Suggestion>, Vec<Reading>) {
        let mut lattice = self.lattice(query, std::mem::take(&mut memo.edges));
        let mut offers = self.offers(&mut lattice, options, memo);
        // The trees know only boxes that have some text. An empty one lists searches by their users.
        let has_trees = self.snapshot.runs(Stage::Trees) && !query.tokens().is_empty();
        rank::offers::rank(offers.all_mut(), has_trees.then_some(&rank::offers::DEFAULT), options.limit);
        let list = answer::list(&mut lattice, &offers, options);
        memo.edges = lattice.into_edges();
        (list, if options.results > 0 { sought::readings(query, &offers) } else { Vec::new() })
    }

    /// The box itself, if it finds something though nothing can be added to it.
    fn as_it_stands(&self, query: &Query, options: &Options) -> Option<Suggestion> {
        let (typed, text) = (query.text(), query.text().trim_end());
        let is_whole = |token: &Token| token.is_known() && !self.snapshot.about(token.word()).is_typo();
        // Words that are written as one term must have been seen in a row.
        let is_real = |pair: &[Token]| {
            let between = typed.get(pair[0].bytes().end..pair[1].bytes().start).unwrap_or_default();
            between.contains(' ') || self.snapshot.evidence().is_seen([pair[0].word(), pair[1].word()])
        };
        let tokens = query.tokens();
        let may_be_offered =
            options.limit > 0 && !tokens.is_empty() && tokens.iter().all(is_whole) && tokens.windows(2).all(is_real);
        let found =
            if may_be_offered && !self.snapshot.rules().forbids(text, "") { self.found_by(text, options) } else { 0 };
        let line = in_place_of(typed, text, EditKind::Completion);
        (found > 0).then_some(Suggestion { source: Some(SuggestionSource::Document), documents: Some(found), ..line })
    }

    /// The readings of the box, and their offers.
    pub(crate) fn offers(&self, lattice: &mut Lattice, options: &Options, memo: &mut Memo) -> Offers {
        let closeness = if options.only_matching { Match::Exact } else { Match::AnyNumber };
        let mut offers = Offers::as_typed(lattice, closeness, options.limit);
        if !offers.is_plainly_right(lattice) {
            let candidates = candidates(lattice, LIMITS, memo.near.as_mut());
            let (candidates, _) =
                first_pass::rank(lattice, candidates, &self.model.completion, Trees::All, &mut memo.correlations);
            offers.add_paths(lattice, candidates.iter().map(|candidate| (candidate.steps(), candidate.probability())));
        }
        offers.finish(lattice);
        offers
    }
}

pub fn candidates(lattice: &mut Lattice, limits: Limits, cache: Option<&mut NearCache>) -> Vec<Candidate> {
    let mut paths = search(lattice, limits, &[], cache).paths;
    if paths.is_empty() && lattice.has_next_word() {
        // Nothing is known to come next, but the words so far may still need correcting.
        lattice.drop_next_word();
        paths = lattice.best_paths(limits);
    }
    paths.into_iter().map(|path| Candidate::new(lattice, path)).collect()
}

/// Lookups that depend only on the snapshot, so a stream can keep them between keystrokes.
#[derive(Default)]
pub struct Memo {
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
    filters: Vec<Filter>,
    memo: Memo,
}

impl Typing {
    /// Completes the whole text of the box.
    pub fn complete(&mut self, speller: &Arc<Speller>, text: &str, options: &Options) -> Result<Completion> {
        let filters = options.filters();
        if self.from.as_ptr() != Arc::as_ptr(speller) || self.filters != filters {
            *self = Self { from: Arc::downgrade(speller), filters, memo: Memo::default() };
        }
        self.memo.near.get_or_insert_default();
        let completion = speller.complete_with(text, options, &mut self.memo);
        if self.memo.size() > MOST_REMEMBERED {
            self.memo = Memo::default();
        }
        completion
    }
}
