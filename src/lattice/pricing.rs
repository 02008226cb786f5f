//! The signals of one reading, edges aside (MaxPaths Table 1).

use std::ops::Range;

use arrayvec::ArrayVec;

use super::signals::Signals;
use super::step::Coined;
use crate::evidence::english::UNLISTED;
use crate::evidence::error_model::ErrorModel;
use crate::query::{Kind, Purpose, Query, Rewrite, Token};
use crate::snapshot::Snapshot;
use crate::tables::words::vocabulary::WordId;
use crate::text::distance::distance;
use crate::text::words::fold;
use crate::trees::named::flag;

/// An address or a run of characters is not less likely for every letter that it has.
const MOST_LETTERS_COST: f32 = 25.0;
/// Few real words have more letters, which a model of three letters cannot know.
const LONG_WORD: usize = 24;
/// So each further letter of an unknown word costs this many nats.
const LONG_WORD_LETTER: f32 = 3.0;
/// The cost of stopping short of a word's end. It is one slip, however many letters are missing.
const CUT_SHORT: f32 = 5.0;
/// What each missing letter adds to that.
const CUT_LETTER: f32 = 0.7;
/// A word of at most this many symbols that a split makes is a fragment.
const FRAGMENT: usize = 2;
/// However common its kin are, a word that no text has is rare.
const LIKELIEST_COINED: f32 = 1e-6;

/// How much of a reading's words its span stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    Whole,
    /// Only their first so many symbols. The rest is yet to be typed.
    Prefix(usize),
}

#[derive(Clone, Copy)]
pub struct Pricer<'a> {
    pub snapshot: &'a Snapshot,
    pub errors: &'a ErrorModel,
    pub query: &'a Query<'a>,
}

impl Pricer<'_> {
    /// The signals of leaving a token as it is.
    pub fn typed(&self, token: &Token) -> Signals {
        let mut signals = Signals::default();
        if token.is_known() {
            self.add_word(&mut signals, token.word(), token.probability(), token);
        } else if token.kind() != Kind::Fixed {
            let symbols = self.query.symbols_of(token);
            let letters = self.snapshot.letters().cost(symbols)
                + LONG_WORD_LETTER * symbols.len().saturating_sub(LONG_WORD) as f32;
            signals.letters = if token.kind() == Kind::Word { letters } else { letters.min(MOST_LETTERS_COST) };
            (signals.words, signals.unknown) = (1.0, 1.0);
        }
        signals
    }

    /// The signals of reading `span` as `words`, or `None` if that is no reading to offer.
    pub fn reading(&self, span: &Range<usize>, words: &[WordId], extent: Extent) -> Option<Signals> {
        let (query, evidence) = (self.query, self.snapshot.evidence());
        let tokens = query.tokens_in(span);
        let token = tokens.first().or(query.tokens().last())?;
        let (mut signals, mut meant) = (Signals::default(), ArrayVec::<u8, 256>::new());
        for &word in words {
            let probability = evidence.probability(word);
            if probability == 0.0 || !self.may_offer(word) {
                return None;
            }
            self.add_word(&mut signals, word, probability, token);
            meant.try_extend_from_slice(evidence.vocabulary().symbols(word)).ok()?;
        }
        let typed = query.symbols().get(span.clone()).unwrap_or_default();
        signals.opposed = flag(self.is_opposed(typed, &meant, extent));
        let is_one_token = words.len() == 1 && tokens.len() == 1 && token.span() == *span;
        if let Extent::Prefix(length) = extent {
            (signals.added, signals.finished) = ((meant.len() - length) as f32, flag(meant.len() == length));
            meant.truncate(length);
        } else if is_one_token {
            let is_same =
                token.kind() != Kind::Unspaced && *typed == *meant && !self.has_other_accents(token, words[0]);
            if is_same {
                return None;
            }
        }
        let (starts_inside, ends_inside) = (!query.is_boundary(span.start), !query.is_boundary(span.end));
        if token.kind() == Kind::Word {
            signals.splits = flag(starts_inside) + words.len().saturating_sub(tokens.len().max(1)) as f32;
            signals.merges = tokens.len().saturating_sub(words.len()) as f32;
            signals.fragments = flag((starts_inside || ends_inside) && meant.len() <= FRAGMENT);
        }
        if *typed != *meant {
            self.add_edits(&mut signals, typed, &meant);
        }
        if is_one_token && extent == Extent::Whole && token.kind() == Kind::Word {
            self.add_foreign_edits(&mut signals, token, evidence.vocabulary().text(words[0]));
        }
        if extent != Extent::Whole {
            signals.prefix_edits = signals.edits;
        } else if !starts_inside && tokens.iter().all(Token::is_known) {
            signals.was_known = 1.0;
            signals.was_listed = flag(tokens.iter().all(|token| evidence.is_listed(token.word())));
        }
        Some(signals)
    }

    /// The signals of reading a token as a coined word.
    pub fn coined(&self, token: &Token, coined: &Coined) -> Signals {
        let frequency = coined.probability.min(LIKELIEST_COINED).ln();
        let mut signals = Signals { words: 1.0, coined: 1.0, analogy: coined.analogy, frequency, ..Signals::default() };
        self.add_edits(&mut signals, self.query.symbols_of(token), &coined.symbols);
        self.add_foreign_edits(&mut signals, token, &coined.key);
        signals
    }

    /// Whether a reading says the opposite of what was typed.
    fn is_opposed(&self, typed: &[u8], meant: &[u8], extent: Extent) -> bool {
        let polarity = self.snapshot.language().polarity();
        match extent {
            _ if meant == typed => false,
            Extent::Whole => polarity.are_opposed(typed, meant),
            Extent::Prefix(length) if meant[..length] == *typed => false,
            // The typed start is taken to end as the word does: `hypoten` as `hypertension`.
            Extent::Prefix(length) => polarity.are_opposed(&[typed, &meant[length..]].concat(), meant),
        }
    }

    /// Whether a word with the token's letters is another word. Where accents do not matter, it is only another way to write it.
    fn has_other_accents(&self, token: &Token, word: WordId) -> bool {
        let (vocabulary, own) = (self.snapshot.vocabulary(), |key| self.snapshot.language().in_own_letters(key));
        let letters = |key: &str| key.replace('\'', "");
        vocabulary.language().accents_matter()
            && word != token.word()
            && letters(&own(vocabulary.text(word))) != letters(&own(token.key()))
    }

    /// Prices a change of letters outside ASCII by the letters themselves, accents included.
    fn add_foreign_edits(&self, signals: &mut Signals, token: &Token, meant: &str) {
        let (typed, language) = (&self.query.text()[token.bytes()], self.snapshot.language());
        let between = |typed: &str| self.errors.confusions().between(typed, meant, language.keys());
        if token.key().is_ascii() && meant.is_ascii() {
            // What was learned of these letters is mostly from English, so another language's entry may know better.
            if !language.has_built_in_words()
                && let Some(difference) = between(token.key())
            {
                signals.channel = signals.channel.min(difference.cost);
            }
            return;
        }
        // One who types no accents has not mistyped any.
        let is_bare = typed.is_ascii() && matches!(token.rewritten(), None | Some(Rewrite::Accents));
        if is_bare && self.query.text().is_ascii() {
            signals.respelled = 1.0;
            return;
        }
        let Some(difference) = between(&if is_bare { fold(typed) } else { token.key().into() }) else {
            return;
        };
        let cut_short = if meant.starts_with(token.key()) && signals.edits > 0.0 { signals.channel } else { f32::MAX };
        (signals.respelled, signals.channel) = (1.0, difference.cost.min(cut_short));
        signals.accents = difference.accents as f32;
    }

    /// A correction may pass through a word that is in doubt, but no completion shows one.
    fn may_offer(&self, word: WordId) -> bool {
        let snapshot = self.snapshot;
        let is_unfit = match self.query.purpose() {
            Purpose::Correction => {
                snapshot.about(word).is_fruitless()
                    || snapshot.about(word).is_logged_once()
                    || (snapshot.about(word).is_offensive() && !snapshot.evidence().is_seen([word]))
            }
            Purpose::Completion => snapshot.about(word).is_typo() || snapshot.about(word).is_offensive(),
        };
        !is_unfit && !self.is_alien(word) && !snapshot.about(word).is_blocked() && snapshot.evidence().admits(word)
    }

    /// Whether only the built-in English has a word, and that is too little: it is a mere name there,
    /// or the query has an elision, which English does not.
    fn is_alien(&self, word: WordId) -> bool {
        let evidence = self.snapshot.evidence();
        let class = evidence.vocabulary().built_in_class(word);
        let is_elided = || self.query.tokens().iter().any(|token| token.key().ends_with('\''));
        class > 0 && evidence.is_only_built_in(word) && (class == UNLISTED || is_elided())
    }

    fn add_word(&self, signals: &mut Signals, word: WordId, probability: f32, token: &Token) {
        let (snapshot, fields) = (self.snapshot, token.fields());
        signals.words += 1.0;
        signals.frequency += probability.ln();
        signals.listed += flag(snapshot.evidence().is_listed(word));
        signals.only_english += flag(snapshot.evidence().is_only_built_in(word));
        signals.in_phrase += flag(snapshot.about(word).is_in_title());
        signals.doubt += snapshot.about(word).doubt();
        signals.off_field +=
            flag(!fields.is_empty() && !fields.iter().any(|&field| snapshot.about(word).is_in_field(field)));
    }

    fn add_edits(&self, signals: &mut Signals, typed: &[u8], meant: &[u8]) {
        signals.respelled = 1.0;
        signals.edits = distance(typed, meant) as f32;
        signals.channel = self.errors.cost(typed, meant);
        if meant.starts_with(typed) {
            signals.channel = signals.channel.min(CUT_SHORT + CUT_LETTER * signals.edits);
        }
    }
}
