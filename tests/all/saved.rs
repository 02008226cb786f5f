//! What engines and shops save: responses, bulk files, lists in one value, and synonyms.

use respell::Rules;
use serde_json::json;

use crate::fixtures::*;

/// The sorted ids of the documents that hold a word, under some flags.
pub fn holders(folder: &Folder, flags: &str, word: &str) -> String {
    let answer = folder.ok(&format!("complete --json --only-matching --results 20 {flags} {word}"));
    let answer: serde_json::Value = serde_json::from_str(&answer).unwrap();
    let mut ids: Vec<&str> =
        answer["results"].as_array().unwrap().iter().map(|hit| hit["id"].as_str().unwrap()).collect();
    ids.sort_unstable();
    ids.join(" ")
}

pub fn said(folder: &Folder, args: &str) -> String {
    let output = folder.run(args, "");
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{args}: {said}");
    said
}

#[test]
fn lists_in_one_value_are_found_by_each_of_their_values() {
    let folder = Folder::new();
    folder.write(
        "a.csv",
        r#"id,title,categories,tags,vendor
1,Green hose,"Garden > Hoses > Soft, Sale","summer, sale","Smith, Jones"
2,Red hose,"Pots\, Pans, Garden","{sale,""a,b"",NULL}",Smith
3,Blue hose,Gardening,"['winter', 'summer']",Jones
"#,
    );
    folder.write("b.json", json!([{ "id": 4, "title": "Grey hose", "tags": ["summer, sale"] }]).to_string());
    folder.ok("index --corpus a.csv --corpus b.json --filterable categories --filterable tags --filterable vendor");
    for (filter, ids) in [
        ("tags=sale", "1 2"),
        ("tags=summer", "1 3"),
        ("tags=summer,~sale", "1 4"),
        ("tags=a,b", "2"),
        ("tags=a", ""),
        ("tags=NULL", ""),
        ("categories=Garden", "1 2"),
        ("categories=Garden~>~Hoses", "1"),
        ("categories=Soft", "1"),
        ("categories=Sale", "1"),
        ("categories=Pots,~Pans", "2"),
        ("categories=Pans", ""),
        ("vendor=Smith", "2"),
    ] {
        assert_eq!(holders(&folder, &format!("--filter {filter}"), "hose"), ids, "{filter}");
    }
    let scopes = folder.ok("complete --json --top 1 --scope tags green~hose");
    assert!(
        scopes.contains("\"sale\"") && scopes.contains("\"summer\"") && !scopes.contains("summer, sale"),
        "{scopes}"
    );
    folder.ok("index --where tags=sale");
    assert_eq!(holders(&folder, "", "hose"), "1 2");
}

#[test]
fn a_permission_is_parted_only_where_it_is_surely_a_list() {
    let acls = [
        json!("{staff,board}"),
        json!(r#"{"staff,board","night \"staff\""}"#),
        json!("staff, board"),
        json!("staff > interns"),
        json!("staff;board"),
        json!(["{staff,board}"]),
        json!("{staff, board}"),
        json!(r#"{staff,"board}"#),
        json!("{}"),
    ];
    let rows: Vec<_> =
        acls.iter().zip(1..).map(|(acl, id)| json!({ "id": id, "title": "Memo", "groups": acl })).collect();
    let folder = Folder::new();
    folder.write("rows.json", json!(rows).to_string());
    folder.ok("index --corpus rows.json --filterable groups");
    for (group, ids) in
        [("staff", "1"), ("board", "1"), ("staff,board", "2"), ("staff,~board", "3"), ("{staff,board}", "6")]
    {
        assert_eq!(holders(&folder, &format!("--filter groups={group}"), "memo"), ids, "{group}");
    }
}

#[test]
fn synonyms_are_read_as_lucene_reads_them() {
    let folder = Folder::indexed("leather shoes\nleather boots\nleather boots\nfootwear rack\n");
    let lines = [
        "oddity",
        "footwear => shoes",
        "a => b => c",
        "FOOTWEAR => boots",
        "tv => tv, television",
        "couch, sofa,",
        "couch => settee",
        "telly,\ttee\tvee => television",
        r"x \=> y, z",
        "&, and, plus",
        "lonely =>",
    ];
    folder.write("synonyms.txt", lines.join("\r\n"));
    let said = said(&folder, "rules synonyms.txt");
    let reported: Vec<usize> = (1..=lines.len()).filter(|line| said.contains(&format!("line {line}:"))).collect();
    assert_eq!(reported, [1, 3, 10, 11], "{said}");
    let expected = "synonyms = [['couch', 'sofa'], ['x => y', 'z'], ['and', 'plus']]
        replace = { telly = 'television', 'tee vee' = 'television' }
        expand = { footwear = ['shoes', 'boots'], FOOTWEAR = ['shoes', 'boots'], tv = ['television'], couch = ['settee'] }";
    assert_eq!(toml::from_str::<Rules>(&folder.ok("rules")).unwrap(), toml::from_str(expected).unwrap());
}

#[test]
fn a_one_way_synonym_goes_one_way() {
    let folder = Folder::indexed("leather shoes\nleather boots\nleather boots\nshoes rack\nfootwear stand\n");
    folder.write("synonyms.txt", "footwear => shoes, boots\n");
    folder.ok("rules synonyms.txt");
    let offers = |text: &str| folder.ok(&format!("complete --top 10 {text}"));
    let (wide, narrow) = (offers("leather~footwear"), offers("leather~shoes") + &offers("shoes~"));
    assert!(wide.contains("leather shoes") && wide.contains("leather boots"), "{wide}");
    assert!(narrow.contains("leather shoes") && !narrow.contains("boots") && !narrow.contains("footwear"), "{narrow}");

    folder.ok("rules --remove --expand Footwear");
    assert!(!offers("leather~footwear").contains("boots"));
    let server = folder.serve("");
    assert_eq!(server.http("POST /v1/rules/change", &[], r#"{"add": {"expand": {"kicks": ["shoes"]}}}"#).0, 200);
    assert!(server.http("GET /v1/rules", &[], "").1.contains(r#""expand":{"kicks":{"words":["shoes"]}}"#));
    assert!(server.http("GET /v1/complete?text=leather+kicks", &[], "").1.contains("leather shoes"));
}

#[test]
fn one_live_document_does_not_say_what_an_export_must_have() {
    let folder = Folder::new();
    folder.write("lines.txt", "garden hose\nstep ladder\nceiling fan\n");
    folder.write("one.csv", "id,title,aisle\nx,Brass nozzle,7\n");
    for args in ["index --corpus lines.txt --filterable aisle", "upsert one.csv", "fold"] {
        folder.ok(args);
    }
    assert!(said(&folder, "sync lines.txt").contains("1 removed, 3 unchanged"));

    folder.write("all.csv", "id,title,brand\n1,Garden hose,Velmont\n2,Step ladder,Hallam\n");
    folder.write("bare.csv", "id,brand\n1,Velmont\n2,Hallam\n");
    folder.ok("upsert --index live --create all.csv");
    folder.ok("fold --index live");
    folder.fails("sync --index live bare.csv", &["titles in `title`"]);
}

fn lines(values: &[serde_json::Value]) -> String {
    values.iter().map(|value| format!("{value}\n")).collect()
}

fn response(ids: &[u32], total: u32) -> serde_json::Value {
    let hit = |id| json!({ "_index": "shop", "_id": id, "_source": { "title": format!("Hose {id}") } });
    json!({ "took": 1, "hits": { "total": { "value": total }, "hits": ids.iter().map(hit).collect::<Vec<_>>() } })
}

#[test]
fn every_page_of_an_engine_is_read_and_a_missing_one_removes_nothing() {
    let (folder, closed) = (Folder::new(), json!({ "succeeded": true, "num_freed": 1 }));
    folder.write("scroll.json", lines(&[response(&[1, 2], 3), response(&[3], 3), response(&[], 3), closed]));
    assert!(said(&folder, "index --corpus scroll.json").contains("JSON, 3 documents"));
    let page = |rows| json!({ "results": rows, "offset": 0, "limit": 2, "total": 3 });
    let rows = [1, 2, 3].map(|id| json!({ "id": id, "title": format!("Hose {id}") }));
    let pages = lines(&[page(&rows[..2]), page(&rows[2..]), page(&[])]);
    folder.write("pages.json", &pages);
    let synced = said(&folder, "sync pages.json");
    assert!(synced.contains("JSON, 3 documents") && synced.contains("3 unchanged"), "{synced}");

    let first = response(&[1, 2], 3);
    for (text, cause) in [
        (lines(std::slice::from_ref(&first)), "only 2 of the 3"),
        (lines(&[page(&rows[..2])]), "only 2 of the 3"),
        (pages[..pages.len() - 20].into(), "not valid JSON"),
        (lines(&[first.clone(), json!({ "message": "Slow down" })]), "Slow down"),
        (lines(&[first, json!({ "error": "no such scroll" })]), "no such scroll"),
        (lines(&[json!({ "message": "Forbidden" })]), "Forbidden"),
        (lines(&[json!({ "Message": "User: anonymous is not authorized to perform: es:ESHttpGet" })]), "authorized"),
        (lines(&[json!({ "statusCode": 404, "error": "Not Found", "message": "Not Found" })]), "Not Found"),
        (lines(&[json!({ "ok": false, "message": "Unknown resource." })]), "Unknown resource"),
    ] {
        folder.write("bad.json", text);
        folder.fails("sync bad.json", &[cause]);
    }
    assert_eq!(holders(&folder, "", "hose"), "1 2 3");
    folder.write("chat.json", lines(&[json!({ "message": "Forbidden fruit" }), json!({ "message": "Slow down" })]));
    assert!(said(&folder, "index --corpus chat.json --dry-run").contains("2 documents"));
}

fn action(verb: &str, id: u32) -> serde_json::Value {
    json!({ verb: { "_index": "shop", "_id": id.to_string() } })
}

#[test]
fn a_bulk_files_actions_are_played_in_order_by_index_sync_and_upsert() {
    let row = |title: &str, status: &str| json!({ "title": title, "status": status, "price": 9, "acl": ["staff"] });
    #[rustfmt::skip]
    let first = lines(&[
        action("index", 1), row("Velmont hose", "active"),
        action("index", 2), row("Hallam hose", "active"),
        action("index", 3), row("Zorvan hose", "draft"),
        action("index", 4), row("Quorley hose", "active"),
        action("index", 5), row("Brantley hose", "active"),
        action("index", 6), row("Kestrel hose", "active"),
    ]);
    #[rustfmt::skip]
    let changes = lines(&[
        action("update", 1), json!({ "doc": { "price": 7 } }),
        action("delete", 2),
        action("update", 2), json!({ "doc": { "price": 7 } }),
        action("update", 4), json!({ "doc": { "acl": [] } }),
        action("delete", 5),
        action("index", 5), row("Marlow hose", "active"),
        action("create", 5), row("Brantley hose", "active"),
        action("update", 6), json!({ "doc": { "price": 6 }, "doc_as_upsert": true }),
        action("update", 7), json!({ "doc": row("Tansy hose", "active"), "doc_as_upsert": true }),
        action("update", 8), json!({ "doc": { "price": 1 }, "upsert": row("Wexley hose", "active") }),
        action("update", 8), json!({ "doc": { "price": 8 } }),
        action("update", 9), json!({ "doc": { "title": "Stray hose" } }),
    ]);
    for way in [
        "index --corpus all.ndjson",
        "index --corpus 1.ndjson --corpus 2.ndjson",
        "sync all.ndjson",
        "upsert all.ndjson",
        "upsert 2.ndjson",
    ] {
        let folder = Folder::new();
        folder.write("1.ndjson", &first);
        folder.write("2.ndjson", &changes);
        folder.write("all.ndjson", first.clone() + &changes);
        folder.ok("index --corpus 1.ndjson --filterable price --filterable acl --where status=active");
        let said = said(&folder, way);
        assert!(said.contains("`9`"), "{way}: {said}");
        let found = |filter: &str, word| holders(&folder, &format!("--filter acl=staff {filter}"), word);
        assert_eq!(found("", "hose"), "1 5 6 7 8", "{way}");
        assert_eq!([found("--filter price=7", "velmont"), found("--filter price=6", "kestrel")], ["1", "6"], "{way}");
        assert_eq!(
            [found("--filter price=8", "wexley"), found("", "marlow"), found("", "brantley")],
            ["8", "5", ""],
            "{way}"
        );
    }
}

#[test]
fn a_bulk_file_that_cannot_be_played_rightly_is_refused() {
    let folder = Folder::new();
    folder.write("shop.csv", "id,title\n1,Velmont hose\n2,Hallam hose\n3,Zorvan hose\n");
    folder.ok("index --corpus shop.csv");
    folder.write("script.ndjson", lines(&[action("update", 1), json!({ "script": { "source": "ctx._source.n++" } })]));
    folder.fails("upsert script.ndjson", &["line 2", "`script`"]);
    let hose = json!({ "title": "Hose" });
    let changes =
        [action("index", 1), hose.clone(), action("index", 2), hose, action("update", 3), json!({ "doc": { "n": 1 } })];
    folder.write("changes.ndjson", lines(&changes));
    folder.fails("sync changes.ndjson", &["`3`", "respell upsert"]);
    folder.fails("index --corpus shop.csv --corpus changes.ndjson", &["`3`", "respell upsert"]);
    let (status, answer) = folder.serve("").http("POST /v1/documents", &[], json!(changes).to_string());
    assert!(status == 400 && answer.contains("respell upsert"), "{answer}");
    assert_eq!(holders(&folder, "", "zorvan"), "3");
}
