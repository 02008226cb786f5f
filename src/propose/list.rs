//! The sources of readings, in the order in which they are called.

use super::accents::Accents;
use super::characters::Characters;
use super::context::Context;
use super::endings::Endings;
use super::expressions::Expressions;
use super::homophones::Homophones;
use super::inflections::Inflections;
use super::iteration::SteppingStones;
use super::names::Names;
use super::predictions::Predictions;
use super::reformulations::{Reformulations, Retyped};
use super::similarity::Similarity;
use super::sound::Sound;
use super::source::Source;
use super::spacing::Spacing;
use super::spelling::Spelling;
use super::stop_words::StopWords;
use crate::query::{Purpose, Query};
use crate::snapshot::Snapshot;
use crate::snapshot::settings::Stage;

/// The sources that suit a query. A later one sees the steps of those before it.
pub fn sources(snapshot: &Snapshot, query: &Query) -> Vec<Box<dyn Source>> {
    let runs = |stage| snapshot.runs(stage);
    // No document holds a coined word, so it has no place in a completion or under a filter.
    let may_coin = query.purpose() == Purpose::Correction
        && !snapshot.evidence().is_filtered()
        && !snapshot.language().has_built_in_words();
    let all = [
        when(true, Spelling),
        when(true, SteppingStones::default()),
        when(runs(Stage::Reformulations), Retyped),
        when(runs(Stage::Context), Context::default()),
        when(runs(Stage::Phonetics) && snapshot.language().has_built_in_words(), Sound),
        when(runs(Stage::Similarity), Similarity),
        when(query.is_unspaced() && runs(Stage::Phonetics), Homophones::default()),
        when(query.is_unspaced(), Characters),
        when(true, Names),
        when(runs(Stage::Reformulations), Reformulations),
        when(runs(Stage::Context), Predictions),
        when(runs(Stage::Spacing), Spacing),
        when(may_coin, Inflections),
        when(may_coin, Accents),
        when(snapshot.settings().stop_word_pass, StopWords::default()),
        when(query.purpose() == Purpose::Completion, Endings::default()),
        when(runs(Stage::Expressions), Expressions),
    ];
    let mut sources = Vec::with_capacity(all.len());
    sources.extend(all.into_iter().flatten());
    sources
}

fn when(is_wanted: bool, source: impl Source + 'static) -> Option<Box<dyn Source>> {
    if is_wanted { Some(Box::new(source)) } else { None }
}
