//! What a field of a document is for.

use serde::{Deserialize, Serialize};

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

impl Role {
    pub fn name(self) -> &'static str {
        match self {
            Self::Title => "title",
            Self::Facet => "facet",
            Self::Text => "text",
        }
    }
}
