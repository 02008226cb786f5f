//! Identifiers, part numbers and hyphenated names, as their owners write them.

use std::sync::Arc;

use respell::{Change, Document, Options, Speller, Store, Verdict};

use crate::fixtures::*;

fn manual() -> Arc<Speller> {
    speller(&[
        ("raise wal_keep_size before a backup", 6),
        ("wal_level and wal_buffers are settings", 4),
        ("call fs.promises.readdir for each folder", 5),
        ("a LinkedHashSet keeps its order", 5),
        ("the RetryBudgetExceeded error", 3),
        ("keep the wal and the size apart", 9),
    ])
}

fn shop() -> Arc<Speller> {
    speller(&[
        ("Krud-Kutter KX-88 cleaner", 6),
        ("Velmont RTX4410B router", 4),
        ("V-Neck sweater", 8),
        ("neck pillow", 20),
        ("Quorley 18-Volt drill", 8),
        ("Pine stud 2 in. x 6 in.", 8),
        ("copper pipe cutter", 9),
        ("NASA poster by Ada Quorley", 3),
    ])
}

fn verdict(speller: &Speller, query: &str) -> Verdict {
    speller.correct(query, &Options::default()).unwrap().verdict
}

#[test]
fn an_identifier_is_fixed_as_a_whole_and_a_known_one_never_changes() {
    let fixes = [
        ("wal_kepe_size", "wal_keep_size"),
        ("walkeepsize", "wal_keep_size"),
        ("fs.promises.readdri", "fs.promises.readdir"),
        ("LinkdHashSet", "LinkedHashSet"),
        ("raize wal_levle", "raise wal_level"),
    ];
    check(&manual(), &fixes);
    unchanged(&manual(), &["wal_keep_size", "WAL_LEVEL", "linkedhashset", "fs.promises", "some_other_name"]);
    assert_eq!(verdict(&manual(), "some_other_name"), Verdict::Unknown);
}

#[test]
fn a_part_number_gets_its_marks_back_but_keeps_its_letters_and_digits() {
    let shop = shop();
    check(&shop, &[("kx88", "kx-88"), ("vneck", "v-neck"), ("KRUDKUTTER", "KRUD-KUTTER")]);
    unchanged(&shop, &["kx-89", "rtx4410c", "4410"]);
    assert_eq!(["kx-89", "rtx4410c"].map(|query| verdict(&shop, query)), [Verdict::Unknown; 2]);
}

#[test]
fn a_term_completes_with_its_marks_without_them_or_with_spaces() {
    let cases = [
        ("wal_k", "wal_keep_size"),
        ("walke", "wal_keep_size"),
        ("wal keep s", "wal_keep_size"),
        ("wal_kepe_s", "wal_keep_size"),
        ("fs.", "fs.promises.readdir"),
        ("LinkedH", "LinkedHashSet"),
        ("raize wal_", "raise wal_keep_size"),
    ];
    opens(&manual(), &cases);
    opens(
        &shop(),
        &[("krud-", "krud-kutter"), ("kx8", "kx-88"), ("rtx4", "rtx4410b"), ("vne", "v-neck"), ("vnec", "v-neck")],
    );
}

#[test]
fn no_term_is_invented() {
    let manual = manual();
    let mut all = completions(&manual, "wal_");
    all.sort();
    assert_eq!(all, ["wal_buffers", "wal_keep_size", "wal_level"]);
    assert_eq!(completions(&manual, "wal_keep_s"), ["wal_keep_size"]);
    // The documents have `apart`, but never after `wal_`.
    for typed in ["wal_a", "wal_z"] {
        assert_eq!(completions(&manual, typed), [""; 0]);
    }
}

#[test]
fn a_term_or_a_compound_completes_from_a_part_inside() {
    opens(&manual(), &[("BudgetEx", "RetryBudgetExceeded"), ("keep_si", "wal_keep_size")]);
    opens(&speller(&[("Gartenschlauch grün", 5), ("Gartenschere schwarz", 5)]), &[("schlauch", "gartenschlauch")]);
}

#[test]
fn a_suggestion_follows_the_users_case_and_carries_the_corpuss_for_display() {
    for (typed, text, display) in
        [("krud-k", "krud-kutter", "Krud-Kutter"), ("nas", "nasa", "NASA"), ("ada q", "ada quorley", "Ada Quorley")]
    {
        let first = shop().complete(typed, &Options::default()).unwrap().remove(0);
        assert!(first.text.starts_with(text) && first.display.starts_with(display), "{first:?}");
    }
}

#[test]
fn sizes_and_units_meet_however_they_are_written() {
    let shop = shop();
    opens(
        &shop,
        &[("quorley 18v", "quorley 18-volt"), ("18v dr", "18-volt drill"), ("2x6", "2 in x 6"), ("2x6 st", "2x6 stud")],
    );
    assert_eq!(shop.complete("2x6 st", &Options::default()).unwrap()[0].documents, Some(8));
    assert!(!completions(&shop, "18v dr").contains(&"18v drill".into()));
    unchanged(&shop, &["18v drill", "2x6 stud"]);
}

#[test]
fn a_slipped_key_that_is_no_letter_is_a_typo() {
    check(
        &shop(),
        &[("copper pi[pe", "copper pipe"), ("neck pil;low", "neck pillow"), ("neck 0pillow", "neck pillow")],
    );
}

#[test]
fn markup_in_a_field_and_a_sites_navigation_are_not_words() {
    let speller = speller(&[("<ul><li>Oak &amp; pine shelf</li></ul>", 5)]);
    opens(&speller, &[("pine s", "pine shelf")]);
    opens(&speller, &[("oak ", "oak & pine")]);
    for typed in ["oak ", "u", "l", "am"] {
        let list = completions(&speller, typed);
        let has_markup = list.iter().flat_map(|text| text.split(' ')).any(|word| ["ul", "li", "amp"].contains(&word));
        assert!(!list.is_empty() && !has_markup, "{typed:?} gave {list:?}");
    }

    let folder = Folder::new();
    for page in 0..40 {
        let topic = if page % 4 == 0 { "submit batches early".into() } else { format!("topic {page}") };
        folder
            .write(&format!("site/{page}.html"), format!("<html><p>Submit feedback</p><p>{page}: {topic}</p></html>"));
    }
    folder.ok("index --corpus site");
    let speller = respell::Store::open(folder.path("respell-store")).unwrap().speller("default").unwrap();
    let documents = |text| speller.complete(text, &Options::default()).unwrap()[0].documents.unwrap();
    assert!(documents("submit feedb") < documents("submit batch"), "{:?}", completions(&speller, "submit "));
}

#[test]
fn a_term_comes_and_goes_with_a_live_document() {
    let folder = Folder::new();
    let store = Store::create(folder.path("store")).unwrap();
    store.ensure("default").unwrap();
    let knows = || {
        let speller = store.speller("default").unwrap();
        [
            best(&speller, "max_rety_count") == "max_retry_count",
            completions(&speller, "max_").contains(&"max_retry_count".into()),
        ]
    };
    store
        .change("default", &Change::Upsert(vec![Document::new("1").field("body", "<p>set max_retry_count</p>")]))
        .unwrap();
    assert_eq!(knows(), [true; 2]);
    store.fold("default").unwrap();
    assert_eq!(knows(), [true; 2]);
    store.change("default", &Change::Delete(vec!["1".into()])).unwrap();
    assert_eq!(knows(), [false; 2]);
}
