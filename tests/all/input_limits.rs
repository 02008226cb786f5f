//! Input just past each limit, read by a process whose memory and processor time are capped.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use respell::{Error, Sources, Store};

use crate::exports::export;
use crate::fixtures::*;

const MIB: usize = 1 << 20;
const PIECES: usize = 2_000_000;
const MEMORY_KIB: usize = 1 << 20;
/// Generous, since it only has to end work that has no bound.
const CPU_SECONDS: u32 = 60;
const HEADERS: &str = "From: ann@example.org\nSubject: hose\n";

/// The binary under the caps. Threads and the allocator's reserve count as memory, so they are few and small.
fn capped(folder: &Folder, args: &str) -> Command {
    let mut command = Command::new("/bin/sh");
    let script = format!("ulimit -d {MEMORY_KIB} && ulimit -t {CPU_SECONDS} && exec \"$0\" \"$@\"");
    command.args(["-c", &script, env!("CARGO_BIN_EXE_respell")]).args(args.split_whitespace());
    command.current_dir(folder.path("")).env_clear().env("TMPDIR", folder.path(""));
    command.envs([("MIMALLOC_ARENA_RESERVE", "32MiB"), ("RAYON_NUM_THREADS", "2"), ("TOKIO_WORKER_THREADS", "2")]);
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

#[track_caller]
fn check_capped(folder: &Folder, args: &str, code: i32, part: &str) {
    let output = capped(folder, args).output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(code) && said.contains(part), "`{args}`, {}: {said}", output.status);
}

#[track_caller]
fn refused(flag: &str, name: &str, bytes: impl AsRef<[u8]>, limit: &str) {
    let folder = Folder::new();
    folder.write(name, bytes);
    check_capped(&folder, &format!("index {flag} {name}"), 1, &format!("limit of {limit}"));
}

#[track_caller]
fn accepted(name: &str, bytes: impl AsRef<[u8]>, summary: &str) {
    let folder = Folder::new();
    folder.write(name, bytes);
    check_capped(&folder, &format!("index --corpus {name}"), 0, summary);
}

#[track_caller]
fn refused_dictionary(affixes: &str, stems: &str, limit: &str) {
    let folder = Folder::new();
    folder.write("a.aff", affixes);
    folder.write("a.dic", stems);
    check_capped(&folder, "index --lexicon a.dic", 1, &format!("limit of {limit}"));
}

/// A gzip file of `copies` of `text`.
fn packed(text: &str, copies: usize) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    packer.write_all(text.as_bytes()).unwrap();
    packer.finish().unwrap().repeat(copies)
}

/// A line of JSON with one key over an array of numbers.
fn repeated_key(bytes: usize, values: usize) -> String {
    format!("{{\"{}\": [{}1]}}\n", "k".repeat(bytes), "1,".repeat(values - 1))
}

/// Prefixes under the flag `P` and suffixes under `S`, which all combine.
fn affixes(each: usize) -> String {
    let rules = |kind: &str| (0..each).map(|n| format!("{kind} 0 a{n} .\n")).collect::<String>();
    format!("PFX P Y {each}\n{}SFX S Y {each}\n{}", rules("PFX P"), rules("SFX S"))
}

#[test]
fn a_line_row_message_or_document_of_over_64_mib() {
    let (long, limit) = (" ".repeat(64 * MIB), "67108864 bytes");
    for flag in ["--corpus", "--log"] {
        refused(flag, "a.txt", format!("hose\na{long}"), limit);
    }
    refused("--corpus", "a.csv", format!("id,title\n1,{long}\n"), limit);
    refused("--corpus", "a.json", format!("[{{\"title\": \"hose\"}}, {{\"title\": \"{long}\"}}]"), limit);
    refused("--corpus", "a.eml", format!("{HEADERS}\n{long}"), limit);
    refused("--corpus", "a.html", format!("a{long}"), limit);
    let folder = Folder::new();
    folder.write("job/_RESPELL_COUNTED", "1 corpus\n");
    folder.write("job/entries/part-0", format!("a{long}"));
    check_capped(&folder, "index --corpus job", 1, limit);
}

#[test]
fn names_that_repeat() {
    let (name, row) = ("4096 bytes in the name", "67108864 bytes in one row");
    for flag in ["--corpus", "--log", "--counts"] {
        refused(flag, "a.jsonl", repeated_key(100_000, 100_000), name);
    }
    refused("--corpus", "a.jsonl", repeated_key(4_097, 1), name);
    refused("--corpus", "a.jsonl", format!("{{\"{}\": {}}}", "k".repeat(2_048), repeated_key(2_048, 1).trim()), name);
    refused("--corpus", "a.csv", format!("id,{}\n1,hose\n", "k".repeat(4_097)), name);
    accepted("a.csv", format!("id,{}\n1,hose\n", "k".repeat(4_096)), "1 document");
    refused("--corpus", "a.jsonl", repeated_key(4_095, 16_385), row);
    refused("--corpus", "a.json", format!("[{}]", repeated_key(4_095, 16_385)), row);

    let file = "67108864 bytes of values with their names, and 200 more";
    refused("--corpus", "a.jsonl", repeated_key(4_096, 10_000).repeat(2), file);
    refused("--corpus", "a.csv", format!("id,{}\n{}", "k".repeat(4_096), "1,a\n".repeat(21_000)), file);
    refused("--corpus", "a.csv", format!("id{}\n{}", ",k".repeat(20_000), "1\n".repeat(230)), file);
}

#[test]
fn values_in_a_row_and_levels_of_json() {
    let values = "2000000 values in one row";
    refused("--corpus", "a.jsonl", repeated_key(1, PIECES + 1), values);
    refused("--corpus", "a.csv", format!("id,title\n{}\n", ",".repeat(PIECES)), values);
    refused("--corpus", "a.csv.gz", [packed("id;title\n", 1), packed(&";".repeat(MIB), 100)].concat(), values);
    let nested = |levels: usize| format!("{}\"hose\"{}", "{\"k\":".repeat(levels), "}".repeat(levels));
    refused("--corpus", "a.jsonl", nested(128), "127 levels");
    accepted("a.jsonl", nested(127), "1 document");
    // The limit is on each row that an object wraps, and not on all of them together.
    let item = format!("{{\"title\": \"hose\", \"sizes\": [{}1]}}", "1,".repeat(PIECES / 2));
    accepted("a.json", format!("{{\"items\": [{item}, {item}]}}"), "2 documents");
}

#[test]
fn gzip_that_unpacks_to_too_many_bytes_or_rows() {
    refused("--lexicon", "a.gz", packed(&format!("{}\n", "#".repeat(MIB - 1)), 400), UNPACKED);
    refused("--log", "a.gz", packed(&"a\n".repeat(100_000), 30), UNPACKED);
    let newlines = packed(&"\n".repeat(MIB), 1_024);
    for flag in ["--corpus", "--log", "--lexicon"] {
        refused(flag, "a.gz", &newlines, UNPACKED);
    }
    refused("--corpus", "a.mbox", &newlines, UNPACKED);
    refused("--corpus", "a.csv.gz", [packed("id,title\n", 1), newlines].concat(), "67108864 bytes in one line, row");
    let folder = Folder::new();
    for name in ["many/a.gz", "many/b.gz"] {
        folder.write(name, packed(&"a\n".repeat(100_000), 15));
    }
    check_capped(&folder, "index --lexicon many", 1, UNPACKED);
}

const UNPACKED: &str = "256 MiB and 200 times its size";
const IN_ONE_ROW: &str = "67108864 bytes in one row or value";
const AT_ONCE: &str = "268435456 bytes unpacked at once";

#[test]
fn parquet_and_workbooks_that_unpack_to_more_than_fits() {
    let files = [
        ("dictionary.parquet", AT_ONCE),
        ("plain.parquet", AT_ONCE),
        ("among-others.parquet", AT_ONCE),
        ("columns.parquet", "67108864 bytes in one line, row"),
        ("deltas.parquet", AT_ONCE),
        ("nulls.parquet", AT_ONCE),
        ("repeated.parquet", "67108864 bytes in one line, row"),
        ("shared.xlsx", AT_ONCE),
        ("inline.xlsx", IN_ONE_ROW),
        ("runs.xlsx", AT_ONCE),
        ("many.xlsx", AT_ONCE),
        ("repeated.xlsx", "67108864 bytes in one line, row"),
    ];
    for (name, limit) in files {
        refused("--corpus", name, export(&format!("swollen/{name}")), limit);
    }
}

#[test]
fn hunspell_affixes() {
    refused_dictionary(&affixes(4_000), "hose/PS\n", "100000 words made from one stem");
    refused_dictionary(&affixes(316), "hose/PS\n", "100000 words made from one stem");
    refused_dictionary(&affixes(100), &"hose/PS\n".repeat(430), UNPACKED);
    let unfitting = format!("SFX S Y 10000\n{}", "SFX S 0 s x\n".repeat(10_000));
    refused_dictionary(&unfitting, &"a/S\n".repeat(30_000), UNPACKED);
    let rule = |letters: usize| format!("SFX S 0 s {}\n", ".".repeat(letters));
    refused_dictionary(&rule(4_087), "hose/S\n", "4096 bytes in an affix rule");
    refused_dictionary(&rule(4_000).repeat(501), "hose/S\n", "2000000 lines and letters");
    refused_dictionary(&affixes(1), &format!("hose/{}\n", "S".repeat(4_093)), "4096 bytes in a stem");
}

#[test]
fn mail_markdown_counts_and_rules() {
    refused("--corpus", "a.eml", format!("{HEADERS}{}", "a:\n".repeat(PIECES - 1)), "2000000 lines in one message");
    let multipart = "Content-Type: multipart/mixed; boundary=b\n\n--b\n";
    refused("--corpus", "a.eml", format!("{HEADERS}{}", multipart.repeat(1_001)), "1000 MIME boundaries");
    let marks = "2000000 lines, marks and table cells";
    refused("--corpus", "a.md", "*a".repeat(PIECES), marks);
    let table = format!("{}\n{}\n{}\n", "a|".repeat(500), "-|".repeat(500), "a\n".repeat(500));
    refused("--corpus", "a.md", table.repeat(8), marks);
    refused("--counts", "a.tsv", format!("{}\t1\n", "a".repeat(4_097)), "4096 bytes in an n-gram");
    refused("--rules", "a.toml", "#".repeat(8 * MIB + 1), "8388608 bytes");
}

#[test]
fn what_is_cut_very_fine_or_nested_very_deep_is_still_read() {
    let forwarded = |n| format!("Subject: lamp{n}\nContent-Type: message/rfc822\n\n");
    accepted("a.eml", (0..200_000).map(forwarded).collect::<String>(), "1 document, 9 words");
    accepted("a.eml", format!("{HEADERS}X-To: {}\n\n", ",".repeat(16 * MIB)), "1 document");
    accepted("a.eml", format!("{HEADERS}To: {}\n\n", "a,".repeat(16 * MIB)), "1 document");
    accepted("a.html", format!("hose{}", "<p>-".repeat(8 * MIB)), "1 document, 1 word");
}

#[test]
fn forwarded_and_digested_messages_give_their_words_and_not_their_headers() {
    let inner = "Received: by relayhost\nSubject: lamp\n\nA (truly) global and/digest\n";
    for (kind, header) in [("mixed", "Content-Type: Message/RFC822\n"), ("digest", "")] {
        let mail = format!(
            "Subject: hose\nContent-Type: multipart/{kind}; boundary=\"digest\"\n\n--digest\n{header}\n{inner}--digest--\n"
        );
        let folder = Folder::new();
        folder.write("a.eml", mail);
        let entry: serde_json::Value = serde_json::from_str(&folder.ok("tokenize --corpus a.eml")).unwrap();
        let words: Vec<_> = entry["passages"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|passage| passage["weight"] != 0)
            .map(|passage| &passage["words"])
            .collect();
        assert_eq!(words, ["hose", "lamp", "a truly global and digest"], "{kind}");
    }
}

#[test]
fn live_changes_read_from_files() {
    let folder = Folder::indexed("garden hose\n");
    folder.write("a.csv", format!("id,title\n1,a{}a\n", " ".repeat(16 * MIB - 7)));
    check_capped(&folder, "upsert a.csv", 1, "limit of 16777216 bytes");
    folder.write("a.txt", "a".repeat(2_049));
    check_capped(&folder, "record a.txt", 1, "limit of 2048 bytes");
}

#[test]
fn uploads_are_refused_while_another_index_answers() {
    let folder = Folder::indexed("garden hose\n");
    folder.write("keys.jsonl", repeated_key(100_000, 100_000));
    folder.write("row.jsonl", repeated_key(4_096, 100_000));
    folder.write("a.aff", affixes(4_000));
    folder.write("a.dic", "hose/PS\n");
    folder.write("a.parquet", export("swollen/dictionary.parquet"));
    folder.write("a.xlsx", export("swollen/shared.xlsx"));
    let server = Server::start(capped(&folder, "serve --listen 127.0.0.1:0"));
    eventually("the server is ready", || server.http("GET /readyz", &[], "").0 == 200);
    let uploads = [
        ("--corpus keys.jsonl", "limit of 4096 bytes"),
        ("--log row.jsonl", "limit of 67108864 bytes"),
        ("--lexicon a.dic", "limit of 100000 words"),
        ("--corpus a.parquet", AT_ONCE),
        ("--corpus a.xlsx", AT_ONCE),
    ];
    for (source, limit) in uploads {
        let args = format!("index --server {} --index other {source}", server.url);
        std::thread::scope(|scope| {
            let upload = scope.spawn(|| folder.fails(&args, &[limit]));
            eventually("the upload is refused", || {
                let has_ended = upload.is_finished();
                assert_eq!(server.best("gardn hose"), "garden hose");
                has_ended
            });
        });
    }
}

/// Cancels a build while it reads `name`, a pipe that gives `line` for as long as it is read.
#[track_caller]
fn check_cancelled(kind: fn(&mut Sources) -> &mut Vec<PathBuf>, name: &str, line: &str) {
    /// Far more than is read between two chances to cancel. It keeps a failure from hanging.
    const MOST_BLOCKS: usize = 2_000;
    let (folder, mut sources) = (Folder::new(), Sources::default());
    let pipe = folder.path(name);
    assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    kind(&mut sources).push(pipe.clone());
    let (store, is_reading) = (Store::create(folder.path("store")).unwrap(), AtomicBool::new(false));
    std::thread::scope(|scope| {
        let writer = scope.spawn(|| {
            let mut pipe = std::fs::File::options().write(true).open(&pipe).unwrap();
            is_reading.store(true, SeqCst);
            let block = line.repeat(16_384 / line.len());
            (0..MOST_BLOCKS).try_for_each(|_| {
                std::thread::sleep(std::time::Duration::from_millis(5));
                pipe.write_all(block.as_bytes())
            })
        });
        let outcome = store.build_with_progress("default", &sources.into(), |_| !is_reading.load(SeqCst));
        assert!(matches!(outcome, Err(Error::Cancelled)), "{name}: {outcome:?}");
        assert!(writer.join().unwrap().is_err(), "{name} was read to its end");
    });
}

#[test]
fn reading_stops_when_a_build_is_cancelled() {
    check_cancelled(|sources| &mut sources.lexicon, "words.txt", "hose\n");
    check_cancelled(|sources| &mut sources.log, "log.jsonl", "{\"q\": \"hose\"}\n");
    check_cancelled(|sources| &mut sources.counts, "counts.tsv", "hose\t1\n");
    check_cancelled(|sources| &mut sources.corpus, "blank.txt", "\n");
}
