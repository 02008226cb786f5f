//! Tells when documents hold an offer's words only to deny them: `toxic finger paint` in `Non-toxic finger paint`.

use super::candidates::followers;
use super::item::{Offer, SuggestionSource};
use crate::snapshot::Snapshot;
use crate::tables::counts::counted::{Counted, Side};
use crate::tables::words::vocabulary::WordId;

/// How many of the words that stand before a negation are tried as its owner, and of those that follow it.
const TRIED: usize = 64;

pub struct Negations<'a> {
    snapshot: &'a Snapshot,
    corpus: &'a Counted,
    /// The documents' words that negate the next one, and those that negate the one before.
    leading: Vec<WordId>,
    trailing: Vec<WordId>,
}

impl<'a> Negations<'a> {
    pub fn of(snapshot: &'a Snapshot) -> Self {
        let [leading, trailing] = snapshot.language().polarity().negations().map(|keys| {
            keys.map(|key| snapshot.vocabulary().find(key)).filter(|&word| snapshot.about(word).is_in_title()).collect()
        });
        Self { snapshot, corpus: snapshot.kinds().corpus(), leading, trailing }
    }

    /// Whether an offer is what titles say, with a negation cut off or cut out. One word alone claims nothing.
    pub fn are_cut_from(&self, offer: &Offer) -> bool {
        let (words, is_from_titles) = (&offer.words, offer.documents > 0 && offer.source != SuggestionSource::Search);
        if !is_from_titles || words.len() < 2 || !words.iter().all(|word| word.is_own()) {
            return false;
        }
        let is_negation = |word: &WordId| self.leading.contains(word) || self.trailing.contains(word);
        let is_denied = |at: usize| {
            let (word, next) = (words[at], words.get(at + 1).copied());
            let keeps_negation = words[at.saturating_sub(1)..words.len().min(at + 2)].iter().any(is_negation);
            !keeps_negation
                && (self.leading.iter().any(|&negation| self.is_always_after(negation, word, next))
                    || self.trailing.iter().any(|&negation| self.is_always_before(negation, word, next)))
        };
        (0..words.len()).any(is_denied) || (self.trailing.contains(&words[0]) && self.has_owner(words[0], words[1]))
    }

    /// `toxic`, or `toxic finger`, after `non`. A number after `no` is no denial.
    fn is_always_after(&self, negation: WordId, word: WordId, next: Option<WordId>) -> bool {
        let denied = self.corpus.pair(negation, word);
        if denied == 0 || !self.snapshot.about(word).is_in_title() || self.snapshot.vocabulary().is_number(word) {
            return false;
        }
        match next.filter(|&next| self.corpus.pair(word, next) > 0) {
            Some(next) => self.corpus.triple([negation, word, next]) >= self.corpus.pair(word, next),
            None => denied >= self.corpus.totals(word).count,
        }
    }

    /// `gluten` before `free`, or `sugar mints` where there are only `sugar free mints`.
    fn is_always_before(&self, negation: WordId, word: WordId, next: Option<WordId>) -> bool {
        let denied = self.corpus.pair(word, negation);
        let is_cut_out = |next| self.corpus.pair(word, next) == 0 && self.corpus.triple([word, negation, next]) > 0;
        denied > 0
            && self.snapshot.about(word).is_in_title()
            && (next.is_some_and(is_cut_out) || (denied >= self.corpus.totals(word).count && self.owns(word, negation)))
    }

    /// Whether a negation before `next` always belongs to an earlier word, as in `sugar-free mints` and not in `free shipping`.
    fn has_owner(&self, negation: WordId, next: WordId) -> bool {
        let mut owned = 0;
        for owner in self.corpus.neighbours(negation, Side::Before).take(TRIED) {
            let uses = self.corpus.triple([owner, negation, next]);
            owned += if uses > 0 && self.owns(owner, negation) { uses } else { 0 };
        }
        owned > 0 && owned >= self.corpus.pair(negation, next)
    }

    /// Whether a word and the negation after it belong together: they are written with a hyphen, or various words follow them.
    fn owns(&self, word: WordId, negation: WordId) -> bool {
        let vocabulary = self.snapshot.vocabulary();
        let hyphenated = format!("{}-{}", vocabulary.text(word), vocabulary.text(negation));
        let follows = |&next: &WordId| self.corpus.triple([word, negation, next]) > 0;
        !vocabulary.traits(word).is_function_word()
            && (self.snapshot.terms().is_written(&hyphenated)
                || followers(self.snapshot, &[word, negation], &[], TRIED).into_iter().filter(follows).count() > 1)
    }
}
