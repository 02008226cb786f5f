//! Fits the trees that weigh clicks. A log is replayed into an index, and at several of its sizes the index is asked the
//! searches that came next. Logs are real, or simulated over searches whose wanted documents are known.

use std::path::{Path, PathBuf};

use fastrand::Rng;
use serde::Deserialize;

use super::boost::{Binned, Plan};
use super::examples::{Choice, Group};
use super::results::{FOLDS, UNFINISHED, family, index};
use crate::answer::Options;
use crate::error::{Error, Result};
use crate::evidence::log::searches;
use crate::evidence::log::typed::from_search;
use crate::order::Order;
use crate::parallel;
use crate::plain::Search;
use crate::results::clicks::{ClickFeatures, Opened};
use crate::results::ranking::{by_text, click_features, with_clicks};
use crate::snapshot::{Snapshot, Text};
use crate::source::logs::log;
use crate::source::{Report, Sources};
use crate::speller::Speller;
use crate::speller::complete::Memo;
use crate::tables::counts::entry::Entry;
use crate::trees::Scorer;

/// How many results a simulated visitor sees, and a fit is scored by.
const SHOWN: usize = 3;
/// The share of simulated visitors who open whatever they are shown, wanted or not.
const CARELESS: f32 = 0.2;
/// The share of them whose search nobody has made before, as in a real log's tail. Half of a set is kept for those.
const NEW: f32 = 0.5;
/// A simulated visitor comes every so many seconds.
const BETWEEN_VISITS: i64 = 240;
/// The share of the commonest simulated search is about that of this one by Zipf's law, since real heads are flatter.
const FIRST_RANK: f32 = 5.0;
/// More of each of these never makes a document less wanted.
#[rustfmt::skip]
const RISING: [&str; 10] = [
    "is_title", "typed", "typed_behind", "started", "started_behind", "read", "part", "popularity", "popularity_behind",
    "by_both",
];

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Recipe {
    trees: usize,
    depth: usize,
    rate: f32,
    shrinkage: f32,
    clicked: Vec<Ingredient>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct Ingredient {
    /// The documents, and a log with clicks unless there is a `set`.
    sources: Sources,
    /// Lines of a search and the ids of the documents that it wants, with tabs between.
    set: Option<PathBuf>,
    /// After so many clicks, rising, the next `asked` searches are asked.
    sizes: Vec<usize>,
    asked: usize,
    weight: f32,
}

/// A search with its click, and the ids of the documents that it wants.
type Visit = (Search, Vec<String>);

fn logged(sources: &Sources, data: &Path) -> Result<Vec<Visit>> {
    let paths: Vec<PathBuf> = sources.log.iter().map(|path| data.join(path)).collect();
    let mut searches = log::read(&paths, &sources.reading, &mut Report::default())?;
    searches.order_by_key(|search| search.time);
    Ok(searches.into_iter().filter_map(|search| search.document.clone().map(|id| (search, vec![id]))).collect())
}

/// Visitors prefer some of the wanted documents to others, and agree on which from one search to the next.
fn simulated(set: &Path, speller: &Speller, visitors: usize) -> Result<Vec<Visit>> {
    let (text, mut random) = (std::fs::read_to_string(set).map_err(Error::io(set))?, Rng::with_seed(1));
    let mut lines: Vec<(&str, &str)> = text.lines().filter_map(|line| line.split_once('\t')).collect();
    random.shuffle(&mut lines);
    let options = Options { results: SHOWN, ..Options::default() };
    let shown = parallel::map(&lines, |line| speller.complete(line.0, &options).map_or(Vec::new(), |all| all.results));
    let mut visits = Vec::new();
    for visitor in (0..visitors as i64).filter(|_| !lines.is_empty()) {
        let (half, is_new) = (lines.len() / 2, random.f32() < NEW);
        let rank = FIRST_RANK * (1.0 + half as f32 / FIRST_RANK).powf(random.f32()) - FIRST_RANK;
        let at = if is_new { random.usize(half..lines.len()) } else { (rank as usize).min(half) };
        let mut wanted: Vec<String> = lines[at].1.split('\t').map(String::from).collect();
        wanted.order_by_key(|id| family(id));
        let is_careless = random.f32() < CARELESS && !shown[at].is_empty();
        let mut an_early_one = |length: usize| random.usize(..length).min(random.usize(..length));
        let id = if is_careless {
            &shown[at][an_early_one(shown[at].len())].id
        } else {
            &wanted[an_early_one(wanted.len())]
        };
        let (user, time) = (visitor.to_string(), Some(visitor * BETWEEN_VISITS));
        visits
            .push((Search { user, time, document: (!is_new).then(|| id.clone()), ..Search::new(lines[at].0) }, wanted));
    }
    Ok(visits)
}

/// Each visit counts as another person's. One with no click is left out, so that its search stays new.
fn record(snapshot: &mut Snapshot, visits: &[Visit]) {
    let mut users = Vec::new();
    for (search, _) in visits.iter().filter(|(search, _)| search.document.is_some()) {
        let (mut user, typed) = (Entry::default(), from_search(search, |key| snapshot.edit().learn_searched(key)));
        searches::record(&mut user, search, typed, |word| snapshot.stored().ledger().text(word));
        users.push(user);
    }
    snapshot.edit().change(Text::Log, &[], &users);
}

/// Every choice has its row, though only those that were clicked use it.
fn group(speller: &Speller, typed: &str, wanted: &[String]) -> Group {
    let (snapshot, options) = (speller.snapshot(), Options { results: SHOWN, ..Options::default() });
    let (_, sought) = speller.lines(typed, &options, &mut Memo::default());
    let (opened, mut group) = (Opened::new(snapshot, typed, &sought), Group::default());
    let ranked = by_text(snapshot, &sought, &opened, SHOWN);
    for (features, ranked) in click_features(snapshot, &opened, &ranked).iter().zip(&ranked) {
        if !ranked.is_last {
            let card = snapshot.documents().cards().get(ranked.found.document);
            let rows = Vec::from_iter(features.is_clicked().then_some(group.choices.len() as u16));
            let is_right = card.is_some_and(|(id, _)| wanted.contains(&id));
            group.choices.push(Choice { base: features.prior(), rows, is_right });
            group.rows.extend(features.to_array());
        }
    }
    group
}

/// The shares of some searches whose first result is wanted, and that have a wanted one among those shown.
fn figures(groups: &[Group], score: impl Fn(&Group, &ClickFeatures) -> f32) -> String {
    let mut found = [0; 2];
    for group in groups {
        let rows = group.rows.as_chunks::<{ ClickFeatures::NAMES.len() }>().0;
        let mut ranked: Vec<_> = rows.iter().map(|&row| score(group, &row.into())).zip(&group.choices).collect();
        ranked.best_first(|scored| scored.0);
        for (found, top) in found.iter_mut().zip([1, SHOWN]) {
            *found += u32::from(ranked.iter().take(top).any(|scored| scored.1.is_right));
        }
    }
    found.map(|found| format!("{:.1}", 100.0 * found as f32 / groups.len().max(1) as f32)).join(" / ")
}

pub fn fit(recipe: Recipe, data: &Path, goes_without: &dyn Fn(&Path) -> bool, say: &dyn Fn(&str)) -> Result<Scorer> {
    let (mut groups, mut scored, mut random) = (Vec::new(), Vec::new(), Rng::with_seed(1));
    for Ingredient { sources, set, sizes, asked, weight } in &recipe.clicked {
        let Some(name) = set.as_ref().or(sources.log.first()) else { continue };
        let (mut speller, mut recorded) = (Speller::new(index(sources, data, 1)?, None), 0);
        let visits = match set {
            Some(set) => simulated(&data.join(set), &speller, sizes.last().unwrap_or(&0) + asked)?,
            None => logged(sources, data)?,
        };
        let mut new = Vec::new();
        for &size in sizes {
            let (Some(earlier), Some(later)) = (visits.get(recorded..size), visits.get(size..size + asked)) else {
                return Err(Error::input(name, None, "`sizes` must rise, and leave `asked` clicks after the last"));
            };
            record(speller.snapshot_mut(), earlier);
            recorded = size;
            let with_keys = |visit: &'_ Visit| random.usize(1..=visit.0.query.chars().count()).max(2);
            let keys: Vec<usize> = later.iter().map(with_keys).collect();
            let ask = |((search, wanted), keys): (&Visit, usize)| {
                let (start, family) = (search.query.chars().take(keys).collect::<String>(), family(&search.query));
                let ask = |typed, weight| Group { weight, family, ..group(&speller, typed, wanted) };
                (ask(&search.query, *weight), ask(&start, UNFINISHED * weight))
            };
            let (whole, unfinished): (Vec<_>, Vec<_>) = parallel::map(later.iter().zip(keys), ask).into_iter().unzip();
            let taught = whole.iter().chain(&unfinished).filter(|group| group.is_instructive() && !goes_without(name));
            groups.extend(taught.cloned());
            let is_new = |group: &&Group| {
                group.rows.first_chunk().is_none_or(|&row| ClickFeatures::from(row).typed_users == 0.0)
            };
            new.extend(whole.iter().filter(is_new).cloned());
            scored.push((format!("{} after {size}", name.display()), whole));
        }
        scored.push((format!("{}, its {} searches with no clicks", name.display(), new.len()), new));
    }
    let plan = Plan { trees: recipe.trees, depth: recipe.depth, rate: recipe.rate, shrinkage: recipe.shrinkage };
    let directions = ClickFeatures::NAMES.iter().map(|name| f32::from(u8::from(RISING.contains(name))));
    let binned = Binned::new(&groups, directions.collect());
    // The last has nothing held out.
    let fit = |fold| Scorer::of_trees(ClickFeatures::NAMES, binned.fit(plan, 0, |group| group.family % FOLDS != fold));
    let mut models: Vec<Scorer> = parallel::map(0..FOLDS + 1, fit);
    for (name, groups) in scored {
        let by_text = figures(&groups, |_, features| features.by_text);
        let before_trees = figures(&groups, |_, features| features.prior());
        let held_out =
            figures(&groups, |group, features| with_clicks(features, &models[(group.family % FOLDS) as usize]));
        say(&format!("{name}, first / three: {by_text} by text, {before_trees} before the trees, {held_out} held out"));
    }
    Ok(models.pop().unwrap_or_default())
}
