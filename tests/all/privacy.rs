//! What fewer than `min-users` people have searched for shows in no answer.

use proptest::prelude::*;
use respell::{Build, Change, Correction, Options, Search, Speller, Store, Suggestion};

use crate::fixtures::*;

#[test]
fn one_search_does_not_lift_an_english_word_or_lend_a_name() {
    let searches = [("bank holiday", 300), ("bankruptcy", 1), ("okonkwo divorce papers", 2)];
    let speller = speller_of(&[("bank holiday hours", 5), ("bank transfer", 5)], &searches, "");
    assert!(!completions(&speller, "bank")[0].contains("bankruptcy"));
    unchanged(&speller, &["okonkwa divorce papers"]);
    check(&speller.with_setting("min-users", "2").unwrap(), &[("okonkwa divorce papers", "okonkwo divorce papers")]);
}

/// Words that many search for, and typos of them.
const COMMON: [&str; 8] = ["garden", "hose", "gardn", "steel", "bolt", "belt", "bank", "holiday"];
/// Words that nobody else searches for: the corpus's, English ones, names, typos and another alphabet's.
const RARE: [&str; 10] =
    ["water", "heater", "bankruptcy", "hoses", "okonkwo", "okonkwa", "garde", "steeel", "heatr", "лампа"];

/// A user's number, some words, and whether they clicked.
type Visit = (u8, Vec<&'static str>, bool);

fn visits(users: u8, words: &'static [&'static str], most: usize) -> impl Strategy<Value = Vec<Visit>> {
    prop::collection::vec((0..users, prop::collection::vec(prop::sample::select(words), 1..4), any::<bool>()), 0..most)
}

fn searches(group: &str, visits: &[Visit]) -> Vec<Search> {
    let search = |((user, words, clicked), time): (&Visit, i64)| {
        let mut search = Search::new(words.join(" "));
        (search.user, search.time, search.clicked) = (format!("{group}{user}"), Some(10 * time), Some(*clicked));
        search
    };
    visits.iter().zip(0..).map(search).collect()
}

struct Indexes {
    folder: Folder,
    store: Store,
    has_corpus: bool,
    language: &'static str,
}

impl Indexes {
    fn new(has_corpus: bool, language: &'static str) -> Self {
        let folder = Folder::new();
        Self { store: Store::create(folder.path("store")).unwrap(), folder, has_corpus, language }
    }

    fn build(&self, name: &str, log: &[Search]) {
        let row = |search: &Search| {
            format!("{},{},{},{}\n", search.user, search.time.unwrap(), search.query, search.clicked.unwrap())
        };
        let mut build = Build::default();
        let rows: String = log.iter().map(row).collect();
        build.sources.log.push(self.folder.write("log.csv", format!("user,time,query,clicked\nzed,0,bank,1\n{rows}")));
        if self.has_corpus {
            build
                .sources
                .corpus
                .push(self.folder.write("corpus.txt", "garden hose\nwater heater\nsteel bolt\ngarden water\n"));
        }
        build.settings.insert("language".into(), self.language.into());
        self.store.build(name, &build).unwrap();
    }

    fn record(&self, name: &str, log: &[Search]) {
        self.store.change(name, &Change::Record(log.to_vec())).unwrap();
    }

    fn answers(&self, name: &str) -> Vec<(Correction, Vec<Suggestion>)> {
        answers(&self.store.speller(name).unwrap())
    }
}

fn answers(speller: &Speller) -> Vec<(Correction, Vec<Suggestion>)> {
    let mut options = Options::default();
    options.explain = true;
    let others = ["", "b", "bank", "garden ", "oko", "okonko", "wter heatr", "gardn hoses", "steelbolt", "kfvgf", "h"];
    let texts = COMMON.iter().chain(&RARE).chain(&others);
    texts
        .map(|text| (speller.correct(text, &options).unwrap(), speller.complete(text, &options).unwrap().suggestions))
        .collect()
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn two_people_change_no_answer(
        many in visits(12, &COMMON, 60),
        few in visits(2, &RARE, 14),
        has_corpus in any::<bool>(),
        language in prop::sample::select(&["en", "other", "auto"][..]),
    ) {
        let (indexes, many, few) = (Indexes::new(has_corpus, language), searches("many", &many), searches("few", &few));
        indexes.build("without", &many);
        indexes.build("files", &[&many[..], &few].concat());
        indexes.build("live", &many);
        indexes.record("live", &few);
        let expected = indexes.answers("without");
        prop_assert_eq!(&indexes.answers("files"), &expected);
        prop_assert_eq!(&indexes.answers("live"), &expected);
        indexes.store.fold("live").unwrap();
        prop_assert_eq!(&indexes.answers("live"), &expected);
    }
}

#[test]
fn a_search_shows_with_its_third_user_and_goes_when_one_is_erased() {
    let indexes = Indexes::new(true, "en");
    indexes.build("default", &[]);
    let is_shown = || {
        let speller = indexes.store.speller("default").unwrap();
        [completions(&speller, "garden ok").contains(&"garden okonkwo".into()), best(&speller, "okonko") == "okonkwo"]
    };
    for user in 0..3 {
        assert_eq!(is_shown(), [false; 2]);
        indexes.record("default", &searches("few", &[(user, vec!["garden", "okonkwo"], true)]));
        if user == 0 {
            indexes.store.fold("default").unwrap();
        }
    }
    assert_eq!(is_shown(), [true; 2]);
    indexes.store.change("default", &Change::Erase("few0".into())).unwrap();
    assert_eq!(is_shown(), [false; 2]);
}
