//! Keeping an index in step with an export.

use respell::proto;
use respell::proto::upload_and_sync_request::Part;
use tokio_stream::wrappers::ReceiverStream;

use crate::fixtures::*;

const MONDAY: &str = "sku,title,aisle\nA1,Garden hose,1\nA2,Step ladder,2\nA3,Ceiling fan,2\nA4,Paint roller,3\n";
const TUESDAY: &str = "sku,title,aisle\nA1,Garden hose,1\nA2,Folding ladder,2\nA3,Ceiling fan,2\nA5,Wheelbarrow,1\n";

fn shop() -> Folder {
    let folder = Folder::new();
    folder.write("monday.csv", MONDAY);
    folder.write("tuesday.csv", TUESDAY);
    folder.write("log.csv", "user,query\nann,hose reel\nbob,hose reel\ncy,hose reel\ndee,hose reel\n");
    folder.ok("index --corpus monday.csv --log log.csv --filterable aisle --set eagerness=0.1");
    folder
}

fn said(folder: &Folder, args: &str) -> String {
    let output = folder.run(args, "");
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{said}");
    said
}

#[test]
fn the_documents_become_those_of_the_files_and_all_else_stays() {
    for is_remote in [false, true] {
        let folder = shop();
        folder.write("live.csv", "sku,title\nA1,Leaky pipe\nB9,Stray trowel\n");
        folder.write("more.csv", "user,query\neve,fan blade\nfay,fan blade\ngus,fan blade\n");
        for args in ["upsert live.csv", "delete A3", "fold", "erase dee", "record more.csv", "rules --pin paint~tray"] {
            folder.ok(args);
        }
        std::fs::remove_file(folder.path("log.csv")).unwrap();
        let server = is_remote.then(|| folder.serve(""));
        let at = server.as_ref().map_or(String::new(), |server| format!("--server {}", server.url));
        assert!(
            said(&folder, &format!("sync tuesday.csv {at}")).contains("2 added, 2 changed, 2 removed, 0 unchanged")
        );
        let complete = |text: &str| folder.ok(&format!("complete {at} {text}"));
        assert_eq!(
            ["garden~h", "ceiling~f", "wheelb"].map(complete),
            ["garden hose\n", "ceiling fan\n", "wheelbarrow\n"]
        );
        assert_eq!(
            ["--only-matching leaky", "--only-matching trowel", "--filter aisle=2 wheelb"].map(complete),
            ["\n"; 3]
        );
        assert_eq!(["hose~r", "fan~b", "paint"].map(complete), ["hose reel\n", "fan blade\n", "paint tray\n"]);
        assert!(folder.ok(&format!("insights {at}")).contains("3  hose reel"));
        assert!(
            said(&folder, &format!("sync tuesday.csv {at}")).contains("0 added, 0 changed, 0 removed, 4 unchanged")
        );
    }
}

#[test]
fn an_export_that_was_cut_short_is_refused_unless_it_is_forced() {
    let folder = shop();
    folder.write("cut.csv", &MONDAY[..MONDAY.find("A2").unwrap()]);
    folder.fails("sync cut.csv", &["1 document", "3 of the index's 4", "--force"]);
    assert_eq!(folder.ok("complete --only-matching step~l"), "step ladder\n");
    folder.ok("sync --force cut.csv");
    assert_eq!(folder.ok("complete --only-matching step~l"), "\n");
}

#[test]
fn a_file_with_no_ids_may_have_another_name_each_night() {
    let folder = Folder::indexed("garden hose\nstep ladder\n");
    folder.write("next.txt", "step ladder\ngarden hose\nwheelbarrow\n");
    assert!(said(&folder, "sync next.txt").contains("1 added, 0 changed, 0 removed, 2 unchanged"));
}

#[tokio::test]
async fn changes_that_arrive_while_the_files_do_are_kept() {
    let folder = shop();
    let server = folder.serve("");
    let part = |part| proto::UploadAndSyncRequest { part: Some(part) };
    let of = |path: &str| proto::SyncRequest { corpus: vec![path.into()], ..Default::default() };
    // A sync that has started holds the index against another. If the other comes first, it is this one that ends.
    let (call, sender) = 'started: loop {
        let (mut admin, (sender, parts)) = (server.admin().await, tokio::sync::mpsc::channel(4));
        sender.send(part(Part::Start(of("new.csv")))).await.unwrap();
        let call = tokio::spawn(async move { admin.upload_and_sync(ReceiverStream::new(parts)).await });
        while !call.is_finished() {
            tokio::time::sleep(std::time::Duration::from_millis(200)).await;
            if server.admin().await.sync(of("/none")).await.unwrap_err().code() == tonic::Code::Aborted {
                break 'started (call, sender);
            }
        }
        assert_eq!(call.await.unwrap().unwrap_err().code(), tonic::Code::Aborted);
    };
    let send = async |next| sender.send(part(next)).await.unwrap();
    server.http("POST /v1/documents", &[], r#"[{"id": "A7", "title": "Bird feeder"}]"#);
    server.http("POST /v1/documents/delete", &[], r#"{"ids": ["A5"]}"#);
    send(Part::Chunk(proto::FileChunk { path: "new.csv".into(), data: TUESDAY.into() })).await;
    send(Part::End(proto::UploadEnd {})).await;
    call.await.unwrap().unwrap();
    let complete = |text: &str| folder.ok(&format!("complete --server {} --only-matching {text}", server.url));
    assert_eq!(["bird~f", "folding~l", "wheelb"].map(complete), ["bird feeder\n", "folding ladder\n", "\n"]);
}

#[test]
fn a_kill_leaves_the_old_index_or_the_new_one() {
    for wait in [0, 60, 150, 400] {
        let folder = Folder::indexed("zebra crossing\n");
        folder.write("next.txt", jumble(3_000) + "walrus tusk\n");
        let mut sync = folder.command("sync --force next.txt").spawn().unwrap();
        std::thread::sleep(std::time::Duration::from_millis(wait));
        sync.kill().unwrap();
        sync.wait().unwrap();
        folder.ok("verify");
        let found = folder.ok("complete --only-matching zebra~c walrus~t");
        assert!(["zebra crossing\n\n", "\nwalrus tusk\n"].contains(&&*found), "{found:?}");
    }
}

#[test]
fn the_http_route_takes_files_and_only_allowed_paths() {
    let folder = shop();
    let server = folder.serve("");
    let data = base64::Engine::encode(&base64::prelude::BASE64_STANDARD, TUESDAY);
    let (status, answer) =
        server.http("POST /v1/sync", &[], format!(r#"{{"files": [{{"path": "a.csv", "data": "{data}"}}]}}"#));
    assert!(status == 200 && answer.contains(r#""added":"1","changed":"1","removed":"1""#), "{answer}");
    let elsewhere = serde_json::json!({ "corpus": [folder.path("tuesday.csv")] });
    assert_eq!(server.http("POST /v1/sync", &[], elsewhere.to_string()).0, 403);
    assert_eq!(server.http("POST /v1/sync", &[], r#"{"files": [{"path": "../a.csv", "data": ""}]}"#).0, 400);
}

#[test]
fn index_warns_when_it_reads_an_old_upload() {
    let folder = shop();
    assert!(!said(&folder, "index --corpus tuesday.csv").contains("warning"));
    let server = folder.serve("");
    folder.ok(&format!("index --server {} --corpus monday.csv", server.url));
    assert!(said(&folder, &format!("index --server {}", server.url)).contains("uploaded before"));
}

#[test]
fn an_index_keeps_the_field_that_its_ids_are_from() {
    let folder = shop();
    folder.write("wider.csv", "product id,sku,title\n7,A1,Garden hose\n8,A2,Step ladder\n");
    folder.ok("index --corpus wider.csv");
    assert_eq!(said(&folder, "delete 7 A1"), "Deleted 1 document\n");
    assert_eq!(folder.ok("complete --only-matching garden~h step~l"), "\nstep ladder\n");
}

#[test]
fn an_index_of_format_2_keeps_its_made_up_ids() {
    let folder = crate::formats::unpacked("2-store.tar.gz");
    std::fs::rename(folder.path("store"), folder.path("respell-store")).unwrap();
    folder.write("monday.csv", MONDAY);
    folder.ok("index --drop-live --corpus monday.csv");
    assert_eq!(said(&folder, "delete A1"), "Deleted 0 documents\n");
    assert_eq!(said(&folder, "delete monday.csv:1"), "Deleted 1 document\n");
}
