//! The mapped tables are only ever a faster way to what sled holds.

use std::fs;
use std::path::PathBuf;

use crate::fixtures::*;

const ASK: &str = "correct --json --explain velmnt gardn~hose brantly";

fn indexed() -> Folder {
    Folder::indexed("velmont garden hose\nbrantley gate\n")
}

fn images(folder: &Folder) -> Vec<PathBuf> {
    fs::read_dir(folder.path("respell-store/tables")).unwrap().map(|entry| entry.unwrap().path()).collect()
}

#[test]
fn an_image_that_is_lost_damaged_or_cut_short_is_made_again() {
    let folder = indexed();
    let expected = folder.ok(ASK);
    let harms: [fn(&mut Vec<u8>); 3] = [
        |bytes| bytes.iter_mut().skip(70).step_by(997).for_each(|byte| *byte ^= 0x55),
        |bytes| bytes.truncate(bytes.len() / 2),
        Vec::clear,
    ];
    for name in ["default", ".english", "default~note"] {
        let path = folder.path("respell-store/tables").join(name);
        for harm in harms {
            let mut bytes = fs::read(&path).unwrap();
            harm(&mut bytes);
            fs::write(&path, &bytes).unwrap();
            assert_eq!(folder.ok(ASK), expected, "{name}");
            assert!(fs::read(&path).unwrap() != bytes, "{name} was left as it was");
        }
    }
    fs::remove_dir_all(folder.path("respell-store/tables")).unwrap();
    assert_eq!(folder.ok(ASK), expected);
}

#[test]
fn tables_that_cannot_be_written_stay_in_memory() {
    let folder = indexed();
    let expected = folder.ok(ASK);
    fs::remove_dir_all(folder.path("respell-store/tables")).unwrap();
    folder.write("respell-store/tables", "no folder");
    assert_eq!(folder.ok(ASK), expected);
}

#[test]
fn the_image_of_another_build_is_not_taken_for_this_ones() {
    let (folder, other) = (indexed(), Folder::indexed("velmant garden hose\nbrantlay gate\n"));
    for image in images(&other) {
        fs::copy(&image, folder.path("respell-store/tables").join(image.file_name().unwrap())).unwrap();
    }
    assert_eq!(folder.ok("correct velmnt brantly"), "velmont\nbrantley\n");
}

#[test]
fn a_closed_store_answers_without_a_write_and_never_from_before_a_change() {
    let folder = indexed();
    let written = || fs::metadata(folder.path("respell-store/sled/db")).unwrap().modified().unwrap();
    let before = written();
    assert_eq!(folder.ok("correct velmnt"), "velmont\n");
    assert_eq!(written(), before);

    folder.write("new.csv", "id,title\na,quorley lamp\n");
    for (change, answer) in [("upsert new.csv", "quorley"), ("fold", "quorley"), ("delete a", ""), ("fold", "")] {
        folder.ok(change);
        assert_eq!(folder.ok("complete --top 1 --only-matching quorl").split(' ').next().unwrap().trim(), answer);
    }
}

#[test]
fn no_image_keeps_an_erased_users_words() {
    let folder = indexed();
    folder.write("log.csv", "user,query\nann,zorvanic clinic\nbo,garden hose\n");
    folder.ok("index --corpus corpus.txt --log log.csv");
    let holds_them = || {
        let own = images(&folder).into_iter().filter(|path| !path.ends_with(".english"));
        own.map(|path| fs::read(path).unwrap()).any(|bytes| bytes.windows(8).any(|bytes| bytes == b"zorvanic"))
    };
    assert!(holds_them());
    folder.ok("erase ann");
    assert!(!holds_them());
}

#[test]
fn a_server_goes_on_when_its_images_are_deleted() {
    let folder = indexed();
    let server = folder.serve("");
    assert_eq!(server.best("velmnt"), "velmont");
    fs::remove_dir_all(folder.path("respell-store/tables")).unwrap();
    assert_eq!(server.best("brantly"), "brantley");
}

/// Many frames of documents, each with a word of its own.
fn large() -> Folder {
    let (folder, lines) = (Folder::new(), jumble(20_000));
    let rows: String = lines.lines().enumerate().map(|(n, line)| format!("{n}\t{line} zq{n}\n")).collect();
    folder.write("corpus.tsv", format!("id\ttitle\n{rows}"));
    folder.ok("index --corpus corpus.tsv");
    folder
}

#[test]
fn describe_accounts_for_the_files_and_sled_is_little_larger_than_what_it_holds() {
    let folder = large();
    let described: serde_json::Value = serde_json::from_str(&folder.ok("describe")).unwrap();
    let sum = |start: &str| -> u64 {
        let sections = described["sections"].as_array().unwrap().iter();
        let named = sections.filter(|section| section["name"].as_str().unwrap().starts_with(start));
        named.map(|section| section["bytes"].as_str().unwrap().parse::<u64>().unwrap()).sum()
    };
    assert!(sum("sled/documents") > 0 && sum("tables/corpus.entries") > 0 && sum("tables/phrases.") > 0, "{described}");
    let size = |name: &str| fs::metadata(folder.path("respell-store").join(name)).unwrap().len();
    let in_sled = sum("") - size("tables/default");
    assert!((in_sled..in_sled * 5 / 4 + (1 << 20)).contains(&size("sled/db")), "{} for {in_sled}", size("sled/db"));
}

#[test]
fn any_document_is_read_back_from_its_frame_in_a_store_and_in_its_backup() {
    let folder = large();
    folder.ok("backup all.tar.gz");
    folder.ok("restore --store copy all.tar.gz");
    let ids = Vec::from_iter((0..20_000).step_by(37).map(|n| n.to_string()));
    for store in ["respell-store", "copy"] {
        let store = respell::Store::open(folder.path(store)).unwrap();
        store.change("default", &respell::Change::Delete(ids.clone())).unwrap();
        assert_eq!(store.describe("default").unwrap().documents, 20_000 - ids.len() as u64);
    }
}
