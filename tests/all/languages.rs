//! Other languages, right words that the corpus lacks, and logs in which many people make one typo.

use std::sync::Arc;

use respell::{Options, Sources, Speller, Verdict};

use crate::fixtures::*;

#[test]
fn letters_that_are_the_same_to_their_users_meet() {
    let turkish = speller(&[("İzmir kırmızı halı", 9), ("İnce çorap", 9)]);
    check(&turkish, &[("izmir", "izmir"), ("İzmri", "İzmir"), ("kirmizi hali", "kırmızı halı")]);
    let german = speller(&[("Schlüssel für Möbel", 9), ("Steuererklärung", 9), ("Schlumpf", 30)]);
    check(&german, &[("schluessel fuer moebel", "schlüssel für möbel"), ("steuererklaerung", "steuererklärung")]);
    opens(&german, &[("schlue", "schlüssel")]);
    let japanese = speller(&[("テレビ スタンド", 9), ("りんご ジュース", 9)]);
    check(&japanese, &[("てれび", "テレビ"), ("リンゴ", "りんご")]);
    opens(&japanese, &[("すた", "スタンド")]);
    let persian = speller(&[("یخچال کوچک", 9)]);
    check(&persian, &[("يخچال كوچك", "یخچال کوچک")]);
    opens(&persian, &[("يخ", "یخچال")]);
}

#[test]
fn an_elided_word_is_a_word_of_its_own() {
    let french = speller(&[("poignée de l'armoire", 9), ("étagère blanche", 9)]);
    unchanged(&french, &["armoire", "pied d'étagère", "poignée d’armoire"]);
    check(&french, &[("l'armiore", "l'armoire"), ("d'etagere", "d'étagère")]);
    opens(&french, &[("l'éta", "l'étagère"), ("poignée de l", "poignée de l'armoire")]);
}

#[test]
fn latin_letters_are_read_as_another_alphabet_or_as_pinyin_but_only_offered() {
    let russian = speller(&[("чайник электрический", 9), ("щетка зубная", 9)]);
    check(&russian, &[("chaynik", "чайник"), ("chajnik", "чайник"), ("schetka zubnaya", "щетка зубная")]);
    opens(&russian, &[("elektri", "электрический")]);
    let chinese = speller(&[("电脑桌", 9), ("电饭锅", 9)]);
    check(&chinese, &[("diannao", "电脑"), ("dianfanguo", "电饭锅")]);
    assert_eq!(chinese.correct("diannao", &Options::default()).unwrap().verdict, Verdict::Offer);
}

#[test]
fn a_character_that_sounds_or_looks_alike_is_fixed() {
    let chinese = speller(&[("儿童自行车", 20), ("不锈钢保温杯", 20), ("纯棉毛巾", 20), ("未来城市", 20)]);
    let fixes = [
        ("儿童自形车", "儿童自行车"),
        ("保文杯", "保温杯"),
        ("不锈钢宝闻杯", "不锈钢保温杯"),
        ("末来城市", "未来城市"),
    ];
    check(&chinese, &fixes);
    unchanged(&chinese, &["儿童毛巾", "城市自行车"]);
}

#[test]
fn a_completion_without_spaces_ends_on_a_whole_word() {
    let japanese = speller(&[("アカウントを削除する", 9), ("アカウントの設定", 9), ("カウンターを表示", 40)]);
    let list = completions(&japanese, "アカ");
    assert!(!list.is_empty() && list.iter().all(|text| text.starts_with("アカウント")), "{list:?}");
}

#[test]
fn context_chooses_among_real_syllables_with_other_accents() {
    let vietnamese = speller(&[("sửa chữa xe máy", 30), ("sữa tươi nguyên chất", 40), ("mây trắng", 20)]);
    check(
        &vietnamese,
        &[("sữa chữa xe máy", "sửa chữa xe máy"), ("xe mây", "xe máy"), ("sua chua xe may", "sửa chữa xe máy")],
    );
    unchanged(&vietnamese, &["sữa tươi", "mây trắng"]);
}

/// An index of made-up words, in which each stem takes three endings but the last takes two.
fn inflected(extra: impl FnOnce(&Folder, &mut Sources)) -> Arc<Speller> {
    let (folder, mut sources, mut random) = (Folder::new(), Sources::default(), fastrand::Rng::with_seed(5));
    let mut syllable = || {
        format!(
            "{}{}",
            random.choice("бвгдзклмнпрст".chars().collect::<Vec<_>>()).unwrap(),
            ['а', 'о', 'у', 'е'][random.usize(..4)]
        )
    };
    let stems: Vec<String> = (0..400).map(|_| format!("{}{}{}н", syllable(), syllable(), syllable())).collect();
    let mut text: String =
        stems.iter().flat_map(|stem| ["а", "ами", "ой"].map(|ending| format!("{stem}{ending}\n"))).collect();
    text += "лучина\nлучиной\nличинами\nморковка\n";
    sources.corpus.push(folder.write("corpus.txt", text));
    extra(&folder, &mut sources);
    build(&folder, sources).speller("default").unwrap()
}

fn chance_of_being_right(speller: &Speller, word: &str) -> f32 {
    let suggestions = speller.correct(word, &Options::default()).unwrap().suggestions;
    suggestions.iter().find(|found| found.text == word).map_or(0.0, |found| found.probability)
}

#[test]
fn an_unseen_form_of_a_known_stem_is_plausible() {
    // Both are one vowel from `личинами`, but only the first has a stem that the corpus knows.
    let speller = inflected(|_, _| {});
    assert!(chance_of_being_right(&speller, "лучинами") > 2.0 * chance_of_being_right(&speller, "лычинами"));
}

#[test]
fn an_unseen_form_of_a_known_stem_is_a_fix() {
    let with = |rules: &str| {
        inflected(|folder, sources| {
            sources.corpus.push(folder.write("more.txt", "дрезина\nдрезиной\n".repeat(3)));
            sources.rules.push(folder.write("rules.toml", rules));
        })
    };
    let speller = with("");
    check(&speller, &[("дрезиннами", "дрезинами"), ("дерзинами", "дрезинами"), ("дрезинами", "дрезинами")]);
    let offers_it = |speller: &Speller, only_matching| {
        let mut options = Options::default();
        options.only_matching = only_matching;
        speller.correct("дрезиннами", &options).unwrap().suggestions.iter().any(|found| found.text == "дрезинами")
    };
    assert!(!offers_it(&speller, true), "no document holds it");
    assert!(!offers_it(&with("block = ['дрезина', 'дрезиной']"), false));
}

/// A header, four hundred empty centibels, and then the words of one in ten thousand.
fn wordfreq_file(word: &str) -> Vec<u8> {
    let mut packed = b"\xDC\x01\x92\x82\xA6format\xA2cB\xA7version\x01".to_vec();
    packed.extend([0x90; 400]);
    packed.extend([&[0x91, 0xA0 + word.len() as u8], word.as_bytes()].concat());
    packed
}

#[test]
fn a_background_vouches_for_words_that_the_corpus_lacks() {
    let packed = wordfreq_file("парковка");
    let text = "парковка\t5\nи\t50000\n".as_bytes();
    for (name, bytes) in [("small_ru.msgpack", &packed[..]), ("ru.tsv", text)] {
        let speller = inflected(|folder, sources| sources.background.push(folder.write(name, bytes)));
        check(&speller, &[("парковка", "парковка"), ("паркоква", "парковка"), ("морквока", "морковка")]);
    }
    let folder = Folder::new();
    folder.write("corpus.txt", "свежая морковка\n");
    folder.write("cut.msgpack", &packed[..100]);
    folder.fails("index --corpus corpus.txt --background cut.msgpack", &["cut.msgpack", "wordfreq"]);
    let says = |args: &str| String::from_utf8(folder.run(args, "").stderr).unwrap().contains("--background");
    folder.write("ru.tsv", text);
    assert_eq!(
        [says("index --corpus corpus.txt"), says("index --corpus corpus.txt --background ru.tsv")],
        [true, false]
    );
    folder.write("more.csv", "id,title\n1,лук\n");
    folder.ok("upsert more.csv");
    folder.ok("fold");
    assert_eq!(folder.ok("correct паркоква"), "парковка\n");
}

#[test]
fn wordfreq_gives_no_case_folded_word() {
    for (code, line, folded, typo, right) in [
        ("el", "καρέκλα γραφείου", "ποταμόσ", "ποταμμός", "ποταμός"),
        ("de", "Tisch für den Garten", "fussball", "fußbakl", "fußball"),
    ] {
        let (folder, mut sources) = (Folder::new(), Sources::default());
        sources.corpus.push(folder.write("corpus.txt", line));
        sources.background.push(folder.write(&format!("small_{code}.msgpack"), wordfreq_file(folded)));
        check(&build(&folder, sources).speller("default").unwrap(), &[(right, right), (typo, right)]);
    }
}

#[test]
fn a_hunspell_dictionary_is_read_as_its_manual_says() {
    let affixes = "SET UTF-8\nNOSUGGEST !\nONLYINCOMPOUND c\nFORBIDDENWORD f\nNEEDAFFIX n\nCIRCUMFIX x\n\
        SFX A Y 1\nSFX A 0 able/S .\nSFX S Y 2\nSFX S 0 s [^y]\nSFX S y ies y\n\
        PFX G Y 1\nPFX G 0 ge/x .\nSFX T Y 1\nSFX T 0 t/Gx .\nPFX R Y 1\nPFX R 0 re .\n";
    let stems = "8\ndrink/AR po:verb\nvelmish/!S\nfugen/cS\nsheep/S\nsheeps/f\nquor/nS\nspiel/T\nberry/S is:plural\n";
    let folder = Folder::new();
    folder.write("a.aff", affixes);
    folder.write("a.dic", stems);
    folder.ok("index --lexicon a.dic --set language=other");
    let speller = respell::Store::open(folder.path("respell-store")).unwrap().speller("default").unwrap();
    let is_word = |word: &&str| {
        let correction = speller.correct(word, &Options::default()).unwrap();
        correction.verdict == Verdict::Correct
    };
    let words = ["drink", "drinkable", "redrinkables", "velmish", "velmishs", "sheep", "quors", "gespielt", "berries"];
    let others = ["verb", "plural", "fugen", "fugens", "sheeps", "quor", "spielt", "gespiel", "berrys"];
    assert_eq!(words.into_iter().chain(others).filter(is_word).collect::<Vec<_>>(), words);
    assert_eq!((best(&speller, "velmihs"), completions(&speller, "velm")), ("velmihs".into(), Vec::new()));
}

#[test]
fn a_dictionary_that_makes_too_many_words_is_cut_short_and_says_so() {
    let folder = Folder::new();
    let letters =
        |n: usize| [n % 26, n / 26 % 26, n / 676].map(|at| char::from(b'a' + at as u8)).iter().collect::<String>();
    let rules = |kind: &str| (0..20).map(|n| format!("{kind} 0 {} .\n", letters(n))).collect::<String>();
    folder.write("a.aff", format!("PFX P Y 20\n{}SFX S Y 20\n{}", rules("PFX P"), rules("SFX S")));
    folder.write("a.dic", (0..10_000).map(|n| format!("vel{}/PS\n", letters(n))).collect::<String>());
    let said = String::from_utf8(folder.run("index --lexicon a.dic", "").stderr).unwrap();
    assert!(said.contains("with one suffix") && said.contains("210,000 distinct"), "{said}");
}

#[test]
fn a_variant_that_many_people_type_is_still_a_typo() {
    let titles = [("Sable Knight", 2), ("Starforge Legends", 2), ("Frost Valley", 2)];
    let log = [
        ("sable knight", 200),
        ("sabel knight", 12),
        ("starforge", 150),
        ("star forge", 15),
        ("frost valley", 120),
        ("frostvalley", 14),
        ("forst valley", 9),
        ("gift card", 40),
    ];
    let speller = speller_of(&titles, &log, "");
    let fixes = [
        ("sabel knight", "sable knight"),
        ("star forge", "starforge"),
        ("frostvalley", "frost valley"),
        ("forst valley", "frost valley"),
    ];
    check(&speller, &fixes);
    unchanged(&speller, &["gift card", "starforge"]);
}

#[test]
fn a_word_that_was_logged_once_is_never_a_fix() {
    let with_users = |users| {
        speller_of(&[("garden hose", 9)], &[("velmontique", users)], "").with_setting("min-users", "1").unwrap()
    };
    assert_eq!([1, 4].map(|users| best(&with_users(users), "velmontiqeu")), ["velmontiqeu", "velmontique"]);
}

#[test]
fn a_near_miss_of_a_hyphenated_name_is_fixed() {
    check(
        &speller(&[("Krud-Kutter degreaser", 20), ("garden hose", 9)]),
        &[("krudcuter degreaser", "krud-kutter degreaser")],
    );
}

fn language_of(titles: &str, flags: &str) -> (String, String) {
    let folder = Folder::new();
    folder.write("corpus.txt", titles.replace('|', "\n"));
    let said = String::from_utf8(folder.run(&format!("index --corpus corpus.txt {flags}"), "").stderr).unwrap();
    let described: serde_json::Value = serde_json::from_str(&folder.ok("describe")).unwrap();
    let name = said.lines().find_map(|line| line.strip_prefix("Language: ")).unwrap_or(&said);
    (described["language"].as_str().unwrap().into(), name.into())
}

#[test]
fn the_language_is_detected_and_shown() {
    for (code, name, titles) in [
        ("en", "English", "garden hose with reel|chair for the office"),
        ("es", "Spanish", "silla de oficina con ruedas|mesa para el jardín y la terraza"),
        ("pt", "Portuguese", "cadeira com rodas|mesa da cozinha em madeira|capa para o sofá"),
        ("fr", "French", "chaise de bureau à roulettes|table pour le jardin et la terrasse"),
        ("it", "Italian", "sedia da ufficio con ruote|tavolo per il giardino di legno"),
        ("de", "German", "Bürostuhl mit Rollen|Tisch für den Garten und Balkon"),
        ("nl", "Dutch", "bureaustoel met wielen|tafel voor het terras van hout"),
        ("pl", "Polish", "krzesło do biura z kółkami|stół na taras dla dzieci"),
        ("ru", "Russian", "кресло для офиса с колесами|стол из дуба и стулья"),
        ("uk", "Ukrainian", "крісло для офісу з колесами|стіл із дуба та стільці"),
        ("tr", "Turkish", "ofis için tekerlekli sandalye|masa ve sandalye ile takım"),
        ("el", "Greek", "καρέκλα γραφείου"),
        ("ar", "Arabic", "كرسي مكتب مع عجلات|طاولة من الخشب في الحديقة"),
        ("fa", "Persian", "صندلی اداری با چرخ|میز برای باغ از چوب"),
        ("ko", "Korean", "사무용 의자|원목 식탁"),
        ("ja", "Japanese", "事務用の椅子|木製のテーブル"),
        ("zh", "Chinese", "办公椅|实木餐桌"),
        ("vi", "Vietnamese", "ghế cho văn phòng|bàn và ghế của trẻ em"),
    ] {
        assert_eq!(language_of(titles, ""), (code.into(), name.into()));
    }
}

#[test]
fn english_names_do_not_make_a_catalogue_english() {
    let spanish = "Apple Magic Mouse con cable|Funda para Smart Watch Sport|Power Bank de Wireless Charger Black";
    assert_eq!(language_of(spanish, "").0, "es");
    assert_eq!(language_of("мышь Apple Magic Mouse|чехол Smart Watch Sport|наушники Wireless Black", "").0, "ru");
}

#[test]
fn a_text_of_many_languages_or_with_foreign_letters_is_in_no_listed_one() {
    let links = ["de la", "de los", "sur le", "am", "di", "do", "van het", "nad"];
    let name = |n: usize| format!("Qo{}{}zu", char::from(b'a' + (n % 26) as u8), char::from(b'a' + (n / 26) as u8));
    let towns: Vec<String> = (0..300).map(|n| format!("{} {} {}", name(n), links[n % 8], name(n + 300))).collect();
    assert_eq!(language_of(&towns.join("|"), "").0, "other");
    assert_eq!(language_of("кућа за одмор и башта|љуљашка за децу од дрвета|сто и столице", "").0, "other");
}

#[test]
fn the_language_can_be_set() {
    let code = |flags| language_of("garden hose with reel", flags).0;
    let flags = ["--set language=es", "--set language=German", "--set language=sv", "--set language=other"];
    assert_eq!(flags.map(code), ["es", "de", "sv", "other"]);
    assert_eq!(["--set language=mk", "--set language=is", "--set language=nb"].map(code), ["mk", "is", "nb"]);
    assert_eq!(language_of("silla de oficina con ruedas y mesa", "--set language=en").0, "en");
    let folder = Folder::indexed("garden hose\n");
    folder.fails("index --set language=elvish", &["`elvish`", "es, pt"]);
    folder.fails("correct hose --set language=es", &["respell index --set language=es"]);
}

#[test]
fn no_suggestion_ends_on_a_stop_word_or_loses_one() {
    let spanish = speller(&[("silla de oficina", 9), ("silla de comedor con ruedas", 5), ("mesa para el jardín", 5)]);
    let list = completions(&spanish, "silla ");
    assert!(list.contains(&"silla de oficina".into()) && !list.contains(&"silla de".into()), "{list:?}");
    let french = speller(&[("l'église de la ville", 9), ("l'école et la ville", 5), ("le plan de la ville", 5)]);
    let list = completions(&french, "l'");
    assert!(!list.is_empty() && list.iter().all(|text| text.starts_with("l'é")), "{list:?}");
    let portuguese = speller(&[("cadeira com rodas", 9), ("cadeira com rodas e braços", 5), ("mesa da sala", 5)]);
    opens(&portuguese, &[("cadeira ", "cadeira com rodas")]);
}

#[test]
fn a_language_with_no_entry_takes_its_stop_words_from_the_corpus() {
    let things = ["zorpa", "quelmi", "vantu", "brisko", "mulna", "tevri", "gosha", "lirpo", "nadru", "pexil"];
    let titles: Vec<String> = things.iter().map(|thing| format!("kalumi zu {thing}")).collect();
    let list = completions(&speller(&titles.iter().map(|title| (&**title, 3)).collect::<Vec<_>>()), "kalumi ");
    assert!(!list.is_empty() && !list.contains(&"kalumi zu".into()), "{list:?}");
}

#[test]
fn a_singular_and_its_plural_are_one_in_every_language() {
    let spanish = speller(&[("colchón de cuna", 5), ("colchones para la cama", 5), ("colchón", 5), ("colchones", 5)]);
    let list = completions(&spanish, "colch");
    assert_eq!(list.iter().filter(|text| !text.contains(' ')).count(), 1, "{list:?}");
    let english = speller(&[("drills cordless", 5), ("batteries charger", 5), ("drill bit", 2), ("battery acid", 2)]);
    opens(&english, &[("drill co", "drill cordless"), ("battery ch", "battery charger")]);
}

#[test]
fn capitals_are_those_of_the_language() {
    let turkish = speller(&[("iletişim ve ışık için", 9), ("bilgi ile bilim", 9)]);
    check(&turkish, &[("İLETİŞMİ", "İLETİŞİM"), ("IŞIK", "IŞIK")]);
    opens(&turkish, &[("İLETİŞİM VE I", "İLETİŞİM VE IŞIK"), ("BİLG", "BİLGİ")]);
    let greek = speller(&[("καφές φίλτρου", 9), ("καρέκλα γραφείου", 9)]);
    for (speller, typed) in [(&greek, "ΚΑΦΕΣ ΦΙΛΤΡΟΥ"), (&turkish, "IŞIK")] {
        let correction = speller.correct(typed, &Options::default()).unwrap();
        assert_eq!((correction.verdict, &*correction.suggestions[0].text), (Verdict::Correct, typed));
    }
    check(&greek, &[("ΚΑΡΕΛΚΑ", "ΚΑΡΕΚΛΑ")]);
}

/// An index of one line, with word frequencies as its background.
fn with_frequencies(line: &str, frequencies: &str) -> Arc<Speller> {
    let (folder, mut sources) = (Folder::new(), Sources::default());
    sources.corpus.push(folder.write("corpus.txt", line));
    sources.background.push(folder.write("frequencies.tsv", frequencies));
    build(&folder, sources).speller("default").unwrap()
}

#[test]
fn a_right_word_is_not_replaced_by_a_rarer_spelling_of_itself() {
    let french = "le\t9000000\nporte\t30000\nporté\t6000\nétagère\t900\netagere\t4\n";
    let french = with_frequencies("Le chat est dans la maison et il dort sur le lit", french);
    check(&french, &[("porte", "porte"), ("porté", "porté"), ("etagere", "étagère")]);
    let persian = with_frequencies("این یک کتاب خوب است", "و\t9000000\nزندگی\t50000\nزندگي\t900\n");
    unchanged(&persian, &["زندگی"]);
    unchanged(&speller(&[("تاریخ جهان", 30), ("تأریخ کهن", 1)]), &["تاریخ"]);
}

#[test]
fn frequencies_do_not_vouch_for_a_common_misspelling() {
    let frequencies = "de\t9000000\nbicicleta\t40000\nbicileta\t20\nbicoca\t20\n";
    let spanish = with_frequencies("La casa de mi madre es una de las más grandes", frequencies);
    check(&spanish, &[("bicileta", "bicicleta"), ("bicoca", "bicoca")]);
}

#[test]
fn automatic_frequencies_are_found_by_python_or_else_it_says_how_to_get_them() {
    let folder = Folder::new();
    folder.write("corpus.txt", "свежая морковка и лук\n");
    let index = |python: &str| {
        let python = folder.write("bin/python3", format!("#!/bin/sh\n{python}\n"));
        std::fs::set_permissions(python, std::os::unix::fs::PermissionsExt::from_mode(0o755)).unwrap();
        let mut command = folder.command("index --corpus corpus.txt --set language=ru --background auto");
        String::from_utf8(command.env("PATH", folder.path("bin")).output().unwrap().stderr).unwrap()
    };
    let found = format!("echo {}", folder.path("wordfreq").display());
    assert!(index("exit 1").contains("pip install wordfreq"));
    assert!(index(&found).contains("no list for the index's language, `ru`"));
    folder.write("wordfreq/data/small_ru.msgpack.gz", gzip(&wordfreq_file("парковка")));
    assert!(index(&found).contains("Built"));
    assert_eq!(folder.ok("correct паркоква"), "парковка\n");
}

#[test]
fn turkish_that_is_typed_without_its_marks_gets_them() {
    let turkish = speller(&[("öğretmenimizin güzel kitabı ve bir çanta", 9), ("bu çocuk için küçük bir şişe", 9)]);
    check(&turkish, &[("ogretmenimizin kitabi", "öğretmenimizin kitabı"), ("kucuk sise", "küçük şişe")]);
}
