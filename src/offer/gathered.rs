//! The readings of one box, and all that the sources offer for them.

use super::context::Context;
use super::finishes::Finishes;
use super::fitness::is_junk;
use super::item::{Offer, SuggestionSource};
use super::maker::Maker;
use super::reading::Reading;
use super::terms::{self, LastRun};
use super::{guesses, phrases, rivals, searches, titles, words};
use crate::lattice::Lattice;
use crate::order::Order;
use crate::query::{Kind, Token};
use crate::snapshot::Match;
use crate::tables::documents::doc_set::DocSet;
use crate::text::terms::{is_identifier, is_mark};

/// The box is taken as typed, with no search for typos, once the words that finish it are this likely in all.
const ENOUGH: f32 = 1e-5;
/// Its neighbouring words must also be seen together, or share this many documents, since long ones hold any two.
const SHARED_DOCUMENTS: u32 = 3;
/// A typo seldom leaves so many symbols that a word starts with.
const LONG_PREFIX: usize = 5;
/// A word this short may be half of one, unless it is seen beside its neighbours.
const SHORT_WORD: usize = 3;
/// How many readings get offers. Each takes about as long as the box as typed.
const MOST_READINGS: usize = 4;
/// A less likely reading gets none, since they would hardly be listed.
const PLAUSIBLE: f32 = 0.004;
/// The least probability of a box as typed that finds something.
const AS_TYPED: f32 = 0.02;
/// That of its being a term, which the search for typos does not know of.
const AS_A_TERM: f32 = 0.5;

pub struct Offers {
    readings: Vec<Reading>,
    /// For each reading, the documents that hold its words.
    holders: Vec<DocSet>,
    /// For each reading that has a prefix, its place and the words that finish it.
    finishes: Vec<(usize, Finishes)>,
    all: Vec<Offer>,
    run: Option<LastRun>,
    closeness: Match,
    limit: usize,
    /// The probability of the words that finish the box as typed.
    likelihood: f32,
}

impl Offers {
    /// What is offered for the box as it was typed.
    pub fn as_typed(lattice: &Lattice, closeness: Match, limit: usize) -> Self {
        let run = LastRun::of(lattice.query());
        let mut offers = Self {
            readings: Vec::new(),
            holders: Vec::new(),
            all: Vec::new(),
            finishes: Vec::new(),
            run,
            closeness,
            limit,
            likelihood: 0.0,
        };
        offers.push(lattice, Reading::as_typed(lattice));
        if lattice.query().text().trim().is_empty() {
            offers.add(lattice, 0, &Finishes::default(), searches::add);
        } else {
            offers.likelihood = offers.add_words(lattice, 0);
            offers.add_terms(lattice, 0);
        }
        offers
    }

    fn push(&mut self, lattice: &Lattice, reading: Reading) -> usize {
        let holders = match self.readings.iter().position(|other| other.required() == reading.required()) {
            Some(same) => self.holders[same].clone(),
            None => lattice.snapshot().documents().holding(reading.required(), self.closeness),
        };
        self.holders.push(holders);
        self.readings.push(reading);
        self.readings.len() - 1
    }

    fn context<'a>(&'a self, lattice: &Lattice<'a>, place: usize) -> Context<'a> {
        let (snapshot, query, reading, holders) =
            (lattice.snapshot(), lattice.query(), &self.readings[place], &self.holders[place]);
        let limit = (self.limit as f32 * reading.probability().min(1.0).sqrt()).ceil() as usize;
        Context { snapshot, query, reading, place, holders, closeness: self.closeness, limit }
    }

    /// Adds what some sources have for a reading.
    fn add(&mut self, lattice: &Lattice, place: usize, finishes: &Finishes, sources: impl FnOnce(&mut Maker)) {
        let context = self.context(lattice, place);
        let mut maker = Maker::new(&context, finishes);
        sources(&mut maker);
        let mut offers = maker.offers;
        self.all.append(&mut offers);
    }

    /// Adds what goes on from a reading's prefix, and gives the probability of the words that finish it.
    fn add_words(&mut self, lattice: &Lattice, place: usize) -> f32 {
        if self.readings[place].prefix().is_none() {
            return 0.0;
        }
        let finishes = Finishes::of(&self.context(lattice, place));
        self.add(lattice, place, &finishes, |maker| {
            phrases::add(maker);
            titles::add(maker);
            words::add(maker);
            searches::add(maker);
        });
        let likelihood = finishes.best.iter().map(|finish| finish.in_context).sum();
        self.finishes.push((place, finishes));
        likelihood
    }

    /// Adds the terms that may follow a reading's words before the last run.
    fn add_terms(&mut self, lattice: &Lattice, place: usize) {
        let Some(run) = self.run.clone() else { return };
        let mut reading = self.readings[place].before(lattice, run.token);
        reading.probability = self.readings[place].probability();
        if self.readings.iter().any(|other| other.is_same(&reading)) {
            return;
        }
        let (typed, has_words) = (run.text(lattice.query()), !self.all.is_empty());
        let place = self.push(lattice, reading);
        let is_marked = typed.contains(is_mark);
        self.add(lattice, place, &Finishes::default(), |maker| terms::add(maker, &run, has_words && !is_marked));
        self.drop_invented(lattice);
    }

    /// Words must not finish a term in a way that nothing writes: `pg_stat_a` is not `pg_stat_and`.
    fn drop_invented(&mut self, lattice: &Lattice) {
        let Some(typed) =
            self.run.as_ref().map(|run| run.text(lattice.query())).filter(|typed| typed.contains(is_mark))
        else {
            return;
        };
        let is_term = |offer: &Offer| offer.source == SuggestionSource::Term;
        let must_be_known = typed.contains('_') && is_identifier(typed);
        if !must_be_known && !self.all.iter().any(is_term) {
            return;
        }
        let terms: Vec<_> = self.all.iter().filter(|offer| is_term(offer)).map(|offer| offer.words.clone()).collect();
        // Words that go on from an identifier would be taken for more of it.
        let may_go_on = !typed.ends_with(is_mark) && !must_be_known;
        self.all
            .retain(|offer| terms.iter().any(|term| offer.words.starts_with(term)) && (is_term(offer) || may_go_on));
    }

    /// Whether it can hardly be chance that words finish the box as typed.
    fn is_telling(&self, lattice: &Lattice) -> bool {
        let (reading, documents) = (&self.readings[0], lattice.snapshot().documents());
        let is_narrow = documents.exist() && !reading.words().is_empty() && documents.are_short();
        self.likelihood > 0.0 && (is_narrow || reading.prefix().is_some_and(|prefix| prefix.len() >= LONG_PREFIX))
    }

    /// Whether the box is so plainly right that there is no need to look for typos.
    pub fn is_plainly_right(&self, lattice: &Lattice) -> bool {
        let (snapshot, query) = (lattice.snapshot(), lattice.query());
        if query.tokens().is_empty() {
            return true;
        }
        let is_marked = self.run.as_ref().is_some_and(|run| run.text(query).contains(is_mark));
        let is_term = |offer: &Offer| {
            offer.source == SuggestionSource::Term && offer.tail.as_ref().is_some_and(|tail| !tail.is_respelled)
        };
        let (earlier, place) = match (&self.run, self.all.iter().find(|offer| is_term(offer))) {
            (Some(run), Some(term)) if is_marked => (&query.tokens()[..run.token], term.reading),
            _ if !self.all.is_empty() && (self.likelihood >= ENOUGH || self.is_telling(lattice)) => {
                (query.finished(), 0)
            }
            _ => return false,
        };
        let is_sound = |token: &Token| {
            token.kind() == Kind::Fixed || (token.is_known() && snapshot.about(token.word()).doubt() == 0.0)
        };
        let shared = snapshot.documents().size(&self.holders[place]);
        let share_documents = shared >= SHARED_DOCUMENTS || (shared > 0 && snapshot.documents().are_short());
        let is_long = |token: &Token| token.span().len() > SHORT_WORD || token.kind() == Kind::Fixed;
        let go_together = |pair: &[Token]| {
            snapshot.evidence().is_seen([pair[0].word(), pair[1].word()])
                || (share_documents && pair.iter().all(is_long))
        };
        let is_half = |last: &Token| {
            let follows = |offer: &Offer| {
                offer.words.get(earlier.len()).is_some_and(|&word| snapshot.evidence().is_seen([last.word(), word]))
            };
            !is_marked && !is_long(last) && !self.all.iter().any(follows)
        };
        earlier.iter().all(is_sound) && earlier.windows(2).all(go_together) && !earlier.last().is_some_and(is_half)
    }

    /// Adds the readings of the search's paths, which come best first as plain steps with a probability.
    pub fn add_paths<'p>(&mut self, lattice: &Lattice, paths: impl Iterator<Item = (&'p [usize], f32)>) {
        let mut found: Vec<Reading> = Vec::new();
        for (steps, probability) in paths {
            let reading = Reading::of_path(lattice, steps, probability);
            match found.iter_mut().find(|other| other.is_same(&reading)) {
                Some(same) => {
                    same.probability += probability;
                    same.guesses.extend(reading.guesses);
                }
                None => found.push(reading),
            }
        }
        found.best_first(|reading| reading.probability);
        found.retain(|reading| reading.probability >= PLAUSIBLE);
        found.truncate(MOST_READINGS);
        if found.is_empty() {
            return;
        }
        let typed = found.iter().position(|reading| reading.is_same(&self.readings[0])).map(|at| found.remove(at));
        let as_typed = typed.as_ref().map_or(0.0, Reading::probability);
        for reading in &mut self.readings[1..] {
            reading.probability = as_typed.max(AS_A_TERM);
        }
        self.readings[0].probability = as_typed.max(AS_TYPED);
        self.readings[0].guesses = typed.map_or(Vec::new(), |typed| typed.guesses);
        for (rank, reading) in found.into_iter().enumerate() {
            let is_best = rank == 0 && reading.probability > as_typed;
            let place = self.push(lattice, reading);
            self.add_words(lattice, place);
            if is_best {
                self.add_terms(lattice, place);
            }
        }
    }

    /// Adds the guesses, takes out what may not be shown, and describes how each offer stands among the others.
    pub fn finish(&mut self, lattice: &Lattice) {
        let snapshot = lattice.snapshot();
        for (place, finishes) in std::mem::take(&mut self.finishes) {
            self.add(lattice, place, &finishes, guesses::add);
        }
        for place in 0..self.readings.len() {
            if self.all.iter().all(|offer| offer.reading != place) {
                self.add(lattice, place, &Finishes::default(), guesses::add_itself);
            }
        }
        self.drop_invented(lattice);
        let had_no_hits = |offer: &Offer| {
            snapshot.popular().find(&offer.words, snapshot.vocabulary()).is_some_and(|search| search.users == 0)
        };
        let is_junk = |offer: &Offer| offer.documents == 0 && is_junk(snapshot.vocabulary(), &offer.words);
        self.all.retain(|offer| !had_no_hits(offer) && !is_junk(offer));
        rivals::compare(lattice, &self.readings, &mut self.all);
    }

    /// The documents that an offer finds, if they decide how its numbers are written: `1.5` and `1/5` have the same words.
    pub fn deciding(&self, lattice: &Lattice, offer: &Offer) -> Option<DocSet> {
        let (snapshot, reading) = (lattice.snapshot(), &self.readings[offer.reading]);
        let added = offer.words.strip_prefix(reading.words()).unwrap_or(&offer.words);
        let has_numbers = added.windows(2).any(|pair| pair.iter().all(|&word| snapshot.vocabulary().is_number(word)));
        (has_numbers && offer.documents > 0)
            .then(|| snapshot.documents().narrow(&self.holders[offer.reading], added, Match::Exact))
    }

    /// About how many documents hold an offer's words in any place. It has only counted those that have its phrase.
    pub fn documents(&self, lattice: &Lattice, offer: &Offer) -> u32 {
        if offer.documents == 0 || offer.source == SuggestionSource::Term {
            return offer.documents;
        }
        let added = offer.words.strip_prefix(self.readings[offer.reading].words()).unwrap_or(&offer.words);
        offer.documents.max(lattice.snapshot().documents().count_all(&self.holders[offer.reading], added))
    }

    /// Whether an offer neither adds nor changes a letter.
    pub fn repeats_the_box(&self, lattice: &Lattice, offer: &Offer) -> bool {
        let (reading, vocabulary) = (&self.readings[offer.reading], lattice.snapshot().vocabulary());
        reading.edits() == 0.0
            && lattice.query().tokens().iter().all(|token| token.rewritten().is_none())
            && match (&offer.tail, offer.words.get(reading.words().len()..)) {
                (Some(tail), _) => tail.text == lattice.query().text()[tail.start..],
                (None, Some(&[word])) => Some(vocabulary.symbols(word)) == reading.prefix(),
                _ => false,
            }
    }

    pub fn readings(&self) -> &[Reading] {
        &self.readings
    }

    pub fn all(&self) -> &[Offer] {
        &self.all
    }

    pub fn all_mut(&mut self) -> &mut Vec<Offer> {
        &mut self.all
    }
}
