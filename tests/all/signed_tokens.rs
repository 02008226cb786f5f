//! Signed tokens: what they show, what they record, and which are refused.

use base64::prelude::{BASE64_URL_SAFE_NO_PAD, Engine};
use respell::proto;
use ring::hmac;
use serde_json::{Value, json};
use tokio_stream::wrappers::ReceiverStream;
use tonic::Code;

use crate::fixtures::*;

const KEY: &str = "a-key-that-has-thirty-two-bytes!";
const ADMIN: &str = "authorization: Bearer admin-01234567890";
const DOCUMENTS: &str = r#"{"id": 1, "title": "velmont", "acl": ["staff"]}
{"id": 2, "title": "velbrook", "acl": ["board"]}
{"id": 3, "title": "velquist", "acl": ["staff", "board"]}
"#;

fn now() -> u64 {
    std::time::UNIX_EPOCH.elapsed().unwrap().as_secs()
}

fn sign_as(name: &str, algorithm: hmac::Algorithm, key: &str, claims: &Value) -> String {
    let encode = |part: &Value| BASE64_URL_SAFE_NO_PAD.encode(part.to_string());
    let message = format!("{}.{}", encode(&json!({ "alg": name, "typ": "JWT" })), encode(claims));
    let tag = hmac::sign(&hmac::Key::new(algorithm, key.as_bytes()), message.as_bytes());
    format!("{message}.{}", BASE64_URL_SAFE_NO_PAD.encode(tag))
}

/// An hour's claims for the staff's view of the default index, with `changes` laid over them.
fn claims(changes: Value) -> Value {
    let mut claims = json!({ "index": "default", "exp": now() + 3_600, "filter": ["acl=staff"] });
    claims.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    claims
}

fn token(changes: Value) -> String {
    sign_as("HS256", hmac::HMAC_SHA256, KEY, &claims(changes))
}

fn unfiltered_token() -> String {
    sign_as("HS256", hmac::HMAC_SHA256, KEY, &json!({ "index": "default", "exp": now() + 3_600 }))
}

fn bearer(token: &str) -> String {
    format!("authorization: Bearer {token}")
}

fn office() -> Folder {
    let folder = Folder::new();
    folder.write("documents.jsonl", DOCUMENTS);
    folder.write("key", format!("{KEY}\n"));
    folder.write("tokens", "admin admin-01234567890");
    folder.ok("index --corpus documents.jsonl --filterable acl --trust acl=0");
    folder
}

/// Which documents' titles a text holds.
fn titles(answer: &str) -> Vec<&'static str> {
    ["velmont", "velbrook", "velquist"].into_iter().filter(|title| answer.contains(title)).collect()
}

#[track_caller]
fn shown(server: &Server, token: &str, line: &str, body: &str) -> Vec<&'static str> {
    let (status, response) = server.http(line, &[&bearer(token)], body);
    assert_eq!(status, 200, "{response}");
    titles(&response)
}

#[test]
fn a_request_can_only_narrow_the_tokens_filter_on_a_writer_and_on_a_replica() {
    let folder = office();
    let shelf = format!("file://{}", folder.path("shelf").display());
    folder.ok(&format!("publish --to {shelf}"));
    let (staff, everyone) = (token(json!({})), token(json!({ "filter": ["acl=staff", "acl=board"] })));
    for server in [folder.serve("--signing-key key"), folder.serve(&format!("--signing-key key --follow {shelf}"))] {
        let get = |token, filter: &str| shown(&server, token, &format!("GET /v1/complete?text=vel{filter}"), "");
        assert_eq!(get(&everyone, ""), ["velmont", "velbrook", "velquist"]);
        assert_eq!(get(&staff, ""), ["velmont", "velquist"]);
        assert_eq!(get(&staff, "&results=5"), ["velmont", "velquist"]);
        let beside = |token| server.http("GET /v1/complete?text=velm&results=5&scope=acl", &[&bearer(token)], "");
        // A scope would name the other groups that a document has.
        assert_eq!(beside(&staff).0, 403);
        assert_eq!(get(&staff, "&filter=acl=board"), ["velquist"]);
        assert_eq!(get(&staff, "&filter=ACL=board&filter=acl=staff"), ["velmont", "velquist"]);
        assert_eq!(get(&staff, "&filter=acl=board&filter=acl=%00&filter=acl=board"), ["velquist"]);
        let body = r#"{"text": "vel", "filter": ["acl=board"]}"#;
        assert_eq!(shown(&server, &staff, "POST /v1/complete", body), ["velquist"]);
        assert_eq!(shown(&server, &everyone, "GET /v1/correct?query=velbrok", ""), ["velbrook"]);
        assert!(!shown(&server, &staff, "GET /v1/correct?query=velbrok&filter=acl=board", "").contains(&"velbrook"));

        let (_, address_bar) = server.http(&format!("GET /v1/opensearch?text=vel&token={staff}"), &[], "");
        assert!(titles(&address_bar) == ["velmont", "velquist"] && address_bar.contains("no-store"), "{address_bar}");
        let by_grpc = |args: &str| titles(&folder.ok(&format!("{args} --server {} --token {staff}", server.url)));
        assert_eq!(by_grpc("complete --top 5 vel --filter acl=board"), ["velquist"]);
        assert_eq!(by_grpc("correct velmnt velbrok"), ["velmont"]);
        // A key alone closes the server, or leaving the token out would show everything.
        assert_eq!(server.http("GET /v1/complete?text=vel", &[], "").0, 401);
    }
}

#[test]
fn a_doubtful_token_is_refused_with_its_cause() {
    let folder = office();
    let server = folder.serve("--signing-key key --log-level debug");
    let (good, sound) = (token(json!({})), claims(json!({})));
    let unsigned = sign_as("none", hmac::HMAC_SHA256, KEY, &sound);
    let (wider, signature) = (unfiltered_token(), good.rsplit_once('.').unwrap().1);
    let refused = [
        (token(json!({ "exp": now() - 1 })), "expired"),
        (token(json!({ "exp": null })), "`exp`"),
        (token(json!({ "exp": "never" })), "`exp`"),
        (token(json!({ "nbf": now() + 3_000 })), "not valid yet"),
        (token(json!({ "index": null })), "`index`"),
        (token(json!({ "index": "" })), "`index`"),
        (token(json!({ "exp": 1_000 * (now() - 3_600) })), "milliseconds"),
        (token(json!({ "exp": 1e19 })), "milliseconds"),
        (token(json!({ "filter": null })), "`filter` is empty"),
        (token(json!({ "filter": [null] })), "list of FIELD=VALUE"),
        (token(json!({ "filter": ["acl= "] })), "list of FIELD=VALUE"),
        (token(json!({ "filter": {} })), "list of FIELD=VALUE"),
        (token(json!({ "filter": [] })), "`filter` is empty"),
        (token(json!({ "filter": "acl=staff" })), "list of FIELD=VALUE"),
        (token(json!({ "filters": ["acl=staff"] })), "`filters` is unknown"),
        (token(json!({ "user": "" })), "`user`"),
        (sign_as("HS512", hmac::HMAC_SHA512, KEY, &sound), "HS256"),
        (sign_as("RS256", hmac::HMAC_SHA256, KEY, &sound), "HS256"),
        (format!("{}.", unsigned.rsplit_once('.').unwrap().0), "HS256"),
        (sign_as("HS256", hmac::HMAC_SHA256, &KEY.to_uppercase(), &sound), "server's key"),
        (format!("{}.{signature}", wider.rsplit_once('.').unwrap().0), "server's key"),
    ];
    for (token, cause) in refused {
        let (status, response) = server.http("GET /v1/complete?text=vel", &[&bearer(&token)], "");
        assert!(status == 401 && response.contains(cause), "{cause}: {response}");
    }
    let with_line_break = sign_as("HS256", hmac::HMAC_SHA256, &format!("{KEY}\n"), &sound);
    let from_a_fast_clock = token(json!({ "nbf": now() as f64 + 50.9 }));
    for token in
        [with_line_break, from_a_fast_clock, token(json!({ "iat": now(), "sub": "ann", "exp": now() as f64 + 600.5 }))]
    {
        assert_eq!(shown(&server, &token, "GET /v1/complete?text=vel", ""), ["velmont", "velquist"]);
    }
    let for_another_index = bearer(&token(json!({ "index": "other" })));
    assert_eq!(server.http("GET /v1/complete?text=vel", &[&for_another_index], "").0, 403);
    for line in ["GET /metrics", "GET /v1/insights", "DELETE /v1/documents?ids=1"] {
        assert_eq!(server.http(line, &[&bearer(&good)], "").0, 403, "{line}");
    }
    assert!(server.log().contains("call") && !server.log().contains(KEY) && !server.log().contains(signature));

    folder.write("short", format!("{}\n", &KEY[1..]));
    folder.fails("serve --listen 127.0.0.1:0 --signing-key short", &["short", "32 or more bytes", "openssl rand"]);
}

#[test]
fn a_token_records_only_as_its_user() {
    let folder = office();
    let server = folder.serve("--signing-key key --tokens tokens");
    let body = r#"{"searches": [{"query": "hose", "user": "bo"}, {"query": "hose", "user": "cy"}, {"query": "hose", "count": 9}]}"#;
    let record = |changes| server.http("POST /v1/searches", &[&bearer(&token(changes))], body);
    let (status, response) = record(json!({}));
    assert!(status == 403 && response.contains("names no user"), "{response}");
    assert_eq!(record(json!({ "user": "ann" })).0, 200);
    assert!(server.http("GET /v1/indexes/default", &[ADMIN], "").1.contains(r#""users":"1""#));
    let erase = |user| server.http("POST /v1/searches/erase", &[ADMIN], json!({ "user": user }).to_string()).1;
    assert!(erase("bo").ends_with("false}") && erase("ann").ends_with("true}"));
}

#[test]
fn each_token_has_a_rate_of_its_own() {
    let folder = office();
    let server = folder.serve("--signing-key key --max-rate 2");
    let [ann, bo] = ["ann", "bo"].map(|user| bearer(&token(json!({ "user": user }))));
    assert!((0..1_000).any(|_| server.http("GET /v1/complete", &[&ann], "").0 == 429));
    assert_eq!(server.http("GET /v1/complete", &[&bo], "").0, 200);
}

/// A stream with a token, whose keystrokes are answered one by one.
struct Stream(tokio::sync::mpsc::Sender<proto::SuggestRequest>, tonic::Streaming<proto::SuggestResponse>);

impl Stream {
    async fn open(server: &Server, token: &str) -> Result<Self, tonic::Status> {
        let (keystrokes, receiver) = tokio::sync::mpsc::channel(1);
        let mut request = tonic::Request::new(ReceiverStream::new(receiver));
        request.metadata_mut().insert("authorization", format!("Bearer {token}").parse().unwrap());
        Ok(Self(keystrokes, server.speller().await.suggest(request).await?.into_inner()))
    }

    async fn titles(&mut self, filter: &[&str]) -> Result<Vec<&'static str>, tonic::Status> {
        let filter = filter.iter().map(|&condition| condition.into()).collect();
        self.0.send(proto::SuggestRequest { text: "vel".into(), filter, ..Default::default() }).await.unwrap();
        Ok(titles(&format!("{:?}", self.1.message().await?.unwrap())))
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_stream_keeps_to_the_filter_and_ends_once_its_token_has_expired() {
    let folder = office();
    let server = folder.serve("--signing-key key");
    let mut stream = Stream::open(&server, &token(json!({}))).await.unwrap();
    assert_eq!(stream.titles(&[]).await.unwrap(), ["velmont", "velquist"]);
    assert_eq!(stream.titles(&["acl=board"]).await.unwrap(), ["velquist"]);

    // On a slow machine a token may expire before its stream is open, so each try gets longer.
    for seconds in 2.. {
        let expiry = now() + seconds;
        let Ok(mut stream) = Stream::open(&server, &token(json!({ "exp": expiry }))).await else { continue };
        eventually("the token expires", || now() >= expiry);
        let refusal = stream.titles(&[]).await.unwrap_err();
        assert!(refusal.code() == Code::Unauthenticated && refusal.message().contains("expired"), "{refusal}");
        break;
    }
}
