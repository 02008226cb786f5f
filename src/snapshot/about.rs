//! What an index makes of one word: whether it is a typo, may be offered, or stands in a title.

use super::doubt::{self, Doubts};
use super::kinds::Kinds;
use super::mixture::Mixture;
use super::rulebook::RuleBook;
use super::settings::Stage;
use crate::evidence::log::searches::field;
use crate::evidence::similarity::Company;
use crate::tables::words::vocabulary::WordId;

#[derive(Clone, Copy)]
pub struct About<'a> {
    pub(super) word: WordId,
    pub(super) evidence: &'a Mixture,
    pub(super) kinds: &'a Kinds,
    pub(super) doubts: &'a Doubts,
    pub(super) rules: &'a RuleBook,
}

impl<'a> About<'a> {
    /// The log of how many times commoner a word is that keeps this one's company and that it may be a typo of, or 0.
    #[inline]
    pub fn doubt(self) -> f32 {
        if self.evidence.settings().runs(Stage::Similarity) {
            self.doubts.of(self.word, self.evidence, self.kinds)
        } else {
            0.0
        }
    }

    /// Whether the word should never be offered: it is in doubt, or its users mostly abandon it.
    pub fn is_typo(self) -> bool {
        let (corpus, log) = (self.kinds.corpus(), self.kinds.log());
        let is_abandoned =
            || log.in_field(self.word, field::ABANDONED) > log.totals(self.word).count + corpus.totals(self.word).count;
        self.doubt() >= doubt::TYPO.ln()
            || (!log.is_empty() && is_abandoned() && !self.evidence.is_listed(self.word))
            || self.is_fruitless()
    }

    pub fn is_blocked(self) -> bool {
        !self.rules.blocked.is_empty() && self.rules.blocked.start(&[self.evidence.vocabulary().text(self.word)])
    }

    /// Whether the word is a slur, an obscenity or one that a lexicon does not suggest, and no document holds it.
    pub fn is_offensive(self) -> bool {
        let is_listed_as_such = || self.kinds.lexicon().unsuggested().binary_search(&self.word).is_ok();
        let is_obscene =
            self.evidence.vocabulary().traits(self.word).is_obscene() && !self.evidence.is_owners(self.word);
        (is_obscene || is_listed_as_such()) && self.kinds.corpus().totals(self.word).entries == 0
    }

    /// Whether only the log has the word, and no search for it ever led to a click, or too few had a user. Those with
    /// none counted while a document held the word.
    pub fn is_fruitless(self) -> bool {
        let kinds = self.kinds;
        let is_elsewhere = || {
            kinds.corpus().totals(self.word).count > 0
                || kinds.counts().totals(self.word).count > 0
                || self.evidence.is_listed(self.word)
        };
        let searches = kinds.log().totals(self.word).count;
        let people = || searches.saturating_sub(kinds.log().in_field(self.word, field::OWNED));
        searches > 0
            && !is_elsewhere()
            && (kinds.log().in_field(self.word, field::SEARCHED) == 0 || people() < self.evidence.settings().min_users)
    }

    /// Whether nothing speaks for the word but one search.
    pub fn is_logged_once(self) -> bool {
        let kinds = self.kinds;
        kinds.log().totals(self.word).count == 1
            && kinds.corpus().totals(self.word).entries == 0
            && kinds.counts().totals(self.word).count == 0
            && self.evidence.vocabulary().built_in_class(self.word) == 0
            && kinds.background().of(self.word) == 0.0
            && !self.evidence.is_listed(self.word)
    }

    /// Whether the index has documents, and only people's searches have the word.
    pub fn is_only_searched(self) -> bool {
        let corpus = self.kinds.corpus();
        !corpus.is_empty() && corpus.totals(self.word).count == 0 && self.kinds.log().totals(self.word).count > 0
    }

    /// Whether more users have searched for the word than the corpus has it.
    pub fn is_mostly_searched(self) -> bool {
        self.kinds.log().totals(self.word).count > self.kinds.corpus().totals(self.word).count
    }

    /// Whether some document has the word in a title, a name or the like.
    pub fn is_in_title(self) -> bool {
        self.kinds.corpus().totals(self.word).in_wholes > 0
    }

    pub fn is_in_field(self, field: u32) -> bool {
        self.kinds.corpus().in_field(self.word, field) > 0
    }

    /// The neighbours by which distributional similarity compares the word with others.
    pub fn company(self) -> Company<'a> {
        self.kinds.company(self.word)
    }
}
