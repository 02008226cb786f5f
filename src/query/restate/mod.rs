//! Other readings of a stretch of the query: `3 way` for `three way`, and `лампа` for `kfvgf`.
//!
//! These are not typos, so no model prices them. Each [`Source`] gives a stretch, its other text and a prior.
//! Since that may change where words start and end, the restated text is read anew.

mod alphabets;
mod finder;
mod holders;
mod keyed;
mod layout;
mod literal;
mod names;
mod numbers;
mod pinyin;
mod restatement;
mod synonyms;
mod tidy;
mod units;

use self::finder::{Finder, MOST_WAYS, Source};
pub use self::holders::{holders, titles_holding};
pub use self::literal::literally;
pub use self::restatement::{Reason, Restatement};
use super::typed::Query;
use crate::order::Order;
use crate::snapshot::Snapshot;

/// Those that mend come first, and each reads what the ones before it have made.
const SOURCES: [&dyn Source; 19] = [
    &tidy::Pasted,
    &tidy::Syllables,
    &alphabets::LookAlikes,
    &layout::Layouts,
    &alphabets::Umlauts,
    &alphabets::Transliterations,
    &alphabets::Kana,
    &pinyin::Pinyin,
    &names::Elisions,
    &synonyms::Synonyms,
    &numbers::Numerals,
    &numbers::Notations,
    &units::Units,
    &units::Sizes,
    &alphabets::Spellings,
    &names::Abbreviations,
    &names::LittleWords,
    &names::Initials,
    &keyed::HalfKeyed,
];

/// What the first of the sources from `next` on mends, in the order of the text. `next` moves past that source.
pub fn mends(snapshot: &Snapshot, query: &Query, next: &mut usize) -> Vec<Restatement> {
    let mut finder = Finder { snapshot, query, found: Vec::new() };
    while let Some(source) = SOURCES.get(*next).filter(|source| source.mends() && finder.found.is_empty()) {
        source.add(&mut finder);
        *next += 1;
    }
    finder.found.order_by_key(|other| other.bytes.start);
    finder.found
}

/// The other ways to write a query, best first. Each is some restatements that do not overlap, in the order of the text.
pub fn ways(snapshot: &Snapshot, query: &Query) -> Vec<Vec<Restatement>> {
    if !snapshot.documents().exist() {
        return Vec::new();
    }
    let mut finder = Finder { snapshot, query, found: Vec::new() };
    for source in SOURCES.iter().filter(|source| !source.mends()) {
        source.add(&mut finder);
    }
    finder.found.order_by_key(|other| std::cmp::Reverse((other.bytes.len(), other.uses)));
    let overlap = |a: &Restatement, b: &Restatement| a.bytes.start < b.bytes.end && b.bytes.start < a.bytes.end;
    let (mut best, mut rivals) = (Vec::<Restatement>::new(), Vec::new());
    for other in finder.found {
        if !best.iter().any(|chosen| overlap(chosen, &other)) {
            best.push(other);
        } else if !best.iter().chain(&rivals).any(|same| same.bytes == other.bytes && same.text == other.text) {
            rivals.push(other);
        }
    }
    let mut ways = Vec::from_iter((!best.is_empty()).then(|| best.clone()));
    for rival in rivals.into_iter().take(MOST_WAYS - 1) {
        let kept: Vec<_> = best.iter().filter(|chosen| !overlap(chosen, &rival)).cloned().collect();
        ways.push([kept, vec![rival]].concat());
    }
    for way in &mut ways {
        way.order_by_key(|other| other.bytes.start);
    }
    ways
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::builder::{Builder, DEFAULT_BUDGET};
    use crate::query::{Kind, Purpose};
    use crate::snapshot::settings::Settings;
    use crate::{Document, Sources};

    fn index(titles: &str) -> Snapshot {
        let mut builder = Builder::new(DEFAULT_BUDGET);
        let documents = titles.split('|').map(|title| Document::new(title).field("title", title).into());
        builder.add_documents(documents.collect(), &Sources::default()).unwrap();
        builder.finish(Settings::default(), &mut |_| Ok(())).unwrap().snapshot
    }

    /// Each restatement as `typed>other`.
    fn shown(text: &str, all: &[Restatement]) -> String {
        let each = all.iter().map(|other| format!("{}>{}", &text[other.bytes.clone()], other.text));
        each.collect::<Vec<_>>().join(", ")
    }

    #[track_caller]
    fn best_ways(titles: &str, purpose: Purpose, cases: &[(&str, &str)]) {
        let snapshot = index(titles);
        let best =
            |text| ways(&snapshot, &Query::read(&snapshot, text, None, purpose)).into_iter().next().unwrap_or_default();
        assert_eq!(
            Vec::from_iter(cases.iter().map(|&(text, _)| shown(text, &best(text)))),
            Vec::from_iter(cases.iter().map(|case| case.1))
        );
    }

    #[test]
    fn syntax_and_codes_are_set_apart_from_words() {
        let snapshot = index("Oak table");
        let query = Query::read(&snapshot, "\"oak tabel\" AND KTB-417 ann@example.org", None, Purpose::Correction);
        let tokens = Vec::from_iter(query.tokens().iter().map(|token| (token.key(), token.kind())));
        let (word, fixed) = (Kind::Word, Kind::Fixed);
        assert_eq!(
            tokens,
            [("oak", word), ("tabel", word), ("ktb", fixed), ("417", fixed), ("ann@example.org", Kind::Address)]
        );
    }

    #[test]
    fn what_cannot_be_meant_as_typed_is_mended_with_a_prior() {
        let snapshot = index("лампа H4|чайник для дома|бумага А3|L'Oliva pesto|Tür");
        for (text, expected, prior) in [
            ("kfvgf", "kfvgf>лампа", 1.0),
            ("лампа н4", "н4>h4", 1.0),
            ("бумага A3", "A3>а3", 1.0),
            ("chaynik", "chaynik>чайник", 0.85),
            ("loliva", "loliva>l'oliva", 1.0),
            ("tuer", "tuer>tür", 1.0),
        ] {
            let found = mends(&snapshot, &Query::read(&snapshot, text, None, Purpose::Correction), &mut 0);
            assert_eq!((&*shown(text, &found), found[0].prior), (expected, prior));
        }
        assert!(mends(&snapshot, &Query::read(&snapshot, "лампа h4", None, Purpose::Correction), &mut 0).is_empty());
    }

    #[test]
    fn a_number_is_restated_as_the_titles_write_it() {
        let titles = "Heater 5,000 watts|Pump 1500 gph|Pipe ¾ inch|Hose 1½ inch|Bolt 3/8 inch|Frame 5×7|Rug 6x9|Pack of 1 200 amp fuse";
        let cases = [
            ("heater 5000", "5000>5,000"),
            ("pump 1,500", "1,500>1500"),
            ("pipe 3/4", "3/4>¾"),
            ("hose 1 1/2", "1 1/2>1½"),
            ("bolt ⅜", "⅜>3/8"),
            ("frame 5x7", "5x7>5×7"),
            ("rug 6 × 9", "6 × 9>6x9"),
            ("fuse 1200", ""),
        ];
        best_ways(titles, Purpose::Correction, &cases);
    }

    #[test]
    fn a_letter_is_a_numeral_only_after_a_name() {
        let cases = [("rally i", "i>1"), ("can i use", ""), ("rally i like", ""), ("shelf 4 x", "")];
        best_ways("Rally 1|You can 1 use|Shelf 4 10", Purpose::Correction, &cases);
    }

    #[test]
    fn only_a_unit_is_taken_for_a_unit() {
        let titles = "Cable 4 to 6 ft.|Bulb 12 pack|Fuse 6 pack|Stud 2 in. x 4 in.";
        let cases = [("4 toilets ", ""), ("4toilets ", ""), ("12pk b", "12pk>12 pack"), ("2x4 s", "2x4>2 in x 4")];
        best_ways(titles, Purpose::Completion, &cases);
    }

    #[test]
    fn a_neighbour_says_what_an_abbreviation_stands_for() {
        let cases =
            [("st. agnes", "st.>saint"), ("mill st", "st>street"), ("doctor moss", "doctor>dr"), ("st moss", "")];
        best_ways("Saint Agnes school|Mill Street bakery|Dr. Moss", Purpose::Correction, &cases);
    }

    #[test]
    fn initials_stand_for_a_title_unless_they_are_a_word() {
        let cases = [("sotdk", "sotdk>the siege of the dark keep"), ("rvk 2", "rvk>red valley kings"), ("gun", "")];
        best_ways(
            "The Siege of the Dark Keep: Gold|Red Valley Kings II|Green utility net",
            Purpose::Correction,
            &cases[..1],
        );
        best_ways("Red Valley Kings 2|Green utility net", Purpose::Correction, &cases[1..]);
    }
}
