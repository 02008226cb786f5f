//! A field that says who may see a document.

use base64::prelude::{BASE64_URL_SAFE_NO_PAD, Engine};
use proptest::prelude::*;
use ring::hmac;
use serde_json::json;

use crate::fixtures::*;

const KEY: &str = "a-key-that-has-thirty-two-bytes!";
const DOCUMENTS: &str = "id,title,acl,owner
1,Velmont report,auth0|alice,auth0|alice
2,Velbrook report,auth0,auth0
3,Velquist report,\"[\"\"auth0\"\", \"\"zorvan@example.org\"\", \"\"Quorley-Board\"\"]\",bob
";

fn signed(filter: &[&str]) -> String {
    let mut claims = json!({ "index": "default", "exp": 4_102_444_800u64 });
    if !filter.is_empty() {
        claims["filter"] = json!(filter);
    }
    let [head, claims] =
        [json!({ "alg": "HS256" }), claims].map(|part| BASE64_URL_SAFE_NO_PAD.encode(part.to_string()));
    let tag = hmac::sign(&hmac::Key::new(hmac::HMAC_SHA256, KEY.as_bytes()), format!("{head}.{claims}").as_bytes());
    format!("{head}.{claims}.{}", BASE64_URL_SAFE_NO_PAD.encode(tag))
}

fn office(flags: &str) -> Folder {
    let folder = Folder::new();
    folder.write("documents.csv", DOCUMENTS);
    folder.write("key", KEY);
    folder.write("tokens", "admin admin-01234567890\nread read-012345678901\npage page-012345678901");
    folder.ok(&format!("index --corpus documents.csv {flags}"));
    folder
}

fn titles(answer: &str) -> Vec<&'static str> {
    ["velmont", "velbrook", "velquist"].into_iter().filter(|title| answer.to_lowercase().contains(title)).collect()
}

#[test]
fn a_permission_gives_no_words_and_no_scopes_and_matches_only_whole() {
    for flags in ["--filterable acl", "--filterable ACL --trust acl=0", "--permission acl --trust acl=3"] {
        let folder = office(&format!("{flags} --trust owner=0"));
        let complete = |args: &str| folder.ok(&format!("complete --top 9 --only-matching {args}"));
        assert_eq!(titles(&complete("vel --filter acl=auth0")), ["velbrook", "velquist"]);
        assert_eq!(titles(&complete("vel --filter acl=auth0|alice")), ["velmont"]);
        assert_eq!(
            ["vel --filter acl=alice", "zorv --filter acl=auth0", "quor --filter acl=auth0"].map(complete),
            ["\n"; 3]
        );
        folder.fails("complete vel --filter acl=auth0 --scope acl", &["`acl`", "scope"]);
    }
}

#[test]
fn a_field_with_a_usual_name_is_no_permission_once_it_has_a_weight() {
    let folder = office("--filterable acl --trust acl=1");
    assert!(folder.ok("complete quor").starts_with("quorley"));
    assert_eq!(titles(&folder.serve("").http("GET /v1/complete?text=velm", &[], "").1), ["velmont"]);
}

#[test]
fn every_request_but_an_admins_must_filter_on_it_on_a_writer_and_on_a_replica() {
    let folder = office("--permission acl --filterable owner");
    let shelf = format!("file://{}", folder.path("shelf").display());
    folder.ok(&format!("publish --to {shelf}"));
    for follow in [String::new(), format!("--follow {shelf}")] {
        let server = folder.serve(&format!("--signing-key key --tokens tokens {follow}"));
        eventually("it is ready", || server.http("GET /readyz", &[], "").0 == 200);
        for route in ["complete?text=vel", "opensearch?text=vel", "correct?query=velbrok"] {
            let ask = |token: &str, filter: &str| {
                let (status, answer) =
                    server.http(&format!("GET /v1/{route}{filter}"), &[&format!("authorization: Bearer {token}")], "");
                (status, titles(&answer).contains(&"velbrook"))
            };
            assert_eq!(ask("admin-01234567890", ""), (200, true));
            assert_eq!(ask("read-012345678901", "&filter=acl=auth0"), (200, true));
            assert_eq!(ask(&signed(&["acl=auth0"]), ""), (200, true));
            assert_eq!(ask(&signed(&["acl=auth0|alice"]), ""), (200, false));
            for (token, filter) in [
                ("read-012345678901", ""),
                ("read-012345678901", "&filter=owner=auth0"),
                ("page-012345678901", "&filter=acl=auth0"),
                (&signed(&[]), "&filter=acl=auth0"),
                (&signed(&["owner=auth0"]), "&filter=acl=auth0"),
            ] {
                assert_eq!(ask(token, filter), (403, false), "{token} {filter}");
            }
        }
    }
}

#[test]
fn a_tokens_filter_matches_only_whole_values_on_any_field() {
    let folder = office("--filterable owner");
    let server = folder.serve("--signing-key key");
    let ask = |args: String| titles(&folder.ok(&format!("complete --top 9 vel --server {} {args}", server.url)));
    assert_eq!(ask(format!("--token {}", signed(&["owner=auth0"]))), ["velbrook"]);
    assert_eq!(ask(format!("--token {}", signed(&["owner=auth0|alice"]))), ["velmont"]);
    assert_eq!(ask(format!("--token {} --filter owner=auth0", signed(&[]))), ["velmont", "velbrook"]);
}

#[test]
fn a_live_document_loses_the_words_of_a_field_that_becomes_a_permission() {
    let folder = office("--filterable owner");
    folder.write("live.csv", "id,title,owner\n4,Hallam report,Brantley-Team|staff\n");
    for args in ["upsert live.csv", "fold", "index --permission owner"] {
        folder.ok(args);
    }
    let complete = |args: &str| folder.ok(&format!("complete --only-matching {args}"));
    assert_eq!(["brantl", "Brantley-", "halla --filter owner=staff"].map(complete), ["\n"; 3]);
    assert!(complete("halla --filter owner=Brantley-Team|staff").starts_with("hallam"));
}

#[test]
fn a_search_for_a_hidden_title_is_not_offered_to_those_who_only_have_its_words() {
    let folder = Folder::new();
    let body =
        "The canteen opens again in March. Despite the rumours there have been no layoffs at the plant this year.";
    folder.write("documents.csv", format!("title,text,acl\nMarch layoffs,,board\nMarch menu,{body},staff\n"));
    let searches =
        ["ann", "bob", "cy", "dee"].map(|user| format!("{user},march layoffs\n{user},march menu\n")).concat();
    folder.write("log.csv", format!("user,query\n{searches}"));
    folder.ok("index --corpus documents.csv --log log.csv --filterable acl");
    for typed in ["~", "mar", "march"] {
        let list = |group: &str| folder.ok(&format!("complete --top 9 --filter acl={group} {typed}"));
        assert!(list("staff").contains("march menu") && !list("staff").contains("layoffs"), "{}", list("staff"));
        assert!(list("board").contains("march layoffs"), "{}", list("board"));
    }
}

/// What the staff are shown for each text, beside some hidden rows.
fn shown_to_staff(visible: &str, hidden: &str, texts: &str) -> String {
    let folder = Folder::new();
    folder.write("documents.csv", format!("id,title,body,acl\n{visible}{hidden}"));
    folder.ok("index --corpus documents.csv --filterable acl --set language=en");
    folder.ok(&format!("complete --top 9 --results 9 --filter acl=staff {texts}"))
}

#[test]
fn a_users_results_are_in_the_same_order_whatever_is_hidden() {
    let (titles, mut random) = (shop_titles(), fastrand::Rng::with_seed(3));
    let mut rows = |group: &str, rows: usize, longest: usize| {
        let mut row = |n| {
            let body: Vec<&str> = (0..random.usize(1..longest)).map(|_| *random.choice(&titles).unwrap()).collect();
            let [title, body] = [titles[n % titles.len()], &*body.join(". ")].map(|text| text.replace(['"', ','], ""));
            format!("{group}{n},{title} {n},{body},{group}\n")
        };
        (0..rows).map(&mut row).collect::<String>()
    };
    let (visible, hidden) = (rows("staff", 150, 4), rows("board", 400, 40));
    let results = |hidden| {
        let shown = shown_to_staff(&visible, hidden, "garden~hose~ steel~ cordless~drill~ light~ white~ paint~");
        shown.lines().filter(|line| line.contains("staff")).map(String::from).collect::<Vec<_>>()
    };
    let alone = results("");
    assert!(alone.len() > 30, "{alone:?}");
    assert_eq!(results(&hidden), alone);
}

#[test]
fn hidden_documents_make_no_phrase_of_words_that_a_visible_one_has_in_passing() {
    let filler = "The canteen opens again on Monday and the car park stays closed until the work on the roof is done.";
    let visible = format!("1,Notices,{filler} Ask about the falcon merger. {filler},staff\n2,Menu,{filler},staff\n");
    let hidden: String = (3..30).map(|n| format!("{n},Falcon merger,{filler} Minutes {n}.,board\n")).collect();
    for hidden in ["", &hidden] {
        let shown = shown_to_staff(&visible, hidden, "falc");
        assert!(shown.starts_with("falcon") && !shown.contains("merger"), "{shown}");
    }
}

const BIRDS: [&str; 4] = ["falafel", "falcon", "falsetto", "fallow"];
const THINGS: [&str; 4] = ["menu", "launch", "notes", "report"];

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn a_users_list_is_ordered_by_what_they_can_see(
        order in Just(BIRDS).prop_shuffle(),
        hidden in prop::collection::vec((0..4usize, 0..5usize, 28..90usize), 1..4),
    ) {
        let (folder, mut rows) = (Folder::new(), String::from("title,acl\n"));
        for (word, documents) in order.into_iter().zip([8, 3, 1]) {
            rows.extend((0..documents).map(|n| format!("{word} {},staff\n", THINGS[n % 4])));
        }
        for (word, thing, copies) in hidden {
            rows += &format!("{} {},board\n", BIRDS[word], THINGS.get(thing).unwrap_or(&"")).repeat(copies);
        }
        folder.write("documents.csv", rows);
        folder.ok("index --corpus documents.csv --filterable acl");
        let list = folder.ok("complete --top 20 --filter acl=staff fal");
        let places: Vec<Option<usize>> = order[..3].iter().map(|word| list.find(word)).collect();
        prop_assert!(places[0] == Some(0) && places.is_sorted() && !list.contains(order[3]), "{}", list);
    }
}
