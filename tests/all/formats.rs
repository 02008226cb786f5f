//! What earlier releases stored. `tests/formats/make.sh` wrote those files, and they are never written again.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crate::fixtures::*;

const TYPOS: [(&str, &str); 6] = [
    ("velmnt", "velmont"),
    ("brantly", "brantley"),
    ("zorvn", "zorvan"),
    ("hallm", "hallam"),
    ("tap", "faucet"),
    ("spigot", "valve"),
];

fn stored(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats").join(name)
}

pub fn unpacked(name: &str) -> Folder {
    let (folder, packed) = (Folder::new(), std::fs::File::open(stored(name)).unwrap());
    tar::Archive::new(flate2::read::GzDecoder::new(packed)).unpack(folder.path("")).unwrap();
    folder
}

/// A folder with a format's `store`, and its backup as the store `restored`.
fn with_backup(format: &str) -> Folder {
    let folder = unpacked(&format!("{format}-store.tar.gz"));
    std::fs::copy(stored(&format!("{format}-backup.tar.gz")), folder.path("backup.tar.gz")).unwrap();
    folder.ok("restore --store restored backup.tar.gz");
    folder
}

/// Checks the documents, searches, counts, lexicon, rules and model, both built and live.
#[track_caller]
fn is_whole(folder: &Folder, store: &str) {
    let ask = |args: &str| folder.ok(&format!("{args} --store {store}"));
    assert_eq!(ask("verify --index default"), "default\tok\n");
    assert_eq!(
        ask(&format!("correct {}", TYPOS.map(|pair| pair.0).join(" "))),
        TYPOS.map(|pair| pair.1).join("\n") + "\n"
    );
    assert_eq!(ask("complete --only-matching quorl"), "\n");
    assert_eq!(ask("pairs"), "brantly\tbrantley\t1\nvelmot\tvelmont\t1\n");
    assert!(ask("describe").contains("\"hasOwnModel\": true"));
}

#[test]
fn a_store_and_a_backup_of_format_1_open_whole_and_gain_terms_at_a_reindex() {
    let folder = with_backup("1");
    folder.write("new.txt", "call read_all_rows first\n");
    for store in ["store", "restored"] {
        let ask = |args: &str| folder.ok(&format!("{args} --store {store}"));
        is_whole(&folder, store);
        ask("fold");
        is_whole(&folder, store);
        assert!(ask("describe").contains("\"awaitsReindex\": true"));
        ask("index --corpus new.txt");
        assert!(!ask("describe").contains("\"awaitsReindex\": true"));
        assert_eq!(ask("correct read_al_rows brantly"), "read_all_rows\nbrantley\n");
    }
}

#[test]
fn a_store_and_a_backup_of_format_2_open_whole_and_gain_phrases_at_a_reindex() {
    let folder = with_backup("2");
    for store in ["store", "restored"] {
        is_whole(&folder, store);
        assert_eq!(folder.ok(&format!("correct read_al_rows --store {store}")), "read_all_rows\n");
        assert_eq!(folder.ok(&format!("complete velm --filter aisle=9 --store {store}")), "\n");
        let ask = |args: &str| folder.ok(&format!("{args} --store {store}"));
        assert!(
            ask("complete garden~h").starts_with("garden hose") && ask("describe").contains("\"awaitsReindex\": true")
        );
        folder.write("new.csv", "id,title\nm,Briggs & Tarn mower\n");
        ask("index --corpus new.csv");
        assert!(
            ask("complete briggs~").starts_with("briggs & tarn")
                && !ask("describe").contains("\"awaitsReindex\": true")
        );
    }
}

#[test]
fn a_store_and_a_backup_of_format_3_keep_their_shown_fields_synonyms_and_pins() {
    for format in ["3", "3-final"] {
        let folder = with_backup(format);
        for store in ["store", "restored"] {
            is_whole(&folder, store);
            let ask = |args: &str| folder.ok(&format!("{args} --store {store}"));
            assert!(ask("complete --results 1 velm").ends_with("a: velmont, aisle=7\n"));
            assert!(ask("complete tarn").contains("velmont") && ask("complete zeb").starts_with("zebra rug"));
        }
    }
}

#[test]
fn an_older_index_keeps_its_hits_bans_and_language_and_its_acl_becomes_a_permission() {
    let folder = with_backup("3-final");
    for store in ["store", "restored"] {
        let ask = |args: &str| folder.ok(&format!("{args} --index office --store {store}"));
        assert!(ask("describe").contains("\"language\": \"other\""));
        let searches = ask("complete --top 9 velmont~");
        assert!(searches.contains("velmont review") && !searches.contains("audit"), "{searches}");
        assert!(ask("rules").contains("velbrook report"));
        let complete = |args: &str| ask(&format!("complete --only-matching {args}"));
        assert_eq!(["quorl", "Quorley-", "velm --filter acl=auth0"].map(complete), ["\n", "\n", "velbrook\n"]);
        for filter in ["acl=auth0|alice", "owner=alice"] {
            assert!(complete(&format!("velm --filter {filter}")).starts_with("velmont"), "{filter}");
        }
    }
}

#[test]
fn a_replica_follows_a_snapshot_of_each_format() {
    for format in ["1", "2", "3", "3-final"] {
        let folder = unpacked(&format!("{format}-snapshot.tar.gz"));
        let replica = folder.serve(&format!("--follow file://{}", folder.path("shelf").display()));
        eventually("it is ready", || replica.http("GET /readyz", &[], "").0 == 200);
        assert_eq!(TYPOS.map(|pair| replica.best(pair.0)), TYPOS.map(|pair| pair.1));
    }
}

#[test]
fn an_older_snapshots_permissions_give_no_words_and_match_only_whole() {
    let folder = unpacked("3-office-snapshot.tar.gz");
    let replica = folder.serve(&format!("--follow file://{}", folder.path("shelf").display()));
    eventually("it is ready", || replica.http("GET /readyz", &[], "").0 == 200);
    let shown = |request: &str| {
        let (status, answer) = replica.http(&format!("GET /v1/complete?results=3&text={request}"), &[], "");
        assert_eq!(status, 200, "{answer}");
        let words = ["velmont", "velbrook", "velquist", "quorley", "zorvan", "staff", "secret"];
        words.into_iter().filter(|word| answer.to_lowercase().contains(word)).collect::<Vec<_>>().join(" ")
    };
    for (request, expected) in [
        ("vel&filter=acl=auth0", "velbrook velquist staff"),
        ("vel&filter=acl=auth0%7Calice", "velmont"),
        ("vel&filter=acl=alice", ""),
        ("quor&filter=acl=auth0", ""),
        ("Quorley-&filter=acl=auth0", ""),
        ("zorv&filter=acl=auth0", ""),
        ("staf&filter=acl=staff", "velquist staff"),
        ("vel&filter=acl=auth0&filter=aisle=tools", "velbrook velquist staff"),
        ("vel&filter=acl=auth0&filter=aisle=garden", "velbrook"),
        ("secr&filter=acl=auth0", ""),
    ] {
        assert_eq!(shown(request), expected, "{request}");
    }
}

#[test]
fn a_migration_that_is_killed_at_any_moment_loses_nothing() {
    const ROUNDS: u32 = 8;
    let start = Instant::now();
    unpacked("1-store.tar.gz").ok("list --store store");
    let whole = start.elapsed();
    for round in 0..ROUNDS {
        let folder = unpacked("1-store.tar.gz");
        let mut child = folder.command("list --store store").spawn().unwrap();
        std::thread::sleep(Duration::from_millis(2) + whole * round / ROUNDS);
        child.kill().unwrap();
        child.wait().unwrap();
        is_whole(&folder, "store");
        assert_eq!(std::fs::read_to_string(folder.path("store/FORMAT")).unwrap(), "respell 4\n");
    }
}
