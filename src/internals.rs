//! What the fuzzer and the stage benchmarks reach inside for. It is no part of the API.

use std::io::Cursor;
use std::path::Path;
use std::sync::LazyLock;

use crate::builder::{Builder, FinishedBuild};
use crate::index::generation;
use crate::lattice::EdgeCache;
use crate::query::Purpose;
use crate::rank::features::Correlations;
use crate::rank::first_pass;

use crate::source::bytes::input::Input;
use crate::source::bytes::walk::{Faults, Found, Walk};
use crate::source::documents::corpus;
use crate::source::limits::Meter;
use crate::source::logs::log;
use crate::source::word_lists::lexicon::Affixes;
use crate::source::word_lists::{counts, labelled, lexicon};
use crate::speller::correct;
use crate::text::distance::Pattern;
use crate::{Document, Options, Reading, Report, Result, Rules, Search, Sources, Speller};

const SMALL_BUDGET: usize = 64 << 20;

/// An index of these titles and searches, with no store behind it.
fn built(titles: &[&str], searches: Vec<Search>) -> FinishedBuild {
    let mut builder = Builder::new(SMALL_BUDGET);
    let documents = titles.iter().map(|&title| Document::new("").field("title", title).into()).collect();
    let added = builder.add_documents(documents, &Sources::default()).and_then(|()| builder.add_searches(searches));
    added.and_then(|()| builder.finish(Default::default(), &mut |_| Ok(()))).expect("a build in memory succeeds")
}

pub fn speller(titles: &[&str]) -> Speller {
    Speller::new(built(titles, Vec::new()).snapshot, None)
}

fn sample() -> FinishedBuild {
    let titles = [
        "garden hose and reel 50 ft",
        "the garden gate",
        "crème brûlée",
        "свежий хлеб",
        "厨房水槽",
        "전기 밥솥",
        "ann@example.org",
    ];
    built(
        &titles,
        ["gardn hose", "garden hose"].map(|query| Search { user: "ann".into(), ..Search::new(query) }).into(),
    )
}

/// The serving sections of a small index, as the `snapshot` target takes them.
pub fn snapshot_seed() -> Vec<u8> {
    let FinishedBuild { snapshot, words, .. } = sample();
    let tallies = [snapshot.kinds().corpus(), snapshot.stored().ledger().counted(), snapshot.kinds().counts()]
        .map(|text| postcard::to_stdvec(text.tally()));
    let sections = [Ok(b"{}".to_vec()), postcard::to_stdvec(&words)].into_iter().chain(tallies);
    sections.map(|section| section.expect("a section is plain data")).collect::<Vec<_>>().join(&b"<cut>"[..])
}

fn ask(speller: &Speller, text: &str) {
    let options = Options { explain: true, only_matching: text.len().is_multiple_of(2), ..Options::default() };
    speller.correct(text, &options).ok();
    speller.complete(text, &options).ok();
}

/// Feeds `bytes` to one parser. Any answer will do, so long as it is no panic.
pub fn fuzz(target: &str, bytes: &[u8]) -> Result<()> {
    static SPELLER: LazyLock<Speller> = LazyLock::new(|| {
        let mut snapshot = sample().snapshot;
        let rules = Rules {
            expand: [("reel".into(), ["hose".into()].into())].into(),
            protect: ["gardn".into()].into(),
            block: ["gate".into()].into(),
            replace: [("a b".into(), "c d".into())].into(),
            synonyms: [["hose".into(), "water pipe".into()].into()].into(),
            pin: ["garden hose".into()].into(),
            ban: ["garden".into()].into(),
        };
        snapshot.edit().set_rules(rules);
        Speller::new(snapshot, None)
    });
    let (reading, report, lossy) = (&Reading::default(), &mut Report::default(), String::from_utf8_lossy(bytes));
    // With all but a mebibyte of the allowance spent, no input takes long, and many meet the limit.
    let meter = report.meter.clone();
    meter.add_made(Meter::FREE as usize - (1 << 20)).expect("that is within the allowance");
    let input = |name: &str| Input::new(Path::new(name), Box::new(Cursor::new(bytes.to_vec())), &meter);
    let found = |name: &str| {
        input(name).map(|input| Found { input, name: name.into(), in_folder: false, among_pages: false, done: 0.0 })
    };
    match target {
        "query" => ask(&SPELLER, &lossy),
        "corpus" | "xml" | "mbox" | "json" | "archive" => {
            let any = ["a", "a.csv", "a.md", "a.html", "a.rst", "a.adoc", "a.ipynb"][bytes.len() % 7];
            let name = if target == "corpus" { any.into() } else { format!("a.{target}") };
            let (mut builder, sources) = (Builder::new(SMALL_BUDGET), &Sources::default());
            let visit = &mut |found, report: &mut Report| {
                corpus::read_file(found, (0, ""), sources, &mut Default::default(), report, &mut |document| {
                    builder.add_documents(vec![document], sources)
                })
            };
            Walk { faults: Faults::Skip, visit }.file(found(&name)?, report)?;
        }
        "log" => {
            let mut searches = Vec::new();
            log::read_file(found("a")?, reading, report, &mut |search| {
                searches.push(search);
                Ok(())
            })?;
            Builder::new(SMALL_BUDGET).add_searches(searches)?;
        }
        "tables" => {
            input("a")?
                .with_text(reading, report, |text, report| counts::read_text(text, reading, report, &mut |_, _| {}))
                .ok();
            input("a")?
                .with_text(reading, report, |text, report| labelled::read_text(text, reading, report, &mut Vec::new()))
                .ok();
            input("a")?
                .with_text(reading, report, |text, report| {
                    lexicon::read_text(text, &Affixes::parse(&lossy, Path::new("a"))?, report, &mut |_, _| {})
                })
                .ok();
            crate::server::Gate::new([(Path::new("a"), &*lossy)], std::num::NonZeroU32::MIN).ok();
            input("a")?
                .with_text(reading, report, |text, report| Rules::read_text(text, &mut Default::default(), report))?;
        }
        "snapshot" => {
            let mut rest = bytes;
            let next = |_: &str| {
                let (section, after) =
                    rest.split_at(rest.windows(5).position(|bytes| bytes == b"<cut>").unwrap_or(rest.len()));
                rest = after.get(5..).unwrap_or_default();
                Ok(section.to_vec())
            };
            let (manifest, tables) = generation::open(next)?;
            let speller = Speller::new(manifest.snapshot(tables)?, None);
            ["gardn hoseand rel", "garden ", "the g", "厨水槽"].iter().for_each(|text| ask(&speller, text));
        }
        _ => panic!("fuzz/run.sh lists the targets"),
    }
    Ok(())
}

/// The number of words within `edits`, by the deletion table.
pub fn near_by_deletions(speller: &Speller, word: &[u8], edits: u32) -> usize {
    let mut found = 0;
    Pattern::new(word)
        .into_iter()
        .for_each(|pattern| speller.snapshot().vocabulary().built().near(&pattern, edits, |_, _| found += 1));
    found
}

/// The number of prefixes one edit away, by one walk of the trie.
pub fn near_by_trie(speller: &Speller, word: &[u8]) -> usize {
    speller.snapshot().vocabulary().built().trie().near_prefixes(word).len()
}

pub fn distances(word: &[u8], others: &[&str]) -> u32 {
    Pattern::new(word).map_or(0, |pattern| others.iter().map(|other| pattern.distance(other.as_bytes())).sum())
}

pub fn channel_cost(speller: &Speller, typed: &[u8], meant: &[u8]) -> f32 {
    speller.errors().cost(typed, meant)
}

/// Runs the first `stages` of reading, searching, describing and ranking a query.
pub fn run_stages(speller: &Speller, text: &str, stages: usize) -> Result<()> {
    let query = speller.read(text, &Options::default(), Purpose::Correction)?;
    if stages > 1 {
        let (mut lattice, cache) = (speller.lattice(&query, EdgeCache::default()), &mut Correlations::default());
        let (mut candidates, _) = correct::candidates(&mut lattice, 0, &[]);
        std::hint::black_box(match stages {
            2 => Vec::new(),
            3 => first_pass::describe_all(&lattice, &mut candidates, cache),
            _ => {
                first_pass::rank(
                    &lattice,
                    candidates.clone(),
                    &speller.model().correction,
                    first_pass::Trees::All,
                    cache,
                )
                .1
            }
        });
    }
    Ok(())
}
