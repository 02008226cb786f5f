//! A server that strangers can reach: `page` tokens, proxies and the public listener.

use serde_json::json;

use crate::fixtures::*;

const PAGE: &str = "authorization: Bearer page-012345678901";
const ADMIN: &str = "authorization: Bearer admin-01234567890";
const SEARCH: &str = r#"{"searches": [{"query": "hose"}]}"#;

fn shop() -> Folder {
    let folder = Folder::indexed("garden hose\n");
    folder.write("tokens", "page page-012345678901\nadmin admin-01234567890\n");
    folder
}

/// Records one search under several made-up users, and tells whether it is then a top search.
#[track_caller]
fn becomes_known(server: &Server, forwarded_for: &str) -> bool {
    let searches = ["ann", "bo", "cy", ""].map(|user| json!({ "query": "velmont clinic", "user": user, "count": 9 }));
    let headers = [PAGE, &format!("x-forwarded-for: {forwarded_for}"), "sec-fetch-site: same-origin"];
    let (status, response) = server.http("POST /v1/searches", &headers, json!({ "searches": searches }).to_string());
    assert_eq!(status, 200, "{response}");
    server.http("GET /v1/insights", &[ADMIN], "").1.contains("velmont clinic")
}

#[track_caller]
fn check_users(server: &Server, expected: u32) {
    let (_, response) = server.http("GET /v1/indexes/default", &[ADMIN], "");
    assert!(response.contains(&format!(r#""users":"{expected}""#)), "{response}");
}

#[test]
fn a_page_counts_as_one_person_for_each_address_and_no_address_is_kept() {
    let (folder, flags) = (shop(), "--tokens tokens --trusted-proxy 127.0.0.1,10.0.0.0/8 --log-level debug");
    let server = folder.serve(flags);
    // One visitor writes their own hops, passes two proxies, and is named in other forms.
    for hops in ["203.0.113.7", "192.0.2.1, 203.0.113.7", "junk, 203.0.113.7:4711, 10.1.2.3", "::ffff:203.0.113.7"] {
        assert!(!becomes_known(&server, hops), "{hops}");
    }
    check_users(&server, 1);
    assert!(server.stop());

    let server = folder.serve(flags);
    for hops in ["203.0.113.7", "2001:db8:0:100::1", "2001:db8:0:1ff::2"] {
        assert!(!becomes_known(&server, hops), "{hops}");
    }
    check_users(&server, 2);
    assert!(becomes_known(&server, "2001:db8:0:200::1"));

    let log = server.log();
    assert!(server.stop() && log.contains("/v1/searches") && !log.contains("203.0.113"));
    let stored = String::from_utf8_lossy(&std::fs::read(folder.path("respell-store/sled/db")).unwrap()).into_owned();
    assert!(stored.contains("velmont clinic") && !stored.contains("203.0.113") && !stored.contains("2001:db8"));
}

#[test]
fn two_stores_give_one_address_different_names() {
    let names = [shop(), shop()].map(|folder| {
        let server = folder.serve("--tokens tokens");
        assert_eq!(server.http("POST /v1/searches", &[PAGE], SEARCH).0, 200);
        assert!(server.stop());
        folder.ok("backup all.tar.gz");
        let (file, mut bytes) = (std::fs::File::open(folder.path("all.tar.gz")).unwrap(), Vec::new());
        std::io::copy(&mut flate2::read::GzDecoder::new(file), &mut bytes).unwrap();
        let backup = String::from_utf8_lossy(&bytes);
        assert!(!backup.contains("address-key"));
        backup.split_once("address-").unwrap().1[..32].to_owned()
    });
    assert_ne!(names[0], names[1]);
}

#[test]
fn only_a_trusted_proxy_is_believed() {
    let folder = shop();
    for flags in ["--tokens tokens", "--tokens tokens --trusted-proxy 10.0.0.0/8"] {
        let server = folder.serve(flags);
        for hops in ["192.0.2.1", "192.0.2.2", "192.0.2.3, 10.0.0.1"] {
            assert!(!becomes_known(&server, hops), "{hops}");
        }
        check_users(&server, 1);
    }
    folder.fails("serve --listen 127.0.0.1:0 --trusted-proxy nginx", &["nginx is no IP address", "10.0.0.0/8"]);
}

#[test]
fn a_page_only_asks_and_records_and_each_address_has_its_own_rate() {
    let folder = shop();
    let server = folder.serve("--tokens tokens");
    assert!(server.http("GET /v1/correct?query=gardn", &[PAGE], "").1.contains("garden"));
    for line in ["GET /metrics", "GET /v1/insights", "POST /v1/searches/erase", "DELETE /v1/documents?ids=1"] {
        assert_eq!(server.http(line, &[PAGE], "").0, 403, "{line}");
    }
    drop(server);

    let server = folder.serve("--tokens tokens --trusted-proxy 127.0.0.1 --max-address-rate 2");
    let ask = |address| server.http("GET /v1/complete", &[PAGE, &format!("x-forwarded-for: {address}")], "");
    let refusal = (0..1_000).map(|_| ask("192.0.2.1")).find(|answer| answer.0 != 200).unwrap();
    assert!(refusal.0 == 429 && refusal.1.contains("--max-address-rate"), "{}", refusal.1);
    assert_eq!(ask("192.0.2.2").0, 200);
}

#[test]
fn the_public_listener_serves_no_admin_route_to_anyone() {
    let folder = shop();
    for flags in ["", "--allow-anyone", "--tokens tokens"] {
        let mut server = folder.serve(&format!("--public-listen 127.0.0.1:0 {flags}"));
        assert_eq!(server.http("GET /v1/insights", &[ADMIN], "").0, 200);
        server.url = server.log().split("public routes are at ").nth(1).unwrap().lines().next().unwrap().into();
        let (_, description) = server.http("GET /openapi.json", &[], "");
        let description: serde_json::Value =
            serde_json::from_str(description.split_once("\r\n\r\n").unwrap().1).unwrap();
        for (path, methods) in description["paths"].as_object().unwrap() {
            for (method, operation) in methods.as_object().unwrap() {
                let line = format!("{} {}", method.to_uppercase(), path.replace("{index}", "default"));
                let expected = if operation["x-role"] == "read" { 200 } else { 403 };
                assert_eq!(server.http(&line, &[ADMIN], "{}").0, expected, "{line} with {flags}");
            }
        }
        let statuses = ["/metrics", "/page/indexes", "/respell.js", "/readyz"]
            .map(|path| server.http(&format!("GET {path}"), &[ADMIN], "").0);
        assert_eq!(statuses, [403, 403, 200, 200]);
        let by_grpc = |args: &str| format!("{args} --server {} --token admin-01234567890", server.url);
        assert_eq!(folder.ok(&by_grpc("correct gardn")), "garden\n");
        folder.fails(&by_grpc("delete-index default"), &["only the public routes"]);
        let recorded = server.http("POST /v1/searches", &[PAGE], SEARCH).0;
        assert_eq!(recorded, if flags.contains("tokens") { 200 } else { 403 });
    }
    folder.fails("serve --listen 127.0.0.1:0 --public-listen 0.0.0.0:0", &["not loopback", "--tokens"]);
}

#[test]
fn the_opensearch_description_keeps_a_proxys_prefix() {
    let folder = shop();
    let headers = ["x-forwarded-proto: https", "x-forwarded-host: shop.test", "x-forwarded-prefix: /spell/"];
    let (_, description) = folder.serve("").http("GET /opensearch.xml", &headers, "");
    for url in ["https://shop.test/spell/?q=", "https://shop.test/spell/v1/opensearch?text="] {
        assert!(description.contains(url), "{description}");
    }
}
