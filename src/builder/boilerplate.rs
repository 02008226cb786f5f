//! Paragraphs that repeat on most pages of a site, such as navigation and footers. They count on
//! the first few pages, and are left out of the rest.

use std::collections::BTreeSet;

use foldhash::HashMap;

use crate::source::Document;

/// Boilerplate has been on at least this many pages, since the first few may agree by chance.
const FEWEST_PAGES: u32 = 4;
/// It has also been on more than this share of the pages so far, as a menu or a footer is.
const SHARE: f32 = 0.5;
/// Counts are halved whenever they cover this many pages, which bounds their memory.
const WINDOW: u32 = 512;

/// Finds boilerplate as the pages come.
#[derive(Default)]
pub struct Boilerplate {
    pages: u32,
    counts: HashMap<u64, u32>,
    found: BTreeSet<u64>,
}

fn hash(paragraph: &str) -> u64 {
    xxhash_rust::xxh3::xxh3_64(paragraph.trim().as_bytes())
}

impl Boilerplate {
    /// Takes the boilerplate out of a page. A document with a single body is no page.
    pub fn learn_and_strip(&mut self, page: &mut Document) {
        let bodies = page.fields.iter().filter(|(name, _)| name == "body");
        if bodies.clone().nth(1).is_none() {
            return;
        }
        if self.pages == WINDOW {
            self.pages /= 2;
            self.counts.retain(|_, count| {
                *count /= 2;
                *count > 0
            });
        }
        self.pages += 1;
        for paragraph in bodies.map(|(_, text)| hash(text)).collect::<BTreeSet<_>>() {
            let count = self.counts.entry(paragraph).or_default();
            *count += 1;
            if *count >= FEWEST_PAGES && *count as f32 > SHARE * self.pages as f32 {
                self.found.insert(paragraph);
            } else {
                self.found.remove(&paragraph);
            }
        }
        page.fields.retain(|(name, text)| name != "body" || !self.found.contains(&hash(text)));
    }

    /// The hashes of the paragraphs that were found.
    pub fn found(&self) -> &BTreeSet<u64> {
        &self.found
    }
}

/// Takes known boilerplate out of a page that came live, whose paragraphs may be parted by blank lines.
pub fn strip(known: &[u64], page: &mut Document) {
    for (_, text) in page.fields.iter_mut().filter(|(name, _)| name == "body" && !known.is_empty()) {
        *text = text
            .split("\n\n")
            .filter(|paragraph| known.binary_search(&hash(paragraph)).is_err())
            .collect::<Vec<_>>()
            .join("\n\n");
    }
}
