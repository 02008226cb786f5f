//! An index as something to learn from, with ways to keep a query's own traces out of it.
//!
//! A query that was drawn from a document, or that stands in the log, looks far better attested
//! than a new one will. A model trained on that would trust the evidence too much.

use foldhash::{HashMap, HashSet};

use crate::builder::FinishedBuild;
use crate::error::Result;
use crate::evidence::log::searches::field;
use crate::evidence::log::typed::query_words;
use crate::snapshot::{Snapshot, Text};
use crate::source::word_lists::labelled::Labelled;
use crate::tables::counts::entry::{Entry, Passage};
use crate::tables::words::vocabulary::WordId;
use crate::text::words;

pub struct Material {
    pub snapshot: Snapshot,
    /// An even sample of the documents, and every user, with their numbers.
    pub documents: Vec<(u32, Entry)>,
    pub users: Vec<(u32, Entry)>,
}

/// A search with the abandoned words and the pairs that led up to it.
fn visits(entry: &Entry) -> impl Iterator<Item = &[Passage]> {
    entry.passages.split_inclusive(|passage| passage.weight > 0 && !field::is_note(passage.field))
}

impl Material {
    pub fn new(snapshot: Snapshot) -> Self {
        Self { snapshot, documents: Vec::new(), users: Vec::new() }
    }

    pub fn from_built(mut built: FinishedBuild) -> Result<Self> {
        let mut material = Self::new(built.snapshot);
        for (text, entries) in [(Text::Corpus, &mut built.documents), (Text::Log, &mut built.users)] {
            entries.spool.each(|number, entry| {
                material.add(text, number, &entry);
                Ok(())
            })?;
        }
        Ok(material)
    }

    pub fn add(&mut self, text: Text, number: u32, entry: &Entry) {
        const SAMPLE: u32 = 10_000;
        match text {
            _ if entry.passages.is_empty() => {}
            Text::Corpus if number.is_multiple_of(self.snapshot.kinds().corpus().entries() / SAMPLE + 1) => {
                self.documents.push((number, entry.clone()))
            }
            Text::Corpus => {}
            Text::Log => self.users.push((number, entry.clone())),
        }
    }

    pub fn spell(&self, words: &[WordId]) -> String {
        words::join(words.iter().map(|&word| self.snapshot.vocabulary().text(word)))
    }

    /// A user's entry in the numbers that queries go by, with only the searches whose words have any.
    pub fn public(&self, user: &Entry) -> Entry {
        let mut entry = Entry { passages: user.passages.clone(), ..Entry::default() };
        entry.renumber(|word| self.snapshot.stored().ledger().public(word, self.snapshot.vocabulary()));
        entry.passages.retain(|passage| !passage.words.is_empty() && passage.words.iter().all(|word| word.is_own()));
        entry
    }

    /// The queries that users retyped, as they were before and after.
    pub fn mined(&self) -> Vec<Labelled> {
        let (ledger, mut seen) = (self.snapshot.stored().ledger(), HashSet::default());
        let public = |word| ledger.public(word, self.snapshot.vocabulary());
        let spell = |words: &[WordId]| words::join(words.iter().map(|&word| ledger.text(word)));
        let labelled = |visit: &[Passage]| {
            let [from, to] = visit.array_windows().find(|[from, _]| from.field == field::FROM)?;
            let meant = &visit.last()?.words;
            let at = meant.windows(to.words.len()).position(|words| words == to.words)?;
            let typed = [&meant[..at], &from.words, &meant[at + to.words.len()..]].concat();
            let is_fix = from.words.iter().any(|&word| !self.snapshot.evidence().is_listed(public(word)))
                && !meant.iter().any(|&word| self.snapshot.about(public(word)).is_typo());
            is_fix.then(|| Labelled { typed: spell(&typed), intended: spell(meant) })
        };
        self.users
            .iter()
            .flat_map(|(_, entry)| visits(entry))
            .filter_map(labelled)
            .filter(|pair| seen.insert(pair.typed.clone()))
            .collect()
    }

    /// Cuts a set into parts, each with a snapshot whose log lacks that part's own visits.
    pub fn folds(&self, snapshot: &Snapshot, set: &[Labelled]) -> Vec<(Snapshot, Vec<Labelled>)> {
        const FOLDS: usize = 16;
        let numbers = |text: &str| query_words(text, |key| snapshot.stored().ledger().find(key));
        let is_logged = |query: &&Labelled| {
            snapshot
                .stored()
                .ledger()
                .counted()
                .whole(&numbers(&query.intended).iter().map(|word| word.0).collect::<Vec<_>>())
                > 0
        };
        // A set from elsewhere shares some common queries with the log, as new ones will too.
        if 4 * set.iter().filter(is_logged).count() <= set.len() {
            return vec![(snapshot.clone(), set.to_vec())];
        }
        let fold = |fold: usize| {
            let part: Vec<Labelled> = set.iter().skip(fold).step_by(FOLDS).cloned().collect();
            let others = set.iter().enumerate().filter(|(at, _)| at % FOLDS != fold);
            let shared: HashSet<Vec<WordId>> = others.map(|(_, query)| numbers(&query.intended)).collect();
            let mut typed_for: HashMap<Vec<WordId>, Vec<WordId>> = HashMap::default();
            for query in &part {
                typed_for.entry(numbers(&query.intended)).or_default().extend(numbers(&query.typed));
                typed_for.entry(numbers(&query.typed)).or_default();
            }
            let is_own = |visit: &[Passage]| {
                let (search, lead_up) = visit.split_last().expect("a visit has a passage");
                let began_as = |typed: &Vec<WordId>| {
                    lead_up
                        .iter()
                        .find(|first| !field::is_note(first.field) && first.field != field::OPENED)
                        .is_some_and(|first| first.words.iter().all(|word| typed.contains(word)))
                };
                typed_for.get(&search.words).is_some_and(|typed| !shared.contains(&search.words) || began_as(typed))
            };
            let removed: Vec<_> = self.users.iter().filter(|(_, entry)| visits(entry).any(is_own)).cloned().collect();
            let rest = |(_, entry): &(u32, Entry)| Entry {
                passages: visits(entry).filter(|visit| !is_own(visit)).flatten().cloned().collect(),
                ..Entry::default()
            };
            let mut snapshot = snapshot.clone();
            snapshot.edit().change(Text::Log, &removed, &removed.iter().map(rest).collect::<Vec<_>>());
            (snapshot, part)
        };
        (0..FOLDS).map(fold).collect()
    }
}
