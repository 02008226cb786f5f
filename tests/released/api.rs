//! Names every public item of release 0.1.0, with its type and its traits.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;

use respell::{
    Build, Change, Changed, Context, Correction, Description, Document, Edit, EditKind, Error, Evidence, Explanation,
    GraphNode, Options, Phase, Progress, Reading, Reformulation, Report, Result, Rules, Search, Sources, Speller,
    Store, Suggestion, Typing, Verdict, Word, proto,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// Compiles only if the type has the traits, and can be shared between threads.
macro_rules! has {
    ($type:ty: $($traits:tt)+) => {
        const _: fn() = || {
            fn check<T: Send + Sync + $($traits)+>() {}
            check::<$type>();
        };
    };
}

has!(Verdict: Clone + Copy + Debug + PartialEq + Eq);
has!(EditKind: Clone + Copy + Debug + PartialEq + Eq);
has!(Edit: Clone + Debug + PartialEq + Eq);
has!(Suggestion: Clone + Debug + PartialEq);
has!(Correction: Clone + Debug + PartialEq);
has!(Options: Clone + Debug + PartialEq + Default);
has!(Explanation: Clone + Debug + PartialEq);
has!(GraphNode: Clone + Debug + PartialEq);
has!(Error: Debug + std::error::Error);
has!(Change: Clone + Debug + PartialEq + Serialize + DeserializeOwned);
has!(Changed: Clone + Copy + Debug + Default + PartialEq + Eq);
has!(Description: Clone + Debug + PartialEq);
has!(Reformulation: Clone + Debug + PartialEq + Eq);
has!(Build: Clone + Debug + Default);
has!(Phase: Clone + Copy + Debug + PartialEq + Eq);
has!(Progress: Clone + Copy + Debug + PartialEq);
has!(Sources: Clone + Debug + Default + PartialEq + Serialize + DeserializeOwned);
has!(Reading: Clone + Debug + Default + PartialEq + Serialize + DeserializeOwned);
has!(Document: Clone + Debug + Default + PartialEq + Serialize + DeserializeOwned);
has!(Search: Clone + Debug + Default + PartialEq + Serialize + DeserializeOwned);
has!(Report: Clone + Debug + Default);
has!(Rules: Clone + Debug + Default + PartialEq + Serialize + DeserializeOwned);
has!(Speller: Clone);
has!(Typing: Default);
has!(Context: Clone + Copy + Debug);
has!(Store: Sized);
has!(Word<'static>: Clone + Copy);

has!(tonic::Status: From<Error>);
has!(Options: for<'a> From<&'a proto::CorrectRequest>);
has!(proto::Edit: From<Edit>);
has!(proto::Suggestion: From<Suggestion>);
has!(proto::CompleteResponse: From<Vec<Suggestion>>);
has!(proto::Explanation: From<Explanation>);
has!(proto::CorrectResponse: From<Correction>);
has!(Document: From<proto::Document>);
has!(Search: From<proto::Search>);
has!(Sources: TryFrom<proto::Sources, Error = Error>);
has!(proto::Sources: From<Sources>);
has!(Build: TryFrom<proto::ReindexRequest, Error = Error>);
has!(proto::ReindexResponse: From<Progress>);
has!(proto::Report: From<Report>);
has!(proto::Index: From<Description>);
has!(Build: From<Sources>);

fn verdict() {
    let _ = Verdict::Correct;
    let _ = Verdict::Offer;
    let _ = Verdict::Replace;
    let _ = Verdict::Unknown;
}

fn edit_kind() {
    let _ = EditKind::Spelling;
    let _ = EditKind::Split;
    let _ = EditKind::Merge;
    let _ = EditKind::Accents;
    let _ = EditKind::Layout;
    let _ = EditKind::Rule;
    let _ = EditKind::Completion;
}

fn edit(value: Edit) {
    let _: Range<usize> = value.typed;
    let _: Range<usize> = value.suggested;
    let _: EditKind = value.kind;
}

fn suggestion(value: Suggestion) {
    let _: String = value.text;
    let _: f32 = value.probability;
    let _: Vec<Edit> = value.edits;
}

fn correction(value: Correction) {
    let _: Verdict = value.verdict;
    let _: Vec<Suggestion> = value.suggestions;
    let _: Option<Explanation> = value.explanation;
}

fn options(value: Options) {
    let _: usize = value.limit;
    let _: Option<String> = value.field;
    let _: bool = value.only_matching;
    let _: Option<f32> = value.eagerness;
    let _: bool = value.explain;
}

fn explanation(value: Explanation) {
    let _: Vec<String> = value.rounds;
    let _: String = value.about;
    let _: Vec<(String, f32)> = value.reasons;
    let _: Vec<GraphNode> = value.nodes;
}

fn graph_node(value: GraphNode) {
    let _: Range<usize> = value.typed;
    let _: String = value.text;
    let _: f32 = value.probability;
    let _: u32 = value.round;
    let _: bool = value.chosen;
}

fn error(value: Error) {
    if let Error::Missing { path, .. } = &value {
        let _: &PathBuf = path;
    }
    if let Error::Io { path, cause, .. } = &value {
        let _: &PathBuf = path;
        let _: &io::Error = cause;
    }
    if let Error::Input { path, line, problem, .. } = &value {
        let _: &PathBuf = path;
        let _: &Option<u64> = line;
        let _: &String = problem;
    }
    let _: fn(String) -> Error = Error::Invalid;
    if let Error::Limit { what, limit, unit, .. } = &value {
        let _: &String = what;
        let _: &u64 = limit;
        let _: &&'static str = unit;
    }
    if let Error::UnknownIndex { name, .. } = &value {
        let _: &String = name;
    }
    if let Error::NoStore { path, .. } = &value {
        let _: &PathBuf = path;
    }
    if let Error::Locked { path, .. } = &value {
        let _: &PathBuf = path;
    }
    if let Error::Damaged { what, .. } = &value {
        let _: &String = what;
    }
    if let Error::Newer { path, found, supported, .. } = &value {
        let _: &PathBuf = path;
        let _: &u32 = found;
        let _: &u32 = supported;
    }
    if let Error::Busy { name, .. } = &value {
        let _: &String = name;
    }
    let _: fn(String) -> Error = Error::Forbidden;
    let _: fn(String) -> Error = Error::Unavailable;
    let _ = Error::Cancelled;
}

fn change() {
    let _: fn(Vec<Document>) -> Change = Change::Upsert;
    let _: fn(Vec<String>) -> Change = Change::Delete;
    let _: fn(Vec<Search>) -> Change = Change::Record;
    let _: fn(String) -> Change = Change::Erase;
    let _: fn(Rules) -> Change = Change::SetRules;
}

fn changed(value: Changed) {
    let _: u64 = value.added;
    let _: u64 = value.replaced;
    let _: u64 = value.removed;
}

fn description(value: Description) {
    let _: String = value.name;
    let _: u64 = value.generation;
    let _: u64 = value.documents;
    let _: u64 = value.words;
    let _: u64 = value.vocabulary;
    let _: u64 = value.users;
    let _: u64 = value.reformulations;
    let _: Vec<String> = value.fields;
    let _: bool = value.english;
    let _: bool = value.has_own_model;
    let _: u64 = value.unfolded_changes;
    let _: u64 = value.memory_bytes;
    let _: Sources = value.sources;
}

fn reformulation(value: Reformulation) {
    let _: String = value.from;
    let _: String = value.to;
    let _: u32 = value.users;
}

fn build(value: Build) {
    let _: Sources = value.sources;
    let _: BTreeMap<String, String> = value.settings;
    let _: bool = value.drop_live;
    let _: Option<usize> = value.memory;
}

fn phase() {
    let _ = Phase::Reading;
    let _ = Phase::Counting;
    let _ = Phase::Writing;
}

fn progress(value: Progress) {
    let _: Phase = value.phase;
    let _: f32 = value.done;
    let _: u64 = value.documents;
}

fn sources(value: Sources) {
    let _: Vec<PathBuf> = value.corpus;
    let _: Vec<PathBuf> = value.log;
    let _: Vec<PathBuf> = value.counts;
    let _: Vec<PathBuf> = value.lexicon;
    let _: Vec<PathBuf> = value.rules;
    let _: BTreeMap<String, u32> = value.fields;
    let _: Reading = value.reading;
}

fn reading(value: Reading) {
    let _: Option<String> = value.encoding;
    let _: Option<char> = value.separator;
    let _: Vec<String> = value.log_columns;
    let _: Option<bool> = value.day_first;
}

fn search(value: Search) {
    let _: String = value.query;
    let _: String = value.user;
    let _: Option<i64> = value.time;
    let _: Option<bool> = value.clicked;
    let _: u32 = value.count;
    let _: Option<String> = value.taken;
}

fn report(value: Report) {
    let _: u64 = value.files;
    let _: u64 = value.skipped_files;
    let _: u64 = value.bad_rows;
    let _: Vec<String> = value.warnings;
}

fn rules(value: Rules) {
    let _: BTreeSet<String> = value.protect;
    let _: BTreeSet<String> = value.block;
    let _: BTreeMap<String, String> = value.replace;
}

fn store(path: &Path, name: &str, build: &Build, change: &Change, names: &[String]) -> Result<(), Error> {
    let _: Result<Store> = Store::create(path);
    let store: Store = Store::open("path")?.with_memory_budget(0_usize);
    let _: Result<Vec<String>> = store.names();
    let _: Result<Arc<Speller>> = store.speller(name);
    let _: Result<Changed> = store.change(name, change);
    let _: Result<Description> = store.describe(name);
    let _: Result<Vec<Reformulation>> = store.reformulations(name);
    let _: Result<()> = store.delete(name);
    let _: Result<Report> = store.build(name, build);
    let mut calls = 0;
    let _: Result<Report> = store.build_with_progress(name, build, |_: Progress| {
        calls += 1;
        true
    });
    let _: Result<()> = store.ensure(name);
    let _: Result<()> = store.fold(name);
    let _: Result<()> = store.verify(name);
    let _: Result<()> = store.backup(names, io::sink());
    let _: Result<Vec<String>> = store.restore(io::empty());
    Ok(())
}

fn speller(speller: &Arc<Speller>, typing: &mut Typing, text: &str, options: &Options) {
    let _: Speller = speller.with_evidence(Plugged, 0.5_f32);
    let _: Result<Speller> = speller.with_setting(text, text);
    let _: Result<Correction> = speller.correct(text, options);
    let _: Result<Vec<Suggestion>> = speller.complete(text, options);
    let _: Result<Vec<Suggestion>> = typing.complete(speller, text, options);
}

fn functions(text: &str) {
    let _: Document = Document::new(text).field(text, text);
    let _: Document = Document::new(String::new()).field(text, String::new());
    let _: [Search; 2] = [Search::new(text), Search::new(String::new())];
    let _: fn(f32, f32, f32) -> Context = Context::new;
    let _: fn() -> ExitCode = respell::run_command_line;
    let _: &dyn Evidence = &Plugged;
}

fn text_outlives_its_word<'a>(word: Word<'a>) -> &'a str {
    word.text()
}

/// Overrides every method. The released example overrides few, and so holds the defaults.
struct Plugged;

impl Evidence for Plugged {
    fn name(&self) -> &str {
        "plugged"
    }

    fn words(&self) -> Vec<String> {
        Vec::new()
    }

    fn probability(&self, _: Word<'_>) -> f32 {
        0.0
    }

    fn context(&self, _: &[Word<'_>], _: Word<'_>) -> Option<Context> {
        None
    }

    fn rewrites(&self, _: &[Word<'_>], _: &mut dyn FnMut(&str, f32)) {}

    fn score(&self, _: &[Word<'_>]) -> f32 {
        0.0
    }
}
