//! What `vendors.toml` knows of exports, made ready for lookups.

use std::sync::LazyLock;

use foldhash::HashSet;
use serde::Deserialize;

use super::conditions::Conditions;
use super::names::{letters, own_name};

pub type Names = HashSet<String>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Vendors {
    pub ids: Vec<String>,
    /// In order, since the first that a document has stands for it.
    pub titles: Vec<String>,
    pub lesser_titles: Names,
    pub identifiers: Names,
    codes: Names,
    pub people: Names,
    pub facets: Names,
    lists: Names,
    pub texts: Names,
    pub settings: Settings,
    pub states: Vec<State>,
    pub exports: Vec<Export>,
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

/// The rows of one program, whose fields have names that may mean anything elsewhere.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Export {
    pub known_by: Vec<String>,
    settings: Vec<String>,
    /// The field whose text has Slack's marks.
    pub message: Option<String>,
}

impl Export {
    pub fn is_setting(&self, field: &str) -> bool {
        let mut rests = self.settings.iter().filter_map(|setting| field.strip_prefix(setting));
        rests.any(|rest| rest.is_empty() || rest.starts_with('.'))
    }
}

pub static VENDORS: LazyLock<Vendors> =
    LazyLock::new(|| toml::from_str(include_str!("vendors.toml")).expect("a test reads this file"));

impl Vendors {
    /// Whether a field's name says that it holds its own document's SKU, part number or barcode.
    pub fn holds_codes(&self, field: &str) -> bool {
        let name = own_name(field);
        let mut ends = name.match_indices([' ', '_', '-', ':', '/']).map(|(at, _)| at).chain([0]);
        // `related skus` and `parent sku` are those of other products.
        let is_anothers = || name.contains("parent") || self.settings.names.contains(&letters(name));
        ends.any(|at| self.codes.contains(&letters(&name[at..]))) && !is_anothers()
    }

    /// Whether a field's name says that it may hold several values, as `tags` and `value(s)` do.
    pub fn holds_lists(&self, field: &str) -> bool {
        // PrestaShop writes `Categories (x,y,z...)`.
        let name = letters(own_name(field.split(" (").next().unwrap_or(field)));
        self.lists.contains(&name) || (name.ends_with('s') && !name.ends_with("ss") && !name.ends_with("us"))
    }

    /// Whether a field's name says that it holds the title of its document, and not of something in it.
    pub fn is_own_title(&self, field: &str) -> bool {
        let name = own_name(field);
        field.starts_with(name) && self.titles.contains(&letters(name))
    }

    /// Whether a field's name says that it holds a title, a facet or a text.
    pub fn is_prose(&self, field: &str) -> bool {
        let name = letters(own_name(field));
        self.titles.contains(&name) || self.facets.contains(&name) || self.texts.contains(&name)
    }
}
