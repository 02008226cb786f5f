//! The documents that fit some terms best by BM25, over the title, the other names and the text. Any term may match.

use std::cmp::Ordering;

use super::sought::Term;
use crate::order::Order;
use crate::snapshot::Snapshot;
use crate::tables::documents::cards::CardTable;
use crate::tables::documents::impacts::Impact;

/// So many uses in the text count as much as one in the title.
const TITLE: f32 = 10.0;
/// So many count as much as one in a heading or a term.
const NAME: f32 = 3.0;
/// BM25's usual `k1`, which says how soon more uses stop counting.
const SATURATION: f32 = 1.2;
/// BM25's usual `b`, which says how much a document's length counts against it.
const BY_LENGTH: f32 = 0.75;
/// What a word gains for being the title's noun, so that long titles of refrigerators get past short ones of their brushes.
const NOUN: f32 = 1.1;
/// The weight of the log of a boost. It only has to settle which of many like documents reach the ranker.
const BY_BOOST: f32 = 0.02;
/// The ranker hardly ever lifts a document to the top from under this share of the best score.
const CLOSE: f32 = 0.55;
/// A term that more documents hold only adds to those that a rarer one has found.
const COMMON: usize = 2_500;
/// So many documents are added for their popularity.
const MOST_POPULAR: usize = 6;
/// They are among so many of the best, since each costs a lookup.
const POPULAR_AMONG: usize = 300;

/// Documents in order, each with its score.
type Scored = Vec<(u32, f32)>;

#[inline]
fn saturated(impact: Impact, length: f32) -> f32 {
    let named = if impact.is_in_title() { TITLE } else { 0.0 } + if impact.is_in_name() { NAME } else { 0.0 };
    let uses = f32::from(impact.uses()) + named;
    uses / (uses + SATURATION * (1.0 - BY_LENGTH + BY_LENGTH * length)) * if impact.is_noun() { NOUN } else { 1.0 }
}

/// Up to `most` visible documents with their scores, best first. Each is the best of its family. Past the `least`
/// that are asked for, they are those that come close to the best. The `leaders` by clicks follow, and the most popular.
pub fn best(snapshot: &Snapshot, terms: &[Term], leaders: &[u32], least: usize, most: usize) -> Scored {
    let (corpus, cards) = (snapshot.kinds().corpus(), snapshot.documents().cards());
    let holders = |term: &Term| term.words.iter().map(|word| corpus.totals(word.0).entries as usize).sum::<usize>();
    let (mut rarest_first, mut all) = (Vec::from_iter(terms), Scored::new());
    rarest_first.order_by_key(|term| (term.is_function_word, holders(term)));
    for term in rarest_first.into_iter().filter(|term| !term.words.is_empty()) {
        let is_enough = all.len() >= most && (term.is_function_word || holders(term) > COMMON);
        let own = holding(snapshot, term, is_enough.then_some(&all));
        all = if all.is_empty() { own } else { merged(&all, &own, |sum, more| sum + more) };
    }
    if cards.has_boosts() {
        for (document, score) in &mut all {
            *score *= 1.0 + BY_BOOST * cards.boost(*document).ln_1p();
        }
    }
    let with_score =
        |&document: &u32| (document, all.binary_search_by_key(&document, |known| known.0).map_or(0.0, |at| all[at].1));
    let mut clicked: Scored = leaders.iter().map(with_score).collect();
    clicked.extend(most_popular(snapshot, &all));
    let mut best = best_of_families(cards, all, least, most);
    for more in clicked {
        if best.iter().all(|known| known.0 != more.0) {
            best.push(more);
        }
    }
    best
}

/// The documents that most people have opened, among those that come close to the best.
fn most_popular(snapshot: &Snapshot, all: &Scored) -> Scored {
    if !snapshot.clicks().exist() {
        return Scored::new();
    }
    let close = CLOSE * all.iter().map(|scored| scored.1).fold(0.0, f32::max);
    let mut near: Scored = all.iter().copied().filter(|scored| scored.1 >= close).collect();
    if near.len() > POPULAR_AMONG {
        near.select_nth_unstable_by(POPULAR_AMONG, order);
        near.truncate(POPULAR_AMONG);
    }
    let mut popular: Vec<_> = near.into_iter().map(|scored| (scored, snapshot.clicks().popularity(scored.0))).collect();
    popular.retain(|(_, popularity)| *popularity > 0.0);
    popular.order_by(|a, b| b.1.total_cmp(&a.1).then(order(&a.0, &b.0)));
    popular.into_iter().take(MOST_POPULAR).map(|(scored, _)| scored).collect()
}

fn order(a: &(u32, f32), b: &(u32, f32)) -> Ordering {
    b.1.total_cmp(&a.1).then(a.0.cmp(&b.0))
}

fn best_of_families(cards: &CardTable, mut all: Scored, least: usize, most: usize) -> Scored {
    let (mut best, mut families, mut rest) = (Scored::new(), Vec::new(), &mut all[..]);
    // Most families have one member, so one batch is nearly always enough.
    let mut batch = 2 * most;
    while best.len() < most && !rest.is_empty() {
        if batch < rest.len() {
            rest.select_nth_unstable_by(batch, order);
        }
        let next = rest.split_off_mut(..batch.min(rest.len())).unwrap_or_default();
        next.sort_unstable_by(order);
        for &(document, score) in &*next {
            if best.len() == most || (best.len() >= least && best.first().is_some_and(|first| score < CLOSE * first.1))
            {
                return best;
            }
            let family = cards.title(document).family;
            if !families.contains(&family) {
                families.push(family);
                best.push((document, score));
            }
        }
        batch *= 4;
    }
    best
}

/// The visible documents that hold a term, or only those `among` some, each with the score of its best word.
fn holding(snapshot: &Snapshot, term: &Term, among: Option<&Scored>) -> Scored {
    let (corpus, documents, mut all) = (snapshot.kinds().corpus(), snapshot.documents(), Scored::new());
    let impacts = documents.impacts();
    for &(word, fit) in &term.words {
        let score =
            |(document, impact)| (document, term.weight * fit * saturated(impact, documents.relative_length(document)));
        let ((built, in_built), mut own) = (impacts.built(corpus, word), Scored::new());
        match among {
            Some(among) => {
                let mut rest = built;
                for &(document, _) in among {
                    if rest.skip_to(document) {
                        own.push(score((document, in_built[built.len() - rest.len()])));
                    }
                }
            }
            None if snapshot.evidence().is_filtered() || corpus.has_changes() => {
                let pairs = built.iter().zip(in_built.iter().copied());
                own.extend(pairs.filter(|pair| documents.is_visible(pair.0)).map(score));
            }
            None => own.extend(built.iter().zip(in_built.iter().copied()).map(score)),
        }
        own.extend(impacts.recent(corpus, word).filter(|pair| documents.is_visible(pair.0)).map(score));
        all = if all.is_empty() { own } else { merged(&all, &own, f32::max) };
    }
    all
}

fn merged(mut ours: &[(u32, f32)], theirs: &[(u32, f32)], join: impl Fn(f32, f32) -> f32) -> Scored {
    let mut all = Vec::with_capacity(ours.len() + theirs.len());
    for &(document, mut score) in theirs {
        while let Some((&first, rest)) = ours.split_first().filter(|(first, _)| first.0 <= document) {
            if first.0 == document {
                score = join(first.1, score)
            } else {
                all.push(first)
            }
            ours = rest;
        }
        all.push((document, score));
    }
    all.extend(ours);
    all
}
