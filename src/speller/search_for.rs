//! What a search engine should be asked for a query: its fix, written as the documents write it, and what to fall back on.

use super::Speller;
use crate::answer::restated::restated;
use crate::answer::{Correction, Options, Verdict};
use crate::query::restate;

/// Each text costs the page one more search.
const MOST_TEXTS: usize = 3;

impl Speller {
    /// Adds to a correction what each suggestion finds, and what to search for.
    pub(super) fn advise(&self, typed: &str, mut correction: Correction, options: &Options) -> Correction {
        if self.snapshot.documents().exist() {
            for suggestion in &mut correction.suggestions {
                let found = self.found_by(&suggestion.text, options);
                (suggestion.documents, suggestion.finds_nothing) = (Some(found), found == 0);
            }
        }
        correction.search_for = self.search_for(typed, &correction, options);
        correction
    }

    fn search_for(&self, typed: &str, correction: &Correction, options: &Options) -> Vec<String> {
        let is_fixed = matches!(correction.verdict, Verdict::Replace | Verdict::Offer);
        let meant = correction.suggestions.first().filter(|_| is_fixed).map_or(typed, |fix| &fix.text);
        let mut texts = vec![self.as_documents_write(meant, options), typed.to_owned()];
        texts.extend(correction.shorter_queries.iter().map(|shorter| self.as_documents_write(&shorter.text, options)));
        let mut seen = foldhash::HashSet::default();
        texts.retain(|text| seen.insert(text.clone()));
        texts.truncate(MOST_TEXTS);
        texts
    }

    /// The way to write a text under which an engine finds the most, such as `4 ft ladder` for `4ft ladder`.
    fn as_documents_write(&self, text: &str, options: &Options) -> String {
        let query = self.reread(text, options);
        if !query.is_plain() {
            return text.to_owned();
        }
        let ways = restate::ways(&self.snapshot, &query);
        let others = ways.iter().map(|way| restated(&self.snapshot, text, way).text);
        let (mut best, mut most) = (text.to_owned(), restate::documents_as_written(&self.snapshot, &query));
        for other in [text.to_owned()].into_iter().chain(others) {
            let sizes = restate::sizes(&self.snapshot, &self.reread(&other, options));
            let other = restated(&self.snapshot, &other, &sizes).text;
            let found = restate::documents_as_written(&self.snapshot, &self.reread(&other, options));
            if found > most || most == 0 {
                (best, most) = (other, found);
            }
        }
        best
    }
}
