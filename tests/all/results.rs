//! What comes beside suggestions: documents, scopes and history. And how searches went, by day.

use respell::{Change, Completion, Document, Options, Search, Store, SuggestionSource, proto};

use crate::fixtures::*;

const GOODS: &str = "id,title,category,link,sales,notes
1,Garden hose 25 ft,Garden,/p/1,5,Green and light.
2,Garden hose 50 ft,Garden,/p/2,900,Green and long.
3,Reel for a garden hose,Garden|Storage,/p/3,1,Holds any length.
4,Washing machine hose,Laundry & Care,/p/4,1,Fits a tap.
5,Sprinkler,Garden,/p/5,1,Needs a garden hose.
";

fn shop() -> Folder {
    let folder = Folder::new();
    folder.write("goods.csv", GOODS);
    folder.ok("index --corpus goods.csv --filterable category --show link --boost sales");
    folder
}

fn suggest(store: &Store, text: &str, change: impl FnOnce(&mut Options)) -> Completion {
    let mut options = Options::default();
    options.results = 5;
    change(&mut options);
    store.speller("default").unwrap().complete(text, &options).unwrap()
}

fn ids(completion: &Completion) -> String {
    completion.results.iter().map(|hit| &*hit.id).collect::<Vec<_>>().join(" ")
}

#[test]
fn results_go_by_how_the_title_fits_and_by_boost_and_obey_filters_and_changes() {
    let folder = shop();
    let store = Store::open(folder.path("respell-store")).unwrap();
    let found = suggest(&store, "gardn ho", |_| {});
    assert_eq!(ids(&found), "2 1 3 5");
    assert_eq!((&*found.results[0].title, &*found.results[0].fields["link"]), ("Garden hose 50 ft", "/p/2"));
    assert_eq!(
        ids(&suggest(&store, "hose", |options| options.filter.push(("category".into(), "Storage".into())))),
        "3"
    );

    let newer =
        Document::new("6").field("title", "Garden hose").field("link", "x".repeat(5_000)).field("sales", "90000");
    store.change("default", &Change::Upsert(vec![newer])).unwrap();
    store.change("default", &Change::Delete(vec!["2".into()])).unwrap();
    for _ in 0..2 {
        let found = suggest(&store, "garden hose", |_| {});
        assert_eq!((ids(&found), found.results[0].fields.len()), ("6 1 3 5".into(), 0));
        store.fold("default").unwrap();
    }
}

#[test]
fn a_suggestion_has_its_commonest_values_with_their_counts() {
    let folder = shop();
    let store = Store::open(folder.path("respell-store")).unwrap();
    let scopes = || {
        let found = suggest(&store, "hos", |options| options.scope = Some("Category".into())).suggestions;
        let hose = found.into_iter().find(|line| line.text == "hose").unwrap();
        hose.scopes.iter().map(|scope| format!("{} {}", scope.value, scope.documents)).collect::<Vec<_>>()
    };
    assert_eq!(scopes(), ["Garden 4", "Laundry & Care 1", "Storage 1"]);
    store.change("default", &Change::Delete(vec!["3".into(), "4".into()])).unwrap();
    store
        .change(
            "default",
            &Change::Upsert(vec![Document::new("7").field("title", "Fuel hose").field("category", "Cars")]),
        )
        .unwrap();
    assert_eq!(scopes(), ["Garden 3", "Cars 1"]);
    drop(store);
    folder.fails("complete --scope notes hose", &["--filterable notes"]);
}

#[test]
fn a_result_of_a_site_is_a_page_or_a_heading_with_its_link() {
    let folder = Folder::new();
    folder.write(
        "site/guide/set up.md",
        "# Setting up\n\nRun it.\n\n## Behind a proxy\n\nText.\n\n## Upgrades {#new}\n\nText.\n",
    );
    folder.write(
        "site/api/index.html",
        "<title>Reference</title><section id=limits><h2>Rate limits<a id=x>¶</a></h2><p>Few.",
    );
    folder.ok("index --corpus site --base-url https://example.org/docs/");
    for (typed, expected) in [
        (
            "behnd~a~pro",
            "guide/set up.md: Behind a proxy, page=Setting up, url=https://example.org/docs/guide/set%20up/#behind-a-proxy",
        ),
        ("upgr", "guide/set up.md: Upgrades, page=Setting up, url=https://example.org/docs/guide/set%20up/#new"),
        ("rate~li", "api/index.html: Rate limits, page=Reference, url=https://example.org/docs/api/#limits"),
        ("refer", "api/index.html: Reference, url=https://example.org/docs/api/"),
    ] {
        assert_eq!(folder.ok(&format!("complete --results 1 {typed}")).lines().nth(1).map(str::trim), Some(expected));
    }
}

#[test]
fn earlier_searches_and_their_words_come_first_and_are_not_kept() {
    let folder = shop();
    let store = Store::open(folder.path("respell-store")).unwrap();
    let first = |typed| {
        let history = |options: &mut Options| options.history = vec!["gazebo with walls".into(), "brass tap".into()];
        let first = suggest(&store, typed, history).suggestions.remove(0);
        (first.text, first.source == Some(SuggestionSource::History))
    };
    assert_eq!(
        ["", "ga", "hose br"].map(first),
        ["gazebo with walls", "gazebo with walls", "hose brass tap"].map(|text| (text.into(), true))
    );
    assert_eq!(first("spr"), ("sprinkler".into(), false));
    let lines = suggest(&store, "ga", |_| {}).suggestions;
    assert!(!lines.is_empty() && lines.iter().all(|line| line.text.contains("garden")), "{lines:?}");
}

#[tokio::test]
async fn the_stream_and_http_give_all_three() {
    let folder = shop();
    let server = folder.serve("");
    let (text, scope, history) = ("garden h".into(), "category".into(), vec!["garden hut".into()]);
    let request = proto::SuggestRequest { text, results: 1, scope, history, ..Default::default() };
    let answer = server
        .speller()
        .await
        .suggest(tokio_stream::iter([request]))
        .await
        .unwrap()
        .into_inner()
        .message()
        .await
        .unwrap()
        .unwrap();
    assert_eq!(
        (&*answer.suggestions[0].text, &*answer.suggestions[1].scopes[0].value, &*answer.results[0].id),
        ("garden hut", "Garden", "2")
    );
    let (_, body) = server.http("GET /v1/complete?text=garden+h&results=1&scope=category&history=garden+hut", &[], "");
    let by_http: proto::CompleteResponse = serde_json::from_str(body.split_once("\r\n\r\n").unwrap().1).unwrap();
    assert_eq!((by_http.suggestions, by_http.results), (answer.suggestions, answer.results));
}

#[test]
fn days_have_their_shares_under_the_threshold_and_the_page_keeps_searches_as_text() {
    const NEW_YEAR: i64 = 1_767_225_600;
    let folder = shop();
    let mut searches = Vec::new();
    let mut add = |day: i64, users: usize, query: &str, taken: Option<&str>, hits| {
        for _ in 0..users {
            let mut search = Search::new(query);
            (search.user, search.time, search.taken, search.hits) =
                (searches.len().to_string(), Some(NEW_YEAR + 86_400 * day), taken.map(Into::into), hits);
            searches.push(search);
        }
    };
    add(0, 4, "gar", Some("garden hose"), None);
    add(0, 3, "sprinkelr", None, Some(2));
    add(0, 3, "o'hare & sons", None, Some(0));
    add(1, 3, "garden hose", None, None);
    add(1, 2, "zeppelin", None, Some(0));
    add(2, 2, "garden hose", None, None);
    for user in 0..6 {
        let mut undated = Search::new("sprinkler");
        undated.user = format!("earlier {user}");
        searches.push(undated);
    }
    let store = Store::open(folder.path("respell-store")).unwrap();
    store.change("default", &Change::Record(searches)).unwrap();
    for _ in 0..2 {
        let days = store.insights("default", 10, 7).unwrap().days;
        let days: Vec<_> =
            days.iter().map(|day| (&*day.date, day.searches, day.taken, day.corrected, day.not_found)).collect();
        assert_eq!(
            days,
            [("2026-01-01", 10, Some(0.4), Some(0.3), Some(0.3)), ("2026-01-02", 5, Some(0.0), Some(0.0), None)]
        );
        store.fold("default").unwrap();
    }
    drop(store);
    folder.ok("insights --html page.html");
    let page = std::fs::read_to_string(folder.path("page.html")).unwrap();
    assert!(
        page.contains("--replace 'sprinkelr=sprinkler'")
            && page.contains(r"--synonyms 'o'\''hare &amp; sons, YOUR WORD'"),
        "{page}"
    );
    assert!(page.matches("<svg").count() == 3 && !page.contains("zeppelin") && !page.contains("<script"));
}
