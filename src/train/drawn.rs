//! Queries drawn from an index's own text, for training with no labels.

use fastrand::Rng;

use super::lacked;
use super::material::Material;
use super::typos::{mistype, real_word_error};
use crate::evidence::english::EVERYDAY;
use crate::evidence::error_model::EditCounts;
use crate::snapshot::{Snapshot, Text};
use crate::source::word_lists::labelled::Labelled;
use crate::tables::counts::entry::{Entry, Passage};
use crate::tables::words::vocabulary::WordId;
use crate::text::symbols::symbols;
use crate::text::terms::is_word;

/// The share of drawn queries that get errors.
const MISTYPED: f32 = 0.5;
/// The share of those in which the error makes another word that the index knows. Only context
/// tells these, and chance alone makes too few to learn from.
const REAL_WORD: f32 = 0.08;
/// The share of queries that come from documents which are then taken out of the evidence, since
/// real queries hold words and pairs that the index has never seen.
pub const HELD_OUT: f32 = 0.2;
/// At most one document in this many is held out, so that the rest is still much the same corpus.
const ONE_HELD_OUT_IN: usize = 12;
/// At most so many are, at the usual share.
const MOST_HELD_OUT: usize = 400;
/// The share of errors that are in a word's accents, where others would make a word too.
const OTHER_ACCENTS: f32 = 0.6;
/// The share of errors, in a query that has accents, that are to leave them all out.
const NO_ACCENTS: f32 = 0.3;
/// The share of names and keywords in which one word may change its number.
const RENUMBERED: f32 = 0.15;

impl Material {
    /// Draws `count` queries, and gives the snapshot that they should be asked of.
    pub fn draw(
        &self,
        count: usize,
        held_out_share: f32,
        errors: &EditCounts,
        random: &mut Rng,
    ) -> (Snapshot, Vec<Labelled>) {
        let mut snapshot = self.snapshot.clone();
        let users: Vec<_> = self.users.iter().map(|(number, user)| (*number, self.public(user))).collect();
        let mut entries: Vec<_> = if self.documents.is_empty() { &users } else { &self.documents }.iter().collect();
        random.shuffle(&mut entries);
        let (held_out, kept) = entries.split_at(if self.documents.is_empty() {
            0
        } else {
            (entries.len() / ONE_HELD_OUT_IN).min((MOST_HELD_OUT as f32 * held_out_share / HELD_OUT) as usize)
        });
        snapshot.edit().change(Text::Corpus, &held_out.iter().map(|&entry| entry.clone()).collect::<Vec<_>>(), &[]);
        let mut queries = Vec::new();
        for _ in 0..20 * count {
            let from = if random.f32() < held_out_share && !held_out.is_empty() { held_out } else { kept };
            let Some((_, entry)) = random.choice(from).filter(|_| queries.len() < count) else { break };
            let words = self.draw_words(entry, random);
            let intended = self.spell(&words);
            if intended.chars().filter(|c| c.is_alphabetic()).count() >= 4
                && words.iter().all(|&word| self.snapshot.about(word).doubt() == 0.0)
            {
                let typed =
                    if random.f32() < MISTYPED { self.mistyped(&intended, errors, random) } else { intended.clone() };
                queries.push(Labelled { typed, intended });
            }
        }
        (snapshot, queries)
    }

    /// Draws `count` right queries, each with a word that the documents lack.
    pub fn draw_lacked(&self, count: usize, random: &mut Rng) -> Vec<Labelled> {
        let (vocabulary, corpus) = (self.snapshot.vocabulary(), self.snapshot.kinds().corpus());
        let draw = |random: &mut Rng| -> Option<Vec<&str>> {
            let words = self.draw_words(&random.choice(&self.documents)?.1, random);
            let is_sound = words.iter().all(|&word| self.snapshot.about(word).doubt() == 0.0);
            is_sound.then(|| words.iter().map(|&word| vocabulary.text(word)).collect())
        };
        let query = |_| {
            let (words, other) = (draw(random)?, draw(random)?);
            let text =
                lacked::query(&words, other.last()?, |word| corpus.totals(vocabulary.find(word)).count == 0, random)?;
            Some(Labelled { typed: text.clone(), intended: text })
        };
        (0..100 * count).filter_map(query).take(count).collect()
    }

    fn mistyped(&self, intended: &str, errors: &EditCounts, random: &mut Rng) -> String {
        let is_known =
            |word: &str| self.snapshot.kinds().corpus().totals(self.snapshot.vocabulary().find(word)).count > 0;
        let bare = symbols(intended);
        if !intended.is_ascii() && bare.is_ascii() && random.f32() < NO_ACCENTS {
            return String::from_utf8_lossy(&bare).into_owned();
        }
        if let Some(typed) = self.with_other_accents(intended, random).filter(|_| random.f32() < OTHER_ACCENTS) {
            return typed;
        }
        let tries = if random.f32() < REAL_WORD && intended.matches(' ').count() >= 2 { 20 } else { 0 };
        real_word_error(intended, tries, is_known, errors, random).unwrap_or_else(|| mistype(intended, errors, random))
    }

    /// The query with one word in place of another that has its letters and other accents.
    fn with_other_accents(&self, intended: &str, random: &mut Rng) -> Option<String> {
        if intended.is_ascii() {
            return None;
        }
        let (mut words, vocabulary): (Vec<&str>, _) = (intended.split(' ').collect(), self.snapshot.vocabulary());
        let at = random.usize(..words.len());
        let symbols = symbols(words[at]);
        let others = self.snapshot.evidence().spellings(&symbols).map(|word| vocabulary.text(word));
        let mut others: Vec<&str> = others.filter(|&other| other != words[at]).collect();
        others.sort_unstable();
        words[at] = random.choice(others)?;
        Some(words.join(" "))
    }

    /// A name or part of a title, a stretch of running text, or keywords from one document.
    fn draw_words(&self, entry: &Entry, random: &mut Rng) -> Vec<WordId> {
        let stretch = |words: &[WordId], length: usize, random: &mut Rng| {
            let start = random.usize(..=words.len().saturating_sub(length));
            words[start..words.len().min(start + length)].to_vec()
        };
        let wholes: Vec<&Passage> = entry.passages.iter().filter(|passage| passage.is_whole).collect();
        let is_text =
            |passage: &&Passage| passage.words.iter().all(|&word| is_word(self.snapshot.vocabulary().text(word)));
        let places: Vec<&Passage> = entry
            .passages
            .iter()
            .filter(is_text)
            .flat_map(|passage| vec![passage; passage.words.len().min(50)])
            .collect();
        let (whole, Some(text)) = (random.choice(wholes), random.choice(places)) else { return Vec::new() };
        match (random.usize(..10), whole) {
            (0..3, Some(whole)) => self.renumbered(stretch(&whole.words, random.usize(1..=4), random), random),
            (0..6, _) => stretch(&text.words, random.usize(2..=7), random),
            _ => {
                let mut words =
                    whole.filter(|_| random.bool()).map_or(Vec::new(), |whole| stretch(&whole.words, 2, random));
                words.extend(stretch(&text.words, 12, random));
                let is_keyword = |key: &str| {
                    key.len() > 2 && !self.snapshot.language().is_stop_word(key) && !key.contains(char::is_numeric)
                };
                words.retain(|&word| is_keyword(self.snapshot.vocabulary().text(word)));
                words.dedup();
                for _ in random.usize(2..=4)..words.len() {
                    words.remove(random.usize(..words.len()));
                }
                if random.usize(..3) == 0 && !words.is_empty() {
                    words.rotate_right(1);
                }
                self.renumbered(words, random)
            }
        }
    }

    /// Now and then puts one everyday word into the plural, or out of it. People search for
    /// `heat guns` where every title says `heat gun`, and that is no typo.
    fn renumbered(&self, mut words: Vec<WordId>, random: &mut Rng) -> Vec<WordId> {
        let vocabulary = self.snapshot.vocabulary();
        if words.is_empty() || random.f32() >= RENUMBERED {
            return words;
        }
        let at = if random.bool() { words.len() - 1 } else { random.usize(..words.len()) };
        let is_everyday = |word| (1..=EVERYDAY).contains(&vocabulary.built_in_class(word));
        let symbols = vocabulary.symbols(words[at]);
        if symbols.len() > 3 && !vocabulary.is_stop_word(words[at]) && is_everyday(words[at]) {
            let others = vocabulary.language().plurals().other_numbers(symbols);
            let mut others = others.map(|other| vocabulary.find(&String::from_utf8_lossy(&other)));
            words[at] = others.find(|&other| is_everyday(other)).unwrap_or(words[at]);
        }
        words
    }
}
