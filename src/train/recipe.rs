//! Builds the default model from a recipe: a TOML list of indexes and of queries to ask them.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fastrand::Rng;
use serde::Deserialize;

use super::drawn::HELD_OUT;
use super::examples::{Task, family};
use super::labels::Labels;
use super::material::Material;
use super::{amend, clicks, offers, outcomes, phrases, results, visitors};
use super::{habits, small, stages, terms, typos};
use crate::builder::phrases::PhraseModel;
use crate::builder::{Builder, DEFAULT_BUDGET, FinishedBuild};
use crate::error::{Error, Result};
use crate::eval::key;
use crate::plain::Search;
use crate::rank::model::{DEFAULT, Model};
use crate::snapshot::settings::Settings;
use crate::source::documents::corpus;
use crate::source::logs::log;
use crate::source::word_lists::labelled::{self, Labelled};
use crate::source::{Reading, Report, Sources};
use crate::speller::Speller;
use crate::trees::{Scorer, pack};

/// How much a real query with a generated typo counts.
const MISTYPED_WEIGHT: f32 = 0.5;
/// The queries are cut into so many parts, each of which is asked with an error model that has not seen it.
const ERROR_FOLDS: usize = 8;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct Recipe {
    /// The labels of texts, beside the recipe. A recipe that has them fits what suggests, and any other what corrects.
    labels: Option<PathBuf>,
    /// One that has this fits the pass that weighs how searches ended, on top of the default model.
    outcomes: Option<outcomes::Outcomes>,
    #[serde(default)]
    /// Labelled sets for the error model, with their weights.
    error_model: BTreeMap<PathBuf, f32>,
    /// How many generated slips of the finger join them.
    #[serde(default)]
    slips: usize,
    #[serde(rename = "task")]
    tasks: Vec<Ingredient>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct Ingredient {
    sources: Sources,
    settings: BTreeMap<String, String>,
    /// Index only one document in this many.
    one_document_in: Option<usize>,
    /// Index only one search of the log in this many.
    one_search_in: Option<usize>,
    /// A labelled set, of which one query in `one-query-in` is asked.
    set: Option<PathBuf>,
    one_query_in: Option<usize>,
    /// How many more times each of them is asked, with a generated typo.
    mistyped: usize,
    /// More searches that people made in this corpus, as logs.
    searches: Vec<PathBuf>,
    /// The name that its texts have labels under, and how many boxes are typed to find such texts.
    labelled_as: Option<String>,
    boxes: usize,
    /// How many queries to draw from the index.
    drawn: usize,
    /// How many terms to draw from it.
    terms: usize,
    /// How many right queries to make up, each with a word that the index lacks beside a near one that it has.
    lacked: usize,
    /// In place of one index, this many of a few texts each, taken from the log.
    small_indexes: usize,
    /// The share of drawn queries that come from documents which are then left out.
    held_out: Option<f32>,
    /// The corpus is made of the set's intended queries, so those that are asked are left out of it.
    set_is_corpus: bool,
    /// Add a log in which many people made the set's searches, typos and all, and clicked.
    set_is_log: bool,
    /// Add a log of so many of the set's searches, much repeated, and ask those that come next.
    repeated: usize,
    /// Add a log of simulated visitors who make the set's searches.
    visitors: Option<Arrival>,
    /// The script has no spaces.
    unspaced: bool,
    only_correction: bool,
    /// Only the amendment learns from it.
    only_amends: bool,
    weight: Option<f32>,
    /// How many times more a misspelled query counts.
    error_weight: Option<f32>,
}

/// How a log gets into its index. Some things are settled only by a build.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Arrival {
    Live,
    Built,
}

/// The files that a recipe makes, each with its name. The first is the one that was asked for, and has none.
pub type Files = Vec<(&'static str, Vec<u8>)>;

/// Where a recipe's paths start from, which sets it goes without, and who hears how it goes.
struct Fitter<'a> {
    data: &'a Path,
    without: Option<&'a str>,
    say: &'a dyn Fn(&str),
}

/// Fits models by the recipe at `path`, whose own paths start from `data`. Sets and sources
/// whose names hold any of the comma-separated `without` are left out, to measure a domain that the model has not seen.
/// With `only_amend`, a recipe for corrections keeps the built-in model and fits only its [`amend`]ment.
pub fn cook(path: &Path, data: &Path, without: Option<&str>, only_amend: bool, say: &dyn Fn(&str)) -> Result<Files> {
    let text = std::fs::read_to_string(path).map_err(Error::io(path))?;
    let data = &std::path::absolute(data).map_err(Error::io(data))?;
    let (fitter, odd) =
        (Fitter { data, without, say }, |error: toml::de::Error| Error::input(path, None, error.to_string()));
    let recipe: toml::Table = toml::from_str(&text).map_err(odd)?;
    if recipe.contains_key("wanted") {
        let model = results::fit(recipe.try_into().map_err(odd)?, data, &|set| fitter.goes_without(set), say)?;
        return Ok(vec![("", pack(&model))]);
    }
    if recipe.contains_key("clicked") {
        let model = clicks::fit(recipe.try_into().map_err(odd)?, data, &|set| fitter.goes_without(set), say)?;
        return Ok(vec![("", pack(&model))]);
    }
    let mut recipe: Recipe = toml::from_str(&text).map_err(odd)?;
    for ingredient in &mut recipe.tasks {
        ingredient.sources.paths_mut().chain(&mut ingredient.searches).for_each(|path| *path = data.join(&*path));
    }
    match (&recipe.labels, &recipe.outcomes) {
        (Some(labels), _) => fitter.suggestions(&recipe, Labels::read(&path.with_file_name(labels))?),
        (None, Some(plan)) => Ok(vec![("", pack(&fitter.outcomes(&recipe, plan)?))]),
        (None, None) => Ok(vec![("", fitter.corrections(&recipe, only_amend)?.to_bytes())]),
    }
}

impl Fitter<'_> {
    fn goes_without(&self, path: &Path) -> bool {
        let path = path.strip_prefix(self.data).unwrap_or(path).to_string_lossy();
        self.without.is_some_and(|names| names.split(',').any(|name| path.contains(name)))
    }

    fn read(&self, set: &Path) -> Result<Vec<Labelled>> {
        if self.goes_without(set) {
            return Ok(Vec::new());
        }
        labelled::read(&[self.data.join(set)], &Reading::default(), &mut Report::default())
    }

    fn suggestions(&self, recipe: &Recipe, labels: Labels) -> Result<Files> {
        let mut examples = phrases::Examples::default();
        for ingredient in recipe.tasks.iter().filter(|task| !task.searches.is_empty() || task.labelled_as.is_some()) {
            let mut searches = Vec::new();
            for path in &ingredient.searches {
                if path.extension().is_some_and(|extension| extension == "tsv") {
                    searches.extend(self.read(path)?.into_iter().map(|query| query.intended));
                } else {
                    let log = log::read(std::slice::from_ref(path), &Reading::default(), &mut Report::default())?;
                    searches.extend(log.into_iter().map(|search| search.query));
                }
            }
            let mut built = build(ingredient, &[], Vec::new(), None)?;
            examples.add(&mut built, &searches, ingredient.labelled_as.as_deref(), &labels)?;
        }
        let phrase_model = Arc::new(examples.fit(self.say));
        let mut labelled = Vec::new();
        let tasks = self.tasks(
            recipe,
            &DEFAULT.0,
            std::slice::from_ref(&DEFAULT.0),
            Some(&phrase_model),
            &mut |ingredient, material| {
                if let Some(name) = &ingredient.labelled_as {
                    labelled.extend(offers::labelled(material, ingredient.boxes, name, &labels));
                }
            },
        )?;
        let offer_model = offers::fit(&tasks, &labelled, self.say);
        Ok(vec![
            ("", pack(&offer_model)),
            ("phrases.model", pack(&*phrase_model)),
            ("unlabelled.tsv", labels.wanted().into()),
        ])
    }

    /// A model that has only its error model, and the same without each fold of the queries.
    fn error_models(&self, recipe: &Recipe) -> Result<(Model, Vec<Model>)> {
        let (mut model, mut random) = (Model::default(), Rng::with_seed(1));
        for word in (0..recipe.slips).map(|_| small::english_word(&mut random)).collect::<Vec<_>>() {
            model.edits.add(typos::slip(word, false, &mut random).as_bytes(), word.as_bytes(), 1.0);
        }
        // A typo that the error model was fitted on has made its own rule, and looks far likelier
        // than a new one will. So each fold of a set is asked with an error model that lacks it.
        let mut unaware = vec![model.clone(); ERROR_FOLDS];
        for (set, &weight) in &recipe.error_model {
            let set = self.read(set)?;
            stages::add_edits(&mut model.edits, &set, weight);
            for (fold, model) in unaware.iter_mut().enumerate() {
                stages::add_edits(&mut model.edits, set.iter().filter(|query| error_fold(query) != fold), weight);
            }
        }
        Ok((model, unaware))
    }

    fn outcomes(&self, recipe: &Recipe, plan: &outcomes::Outcomes) -> Result<Scorer> {
        let folds = self.error_models(recipe)?.1.into_iter().enumerate();
        let unaware: Vec<_> = folds.map(|(fold, model)| Arc::new(outcomes::unaware(&model.edits, fold))).collect();
        Ok(outcomes::fit(&self.tasks(recipe, &DEFAULT.0, &unaware, None, &mut |_, _| {})?, plan, self.say))
    }

    fn corrections(&self, recipe: &Recipe, only_amend: bool) -> Result<Model> {
        let (mut model, unaware) = self.error_models(recipe)?;
        let (untrained, unaware) = (Arc::new(model.clone()), unaware.into_iter().map(Arc::new).collect::<Vec<_>>());
        let mut tasks = self.tasks(recipe, &untrained, &unaware, None, &mut |_, _| {})?;
        if only_amend {
            model = Model::clone(&DEFAULT.0);
        } else {
            let fitted = tasks.iter().filter(|task| !recipe.tasks[task.number as usize].only_amends);
            stages::fit_all(fitted.cloned().collect(), &mut model, self.say);
        }
        (self.say)("amending correction");
        tasks.retain(|task| !task.is_unspaced);
        amend::amend(&mut tasks, &mut model, self.say);
        Ok(model)
    }

    /// Builds each index, and gives the queries to ask it. Those of a set are asked with one of the `unaware` models, and
    /// the others with `model`. Indexes have phrases only with a `phrase_model`. `visit` sees each large one.
    fn tasks(
        &self,
        recipe: &Recipe,
        model: &Arc<Model>,
        unaware: &[Arc<Model>],
        phrase_model: Option<&Arc<PhraseModel>>,
        visit: &mut dyn FnMut(&Ingredient, &Material),
    ) -> Result<Vec<Task>> {
        let mut tasks = Vec::new();
        for (seed, ingredient) in (0..).zip(&recipe.tasks) {
            let (mut random, weight) = (Rng::with_seed(seed), ingredient.weight.unwrap_or(1.0));
            let set = ingredient.set.as_ref().map(|set| self.read(set)).transpose()?.unwrap_or_default();
            let set: Vec<Labelled> =
                set.into_iter().skip(seed as usize).step_by(ingredient.one_query_in.unwrap_or(1).max(1)).collect();
            let is_idle = set.is_empty()
                && ingredient.drawn
                    + ingredient.lacked
                    + ingredient.terms
                    + ingredient.small_indexes
                    + ingredient.boxes
                    == 0;
            if is_idle || ingredient.sources.paths().any(|path| self.goes_without(path)) {
                continue;
            }
            let mut parts = Vec::new();
            if ingredient.small_indexes > 0 {
                let log = log::read(&ingredient.sources.log, &Reading::default(), &mut Report::default())?;
                for _ in 0..ingredient.small_indexes {
                    let (mut builder, queries) = if ingredient.unspaced {
                        small::unspaced_index(&log, &mut random)?
                    } else {
                        small::index(&log, &model.edits, &mut random)?
                    };
                    builder.set_phrase_model(phrase_model.cloned());
                    let built = builder.finish(Settings::with(&ingredient.settings)?, &mut |_| Ok(()))?;
                    parts.push((Speller::new(built.snapshot, Some(model.clone())), queries));
                }
            } else {
                let mut set = set;
                let mut searches =
                    if ingredient.set_is_log { habits::log(&mut set, &model.edits, &mut random) } else { Vec::new() };
                if ingredient.repeated > 0 && !set.is_empty() {
                    searches.extend(habits::repeated(&mut set, ingredient.repeated, &mut random));
                }
                let has_own_log = !searches.is_empty() || ingredient.visitors.is_some();
                let mut material = Material::from_built(build(ingredient, &set, searches, phrase_model.cloned())?)?;
                if let Some(arrival) = ingredient.visitors {
                    let (speller, real) = (Speller::new(material.snapshot.clone(), None), set.clone());
                    let log = visitors::log(&speller, &mut set, &model.edits, &mut random);
                    match arrival {
                        Arrival::Live => outcomes::record(&mut material.snapshot, &log),
                        Arrival::Built => material.snapshot = build(ingredient, &real, log, None)?.snapshot,
                    }
                }
                visit(ingredient, &material);
                let folds = if has_own_log {
                    vec![(material.snapshot.clone(), set)]
                } else {
                    material.folds(&material.snapshot, &set)
                };
                for (snapshot, queries) in folds {
                    for (fold, model) in unaware.iter().enumerate() {
                        let queries: Vec<_> =
                            queries.iter().filter(|query| error_fold(query) % unaware.len() == fold).cloned().collect();
                        if !queries.is_empty() {
                            parts.push((Speller::new(snapshot.clone(), Some(model.clone())), queries));
                        }
                    }
                }
                if ingredient.lacked > 0 {
                    let queries = material.draw_lacked(ingredient.lacked, &mut random);
                    parts.push((Speller::new(material.snapshot.clone(), Some(model.clone())), queries));
                }
                if ingredient.terms > 0 {
                    let queries = terms::draw(&material, ingredient.terms, &mut random);
                    parts.push((Speller::new(material.snapshot.clone(), Some(model.clone())), queries));
                }
                if ingredient.drawn > 0 {
                    let (snapshot, queries) = material.draw(
                        ingredient.drawn,
                        ingredient.held_out.unwrap_or(HELD_OUT),
                        &model.edits,
                        &mut random,
                    );
                    parts.push((Speller::new(snapshot, Some(model.clone())), queries));
                }
            }
            (self.say)(&format!("task {seed}: {} queries", parts.iter().map(|part| part.1.len()).sum::<usize>()));
            for (speller, queries) in parts {
                let mut mistype = |query: &Labelled| {
                    let edits = 1 + usize::from(random.usize(..3) == 0);
                    Labelled {
                        typed: typos::misspell_one(&query.intended.to_lowercase(), edits, &model.edits, &mut random),
                        ..query.clone()
                    }
                };
                let mistyped =
                    queries.iter().cycle().take(ingredient.mistyped * queries.len()).map(&mut mistype).collect();
                let task = Task {
                    speller,
                    queries,
                    weight,
                    error_weight: ingredient.error_weight.unwrap_or(1.0),
                    number: seed,
                    is_among_fixes: false,
                    is_unspaced: ingredient.unspaced,
                    teaches_completion: !ingredient.only_correction,
                };
                tasks.push(Task {
                    speller: task.speller.clone(),
                    queries: mistyped,
                    weight: MISTYPED_WEIGHT,
                    is_among_fixes: true,
                    ..task
                });
                tasks.push(task);
            }
        }
        Ok(tasks)
    }
}

fn error_fold(query: &Labelled) -> usize {
    family(query) as usize % ERROR_FOLDS
}

fn build(
    ingredient: &Ingredient,
    set: &[Labelled],
    searches: Vec<Search>,
    phrase_model: Option<Arc<PhraseModel>>,
) -> Result<FinishedBuild> {
    let (mut builder, mut report, sources) = (Builder::new(DEFAULT_BUDGET), Report::default(), &ingredient.sources);
    if let Some(one_in) = ingredient.one_document_in {
        let (mut documents, mut seen) = (Vec::new(), 0usize);
        corpus::read(sources, &mut report, |document, _| {
            seen += 1;
            documents.extend(seen.is_multiple_of(one_in).then_some(document));
            Ok(())
        })?;
        builder.add_documents(documents, sources)?;
        builder.add_searches(log::read(&sources.log, &Reading::default(), &mut report)?)?;
    } else if let Some(one_in) = ingredient.one_search_in {
        builder.add_searches(
            log::read(&sources.log, &Reading::default(), &mut report)?.into_iter().step_by(one_in.max(1)).collect(),
        )?;
    } else if ingredient.set_is_corpus {
        let (asked, mut documents): (HashSet<String>, _) =
            (set.iter().map(|query| key(&query.intended)).collect(), Vec::new());
        corpus::read(sources, &mut report, |document, _| {
            let document = document.parse();
            documents
                .extend((!document.fields.iter().any(|(_, text)| asked.contains(&key(text)))).then(|| document.into()));
            Ok(())
        })?;
        builder.add_documents(documents, sources)?;
    } else {
        let others = Sources { log: Vec::new(), ..sources.clone() };
        builder.gather(&others, &mut report, &mut |_, _| Ok(()))?;
        builder.add_searches(log::read(&sources.log, &sources.reading, &mut report)?)?;
    }
    builder.find_background(sources, &Settings::with(&ingredient.settings)?, &mut report)?;
    builder.add_searches(searches)?;
    builder.set_phrase_model(phrase_model);
    builder.finish(Settings::with(&ingredient.settings)?, &mut |_| Ok(()))
}
