//! Live changes, reindexing around them, and many tenants.

use std::collections::BTreeMap;

use proptest::prelude::*;
use respell::{Build, Change, Document, Error, Options, Phase, Rules, Search, Sources, Store, proto};
use tonic::Code;

use crate::fixtures::*;

fn titled(id: &str, title: &str) -> Change {
    Change::Upsert(vec![Document::new(id).field("title", title)])
}

fn search(user: &str, time: i64, query: &str) -> Search {
    let mut search = Search::new(query);
    (search.user, search.time) = (user.into(), Some(time));
    search
}

fn store_of(folder: &Folder, corpus: &str, log: &str) -> Store {
    let mut sources = Sources::default();
    sources.corpus.push(folder.write("corpus.csv", format!("id,title\n{corpus}")));
    sources.log.push(folder.write("log.csv", format!("user,time,query\n{log}")));
    build(folder, sources)
}

fn knows(store: &Store, index: &str, word: &str) -> bool {
    completions(&store.speller(index).unwrap(), &word[..5]).iter().any(|text| text.starts_with(word))
}

#[test]
fn a_change_shows_at_once_and_outlasts_reopening_folding_and_reindexing() {
    let folder = Folder::new();
    let store = store_of(&folder, "1,velmont hall\n2,brantley road\n3,garden hose\n", "");
    assert_eq!(store.change("default", &titled("4", "quorley house")).unwrap().added, 1);
    assert_eq!(store.change("default", &titled("2", "zorvan road")).unwrap().replaced, 1);
    assert_eq!(store.change("default", &Change::Delete(vec!["1".into(), "none".into()])).unwrap().removed, 1);
    let mut rules = Rules::default();
    rules.replace.insert("pipe".into(), "hose".into());
    store.change("default", &Change::SetRules(rules)).unwrap();
    let state = |store: &Store| {
        (
            ["velmont", "brantley", "quorley", "zorvan"].map(|word| knows(store, "default", word)),
            best(&store.speller("default").unwrap(), "pipe"),
        )
    };
    let changed = ([false, false, true, true], "hose".to_owned());
    assert_eq!(state(&store), changed);
    drop(store);
    let store = Store::open(folder.path("respell-store")).unwrap();
    assert_eq!(state(&store), changed);
    for step in ["reindex", "fold", "reindex", "reindex"] {
        if step == "fold" {
            store.fold("default").unwrap()
        } else {
            _ = store.build("default", &Build::default()).unwrap()
        }
        assert_eq!(state(&store), changed, "{step}");
    }
    let mut afresh = Build::default();
    afresh.drop_live = true;
    store.change("default", &titled("5", "quorley again")).unwrap();
    store.build("default", &afresh).unwrap();
    assert_eq!(state(&store), ([true, true, false, false], "pipe".to_owned()));
    store.verify("default").unwrap();
}

#[test]
fn a_reindex_keeps_what_arrives_meanwhile_refuses_a_second_and_can_be_cancelled() {
    let folder = Folder::new();
    let store = store_of(&folder, "1,velmont hall\n", "");
    folder.write("corpus.csv", "id,title\n1,brantley road\n");
    let cancelled = store.build_with_progress("default", &Build::default(), |progress| progress.done < 1.0);
    assert!(matches!(cancelled, Err(Error::Cancelled)) && knows(&store, "default", "velmont"));
    let meanwhile = |progress: respell::Progress| {
        assert!(
            matches!(store.build("default", &Build::default()), Err(Error::Busy { .. }))
                && knows(&store, "default", "velmont")
        );
        let id = if progress.phase == Phase::Writing { "zorvan" } else { "quorley" };
        store.change("default", &titled(id, id)).is_ok()
    };
    store.build_with_progress("default", &Build::default(), meanwhile).unwrap();
    assert_eq!(
        ["velmont", "brantley", "quorley", "zorvan"].map(|word| knows(&store, "default", word)),
        [false, true, true, true]
    );
}

#[test]
fn recorded_searches_feed_reformulations_and_an_erased_user_stays_erased() {
    let folder = Folder::new();
    let store = store_of(&folder, "1,kohler bathroom faucet\n", "ann,0,kohlar\nann,5,kohler\nann,900,velmont clinic\n");
    let mut taken = search("cy", 0, "cowlar");
    taken.taken = Some("kohler".into());
    for search in [search("bo", 0, "koler"), search("bo", 7, "kohler"), taken] {
        store.change("default", &Change::Record(vec![search])).unwrap();
    }
    let typos = || store.reformulations("default").unwrap().into_iter().map(|pair| pair.from).collect::<Vec<_>>();
    assert_eq!(typos(), ["cowlar", "kohlar", "koler"]);
    assert_eq!(store.change("default", &Change::Erase("ann".into())).unwrap().removed, 1);
    store.fold("default").unwrap();
    store.build("default", &Build::default()).unwrap();
    assert_eq!(typos(), ["cowlar", "koler"]);
    let mut archive = Vec::new();
    store.backup(&["default".into()], &mut archive).unwrap();
    let mut stored = Vec::new();
    std::io::copy(&mut flate2::read::GzDecoder::new(&archive[..]), &mut stored).unwrap();
    assert_eq!(["kohler", "velmont"].map(|word| String::from_utf8_lossy(&stored).contains(word)), [true, false]);
}

#[test]
fn tenants_share_no_words_and_are_closed_and_opened_under_a_budget() {
    let folder = Folder::new();
    let store = Store::create(folder.path("store")).unwrap().with_memory_budget(1);
    let tenants = ["velmont", "brantley", "quorley"];
    for name in tenants {
        store.ensure(name).unwrap();
        store.change(name, &titled("1", name)).unwrap();
    }
    let first = std::sync::Arc::downgrade(&store.speller(tenants[0]).unwrap());
    for (name, word) in tenants.iter().flat_map(|name| tenants.map(|word| (*name, word))) {
        assert_eq!(knows(&store, name, word), name == word);
    }
    assert!(first.upgrade().is_none());
    store.delete("brantley").unwrap();
    assert_eq!(store.names().unwrap(), ["quorley", "velmont"]);
    store.ensure("brantley").unwrap();
    assert!(!knows(&store, "brantley", "brantley"));
}

#[tokio::test(flavor = "multi_thread")]
async fn over_grpc_a_dropped_reindex_is_cancelled_and_changes_fold_by_themselves() {
    let folder = Folder::indexed("velmont hall\n");
    let server = folder.serve("");
    let mut admin = server.admin().await;
    folder.write("corpus.txt", jumble(300_000));
    let mut first = admin.reindex(proto::ReindexRequest::default()).await.unwrap().into_inner();
    first.message().await.unwrap();
    assert_eq!(reindex(&mut admin, Default::default()).await.unwrap_err().code(), Code::Aborted);
    drop(first);
    admin.upsert_documents(upsert("big", &jumble(300))).await.unwrap();
    eventually("the change is folded", || {
        folder.ok(&format!("describe --server {}", server.url)).contains("\"unfoldedChanges\": \"0\"")
    });
    let index = admin.describe_index(proto::DescribeIndexRequest::default()).await.unwrap().into_inner().index.unwrap();
    assert_eq!((index.documents, server.best("velmnt")), (2, "velmont".into()));
    assert_eq!(admin.upsert_documents(upsert("", "no id")).await.unwrap_err().code(), Code::InvalidArgument);
}

/// An id, and a title for it or `None` to delete it.
fn change() -> impl Strategy<Value = (u8, Option<String>)> {
    (
        0..8u8,
        prop::option::weighted(
            0.75,
            "((garden|hose|house|steel|bolt|belt|water|heater|the|with|velmont|velmnot) ){1,5}",
        ),
    )
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn any_changes_answer_as_a_fresh_index_of_what_survives(changes in prop::collection::vec(change(), 1..16), folded in 0..12usize) {
        let (folder, mut surviving) = (Folder::new(), BTreeMap::from([(9, "garden water".to_owned())]));
        let store = Store::create(folder.path("store")).unwrap();
        let index = |name: &str, documents: &BTreeMap<u8, String>| {
            let mut build = Build::default();
            let rows: String = documents.iter().map(|(id, title)| format!("{id},{title}\n")).collect();
            build.sources.corpus.push(folder.write("corpus.csv", format!("id,title\n{rows}")));
            build.settings.insert("language".into(), "en".into());
            store.build(name, &build).unwrap();
        };
        index("live", &surviving);
        for (n, (id, title)) in changes.into_iter().enumerate() {
            store.change("live", &title.as_ref().map_or(Change::Delete(vec![id.to_string()]), |title| titled(&id.to_string(), title))).unwrap();
            if let Some(title) = title { surviving.insert(id, title) } else { surviving.remove(&id) };
            if n == folded {
                store.fold("live").unwrap();
            }
        }
        index("fresh", &surviving);
        // Which phrases there are is settled by a build, so completions are the same only after a fold.
 let answers = |name: &str, text: &str, completes: bool| {
            let (speller, options) = (store.speller(name).unwrap(), Options::default());
            let all = speller.correct(text, &options).unwrap().suggestions.into_iter().chain(speller.complete(text, &options).unwrap().into_iter().filter(|_| completes));
            all.map(|suggestion| format!("{} {:.3}", suggestion.text, suggestion.probability)).collect::<Vec<_>>()
        };
        let texts = ["gardn hose", "steel blt", "waterheater", "velmnot", "velm", "garden ", "the h", "steel belt with hose"];
 let mut options = Options::default();
 options.only_matching = true;
 for text in texts {
            prop_assert_eq!(answers("live", text, false), answers("fresh", text, false), "{}", text);
            let [live, fresh] = ["live", "fresh"].map(|name| store.speller(name).unwrap().complete(text, &options).unwrap());
            prop_assert!(!live.is_empty() || fresh.iter().all(|found| found.text.split(' ').count() > 2), "{} lost {:?}", text, fresh);
            for found in live {
                let holds = |title: &String| found.text.split(' ').filter(|word| !["the", "with"].contains(word)).all(|word| title.split(' ').any(|other| other == word));
                prop_assert!(surviving.values().any(holds), "{} gave {}", text, found.text);
            }
        }
        store.fold("live").unwrap();
        for text in texts {
            prop_assert_eq!(answers("live", text, true), answers("fresh", text, true), "{}", text);
        }
    }
}
