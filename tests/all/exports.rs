//! The files that shops, search engines, analytics and mail readers really write.
//! Those in `tests/exports/` were written by their own libraries.

use std::io::Write;
use std::path::{Path, PathBuf};

use respell::{Options, Store};

use crate::fixtures::*;

fn export_path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/exports").join(name)
}

pub fn export(name: &str) -> Vec<u8> {
    std::fs::read(export_path(name)).unwrap()
}

/// What a dry run shows, and what it says.
#[track_caller]
fn dry_run(folder: &Folder, args: &str) -> (String, String) {
    let output = folder.run(&format!("index --dry-run {args}"), "");
    let [shown, said] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(output.status.success() && !folder.path("respell-store").exists(), "`{args}`: {said}");
    (shown, said)
}

#[track_caller]
fn read(flag: &str, name: &str, bytes: impl AsRef<[u8]>) -> (String, String) {
    let folder = Folder::new();
    folder.write(name, bytes);
    dry_run(&folder, &format!("{flag} {name}"))
}

#[track_caller]
fn refused(flag: &str, name: &str, bytes: impl AsRef<[u8]>, parts: &[&str]) {
    let folder = Folder::new();
    folder.write(name, bytes);
    folder.fails(&format!("index {flag} {name}"), parts);
}

fn tar(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = tar::Builder::new(Vec::new());
    for (name, bytes) in files {
        let mut header = tar::Header::new_gnu();
        header.as_old_mut().name[..name.len()].copy_from_slice(name.as_bytes());
        header.set_size(bytes.len() as u64);
        header.set_cksum();
        archive.append(&header, *bytes).unwrap();
    }
    archive.into_inner().unwrap()
}

const CATALOGUE: &str = "document 1\n  title: Crème brûlée torch\n  brand: Velmont\n\
    document 2\n  title: Garden hose, 50 ft, 5/8\"\n  brand: Brantley & Osei\ndocument 30\n  title: Brass nozzle\n";

const FEED: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<rss version="2.0" xmlns:g="http://base.google.com/ns/1.0"><channel><title>Zorvan's shop</title>
<item><g:id>1</g:id><title>Cr&#232;me br&ucirc;lée torch</title><g:brand>Velmont</g:brand><g:price>19.50 EUR</g:price>
<g:availability>in_stock</g:availability><g:condition>new</g:condition><link>https://shop.example/torch</link></item>
<item><g:id>2</g:id><title><![CDATA[Garden hose, 50 ft, 5/8"]]></title><g:brand>Brantley &amp; Osei</g:brand>
<g:shipping><g:country>FR</g:country><g:service>Standard</g:service></g:shipping></item>
<item><g:id>30</g:id><title>Brass <b>nozzle</b></title><g:brand/></item>
</channel></rss>"#;

fn catalogues() -> Vec<(String, Vec<u8>)> {
    let all = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/exports")).unwrap();
    let names = all.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut files: Vec<_> =
        names.filter(|name| name.starts_with("catalogue")).map(|name| (name.clone(), export(&name))).collect();
    assert_eq!(files.len(), 17);
    let sources = [
        r#"{"title": "Crème brûlée torch", "brand": "Velmont"}"#,
        r#"{"title": "Garden hose, 50 ft, 5/8\"", "brand": "Brantley & Osei"}"#,
        r#"{"title": "Brass nozzle"}"#,
    ];
    let [torch, hose, nozzle] = sources;
    let bulk = format!(
        "{{\"index\":{{\"_index\":\"shop\",\"_id\":\"1\"}}}}\n{torch}\n{{\"delete\":{{\"_id\":\"7\"}}}}\n\
        {{\"create\":{{\"_id\":2}}}}\n{hose}\n{{\"update\":{{\"_id\":\"30\"}}}}\n{{\"doc\":{nozzle},\"doc_as_upsert\":true}}\n"
    );
    let hit = |(id, source)| format!(r#"{{"_index": "shop", "_id": "{id}", "_score": 1.0, "_source": {source}}}"#);
    let hits: Vec<String> = [1, 2, 30].into_iter().zip(sources).map(hit).collect();
    let response = format!(
        r#"{{"took": 3, "_shards": {{"total": 1}}, "hits": {{"total": {{"value": 3}}, "hits": [{}]}}}}"#,
        hits.join(",")
    );
    let pretty = serde_json::to_string_pretty(&serde_json::from_str::<serde_json::Value>(&response).unwrap()).unwrap();
    let attributes = r#"<shop><groups><group id="7">Zorvan</group><group id="8">Hallam</group></groups><range>
        <good id="1"><title>Crème brûlée torch</title><param name="Brand">Velmont</param></good>
        <good id="2"><title>Garden hose, 50 ft, 5/8"</title><brand value="Brantley &amp; Osei"/></good>
        <good id="30"><title>Brass nozzle</title></good></range></shop>"#;
    let shopify = "Handle,Title,Body (HTML),Vendor,Published,Option1 Name,Option1 Value,Variant Inventory Policy,\
        Image Src,Google Shopping / Google Product Category,Status\n\
        1,Crème brûlée torch,,Velmont,TRUE,Title,Default Title,deny,https://cdn.example/a.jpg,,active\n\
        1,,,,,,,,https://cdn.example/b.jpg,,\n\
        2,\"Garden hose, 50 ft, 5/8\"\"\",,Brantley & Osei,TRUE,Title,Default Title,continue,,,active\n\
        30,Brass nozzle,,,TRUE,Title,Default Title,deny,,,active\n";
    let latin = FEED.replace("UTF-8", "ISO-8859-1");
    files.push(("latin.xml".into(), encoding_rs::WINDOWS_1252.encode(&latin).0.into()));
    files.push(("saved-again.xml".into(), latin.into()));
    files.push(("a.tar.gz".into(), gzip(&export("catalogue.tar"))));
    let plain = export("catalogue.csv");
    files.push(("members.csv.gz".into(), [gzip(&plain[..60]), gzip(&plain[60..])].concat()));
    let texts = [
        ("feed.xml", FEED),
        ("goods.xml", attributes),
        ("bulk.ndjson", &bulk),
        ("dump.jsonl", &hits.join("\n")),
        ("response.json", &response),
        ("pretty.json", &pretty),
        ("shopify.csv", shopify),
    ];
    files.extend(texts.map(|(name, text)| (name.into(), text.into())));
    files
}

#[test]
fn one_catalogue_in_every_format_gives_the_same_ids_and_answers() {
    let mut expected = None;
    for (name, bytes) in catalogues() {
        let folder = Folder::new();
        let path = folder.write(&name, bytes);
        let (shown, said) = dry_run(&folder, &format!("--corpus {name}"));
        assert_eq!(shown.replace("vendor:", "brand:"), CATALOGUE, "{name}: {said}");
        assert!(said.contains("3 documents") && !said.contains("left out 0 files"), "{name}: {said}");

        let mut sources = respell::Sources::default();
        sources.corpus.push(path);
        let store = build(&folder, sources);
        let (speller, index) = (store.speller("default").unwrap(), store.describe("default").unwrap());
        let corrections = ["creme brulee torche", "brantly", "nozle"]
            .map(|query| speller.correct(query, &Options::default()).unwrap());
        let answers = (index.documents, index.words, index.vocabulary, corrections, completions(&speller, "br"));
        assert_eq!(answers, *expected.get_or_insert(answers.clone()), "{name}");
    }
}

#[test]
fn a_file_that_is_cut_off_is_refused_or_reported() {
    for (name, bytes) in catalogues().into_iter().filter(|(name, _)| !name.ends_with(".csv")) {
        let folder = Folder::new();
        let length = if name.ends_with(".tar") { 1_600 } else { bytes.len() - 9 };
        folder.write(&name, &bytes[..length]);
        let said = String::from_utf8(folder.run(&format!("index --corpus {name}"), "").stderr).unwrap();
        assert!(said.contains(&name) && (said.starts_with("error: ") || said.contains("1 bad row")), "{name}: {said}");
    }
}

#[test]
fn the_summary_names_formats_and_columns() {
    let said = read("--corpus", "a.csv", "colour,title\nRed,Moka pot\n").1;
    assert!(said.contains("rows with no `id` get one such as `a.csv:1`"), "{said}");
    let (_, said) = read("--corpus", "a.xlsx", export("catalogue.xlsx"));
    let summary = "Read a.xlsx: Excel, 3 documents; id from `id`; words from `title`, `brand`; no words from `price`, `link`, `available`\n";
    assert!(said.starts_with(summary), "{said}");
    assert!(read("--corpus", "a.xlsx", export("catalogue-laid-out.xlsx")).1.contains("the sheet `Costs` is hidden"));
    let (_, said) = read("--field titel --field brand --corpus", "a.xml", FEED);
    assert!(
        said.contains("XML by <item>")
            && said.contains("no document has a field `titel`; the fields are `title`, `brand`"),
        "{said}"
    );
    let (folder, warning) = (Folder::new(), "field `sales`");
    folder.write("a.csv", "id,title\n1,Moka pot\n");
    let said = String::from_utf8(folder.run("index --boost sales --corpus a.csv", "").stderr).unwrap();
    assert_eq!(said.matches(warning).count(), 1, "{said}");
    refused("--field titel --corpus", "a.csv", export("catalogue.csv"), &["`titel`", "`title`, `brand`"]);
    for (flag, nothing) in
        [("--log", "searches"), ("--corpus", "documents"), ("--counts", "n-grams"), ("--lexicon", "words")]
    {
        let folder = Folder::new();
        folder.write("empty.csv", "");
        folder.write("a.txt", "garden hose");
        let said = String::from_utf8(folder.run(&format!("index --corpus a.txt {flag} empty.csv"), "").stderr).unwrap();
        assert!(said.contains(&format!("empty.csv gave no {nothing}")) && said.contains("Built"), "{said}");
    }
}

#[test]
fn a_parquet_file_that_upsets_its_decoder_gets_only_an_error() {
    let (folder, mut bytes) = (Folder::new(), export("nested.parquet"));
    bytes[646] = u8::MAX;
    folder.write("a.parquet", bytes);
    let said = String::from_utf8(folder.run("index --corpus a.parquet", "").stderr).unwrap();
    assert!(said.contains("its numbers do not agree") && !said.contains("panicked"), "{said}");
}

#[test]
fn nested_values_and_written_line_breaks() {
    let (shown, _) = read("--corpus", "a.parquet", export("nested.parquet"));
    assert_eq!(shown, "document a\n  maker.name: Dufort\n  tags: marten\n  tags: osei\n");
    let woo = "ID,Type,Name,Visibility in catalog,Description,Tax status,Attribute 1 name,Attribute 1 value(s)\n\
        7,simple,Cushion,visible,Soft\\nWashable,taxable,Colour,Teal\n";
    let (shown, _) = read("--corpus", "a.csv", woo);
    assert_eq!(shown, "document 7\n  name: Cushion\n  description: Soft Washable\n  attribute 1 value(s): Teal\n");
    let (shown, _) = read(
        "--corpus",
        "a.xml",
        "<book><chapter><title>Hoses</title></chapter><chapter><para>Reels</para></chapter></book>",
    );
    assert_eq!(shown, "document a.xml\n  title: Hoses\n  body: Reels\n");
    let entities = r#"<!DOCTYPE a [<!ENTITY x SYSTEM "a.xml"><!ENTITY y "zorvan">]><a><item><title>hose &x;&y;</title></item></a>"#;
    assert_eq!(read("--corpus", "a.xml", entities).0, "document a.xml:1\n  title: hose\n");
    refused("--corpus", "a.xml", "<a>\n<item><id>1</id></item>\n<item><id>2</item></a>", &["line 3: not valid XML"]);
}

#[test]
fn a_page_is_read_without_its_navigation_and_footer() {
    for page in ["<nav><ul><li>Previous</ul></nav><p>Hose<footer>Report a bug</footer>", "<nav>Previous<main>Hose"] {
        assert_eq!(read("--corpus", "a.html", page).0, "document a.html\n  body: Hose\n");
    }
}

#[test]
fn a_column_that_gives_no_words_still_filters() {
    let folder = Folder::new();
    folder.write("a.xml", FEED);
    folder.ok("index --corpus a.xml --filterable availability");
    assert_eq!(folder.ok("correct --filter availability=in_stock velmnt brantly"), "velmont\nbrantly\n");
}

#[test]
fn formats_that_are_not_read_are_named_and_assets_make_one_line() {
    refused("--corpus", "a.pdf", "%PDF-1.7\n", &["PDF, which is not read", "pdftotext"]);
    refused("--corpus", "a.docx", export("letter.docx"), &["a Word document", "pandoc"]);
    refused("--corpus", "a.xls", b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1", &["Excel 97", "save it as .xlsx"]);
    let folder = Folder::new();
    folder.write("site/index.html", "<p>garden hose");
    folder.write("site/letter.docx", export("letter.docx"));
    (0..12)
        .for_each(|n| _ = ["png", "js", "css.gz"].map(|ending| folder.write(&format!("site/{n}.{ending}"), "zorvan")));
    let (_, said) = dry_run(&folder, "--corpus site");
    assert!(
        said.contains("Passed over 36 files with no text to search, such as images and scripts (css, js, png)\n"),
        "{said}"
    );
    assert!(said.contains("letter.docx: a Word document") && said.lines().count() == 5, "{said}");
}

#[test]
fn an_archive_is_a_folder_that_nothing_leads_out_of() {
    let mail = |subject: &str| format!("From: ann@example.org\nSubject: {subject}\n\n").into_bytes();
    let (hose, reel, draft) = (mail("hose"), mail("reel"), mail("zorvan"));
    let files: [(&str, &[u8]); 5] = [
        ("box/new/2", &hose),
        ("box/.Sent/cur/1", &reel),
        ("box/tmp/3", &draft),
        ("box/.hidden", &draft),
        ("notes.txt", b"a\nb"),
    ];
    let folder = Folder::new();
    files.iter().for_each(|(name, bytes)| _ = folder.write(&format!("mail/{name}"), bytes));
    ["box/cur", "box/.Sent/new"].iter().for_each(|name| std::fs::create_dir(folder.path("mail").join(name)).unwrap());
    assert_eq!(read("--corpus", "a.tgz", gzip(&tar(&files))).0, dry_run(&folder, "--corpus mail").0);

    let escaping = tar(&[("../outside.txt", b"zorvan"), ("/outside.txt", b"zorvan"), ("inside.txt", b"garden hose")]);
    for (name, bytes, skipped) in [("in/a.zip", export("escape.zip"), 4), ("in/a.tar", escaping, 2)] {
        let folder = Folder::new();
        folder.write(name, bytes);
        folder.write("secret.txt", "zorvan");
        let (shown, said) = dry_run(&folder, &format!("--corpus {name}"));
        assert_eq!(shown, "document inside.txt\n  body: garden hose\n");
        assert!(said.contains(&format!("left out {skipped} files")) && said.contains("outside the archive"), "{said}");
        assert_eq!([folder.path(""), folder.path("in")].map(|path| path.read_dir().unwrap().count()), [2, 1]);
    }
    let nested = (0..4).fold(b"hose".to_vec(), |inner, _| tar(&[("a", &inner)]));
    refused("--corpus", "a.tar", nested, &["limit of 3 archives"]);
}

#[test]
fn the_members_of_an_archive_share_one_limit_on_swelling() {
    // Each unpacks to 150 MiB of comments, which alone is allowed.
    let member = gzip(format!("#{}\n", " ".repeat((1 << 20) - 2)).as_bytes()).repeat(150);
    let archive = gzip(&tar(&[("a.gz", &member), ("b.gz", &member)]));
    refused("--log", "a.tar.gz", archive, &["256 MiB and 200 times"]);
}

#[test]
fn workbooks_and_parquet_are_logs_too() {
    let expected = "search gardn hose\n  user: ann\n  time: 2026-03-14T10:00:00Z\n  clicked: false\n\
        search garden hose\n  user: ann\n  time: 2026-03-14T10:00:09Z\n  clicked: true\n";
    for name in ["searches.xlsx", "searches.parquet"] {
        assert_eq!(read("--separator ; --encoding windows-1250 --log", name, export(name)).0, expected, "{name}");
    }
}

#[test]
fn erasing_a_user_keeps_the_others_of_an_uploaded_archive() {
    let folder = Folder::new();
    folder.write("logs/a.tar", tar(&[("a.csv", b"user,query\nann,velmont\nlee,garden hose\n")]));
    folder.write("logs/console.zip", export("console.zip"));
    let server = folder.serve("");
    for command in ["index --log logs --set min-users=1", "erase ann", "fold", "index"] {
        folder.ok(&format!("{command} --server {}", server.url));
    }
    drop(server);
    let store = Store::open(folder.path("respell-store")).unwrap();
    assert_eq!(store.describe("default").unwrap().users, 2);
    check(&store.speller("default").unwrap(), &[("velmnt", "velmnt"), ("gardn hose", "garden hose")]);
}

#[test]
fn analytics_give_their_searches_by_users_and_nothing_else() {
    let expected = "search garden hose\n  count: 700\nsearch total war\n  count: 15\n";
    let table = "search_term,Event count,Total users\ngarden hose,\"1,200\",700\n(not set),50,50\ntotal war,30,15\n";
    let rule = "# ----------------------------------------\n";
    let comments = format!("{rule}# Search terms\n# Account: Hose, Reel & Co\n{}{rule}", "#\n".repeat(9));
    let days = format!("# Start date: 20260101\nNth day,Event count\n{}\n", "0001,17\n".repeat(90));
    let layouts = [
        table.to_owned(),
        format!("{comments}{table}"),
        format!("sep=,\n{comments}{table}"),
        format!(
            "{comments}{days}# Start date: 20260101\n{table}\n# Start date: 20260101\nCountry,Event count,Total users\nFrance,9,9\n"
        ),
        format!("{comments}{}", table.replacen('\n', "\n,1280,750,Grand total\n", 1)),
        format!("{comments}{table},1280,750\n\nDay Index,Total Unique Searches\n1/1/26,17\n"),
        format!("{table}Total,1280,712\n"),
        table.replacen('\n', "\nGrand total,1280,712\n", 1),
    ];
    for text in layouts {
        let (shown, said) = read("--log", "a.csv", &text);
        assert!(shown == expected && !said.contains("warning"), "{text}\n{shown}{said}");
        assert!(said.contains("count from `total users`; not used: `event count`"), "{said}");
    }
    for name in ["console.zip", "console.xlsx"] {
        assert_eq!(read("--log", name, export(name)).0, "search garden hose\n  count: 120\n");
    }
    assert_eq!(read("--counts", "a.tsv", "hose\t520\nreel\t120\nTotal\t640\n").0, "count hose: 520\ncount reel: 120\n");
    assert!(read("--counts", "a.tsv", "total\t900\nhose\t520\nreel\t120\n").0.contains("count total: 900"));
}

#[test]
fn access_logs_give_what_people_searched_for() {
    const BROWSER: &str = "Mozilla/5.0 (Linux; Android 13; CUBOT P80) Chrome/120.0";
    let line = |who: &str, url: &str, status: u32, agent: &str| {
        format!(
            "{who} - - [14/Mar/2026:11:00:00 +0100] \"GET {url} HTTP/1.1\" {status} 512 \"-\" \"{agent}\" \"198.51.100.7\"\n"
        )
    };
    let log = [
        line("192.0.2.1", "/search?page=2&q=cr%C3%A8me+br\\xC3\\xBBl%C3%A9e", 200, BROWSER),
        line("shop.example:443 10.0.0.2", "/search?q=5%2F8%22+hose&for=reel", 200, BROWSER),
        line("192.0.2.3", "/search?q=zorvan", 200, "Mozilla/5.0 (compatible; Googlebot/2.1)"),
        line("192.0.2.3", "/search?q=zorvan", 200, "-"),
        line("192.0.2.4", "/search?q=zorvan", 404, BROWSER),
        line("192.0.2.4", "/suggest?q=zor", 200, BROWSER),
        line("192.0.2.4", "/a.jpg?q=80", 200, BROWSER),
        line("192.0.2.4", "/list?s=price", 200, BROWSER),
    ]
    .concat();
    let search = |query: &str, user: &str| format!("search {query}\n  user: {user}\n  time: 2026-03-14T10:00:00Z\n");
    let (shown, said) = read("--log", "access.log.1.gz", gzip(log.as_bytes()));
    assert_eq!(shown, search("crème brûlée", "198.51.100.7") + &search("5/8\" hose", "198.51.100.7"));
    assert!(said.contains("the parameter `q`; 2 searches by robots left out; not used: `for`, `page`, `s`"), "{said}");
    assert_eq!(read("--search-param for --log", "a.log", &log).0, search("reel", "198.51.100.7"));
    assert!(
        read("--search-param find --log", "a.log", &log).1.contains("--search-param. It has: `for`, `page`, `q`, `s`")
    );

    let common = "192.0.2.1 - ann [14/Mar/2026:10:00:00 +0000] \"GET /?s=hose HTTP/1.0\" 200 512\n";
    assert_eq!(read("--log", "access_log", common).0, search("hose", "ann"));
    let json = r#"{"remote_addr": "192.0.2.1", "time_local": "14/Mar/2026:10:00:00 +0000", "request": "GET /?q=hose HTTP/2.0", "status": 200}"#;
    assert_eq!(read("--log", "a.json", json).0, search("hose", "192.0.2.1"));

    // nginx writes `-` for a cookie that was not sent.
    let with = |cookie: &str| json.replacen('{', &format!(r#"{{"cookie_uid": "{cookie}", "#), 1) + "\n";
    let (shown, said) = read("--user-column cookie_uid --log", "a.json", with("u7") + &with("-"));
    assert!(shown.starts_with(&search("hose", "u7")) && shown.matches("user:").count() == 1, "{shown}");
    assert!(said.contains("user from `cookie_uid`") && said.contains("No user in 1 row"), "{said}");
    for (name, log) in [("a.json", json), ("a.log", common)] {
        refused("--user-column cookie_uid --log", name, log, &[name, "no column `cookie_uid`"]);
    }
}

fn message(subject: &str, rest: &str) -> String {
    format!("From ann@example.org Mon Jan  5 10:00:00 2026\nSubject: {subject}\nDate: Monday\n{rest}\n")
}

#[test]
fn only_a_postmark_before_headers_splits_a_mailbox() {
    let body = "\nFrom 9:00 we meet.\nBring the ledger.\n\nFrom 9:00 to 10:00 in 2026\nDate: Monday\n\nFrom here on\nTo: all\n";
    let thunderbird = "From \r\nX-Mozilla-Status: 0001\r\nSubject: reel\r\n\r\n";
    let folder = Folder::new();
    folder.write("mail/Inbox", message("agenda", body) + thunderbird + &message("hose", ""));
    folder.write("mail/Inbox.msf", "// <!-- <mdb:mork:z v=\"1.4\"/> -->\n(80=zorvan)");
    let (shown, said) = dry_run(&folder, "--corpus mail");
    assert!(said.contains("mbox, 3 documents") && !shown.contains("zorvan"), "{said}");
    assert!(
        shown.contains("From 9:00 we meet. Bring the ledger.")
            && shown.contains("From here on To: all\ndocument Inbox:2"),
        "{shown}"
    );
}

#[test]
fn a_message_that_is_too_large_costs_no_other_message() {
    let mbox = message("first", "")
        + &message("long", &format!("\n{}", "words ".repeat(200)).repeat(60_000))
        + &message("last", "");
    let (shown, said) = read("--corpus", "a.mbox", mbox);
    assert_eq!(shown, "document a.mbox:1\n  subject: first\ndocument a.mbox:3\n  subject: last\n");
    assert!(said.contains("left out a.mbox, line 6: over the limit"), "{said}");
}

#[test]
fn a_mailbox_that_changes_during_the_build_is_still_read() {
    let folder = Folder::new();
    for name in ["cur/1.host:2,", "new/2.host", "new/3.host"] {
        folder.write(&format!("box/{name}"), format!("From: ann@example.org\nSubject: hose\n\n{name}"));
    }
    folder.write("box/cur/0.gz", &gzip(jumble(99).as_bytes())[..200]);
    // A first message of many megabytes keeps the reader from running ahead.
    let ahead: String = (0..12).map(|n| message(&n.to_string(), &format!("\n{}", "hose ".repeat(500_000)))).collect();
    std::fs::File::create(folder.path("box/a.mbox")).unwrap().write_all(ahead.as_bytes()).unwrap();
    let (mut sources, store) = (respell::Sources::default(), Store::create(folder.path("store")).unwrap());
    sources.corpus.push(folder.path("box"));
    let report = store.build_with_progress("default", &sources.into(), |progress| {
        if progress.documents > 0 && std::fs::remove_file(folder.path("box/new/3.host")).is_ok() {
            std::fs::rename(folder.path("box/cur/1.host:2,"), folder.path("box/cur/1.host:2,S")).unwrap();
            std::fs::rename(folder.path("box/new/2.host"), folder.path("box/cur/2.host:2,S")).unwrap();
        }
        true
    });
    let warnings = report.unwrap().warnings;
    assert!(
        warnings.len() == 2
            && warnings[0].contains("cut short")
            && warnings[1].contains("3.host: it was moved or deleted"),
        "{warnings:?}"
    );
    assert_eq!(store.describe("default").unwrap().documents, 14);
}

/// Checks which of the words `hose`, `rake` and `spade` each filter lets a user of the folder's index see.
#[track_caller]
fn check_seen(folder: &Folder, cases: &[(&str, &str)]) {
    let speller = Store::open(folder.path("respell-store")).unwrap().speller("default").unwrap();
    for (filter, expected) in cases {
        let (mut options, (field, value)) = (Options::default(), filter.split_once('=').unwrap());
        options.filter.push((field.into(), value.into()));
        let is_seen = |word: &&str| speller.complete(&word[..3], &options).unwrap().iter().any(|it| it.text == *word);
        let seen: Vec<&str> = ["hose", "rake", "spade"].into_iter().filter(is_seen).collect();
        assert_eq!(seen.join(" "), *expected, "{filter}");
    }
}

const OWNED: [&str; 3] = [
    r#"{"id": "1", "title": "hose", "owner": ["auth0|alice"]}"#,
    r#"{"id": "2", "title": "rake", "owner": ["auth0", "eve\nbob", "x<p>bob", "&#98;ob", "[\"bob\"]"]}"#,
    r#"{"id": "3", "title": "spade", "owner": "bob|cy"}"#,
];
const OWNED_CSV: &str = r#"id,title,owner
1,hose,"[""auth0|alice""]"
2,rake,"[""auth0"", ""eve\nbob"", ""x<p>bob"", ""&#98;ob"", ""[\""bob\""]""]"
3,spade,bob|cy
"#;
const OWNERS_SEE: [(&str, &str); 11] = [
    ("owner=auth0|alice", "hose"),
    ("owner=auth0", "rake"),
    ("owner=alice", ""),
    ("owner=eve\nbob", "rake"),
    ("owner=eve", ""),
    ("owner=x<p>bob", "rake"),
    ("owner=&#98;ob", "rake"),
    ("owner=[\"bob\"]", "rake"),
    ("owner=bob", "spade"),
    ("owner=cy", "spade"),
    ("owner=bob|cy", "spade"),
];

/// A folder with the owners' documents in each format, and an index that has none of them yet.
fn with_owners() -> Folder {
    let folder = Folder::new();
    folder.write("a.jsonl", OWNED.join("\n"));
    folder.write("a.json", format!("[{}]", OWNED.join(",")));
    folder.write("a.csv", OWNED_CSV);
    folder.write("other.csv", "id,title,owner\n9,mower,dee\n");
    folder.ok("index --corpus other.csv --filterable owner --field title");
    folder
}

/// Writes what the Spark job would, had it tokenised each of `files` by itself.
fn tokenise_as_job(folder: &Folder, files: &[&str], flags: &str) {
    for (at, file) in files.iter().enumerate() {
        folder.write(&format!("job/entries/part-{at}"), folder.ok(&format!("tokenize --corpus {file} {flags}")));
    }
    folder.write("job/_RESPELL_COUNTED", "1 corpus\n");
    std::fs::create_dir(folder.path("job/grams")).unwrap();
}

#[test]
fn a_string_in_a_list_is_one_value_in_files_and_jobs() {
    for command in
        ["index --corpus a.jsonl", "index --corpus a.json", "index --corpus a.csv", "upsert a.jsonl", "upsert a.csv"]
    {
        let folder = with_owners();
        let flags = if command.starts_with("index") { "--filterable owner --field title" } else { "" };
        folder.ok(&format!("{command} {flags}"));
        check_seen(&folder, &OWNERS_SEE);
    }
    let folder = with_owners();
    tokenise_as_job(&folder, &["a.jsonl"], "--filterable owner --field title");
    folder.ok("index --corpus job --filterable owner");
    check_seen(&folder, &OWNERS_SEE);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_string_in_a_list_is_one_value_over_http_and_grpc() {
    for is_http in [true, false] {
        let folder = with_owners();
        let server = folder.serve("");
        for json in OWNED {
            if is_http {
                let (status, said) =
                    server.http("POST /v1/documents", &["content-type: application/json"], format!("[{json}]"));
                assert_eq!(status, 200, "{said}");
                continue;
            }
            let row: serde_json::Value = serde_json::from_str(json).unwrap();
            let text = |name: &str| row[name].as_str().map_or(row[name].to_string(), String::from);
            let mut request = upsert(&text("id"), &text("title"));
            request.documents[0].fields.insert("owner".into(), text("owner"));
            server.admin().await.upsert_documents(request).await.unwrap();
        }
        drop(server);
        check_seen(&folder, &OWNERS_SEE);
        folder.ok("fold");
        check_seen(&folder, &OWNERS_SEE);
    }
}

#[test]
fn a_list_gives_the_same_words_whatever_its_strings_hold() {
    let (shown, _) =
        read("--corpus", "a.jsonl", r#"{"id": ["a|b"], "tags": ["brass\nnozzle", "<b>R&amp;D</b>", "x|y"]}"#);
    assert_eq!(shown, "document a|b\n  tags: brass nozzle\n  tags: R&D\n  tags: x|y\n");
}

#[test]
fn parquet_values_are_filtered_and_deleted_as_people_write_them() {
    let folder = Folder::new();
    folder.write("a.parquet", export("typed.parquet"));
    let fields = ["owner", "wide", "price", "share", "day", "seen", "readers", "aisle"];
    folder.ok(&format!("index --corpus a.parquet --field title --filterable {}", fields.join(" --filterable ")));
    let cases = [
        ("owner=1234567890123456789", "hose"),
        ("owner=1234567890123456788", "rake"),
        (&format!("wide=-1{}1", "0".repeat(69)), "hose"),
        (&format!("wide=-1{}", "0".repeat(70)), "rake"),
        ("price=9.50", "hose"),
        ("price=9.5", "hose"),
        ("price=-0.05", "rake"),
        ("share=0.1", "hose"),
        ("day=2026-03-14", "hose"),
        ("day=1969-12-31", "rake"),
        ("seen=2026-03-14T10:00:00Z", "hose"),
        ("readers=auth0|alice", "hose"),
        ("readers=auth0", "rake"),
        ("readers=line\nbreak", "rake"),
        ("aisle=tools", "hose"),
    ];
    check_seen(&folder, &cases);
    folder.ok("delete 1234567890123456789");
    check_seen(&folder, &[("share=0.1", ""), ("share=0.7", "rake")]);
}

#[test]
fn a_parquet_list_that_is_written_as_deltas_is_read() {
    let folder = Folder::new();
    folder.write("a.parquet", export("deltas.parquet"));
    let rows = folder.ok("tokenize --corpus a.parquet");
    let rows: Vec<&str> = rows.lines().collect();
    assert!(rows.len() == 2 && rows[0].contains("size 19999"));
    assert!([r#""id":"3""#, "marten", "martello"].iter().all(|part| rows[1].contains(part)), "{}", rows[1]);
}

#[test]
fn json_numbers_keep_their_digits() {
    let rows = [
        r#"{"id": 123456789012345678901, "note": "\"7.0", "size": -3, "title": "hose", "n": [9.50, 0.10000000000000000001]}"#,
        r#"{"id": 123456789012345678902, "ok": true, "title": "rake", "n": [1e-2, 30.0, 0.1, 123456789012345678902]}"#,
    ];
    let list = rows.join(",");
    for text in [rows.join("\n"), format!("[{list}]"), format!(r#"{{"took": 1.5, "items": [{list}]}}"#)] {
        let folder = Folder::new();
        folder.write("a.json", text);
        folder.ok("index --corpus a.json --filterable n");
        check_seen(&folder, &[("n=9.50", "hose"), ("n=9.5", "hose"), ("n=0.10000000000000000001", "hose")]);
        check_seen(&folder, &[("n=0.1", "rake"), ("n=0.01", "rake"), ("n=30", "rake"), ("n=30.0", "rake")]);
        folder.ok("delete 123456789012345678901");
        check_seen(&folder, &[("n=9.5", ""), ("n=123456789012345678902", "rake")]);
    }
}

#[test]
fn a_json_fraction_is_not_taken_for_thousands() {
    assert_eq!(read("--log", "a.jsonl", r#"{"q": "hose", "count": 2.000}"#).0, "search hose\n  count: 2\n");
}

#[test]
fn users_are_erased_by_long_numbers_and_by_their_folders() {
    let json = r#"{"user": 123456789012345678901, "q": "velmont"}
        {"user": 123456789012345678902, "q": "brantley"}"#;
    let folder = Folder::new();
    folder.write("a.parquet", export("users.parquet"));
    folder.write("a.jsonl", json);
    folder.write("logs/user=ann/date=latest/a.jsonl", r#"{"q": "velmont"}"#);
    folder.write("logs/user=lee/date=latest/a.jsonl", r#"{"q": "brantley"}"#);
    for (at, (log, user)) in
        [("a.parquet", "1234567890123456789"), ("a.jsonl", "123456789012345678901"), ("logs", "ann")]
            .into_iter()
            .enumerate()
    {
        folder.ok(&format!("index --index i{at} --log {log} --set min-users=1"));
        let ask = || ["vel", "bra"].map(|typed| folder.ok(&format!("complete --index i{at} {typed}")));
        assert_eq!(ask(), ["velmont\n", "brantley\n"], "{log}");
        folder.ok(&format!("erase --index i{at} {user}"));
        assert_eq!(ask(), ["\n", "brantley\n"], "{log}");
    }
}

#[test]
fn a_workbook_whose_long_numbers_are_rounded_is_refused() {
    let parts = ["row 3, column 1 of the sheet `Products` has a number of over 15 digits", "save its column as text"];
    refused("--corpus", "a.xlsx", export("rounded.xlsx"), &parts);
}

#[test]
fn partition_folders_are_fields() {
    let flags = "--filterable tenant --field title";
    for way in ["folder", "upload", "upsert", "job"] {
        let folder = Folder::new();
        copy_folder(&export_path("partitioned"), &folder.path("table"));
        folder.write("other.csv", "id,title,tenant\n9,mower,dee\n");
        match way {
            "folder" => folder.ok(&format!("index --corpus table {flags}")),
            "upload" => {
                let server = folder.serve("");
                folder.ok(&format!("index --corpus table {flags} --server {}", server.url))
            }
            "upsert" => folder.ok(&format!("index --corpus other.csv {flags}")) + &folder.ok("upsert table"),
            _ => {
                tokenise_as_job(&folder, &["table/tenant=auth0%7Calice/part-0.parquet", "table/tenant=auth0"], flags);
                folder.ok(&format!("index --corpus job {flags}"))
            }
        };
        check_seen(
            &folder,
            &[("tenant=auth0|alice", "hose"), ("tenant=auth0", "rake"), ("tenant=__HIVE_DEFAULT_PARTITION__", "")],
        );
    }
    let folder = Folder::new();
    folder.write("run=old/site/Team=a+b/pages/a.md", "hose");
    folder.write("run=old/site/Team=a+b/b.csv", "id,team\n1,own\n");
    let expected = "document 1\n  team: own\ndocument Team=a+b/pages/a.md\n  body: hose\n  team: a+b\n";
    assert_eq!(dry_run(&folder, "--corpus run=old/site").0, expected);
}

#[test]
fn compression_that_is_not_read_is_named_and_not_called_damaged() {
    // A zip file gives each entry's method twice: before the entry, and in its directory.
    let mut zip = export("catalogue-bzip2.zip");
    let directory = zip.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    (zip[8], zip[directory + 10]) = (98, 98);
    refused("--corpus", "a.zip", zip, &["compression", "is not read; unpack it"]);

    let mut zip = export("catalogue-lzma.zip");
    let directory = zip.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    let dictionary = 30 + "products.csv".len() + 5;
    for size in [22, dictionary, directory + 24] {
        zip[size..size + 4].copy_from_slice(&(1_u32 << 30).to_le_bytes());
    }
    refused("--corpus", "a.zip", zip, &["the LZMA data looks further back than the limit"]);

    // The size of the dictionary is in the header of xz's first block, which a checksum ends.
    let mut xz = export("catalogue.csv.xz");
    xz[16] = 38;
    let checksum = crc32fast::hash(&xz[12..20]);
    xz[20..24].copy_from_slice(&checksum.to_le_bytes());
    refused("--corpus", "a.csv.xz", xz, &["the xz data looks further back than the limit"]);

    let mut packer = zstd::Encoder::new(Vec::new(), 1).unwrap();
    packer.window_log(31).unwrap();
    packer.write_all(b"hose\n").unwrap();
    refused("--corpus", "a.zst", packer.finish().unwrap(), &["the zstd data looks further back", "unpack it first"]);

    let garbage = [gzip(b"hose\n"), vec![0; 9], b"no gzip at all".into()].concat();
    refused("--corpus", "a.gz", garbage, &["the gzip data is damaged"]);
}
