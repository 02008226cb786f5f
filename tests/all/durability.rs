//! Crashes, damage, backups and the stored format.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use respell::{Options, Store, proto};

use crate::fixtures::*;

fn files(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let files =
        walkdir::WalkDir::new(folder).into_iter().map(Result::unwrap).filter(|entry| entry.file_type().is_file());
    files.map(|entry| (entry.path().to_owned(), std::fs::read(entry.path()).unwrap())).collect()
}

/// `RESPELL_KILL_ROUNDS` sets the number of rounds, for a longer run than CI's.
#[tokio::test(flavor = "multi_thread")]
async fn kill_9_at_any_moment_loses_nothing_that_was_acknowledged() {
    const SIZES: [u64; 2] = [300, 500];
    let rounds = std::env::var("RESPELL_KILL_ROUNDS").map_or(8, |rounds| rounds.parse().unwrap());
    let folder = Folder::indexed(&jumble(SIZES[0] as usize));
    let corpora = SIZES.map(|size| folder.write(&format!("sources/{size}.txt"), jumble(size as usize)));
    let (mut random, mut acknowledged) = (fastrand::Rng::with_seed(3), 0);
    for _ in 0..rounds {
        let server = folder.serve("--allow-path sources");
        let (mut writer, mut rebuilder, corpora) = (server.admin().await, server.admin().await, corpora.clone());
        let writing = tokio::spawn(async move {
            while writer
                .upsert_documents(upsert(&format!("live-{acknowledged}"), &format!("velmont v{acknowledged}")))
                .await
                .is_ok()
            {
                acknowledged += 1;
                tokio::time::sleep(Duration::from_millis(5)).await;
            }
            acknowledged
        });
        let rebuilding = tokio::spawn(async move {
            for corpus in corpora.iter().rev().cycle() {
                if rebuilder.fold_index(proto::FoldIndexRequest::default()).await.is_err()
                    || reindex(&mut rebuilder, from_corpus(corpus)).await.is_err()
                {
                    break;
                }
            }
        });
        tokio::time::sleep(Duration::from_millis(random.u64(0..250))).await;
        drop(server);
        acknowledged = writing.await.unwrap();
        rebuilding.await.unwrap();

        let store = Store::open(folder.path("respell-store")).unwrap();
        store.verify("default").unwrap();
        // The write that was under way may or may not be there.
        let documents = store.describe("default").unwrap().documents;
        assert!(
            SIZES.iter().any(|size| (size + acknowledged..=size + acknowledged + 1).contains(&documents)),
            "{documents} after {acknowledged}"
        );
        let (speller, mut options) = (store.speller("default").unwrap(), Options::default());
        options.only_matching = true;
        assert!(
            (0..acknowledged).all(|n| !speller.correct(&format!("v{n}"), &options).unwrap().suggestions.is_empty())
        );
    }
    assert!(acknowledged > 0);
}

#[test]
fn a_damaged_or_newer_store_is_refused_and_left_untouched() {
    let flip = |bytes: &mut Vec<u8>| {
        let at = bytes.windows(7).rposition(|bytes| bytes == b"velmont").unwrap();
        bytes[at] ^= 1;
    };
    type Harm = fn(&mut Vec<u8>);
    let harms: [(&str, Harm, &str); 3] = [
        ("sled/db", flip, "is damaged"),
        ("sled/db", |bytes| bytes.truncate(100), "is damaged"),
        ("FORMAT", |bytes| *bytes = b"respell 5\n".into(), "format version 5"),
    ];
    for (file, harm, message) in harms {
        let folder = Folder::indexed("velmont hall\n");
        let (store, mut bytes) =
            (folder.path("respell-store"), std::fs::read(folder.path("respell-store").join(file)).unwrap());
        harm(&mut bytes);
        std::fs::write(store.join(file), bytes).unwrap();
        let before = files(&store);
        for args in ["verify", "correct x", "index --corpus corpus.txt", "serve --listen 127.0.0.1:0"] {
            folder.fails(args, &[message]);
        }
        assert!(files(&store) == before);
    }
}

#[test]
fn after_a_crash_lost_commits_are_noticed() {
    let folder = Folder::indexed("velmont hall\n");
    copy_folder(&folder.path("respell-store/sled"), &folder.path("older"));
    folder.ok("delete corpus.txt:1");
    std::fs::remove_dir_all(folder.path("respell-store/sled")).unwrap();
    std::fs::remove_file(folder.path("respell-store/SEAL")).unwrap();
    copy_folder(&folder.path("older"), &folder.path("respell-store/sled"));
    folder.fails("verify", &["is damaged", "commits"]);
}

#[test]
fn a_backup_restores_whole_and_a_damaged_one_not_at_all() {
    let folder = Folder::indexed("velmont hall\n");
    folder.write("more.csv", "id,title\n7,Brantley road\n");
    folder.ok("upsert more.csv");
    folder.ok("backup all.tar.gz");
    folder.fails("restore all.tar.gz", &["already has an index `default`"]);
    let archive = std::fs::read(folder.path("all.tar.gz")).unwrap();
    for at in [archive.len() / 2, archive.len() - 6] {
        let mut flipped = archive.clone();
        flipped[at] ^= 4;
        for bytes in [flipped, archive[..at].to_vec()] {
            folder.write("bad.tar.gz", bytes);
            folder.fails("restore --store copy bad.tar.gz", &["is damaged"]);
            assert_eq!(folder.ok("list --store copy"), "");
        }
    }
    folder.ok("restore --store copy all.tar.gz");
    assert_eq!(folder.ok("correct --store copy velmnt brantly"), "velmont\nbrantley\n");
    let [copy, original] = ["describe --store copy", "describe"].map(|command| {
        let mut description: serde_json::Value = serde_json::from_str(&folder.ok(command)).unwrap();
        // The manifest's size depends on the store that it is in.
        description["sections"].take();
        description
    });
    assert_eq!(copy, original);
}

#[test]
fn an_index_whose_opening_never_ends_is_left_closed_and_the_others_answer() {
    let folder = Folder::indexed("velmont hose");
    folder.ok("index --index big --corpus corpus.txt");
    // Opening a pipe waits until the server is killed, as one that runs out of memory is.
    let (image, mark) = (folder.path("respell-store/tables/big"), folder.path("respell-store/attempts/big~open"));
    std::fs::remove_file(&image).unwrap();
    assert!(std::process::Command::new("mkfifo").arg(&image).status().unwrap().success());
    for attempts in 1..=2 {
        let _server = Server::spawn(folder.command("serve --listen 127.0.0.1:0"), String::new());
        eventually("it opens the index", || mark.metadata().is_ok_and(|mark| mark.len() == attempts));
    }
    std::fs::remove_file(image).unwrap();
    let server = folder.serve("");
    eventually("it is ready", || server.http("GET /readyz", &[], "").0 == 200);
    assert_eq!(server.best("velmnt"), "velmont");
    let ask = || server.http("GET /v1/complete?index=big&text=velm", &[], "");
    let (status, answer) = ask();
    assert!(status == 503 && answer.contains("memory") && answer.contains("attempts/big~open"), "{answer}");
    std::fs::remove_file(mark).unwrap();
    assert!(ask().1.contains("velmont"));
}

#[test]
fn old_generations_do_not_pile_up() {
    let folder = Folder::indexed(&jumble(20_000));
    let size_after = |reindexes| {
        (0..reindexes).for_each(|_| _ = folder.ok("index"));
        files(&folder.path("respell-store")).values().map(Vec::len).sum::<usize>()
    };
    let early = size_after(3);
    assert!(size_after(9) < 2 * early);
}
