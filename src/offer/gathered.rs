//! The readings of one box, and all that the sources offer for them.

use super::context::Context;
use super::finishes::Finishes;
use super::fitness::is_junk;
use super::item::{Offer, SuggestionSource};
use super::maker::Maker;
use super::reading::Reading;
use super::terms::{self, LastRun};
use super::{phrases, searches, titles, unfound, words};
use crate::lattice::{Lattice, Step};
use crate::order::Order;
use crate::query::{Kind, Token};
use crate::snapshot::Match;
use crate::tables::documents::doc_set::DocSet;
use crate::text::terms::{is_identifier, is_mark};

/// The box is taken as typed, with no search for typos, once the words that finish it are this likely in all.
const ENOUGH: f32 = 1e-4;
/// Its neighbouring words must also be seen together, or share this many documents, since long ones hold any two.
const SHARED_DOCUMENTS: u32 = 3;
/// A typo seldom leaves so many symbols that a word starts with.
const LONG_PREFIX: usize = 7;
/// A word this short may be half of one, unless it is seen beside its neighbours.
const SHORT_WORD: usize = 3;
/// How many readings get offers. Each takes about as long as the box as typed.
const MOST_READINGS: usize = 4;
/// A less likely reading gets none, since they would hardly be listed.
const PLAUSIBLE: f32 = 0.004;
/// Among short documents a right query often finds nothing, so that says little against it. Another
/// reading then takes its place only if it is this likely.
const INSTEAD: f32 = 0.2;
/// A reading that keeps more typos than the best one must be this likely.
const POSSIBLE: f32 = 0.15;
/// The least probability of a box as typed that finds something.
const AS_TYPED: f32 = 0.02;

pub struct Offers {
    readings: Vec<Reading>,
    /// For each reading, the documents that hold its words.
    holders: Vec<DocSet>,
    all: Vec<Offer>,
    /// Those that find nothing. They join the others only if there are any.
    guesses: Vec<Offer>,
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
            guesses: Vec::new(),
            run,
            closeness,
            limit,
            likelihood: 0.0,
        };
        offers.push(lattice, Reading::as_typed(lattice));
        if lattice.query().text().trim().is_empty() {
            offers.all = searches::top(&offers.context(lattice, 0));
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

    /// Adds what each source has for a reading, and gives the probability of the words that finish it.
    fn add_words(&mut self, lattice: &Lattice, place: usize) -> f32 {
        let context = self.context(lattice, place);
        if context.reading.prefix().is_none() {
            return 0.0;
        }
        let finishes = Finishes::of(&context);
        let mut maker = Maker::new(&context, &finishes);
        for add in [phrases::add, titles::add, words::add, searches::add] {
            add(&mut maker);
        }
        let found = maker.offers.len();
        words::add_guesses(&mut maker);
        let mut offers = maker.finish();
        self.guesses.extend(offers.drain(found..));
        self.all.append(&mut offers);
        finishes.best.iter().map(|finish| finish.in_context).sum()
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
        let found = terms::offers(&self.context(lattice, place), &run, has_words && !is_marked);
        self.all.extend(found);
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
        let Some(fewest_typos) = found.first().map(|best| typos_kept(lattice, best)) else { return };
        let keeps_typos = |reading: &Reading| typos_kept(lattice, reading) > fewest_typos;
        found.retain(|reading| reading.probability >= if keeps_typos(reading) { POSSIBLE } else { PLAUSIBLE });
        found.truncate(MOST_READINGS);

        let typed = found.iter().position(|reading| reading.is_same(&self.readings[0])).map(|at| found.remove(at));
        if typed.is_none() && keeps_typos(&self.readings[0]) {
            self.all.retain(|offer| {
                offer.source == SuggestionSource::Term
                    && typos_kept(lattice, &self.readings[offer.reading]) <= fewest_typos
            });
        }
        let as_typed = typed.as_ref().map_or(0.0, Reading::probability);
        for reading in &mut self.readings {
            reading.probability = as_typed.max(AS_TYPED);
        }
        self.readings[0].guesses = typed.map_or(Vec::new(), |typed| typed.guesses);
        if !lattice.snapshot().documents().exist() && !self.readings[0].guesses.is_empty() {
            // With no documents to find, the search's guesses are as good as any word.
            self.all.retain(|offer| offer.reading > 0);
            self.add_words(lattice, 0);
        }
        for (rank, reading) in found.into_iter().enumerate() {
            let is_best = rank == 0 && reading.probability > as_typed;
            let place = self.push(lattice, reading);
            self.add_words(lattice, place);
            if is_best {
                self.add_terms(lattice, place);
            }
        }
        self.drop_invented(lattice);
        let is_far_fetched = |offer: &Offer| {
            let reading = &self.readings[offer.reading];
            reading.edits() > 0.0 && reading.probability() < INSTEAD
        };
        if lattice.snapshot().documents().are_short() && self.all.iter().all(is_far_fetched) {
            self.all.clear();
        }
    }

    /// Adds the guesses that may find nothing, and takes out what is known to.
    pub fn finish(&mut self, lattice: &Lattice) {
        let snapshot = lattice.snapshot();
        if self.all.is_empty() {
            self.all = unfound::offers(snapshot, lattice.query(), &self.readings, &self.holders, self.closeness);
        } else {
            let (all, readings) = (&mut self.all, &self.readings);
            let is_read = |guess: &Offer| readings[guess.reading].probability() >= INSTEAD;
            all.extend(self.guesses.drain(..).filter(is_read));
        }
        self.drop_invented(lattice);
        let readings = &self.readings;
        let is_idle_guess = |offer: &Offer| offer.documents == 0 && offer.source == SuggestionSource::Words;
        if snapshot.documents().exist() {
            self.all.retain(|offer| {
                !(is_idle_guess(offer) && changes_right_word(lattice, &readings[offer.reading], offer))
            });
        }
        let had_no_hits = |offer: &Offer| {
            snapshot.popular().find(&offer.words, snapshot.vocabulary()).is_some_and(|search| search.users == 0)
        };
        self.all.retain(|offer| {
            !had_no_hits(offer) && (offer.documents > 0 || !is_junk(snapshot.vocabulary(), &offer.words))
        });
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

    /// The readings, and the offers to be given their probabilities.
    pub fn for_ranking(&mut self) -> (&[Reading], &mut [Offer]) {
        (&self.readings, &mut self.all)
    }
}

/// How many words a reading leaves as typed that are unknown, or are known as typos.
fn typos_kept(lattice: &Lattice, reading: &Reading) -> usize {
    let is_typo = |step: &&Step| step.signals().unknown > 0.0 || lattice.snapshot().about(step.first_word()).is_typo();
    reading.steps().iter().map(|&step| lattice.step(step)).filter(|step| step.is_typed()).filter(is_typo).count()
}

/// Whether an offer changes a word that was typed whole, and that the documents or the language have.
fn changes_right_word(lattice: &Lattice, reading: &Reading, offer: &Offer) -> bool {
    let (snapshot, query) = (lattice.snapshot(), lattice.query());
    let is_right = |token: &Token| {
        (snapshot.evidence().is_seen([token.word()]) || snapshot.evidence().is_listed(token.word()))
            && !snapshot.about(token.word()).is_typo()
    };
    let changed = reading.steps().iter().map(|&step| lattice.step(step)).filter(|step| step.signals().edits > 0.0);
    if changed.into_iter().any(|step| query.tokens_in(&step.span()).iter().all(is_right)) {
        return true;
    }
    let ([.., before, last] | [before @ last], true) = (query.tokens(), query.finished().len() < query.tokens().len())
    else {
        return false;
    };
    let is_unit = before.key().ends_with(char::is_numeric) && snapshot.evidence().is_unit(last.key());
    let is_respelled = reading.start() == last.span().start && reading.prefix() != Some(query.symbols_of(last));
    !offer.words.contains(&last.word())
        && (is_unit || (is_respelled && is_right(last) && last.span().len() > SHORT_WORD))
}
