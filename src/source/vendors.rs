//! What `vendors.toml` knows of exports, made ready for lookups.

use std::sync::LazyLock;

use foldhash::HashSet;
use serde::Deserialize;

use super::names::{last_part, letters};

pub type Names = HashSet<String>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Vendors {
    pub ids: Vec<String>,
    /// In order, since the first that a document has stands for it.
    pub titles: Vec<String>,
    pub people: Names,
    pub facets: Names,
    pub texts: Names,
    pub settings: Settings,
    pub states: Vec<Condition>,
    pub unpublished: Vec<Condition>,
    pub variants: Vec<Condition>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Settings {
    pub names: Names,
    pub last_words: Names,
    pub words: Names,
    pub nested: Vec<String>,
    pub values: Names,
    pub placeholders: Names,
}

/// One of some fields has one of some values, in a row that has any of the fields `beside`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Condition {
    pub fields: Names,
    pub values: Names,
    #[serde(default)]
    beside: Names,
}

pub static VENDORS: LazyLock<Vendors> =
    LazyLock::new(|| toml::from_str(include_str!("vendors.toml")).expect("a test reads this file"));

/// The place of the first cell by which a row meets one of some conditions. Only the row's own fields count, and not
/// those of what is nested in it. `names` has the [`letters`] of each.
pub fn meeting(conditions: &[Condition], row: &[(String, String)], names: &[String]) -> Option<usize> {
    let is_met = |condition: &Condition, at: usize| {
        let value = &row[at].1;
        condition.fields.contains(&names[at])
            && (condition.values.contains(value) || condition.values.contains(&letters(value)))
            && (condition.beside.is_empty() || names.iter().any(|name| condition.beside.contains(name)))
    };
    (0..row.len()).find(|&at| conditions.iter().any(|condition| is_met(condition, at)))
}

impl Vendors {
    /// Whether a field's name says that it holds a title, a facet or a text.
    pub fn is_prose(&self, field: &str) -> bool {
        let name = letters(last_part(field));
        self.titles.contains(&name) || self.facets.contains(&name) || self.texts.contains(&name)
    }
}
