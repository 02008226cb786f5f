//! Each limit of the server, tried just past it by one tenant while another's queries go on, and
//! what becomes of calls that stall or give up. Every server here has a cap on its memory.

use std::io::{ErrorKind, Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use respell::proto::admin_service_client::AdminServiceClient;
use respell::proto::speller_service_client::SpellerServiceClient;
use respell::proto::{self, CorrectRequest, SuggestRequest, SuggestResponse};
use rustix::process::{Resource, Rlimit, getrlimit, prlimit};
use tokio::sync::mpsc::{UnboundedSender, unbounded_channel};
use tokio_stream::StreamExt;
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::transport::Channel;
use tonic::{Code, Request, Status, Streaming};
use tonic_health::pb::HealthCheckRequest;
use tonic_health::pb::health_client::HealthClient;
use tonic_reflection::pb::v1::ServerReflectionRequest;
use tonic_reflection::pb::v1::server_reflection_client::ServerReflectionClient;
use tonic_reflection::pb::v1::server_reflection_request::MessageRequest;

use crate::fixtures::*;

/// The tenant who goes past the limits, in the index `default`, and the one who must not notice.
const ANN: &str = "ann-0123456789012";
const BO: &str = "bo-01234567890123";
const MEMORY_CAP: u64 = 2 << 30;
/// This only keeps a failure from hanging.
const PATIENCE: Duration = Duration::from_secs(20);
const HTTP2_PREFACE: &[u8] = b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n\0\0\0\x04\0\0\0\0\0";

struct Tenants {
    server: Server,
    folder: Folder,
}

impl Tenants {
    fn serve(flags: &str) -> Self {
        let folder = Folder::indexed("garden hose\n");
        folder.ok("index --index bo --corpus corpus.txt");
        folder.write("tokens", format!("admin {ANN} default\nread {BO} bo\n"));
        Self { server: capped(&folder, &format!("--tokens tokens {flags}")), folder }
    }

    /// Checks that the other tenant can connect and is answered.
    #[track_caller]
    fn check_bo(&self) {
        let args = format!("correct gardn --index bo --server {} --token {BO}", self.server.url);
        assert_eq!(self.folder.ok(&args), "garden\n");
    }

    #[track_caller]
    fn check_refused<T>(&self, outcome: Result<T, Status>, code: Code, message: &str) {
        let status = outcome.err().expect("it was not refused");
        assert!(status.code() == code && status.message().contains(message), "{status:?}");
        self.check_bo();
    }
}

fn capped(folder: &Folder, flags: &str) -> Server {
    let server = folder.serve(flags);
    prlimit(Some(server.pid()), Resource::Data, Rlimit { current: Some(MEMORY_CAP), maximum: Some(MEMORY_CAP) })
        .unwrap();
    server
}

fn by<T>(token: &str, message: T) -> Request<T> {
    let mut request = Request::new(message);
    request.metadata_mut().insert("authorization", format!("Bearer {token}").parse().unwrap());
    request
}

fn query(text: &str) -> CorrectRequest {
    CorrectRequest { query: text.into(), ..Default::default() }
}

type Stream = (UnboundedSender<SuggestRequest>, Streaming<SuggestResponse>);

async fn open_stream(channel: &Channel, token: &str) -> Result<Stream, Status> {
    let (sender, requests) = unbounded_channel();
    let mut client = SpellerServiceClient::new(channel.clone());
    Ok((sender, client.suggest(by(token, UnboundedReceiverStream::new(requests))).await?.into_inner()))
}

/// A connection on which `bytes` have been sent, as far as the server took them.
fn socket(server: &Server, bytes: &[u8]) -> TcpStream {
    let mut socket = TcpStream::connect(server.url.split_once("://").unwrap().1).unwrap();
    socket.set_read_timeout(Some(PATIENCE)).unwrap();
    socket.write_all(bytes).ok();
    socket
}

/// What the server says before it closes the connection, which it must.
#[track_caller]
fn last_words(mut socket: TcpStream) -> String {
    let mut bytes = Vec::new();
    if let Err(error) = socket.read_to_end(&mut bytes) {
        assert_eq!(error.kind(), ErrorKind::ConnectionReset, "the connection was left open");
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

fn post_head(length: usize) -> String {
    format!("POST /v1/correct HTTP/1.1\r\nhost: x\r\nauthorization: Bearer {ANN}\r\ncontent-length: {length}\r\n\r\n")
}

/// A field of `/proc/…/stat`, by its number in the manual.
fn stat_field(stat: &str, number: usize) -> i64 {
    stat.rsplit_once(") ").unwrap().1.split(' ').nth(number - 3).unwrap().parse().unwrap()
}

#[tokio::test(flavor = "multi_thread")]
async fn sizes_just_past_their_limits_are_refused_by_name() {
    let tenants = Tenants::serve("");
    let (mut speller, mut admin) = (tenants.server.speller().await, tenants.server.admin().await);
    speller.correct(by(ANN, CorrectRequest { limit: 100, ..query(&"x".repeat(2_048)) })).await.unwrap();
    for (request, code, message) in [
        (query(&"x".repeat(2_049)), Code::InvalidArgument, "limit of 2048 bytes"),
        (CorrectRequest { limit: 101, ..query("x") }, Code::InvalidArgument, "limit of 100 suggestions"),
        (query(&"x".repeat(1 << 20)), Code::OutOfRange, "limit is: 1048576"),
    ] {
        tenants.check_refused(speller.correct(by(ANN, request)).await, code, message);
    }
    let bearer = format!("authorization: Bearer {ANN}");
    let (status, answer) = tenants.server.http("POST /v1/correct", &[&bearer], vec![b' '; (1 << 20) + 1]);
    assert!(status == 413 && answer.contains("limit of 1048576 bytes"), "{answer}");
    for (size, code, message) in
        [(16 << 20, Code::InvalidArgument, "limit of 16777216 bytes"), (64 << 20, Code::OutOfRange, "is: 67108864")]
    {
        tenants.check_refused(admin.upsert_documents(by(ANN, upsert("1", &"x".repeat(size)))).await, code, message);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn calls_with_no_token_are_small_and_few() {
    let tenants = Tenants::serve("");
    let mut health = HealthClient::new(tenants.server.channel().await);
    let large = HealthCheckRequest { service: "x".repeat(4 << 10) };
    tenants.check_refused(health.check(large).await, Code::OutOfRange, "limit is: 4096");

    let mut reflection = ServerReflectionClient::new(tenants.server.channel().await);
    for (size, is_answered) in [(4_000, true), (4 << 10, false)] {
        let list = Some(MessageRequest::ListServices(String::new()));
        let request = ServerReflectionRequest { host: "x".repeat(size), message_request: list };
        let mut answers = reflection.server_reflection_info(tokio_stream::once(request)).await.unwrap().into_inner();
        assert_eq!(matches!(answers.message().await, Ok(Some(_))), is_answered);
    }

    let (mut health, mut watches) = (HealthClient::new(tenants.server.channel().await), Vec::new());
    for _ in 0..32 {
        watches.push(health.watch(HealthCheckRequest::default()).await.unwrap());
    }
    let one_more = health.check(HealthCheckRequest::default()).await;
    tenants.check_refused(one_more, Code::ResourceExhausted, "limit of 32 calls");
    HealthClient::new(tenants.server.channel().await).check(HealthCheckRequest::default()).await.unwrap();
}

#[tokio::test(flavor = "multi_thread")]
async fn a_call_past_a_connections_streams_waits_its_turn() {
    let tenants = Tenants::serve("--max-connection-streams 2");
    let channel = tenants.server.channel().await;
    let streams = [open_stream(&channel, ANN).await.unwrap(), open_stream(&channel, ANN).await.unwrap()];
    let mut third = Box::pin(open_stream(&channel, ANN));
    assert!(tokio::time::timeout(Duration::from_millis(500), &mut third).await.is_err());
    tenants.check_bo();
    drop(streams);
    third.await.unwrap();
}

#[tokio::test(flavor = "multi_thread")]
async fn one_token_cannot_take_every_stream() {
    let tenants = Tenants::serve("--max-streams 8");
    let (channel, mut streams) = (tenants.server.channel().await, Vec::new());
    for (token, share) in [(ANN, 6), (BO, 2)] {
        for _ in 0..share {
            streams.push(open_stream(&channel, token).await.unwrap());
        }
        let one_more = open_stream(&channel, token).await;
        tenants.check_refused(one_more, Code::ResourceExhausted, "share of the limit of 8 open streams");
    }
    streams.clear();
    let bearer = format!("authorization: Bearer {BO}");
    eventually("the streams close", || {
        tenants.server.http("GET /metrics", &[&bearer], "").1.contains("open_streams 0")
    });
    for _ in 0..6 {
        streams.push(open_stream(&channel, BO).await.unwrap());
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn an_idle_stream_is_ended_and_a_busy_one_is_not() {
    let tenants = Tenants::serve("--idle-seconds 2 --stall-seconds 1");
    let channel = tenants.server.channel().await;
    let (_sender, mut idle) = open_stream(&channel, ANN).await.unwrap();
    let (sender, mut busy) = open_stream(&channel, ANN).await.unwrap();
    for sequence in 0..10 {
        tokio::time::sleep(Duration::from_millis(300)).await;
        sender.send(SuggestRequest { sequence, text: "gar".into(), ..Default::default() }).unwrap();
        assert_eq!(busy.message().await.unwrap().unwrap().sequence, sequence);
    }
    let end = tokio::time::timeout(PATIENCE, idle.message()).await.unwrap();
    tenants.check_refused(end, Code::Unavailable, "limit of 2 seconds; open it again");
}

#[tokio::test(flavor = "multi_thread")]
async fn one_tokens_rate_is_its_own() {
    let tenants = Tenants::serve("--max-rate 5");
    let mut speller = tenants.server.speller().await;
    for _ in 0..1_000 {
        let outcome = speller.correct(by(ANN, query("gardn"))).await;
        if outcome.is_err() {
            return tenants.check_refused(outcome, Code::ResourceExhausted, "limit of 5 requests a second");
        }
    }
    panic!("no request was refused");
}

#[tokio::test(flavor = "multi_thread")]
async fn neither_a_token_nor_strangers_can_take_every_connection() {
    let tenants = Tenants::serve("--max-connections 8");
    let mut clients = Vec::new();
    for _ in 0..6 {
        let mut client = tenants.server.speller().await;
        client.correct(by(ANN, query("gardn"))).await.unwrap();
        clients.push(client);
    }
    let one_more = tenants.server.speller().await.correct(by(ANN, query("gardn"))).await;
    tenants.check_refused(one_more, Code::ResourceExhausted, "share of the limit of 8 connections");

    let mut strangers: Vec<_> = (0..100).map(|_| socket(&tenants.server, b"")).collect();
    assert_eq!(last_words(strangers.remove(0)), "");
    eventually("it is logged", || tenants.server.log().contains("over the limit of 8 connections"));
    tenants.check_bo();
    assert_eq!(tenants.server.http("GET /readyz", &[], "").0, 200);
    clients[0].correct(by(ANN, query("gardn"))).await.unwrap();
}

#[tokio::test(flavor = "multi_thread")]
async fn silent_connections_and_half_sent_bodies_are_ended() {
    let tenants = Tenants::serve("--stall-seconds 1");
    let mut early = tenants.server.speller().await;
    let silent = [&b""[..], b"PRI * HT", b"GET /healthz HT", HTTP2_PREFACE].map(|sent| socket(&tenants.server, sent));
    let half_sent = socket(&tenants.server, format!("{}{{", post_head(100)).as_bytes());

    // A health check whose message never comes, and a byte at a time of a body.
    let mut grpc = tonic::client::Grpc::new(tenants.server.channel().await);
    grpc.ready().await.unwrap();
    let codec = tonic_prost::ProstCodec::<HealthCheckRequest, tonic_health::pb::HealthCheckResponse>::default();
    let path = "/grpc.health.v1.Health/Check".parse().unwrap();
    let unsent = grpc.client_streaming(Request::new(tokio_stream::pending()), path, codec);
    let unsent = tokio::time::timeout(PATIENCE, unsent).await.unwrap();
    tenants.check_refused(unsent, Code::DeadlineExceeded, "limit of 1 seconds");
    let mut dripping = socket(&tenants.server, post_head(100_000).as_bytes());
    eventually("the drip is cut off", || dripping.write_all(b" ").is_err());

    let answer = last_words(half_sent);
    assert!(answer.starts_with("HTTP/1.1 408") && answer.contains("--stall-seconds"), "{answer}");
    for socket in silent {
        last_words(socket);
    }
    // A client that connected long before its first call connects again by itself.
    early.correct(by(ANN, query("gardn"))).await.unwrap();
}

#[test]
fn a_client_that_never_reads_is_cut_off() {
    let tenants = Tenants::serve("--stall-seconds 1");
    let mut deaf = socket(&tenants.server, b"");
    deaf.set_write_timeout(Some(PATIENCE)).unwrap();
    let requests = b"GET /page.js HTTP/1.1\r\nhost: x\r\n\r\n".repeat(1_000);
    let error = (0..10_000).find_map(|_| deaf.write_all(&requests).err()).unwrap();
    assert!(matches!(error.kind(), ErrorKind::ConnectionReset | ErrorKind::BrokenPipe), "{error}");
    tenants.check_bo();
}

#[test]
fn a_silent_tls_connection_is_ended() {
    let folder = Folder::indexed("garden hose\n");
    let made = rcgen::generate_simple_self_signed(["127.0.0.1".to_owned()]).unwrap();
    folder.write("server.crt", made.cert.pem());
    folder.write("server.key", made.signing_key.serialize_pem());
    let server = capped(&folder, "--tls-cert server.crt --tls-key server.key --stall-seconds 2");
    let silent = [&b""[..], b"\x16\x03\x01\x02\x00"].map(|sent| socket(&server, sent));
    assert_eq!(folder.ok(&format!("correct gardn --server {} --ca server.crt", server.url)), "garden\n");
    assert_eq!(silent.map(last_words), ["", ""]);
}

#[test]
fn one_tokens_half_sent_messages_have_a_limit_together() {
    let tenants = Tenants::serve("");
    let almost_whole = [post_head(1 << 20).into_bytes(), vec![b' '; (1 << 20) - 1]].concat();
    let sockets: Vec<_> = (0..257).map(|_| socket(&tenants.server, &almost_whole)).collect();
    sockets.iter().for_each(|socket| socket.set_nonblocking(true).unwrap());
    let mut answer = [0; 1_000];
    eventually("one is refused", || sockets.iter().any(|socket| socket.peek(&mut answer).is_ok()));
    let answer = String::from_utf8_lossy(&answer);
    assert!(answer.starts_with("HTTP/1.1 429") && answer.contains("limit of 268435456 bytes"), "{answer}");
    tenants.check_bo();
    drop(sockets);
    let (bearer, body) = (format!("authorization: Bearer {ANN}"), format!("{{}}{}", " ".repeat(1_000)));
    eventually("the bytes are given back", || tenants.server.http("POST /v1/correct", &[&bearer], &body).0 == 200);
}

#[test]
fn running_out_of_descriptors_is_logged_and_does_not_spin() {
    const USER_TICKS: usize = 14;
    const SYSTEM_TICKS: usize = 15;
    let tenants = Tenants::serve("");
    let (server, pid) = (&tenants.server, tenants.server.pid());
    let none = Rlimit { current: Some(0), ..getrlimit(Resource::Nofile) };
    let before = prlimit(Some(pid), Resource::Nofile, none).unwrap();
    let waiting = socket(server, b"GET /healthz HTTP/1.1\r\nhost: x\r\nconnection: close\r\n\r\n");
    eventually("it is logged", || server.log().contains("Too many open files"));
    let ticks = || {
        let stat = std::fs::read_to_string(format!("/proc/{}/stat", pid.as_raw_nonzero())).unwrap();
        stat_field(&stat, USER_TICKS) + stat_field(&stat, SYSTEM_TICKS)
    };
    let start = ticks();
    std::thread::sleep(Duration::from_secs(1));
    assert!(ticks() - start < 10, "the server spins");
    prlimit(Some(pid), Resource::Nofile, before).unwrap();
    assert!(last_words(waiting).contains("alive"));
    assert_eq!(server.log().matches("cannot accept connections").count(), 1);
    tenants.check_bo();
}

#[test]
fn connections_leave_descriptors_for_the_store() {
    let folder = Folder::indexed("garden hose\n");
    let mut command = std::process::Command::new("sh");
    command.args(["-c", r#"ulimit -n 256 && exec "$0" serve --listen 127.0.0.1:0"#, env!("CARGO_BIN_EXE_respell")]);
    command.current_dir(folder.path("")).stderr(std::process::Stdio::piped());
    let server = Server::start(command);
    assert!(server.log().contains("256 open files leaves room for 64 connections"), "{}", server.log());
    let _strangers: Vec<_> = (0..300).map(|_| socket(&server, b"")).collect();
    folder.write("more.jsonl", r#"{"id": "1", "title": "velmont"}"#);
    folder.ok(&format!("upsert more.jsonl --server {}", server.url));
    assert_eq!(server.best("velmnt"), "velmont");
}

#[test]
fn metrics_are_not_given_by_a_foreign_name() {
    let folder = Folder::indexed("garden hose\n");
    let statuses = |server: Server| {
        ["host: other.test", "host: localhost:1", "host: [::1]"].map(|host| server.http("GET /metrics", &[host], "").0)
    };
    assert_eq!(statuses(folder.serve("")), [403, 200, 200]);
    assert_eq!(statuses(folder.serve("--allow-anyone")), [200, 200, 200]);
}

#[test]
fn a_restored_index_names_no_paths_of_its_own() {
    let (maker, folder) = (Folder::new(), Folder::new());
    let (private, secret) = (maker.write("private/a.txt", "garden hose\n"), maker.write("private/b.txt", "velmont\n"));
    maker.ok("index --corpus private");
    let archive = maker.path("backup.tar.gz");
    maker.ok(&format!("backup {}", archive.display()));

    let server = folder.serve("");
    let remote = |server: &Server, args: &str| format!("{args} --server {}", server.url);
    folder.ok(&remote(&server, &format!("restore {}", archive.display())));
    folder.write("more.jsonl", r#"{"id": "1", "title": "gate"}"#);
    folder.ok(&remote(&server, "upsert more.jsonl"));
    folder.ok(&remote(&server, "fold"));
    for args in ["index".to_owned(), format!("index --on-server --corpus {}", secret.display())] {
        folder.fails(&remote(&server, &args), &["may not read", "--allow-path"]);
    }
    assert!(server.stop());

    let server = folder.serve(&format!("--allow-path {}", maker.path("private").display()));
    folder.ok(&remote(&server, "index"));
    assert!(server.stop());

    // Paths that the operator names are the index's own again.
    folder.ok(&format!("index --corpus {}", private.display()));
    let server = folder.serve("");
    folder.ok(&remote(&server, "index"));
}

fn with_deadline<T>(message: T) -> Request<T> {
    let mut request = Request::new(message);
    request.set_timeout(Duration::from_millis(50));
    request
}

#[tokio::test(flavor = "multi_thread")]
async fn a_change_whose_call_ends_while_it_waits_is_never_made() {
    let folder = Folder::indexed("garden hose\n");
    let server = capped(&folder, "");
    let (mut admin, mut other) = (server.admin().await, server.admin().await);
    let text = jumble(100_000);
    // A large change holds the index while its words are counted, so a description then has to wait.
    let large = tokio::spawn(async move { other.upsert_documents(upsert("large", &text)).await });
    let describe = proto::DescribeIndexRequest::default;
    while tokio::time::timeout(Duration::from_millis(300), admin.describe_index(describe())).await.is_ok() {
        assert!(!large.is_finished());
    }
    let mut cancelling = admin.clone();
    let (late, cancelled) = tokio::join!(
        admin.upsert_documents(with_deadline(upsert("late", "velmont"))),
        tokio::time::timeout(Duration::from_millis(50), cancelling.upsert_documents(upsert("cancelled", "brantley"))),
    );
    assert!(late.is_err() && cancelled.is_err() && !large.is_finished());
    large.await.unwrap().unwrap();
    // Changes that still waited would get their turn now.
    tokio::time::sleep(Duration::from_millis(500)).await;
    let both = proto::DeleteDocumentsRequest { ids: vec!["late".into(), "cancelled".into()], ..Default::default() };
    assert_eq!(admin.delete_documents(both).await.unwrap().get_ref().deleted, 0);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_paused_backup_gives_way_and_a_deletion_that_gave_up_behind_it_is_never_made() {
    let folder = Folder::indexed("garden hose\n");
    let server = capped(&folder, "--stall-seconds 2");
    let (mut admin, mut random) = (server.admin().await, fastrand::Rng::with_seed(1));
    // A long random id makes an archive that no buffer on its way can hold.
    let id: String = (0..5 << 20).map(|_| random.alphanumeric()).collect();
    admin.upsert_documents(upsert(&id, "gate")).await.unwrap();
    let narrow = Channel::from_shared(server.url.clone()).unwrap().initial_stream_window_size(1 << 16);
    let mut reader =
        AdminServiceClient::with_interceptor(narrow.connect().await.unwrap(), Bearer(server.admin_token.clone()));
    let request = proto::BackupRequest { indexes: vec!["default".into()], snapshot: false };
    let mut backup = reader.backup(request).await.unwrap().into_inner();
    backup.message().await.unwrap();

    admin.delete_index(with_deadline(proto::DeleteIndexRequest::default())).await.unwrap_err();
    // A fold gives way to the deletion for as long as that is still waiting.
    let fold = format!("fold --server {}", server.url);
    eventually("the index is folded", || folder.run(&fold, "").status.success());
    assert_eq!(server.best("gardn"), "garden");
    let status = backup.collect::<Result<Vec<_>, _>>().await.unwrap_err();
    assert!(status.message().contains("paused for over the limit of 2 seconds"), "{status:?}");
}

/// By how much each of the server's threads is nicer than this one, if it is. All must share the usual policy.
fn lowered_threads(server: &Server) -> Vec<i64> {
    const NICE: usize = 19;
    const POLICY: usize = 41;
    let own = std::fs::read_to_string("/proc/self/stat").unwrap();
    let mut lowered = Vec::new();
    for thread in std::fs::read_dir(format!("/proc/{}/task", server.pid().as_raw_nonzero())).unwrap().flatten() {
        let Ok(stat) = std::fs::read_to_string(thread.path().join("stat")) else { continue };
        assert_eq!(stat_field(&stat, POLICY), stat_field(&own, POLICY));
        lowered.push(stat_field(&stat, NICE) - stat_field(&own, NICE));
    }
    lowered.retain(|&nicer| nicer != 0);
    lowered
}

#[tokio::test(flavor = "multi_thread")]
async fn only_a_rebuild_steps_back_and_not_so_far_that_it_starves() {
    // With no memory to spare, each index closes the other and is opened again on demand.
    let tenants = Tenants::serve("--memory 0");
    let (server, mut admin) = (&tenants.server, tenants.server.admin().await);
    admin.upsert_documents(by(ANN, upsert("1", "gate"))).await.unwrap();
    tenants.check_bo();
    server.speller().await.correct(by(ANN, query("gardn hose"))).await.unwrap();
    assert!(lowered_threads(server).is_empty());

    tenants.folder.write("corpus.txt", jumble(50_000));
    let _reindex = admin.reindex(by(ANN, proto::ReindexRequest::default())).await.unwrap();
    eventually("the reindex steps back", || lowered_threads(server).iter().max().is_some_and(|&nicer| nicer <= 5));
    tenants.check_bo();
}

#[tokio::test(flavor = "multi_thread")]
async fn a_costly_query_is_answered_by_a_thread_that_gives_way() {
    let tenants = Tenants::serve("");
    let mut speller = tenants.server.speller().await;
    let mut complete = async |history: &[&str], only_matching| {
        let history = history.iter().map(|&search| search.into()).collect();
        let request = proto::CompleteRequest { text: "g".into(), history, only_matching, ..Default::default() };
        speller.complete(by(ANN, request)).await.unwrap().into_inner().suggestions.remove(0)
    };
    assert_eq!(complete(&["gate"], false).await.text, "gate");
    assert!(lowered_threads(&tenants.server).is_empty());
    // Only so many texts of a history are looked up, so this one's last word is never reached.
    let longest = format!("{}garden", "gz ".repeat(1_360));
    let first = complete(&[&longest], true).await;
    assert!(first.text.starts_with("garden") && first.source() != proto::SuggestionSource::History, "{first:?}");
    assert!(!lowered_threads(&tenants.server).is_empty());
}
