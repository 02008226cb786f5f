//! Follows up the other ways to write a query: to tell what it finds, and to complete it as the corpus writes it.

use super::Speller;
use crate::answer::restated::{compose, in_place_of, put_back, restated};
use crate::answer::twins::{bare, drop_repeats};
use crate::answer::{EditKind, Options, Suggestion};
use crate::offer::SuggestionSource;
use crate::order::Order;
use crate::query::restate::{self, Reason, Restatement};
use crate::query::{Purpose, Query, Rewrite};
use crate::text::words::{keys, words};

/// How likely each way of restating is, against the one before it.
const NEXT_WAY: f32 = 0.3;
/// Even odds, less what rounding may take.
const EVEN: f32 = 0.499;

/// Completes a text, as it stands.
pub type Complete<'a> = &'a mut dyn FnMut(&Query) -> Vec<Suggestion>;

/// A text as the documents write it, and how many of them hold its words.
pub(super) struct Written {
    pub text: String,
    pub documents: u32,
}

impl Speller {
    /// Reads a text that the speller has made, as a finished query.
    pub(super) fn reread<'a>(&self, text: &'a str, options: &Options) -> Query<'a> {
        Query::read(&self.snapshot, text, options.field.as_deref(), Purpose::Correction)
    }

    /// The text with what cannot be meant as typed read in another way, if there is any: `лампа` for `kfvgf`.
    pub(super) fn mended(&self, typed: &Query, options: &Options) -> Option<Suggestion> {
        let mut source = 0;
        let first = restate::mends(&self.snapshot, typed, &mut source);
        let mut mended = (!first.is_empty()).then(|| restated(&self.snapshot, typed.text(), &first))?;
        loop {
            let query = Query::read(&self.snapshot, &mended.text, options.field.as_deref(), typed.purpose());
            let more = restate::mends(&self.snapshot, &query, &mut source);
            if more.is_empty() {
                return Some(mended);
            }
            let next = restated(&self.snapshot, &mended.text, &more);
            let (edits, probability) = (compose(&mended.edits, &next.edits), mended.probability * next.probability);
            mended = Suggestion { edits, probability, ..next };
        }
    }

    /// The way to write a text that finds the most documents, such as `18 volt drill` for `18v drill`.
    pub(super) fn written(&self, text: &str, options: &Options) -> Written {
        let count = |query: &Query| self.snapshot.documents().size(&restate::holders(&self.snapshot, query));
        let query = self.reread(text, options);
        let mut best = Written { text: text.into(), documents: count(&query) };
        let others = self.other_writings(&query, best.documents > 0);
        for (other, _) in &others {
            let documents = count(&self.reread(other, options));
            if documents > best.documents {
                best = Written { text: other.clone(), documents };
            }
        }
        // An engine that lets words go unmatched still finds more by the commoner way.
        if best.documents == 0
            && let Some((usual, _)) = others.into_iter().find(|(_, is_usual)| *is_usual)
        {
            best.text = usual;
        }
        best
    }

    /// The texts that mean the same as a query, best first, each with whether the documents prefer all that it changes.
    fn other_writings(&self, query: &Query, is_found: bool) -> Vec<(String, bool)> {
        let typed = |other: &Restatement| &query.text()[other.bytes.clone()];
        // In `title:4ft` or `-4ft`, a space would end the operator's reach.
        let is_one_word = |other: &Restatement| !other.text.contains(' ') && !typed(other).contains(' ');
        // Digits are the plainest way to write a number: the `2` of `2 chrome lights` is no `II`.
        let is_usual = |other: &Restatement| {
            let loses_digits = typed(other).starts_with(char::is_numeric) && !other.text.starts_with(char::is_numeric);
            other.prior > 0.5 && !loses_digits
        };
        let mut all = Vec::new();
        for mut way in restate::ways(&self.snapshot, query) {
            // A synonym would find other documents in place of those that have the very word.
            way.retain(|other| !(is_found && other.reason == Reason::Rule));
            way.retain(|other| query.is_plain() || is_one_word(other));
            if !way.is_empty() {
                all.push((restated(&self.snapshot, query.text(), &way).text, way.iter().all(is_usual)));
            }
        }
        all
    }

    /// How many documents a text finds, in the best way of writing it.
    pub(super) fn found_by(&self, text: &str, options: &Options) -> u32 {
        self.written(text, options).documents
    }

    pub(crate) fn finds(&self, text: &str, options: &Options) -> bool {
        self.found_by(text, options) > 0
    }

    /// Applies the owner's replacements to the words that a fix or a completion has brought in.
    pub(super) fn apply_rules(&self, suggestions: &mut Vec<Suggestion>, options: &Options) {
        if self.snapshot.rules().replaced.is_empty() {
            return;
        }
        for suggestion in suggestions.iter_mut() {
            let (text, mut due) = (&suggestion.text, Vec::new());
            for token in
                self.reread(text, options).tokens().iter().filter(|token| token.rewritten() == Some(Rewrite::Rule))
            {
                let [start, end] = [token.bytes().start, token.bytes().end].map(|at| text[..at].chars().count());
                let mut edits =
                    suggestion.edits.iter().filter(|edit| edit.suggested.start < end && start < edit.suggested.end);
                if edits.any(|edit| edit.kind != EditKind::Rule) {
                    due.push(Restatement::new(token.bytes(), token.key().into(), Reason::Rule));
                }
            }
            if !due.is_empty() {
                let Suggestion { text, display, edits, .. } = restated(&self.snapshot, text, &due);
                let found = suggestion.documents.map(|_| self.found_by(&text, options));
                (suggestion.documents, suggestion.finds_nothing) = (found, found == Some(0));
                (suggestion.text, suggestion.display, suggestion.edits) =
                    (text, display, compose(&suggestion.edits, &edits));
            }
        }
        let mut seen = foldhash::HashSet::default();
        suggestions.retain(|suggestion| seen.insert(suggestion.text.clone()));
    }

    /// The lines for a box, with those for each other way of writing it.
    pub(super) fn complete_each_way(&self, query: &Query, options: &Options, complete: Complete) -> Vec<Suggestion> {
        let mut list = complete(query);
        self.keep_marked(query.text(), &mut list);
        let mut others = self.complete_restated(query, options, complete);
        // A typo may have hidden a synonym, which the first line then shows.
        if let Some(first) = list
            .first()
            .filter(|first| others.is_empty() && first.finds_nothing && self.snapshot.rules().has_synonyms())
        {
            let mended = Query::read(&self.snapshot, &first.text, options.field.as_deref(), Purpose::Completion);
            others = self.complete_restated(&mended, options, complete);
            for line in &mut others {
                line.edits = compose(&first.edits, &line.edits);
            }
        }
        if others.is_empty() {
            return list;
        }
        let left = (1.0 - others.iter().map(|line| line.probability).sum::<f32>()).max(0.0);
        // A box that is likelier right in another way of writing has no typo.
        let typed = keys(query.text());
        let keeps_words = |line: &Suggestion| {
            let words = bare(&line.text);
            typed.iter().all(|word| words.contains(word))
        };
        list.retain(|line| !line.finds_nothing && (left >= EVEN || keeps_words(line)));
        for line in &mut list {
            line.probability *= left;
        }
        list.append(&mut others);
        list.best_first(|line| line.probability);
        drop_repeats(&mut list);
        list.truncate(options.limit);
        list
    }

    /// If some titles have a mark that was typed, as `.NET` has, it is part of that name, and other words do not get it.
    fn keep_marked(&self, typed: &str, list: &mut Vec<Suggestion>) {
        if marked_words(typed).is_empty() {
            return;
        }
        let is_written = |text: &str| {
            let (text, titles) = (text.to_lowercase(), restate::titles_holding(&self.snapshot, text));
            marked_words(&text).iter().all(|word| titles.iter().any(|title| title.contains(word)))
        };
        if is_written(typed) || list.iter().any(|line| is_written(&line.text)) {
            list.retain(|line| is_written(&line.text));
        }
    }

    fn complete_restated(&self, query: &Query, options: &Options, complete: Complete) -> Vec<Suggestion> {
        let (typed, mut lines) = (query.text(), Vec::new());
        for (rank, way) in restate::ways(&self.snapshot, query).into_iter().enumerate() {
            let other = restated(&self.snapshot, typed, &way);
            let share = other.probability * NEXT_WAY.powi(rank as i32);
            let mut own =
                complete(&Query::read(&self.snapshot, &other.text, options.field.as_deref(), Purpose::Completion));
            own.retain(|line| !line.finds_nothing && way.iter().all(|other| holds(&line.text, other)));
            let all: f32 = own.iter().map(|line| line.probability).sum();
            // The word that is being typed is finished first, though the corpus has another for it.
            if let (Some(Restatement { bytes, finishes: Some(whole), .. }), Some(_)) = (way.last(), own.first()) {
                let text = format!(
                    "{}{}",
                    &typed[..bytes.start],
                    self.snapshot.language().case().follow(&typed[bytes.clone()], whole)
                );
                let (documents, source) = (Some(self.found_by(&text, options)), Some(SuggestionSource::Document));
                let line = Suggestion {
                    probability: share,
                    documents,
                    source,
                    ..in_place_of(typed, &text, EditKind::Completion)
                };
                lines.extend((!self.snapshot.rules().forbids(&text, typed)).then_some(line));
            }
            for line in own {
                let probability = share * line.probability / all.max(f32::MIN_POSITIVE);
                let mut line = Suggestion { probability, edits: compose(&other.edits, &line.edits), ..line };
                for hidden in way.iter().filter(|other| !other.is_shown) {
                    put_back(&self.snapshot, typed, hidden, &mut line);
                }
                lines.push(line);
            }
        }
        lines
    }
}

/// The words of a text that open or end on a mark, with it.
fn marked_words(text: &str) -> Vec<&str> {
    let mut marked = Vec::new();
    for word in words(text).filter(|word| text[word.clone()].starts_with(char::is_alphabetic)) {
        let before = text[..word.start].trim_end_matches(['.', '#', '@', '$']);
        let start = if before.is_empty() || before.ends_with(' ') { before.len() } else { word.start };
        let end = text.len() - text[word.end..].trim_start_matches(['+', '#', '!']).len();
        marked.extend((word != (start..end)).then(|| &text[start..end]));
    }
    marked
}

/// Whether a line still has the words that were put in: `crown ii` must not become `crown iii`.
fn holds(line: &str, restatement: &Restatement) -> bool {
    let (line, mut words) = (keys(line), keys(&restatement.text));
    let prefix = words.pop_if(|_| restatement.is_open);
    words.iter().all(|word| line.contains(word))
        && prefix.is_none_or(|prefix| line.iter().any(|word| word.starts_with(&prefix)))
}
