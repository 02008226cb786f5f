//! What each source offers, before anything is ranked.

use super::{Offer, SuggestionSource};
use crate::Options;
use crate::lattice::EdgeCache;
use crate::query::Purpose;
use crate::speller::complete::Memo;
use crate::text::words::join;
use crate::trees::named::MISSING;

const TITLES: [&str; 5] = ["Garden hose reel", "Garden hose", "Velmont step ladder", "WD-40 spray", "Hostess trolley"];

/// The last offer for a box that has these words.
#[track_caller]
fn offer(typed: &str, words: &str) -> Offer {
    let (speller, options) = (crate::internals::speller(&TITLES.repeat(3)), Options::default());
    let query = speller.read(typed, &options, Purpose::Completion).unwrap();
    let offers = speller.offers(&mut speller.lattice(&query, EdgeCache::default()), &options, &mut Memo::default());
    let text = |offer: &Offer| join(offer.words.iter().map(|&word| speller.snapshot().evidence().word(word).text()));
    let all: Vec<String> = offers.all().iter().map(text).collect();
    let at = all.iter().rposition(|text| text == words).unwrap_or_else(|| panic!("{typed:?} gave {all:?}"));
    offers.all()[at].clone()
}

#[test]
fn a_phrase_goes_on_from_the_box_with_its_documents() {
    let reel = offer("garden ho", "garden hose reel");
    assert_eq!((reel.documents, reel.features.typed, reel.features.more), (3, 2.0, 1.0));
    assert_eq!(offer("garden ho", "garden hose").documents, 6);
}

#[test]
fn a_title_may_put_words_before_the_box() {
    let title = offer("ladder ", "velmont step ladder");
    assert_eq!((title.source, title.features.is_reordered), (SuggestionSource::Title, 1.0));
    assert_eq!(title.tail.unwrap().start, 0);
}

#[test]
fn a_term_has_the_same_features_and_says_how_it_was_typed() {
    let [marked, bare] = ["wd-4", "wd4"].map(|typed| offer(typed, "wd 40"));
    assert_eq!([marked.source, bare.source], [SuggestionSource::Term; 2]);
    assert!(marked.features.term < bare.features.term && marked.features.documents == 4f32.ln());
    assert_eq!(offer("garden ho", "garden hose").features.term, MISSING);
}

#[test]
fn a_guess_stands_beside_what_finds_something() {
    let guess = offer("garden hos", "garden hostess");
    assert_eq!((guess.source, guess.documents), (SuggestionSource::Words, 0));
    assert!(guess.features.all_documents > 0.0);
}

#[test]
fn a_mended_box_is_another_reading() {
    let mended = offer("gardne ho", "garden hose");
    assert!(mended.reading > 0 && mended.features.edits == 1.0 && mended.features.reading > 0.5f32.ln());
}
