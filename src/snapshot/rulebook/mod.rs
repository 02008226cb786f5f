//! The owner's [`Rules`], arranged for matching against a query's words.
//!
//! It takes memory in proportion to the rules. A change shares the kinds that it leaves alone, and of synonyms, pins
//! and blocks, whose reading is costly, it reads only the new ones.

mod blocks;
mod filed;
mod pins;
mod synonyms;
mod trie;

use std::collections::BTreeMap;
use std::ops::Bound;
use std::sync::Arc;

use foldhash::HashSet;

use self::blocks::Blocks;
use self::filed::Filed;
pub use self::pins::Pin;
use self::pins::Pins;
use self::synonyms::{Group, plain, plural};
use self::trie::Trie;
use crate::plain::Rules;
use crate::tables::words::vocabulary::{Vocabulary, WordId};
use crate::text::words::keys;

#[derive(Clone, Default)]
pub struct RuleBook {
    written: Arc<Rules>,
    pub protected: Arc<Trie<()>>,
    pub blocked: Arc<Blocks>,
    pub replaced: Arc<Trie<String>>,
    /// The same replacements, in the order of their plain texts.
    replacements: Arc<BTreeMap<String, String>>,
    replaced_words: Arc<[WordId]>,
    groups: Arc<Filed<Group>>,
    pub pinned: Arc<Pins>,
    banned: Arc<HashSet<Vec<String>>>,
}

/// Each replacement by its plain text, in the singular and in the plural.
fn replacements(rules: &BTreeMap<String, String>, vocabulary: &Vocabulary) -> BTreeMap<String, String> {
    let mut all: BTreeMap<String, String> = rules.iter().map(|(from, to)| (plain(from), to.clone())).collect();
    for (from, to) in rules {
        // A rule may itself put a word in the plural.
        if let Some((many, to)) = plural(from, vocabulary).filter(|many| *many != plain(to)).zip(plural(to, vocabulary))
        {
            all.entry(many).or_insert(to);
        }
    }
    all
}

impl RuleBook {
    /// The book of other rules. The vocabulary learns the words that they vouch for.
    pub(super) fn updated(&self, new: Rules, vocabulary: &mut Vocabulary) -> Self {
        let (old, mut book) = (&*self.written, self.clone());
        let replaced = new.replace.keys().filter(|from| !old.replace.contains_key(*from));
        let (old_groups, new_groups) = (synonyms::written(old), synonyms::written(&new));
        let grouped = new_groups.difference(&old_groups).flat_map(synonyms::texts);
        let texts = grouped.chain(replaced).chain(new.pin.difference(&old.pin));
        vocabulary.extend(texts.flat_map(|text| keys(text)).collect::<Vec<_>>().iter().map(String::as_str));

        if new.protect != old.protect {
            book.protected = Trie::of_texts(new.protect.iter().map(|text| (text, ()))).into();
        }
        if new.block != old.block {
            book.blocked = self.blocked.updated(&new.block, vocabulary.language()).into();
        }
        if new.replace != old.replace {
            book.replacements = replacements(&new.replace, vocabulary).into();
            book.replaced = Trie::of_texts(book.replacements.iter().map(|(from, to)| (from, to.clone()))).into();
            book.replaced_words =
                new.replace.keys().flat_map(|from| keys(from)).map(|key| vocabulary.find(&key)).collect();
        }
        if new_groups != old_groups {
            book.groups = self.groups.updated(&old_groups, &new_groups, |group| Group::new(group, vocabulary)).into();
        }
        if new.pin != old.pin {
            book.pinned = self.pinned.updated(&old.pin, &new.pin, vocabulary).into();
        }
        if new.ban != old.ban {
            book.banned = Arc::new(new.ban.iter().map(|text| keys(text)).collect());
        }
        Self { written: new.into(), ..book }
    }

    /// The words that the rules vouch for, with repeats.
    pub(super) fn words(&self) -> Vec<WordId> {
        let in_groups = self.groups.rules.iter().flat_map(|group| &group.words);
        in_groups.chain(&*self.replaced_words).chain(self.pinned.all().flat_map(|pin| &pin.words)).copied().collect()
    }

    /// A text that is replaced counts as having one.
    pub fn has_synonyms(&self) -> bool {
        !self.groups.rules.is_empty() || !self.replacements.is_empty()
    }

    /// In order, the plain texts that start so and have synonyms.
    pub fn synonyms_under<'a>(&'a self, start: &'a str) -> impl Iterator<Item = &'a str> {
        let first = self.first_synonym(Bound::Included(start));
        std::iter::successors(first, |last| self.first_synonym(Bound::Excluded(last)))
            .take_while(move |text| text.starts_with(start))
    }

    fn first_synonym(&self, from: Bound<&str>) -> Option<&str> {
        let replaced =
            self.replacements.range::<str, _>((from, Bound::Unbounded)).next().map(|(text, _)| text.as_str());
        let wanted = (from.map(str::as_bytes), Bound::Unbounded);
        let earlier = self.groups.count_first(|key| !std::ops::RangeBounds::<[u8]>::contains(&wanted, key));
        let grouped = self.groups.places.get(earlier).map(|&place| self.groups.rule(place).text(place.slot));
        replaced.into_iter().chain(grouped).min()
    }

    /// What the corpus may have in the place of a plain text.
    pub fn synonyms_of(&self, text: &str) -> impl Iterator<Item = &str> + use<'_> {
        let places = &self.groups.places[self.groups.find(text.as_bytes(), false)];
        let grouped = places.iter().flat_map(|&place| self.groups.rule(place).others(place.slot));
        self.replacements.get(text).map(String::as_str).into_iter().chain(grouped)
    }

    /// Whether a text starts with what is always replaced.
    pub fn replaces(&self, text: &str) -> bool {
        self.replaced.at_start(keys(text).iter().map(String::as_str)).is_some()
    }

    /// Whether a text may not be offered for what was `typed`: it is banned, or brings in something that is blocked.
    pub fn forbids(&self, text: &str, typed: &str) -> bool {
        (!self.banned.is_empty() && self.banned.contains(&keys(text))) || self.blocked_in(text) > self.blocked_in(typed)
    }

    /// How many blocked texts `text` holds.
    fn blocked_in(&self, text: &str) -> usize {
        if self.blocked.is_empty() {
            return 0;
        }
        let keys = keys(text);
        let words: Vec<&str> = keys.iter().map(|key| key.trim_end_matches("'s")).collect();
        (0..words.len()).filter(|&at| self.blocked.start(&words[at..])).count()
    }
}
