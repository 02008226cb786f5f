//! What a field of a document is for.

use serde::{Deserialize, Serialize};

use super::names::is_named;

/// The order of the variants is the stored format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Role {
    /// A name, a heading, a subject or a sender.
    Title,
    /// Short values that repeat, such as a brand or a category.
    Facet,
    /// A description or a body.
    Text,
}

const TITLES: &[&str] = &[
    "title",
    "name",
    "productname",
    "producttitle",
    "heading",
    "headline",
    "subject",
    "from",
    "to",
    "cc",
    "sender",
    "xfrom",
    "xto",
    "xcc",
];
const FACETS: &[&str] = &[
    "brand",
    "vendor",
    "manufacturer",
    "category",
    "categories",
    "productcategory",
    "producttype",
    "tag",
    "tags",
    "keywords",
    "genre",
    "genres",
    "author",
    "authors",
    "artist",
];

impl Role {
    /// The role that a field's name gives it, whatever its values.
    pub fn by_name(field: &str) -> Option<Self> {
        // `brand.name` is a brand.
        if field.split('.').any(|part| is_named(part, FACETS)) {
            Some(Self::Facet)
        } else {
            is_named(field.rsplit('.').next().unwrap_or(field), TITLES).then_some(Self::Title)
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Title => "title",
            Self::Facet => "facet",
            Self::Text => "text",
        }
    }
}
