//! Filters as permissions: nothing shows what only hidden documents hold, and they cost the user nothing.

use std::collections::BTreeSet;
use std::sync::Arc;

use proptest::prelude::*;
use respell::{Build, Change, Document, Options, Speller, Store, Suggestion, SuggestionSource, Verdict};

use crate::fixtures::*;

#[derive(Clone, Debug)]
struct Page {
    title: String,
    body: String,
    acl: &'static str,
}

impl Page {
    /// A category, which hidden and visible pages may share.
    fn shelf(&self) -> String {
        words_of(&self.title).remove(0)
    }
}

fn page(acl: &'static str, title: &str, body: &str) -> Page {
    Page { title: title.into(), body: body.into(), acl }
}

/// An index of the pages, of which those from `built` on come by a live change.
fn index(pages: &[Page], built: usize) -> Arc<Speller> {
    let (folder, mut build) = (Folder::new(), Build::default());
    let store = Store::create(folder.path("store")).unwrap();
    let (built, live) = pages.split_at(built.min(pages.len()));
    let row = |page: &Page| {
        let row = serde_json::json!({"title": page.title, "text": page.body, "acl": page.acl, "shelf": page.shelf()});
        format!("{row}\n")
    };
    build.sources.corpus.push(folder.write("corpus.jsonl", built.iter().map(row).collect::<String>()));
    build.sources.filterable.extend(["acl".into(), "shelf".into()]);
    build.sources.show.push("shelf".into());
    build.sources.fields.insert("shelf".into(), 0);
    build.sources.fields.insert("acl".into(), 0);
    build.settings.insert("language".into(), "en".into());
    store.build("default", &build).unwrap();
    let document = |(n, page): (usize, &Page)| {
        let document = Document::new(format!("live-{n}")).field("title", &page.title).field("text", &page.body);
        document.field("acl", page.acl).field("shelf", page.shelf())
    };
    store.change("default", &Change::Upsert(live.iter().enumerate().map(document).collect())).unwrap();
    store.speller("default").unwrap()
}

fn as_staff() -> Options {
    let mut options = Options::default();
    (options.filter, options.explain) = (vec![("acl".into(), "staff".into())], true);
    options
}

fn texts(speller: &Speller, typed: &str) -> Vec<String> {
    speller.complete(typed, &as_staff()).unwrap().into_iter().map(|found| found.text).collect()
}

/// Too long to be a title.
fn prose(words: &str) -> String {
    format!("{words}. {}", "It was as it is, and so it will be. ".repeat(2))
}

#[test]
fn a_hidden_title_is_not_shown_though_a_visible_document_has_its_words() {
    let body = prose("In March the fire drill is led by Bob");
    let pages = [page("board", "Fire Bob in March", ""), page("staff", "Fire drill", &body)];
    for built in [2, 1] {
        let speller = index(&pages, built);
        for typed in ["fir", "fire ", "fire b", "march", "bob "] {
            let list = texts(&speller, typed);
            assert!(!list.is_empty() && list.iter().all(|text| !text.contains("bob in march")), "{typed:?}: {list:?}");
        }
        assert!(texts(&speller, "fir").contains(&"fire drill".into()));
        assert!(completions(&speller, "fir").contains(&"fire bob in march".into()));
    }
}

#[test]
fn each_ampersand_must_be_in_a_visible_title() {
    let mut pages = vec![page("board", "Orr & Vane & Tarn", ""); 9];
    pages.push(page("staff", "Orr & Vane Tarn", ""));
    let speller = index(&pages, usize::MAX);
    assert!(completions(&speller, "orr").contains(&"orr & vane & tarn".into()));
    let list = texts(&speller, "orr");
    assert!(list.contains(&"orr & vane tarn".into()) && list.iter().all(|text| !text.contains("& tarn")), "{list:?}");
}

#[test]
fn hidden_titles_and_words_do_not_push_the_users_own_out() {
    let mut pages = Vec::new();
    for n in 0..600 {
        let name: String = [n / 26, n % 26].iter().map(|&letter| char::from(b'a' + letter as u8)).collect();
        pages.extend(vec![page("board", &format!("budget bud{name}"), ""); 2]);
    }
    pages.extend(vec![page("staff", "lunch menu", ""); 100]);
    pages.insert(1_250, page("staff", "Canteen budget review", &prose("Ask Budanski")));
    let speller = index(&pages, usize::MAX);
    assert!(texts(&speller, "budge").contains(&"canteen budget review".into()));
    assert!(texts(&speller, "buda").iter().any(|text| text.starts_with("budanski")));
}

/// Few visible documents get postings of their own, and many are looked for in the index's.
#[test]
fn a_user_sees_all_of_their_own_and_no_more_whether_that_is_little_or_much() {
    for fillers in [20, 12_000] {
        let mut pages = vec![page("board", "Budget layoffs in March", "Ask Quenwick"); 50];
        pages.extend((0..fillers).map(|n| page("staff", &format!("budget form {n}"), "no layoffs are due in March")));
        pages.extend(vec![page("staff", "Budget review for canteens", "Ask Quarles"); 3]);
        for built in [usize::MAX, pages.len() - 3] {
            let speller = index(&pages, built);
            assert!(completions(&speller, "budget la").contains(&"budget layoffs in march".into()));
            let list = texts(&speller, "budget la");
            assert!(!list.is_empty() && !list.contains(&"budget layoffs in march".into()), "{list:?}");
            assert!(texts(&speller, "budget rev").contains(&"budget review for canteens".into()));
            let list = texts(&speller, "ask qu");
            assert!(!list.is_empty() && list.iter().all(|text| text.contains("quarles")), "{list:?}");
        }
    }
}

#[test]
fn the_verdict_does_not_tell_a_hidden_term_from_an_absent_one() {
    let speller = index(&[page("board", "ZX9000 max_salary Quenwick", ""), page("staff", "lunch menu AB1234", "")], 2);
    let verdict = |typed| speller.correct(typed, &as_staff()).unwrap().verdict;
    for typed in ["ZX9000", "ZX9001", "max_salary", "max_wages", "quenwick", "quondrel"] {
        assert_eq!(verdict(typed), Verdict::Unknown, "{typed}");
    }
    assert_eq!(verdict("AB1234"), Verdict::Correct);
}

#[test]
fn a_hidden_word_casts_no_doubt_on_a_visible_one() {
    let mut pages = vec![page("board", "velmont report", ""); 80];
    pages.push(page("staff", "velmond report", ""));
    let speller = index(&pages, usize::MAX);
    assert!(texts(&speller, "velmo").contains(&"velmond report".into()));
    let list = completions(&speller, "velmo");
    assert!(list[0] == "velmont report" && list.iter().all(|text| !text.contains("velmond")), "{list:?}");
}

#[test]
fn only_matching_looks_at_visible_documents_alone() {
    let pages = [page("board", "merger budget", ""), page("staff", "merger talk", ""), page("staff", "budget day", "")];
    let (speller, mut options) = (index(&pages, 3), as_staff());
    options.only_matching = true;
    let found = |typed| speller.correct(typed, &options).unwrap().suggestions.len();
    assert_eq!([found("merger budget"), found("merger talk")], [0, 1]);
}

/// Any document may hold these.
const COMMON: [&str; 9] = ["fire", "drill", "march", "budget", "review", "garden", "hose", "merger", "wd 40"];
/// Only hidden documents hold these, or write them so.
const PLANTED: [&str; 9] =
    ["quenwick", "fizzlorp", "budgarth", "ZX9000", "max_salary", "WD-40", "MergerPlan", "GARDEN", "fire & garden"];

fn words_of(text: &str) -> Vec<String> {
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}

fn pages(acl: &'static str, words: Vec<&'static str>) -> impl Strategy<Value = Vec<Page>> {
    let text =
        |length| prop::collection::vec(prop::sample::select(words.clone()), length).prop_map(|all| all.join(" "));
    let one = (text(1..5), text(2..9), 1..4usize);
    let copies = move |(title, body, copies): (String, String, usize)| vec![page(acl, &title, &prose(&body)); copies];
    prop::collection::vec(one.prop_map(copies), 1..6).prop_map(|all| all.concat())
}

/// Whether what a completion adds is in the order of some visible text. Its first word needs only to share a
/// document with the typed ones.
fn has_visible_order(typed: &str, found: &Suggestion, visible: &[Page]) -> bool {
    let words = words_of(&found.text);
    let is_in = |run: &[String], text: &str| words_of(text).windows(run.len()).any(|other| other == run);
    if found.source == Some(SuggestionSource::Title) {
        return visible.iter().any(|page| is_in(&words, &page.title));
    }

    let (typed_letters, mut letters) = (words_of(typed).concat().len() + usize::from(typed.ends_with(' ')), 0);
    let is_typed = |word: &&String| {
        letters += word.len();
        letters < typed_letters
    };
    let added = &words[words.iter().take_while(is_typed).count().min(words.len() - 1)..];
    visible.iter().any(|page| is_in(added, &page.title) || is_in(added, &page.body))
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn nothing_shows_what_is_planted_in_hidden_documents_and_they_cost_no_suggestion(
        visible in pages("staff", COMMON.to_vec()),
        hidden in pages("board", [&COMMON[..], &PLANTED].concat()),
        built in 1..30usize,
    ) {
        let (alone, speller) = (index(&visible, usize::MAX), index(&[&hidden[..], &visible].concat(), built));
        let held: Vec<BTreeSet<String>> =
            visible.iter().map(|page| words_of(&format!("{} {}", page.title, page.body)).into_iter().collect()).collect();
        let mut boxes: Vec<String> = ["quenwik", "fizzlrop", "max_slary", "zx-9000", "wd40", "firedrill"].map(String::from).into();
        for text in COMMON.into_iter().chain(PLANTED).chain(hidden.iter().map(|page| &*page.title)) {
            boxes.extend([&text[..2], &text[..text.len() - 1], text, &format!("{text} ")].map(str::to_lowercase));
        }
        for typed in &boxes {
            let (correction, list) = (speller.correct(typed, &as_staff()).unwrap(), speller.complete(typed, &as_staff()).unwrap());
            let explanation = correction.explanation.unwrap();
            let mut shown: Vec<String> = explanation.rounds.into_iter().chain([explanation.about]).collect();
            shown.extend(explanation.nodes.into_iter().map(|node| node.text));
            shown.extend(correction.suggestions.iter().chain(&list).flat_map(|found| [found.text.clone(), found.display.clone()]));
            for text in &shown {
                let is_allowed = |word: &String| typed.contains(word) || held.iter().any(|words| words.contains(word));
                prop_assert!(words_of(text).iter().all(is_allowed), "{:?} gave {:?}", typed, text);
                prop_assert!(PLANTED.iter().all(|form| !text.contains(form) || typed.contains(form) || (form.contains('&') && typed.contains('&'))), "{:?} gave {:?}", typed, text);
            }
            for found in &list {
                let holders = held.iter().filter(|words| words_of(&found.text).iter().all(|word| words.contains(word)));
                prop_assert!(found.documents.unwrap() as usize <= holders.count(), "{:?} gave {:?}", typed, found);
                prop_assert!(has_visible_order(typed, found, &visible), "{:?} gave {:?}", typed, found);
            }
            let mut options = as_staff();
            (options.results, options.scope) = (3, Some("shelf".into()));
            let beside = speller.complete(typed, &options).unwrap();
            for hit in &beside.results {
                let is_it = |page: &Page| page.title == hit.title && page.shelf() == hit.fields["shelf"];
                prop_assert!(visible.iter().any(is_it), "{:?} gave {:?}", typed, hit);
                prop_assert!(hit.matches.iter().all(|word| word.end <= hit.title.chars().count()), "{:?}", hit);
            }
            // Hidden documents neither take a visible one's line nor lend it a match.
            let is_found_alone = !alone.complete(typed, &options).unwrap().results.is_empty();
            prop_assert_eq!(!beside.results.is_empty(), is_found_alone, "{:?} gave {:?}", typed, beside.results);
            for found in &beside.suggestions {
                for scope in &found.scopes {
                    let holds = |words: &BTreeSet<String>| words_of(&found.text).iter().all(|word| words.contains(word));
                    let holders = visible.iter().zip(&held).filter(|(page, words)| page.shelf() == scope.value && holds(words));
                    prop_assert!((1..=holders.count()).contains(&(scope.documents as usize)), "{:?} gave {:?}", typed, found);
                }
            }
            prop_assert!(!list.is_empty() || texts(&alone, typed).is_empty(), "{:?} lost {:?}", typed, texts(&alone, typed));
        }
        // Hidden documents still count toward probabilities, so these differ from them in nothing but the words.
        let others = ["jolvarine", "snerkaby", "tumwhistle", "QY7000", "min_bounty"];
        let swap = |text: &str| PLANTED.iter().zip(others).fold(text.to_owned(), |text, (old, new)| text.replace(old, new));
        let swapped: Vec<Page> = hidden.iter().map(|old| page(old.acl, &swap(&old.title), &swap(&old.body))).collect();
        let without = index(&[&swapped[..], &visible].concat(), built);
        for planted in &PLANTED[..5] {
            let verdict = |speller: &Speller| speller.correct(planted, &as_staff()).unwrap().verdict;
            prop_assert_eq!(verdict(&speller), verdict(&without), "{}", planted);
        }
        for word in held.iter().flatten().filter(|word| COMMON.contains(&word.as_str())) {
            let list = texts(&speller, &word[..word.len() - 1]);
            prop_assert!(list.iter().any(|text| text.contains(word)), "{:?} gave {:?}", word, list);
            let mut options = as_staff();
            (options.results, options.scope) = (1, Some("shelf".into()));
            let beside = speller.complete(word, &options).unwrap();
            prop_assert!(beside.results.len() == 1 && !beside.suggestions[0].scopes.is_empty(), "{:?} gave {:?}", word, beside);
        }
    }
}
