//! The binary's own promises: its output, its messages and its exit codes.

use crate::fixtures::*;

#[test]
fn one_line_comes_out_for_each_that_goes_in() {
    let folder = Folder::indexed("garden hose\nsteel bolt\nsteel belt\n");
    let lines = |args, input| String::from_utf8(folder.run(args, input).stdout).unwrap();
    assert_eq!(lines("correct --threads 2", "\u{FEFF}gardn hose\r\n\nsteel\tbolt\n"), "garden hose\n\nsteel bolt\n");
    assert_eq!(lines("complete", "garden \nqqqq\n"), "garden hose\n\n");
    assert_eq!(lines("correct --top 2", "steel bilt").trim_end().split('\t').count(), 2);
    let output = folder.run("correct", &format!("{}\ngardn\n", "x".repeat(3_000)));
    assert!(!output.status.success() && output.stdout.ends_with(b"x\ngarden\n"));
}

#[test]
fn json_and_explanations() {
    let folder = Folder::indexed("garden hose\n");
    let answer: serde_json::Value = serde_json::from_str(&folder.ok("correct --json gardn~hose")).unwrap();
    let edit = serde_json::json!([{"typedStart": 0, "typedEnd": 5, "suggestedStart": 0, "suggestedEnd": 6, "kind": "EDIT_KIND_SPELLING"}]);
    assert_eq!((&answer["verdict"], &answer["suggestions"][0]["edits"]), (&"VERDICT_REPLACE".into(), &edit));
    let explained = folder.ok("correct --explain gardn~hose");
    assert!(
        ["round 1: garden hose", "corpus", "error model"].iter().all(|part| explained.contains(part)),
        "{explained}"
    );
}

#[test]
fn a_corpus_can_come_from_standard_input() {
    let folder = Folder::new();
    let output = folder.run("index --corpus -", "id,title\n1,velmont hall\n");
    assert!(String::from_utf8_lossy(&output.stderr).contains("1 document, 2 words"));
    assert_eq!(folder.ok("correct velmnt"), "velmont\n");
    folder.fails("index", &["standard input", "name its sources"]);
}

#[test]
fn bad_input_names_its_cause_and_spares_the_index() {
    let folder = Folder::indexed("garden hose\n");
    folder.write("empty.txt", "\n");
    folder.write("broken.jsonl", "{\"title\": \n");
    folder.fails("index --corpus nowhere", &["nowhere does not exist"]);
    folder.fails("index --corpus empty.txt", &["no words", "empty.txt"]);
    folder.fails("index --corpus corpus.txt --corpus broken.jsonl", &["broken.jsonl, line 1"]);
    folder.fails("index --set colour=red", &["no setting `colour`", "eagerness"]);
    folder.fails("index --set eagerness=7", &["from -1"]);
    folder.fails("correct --index other x", &["no index named `other`", "respell index"]);
    folder.fails("correct --index ../other x", &["not an index name"]);
    folder.fails("correct --store elsewhere x", &["no store at elsewhere"]);
    assert_eq!(folder.ok("correct gardn"), "garden\n");
    assert!(folder.ok("describe").contains("\"generation\": \"1\""));
}

#[test]
fn while_a_server_holds_the_store_commands_go_through_it() {
    let folder = Folder::indexed("garden hose\n");
    let server = folder.serve("");
    folder.fails("correct gardn", &["another process holds the store", "--server"]);
    let remote = |args: &str| folder.ok(&format!("{args} --server {}", server.url));
    folder.write("docs/a.md", "# Velmont hall");
    folder.write("more.csv", "id,title\n7,Brantley road\n");
    folder.write("log.csv", "user,time,query\nann,0,brantly road\nann,5,brantley road\n");
    folder.write("set.tsv", "velmnt\tvelmont\n");
    for args in [
        "index --index docs --corpus docs",
        "index --index docs",
        "upsert more.csv",
        "record log.csv",
        "fold",
        "backup all.tar.gz",
    ] {
        remote(args);
    }
    assert_eq!(remote("list"), "default\ndocs\n");
    assert_eq!(remote("correct --index docs velmnt") + &remote("complete brantley~r"), "velmont\nbrantley road\n");
    assert!(remote("eval --index docs --json set.tsv").contains("\"fixed\":100.0"));
    assert!(remote("pairs").starts_with("brantly\tbrantley\t1\n"));
    assert!(remote("bench set.tsv --streams 4 --rate 50 --seconds 1 --json").contains("\"failed\":0"));
    for args in ["erase ann", "delete 7", "delete-index docs"] {
        remote(args);
    }
    assert_eq!(remote("pairs") + &remote("complete brantl --only-matching") + &remote("verify"), "\ndefault\tok\n");
}

#[test]
fn the_demo_answers_what_it_invites() {
    let folder = Folder::new();
    let server = folder.serve("--demo");
    assert_eq!(server.best("stainles steelkitch en sink"), "stainless steel kitchen sink");
    assert!(folder.ok(&format!("complete --server {} cordles~scrwed", server.url)).starts_with("cordless screwdriver"));
    assert!(server.stop() && !folder.path("respell-store").exists());
}

#[test]
fn only_the_demo_takes_the_token_in_its_page() {
    let folder = Folder::indexed("garden hose\n");
    folder.write("tokens.txt", "read reader-0123456789");
    let page = folder.serve("--demo").http("GET /", &[], "").1;
    let token = page.split("data-demo=\"").nth(1).unwrap().split('"').next().unwrap();
    let (bearer, search) = (format!("authorization: Bearer {token}"), r#"{"searches": [{"query": "hose"}]}"#);
    let status = |args| folder.serve(args).bare_http("POST /v1/searches", &[&bearer], search).0;
    assert_eq!(["--demo", "", "--demo --tokens tokens.txt"].map(status), [200, 401, 401]);
}

#[test]
fn the_page_is_opened_in_a_browser_if_there_is_one() {
    use std::os::unix::fs::PermissionsExt;
    let folder = Folder::indexed("garden hose\n");
    let serve = || {
        let mut command = folder.command("serve --open --listen 127.0.0.1:0");
        command.env("PATH", folder.path("bin"));
        Server::start(command)
    };
    let alone = serve();
    eventually("it says what to open", || alone.log().contains(&format!("open {} yourself", alone.url)));
    assert!(alone.stop());
    let opener = folder.write("bin/xdg-open", "#!/bin/sh\necho \"$1\" > opened\n");
    std::fs::set_permissions(opener, std::fs::Permissions::from_mode(0o755)).unwrap();
    let server = serve();
    eventually("it opens", || std::fs::read_to_string(folder.path("opened")).is_ok_and(|url| url.trim() == server.url));
}

#[test]
fn settings_come_from_a_file_the_environment_and_flags_in_rising_order() {
    let folder = Folder::indexed("garden hose\n");
    folder.write(
        "respell.toml",
        "listen = '127.0.0.1:0'\nlog-json = true\nlog-queries = true\ncors = ['http://file.test']\n",
    );
    let mut command = folder.command("serve --config respell.toml --log-queries=false");
    command.env("RESPELL_CORS", "http://env.test").env("RESPELL_LOG_QUERIES", "true");
    let server = Server::start(command);
    let status = |origin| server.http("POST /v1/correct", &[origin], r#"{"query": "velmont"}"#).0;
    assert_eq!([status("origin: http://env.test"), status("origin: http://file.test")], [200, 403]);
    assert!(server.log().starts_with("{\"timestamp\"") && !server.log().contains("velmont"));
    folder.write("bad.toml", "lisen = 1\n");
    folder.fails("serve --config bad.toml", &["bad.toml", "unknown field `lisen`"]);
}

#[test]
fn shell_completions_name_the_commands() {
    assert!(Folder::new().ok("completions bash").contains("delete-index"));
}
