//! What people searched for and could not find.

use crate::fixtures::*;

/// Rows of a log in which `users` people search on one day of March.
fn rows(query: &str, users: usize, day: u32, hits: &str) -> String {
    (0..users).map(|n| format!("{query}-{day}-{n},2026-03-{day:02} 10:00:00,{query},{hits}\n")).collect()
}

fn folder(more: &str) -> Folder {
    let folder = Folder::new();
    let retyped = |n| format!("r{n},2026-03-02 10:00:00,brass nozle,\nr{n},2026-03-02 10:00:09,brass nozzle,\n");
    let log = [
        rows("garden hose", 20, 10, "4"),
        rows("garden hose", 19, 20, "4"),
        rows("snow shovel", 3, 10, ""),
        rows("snow shovel", 12, 19, ""),
        rows("gardn hose", 5, 2, "0"),
        rows("hot tub", 7, 2, ""),
        rows("hose reel", 4, 2, "0"),
        rows("007", 3, 2, ""),
        rows("4111 1111 1111 1111", 3, 2, ""),
        (0..3).map(retyped).collect(),
    ];
    folder.write("log.csv", format!("user,time,query,hits\n{}{more}", log.concat()));
    folder.write("corpus.txt", "garden hose\nsnow shovel\nbrass nozzle\nhose reel\n".repeat(5));
    folder.ok("index --corpus corpus.txt --log log.csv");
    folder
}

#[test]
fn the_lists_tell_what_was_searched_misspelled_and_not_found() {
    let folder = folder("");
    let expected = "Top searches\n     39  garden hose\n     15  snow shovel\n      7  hot tub\n\
        Rising in the latest 7 days\n     12  snow shovel (was 3)\n\
        Misspellings\n      5  gardn hose -> garden hose\n      3  brass nozle -> brass nozzle\n      3  nozle -> nozzle\n\
        Searches that find nothing\n      7  hot tub\n      5  gardn hose -> garden hose\n      4  hose reel\n\
        Possible synonyms: none\nSearches whose hits nobody clicks: none\nFixes learned: none\nLearned to be right: none\n\
        By day    searches  took a suggestion  corrected  found nothing\n\
        2026-03-02      25            unknown        20%            88%\n\
        2026-03-10      23            unknown         0%             0%\n\
        2026-03-19      12            unknown         0%             0%\n\
        2026-03-20      19            unknown         0%             0%\n\
        all days        79            unknown         6%            28%\n";
    assert_eq!(folder.ok("insights --top 3"), expected);
    let csv = folder.ok("insights --csv");
    assert!(
        csv.contains("rising,\"snow shovel\",12,3,\n") && csv.contains("top,\"'007\",3,,\n") && !csv.contains("4111"),
        "{csv}"
    );
}

#[test]
fn what_too_few_people_did_changes_nothing_until_one_more_does_it() {
    let retyped = "ann,2026-03-03 10:00:00,snow shovle,\nann,2026-03-03 10:00:05,snow shovl,\n";
    let private = [
        rows("velmont", 2, 20, "0"),
        rows("hose garden", 2, 28, ""),
        retyped.into(),
        "lee,2026-03-20,quorley,0\n".repeat(9),
    ];
    // They count only in the total of a day on which enough others have searched.
    let shown = |folder: &Folder| {
        let mut all: serde_json::Value = serde_json::from_str(&folder.ok("insights --json")).unwrap();
        all["days"].as_array_mut().unwrap().iter_mut().for_each(|day| *day = day["date"].take());
        all["overall"].take();
        all
    };
    let with_private = folder(&private.concat());
    assert_eq!(shown(&with_private), shown(&folder("")));
    let server = with_private.serve("");
    let search = r#"{"searches": [{"query": "velmont", "user": "bo", "hits": 0}]}"#;
    let is_listed = || server.http("GET /v1/insights", &[], "").1.contains("velmont");
    assert!(server.http("POST /v1/searches", &[], search).0 == 200 && is_listed());
    assert!(server.http("POST /v1/searches/erase", &[], r#"{"user": "bo"}"#).0 == 200 && !is_listed());
}

#[test]
fn the_headlines_are_of_all_searches_though_no_day_has_enough_people_for_a_share() {
    let folder = Folder::new();
    let day = |day| rows("garden hose", 7, day, "") + &rows("gardn hose", 1, day, "2") + &rows("hot tub", 2, day, "");
    folder.write("log.csv", format!("user,time,query,hits\n{}", (1..=5).map(day).collect::<String>()));
    folder.write("corpus.txt", "garden hose\nhose reel\n".repeat(5));
    folder.ok("index --corpus corpus.txt --log log.csv");
    assert!(folder.ok("insights").contains("2026-03-05      10            unknown    unknown        unknown\n"));
    folder.ok("insights --html page.html");
    let page = std::fs::read_to_string(folder.path("page.html")).unwrap();
    for headline in ["Took a suggestion<b>not known<", "Were corrected<b>10.0%<", "Found nothing<b>20.0%<"] {
        assert!(page.contains(headline), "{page}");
    }
}

#[test]
fn what_the_log_has_taught_is_listed_and_so_are_the_hits_that_nobody_clicks() {
    let (folder, mut log) = (Folder::indexed(&shop_titles().join("\n")), String::from("user,time,query,clicked\n"));
    let mut visit = |users: usize, searches: &[(&str, bool)]| {
        for _ in 0..users {
            let user = log.len();
            for (at, (query, clicked)) in searches.iter().enumerate() {
                log += &format!("u{user},2026-03-02 10:00:0{},{query},{clicked}\n", 5 * at);
            }
        }
    };
    visit(12, &[("gardena hose", true)]);
    visit(9, &[("velmnot", false), ("velmont", true)]);
    visit(5, &[("ceilng fan", false), ("ceiling fan", true)]);
    visit(4, &[("cordless drill", false)]);
    visit(2, &[("step ladder", false)]);
    folder.write("log.csv", log);
    for step in ["record log.csv", "fold"] {
        folder.ok(step);
        let lists = folder.ok("insights");
        let expected = "Searches whose hits nobody clicks\n      4  cordless drill\n\
            Fixes learned\n      9  velmnot -> velmont\n\
            Learned to be right\n     12  gardena hose\n      9  velmont\nBy day";
        assert!(lists.contains(expected) && lists.contains("ceilng -> ceiling"), "{lists}");
    }
}

#[test]
fn a_search_from_before_clicks_were_recorded_is_not_listed_as_unclicked() {
    let folder = Folder::new();
    folder.write("corpus.csv", "id,title\n1,garden hose\n2,snow shovel\n3,brass nozzle\n");
    folder.write(
        "old.csv",
        format!("user,time,query,hits\n{}{}", rows("garden hose", 5, 2, "1"), rows("snow shovel", 4, 20, "1")),
    );
    folder.write("new.csv", format!("user,time,query,document\n{}", rows("brass nozzle", 3, 10, "3")));
    folder.ok("index --corpus corpus.csv --log old.csv --log new.csv");
    let insights = folder.ok("insights");
    assert!(insights.contains("Searches whose hits nobody clicks\n      4  snow shovel\nFixes"), "{insights}");
}
