//! What a log teaches the speller: how its searches ended, and never just that they were made.

use std::sync::Arc;

use proptest::prelude::*;
use respell::{Change, Options, Search, Sources, Speller, Store, SuggestionSource, Verdict};

use crate::fixtures::*;

/// Each is a typo and its fix.
const TYPOS: [(&str, &str); 5] = [
    ("vynil plank flooring", "vinyl plank flooring"),
    ("dehumidifer", "dehumidifier"),
    ("gardenhose", "garden hose"),
    ("cordless screw driver", "cordless screwdriver"),
    ("celing fan", "ceiling fan"),
];

struct Shop {
    store: Store,
    _folder: Folder,
    visitors: u32,
}

impl Shop {
    fn of(titles: &[&str]) -> Self {
        let (folder, mut sources) = (Folder::new(), Sources::default());
        let rows = (1..).zip(titles).map(|(id, title)| format!("{}\n", serde_json::json!({"id": id, "title": title})));
        sources.corpus.push(folder.write("products.jsonl", rows.collect::<String>()));
        Self { store: build(&folder, sources), _folder: folder, visitors: 0 }
    }

    fn new() -> Self {
        Self::of(&shop_titles())
    }

    /// So many new people each make these searches.
    fn visit(&mut self, people: u32, searches: &[Search]) {
        let mut all = Vec::new();
        for user in self.visitors..self.visitors + people {
            for search in searches {
                let mut search = search.clone();
                (search.user, search.time) = (format!("u{user}"), Some(1_772_400_000 + 20 * all.len() as i64));
                all.push(search);
            }
        }
        self.visitors += people;
        self.store.change("default", &Change::Record(all)).unwrap();
    }

    fn speller(&self) -> Arc<Speller> {
        self.store.speller("default").unwrap()
    }

    /// The speller as it is, and after a fold.
    fn both_ways(&self) -> [Arc<Speller>; 2] {
        let live = self.speller();
        self.store.fold("default").unwrap();
        [live, self.speller()]
    }
}

fn search(query: &str, change: impl FnOnce(&mut Search)) -> Search {
    let mut search = Search::new(query);
    change(&mut search);
    search
}

fn clicked(query: &str, has_clicked: bool) -> Search {
    search(query, |search| search.clicked = Some(has_clicked))
}

fn verdict(speller: &Speller, query: &str) -> Verdict {
    speller.correct(query, &Options::default()).unwrap().verdict
}

/// The typo is corrected, and no start of it lists it.
#[track_caller]
fn assert_still_a_typo(speller: &Speller, typo: &str, fix: &str) {
    check(speller, &[(typo, fix)]);
    for (end, _) in typo.char_indices() {
        let list = completions(speller, &typo[..end]);
        assert!(!list.iter().any(|line| line == typo), "{:?} gave {list:?}", &typo[..end]);
    }
}

#[test]
fn a_typo_stays_one_however_many_make_it_and_whatever_hits_it_has() {
    for (people, hits) in [(3, None), (12, Some(9)), (200, None)] {
        let mut shop = Shop::new();
        for (typo, _) in TYPOS {
            shop.visit(people, &[search(typo, |search| search.hits = hits)]);
        }
        for speller in shop.both_ways() {
            for (typo, fix) in TYPOS {
                assert_still_a_typo(&speller, typo, fix);
            }
            // The word is a typo in searches that nobody has made, too.
            check(&speller, &[("vynil blinds", "vinyl blinds")]);
            opens(&speller, &[("vynil pl", "vinyl plank"), ("celing ", "ceiling fan"), ("dehumidife", "dehumidifier")]);
        }
    }
}

#[test]
fn a_log_file_and_an_access_log_teach_no_typo_either() {
    let folder = Folder::new();
    folder.write("products.csv", include_str!("../../src/cli/demo/products.csv"));
    let (mut table, mut access) = (String::from("user,query\n"), String::new());
    for (n, (typo, _)) in TYPOS.iter().flat_map(|typo| [typo; 6]).enumerate() {
        table += &format!("u{n},{typo}\n");
        let query = typo.replace(' ', "+");
        access += &format!(
            "198.51.100.{n} - - [02/Mar/2026:10:{n:02}:00 +0000] \"GET /search?q={query} HTTP/1.1\" 200 512 \"-\" \"Mozilla/5.0\"\n"
        );
    }
    for (name, log) in [("searches.csv", table), ("access.log", access)] {
        folder.write(name, log);
        folder.ok(&format!("index --corpus products.csv --log {name}"));
        let speller = Store::open(folder.path("respell-store")).unwrap().speller("default").unwrap();
        for (typo, fix) in TYPOS {
            assert_still_a_typo(&speller, typo, fix);
        }
        assert!(completions(&speller, "").contains(&"ceiling fan".to_owned()), "{name} was not read");
    }
}

#[test]
fn a_typo_stays_one_in_other_languages() {
    let russian =
        ["Стиральная машина узкая", "Стиральная машина с сушкой", "Холодильник двухкамерный", "Пылесос для дома"];
    let spanish =
        ["Lavadora de carga frontal", "Lavadora con secadora", "Frigorífico de dos puertas", "Aspiradora sin cable"];
    for (titles, typo, fix) in [
        (russian, "стиралная машина", "стиральная машина"),
        (spanish, "labadora con secadora", "lavadora con secadora"),
        (spanish, "frigorifico", "frigorífico"),
    ] {
        let mut shop = Shop::of(&titles);
        shop.visit(8, &[Search::new(typo)]);
        for speller in shop.both_ways() {
            assert_still_a_typo(&speller, typo, fix);
        }
    }
}

#[test]
fn a_mistyped_term_does_not_become_a_term() {
    let mut shop =
        Shop::of(&["Backups with pg_dump", "Restoring with pg_restore", "Options of pg_dump", "Garden hose"]);
    shop.visit(8, &[Search::new("pg_dmup")]);
    shop.visit(8, &[Search::new("garden_hose")]);
    for speller in shop.both_ways() {
        assert_still_a_typo(&speller, "pg_dmup", "pg_dump");
        unchanged(&speller, &["garden hose"]);
    }
}

#[test]
fn a_typos_popularity_goes_to_its_fix() {
    let mut shop = Shop::new();
    shop.visit(5, &[Search::new("cordless drill")]);
    shop.visit(3, &[Search::new("ceiling fan")]);
    shop.visit(4, &[Search::new("celing fan")]);
    for speller in shop.both_ways() {
        assert_eq!(completions(&speller, ""), ["ceiling fan", "cordless drill"]);
        let first = speller.complete("c", &Options::default()).unwrap().suggestions.remove(0);
        assert_eq!((first.text.as_str(), first.source), ("ceiling fan", Some(SuggestionSource::Search)));
    }
}

#[test]
fn a_fix_stands_in_for_a_popular_typo_that_starts_otherwise() {
    let mut shop = Shop::new();
    shop.visit(9, &[Search::new("de humidifier")]);
    assert_eq!(completions(&shop.speller(), "de ").first().map(String::as_str), Some("dehumidifier"));
}

#[test]
fn a_typo_takes_no_right_search_with_it() {
    let mut shop = Shop::new();
    shop.visit(20, &[Search::new("zq3 hose")]);
    shop.visit(9, &[Search::new("zq3 dehumidifer")]);
    for speller in shop.both_ways() {
        assert_eq!(completions(&speller, "zq")[..2], ["zq3 hose", "zq3 dehumidifier"]);
    }
}

#[test]
fn a_brand_that_the_shop_lacks_is_right_once_people_refuse_its_fix_and_click() {
    let mut shop = Shop::new();
    check(&shop.speller(), &[("gardena hose", "garden hose"), ("gardena", "garden")]);
    shop.visit(8, &[clicked("gardena hose", true)]);
    for speller in shop.both_ways() {
        unchanged(&speller, &["gardena hose", "gardena"]);
        assert_eq!(verdict(&speller, "gardena hose"), Verdict::Correct);
        opens(&speller, &[("gardena h", "gardena hose")]);
    }
}

#[test]
fn marks_are_put_back_until_people_refuse_them_and_click() {
    for (has_clicked, expected) in [(None, "zor-vex grill"), (Some(true), "zorvex grill")] {
        let mut shop = Shop::of(&["Zor-Vex grill", "Zor-Vex smoker", "Zor-Vex grill cover", "Garden hose"]);
        shop.visit(8, &[search("zorvex grill", |search| search.clicked = has_clicked)]);
        check(&shop.speller(), &[("zorvex grill", expected)]);
    }
}

#[test]
fn a_click_on_a_document_that_holds_the_fix_speaks_for_the_fix() {
    let mut shop = Shop::new();
    shop.visit(8, &[search("vynil plank flooring", |search| search.document = Some("75".into()))]);
    for speller in shop.both_ways() {
        assert_still_a_typo(&speller, "vynil plank flooring", "vinyl plank flooring");
    }
}

#[test]
fn a_fix_is_learned_from_those_who_retype_take_it_or_outnumber_the_typo() {
    let (typo, fix) = ("dewlat drill", "dewalt drill");
    let took = search(typo, |search| (search.taken, search.clicked) = (Some(fix.into()), Some(true)));
    let ways: [&[(u32, &[Search])]; 3] = [
        &[(5, &[clicked(typo, false), clicked(fix, true)])],
        &[(5, &[took])],
        &[(4, &[Search::new(typo)]), (20, &[Search::new(fix)])],
    ];
    for visits in ways {
        let mut shop = Shop::new();
        assert_ne!(best(&shop.speller(), typo), fix);
        for (people, searches) in visits {
            shop.visit(*people, searches);
        }
        for speller in shop.both_ways() {
            assert_still_a_typo(&speller, typo, fix);
            unchanged(&speller, &[fix]);
        }
    }
}

#[test]
fn a_taken_fix_that_is_told_again_with_its_hits_is_not_retyped_as_its_typo() {
    let took =
        |hits| search("dewlat drill", |search| (search.taken, search.hits) = (Some("dewalt drill".into()), hits));
    let mut shop = Shop::new();
    shop.visit(5, &[took(None), took(Some(7))]);
    let (speller, mut options) = (shop.speller(), Options::default());
    options.explain = true;
    check(&speller, &[("dewlat drill", "dewalt drill")]);
    let readings = speller.correct("dewalt drill", &options).unwrap().explanation.unwrap().nodes;
    assert_eq!(
        Vec::from_iter(readings.iter().map(|node| node.text.as_str()).filter(|text| text.starts_with("dew"))),
        ["dewalt"]
    );
}

#[test]
fn how_a_search_ended_counts_for_nothing_until_enough_people_have_made_it() {
    let (mut shop, typed) = (Shop::new(), "gardena hose");
    shop.visit(5, &[Search::new("cordless drill")]);
    let before = shop.speller().correct(typed, &Options::default()).unwrap();
    shop.visit(
        2,
        &[clicked(typed, true), clicked("ladder", false), clicked(typed, false), clicked("garden hose", true)],
    );
    assert_eq!(shop.speller().correct(typed, &Options::default()).unwrap(), before);
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn merely_making_a_search_never_changes_its_fix(title in 0..100usize, place in 1..30usize, people in 3..40u32) {
        let mut typed: Vec<char> = shop_titles()[title].to_lowercase().chars().collect();
        typed.remove(place % typed.len());
        let (mut shop, typed) = (Shop::new(), String::from_iter(typed));
        let before = best(&shop.speller(), &typed);
        shop.visit(people, &[Search::new(&typed)]);
        prop_assert_eq!(best(&shop.speller(), &typed), before);
    }
}
