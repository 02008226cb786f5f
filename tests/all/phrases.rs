//! Suggestions are things that people search for: kinds of thing, brands, people and headings.

use std::sync::Arc;

use respell::{Change, Document, Options, Sources, Speller, Store, SuggestionSource};

use crate::fixtures::*;

const BRANDS: [&str; 6] = ["Velmont", "Quorley", "Brantwell", "Zorvan", "Briggs & Tarn", "Hallam"];
const THINGS: [&str; 9] = [
    "Step Ladder",
    "Extension Ladder",
    "Attic Ladder",
    "Pressure Washer",
    "Hole Saw",
    "Circular Saw",
    "Ceiling Fan",
    "Salt and Pepper Grinder",
    "Paint Sprayer",
];
const BEFORE: [&str; 5] = ["Premium", "Aluminum", "Compact", "Outdoor", "Heavy-Duty"];
const AFTER: [&str; 5] = ["with 250 lb. Load Capacity", "in Black", "(2-Pack)", "- DISCONTINUED", "for Home Use"];
const PRAISE: [&str; 4] = ["lets you work", "offers a secure grip", "connects via cable", "is easy to carry"];

/// A catalogue written as real ones are. Zorvan makes only saws.
fn catalogue() -> String {
    let (mut rows, mut random) = (String::from("id,name,maker,blurb\n"), fastrand::Rng::with_seed(3));
    for id in 0..400 {
        let [brand, before, after, praise] =
            [&BRANDS[..], &BEFORE, &AFTER, &PRAISE].map(|all| *random.choice(all).unwrap());
        let thing = *random.choice(if brand == "Zorvan" { &THINGS[4..6] } else { &THINGS }).unwrap();
        let (size, lower) = (random.u32(4..40), thing.to_lowercase());
        rows +=
            &format!("{id},{brand} {size} in. {before} {thing} {after},{brand},This {lower} {praise} all day long.\n");
    }
    rows
}

fn store_of(folder: &Folder, name: &str, text: &str) -> Store {
    let mut sources = Sources::default();
    sources.corpus.push(folder.write(name, text));
    build(folder, sources)
}

fn hardware() -> Arc<Speller> {
    store_of(&Folder::new(), "shop.csv", &catalogue()).speller("default").unwrap()
}

#[track_caller]
fn offers(speller: &Speller, typed: &str, wanted: &[&str], unwanted: &[&str]) {
    let list = completions(speller, typed);
    assert!(wanted.iter().all(|text| list.iter().any(|found| found == text)), "{typed:?} gave {list:?}");
    assert!(unwanted.iter().all(|end| list.iter().all(|found| !found.ends_with(end))), "{typed:?} gave {list:?}");
}

#[test]
fn a_box_is_given_things_and_not_the_words_near_them() {
    let speller = hardware();
    offers(&speller, "ladder ", &["step ladder", "extension ladder"], &["load", "capacity", "lb", "lets", "via"]);
    offers(&speller, "pressure washer ", &["outdoor pressure washer"], &["discontinued", "pack", "secure"]);
    offers(&speller, "p", &["pressure washer", "paint sprayer"], &["pack"]);
}

#[test]
fn a_brand_is_joined_only_to_things_that_it_makes() {
    offers(&hardware(), "zorvan ", &["zorvan hole saw"], &["ladder", "fan", "washer"]);
}

#[test]
fn a_phrase_keeps_its_marks_and_its_inner_stop_words() {
    let speller = hardware();
    offers(&speller, "brig", &["briggs & tarn"], &[]);
    offers(&speller, "briggs & ", &["briggs & tarn"], &["& & tarn"]);
    offers(&speller, "sal", &["salt and pepper grinder"], &[" and"]);
}

#[test]
fn fields_get_their_roles_from_their_values_and_the_owner_overrules_them() {
    let folder = Folder::new();
    folder.write("shop.csv", catalogue());
    let said = String::from_utf8(folder.run("index --corpus shop.csv", "").stderr).unwrap();
    assert!(said.contains("Roles: title `name`; facet `maker`; text `blurb`\n"), "{said}");
    assert!(folder.ok("complete --top 5 sec").contains("secure"));
    folder.ok("index --trust blurb=0");
    assert!(folder.ok("complete --top 5 --only-matching sec pres").starts_with("\npressure washer"));
}

#[test]
fn a_line_of_running_text_is_not_a_title() {
    let lines = "We walked to the old harbour in the rain.\nShe said that the harbour was closed for a week.\n";
    let speller = store_of(&Folder::new(), "diary.txt", lines).speller("default").unwrap();
    let list = speller.complete("harb", &Options::default()).unwrap();
    assert_eq!(list[0].text, "harbour");
    assert!(list.iter().all(|found| found.source != Some(SuggestionSource::Title)), "{list:?}");
}

#[test]
fn a_mailbox_completes_people_and_subjects() {
    let mut mbox = String::new();
    let people = ["John Quorley", "John Velmont", "Ada Brantwell"];
    for (n, subject) in ["Pipeline capacity", "Budget review", "Storage contract"].iter().cycle().take(30).enumerate() {
        let (from, to) = (people[n % 3], people[(n / 3) % 3]);
        mbox += &format!(
            "From x Mon Jan  5 10:00:00 2026\nFrom: {from} <u{}@example.org>\nTo: {to} <v@example.org>\n\
             Subject: RE: {subject}\n\nThanks, that makes {n}.\n\nTo: John\nSubject: note {n}\n\n",
            n % 3
        );
    }
    let speller = store_of(&Folder::new(), "mail.mbox", &mbox).speller("default").unwrap();
    offers(&speller, "john ", &["john quorley", "john velmont"], &["subject", "note"]);
    offers(&speller, "budg", &["budget review"], &["re budget review"]);
}

#[test]
fn a_boost_orders_phrases() {
    let (folder, mut rows) = (Folder::new(), String::from("id,name,country,people\n0,New Velmont,Zorvania,8000000\n"));
    let names = ["ka", "mu", "to", "ri", "sa", "ne", "lo", "vi"];
    for (id, (a, b)) in names.iter().flat_map(|a| names.map(|b| (a, b))).enumerate() {
        rows += &format!("{},{a}{b}ton,{},12000\n", id + 1, ["New Quorland", "Zorvania"][id % 2]);
    }
    folder.write("places.csv", rows);
    for (flags, first) in [("", "new quorland\n"), ("--boost people", "new velmont\n")] {
        folder.ok(&format!("index --corpus places.csv {flags}"));
        assert_eq!(folder.ok("complete new~"), first);
    }
}

#[test]
fn a_new_title_is_offered_at_once_and_a_deleted_documents_phrases_go() {
    let folder = Folder::new();
    let store = store_of(&folder, "shop.csv", "id,title\n1,garden hose reel\n2,hose clamp\n3,reel mower\n");
    let new = Document::new("4").field("title", "Quantum Leaf Mulcher");
    store.change("default", &Change::Upsert(vec![new])).unwrap();
    offers(&store.speller("default").unwrap(), "quan", &["quantum leaf mulcher"], &[]);
    offers(&store.speller("default").unwrap(), "hose ", &["hose reel"], &[]);
    // Another document has both words, though not in a row.
    let other = Document::new("5").field("title", "Mulcher for a leaf");
    store.change("default", &Change::Upsert(vec![other])).unwrap();
    store.change("default", &Change::Delete(vec!["1".into(), "4".into()])).unwrap();
    let speller = store.speller("default").unwrap();
    offers(&speller, "ho", &["hose clamp"], &["reel"]);
    offers(&speller, "mulc", &["mulcher"], &["leaf mulcher"]);
}

#[test]
fn the_list_for_a_first_letter_follows_each_change_and_each_request() {
    let folder = Folder::new();
    let store = store_of(&folder, "shop.csv", "id,title\n1,quilt\n2,quartz\n");
    let first = || completions(&store.speller("default").unwrap(), "q");
    assert_eq!([first().len(), first().len()], [2, 2]);
    let mut options = Options::default();
    options.history.push("quince".into());
    assert_eq!(store.speller("default").unwrap().complete("q", &options).unwrap()[0].text, "quince");
    store.change("default", &Change::Delete(vec!["2".into()])).unwrap();
    assert_eq!(first(), ["quilt"]);
}

#[test]
fn a_popular_search_whose_documents_have_all_gone_is_not_offered() {
    let (folder, mut sources) = (Folder::new(), Sources::default());
    sources.corpus.push(folder.write("shop.csv", "id,title\n1,wool scarf\n2,wool socks\n"));
    sources.log.push(folder.write("log.tsv", "query\tusers\nwool scarf\t90\nwool socks\t9\nwool care guide\t5\n"));
    let store = build(&folder, sources);
    assert_eq!(completions(&store.speller("default").unwrap(), "")[0], "wool scarf");
    store.change("default", &Change::Delete(vec!["1".into()])).unwrap();
    for step in ["deleted", "folded", "indexed again"] {
        for typed in ["", "wo"] {
            let list = completions(&store.speller("default").unwrap(), typed);
            let has = |text: &str| list.iter().any(|found| found == text);
            assert!(list[0] == "wool socks" && has("wool care guide") && !has("wool scarf"), "{step}: {list:?}");
        }
        if step == "deleted" {
            store.fold("default").unwrap()
        } else {
            _ = store.build("default", &Default::default()).unwrap()
        }
    }
    store.change("default", &Change::Upsert(vec![Document::new("3").field("title", "red wool scarf")])).unwrap();
    assert_eq!(completions(&store.speller("default").unwrap(), "")[0], "wool scarf");
}

#[test]
fn a_script_with_no_spaces_has_phrases_too() {
    let speller = speller(&[("儿童自行车头盔", 6), ("儿童自行车", 9), ("不锈钢保温杯", 9), ("山地自行车", 4)]);
    opens(&speller, &[("儿童", "儿童自行车"), ("不锈", "不锈钢"), ("折叠自行", "折叠自行车")]);
}

#[test]
fn an_ampersand_goes_between_words_that_were_typed_without_it() {
    let speller = hardware();
    offers(&speller, "briggs t", &["briggs & tarn"], &["briggs tarn"]);
    let list = speller.complete("briggs tarn hole s", &Options::default()).unwrap();
    let edits: Vec<_> = list[0].edits.iter().map(|edit| (edit.typed.clone(), edit.suggested.clone())).collect();
    assert_eq!((&*list[0].text, &edits[..]), ("briggs & tarn hole saw", &[(7..7, 7..9), (18..18, 20..22)][..]));
}

#[test]
fn a_phrase_is_shown_with_the_capitals_that_it_has_and_not_those_of_its_words() {
    let mut rows = String::from("id,title,body\n");
    for n in 0..12 {
        rows += &match n % 4 {
            0 => format!("{n},Ada Burns,A film by Ada Burns.\n"),
            1 => format!("{n},DROP TABLE,Use DROP TABLE with care. DROP it.\n"),
            _ => format!("{n},Table lamp,\"It burns well on a table, and burns long on any table.\"\n"),
        };
    }
    let speller = store_of(&Folder::new(), "pages.csv", &rows).speller("default").unwrap();
    let shown =
        ["ada b", "drop t", "table l"].map(|typed| speller.complete(typed, &Options::default()).unwrap().remove(0));
    assert_eq!(shown.each_ref().map(|line| &*line.display), ["Ada Burns", "DROP TABLE", "Table lamp"]);
    assert_eq!(shown[0].text, "ada burns");
}
