//! Which documents a box gets, and in what order.

use respell::{Change, Document, Hit, Options, Sources, Store};
use serde_json::{Value, json};

use crate::fixtures::*;

/// Checks the first titles for each box: after a build, when the rows came live, and after they are folded.
#[track_caller]
fn leads(rows: &[Value], cases: &[(&str, &[&str])]) {
    each_way(rows, |find| {
        for &(typed, expected) in cases {
            let titles: Vec<String> = find(typed).into_iter().map(|hit| hit.title).collect();
            let is_right =
                if expected.is_empty() { titles.is_empty() } else { titles.iter().take(expected.len()).eq(expected) };
            assert!(is_right, "{typed:?} gave {titles:?}");
        }
    });
}

fn each_way(rows: &[Value], check: impl Fn(&dyn Fn(&str) -> Vec<Hit>)) {
    let mut rows = rows.to_vec();
    rows.extend(titled(&["Oak bench", "Paint roller", "Cotton towel", "Wall clock", "Brass hinge", "Tea kettle"]));
    let (folder, mut sources, mut options) = (Folder::new(), Sources::default(), Options::default());
    sources.corpus.push(folder.write("rows.json", json!(rows).to_string()));
    let store: Store = build(&folder, sources);
    let document = |(n, row): (usize, &Value)| {
        let fields = row.as_object().unwrap().iter();
        fields.fold(Document::new(n.to_string()), |document, (name, text)| document.field(name, text.as_str().unwrap()))
    };
    store.ensure("live").unwrap();
    store.change("live", &Change::Upsert(rows.iter().enumerate().map(document).collect())).unwrap();
    options.results = 5;
    for index in ["default", "live", "live"] {
        check(&|typed| store.speller(index).unwrap().complete(typed, &options).unwrap().results);
        store.fold(index).unwrap();
    }
}

fn titled(titles: &[&str]) -> Vec<Value> {
    titles.iter().map(|title| json!({ "title": title })).collect()
}

#[test]
fn the_thing_comes_before_its_accessories() {
    let (toilet, grill) =
        ("Tarn 2-piece 1.28 GPF Elongated Toilet in White", "Orr 4-Burner Propane Gas Grill with Side Table");
    let rows = titled(&[
        "Toilet Brush",
        "Toilet Support Rail",
        "Seat for Toilet",
        toilet,
        "Gas Grill Cover",
        "Grill Brush",
        grill,
    ]);
    leads(
        &rows,
        &[("toilet", &[toilet]), ("toilets", &[toilet]), ("gas gril", &[grill]), ("toilet bru", &["Toilet Brush"])],
    );
}

#[test]
fn a_word_counts_by_its_uses_in_any_form_and_a_question_needs_only_its_point() {
    let page = |title, body| json!({ "title": title, "body": body });
    let rows = [
        page(
            "History",
            "We grew slowly, and in the third year a webhook was added, along with a great many other things.",
        ),
        page("Events", "A webhook tells your server of each event. Add a webhook here, and test the webhook at once."),
        page("Settings", "You can export an invoice here, or cancel a plan, or pick another colour for the page."),
        page("Exporting invoices", "Choose a month, and the file is made for you within a minute."),
    ];
    let exporting: &[&str] = &["Exporting invoices"];
    leads(
        &rows,
        &[
            ("webhook", &["Events", "History"]),
            ("export invoice", exporting),
            ("how can i export my invoices", exporting),
        ],
    );
}

#[test]
fn a_document_that_shares_too_little_is_left_out() {
    let rows = titled(&["Red wool scarf", "Red kite"]);
    leads(&rows, &[("red wool scarf xl", &["Red wool scarf"]), ("red submarine periscope gasket", &[])]);
}

#[test]
fn variants_take_one_line_however_many_they_are() {
    let mut rows = titled(&["Canvas tote - Blue", "Canvas tote (large)", "Canvas deck shoes with laces"]);
    rows.extend(titled(&["Canvas tote"; 200]));
    each_way(&rows, |find| {
        let titles: Vec<String> = find("canvas").into_iter().map(|hit| hit.title).collect();
        assert!(titles.len() == 2 && titles.contains(&"Canvas deck shoes with laces".into()), "{titles:?}");
        assert_eq!(find("canvas tote blue")[0].title, "Canvas tote - Blue");
    });
}

#[test]
fn a_whole_code_or_a_titles_symbols_lead_to_their_document() {
    let product = |title, sku, barcode| json!({ "title": title, "sku": sku, "barcode": barcode });
    let mut rows =
        vec![product("Felt hat", "FH-20", "4000000000017"), product("Felt slippers", "FH-200", "4000000000024")];
    rows.extend(titled(&["The ?. operator", "Tacos 🌮"]));
    let hat: &[&str] = &["Felt hat"];
    leads(
        &rows,
        &[
            ("fh-20", hat),
            ("FH20", hat),
            ("4000000000024", &["Felt slippers"]),
            ("?.", &["The ?. operator"]),
            ("🌮", &["Tacos 🌮"]),
        ],
    );

    let folder = Folder::new();
    folder.write("d.csv", "sku,title\nFH-20,Felt hat\nFH-200,Felt slippers\n");
    folder.ok("index --corpus d.csv");
    assert!(folder.ok("complete --results 1 fh-200").ends_with("FH-200: Felt slippers\n"));
}

#[test]
fn a_name_that_a_document_has_beats_its_likelier_fix() {
    let mut rows = vec![
        json!({ "title": "Field guide", "author": "Ana Whyte" }),
        json!({ "title": "White nights", "author": "Bo Lind" }),
    ];
    rows.extend(vec![
        json!({ "body": "The white paper on the white house was read out to all who came that day." });
        900
    ]);
    leads(&rows, &[("whyte", &["Field guide"])]);
}

#[test]
fn a_result_says_which_words_of_its_title_matched_in_code_points() {
    each_way(&titled(&["🌿 Café garden hoses, green"]), |find| {
        assert_eq!(find("gardn ho")[0].matches, [7..13, 14..19])
    });
}
