//! What real exports hold besides the words that people search for: ids, settings, drafts, markup and totals.

use serde_json::Value;

use crate::fixtures::*;

/// The rows that `tokenize` makes of some files, and what it says.
#[track_caller]
pub fn tokenized(files: &[(&str, &str)], args: &str) -> (Vec<Value>, String) {
    let folder = Folder::new();
    for (name, text) in files {
        folder.write(name, text);
    }
    let output = folder.run(&format!("tokenize {args}"), "");
    let [rows, said] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(output.status.success(), "`{args}`: {said}");
    (rows.lines().map(|row| serde_json::from_str(row).unwrap()).collect(), said)
}

/// Each document as its id and the words that it gives.
#[track_caller]
pub fn documents(files: &[(&str, &str)], flags: &str) -> Vec<String> {
    let root = files[0].0.split('/').next().unwrap();
    let line = |row: Value| {
        let passages = row["passages"].as_array().unwrap().iter();
        let counted = passages.filter(|passage| passage["weight"].as_f64() > Some(0.0) || passage["phrase"] == true);
        let mut words: Vec<&str> = counted.map(|passage| passage["words"].as_str().unwrap()).collect();
        words.dedup();
        format!("{}: {}", row["id"].as_str().unwrap(), words.join(" ").to_lowercase())
    };
    tokenized(files, &format!("--corpus {root} {flags}")).0.into_iter().map(line).collect()
}

#[track_caller]
fn searches(name: &str, text: &str) -> Vec<String> {
    let rows = tokenized(&[(name, text)], &format!("--rows --log {name}")).0;
    rows.iter().map(|row| format!("{} {}", row["query"].as_str().unwrap(), row["count"])).collect()
}

const CATALOGUE: &str = "Item Number,Name,Maker,Tax Class,Stock Policy,Status,Price
K-101,Copper kettle,Orlen,Taxable Goods,deny,active,20
K-102,Secret teapot,Orlen,Taxable Goods,deny,draft,25
K-103,Bread knife,Vasko,Taxable Goods,continue,active,9
";

#[test]
fn an_unknown_shop_gives_its_ids_and_neither_settings_nor_drafts() {
    let files = [("a.csv", CATALOGUE)];
    assert_eq!(documents(&files, ""), ["K-101: copper kettle orlen", "K-103: bread knife vasko"]);
    let folder = Folder::new();
    folder.write("a.csv", CATALOGUE);
    let said = String::from_utf8(folder.run("index --corpus a.csv", "").stderr).unwrap();
    assert!(said.contains("Roles:") && said.contains("1 left out") && said.contains("draft"), "{said}");
}

#[test]
fn flags_overrule_the_id_and_the_rows_and_files_that_are_read() {
    let files = [("a.csv", CATALOGUE)];
    assert!(documents(&files, "--where Status=draft")[0].starts_with("K-102: secret teapot"));
    assert!(documents(&files, "--id Price --where Maker=Vasko")[0].starts_with("9: "));
    let drafts = [("site/a.md", "---\ndraft: true\n---\n# Kettles\n"), ("site/b.md", "# Teapots\n")];
    let read = ["", "--where draft=false", "--where draft=true", "--where draft=*"]
        .map(|flags| documents(&drafts, flags).join(", "));
    assert_eq!(read, ["b.md: teapots", "b.md: teapots", "a.md: kettles", "a.md: kettles, b.md: teapots"]);
    let pages = [("site/a.md", "# Kettles\n"), ("site/old/b.md", "# Teapots\n")];
    assert_eq!(documents(&pages, "--exclude old/**"), ["a.md: kettles"]);
}

#[test]
fn one_stray_character_in_a_feed_costs_no_item() {
    let item = |id: u32, title: &str| format!("<item><id>{id}</id><title>{title}</title></item>");
    let items = [item(1, "Copper kettle"), item(2, "Cups & plates").replace("</id>", "</id>>"), item(3, "Bread knife")];
    let feed = format!("<rss><channel><title>Feed</title>\n{}</channel></rss>", items.join("\n"));
    assert_eq!(documents(&[("a.xml", &feed)], ""), ["1: copper kettle", "2: cups plates", "3: bread knife"]);
    let folder = Folder::new();
    folder.write("a.xml", feed.replace("knife</title>", "knife"));
    folder.fails("index --corpus a.xml", &["a.xml, line 4", "not valid XML"]);
}

#[test]
fn markup_and_what_a_generator_writes_for_itself_give_no_words() {
    let notebook =
        r##"{"nbformat": 4, "metadata": {}, "cells": [{"cell_type": "markdown", "source": ["# Kettles"]}]}"##;
    let files = [
        ("docs/a.mdx", "import Tabs from '@theme/Tabs';\n\n# Kettles\n\n<Tabs groupId=\"os\">\n</Tabs>\n"),
        ("docs/b.rst", "Kettles\n=======\n\n.. toctree::\n   :maxdepth: 2\n"),
        ("docs/c.md", "# Kettles\n\n{{< figure src=\"a.png\" >}}\n"),
        ("docs/d.ipynb", notebook),
        ("docs/e.html", "<h1>Kettles</h1>"),
        ("docs/_sources/e.rst.txt", "Teapots\n"),
        ("docs/search/search_index.json", r#"{"docs": [{"location": "e", "title": "Teapots"}]}"#),
    ];
    let expected = ["a.mdx", "b.rst", "c.md", "d.ipynb", "e.html"].map(|name| format!("{name}: kettles"));
    assert_eq!(documents(&files, ""), expected);
}

#[test]
fn a_report_keeps_its_counts_and_loses_its_totals() {
    let report = "Search terms report\nAll time\nSearch term,Clicks,Impr.\ncopper kettle,12,90\nTotal: Account,12,90\n";
    assert_eq!(searches("terms.csv", report), ["copper kettle 12"]);
}

#[test]
fn a_w3c_access_log_gives_searches_and_no_address() {
    let log = "#Version: 1.0\n#Fields: date time c-ip cs-method cs-uri-stem cs-uri-query sc-status\n\
        2026-03-01 10:00:00 192.0.2.7 GET /search q=copper+kettle 200\n\
        2026-03-01 10:00:09 192.0.2.7 GET /about - 200\n";
    assert_eq!(searches("u_ex.log", log), ["copper kettle 1"]);
}

#[test]
fn a_dump_is_named_and_not_read_as_text() {
    let folder = Folder::new();
    folder.write("shop.sql", "-- MySQL dump\nCREATE TABLE goods (name text);\nINSERT INTO goods VALUES ('kettle');\n");
    folder.fails("index --corpus shop.sql", &["SQL", "CSV"]);
    folder.write("wiki.xml", "<mediawiki><page><title>Kettle</title></page></mediawiki>");
    folder.fails("index --corpus wiki.xml", &["MediaWiki"]);
}

#[test]
fn a_product_that_is_sent_again_as_a_draft_goes() {
    let folder = Folder::new();
    folder.write("a.csv", CATALOGUE);
    folder.fails("index --corpus a.csv --where Makr=Orlen", &["3 left out by --where"]);
    folder.ok("index --corpus a.csv");
    folder.write("b.csv", "Item Number,Name,Status\nK-101,Copper kettle,draft\n");
    folder.ok("upsert b.csv");
    assert!(
        folder.ok("complete --only-matching kett kni").starts_with("\n") && folder.ok("complete kni").contains("knife")
    );
}
