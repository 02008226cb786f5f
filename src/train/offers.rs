//! Fits the trees that rank a completion's offers, on prefixes of every length.

use fastrand::Rng;
use rayon::prelude::*;

use super::boost::{Binned, Plan};
use super::examples::{Choice, Group, Task};
use crate::answer::Options;
use crate::eval::key;
use crate::language::Spelled;
use crate::lattice::EdgeCache;
use crate::offer::OfferFeatures;
use crate::query::Purpose;
use crate::rank::forest::DEPTH;
use crate::rank::{self, Scorer};
use crate::source::word_lists::labelled::Labelled;
use crate::speller::complete::Memo;
use crate::tables::vocabulary::{Vocabulary, WordId};
use crate::text::symbols::symbols;

const PLAN: Plan = Plan { trees: 40, depth: DEPTH, rate: 0.28, shrinkage: 20.0 };
/// How many prefixes of each query are asked.
const PREFIXES: usize = 3;

/// A text's words, with singular and plural as one.
fn stems(text: &str, vocabulary: &Vocabulary) -> Vec<Spelled> {
    key(text).split(' ').map(|word| vocabulary.lemma(&symbols(word))).collect()
}

/// The offers for one prefix. The right one is the longest that is on the way to the intended query.
fn group(task: &Task, query: &Labelled, random: &mut Rng) -> Option<Group> {
    let length = query.typed.chars().count();
    let typed: String = query.typed.chars().take(random.usize(1..=length.max(1))).collect();
    let (options, speller) = (Options::default(), &task.speller);
    let read = speller.read(&typed, &options, Purpose::Completion).ok()?;
    let offers = speller.offers(&mut speller.lattice(&read, EdgeCache::default()), &options, &mut Memo::default());

    let vocabulary = speller.snapshot().vocabulary();
    let intended = stems(&query.intended, vocabulary);
    let (mut group, mut reached) = (Group { weight: task.weight, task: task.number, ..Group::default() }, Vec::new());
    for offer in offers.all().iter().filter(|offer| !offer.words.contains(&WordId::UNKNOWN)) {
        let Some((prospect, base)) = rank::offers::features(offers.readings(), offer) else { continue };
        let words =
            stems(&offer.words.iter().map(|&word| vocabulary.text(word)).collect::<Vec<_>>().join(" "), vocabulary);
        let is_useful = words == intended || words != stems(&typed, vocabulary);
        reached.push(if intended.starts_with(&words) && is_useful { words.len() } else { 0 });
        group.choices.push(Choice { base, rows: vec![group.choices.len() as u16], is_right: false });
        group.rows.extend(prospect.to_array());
    }
    let furthest = reached.iter().copied().max().filter(|&words| words > 0)?;
    for (choice, reached) in group.choices.iter_mut().zip(reached) {
        choice.is_right = reached == furthest;
    }
    Some(group).filter(Group::is_instructive)
}

pub fn fit(tasks: &[Task], say: &dyn Fn(&str)) -> Scorer {
    let asked = tasks.iter().filter(|task| !task.is_among_fixes);
    let asked: Vec<_> =
        asked.flat_map(|task| task.queries.iter().flat_map(move |query| [(task, query); PREFIXES])).collect();
    let example = |(seed, (task, query))| group(task, query, &mut Rng::with_seed(seed as u64));
    let groups: Vec<Group> = asked.into_par_iter().enumerate().filter_map(example).collect();
    say(&format!(
        "{} prefixes with {} offers",
        groups.len(),
        groups.iter().map(|group| group.choices.len()).sum::<usize>()
    ));
    let direction = |name: &&str| match *name {
        "in_context" | "together" | "in_their_titles" | "search" | "logged_pair" | "context_share"
        | "document_share" => 1.0,
        _ => 0.0,
    };
    let forest = Binned::new(&groups, OfferFeatures::NAMES.iter().map(direction).collect()).fit(PLAN, 0, |_| true);
    Scorer { names: OfferFeatures::NAMES.iter().map(|&name| name.into()).collect(), linear: Vec::new(), forest }
}
