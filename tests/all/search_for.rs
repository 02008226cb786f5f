//! What a correction tells a page to search for.

use respell::{Options, Speller};

use crate::fixtures::*;

const TOOLS: Copies = &[
    ("Werner 4 ft. step ladder", 4),
    ("Dewalt 18-Volt battery pack", 4),
    ("Brass 3-way switch", 3),
    ("Garden hose reel", 4),
    ("Cordless drill", 4),
    ("Pine stud 2 in. x 4 in.", 4),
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
        ("2x4 stud", "2 x 4 stud"),
        ("three way switch", "3 way switch"),
    ] {
        assert_eq!(search_for(&speller, typed)[0], first);
    }
}

#[test]
fn what_only_looks_like_a_size_stays_as_typed() {
    let speller = speller(&[
        ("Champion 4 to 6 person tent", 5),
        ("Champion toilet, model 4", 2),
        ("Cat 5e cable", 2),
        ("Fan 5 eer", 5),
    ]);
    for typed in ["champion 4 toilet", "cat 5e cable"] {
        assert_eq!(search_for(&speller, typed), [typed]);
    }
}

#[test]
fn the_typed_text_and_then_a_shorter_one_are_fallen_back_on() {
    let speller = speller(TOOLS);
    assert_eq!(search_for(&speller, "garden hose"), ["garden hose"]);
    assert_eq!(search_for(&speller, "gardn hose"), ["garden hose", "gardn hose"]);
    assert_eq!(search_for(&speller, "cordless toilet seat"), ["cordless toilet seat", "toilet seat"]);
    assert_eq!(
        search_for(&speller, "cordles toilet seat"),
        ["cordless toilet seat", "cordles toilet seat", "toilet seat"]
    );
    assert_eq!(search_for(&speller, "cordless 4ft ladder")[2], "4 ft ladder");
    assert_eq!(search_for(&speller, "cordless trombone"), ["cordless trombone"]);
    assert_eq!(search_for(&speller, ""), [""]);
}

#[test]
fn an_engine_with_no_stop_words_or_plurals_gets_a_text_that_it_finds() {
    let speller = speller(TOOLS);
    assert_eq!(search_for(&speller, "reel for the garden hose"), ["reel for the garden hose", "reel garden hose"]);
    assert_eq!(search_for(&speller, "dewalt batteries"), ["dewalt batteries", "dewalt battery"]);
}

#[test]
fn search_syntax_keeps_its_reach() {
    let speller = speller(TOOLS);
    for typed in ["ladder -4ft", "title:4ft ladder", "\"4ft\" ladder"] {
        assert_eq!(search_for(&speller, typed), [typed]);
    }
    let either = &speller.correct("hose OR drill", &Options::default()).unwrap().suggestions[0];
    assert_eq!(either.documents, Some(8));
}

#[test]
fn a_synonym_stands_in_only_for_words_that_find_nothing() {
    let documents = &[("Leather sofa", 5), ("Corner sofa", 5), ("Corner couch", 1)];
    let speller = speller_of(documents, &[], "synonyms = [[\"couch\", \"sofa\"]]");
    assert_eq!(search_for(&speller, "leather couch"), ["leather sofa", "leather couch"]);
    assert_eq!(search_for(&speller, "corner couch"), ["corner couch"]);
}

#[test]
fn an_index_with_no_documents_gives_the_fix_and_the_typed_text() {
    let speller = speller_of(&[], &[("garden hose", 20)], "");
    assert_eq!(search_for(&speller, "gardn hose"), ["garden hose", "gardn hose"]);
}

#[test]
fn hidden_documents_have_no_say_in_how_a_text_is_written() {
    let folder = Folder::new();
    folder.write("rows.csv", "id,title,acl\n1,4 ft ladder,board\n2,4 ft ladder rack,board\n3,Step ladder,staff\n");
    folder.ok("index --corpus rows.csv --permission acl");
    let texts = |group: &str| {
        let output = folder.run(&format!("correct --json --filter acl={group}"), "4ft ladder\n");
        serde_json::from_slice::<serde_json::Value>(&output.stdout).unwrap()["searchFor"].clone()
    };
    assert_eq!(texts("board"), serde_json::json!(["4 ft ladder", "4ft ladder"]));
    assert_eq!(texts("staff"), serde_json::json!(["4ft ladder", "ladder"]));
}

#[test]
fn a_shorter_query_keeps_the_thing_whatever_follows_it() {
    let speller = speller(&[
        ("Twisted nylon rope", 4),
        ("Steel chain, sold per foot", 6),
        ("Electric fireplace", 6),
        ("Kitchen trash can", 4),
    ]);
    assert_eq!(search_for(&speller, "twisted rope per foot"), ["twisted rope per foot", "twisted rope"]);
    assert_eq!(search_for(&speller, "electric trash can"), ["electric trash can", "trash can"]);
    assert_eq!(search_for(&speller, "fireplace mittens"), ["fireplace mittens"]);
}

#[test]
fn a_completion_counts_the_documents_that_hold_its_words_apart() {
    let speller = speller(&[("Velmont case", 3), ("Velmont slim case", 4), ("Velmont rugged phone case", 5)]);
    let lines = speller.complete("velmont ca", &Options::default()).unwrap().suggestions;
    assert_eq!((&*lines[0].text, lines[0].documents), ("velmont case", Some(12)));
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
