//! What the documents that people open teach.

use respell::{Change, Document, Options, Search, Store, proto};
use serde_json::json;

use crate::fixtures::*;

const GAMES: &str = "id,title,genre,acl
grid,Velmont Racing,Cars,all
rally,Velmont Racing Legends,Cars,all
kart,Velmont Kart Racing Party,Family,all
heist,Grand Larceny Town IV,Crime,all
tales,Grand Larceny Town Tales,Crime,all
farm,Quiet Farm,Family,all
secret,Zorvan Uprising,Crime,staff
";
const DAY: i64 = 86_400;
const MARCH: i64 = 1_772_400_000;

/// Rows of a log in which so many people open a document after a search, some days into March.
fn rows(users: usize, query: &str, document: &str, day: i64) -> String {
    (0..users).map(|n| format!("{query}-{document}-{n},{},{query},{document}\n", MARCH + day * DAY)).collect()
}

fn folder(log: &[String], flags: &str) -> Folder {
    let folder = Folder::new();
    folder.write("games.csv", GAMES);
    folder.write("log.csv", format!("user,time,query,document\n{}", log.concat()));
    folder.ok(&format!("index --corpus games.csv --field title --filterable genre --log log.csv {flags}"));
    folder
}

fn open(folder: &Folder) -> Store {
    Store::open(folder.path("respell-store")).unwrap()
}

fn filtered(store: &Store, text: &str, filter: &[(&str, &str)]) -> Vec<String> {
    let mut options = Options::default();
    options.results = 3;
    options.filter.extend(filter.iter().map(|&(field, value)| (field.into(), value.into())));
    let results = store.speller("default").unwrap().complete(text, &options).unwrap().results;
    results.into_iter().map(|hit| hit.id).collect()
}

/// The id of the first result, or nothing.
fn first(store: &Store, text: &str) -> String {
    filtered(store, text, &[]).into_iter().next().unwrap_or_default()
}

fn click(user: &str, query: &str, document: &str, day: i64) -> Search {
    let mut search = Search::new(query);
    (search.user, search.time, search.document) = (user.into(), Some(MARCH + day * DAY), Some(document.into()));
    search
}

fn record(store: &Store, searches: impl IntoIterator<Item = Search>) {
    store.change("default", &Change::Record(searches.into_iter().collect())).unwrap();
}

#[test]
fn clicks_order_the_results_of_a_search_of_its_starts_and_of_its_typos() {
    let boxes = ["velmont racing", "velmont ra", "velm", "velmnot racing"];
    let unclicked = folder(&[rows(9, "quiet farm", "farm", 0)], "");
    assert_eq!(first(&open(&unclicked), boxes[0]), "grid");
    let folder = folder(&[rows(20, "velmont racing", "kart", 0), rows(3, "velmont racing", "grid", 0)], "");
    let store = open(&folder);
    assert_eq!(boxes.map(|text| first(&store, text)), ["kart"; 4]);
    assert_eq!(filtered(&store, "velmont racing", &[]), ["kart", "grid", "rally"]);
}

#[test]
fn a_popular_document_leads_other_searches_that_it_fits_and_no_others() {
    for (popular, other) in [("heist", "tales"), ("tales", "heist")] {
        let folder = folder(&[rows(60, "crime game", popular, 0), rows(3, "crime game", other, 0)], "");
        let store = open(&folder);
        assert_eq!(filtered(&store, "larceny town", &[]), [popular, other]);
        assert_eq!(filtered(&store, "quiet", &[]), ["farm"]);
    }
}

#[test]
fn a_popular_document_is_found_among_more_like_ones_than_are_ranked() {
    let folder = folder(&[rows(30, "gift", "149", 0)], "");
    let store = open(&folder);
    let lamps = (0..150).map(|n| Document::new(n.to_string()).field("title", format!("Desk lamp {}", 1_000 + n)));
    store.change("default", &Change::Upsert(lamps.collect())).unwrap();
    assert_eq!(first(&store, "desk lamp"), "149");
}

#[test]
fn a_variant_stands_for_its_product_or_has_a_line_of_its_own_as_people_choose() {
    let variants =
        ["Blue", "Red"].map(|colour| Document::new(colour).field("title", format!("Brantley wheel - {colour}")));
    for (blue, red, expected) in [(30, 3, &["Blue"][..]), (3, 30, &["Red"]), (10, 20, &["Red", "Blue"])] {
        let folder = folder(&[rows(blue, "wheel", "Blue", 0), rows(red, "wheel", "Red", 0)], "");
        let store = open(&folder);
        store.change("default", &Change::Upsert(variants.to_vec())).unwrap();
        assert_eq!(filtered(&store, "wheel", &[]), expected);
    }
}

#[test]
fn old_clicks_fade_and_an_old_log_does_not() {
    let log = [rows(30, "racing", "rally", 0), rows(8, "racing", "kart", 60)];
    for (flags, expected) in [("", "kart"), ("--set half-life=1000", "rally")] {
        let folder = folder(&log, flags);
        assert_eq!(first(&open(&folder), "racing"), expected, "{flags}");
    }
    let folder = folder(&log[..1], "");
    let store = open(&folder);
    assert_eq!(first(&store, "racing"), "rally");
    record(&store, (0..8).map(|n| click(&n.to_string(), "racing", "kart", 60)));
    assert_eq!(first(&store, "racing"), "kart");
}

#[test]
fn a_name_that_no_title_has_finds_what_others_opened_and_is_proposed_as_a_synonym() {
    let log = [
        rows(9, "glx", "heist", 0),
        rows(4, "glx", "tales", 0),
        rows(5, "homestead", "farm", 0),
        rows(4, "vmkart", "kart", 0),
        rows(7, "vel mont", "grid", 0),
        rows(8, "wheel", "kart", 0),
        rows(6, "velmnot", "grid", 0),
        rows(2, "vqrp", "kart", 0),
    ];
    let folder = folder(&log, "");
    let store = open(&folder);
    assert_eq!(filtered(&store, "GLX", &[]), ["heist", "tales"]);
    assert_eq!(["homest", "new homestead", "vqrp"].map(|text| first(&store, text)), ["farm", "farm", ""]);
    let synonyms = store.speller("default").unwrap().insights(10, 7).synonyms;
    let synonyms: Vec<_> = synonyms.iter().map(|one| (&*one.query, one.fix.as_deref().unwrap(), one.users)).collect();
    assert_eq!(
        synonyms,
        [("glx", "grand larceny town", 9), ("homestead", "quiet farm", 5), ("vmkart", "velmont kart", 4)]
    );

    let mut rules = respell::Rules::default();
    rules.ban.insert("glx".into());
    store.change("default", &Change::SetRules(rules)).unwrap();
    assert_eq!(["glx", "homestead"].map(|text| first(&store, text)), ["", "farm"]);
}

#[test]
fn one_visitor_promotes_nothing_and_neither_do_searches_with_no_user() {
    let folder = folder(&[rows(30, "racing", "rally", 0), rows(3, "racing", "kart", 0)], "");
    let store = open(&folder);
    let answers = || ["racing", "r", "velmont", "larceny", "glx"].map(|text| filtered(&store, text, &[]));
    let before = answers();
    assert_eq!((&*before[0][0], before[3].len(), before[4].len()), ("rally", 2, 0));
    for user in ["mallory", ""] {
        for (query, document) in
            [("racing", "kart"), ("larceny", &*before[3][1]), ("glx", "farm"), ("town", &*before[3][1])]
        {
            let often = |day| {
                let mut search = click(user, query, document, day);
                search.count = 500;
                search
            };
            record(&store, (90..100).map(often));
        }
    }
    assert_eq!(answers(), before);
    store.fold("default").unwrap();
    assert_eq!(answers(), before);
}

#[test]
fn the_click_that_reaches_min_users_counts_at_once_and_an_erasure_takes_it_back() {
    let folder = folder(&[rows(1, "glx", "heist", 0)], "");
    let store = open(&folder);
    record(&store, [click("ann", "glx", "heist", 0), click("ann", "glx", "tales", 0)]);
    assert_eq!(first(&store, "glx"), "");
    record(&store, [click("bo", "glx", "heist", 0)]);
    assert_eq!(filtered(&store, "glx", &[]), ["heist"]);
    store.change("default", &Change::Erase("glx-heist-0".into())).unwrap();
    assert_eq!(first(&store, "glx"), "");
    drop(store);
    for (command, expected) in [("fold", ""), ("index", ""), ("index --set min-users=2", "heist")] {
        folder.ok(command);
        assert_eq!(first(&open(&folder), "glx"), expected, "{command}");
    }
}

#[test]
fn a_search_that_is_told_again_with_each_click_counts_once_and_is_no_retyping() {
    let folder = folder(&[], "");
    let store = open(&folder);
    for user in ["ann", "bo", "cy"] {
        let told = |query, taken: Option<&str>, document: Option<&str>| {
            let mut search = click(user, query, "", 0);
            (search.taken, search.document) = (taken.map(String::from), document.map(String::from));
            record(&store, [search]);
        };
        told("quiet farn", Some("quiet farm"), None);
        told("quiet farn", Some("quiet farm"), Some("farm"));
        told("homestead", None, None);
        told("homestead", None, Some("farm"));
        told("homestead", None, Some("kart"));
        told("homesteads", None, None);
        told("homestead", None, Some("tales"));
    }
    let mut found = filtered(&store, "homestead ", &[]);
    found.sort();
    assert_eq!(found, ["farm", "kart", "tales"]);
    let insights = store.insights("default", 10, 7).unwrap();
    let top: Vec<_> = insights.top.iter().map(|one| (&*one.query, one.users)).collect();
    assert_eq!(top, [("homestead", 3), ("homesteads", 3), ("quiet farm", 3)]);
    assert_eq!(insights.days[0].searches, 9);
}

#[test]
fn clicks_follow_an_id_through_deletions_folds_syncs_and_reindexes() {
    let folder = folder(&[rows(2, "glx", "heist", 0), rows(3, "sequel", "new", 0)], "");
    let store = open(&folder);
    record(&store, [click("ann", "glx", "heist", 0)]);
    let answers = |store: &Store| ["glx", "sequel"].map(|text| first(store, text));
    assert_eq!(answers(&store), ["heist", ""]);
    store.change("default", &Change::Upsert(vec![Document::new("new").field("title", "Noisy Farm")])).unwrap();
    store.change("default", &Change::Delete(vec!["grid".into(), "heist".into()])).unwrap();
    assert_eq!(answers(&store), ["", "new"]);
    store.fold("default").unwrap();
    assert_eq!(answers(&store), ["", "new"]);
    drop(store);

    let (header, games) = GAMES.split_once('\n').unwrap();
    folder.write("games.csv", format!("{header}\n{}\n", games.lines().rev().collect::<Vec<_>>().join("\n")));
    for command in ["sync games.csv", "index"] {
        folder.ok(command);
        assert_eq!(answers(&open(&folder)), ["heist", ""], "{command}");
    }
}

#[test]
fn a_filter_hides_clicked_documents_and_a_permission_hides_the_searches_too() {
    let log = [
        rows(9, "glx", "heist", 0),
        rows(3, "glx", "kart", 0),
        rows(9, "racing", "secret", 0),
        rows(5, "racing", "kart", 0),
        rows(9, "zorvan uprising", "farm", 0),
    ];
    let folder = folder(&log, "--permission acl");
    let store = open(&folder);
    assert_eq!(filtered(&store, "glx", &[("genre", "Family")]), ["kart"]);
    assert_eq!(
        filtered(&store, "racing", &[("acl", "staff"), ("acl", "all")]).iter().filter(|id| *id == "secret").count(),
        1
    );
    assert_eq!(filtered(&store, "racing", &[("acl", "all")]), ["kart", "grid", "rally"]);
    assert!(filtered(&store, "zorv", &[("acl", "staff"), ("acl", "all")]).contains(&"farm".into()));
    assert_eq!(filtered(&store, "zorv", &[("acl", "all")]), [""; 0]);
}

#[test]
fn a_log_may_name_the_column_in_the_usual_ways_and_say_that_a_document_was_only_shown() {
    let folder = folder(&[], "");
    let logs = [
        ("Clicked Product ID", "heist", "heist"),
        ("doc_id", "heist", "heist"),
        ("SKU", "heist", "heist"),
        ("objectID,clicked", "heist,1", "heist"),
        ("objectID,clicked", "heist,0", ""),
    ];
    for (header, cells, expected) in logs {
        folder.write("log.csv", format!("user,query,{header}\nann,glx,{cells}\nbo,glx,{cells}\ncy,glx,{cells}\n"));
        folder.ok("index");
        assert_eq!(first(&open(&folder), "glx"), expected, "{header}");
    }
    folder.write(
        "more.jsonl",
        ["a", "b", "c"]
            .map(|user| json!({ "user": user, "query": "vr", "document": { "id": "rally" } }).to_string())
            .join("\n"),
    );
    folder.ok("record more.jsonl");
    assert_eq!(first(&open(&folder), "vr"), "rally");
}

#[tokio::test]
async fn clicks_come_over_grpc_and_http_and_reach_a_replica() {
    let folder = folder(&[], "");
    let server = folder.serve("");
    let search = |user: &str| proto::Search {
        query: "glx".into(),
        user: user.into(),
        document: "heist".into(),
        ..Default::default()
    };
    let request = proto::RecordSearchesRequest { searches: vec![search("ann"), search("bo")], ..Default::default() };
    server.admin().await.record_searches(request).await.unwrap();
    let post = |document: &str| {
        let body = json!({ "searches": [{ "query": "glx", "user": "cy", "document": document }] });
        server.http("POST /v1/searches", &[], body.to_string()).0
    };
    let finds =
        |server: &Server| server.http("GET /v1/complete?text=glx&results=1", &[], "").1.contains("Larceny Town IV");
    assert_eq!((post(&"x".repeat(5_000)), finds(&server)), (400, false));
    assert_eq!((post("heist"), finds(&server)), (200, true));

    assert!(server.stop());
    let shelf = format!("file://{}", folder.path("shelf").display());
    folder.ok(&format!("publish --to {shelf}"));
    let replica = folder.serve(&format!("--follow {shelf}"));
    eventually("it is ready", || replica.http("GET /readyz", &[], "").0 == 200);
    assert!(finds(&replica));
}
