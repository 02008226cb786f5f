//! What is written with other signs, digits, letters or abbreviations than were typed.

use respell::{Options, Speller, Verdict};

use crate::fixtures::*;

#[track_caller]
fn finds_first(speller: &Speller, cases: &[(&str, &str)]) {
    let mut options = Options::default();
    options.results = 3;
    let first = |typed| speller.complete(typed, &options).unwrap().results.first().map(|hit| hit.title.clone());
    let found: Vec<_> = cases.iter().map(|&(typed, _)| first(typed).unwrap_or_default()).collect();
    assert_eq!(found, Vec::from_iter(cases.iter().map(|case| case.1)));
}

fn titled(titles: &str) -> std::sync::Arc<Speller> {
    speller(&titles.split('|').map(|title| (title, 1)).collect::<Vec<_>>())
}

#[test]
fn a_number_finds_its_document_however_either_writes_it() {
    let shop = titled(
        "Heater 3,000 watts|Heater 5,000 watts|Pump 900 gph|Pump 1500 gph|Pipe ¼ inch|Pipe ¾ inch|Bolt 1/8 inch|\
         Bolt 3/8 inch|Frame 4×6|Frame 5×7|Rug 3x5|Rug 6x9",
    );
    let cases = [
        ("heater 5000", "Heater 5,000 watts"),
        ("pump 1,500", "Pump 1500 gph"),
        ("pipe 3/4", "Pipe ¾ inch"),
        ("bolt ⅜", "Bolt 3/8 inch"),
        ("frame 5x7", "Frame 5×7"),
        ("frame 5 x 7", "Frame 5×7"),
        ("rug 6×9", "Rug 6x9"),
    ];
    finds_first(&shop, &cases);
    opens(&shop, &[("pipe ¾ i", "pipe ¾ inch"), ("heater 500", "heater 5,000"), ("5000wa", "5,000 watts")]);
    let answer = shop.correct("heater 5000 wtats", &Options::default()).unwrap();
    assert_eq!([&*answer.suggestions[0].text, &answer.search_for[0]], ["heater 5000 watts", "heater 5,000 watts"]);
}

#[test]
fn digits_of_every_script_meet() {
    let persian = titled("گوشی سپهر ۱۲|گوشی سپهر ۱۴|کابل 14 متری|کابل 30 متری");
    finds_first(
        &persian,
        &[("گوشی سپهر 14", "گوشی سپهر ۱۴"), ("کابل ۳۰ م", "کابل 30 متری"), ("کابل ١٤ ", "کابل 14 متری")],
    );
    finds_first(&titled("कक्षा १० गणित|कक्षा १२ गणित"), &[("कक्षा 12 ग", "कक्षा १२ गणित")]);
    finds_first(&titled("เล่ม ๑๐|เล่ม ๑๒"), &[("เล่ม 12", "เล่ม ๑๒")]);
}

#[test]
fn a_letter_that_looks_the_same_in_another_alphabet_is_mended() {
    let parts = titled("Свеча K16|Свеча K20|Бумага А3|Бумага А4|Принтер HP");
    check(
        &parts,
        &[("свеча К20", "свеча K20"), ("бумага A4", "бумага А4"), ("принтер НР", "принтер HP"), ("cвеча", "свеча")],
    );
    finds_first(&parts, &[("свеча к20", "Свеча K20"), ("бумага a4", "Бумага А4"), ("cвеча k16", "Свеча K16")]);
}

#[test]
fn a_name_is_found_without_its_signs_and_by_its_initials() {
    let music =
        titled("Ca$hew live|W!ld Harbour vinyl|D'Orsay quartet|The Fall of the Glass Tower|Æsir songs|Manœuvre");
    let cases = [
        ("cashe", "ca$hew"),
        ("ca$", "ca$hew"),
        ("wild ha", "w!ld harbour"),
        ("dorsa", "d'orsay"),
        ("fotgt", "the fall of the glass tower"),
        ("aesi", "æsir"),
        ("manoeu", "manœuvre"),
    ];
    opens(&music, &cases);
    check(&titled("D'Cruz pickle|Garden hose"), &[("dcruz pickle", "d'cruz pickle")]);
    check(&music, &[("aesir", "æsir"), ("wild horses", "wild horses")]);
    assert_eq!(music.correct("wild harbour", &Options::default()).unwrap().search_for[0], "w!ld harbour");
}

#[test]
fn an_abbreviation_and_its_word_find_each_other() {
    let places = titled("Dr. Pell Clinic|Doctor Amory House|Fort Denby|Ft. Wick|Mill Street Inn");
    finds_first(
        &places,
        &[("doctor pel", "Dr. Pell Clinic"), ("dr. amo", "Doctor Amory House"), ("ft denby", "Fort Denby")],
    );
    assert_eq!(places.correct("mill st inn", &Options::default()).unwrap().search_for[0], "mill street inn");
}

#[test]
fn a_typed_mark_stays_with_the_name_that_has_it() {
    let tools = speller(&[(".ENV loader", 3), ("Env report card", 3), ("Inkpot++ themes", 3), ("Inkpot manual", 3)]);
    for (typed, has, lacks) in [(".en", ".env loader", "report"), ("inkpot++ ", "inkpot++ themes", "manual")] {
        let list = completions(&tools, typed);
        assert!(list.contains(&has.into()) && list.iter().all(|line| !line.contains(lacks)), "{list:?}");
    }
}

#[test]
fn marks_that_people_leave_out_come_back() {
    let arabic = speller(&[("أحذية الأطفال", 3), ("إبريق شاي", 3), ("كِتَاب جديد", 3)]);
    check(&arabic, &[("احذية الاطفال", "أحذية الأطفال"), ("ابريق", "إبريق"), ("كتاب", "كتاب")]);
    check(&speller(&[("تأمین آب برای شهر و روستا در ایران", 3)]), &[("تامین اب", "تامین آب")]);
    assert_eq!(arabic.correct("إبريق", &Options::default()).unwrap().verdict, Verdict::Correct);
    opens(&speller(&[("ז׳קט עור", 3), ("תנ״ך מאויר", 3)]), &[("ז'ק", "ז׳קט"), ("זקט", "ז׳קט"), ("תנ\"ך", "תנ״ך")]);
    opens(&speller(&[("काग़ज़ का थैला", 3), ("चाँदी", 3)]), &[("कागज", "काग़ज़"), ("चांद", "चाँदी")]);
}

#[test]
fn a_letter_of_thai_lao_or_khmer_may_still_gain_its_vowel() {
    opens(
        &speller(&[("น้ำดื่ม", 3), ("หนังสือเรียน", 3), ("เก้าอี้ไม้", 3)]),
        &[("หนังส", "หนังสือ"), ("เก้าอ", "เก้าอี้"), ("น้", "น้ำ")],
    );
    opens(&speller(&[("ໂທລະສັບມືຖື", 3), ("ປຶ້ມຮຽນ", 3)]), &[("ໂທລະສ", "ໂທລະສັບ")]);
    opens(&speller(&[("សៀវភៅថ្មី", 3), ("ទូរស័ព្ទដៃ", 3)]), &[("សៀវភ", "សៀវភៅ"), ("ទូរស", "ទូរស័ព្ទ")]);
}
