//! Each stage by itself, with the default model and a few titles.

use super::features::{Change, Correlations};
use super::first_pass::{self, Trees};
use super::model::DEFAULT;
use super::{Ranked, gate, offers, second_pass};
use crate::Options;
use crate::lattice::{EdgeCache, Lattice};
use crate::order::Order;
use crate::query::Purpose;
use crate::speller::complete::Memo;
use crate::speller::correct::candidates;
use crate::trees::named::MISSING;

const TITLES: [(&str, usize); 4] =
    [("garden hose reel", 30), ("threaded rod", 9), ("the last chapter", 30), ("the last charter of the town", 1)];

fn with_lattice<T>(text: &str, visit: impl FnOnce(&mut Lattice) -> T) -> T {
    let speller = crate::internals::speller(&TITLES.map(|(title, copies)| vec![title; copies]).concat());
    let query = speller.read(text, &Options::default(), Purpose::Correction).unwrap();
    visit(&mut speller.lattice(&query, EdgeCache::default()))
}

fn first_pass(lattice: &mut Lattice, trees: Trees) -> Vec<Ranked> {
    let found = candidates(lattice, 0, &[]).0;
    first_pass::rank(lattice, found, &DEFAULT.0.correction, trees, &mut Correlations::default()).0
}

/// The features of reading the token `at` as `word`.
fn change(text: &str, at: usize, word: &str) -> Change {
    with_lattice(text, |lattice| {
        let (span, word) = (lattice.query().tokens()[at].span(), lattice.snapshot().vocabulary().find(word));
        let mut path = lattice.typed_path();
        path.nodes[at] = lattice.add(span, &[word]).unwrap();
        let mut candidates = [super::Candidate::new(lattice, path)];
        first_pass::describe_all(lattice, &mut candidates, &mut Correlations::default())[0]
    })
}

#[test]
fn the_gate_passes_a_right_word_and_not_a_typo() {
    let gate = &DEFAULT.0.shortcuts.as_ref().unwrap().gate;
    assert!(with_lattice("garden hose reel", |lattice| gate::passed(lattice, gate, 0.0))[0]);
    assert!(!with_lattice("garden hsoe reel", |lattice| gate::passed(lattice, gate, 0.0))[1]);
}

#[test]
fn features_tell_a_slip_from_an_opposite_and_from_a_query_that_is_held() {
    let slip = change("garden hsoe", 1, "hose");
    assert_eq!((slip.shape.edits, slip.shape.opposed, slip.shape.unheld), (1.0, 0.0, MISSING));
    assert!(slip.gain.trigram > 0.0 && slip.meant.left_count > slip.typed.left_count);
    assert_eq!(change("unthreaded rod", 0, "threaded").shape.opposed, 1.0);
    assert_eq!(change("the last charter of the town", 2, "chapter").shape.unheld, 1.0);
}

#[test]
fn only_a_change_that_may_lose_what_was_meant_is_amended() {
    assert_eq!(change("unthreaded rod", 0, "threaded").shape.amended, 1.0);
    assert_eq!(change("threaded horse", 1, "hose").shape.amended, 1.0);
    assert_eq!(change("garden horse", 1, "hose").shape.amended, 0.0);
    assert_eq!(change("threaded hsoe", 1, "hose").shape.amended, 0.0);
}

#[test]
fn the_first_trees_shortlist_a_keystrokes_offers_and_keep_the_best() {
    let titles = "hose rake gate bench cart fork shed lamp wall path pond seat sign tap twine trowel".split(' ');
    let titles: Vec<String> =
        titles.flat_map(|thing| [format!("garden {thing}"), format!("garden {thing} kit")]).collect();
    let titles: Vec<&str> = titles.iter().map(String::as_str).chain(["garden hose"; 9]).collect();
    let (speller, options) =
        (crate::internals::speller(&titles.repeat(3)), Options { limit: 20, ..Options::default() });
    let query = speller.read("garden ", &options, Purpose::Completion).unwrap();
    let [few, all] = [1, 100].map(|limit| {
        let mut found =
            speller.offers(&mut speller.lattice(&query, EdgeCache::default()), &options, &mut Memo::default());
        offers::rank(found.all_mut(), Some(&offers::DEFAULT), limit);
        found.all_mut().best_first(|offer| offer.probability);
        assert!((found.all().iter().map(|offer| offer.probability).sum::<f32>() - 1.0).abs() < 1e-4);
        found
    });
    assert!(few.all().len() < all.all().len(), "{} of {}", few.all().len(), all.all().len());
    assert_eq!(few.all()[0].words, all.all()[0].words);
}

#[test]
fn the_first_pass_shares_out_all_probability_and_its_shortcut_agrees() {
    for trees in [Trees::All, Trees::Contested { bags: DEFAULT.0.shortcuts.as_ref().unwrap().bags }] {
        with_lattice("gardn hsoe", |lattice| {
            let ranked = first_pass(lattice, trees);
            assert_eq!(lattice.spell(ranked[0].steps()), "garden hose");
            assert!((ranked.iter().map(Ranked::probability).sum::<f32>() - 1.0).abs() < 1e-4);
        });
    }
}

#[test]
fn the_second_pass_keeps_more_back_when_no_candidate_looks_right() {
    let [plain, hopeless] = ["gardn hose", "gardn xqzvtk"].map(|text| {
        with_lattice(text, |lattice| {
            let mut ranked = first_pass(lattice, Trees::All);
            second_pass::rank(lattice, &mut ranked, &DEFAULT.0.second_pass);
            ranked.iter().map(Ranked::probability).sum::<f32>()
        })
    });
    assert!(hopeless < plain && plain < 1.0, "{hopeless} {plain}");
}

#[test]
fn eagerness_moves_only_the_odds_of_the_typed_query() {
    with_lattice("garden horse", |lattice| {
        let mut ranked = first_pass(lattice, Trees::All);
        second_pass::lean(&mut ranked, -10.0);
        assert!(ranked[0].is_typed());
        second_pass::lean(&mut ranked, 20.0);
        assert_eq!(lattice.spell(ranked[0].steps()), "garden hose");
    });
}
