//! A server that was given no tokens: anyone may ask it, and all else needs the token in its store.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;

use respell::proto;
use respell::proto::admin_service_client::AdminServiceClient;

use crate::fixtures::*;

#[tokio::test]
async fn with_no_token_a_caller_only_asks() {
    let folder = Folder::indexed("garden hose\n");
    let server = folder.serve("");
    let admin = format!("authorization: Bearer {}", server.admin_token.as_ref().unwrap());
    let searches = r#"{"searches": [{"query": "hose", "user": "ann"}]}"#;
    for (line, body) in [
        ("GET /v1/insights", ""),
        ("GET /v1/indexes", ""),
        ("GET /page/indexes", ""),
        ("DELETE /v1/documents?ids=9", ""),
        ("POST /v1/searches", searches),
    ] {
        for headers in [&[][..], &["authorization: Bearer "], &[&admin[..admin.len() - 1]]] {
            let (status, response) = server.bare_http(line, headers, body);
            assert!(status == 401 && response.contains("`admin-token`"), "{line}: {response}");
        }
        let through_a_proxy = [&*admin, "x-forwarded-for: 192.0.2.1", "host: shop.test"];
        assert_eq!(server.bare_http(line, &through_a_proxy, body).0, 200, "{line}");
    }
    for headers in [&[][..], &["authorization: Bearer of-another-server"]] {
        assert!(server.bare_http("GET /v1/correct?query=gardn", headers, "").1.contains("garden"));
    }
    let deletion =
        AdminServiceClient::new(server.channel().await).delete_index(proto::DeleteIndexRequest::default()).await;
    assert_eq!(deletion.unwrap_err().code(), tonic::Code::Unauthenticated);
    assert!(!server.log().contains(server.admin_token.as_ref().unwrap()));
    drop(server);
    assert_eq!(folder.serve("--allow-anyone").bare_http("GET /v1/insights", &[], "").0, 200);
}

#[test]
fn the_token_is_its_owners_alone_and_outlasts_a_restart() {
    let folder = Folder::indexed("garden hose\n");
    let path = folder.path("respell-store/admin-token");
    let mode = || fs::metadata(&path).unwrap().permissions().mode() & 0o777;
    let first = folder.serve("").admin_token.clone().unwrap();
    assert_eq!((first.len(), mode()), (48, 0o600));

    fs::set_permissions(&path, Permissions::from_mode(0o644)).unwrap();
    assert_eq!((folder.serve("").admin_token.as_ref(), mode()), (Some(&first), 0o600));

    fs::write(&path, "\n").unwrap();
    let second = folder.serve("").admin_token.clone().unwrap();
    assert!(second.len() == 48 && second != first);

    folder.write("tokens", "read reader-0123456789");
    let server = folder.serve("--tokens tokens");
    folder.fails(&format!("list --server {}", server.url), &["valid token"]);
}

#[test]
fn the_command_line_finds_the_token_and_sends_it_only_to_a_loopback_name() {
    let (folder, elsewhere) = (Folder::indexed("garden hose\n"), Folder::new());
    let server = folder.serve("");
    let list = |host| format!("list --server {}", server.url.replace("127.0.0.1", host));
    assert_eq!([folder.ok(&list("127.0.0.1")), folder.ok(&list("localhost"))], ["default\n"; 2]);
    // This short form reaches the same server, but only through the resolver, as any host's name would.
    folder.fails(&list("127.1"), &["`admin-token`"]);

    elsewhere.fails(&list("127.0.0.1"), &["`admin-token`", "--store"]);
    let with_store = format!("{} --store {}", list("127.0.0.1"), folder.path("respell-store").display());
    assert_eq!(elsewhere.ok(&with_store), "default\n");
}

#[test]
fn the_demo_shows_a_command_that_finds_its_token() {
    let folder = Folder::new();
    let server = folder.serve("--demo");
    eventually("it invites", || server.log().contains("Ctrl-C"));
    let log = server.log();
    let command = log.lines().find_map(|line| line.strip_prefix("  respell insights")).unwrap();
    assert!(folder.ok(&format!("insights {command}")).contains("Top searches"));
}
