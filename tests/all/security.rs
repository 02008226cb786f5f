//! Tokens, TLS, web pages and the paths that a client may name.

use respell::proto;
use respell::proto::upload_and_reindex_request::Part;
use tonic::Code;

use crate::fixtures::*;

const READER: &str = "reader-0123456789";
const ADMIN: &str = "admin-01234567890";
const TENANT: &str = "tenant-0123456789";

#[test]
fn off_loopback_the_server_needs_tokens() {
    let folder = Folder::indexed("garden hose\n");
    folder.fails("serve --listen 0.0.0.0:0", &["not loopback", "--tokens", "--allow-anyone"]);
    for (text, message) in
        [("read short", "16 or more"), ("write reader-0123456789", "`read TOKEN`"), ("# none", "holds no token")]
    {
        folder.write("tokens", text);
        folder.fails("serve --listen 127.0.0.1:0 --tokens tokens", &[message]);
    }
}

#[test]
fn a_token_gives_its_role_and_its_indexes_and_stays_out_of_the_log() {
    let folder = Folder::indexed("garden hose\n");
    folder.ok("index --index ann --corpus corpus.txt");
    folder.write("tokens", format!("read {READER}\nadmin {TENANT} ann\n"));
    let mut command = folder.command("serve --listen 127.0.0.1:0 --tokens tokens --allow-path . --log-level debug");
    command.env("RESPELL_TOKENS", format!("admin {ADMIN}"));
    let server = Server::start(command);
    let with = |token: &str, args: &str| format!("{args} --server {} --token {token}", server.url);
    assert_eq!(folder.ok(&with(READER, "correct gardn")), "garden\n");
    assert_eq!([folder.ok(&with(ADMIN, "list")), folder.ok(&with(TENANT, "list"))], ["ann\ndefault\n", "ann\n"]);
    folder.ok(&with(TENANT, "index --index ann"));
    folder.fails(&with("reader-012345678", "correct gardn"), &["valid token"]);
    folder.fails(&with(READER, "delete-index ann"), &["only for reading"]);
    for args in ["correct gardn", "delete 1", "backup --index default out.tar.gz", "index --corpus corpus.txt"] {
        folder.fails(&with(TENANT, args), &["not for the index `default`"]);
    }
    folder.fails(&with(TENANT, "restore corpus.txt"), &["a token for all"]);
    folder.fails(
        &with(TENANT, &format!("index --index ann --on-server --corpus {}", folder.path("tokens").display())),
        &["may not read"],
    );

    let bearer = format!("authorization: Bearer {READER}");
    for line in ["POST /v1/correct", "POST /v1/complete", "GET /metrics"] {
        assert_eq!([server.http(line, &[], "{}").0, server.http(line, &[&bearer], "{}").0], [401, 200]);
    }
    assert_eq!(server.http("GET /readyz", &[], "").0, 200);
    assert!(
        server.log().contains("Correct")
            && ["gardn", READER, ADMIN, TENANT].iter().all(|secret| !server.log().contains(secret))
    );
}

#[test]
fn no_web_page_reaches_the_admin_service_and_only_listed_ones_may_ask() {
    let folder = Folder::indexed("garden hose\n");
    let server = folder.serve("--cors https://shop.test");
    let delete = "/respell.v1.AdminService/DeleteIndex";
    for kind in
        ["content-type: application/grpc-web+proto", "content-type: application/grpc", "content-type: text/plain"]
    {
        for headers in [&[kind][..], &[kind, "origin: https://shop.test"]] {
            assert!(server.http(&format!("POST {delete}"), headers, [0; 5]).1.contains("native"));
        }
    }
    let preflight = |path: &str| {
        server
            .http(&format!("OPTIONS {path}"), &["origin: https://shop.test", "access-control-request-method: POST"], "")
            .1
            .contains("allow-origin")
    };
    assert_eq!([preflight("/v1/correct"), preflight(delete)], [true, false]);
    let status = |headers: &[&str]| server.http("POST /v1/correct", headers, "{}").0;
    assert_eq!([status(&["origin: https://shop.test"]), status(&[&format!("origin: {}", server.url)])], [200, 200]);
    assert_eq!(
        [status(&["origin: https://other.test"]), status(&["origin: http://other.test", "host: other.test"])],
        [403, 403]
    );
    assert_eq!(server.best("gardn"), "garden");
}

#[tokio::test]
async fn reindex_reads_only_what_the_operator_allows() {
    let folder = Folder::indexed("garden hose\n");
    let (secret, allowed) =
        (folder.write("private/secret.txt", "velmont\n"), folder.write("allowed/a.txt", "brantley\n"));
    std::os::unix::fs::symlink(&secret, folder.path("allowed/link.txt")).unwrap();
    let server = folder.serve("--allow-path allowed");
    let mut admin = server.admin().await;
    let outside = ["private/secret.txt", "private/missing", "allowed/link.txt", "allowed/../private/secret.txt"]
        .map(|path| folder.path(path));
    for path in outside.iter().chain([&"-".into()]) {
        assert_eq!(
            reindex(&mut admin, from_corpus(path)).await.unwrap_err().code(),
            Code::PermissionDenied,
            "{path:?}"
        );
    }
    for path in [folder.path("corpus.txt"), folder.path("allowed"), allowed.clone()] {
        reindex(&mut admin, from_corpus(&path)).await.unwrap();
        assert_ne!(server.best("velmnt"), "velmont");
    }
    std::fs::rename(folder.path("allowed/link.txt"), allowed).unwrap();
    assert_eq!(reindex(&mut admin, Default::default()).await.unwrap_err().code(), Code::PermissionDenied);

    let chunk = |path: &str| Part::Chunk(proto::FileChunk { path: path.into(), data: b"quorley".into() });
    let (start, end) = (Part::Start(from_corpus("a.txt".as_ref())), Part::End(proto::UploadEnd {}));
    for parts in [
        vec![start.clone(), chunk("../../../a.txt"), end.clone()],
        vec![Part::Start(from_corpus(&secret)), end],
        vec![start, chunk("a.txt")],
    ] {
        let parts =
            tokio_stream::iter(parts.into_iter().map(|part| proto::UploadAndReindexRequest { part: Some(part) }));
        assert_eq!(admin.upload_and_reindex(parts).await.unwrap_err().code(), Code::InvalidArgument);
    }
    assert_eq!(server.best("brantly"), "brantley");
}

#[test]
fn tls_with_client_certificates() {
    let folder = Folder::indexed("garden hose\n");
    for name in ["server", "client", "stranger"] {
        let made = rcgen::generate_simple_self_signed(["127.0.0.1".to_owned()]).unwrap();
        folder.write(&format!("{name}.crt"), made.cert.pem());
        folder.write(&format!("{name}.pem"), made.cert.pem() + &made.signing_key.serialize_pem());
    }
    let server = folder.serve("--tls-cert server.crt --tls-key server.pem --tls-client-ca client.crt");
    let ask = |flags: &str| folder.run(&format!("correct gardn --server {} {flags}", server.url), "").stdout;
    assert_eq!(ask("--ca server.crt --identity client.pem"), b"garden\n");
    for flags in
        ["--ca server.crt", "--ca server.crt --identity stranger.pem", "--ca stranger.crt --identity client.pem"]
    {
        assert_eq!(ask(flags), b"");
    }
}

#[test]
fn an_origin_is_read_as_a_browser_would_write_it_or_refused() {
    let folder = Folder::indexed("garden hose\n");
    let server = folder.serve("--cors HTTPS://Shop.Test:443/,~http://bücher.test:8000 --cors capacitor://localhost");
    let status = |origin| server.http("POST /v1/correct", &[&format!("origin: {origin}")], "{}").0;
    let origins = ["https://shop.test", "http://xn--bcher-kva.test:8000", "capacitor://localhost", "http://shop.test"];
    assert_eq!(origins.map(status), [200, 200, 200, 403]);
    for value in
        ["shop.test", "localhost:8000", "https://*.shop.test", "https://shop.test/search", "https://a@shop.test"]
    {
        folder.fails(&format!("serve --listen 127.0.0.1:0 --cors {value}"), &[value, "matches no page"]);
    }
}
