//! Correction: from a query to its likeliest readings.

use std::borrow::Cow;

use super::Speller;
use super::rounds::search;
use crate::answer::restated::compose;
use crate::answer::{self, Correction, Options, Suggestion, Verdict};
use crate::error::Result;
use crate::lattice::{EdgeCache, Lattice, Limits, Path};
use crate::order::Order;
use crate::query::{Query, Token};
use crate::rank::features::{Change, Correlations};
use crate::rank::first_pass::Trees;
use crate::rank::model::Shortcuts;
use crate::rank::{Candidate, Ranked, first_pass, gate, outcomes, second_pass};
use crate::snapshot::settings::Stage;
use crate::snapshot::{Origin, Snapshot};
use crate::tables::words::vocabulary::WordId;
use crate::text::words::keys;

const LIMITS: Limits = Limits { paths: 10, margin: 8.5, beam: 13.0, width: 8 };
/// With the shortcuts, fewer paths are ranked. The others hardly ever win.
const QUICK_LIMITS: Limits = Limits { paths: 8, margin: 7.5, beam: 11.0, ..LIMITS };
/// A query of characters has many more places that may be wrong.
const UNSPACED_LIMITS: Limits = Limits { paths: 16, ..LIMITS };

/// A fix that is this likely is hardly ever changed when it is asked about.
const SETTLED: f32 = 0.9;
/// So many suggestions are looked through for one that has none of the documents' typos.
const PAST_TYPOS: usize = 3;
/// A search that only the log speaks for is taken for right from this probability.
const SEARCHED_RIGHT: f32 = 0.8;

impl Speller {
    /// Corrects a query. It fails only if the query or the options are out of bounds.
    pub fn correct(&self, text: &str, options: &Options) -> Result<Correction> {
        let speller = self.filtered(options)?;
        speller.check(text, options)?;
        Ok(speller.advise(text, speller.correct_as_filtered(text, options), options))
    }

    /// The verdict and the suggestions alone. What they find and what to search for would take half as long again.
    pub(crate) fn correct_briefly(&self, text: &str, options: &Options) -> Result<Correction> {
        let speller = self.filtered(options)?;
        speller.check(text, options)?;
        Ok(speller.correct_as_filtered(text, options))
    }

    pub(super) fn correct_as_filtered(&self, text: &str, options: &Options) -> Correction {
        if !self.weighs_outcomes() {
            return self.correct_mended(text, options, None);
        }
        let mut correction = self.struck(text).correct_mended(text, options, Some(&self.snapshot));
        // A word that only the log has is known once the search is likely to be right.
        let is_right = correction.suggestions.first().is_some_and(|typed| typed.probability >= SEARCHED_RIGHT);
        if correction.verdict == Verdict::Unknown
            && is_right
            && !self.reread(text, options).tokens().iter().any(Token::is_unknown)
        {
            correction.verdict = Verdict::Correct;
        }
        correction
    }

    /// This speller with the text struck from its log.
    pub(crate) fn struck(&self, text: &str) -> Cow<'_, Self> {
        let words = self.words(text);
        if !self.is_logged(&words) {
            return Cow::Borrowed(self);
        }
        let mut speller = self.clone();
        speller.strike(text, &[]);
        // Marks, accents and layouts are mended before any ranker, so only its own counts can keep a search from those.
        let is_rewritten = || {
            let query = speller.reread(text, &Options::default());
            query.tokens().iter().any(|token| token.rewritten().is_some())
                || speller.mended(&query, &Options::default()).is_some()
        };
        if self.snapshot.outcome(&words).has_worked() && is_rewritten() {
            Cow::Borrowed(self)
        } else {
            Cow::Owned(speller)
        }
    }

    /// `logged` is the snapshot with the whole of its log, if that has a say.
    fn correct_mended(&self, text: &str, options: &Options, logged: Option<&Snapshot>) -> Correction {
        let typed = self.reread(text, options);
        let Some(mended) = self.mended(&typed, options) else { return self.correct_settled(&typed, options, logged) };
        let mut correction = self.correct_settled(&self.reread(&mended.text, options), options, logged);
        answer::restated::after(&mended, text, &mut correction, options);
        correction
    }

    fn correct_settled(&self, typed: &Query, options: &Options, logged: Option<&Snapshot>) -> Correction {
        let mut correction = self.correct_once(typed, options, logged);
        self.settle(typed.text(), &mut correction, options, logged);
        correction
    }

    /// Asks about a doubtful fix in its turn, since its words give one another a context that the typed ones did not.
    /// A fix with a typo of the documents is only a way to another: `excellatach ment` leads to `excell attachment`.
    fn settle(&self, typed: &str, correction: &mut Correction, options: &Options, logged: Option<&Snapshot>) {
        let Some(best) = correction.suggestions.first().filter(|best| !best.edits.is_empty()) else { return };
        let has_typo = self.brings_typo(typed, &best.text);
        if best.probability >= SETTLED && !has_typo {
            return;
        }
        let limit = if has_typo { options.limit.max(PAST_TYPOS) } else { options.limit };
        let unexplained = Options { explain: false, limit, ..options.clone() };
        let again = self.correct_once(&self.reread(&best.text, options), &unexplained, logged);
        let further = again.suggestions.into_iter().find(|other| !has_typo || !self.brings_typo(typed, &other.text));
        let is_further = |further: &Suggestion| !further.edits.is_empty() && keys(&further.text) != keys(typed);
        let Some(further) = further.filter(is_further) else { return };
        let edits = compose(&best.edits, &further.edits);
        let shared = best.probability * if has_typo { 1.0 } else { further.probability };
        correction.suggestions[0].probability -= shared;
        if has_typo {
            correction.suggestions.remove(0);
        }
        let own = correction
            .suggestions
            .extract_if(.., |other| other.text == further.text)
            .map(|same| same.probability)
            .sum::<f32>();
        let probability = correction.suggestions.iter().map(|other| other.probability).fold(own + shared, f32::max);
        correction.suggestions.best_first(|suggestion| suggestion.probability);
        correction.suggestions.insert(0, Suggestion { edits, probability, ..further });
        correction.suggestions.truncate(options.limit);
    }

    /// Whether a fix has a new word that is a typo. With no word list, too many right words look like one.
    fn brings_typo(&self, typed: &str, fix: &str) -> bool {
        let is_new_typo = |word: &WordId| self.snapshot.about(*word).is_typo() && !self.words(typed).contains(word);
        self.snapshot.language().has_built_in_words() && self.words(fix).iter().any(is_new_typo)
    }

    /// One pass.
    fn correct_once(&self, query: &Query, options: &Options, logged: Option<&Snapshot>) -> Correction {
        let mut lattice = self.lattice(query, EdgeCache::default());
        let (mut candidates, rounds, changes) = self.ranked(&mut lattice, options);
        if let Some(logged) = logged {
            let unaided = self.ranked_unaided(query, &candidates, options);
            outcomes::rank(&lattice, logged, &mut candidates, &unaided);
        }
        second_pass::lean(&mut candidates, self.eagerness(options));
        let finds = |text: &str| self.snapshot.rules().has_synonyms() && self.finds(text, options);
        let (verdict, mut suggestions) = answer::verdict(&lattice, &candidates, &changes, options, &finds);
        self.apply_rules(&mut suggestions, options);
        let explanation = options.explain.then(|| answer::explain(&lattice, &rounds, &candidates, &changes));
        Correction { explanation, ..Correction::new(verdict, suggestions) }
    }

    /// The candidates with their probabilities, each round's best path, and the changes that were described.
    pub(crate) fn ranked(&self, lattice: &mut Lattice, options: &Options) -> (Vec<Ranked>, Vec<Path>, Vec<Change>) {
        let (eagerness, shortcuts) = (self.eagerness(options), self.shortcuts(lattice));
        let passed = shortcuts.map_or(Vec::new(), |shortcuts| gate::passed(lattice, &shortcuts.gate, eagerness));
        let (candidates, rounds) = candidates(lattice, options.limit, &passed);
        let (first, second) = self.correctors(lattice.query());
        let trees = shortcuts.map_or(Trees::All, |shortcuts| Trees::Contested { bags: shortcuts.bags });
        let (mut candidates, changes) =
            first_pass::rank(lattice, candidates, first, trees, &mut Correlations::default());
        if takes_second_pass(lattice) {
            second_pass::rank(lattice, &mut candidates, second);
        }
        (candidates, rounds, changes)
    }

    /// The candidates as they would be with no log. If the log has left no choice, they are the same.
    pub(crate) fn ranked_unaided(&self, query: &Query, aided: &[Ranked], options: &Options) -> Vec<Ranked> {
        if aided.len() == 1 {
            return aided.to_vec();
        }
        let unaided = self.unaided();
        unaided.ranked(&mut unaided.lattice(&unaided.reread(query.text(), options), EdgeCache::default()), options).0
    }

    fn eagerness(&self, options: &Options) -> f32 {
        options.eagerness.unwrap_or(self.snapshot.settings().eagerness)
    }

    /// The model's shortcuts, if they can foresee this query: they know nothing of a program's own evidence.
    fn shortcuts(&self, lattice: &Lattice) -> Option<&Shortcuts> {
        let runs = [Stage::Shortcuts, Stage::Ranking, Stage::Trees].into_iter().all(|stage| self.snapshot.runs(stage));
        let is_foreseen = !lattice.query().is_unspaced() && !self.snapshot.evidence().has(Origin::Plugged);
        self.model.shortcuts.as_ref().filter(|_| runs && is_foreseen)
    }
}

/// The best paths, always with the query as typed among them, and each round's best. Nothing is
/// looked up for the tokens that are `passed`, which is empty if no shortcut is to be taken.
pub fn candidates(lattice: &mut Lattice, fewest: usize, passed: &[bool]) -> (Vec<Candidate>, Vec<Path>) {
    let limits = match passed {
        _ if lattice.query().is_unspaced() => UNSPACED_LIMITS,
        [] => LIMITS,
        _ => QUICK_LIMITS,
    };
    let found = search(lattice, Limits { paths: limits.paths.max(fewest), ..limits }, passed, None);
    let mut candidates: Vec<_> = found.paths.into_iter().map(|path| Candidate::new(lattice, path)).collect();
    if !candidates.iter().any(Candidate::is_typed) {
        candidates.push(Candidate::new(lattice, lattice.typed_path()));
    }
    (candidates, found.best_of_each_round)
}

fn takes_second_pass(lattice: &Lattice) -> bool {
    let stages = [Stage::Ranking, Stage::Trees, Stage::SecondPass];
    stages.into_iter().all(|stage| lattice.snapshot().runs(stage)) && !lattice.query().tokens().is_empty()
}
