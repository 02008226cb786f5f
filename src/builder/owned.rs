//! Finds which of a build's [nameless](crate::evidence::log::nameless) searches its documents and word lists hold.

use foldhash::{HashMap, HashSet};

use super::counting::Spool;
use crate::error::Result;
use crate::evidence::log::nameless::Owned;
use crate::tables::words::vocabulary::WordId;

pub struct OwnedTexts {
    /// By word.
    in_documents: Vec<bool>,
    listed: HashSet<WordId>,
    /// Each start of a search that has two words or more, and whether a document has it.
    starts: HashMap<Box<[WordId]>, bool>,
}

impl OwnedTexts {
    /// `in_documents` says of each word whether a document has it. The documents are read once, if at all.
    pub fn find(
        searches: &mut Spool,
        documents: &mut Spool,
        in_documents: Vec<bool>,
        listed: HashSet<WordId>,
    ) -> Result<Self> {
        let mut owned = Self { in_documents, listed, starts: HashMap::default() };
        searches.each(|_, entry| {
            for passage in entry.passages {
                if passage.words.iter().all(|&word| owned.is_in_document(&[word])) {
                    owned.starts.extend((2..=passage.words.len()).map(|end| (passage.words[..end].into(), false)));
                }
            }
            Ok(())
        })?;
        if !owned.starts.is_empty() {
            documents.each(|_, entry| {
                let counted = entry.passages.iter().filter(|passage| passage.weight > 0);
                counted.for_each(|passage| owned.look_in(&passage.words));
                Ok(())
            })?;
        }
        Ok(owned)
    }

    fn look_in(&mut self, words: &[WordId]) {
        for start in 0..words.len() {
            for end in start + 2..=words.len() {
                let Some(is_found) = self.starts.get_mut(&words[start..end]) else { break };
                *is_found = true;
            }
        }
    }
}

impl Owned for OwnedTexts {
    fn is_in_document(&self, words: &[WordId]) -> bool {
        match words {
            [only] => self.in_documents.get(only.index()) == Some(&true),
            _ => self.starts.get(words) == Some(&true),
        }
    }

    fn is_listed(&self, word: WordId) -> bool {
        self.listed.contains(&word)
    }
}
