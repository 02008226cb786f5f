//! What a server tells of its indexes, and does for them unasked.

use serde_json::json;

use crate::fixtures::*;

#[test]
fn metrics_count_verdicts_empty_lists_and_documents_and_a_syncs_age_outlasts_a_fold_and_a_restart() {
    let folder = Folder::indexed("velmont hose\nhallam ladder\n");
    folder.ok("index --index other --corpus corpus.txt");
    folder.write("tokens", "admin admin-01234567890\nread read-012345678901 other");
    let server = folder.serve("--tokens tokens");
    let ask = |server: &Server, token: &str, line: &str, body: &str| {
        let (status, answer) = server.http(line, &[&format!("authorization: Bearer {token}")], body);
        assert_eq!(status, 200, "{answer}");
        answer
    };
    let admin = |server: &Server, line: &str| ask(server, "admin-01234567890", line, "");
    let metric = |server: &Server, name: &str| {
        let text = admin(server, "GET /metrics");
        text.lines().find_map(|line| line.strip_prefix(&format!("respell_{name} "))?.parse::<u32>().ok())
    };
    for route in ["correct?query=hose", "correct?query=ladder", "complete?text=velm", "complete?text=zzqqx"] {
        admin(&server, &format!("GET /v1/{route}"));
    }
    ask(&server, "admin-01234567890", "POST /v1/documents", r#"[{"id": "r", "body": "Rake"}]"#);
    let names =
        [r#"verdicts_total{verdict="CORRECT"}"#, "lists_total", "empty_lists_total", r#"documents{index="default"}"#];
    assert_eq!(names.map(|name| metric(&server, name)), [2, 2, 1, 3].map(Some));
    let tenants = ask(&server, "read-012345678901", "GET /metrics", "");
    assert!(tenants.contains(r#"sync_age_seconds{index="other"}"#) && !tenants.contains("default"), "{tenants}");

    let age = |server: &Server| metric(server, r#"sync_age_seconds{index="default"}"#).unwrap();
    eventually("the index ages", || age(&server) >= 5);
    assert!(server.stop());
    folder.ok("fold");
    let server = folder.serve("--tokens tokens");
    let before = age(&server);
    folder.ok(&format!("sync corpus.txt --server {} --token admin-01234567890", server.url));
    assert!(before >= 5 && age(&server) < before);
}

#[test]
fn a_small_index_that_is_filled_live_soon_has_its_phrases_and_its_language() {
    let folder = Folder::new();
    let server = folder.serve("");
    let things = ["de aluminio para el jardín", "de madera con una plataforma", "plegable para la casa y el taller"];
    let documents: Vec<_> = (0..30)
        .map(|n| json!({ "id": n.to_string(), "title": format!("Escalera {} que no se dobla {n}", things[n % 3]) }))
        .collect();
    folder.write("documents.json", json!(documents).to_string());
    folder.ok(&format!("upsert documents.json --create --server {}", server.url));
    eventually("it is folded", || server.http("GET /v1/indexes/default", &[], "").1.contains(r#""language":"es""#));
    assert!(folder.ok(&format!("complete --top 9 escal --server {}", server.url)).contains("escalera plegable"));
}
