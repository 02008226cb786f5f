//! Simulated visitors, who make a set's searches on pages that record more or less of what happens.

use fastrand::Rng;

use super::typos;
use crate::answer::Options;
use crate::eval::{is_misspelled, key};
use crate::evidence::error_model::EditCounts;
use crate::plain::Search;
use crate::snapshot::Match;
use crate::source::word_lists::labelled::Labelled;
use crate::speller::Speller;
use crate::tables::counts::counted::Side;
use crate::tables::documents::doc_set::DocSet;
use crate::text::words::{join, keys};

/// The share of a set's queries that nobody has made yet, or too few to be public.
const NEW: f32 = 0.2;
/// The users of a search start from this many, and fall off by a power law up to the most.
const FEWEST_USERS: f32 = 3.0;
const MOST_USERS: f32 = 120.0;
/// The share of typos whose right spelling is searched for too. In a young log it often is not.
const WITH_TWIN: f32 = 0.55;
/// How many times as many people then spell it rightly, at least and at most.
const TWIN_FACTOR: [f32; 2] = [1.2, 16.0];
/// The share of right queries that some people also mistype.
const WITH_TYPO: f32 = 0.08;
/// The share of searches whose words that the corpus lacks turn up in a new search too.
const WITH_SIBLING: f32 = 0.5;
/// That search adds one of so many of the commonest words that follow.
const FOLLOWERS: usize = 8;
/// Seconds between one visitor and the next, and before one retypes.
const PAUSE: i64 = 20;
/// When the first visitor comes, in seconds since 1970.
const START: i64 = 1_700_000_000;

/// What a page shows and records.
#[derive(Clone, Copy, PartialEq)]
enum Page {
    /// Only the query.
    Bare,
    /// Also the hits of an engine that needs every word as it was typed.
    Strict,
    /// It offers the fix, and records what was taken and whether anything was clicked.
    Told,
    /// It offers no fix, and records clicks, as a log from before respell does.
    Unaided,
    /// It records only the searches that led to a click, as some shops' logs do.
    OnlyClicks,
    /// It offers no fix, its engine forgives typos, and it records which document was clicked.
    Forgiving,
}

const PAGES: [Page; 11] = {
    use Page::{Bare, Forgiving, OnlyClicks, Strict, Told, Unaided};
    [Bare, Bare, Bare, Bare, Strict, Told, Told, Told, Unaided, OnlyClicks, Forgiving]
};

/// How the people who want one thing behave. Each but the page is a probability.
struct Habits {
    page: Page,
    takes_right_fix: f32,
    takes_wrong_fix: f32,
    retypes: f32,
    clicks: f32,
    clicks_after_typo: f32,
}

fn between(random: &mut Rng, low: f32, high: f32) -> f32 {
    low + (high - low) * random.f32()
}

impl Habits {
    fn draw(random: &mut Rng) -> Self {
        let (page, clicks) = (PAGES[random.usize(..PAGES.len())], between(random, 0.3, 1.0));
        Self {
            page,
            takes_right_fix: between(random, 0.6, 1.1),
            takes_wrong_fix: between(random, 0.0, 0.1),
            retypes: if matches!(page, Page::Bare | Page::Strict | Page::Forgiving) && random.f32() < 0.7 {
                0.0
            } else {
                between(random, 0.15, 0.7)
            },
            clicks,
            clicks_after_typo: clicks
                * if page == Page::Forgiving { between(random, 0.6, 1.0) } else { between(random, 0.0, 0.6) },
        }
    }
}

struct Visitors<'a> {
    /// What the page asks, before anyone has searched.
    speller: &'a Speller,
    random: &'a mut Rng,
    /// Each visitor's searches.
    visits: Vec<Vec<Search>>,
}

impl Visitors<'_> {
    fn happens(&mut self, probability: f32) -> bool {
        self.random.f32() < probability
    }

    /// The id of a document that holds as many of a query's words as one can, the last ones first.
    fn wanted(&self, query: &str) -> Option<String> {
        let (snapshot, mut holders) = (self.speller.snapshot(), DocSet::All);
        for key in keys(query).iter().rev() {
            let narrower = snapshot.documents().narrow(&holders, &[snapshot.vocabulary().find(key)], Match::AnyNumber);
            if !narrower.is_empty() {
                holders = narrower;
            }
        }
        Some(snapshot.documents().cards().get(*holders.sample(1).first()?)?.0)
    }

    /// Some people want `meant`, and type `typed`.
    fn come(&mut self, people: f32, typed: &str, meant: &str, habits: &Habits) {
        let is_typo = key(typed) != key(meant);
        let correction = (habits.page == Page::Told).then(|| self.speller.correct(typed, &Options::default()).ok());
        let best = correction.flatten().and_then(|correction| correction.suggestions.into_iter().next());
        let offered = best.map(|best| best.text).filter(|fix| key(fix) != key(typed));
        let names_documents = habits.page == Page::Forgiving || (habits.page == Page::Told && self.random.bool());
        let document = names_documents.then(|| self.wanted(meant)).flatten();
        let hits =
            |text| (habits.page == Page::Strict).then(|| u32::from(self.speller.finds(text, &Options::default())));
        let [typed, meant] = [typed, meant].map(|text| Search { hits: hits(text), ..Search::new(text) });
        let is_right_fix = offered.as_ref().is_some_and(|fix| key(fix) == key(&meant.query));
        for _ in 0..people.min(MOST_USERS * 3.0) as usize {
            let mut visit = vec![Search { clicked: Some(false), ..typed.clone() }];
            let takes = if is_right_fix { habits.takes_right_fix } else { habits.takes_wrong_fix };
            let clicks = if offered.is_some() && self.happens(takes) {
                visit[0].taken.clone_from(&offered);
                if is_right_fix { habits.clicks } else { habits.clicks_after_typo }
            } else if is_typo && self.happens(habits.retypes) {
                visit.push(meant.clone());
                habits.clicks
            } else if is_typo {
                habits.clicks_after_typo
            } else {
                habits.clicks
            };
            let last = visit.len() - 1;
            visit[last].clicked = Some(self.happens(clicks));
            visit[last].document = document.clone().filter(|_| visit[last].clicked == Some(true));
            match habits.page {
                Page::Bare | Page::Strict => visit.iter_mut().for_each(|search| search.clicked = None),
                Page::OnlyClicks => visit.retain(|search| search.clicked == Some(true)),
                Page::Told | Page::Unaided | Page::Forgiving => {}
            }
            self.visits.push(visit);
        }
    }
}

/// A query with one more word, if it has a word that the corpus lacks.
fn sibling(Labelled { typed, intended }: &Labelled, speller: &Speller, random: &mut Rng) -> Option<Labelled> {
    let (snapshot, last) = (speller.snapshot(), keys(intended).pop()?);
    let (vocabulary, corpus) = (snapshot.vocabulary(), snapshot.kinds().corpus());
    if keys(typed).iter().all(|key| snapshot.evidence().is_seen([vocabulary.find(key)])) {
        return None;
    }
    let next = random.choice(Vec::from_iter(corpus.neighbours(vocabulary.find(&last), Side::After).take(FOLLOWERS)))?;
    let longer = |query: &str| join([query, vocabulary.text(next)]);
    Some(Labelled { typed: longer(typed), intended: longer(intended) })
}

/// A log of the set's searches, with each visitor's in a row. The queries that it makes up are added to the set.
pub fn log(speller: &Speller, set: &mut Vec<Labelled>, errors: &EditCounts, random: &mut Rng) -> Vec<Search> {
    let (mut visitors, mut made_up) = (Visitors { speller, random, visits: Vec::new() }, Vec::new());
    for query @ Labelled { typed, intended } in set.iter() {
        let is_typo = is_misspelled(query);
        let habits = Habits::draw(visitors.random);
        let people = (FEWEST_USERS / visitors.random.f32().powf(0.75)).min(MOST_USERS).round();
        let [least, most] = TWIN_FACTOR.map(f32::ln);
        let more = people * between(visitors.random, least, most).exp();
        if visitors.happens(NEW) {
            // A typo that is new is seldom of a popular search.
            if is_typo && visitors.happens(WITH_TWIN / 4.0) {
                visitors.come(more, intended, intended, &habits);
            }
            continue;
        }
        visitors.come(people, typed, intended, &habits);
        if visitors.happens(WITH_SIBLING) {
            made_up.extend(sibling(query, speller, visitors.random));
        }
        if is_typo {
            // Where only clicks are recorded, a typo that several people got away with is of a popular search.
            if visitors.happens(WITH_TWIN) || habits.page == Page::OnlyClicks {
                visitors.come(more, intended, intended, &habits);
            }
        } else if visitors.happens(WITH_TYPO) {
            let typo = typos::misspell_one(&intended.to_lowercase(), 1, errors, visitors.random);
            visitors.come(people, &typo, intended, &habits);
            visitors.come(more, intended, intended, &habits);
            made_up.push(Labelled { typed: typo, intended: intended.clone() });
        }
    }
    set.append(&mut made_up);
    let mut searches = Vec::new();
    for (user, visit) in visitors.visits.into_iter().enumerate() {
        for search in visit {
            let time = Some(START + PAUSE * searches.len() as i64);
            searches.push(Search { user: user.to_string(), time, ..search });
        }
    }
    searches
}
