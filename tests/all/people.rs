//! One person is one person, whatever their addresses, and rows with no user make no text public.

use std::collections::BTreeSet;

use respell::{Change, Document, Search, Store};
use serde_json::{Value, json};

use crate::fixtures::*;

const CORPUS: &str =
    "garden hose\ngarden gloves\ngarden gloves\nsteel bolt\nsteel belt\nsteel belt\nokonkwo lamp\nnotice\n";

fn rows(name: &str, log: &str) -> Vec<Value> {
    let folder = Folder::new();
    folder.write(name, log);
    let printed = folder.ok(&format!("tokenize --rows --log {name}"));
    printed.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// The different users of a log, in order.
fn users(name: &str, log: &str) -> Vec<String> {
    let users: BTreeSet<String> = rows(name, log).iter().map(|row| row["user"].as_str().unwrap().into()).collect();
    users.into_iter().collect()
}

fn request(peer: &str, url: &str, referrer: &str, forwarded_for: &str) -> String {
    format!(
        "{peer} - - [14/Mar/2026:11:00:00 +0000] \"GET {url} HTTP/1.1\" 200 5 \"{referrer}\" \"Mozilla/5.0\" \"{forwarded_for}\"\n"
    )
}

#[test]
fn a_visitor_is_found_behind_proxies_and_cannot_make_themselves_many() {
    /// Each with its peer and its `X-Forwarded-For`.
    type Requests<'a> = &'a [(&'a str, &'a str)];
    let cases: [(Requests, &[&str]); 9] = [
        // A CDN's addresses, also among direct visitors and in front of the site's own balancer.
        (&[("198.51.100.1", "203.0.113.7"), ("198.51.100.2", "203.0.113.7")], &["203.0.113.7"]),
        (
            &[
                ("198.51.100.1", "203.0.113.7"),
                ("198.51.100.2", "203.0.113.7"),
                ("198.51.100.2", "203.0.113.8"),
                ("192.0.2.1", "-"),
                ("192.0.2.1", "-"),
                ("192.0.2.1", "-"),
            ],
            &["192.0.2.1", "203.0.113.7", "203.0.113.8"],
        ),
        (&[("10.0.0.1", "203.0.113.7, 198.51.100.1"), ("10.0.0.1", "203.0.113.7, 198.51.100.2")], &["203.0.113.7"]),
        (&[("10.0.0.1", "203.0.113.7:4711"), ("10.0.0.1", "203.0.113.8, 10.0.0.2")], &["203.0.113.7", "203.0.113.8"]),
        // Headers that a visitor made up.
        (&[("192.0.2.1", "203.0.113.7"), ("192.0.2.1", "203.0.113.8"), ("192.0.2.1", "-")], &["192.0.2.1"]),
        (&[("10.0.0.1", "203.0.113.7, 192.0.2.1"), ("10.0.0.1", "203.0.113.8, 192.0.2.1")], &["192.0.2.1"]),
        (&[("192.0.2.1", "203.0.113.7"), ("192.0.2.2", "-")], &["192.0.2.1", "192.0.2.2"]),
        // One household's addresses, and another's.
        (
            &[("2001:db8:1:1::1", "-"), ("2001:DB8:1:ff::2", "-"), ("2001:db8:1:100::1", "-")],
            &["2001:db8:1:100::/56", "2001:db8:1::/56"],
        ),
        (&[("::ffff:192.0.2.1", "-"), ("192.0.2.1", "-")], &["192.0.2.1"]),
    ];
    for (requests, expected) in cases {
        let log = |line: &dyn Fn(&str, &str) -> String| -> String {
            requests.iter().map(|(peer, forwarded_for)| line(peer, forwarded_for)).collect()
        };
        let combined = log(&|peer, forwarded_for| request(peer, "/?q=hose", "-", forwarded_for));
        assert_eq!(users("a.log", &combined), expected, "{combined}");
        let json = log(&|peer, forwarded_for| {
            let row = json!({ "remote_addr": peer, "http_x_forwarded_for": forwarded_for, "request_uri": "/?q=hose" });
            format!("{row}\n")
        });
        assert_eq!(users("a.json", &json), expected, "{json}");
        let table = log(&|peer, forwarded_for| format!("{peer},\"{forwarded_for}\",hose\n"));
        assert_eq!(users("a.csv", &format!("ip,x_forwarded_for,query\n{table}")), expected, "{table}");
    }
    let in_front = ["1", "2"].map(|edge| request(&format!("203.0.113.7, 198.51.100.{edge}"), "/?q=hose", "-", "-"));
    assert_eq!(users("a.log", &in_front.concat()), ["203.0.113.7"]);
}

#[test]
fn sessions_from_one_address_are_one_person_and_so_are_a_sessions_addresses() {
    let log = "session_id,ip,query\na,192.0.2.1,hose\nb,192.0.2.1,hose\nb,192.0.2.2,hose\nb,,hose\nc,192.0.2.3,hose\nd,,hose\n";
    assert_eq!(users("a.csv", log), ["192.0.2.1", "192.0.2.3", "d"]);
}

#[test]
fn a_network_is_one_user_in_live_searches_too_and_any_of_its_addresses_erases_it() {
    let folder = Folder::indexed(CORPUS);
    let store = Store::open(folder.path("respell-store")).unwrap();
    let search = |last: u8| {
        let mut search = Search::new("garden zorvan");
        search.user = format!("2001:db8::{last}");
        search
    };
    let record = Change::Record([1, 2, 3].map(search).into());
    store.change("default", &record).unwrap();
    assert_eq!(store.describe("default").unwrap().users, 1);
    assert_eq!(store.change("default", &Change::Erase("2001:db8::9".into())).unwrap().removed, 1);
    assert_eq!(store.change("default", &record).unwrap().recorded, 0);
}

#[test]
fn searches_on_staff_pages_are_left_out() {
    let staff = ["/wp-admin/users.php", "/Admin/orders", "/index.php/admin_1x7k/sales", "/administrator/index.php"];
    let public = ["/search", "/badminton/search", "/docs/admin-guide/search"];
    let pages = || staff.map(|page| (page, "zorvan")).into_iter().chain(public.map(|page| (page, "hose")));
    let mut access: String =
        pages().map(|(page, query)| request("192.0.2.1", &format!("{page}?q={query}"), "-", "-")).collect();
    access += &request("192.0.2.1", "/wp-json/wp/v2/users?q=zorvan", "https://example.org/wp-admin/post.php", "-");
    let table: String = pages().map(|(page, query)| format!("ann,{page},{query}\n")).collect();
    for (name, log) in [("a.log", access), ("a.csv", format!("user,page_path,query\n{table}"))] {
        let queries: Vec<_> = rows(name, &log).iter().map(|row| row["query"].clone()).collect();
        assert_eq!(queries, ["hose"; 3], "{name}");
    }
}

#[test]
fn a_query_is_found_under_other_names_or_the_table_is_refused() {
    for name in ["search string", "Raw_Query", "searchedFor", "Site Search Keyword"] {
        let row = &rows("a.csv", &format!("user,search id,{name}\nann,7,hose\n"))[0];
        assert_eq!([&row["user"], &row["query"]], ["ann", "hose"], "{name}");
    }
    let folder = Folder::new();
    folder.write("a.csv", "user,wish\nann,hose\n");
    folder.fails("index --log a.csv", &["no column of searches", "`wish`"]);
}

#[test]
fn the_order_of_rows_settles_their_dates_or_the_log_is_refused() {
    const MARCH_4: i64 = 1_772_582_400;
    let log = |dates: &str| format!("user,query,time\nann,hose,{}\n", dates.replace(' ', "\nann,hose,"));
    let settled = [
        ("04/03/2026 13/03/2026", 0),
        ("03/04/2026 03/13/2026", 0),
        ("04/03/2026 05/03/2026 01/04/2026", 0),
        ("04/01/2026 03/05/2026 03/04/2026", 2),
    ];
    for (dates, at) in settled {
        assert_eq!(rows("a.csv", &log(dates))[at]["time"], MARCH_4, "{dates}");
    }
    let access = r#"{"ip": "192.0.2.1", "request_uri": "/?q=hose", "time": "03/04/2026 00:00"}"#;
    for text in [log("03/04/2026"), log("03/04/2026 03/05/2026 03/06/2026"), access.into()] {
        let folder = Folder::new();
        folder.write("log", &text);
        folder.fails("index --log log", &["--date-order"]);
        assert!(folder.ok("tokenize --rows --log log --date-order month-first").contains(&MARCH_4.to_string()));
    }
}

/// What one visitor with no name searches for again and again: texts of the documents, and others.
fn nameless() -> Vec<&'static str> {
    ["garden hose", "steel bolt", "garden zorvan", "okonkwo notice", "bankruptcy"].repeat(30)
}

#[track_caller]
fn check_only_ranks(folder: &Folder, step: &str) {
    let speller = Store::open(folder.path("respell-store")).unwrap().speller("default").unwrap();
    assert_eq!(completions(&speller, "garden ")[..2], ["garden hose", "garden gloves"], "{step}");
    assert_eq!(best(&speller, "steel blt"), "steel bolt", "{step}");
    assert_eq!(completions(&speller, ""), ["garden hose", "steel bolt"], "{step}");
    assert_eq!(best(&speller, "zorvam"), "zorvam", "{step}");
    let lists = ["garden z", "zor", "okonkwo "].map(|text| completions(&speller, text)).concat();
    assert!(lists.contains(&"okonkwo lamp".into()), "{step}: {lists:?}");
    assert!(lists.iter().all(|line| !line.contains("zorvan") && line != "okonkwo notice"), "{step}: {lists:?}");
}

#[test]
fn rows_with_no_user_rank_what_documents_hold_and_make_nothing_public() {
    let plain = Folder::indexed(CORPUS);
    assert_eq!(plain.ok("correct steel~blt"), "steel belt\n");
    assert!(plain.ok("complete garden~").starts_with("garden gloves"));

    let list = nameless().join("\n");
    let counted: String = nameless()[..5].iter().map(|query| format!("{query},30\n")).collect();
    // Two people are one too few, and rows with no user do not make up for that.
    let mixed = format!("user,query\nann,garden zorvan\nbo,garden zorvan\n,{}", nameless().join("\n,"));
    for log in [list.clone(), format!("query,count\n{counted}"), mixed] {
        for steps in [["index --corpus corpus.txt --log log", "index"], ["record log", "fold"]] {
            let folder = Folder::indexed(CORPUS);
            folder.write("log", &log);
            for step in steps {
                folder.ok(step);
                check_only_ranks(&folder, step);
            }
        }
    }

    // The same, as a job on Spark hands it over.
    let folder = Folder::indexed(CORPUS);
    folder.write("log", list);
    folder.write("job/entries/part-0", folder.ok("tokenize --log log"));
    folder.write("job/grams/part-0", "garden zorvan\t30\n");
    folder.write("job/_RESPELL_COUNTED", "1 log\n");
    folder.ok("index --corpus corpus.txt --log job");
    check_only_ranks(&folder, "a job");
}

#[test]
fn what_rows_with_no_user_taught_goes_with_the_document() {
    let folder = Folder::indexed(CORPUS);
    let store = Store::open(folder.path("respell-store")).unwrap();
    store.change("default", &Change::Upsert(vec![Document::new("1").field("title", "garden zorvan")])).unwrap();
    store.change("default", &Change::Record(vec![Search::new("garden zorvan"); 30])).unwrap();
    let shows = || {
        let speller = store.speller("default").unwrap();
        let is_offered = |text| completions(&speller, text).iter().any(|line| line.contains("zorvan"));
        [is_offered(""), is_offered("zor"), is_offered("garden "), best(&speller, "garden zorvam") == "garden zorvan"]
    };
    assert_eq!(shows(), [true; 4]);
    store.change("default", &Change::Delete(vec!["1".into()])).unwrap();
    assert_eq!(shows(), [false; 4]);
    store.fold("default").unwrap();
    assert_eq!(shows(), [false; 4]);
}

#[test]
fn reports_and_settings_make_rows_people_and_otherwise_an_empty_index_is_refused() {
    let list = "garden zorvan\n".repeat(3);
    let logs = [
        (&*list, "--set rows-as-people=on"),
        (&*list, "--set min-users=1"),
        ("query,users\ngarden zorvan,3\n", ""),
        ("Search term,Event count\ngarden zorvan,3\n", ""),
        ("Top queries,Clicks,Impressions\ngarden zorvan,3,90\n", ""),
    ];
    for (log, flags) in logs {
        let [indexed, recorded, regrouped] = [(); 3].map(|()| Folder::new());
        indexed.write("log", log);
        indexed.ok(&format!("index --log log {flags}"));
        regrouped.write("rows.jsonl", indexed.ok("tokenize --rows --log log"));
        regrouped.ok(&format!("index --log rows.jsonl {flags}"));
        recorded.write("corpus.txt", CORPUS);
        recorded.write("log", log);
        recorded.ok(&format!("index --corpus corpus.txt {flags}"));
        for (folder, step) in [(&indexed, "list"), (&regrouped, "list"), (&recorded, "record log"), (&recorded, "fold")]
        {
            folder.ok(step);
            assert!(folder.ok("complete garden~z").starts_with("garden zorvan"), "{log} {flags} {step}");
        }
    }
    let folder = Folder::new();
    folder.write("log", list);
    folder.fails("index --log log", &["rows-as-people", "--user-column"]);
}
