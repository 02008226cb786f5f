//! Typing in the middle of the box. A `|` in these texts is the caret.

use std::sync::Arc;

use respell::{Completion, Options, Speller, Suggestion, proto};

use crate::fixtures::*;

const PHONES: Copies = &[
    ("Samsung Galaxy case", 3),
    ("Samsung Galaxy charger", 4),
    ("Samsung Gear watch", 20),
    ("Samsung Gear strap", 20),
    ("Leather wallet case", 2),
    ("Lightning cable", 30),
    ("Crème brûlée torch", 2),
    ("WD-40 spray", 3),
];

fn phones() -> Arc<Speller> {
    speller(PHONES)
}

fn complete(speller: &Speller, marked: &str, change: impl FnOnce(&mut Options)) -> Completion {
    let (mut options, typed) = (Options::default(), marked.replace('|', ""));
    options.caret = marked.chars().position(|c| c == '|');
    change(&mut options);
    let completion = speller.complete(&typed, &options).unwrap();
    for line in &completion {
        assert_eq!(applied(&typed, line), line.text, "{marked}: {line:?}");
    }
    completion
}

fn applied(typed: &str, line: &Suggestion) -> String {
    let mut letters: Vec<char> = typed.chars().collect();
    for edit in line.edits.iter().rev() {
        letters.splice(edit.typed.clone(), line.text.chars().take(edit.suggested.end).skip(edit.suggested.start));
    }
    letters.into_iter().collect()
}

fn texts(speller: &Speller, marked: &str) -> Vec<String> {
    complete(speller, marked, |_| {}).into_iter().map(|line| line.text).collect()
}

#[test]
fn the_word_at_the_caret_is_completed_by_both_sides() {
    let speller = phones();
    for (marked, first) in [
        ("samsung gala| case", "samsung galaxy case"),
        ("samsung g| case", "samsung galaxy case"),
        ("samsung g| watch", "samsung gear watch"),
        ("l| wallet case", "leather wallet case"),
        ("samsung | case", "samsung galaxy case"),
        ("samsung galaxy| case", "samsung galaxy case"),
        ("Samsung Gala|, case", "Samsung Galaxy, case"),
        ("🌱 crème br| torch", "🌱 crème brûlée torch"),
        ("wd-| spray", "wd-40 spray"),
        // The caret is in a word, or its space is yet to come.
        ("samsung gal|axy case", "samsung galaxy case"),
        ("samsung gal|xy case", "samsung galaxy case"),
        ("samsung gala|case", "samsung galaxy case"),
        ("samsung g|case", "samsung galaxy case"),
        ("l|wallet case", "leather wallet case"),
        ("samsung galaxy|case", "samsung galaxy case"),
        // Other words are mistyped or unfinished.
        ("samsnug gala| case", "samsung galaxy case"),
        ("samsung gala| chargre", "samsung galaxy charger"),
        ("samsung g| chargre", "samsung galaxy charger"),
        ("samsung gala| charg", "samsung galaxy charger"),
    ] {
        assert_eq!(texts(&speller, marked).first().map(String::as_str), Some(first), "{marked}");
    }
    assert_eq!(texts(&speller, "samsung g| case"), ["samsung galaxy case"]);
}

#[test]
fn a_caret_in_the_last_word_or_past_it_is_the_end() {
    let speller = phones();
    let plain = complete(&speller, "samsung g", |_| {});
    assert!(plain[0].text.starts_with("samsung gear"));
    for caret in [8, 9, 10, usize::MAX] {
        assert_eq!(complete(&speller, "samsung g", |options| options.caret = Some(caret)), plain);
    }
    // A short box's list is kept, and must not be given for another caret.
    assert_eq!(texts(&speller, "l |"), texts(&speller, "l "));
    assert_eq!(texts(&speller, "l| ")[0], "lightning ");
}

#[test]
fn counts_and_results_are_for_the_whole_box() {
    let speller = phones();
    let completion = complete(&speller, "samsung g| case", |options| options.results = 1);
    assert_eq!((completion[0].documents, &*completion.results[0].title), (Some(3), "Samsung Galaxy case"));
    let guess = complete(&speller, "lightn| wallet", |_| {}).suggestions.remove(0);
    assert_eq!((&*guess.text, guess.finds_nothing), ("lightning wallet", true));
    assert_eq!(complete(&speller, "lightn| wallet", |options| options.only_matching = true).len(), 0);
}

#[test]
fn rules_and_filters_hold_for_the_whole_box() {
    let cases = [("Samsung Galaxy case", 3), ("Samsung Gear case", 3)];
    assert_eq!(
        texts(&speller_of(&cases, &[], "ban = ['samsung gear case']"), "samsung g| case"),
        ["samsung galaxy case"]
    );
    let folder = Folder::new();
    folder.write("goods.csv", "id,title,aisle\n1,Samsung Galaxy case,phones\n2,Samsung Gear case,watches\n");
    folder.ok("index --corpus goods.csv --filterable aisle");
    let printed = folder.ok("complete --top 5 --caret 9 --filter aisle=watches --scope aisle samsung~g~case");
    assert_eq!(printed, "samsung gear case\n  samsung gear case in watches (1)\n");
}

#[test]
fn a_log_alone_and_a_script_without_spaces_do_too() {
    let searched = speller_of(&[], &[("samsung galaxy case", 5), ("samsung gear watch", 9)], "");
    assert_eq!(texts(&searched, "samsung g| case")[0], "samsung galaxy case");
    let chinese = speller(&[("苹果手机外壳", 5), ("苹果手表表带", 9)]);
    assert_eq!(texts(&chinese, "苹果手|外壳")[0], "苹果手机外壳");
}

#[test]
fn edits_lead_to_each_line_wherever_the_caret_is() {
    let speller = phones();
    let mut lines = 0;
    for text in ["  samsnug  galaxycase ", "\"wd 40\" -spr  ", "cre\u{301}me brulee 🌱 t", "case gal axy 手 sam"] {
        for caret in 0..=text.chars().count() {
            lines += complete(&speller, text, |options| options.caret = Some(caret)).len();
        }
    }
    assert!(lines > 40, "{lines}");
}

#[tokio::test]
async fn every_protocol_takes_it() {
    let folder = Folder::indexed("samsung galaxy case\nsamsung gear watch\n");
    let server = folder.serve("");
    let (text, caret) = ("samsung g case".to_owned(), Some(9));
    let request = proto::CompleteRequest { text: text.clone(), caret, ..Default::default() };
    let unary = server.speller().await.complete(request).await.unwrap().into_inner();
    assert_eq!(unary.suggestions[0].text, "samsung galaxy case");
    let keystrokes = tokio_stream::iter([proto::SuggestRequest { text, caret, ..Default::default() }]);
    let mut stream = server.speller().await.suggest(keystrokes).await.unwrap().into_inner();
    assert_eq!(stream.message().await.unwrap().unwrap().suggestions, unary.suggestions);
    for (line, body) in [
        ("GET /v1/complete?text=samsung+g+case&caret=9", ""),
        ("POST /v1/complete", r#"{"text": "samsung g case", "caret": 9}"#),
    ] {
        let (_, answer) = server.http(line, &[], body);
        assert_eq!(
            serde_json::from_str::<proto::CompleteResponse>(answer.split_once("\r\n\r\n").unwrap().1).unwrap(),
            unary
        );
    }
    let (status, answer) = server.http("GET /v1/complete?text=s&caret=-1", &[], "");
    assert!(status == 400 && answer.contains("`caret`"), "{answer}");
    assert!(server.http("GET /openapi.json", &[], "").1.contains("\"caret\""));
}
