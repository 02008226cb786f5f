//! The features that belong to one kind of evidence. Trees can only use what they were trained
//! with, so these read that kind's own tables.

use super::fit::Fit;
use super::surroundings::Window;
use crate::evidence::log::searches::field;
use crate::snapshot::{Kinds, Origin, Snapshot};
use crate::tables::words::vocabulary::WordId;

const LEAST_SHARE: f32 = 1e-10;

pub fn add_counts(fit: &mut Fit, kinds: &Kinds, word: WordId) {
    let (corpus, log) = (kinds.corpus().totals(word), kinds.log().totals(word));
    if !kinds.corpus().is_empty() {
        fit.corpus_count = (corpus.count as f32).ln_1p();
    }
    if corpus.count > 0 {
        fit.in_phrases = corpus.in_wholes as f32 / corpus.count as f32;
    }
    if corpus.count + log.count > 0 {
        let totals = if corpus.count > 0 { corpus } else { log };
        fit.variety = (totals.followers + totals.leaders) as f32 / totals.count as f32;
    }
    if !kinds.log().is_empty() {
        let share = |field| {
            let users = kinds.log().in_field(word, field) as f32;
            users / (users + log.count as f32 + 1.0)
        };
        fit.log_count = (log.count as f32).ln_1p();
        fit.abandoned = share(field::ABANDONED);
        fit.unclicked = share(field::UNCLICKED);
    }
    if log.count > 0 {
        fit.corrected_to = kinds.log().in_field(word, field::TO) as f32 / log.count as f32;
    }
    if !kinds.counts().is_empty() {
        fit.counts_share =
            (kinds.counts().totals(word).count as f32 / kinds.counts().total() as f32).max(LEAST_SHARE).ln();
    }
}

/// How often the whole suggestion is a title, and a search.
pub fn add_wholes(fit: &mut Fit, snapshot: &Snapshot, window: &Window) {
    let evidence = snapshot.evidence();
    for part in evidence.all().filter(|_| window.is_whole) {
        let count = || (part.whole_count(&window.words) as f32).ln_1p();
        match part.origin() {
            Origin::Corpus => fit.titles = count(),
            Origin::Log => fit.searches = count(),
            _ => {}
        }
    }
}

/// How often the corpus has a single word's singular or plural beside its neighbours.
pub fn add_twins_beside(fit: &mut Fit, kinds: &Kinds, window: &Window, twins: &[WordId]) {
    if window.inside.len() > 1 || window.words.len() == 1 {
        return;
    }
    let mut count = 0;
    for &twin in twins {
        count += window.left().map_or(0, |left| kinds.corpus().pair(left, twin));
        count += window.right().map_or(0, |right| kinds.corpus().pair(twin, right));
    }
    fit.twin_beside = (count as f32).ln_1p();
}
