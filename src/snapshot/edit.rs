//! Changes a copy of a snapshot, before any query sees it.

use std::sync::Arc;

use super::doubt::{self, Doubts};
use super::filter::{self, Filter};
use super::log::clicks::PublicClicks;
use super::log::popular::Popular;
use super::log::public::PublicLog;
use super::settings::Settings;
use super::visible::Passing;
use super::{Snapshot, Tables, Text};
use crate::evidence::Evidence;
use crate::plain::Rules;
use crate::tables::counts::entry::Entry;
use crate::tables::documents::doc_set::Postings;
use crate::tables::words::mask::Mask;
use crate::tables::words::vocabulary::WordId;

pub struct Editor<'a>(&'a mut Snapshot);

impl Snapshot {
    pub fn edit(&mut self) -> Editor<'_> {
        Editor(self)
    }
}

impl Editor<'_> {
    /// Names the fields that requests may filter by, and those of them that are permissions.
    pub fn set_filterable(&mut self, fields: Arc<[String]>, permissions: Arc<[String]>) {
        (self.0.filterable, self.0.permissions) = (fields, permissions);
    }

    pub fn set_base_url(&mut self, url: &str) {
        self.0.base_url = url.into();
    }

    /// Masks the vocabulary and every text, so that they hold only what the documents that pass the filters do.
    pub fn set_filter(&mut self, filters: &[Filter]) {
        let corpus = self.0.kinds.shared_corpus();
        let passing = filter::passing(Postings::new(&corpus), self.0.vocabulary(), filters);
        let keeps_secrets =
            |filter: &Filter| filter.is_granted || self.0.permissions.iter().any(|field| filter.names(field));
        let (is_private, vocabulary) = (filters.iter().any(keeps_secrets), self.0.vocabulary().clone());
        let mask =
            Mask::new(Arc::new(Passing::new(passing.clone(), is_private, corpus, &self.0.catalogue, vocabulary)));
        self.0.kinds.set_mask(&mask);
        self.0.evidence.set_filter(passing, mask);
        self.0.remix();
    }

    /// Takes a search out of the log for one request, since it is no vote for its own spelling.
    pub fn strike(&mut self, search: &[WordId], terms: &[WordId], spared: &[WordId]) {
        let (before, corpus) = ((self.0.evidence.clone(), self.0.kinds.clone()), self.0.kinds.shared_corpus());
        self.0.kinds.log_mut().strike(search, terms, spared, &corpus);
        self.0.remix();
        self.0.doubts.strike(search, before, (&self.0.evidence, &self.0.kinds));
    }

    /// Makes a search no longer popular, for one request. Its fix gets its users.
    pub fn hand_over(&mut self, search: &[WordId], fix: Option<&[WordId]>) {
        self.0.popular.hand_over(search, fix, self.0.evidence.vocabulary());
    }

    /// Strikes every search.
    pub fn forget_searches(&mut self) {
        let before = (self.0.evidence.clone(), self.0.kinds.clone());
        *self.0.kinds.log_mut() = PublicLog::empty(self.0.settings().min_users);
        (self.0.popular, self.0.lacked) = (Popular::default(), None);
        self.0.remix();
        self.0.doubts.strike(&[], before, (&self.0.evidence, &self.0.kinds));
    }

    pub fn set_settings(&mut self, settings: Settings) {
        if settings.min_users != self.0.settings().min_users {
            *self.0.kinds.log_mut() =
                PublicLog::of_changed(&self.0.ledger, self.0.evidence.vocabulary_mut(), settings.min_users);
            self.0.doubts = Doubts::new(&[], self.0.vocabulary().len());
        }
        if (settings.min_users, settings.half_life) != (self.0.settings().min_users, self.0.settings().half_life) {
            self.0.popular = Popular::new(&self.0.ledger, self.0.vocabulary(), &settings);
            self.0.clicks = PublicClicks::new(&self.0.ledger, &settings);
        }
        self.0.evidence.set_settings(settings);
        self.0.remix();
    }

    pub fn set_phrases(&mut self, from: &Tables) {
        self.0.catalogue.phrases = from.catalogue.phrases.clone();
    }

    /// Notes the hashes of the searches that found documents in an earlier generation.
    pub fn set_orphans(&mut self, hashes: &[u64]) {
        self.0.catalogue.orphans = hashes.into();
    }

    pub fn set_rules(&mut self, rules: Rules) {
        self.0.rules = Arc::new(self.0.rules.updated(rules, self.0.evidence.vocabulary_mut()));
        self.0.kinds.set_ruled(self.0.rules.words());
        self.0.remix();
    }

    /// Gives a number to each of these keys that has none yet.
    pub fn learn<'a>(&mut self, keys: impl IntoIterator<Item = &'a str>) {
        self.0.evidence.vocabulary_mut().extend(keys);
    }

    /// Numbers the fields of a document's entry by their `names`, and learns any new ones.
    pub fn number_fields(&mut self, entry: &mut Entry, names: &[&str]) {
        entry.number_fields(names, Arc::make_mut(&mut self.0.fields));
    }

    /// Adds a program's own evidence.
    pub fn plug(&mut self, evidence: Arc<dyn Evidence>, weight: f32) {
        let keys: Vec<String> = evidence.words().iter().flat_map(|text| crate::text::words::keys(text)).collect();
        self.learn(keys.iter().map(String::as_str));
        self.0.kinds.plug(evidence, weight);
        self.0.doubts = Doubts::new(&[], self.0.vocabulary().len());
        self.0.remix();
    }

    /// The number in the ledger of a word that someone has searched for.
    pub fn learn_searched(&mut self, key: &str) -> WordId {
        self.0.ledger.learn(key)
    }

    /// Counts entries out and in, and gives the numbers of the added ones.
    pub fn change(&mut self, text: Text, removed: &[(u32, Entry)], added: &[Entry]) -> Vec<u32> {
        // The mixture holds the texts too, and would force a copy of what is already ours.
        self.0.evidence.mix(Vec::new());
        let entries = || removed.iter().map(|(_, entry)| entry).chain(added);
        let (numbers, changed) = match text {
            Text::Corpus => {
                let numbers = self.0.kinds.corpus_mut().replace(removed, added);
                for (&number, entry) in numbers.iter().zip(added) {
                    self.0.catalogue.add(number, entry, self.0.evidence.vocabulary());
                }
                (numbers, entries().flat_map(|entry| &entry.passages).map(|passage| passage.words.clone()).collect())
            }
            Text::Log => {
                let numbers = self.0.ledger.change(removed, added);
                let changed =
                    self.0.kinds.log_mut().follow(&self.0.ledger, self.0.evidence.vocabulary_mut(), removed, added);
                self.0.popular.follow(
                    &self.0.ledger,
                    self.0.evidence.vocabulary(),
                    self.0.evidence.settings(),
                    entries(),
                );
                self.0.clicks.follow(&self.0.ledger, self.0.evidence.settings(), entries());
                (numbers, changed)
            }
        };
        self.0.remix();
        self.0.doubts = self.0.doubts.without(&changed, &self.0.evidence);
        numbers
    }

    /// Works out every word's doubt, for its `tables` too, and gives them as they are stored.
    pub fn settle_doubts(&mut self, tables: &mut Tables) -> Vec<u8> {
        let all = doubt::weigh_all(&self.0.evidence, &self.0.kinds);
        self.0.doubts = Doubts::new(&all, all.len());
        tables.doubts = all.clone().into();
        all
    }
}
