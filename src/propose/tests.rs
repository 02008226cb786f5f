//! Each source by itself, on a few titles.

use super::context::Context;
use super::endings::Endings;
use super::expressions::Expressions;
use super::names::Names;
use super::predictions::Predictions;
use super::proposer::{Proposer, Tokens};
use super::sound::Sound;
use super::source::Source;
use super::spacing::Spacing;
use super::spelling::Spelling;
use super::stop_words::StopWords;
use crate::Options;
use crate::lattice::{EdgeCache, Limits};
use crate::query::Purpose;

const TITLES: [(&str, usize); 8] = [
    ("garden hose reel", 9),
    ("crystal chandelier", 9),
    ("Rust-Oleum spray paint", 9),
    ("gold and rings", 9),
    ("oil rigs", 9),
    ("monthly excel report", 40),
    ("monthly excell report", 1),
    ("wheelbarrow", 9),
];

/// The readings that are open once some sources have had two rounds, other than the typed words.
fn readings(sources: Vec<Box<dyn Source>>, text: &str, purpose: Purpose) -> Vec<String> {
    let speller = crate::internals::speller(&TITLES.map(|(title, copies)| vec![title; copies]).concat());
    let query = speller.read(text, &Options::default(), purpose).unwrap();
    let mut lattice = speller.lattice(&query, EdgeCache::default());
    let mut proposer = Proposer::new(&mut lattice, sources, &[], None);
    proposer.read_tokens(Tokens::All);
    proposer.finish_round();
    let paths = proposer.lattice().best_paths(Limits { paths: 3, margin: 30.0, beam: 30.0, width: 8 });
    proposer.next_round();
    proposer.feed_back(&paths);
    let is_open = |&at: &usize| !lattice.step(at).is_typed() && lattice.step(at).score().is_finite();
    (0..lattice.steps().len()).filter(is_open).map(|at| lattice.spell(&[at])).collect()
}

#[track_caller]
fn proposes(source: impl Source + 'static, text: &str, reading: &str) {
    let found = readings(vec![Box::new(source)], text, Purpose::Correction);
    assert!(found.iter().any(|found| found == reading), "{text}: {found:?}");
}

#[test]
fn spelling_finds_a_near_word() {
    proposes(Spelling, "gardn", "garden");
}

#[test]
fn sound_finds_a_far_one() {
    proposes(Sound, "kristel", "crystal");
}

#[test]
fn context_finds_what_follows_a_neighbour() {
    proposes(Context::default(), "garden hoas", "hose");
}

#[test]
fn predictions_find_what_follows_two_words() {
    proposes(Predictions, "garden hose real", "reel");
}

#[test]
fn spacing_splits_and_merges() {
    proposes(Spacing, "gardenhose", "hose");
    proposes(Spacing, "wheelbar row", "wheelbarrow");
}

#[test]
fn names_find_a_hyphenated_one() {
    proposes(Names, "rustolium", "rust oleum");
}

#[test]
fn the_stop_word_pass_looks_across_a_stop_word() {
    proposes(StopWords::default(), "gold and rigs", "gold and rings");
}

#[test]
fn expressions_join_readings_that_go_together() {
    let found = readings(vec![Box::new(Spelling), Box::new(Expressions)], "cristal chandelier", Purpose::Correction);
    assert!(found.contains(&"crystal chandelier".into()), "{found:?}");
}

#[test]
fn endings_finish_a_prefix_with_or_without_a_typo() {
    for text in ["crystal chand", "crystal chnad"] {
        let found = readings(vec![Box::new(Endings::default())], text, Purpose::Completion);
        assert!(found.contains(&"chandelier".into()), "{found:?}");
    }
}
