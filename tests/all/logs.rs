//! Learning from query logs, on the papers' own examples.

use respell::{Options, Sources, Store};

use crate::fixtures::*;

#[test]
fn logged_misspellings_are_stepping_stones() {
    let log = [
        ("arnold schwarzenegger", 600),
        ("arnold schwarznegger", 80),
        ("arnold schwartnegger", 15),
        ("detroit tigers", 300),
        ("detroittigers", 12),
        ("britney spears", 500),
        ("britneyspears", 20),
        ("britney spears in concert", 30),
    ];
    let speller = speller_of(&[], &log, "");
    let cases = [
        ("anol scwartegger", "arnold schwarzenegger"),
        ("ditroitigers", "detroit tigers"),
        ("britenetspear inconcert", "britney spears in concert"),
    ];
    check(&speller, &cases);
    let mut options = Options::default();
    options.explain = true;
    let explanation = speller.correct("anol scwartegger", &options).unwrap().explanation.unwrap();
    assert!(explanation.rounds.len() > 1, "{explanation:?}");
    assert!(explanation.reasons.iter().any(|(evidence, nats)| evidence == "log" && *nats > 0.0));
}

#[test]
fn context_reaches_over_a_stop_word() {
    let log = [
        ("platinum rings", 80),
        ("gold and platinum", 20),
        ("oil rigs", 40),
        ("rods and rigs", 5),
        ("platinum and gold", 10),
    ];
    let speller = speller_of(&[], &log, "");
    check(&speller, &[("platunum and rigs", "platinum and rings"), ("platnumi rings", "platinum rings")]);
    check(&speller.with_setting("stop-word-pass", "off").unwrap(), &[("platunum and rigs", "platinum and rigs")]);

    let (folder, mut sources) = (Folder::new(), Sources::default());
    let rows = log.map(|(query, count)| format!("{query}\t{count}\n")).concat();
    sources.log.push(folder.write("counts.tsv", format!("query\tusers\n{rows}")));
    check(&build(&folder, sources).speller("default").unwrap(), &[("platunum and rigs", "platinum and rings")]);
}

#[test]
fn real_words_change_only_on_strong_evidence() {
    let log = [
        ("gulf war", 150),
        ("golf clubs", 80),
        ("dog food", 400),
        ("log cabin", 10),
        ("wood floor", 10),
        ("amd processors", 6),
        ("cats and dogs", 300),
    ];
    let default = speller_of(&[], &log, "");
    for speller in [
        &*default,
        &default.with_setting("fringes", "on").unwrap(),
        &default.with_setting("known-words-wait", "on").unwrap(),
    ] {
        check(speller, &[("golf war", "gulf war"), ("log wood", "log wood"), ("amd processors", "amd processors")]);
    }
}

#[test]
fn a_typo_keeps_the_company_of_the_word_it_stands_for() {
    let log = [
        ("adventure games", 900),
        ("adventure travel", 600),
        ("aventura mall", 300),
        ("aventura resort", 120),
        ("adventura mall", 24),
        ("adventura resort", 9),
        ("vacuum cleaner", 400),
        ("vaccum cleaner", 45),
        ("seraphim angels", 140),
        ("seraphin trumpet", 17),
    ];
    check(&speller_of(&[], &log, ""), &[("adventura", "aventura"), ("vaccum", "vacuum"), ("seraphin", "seraphin")]);
}

/// An index of a few titles and of a log whose rows are `user,seconds,query,clicked`.
fn with_log(rows: &str) -> (Folder, Store) {
    let (folder, mut sources) = (Folder::new(), Sources::default());
    sources.corpus.push(folder.write("corpus.txt", "kohler bathroom faucet\ncolor chart\ngarden hose\nhouse paint\n"));
    sources.log.push(folder.write("log.csv", format!("user,time,query,clicked\n{rows}")));
    let store = build(&folder, sources);
    (folder, store)
}

fn pairs(store: &Store) -> Vec<String> {
    store
        .reformulations("default")
        .unwrap()
        .iter()
        .map(|pair| format!("{}>{}:{}", pair.from, pair.to, pair.users))
        .collect()
}

#[test]
fn pairs_are_mined_from_one_users_successive_searches_in_any_row_order() {
    let (_folder, store) = with_log(
        "a,130,kohler bathroom faucet,1\nb,100,koler bathroom faucet,0\na,100,koler bathroom faucet,0\nb,110,kohler bathroom faucet,1\n",
    );
    assert_eq!(pairs(&store), ["koler>kohler:2", "koler bathroom>kohler bathroom:2"]);
}

#[test]
fn what_is_no_correction_gives_no_pair() {
    let cases = [
        ("too late", "a,0,gardn hose,0\na,900,garden hose,1"),
        ("another user", "a,0,gardn hose,0\nb,5,garden hose,1"),
        ("the first was clicked", "a,0,gardn hose,1\na,5,garden hose,1"),
        ("the second was not", "a,0,gardn hose,0\na,5,garden hose,0"),
        ("too far", "a,0,grdn hse,0\na,5,garden hose,1"),
        ("another number", "a,0,garden hose 50,0\na,5,garden hose 75,1"),
        ("rule 1: a trusted word", "a,0,house,0\na,5,hose,1"),
        ("rule 2: to an unknown word", "a,0,gardnn,0\na,5,gardn,1"),
    ];
    for (why, rows) in cases {
        assert_eq!(pairs(&with_log(rows).1), [""; 0], "{why}");
    }
    let both_ways = "a,0,garden house,0\na,5,garden hose,1\nb,0,garden house,0\nb,5,garden hose,1\nc,0,garden hose,0\nc,5,garden house,1";
    assert_eq!(pairs(&with_log(both_ways).1), ["garden house>garden hose:2"], "rule 3");
}

#[test]
fn a_reformulation_reaches_what_spelling_cannot_and_abandoned_words_are_not_learned() {
    let rows: String =
        (0..6).map(|user| format!("{user},0,coaler bathroom faucet,0\n{user},9,kohler bathroom faucet,1\n")).collect();
    let speller = with_log(&rows).1.speller("default").unwrap();
    check(&speller, &[("coaler", "kohler")]);
    let list = completions(&speller, "coa");
    assert!(!list.is_empty() && list.iter().all(|text| !text.contains("coaler")), "{list:?}");
    opens(&speller, &[("koh", "kohler"), ("coaler bathroom f", "kohler bathroom faucet")]);
}

#[test]
fn half_typed_searches_are_not_learned() {
    let rows: String =
        (0..6).map(|user| format!("{user},0,gard,0\n{user},1,garde,0\n{user},2,garden hose,1\n")).collect();
    let speller = with_log(&rows).1.speller("default").unwrap();
    opens(&speller, &[("gar", "garden hose")]);
    assert!(completions(&speller, "gar").iter().all(|text| text != "gard" && text != "garde"));
}

#[test]
fn counts_and_a_lexicon_work_with_nothing_else() {
    let (folder, mut sources) = (Folder::new(), Sources::default());
    sources.counts.push(folder.write("counts.tsv", "wool sock\t9000000000\ndoor lock\t7000000000\n"));
    check(
        &build(&folder, sources).speller("default").unwrap(),
        &[("wool ock", "wool sock"), ("door ock", "door lock")],
    );

    let (folder, mut sources) = (Folder::new(), Sources::default());
    folder.write("sv.aff", "SET ISO8859-1\nSFX N Y 1\nSFX N 0 erna .\n");
    sources.lexicon.push(folder.write("sv.dic", b"2\nmaskin/N\nsk\xE4rg\xE5rd\n"));
    check(
        &build(&folder, sources).speller("default").unwrap(),
        &[("maskinenra", "maskinerna"), ("skärgåd", "skärgård")],
    );
}

#[test]
fn a_weight_decides_between_kinds_of_evidence() {
    let speller = speller_of(&[("steel bolt", 30)], &[("steel belt", 30)], "");
    check(&speller.with_setting("log-weight", "0").unwrap(), &[("steel blt", "steel bolt")]);
    check(&speller.with_setting("corpus-weight", "0").unwrap(), &[("steel blt", "steel belt")]);
}

#[test]
fn times_at_the_ends_of_the_range_are_borne() {
    let folder = Folder::new();
    let times = ["26930417269304170509", "01/02/1901", "02/01/1901", "0", "26930417269304170509"];
    let rows = ["ann", "bo", "cy"].map(|user| times.map(|time| format!("{user};{time};garden hose\n")).concat());
    folder.write("log.csv", format!("user;time;query\n{}", rows.concat()));
    folder.ok("index --log log.csv --date-order day-first");
    assert_eq!(folder.ok("complete gard"), "garden hose\n");
    assert!(folder.ok("insights").contains("3  garden hose"));
}
