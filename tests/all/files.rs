//! Files as people save them.

use std::path::PathBuf;

use respell::{Options, Report, Sources, Speller, Store};

use crate::fixtures::*;

/// What an index holds, in enough detail to show a misread.
#[derive(Debug, PartialEq)]
struct Contents {
    counts: [u64; 5],
    fields: Vec<String>,
    answers: Vec<respell::Correction>,
}

type Kind = fn(&mut Sources) -> &mut Vec<PathBuf>;
const CORPUS: Kind = |sources| &mut sources.corpus;
const LOG: Kind = |sources| &mut sources.log;

fn index(kind: Kind, name: &str, bytes: &[u8], adjust: fn(&mut Sources)) -> respell::Result<(Folder, Store, Report)> {
    let (folder, mut sources) = (Folder::new(), Sources::default());
    kind(&mut sources).push(folder.write(name, bytes));
    adjust(&mut sources);
    let store = Store::create(folder.path("store"))?;
    let report = {
        let mut build = respell::Build::from(sources);
        build.settings.insert("min-users".into(), "1".into());
        store.build("default", &build)?
    };
    Ok((folder, store, report))
}

fn contents(kind: Kind, name: &str, bytes: &[u8]) -> Contents {
    let (_folder, store, _) = index(kind, name, bytes, |_| {})
        .unwrap_or_else(|error| panic!("{error} for {:?}", String::from_utf8_lossy(bytes)));
    let (index, speller) = (store.describe("default").unwrap(), store.speller("default").unwrap());
    let answers = ["creme brulee torche", "gardn hose", "velmnt"]
        .map(|query| speller.correct(query, &Options::default()).unwrap());
    Contents {
        counts: [index.documents, index.words, index.vocabulary, index.users, index.reformulations],
        fields: index.fields,
        answers: answers.into(),
    }
}

/// The same text as other programs save it.
fn resaved(text: &str) -> Vec<Vec<u8>> {
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let marked = format!("\u{FEFF}{text}");
    vec![
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.trim_end().into(),
        format!("\n{text}\n\n").into(),
        text.replace('è', "e\u{300}").into(),
        gzip(text.as_bytes()),
    ]
}

/// The same comma-separated table as other programs lay it out.
fn relaid(table: &str) -> Vec<String> {
    let (header, rows) = table.split_once('\n').unwrap();
    let quoted = table.lines().map(|line| format!("\"{}\"\n", line.replace(',', "\",\""))).collect();
    let mut tables = vec![
        format!("{}\n{rows}", header.to_uppercase()),
        format!("Export of 3 March\n\n{table}"),
        format!("Export,,\n{table},,\n"),
        quoted,
    ];
    tables.extend([";", "\t", "|", ", "].map(|separator| table.replace(',', separator)));
    tables.push(table.replace('\n', "\n\n"));
    tables
}

#[test]
fn every_kind_of_file_reads_the_same_however_it_was_saved() {
    let files: [(Kind, &str, &str); 10] = [
        (CORPUS, "a.csv", "id,title,brand\n1,Crème brûlée torch,Velmont\n2,Garden hose,Brantley\n"),
        (
            CORPUS,
            "a.jsonl",
            "{\"id\": 1, \"title\": \"Crème brûlée torch\"}\n{\"id\": 2, \"title\": \"Garden hose\"}\n",
        ),
        (CORPUS, "a.txt", "Crème brûlée torch\nGarden hose\n"),
        (CORPUS, "a.md", "# Crème brûlée torch\n\nA *garden* hose\n"),
        (CORPUS, "a.html", "<title>Crème brûlée torch</title>\n<p>Garden hose\n"),
        (CORPUS, "a.eml", "From: ann@example.org\nSubject: Garden hose\n\nA crème brûlée torch\n"),
        (
            LOG,
            "a.csv",
            "user,time,query\na,2026-03-14 10:00:00,gardn hose\na,2026-03-14 10:00:09,garden hose\nb,2026-03-14 11:00:00,crème brûlée torch\n",
        ),
        (LOG, "a.txt", "garden hose\ncrème brûlée torch\n"),
        (|sources| &mut sources.counts, "a.csv", "ngram,count\ngarden hose,1200\ncrème brûlée torch,40\n"),
        (|sources| &mut sources.lexicon, "a.txt", "velmont\ncrème\nbrûlée\n"),
    ];
    for (kind, name, text) in files {
        let clean = contents(kind, name, text.as_bytes());
        assert!(clean.answers[0].suggestions[0].text.starts_with("crème brûlée"), "{name}: {clean:?}");
        let tables = if name.ends_with("csv") { relaid(text) } else { Vec::new() };
        for bytes in resaved(text).into_iter().chain(tables.into_iter().map(String::into_bytes)) {
            assert_eq!(contents(kind, name, &bytes), clean, "{name}: {:?}", String::from_utf8_lossy(&bytes));
        }
    }
}

#[test]
fn rules_and_labelled_sets_pass_through_the_same_reader() {
    let folder = Folder::indexed("garden hose\ncrème brûlée\n");
    for bytes in resaved("[replace]\n\"flan\" = \"crème brûlée\"\n") {
        folder.write("rules.toml", bytes);
        folder.ok("rules rules.toml");
        assert_eq!(folder.ok("correct flan").replace("e\u{300}", "è"), "crème brûlée\n");
    }
    let set = "typed,intended\ngardn hose,garden hose\ncrème brulé,crème brûlée\n";
    for bytes in resaved(set).into_iter().chain(relaid(set).into_iter().map(String::into_bytes)) {
        folder.write("set.csv", bytes);
        assert!(folder.ok("eval set.csv --json").starts_with(r#"{"queries":2,"misspelled":2,"fixed":100.0"#));
    }
}

#[test]
fn logs_come_in_many_layouts() {
    let clean = contents(LOG, "a.csv", b"user,time,query,clicked\na,0,gardn hose,0\na,9,garden hose,1\n");
    assert_eq!(clean.counts[3..], [1, 2]);
    let others = [
        (
            "aol.txt",
            "AnonID\tQuery\tQueryTime\tItemRank\tClickURL\n7\tgardn hose\t2006-03-01 07:17:12\n7\tgarden hose\t2006-03-01 07:17:30\t1\thttp://example.org\n",
        ),
        (
            "a.jsonl",
            r#"{"q": "garden hose", "user_id": 7, "ts": 1772643919, "clicked": true}
{"q": "gardn hose", "user_id": 7, "ts": 1772643909, "clicked": false}"#,
        ),
        (
            "a.csv",
            "Date,Time,Visitor ID,Search term,Clicks\n31/03/2026,11:59:55 PM,7,gardn hose,0\n01/04/2026,12:00:05 AM,7,garden hose,2\n",
        ),
    ];
    for (name, text) in others {
        let read = contents(LOG, name, text.as_bytes());
        assert_eq!(read.counts[2..], clean.counts[2..], "{name}");
    }
    let headerless = b"A1\t970916105432\t\"gardn hose\nA1\t970916105440\tgarden hose\n";
    assert!(index(LOG, "a.tsv", headerless, |_| {}).err().unwrap().to_string().contains("--log-columns"));
    let (_folder, store, _) = index(LOG, "a.tsv", headerless, |sources| {
        sources.reading.log_columns = ["user", "time", "query"].map(String::from).into()
    })
    .unwrap();
    assert_eq!(store.reformulations("default").unwrap()[0].from, "gardn");
}

#[test]
fn bad_rows_are_reported_by_line_and_a_mostly_bad_file_is_refused() {
    let (.., report) = index(LOG, "a.csv", b"query,time\nhose,1\n\nlamp,soon\nsink,3\n", |_| {}).unwrap();
    assert_eq!(report.bad_rows, 1);
    assert!(report.warnings[0].contains("a.csv, line 4: `soon` is not a time"), "{report:?}");
    let refusal = |kind: Kind, name: &str, bytes: &[u8]| index(kind, name, bytes, |_| {}).err().unwrap().to_string();
    assert!(
        refusal(CORPUS, "a.jsonl", b"{\"title\": \"hose\"}\nnot json\nnor this\n").contains("line 2: not valid JSON")
    );
    assert!(refusal(CORPUS, "a.csv", b"id,title\n1,hose\n2,\"lamp\n3,sink\n").contains("line 3: a quote opens here"));
    assert!(refusal(CORPUS, "a.txt.gz", &gzip(jumble(99).as_bytes())[..200]).contains("cut short"));
    assert!(refusal(CORPUS, "a.json", format!("{}1", "[".repeat(200)).as_bytes()).contains("not valid JSON"));
    assert!(
        refusal(|sources| &mut sources.rules, "a.toml", b"block = []\nprotekt = []\n")
            .contains("line 2: unknown field `protekt`")
    );
}

#[test]
fn odd_cells_are_not_misread() {
    let counts: Kind = |sources| &mut sources.counts;
    let quoted = contents(counts, "a.tsv", b"\"garden hose\"\t\"1200\"\n");
    assert_eq!(quoted, contents(counts, "a.tsv", b"garden hose\t1200\n"));
    let (.., report) = index(LOG, "a.csv", b"query,clicked\nhose,1\nlamp,#VALUE!\nsink,0\n", |_| {}).unwrap();
    assert!(report.warnings[0].contains("line 3: `#VALUE!` is a spreadsheet's error"), "{report:?}");
}

#[test]
fn text_in_an_encoding_that_it_does_not_declare_is_refused_until_that_is_named() {
    let files = [
        ("a.txt", "hose\r\nrake\r\nżółta łódź\r\n"),
        ("a.csv", "id,title\n1,hose\n2,żółta łódź\n"),
        ("a.json", "[\n{\"title\": \"hose\"},\n{\"title\": \"żółta łódź\"}]"),
        ("a.eml", "Subject: hose\n\nżółta łódź\n"),
    ];
    let polish = |text| encoding_rs::WINDOWS_1250.encode(text).0;
    let is_read = |name, bytes: &[u8], adjust| {
        let (_folder, store, report) = index(CORPUS, name, bytes, adjust).unwrap();
        report.warnings.is_empty() && has(&store.speller("default").unwrap(), "żółta łódź")
    };
    for (name, text) in files {
        let refusal = index(CORPUS, name, &polish(text), |_| {}).err().unwrap().to_string();
        assert!([name, "line 3", "--encoding"].iter().all(|part| refusal.contains(part)), "{refusal}");
        // The flag is for the whole index, some of whose files may be UTF-8.
        for bytes in [&*polish(text), text.as_bytes()] {
            assert!(is_read(name, bytes, |sources| sources.reading.encoding = Some("windows-1250".into())), "{name}");
        }
    }
    assert!(is_read("a.html", &polish("<meta charset=windows-1250><p>żółta łódź"), |_| {}));

    let stray = ["hose\n".repeat(20_000).as_bytes(), "żółta łódź ".as_bytes(), b"\xC3\n"].concat();
    assert!(index(CORPUS, "a.txt", &stray, |_| {}).err().unwrap().to_string().contains("line 20001 is not UTF-8"));
    assert!(is_read("a.txt", &stray, |sources| sources.reading.encoding = Some("utf-8".into())));
}

/// Whether one document holds these words.
fn has(speller: &Speller, words: &str) -> bool {
    let mut options = Options::default();
    options.only_matching = true;
    speller.correct(words, &options).unwrap().suggestions.iter().any(|suggestion| suggestion.text == words)
}

const MESSAGE: &str = "Received: from relayhost by gatekeeper
Message-ID: <transportid@example.org>
From: =?ISO-8859-1?Q?Ren=E9e_Dufort?= <renee@example.org>
Subject: Re: =?UTF-8?B?0L7RgtGH0ZHRgg==?= budget
Content-Type: multipart/mixed; boundary=cut

--cut
Content-Type: text/html; charset=iso-8859-1
Content-Transfer-Encoding: quoted-printable

<style>.stylename {}</style><p>The caf=E9 re<b>opens</b> &amp; th=
rives</p>
--cut
Content-Type: text/plain
Content-Disposition: attachment; filename=notes.txt
Content-Transfer-Encoding: base64

YXR0YWNoZWR3b3Jk
--cut--
";

#[test]
fn mail_gives_what_people_wrote_and_nothing_else() {
    let mbox = format!(
        "From renee Tue Mar  3 10:00:00 2026\n{MESSAGE}\nFrom lee Tue Mar  3 11:00:00 2026\nFrom: lee@example.org\nSubject: velmont\n\nFrom here on\n"
    );
    let layouts = [
        ("one.eml", MESSAGE, 1),
        ("box/cur/17.host:2,S", MESSAGE, 1),
        ("box/.Sent/cur/18", MESSAGE, 1),
        ("inbox", &mbox, 2),
    ];
    for (name, text, messages) in layouts {
        let (folder, mut sources) = (Folder::new(), Sources::default());
        let path = folder.write(&format!("mail/{name}"), text);
        if name.starts_with("box") {
            std::fs::create_dir(path.parent().unwrap().with_file_name("new")).unwrap();
        }
        sources.corpus.push(folder.path("mail"));
        let store = build(&folder, sources);
        let speller = store.speller("default").unwrap();
        assert_eq!(store.describe("default").unwrap().documents, messages, "{name}");
        assert!(has(&speller, "renée dufort отчёт budget café reopens thrives"), "{name}");
        assert!(
            ["relayhost", "transportid", "stylename", "attachedword", "amp"].iter().all(|word| !has(&speller, word)),
            "{name}"
        );
    }
}

#[test]
fn quoting_and_copying_do_not_make_a_typo_trusted() {
    let (folder, mut sources) = (Folder::new(), Sources::default());
    let typo = "Please send me the quartely report before the meeting on Friday";
    for n in 0..40 {
        let quote = if n % 2 == 0 {
            format!("> {}", typo.replace(" before", "\n> before"))
        } else {
            format!("-----Original Message-----\n{typo}")
        };
        folder.write(
            &format!("mail/reply{n}"),
            format!("From: p{n}@example.org\nSubject: Re: report\n\nAgreed {n}.\n\n{quote}\n"),
        );
        folder.write(&format!("mail/copy{n}"), format!("From: ann@example.org\nSubject: report\n\n{typo}\n"));
    }
    for n in 0..12 {
        folder.write(
            &format!("mail/good{n}"),
            format!("From: lee@example.org\nSubject: {n}\n\nSee the quarterly report {n}.\n"),
        );
    }
    sources.corpus.push(folder.path("mail"));
    check(&build(&folder, sources).speller("default").unwrap(), &[("quartely report", "quarterly report")]);
}

#[test]
fn markup_nesting_and_binary_files() {
    let (folder, mut sources) = (Folder::new(), Sources::default());
    folder.write(
        "site/a.md",
        "---\ntitle: Velmont\nlayout: layoutname\n---\nSee [the **brant**ley guide](http://example.org/linktarget).\n",
    );
    folder.write("site/b.html", "<script>scriptname()</script><h1 class=classname>Quorley</h1>hall");
    folder.write("site/c.json", r#"[{"id": 1, "maker": {"name": "Dufort"}, "tags": ["marten", "osei"]}]"#);
    folder.write("site/d.json", "{\n \"items\": [{\"name\": \"Zorvan\"}, {\"name\": \"Hallam\"}]\n}");
    folder.write("site/logo.png", b"\x89PNG\r\n\x1a\n\0\0binaryword");
    sources.corpus.push(folder.path("site"));
    let store = Store::create(folder.path("store")).unwrap();
    let (report, speller) = (store.build("default", &sources.into()).unwrap(), store.speller("default").unwrap());
    assert!(
        ["velmont brantley guide", "quorley hall", "dufort marten osei", "zorvan"]
            .iter()
            .all(|words| has(&speller, words))
    );
    assert!(
        ["layoutname", "linktarget", "scriptname", "classname", "binaryword", "zorvan hallam"]
            .iter()
            .all(|words| !has(&speller, words))
    );
    assert!(report.skipped_files == 1 && report.assets == 1 && report.warnings.is_empty());
    assert!(store.describe("default").unwrap().fields.contains(&"maker.name".into()));
}

#[test]
fn flags_choose_fields_and_their_trust() {
    let folder = Folder::new();
    folder.write("a.tsv", "id\ttitle\treview\tnotes\n1\tsteel bolt\tsteel belt\tvelmont\n");
    folder.ok("index --corpus a.tsv --trust title=20");
    assert_eq!(folder.ok("correct steel~blt velmnt"), "steel bolt\nvelmont\n");
    folder.ok("index --corpus a.tsv --field title --field Review=20");
    assert_eq!(folder.ok("correct steel~blt"), "steel belt\n");
    let speller = Store::open(folder.path("respell-store")).unwrap().speller("default").unwrap();
    assert!(!has(&speller, "velmont"));
}

#[test]
fn counting_in_little_memory_gives_the_same_index() {
    let folder = Folder::new();
    folder.write("corpus.txt", jumble(60_000));
    for (store, memory) in [("small", 16), ("large", 1024)] {
        folder.ok(&format!("index --store {store} --corpus corpus.txt --memory {memory}"));
        folder.ok(&format!("backup --store {store} {store}.tar.gz"));
    }
    // Each manifest has a random mark of its index.
    let sections = |name: &str| {
        let mut archive =
            tar::Archive::new(flate2::read::GzDecoder::new(std::fs::File::open(folder.path(name)).unwrap()));
        let entries = archive.entries().unwrap().map(Result::unwrap);
        let tables = entries.filter(|entry| {
            entry.path().unwrap().starts_with("default") && !entry.path().unwrap().ends_with("manifest")
        });
        tables
            .map(|entry| std::io::Read::bytes(std::io::BufReader::new(entry)).map(Result::unwrap).collect())
            .collect::<Vec<Vec<u8>>>()
    };
    let small = sections("small.tar.gz");
    assert!(small.len() >= 8 && small == sections("large.tar.gz"));
}
