//! Words that finish the prefix and stand in a document with the earlier words (Bast and Weber 2006).
//! The language model orders them. It does not choose them.

use super::candidates::{Candidate, Effort, candidates};
use super::context::Context;
use super::fitness::{is_fit, is_secret, is_stutter};
use crate::order::Order;
use crate::query::{Kind, Token};
use crate::snapshot::{Origin, UNSEEN};
use crate::tables::words::vocabulary::WordId;
use crate::text::symbols::alphabet;
use crate::text::words::needs_space;

/// The language model's part in a word's first share. The rest goes by documents, and by titles.
const BY_CONTEXT: f32 = 0.5;
/// About how many words a title has, which turns a share of titles into a share of words.
const TITLE_WORDS: f32 = 5.0;
/// What is left of the share of a word that is not in the field that was asked for.
const OFF_FIELD: f32 = 0.002;
/// How many more words are kept than suggestions are looked for.
const SPARE: usize = 1;

/// A word that finishes the prefix.
#[derive(Clone, Copy)]
pub struct Finish {
    pub word: WordId,
    pub documents: u32,
    pub in_context: f32,
    pub in_titles: Option<f32>,
    /// Its shares among the others: in all, by context alone and by documents alone.
    pub shares: [f32; 3],
}

impl Finish {
    fn new(context: &Context, Candidate { word, in_titles, .. }: Candidate, documents: u32) -> Self {
        let (snapshot, in_context) = (context.snapshot, context.in_context(context.reading.words(), word));
        let words = snapshot.documents().size(context.holders).max(1) as f32 * snapshot.documents().mean_length();
        let by_documents = documents as f32 / words + in_titles.unwrap_or(0.0) / TITLE_WORDS;
        let mut share = BY_CONTEXT * in_context + (1.0 - BY_CONTEXT) * by_documents;
        let fields = context.query.tokens().last().map_or(&[][..], |token| token.fields());
        if !fields.is_empty() && !fields.iter().any(|&field| snapshot.about(word).is_in_field(field)) {
            share *= OFF_FIELD;
        }
        Self { word, documents, in_context, in_titles, shares: [share, in_context, documents as f32] }
    }

    pub fn share(&self) -> f32 {
        self.shares[0]
    }

    fn among(self, sums: [f32; 3]) -> Self {
        Self { shares: std::array::from_fn(|at| (self.shares[at] / sums[at].max(UNSEEN)).min(1.0)), ..self }
    }
}

#[derive(Default)]
pub struct Finishes {
    /// The likeliest words that find something, best first.
    pub best: Vec<Finish>,
    /// Whether it is known that no other word does.
    pub are_all: bool,
    /// What their shares were divided by.
    sums: [f32; 3],
    /// Whether only words with the typed accents will do.
    keeps_accents: bool,
}

impl Finishes {
    pub fn of(context: &Context) -> Self {
        let (snapshot, vocabulary) = (context.snapshot, context.vocabulary());
        let (mut found, mut are_all) = (Vec::new(), true);
        if !context.holders.is_empty() || !snapshot.documents().exist() || snapshot.evidence().has(Origin::Plugged) {
            (found, are_all) = finding(context, Effort::Usual);
            if !are_all && found.iter().all(|finish| vocabulary.is_stop_word(finish.word)) {
                (found, are_all) = finding(context, Effort::Thorough);
            }
        }
        // Accents and apostrophes that were typed are meant, if any word has them.
        let keeps_accents = prefer(&mut found, |word| has_typed_accents(context, word));
        // A character says little by itself, so the next must have been seen after the last two, if any has.
        if let ([.., first, second], true) = (context.reading.words(), context.query.is_unspaced()) {
            prefer(&mut found, |word| context.count([*first, *second, word]) > 0);
        }
        if follows_unit_mark(context) {
            prefer(&mut found, |word| !snapshot.evidence().is_unit(vocabulary.text(word)));
        }
        // The sums must not depend on the order of the words, which is that of their numbers.
        let sum = |at: usize| found.iter().map(|finish| f64::from(finish.shares[at])).sum::<f64>() as f32;
        let sums = std::array::from_fn(sum);
        let text = |finish: &Finish| vocabulary.text(finish.word);
        found.order_by(|a, b| b.share().total_cmp(&a.share()).then_with(|| text(a).cmp(text(b))));
        found.truncate(context.limit + SPARE);
        Self { best: found.into_iter().map(|finish| finish.among(sums)).collect(), are_all, sums, keeps_accents }
    }

    pub fn has(&self, word: WordId) -> bool {
        self.best.iter().any(|finish| finish.word == word)
    }

    /// Any word as a finish, unless it is not what was being typed.
    pub fn get(&self, context: &Context, word: WordId) -> Option<Finish> {
        if let Some(finish) = self.best.iter().find(|finish| finish.word == word) {
            return Some(*finish);
        }
        let is_unit =
            || follows_unit_mark(context) && context.snapshot.evidence().is_unit(context.vocabulary().text(word));
        if !has_typed_alphabet(context, word) || (self.keeps_accents && !has_typed_accents(context, word)) || is_unit()
        {
            return None;
        }
        let documents = context.snapshot.documents().count(context.holders, word);
        Some(Finish::new(context, Candidate { word, documents: None, in_titles: None }, documents).among(self.sums))
    }
}

/// Keeps only the words that pass, if any does, and tells whether one did.
fn prefer(found: &mut Vec<Finish>, passes: impl Fn(WordId) -> bool) -> bool {
    let is_any = found.iter().any(|finish| passes(finish.word));
    if is_any {
        found.retain(|finish| passes(finish.word));
    }
    is_any
}

fn has_typed_accents(context: &Context, word: WordId) -> bool {
    let has_any =
        |typed: &&Token| (!typed.key().is_ascii() && typed.kind() == Kind::Word) || typed.key().contains('\'');
    let typed = context.query.tokens().last().filter(has_any);
    !context.prefix().is_empty() && typed.is_some_and(|typed| context.vocabulary().text(word).starts_with(typed.key()))
}

/// Symbols cannot tell `ø` from every letter of another alphabet, but the keys can.
fn has_typed_alphabet(context: &Context, word: WordId) -> bool {
    let typed = context.query.tokens().last().filter(|_| !context.prefix().is_empty());
    typed.is_none_or(|typed| context.vocabulary().alphabet(word) == alphabet(typed.key()))
}

/// Whether the last whole word is a number that has its unit already, as `36"` has.
fn follows_unit_mark(context: &Context) -> bool {
    context.query.finished().last().is_some_and(|last| {
        let (before, after) = context.query.text().split_at(last.bytes().end);
        before.ends_with(char::is_numeric) && after.starts_with(['"', '\'', '”', '″']) && !before.contains('"')
    })
}

/// Whether a word can come next: it is not one that was typed already, and it is only joined to a word that it has
/// been seen joined to.
fn may_follow(context: &Context, word: WordId) -> bool {
    let (vocabulary, before) = (context.vocabulary(), context.reading.words());
    let Some(&last) = before.last().filter(|&&last| last != WordId::UNKNOWN) else { return true };
    let is_met = || context.count([last, word]) > 0;
    if context.prefix().is_empty() && !needs_space(vocabulary.text(last), vocabulary.text(word)) {
        return is_met();
    }
    let is_little = || vocabulary.is_stop_word(word) || vocabulary.is_number(word) || vocabulary.is_number(last);
    let is_repeat = before.iter().any(|&other| vocabulary.same_lemma(other, word)) && !is_little();
    !is_repeat || (!context.prefix().is_empty() && is_met() && !is_stutter(context.snapshot, before, word))
}

fn finding(context: &Context, effort: Effort) -> (Vec<Finish>, bool) {
    let (snapshot, (candidates, are_all)) = (context.snapshot, candidates(context, effort));
    let mut found = Vec::with_capacity(candidates.len());
    for candidate in candidates {
        let word = candidate.word;
        if !has_typed_alphabet(context, word) || (context.prefix().is_empty() && is_secret(snapshot, word)) {
            continue;
        }
        let documents = candidate.documents.unwrap_or_else(|| snapshot.documents().count(context.holders, word));
        if (documents > 0 || context.is_vouched_for(word)) && is_fit(snapshot, word) && may_follow(context, word) {
            found.push(Finish::new(context, candidate, documents));
        }
    }
    (found, are_all)
}
