//! What visitors cannot find stays out, and what is no document is not read as one.

use crate::exports::export;
use crate::fixtures::*;
use crate::roles::documents;

/// The ids of the documents that some files give.
#[track_caller]
fn ids(files: &[(&str, &str)], flags: &str) -> String {
    let all = documents(files, flags);
    all.iter().map(|line| line.split(": ").next().unwrap()).collect::<Vec<_>>().join(" ")
}

#[test]
fn flags_and_soft_deletes_count_however_a_program_writes_them() {
    let columns = [
        ("published", "t", "f"),
        ("published", "1.0", "0.0"),
        ("Is Published", "TRUE", "FALSE"),
        ("is_active", "t", "f"),
        ("deleted", "f", "t"),
        ("hidden", "0", "1"),
        ("visibility", "public", "private"),
        ("deleted_at", "", "2026-01-31 10:00:00"),
        ("deleted_at", "\\N", "1769853600"),
        ("deleted_at", "0000-00-00 00:00:00", "2026-01-31T10:00:00Z"),
        ("published_at", "2020-01-31 10:00:00 -0500", "2999-01-31 10:00:00 -0500"),
        ("product_online", "1", "2"),
    ];
    for (name, shown, hidden) in columns {
        let table = format!("id,title,{name}\n1,hose,{shown}\n2,rake,{hidden}\n");
        assert_eq!(ids(&[("a.csv", &table)], ""), "1", "{table}");
        let flag = format!("--where {}=*", name.replace(' ', "~"));
        assert_eq!(ids(&[("a.csv", &table)], &flag), "1 2", "{table}");
    }
}

#[test]
fn the_same_names_mean_nothing_in_other_tables() {
    let tables = [
        "id,title,published\n1,hose,1999\n2,rake,2\n",
        "id,title,status\n1,hose,pending\n2,rake,scheduled\n",
        "id,title,post_type\n1,hose,question\n2,rake,answer\n",
        "id,title,published_at\n1,hose,2020-01-31\n2,rake,\n",
        "id,title,status,published_at,created_at\n1,hose,published,,2020-01-31\n2,rake,live,,2020-01-31\n",
    ];
    for table in tables {
        assert_eq!(ids(&[("a.csv", table)], ""), "1 2", "{table}");
    }
}

#[test]
fn only_where_lets_drafts_in() {
    let files = [("a.csv", "id,title,status\n1,hose,active\n2,rake,draft\n")];
    assert_eq!(ids(&files, "--filterable status"), "1");
    assert_eq!(ids(&files, "--filterable status --where status=*"), "1 2");
}

#[test]
fn wordpress_gives_only_what_it_shows_to_anyone() {
    let items = [
        ("publish", "post", ""),
        ("publish", "product", ""),
        ("publish", "post", "!!!"),
        ("wc-completed", "post", ""),
        ("publish", "nf_sub", ""),
    ];
    let item = |((status, kind, password), id)| {
        format!(
            "<item><title>hose</title><wp:post_id>{id}</wp:post_id><wp:post_name>hose</wp:post_name><wp:status>{status}\
            </wp:status><wp:post_type>{kind}</wp:post_type><wp:post_password>{password}</wp:post_password></item>"
        )
    };
    let export = format!("<rss><channel>{}</channel></rss>", items.into_iter().zip(1..).map(item).collect::<String>());
    assert_eq!(ids(&[("a.xml", &export)], ""), "1 2");
    assert_eq!(ids(&[("a.xml", &export)], "--where post_type=post --where post_type=nf_sub"), "1 5");
    let folder = Folder::new();
    folder.write("a.xml", export);
    let said = String::from_utf8(folder.run("index --dry-run --corpus a.xml", "").stderr).unwrap();
    assert!(said.contains("1 left out as unpublished, by `post_password`") && !said.contains("!!!"), "{said}");

    let rest = r#"[{"id": 1, "status": "draft", "title": {"rendered": "hose"}, "parent": 0},
        {"id": 2, "status": "publish", "title": {"rendered": "rake"}, "parent": 1, "content": {"protected": false}},
        {"id": 3, "status": "publish", "title": {"rendered": "reel"}, "content": {"protected": true}}]
        [{"id": 4, "status": "in-review", "title": {"rendered": "hoe"}},
        {"id": 5, "status": "publish", "title": {"rendered": "spade"}}]"#;
    assert_eq!(ids(&[("a.json", rest)], ""), "2 5");
}

#[test]
fn a_variant_is_unpublished_with_its_product_wherever_that_stands() {
    let woo = "ID,Type,SKU,Name,Published,Visibility in catalog,Purchase note,Parent\n\
        1,variation,h-1,hose red,1,visible,,h\n\
        2,variation,r-1,rake red,1,visible,,r\n\
        3,variable,h,hose,1,visible,The code is zorvan,\n\
        4,variable,r,rake,2,visible,,\n\
        5,variable,,reel,'-1,visible,,\n\
        6,variation,,reel red,1,visible,,id:5\n\
        7,variation,s-1,spade red,1,visible,,elsewhere\n";
    assert_eq!(
        documents(&[("a.csv", woo)], "--trust sku=0 --trust parent=0"),
        ["3: hose", "1: hose red", "7: spade red"]
    );
    assert_eq!(ids(&[("a.csv", woo)], "--where type=variation"), "1 7");

    let magento =
        "sku,store_view_code,name,product_online\nH,,hose,1\nH,de,schlauch,2\nH,fr,tuyau,\nR,,rake,2\nR,fr,râteau,\n";
    assert_eq!(documents(&[("a.csv", magento)], ""), ["H: hose", "H: tuyau"]);
    let shopify = "Handle,Title,Vendor,Option1 Value,Status\nr,rake,,red,draft\nh,hose,,green,active\nr,,,blue,\n";
    assert_eq!(ids(&[("a.csv", shopify)], ""), "h");
    let bulk = r#"{"id": "p1", "title": "hose", "status": "ACTIVE", "publishedAt": "2020-01-31T10:00:00Z"}
        {"id": "v1", "title": "green", "__parentId": "p1"}
        {"id": "p2", "title": "rake", "status": "ACTIVE", "publishedAt": null}
        {"id": "v2", "title": "red", "__parentId": "p2"}
        {"id": "m2", "title": "ash", "__parentId": "v2"}"#;
    assert_eq!(ids(&[("a.jsonl", bulk)], ""), "p1 v1");
}

#[test]
fn pages_are_left_out_as_their_generators_leave_them() {
    let shown = [
        ("site/a.md", "---\ntitle: >\n  Garden\n  hose\ndraft: false\nauthor:\n  draft: true\ndate: 2020-01-31\n---\n"),
        ("site/b.html", "<meta name=robots content='index, max-image-preview:none'><p>noindex"),
        ("site/c.md", "---\n\nrake\n\n---\ndraft: true\n"),
        ("site/soon/d.md", "+++\ntitle = 'Reel'\ndraft = false\nexpiryDate = 2999-01-31\n+++\n"),
    ];
    let hidden = [
        ("site/1.md", "\n---\nDraft: True # for now\n---\nzorvan"),
        ("site/2.md", "+++\npublishDate = 2999-01-31T10:00:00Z\n+++\nzorvan"),
        ("site/3.md", "{\n  \"draft\": true\n}\nzorvan"),
        ("site/4.md", "---\nexpiryDate: 2020-01-31\n---\nzorvan"),
        ("site/5.html", "---\npublished: false\n---\n<p>zorvan"),
        ("site/6.mdx", "---\nunlisted: true\n---\nzorvan"),
        ("site/7.md", "---\nsearch: {exclude: true}\n---\nzorvan"),
        ("site/8.md", "+++\n[build]\nrender = 'never'\n+++\nzorvan"),
        ("site/9.html", "<head><META CONTENT=\"NOFOLLOW,NOINDEX\" NAME=\"Robots\"></head><p>zorvan"),
        ("site/10.rst", ":nosearch:\n\nZorvan\n======\n"),
        ("site/_posts/2999-01-31-soon.md", "zorvan"),
        ("site/_drafts/a.md", "zorvan"),
        ("site/soon/_index.md", "---\ncascade:\n  draft: true\n---\nzorvan"),
        ("site/soon/1.md", "zorvan"),
    ];
    let files = [&shown[..], &hidden].concat();
    assert_eq!(
        documents(&files, ""),
        ["a.md: garden hose", "b.html: noindex", "c.md: rake draft true", "soon/d.md: reel"]
    );
    assert_eq!(ids(&files, "--where robots=*"), "9.html a.md b.html c.md soon/d.md");

    let folder = Folder::new();
    folder.write("a.md", "---\nlayout: post\ntitle: Hoses: a guide\ndraft: true\n---\nzorvan");
    folder.fails("index --corpus a.md", &["a.md, line 3", "front matter", "quote"]);
}

#[test]
fn deleted_mail_junk_and_drafts_are_left_out() {
    let message = |header: &str| format!("From: ann@example.org\n{header}\nSubject: hose\n\nStatus: D\n");
    let headers = [
        "X-Mozilla-Status: 0001",
        "X-Mozilla-Status: 0009",
        "X-Mozilla-Status2: 00200000",
        "X-Status: AD",
        "X-Gmail-Labels: Opened,\n Spam",
        "Status: Done",
    ];
    let mbox = headers.map(|header| format!("From - Mon Jan  5 10:00:00 2026\n{}\n", message(header))).concat();
    let one = message("To: lee@example.org");
    let files = [
        ("mail/Inbox", &*mbox),
        ("mail/Trash", &mbox),
        ("mail/Junk.sbd/Old", &mbox),
        ("mail/box/cur/1.host:2,S", &one),
        ("mail/box/cur/2.host:2,ST", &one),
        ("mail/box/cur/3.host:2,D", &one),
        ("mail/Deleted Items/4.eml", &one),
        ("mail/spam.eml", &one),
    ];
    assert_eq!(ids(&files, ""), "Inbox:1 Inbox:6 box/cur/1.host:2,S spam.eml");
    assert_eq!(ids(&[("Trash", &mbox)], ""), "Trash:1 Trash:6");
    assert_eq!(ids(&files[6..], "--where folder=*"), "Deleted Items/4.eml spam.eml");
}

#[test]
fn a_workbooks_hidden_columns_serve_as_ids_and_states_but_give_no_words() {
    let folder = Folder::new();
    folder.write("a.xlsx", export("hiding.xlsx"));
    assert_eq!(folder.ok("index --dry-run --corpus a.xlsx"), "document 1\n  title: hose\ndocument 4\n  title: reel\n");
    assert!(folder.ok("index --dry-run --corpus a.xlsx --trust supplier=1").contains("supplier: Hallam"));
}

#[test]
fn a_jobs_unfinished_files_are_passed_over_and_a_table_with_a_log_is_refused() {
    let files = [("job/part-0.csv", "id,title\n1,hose\n"), ("job/_temporary/0/part-1.csv", "id,title\n2,rake\n")];
    assert_eq!(ids(&files, ""), "1");
    for (log, kind) in [
        ("_delta_log/0.json", "Delta"),
        (".hoodie/hoodie.properties", "Hudi"),
        ("metadata/v1.metadata.json", "Iceberg"),
    ] {
        let folder = Folder::new();
        folder.write("lake/table/year=2026/part-0.csv", files[0].1);
        folder.write(&format!("lake/table/{log}"), "{}");
        folder.fails("index --corpus lake", &["lake/table: ", kind, "plain Parquet"]);
        if kind == "Delta" {
            folder.fails("index --corpus lake/table/year=2026", &[kind]);
        }
    }
}

#[test]
fn every_response_in_a_file_is_read_and_one_that_failed_is_refused() {
    let response = |id: u32| {
        format!(r#"{{"_scroll_id": "a", "hits": {{"hits": [{{"_id": "{id}", "_source": {{"title": "hose"}}}}]}}}}"#)
    };
    let (first, second) = (response(1), response(2));
    for text in [
        format!("{first}{second}"),
        format!("{first}\n{second}"),
        format!("[{first},{second}]"),
        format!(r#"{{"took": 3, "responses": [{first},{second}]}}"#),
    ] {
        assert_eq!(ids(&[("a.json", &text)], ""), "1 2", "{text}");
    }
    let failures = [
        (r#"{"error": {"type": "index_closed_exception"}, "status": 400}"#, "index_closed_exception"),
        (
            r#"{"message": "No.", "code": "invalid_api_key", "type": "auth", "link": "https://a.example"}"#,
            "invalid_api_key",
        ),
        (r#"{"code": "rest_forbidden", "message": "No.", "data": {"status": 401}}"#, "rest_forbidden"),
        (r#"{"errors": "Not Found"}"#, "Not Found"),
        (r#"{"_shards": {"failed": 1}, "hits": {"hits": []}}"#, "some shards failed"),
        (r#"{"timed_out": true, "hits": {"hits": []}}"#, "timed out"),
        (&second[..40], "not valid JSON"),
    ];
    for (failure, cause) in failures {
        for between in ["", "\n"] {
            let folder = Folder::new();
            folder.write("a.json", format!("{first}{between}{failure}"));
            folder.fails("index --corpus a.json", &["a.json, line", cause]);
        }
    }
    let about_errors = r#"{"code": "E4", "message": "The hose leaks"}"#;
    assert_eq!(ids(&[("a.jsonl", about_errors)], ""), "a.jsonl:1");
}

#[test]
fn a_tables_first_column_is_its_id_if_it_is_called_a_key() {
    assert_eq!(ids(&[("a.csv", "Recipe ID,title\nr1,soup\nr2,stew\n")], ""), "r1 r2");
    assert_eq!(ids(&[("a.csv", "author_id,title\n7,soup\n7,stew\n")], ""), "a.csv:1 a.csv:2");
}

#[test]
fn a_librarys_records_are_refused_with_a_remedy() {
    let files = [
        ("a.txt", "% Books\n@Book{hose,\n  title = {Hoses}\n}\n", "BibTeX"),
        ("a.ris", "TY  - BOOK\nTI  - Hoses\nER  - \n", "RIS"),
        ("a.mrc", "00048nam a2200037 a 4500245001000000\x1E00\x1FaHoses\x1E\x1D", "MARC"),
        ("a.mrk", "=LDR  00048nam a2200037 a 4500\n=245  00$aHoses\n", "MARC"),
        ("a.xml", "<record><leader>00048nam</leader><datafield tag=\"245\"/></record>", "MARC"),
    ];
    for (name, text, format) in files {
        let folder = Folder::new();
        folder.write(name, text);
        folder.fails(&format!("index --corpus {name}"), &[&format!("{format}, which is not read; ")]);
    }
}
