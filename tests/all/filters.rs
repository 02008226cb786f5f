//! Filters and boosts.

use std::collections::BTreeSet;

use proptest::prelude::*;
use respell::{Build, Change, Document, Options, Search, Store, Typing, proto};

use crate::fixtures::*;

const CATALOGUE: &str = r#"{"id": "1", "title": "garden hose", "aisle": ["garden", "Plumbing & Heating"], "stock": true, "sales": 2}
{"id": "2", "title": "garden hoe", "aisle": "garden", "stock": false, "sales": 900}
{"id": "3", "title": "hockey stick", "aisle": "sport|toys", "stock": true}
"#;

fn catalogue(flags: &str) -> Folder {
    let folder = Folder::new();
    folder.write("shop.jsonl", CATALOGUE);
    folder.ok(&format!("index --corpus shop.jsonl --field title {flags}"));
    folder
}

#[test]
fn values_of_one_field_are_alternatives_and_fields_must_all_pass() {
    let folder = catalogue("--filterable aisle --filterable Stock");
    let words = |filter: &str| {
        let list = folder.ok(&format!("complete --top 9 ho {filter}"));
        ["hose", "hoe", "hockey"].map(|word| list.split_whitespace().any(|found| found == word))
    };
    assert_eq!(words(""), [true, true, true]);
    assert_eq!(words("--filter aisle=garden"), [true, true, false]);
    assert_eq!(words("--filter aisle=Plumbing~&~Heating --filter aisle=toys"), [true, false, true]);
    assert_eq!(words("--filter aisle=garden --filter stock=true"), [true, false, false]);
    assert_eq!(words("--filter aisle=none"), [false; 3]);
    folder.write("more.csv", "id,title,aisle,stock\n2,garden hoe,garden,true\n");
    folder.ok("upsert more.csv");
    assert_eq!(words("--filter aisle=garden --filter stock=true"), [true, true, false]);
    assert_eq!(folder.ok("correct hokcey --filter aisle=sport"), "hockey\n");
    assert_eq!(folder.ok("correct hokcey --filter aisle=garden"), "hokcey\n");
}

#[test]
fn an_unknown_field_is_refused_by_name() {
    let folder = catalogue("--filterable aisle");
    folder.fails("complete ho --filter colour=red", &["`colour`", "aisle", "--filterable"]);
    folder.fails("correct hoze --filter aisle", &["FIELD=VALUE"]);
    let warnings = String::from_utf8(folder.run("index --filterable colour --boost title", "").stderr).unwrap();
    assert!(warnings.contains("`colour`") && warnings.contains("`title`"), "{warnings}");
}

#[test]
fn a_boost_weighs_documents() {
    let folder = Folder::new();
    for (hose, hat, first) in [("1,200", "3", "garden hose\n"), ("0", "4.5", "garden hat\n")] {
        folder.write(
            "shop.csv",
            format!("id,title,sales\n1,garden hose,\"{hose}\"\n2,garden hat,{hat}\n3,garden hat,1\n"),
        );
        folder.ok("index --corpus shop.csv --boost sales");
        assert_eq!(folder.ok("complete garden~h"), first);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_stream_follows_each_keystrokes_filter() {
    let folder = catalogue("--filterable aisle");
    let server = folder.serve("");
    let (sender, keystrokes) = tokio::sync::mpsc::unbounded_channel();
    let keystrokes = tokio_stream::wrappers::UnboundedReceiverStream::new(keystrokes);
    let mut answers = server.speller().await.suggest(keystrokes).await.unwrap().into_inner();
    for (sequence, (aisle, word)) in (1..).zip([("sport", "hockey"), ("Plumbing & Heating", "hose")]) {
        let filter = vec![format!("aisle={aisle}")];
        sender.send(proto::SuggestRequest { text: "ho".into(), sequence, filter, ..Default::default() }).unwrap();
        let suggestions = answers.message().await.unwrap().unwrap().suggestions;
        assert!(
            !suggestions.is_empty() && suggestions.iter().all(|found| found.text.contains(word)),
            "{suggestions:?}"
        );
    }
}

const WORDS: [&str; 14] = [
    "garden",
    "hose",
    "house",
    "horse",
    "merger",
    "velmont",
    "velmond",
    "café",
    "wi-fi",
    "max_rows",
    "MergeSort",
    "лампа",
    "the",
    "18-volt",
];
const TYPED: [&str; 22] = [
    "",
    "h",
    "garden ",
    "gardn hose",
    "hosue",
    "velmon",
    "velmont m",
    "gardenho",
    "cafe",
    "wifi",
    "wi-",
    "max_",
    "max_rwos",
    "Sort",
    "kfvgf",
    "tap",
    "the ",
    "18v",
    "mer ger",
    "horse the h",
    "velmnot",
    "mergesor",
];

fn words_of(text: &str) -> BTreeSet<String> {
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}

fn title() -> impl Strategy<Value = String> {
    prop::collection::vec(prop::sample::select(&WORDS[..]), 1..4).prop_map(|words| words.join(" "))
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn no_word_crosses_a_filter_and_the_stream_still_equals_complete(
        documents in prop::collection::vec((title(), 0..3u8), 2..12),
        searches in prop::collection::vec(title(), 0..6),
        built in 1..12usize,
    ) {
        let (folder, mut build) = (Folder::new(), Build::default());
        let store = Store::create(folder.path("store")).unwrap();
        let (built, live) = documents.split_at(built.min(documents.len()));
        let rows: String = built.iter().map(|(title, team)| format!("{title},{team}\n")).collect();
        build.sources.corpus.push(folder.write("corpus.csv", format!("title,team\n{rows}")));
        build.sources.rules.push(folder.write("rules.toml", "[replace]\ntap = 'hose'"));
        build.sources.filterable.push("team".into());
        build.settings.extend([("language", "en"), ("min-users", "1")].map(|(name, value)| (name.into(), value.into())));
        store.build("default", &build).unwrap();
        let document = |(n, (title, team)): (usize, &(String, u8))| Document::new(n.to_string()).field("title", title).field("team", team.to_string());
        store.change("default", &Change::Upsert(live.iter().enumerate().map(document).collect())).unwrap();
        store.change("default", &Change::Record(searches.iter().map(Search::new).collect())).unwrap();

        let (speller, mut typing) = (store.speller("default").unwrap(), Typing::default());
        for (typed, team) in TYPED.into_iter().flat_map(|typed| (0..3).map(move |team| (typed, team))) {
            let mut options = Options::default();
            (options.filter, options.explain) = (vec![("team".into(), team.to_string())], true);
            let (correction, completions) = (speller.correct(typed, &options).unwrap(), speller.complete(typed, &options).unwrap());
            prop_assert_eq!(&typing.complete(&speller, typed, &options).unwrap(), &completions);

            let explanation = correction.explanation.unwrap();
            let mut shown: Vec<String> = explanation.rounds.into_iter().chain([explanation.about]).collect();
            shown.extend(explanation.nodes.into_iter().map(|node| node.text));
            shown.extend(correction.suggestions.into_iter().chain(completions).flat_map(|found| [found.text, found.display]));
            let mut allowed = words_of(typed);
            allowed.extend(documents.iter().filter(|document| document.1 == team).flat_map(|document| words_of(&document.0)));
            for text in shown {
                prop_assert!(words_of(&text).is_subset(&allowed), "{:?} gave {:?} to team {}", typed, text, team);
            }
        }
    }
}
