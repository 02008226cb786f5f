//! A search is shown as people write it.

use respell::Options;

use crate::fixtures::*;

const TITLES: &str = "Heater 5,000 BTU\nHeater, electric\nCopper pipe\nGarden hose\n8,000 BTU air conditioner\nScrew\n";

/// Rows of a log, in which each of so many people writes a search.
fn log(searches: &[(&str, usize, &str)]) -> String {
    let mut rows = String::from("user,query,hits\n");
    for (at, (query, users, hits)) in searches.iter().enumerate() {
        rows.extend((0..*users).map(|n| format!("u{at}-{n},\"{}\",{hits}\n", query.replace('"', "\"\""))));
    }
    rows
}

fn listed(folder: &Folder) -> Vec<String> {
    let lines = folder.ok("insights --top 20");
    lines.lines().skip(1).take_while(|line| line.starts_with(' ')).map(|line| line[9..].to_owned()).collect()
}

#[test]
fn completions_and_insights_have_the_marks_of_most_people_from_a_file_and_live_and_after_a_fold() {
    let searches = log(&[
        ("1/2 in. copper pipe", 9, ""),
        ("1/2 in copper pipe", 3, ""),
        ("9,500 BTU heater", 8, ""),
        ("garden hose", 4, ""),
        ("garden hose.", 3, ""),
        ("#8 screw 3\"", 6, ""),
        ("2.5 gal. pail", 5, "0"),
    ]);
    for steps in [&["index --log log.csv"][..], &["record log.csv", "fold"]] {
        let folder = Folder::indexed(TITLES);
        folder.write("log.csv", &searches);
        for step in steps {
            folder.ok(step);
            let expected = ["1/2 in. copper pipe", "9,500 btu heater", "garden hose", "#8 screw 3\"", "2.5 gal. pail"];
            assert_eq!(listed(&folder), expected, "{step}");
            let speller = respell::Store::open(folder.path("respell-store")).unwrap().speller("default").unwrap();
            assert_eq!(completions(&speller, "")[..4], expected[..4], "{step}");
            for (typed, line) in [("1", 0), ("1/2", 0), ("1/2 in", 0), ("1/2 in.", 0), ("9", 1), ("9,", 1), ("9,5", 1)]
            {
                let list = speller.complete(typed, &Options::default()).unwrap();
                let found = list.iter().find(|found| found.text == expected[line]);
                let edit = found.and_then(|found| found.edits.last()).unwrap_or_else(|| panic!("{typed}: {list:?}"));
                assert_eq!(edit.suggested.end, expected[line].len());
                assert!(
                    list.iter().all(|found| !found.text.contains("1 2") && !found.text.contains(" 500")),
                    "{list:?}"
                );
            }
        }
        folder.ok("insights --html page.html");
        let page = std::fs::read_to_string(folder.path("page.html")).unwrap();
        assert!(
            page.contains("--pin 'garden hose'") && page.contains("--synonyms '2.5 gal. pail, YOUR WORD'"),
            "{page}"
        );
        assert!(page.contains("--synonyms '9 500 btu heater, YOUR WORD'") && !page.contains("--pin '2"), "{page}");
    }
}

#[test]
fn a_mark_shows_only_while_enough_people_have_written_it_there() {
    let folder = Folder::indexed(TITLES);
    folder.write("log.csv", log(&[("3/4 in. pipe", 2, ""), ("3/4 in pipe!", 1, ""), ("3 4 in pipe", 1, "")]));
    folder.ok("index --log log.csv");
    assert_eq!(listed(&folder), ["3/4 in pipe"]);
    folder.ok("erase u0-0");
    assert_eq!(listed(&folder), ["3 4 in pipe"]);
}

#[test]
fn a_search_with_no_user_has_the_numbers_of_its_documents() {
    let folder = Folder::new();
    folder.write("titles.csv", "title\n\"8,000 BTU air conditioner\"\nGarden hose\n");
    folder.write("log.csv", format!("query\n{}", "8;000 btu air conditioner\n".repeat(9)));
    folder.ok("index --corpus titles.csv --log log.csv");
    let list = folder.ok("complete --top 9 8");
    assert!(list.contains("8,000 btu air conditioner") && !list.contains("8 000"), "{list}");
}
