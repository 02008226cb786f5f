//! The list that is made of offers whose probabilities are set by hand.

use super::{Options, list};
use crate::lattice::EdgeCache;
use crate::query::Purpose;
use crate::speller::complete::Memo;
use crate::text::words::join;

const TITLES: [&str; 5] = ["garden hose reel", "garden hose cart", "garden gate", "garden gates", "garden bench"];

/// The lines for `garden `, if some of its offers have these probabilities and senses, and the others none.
fn lines(ranked: &[(&str, f32, f32)]) -> Vec<(String, f32)> {
    let (speller, options) = (crate::internals::speller(&TITLES.repeat(3)), Options::default());
    let query = speller.read("garden ", &options, Purpose::Completion).unwrap();
    let mut lattice = speller.lattice(&query, EdgeCache::default());
    let mut offers = speller.offers(&mut lattice, &options, &mut Memo::default());
    for offer in offers.all_mut() {
        let text = join(offer.words[1..].iter().map(|&word| speller.snapshot().vocabulary().text(word)));
        (offer.probability, offer.sense) =
            ranked.iter().find(|own| own.0 == text).map_or((0.0, 0.0), |own| (own.1, own.2));
    }
    let rounded = |probability: f32| (100.0 * probability).round() / 100.0;
    list(&mut lattice, &offers, &options)
        .into_iter()
        .map(|line| (line.text[7..].into(), rounded(line.probability)))
        .collect()
}

#[test]
fn twins_are_one_line_with_both_their_users() {
    let list = lines(&[("bench", 0.4, 1.0), ("gate", 0.35, 1.0), ("gates", 0.25, 1.0)]);
    assert_eq!(list, [("gate".into(), 0.6), ("bench".into(), 0.4)]);
}

#[test]
fn a_line_serves_those_who_want_what_it_starts() {
    let list = lines(&[("bench", 0.4, 1.0), ("hose reel", 0.3, 1.0), ("hose cart", 0.2, 1.0), ("hose", 0.1, 1.0)]);
    assert_eq!(list[..3], [("hose".into(), 0.45), ("bench".into(), 0.4), ("hose reel".into(), 0.09)]);
}

#[test]
fn an_unlikely_line_is_listed_if_it_is_a_thing_and_a_fragment_only_if_nothing_else_is() {
    let texts = |ranked| lines(ranked).into_iter().map(|line| line.0).collect::<Vec<_>>();
    assert_eq!(texts(&[("bench", 0.99, 1.0), ("gate", 0.001, 0.9), ("hose", 0.009, 0.2)]), ["bench", "gate"]);
    assert_eq!(texts(&[("hose", 1.0, 0.01)]), ["hose"]);
}
