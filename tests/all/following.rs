//! Replicas on slow or broken storage: what they answer, when they are ready, and their metrics.

use std::net::{TcpListener, TcpStream};
use std::time::Duration;

use crate::fixtures::*;
use crate::s3::{Fault, S3, SHELF};

/// A shelf with the indexes `default`, `slow` and `tail`, and the folder that published them.
fn shelf(fault: Fault) -> (S3, Folder) {
    let (s3, folder) = (S3::start(), Folder::indexed("velmont hall\n"));
    folder.ok("index --index slow --corpus corpus.txt");
    folder.ok("index --index tail --corpus corpus.txt");
    s3.publish(&folder, "--all");
    s3.bucket().fault = fault;
    (s3, folder)
}

/// A replica that may not be ready yet, and that bears this much silence.
fn follow(s3: &S3, folder: &Folder, silence: &str, args: &str) -> Server {
    let address = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    let mut command =
        s3.command(folder, &format!("serve --follow {SHELF} --follow-seconds 1 --listen {address} {args}"));
    command.env("AWS_READ_TIMEOUT", silence);
    let replica = Server::spawn(command, format!("http://{address}"));
    eventually("the replica listens", || TcpStream::connect(address).is_ok());
    replica
}

fn ask(replica: &Server, index: &str) -> u16 {
    replica.http("POST /v1/correct", &[], format!(r#"{{"index": "{index}", "query": "velmnt"}}"#)).0
}

fn is_ready(replica: &Server) -> bool {
    replica.http("GET /readyz", &[], "").0 == 200
}

fn metric(replica: &Server, name: &str, index: &str) -> Option<u64> {
    let (text, start) = (replica.http("GET /metrics", &[], "").1, format!("respell_{name}{{index=\"{index}\"}} "));
    text.lines().find_map(|line| line.strip_prefix(&start)).map(|value| value.parse().unwrap())
}

#[test]
fn a_download_may_outlast_the_timeout_while_bytes_come() {
    let (s3, folder) = shelf(Fault::Trickle(Duration::from_millis(200)));
    let replica = follow(&s3, &folder, "2s", "");
    eventually("the slow index loads", || ask(&replica, "slow") == 200);
    assert_eq!(s3.bucket().offsets, [0]);
}

#[test]
fn a_download_goes_on_from_each_break() {
    let (s3, folder) = shelf(Fault::Break);
    let replica = follow(&s3, &folder, "60s", "");
    eventually("the slow index loads", || ask(&replica, "slow") == 200);
    let offsets = s3.bucket().offsets.clone();
    assert!(offsets.len() > 10 && offsets.is_sorted_by(|a, b| a < b), "{offsets:?}");
    assert_eq!(metric(&replica, "failed_refreshes_total", "slow"), Some(0));
}

#[test]
fn a_download_goes_on_after_silence_and_after_an_outage() {
    let (s3, folder) = shelf(Fault::Silence);
    let replica = follow(&s3, &folder, "1s", "");
    eventually("the silent connection is given up", || s3.bucket().offsets.len() > 1);
    s3.bucket().fault = Fault::Outage;
    eventually("the refresh fails", || metric(&replica, "failed_refreshes_total", "slow") > Some(0));
    assert_eq!((is_ready(&replica), ask(&replica, "slow")), (false, 503));
    s3.bucket().fault = Fault::None;
    eventually("the replica is ready", || is_ready(&replica));
    assert_eq!(ask(&replica, "slow"), 200);
    let offsets = s3.bucket().offsets.clone();
    assert!(!offsets[1..].contains(&0), "{offsets:?}");
}

#[test]
fn other_indexes_do_not_wait_for_a_download() {
    let (s3, folder) = shelf(Fault::Hold);
    let replica = follow(&s3, &folder, "600s", "");
    eventually("the others load", || ask(&replica, "default") == 200 && ask(&replica, "tail") == 200);
    folder.write("more.csv", "id,title\n1,brantley road\n");
    folder.ok("upsert more.csv");
    s3.publish(&folder, "");
    eventually("the others are refreshed", || replica.best("brantly") == "brantley");
    assert_eq!((is_ready(&replica), ask(&replica, "slow"), ask(&replica, "unknown")), (false, 503, 404));
    s3.bucket().fault = Fault::None;
    eventually("the replica is ready", || is_ready(&replica));
    assert_eq!(ask(&replica, "slow"), 200);
}

#[test]
fn an_index_that_is_on_its_way_leaves_a_ready_replica_ready() {
    let (s3, folder) = shelf(Fault::Hold);
    let pointer = s3.bucket().objects.remove("shelf/slow/LATEST").unwrap();
    let replica = follow(&s3, &folder, "600s", "");
    eventually("the replica is ready", || is_ready(&replica));
    assert_eq!(ask(&replica, "slow"), 404);
    s3.bucket().objects.insert("shelf/slow/LATEST".into(), pointer);
    eventually("the download starts", || !s3.bucket().offsets.is_empty());
    assert_eq!((is_ready(&replica), ask(&replica, "slow")), (true, 503));
}

#[tokio::test]
async fn a_replica_is_not_ready_while_an_index_has_failed_to_load() {
    use tonic_health::pb::health_check_response::ServingStatus;
    let (s3, folder) = shelf(Fault::None);
    let mut archives = s3.bucket().objects.clone();
    archives.retain(|key, _| key.starts_with("shelf/tail/0"));
    s3.bucket().objects.extend(archives.into_keys().map(|key| (key, b"damaged".to_vec())));
    let replica = follow(&s3, &folder, "60s", "");
    eventually("every index was tried", || replica.log().contains("listening on"));
    assert_eq!((is_ready(&replica), ask(&replica, "default"), ask(&replica, "unknown")), (false, 200, 404));
    let request = respell::proto::CorrectRequest { index: "tail".into(), query: "a".into(), ..Default::default() };
    let refusal = replica.speller().await.correct(request).await.unwrap_err();
    assert!(refusal.code() == tonic::Code::Unavailable && refusal.message().contains("failed to load"), "{refusal}");
    let mut health = tonic_health::pb::health_client::HealthClient::new(replica.channel().await);
    let status = health.check(tonic_health::pb::HealthCheckRequest::default()).await.unwrap().into_inner().status();
    assert_eq!(status, ServingStatus::NotServing);

    assert!(metric(&replica, "failed_refreshes_total", "tail") > Some(0));
    assert_eq!(metric(&replica, "failed_refreshes_total", "default"), Some(0));
    assert_eq!(["default", "tail"].map(|index| metric(&replica, "snapshot_loaded", index)), [Some(1), Some(0)]);
    // The storage says that everything was written at the start of 2020.
    let since_2020 = std::time::UNIX_EPOCH.elapsed().unwrap().as_secs() - 1_577_836_800;
    assert!(metric(&replica, "snapshot_age_seconds", "default").unwrap().abs_diff(since_2020) < 120);
    assert_eq!(metric(&replica, "snapshot_age_seconds", "tail"), None);

    s3.publish(&folder, "--index tail");
    eventually("a good snapshot makes it ready", || is_ready(&replica));
    s3.bucket().objects.insert("shelf/later/LATEST".into(), b"damaged".to_vec());
    eventually("a new failure is noticed", || !is_ready(&replica));
    s3.bucket().objects.remove("shelf/later/LATEST");
    eventually("an index that is withdrawn no longer counts", || is_ready(&replica));
}

#[test]
fn metrics_name_only_the_indexes_of_the_token() {
    let (s3, folder) = shelf(Fault::None);
    folder.write("tokens", "read tenant-0123456789 tail\nread monitor-0123456789\n");
    let replica = follow(&s3, &folder, "60s", "--tokens tokens");
    eventually("the replica is ready", || is_ready(&replica));
    let named = |token: &str| {
        let text = replica.http("GET /metrics", &[&format!("authorization: Bearer {token}")], "").1;
        assert_eq!(text.matches("# EOF").count(), 1);
        ["slow", "tail"].map(|index| text.contains(&format!("\"{index}\"")))
    };
    assert_eq!([named("tenant-0123456789"), named("monitor-0123456789")], [[false, true], [true, true]]);
}
