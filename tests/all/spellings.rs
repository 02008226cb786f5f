//! One thing written in several ways, the owner's vocabulary, and queries that find nothing.

use respell::{Change, Edit, Options, Rules, Search, Speller, Store, SuggestionSource, Verdict};

use crate::fixtures::*;

const GOODS: Copies = &[
    ("Night Raid II: Cold Harbour", 3),
    ("Night Raid III", 3),
    ("Night Raid XIV Deluxe", 3),
    ("Kart Rally 4 Turbo", 3),
    ("League Coach 2024", 3),
    ("G.R.I.T. Desert Patrol", 3),
    ("Brass 3-way switch", 3),
    ("Electric water heater 40 gal. tank", 3),
    ("Galleon model ship", 3),
    ("Memory stick 16GB black", 3),
    ("Battery pack 2000mAh", 3),
    ("Mahogany desk (2000 mm)", 3),
    ("Pike & Seaton dimmer", 3),
    ("Nuts and screws kit", 3),
    ("K&R air filter", 3),
    ("Women's small gloves", 3),
    ("D'Amato pasta sauce", 3),
    ("Torque ONE+ drill", 3),
    ("The __enter__ method of a RateLimiter", 3),
    ("Atlas of Rivers 9780306406157", 3),
    ("Book of Bells 978-0-19-852663-6", 3),
];

const HOME: Copies = &[
    ("Leather sofa cover", 4),
    ("Corner sofas on sale", 2),
    ("Television wall mount", 3),
    ("Cordless drill", 4),
    ("Round toilet", 4),
    ("White toilet seat", 3),
    ("Rain jacket", 9),
    ("Rain barrel", 1),
    ("Rat trap", 4),
    ("Rat trap bait", 4),
];

/// What a suggestion's edits make of the typed text.
fn edited(typed: &str, text: &str, edits: &[Edit]) -> String {
    let (mut letters, new): (Vec<char>, Vec<char>) = (typed.chars().collect(), text.chars().collect());
    for edit in edits.iter().rev() {
        letters.splice(edit.typed.clone(), new[edit.suggested.clone()].iter().copied());
    }
    letters.into_iter().collect()
}

#[track_caller]
fn leads(speller: &Speller, cases: &[(&str, &str)]) {
    opens(speller, cases);
    for (typed, _) in cases {
        for line in speller.complete(typed, &Options::default()).unwrap() {
            assert_eq!(edited(typed, &line.text, &line.edits), line.text, "{typed:?}");
            assert!(!line.finds_nothing, "{typed:?} gave {line:?}");
        }
    }
}

#[test]
fn a_completion_gives_the_form_that_the_corpus_has() {
    leads(
        &speller(GOODS),
        &[
            ("night raid 14", "night raid xiv"),
            ("night raid two", "night raid ii"),
            ("kart rally iv t", "kart rally 4 turbo"),
            ("three way sw", "3"),
            ("water heater 40 gallon", "water heater 40 gal"),
            ("16 gb", "16gb"),
            ("pike and s", "pike & seaton"),
            ("k and r", "k&r"),
            ("grit d", "g.r.i.t"),
            ("978-0-306", "9780306406157"),
            ("97801985", "978-0-19-852663-6"),
        ],
    );
    assert!(completions(&speller(GOODS), "2000 mah")[..2].contains(&"2000mah".into()));
    let list = completions(&speller(GOODS), "night raid 2");
    assert!(list[0].starts_with("night raid ii") && list.iter().all(|line| !line.contains("iii")), "{list:?}");
}

#[test]
fn a_correction_leaves_numbers_and_units_as_typed_and_knows_that_they_find_something() {
    let speller = speller(GOODS);
    for query in ["night raid 14", "three way switch", "water heater 40 gallon", "16 gb", "pike and seaton"] {
        let answer = speller.correct(query, &Options::default()).unwrap();
        assert_eq!((&*answer.suggestions[0].text, answer.finds_nothing), (query, false));
    }
}

#[test]
fn a_box_may_end_on_a_mark() {
    let cases = [("women'", "women's"), ("k&", "k&r"), ("torque one+", "torque one+"), ("__enter__", "__enter__")];
    leads(&speller(GOODS), &cases);
}

#[test]
fn every_prefix_of_a_title_gets_a_list_with_no_word_that_the_corpus_lacks() {
    let titles: Vec<&str> = GOODS.iter().map(|title| title.0).chain(shop_titles()).collect();
    let speller = speller(&titles.iter().map(|&title| (title, 1)).collect::<Vec<_>>());
    let words =
        |text: &str| text.to_lowercase().split(|c: char| !c.is_alphanumeric()).map(String::from).collect::<Vec<_>>();
    let (known, mut faults) = (words(&titles.join(" ")), Vec::new());
    for title in &titles {
        for typed in title.char_indices().map(|(at, c)| &title[..at + c.len_utf8()]) {
            let list = completions(&speller, typed);
            if list.is_empty() || !list.iter().flat_map(|line| words(line)).all(|word| known.contains(&word)) {
                faults.push((typed, list));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:?}");
}

#[test]
fn pasted_marks_and_lost_apostrophes_are_mended_and_an_engines_syntax_is_left_alone() {
    let speller = speller(GOODS);
    let cases = [
        ("Rate\u{200B}Limiter", "RateLimiter"),
        ("\u{FEFF}water\u{200B}heater", "water heater"),
        ("damato sauce", "d'amato sauce"),
        ("{!edismax qf=title}water heatr", "{!edismax qf=title}water heater"),
        ("dimmer defType=dismax", "dimmer defType=dismax"),
    ];
    check(&speller, &cases);
    assert_eq!(speller.correct(cases[0].0, &Options::default()).unwrap().verdict, Verdict::Replace);
}

#[test]
fn input_methods_and_other_alphabets_are_read_half_way() {
    let japanese = speller(&[("テレビ 壁掛け", 3), ("タブレット ケース", 3), ("HDMI ケーブル", 3)]);
    opens(&japanese, &[("てれｂ", "テレビ"), ("たぶｒ", "タブレット"), ("ﾀﾌﾞ", "タブレット"), ("ｈｄ", "hdmi")]);
    let chinese = speller(&[("电脑桌", 4), ("电脑包", 3), ("雨伞", 3)]);
    opens(&chinese, &[("dian'nao", "电脑"), ("dian nao", "电脑"), ("diann", "电脑")]);
    let korean = speller(&[("선풍기 날개", 3), ("가습기 필터", 3), ("usb cable", 3)]);
    opens(&korean, &[("tjsvnd", "선풍기"), ("ㄱㅅㄱ", "가습기")]);
    check(&korean, &[("rktmqrl", "가습기")]);
    opens(&speller(&[("مواعيد المكتبة العامة في المدينة", 3), ("رخصة القيادة", 3)]), &[("رخصة قيا", "رخصة القيادة")]);
    let russian = speller(&[("телевизор samsung", 4), ("чайник philips для дома", 3), ("чехол для телефона", 3)]);
    check(&russian, &[("самсунг", "samsung"), ("чайник филипс", "чайник philips"), ("чехл", "чехол")]);
}

#[test]
fn a_synonym_may_have_many_words() {
    let long = "long soft seat for two or three people";
    let speller = speller_of(HOME, &[], &format!("synonyms = [['sofa', '{long}']]"));
    let list = completions(&speller, long);
    assert!(list.iter().any(|text| text.starts_with("sofa")), "{list:?}");
}

#[test]
fn synonyms_work_through_typos_prefixes_and_plurals() {
    let speller = speller_of(HOME, &[], r#"synonyms = [["couch", "sofa"], ["television", "flat screen"]]"#);
    let cases =
        [("couch co", "sofa cover"), ("cou", "couch"), ("couches ", "sofa"), ("flat screen w", "television wall")];
    leads(&speller, &cases);
    leads(&speller, &[("cuoch cov", "sofa cover")]);
    let mut options = Options::default();
    options.only_matching = true;
    for (typed, meant) in
        [("couch cover", "couch cover"), ("cuoch cover", "couch cover"), ("flat screen mount", "flat screen mount")]
    {
        let answer = speller.correct(typed, &options).unwrap();
        assert_eq!((&*answer.suggestions[0].text, answer.finds_nothing), (meant, false));
    }
}

#[test]
fn a_replacement_applies_after_a_fix_and_to_prefixes_and_plurals() {
    let speller = speller_of(HOME, &[], "replace = { couch = 'sofa' }");
    check(&speller, &[("cuoch cover", "sofa cover"), ("corner couches", "corner sofas")]);
    leads(&speller, &[("couc", "sofa")]);
}

#[test]
fn a_pin_comes_first_and_a_ban_removes_just_one_text() {
    let speller = speller_of(HOME, &[], "pin = ['rain barrel']\nban = ['rat trap']");
    for typed in ["r", "rain ", "barr", "rian b"] {
        let first = speller.complete(typed, &Options::default()).unwrap().remove(0);
        assert_eq!((&*first.text, first.source), ("rain barrel", Some(SuggestionSource::Pin)), "{typed:?}");
    }
    assert_eq!(completions(&speller, "rain j"), ["rain jacket"]);
    assert_eq!(completions(&speller, "rat t"), ["rat trap bait"]);
}

#[test]
fn a_filter_overrules_a_pin() {
    let folder = Folder::new();
    folder.write("goods.csv", "id,title,owner\n1,rain barrel,ann\n2,rain jacket,bob\n");
    folder.write("rules.toml", "pin = ['rain barrel']");
    folder.ok("index --corpus goods.csv --filterable owner --rules rules.toml");
    assert_eq!(folder.ok("complete --filter owner=ann rai"), "rain barrel\n");
    assert!(
        folder.ok("complete --top 5 --filter owner=bob rai").split(['\t', '\n']).all(|line| !line.contains("barrel"))
    );
    assert!(folder.ok("complete --top 5 --filter owner=bob rai").contains("rain jacket"));
}

#[test]
fn rules_are_listed_and_changed_one_at_a_time() {
    let folder = Folder::new();
    folder.write("corpus.txt", "sofa cover\ntelevision stand\n");
    folder.write("synonyms.txt", "# From the engine\ncouch, sofa\ntelly, tee\\, vee => television\n");
    folder.ok("index --corpus corpus.txt --rules synonyms.txt");
    let said = folder.run("rules --pin sofa~cover --protect zorb", "").stderr;
    assert_eq!(String::from_utf8(said).unwrap(), "Added 2 rules and removed 0; 5 in force\n");
    folder.ok("rules --remove --protect ZORB --replace telly=television");
    folder.ok("index");
    let listed = folder.ok("rules");
    let expected = "synonyms = [['couch', 'sofa']]\npin = ['sofa cover']\nreplace = { 'tee, vee' = 'television' }";
    assert_eq!(toml::from_str::<Rules>(&listed).unwrap(), toml::from_str(expected).unwrap());

    let server = folder.serve("");
    assert_eq!(server.http("POST /v1/rules/change", &[], r#"{"add": {"synonyms": [["tv", "television"]]}}"#).0, 200);
    let (_, listed) = server.http("GET /v1/rules", &[], "");
    assert!(listed.contains(r#"{"words":["television","tv"]}"#) && listed.contains("sofa cover"), "{listed}");
    assert_eq!(server.http("POST /v1/rules/change", &[], r#"{"add": {"synonyms": [["tv"]]}}"#).0, 400);
    folder.write("bad.toml", "protekt = ['a']");
    folder.fails("index --store other --corpus corpus.txt --rules bad.toml", &["line 1", "protekt", "pin and ban"]);
}

#[test]
fn rules_that_were_set_live_are_read_back_from_the_journal() {
    let (folder, rules) =
        (Folder::indexed("sofa cover\n"), "synonyms = [['a', 'b']]\npin = ['c']\nban = ['d']\nblock = ['e']");
    let (path, rules): (_, Rules) = (folder.path("respell-store"), toml::from_str(rules).unwrap());
    Store::open(&path).unwrap().change("default", &Change::SetRules(rules.clone())).unwrap();
    assert_eq!(Store::open(&path).unwrap().rules("default").unwrap(), rules);
}

#[test]
fn insights_propose_the_synonyms_that_enough_people_have_shown() {
    let folder = Folder::indexed("leather sofa cover\nsofa bed\ncorner sofa\ngarden faucet\nwall lamp\n");
    let (store, mut searches) = (Store::open(folder.path("respell-store")).unwrap(), Vec::new());
    let mut visit = |user: String, queries: &[&str]| {
        searches.extend(queries.iter().map(|query| {
            serde_json::from_value::<Search>(serde_json::json!({ "query": query, "user": user, "count": 1 })).unwrap()
        }));
    };
    for n in 0..3 {
        visit(format!("swaps {n}"), &["garden spigot", "garden faucet"]);
        for query in ["leather couch", "couch bed", "corner couch", "couch cover"] {
            visit(format!("{query} {n}"), &[query]);
            visit(format!("other {query} {n}"), &[&query.replace("couch", "sofa")]);
        }
    }
    visit("alone".into(), &["wall sconce", "wall lamp"]);
    store.change("default", &Change::Record(searches)).unwrap();
    let found = store.insights("default", 10, 7).unwrap().synonyms;
    let found: Vec<_> = found.iter().map(|found| (&*found.query, found.fix.as_deref().unwrap())).collect();
    assert_eq!(found, [("spigot", "faucet"), ("couch", "sofa")]);
}

#[test]
fn a_right_query_that_finds_nothing_keeps_the_thing_and_drops_the_modifier() {
    let speller = speller(HOME);
    let shorter = |query| {
        let answer = speller.correct(query, &Options::default()).unwrap();
        (
            answer.finds_nothing,
            answer.shorter_queries.into_iter().map(|query| query.text).collect::<Vec<_>>().join(", "),
        )
    };
    assert_eq!(shorter("cordless toilet"), (true, "toilet".into()));
    assert_eq!(shorter("cordless toilet seat for boats"), (true, "toilet seat".into()));
    assert_eq!(shorter("cordless toilet without seat"), (true, String::new()));
    assert_eq!(shorter("bicycle seat"), (true, String::new()));
    assert_eq!(shorter("cordless trombone"), (true, String::new()));
    assert_eq!(shorter("round toilets"), (false, String::new()));
}
