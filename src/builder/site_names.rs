//! The name that a site puts in the title of each of its pages, as in `Installing | Tide`.

use std::collections::BTreeSet;

use foldhash::HashMap;

use crate::source::Document;

/// What parts a page's own title from its site's name. Only the first of them may follow a name that stands in front.
const JOINTS: [&str; 8] = [" | ", " - ", " – ", " — ", " · ", " • ", " :: ", " » "];
/// A site's name is in the titles of more than half of its pages, and of at least this many.
const FEWEST_PAGES: u32 = 2;
/// A site's name shows on its first pages, so no more candidates are counted.
const MOST_COUNTED: usize = 10_000;
const LONGEST_TITLE: usize = 300;

/// Finds sites' names as their pages come. Each is kept with its joint, as ` | Tide`.
#[derive(Default)]
pub struct SiteNames {
    /// For each folder of the corpus, its pages and how many of them have each candidate.
    sites: HashMap<String, (u32, HashMap<String, u32>)>,
    found: BTreeSet<String>,
}

impl SiteNames {
    /// Takes their sites' names out of the titles of some pages.
    pub fn learn_and_strip(&mut self, documents: &mut [Document]) {
        documents.iter().filter(|document| document.anchors.is_some()).for_each(|page| self.count(page));
        let mut new = BTreeSet::new();
        for (pages, counts) in self.sites.values() {
            let common = counts.iter().filter(|&(_, &count)| count >= FEWEST_PAGES && 2 * count > *pages);
            new.extend(common.map(|(name, _)| name.clone()).filter(|name| !self.found.contains(name)));
        }
        self.found.extend(new.iter().cloned());
        for page in documents.iter_mut().filter(|document| document.anchors.is_some()) {
            // Its words are still the site's, so they count once.
            if let Some(name) = strip(&self.found, page).filter(|&name| new.remove(name)) {
                page.push("body", name.as_str());
            }
        }
    }

    fn count(&mut self, page: &Document) {
        let field = |wanted: &str| page.fields.iter().find(|(name, _)| name == wanted).map(|(_, text)| one_line(text));
        let Some(title) = field("title").filter(|title| title.len() <= LONGEST_TITLE) else { return };
        let folder = page.id.split_once(':').map_or("", |(folder, _)| folder);
        let (pages, counts) = self.sites.entry(folder.into()).or_default();
        *pages += 1;
        // What a page's heading says too is its own.
        if field("heading").is_some_and(|heading| heading.starts_with(&title)) {
            return;
        }
        for candidate in candidates(&title) {
            if counts.len() < MOST_COUNTED || counts.contains_key(candidate) {
                *counts.entry(candidate.into()).or_default() += 1;
            }
        }
    }

    pub fn found(&self) -> &BTreeSet<String> {
        &self.found
    }
}

fn one_line(text: &str) -> String {
    text[..text.floor_char_boundary(2 * LONGEST_TITLE)].split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The ends of a title that may be its site's name.
fn candidates(title: &str) -> impl Iterator<Item = &str> {
    let ends = JOINTS.iter().flat_map(|joint| title.match_indices(joint)).map(|(at, _)| &title[at..]);
    ends.chain(title.find(JOINTS[0]).map(|at| &title[..at + JOINTS[0].len()]))
}

/// Takes the longest of the `known` names out of a document's title, and gives it.
pub fn strip<'a>(known: &'a BTreeSet<String>, document: &mut Document) -> Option<&'a String> {
    let (_, text) = document.fields.iter_mut().find(|(name, _)| name == "title").filter(|_| !known.is_empty())?;
    let title = Some(one_line(text)).filter(|title| title.len() <= LONGEST_TITLE)?;
    let name = candidates(&title).filter_map(|candidate| known.get(candidate)).max_by_key(|name| name.len())?;
    *text = title.strip_suffix(name).or(title.strip_prefix(name))?.into();
    Some(name)
}
