//! Queries drawn from an index's own text, for training with no labels.

use fastrand::Rng;

use super::material::Material;
use super::typos::{mistype, real_word_error};
use crate::evidence::english::{EVERYDAY, is_stop_word};
use crate::evidence::error_model::EditCounts;
use crate::snapshot::{Snapshot, Text};
use crate::source::labelled::Labelled;
use crate::tables::entry::{Entry, Passage};
use crate::tables::vocabulary::WordId;
use crate::text::terms::is_word;

/// The share of drawn queries that get errors.
const MISTYPED: f32 = 0.5;
/// The share of those in which the error makes another word that the index knows. Only context
/// tells these, and chance alone makes too few to learn from.
const REAL_WORD: f32 = 0.08;
/// The share of queries that come from documents which are then taken out of the evidence, since
/// real queries hold words and pairs that the index has never seen.
const HELD_OUT: f32 = 0.2;
/// The share of names and keywords in which one word may change its number.
const RENUMBERED: f32 = 0.15;

impl Material {
    /// Draws `count` queries, and gives the snapshot that they should be asked of.
    pub fn draw(&self, count: usize, errors: &EditCounts, random: &mut Rng) -> (Snapshot, Vec<Labelled>) {
        let mut snapshot = self.snapshot.clone();
        let users: Vec<_> = self.users.iter().map(|(number, user)| (*number, self.public(user))).collect();
        let mut entries: Vec<_> = if self.documents.is_empty() { &users } else { &self.documents }.iter().collect();
        random.shuffle(&mut entries);
        let (held_out, kept) =
            entries.split_at(if self.documents.is_empty() { 0 } else { (entries.len() / 12).min(400) });
        snapshot.change(Text::Corpus, &held_out.iter().map(|&entry| entry.clone()).collect::<Vec<_>>(), &[]);
        let mut queries = Vec::new();
        for _ in 0..20 * count {
            let from = if random.f32() < HELD_OUT && !held_out.is_empty() { held_out } else { kept };
            let Some((_, entry)) = random.choice(from).filter(|_| queries.len() < count) else { break };
            let words = self.draw_words(entry, random);
            let intended = self.spell(&words);
            if intended.chars().filter(|c| c.is_alphabetic()).count() >= 4
                && words.iter().all(|&word| self.snapshot.doubt(word) == 0.0)
            {
                let typed =
                    if random.f32() < MISTYPED { self.mistyped(&intended, errors, random) } else { intended.clone() };
                queries.push(Labelled { typed, intended });
            }
        }
        (snapshot, queries)
    }

    fn mistyped(&self, intended: &str, errors: &EditCounts, random: &mut Rng) -> String {
        let is_known =
            |word: &str| self.snapshot.kinds().corpus().totals(self.snapshot.vocabulary().find(word)).count > 0;
        let tries = if random.f32() < REAL_WORD && intended.matches(' ').count() >= 2 { 20 } else { 0 };
        real_word_error(intended, tries, is_known, errors, random).unwrap_or_else(|| mistype(intended, errors, random))
    }

    /// A name or part of a title, a stretch of running text, or keywords from one document.
    fn draw_words(&self, entry: &Entry, random: &mut Rng) -> Vec<WordId> {
        let stretch = |words: &[WordId], length: usize, random: &mut Rng| {
            let start = random.usize(..=words.len().saturating_sub(length));
            words[start..words.len().min(start + length)].to_vec()
        };
        let phrases: Vec<&Passage> = entry.passages.iter().filter(|passage| passage.is_phrase).collect();
        let is_text =
            |passage: &&Passage| passage.words.iter().all(|&word| is_word(self.snapshot.vocabulary().text(word)));
        let places: Vec<&Passage> = entry
            .passages
            .iter()
            .filter(is_text)
            .flat_map(|passage| vec![passage; passage.words.len().min(50)])
            .collect();
        let (phrase, Some(text)) = (random.choice(phrases), random.choice(places)) else { return Vec::new() };
        match (random.usize(..10), phrase) {
            (0..3, Some(phrase)) => self.renumbered(stretch(&phrase.words, random.usize(1..=4), random), random),
            (0..6, _) => stretch(&text.words, random.usize(2..=7), random),
            _ => {
                let mut words =
                    phrase.filter(|_| random.bool()).map_or(Vec::new(), |phrase| stretch(&phrase.words, 2, random));
                words.extend(stretch(&text.words, 12, random));
                let is_keyword = |key: &str| key.len() > 2 && !is_stop_word(key) && !key.contains(char::is_numeric);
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

    /// Now and then puts one English word into the plural, or out of it. People search for
    /// `heat guns` where every title says `heat gun`, and that is no typo.
    fn renumbered(&self, mut words: Vec<WordId>, random: &mut Rng) -> Vec<WordId> {
        let vocabulary = self.snapshot.vocabulary();
        if words.is_empty() || random.f32() >= RENUMBERED {
            return words;
        }
        let at = if random.bool() { words.len() - 1 } else { random.usize(..words.len()) };
        let key = vocabulary.text(words[at]);
        let other = vocabulary.find(&key.strip_suffix('s').map_or_else(|| format!("{key}s"), str::to_owned));
        let is_everyday = |word| (1..=EVERYDAY).contains(&vocabulary.english_class(word));
        if key.len() > 3 && !is_stop_word(key) && is_everyday(words[at]) && is_everyday(other) {
            words[at] = other;
        }
        words
    }
}
