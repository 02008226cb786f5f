//! A row becomes a document in one way, whether it comes from a file, the command line or a request.

use respell::{Change, Document, Store};
use serde_json::json;

use crate::fixtures::*;

const ADMIN: &str = "authorization: Bearer admin-01234567890";

fn shop() -> Folder {
    let folder = Folder::new();
    folder.write("d.csv", "sku,title,status,lang\nA1,Velmont hose,active,en\nA2,Hallam ladder,active,en\n");
    folder.write("tokens", "admin admin-01234567890");
    folder.ok("index --corpus d.csv --where lang=en --filterable status");
    folder
}

/// The ids of the documents that hold each word.
fn holders<const N: usize>(folder: &Folder, words: [&str; N]) -> [String; N] {
    words.map(|word| {
        let lines = folder.ok(&format!("complete --only-matching --results 5 {word}"));
        let ids = lines.lines().filter_map(|line| Some(line.split_once(": ")?.0.split_whitespace().last()?.to_owned()));
        ids.collect::<Vec<_>>().join(" ")
    })
}

#[test]
fn a_request_finds_ids_and_leaves_out_what_a_file_would() {
    let rows = json!([
        { "sku": "A1", "title": "Velmont hose", "status": "draft", "lang": "en" },
        { "sku": "A2", "title": "Hallam ladder", "status": "active", "lang": "de" },
        { "sku": "A3", "title": "Zorvan fan", "status": "active", "lang": "en" },
        { "sku": "A4", "title": "Quorley lamp", "status": "draft", "lang": "en" },
    ]);
    for way in ["command", "request", "library"] {
        let folder = shop();
        folder.write("rows.json", rows.to_string());
        match way {
            "command" => _ = folder.ok("upsert rows.json"),
            "request" => {
                let server = folder.serve("--tokens tokens");
                assert_eq!(server.http("POST /v1/documents", &[ADMIN], rows.to_string()).0, 200);
                let (status, answer) =
                    server.http("POST /v1/documents", &[ADMIN], r#"[{"title": "Rake", "lang": "en"}]"#);
                assert!(status == 400 && answer.contains("`sku`"), "{answer}");
            }
            _ => {
                let document = |row: &serde_json::Value| {
                    let fields = row.as_object().unwrap().iter();
                    fields
                        .fold(Document::new(""), |document, (name, text)| document.field(name, text.as_str().unwrap()))
                };
                let change = Change::Upsert(rows.as_array().unwrap().iter().map(document).collect());
                Store::open(folder.path("respell-store")).unwrap().change("default", &change).unwrap();
            }
        }
        assert_eq!(holders(&folder, ["velmont", "hallam", "zorvan", "quorley"]), ["", "", "A3", ""], "{way}");
    }
}

#[test]
fn a_value_that_a_whole_batch_shares_still_gives_words() {
    let folder = shop();
    let row = |n: usize| {
        let document =
            Document::new(n.to_string()).field("title", "Mug").field("lang", "en").field("glaze", "Brantley");
        (0..8).fold(document, |document, at| document.field(&format!("size{at}"), n.to_string()))
    };
    let change = Change::Upsert((0..30).map(row).collect());
    Store::open(folder.path("respell-store")).unwrap().change("default", &change).unwrap();
    assert!(folder.ok("complete --only-matching brantl").starts_with("brantley"));
}

#[test]
fn a_page_that_is_sent_again_keeps_its_id_and_its_link_and_goes_once_it_is_a_draft() {
    for is_remote in [false, true] {
        let folder = Folder::new();
        folder.write("site/guide/install.md", "# Installing\n\n## Velmont setup\n\nRun it.\n");
        folder.write("site/guide/faq.md", "# Hallam questions\n\nAsk us.\n");
        let server = is_remote.then(|| folder.serve(""));
        let at = server.as_ref().map_or(String::new(), |server| format!("--server {}", server.url));
        let ask = |args: &str| folder.ok(&format!("{args} {at}"));
        ask("index --corpus site --base-url https://example.org/");
        let results = || ["velmont", "hallam"].map(|word| ask(&format!("complete --only-matching --results 5 {word}")));
        let before = results();
        assert!(
            before[0].contains("https://example.org/guide/install") && before[0].contains("#velmont-setup"),
            "{before:?}"
        );
        for args in ["upsert site", "upsert site/guide", "upsert site/guide/install.md", "fold", "index"] {
            ask(args);
            assert!(ask("describe").contains("\"documents\": \"2\""), "{args}");
            assert_eq!(
                results().map(|lines| lines.lines().last().map(String::from)),
                before.clone().map(|lines| lines.lines().last().map(String::from)),
                "{args}"
            );
        }
        folder.write("site/guide/faq.md", "---\ndraft: true\n---\n# Hallam questions\n");
        ask("upsert site/guide/faq.md");
        assert_eq!(results()[1], "\n");
    }
}

#[test]
fn a_page_of_another_checkout_replaces_its_own_and_not_the_home_page() {
    let folder = Folder::new();
    for (root, guide) in [("site", "Hallam"), ("copy", "Zorvan")] {
        folder.write(&format!("{root}/index.md"), "# Velmont home\n");
        folder.write(&format!("{root}/guide/index.md"), format!("# {guide} guide\n"));
    }
    folder.ok("index --corpus site");
    folder.ok("upsert copy/guide/index.md");
    let holders = holders(&folder, ["velmont", "hallam", "zorvan"]);
    assert_eq!(holders.map(|ids| ids.is_empty()), [false, true, false]);
}

#[test]
fn a_page_whose_place_is_unknown_is_refused_and_replaces_no_namesake() {
    let folder = Folder::new();
    folder.write("site/index.md", "# Velmont home\n");
    folder.write("site/guide/index.md", "# Hallam guide\n");
    folder.ok("index --corpus site");
    std::fs::rename(folder.path("site"), folder.path("copy")).unwrap();
    for text in ["---\ndraft: true\n---\n# Zorvan guide\n", "# Zorvan guide\n"] {
        folder.write("copy/guide/index.md", text);
        for path in ["copy/guide/index.md", "copy/guide"] {
            folder.fails(&format!("upsert {path}"), &[path, "folder that is named `site`"]);
        }
    }
    folder.write("rows.csv", "id,title\nq,Quorley lamp\n");
    folder.write("elsewhere/site/guide/index.md", "# Zorvan guide\n");
    folder.ok("upsert rows.csv elsewhere/site/guide/index.md");
    let holders = holders(&folder, ["velmont", "hallam", "zorvan", "quorley"]);
    assert_eq!(holders.map(|ids| ids.is_empty()), [false, true, false, false]);
}

#[test]
fn rows_that_all_lack_the_field_of_where_are_refused_and_delete_nothing() {
    let folder = shop();
    folder.write("u.csv", "sku,title\nA1,Velmont hose\n");
    folder.fails("upsert u.csv", &["`lang`"]);
    let server = folder.serve("--tokens tokens");
    let (status, answer) = server.http("POST /v1/documents", &[ADMIN], r#"[{"sku": "A2", "title": "Hallam ladder"}]"#);
    assert!(status == 400 && answer.contains("`lang`"), "{answer}");
    drop(server);
    assert_eq!(holders(&folder, ["velmont", "hallam"]), ["A1", "A2"]);
}

#[test]
fn a_live_document_does_not_escape_a_later_where() {
    let folder = shop();
    folder.write("u.csv", "sku,title,status,lang\nB1,Quorley lamp,sale,en\n");
    folder.ok("upsert u.csv");
    folder.ok("index --where lang=en --where lang=de");
    folder.fails("index --where status=active", &["`B1`"]);
    folder.ok("sync d.csv");
    folder.ok("index --where status=active");
    assert_eq!(holders(&folder, ["velmont", "quorley"]), ["A1", ""]);
}
