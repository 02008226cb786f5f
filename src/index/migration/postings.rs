//! Mends who holds which key in an older snapshot, which has no documents to build anew from.
//!
//! Every request but an admin's filters on a permission, and sees only what the documents that pass hold. So it is
//! enough that no document holds what its permissions gave.

use std::collections::BTreeMap;

use foldhash::HashMap;

use crate::snapshot::filter::{part_tag, tag, title_tag, value_of};
use crate::snapshot::record::Record;
use crate::source::Sources;
use crate::tables::counts::tally::Repeats;
use crate::tables::layout::rows::Rows;
use crate::tables::words::dictionary::WordList;
use crate::text::scan::scan;

/// The record must be sound.
pub fn mend(record: &mut Record, sources: &Sources, min_users: u32) {
    let list = record.words.list.clone();
    let mut holders = Holders::new(&list, &record.corpus.entries);
    let parts = holders.take_parts(sources);
    holders.take_permissions(record, sources);
    holders.take_titles(&record.corpus.wholes);
    let phrases = &mut record.phrases;
    for of_documents in [&mut phrases.in_titles, &mut phrases.in_text] {
        let mut kept = Rows::default();
        for document in 0..of_documents.len() {
            let is_held = |&phrase: &u32| holders.has_all(document as u32, phrases.words.row(phrase as usize));
            kept.push_row(of_documents.row(document).iter().copied().filter(is_held));
        }
        *of_documents = kept;
    }

    let Holders { mut keys, mut documents, .. } = holders;
    let public = record.public_words(min_users);
    if !parts.is_empty() {
        // Public keys stand first. The new ones take the places of words that too few searched for, which no replica shows.
        let taken = public..keys.len().min(public + parts.len());
        keys.splice(taken.clone(), parts.keys().map(String::as_str));
        documents.splice(taken, parts.values().cloned());
        record.words.list = WordList::new(&keys, public);
    }
    while record.corpus.counts.len() < keys.len() {
        record.corpus.push_word(&mut [], Repeats::Add);
    }
    record.corpus.entries = Rows::default();
    documents.into_iter().for_each(|row| record.corpus.entries.push_row(row));
}

struct Holders<'a> {
    keys: Vec<&'a str>,
    numbers: HashMap<&'a str, usize>,
    /// Sorted, for each key.
    documents: Vec<Vec<u32>>,
}

impl<'a> Holders<'a> {
    fn new(list: &'a WordList, postings: &Rows) -> Self {
        let keys: Vec<&str> = list.keys().collect();
        let documents = (0..keys.len()).map(|word| postings.row(word).into()).collect();
        Self { numbers: keys.iter().copied().zip(0..).collect(), keys, documents }
    }

    fn has_all(&self, document: u32, words: &[u32]) -> bool {
        words.iter().all(|&word| self.documents[word as usize].binary_search(&document).is_ok())
    }

    /// Each value of a field, with its documents.
    fn values(&self, field: &str) -> Vec<(String, Vec<u32>)> {
        let start = tag(field, "");
        let all = self.keys.iter().zip(&self.documents);
        all.filter_map(|(key, documents)| Some((value_of(key, &start)?, documents.clone()))).collect()
    }

    /// Takes each key, by its number, from some documents.
    fn take(&mut self, taken: BTreeMap<usize, Vec<u32>>) {
        for (word, mut documents) in taken {
            documents.sort_unstable();
            self.documents[word].retain(|document| documents.binary_search(document).is_err());
        }
    }

    /// The parts of `auth0|alice` had the tags of whole values. This takes those, and gives the tags that they have today.
    fn take_parts(&mut self, sources: &Sources) -> BTreeMap<String, Vec<u32>> {
        let (mut taken, mut marked) = (BTreeMap::<_, Vec<u32>>::new(), BTreeMap::<_, Vec<u32>>::new());
        for field in sources.filtered_by() {
            for (value, mut documents) in self.values(field).into_iter().filter(|(value, _)| value.contains('|')) {
                let parts = value.split('|').filter(|part| !part.trim().is_empty());
                let number = |part| self.numbers.get(tag(field, part).as_str()).map(|&word| word as u32);
                let Some(words) = parts.clone().map(number).collect::<Option<Vec<u32>>>() else { continue };
                // A string of a list was not parted.
                documents.retain(|&document| self.has_all(document, &words));
                for (word, part) in words.into_iter().zip(parts) {
                    taken.entry(word as usize).or_default().extend(&documents);
                    if !sources.is_permission(field) {
                        marked.entry(part_tag(field, part)).or_default().extend(&documents);
                    }
                }
            }
        }
        self.take(taken);
        for documents in marked.values_mut() {
            documents.sort_unstable();
            documents.dedup();
        }
        marked
    }

    /// Takes from each document the words and forms of its permissions, but for those in its names. Whether its text
    /// has them too is not known.
    fn take_permissions(&mut self, record: &Record, sources: &Sources) {
        let numbers_in = |text: &str| {
            let mut words = Vec::new();
            scan(text, |_, key| words.extend(self.numbers.get(key)));
            words
        };
        let mut taken = BTreeMap::<usize, Vec<u32>>::new();
        for (value, documents) in sources.each_permission().flat_map(|field| self.values(field)) {
            let words: Vec<usize> = numbers_in(&value);
            for document in documents {
                let card = record.cards.get(document as usize).unwrap_or_default().1;
                let named: Vec<usize> = card.names().flat_map(numbers_in).collect();
                for &word in words.iter().filter(|word| !named.contains(word)) {
                    taken.entry(word).or_default().push(document);
                }
            }
        }
        self.take(taken);
    }

    /// Takes the tag of each title from the documents that no longer hold all of its words.
    fn take_titles(&mut self, wholes: &Rows) {
        let mut taken = BTreeMap::new();
        for words in (0..wholes.len()).map(|whole| wholes.row(whole)) {
            let tag = title_tag(words.iter().map(|&word| self.keys[word as usize]));
            if let Some(&tag) = self.numbers.get(tag.as_str()) {
                let documents = self.documents[tag].iter().copied();
                taken.insert(tag, documents.filter(|&document| !self.has_all(document, words)).collect());
            }
        }
        self.take(taken);
    }
}
