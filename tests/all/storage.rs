//! Uploads in backups and after a crash, failing changes, and damage to sled's small files.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use respell::proto;
use respell::proto::upload_and_reindex_request::Part;
use tokio_stream::StreamExt;

use crate::fixtures::*;

fn files(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let entries = walkdir::WalkDir::new(folder).into_iter().flatten();
    entries.filter_map(|entry| Some((entry.path().to_owned(), std::fs::read(entry.path()).ok()?))).collect()
}

/// A folder whose closed store has an index of uploaded files, of which there is no other copy.
fn uploaded() -> Folder {
    let folder = Folder::new();
    folder.write(&format!("docs/{}/a.txt", "long".repeat(40)), "velmont hall\n");
    folder.write("docs/b.txt", "brantley road\n");
    let server = folder.serve("");
    folder.ok(&format!("index --corpus docs --server {}", server.url));
    assert!(server.stop());
    std::fs::remove_dir_all(folder.path("docs")).unwrap();
    folder
}

#[test]
fn an_uploaded_index_is_rebuilt_after_a_restore_or_a_move() {
    let folder = uploaded();
    folder.ok("backup all.tar.gz");
    std::fs::rename(folder.path("respell-store"), folder.path("moved")).unwrap();
    folder.ok("restore --store restored all.tar.gz");
    for store in ["restored", "moved"] {
        let server = folder.serve(&format!("--store {store}"));
        folder.ok(&format!("index --store {store} --server {}", server.url));
        assert_eq!([server.best("velmnt"), server.best("brantly")], ["velmont", "brantley"]);
    }
}

#[test]
fn an_archive_cannot_write_outside_its_uploads() {
    let folder = uploaded();
    folder.ok("backup all.tar.gz");
    let absolute = format!("default/uploads/{}", folder.path("x").display());
    for name in ["default/uploads/../../../x", "default/uploads/.tmpA/../../../../x", "default/uploads/x", &absolute] {
        let sound = flate2::read::GzDecoder::new(std::fs::File::open(folder.path("all.tar.gz")).unwrap());
        let mut archive = tar::Builder::new(flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast()));
        for entry in tar::Archive::new(sound).entries().unwrap() {
            let entry = entry.unwrap();
            let (mut header, path) = (entry.header().clone(), entry.path().unwrap().into_owned());
            archive.append_data(&mut header, path, entry).unwrap();
        }
        // The tar crate's own setters refuse such names.
        let mut header = tar::Header::new_gnu();
        header.as_old_mut().name[..name.len()].copy_from_slice(name.as_bytes());
        header.set_size(1);
        header.set_cksum();
        archive.append(&header, &b"x"[..]).unwrap();
        folder.write("bad.tar.gz", archive.into_inner().unwrap().finish().unwrap());
        folder.fails("restore --store copy bad.tar.gz", &["is damaged", "it holds"]);
        assert!(!folder.path("x").exists() && files(&folder.path("copy/uploads")).is_empty(), "{name}");
        assert_eq!(folder.ok("list --store copy"), "");
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_killed_upload_is_removed_at_the_next_opening() {
    let folder = uploaded();
    let uploads = folder.path("respell-store/uploads");
    let (before, server) = (files(&uploads), folder.serve(""));
    for index in ["default", "new"] {
        let start = proto::ReindexRequest { index: index.into(), ..from_corpus("a.txt".as_ref()) };
        let chunk = proto::FileChunk { path: "a.txt".into(), data: b"quorley".into() };
        let parts = tokio_stream::iter([Part::Start(start), Part::Chunk(chunk)]).chain(tokio_stream::pending());
        let mut admin = server.admin().await;
        tokio::spawn(async move {
            admin
                .upload_and_reindex(parts.map(|part| proto::UploadAndReindexRequest { part: Some(part) }))
                .await
                .is_ok()
        });
    }
    eventually("both uploads have begun", || files(&uploads).len() == before.len() + 2);
    drop(server);
    assert_eq!(folder.ok("list"), "default\n");
    assert!(files(&uploads) == before && !uploads.join("new").exists());
}

#[cfg(target_os = "linux")]
#[tokio::test(flavor = "multi_thread")]
async fn a_change_needs_no_spare_file_descriptor() {
    use rustix::process::{Resource, Rlimit, getrlimit, prlimit};
    let folder = Folder::indexed("garden hose\n");
    let server = folder.serve("");
    let mut admin = server.admin().await;
    admin.upsert_documents(upsert("1", "velmont hall")).await.unwrap();
    let none = Rlimit { current: Some(0), ..getrlimit(Resource::Nofile) };
    prlimit(Some(server.pid()), Resource::Nofile, none).unwrap();
    admin.upsert_documents(upsert("2", "brantley road")).await.unwrap();
    drop(server);
    assert_eq!(folder.ok("correct brantly"), "brantley\n");
}

#[test]
fn damage_to_sleds_small_files_is_refused_and_left_untouched() {
    let folder = Folder::indexed("velmont hall\n");
    folder.ok("verify");
    let store = folder.path("respell-store");
    let sound = files(&store);
    for name in ["conf", "snap."] {
        let is_named = |path: &Path| path.file_name().unwrap().to_string_lossy().starts_with(name);
        let (path, bytes) = sound.iter().find(|(path, _)| is_named(path)).unwrap();
        let flipped = |at: usize| [&bytes[..at], &[bytes[at] ^ 1], &bytes[at + 1..]].concat();
        let last = bytes.len() - 1;
        for harmed in [Some(flipped(0)), Some(flipped(last - 6)), Some(flipped(last)), Some(Vec::new()), None] {
            match harmed {
                Some(harmed) => std::fs::write(path, harmed).unwrap(),
                None => std::fs::remove_file(path).unwrap(),
            }
            let before = files(&store);
            folder.fails("verify", &["is damaged", &format!("sled/{name}")]);
            assert!(files(&store) == before);
        }
        std::fs::write(path, bytes).unwrap();
    }
    assert_eq!(folder.ok("verify"), "default\tok\n");
}

#[test]
fn a_crash_while_sled_opens_does_not_lock_the_store_out() {
    let folder = Folder::indexed("velmont hall\n");
    std::fs::remove_file(folder.path("respell-store/SEAL")).unwrap();
    folder.write("respell-store/sled/snap.7000000000000000.generating", "");
    assert_eq!(folder.ok("verify"), "default\tok\n");
}

/// NFS refuses an exclusive lock on a descriptor that cannot write.
#[cfg(target_os = "linux")]
#[test]
fn the_lock_is_on_a_descriptor_that_can_write_and_keeps_out_a_reading_one() {
    let folder = Folder::indexed("garden hose\n");
    let (server, format) = (folder.serve(""), folder.path("respell-store/FORMAT").canonicalize().unwrap());
    eventually("the server is ready", || server.http("GET /readyz", &[], "").0 == 200);
    let descriptors = std::fs::read_dir(format!("/proc/{}/fd", server.pid().as_raw_nonzero())).unwrap().flatten();
    let of_format = descriptors.filter(|link| link.path().read_link().is_ok_and(|target| target == format));
    // Such a link has the permissions that its descriptor was opened with.
    let is_read_only: Vec<bool> = of_format.map(|link| link.metadata().unwrap().permissions().readonly()).collect();
    assert_eq!(is_read_only, [false]);

    // Releases lock the same file through a descriptor that only reads.
    let released = std::fs::File::open(format).unwrap();
    assert!(matches!(released.try_lock(), Err(std::fs::TryLockError::WouldBlock)));
    assert!(server.stop());
    released.lock().unwrap();
    assert!(matches!(respell::Store::open(folder.path("respell-store")), Err(respell::Error::Locked { .. })));
}
