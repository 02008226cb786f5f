//! `respell train` and `respell eval`.

use serde_json::Value;

use crate::fixtures::*;

fn eval(folder: &Folder, args: &str) -> Value {
    serde_json::from_str(&folder.ok(&format!("eval --json {args}"))).unwrap()
}

#[test]
fn a_model_that_wins_is_kept_through_a_reindex_and_can_be_undone() {
    let folder = Folder::indexed(&shop_titles().join("\n"));
    // This owner's users mean their odd plurals, which the default model takes for typos.
    let odd = shop_titles().into_iter().map(|title| format!("{title}z\t{title}z\n")).collect::<String>();
    folder.write("set.tsv", odd.repeat(4));
    let before = eval(&folder, "set.tsv")["kept"].as_f64().unwrap();
    assert!(folder.ok("train set.tsv").starts_with("Kept"));
    folder.ok("index");
    assert!(eval(&folder, "set.tsv")["kept"].as_f64().unwrap() > before + 20.0);
    assert!(folder.ok("train set.tsv").starts_with("Dropped"));
    folder.ok("train --undo");
    assert_eq!(eval(&folder, "set.tsv")["kept"], before);
    folder.fails("train --undo", &["nothing to undo"]);
    folder.write("tiny.tsv", "a\tb\n");
    folder.fails("train tiny.tsv", &["50 or more"]);
}

#[test]
fn an_index_teaches_itself_and_still_fixes_plain_typos() {
    let folder = Folder::indexed(&shop_titles().join("\n"));
    assert!(folder.ok("train").contains("of 12000 queries held back"));
    assert_eq!(folder.ok("correct woodebn~fence mirros garden~party"), "wooden fence\nmirrors\ngarden party\n");
}

#[test]
fn a_recipe_gives_the_same_model_each_time_and_it_works() {
    let folder = Folder::indexed(&shop_titles().join("\n"));
    folder
        .write("recipe.toml", "slips = 2000\n[error-model]\n[[task]]\nsources.corpus = ['corpus.txt']\ndrawn = 1000\n");
    for (out, threads) in [("a", "1"), ("b", "3")] {
        let mut command = folder.command(&format!("train --recipe recipe.toml --data . --out {out}"));
        assert!(command.env("RAYON_NUM_THREADS", threads).output().unwrap().status.success());
    }
    assert!(std::fs::read(folder.path("a")).unwrap() == std::fs::read(folder.path("b")).unwrap());
    folder.write("set.tsv", "gardn hose\tgarden hose\nceiling fan\tceiling fan\n");
    folder.ok("train --recipe recipe.toml --data . --out amended --amend");
    for model in ["a", "amended"] {
        assert_eq!(eval(&folder, &format!("set.tsv --model {model}"))["accuracy"], 100.0, "{model}");
    }
}

#[test]
fn stages_switch_off_and_baselines_run() {
    let folder = Folder::indexed("garden hose\nceiling fan\n");
    folder.write("set.tsv", "gardenhose\tgarden hose\nceilng fan\tceiling fan\n");
    let fixed = |args: &str| eval(&folder, &format!("set.tsv {args}"))["fixed"].as_f64().unwrap();
    assert_eq!([fixed(""), fixed("--off ranking"), fixed("--off spacing")], [100.0, 100.0, 50.0]);
    for baseline in ["WordWise", "ReformF", "PriorP", "PostP"] {
        assert_eq!(fixed(&format!("--baseline {baseline}")), 50.0, "{baseline}");
    }
    assert!(folder.ok("eval set.tsv --off spacing --misses").contains("no-candidate\tgardenhose\tgarden hose"));
}
