//! What a result shows of one document.

use serde::{Deserialize, Serialize};

/// Its order of fields is the stored format.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Card {
    pub title: String,
    /// The values that the owner shows, by their fields.
    pub fields: Vec<(String, String)>,
    /// If it is a page of a site, each of its headings and terms with its anchor, which may be empty.
    pub headings: Option<Vec<(String, String)>>,
    /// The letters and digits of each SKU, part number or barcode, in lower case: `ws100` for `WS-100`.
    pub codes: Vec<String>,
    /// A page's path after the base URL, if that is known. It is not percent-encoded.
    pub link: Option<String>,
}

impl Card {
    /// Its title, and then its headings.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        [self.title.as_str()].into_iter().chain(self.headings.iter().flatten().map(|(heading, _)| heading.as_str()))
    }
}
