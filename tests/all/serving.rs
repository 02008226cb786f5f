//! The gRPC and HTTP interfaces.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use prost::Message;
use respell::proto::{self, CompleteRequest, CorrectRequest, SuggestRequest, SuggestResponse};
use tokio::sync::mpsc::{UnboundedSender, unbounded_channel};
use tokio_stream::StreamExt;
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::transport::Channel;
use tonic::{Code, Streaming};
use tonic_health::pb::health_client::HealthClient;
use tonic_health::pb::{HealthCheckRequest, health_check_response::ServingStatus};

use crate::fixtures::*;

struct Stream(UnboundedSender<SuggestRequest>, Streaming<SuggestResponse>);

impl Stream {
    async fn open(channel: &Channel) -> Result<Self, tonic::Status> {
        let (sender, requests) = unbounded_channel();
        let answers = proto::speller_service_client::SpellerServiceClient::new(channel.clone())
            .suggest(UnboundedReceiverStream::new(requests))
            .await?;
        Ok(Self(sender, answers.into_inner()))
    }

    fn send(&self, sequence: u64, text: &str) {
        self.0.send(SuggestRequest { sequence, text: text.into(), ..Default::default() }).unwrap();
    }

    async fn ask(&mut self, sequence: u64, text: &str) -> SuggestResponse {
        self.send(sequence, text);
        let answer = self.1.message().await.unwrap().unwrap();
        assert_eq!(answer.sequence, sequence);
        answer
    }
}

#[tokio::test]
async fn corrects_completes_and_refuses_with_fitting_codes() {
    let folder = Folder::indexed("garden hose\n");
    let server = folder.serve("");
    let (mut client, mut admin) = (server.speller().await, server.admin().await);
    let request = CorrectRequest { query: "gardn hose".into(), explain: true, ..Default::default() };
    let answer = client.correct(request.clone()).await.unwrap().into_inner();
    assert_eq!((answer.verdict(), &*answer.suggestions[0].text), (proto::Verdict::Replace, "garden hose"));
    assert_eq!(answer.explanation.unwrap().rounds[0], "garden hose");
    let list =
        client.complete(CompleteRequest { text: "garden h".into(), ..Default::default() }).await.unwrap().into_inner();
    assert_eq!(list.suggestions[0].text, "garden hose");

    let refused = [
        (CorrectRequest { index: "other".into(), ..request.clone() }, Code::NotFound, "no index named `other`"),
        (CorrectRequest { index: "../x".into(), ..request.clone() }, Code::InvalidArgument, "not an index name"),
        (CorrectRequest { limit: 101, ..request.clone() }, Code::InvalidArgument, "limit of 100"),
        (CorrectRequest { query: "x".repeat(2 << 20), ..request.clone() }, Code::OutOfRange, "limit is: 1048576"),
    ];
    for (request, code, message) in refused {
        let status = client.correct(request).await.unwrap_err();
        assert!(status.code() == code && status.message().contains(message), "{status:?}");
    }
    std::fs::remove_file(folder.path("corpus.txt")).unwrap();
    assert_eq!(reindex(&mut admin, Default::default()).await.unwrap_err().code(), Code::NotFound);
    assert_eq!(server.best("gardn"), "garden");
}

#[tokio::test]
async fn a_stream_equals_complete_survives_bad_messages_and_sees_a_reindex() {
    let folder = Folder::indexed("garden hose\n");
    let server = folder.serve("");
    let (mut stream, mut client) = (Stream::open(&server.channel().await).await.unwrap(), server.speller().await);
    for (text, sequence) in ["g", "gar", "gardn ", "gardn ho", "gardn h", "gaden h", ""].into_iter().zip(1..) {
        let fresh =
            client.complete(CompleteRequest { text: text.into(), ..Default::default() }).await.unwrap().into_inner();
        assert_eq!(stream.ask(sequence, text).await.suggestions, fresh.suggestions);
    }
    assert_eq!(stream.ask(10, &"x".repeat(3_000)).await.error.unwrap().code, Code::InvalidArgument as i32);
    stream.send(9, "older, and ignored");
    assert_eq!(stream.ask(11, "garden ").await.suggestions[0].text, "garden hose");

    folder.write("corpus.txt", "garden gate\n");
    let messages = reindex(&mut server.admin().await, Default::default()).await.unwrap();
    assert!(messages.len() > 1 && messages.last().unwrap().generation == 2);
    assert!(messages.iter().map(|message| message.progress.unwrap().done).is_sorted());
    assert_eq!(stream.ask(12, "garden ").await.suggestions[0].text, "garden gate");
}

#[tokio::test]
async fn a_client_that_does_not_read_loses_only_stale_keystrokes_and_holds_up_nobody() {
    const BURST: u64 = 30_000;
    let folder = Folder::indexed(&jumble(100));
    let server = folder.serve("--max-rate 1000000");
    let Stream(sender, answers) = Stream::open(&server.channel().await).await.unwrap();
    (1..=BURST).for_each(|sequence| {
        sender.send(SuggestRequest { sequence, text: "stainles ste".into(), ..Default::default() }).unwrap()
    });
    drop(sender);
    assert!(!Stream::open(&server.channel().await).await.unwrap().ask(1, "gard").await.suggestions.is_empty());
    let sequences: Vec<u64> = answers.map(|answer| answer.unwrap().sequence).collect().await;
    assert!(sequences.is_sorted() && sequences.last() == Some(&BURST) && sequences.len() < BURST as usize);
}

#[tokio::test(flavor = "multi_thread")]
async fn two_hundred_streams_lose_nothing_through_ten_reindexes() {
    let folder = Folder::indexed(&jumble(2_000));
    let server = folder.serve("");
    let (channel, is_done, mut typists) =
        (server.channel().await, Arc::new(AtomicBool::new(false)), tokio::task::JoinSet::new());
    for _ in 0..200 {
        let (mut stream, is_done) = (Stream::open(&channel).await.unwrap(), is_done.clone());
        typists.spawn(async move {
            for sequence in (1..).take_while(|&sequence| sequence == 1 || !is_done.load(Relaxed)) {
                assert!(stream.ask(sequence, "garden ho").await.suggestions[0].text.starts_with("garden hose"));
                tokio::time::sleep(std::time::Duration::from_millis(300)).await;
            }
        });
    }
    for generation in 2..12 {
        assert_eq!(
            reindex(&mut server.admin().await, Default::default()).await.unwrap().pop().unwrap().generation,
            generation
        );
    }
    is_done.store(true, Relaxed);
    typists.join_all().await;
}

#[tokio::test]
async fn streams_and_requests_have_limits() {
    let folder = Folder::indexed("garden hose\n");
    let server = folder.serve("--max-streams 1 --max-rate 5");
    let _first = Stream::open(&server.channel().await).await.unwrap();
    assert!(Stream::open(&server.channel().await).await.err().unwrap().message().contains("limit of 1 open streams"));
    let refusal =
        (0..1_000).map(|_| server.http("POST /v1/complete", &[], "{}")).find(|answer| answer.0 != 200).unwrap();
    assert!(refusal.0 == 429 && refusal.1.contains("limit of 5 requests a second"));
    assert!(refusal.1.contains("retry-after: 1\r"), "{}", refusal.1);
}

#[tokio::test(flavor = "multi_thread")]
async fn health_is_served_and_sigterm_ends_streams_cleanly() {
    let folder = Folder::indexed("garden hose\n");
    let server = folder.serve("");
    eventually("the server is ready", || server.http("GET /readyz", &[], "").0 == 200);
    let health = HealthClient::new(server.channel().await).check(HealthCheckRequest::default()).await.unwrap();
    assert_eq!((health.get_ref().status(), server.http("GET /readyz", &[], "").0), (ServingStatus::Serving, 200));
    let mut stream = Stream::open(&server.channel().await).await.unwrap();
    assert!(server.stop() && folder.path("respell-store/SEAL").exists());
    assert_eq!(stream.1.message().await.unwrap_err().code(), Code::Unavailable);
}

#[test]
fn http_grpc_web_and_metrics_share_the_port() {
    let folder = Folder::indexed("garden hose\n");
    let server = folder.serve("");
    assert!(
        server
            .http("POST /v1/complete", &[], r#"{"text": "garden h", "limit": 1}"#)
            .1
            .contains(r#""text":"garden hose""#)
    );
    let statuses = [r#"{"index": "other"}"#, r#"{"qurey": "x"}"#, "not json"]
        .map(|body| server.http("POST /v1/correct", &[], body).0);
    assert_eq!(statuses, [404, 400, 400]);

    let message = CorrectRequest { query: "gardn".into(), ..Default::default() }.encode_to_vec();
    let frame = [&[0, 0, 0, 0, message.len() as u8], &message[..]].concat();
    let (_, answer) =
        server.http("POST /respell.v1.SpellerService/Correct", &["content-type: application/grpc-web+proto"], frame);
    assert!(answer.contains("garden") && answer.contains("grpc-status:0"), "{answer}");

    assert_eq!(server.http("POST /v1/velmont", &[], "").0, 404);
    let metrics = server.http("GET /metrics", &[], "").1;
    assert!(metrics.contains(r#"respell_requests_total{method="/v1/correct",code="InvalidArgument"} 2"#), "{metrics}");
    assert!(metrics.contains("respell_open_indexes 1") && !metrics.contains("velmont"));
    assert!(server.http("GET /", &[], "").1.contains("content-security-policy: default-src 'self'"));
}

#[test]
fn an_index_that_cannot_open_leaves_the_others_answering() {
    let folder = Folder::indexed("garden hose\n");
    folder.ok("index --index broken --corpus corpus.txt");
    let db = sled::open(folder.path("respell-store/sled")).unwrap();
    let (key, _) = db
        .scan_prefix("indexes/broken/data/")
        .flatten()
        .find(|(key, _)| key.windows(8).any(|name| name == b"manifest"))
        .unwrap();
    db.insert(key, "not what was written").unwrap();
    db.flush().unwrap();
    drop(db);
    std::fs::remove_file(folder.path("respell-store/SEAL")).unwrap();

    let server = folder.serve("");
    assert_eq!((server.best("gardn").as_str(), server.http("GET /readyz", &[], "").0), ("garden", 200));
    let (status, response) = server.http("GET /v1/correct?index=broken&query=gardn", &[], "");
    assert!(status == 500 && response.contains("is damaged"), "{response}");
    assert!(server.log().contains("cannot open an index") && server.log().contains("broken"), "{}", server.log());
    folder.ok(&format!("delete-index broken --server {}", server.url));
    assert_eq!(folder.ok(&format!("list --server {}", server.url)), "default\n");
}
