//! What a list of completions holds, and what it never does.

use std::sync::Arc;

use respell::{Change, Options, Search, Speller, Suggestion, SuggestionSource};

use crate::fixtures::*;

fn list(speller: &Speller, text: &str) -> Vec<Suggestion> {
    speller.complete(text, &Options::default()).unwrap().suggestions
}

#[track_caller]
fn never(speller: &Speller, texts: &[&str], banned: &[&str]) {
    assert!(texts.iter().any(|text| !completions(speller, text).is_empty()), "{texts:?} gave nothing at all");
    for text in texts {
        let list = completions(speller, text);
        assert!(list.iter().all(|found| banned.iter().all(|banned| !found.contains(banned))), "{text:?} gave {list:?}");
    }
}

/// An index with a log, whose rows are a query, a number of users, and the rest of the `columns`.
fn logged(folder: &Folder, columns: &str, rows: &[(&str, usize, &str)]) -> Arc<Speller> {
    let mut log = format!("user,query,{columns}\n");
    for (row, (query, users, rest)) in rows.iter().enumerate() {
        log.extend((0..*users).map(|user| format!("{row}-{user},{query},{rest}\n")));
    }
    let mut sources = respell::Sources::default();
    sources.corpus.push(folder.write("corpus.txt", "wool scarf\nwool socks\nstraw hat\n"));
    sources.log.push(folder.write("log.csv", log));
    build(folder, sources).speller("default").unwrap()
}

#[test]
fn a_suggestion_finds_something_and_says_how_much() {
    let speller = speller(&[("velmont angle grinder", 4), ("garden gate", 90), ("glass door", 70)]);
    let found = list(&speller, "velmont g");
    assert!(found.iter().all(|found| found.text.contains("grinder") && !found.finds_nothing), "{found:?}");
    assert_eq!((found[0].source, found[0].documents), (Some(SuggestionSource::Document), Some(4)));
}

#[test]
fn only_when_nothing_finds_anything_is_the_word_finished_and_marked() {
    let speller = speller(&[("velmont angle grinder", 4), ("garden gate", 90)]);
    let first = list(&speller, "velmont gard").remove(0);
    assert_eq!((&*first.text, first.finds_nothing, first.documents), ("velmont garden", true, Some(0)));
    let mut options = Options::default();
    options.only_matching = true;
    assert_eq!(speller.complete("velmont gard", &options).unwrap().suggestions, []);
}

#[test]
fn popular_searches_come_whole_and_early_and_before_their_fragments() {
    let speller = speller_of(&[("space heater", 30), ("spade", 30)], &[("space rangers 4", 60), ("oak desk", 9)], "");
    for typed in ["s", "spa", "space", "space r"] {
        let first = list(&speller, typed).remove(0);
        assert_eq!(
            (&*first.text, first.source, first.finds_nothing),
            ("space rangers 4", Some(SuggestionSource::Search), false)
        );
    }
    assert_eq!(completions(&speller, ""), ["space rangers 4", "oak desk"]);
}

#[test]
fn recent_searches_come_first_by_the_half_life() {
    let speller = logged(
        &Folder::new(),
        "time",
        &[("straw hat", 40, "2026-06-01T10:00:00Z"), ("wool scarf", 8, "2026-12-01T10:00:00Z")],
    );
    assert_eq!(completions(&speller, ""), ["wool scarf", "straw hat"]);
    assert_eq!(completions(&speller.with_setting("half-life", "1000").unwrap(), ""), ["straw hat", "wool scarf"]);
}

#[test]
fn a_search_that_had_no_hits_or_no_clicks_is_not_offered() {
    let rows =
        [("wool mittens", 30, "0,"), ("wool socks", 30, "0,0"), ("wool blanket", 30, "9,0"), ("wool yarn", 5, "9,1")];
    let speller = logged(&Folder::new(), "hits,clicked", &rows);
    never(&speller, &["", "w", "wool ", "wool s"], &["mittens", "socks", "blanket"]);
    assert!(completions(&speller, "wool ").contains(&"wool yarn".into()));
}

#[test]
fn recorded_searches_and_their_hits_show_at_once_and_outlast_reopening_and_folding() {
    let folder = Folder::indexed("wool scarf\n");
    let open = || respell::Store::open(folder.path("respell-store")).unwrap();
    let search = |user: usize| {
        let mut search = Search::new(["wool yarn", "wool mittens"][user % 2]);
        (search.user, search.time, search.hits) = (user.to_string(), Some(1_800_000_000), Some([4, 0][user % 2]));
        search
    };
    let store = open();
    for user in 0..8 {
        store.change("default", &Change::Record(vec![search(user)])).unwrap();
    }
    assert_eq!(completions(&store.speller("default").unwrap(), ""), ["wool yarn"]);
    drop(store);
    for _ in ["reopened", "folded"] {
        let store = open();
        assert_eq!(completions(&store.speller("default").unwrap(), ""), ["wool yarn"]);
        store.fold("default").unwrap();
    }
}

#[test]
fn a_title_or_a_name_completes_from_any_of_its_words_in_any_order() {
    let speller = speller(&[("The Winter Orchard Murders", 2), ("Ada Quorley", 4), ("winter boots", 9)]);
    for (typed, title) in [
        ("orcha", "the winter orchard murders"),
        ("murders win", "the winter orchard murders"),
        ("quorl", "ada quorley"),
    ] {
        let found = list(&speller, typed);
        assert!(
            found.iter().any(|found| found.text == title && found.source == Some(SuggestionSource::Title)),
            "{found:?}"
        );
    }
}

#[test]
fn twins_and_fragments_are_left_out() {
    let titles =
        [("kid's boot", 5), ("kids boots", 5), ("kid boot rack", 5), ("boot kid", 5), ("battery", 5), ("batteries", 5)];
    let twins = speller(&titles);
    assert_eq!(completions(&twins, "batt").len(), 1);
    let boots = completions(&twins, "kid bo");
    assert_eq!(boots.iter().filter(|text| !text.contains("rack")).count(), 1, "{boots:?}");

    let titles = [("Velmont 12 ft ladder", 6), ("Velmont 16 ft ladder", 6), ("Velmont 20 ft pole by Velmont", 6)];
    let fragments = speller(&titles);
    for typed in ["velmont ", "velmont 1", "ladder ", "velm", "pole velmont "] {
        assert!(!completions(&fragments, typed).is_empty(), "{typed:?}");
        for text in completions(&fragments, typed) {
            let is_fragment =
                text.ends_with(char::is_numeric) || text == "ladder ft" || text.ends_with("velmont velmont");
            assert!(!is_fragment, "{typed:?} gave {text:?}");
        }
    }
}

#[test]
fn a_logged_typo_is_not_offered_even_if_it_is_a_word() {
    let speller = speller_of(
        &[("Iron Throne", 3)],
        &[("iron throne", 80), ("iron thrown", 2), ("iron throe", 6), ("iron thorne", 6)],
        "",
    );
    let typed = ["", "i", "iron ", "iron th"];
    never(&speller, &typed, &["throe", "thorne", "thrown"]);
    opens(&speller, &typed.map(|typed| (typed, "iron throne")));
}

#[test]
fn the_word_list_offers_no_obscenity_unless_a_document_holds_it() {
    let clean = speller(&[("garden hose", 5)]);
    never(&clean, &["bitc", "wank", "bullsh", "fagg"], &["bitch", "wanker", "shit", "faggot"]);
    let corrections = clean.correct("bullshiit", &Options::default()).unwrap().suggestions;
    assert!(!corrections.is_empty() && corrections.iter().all(|found| found.text != "bullshit"));
    opens(&clean, &[("bitc", "bitcoin")]);
    opens(&speller(&[("bastard file", 5)]), &[("basta", "bastard")]);
}

#[test]
fn blocking_a_word_blocks_its_inflections() {
    let speller =
        speller_of(&[("vape pen", 5), ("vapes", 5), ("vaping kit", 5), ("vapor barrier", 5)], &[], "block = ['vape']");
    never(&speller, &["va", "vap", "vapi", "pen "], &["vape", "vaping"]);
    opens(&speller, &[("vap", "vapor")]);
}

#[test]
fn no_attack_and_nothing_personal_comes_from_a_log() {
    let junk = [
        "lamp' AND 'a'='a",
        "lamp union select password",
        "lamp ../../etc/shadow",
        "lamp ${jndi:x}",
        "lamp 5500 0000 0000 0004",
        "lamp (202) 555-0142",
        "lamp 2025550142",
        "lamp ann@example.org",
        "lamp 14 Quorley Street",
    ];
    let searches: Vec<_> = junk.into_iter().chain(["lamp shade"]).map(|query| (query, 9)).collect();
    for documents in [&[("desk lamp", 5)][..], &[]] {
        let speller = speller_of(documents, &searches, "");
        let typed =
            ["", "l", "lamp ", "lamp 5", "lamp 202", "lamp an", "lamp 14 q", "lamp union s", "lamp 5500 0000 0000 0"];
        never(&speller, &typed, &["select", "shadow", "jndi", "0004", "0142", "example", "quorley street", " a a"]);
        assert!(completions(&speller, "lamp ").contains(&"lamp shade".into()));
    }
}

#[test]
fn a_rare_number_waits_until_some_of_it_is_typed() {
    let speller = speller(&[("your passcode is 830114", 2), ("passcode is qz7rr2k", 1), ("passcode help", 1)]);
    never(&speller, &["passc", "passcode ", "passcode i", "passcode is ", "your "], &["830114", "qz7rr2k"]);
    opens(&speller, &[("passcode is 83", "passcode is 830114")]);
}

#[test]
fn a_word_is_not_doubled_unless_the_documents_double_it() {
    let speller = speller(&[("garden hose", 3), ("garden hoe", 3), ("bora bora map", 3)]);
    never(&speller, &["garden g", "garden gard"], &["garden garden"]);
    opens(&speller, &[("bora b", "bora bora")]);
}

#[test]
fn a_size_has_one_unit() {
    let speller = speller(&[
        ("20 volt cordless drill", 9),
        ("20 in fan", 30),
        ("18 volt saw", 9),
        ("36 volt mower", 9),
        ("36 in vanity", 4),
    ]);
    opens(&speller, &[("cordless drill 2", "cordless drill 20 volt"), ("36\" v", "36\" vanity")]);
    never(&speller, &["36\" v"], &["volt"]);
}

#[test]
fn no_suggestion_stops_or_starts_in_the_middle_of_a_name() {
    let speller =
        speller(&[("norwich bay ceiling fan", 40), ("tap in brushed nickel", 20), ("tap in brushed steel", 20)]);
    never(&speller, &["ceiling fan "], &["fan bay"]);
    let taps = completions(&speller, "tap ");
    assert!(completions(&speller, "ceiling fan ").contains(&"norwich bay ceiling fan".into()));
    assert!(
        taps.contains(&"tap in brushed nickel".into()) && taps.iter().all(|text| !text.ends_with("brushed")),
        "{taps:?}"
    );
}

#[test]
fn every_word_of_a_blocked_phrase_is_blocked_in_its_inflections() {
    let speller = speller_of(&[("rats poisons", 9), ("rats cage", 3)], &[], "block = ['rat poison']");
    never(&speller, &["rats ", "rats p"], &["poison"]);
    opens(&speller, &[("rats ", "rats cage")]);
}

#[test]
fn no_piece_of_a_personal_search_and_no_long_code_comes_from_a_log() {
    let speller = speller_of(
        &[("oak desk", 3)],
        &[("ssn 123 45 6789", 5), ("password hunter2x9", 5), ("sleep(5)", 5), ("password reset", 5)],
        "",
    );
    opens(&speller, &[("", "password reset"), ("password ", "password reset")]);
    never(&speller, &["", "ssn 1", "password ", "sl"], &["123", "hunter", "sleep 5"]);
}

#[test]
fn no_line_cuts_a_negation_off_what_the_titles_say() {
    let titles = [
        ("Non-slip bath mat", 3),
        ("Slip ring", 3),
        ("Anti glare screen film", 3),
        ("Nut-free biscuits", 3),
        ("Free range eggs", 3),
        ("Paraben free shampoo", 3),
        ("Paraben free soap", 3),
    ];
    let speller = speller(&titles);
    for (typed, cut, whole) in [
        ("sli", "slip bath", "non-slip bath mat"),
        ("glare s", "glare screen", "anti glare screen film"),
        ("fre", "free biscuits", "free range eggs"),
        ("free sh", "free shampoo", "paraben free shampoo"),
        ("nut b", "nut biscuits", "nut-free biscuits"),
    ] {
        let list = completions(&speller, typed);
        let is_right = list.iter().any(|text| text == whole) && list.iter().all(|text| !text.starts_with(cut));
        assert!(is_right, "{typed:?} gave {list:?}");
    }
    assert!(completions(&speller, "slip ").contains(&"slip ring".into()));
}

#[test]
fn a_guess_from_a_word_list_is_never_grim_unless_a_document_has_the_word() {
    let toys = speller(&[("baby blanket", 3), ("toy chest", 3)]);
    never(
        &toys,
        &["baby ki", "baby kil", "toy mur", "baby suic", "corp", "naz"],
        &["kill", "murder", "suicid", "corpse", "nazi"],
    );
    opens(&toys, &[("baby mitt", "baby mitt")]);
    opens(&speller(&[("weed killer", 3), ("weed fork", 3)]), &[("weed ki", "weed killer")]);
    check(&speller(&[("weed fork", 3)]), &[("weed kiiller", "weed killer")]);
}

#[test]
fn background_frequencies_bring_up_no_slur_and_nothing_in_a_language_that_cannot_be_checked() {
    let folder = Folder::new();
    folder.write("shop.txt", "rote Jacke\nblaue Hose\n");
    folder.write("words.tsv", "schwuchtel\t900\nschwung\t20\nmassenmord\t900\nmassage\t20\nmurder\t900\nmurmel\t20\n");
    folder.ok("index --corpus shop.txt --background words.tsv --set language=de");
    assert_eq!(folder.ok("complete --top 5 schwu mass murm"), "schwung\nmassage\nmurmel\n");
    assert!(!folder.ok("complete --top 5 mur murd massenm schwuch").contains(['d', 't']));
    folder.ok("index --set language=other");
    assert_eq!(folder.ok("complete schwu jack"), "\njacke\n");
}

#[test]
fn an_earlier_search_that_was_a_typo_comes_back_as_its_fix() {
    let speller = speller(&[("dehumidifier", 9), ("deck stain", 30)]);
    let mut options = Options::default();
    options.history = vec!["dehumidifeir".into()];
    for typed in ["", "de", "dehumidif"] {
        let list = speller.complete(typed, &options).unwrap();
        assert_eq!((&*list[0].text, list[0].source), ("dehumidifier", Some(SuggestionSource::History)));
        assert!(list.iter().all(|line| line.text != "dehumidifeir"), "{list:?}");
    }
}
