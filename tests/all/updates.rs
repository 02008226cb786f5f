//! Changing some of a document's fields.

use respell::{Change, Document, Options, Store};
use serde_json::{Value, json};

use crate::fixtures::*;
use crate::saved::{holders, said};

const FLAGS: &str = "--filterable tags --filterable acl --show price --show title --boost sales";

fn rows() -> Value {
    json!([
        { "sku": "A1", "title": "Velmont WD-40 hose", "maker": { "name": "Dufort", "town": "Tansy" }, "price": 9.5,
          "description": "<p>It is <b>green</b>, and fits an iPhone holder.</p>", "tags": "summer, sale", "sales": 3,
          "acl": ["staff", "board"], "status": "active", "lang": "en", "barcode": "4006381333931" },
        { "sku": "A2", "title": "Hallam hose", "price": 20, "tags": ["winter"], "sales": 400, "acl": ["staff"],
          "status": "active", "lang": "en" },
        { "sku": "A3", "title": "Zorvan ladder", "price": 45, "acl": ["staff"], "status": "active", "lang": "en" },
    ])
}

fn shop() -> Folder {
    let folder = Folder::new();
    folder.write("shop.json", rows().to_string());
    folder.ok(&format!("index --corpus shop.json {FLAGS} --where lang=en"));
    folder
}

fn update(folder: &Folder, updates: Value) -> String {
    folder.write("updates.json", updates.to_string());
    said(folder, "update updates.json")
}

#[test]
fn an_updated_document_is_what_a_file_with_the_new_values_gives() {
    for changes in [
        json!({ "price": 7.25 }),
        json!({ "price": null, "tags": [] }),
        json!({ "sales": 900 }),
        json!({ "sales": null, "description": "A <i>blue</i> one, for the PS5." }),
        json!({ "title": "Marlow sprinkler", "tags": ["garden, patio"] }),
        json!({ "maker": null, "colour": "Teal", "acl": "{board}" }),
        json!({ "description": "", "barcode": "4006381333931" }),
    ] {
        let (folder, mut whole, mut sent) = (shop(), rows(), changes.clone());
        whole[0].as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
        folder.write("whole.json", whole.to_string());
        sent["sku"] = "A1".into();
        assert!(update(&folder, json!([sent])).contains("Updated 1 document"));
        // A sync compares each document's words, forms, tags, boost and shown values.
        folder.ok("backup journalled");
        for (store, step) in [("a", "describe"), ("b", "fold"), ("c", "index")] {
            folder.ok(&format!("restore --store {store} journalled"));
            folder.ok(&format!("{step} --store {store}"));
            let synced = said(&folder, &format!("sync --store {store} whole.json"));
            assert!(synced.contains("0 changed, 0 removed, 3 unchanged"), "{changes}, {step}: {synced}");
        }
    }
}

#[test]
fn a_new_title_and_a_new_boost_show_at_once() {
    let folder = shop();
    let ask = |text: &str| {
        let speller = Store::open(folder.path("respell-store")).unwrap().speller("default").unwrap();
        let mut options = Options::default();
        (options.results, options.filter) = (5, vec![("acl".into(), "staff".into())]);
        speller.complete(text, &options).unwrap().results.into_iter().map(|hit| hit.title).collect::<Vec<_>>()
    };
    assert_eq!(ask("hose")[0], "Hallam hose");
    let change = |id: &str, name: &str, text: &str| Document::new(id).field(name, text);
    let updates = vec![change("A1", "title", "Marlow hose"), change("A1", "sales", "9000"), change("A9", "price", "1")];
    let changed =
        Store::open(folder.path("respell-store")).unwrap().change("default", &Change::Update(updates)).unwrap();
    assert_eq!((changed.replaced, changed.missing), (1, vec!["A9".to_owned()]));
    assert_eq!(ask("hose"), ["Marlow hose", "Hallam hose"]);
    assert_eq!([ask("velmont").len(), ask("dufort").len(), ask("4006381333931").len()], [0, 1, 1]);
}

#[test]
fn a_reindex_lays_an_update_over_the_files_row_and_hides_nothing_that_the_file_now_says() {
    let folder = shop();
    folder.write("feed.csv", "SKU,tags\nA1,clearance\nA2,clearance\nA3,clearance\n");
    folder.ok("update feed.csv");
    folder.ok("fold");
    let mut rows = rows();
    (rows[0]["acl"], rows[1]["status"]) = (json!(["board"]), json!("draft"));
    folder.write("shop.json", rows.to_string());
    for _ in 0..2 {
        folder.ok("index");
        let found = |acl: &str, word| holders(&folder, &format!("--filter tags=clearance --filter acl={acl}"), word);
        assert_eq!([found("staff", "hose"), found("board", "hose"), found("staff", "ladder")], ["", "A1", "A3"]);
    }
    folder.ok("index --corpus shop.json");
    let found = |tag: &str| holders(&folder, &format!("--filter tags={tag} --filter acl=board"), "hose");
    assert_eq!([found("clearance"), found("sale")], ["", "A1"]);
}

#[test]
fn an_update_takes_a_permission_away_for_good() {
    let folder = shop();
    folder
        .write("live.json", json!([{ "sku": "B1", "title": "Live hose", "acl": ["staff"], "lang": "en" }]).to_string());
    folder.ok("upsert live.json");
    let server = folder.serve("");
    let updates = json!({ "documents": [{ "sku": "A1", "acl": ["board"] }, { "id": "A2", "acl": [] }, { "sku": "B1", "acl": "board" }] });
    let (status, answer) = server.http("POST /v1/documents/update", &[], updates.to_string());
    assert!(status == 200 && answer.ends_with(r#"{"updated":"3","removed":"0","missing":[]}"#), "{answer}");
    drop(server);
    for step in ["describe", "index", "fold", "index"] {
        folder.ok(step);
        assert_eq!(
            ["staff", "board"].map(|acl| holders(&folder, &format!("--filter acl={acl}"), "hose")),
            ["", "A1 B1"]
        );
    }
}

#[test]
fn an_update_that_unpublishes_or_fails_where_removes_its_document() {
    // `inactive` unpublishes only a row that is a product, which the update alone does not show.
    for change in [
        json!({ "id": "A1", "status": "inactive" }),
        json!({ "id": "A1", "lang": "de" }),
        json!({ "id": "A1", "lang": null }),
    ] {
        let folder = shop();
        assert!(
            update(&folder, json!([change, { "id": "A2", "status": "active", "lang": "en" }])).contains("removed 1")
        );
        let back = update(&folder, json!([{ "id": "A1", "status": "active", "lang": "en" }]));
        assert!(back.contains("lacks `A1`"), "{back}");
        folder.ok("index");
        assert_eq!(holders(&folder, "--filter acl=staff", "hose"), "A2");
    }
    for (header, left) in [("id,title,status,note", "1"), ("id,title,status,permalink", "")] {
        let folder = Folder::new();
        folder.write("rows.csv", format!("{header}\n1,Printer jam,open,/1\n2,Lost badge,open,/2\n"));
        folder.ok("index --corpus rows.csv");
        update(&folder, json!([{ "id": 1, "status": "pending" }]));
        assert_eq!(holders(&folder, "", "printer"), left, "{header}");
    }
}

#[test]
fn what_cannot_be_done_rightly_is_refused_and_changes_nothing() {
    let folder = shop();
    folder.write("site/faq.md", "# Questions\n\n## Returns\n\nAsk us.\n");
    folder.write("twins.csv", "id,title,lang\nT,Rake,en\nT,Harke,en\n");
    folder.ok("index --corpus site --corpus shop.json --corpus twins.csv");
    for (refused, why) in [
        (json!({ "id": "A1", "title": null }), "its title"),
        (json!({ "id": "A1", "barcode": "9780201379624" }), "`barcode`"),
        (json!({ "id": "faq.md", "body": "Call us." }), "a page"),
        (json!({ "id": "T", "price": 1 }), "several documents"),
    ] {
        folder.write("updates.json", json!([{ "id": "A2", "acl": "board" }, refused]).to_string());
        folder.fails("update updates.json", &[why, "upsert it whole"]);
    }
    folder.write("feed.csv", "name,price\nRake,1\n");
    folder.fails("update feed.csv", &["line 2", "`sku`"]);
    assert_eq!(holders(&folder, "--filter acl=staff", "hose"), "A1 A2");
}

#[test]
fn an_update_that_comes_during_a_build_is_laid_over_the_new_row() {
    let (folder, mut rows) = (shop(), rows());
    rows[1]["title"] = "Kestrel hose".into();
    let mut sources = respell::Sources::default();
    sources.corpus.push(folder.write("new.json", rows.to_string()));
    let (store, mut change) =
        (Store::open(folder.path("respell-store")).unwrap(), Some(Document::new("A2").field("acl", "board")));
    let meanwhile =
        |_| change.take().is_none_or(|update| store.change("default", &Change::Update(vec![update])).is_ok());
    store.build_with_progress("default", &sources.into(), meanwhile).unwrap();
    drop(store);
    assert_eq!(["staff", "board"].map(|acl| holders(&folder, &format!("--filter acl={acl}"), "kestrel")), ["", "A2"]);
}
