//! Correction from a corpus alone.

use respell::{Context, EditKind, Evidence, Neighbours, Options, Phrases, Side, Sources, Verdict, Word};

use crate::fixtures::*;

#[test]
fn context_picks_the_word() {
    check(&speller(&[("wool sock", 8), ("door lock", 8)]), &[("wool ock", "wool sock"), ("door ock", "door lock")]);
}

#[test]
fn splits_merges_and_typos_combine() {
    let cases = [
        ("gardenhose", "garden hose"),
        ("wheel barrow", "wheelbarrow"),
        ("stainles steelkitch en sink", "stainless steel kitchen sink"),
        ("ceilingfanwithlightandremote", "ceiling fan with light and remote"),
        ("presurewahser", "pressure washer"),
        ("porcelai nfloor tile", "porcelain floor tile"),
    ];
    check(&shop(), &cases);
}

#[test]
fn far_typos_are_found_by_sound_and_by_context() {
    check(
        &shop(),
        &[
            ("shandeleer", "chandelier"),
            ("vynal plank flooring", "vinyl plank flooring"),
            ("fire extingwisher", "fire extinguisher"),
        ],
    );
}

#[test]
fn right_words_stay_though_the_corpus_lacks_them_or_has_them_once() {
    unchanged(&shop(), &["garden party", "purple giraffe", "door mat", "spirit level"]);
    unchanged(&speller(&[("the old castle", 50), ("the old cattle of the farm", 1)]), &["the old cattle of the farm"]);
}

#[test]
fn a_typo_in_the_corpus_is_still_a_typo() {
    check(
        &speller(&[("send the invoice", 70), ("send the invoce", 2)]),
        &[("invoce", "invoice"), ("send the invoce", "send the invoice")],
    );
}

#[test]
fn plain_typos_are_fixed_at_any_size_and_any_eagerness() {
    let few = [
        "wooden fence",
        "mirrors",
        "mosaic lamps",
        "garden hose",
        "door lock",
        "wall paint",
        "oak table",
        "desk lamp",
        "wood stain",
        "step ladder",
    ];
    let many = jumble(100_000);
    for titles in [few.to_vec(), many.lines().collect()] {
        let speller = speller(&titles.into_iter().map(|title| (title, 1)).collect::<Vec<_>>());
        for eagerness in ["-1", "0", "1"] {
            let cases = [("woodebn fence", "wooden fence"), ("mirros", "mirrors"), ("mosiac lamps", "mosaic lamps")];
            check(&speller.with_setting("eagerness", eagerness).unwrap(), &cases);
        }
    }
}

#[test]
fn eagerness_moves_the_probability_of_a_fix() {
    let speller = shop();
    let probability = |eagerness| {
        let mut options = Options::default();
        options.eagerness = Some(eagerness);
        let suggestions = speller.correct("garden horse", &options).unwrap().suggestions;
        suggestions.into_iter().find(|suggestion| suggestion.text == "garden hose").unwrap().probability
    };
    assert!(probability(-1.0) < probability(0.0) && probability(0.0) < probability(1.0));
}

#[test]
fn the_four_verdicts() {
    let speller = speller(&[("pressure washer", 20), ("bolt", 5), ("belt", 5)]);
    let verdict = |query| speller.correct(query, &Options::default()).unwrap().verdict;
    assert_eq!(
        ["pressure washer", "presure washer", "bilt", "xqzzvtk"].map(verdict),
        [Verdict::Correct, Verdict::Replace, Verdict::Offer, Verdict::Unknown]
    );
}

#[test]
fn plausible_spacings_are_offered_together() {
    let speller = speller(&[("sand paper", 10), ("sandpaper", 10)]);
    let correction = speller.correct("sandpaperr", &Options::default()).unwrap();
    let mut texts = [&correction.suggestions[0].text, &correction.suggestions[1].text];
    texts.sort();
    assert_eq!(texts, ["sand paper", "sandpaper"]);
}

#[test]
fn edits_say_where_and_what() {
    let best = shop().correct("🌱 gardenhose reeel", &Options::default()).unwrap().suggestions.remove(0);
    let edits: Vec<_> = best.edits.into_iter().map(|edit| (edit.typed, edit.suggested, edit.kind)).collect();
    assert_eq!(edits, [(2..12, 2..13, EditKind::Split), (13..18, 14..18, EditKind::Spelling)]);
}

#[test]
fn a_request_can_ask_for_only_what_some_document_matches() {
    let (speller, mut options) = (speller(&[("copper pipe", 5), ("garden hose", 5)]), Options::default());
    options.only_matching = true;
    let texts = |query| {
        speller.correct(query, &options).unwrap().suggestions.into_iter().map(|best| best.text).collect::<Vec<_>>()
    };
    assert_eq!(texts("coper pipe"), ["copper pipe"]);
    assert_eq!(texts("coper hose"), [""; 0]);
    assert_eq!(texts("coper OR hose")[0], "copper OR hose");
    assert_eq!(texts("coper -hose"), ["copper -hose"]);
}

#[test]
fn a_field_picks_among_its_own_words() {
    let (folder, mut sources) = (Folder::new(), Sources::default());
    for n in 0..12 {
        let from = if n < 3 { "Dana Marten" } else { "Lee Osei" };
        folder.write(
            &format!("mail/{n}"),
            format!("From: x{n}@example.org\nX-From: {from}\nSubject: item {n}\n\nAsk martin about {n}.\n"),
        );
    }
    sources.corpus.push(folder.path("mail"));
    let (speller, mut options) = (build(&folder, sources).speller("default").unwrap(), Options::default());
    check(&speller, &[("martn", "martin"), ("from:martn", "from:marten")]);
    options.field = Some("from".into());
    assert_eq!(speller.correct("martn", &options).unwrap().suggestions[0].text, "marten");
    options.field = Some("colour".into());
    assert!(speller.correct("martn", &options).unwrap_err().to_string().contains("its fields are: from, x-from"));
}

#[test]
fn rules_have_the_last_word() {
    let rules =
        "protect = ['Kettl', 'desk lamb']\nblock = ['gnats', 'rat poison']\n[replace]\n'wheel barrow' = 'barrow'\n";
    let speller = speller_of(
        &[
            ("steel kettle", 30),
            ("desk lamp", 30),
            ("gnats", 30),
            ("rat poison", 30),
            ("wheel barrow tyre", 9),
            ("rat trap", 5),
            ("gnarled oak", 5),
        ],
        &[],
        rules,
    );
    check(
        &speller,
        &[
            ("stel kettl", "steel kettl"),
            ("desk lamb", "desk lamb"),
            ("Wheel-barrow tyree", "Barrow tyre"),
            ("gnats", "gnats"),
        ],
    );
    for (query, blocked) in [("gnatts", "gnats"), ("rat poisn", "rat poison")] {
        let fixes = speller.correct(query, &Options::default()).unwrap().suggestions;
        assert!(!fixes.is_empty() && fixes.iter().all(|fix| fix.text != blocked), "{fixes:?}");
    }
    assert_eq!(completions(&speller, "gna"), ["gnarled oak", "gnarled"]);
    assert_eq!(completions(&speller, "rat "), ["rat trap"]);
}

struct Brands;

impl Evidence for Brands {
    fn name(&self) -> &str {
        "brands"
    }

    fn words(&self) -> Vec<String> {
        vec!["quivlon".into()]
    }

    fn probability(&self, word: Word) -> f32 {
        if word.text() == "quivlon" { 0.01 } else { 0.0 }
    }

    fn context(&self, before: &[Word], word: Word) -> Option<Context> {
        (before.last()?.text() == "quivlon")
            .then(|| Context::new(if word.text() == "lock" { 50.0 } else { 0.0 }, 50.0, 1.0))
    }

    fn rewrites(&self, typed: &[Word], propose: &mut dyn FnMut(&str, f32)) {
        if typed.len() == 1 && typed[0].text() == "kwylonne" {
            propose("quivlon", 20.0);
        }
    }
}

#[test]
fn a_program_adds_words_context_and_rewrites() {
    let plain = speller(&[("wool sock", 8), ("door lock", 4)]);
    check(
        &plain.with_evidence(Brands, 1.0),
        &[("quivon", "quivlon"), ("quivlon ock", "quivlon lock"), ("kwylonne", "quivlon")],
    );
    assert_ne!(best(&plain, "quivon"), "quivlon");
}

/// Knows two words, and with `knows_order` that one follows the other in a name.
struct Name {
    knows_order: bool,
}

impl Evidence for Name {
    fn name(&self) -> &str {
        "name"
    }

    fn words(&self) -> Vec<String> {
        vec!["quivlon marrowby heritage".into()]
    }

    fn probability(&self, word: Word) -> f32 {
        if ["quivlon", "marrowby", "heritage"].contains(&word.text()) { 0.01 } else { 0.0 }
    }

    fn neighbours(&self, word: Word, side: Side) -> Neighbours<'_> {
        let is_first = self.knows_order && word.text() == "quivlon" && side == Side::After;
        Neighbours::new(word, is_first.then_some(("marrowby", 50)))
    }

    fn phrases(&self, start: &[Word]) -> Phrases<'_> {
        Phrases::new(start, self.knows_order.then_some(("Quivlon Marrowby Heritage", 50)))
    }
}

#[test]
fn a_program_proposes_a_word_by_its_context_and_a_completion() {
    let plain = speller(&[("wool sock", 8), ("door lock", 4)]);
    let [without, with] = [false, true].map(|knows_order| plain.with_evidence(Name { knows_order }, 1.0));
    // Three edits from its word, which no lookup by spelling reaches.
    assert_eq!(best(&with, "quivlon narrobi"), "quivlon marrowby");
    assert_ne!(best(&without, "quivlon narrobi"), "quivlon marrowby");
    for typed in ["quivlon ", "quiv"] {
        let list = completions(&with, typed);
        assert!(list.contains(&"quivlon marrowby heritage".into()), "{typed:?} gave {list:?}");
    }
    assert_eq!(completions(&without, "quiv")[0], "quivlon");
}

#[test]
fn limits_are_named_and_the_longest_query_is_answered() {
    let speller = shop();
    assert!(
        speller
            .correct(&"a".repeat(2_049), &Options::default())
            .unwrap_err()
            .to_string()
            .contains("limit of 2048 bytes")
    );
    assert_eq!(best(&speller, &"gardenhose".repeat(100)), ["garden hose"; 100].join(" "));
}

#[test]
fn the_shortcuts_leave_nearly_every_answer_as_it_is() {
    let folder = Folder::indexed(&jumble(3_000));
    folder.write("set.tsv", shop_titles().iter().map(|title| format!("{title}\t{title}\n")).collect::<String>());
    for typos in ["", "--typos 0.3"] {
        let [with, without] = ["", "--off shortcuts"].map(|off| {
            serde_json::from_str::<serde_json::Value>(&folder.ok(&format!("eval set.tsv --json {typos} {off}")))
                .unwrap()
        });
        let measure = if typos.is_empty() { "kept" } else { "fixed" };
        let [with, without] = [with, without].map(|result| result[measure].as_f64().unwrap());
        assert!(without > 80.0 && with > without - 1.5, "{measure}: {with} against {without}");
    }
}

#[test]
fn ordinary_words_and_names_that_a_shop_lacks_are_left_alone() {
    let mut titles: Vec<_> = shop_titles().into_iter().map(|title| (title, 1)).collect();
    titles.extend([("Lightning rod", 5), ("Organize a closet", 5), ("Even heat pan", 5)]);
    titles.extend([("Beef jerkey", 1), ("Jerky slicer", 3), ("This and that is a set", 5)]);
    unchanged(
        &speller(&titles),
        &["hair lightening spray", "organza ribbon", "christmas eve box", "beef jerky", "andis"],
    );
}

#[test]
fn a_fix_brings_no_change_that_the_clean_query_would_not_get() {
    let speller = speller(&[("Patio-umbrella stand", 1), ("Patio chair", 9), ("Beach umbrella", 9)]);
    check(&speller, &[("patio umbrella", "patio umbrella"), ("patio umbrlela", "patio umbrella")]);
}
