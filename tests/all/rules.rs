//! Many rules, and rules that change.

use proptest::prelude::*;
use respell::{Change, Options, Rules, Store};

use crate::fixtures::*;

/// A different word of letters for each number.
fn word(number: usize) -> String {
    let letter = |place: u32| char::from(b'a' + (number / 26usize.pow(place) % 26) as u8);
    format!("zo{}", (0..4).map(letter).collect::<String>())
}

#[cfg(target_os = "linux")]
#[test]
fn many_rules_take_little_memory_and_all_apply() {
    let group = |group: usize| (0..100).map(|n| word(100 * group + n)).collect::<Vec<_>>().join(", ") + "\n";
    let folder = Folder::indexed(&format!("{} hose\ngarden rat poisons\ngarden rake\n", word(99_999)));
    folder.write("synonyms.txt", (0..1_000).map(group).collect::<String>());
    let blocks: String = (0..20_000).map(|n| format!("'garden {} {}', ", word(n), word(n + 1))).collect();
    folder.write("blocks.toml", format!("block = [{blocks}'rat poison']"));
    let server = folder.serve("");
    let at = format!("--server {}", server.url);
    for change in ["--add synonyms.txt", "--add blocks.toml", "--pin patio~umbrella"] {
        folder.ok(&format!("rules {change} {at}"));
    }
    assert!(folder.ok(&format!("complete {}~h {at}", word(99_901))).starts_with(&format!("{} hose", word(99_999))));
    let lines = folder.ok(&format!("complete garden~ra {at}"));
    assert!(lines.contains("garden rake") && !lines.contains("poison"), "{lines}");

    let status = std::fs::read_to_string(format!("/proc/{}/status", server.pid().as_raw_nonzero())).unwrap();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
    let kilobytes: u64 = peak.trim().trim_end_matches(" kB").parse().unwrap();
    assert!(kilobytes < 400_000, "{peak}");
}

#[test]
fn rules_past_the_limit_are_refused_and_not_stored() {
    let folder = Folder::indexed("garden hose\n");
    let store = Store::open(folder.path("respell-store")).unwrap();
    let add = |first: &str| {
        let mut rules = Rules::default();
        rules.protect.insert(format!("{first}{}", " a".repeat(600_000)));
        store.change("default", &Change::ChangeRules(rules.into(), Box::default()))
    };
    assert_eq!(add("one").unwrap().added, 1);
    assert!(add("two").unwrap_err().to_string().contains("1000000 words"));
    assert_eq!(store.describe("default").unwrap().unfolded_changes, 1);
}

#[test]
fn the_first_pins_that_fit_are_found_among_many() {
    let pins: String = (0..2_000).map(|n| format!("'{} patio', ", word(n))).collect();
    let speller = speller_of(&[("garden hose", 3)], &[], &format!("pin = [{pins}'zz top', 'patio zz', 'a b c']"));
    let cases = [
        ("", ["a b c", "patio zz"]),
        ("pat", ["patio zz", "zoaaaa patio"]),
        ("zob", ["zobaaa patio", "zobaba patio"]),
        ("patio zoc", ["zocaaa patio", "zocaba patio"]),
    ];
    for (typed, expected) in cases {
        assert_eq!(completions(&speller, typed)[..2], expected, "{typed}");
    }
    // With under three letters, only a pin's start fits.
    let list = completions(&speller, "zz");
    assert!(list[0] == "zz top" && !list.contains(&"patio zz".into()), "{list:?}");
    assert_eq!(completions(&speller, "a b")[0], "a b c");
}

const TEXTS: [&str; 8] = ["hose", "Garden Hose", "pipe", "water pipes", "tap", "faucet", "garden", "steel tap"];

fn rules() -> impl Strategy<Value = Rules> {
    let text = || prop::sample::select(&TEXTS[..]).prop_map(String::from);
    let texts = |most| prop::collection::btree_set(text(), 0..most);
    let groups = prop::collection::btree_set(prop::collection::btree_set(text(), 2..4), 0..3);
    (texts(2), texts(4), groups, prop::collection::btree_map(text(), text(), 0..2)).prop_map(|parts| {
        let mut rules = Rules::default();
        (rules.block, rules.pin, rules.synonyms, rules.replace) = parts;
        rules
    })
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn rules_that_came_by_changes_answer_as_if_they_were_set_at_once(changes in prop::collection::vec((rules(), rules()), 1..5)) {
        let (folder, mut sources) = (Folder::new(), respell::Sources::default());
        sources.corpus.push(folder.write("corpus.txt", "garden hoses\nwater pipe\nsteel faucet\ngarden tap\npipes\n"));
        let store = build(&folder, sources.clone());
        for (added, removed) in changes {
            store.change("default", &Change::ChangeRules(added.into(), removed.into())).unwrap();
        }
        store.build("whole", &sources.into()).unwrap();
        store.change("whole", &Change::SetRules(store.rules("default").unwrap())).unwrap();
        for text in TEXTS.iter().flat_map(|text| [*text, &text[..3]]).chain([""]) {
            let [changed, whole] =
                ["default", "whole"].map(|name| store.speller(name).unwrap().complete(text, &Options::default()).unwrap());
            prop_assert_eq!(changed, whole, "{}", text);
        }
    }
}
