//! What a correction tells a page to search for.

use respell::{Options, Speller};

use crate::fixtures::*;

const TOOLS: Copies = &[
    ("Werner 4 ft. step ladder", 4),
    ("Dewalt 18-Volt battery pack", 4),
    ("Brass 3-way switch", 3),
    ("Garden hose reel", 4),
    ("Cordless drill", 4),
    ("White toilet seat", 3),
];

fn search_for(speller: &Speller, query: &str) -> Vec<String> {
    speller.correct(query, &Options::default()).unwrap().search_for
}

#[test]
fn the_first_text_is_the_fix_as_the_documents_write_it() {
    let speller = speller(TOOLS);
    for (typed, first) in [
        ("garden hose", "garden hose"),
        ("gardn hose", "garden hose"),
        ("4ft ladder", "4 ft ladder"),
        ("4 foot laddder", "4 ft ladder"),
        ("dewalt 18v battery", "dewalt 18 volt battery"),
        ("three way switch", "3 way switch"),
    ] {
        assert_eq!(search_for(&speller, typed)[0], first);
    }
}

#[test]
fn each_suggestion_says_what_it_finds() {
    let speller = speller(TOOLS);
    for (typed, fix, documents) in
        [("gardn hose", "garden hose", 4), ("cordles toilet seat", "cordless toilet seat", 0)]
    {
        let best = &speller.correct(typed, &Options::default()).unwrap().suggestions[0];
        assert_eq!((&*best.text, best.documents, best.finds_nothing), (fix, Some(documents), documents == 0));
    }
}
