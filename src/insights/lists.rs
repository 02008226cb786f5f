//! What people searched for, and what they could not find. All of it is from the public log.

use std::cmp::Reverse;

use foldhash::HashSet;

use super::synonyms;
use crate::answer::{Options, Verdict};
use crate::evidence::log::junk::looks_like_junk;
use crate::order::Order;
use crate::snapshot::Searchers;
use crate::speller::Speller;
use crate::text::words::keys;

/// So many of the commonest searches are corrected and looked for in the documents.
const EXAMINED: usize = 5_000;
/// The probability from which a correction is reported as a search's fix.
const LIKELY: f32 = 0.7;
/// A search is rising if it has this many times the users that it had.
const RISE: f32 = 1.5;

/// A search counts as one that nobody clicks on if at most one of so many people does.
const ONE_CLICK_IN: u32 = 20;

/// Lists of searches, each with the most users first. None was made by fewer than `min-users` people.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Insights {
    /// The commonest searches.
    pub top: Vec<Insight>,
    /// Those that gained most in the log's latest days.
    pub rising: Vec<Insight>,
    /// Searches that respell corrects, and words that people retyped.
    pub misspellings: Vec<Insight>,
    /// Searches that mostly had no hits, or whose words no one document holds.
    pub not_found: Vec<Insight>,
    /// Words that may mean the same as their `fix`, since people use the two alike, or open titles that have it. [`Store::insights`](crate::Store::insights)
    /// adds those that people swapped when a search failed.
    pub synonyms: Vec<Insight>,
    /// The misspellings that respell would not correct so without the log.
    pub new_fixes: Vec<Insight>,
    /// Searches that respell takes for right only because of the log.
    pub new_words: Vec<Insight>,
    /// Searches that have hits, and on which hardly anybody clicks.
    pub unclicked: Vec<Insight>,
    /// The log's latest 90 days, oldest first. Only [`Store::insights`](crate::Store::insights) gives them.
    pub days: Vec<Day>,
    /// Those days as one, with no date. It includes the days and the shares that are too small to show by themselves.
    pub overall: Option<Day>,
}

/// How one day's searches went. Each share is from 0 to 1. There is none if the log does not tell, or if it is of some
/// people but fewer than `min-users`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Day {
    /// As `2026-01-31`, in UTC.
    pub date: String,
    /// How many there were.
    pub searches: u32,
    /// The share that took a suggestion.
    pub taken: Option<f32>,
    /// The share that took a correction, or that respell would correct.
    pub corrected: Option<f32>,
    /// The share that had no hits or, where that was not recorded, whose words no one document holds.
    pub not_found: Option<f32>,
}

/// One search in [`Insights`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Insight {
    /// As most people write it, in lower case.
    pub query: String,
    /// How many people made it. For a rising search, that is in the latest days.
    pub users: u32,
    /// For a rising search, how many did in as many days before. It is 0 if they were too few to tell of.
    pub users_before: u32,
    /// What was probably meant.
    pub fix: Option<String>,
    /// Whether it finds nothing, even with that fix.
    pub finds_nothing: bool,
}

impl Insight {
    pub(super) fn new(query: String, users: u32) -> Self {
        Self { query, users, users_before: 0, fix: None, finds_nothing: false }
    }
}

impl Speller {
    /// Up to `limit` searches in each list. Rising ones are judged by the log's latest `days`.
    pub fn insights(&self, limit: usize, days: u32) -> Insights {
        let (vocabulary, mut insights) = (self.snapshot().vocabulary(), Insights::default());
        let mut searches = Vec::new();
        for (words, searchers) in self.snapshot().stored().public_searches(days.max(1)) {
            let keys: Vec<&str> = words.iter().map(|&word| vocabulary.text(word)).collect();
            if !looks_like_junk(&keys) || self.snapshot().documents().any_holds(&words) {
                // One person may be in both counts.
                searches.push((
                    Insight::new(self.snapshot().as_written(&keys), searchers.all.max(searchers.without_hits)),
                    searchers,
                ));
            }
        }
        searches.order_by(|a, b| (b.0.users, &a.0.query).cmp(&(a.0.users, &b.0.query)));

        let has_failed = |(_, searchers): &&(Insight, Searchers)| searchers.without_hits >= searchers.all.max(1);
        let failed: HashSet<Vec<String>> =
            searches.iter().filter(has_failed).map(|(failed, _)| keys(&failed.query)).collect();
        let finds_nothing = |text: &str| {
            failed.contains(&keys(text))
                || (self.snapshot().documents().exist() && !self.finds(text, &Options::default()))
        };

        // Many pages record only a click, and not the lack of one.
        let clicks = searches.iter().fold(0u32, |sum, (_, searchers)| sum.saturating_add(searchers.clicked));
        let (min_users, unaided) = (self.snapshot().settings().min_users, self.unaided());
        let is_unclicked = |searchers: Searchers| {
            let is_known = (clicks >= min_users && searchers.watched > 0) || searchers.unclicked > 0;
            is_known && searchers.clicked <= searchers.watched / ONE_CLICK_IN
        };

        let has_earlier_days = searches.iter().any(|(.., searchers)| searchers.lately < searchers.all);
        for (at, (mut insight, searchers)) in searches.into_iter().enumerate() {
            if at < EXAMINED.max(limit) {
                insight.fix = self.fix(&insight.query);
                insights.misspellings.extend(insight.fix.is_some().then(|| insight.clone()));
                if finds_nothing(&insight.query) {
                    insights.not_found.push(insight.clone());
                } else if is_unclicked(searchers) {
                    insights.unclicked.push(insight.clone());
                }
                if insight.fix.is_none() && !unaided.is_right(&insight.query) && self.is_right(&insight.query) {
                    insights.new_words.push(insight.clone());
                }
            }
            let Searchers { lately, before, .. } = searchers;
            if has_earlier_days && lately > 0 && lately as f32 >= RISE * before as f32 {
                insights.rising.push(Insight { users: lately, users_before: before, ..insight.clone() });
            }
            insights.top.push(insight);
        }
        insights.rising.order_by_key(|insight| Reverse(insight.users - insight.users_before));
        self.add_retyped(&mut insights.misspellings);
        let new_fix = |typo: &Insight| {
            let fix = self.fix(&typo.query)?;
            let is_new = unaided.fix(&typo.query).is_none_or(|old| keys(&old) != keys(&fix));
            is_new.then(|| Insight { fix: Some(fix), ..typo.clone() })
        };
        insights.new_fixes = insights.misspellings.iter().take(EXAMINED).filter_map(new_fix).take(limit).collect();
        for (query, meaning, users) in synonyms::proposed(self.snapshot(), limit) {
            insights.synonyms.push(Insight { fix: Some(meaning), ..Insight::new(query, users) });
        }
        let Insights { top, rising, misspellings, not_found, new_fixes, new_words, unclicked, .. } = &mut insights;
        for list in [top, rising, misspellings, not_found, new_fixes, new_words, unclicked] {
            list.truncate(limit);
            for insight in list {
                insight.finds_nothing = finds_nothing(insight.fix.as_ref().unwrap_or(&insight.query));
            }
        }
        insights
    }

    pub(super) fn fix(&self, query: &str) -> Option<String> {
        let correction = self.correct(query, &Options::default()).ok()?;
        let best = correction.suggestions.into_iter().next()?;
        let is_changed =
            matches!(correction.verdict, Verdict::Offer | Verdict::Replace) && keys(&best.text) != keys(query);
        (is_changed && best.probability >= LIKELY).then_some(best.text)
    }

    fn is_right(&self, query: &str) -> bool {
        self.correct(query, &Options::default()).is_ok_and(|correction| correction.verdict == Verdict::Correct)
    }

    /// A text's words with the marks that people write between them.
    pub(super) fn as_written(&self, text: &str) -> String {
        self.snapshot().as_written(&keys(text).iter().map(String::as_str).collect::<Vec<_>>())
    }

    /// Adds the words that people corrected themselves.
    fn add_retyped(&self, misspellings: &mut Vec<Insight>) {
        let (log, vocabulary) = (self.snapshot().kinds().log_evidence(), self.snapshot().vocabulary());
        for pair in self.snapshot().retyped().all().filter(|pair| log.accepts(pair, vocabulary)) {
            let [typed, meant] = [pair.from, pair.to].map(|gram| self.as_written(&gram.text(vocabulary)));
            misspellings.push(Insight { fix: Some(meant), ..Insight::new(typed, pair.users) });
        }
        misspellings.order_by(|a, b| (b.users, &a.query, &a.fix).cmp(&(a.users, &b.query, &b.fix)));
        let mut seen = HashSet::default();
        misspellings.retain(|insight| seen.insert(insight.query.clone()));
    }
}
