//! The owner's last word on particular words.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::text::words;

/// What the owner says of particular texts. Letter case does not matter in matching.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Rules {
    /// Never corrected.
    #[serde(alias = "Protect", alias = "PROTECT")]
    pub protect: BTreeSet<String>,
    /// Never suggested.
    #[serde(alias = "Block", alias = "BLOCK")]
    pub block: BTreeSet<String>,
    /// Always replaced, before anything else is corrected.
    #[serde(alias = "Replace", alias = "REPLACE")]
    pub replace: BTreeMap<String, String>,
    /// Groups of texts that mean the same.
    #[serde(alias = "Synonyms", alias = "SYNONYMS")]
    pub synonyms: BTreeSet<BTreeSet<String>>,
    /// Suggestions that come first whenever they fit the box.
    #[serde(alias = "Pin", alias = "PIN")]
    pub pin: BTreeSet<String>,
    /// Texts that are never offered. Unlike a blocked one, each may be part of a longer suggestion.
    #[serde(alias = "Ban", alias = "BAN")]
    pub ban: BTreeSet<String>,
    /// One-way synonyms: each text also stands for some others, which stand neither for it nor for one another.
    #[serde(alias = "Expand", alias = "EXPAND")]
    pub expand: BTreeMap<String, BTreeSet<String>>,
}

impl Rules {
    /// A query that has one of a group of synonyms is tried with all the others.
    pub(crate) const LARGEST_GROUP: usize = 100;

    /// Whether a rule can have this text.
    pub(crate) fn is_usable(text: &str) -> bool {
        words::words(text).next().is_some() && !text.contains(char::is_control)
    }

    /// How many rules there are.
    pub(crate) fn count(&self) -> usize {
        self.protect.len()
            + self.block.len()
            + self.replace.len()
            + self.synonyms.len()
            + self.pin.len()
            + self.ban.len()
            + self.expand.len()
    }

    fn texts(&self) -> impl Iterator<Item = &String> {
        let lists = [&self.protect, &self.block, &self.pin, &self.ban].into_iter().chain(&self.synonyms);
        let lists = lists.chain(self.expand.values());
        lists.flatten().chain(self.replace.keys()).chain(self.replace.values()).chain(self.expand.keys())
    }

    /// How many words they have in all.
    pub(crate) fn words(&self) -> usize {
        self.texts().map(|text| words::words(text).count()).sum()
    }

    /// Refuses a rule that could never apply.
    pub(crate) fn check(&self) -> Result<()> {
        let most = Self::LARGEST_GROUP;
        if let Some((from, _)) = self.expand.iter().find(|(_, to)| !(1..=most).contains(&to.len())) {
            return Err(Error::Invalid(format!("{from:?} must expand to from 1 to {most} texts")));
        }
        if let Some(group) = self.synonyms.iter().find(|group| !(2..=most).contains(&group.len())) {
            let first = group.first().map_or("", String::as_str);
            return Err(Error::Invalid(format!("the synonyms of {first:?} must be from 2 to {most} different texts")));
        }
        match self.texts().find(|text| !Self::is_usable(text)) {
            Some(text) => Err(Error::Invalid(format!("the rule {text:?} needs a word, and no control characters"))),
            None => Ok(()),
        }
    }

    pub(crate) fn extend(&mut self, other: Self) {
        self.protect.extend(other.protect);
        self.block.extend(other.block);
        self.replace.extend(other.replace);
        self.synonyms.extend(other.synonyms);
        self.pin.extend(other.pin);
        self.ban.extend(other.ban);
        self.expand.extend(other.expand);
    }

    /// Takes out the rules that `other` names, in any letter case, and gives them. A replacement or an expansion is
    /// named by the text that it starts from.
    pub(crate) fn take(&mut self, other: &Self) -> Self {
        let keys =
            |texts: &mut dyn Iterator<Item = &String>| texts.map(|text| words::keys(text)).collect::<BTreeSet<_>>();
        let is_among =
            |text: &str, named: &BTreeSet<Vec<String>>| !named.is_empty() && named.contains(&words::keys(text));
        let take = |ours: &mut BTreeSet<String>, theirs: &BTreeSet<String>| {
            let named = keys(&mut theirs.iter());
            ours.extract_if(.., |text| is_among(text, &named)).collect()
        };
        let (replaced, expanded) = (keys(&mut other.replace.keys()), keys(&mut other.expand.keys()));
        let groups: BTreeSet<_> = other.synonyms.iter().map(|group| keys(&mut group.iter())).collect();
        let grouped = keys(&mut other.synonyms.iter().flatten());
        let is_named = |group: &BTreeSet<String>| {
            group.iter().all(|text| is_among(text, &grouped)) && groups.contains(&keys(&mut group.iter()))
        };
        Self {
            protect: take(&mut self.protect, &other.protect),
            block: take(&mut self.block, &other.block),
            replace: self.replace.extract_if(.., |from, _| is_among(from, &replaced)).collect(),
            synonyms: self.synonyms.extract_if(.., is_named).collect(),
            pin: take(&mut self.pin, &other.pin),
            ban: take(&mut self.ban, &other.ban),
            expand: self.expand.extract_if(.., |from, _| is_among(from, &expanded)).collect(),
        }
    }
}
