//! Fits the trees that rank results: to searches with the documents that people wanted, and to searches drawn from titles.

use std::path::{Path, PathBuf};

use fastrand::Rng;
use serde::Deserialize;

use super::boost::{Binned, Plan};
use super::examples::{Choice, Group};
use crate::answer::Options;
use crate::builder::{Builder, DEFAULT_BUDGET};
use crate::error::{Error, Result};
use crate::parallel;
use crate::results::features::{Found, ResultFeatures};
use crate::results::ranking::{LEAST_SHARE, candidates, prior};
use crate::snapshot::Snapshot;
use crate::snapshot::settings::Settings;
use crate::source::documents::corpus;
use crate::source::{Report, Sources};
use crate::speller::Speller;
use crate::speller::complete::Memo;
use crate::tables::words::vocabulary::WordId;
use crate::text::words::join;
use crate::trees::Scorer;

/// Cross-validation holds out one search in so many.
pub const FOLDS: u32 = 4;
/// Each search is also asked up to so many keys before its end.
const MOST_KEYS_SHORT: usize = 4;
/// How much it counts then.
pub const UNFINISHED: f32 = 0.4;
/// The share of things that are asked for in the plural.
const IN_PLURAL: f32 = 0.35;
/// A longer title is not typed whole.
const LONGEST_TYPED: usize = 6;
/// More of each of these never makes a document less wanted.
#[rustfmt::skip]
const RISING: [&str; 19] = [
    "bm25", "reading", "anywhere", "anywhere_behind", "fit", "last_fit", "has_form", "in_title", "in_head", "title_pairs",
    "is_title", "has_thing", "thing_is_noun", "noun_is_term", "in_name", "name_covered", "name_pairs", "uses", "least_uses",
];

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Recipe {
    trees: usize,
    depth: usize,
    rate: f32,
    shrinkage: f32,
    wanted: Vec<Ingredient>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct Ingredient {
    sources: Sources,
    /// Lines of a search and the ids of the documents that it wants, with tabs between.
    set: Option<PathBuf>,
    /// Index only one document in this many.
    one_document_in: Option<usize>,
    weight: f32,
    /// How many whole titles are asked, each of which wants its own document.
    titles: usize,
    /// How many ends of titles' heads are asked, such as `lawn mower`. Each wants any title whose head ends so.
    things: usize,
    /// How much each of those two kinds counts.
    drawn_weight: f32,
}

enum Wanted {
    Ids(Vec<String>),
    Family(u32),
    Thing(Vec<WordId>),
}

struct Asked {
    typed: String,
    /// What it is a part of, by which it is held out.
    family: u32,
    weight: f32,
    /// Whether it is a real search, whole.
    is_scored: bool,
}

/// The words of a document's head up to its noun.
fn thing(snapshot: &Snapshot, document: u32) -> &[WordId] {
    let cards = snapshot.documents().cards();
    cards.names(document).next().and_then(|title| title.get(..=cards.title(document).noun.into())).unwrap_or_default()
}

fn group(speller: &Speller, asked: &Asked, wanted: &Wanted, task: u64) -> Group {
    let (snapshot, options) = (speller.snapshot(), Options { results: 3, ..Options::default() });
    let (cards, (_, sought)) =
        (snapshot.documents().cards(), speller.lines(&asked.typed, &options, &mut Memo::default()));
    let mut group = Group { weight: asked.weight, family: asked.family, task, ..Group::default() };
    for Found { document, features, .. } in candidates(snapshot, &sought, &[], options.results).into_iter().rev() {
        let is_right = match wanted {
            Wanted::Ids(ids) => cards.get(document).is_some_and(|(id, _)| ids.contains(&id)),
            Wanted::Family(family) => cards.title(document).family == *family,
            Wanted::Thing(words) => thing(snapshot, document).ends_with(words),
        };
        // Where a shop has twenty of a thing, any order finds one. So only the one that BM25 likes least is kept.
        if is_right && matches!(wanted, Wanted::Thing(_)) && group.choices.iter().any(|choice| choice.is_right) {
            continue;
        }
        group.choices.push(Choice { base: prior(&features), rows: vec![group.choices.len() as u16], is_right });
        group.rows.extend(features.to_array());
    }
    group
}

/// What a search is held out by.
pub fn family(text: &str) -> u32 {
    xxhash_rust::xxh3::xxh3_64(text.to_lowercase().as_bytes()) as u32
}

fn searches(ingredient: &Ingredient, data: &Path, snapshot: &Snapshot) -> Result<Vec<(Vec<Asked>, Wanted)>> {
    let (mut random, mut all) = (Rng::with_seed(1), Vec::new());
    let read = |set| std::fs::read_to_string(data.join(set)).map_err(Error::io(&data.join(set)));
    for line in ingredient.set.as_ref().map(read).transpose()?.unwrap_or_default().lines() {
        let Some((typed, ids)) = line.split_once('\t') else { continue };
        let (length, weight, family) = (typed.chars().count(), ingredient.weight, family(typed));
        let start = typed.chars().take(length.saturating_sub(random.usize(1..=MOST_KEYS_SHORT)).max(3)).collect();
        let whole = Asked { typed: typed.into(), family, weight, is_scored: true };
        let unfinished = Asked { typed: start, family, weight: UNFINISHED * weight, is_scored: false };
        all.push((vec![whole, unfinished], Wanted::Ids(ids.split('\t').map(String::from).collect())));
    }
    let (cards, documents) = (snapshot.documents().cards(), snapshot.kinds().corpus().entries());
    for draw in 0..ingredient.titles + ingredient.things {
        let document = random.u32(..documents);
        let (words, wanted) = if draw < ingredient.titles {
            (cards.names(document).next().unwrap_or_default(), Wanted::Family(cards.title(document).family))
        } else {
            let head = thing(snapshot, document);
            let words = &head[head.len().saturating_sub(random.usize(1..=2))..];
            (words, Wanted::Thing(words.into()))
        };
        if (1..=LONGEST_TYPED).contains(&words.len()) && !words.contains(&WordId::UNKNOWN) {
            let mut keys: Vec<&str> = words.iter().map(|&word| snapshot.vocabulary().text(word)).collect();
            let plurals = snapshot.language().plurals_of(keys[words.len() - 1]);
            let is_known = |plural: &&String| snapshot.vocabulary().find(plural) != WordId::UNKNOWN;
            if draw >= ingredient.titles && random.f32() < IN_PLURAL {
                keys[words.len() - 1] = plurals.iter().find(is_known).map_or(keys[words.len() - 1], String::as_str);
            }
            let typed = join(keys);
            all.push((
                vec![Asked { family: family(&typed), typed, weight: ingredient.drawn_weight, is_scored: false }],
                wanted,
            ));
        }
    }
    Ok(all)
}

/// Whether the first result is wanted, and whether one of three is. A document that two readings found counts twice.
fn score(group: &Group, model: &Scorer, least_share: f32) -> [u32; 2] {
    let mut ranked = Vec::new();
    for (choice, row) in group.choices.iter().zip(group.rows.as_chunks::<{ ResultFeatures::NAMES.len() }>().0) {
        ranked.extend(
            (ResultFeatures::from(*row).anywhere >= least_share)
                .then(|| (choice.base + model.trees(row), choice.is_right)),
        );
    }
    ranked.reverse();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    [1, 3].map(|top| u32::from(ranked.iter().take(top).any(|found| found.1)))
}

/// An index of one document in so many.
pub fn index(sources: &Sources, data: &Path, one_in: usize) -> Result<Snapshot> {
    let (mut sources, mut builder, mut documents) = (sources.clone(), Builder::new(DEFAULT_BUDGET), Vec::new());
    sources.paths_mut().for_each(|path| *path = data.join(&*path));
    corpus::read(&sources, &mut Report::default(), |document, _| {
        documents.push(document);
        Ok(())
    })?;
    builder.add_documents(documents.into_iter().step_by(one_in.max(1)).collect(), &sources)?;
    Ok(builder.finish(Settings::default(), &mut |_| Ok(()))?.snapshot)
}

pub fn fit(recipe: Recipe, data: &Path, goes_without: &dyn Fn(&Path) -> bool, say: &dyn Fn(&str)) -> Result<Scorer> {
    let (mut groups, mut scored) = (Vec::new(), Vec::new());
    for (task, ingredient) in (0..).zip(&recipe.wanted) {
        let speller = Speller::new(index(&ingredient.sources, data, ingredient.one_document_in.unwrap_or(1))?, None);
        let searches = searches(ingredient, data, speller.snapshot())?;
        let asked: Vec<_> =
            searches.iter().flat_map(|(all, wanted)| all.iter().map(move |asked| (asked, wanted))).collect();
        for (is_scored, group) in
            parallel::map(asked, |(asked, wanted)| (asked.is_scored, group(&speller, asked, wanted, task)))
        {
            scored.extend(is_scored.then(|| group.clone()));
            groups.extend(
                Some(group)
                    .filter(|group| group.is_instructive() && !ingredient.set.as_deref().is_some_and(goes_without)),
            );
        }
    }
    let plan = Plan { trees: recipe.trees, depth: recipe.depth, rate: recipe.rate, shrinkage: recipe.shrinkage };
    let binned = Binned::new(
        &groups,
        ResultFeatures::NAMES.iter().map(|name| f32::from(u8::from(RISING.contains(name)))).collect(),
    );
    // The last has nothing held out.
    let fit = |fold| Scorer::of_trees(ResultFeatures::NAMES, binned.fit(plan, 0, |group| group.family % FOLDS != fold));
    let mut models: Vec<Scorer> = parallel::map(0..FOLDS + 1, fit);
    for (task, ingredient) in (0..).zip(&recipe.wanted) {
        let Some(set) = &ingredient.set else { continue };
        let own: Vec<&Group> = scored.iter().filter(|group| group.task == task).collect();
        let share = |count: u32| 100.0 * count as f32 / own.len().max(1) as f32;
        let found = share(own.iter().filter(|group| group.choices.iter().any(|choice| choice.is_right)).count() as u32);
        let figures = [0.0, LEAST_SHARE, 0.6].map(|least| {
            let scores = own.iter().map(|group| score(group, &models[(group.family % FOLDS) as usize], least));
            let [first, three] = scores.fold([0; 2], |sums, own| [sums[0] + own[0], sums[1] + own[1]]).map(share);
            format!("{first:.1} / {three:.1} from a share of {least}")
        });
        say(&format!("{}: {found:.1}% retrieved; held out, first / three: {}", set.display(), figures.join(", ")));
    }
    Ok(models.pop().unwrap_or_default())
}
