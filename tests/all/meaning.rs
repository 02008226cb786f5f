//! What was meant is never changed: negations, opposites, and right words that the documents lack.

use respell::{Options, Speller};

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
    assert_eq!(shorter(&speller, "how can i store a hose"), ["hose"]);
    assert_eq!(shorter(&speller, "where can i find garden hose"), ["garden hose"]);
    assert!(shorter(&speller, "patio base gravel").iter().all(|text| text.ends_with("gravel")));
}
