//! The JSON routes: what they do, and who may call them. The routes are taken from the OpenAPI description.

use respell::proto;
use serde_json::{Value, json};

use crate::fixtures::*;

const TOKENS: [(&str, &str); 3] =
    [("read", "reader-0123456789"), ("record", "record-0123456789"), ("admin", "admin-01234567890")];
const SHOP: &str = "origin: https://shop.test";

fn bearer(role: &str) -> String {
    format!("authorization: Bearer {}", TOKENS.iter().find(|token| token.0 == role).unwrap().1)
}

fn with_tokens(folder: &Folder) -> Server {
    let lines = TOKENS.map(|(role, token)| format!("{role} {token}\n")).concat();
    folder.write("tokens", lines + "admin tenant-0123456789 ann\n");
    folder.serve("--tokens tokens --cors https://shop.test")
}

#[track_caller]
fn call(server: &Server, line: &str, body: impl ToString) -> Value {
    let (status, response) = server.http(line, &[], body.to_string());
    assert_eq!(status, 200, "{line}: {response}");
    serde_json::from_str(response.split_once("\r\n\r\n").unwrap().1).unwrap()
}

/// Each route's request line, its example of a body, and its role.
fn routes(server: &Server) -> Vec<(String, String, String)> {
    let mut routes = Vec::new();
    for (path, methods) in call(server, "GET /openapi.json", "")["paths"].as_object().unwrap() {
        for (method, operation) in methods.as_object().unwrap() {
            let line = format!("{} {}", method.to_uppercase(), path.replace("{index}", "default"));
            let body = operation["requestBody"]["content"]["application/json"].get("example").map(Value::to_string);
            routes.push((line, body.unwrap_or_default(), operation["x-role"].as_str().unwrap().to_owned()));
        }
    }
    assert_eq!(routes.len(), 19);
    routes
}

#[test]
fn each_route_takes_only_its_role_and_only_the_tokens_indexes() {
    let folder = Folder::indexed("garden hose\n");
    let server = with_tokens(&folder);
    for (line, body, needed) in routes(&server) {
        assert_eq!(server.http(&line, &[], &body).0, 401, "{line}");
        for (role, _) in TOKENS {
            let expected = if role == needed || role == "admin" { 200 } else { 403 };
            assert_eq!(server.http(&line, &[&bearer(role)], &body).0, expected, "{line} as {role}");
        }
        let (status, response) = server.http(&line, &["authorization: Bearer tenant-0123456789"], &body);
        assert!(
            status == 403 || (line == "GET /v1/indexes" && response.ends_with(r#"{"names":[]}"#)),
            "{line}: {response}"
        );
    }
    assert_eq!(
        ["GET /metrics", "GET /page/indexes"].map(|line| server.http(line, &[&bearer("record")], "").0),
        [403; 2]
    );
    let with = |args: &str| format!("{args} --server {} --token {}", server.url, TOKENS[1].1);
    folder.write("log.txt", "hose reel\n");
    folder.ok(&with("record log.txt"));
    for args in ["correct gardn", "erase ann", "list", "insights"] {
        folder.fails(&with(args), &["only for recording"]);
    }
    let future = json!({ "searches": [{ "query": "hose", "time": 5_000_000_000u64 }] });
    let many = json!({ "searches": vec![json!({ "query": "hose" }); 1_001] });
    assert_eq!(
        [future, many].map(|body| server.http("POST /v1/searches", &[&bearer("record")], body.to_string()).0),
        [400; 2]
    );
}

#[test]
fn no_web_page_reaches_an_admin_route() {
    let (folder, other) = (Folder::indexed("garden hose\n"), Folder::indexed("garden hose\n"));
    let (open, guarded, admin) = (folder.serve("--cors *"), with_tokens(&other), bearer("admin"));
    for server in [&open, &guarded] {
        let own = format!("origin: {}", server.url);
        for (line, body, role) in routes(server) {
            for mark in [SHOP, &own, "origin: null", "sec-fetch-site: same-origin", "referer: https://shop.test/"] {
                let status = server.http(&line, &[&admin, mark], &body).0;
                assert!(status == 403 || role == "read", "{line} with {mark} gave {status}");
            }
            let (method, path) = line.split_once(' ').unwrap();
            let asked = server.http(
                &format!("OPTIONS {path}"),
                &[SHOP, &format!("access-control-request-method: {method}")],
                "",
            );
            assert_eq!(asked.1.contains("allow-origin"), role != "admin", "{line}");
        }
    }
    // A site that points its own name at loopback sends no mark with a GET.
    for (line, body, role) in
        routes(&open).into_iter().filter(|(line, _, role)| role != "read" || line.starts_with("GET"))
    {
        let expected = if role == "read" { 403 } else { 401 };
        assert_eq!(open.bare_http(&line, &["host: other.test"], body).0, expected, "{line}");
    }
    let record = |origin| guarded.http("POST /v1/searches", &[&bearer("record"), origin], "{}").0;
    assert_eq!([record(SHOP), record("origin: https://other.test")], [200, 403]);
}

#[test]
fn a_get_gives_what_the_post_does_and_no_shared_cache_may_keep_a_guarded_answer() {
    let folder = Folder::new();
    folder.write("a.csv", "id,title,aisle\n1,crème brûlée torch,1\n2,garden hose,2\n3,gate,3\n");
    folder.ok("index --corpus a.csv --filterable aisle");
    let server = folder.serve("");
    let post = json!({ "query": "crème brulé & hos", "limit": 2, "explain": true, "eagerness": 0.5 });
    let get = "GET /v1/correct?query=cr%C3%A8me+brul%C3%A9+%26+hos&limit=2&explain=true&eagerness=0.5";
    assert_eq!(call(&server, get, ""), call(&server, "POST /v1/correct", post));
    let post = json!({ "text": "ga", "filter": ["aisle=1", "aisle=3"], "onlyMatching": true });
    let filtered = call(&server, "GET /v1/complete?text=ga&filter=aisle%3D1&filter=aisle=3&only_matching=1", "");
    assert!(filtered == call(&server, "POST /v1/complete", post) && filtered["suggestions"][0]["text"] == "gate");
    let bad = [
        ("q=a", "takes: index, query"),
        ("limit=many", "`limit`: invalid digit"),
        ("query=%FF", "UTF-8"),
        ("query=a&query=b", "twice"),
    ];
    for (parameters, message) in bad {
        let (status, response) = server.http(&format!("GET /v1/correct?{parameters}"), &[], "");
        assert!(status == 400 && response.contains(message) && response.contains("no-store"), "{response}");
    }
    assert!(server.http("GET /v1/complete?text=ga", &[], "").1.contains("cache-control: public, max-age=10\r"));
    for personal in ["complete?text=ga&filter=aisle=1", "complete?text=ga&history=gate", "opensearch?history=gate"] {
        assert!(server.http(&format!("GET /v1/{personal}"), &[], "").1.contains("cache-control: private, no-store"));
    }
    let as_admin = format!("authorization: Bearer {}", server.admin_token.as_ref().unwrap());
    assert!(server.http("GET /v1/complete?text=ga", &[&as_admin], "").1.contains("cache-control: private, max-age"));
    drop(server);
    let (_, response) = with_tokens(&folder).http("GET /v1/complete?text=ga", &[&bearer("read"), SHOP], "");
    let varies: String = response.lines().filter(|line| line.starts_with("vary:")).collect();
    assert!(
        response.contains("cache-control: private,") && varies.contains("authorization") && varies.contains("origin"),
        "{response}"
    );
}

#[tokio::test]
async fn documents_rules_and_indexes_are_changed_as_json() {
    let folder = Folder::new();
    folder.write("a.csv", "id,title,aisle\n1,garden hose,1\n");
    folder.ok("index --corpus a.csv --filterable aisle --filterable sale");
    let server = folder.serve("");
    let nested = json!({ "id": 2, "fields": { "title": "Velmont lamp", "aisle": [7, 8], "sale": true, "maker": { "name": "Brantley" }, "note": null } });
    assert_eq!(
        call(&server, "POST /v1/documents", json!({ "documents": [nested] })),
        json!({ "added": "1", "replaced": "0" })
    );
    call(&server, "POST /v1/documents", json!([{ "id": "3", "title": "Quorley sink", "aisle": 9 }]));
    assert_eq!(["velmnt", "brantly", "quorly"].map(|query| server.best(query)), ["velmont", "brantley", "quorley"]);
    let first = |filter: &str| {
        call(&server, &format!("GET /v1/complete?text=ve&filter={filter}"), "")["suggestions"][0]["text"].is_string()
    };
    assert_eq!(["aisle=8", "sale=true", "aisle=9"].map(first), [true, true, false]);

    call(&server, "POST /v1/rules", json!({ "replace": { "tube": "hose" } }));
    assert_eq!(call(&server, "POST /v1/reindex", "")["index"]["documents"], "3");
    call(&server, "POST /v1/documents", json!([{ "id": 5, "title": "rake" }, { "id": "x", "title": "hoe" }]));
    assert_eq!(call(&server, "POST /v1/documents/delete", json!({ "ids": [5, "x"] }))["deleted"], "2");
    assert_eq!(call(&server, "DELETE /v1/documents?ids=2&ids=3&ids=4", "")["deleted"], "2");
    assert_eq!([server.best("garden tube"), server.best("velmnt")], ["garden hose", "velmnt"]);
    call(
        &server,
        "POST /v1/documents",
        json!({ "index": "ann", "createIndex": true, "documents": [{ "id": "1", "a": "b" }] }),
    );
    assert_eq!(call(&server, "GET /v1/indexes", "")["names"], json!(["ann", "default"]));
    let described =
        server.admin().await.describe_index(proto::DescribeIndexRequest { index: "ann".into() }).await.unwrap();
    assert_eq!(call(&server, "GET /v1/indexes/ann", ""), json!(described.into_inner()));

    let swelling = format!(r#"[{{"id": 1, "{}": [{}1]}}]"#, "k".repeat(4_000), "1,".repeat(100_000));
    let refused = [
        ("POST /v1/documents", r#"[{"title": "no id"}]"#, 400),
        ("POST /v1/documents", r#"{"id": 1, "title": "not in a list"}"#, 400),
        ("POST /v1/documents/delete", r#"{"ids": [null]}"#, 400),
        ("POST /v1/documents?index=ann", "[]", 400),
        ("POST /v1/documents", &swelling, 400),
        ("POST /v1/documents/delete", &format!(r#"{{"ids": [{}1]}}"#, "1,".repeat(2_000_000)), 400),
        ("POST /v1/reindex", r#"{"sources": {"corpus": ["/etc/passwd"]}}"#, 403),
        ("GET /v1/indexes/lee", "", 404),
    ];
    for (line, body, status) in refused {
        assert_eq!(server.http(line, &[], body).0, status, "{line}");
    }
    assert!(server.http("POST /v1/searches", &[], "[]").1.contains(r#"it looks like {\"searches"#));
    assert!(!server.http("GET /metrics", &[], "").1.contains("lee"));
}

#[test]
fn an_address_bar_gets_suggestions_with_a_read_token_in_its_url() {
    let folder = Folder::indexed("garden hose\n");
    let server = with_tokens(&folder);
    let asked =
        format!("GET /opensearch.xml?token={}&name=A%3Cb&search=https://shop.test/?q%3D%7BsearchTerms%7D", TOKENS[0].1);
    let (_, description) = server.http(&asked, &[], "");
    assert!(
        description.contains("<ShortName>A&lt;b<") && description.contains(r#""https://shop.test/?q={searchTerms}""#),
        "{description}"
    );
    let template = description.rsplit(&server.url).next().unwrap().split('"').next().unwrap().replace("&amp;", "&");
    let line = format!("GET {}", template.replace("{searchTerms}", "gardn+h"));
    assert_eq!(call(&server, &line, ""), json!(["gardn h", ["garden hose"]]));
    assert_eq!(server.http(&line.replace(TOKENS[0].1, TOKENS[2].1), &[], "").0, 403);
    let with_token = |route: &str, token: &str| server.http(&format!("GET /v1/{route}token={token}"), &[], "").0;
    assert_eq!(["complete?text=g&", "correct?query=g&"].map(|route| with_token(route, TOKENS[0].1)), [200; 2]);
    assert!(TOKENS.iter().all(|token| with_token("insights?", token.1) == 401), "no admin's token is taken from a URL");
    assert_eq!(server.http("GET /opensearch.xml?search=javascript:%7BsearchTerms%7D", &[], "").0, 400);
}

#[test]
fn a_url_and_a_body_are_both_honoured() {
    let folder = Folder::new();
    let documents = json!([
        { "id": 1, "title": "velmont", "acl": ["staff"] },
        { "id": 2, "title": "velbrook", "acl": ["board"] },
        { "id": 3, "title": "velquist", "acl": ["staff", "board"] },
    ]);
    folder.write("a.json", documents.to_string());
    for index in ["default", "other"] {
        folder.ok(&format!("index --index {index} --corpus a.json --filterable acl --trust acl=1"));
    }
    let server = folder.serve("");
    let titles = |line: &str, body: Value| {
        let answer = call(&server, line, body).to_string();
        ["velmont", "velbrook", "velquist"].map(|title| answer.contains(title))
    };
    let (staff, board) = ("/v1/complete?filter=acl=staff", json!({ "text": "vel", "filter": ["acl=board"] }));
    assert_eq!(titles(&format!("POST {staff}"), json!({ "text": "vel" })), [true, false, true]);
    assert_eq!(titles(&format!("POST {staff}"), board.clone()), [false, false, true]);
    assert_eq!(titles(&format!("GET {staff}"), board), [false, false, true]);
    assert_eq!(titles("POST /v1/correct?filter=acl=staff", json!({ "query": "velmnt velbrok" })), [true, false, false]);
    assert!(server.http("GET /v1/complete", &[], r#"{"text": "vel"}"#).1.contains("no-store"));

    assert_eq!(call(&server, "DELETE /v1/documents?ids=3", json!({ "index": "other" }))["deleted"], "1");
    assert_eq!(
        titles("POST /v1/complete?index=other", json!({ "text": "vel", "index": "other" })),
        [true, true, false]
    );
    let refused = [
        ("DELETE /v1/documents?ids=3", r#"{"ids": [2]}"#, "disagree on `ids`"),
        ("DELETE /v1/documents?ids=3", "index=other", "not this call's JSON"),
        ("POST /v1/complete?index=default", r#"{"index": "other"}"#, "disagree on `index`"),
        ("POST /v1/complete?filters=acl=staff", "{}", "`filters` is unknown"),
        ("POST /v1/complete", r#"{"filter": ["acl=staff"], "filter": []}"#, "given twice"),
        ("POST /v1/rules", "", "not this call's JSON"),
    ];
    for (line, body, cause) in refused {
        let (status, response) = server.http(line, &[], body);
        assert!(status == 400 && response.contains(cause), "{line}: {response}");
    }
    assert_eq!(titles("POST /v1/complete", json!({ "text": "vel" })), [true; 3]);
}

#[test]
fn null_is_the_default_and_a_bad_value_is_named() {
    let folder = Folder::indexed("garden hose\n");
    let server = folder.serve("");
    let searches = r#"{"index": null, "searches": [{"query": "hose", "user": null, "time": null, "clicked": null},
        {"query": "hose", "user": "ann", "time": 1767225600.75, "hits": 4.0, "count": 1e0}]}"#;
    assert_eq!(call(&server, "POST /v1/searches", searches)["recorded"], "2");
    let asked = r#"{"query": "gardn", "limit": 1.0, "filter": null, "eagerness": null, "only_matching": null}"#;
    assert_eq!(call(&server, "POST /v1/correct", asked), call(&server, "GET /v1/correct?query=gardn&limit=1", ""));
    let documents =
        r#"{"index": null, "createIndex": null, "documents": [{"id": "12345678901234567890123", "a": "b"}]}"#;
    assert_eq!(call(&server, "POST /v1/documents", documents)["added"], "1");
    let deletion = r#"{"index": null, "ids": [12345678901234567890123]}"#;
    assert_eq!(call(&server, "POST /v1/documents/delete", deletion)["deleted"], "1");
    call(&server, "POST /v1/rules", r#"{"protect": null, "replace": {"tube": "hose"}}"#);
    assert_eq!(server.best("garden tube"), "garden hose");

    let refused = [
        ("correct", r#"{"limit": 1.5}"#, "`limit`: not a number that this field can hold"),
        ("correct", r#"{"limit": -1}"#, "`limit`: not a number"),
        ("correct", r#"{"limit": 1e30}"#, "`limit`: not a number"),
        ("correct", r#"{"eagerness": true}"#, "`eagerness`: not a number"),
        ("correct", r#"{"filter": [null]}"#, "`filter[0]`: invalid type: null, expected a string"),
        ("searches", r#"{"searches": [{"time": "today"}]}"#, "`searches[0].time`: invalid digit"),
        ("searches", r#"{"searches": [{}, {"hits": []}]}"#, "`searches[1].hits`: not a number"),
        ("searches", r#"{"searches": [{"usr": "ann"}]}"#, "unknown field `usr`"),
        ("reindex", r#"{"sources": {"fields": {"title": {}}}}"#, "`sources.fields.title`: not a number"),
    ];
    for (path, body, cause) in refused {
        let (status, response) = server.http(&format!("POST /v1/{path}"), &[], body);
        assert!(status == 400 && response.contains(cause) && !response.contains("untagged"), "{body}: {response}");
    }
}

#[test]
fn an_indexs_name_may_be_percent_encoded() {
    let folder = Folder::indexed("garden hose\n");
    folder.ok("index --index ann+1@shop --corpus corpus.txt");
    let server = folder.serve("");
    for name in ["ann%2B1%40shop", "ann+1@shop"] {
        assert_eq!(call(&server, &format!("GET /v1/indexes/{name}"), "")["index"]["name"], "ann+1@shop");
    }
    assert!(server.http("GET /v1/indexes/..%2Fdefault", &[], "").1.contains("not an index name"));
}

#[test]
fn a_refusal_says_how_to_authenticate_and_that_the_connection_closes() {
    let folder = Folder::indexed("garden hose\n");
    let server = with_tokens(&folder);
    let response = server.send(b"POST /v1/correct HTTP/1.1\r\nhost: localhost\r\ncontent-length: 100000\r\n\r\n");
    for part in ["HTTP/1.1 401", "www-authenticate: Bearer", "connection: close"] {
        assert!(response.contains(part), "{response}");
    }
    // With no body left unread, the connection goes on.
    let request = "GET /v1/correct HTTP/1.1\r\nhost: localhost\r\n";
    let responses = server.send(format!("{request}\r\n{request}connection: close\r\n\r\n").as_bytes());
    assert_eq!(responses.matches("HTTP/1.1 401").count(), 2, "{responses}");
}
