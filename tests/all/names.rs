//! What a row is called, and by which codes it is asked for.

use respell::{Change, Document, Options, Store};
use serde_json::{Value, json};

use crate::fixtures::*;
use crate::roles::{documents, tokenized};

/// One part of each document's card.
#[track_caller]
pub fn cards(files: &[(&str, &str)], flags: &str, part: &str) -> Value {
    let root = files[0].0.split('/').next().unwrap();
    tokenized(files, &format!("--corpus {root} {flags}")).0.iter().map(|row| row["card"][part].clone()).collect()
}

pub fn first_title(store: &Store, text: &str) -> String {
    let mut options = Options::default();
    options.results = 1;
    store.speller("default").unwrap().complete(text, &options).unwrap().results.remove(0).title
}

const DISHES: &str = "id,course,ref,dish,prep time\n1,main,R17,Leek soup,15 mins\n2,main,R18,Plum tart,1 hr\n\
    3,main,R19,Bean stew,40 mins\n";

#[test]
fn the_title_is_chosen_by_its_values_as_well_as_its_name() {
    for (table, first) in [
        (DISHES, "Leek soup"),
        ("title,name\nDr,Ada Venn\nDr,Bo Lund\nDr,Cy Webb\n", "Ada Venn"),
        ("Issue key,Project name,Summary\nT-1,Tide,Login fails\nT-2,Tide,Export is slow\n", "Login fails"),
        ("id,cook,recipe_name\n1,Ada Venn,Leek soup\n2,Bo Lund,Plum tart\n", "Leek soup"),
        ("id,film,kind\n1,1848,drama\n2,Night Ferry,drama\n3,Paper Birds,drama\n", "1848"),
        ("name,summary\nmax_pool,Sets the size of the pool.\nmin_pool,Sets its floor too.\n", "max_pool"),
        ("id,title\n1,Learning C#\n", "Learning C#"),
    ] {
        assert_eq!(cards(&[("a.csv", table)], "", "title")[0], first, "{table}");
    }
    let nested = r#"{"id": 1, "fields": {"issuetype": {"name": "Bug"}, "summary": "Login fails"}}"#;
    assert_eq!(cards(&[("a.jsonl", nested)], "", "title")[0], "Login fails");
}

#[test]
fn a_row_that_is_sent_has_its_title_where_the_index_has_and_other_short_fields_are_no_titles() {
    let folder = Folder::new();
    folder.write("a.csv", DISHES);
    let said = String::from_utf8(folder.run("index --corpus a.csv", "").stderr).unwrap();
    assert!(said.contains("Roles: title `dish`; facet `course`; text `ref`"), "{said}");
    let store = Store::open(folder.path("respell-store")).unwrap();
    let row = Document::new("4").field("course", "starter").field("dish", "Onion pie");
    store.change("default", &Change::Upsert(vec![row])).unwrap();
    assert_eq!(first_title(&store, "onion"), "Onion pie");
}

#[test]
fn a_title_of_numbers_or_symbols_is_kept() {
    let files = [("a.csv", "id,title,year\n1,1848,1990\n2,???,1991\n3,Night Ferry,1992\n")];
    assert_eq!(cards(&files, "", "title"), json!(["1848", "???", "Night Ferry"]));
    let folder = Folder::new();
    folder.write("a.csv", files[0].1);
    folder.ok("index --corpus a.csv");
    let store = Store::open(folder.path("respell-store")).unwrap();
    store.fold("default").unwrap();
    assert_eq!(first_title(&store, "1848"), "1848");
    assert_eq!(store.change("default", &Change::Delete(vec!["2".into()])).unwrap().removed, 1);
}

#[test]
fn slugs_and_zones_put_no_marks_on_plain_words() {
    let folder = Folder::new();
    let towns = ["New Harbor", "Elmwood", "Fairview", "Oakdale", "Riverton", "Lakeside"];
    let rows = towns.map(|town| format!("{town},Ocean/New_Harbor,new_harbor\n")).concat();
    folder.write("a.csv", format!("name,zone,district\n{rows}"));
    folder.ok("index --corpus a.csv --filterable district");
    assert_eq!(folder.ok("correct new~harbro").trim(), "new harbor");
    assert_eq!(folder.ok("complete --filter district=new_harbor elm").trim(), "elmwood");
}

#[test]
fn slack_and_wordpress_give_their_messages_and_posts() {
    let slack = json!([
        {"type": "message", "subtype": "channel_join", "ts": "1.0", "user": "U02AB3CD4", "text": "<@U02AB3CD4> has joined"},
        {"type": "message", "ts": "2.0", "user": "U02AB3CD4", "team": "T01XY2Z", "user_profile": {"real_name": "Ada Venn"},
         "text": "<@U09QR8ST7> the <https://example.org/plan|kettle plan> is ready.", "blocks": [{"type": "rich_text"}]},
    ]);
    let files = [("a.json", &*slack.to_string())];
    assert_eq!(documents(&files, ""), ["a.json:2: ada venn the kettle plan is ready"]);
    assert_eq!(cards(&files, "", "title"), json!(["the kettle plan is ready."]));
    let posts = json!([{
        "id": 7, "date": "2026-01-31T10:00:00", "guid": {"rendered": "https://example.org/?p=7"}, "slug": "kettles",
        "status": "publish", "type": "post", "title": {"rendered": "Cups &#038; kettles"}, "format": "standard",
        "content": {"rendered": "<p>Boil water.</p>", "protected": false}, "class_list": ["post-7", "hentry"],
    }]);
    let files = [("a.json", &*posts.to_string())];
    assert_eq!(documents(&files, ""), ["7: cups kettles boil water"]);
    assert_eq!(cards(&files, "", "title"), json!(["Cups & kettles"]));
}

#[test]
fn codes_come_from_usual_fields_from_variants_and_from_an_id_that_is_one() {
    let codes = |table: &str, flags: &str| cards(&[("a.csv", table)], flags, "codes");
    let socks = "id,title,MPN,EAN\n17,Wool socks,WS-100,2000000000015\n";
    assert_eq!(codes(socks, ""), json!([["2000000000015", "ws100"]]));
    assert_eq!(codes(socks, "--trust ean=0"), json!([["ws100"]]));
    assert_eq!(codes(socks, "--permission mpn"), json!([["2000000000015"]]));
    assert_eq!(codes("Handle,Title,Variant SKU\nsocks,Socks,WS-S\nsocks,,WS-M\n", ""), json!([["wsm", "wss"]]));
    assert_eq!(codes("sku,title\n4711,Socks\n", ""), json!([["4711"]]));
    assert_eq!(codes("id,title\n4711,Socks\nRJ-20,Jacket\n,Boots\n", ""), json!([[], ["rj20"], []]));
}
