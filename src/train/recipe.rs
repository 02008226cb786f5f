//! Builds the default model from a recipe: a TOML list of indexes and of queries to ask them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fastrand::Rng;
use serde::Deserialize;

use super::examples::Task;
use super::material::Material;
use super::{stages, typos};
use crate::correct::Speller;
use crate::correct::model::Model;
use crate::error::{Error, Result};
use crate::evidence::channel::EditCounts;
use crate::evidence::english::{ENGLISH, EVERYDAY};
use crate::snapshot::builder::{Builder, DEFAULT_BUDGET};
use crate::snapshot::settings::Settings;
use crate::source::labelled::{self, Labelled};
use crate::source::{Document, Reading, Report, Search, Sources, corpus, log};
use crate::text::words::keys;

/// How much a real query with a generated typo counts.
const MISTYPED_WEIGHT: f32 = 0.5;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct Recipe {
    /// Labelled sets for the error model, with their weights.
    error_model: BTreeMap<PathBuf, f32>,
    /// How many generated slips of the finger join them.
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
    /// A labelled set, of which one query in `one-query-in` is asked.
    set: Option<PathBuf>,
    one_query_in: Option<usize>,
    /// How many more times each of them is asked, with a generated typo.
    mistyped: usize,
    /// How many queries to draw from the index.
    drawn: usize,
    /// In place of one index, this many of a few phrases each, taken from the log.
    small_indexes: usize,
    weight: Option<f32>,
    /// How many times more a misspelled query counts.
    error_weight: Option<f32>,
}

/// Fits a model by the recipe at `path`, whose own paths start from `data`. Sets whose names
/// hold `without` are left out, to measure a domain that the model has no labels for.
pub fn cook(path: &Path, data: &Path, without: Option<&str>, say: &dyn Fn(&str)) -> Result<Model> {
    let text = std::fs::read_to_string(path).map_err(Error::io(path))?;
    let recipe: Recipe = toml::from_str(&text).map_err(|error| Error::input(path, None, error.to_string()))?;
    let read = |set: &PathBuf| match without.is_some_and(|name| set.to_string_lossy().contains(name)) {
        true => Ok(Vec::new()),
        false => labelled::read(&[data.join(set)], &Reading::default(), &mut Report::default()),
    };
    let (mut model, mut random) = (Model::default(), Rng::with_seed(1));
    for (set, &weight) in &recipe.error_model {
        stages::add_edits(&mut model.edits, &read(set)?, weight);
    }
    for word in (0..recipe.slips).map(|_| english_word(&mut random)).collect::<Vec<_>>() {
        model.edits.add(typos::slip(word, false, &mut random).as_bytes(), word.as_bytes(), 1.0);
    }

    let (untrained, mut tasks) = (Arc::new(model.clone()), Vec::new());
    for (seed, mut ingredient) in (0..).zip(recipe.tasks) {
        let (mut random, weight) = (Rng::with_seed(seed), ingredient.weight.unwrap_or(1.0));
        ingredient.sources.paths_mut().for_each(|path| *path = data.join(&*path));
        let set = ingredient.set.as_ref().map(read).transpose()?.unwrap_or_default();
        let set: Vec<Labelled> =
            set.into_iter().skip(seed as usize).step_by(ingredient.one_query_in.unwrap_or(1).max(1)).collect();
        if set.is_empty() && ingredient.drawn + ingredient.small_indexes == 0 {
            continue;
        }
        let mut parts = Vec::new();
        if ingredient.small_indexes > 0 {
            let phrases = log::read(&ingredient.sources.log, &Reading::default(), &mut Report::default())?;
            for _ in 0..ingredient.small_indexes {
                let (builder, queries) = small_index(&phrases, &model.edits, &mut random)?;
                parts.push((builder.finish(Settings::with(&ingredient.settings)?, &mut |_| Ok(()))?.snapshot, queries));
            }
        } else {
            let material = material(&ingredient)?;
            parts.extend(material.folds(&material.snapshot, &set));
            parts.extend((ingredient.drawn > 0).then(|| material.draw(ingredient.drawn, &model.edits, &mut random)));
        }
        say(&format!("task {seed}: {} queries", parts.iter().map(|part| part.1.len()).sum::<usize>()));
        for (snapshot, queries) in parts {
            let mut mistype = |query: &Labelled| {
                let edits = 1 + usize::from(random.usize(..3) == 0);
                Labelled {
                    typed: typos::misspell_one(&query.intended.to_lowercase(), edits, &model.edits, &mut random),
                    ..query.clone()
                }
            };
            let mistyped = queries.iter().cycle().take(ingredient.mistyped * queries.len()).map(&mut mistype).collect();
            let task = Task {
                speller: Speller::new(snapshot, Some(untrained.clone())),
                queries,
                weight,
                error_weight: ingredient.error_weight.unwrap_or(1.0),
                number: seed,
                is_among_fixes: false,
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
    stages::fit_all(&mut tasks, &mut model, say);
    Ok(model)
}

fn english_word(random: &mut Rng) -> &'static str {
    ENGLISH.dictionary.key(random.u32(..ENGLISH.classes.partition_point(|&class| class <= EVERYDAY) as u32))
}

fn material(ingredient: &Ingredient) -> Result<Material> {
    let (mut builder, mut report, sources) = (Builder::new(DEFAULT_BUDGET), Report::default(), &ingredient.sources);
    if let Some(one_in) = ingredient.one_document_in {
        let (mut documents, mut seen) = (Vec::new(), 0usize);
        corpus::read(&sources.corpus, &sources.reading, &mut report, |document, _| {
            seen += 1;
            documents.extend(seen.is_multiple_of(one_in).then_some(document));
            Ok(())
        })?;
        builder.add_documents(documents, sources)?;
    } else {
        builder.gather(sources, &mut report, &mut |_, _| Ok(()))?;
    }
    Material::from_built(builder.finish(Settings::with(&ingredient.settings)?, &mut |_| Ok(()))?)
}

/// An index of a few phrases, each in any number of copies and some with a typo that the corpus
/// or the log has picked up, and queries that are in it, near it and foreign to it.
fn small_index(phrases: &[Search], errors: &EditCounts, random: &mut Rng) -> Result<(Builder, Vec<Labelled>)> {
    let phrase = |random: &mut Rng| {
        // Most of a log's rare words are names, but some are typos, so few are let through.
        let is_sound = |words: &Vec<String>, random: &mut Rng| {
            words.len() >= 2 && (words.iter().all(|word| ENGLISH.class(word) > 0) || random.usize(..3) == 0)
        };
        (0..100)
            .find_map(|_| Some(keys(&random.choice(phrases)?.query)).filter(|words| is_sound(words, random)))
            .unwrap_or_default()
    };
    let (mut documents, mut searches, mut queries) = (Vec::new(), Vec::new(), Vec::new());
    let has_log = random.usize(..4) == 0;
    for _ in 0..random.usize(1..=12) {
        let (words, copies) = (phrase(random), 1 << random.usize(..7));
        let (text, is_logged) = (words.join(" "), has_log && random.bool());
        let mut add = |text: &str, copies: usize, random: &mut Rng| {
            if is_logged {
                searches.extend((0..copies).map(|_| Search { user: random.u32(..).to_string(), ..Search::new(text) }));
            } else {
                documents.extend((0..copies).map(|_| Document::new("").field("title", text).into()));
            }
        };
        add(&text, copies, random);
        let mut ask = |typed: String, intended: &str| queries.push(Labelled { typed, intended: intended.into() });
        let typo = typos::misspell_one(&text, 1, errors, random);
        if copies >= 8
            && random.usize(..3) == 0
            && typo.split(' ').zip(&words).any(|(typed, word)| typed != word && ENGLISH.class(typed) == 0)
        {
            add(&typo, random.usize(1..=copies / 6), random);
            typo.split(' ')
                .zip(&words)
                .filter(|(typed, word)| typed != word)
                .for_each(|(typed, word)| ask(typed.into(), word));
            ask(typo, &text);
        }
        // A word one slip from a commoner one is right after all, if it keeps other company.
        let name = random.choice(&words).map(|word| typos::misspell_one(word, 1, errors, random)).unwrap_or_default();
        if copies >= 8 && random.usize(..3) == 0 && name.len() >= 5 && ENGLISH.class(&name) == 0 {
            let phrase = format!("{name} {}", english_word(random));
            add(&phrase, random.usize(2..=copies / 4), random);
            [name, phrase].iter().for_each(|text| ask(text.clone(), text));
        }
        // A real word that is right in other company is a typo in this phrase.
        let is_own = |typed: &str| words.iter().any(|word| word == typed);
        let is_real =
            |typo: &String| *typo != text && typo.split(' ').all(|word| is_own(word) || ENGLISH.class(word) > 0);
        let real = (0..8).map(|_| typos::misspell_one(&text, 1, errors, random)).find(is_real);
        if let Some(typo) = real.filter(|_| copies >= 16) {
            for word in typo.split(' ').filter(|typed| !is_own(typed)) {
                let phrase = format!("{} {word}", english_word(random));
                add(&phrase, random.usize(1..=copies), random);
                [word, &phrase].iter().for_each(|&text| ask(text.into(), text));
            }
            ask(typo, &text);
        }
        let start = random.usize(..words.len().max(1));
        let part = words[start..words.len().min(start + random.usize(1..=3))].join(" ");
        let near = format!("{part} {}", english_word(random));
        for intended in [text, part, near, phrase(random).join(" ")].iter().zip([0.6, 0.6, 0.2, 0.1]) {
            ask(
                if random.f32() < intended.1 { typos::mistype(intended.0, errors, random) } else { intended.0.clone() },
                intended.0,
            );
        }
    }
    let mut builder = Builder::new(DEFAULT_BUDGET);
    builder.add_documents(documents, &Sources::default())?;
    builder.add_searches(searches)?;
    Ok((builder, queries))
}
