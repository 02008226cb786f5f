//! `LATEST` and replicas go only forward, so that an erased user stays erased.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::fixtures::*;
use crate::s3::{S3, SHELF};

/// An index whose log has just enough users of `zorvan` to show it.
fn writer() -> Folder {
    let folder = Folder::indexed("velmont hall\n");
    folder.write("log.csv", "user,query\nann,zorvan\nbo,zorvan\ncy,zorvan\n");
    folder.ok("index --corpus corpus.txt --log log.csv --set min-users=3");
    folder
}

fn shows_the_search(replica: &Server) -> bool {
    let (status, answer) = replica.http("POST /v1/complete", &[], r#"{"text": "zorv"}"#);
    assert_eq!(status, 200, "{answer}");
    answer.contains("zorvan")
}

fn url(folder: &Folder) -> String {
    format!("file://{}", folder.path("shelf").display())
}

fn follow(folder: &Folder) -> Server {
    folder.serve(&format!("--follow {} --follow-seconds 1", url(folder)))
}

fn pointer(folder: &Folder) -> Value {
    serde_json::from_slice(&std::fs::read(folder.path("shelf/default/LATEST")).unwrap()).unwrap()
}

fn add(folder: &Folder, word: &str, args: &str) {
    folder.write("more.csv", format!("id,title\n{word},{word}\n"));
    folder.ok(&format!("upsert more.csv {args}"));
}

#[test]
fn a_store_from_before_an_erasure_is_refused_however_far_it_goes_on() {
    let folder = writer();
    let publish = format!("publish --to {}", url(&folder));
    folder.ok(&publish);
    folder.ok("backup old.tar.gz");
    folder.ok("restore old.tar.gz --store restored");
    copy_folder(&folder.path("respell-store"), &folder.path("copied"));
    let replica = follow(&folder);
    assert!(shows_the_search(&replica));
    folder.ok("erase ann");
    folder.ok(&publish);
    eventually("the erasure arrives", || !shows_the_search(&replica));

    let published = pointer(&folder);
    for store in ["--store restored", "--store copied"] {
        folder.fails(&format!("{publish} {store}"), &["lacks an erasure", "--allow-rollback"]);
        add(&folder, "brantley", store);
        folder.ok(&format!("fold {store}"));
        folder.ok(&format!("erase nobody {store}"));
        folder.fails(&format!("{publish} {store}"), &["lacks an erasure"]);
    }
    assert_eq!(pointer(&folder), published);

    // A backup of the latest state needs no flag, though its generations are numbered anew.
    folder.ok("backup new.tar.gz");
    folder.ok("restore new.tar.gz --store moved");
    folder.ok(&format!("{publish} --store moved"));

    folder.ok(&format!("{publish} --store restored --allow-rollback"));
    add(&folder, "quorley", "--store restored");
    folder.ok(&format!("{publish} --store restored"));
    eventually("the rollback arrives", || replica.best("quorly") == "quorley");
    assert!(shows_the_search(&replica));
}

#[test]
fn an_older_build_another_index_and_a_damaged_pointer_need_the_flag() {
    let folder = Folder::indexed("velmont hall\n");
    let publish = format!("publish --to {}", url(&folder));
    copy_folder(&folder.path("respell-store"), &folder.path("older"));
    folder.ok("index");
    folder.ok(&publish);
    folder.fails(&format!("{publish} --store older"), &["an older state"]);

    let replica = follow(&folder);
    folder.ok("delete-index default");
    add(&folder, "brantley", "--create");
    folder.ok("index --index other --corpus corpus.txt");
    folder.fails(&format!("{publish} --all"), &["another index of the same name", "Published `other`", "1 of the 2"]);
    folder.fails(&format!("{publish} --all --index other"), &["--all", "--index"]);
    folder.ok(&format!("{publish} --allow-rollback"));
    eventually("the new index arrives", || replica.best("brantly") == "brantley");

    folder.write("shelf/default/LATEST", "damaged");
    folder.fails(&publish, &["damaged", "--allow-rollback"]);
    folder.ok(&format!("{publish} --allow-rollback"));
    folder.ok(&publish);
}

#[test]
fn a_replica_refuses_a_pointer_that_was_moved_back() {
    let folder = writer();
    let publish = format!("publish --to {}", url(&folder));
    folder.ok(&publish);
    let (old, shelf) = (pointer(&folder), folder.path("shelf/default"));
    let old_archive = std::fs::read(shelf.join(old["file"].as_str().unwrap())).unwrap();
    folder.ok("erase ann");
    folder.ok(&publish);
    let replica = follow(&folder);

    // This is what version 0.1.0 writes, from a stale store and with a clock that runs ahead.
    let file = "009999999999999-0123abcd.tar.gz";
    std::fs::write(shelf.join(file), old_archive).unwrap();
    folder.write("shelf/default/LATEST", json!({ "file": file, "xxh3": old["xxh3"] }).to_string());
    eventually("it is refused", || replica.log().contains("refusing to go back"));
    assert!(!shows_the_search(&replica));
    assert_eq!(replica.http("GET /readyz", &[], "").0, 200);

    for word in ["one", "two", "brantley"] {
        add(&folder, word, "");
        folder.ok(&publish);
    }
    eventually("the writer is followed again", || replica.best("brantly") == "brantley");
    assert!(!shelf.join(file).exists());
}

#[test]
fn a_publisher_that_is_overtaken_at_the_last_moment_does_not_win() {
    for is_first in [true, false] {
        let (s3, folder) = (S3::start(), writer());
        if !is_first {
            s3.publish(&folder, "");
        }
        copy_folder(&folder.path("respell-store"), &folder.path("stale"));
        s3.bucket().holds_next_pointer = true;
        let late = s3.command(&folder, &format!("publish --to {SHELF} --store stale")).spawn().unwrap();
        eventually("its write is on the way", || s3.bucket().is_holding);
        folder.ok("erase ann");
        s3.publish(&folder, "");
        let published = s3.bucket().objects["shelf/default/LATEST"].clone();
        s3.bucket().is_holding = false;
        let output = late.wait_with_output().unwrap();
        assert!(!output.status.success() && String::from_utf8_lossy(&output.stderr).contains("lacks an erasure"));
        assert_eq!(s3.bucket().objects["shelf/default/LATEST"], published);
    }
}

#[test]
fn a_publisher_to_a_folder_looks_again_under_its_lock() {
    let folder = writer();
    let publish = format!("publish --to {}", url(&folder));
    folder.ok(&publish);
    copy_folder(&folder.path("respell-store"), &folder.path("stale"));
    folder.ok("erase ann");
    folder.ok(&format!("{publish}-elsewhere"));

    let lock = std::fs::File::open(folder.path("shelf/default")).unwrap();
    lock.lock().unwrap();
    let late = folder.command(&format!("{publish} --store stale")).spawn().unwrap();
    eventually("it has uploaded", || folder.path("shelf/default").read_dir().unwrap().count() > 2);
    copy_folder(&folder.path("shelf-elsewhere"), &folder.path("shelf"));
    let published = pointer(&folder);
    lock.unlock().unwrap();
    assert!(!late.wait_with_output().unwrap().status.success());
    assert_eq!(pointer(&folder), published);
}

#[test]
fn storage_without_conditional_writes_is_still_published_to() {
    let (s3, folder) = (S3::start(), Folder::indexed("velmont hall\n"));
    s3.bucket().has_no_conditions = true;
    s3.publish(&folder, "");
    let first = s3.bucket().objects["shelf/default/LATEST"].clone();
    s3.publish(&folder, "");
    assert_ne!(s3.bucket().objects["shelf/default/LATEST"], first);
}

/// What version 0.1.0 left: a backup of an index, and the shelf after one more change to it.
fn released(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats/published").join(name)
}

#[test]
fn what_the_release_published_is_followed_and_not_undone() {
    let folder = Folder::new();
    let publish = format!("publish --to {}", url(&folder));
    copy_folder(&released("shelf"), &folder.path("shelf"));
    let replica = follow(&folder);
    assert_eq!(replica.best("brantly"), "brantley");

    std::fs::copy(released("backup.tar.gz"), folder.path("backup.tar.gz")).unwrap();
    folder.ok("restore backup.tar.gz");
    folder.fails(&publish, &["an older state"]);
    add(&folder, "quorley", "");
    folder.ok(&publish);
    eventually("the new snapshot is served", || replica.best("quorly") == "quorley");
}
