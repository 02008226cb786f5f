//! What a site's pages are called, and where they are. `tests/outside/test_links.py` asks the generators themselves.

use respell::Store;
use serde_json::json;

use crate::fixtures::*;
use crate::names::{cards, first_title};
use crate::roles::documents;

#[test]
fn the_terms_that_a_page_defines_are_its_names() {
    let html = r##"<title>Settings</title>
        <dl><dt><a href="#pool">Contents entry</a></dt><dt id="i1">index entry, <a href="b.html">Pools</a></dt></dl>
        <h2 id="dump">2. <acronym>SQL</acronym> Dump</h2>
        <dl><dt id="POOL"><code>pool_size</code> (<code>integer</code>) <a id="x1"></a></dt><dd><p>How many.</p></dd>
        <dt>-q<br/>--quiet</dt><dd>Says less.</dd><dt>Returns:</dt><dd>Nothing.</dd>
        <dt id="tide.drain"><em>async </em>tide.drain(<em>pool</em>)<a href="#tide.drain">¶</a></dt><dd>Waits.</dd></dl>
        <table><tr><td><p><a id="f1"></a> <code>round</code> ( <code>numeric</code> ) → numeric</p><p>Rounds</p></td></tr></table>
        <p id="intro">This paragraph is only prose.</p>
        <p>Any pool that has stood idle for long is a <dfn id="stale">stale pool</dfn>, and is closed.</p>
        <div id="menu">Menu</div>"##;
    let names = json!([
        ["2. SQL Dump", "dump"],
        ["pool_size", "POOL"],
        ["-q", ""],
        ["--quiet", ""],
        ["async tide.drain", "tide.drain"],
        ["round", "f1"],
        ["stale pool", "stale"]
    ]);
    assert_eq!(cards(&[("site/a.html", html)], "", "headings")[0], names);
    let sources =
        [("site/a.md", "# Words\n\nEbb\n: The fall.\n"), ("site/b.rst", "Calls\n=====\n\n.. function:: drain(pool)\n")];
    assert_eq!(cards(&sources, "", "headings"), json!([[["Ebb", ""]], [["drain", ""]]]));
}

#[test]
fn a_sites_name_is_taken_off_its_titles_and_off_those_that_come_later() {
    let folder = Folder::new();
    let page = |name: &str, title: &str| folder.write(name, format!("<title>{title}</title><p>Text.</p>"));
    page("site/a.html", "Pools - an overview — Tide 2.1 manual");
    page("site/b.html", "Queues — Tide 2.1 manual");
    page("site/index.html", "Welcome");
    folder.ok("index --corpus site");
    page("site/c.html", "Timers — Tide 2.1 manual");
    folder.ok("upsert site/c.html");
    assert_eq!(folder.ok("complete manu").lines().next(), Some("manual"));
    let store = Store::open(folder.path("respell-store")).unwrap();
    let titles = ["pools", "queues", "timers"].map(|typed| first_title(&store, typed));
    assert_eq!(titles, ["Pools - an overview", "Queues", "Timers"]);
}

#[test]
fn what_makes_a_site_or_lists_its_pages_is_no_document() {
    let feed = "<rss><channel><item><title>Teapots</title></item><item><title>Cups</title></item></channel></rss>";
    let files = [
        ("site/a.md", "# Kettles\n"),
        ("site/SUMMARY.md", "# Summary\n\n- [Kettles](a.md)\n"),
        ("site/config.ts", "export default {}\n"),
        ("site/package.json", r#"{"name": "site"}"#),
        ("site/netlify.toml", "[build]\n"),
        ("site/news/index.xml", feed),
        ("site/report/SUMMARY.md", "Sales rose.\n"),
    ];
    assert_eq!(documents(&files, ""), ["a.md: kettles", "report/SUMMARY.md: sales rose"]);
    let alone = [("feeds/index.xml", feed), ("feeds/README.md", "Feeds\n")];
    assert_eq!(documents(&alone, ""), ["README.md: feeds", "index.xml:1: teapots", "index.xml:2: cups"]);
}

#[test]
fn the_home_pages_of_several_folders_have_ids_of_their_own() {
    let files =
        [("docs/index.md", "# Kettles\n"), ("blog/index.md", "# Teapots\n"), ("fr/blog/index.md", "# Tasses\n")];
    let ids = ["index.md: kettles", "blog:index.md: teapots", "blog-2:index.md: tasses"];
    assert_eq!(documents(&files, "--corpus blog --corpus fr/blog"), ids);
    assert_eq!(cards(&files, "--corpus blog", "link"), json!(["", null]));
    let folder = Folder::new();
    files.iter().for_each(|(name, text)| _ = folder.write(name, text));
    folder.ok("index --corpus docs --corpus blog");
    folder.write("blog/index.md", "# Saucers\n");
    folder.ok("upsert blog/index.md");
    let known = ["kettl", "sauc", "teap"].map(|typed| folder.ok(&format!("complete --only-matching {typed}")));
    assert_eq!(known.each_ref().map(|line| line.trim()), ["kettles", "saucers", ""]);
}

#[test]
fn with_no_generator_to_go_by_only_what_they_agree_on_is_linked() {
    let files = [
        ("docs/01-start.md", "# Start\n"),
        ("docs/a.md", "# Pools\n\n## Pool size\n\n## Café\n\n## This & that\n\n## Own {#mine}\n"),
        ("docs/b.md", "---\nslug: other\n---\n# Queues\n"),
        ("docs/c.adoc", "= Timers\n\n== Delays\n"),
    ];
    assert_eq!(cards(&files, "", "link"), json!([null, "a/", null, "c.html"]));
    let headings = cards(&files, "", "headings");
    assert_eq!(headings[1], json!([["Pool size", "pool-size"], ["Café", ""], ["This & that", ""], ["Own", "mine"]]));
    assert_eq!(headings[3], json!([["Delays", ""]]));
}

#[test]
fn a_generators_settings_move_a_link_or_leave_it_out() {
    for (settings, text, page, link) in [
        ("book.toml", "[book]\n", "src/guide/a.md", json!("guide/a.html")),
        (".vitepress/config.ts", "export default {}\n", "guide/a.md", json!("guide/a.html")),
        ("_config.yml", "permalink: pretty\n", "guide/a.md", json!("guide/a/")),
        ("_config.yml", "title: Tide\n", "_posts/2020-01-31-a.md", json!(null)),
        ("hugo.toml", "[permalinks]\nposts = '/:year/:slug/'\n", "content/posts/a.md", json!(null)),
        ("mkdocs.yml", "docs_dir: pages\n", "pages/a.md", json!("a/")),
        ("mkdocs.yml", "site_name: Tide\n", "CONTRIBUTING.md", json!(null)),
        ("docusaurus.config.js", "docs: {routeBasePath: '/'},\n", "docs/01-a.md", json!("a/")),
    ] {
        let files = [(&*format!("site/{page}"), "# Pools\n"), (&*format!("site/{settings}"), text)];
        assert_eq!(cards(&files, "", "link"), json!([link]), "{settings}");
    }
}
