//! What a search engine should be asked for a query: what was meant, as the documents write it, and what to fall back on.

use super::Speller;
use crate::answer::restated::restated;
use crate::answer::shorter::shorter_queries;
use crate::answer::{Correction, Options, Verdict};
use crate::query::{Query, restate};

/// Each text costs the page one more search.
const MOST_TEXTS: usize = 3;

impl Speller {
    /// Adds to a correction what its suggestions find, and what to search for.
    pub(super) fn advise(&self, typed: &str, mut correction: Correction, options: &Options) -> Correction {
        let is_fixed = matches!(correction.verdict, Verdict::Replace | Verdict::Offer);
        let fix = correction.suggestions.first().filter(|_| is_fixed).map(|fix| fix.text.clone());
        // With no documents, or no words, there is no telling what an engine finds.
        if !self.snapshot.documents().exist() || !typed.contains(char::is_alphanumeric) {
            correction.search_for = distinct(fix.into_iter().chain([typed.into()]));
            return correction;
        }

        let as_typed = self.written(typed, options);
        let as_fixed = fix.as_ref().map(|fix| self.written(fix, options));
        for suggestion in &mut correction.suggestions {
            let found = match &as_fixed {
                _ if suggestion.text == typed => as_typed.documents,
                Some(as_fixed) if fix.as_ref() == Some(&suggestion.text) => as_fixed.documents,
                _ => self.found_by(&suggestion.text, options),
            };
            (suggestion.documents, suggestion.finds_nothing) = (Some(found), found == 0);
        }

        correction.finds_nothing = as_typed.documents == 0 && as_fixed.as_ref().is_none_or(|fix| fix.documents == 0);

        // Even a fix that is not sure comes first: some document has `dry` and `wall`, but `drywall` is what is wanted.
        let first = as_fixed.as_ref().unwrap_or(&as_typed);
        let query = self.reread(&first.text, options);
        if correction.finds_nothing {
            correction.shorter_queries = shorter_queries(&self.snapshot, &query);
        }
        let mut texts = vec![first.text.clone()];
        texts.extend(self.literally(&query));
        // The engine may know more than its documents say, such as synonyms of its own.
        texts.push(typed.into());
        texts.extend(correction.shorter_queries.iter().map(|shorter| shorter.text.clone()));
        correction.search_for = distinct(texts);
        correction
    }

    /// The text for an engine with no stop words and no plurals, if it needs another.
    fn literally(&self, query: &Query) -> Option<String> {
        let changes = restate::literally(&self.snapshot, query);
        let text = (!changes.is_empty()).then(|| restated(&self.snapshot, query.text(), &changes).text)?;
        Some(text.split_whitespace().collect::<Vec<_>>().join(" "))
    }
}

fn distinct(texts: impl IntoIterator<Item = String>) -> Vec<String> {
    let mut seen = foldhash::HashSet::default();
    texts.into_iter().filter(|text| seen.insert(text.clone())).take(MOST_TEXTS).collect()
}
