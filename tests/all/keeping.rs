//! No command loses what it was not asked to.

use crate::fixtures::*;

const DOCUMENTS: &str = "sku,title,note,memo,lang,aisle
A1,Velmont hose,quorley,brantley,en,1
A2,Hallam ladder,quorley,brantley,en,2
A3,Zorvan fan,quorley,brantley,de,2
";

fn shop() -> Folder {
    let folder = Folder::new();
    folder.write("d.csv", DOCUMENTS);
    folder.write("l.csv", "user,query\nann,hose reel\nbob,hose reel\ncy,hose reel\n");
    folder.write("rules.toml", "[replace]\ntap = 'hose'");
    folder.write("words.txt", "tarnwick\n");
    folder
}

/// Which of the made-up words some document holds.
fn held(folder: &Folder) -> Vec<&'static str> {
    let words = ["velmont", "hallam", "zorvan", "quorley", "brantley"];
    let list = folder.ok(&format!("complete --only-matching {}", words.map(|word| &word[..5]).join(" ")));
    words.into_iter().filter(|word| list.contains(word)).collect()
}

#[test]
fn whatever_is_not_named_is_kept_until_the_index_starts_afresh() {
    for is_remote in [false, true] {
        let folder = shop();
        folder.ok("index --corpus d.csv --where lang=en --trust note=0 --filterable aisle --set eagerness=1");
        let server = is_remote.then(|| folder.serve(""));
        let at = server.as_ref().map_or(String::new(), |server| format!("--server {}", server.url));
        for args in
            ["--log l.csv", "--corpus d.csv", "--trust memo=0 --rules rules.toml", "--filterable lang --where aisle=*"]
        {
            folder.ok(&format!("index {args} {at}"));
        }
        drop(server);
        assert_eq!(held(&folder), ["velmont", "hallam"]);
        assert_eq!(folder.ok("complete hose~r"), "hose reel\n");
        assert_eq!(folder.ok("correct tap"), "hose\n");
        assert!(folder.ok("complete hall --filter aisle=2 --filter lang=en").starts_with("hallam"));

        folder.ok("index --where lang=de");
        assert_eq!(held(&folder), ["zorvan"]);
        folder.fails("index --afresh", &["--corpus"]);
        folder.ok("index --afresh --corpus d.csv");
        assert_eq!(held(&folder).len(), 5);
        assert!(!folder.ok("rules").contains("hose"));
        folder.fails("complete hall --filter aisle=2", &["--filterable"]);
    }
}

#[test]
fn a_source_that_cannot_be_read_again_keeps_what_it_gave() {
    let folder = shop();
    assert!(
        folder.run("index --corpus - --log l.csv --rules rules.toml --lexicon words.txt", DOCUMENTS).status.success()
    );
    for file in ["l.csv", "rules.toml", "words.txt"] {
        std::fs::remove_file(folder.path(file)).unwrap();
    }
    folder.write("counts.tsv", "snerkaby\t50\n");
    folder.ok("index --counts counts.tsv");
    assert_eq!(held(&folder).len(), 5);
    assert_eq!(folder.ok("correct tap tarnwik snerkby"), "hose\ntarnwick\nsnerkaby\n");
    assert_eq!(folder.ok("complete hose~r"), "hose reel\n");
    folder.fails("index --counts counts.tsv --where lang=en", &["--corpus"]);
}

#[test]
fn an_uploaded_file_goes_once_it_is_replaced_though_another_of_its_upload_stays() {
    let folder = shop();
    let server = folder.serve("");
    folder.write("m.csv", "user,query\ndee,fan\n");
    for args in ["--corpus d.csv --log l.csv", "--log m.csv"] {
        folder.ok(&format!("index {args} --server {}", server.url));
    }
    let files = walkdir::WalkDir::new(folder.path("respell-store/uploads")).into_iter().flatten();
    let mut names: Vec<_> =
        files.filter(|file| file.file_type().is_file()).map(|file| file.file_name().to_owned()).collect();
    names.sort();
    assert_eq!(names, ["d.csv", "m.csv"]);
}

#[test]
fn a_file_that_is_named_overrules_a_live_change_and_one_that_is_read_again_does_not() {
    for fold in ["describe", "fold"] {
        let folder = shop();
        folder.write("d.csv", "sku,title,status\nA1,Velmont hose,active\nA2,Hallam ladder,active\nA3,Fan,draft\n");
        folder.write("live.csv", "sku,title\nA1,Quorley hose\nA3,Zorvan fan\nB1,Brantley rake\n");
        for args in ["index --corpus d.csv", "upsert live.csv", "delete A2", fold, "index", "index --log l.csv"] {
            folder.ok(args);
        }
        assert_eq!(held(&folder), ["zorvan", "quorley", "brantley"]);
        for args in ["index --corpus d.csv", "index"] {
            folder.ok(args);
            assert_eq!(held(&folder), ["velmont", "hallam", "brantley"]);
        }
    }
}

#[test]
fn an_export_that_is_cut_short_or_has_lost_a_column_is_refused() {
    let exports = [
        ("sku,title,note,aisle\nA1,Velmont hose,quorley,1\n", "2 of the index's 3"),
        ("sku,title,note,aisle\nA1,,quorley,1\nA2,,quorley,2\nA3,,quorley,2\n", "`title`"),
        ("title,note,aisle\nVelmont hose,quorley,1\nHallam ladder,quorley,2\nZorvan fan,quorley,2\n", "`sku`"),
        ("sku,title,note\nA1,Velmont hose,quorley\nA2,Hallam ladder,quorley\nA3,Zorvan fan,quorley\n", "`aisle`"),
        ("sku,title,aisle\nA1,Velmont hose,\nA2,Hallam ladder,\nA3,Zorvan fan,\n", "`aisle`"),
    ];
    let folder = shop();
    folder.ok("index --corpus d.csv --filterable aisle");
    for (export, cause) in exports {
        folder.write("d.csv", export);
        for args in ["sync d.csv", "index", "index --log l.csv"] {
            folder.fails(args, &[cause, "--force"]);
        }
    }
    assert_eq!(held(&folder).len(), 5);
    folder.write("d.csv", DOCUMENTS.replacen("title", "name", 1));
    folder.ok("sync d.csv");
    folder.write("d.csv", exports[0].0);
    folder.ok("index --force");
    assert_eq!(held(&folder), ["velmont", "quorley"]);
}

#[test]
fn an_export_whose_ids_are_blank_or_that_no_longer_tells_its_drafts_is_refused() {
    let folder = Folder::new();
    folder.write("d.csv", "id,title,status\n1,Garden hose,active\n2,Step ladder,active\n3,Snow shovel,draft\n");
    folder.ok("index --corpus d.csv");
    folder.write("e.csv", "id,title,status\n,Garden hose,active\n,Step ladder,active\n");
    folder.fails("sync e.csv", &["`id`"]);
    folder.write("d.csv", "id,title\n1,Garden hose\n2,Step ladder\n3,Snow shovel\n");
    for command in ["sync d.csv", "index"] {
        folder.fails(command, &["`status`"]);
    }
    folder.ok("sync d.csv --force");
    folder.ok("sync d.csv");
}
