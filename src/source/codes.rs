//! The codes by which people ask for one document: its SKUs, part numbers and barcodes.

use super::names::letters;
use super::vendors::VENDORS;
use super::{Document, Sources};

/// How many letters and digits a code has. A shorter one would be typed by chance, and a longer one never.
const LENGTHS: std::ops::RangeInclusive<usize> = 3..=40;
/// An id of fewer digits and no letter is a row's number.
const SHORTEST_NUMBER: usize = 6;
/// A product has no more variants than this in any shop.
const MOST: usize = 2_000;

impl Document {
    /// The letters and digits of each code, in lower case and in order.
    pub(crate) fn codes(&self, sources: &Sources) -> Vec<String> {
        let mut codes = Vec::new();
        for (_, text) in self.fields.iter().filter(|(name, _)| VENDORS.holds_codes(name) && sources.trust(name) > 0) {
            codes.extend(text.split([',', ';', '|', '\n']).take(MOST - codes.len()).map(letters));
        }
        for (name, id) in &self.id_cells {
            // A document that is sent has its id apart from the field that the index takes ids from.
            let name = sources.ids.first().filter(|_| name == Sources::PLAIN_ID).unwrap_or(name);
            let is_left_out = sources.fields.get(name) == Some(&0) || sources.is_permission(name);
            codes.extend((!is_left_out && (VENDORS.holds_codes(name) || is_code(id))).then(|| letters(id)));
        }
        codes.retain(|code| LENGTHS.contains(&code.chars().count()) && !VENDORS.settings.values.contains(code));
        codes.sort_unstable();
        codes.dedup();
        codes
    }
}

/// Whether an id looks like `WS-100` or a barcode, and not like a path or a row's number.
fn is_code(id: &str) -> bool {
    id.contains(|c: char| c.is_ascii_digit())
        && id.chars().all(|c| c.is_alphanumeric() || "-_. ".contains(c))
        && (id.contains(char::is_alphabetic) || id.len() >= SHORTEST_NUMBER)
}
