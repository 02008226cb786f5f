//! An erased user stays out of the index, and their words out of the store's files, its backups and its snapshots.

use std::io::Read;
use std::path::Path;
use std::time::Duration;

use respell::{Change, Search, Store, proto};

use crate::fixtures::*;

const LOG: &str = "user,time,query\nann,2020-01-01 10:00,velmont clinic\nbo,2020-01-01 11:00,brantley road\n";

fn users(folder: &Folder, args: &str) -> u64 {
    let index: respell::proto::Index = serde_json::from_str(&folder.ok(&format!("describe {args}"))).unwrap();
    index.users
}

/// Whether a gzipped archive holds each word.
fn holds<const N: usize>(archive: &[u8], words: [&str; N]) -> [bool; N] {
    let mut bytes = Vec::new();
    flate2::read::GzDecoder::new(archive).read_to_end(&mut bytes).unwrap();
    let text = String::from_utf8_lossy(&bytes);
    words.map(|word| text.contains(word))
}

fn backup(folder: &Folder, args: &str) -> Vec<u8> {
    folder.ok(&format!("backup all.tar.gz {args}"));
    std::fs::read(folder.path("all.tar.gz")).unwrap()
}

/// The text of all uploaded files. One that is replaced meanwhile is passed over.
fn uploaded(folder: &Folder) -> String {
    let entries = walkdir::WalkDir::new(folder.path("respell-store/uploads")).into_iter().flatten();
    let files = entries.filter_map(|entry| std::fs::read(entry.path()).ok());
    files.map(|bytes| String::from_utf8_lossy(&bytes).into_owned()).collect()
}

fn search(user: &str, query: &str) -> Change {
    let mut search = Search::new(query);
    search.user = user.into();
    Change::Record(vec![search])
}

#[test]
fn a_user_erased_before_their_rows_are_indexed_stays_out() {
    for is_folded in [false, true] {
        let folder = Folder::indexed("garden hose\n");
        let store = Store::open(folder.path("respell-store")).unwrap();
        assert_eq!(store.change("default", &Change::Erase("ann".into())).unwrap().removed, 0);
        if is_folded {
            store.fold("default").unwrap();
        }
        drop(store);
        folder.write("log.csv", LOG);
        for _ in 0..2 {
            folder.ok("index --corpus corpus.txt --log log.csv");
            assert_eq!(users(&folder, ""), 1);
            assert_eq!(holds(&backup(&folder, ""), ["brantley", "velmont"]), [true, false]);
        }
        assert_eq!(folder.ok("verify"), "default\tok\n");
    }
}

#[test]
fn an_old_log_does_not_bring_a_user_back_and_a_later_search_counts() {
    let folder = Folder::indexed("garden hose\n");
    folder.write("log.csv", LOG);
    folder.write("undated.csv", "user,query\nann,velmont clinic\n");
    let later = std::time::UNIX_EPOCH.elapsed().unwrap().as_secs() + 3_600;
    folder.write("later.csv", format!("user,time,query\nann,{later},quorley house\n"));
    folder.ok("record log.csv");
    folder.ok("erase ann");
    folder.ok("record log.csv undated.csv");
    assert_eq!(users(&folder, ""), 1);
    folder.ok("record later.csv");
    assert_eq!(users(&folder, ""), 2);
    for step in ["list", "fold", "index"] {
        folder.ok(step);
        folder.ok("record log.csv undated.csv");
        assert_eq!(holds(&backup(&folder, ""), ["quorley", "velmont"]), [true, false], "{step}");
    }
}

#[test]
fn an_erasure_keeps_its_time_across_a_restart() {
    let folder = Folder::indexed("garden hose\n");
    Store::open(folder.path("respell-store")).unwrap().change("default", &Change::Erase("ann".into())).unwrap();
    let minute_ago = std::time::UNIX_EPOCH.elapsed().unwrap().as_secs() - 60;
    folder.write("log.csv", format!("user,time,query\nann,{minute_ago},velmont clinic\n"));
    folder.ok("record log.csv");
    assert_eq!(users(&folder, ""), 0);
}

#[test]
fn a_backup_holds_no_erased_words_though_the_index_was_closed_before_its_fold() {
    for is_restarted in [false, true] {
        let folder = Folder::new();
        let mut store = Store::create(folder.path("store")).unwrap().with_memory_budget(1);
        store.ensure("shop").unwrap();
        store.change("shop", &search("ann", "velmont")).unwrap();
        store.fold("shop").unwrap();
        for change in [search("ann", "quorley"), search("bo", "brantley"), Change::Erase("ann".into())] {
            store.change("shop", &change).unwrap();
        }
        store.ensure("other").unwrap();
        if is_restarted {
            drop(store);
            store = Store::open(folder.path("store")).unwrap();
        }
        let mut archive = Vec::new();
        store.backup(&["shop".into()], &mut archive).unwrap();
        assert_eq!(holds(&archive, ["brantley", "velmont", "quorley"]), [true, false, false]);
    }
}

#[test]
fn a_server_finishes_an_erasure_in_an_index_that_nobody_opens() {
    let folder = Folder::new();
    folder.write("log.csv", LOG);
    let server = folder.serve("");
    folder.ok(&format!("index --index shop --log log.csv --server {}", server.url));
    assert!(server.stop());
    let store = Store::open(folder.path("respell-store")).unwrap();
    // With this many, none is opened at the start.
    (0..16).for_each(|n| store.ensure(&format!("other-{n}")).unwrap());
    store.change("shop", &Change::Erase("ann".into())).unwrap();
    drop(store);
    assert!(uploaded(&folder).contains("velmont"));
    let _server = folder.serve("");
    eventually("the log is scrubbed", || !uploaded(&folder).contains("velmont"));
    assert!(uploaded(&folder).contains("brantley"));
}

#[test]
fn uploaded_logs_lose_an_erased_user_and_still_build_the_same_index() {
    let folder = Folder::new();
    let rows = b"ann;01/02/2020 10:00;velmont\nann;never;quorley\nbo;01/02/2020 11:00;m\xFCllre\nbo;01/02/2020 11:01;m\xFCllere\n";
    folder.write("logs/a.csv", rows);
    folder.write("logs/b.xlsx", b"PK\x03\x04 ann velmont");
    let server = folder.serve("");
    let at = format!("--server {}", server.url);
    let flags = "--log logs --log-columns user,time,query --separator ; --encoding windows-1252 --date-order day-first";
    folder.ok(&format!("index {flags} {at}"));
    assert!(uploaded(&folder).contains("velmont"));
    folder.ok(&format!("erase ann {at}"));
    assert_eq!(holds(&backup(&folder, &at), ["müllere", "velmont", "quorley"]), [true, false, false]);
    for again in ["", flags, ""] {
        eventually("the server is not folding", || folder.run(&format!("index {again} {at}"), "").status.success());
        let kept = uploaded(&folder);
        assert!(kept.contains("müllere") && !kept.contains("velmont") && !kept.contains("quorley"), "{kept}");
        assert_eq!(users(&folder, &at), 1);
    }
    folder.ok(&format!("publish --to file://{} {at}", folder.path("shelf").display()));
    let published = walkdir::WalkDir::new(folder.path("shelf")).into_iter().flatten();
    let archive = published.map(|entry| entry.into_path()).find(|path| path.extension() == Some("gz".as_ref()));
    assert_eq!(holds(&std::fs::read(archive.unwrap()).unwrap(), ["\"folded\"", "\"ann\""]), [true, false]);
}

#[test]
fn an_uploaded_count_of_a_log_loses_an_erased_user() {
    let folder = Folder::new();
    let entry = |user: &str, word: &str| {
        let passage = serde_json::json!({ "field": "searched", "weight": 1, "phrase": true, "words": word });
        format!("{}\n", serde_json::json!({ "id": user, "passages": [passage] }))
    };
    folder.write("job/entries/part-0", entry("ann", "velmont") + &entry("bo", "brantley"));
    folder.write("job/grams/part-0", "velmont\t1\nbrantley\t1\n");
    folder.write("job/_RESPELL_COUNTED", "1 log\n");
    let server = folder.serve("");
    folder.ok(&format!("index --log job --server {}", server.url));
    assert!(server.stop());
    folder.ok("erase ann");
    assert!(!uploaded(&folder).contains("velmont"));
    folder.ok("index --drop-live");
    assert_eq!(users(&folder, ""), 1);
}

#[test]
fn a_user_whom_the_first_release_erased_stays_out() {
    let folder = Folder::new();
    let backup = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats/1-backup.tar.gz");
    folder.ok(&format!("restore {}", backup.display()));
    let before = users(&folder, "");
    folder.write("log.csv", "user,time,query\ncy,2020-01-01 10:00,quorley\n");
    folder.ok("record log.csv");
    assert_eq!(users(&folder, ""), before);
}

#[test]
fn a_search_that_an_erasure_drops_is_not_counted_as_recorded() {
    let folder = Folder::indexed("garden hose\n");
    folder.ok("erase ann");
    let body = r#"{"searches": [{"query": "velmont", "user": "ann"}, {"query": "brantley", "user": "bo"}]}"#;
    let (_, response) = folder.serve("").http("POST /v1/searches", &[], body);
    assert!(response.ends_with(r#"{"recorded":"1"}"#), "{response}");
}

/// Whether any file under a folder holds each word, unpacked if it is an archive.
fn any_file_holds<const N: usize>(folder: &Path, words: [&str; N]) -> [bool; N] {
    let mut found = [false; N];
    for entry in walkdir::WalkDir::new(folder).into_iter().flatten().filter(|entry| entry.file_type().is_file()) {
        let bytes = std::fs::read(entry.path()).unwrap();
        let held = match entry.path().extension() {
            Some(extension) if extension == "gz" => holds(&bytes, words),
            _ => words.map(|word| memchr::memmem::find(&bytes, word.as_bytes()).is_some()),
        };
        found = std::array::from_fn(|at| found[at] || held[at]);
    }
    found
}

#[test]
fn after_an_erasure_no_file_of_the_store_or_the_shelf_holds_the_searches() {
    for is_served in [false, true] {
        let folder = Folder::indexed("garden hose\n");
        folder.write("log.csv", LOG.replace("velmont", "zorvanik"));
        folder.write("later.csv", "user,query\nann,quorley house\n");
        let server = is_served.then(|| folder.serve(""));
        let at = server.as_ref().map_or(String::new(), |server| format!("--server {}", server.url));
        let shelf = format!("file://{}", folder.path("shelf").display());
        let publish = format!("publish --to {shelf}");
        let run = |steps: &[&str]| steps.iter().for_each(|step| _ = folder.ok(&format!("{step} {at}")));
        let found = |name| any_file_holds(&folder.path(name), ["brantley", "zorvanik", "quorley"]);

        run(&["index --corpus corpus.txt --log log.csv --set min-users=1", &publish, "record later.csv", &publish]);
        assert_eq!([found("respell-store"), found("shelf")], [[true; 3]; 2]);
        let replica = folder.serve(&format!("--follow {shelf}"));
        let offers = |word: &str| {
            replica.http("POST /v1/complete", &[], format!(r#"{{"text": "{}"}}"#, &word[..4])).1.contains(word)
        };
        eventually("the replica has the user's search", || offers("zorvanik"));

        run(&["erase ann", "fold", &publish]);
        assert_eq!([found("respell-store"), found("shelf")], [[true, false, false]; 2]);
        eventually("the replica has lost it", || !offers("zorvanik"));
        assert!(offers("brantley"));

        // Archives that came after the erasure are kept as before.
        run(&[&publish, &publish, &publish, "verify"]);
        assert_eq!(std::fs::read_dir(folder.path("shelf/default")).unwrap().count(), 3 + 1);
    }
}

#[test]
fn a_crash_at_each_step_of_renewing_sleds_files_leaves_a_whole_store() {
    let folder = Folder::indexed("garden hose\n");
    folder.write("log.csv", LOG);
    folder.ok("record log.csv");
    copy_folder(&folder.path("respell-store/sled"), &folder.path("old"));
    folder.ok("erase ann");
    std::fs::rename(folder.path("respell-store/sled"), folder.path("new")).unwrap();
    folder.write("torn/db", "half");
    let steps = [
        [("new", "sled"), ("torn", "sled.new")],
        [("old", "sled.old"), ("new", "sled.new")],
        [("old", "sled.old"), ("new", "sled")],
    ];
    for (n, step) in steps.into_iter().enumerate() {
        let store = folder.path(&format!("store-{n}"));
        copy_folder(&folder.path("respell-store"), &store);
        std::fs::remove_file(store.join("SEAL")).unwrap();
        for (from, to) in step {
            copy_folder(&folder.path(from), &store.join(to));
        }
        assert_eq!(users(&folder, &format!("--store store-{n}")), 1, "{step:?}");
        assert_eq!(any_file_holds(&store, ["brantley", "velmont"]), [true, false], "{step:?}");
        assert!(!store.join("sled.new").exists());
    }
}

/// `RESPELL_KILL_ROUNDS` sets the number of rounds, for a longer run than CI's.
#[tokio::test(flavor = "multi_thread")]
async fn kill_9_during_erasures_loses_no_write_to_another_index() {
    let rounds = std::env::var("RESPELL_KILL_ROUNDS").map_or(8, |rounds| rounds.parse().unwrap());
    let folder = Folder::indexed(&jumble(3_000));
    folder.write("log.csv", LOG);
    folder.ok("index --index log --log log.csv");
    let (mut random, mut acknowledged) = (fastrand::Rng::with_seed(5), 0);
    for _ in 0..rounds {
        let server = folder.serve("");
        let (mut writer, mut eraser) = (server.admin().await, server.admin().await);
        let writing = tokio::spawn(async move {
            while writer.upsert_documents(upsert(&format!("live-{acknowledged}"), "copper kettle")).await.is_ok() {
                acknowledged += 1;
            }
            acknowledged
        });
        let mut erase = async move || {
            eraser.erase_user(proto::EraseUserRequest { index: "log".into(), user: "ann".into() }).await?;
            eraser.fold_index(proto::FoldIndexRequest { index: "log".into() }).await
        };
        erase().await.unwrap();
        let erasing = tokio::spawn(async move { while erase().await.is_ok() {} });
        tokio::time::sleep(Duration::from_millis(random.u64(0..400))).await;
        drop(server);
        acknowledged = writing.await.unwrap();
        erasing.await.unwrap();

        let store = Store::open(folder.path("respell-store")).unwrap();
        store.verify("default").unwrap();
        // The write that was under way may or may not be there.
        let live = store.describe("default").unwrap().documents - 3_000;
        assert!((acknowledged..=acknowledged + 1).contains(&live), "{live} after {acknowledged}");
    }
    assert!(acknowledged > 0);
    assert_eq!(any_file_holds(&folder.path("respell-store"), ["brantley", "velmont"]), [true, false]);
}
