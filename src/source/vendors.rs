//! What `vendors.toml` knows of exports, made ready for lookups.

use std::sync::LazyLock;

use foldhash::HashSet;
use serde::Deserialize;

use super::conditions::Conditions;
use super::names::{last_part, letters};

pub type Names = HashSet<String>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Vendors {
    pub ids: Vec<String>,
    /// In order, since the first that a document has stands for it.
    pub titles: Vec<String>,
    pub codes: Names,
    pub people: Names,
    pub facets: Names,
    pub texts: Names,
    pub settings: Settings,
    pub states: Vec<State>,
    pub unpublished: Unpublished,
    pub variants: Conditions,
    pub parents: Conditions,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Unpublished {
    pub rows: Conditions,
    pub pages: Conditions,
    pub mail: Conditions,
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

/// Values that are settings in some fields.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct State {
    pub fields: Names,
    pub values: Names,
}

pub static VENDORS: LazyLock<Vendors> =
    LazyLock::new(|| toml::from_str(include_str!("vendors.toml")).expect("a test reads this file"));

impl Vendors {
    /// Whether a field's name says that it holds a title, a facet or a text.
    pub fn is_prose(&self, field: &str) -> bool {
        let name = letters(last_part(field));
        self.titles.contains(&name) || self.facets.contains(&name) || self.texts.contains(&name)
    }
}
