//! What an owner can tune. One set of defaults serves every kind of index.

use serde::{Deserialize, Serialize};

use super::smoothing::Smoothing;
use crate::error::{Error, Result};
use crate::language;

/// How an index weighs its evidence and searches. `docs/queries.md` describes each setting.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Settings {
    pub eagerness: f32,
    pub min_users: u32,
    pub rows_as_people: bool,
    pub half_life: f32,
    /// A code, or [`AUTO`](Self::AUTO).
    pub language: String,
    pub corpus_weight: f32,
    pub log_weight: f32,
    pub counts_weight: f32,
    pub lexicon_weight: f32,
    pub english_weight: f32,
    pub background_weight: f32,
    pub smoothing: Smoothing,
    pub rounds: u32,
    pub fringes: bool,
    pub known_words_wait: bool,
    pub stop_word_pass: bool,
    pub short_query_brake: bool,
    /// The stages that `respell eval` has switched off, as bits.
    #[serde(skip)]
    off: u32,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            eagerness: 0.0,
            min_users: 3,
            rows_as_people: false,
            half_life: 7.0,
            language: Self::AUTO.into(),
            corpus_weight: 1.0,
            log_weight: 1.0,
            counts_weight: 1.0,
            lexicon_weight: 0.3,
            english_weight: 0.03,
            background_weight: 0.05,
            smoothing: Smoothing::AbsoluteDiscounting,
            rounds: 4,
            fringes: false,
            known_words_wait: false,
            stop_word_pass: true,
            short_query_brake: true,
            off: 0,
        }
    }
}

/// A part of the pipeline that can be switched off, to measure what it is worth.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Stage {
    /// Splitting and merging words
    Spacing,
    /// Candidates found by sound
    Phonetics,
    /// The learned error model, leaving one cost for each kind of edit
    ErrorModel,
    /// The language model's context, leaving word frequencies
    Context,
    /// Expression nodes
    Expressions,
    /// Reformulation pairs
    Reformulations,
    /// Distributional similarity
    Similarity,
    /// Every round after the first
    Iteration,
    /// Word correlation
    Correlation,
    /// All ranking, leaving the graph's order
    Ranking,
    /// The boosted trees and their second pass, leaving the maximum-entropy model
    Trees,
    /// The second pass
    SecondPass,
    /// Judging a search without its own counts, and by how it ended
    Outcomes,
    /// The gate and the rough scores, which only save time
    Shortcuts,
}

impl Settings {
    pub const AUTO: &str = "auto";

    /// Changes the setting that has this name.
    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        let mut all = serde_json::to_value(&*self).expect("settings are plain data");
        let slot = all.get_mut(name.replace('_', "-")).ok_or_else(|| {
            let known = serde_json::to_value(Self::default())
                .ok()
                .and_then(|all| Some(all.as_object()?.keys().cloned().collect::<Vec<_>>()));
            Error::Invalid(format!(
                "there is no setting `{name}`; the settings are {}",
                known.unwrap_or_default().join(", ")
            ))
        })?;
        *slot = match value {
            "on" | "off" if slot.is_boolean() => (value == "on").into(),
            _ => serde_json::from_str(value).ok().filter(|_| !slot.is_string()).unwrap_or_else(|| value.into()),
        };
        let refuse = |why: &str| Error::Invalid(format!("`{value}` does not suit the setting `{name}`: {why}"));
        let mut new =
            Self { off: self.off, ..serde_json::from_value(all).map_err(|error| refuse(&error.to_string()))? };
        if new.language != Self::AUTO {
            new.language = language::code_of(&new.language).map_err(|why| refuse(&why))?;
        }
        let weights = [
            new.corpus_weight,
            new.log_weight,
            new.counts_weight,
            new.lexicon_weight,
            new.english_weight,
            new.background_weight,
        ];
        if !weights.iter().all(|weight| (0.0..=1e3).contains(weight)) {
            return Err(refuse("a weight is from 0 to 1000"));
        }
        if !(-1.0..=1.0).contains(&new.eagerness) {
            return Err(refuse("it is from -1 (cautious) to 1 (eager)"));
        }
        if !(1..=10).contains(&new.rounds) || new.min_users == 0 {
            return Err(refuse("rounds are from 1 to 10, and min-users is 1 or more"));
        }
        if !(0.1..=1e6).contains(&new.half_life) {
            return Err(refuse("it is from 0.1 to 1000000 days"));
        }
        *self = new;
        Ok(())
    }

    /// The defaults with these changes.
    pub fn with<'a>(changes: impl IntoIterator<Item = (&'a String, &'a String)>) -> Result<Self> {
        let mut settings = Self::default();
        changes.into_iter().try_for_each(|(name, value)| settings.set(name, value))?;
        Ok(settings)
    }

    /// Whether a search with no user counts in full, as another person's.
    pub fn trusts_nameless(&self) -> bool {
        self.rows_as_people || self.min_users == 1
    }

    pub fn switch_off(&mut self, stage: Stage) {
        self.off |= 1 << stage as u32;
    }

    #[inline]
    pub fn runs(&self, stage: Stage) -> bool {
        self.off >> stage as u32 & 1 == 0
    }
}
