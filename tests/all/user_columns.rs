//! Which column of a log says who searched.

use respell::{Sources, Store};

use crate::fixtures::*;

/// What a command that must succeed says about its work.
#[track_caller]
fn summary(folder: &Folder, args: &str) -> String {
    let output = folder.run(args, "");
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "`{args}` said: {said}");
    said
}

/// Checks how many users a log has, and what the report says of its columns.
#[track_caller]
fn check_users(log: &str, users: u64, columns: &str) {
    let (folder, mut sources) = (Folder::new(), Sources::default());
    sources.log.push(folder.write("log", log));
    let store = Store::create(folder.path("store")).unwrap();
    let report = store.build("default", &sources.into()).unwrap();
    assert_eq!(store.describe("default").unwrap().users, users, "{log}");
    assert!(report.sources[0].split("; ").nth(1) == Some(columns) && report.rows_without_user == 0, "{report:?}");
}

#[test]
fn the_usual_names_are_known() {
    for name in ["email", "ip", "user_pseudo_id", "distinct_id", "account_id", "e-mail address", "remote_addr"] {
        let log = format!("{name},q\nann,garden hose\nann,lamp\nann,sink\n");
        check_users(&log, 1, &format!("user from `{name}`, query from `q`"));
    }
}

#[test]
fn a_person_is_preferred_whatever_the_order() {
    for other in ["session_id", "ip", "client_id", "user_pseudo_id"] {
        check_users(&format!("{other},q,email\n1,hose,ann\n2,lamp,ann\n"), 1, "user from `email`, query from `q`");
        check_users(&format!("email,q,{other}\nann,hose,1\nann,lamp,2\n"), 1, "user from `email`, query from `q`");
    }
    let signed_out = "ip,user_id,q\n1,ann,hose\n2,,lamp\n2,,sink\n";
    check_users(signed_out, 2, "user from `user_id` or `ip`, query from `q`");
    let nested = r#"{"session": 1, "q": "hose", "actor": {"email": "ann"}}
{"session": 2, "q": "lamp", "actor": {"email": "ann"}}"#;
    check_users(nested, 1, "user from `actor.email`, query from `q`");
}

#[test]
fn a_flag_names_any_other_column_and_its_users_can_be_erased() {
    let folder = Folder::new();
    folder.write("log.csv", "Badge No,q\nann,garden hose\nann,lamp\nann,sink\n");
    folder.write("corpus.txt", "garden hose\n");
    let said = summary(&folder, "index --corpus corpus.txt --log log.csv");
    let parts =
        ["log.csv: CSV, 3 searches; no user, query from `q`", "No user in 3 rows", "rows-as-people", "--user-column"];
    assert!(parts.iter().all(|part| said.contains(part)), "{said}");
    // The flag also applies to remembered sources, and is then remembered itself.
    for args in ["index --user-column badge_no", "index"] {
        let said = summary(&folder, args);
        assert!(
            said.contains("user from `badge no`") && said.contains("by 1 user,") && !said.contains("warning"),
            "{said}"
        );
    }
    assert!(summary(&folder, "erase ann").contains("Erased"));

    folder.write("more.csv", "badge,session,q\nbo,1,tap\n");
    assert!(
        summary(&folder, "record more.csv --user-column badge")
            .contains("more.csv: CSV, 1 search; user from `badge`, query from `q`")
    );
    assert!(summary(&folder, "erase bo").contains("Erased"));
    folder.write("list.txt", "tap\n");
    assert!(summary(&folder, "record list.txt").contains("No user in 1 row."));
}

#[test]
fn a_column_that_is_not_there_is_refused_by_name() {
    let folder = Folder::indexed("garden hose\n");
    let logs = [
        ("a.csv", "user,q\nann,hose\n", "`user`, `q`"),
        ("a.jsonl", "{\"user\": \"ann\", \"q\": \"hose\"}\n", "`user`, `q`"),
        ("a.txt", "hose\n", "a plain list"),
    ];
    for (name, text, remedy) in logs {
        folder.write(name, text);
        for command in ["index --log", "record"] {
            folder.fails(&format!("{command} {name} --user-column badge"), &[name, "no column `badge`", remedy]);
        }
    }
}

#[test]
fn the_flag_and_the_summary_cross_the_network() {
    let folder = Folder::indexed("garden hose\n");
    let server = folder.serve("");
    folder.write("log.csv", "badge,q\nann,hose\nann,lamp\n,sink\n");
    let said = summary(&folder, &format!("index --server {} --log log.csv --user-column badge", server.url));
    assert!(said.contains("searches; user from `badge`") && said.contains("No user in 1 row."), "{said}");
}
