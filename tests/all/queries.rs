//! Queries as people type them: syntax, codes, case, accents and every script.

use std::sync::{Arc, LazyLock};

use proptest::prelude::*;
use respell::{Options, Speller, Suggestion};

use crate::fixtures::*;

#[test]
fn what_is_no_misspelling_comes_back_byte_for_byte() {
    let speller = speller(&[
        ("bracket RX-550 for 12 mm pipe", 30),
        ("guide to c and python 3.11 at att", 30),
        ("garden hose", 30),
    ]);
    let kept = [
        "RX-560",
        "14 mn",
        "3.12",
        "v2.0.1",
        "https://exmple.com/gardn?hose=1",
        "🌱",
        "c++",
        "at&t",
        "gard*",
        "ho?e",
        "gardn_hose",
        "/usr/gardn",
        "#gardn",
        "1/2\"",
        "notes.txt",
    ];
    for text in kept {
        check(&speller, &[(&format!("{text}  gardn hose!"), &format!("{text}  garden hose!"))]);
    }
}

#[test]
fn words_inside_search_syntax_are_corrected() {
    let cases = [
        ("(gardn OR pato) AND NOT umbrela", "(garden OR patio) AND NOT umbrella"),
        ("\"ceilng fan\" -outdor +remot", "\"ceiling fan\" -outdoor +remote"),
        ("title:\"ceilng fan\" titl:laddr", "title:\"ceiling fan\" titl:ladder"),
        ("[hamer TO wrensh] lawn-mowr~2", "[hammer TO wrench] lawn-mower~2"),
    ];
    check(&shop(), &cases);
}

#[test]
fn words_come_off_digits_where_the_corpus_has_them_apart() {
    let speller = speller(&[("400 series window", 9), ("18v battery", 9), ("model zeta9", 9), ("power strip", 9)]);
    let cases = [
        ("400series", "400 series"),
        ("400sereis window", "400 series window"),
        ("18v batery", "18v battery"),
        ("zeta9", "zeta9"),
        ("po0wer strip", "power strip"),
    ];
    check(&speller, &cases);
    let speller = self::speller(&[("white 5 gallon", 9), ("white gallon", 30)]);
    check(&speller, &[("white5gallon", "white 5 gallon")]);
}

#[test]
fn addresses_and_domains_are_corrected_as_wholes() {
    let speller = speller(&[("ask dana.marten@example.org or see docs.example.net", 9), ("pine martin", 30)]);
    let typos = [
        "dana.martin@example.org",
        "dana.marten@exmaple.org",
        "dana.marten@example.ogr",
        "dana.marten@exam ple.org",
        "dana.martenexample.org",
    ];
    check(&speller, &typos.map(|typed| (typed, "dana.marten@example.org")));
    check(
        &speller,
        &[
            ("dcos.example.net", "docs.example.net"),
            ("ask dana.marten@example.org", "ask dana.marten@example.org"),
            ("zed@elsewhere.com", "zed@elsewhere.com"),
        ],
    );
}

#[test]
fn suggestions_follow_the_case_and_give_accents_back() {
    let speller = speller(&[("Jalapeño purée", 9), ("garden hose", 9), ("Straße", 9)]);
    let cases = [
        ("GARDN Hsoe", "GARDEN Hose"),
        ("GardenHose", "Garden Hose"),
        ("Jalapeno pure", "Jalapeño purée"),
        ("jalapnio", "jalapeño"),
        ("strasse", "straße"),
    ];
    check(&speller, &cases);
    check(&speller, &[("jalapen\u{303}o pure\u{301}e gardn", "jalapen\u{303}o pure\u{301}e garden")]);
}

#[test]
fn any_alphabet_works_from_its_corpus_alone() {
    check(
        &speller(&[("настольная лампа", 9), ("садовый шланг", 9)]),
        &[("настолная лмапа", "настольная лампа"), ("Садовыйшланг", "Садовый шланг")],
    );
    check(&speller(&[("λάστιχο κήπου", 9)]), &[("λαστιχο κηπουυ", "λάστιχο κήπου")]);
    check(&speller(&[("خرطوم الحديقة", 9)]), &[("خرطوم الحدقة", "خرطوم الحديقة")]);
    check(&speller(&[("전기 주전자", 9)]), &[("전기 주잔자", "전기 주전자")]);
}

#[test]
fn english_does_not_intrude() {
    let speller = speller(&[("elektrische Heckenschere", 9), ("Garten Schlauch", 9), ("Wetter Station", 2)]);
    check(&speller, &[("garden schlauch", "garten schlauch"), ("becuase", "becuase")]);
    assert_eq!(completions(&speller, "beau"), [""; 0]);
}

#[test]
fn scripts_without_spaces() {
    let speller = speller(&[("不锈钢厨房水槽", 9), ("電動ドライバー", 9)]);
    let cases =
        ["不绣钢厨房水槽", "不锈钢房厨水槽", "不锈钢厨水槽", "不锈钢厨房房水槽", "不锈钢厨房水曹", "布锈钢厨房水槽"];
    check(&speller, &cases.map(|typed| (typed, "不锈钢厨房水槽")));
    check(&speller, &[("電動ドライパー", "電動ドライバー"), ("厨房水槽", "厨房水槽")]);
    assert_eq!(completions(&speller, "不锈")[0], "不锈钢厨房水槽");
}

#[test]
fn half_composed_hangul_completes() {
    let speller = speller(&[("전기 주전자", 3), ("전기 밥솥", 9)]);
    for text in ["전기 ㅈ", "전기 줒", "전기 주저"] {
        assert_eq!(completions(&speller, text)[0], "전기 주전자");
    }
}

#[test]
fn the_wrong_keyboard_layout_in_either_direction() {
    let speller = speller(&[("свежий хлеб", 9), ("garden hose", 9)]);
    check(&speller, &[("cdt;bq [kt,", "свежий хлеб"), ("пфквут рщыу", "garden hose"), ("garden hose", "garden hose")]);
    assert_eq!(completions(&speller, "cdt;b")[0], "свежий хлеб");
}

#[test]
fn the_wrong_layout_may_hide_a_typo_where_the_other_alphabet_is_common() {
    let titles = |count: usize| {
        let mut titles: Vec<_> = shop_titles().into_iter().take(count).map(|title| (title, 3)).collect();
        titles.push(("молоток", 3));
        speller(&titles)
    };
    check(&titles(2), &[("vjkjnjr", "молоток"), ("vjkfnjr", "молоток")]);
    check(&titles(usize::MAX), &[("vjkjnjr", "молоток"), ("vjkfnjr", "vjkfnjr")]);
}

static MIXED: LazyLock<Arc<Speller>> = LazyLock::new(|| {
    let titles = [
        ("garden hose 50 ft", 9),
        ("crème brûlée", 9),
        ("свежий хлеб", 9),
        ("厨房水槽", 9),
        ("전기 밥솥", 9),
        ("ann@example.org", 9),
    ];
    speller_of(&titles, &[("garden house", 4)], "protect = ['gardn']\n[replace]\n'hose pipe' = 'hose'\n")
});

/// Arbitrary Unicode, mixed with pieces that the index has something to say about.
pub fn text() -> impl Strategy<Value = String> {
    let known = "(garden|garde|hoes|hose|pipe|creme|brule|хлб|cdt;bq|厨|水槽|전기|밥|ㅂ|ann@exmple.org|50|from:|OR|e\u{301}|İ|ß|ﬁ|½)";
    prop::collection::vec(
        prop_oneof![4 => known, 3 => " ", 2 => "[ -~]", 1 => "\\PC", 1 => any::<char>().prop_map(String::from)],
        0..10,
    )
    .prop_map(|parts| parts.concat())
}

fn apply_edits(typed: &str, suggestion: &Suggestion) -> String {
    let (mut text, suggested): (Vec<char>, Vec<char>) = (typed.chars().collect(), suggestion.text.chars().collect());
    assert!(suggestion.edits.windows(2).all(|pair| pair[0].typed.end <= pair[1].typed.start));
    for edit in suggestion.edits.iter().rev() {
        text.splice(edit.typed.clone(), suggested[edit.suggested.clone()].iter().copied());
    }
    text.into_iter().collect()
}

proptest! {
    #![proptest_config(seeded(4_000))]

    #[test]
    fn applying_the_edits_gives_the_text(typed in text()) {
        let mut options = Options::default();
        options.explain = true;
        let corrections = MIXED.correct(&typed, &options).unwrap().suggestions;
        prop_assert!(!corrections.is_empty());
        for suggestion in corrections.into_iter().chain(MIXED.complete(&typed, &options).unwrap()) {
            prop_assert_eq!(apply_edits(&typed, &suggestion), suggestion.text);
            prop_assert!((0.0..=1.0001).contains(&suggestion.probability));
        }
    }

    #[test]
    fn protected_spans_never_change(before in text(), kept in "[0-9]{1,6}|[A-Z]{2,3}-[0-9]{2,4}|https://[a-z]{3,8}\\.com/gardn|gardn|c\\+\\+|hoes\\*|🌱", after in text()) {
        let typed = format!("{before} {kept} {after}");
        let start = before.chars().count() + 1;
        let end = start + kept.chars().count();
        for suggestion in MIXED.correct(&typed, &Options::default()).unwrap().suggestions {
            prop_assert!(suggestion.edits.iter().all(|edit| edit.typed.end <= start || edit.typed.start >= end), "{:?}", suggestion);
        }
    }
}
