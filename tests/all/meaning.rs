//! What was meant is never changed: negations, opposites, and right words that the documents lack.

use respell::{Options, Speller, Verdict};

use crate::fixtures::*;

fn shorter(speller: &Speller, query: &str) -> Vec<String> {
    let answer = speller.correct(query, &Options::default()).unwrap();
    answer.shorter_queries.into_iter().map(|shorter| shorter.text).collect()
}

#[test]
fn a_shorter_query_keeps_each_negation_with_its_word() {
    let speller = speller(&[
        ("Almond biscuits", 4),
        ("Gluten-free biscuits", 4),
        ("Non-stick pan", 4),
        ("Magnetic hammer", 4),
        ("Kettle without cord", 4),
        ("Steel kettle", 4),
        ("Copper wire", 4),
    ]);
    for (typed, kept) in [
        ("copper gluten free biscuits", "gluten free biscuits"),
        ("copper gluten-free biscuits", "gluten-free biscuits"),
        ("copper non stick pan", "non stick pan"),
        ("magnetic kettle without cord", "kettle without cord"),
    ] {
        assert_eq!(shorter(&speller, typed), [kept]);
    }
    for typed in ["almond free biscuits", "non magnetic hammer", "non-magnetic hammer", "biscuits without almond"] {
        assert_eq!(shorter(&speller, typed), [""; 0], "{typed}");
    }
}

#[test]
fn a_shorter_query_keeps_the_thing_and_no_question_word() {
    let speller = speller(&[("How to store a paint can", 4), ("Garden hose", 4), ("Patio base", 9), ("Gravel", 1)]);
    assert_eq!(shorter(&speller, "how can i store a garden hose"), ["garden hose"]);
    assert_eq!(shorter(&speller, "where can i find garden hose"), ["garden hose"]);
    assert!(shorter(&speller, "patio base gravel").iter().all(|text| text.ends_with("gravel")));
}

#[test]
fn no_word_is_corrected_or_read_as_its_opposite() {
    let speller = speller(&[
        ("Sweetened cocoa powder", 5),
        ("Hyperthyroid support tablets", 5),
        ("Glazed clay pot", 5),
        ("Male hose adapter", 5),
        ("Men's wool scarf", 5),
    ]);
    unchanged(
        &speller,
        &["unsweetened cocoa powder", "hypothyroid support", "unglazed clay pot", "female hose adapter"],
    );
    check(&speller, &[("swetened cocoa", "sweetened cocoa"), ("glazde clay pot", "glazed clay pot")]);
    for (typed, opposite) in [("unglazed clay p", "glazed"), ("womens wool s", "men"), ("female hose a", "male")] {
        let lines = completions(&speller, typed);
        assert!(lines.iter().all(|line| !line.starts_with(opposite)), "{lines:?}");
    }
    assert_eq!(completions(&speller, "glazde clay p")[0], "glazed clay pot");
}

#[test]
fn a_well_formed_name_is_not_replaced_by_one_that_is_several_edits_away() {
    let speller = speller(&[("Citalopram tablets", 20), ("Cetirizine syrup", 20), ("Lorazepam drops", 20)]);
    let verdict = |query| speller.correct(query, &Options::default()).unwrap().verdict;
    for typed in ["escitalopram tablets", "levocetirizine syrup", "clonazepam drops"] {
        assert!(matches!(verdict(typed), Verdict::Offer | Verdict::Unknown), "{typed}");
    }
    assert_eq!(verdict("citalopam tablets"), Verdict::Replace);
}

#[test]
fn a_few_documents_do_not_make_a_typo_of_a_familiar_word() {
    let speller = speller(&[("Garden hose", 9), ("Wall switch", 3), ("Oak paint", 3), ("iPod dock", 3)]);
    unchanged(&speller, &["fabric swatch", "oak paint swatch"]);
    check(&speller, &[("garden horse", "garden hose")]);
    // Where its neighbour is seen only with the near word, that is offered, and no more.
    assert_eq!(speller.correct("ipad dock", &Options::default()).unwrap().verdict, Verdict::Offer);
}

#[test]
fn a_query_that_one_document_holds_is_not_changed_to_one_that_none_does() {
    let speller = speller(&[("Red wine glass", 60), ("Red wire glass cutter kit", 1), ("Copper wire", 5)]);
    unchanged(&speller, &["red wire glass cutter", "red wire glass cutter kit"]);
}

#[test]
fn a_few_copies_of_a_typo_do_not_pass_for_a_word() {
    let speller = speller(&[
        ("Wireless mouse", 30),
        ("Wireless charger", 30),
        ("Folding wireles tripod", 2),
        ("Send the excel attachment", 40),
        ("Send the excell attachment", 2),
        ("Kompact ladder", 2),
        ("Compact drill", 40),
    ]);
    check(
        &speller,
        &[("wireles", "wireless"), ("wireles mouse", "wireless mouse"), ("excellatach ment", "excel attachment")],
    );
    // Only the typo is ever seen before `tripod`.
    let fixes = speller.correct("wirelestripod", &Options::default()).unwrap().suggestions;
    assert!(fixes[0].text == "wireless tripod" && fixes.iter().all(|fix| fix.text != "wireles tripod"), "{fixes:?}");
    let lines = completions(&speller, "wireles");
    assert!(lines[0].starts_with("wireless") && lines.iter().all(|line| !line.contains("wireles ")), "{lines:?}");
    assert_eq!(completions(&speller, "kompac")[0], "kompact");
}
