//! Completion, and the stream's promise to equal it.

use std::sync::{Arc, LazyLock};

use proptest::prelude::*;
use respell::{EditKind, Options, Speller, Typing};

use crate::fixtures::*;

#[test]
fn sees_through_typos_and_lost_spaces() {
    let cases = [
        ("presure wsah", "pressure washer"),
        ("gardenho", "garden hose"),
        ("dehum idif", "dehumidifier"),
        ("Chnadel", "Chandelier"),
        ("CEILING F", "CEILING FAN"),
    ];
    opens(&shop(), &cases);
}

#[test]
fn context_ranks_and_a_space_asks_for_the_next_word() {
    let speller = speller(&[("wool socks", 9), ("steel sink", 9), ("spare sofa", 40)]);
    opens(&speller, &[("wool s", "wool socks"), ("steel s", "steel sink"), ("steel ", "steel sink")]);
}

#[test]
fn an_exact_prefix_beats_a_fuzzy_one_of_like_weight() {
    opens(&speller(&[("planter", 5), ("plaster", 9)]), &[("plan", "planter")]);
    opens(&speller(&[("Søndre", 2), ("Sommer", 9)]), &[("Sø", "Søndre")]);
}

#[test]
fn titles_and_popular_searches_complete_as_wholes() {
    let speller = speller_of(&[("carbon monoxide alarm", 9)], &[("leaf blower battery", 12)], "");
    assert_eq!(
        [&completions(&speller, "carb")[0], &completions(&speller, "leaf bl")[0]],
        ["carbon monoxide alarm", "leaf blower battery"]
    );
}

#[test]
fn the_list_has_no_twins_no_typos_and_no_dangling_stop_word() {
    let speller =
        speller(&[("toolbox with tray", 9), ("tool box with lid", 9), ("read the manual", 60), ("read the manaul", 1)]);
    for typed in ["toolb", "toolbox ", "tool box wi", "read ", "read the man", "read th"] {
        let list = completions(&speller, typed);
        let mut letters: Vec<_> = list.iter().map(|text| text.replace(' ', "")).collect();
        letters.sort();
        letters.dedup();
        assert!(!list.is_empty() && letters.len() == list.len(), "{list:?}");
        assert!(
            list.iter().all(|text| !text.contains("manaul") && !text.ends_with(" with") && !text.ends_with(" the")),
            "{list:?}"
        );
    }
}

#[test]
fn a_typo_that_was_mended_is_not_offered_again() {
    let list = completions(&shop(), "cordles dr");
    assert!(!list.is_empty() && list.iter().all(|text| text.starts_with("cordless ")), "{list:?}");
}

#[test]
fn a_search_is_offered_only_once_enough_users_have_made_it() {
    let offers = |users, min_users| {
        let speller = speller_of(&[("loan forms", 5), ("shark fin", 5)], &[("loan shark velmont", users)], "")
            .with_setting("min-users", min_users)
            .unwrap();
        ["loan ", "loa", "velm", "loan shark ", "velmnot "]
            .iter()
            .flat_map(|typed| completions(&speller, typed))
            .any(|text| text.contains("velmont") || text == "loan shark")
    };
    assert_eq!([offers(2, "3"), offers(3, "3"), offers(3, "4"), offers(1, "1")], [false, true, false, true]);
}

#[test]
fn one_user_counts_once_however_often_they_search() {
    let folder = Folder::new();
    folder.write(
        "log.csv",
        format!("user,query\n{}", (0..9).map(|n| format!("ann,velmont clinic {n}\n")).collect::<String>()),
    );
    folder.write("counted.tsv", "query\tusers\nbrantley hall\t3\nquorley road\t2\n");
    folder.ok("index --log log.csv --log counted.tsv --set language=other");
    assert_eq!(folder.ok("complete velm brantl quorl"), "\nbrantley hall\n\n");
}

#[test]
fn edits_mark_what_to_highlight() {
    let first = speller(&[("garden hose", 9)]).complete("gardn ho", &Options::default()).unwrap().remove(0);
    let edits: Vec<_> = first.edits.into_iter().map(|edit| (edit.typed, edit.suggested, edit.kind)).collect();
    assert_eq!(edits, [(0..5, 0..6, EditKind::Spelling), (8..8, 9..11, EditKind::Completion)]);
}

static SHOPS: LazyLock<[Arc<Speller>; 2]> =
    LazyLock::new(|| [shop(), speller(&[("garden hose", 3), ("kitchen door", 3)])]);

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_box_that_is_edited_answers_as_a_fresh_call(edits in prop::collection::vec((0..30usize, 0..3usize, "[a-z ]?|garden |kitch|hose| dor|cordles", 0..12usize), 1..25)) {
        let (mut text, mut typing, options) = (String::new(), Typing::default(), Options::default());
        for (at, deleted, inserted, index) in edits {
            let (at, speller) = (at.min(text.len()), &SHOPS[usize::from(index == 0)]);
            text.replace_range(at.saturating_sub(deleted)..at, &inserted);
            prop_assert_eq!(typing.complete(speller, &text, &options).unwrap(), speller.complete(&text, &options).unwrap());
        }
    }
}
