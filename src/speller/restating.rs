//! Follows up the other ways to write a query: to tell what it finds, and to complete it as the corpus writes it.

use super::Speller;
use crate::answer::restated::{compose, in_place_of, restated};
use crate::answer::{EditKind, Options, Suggestion};
use crate::offer::SuggestionSource;
use crate::order::Order;
use crate::query::restate::{self, Reason, Restatement};
use crate::query::{Purpose, Query, Rewrite, Token};
use crate::text::words::keys;

/// How likely each way of restating is, against the one before it.
const NEXT_WAY: f32 = 0.3;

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

    /// The way to write a text that finds the most documents, such as `18 volt drill` for `18v drill`.
    pub(super) fn written(&self, text: &str, options: &Options) -> Written {
        let count = |query: &Query| self.snapshot.documents().size(&restate::holders(&self.snapshot, query));
        let query = self.reread(text, options);
        let mut best = Written { text: text.into(), documents: count(&query) };
        let others = self.other_writings(&query, best.documents > 0, options);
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
    fn other_writings(&self, query: &Query, is_found: bool, options: &Options) -> Vec<(String, bool)> {
        let mut all = Vec::new();
        let mut add_ways = |query: &Query| {
            let typed = |other: &Restatement| &query.text()[other.bytes.clone()];
            // In `title:4ft` or `-4ft`, a space would end the operator's reach.
            let is_one_word = |other: &Restatement| !other.text.contains(' ') && !typed(other).contains(' ');
            // Digits are the plainest way to write a number: the `2` of `2 chrome lights` is no `II`.
            let is_usual = |other: &Restatement| {
                let loses_digits =
                    typed(other).starts_with(char::is_numeric) && !other.text.starts_with(char::is_numeric);
                other.share > 0.5 && !loses_digits
            };
            for mut way in restate::ways(&self.snapshot, query) {
                // A synonym would find other documents in place of those that have the very word.
                way.retain(|other| !(is_found && other.reason == Reason::Rule));
                way.retain(|other| query.is_plain() || is_one_word(other));
                if !way.is_empty() {
                    all.push((restated(&self.snapshot, query.text(), &way).text, way.iter().all(is_usual)));
                }
            }
        };
        let sizes = if query.is_plain() { restate::sizes_apart(&self.snapshot, query) } else { Vec::new() };
        if sizes.is_empty() {
            add_ways(query);
        } else {
            let apart = restated(&self.snapshot, query.text(), &sizes).text;
            add_ways(&self.reread(&apart, options));
            add_ways(query);
            all.push((apart, true));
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
        // The box is right in another way of writing, so it has no typo.
        let typed = keys(query.text());
        let keeps_words = |line: &Suggestion| {
            let words = keys(&line.text).concat();
            typed.iter().all(|word| words.contains(word))
        };
        // A size as typed is looked for as the corpus writes it, so `18v drill` is a twin of `18-volt drill`.
        let is_twin = |line: &Suggestion| {
            let is_same = |other: &Suggestion| {
                other.documents == line.documents && keys(&other.text).last() == keys(&line.text).last()
            };
            query.tokens().iter().any(Token::is_size) && others.iter().any(is_same)
        };
        list.retain(|line| !line.finds_nothing && keeps_words(line) && !is_twin(line));
        for line in &mut list {
            line.probability *= left;
        }
        list.append(&mut others);
        list.best_first(|line| line.probability);
        let mut seen = foldhash::HashSet::default();
        list.retain(|line| seen.insert(keys(&line.text).concat()));
        list.truncate(options.limit);
        list
    }

    fn complete_restated(&self, query: &Query, options: &Options, complete: Complete) -> Vec<Suggestion> {
        let (typed, mut lines) = (query.text(), Vec::new());
        for (rank, way) in restate::ways(&self.snapshot, query).into_iter().enumerate() {
            let other = restated(&self.snapshot, typed, &way);
            let share = way.iter().map(|other| other.share).fold(1.0, f32::min) * NEXT_WAY.powi(rank as i32);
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
                lines.push(Suggestion { probability, edits: compose(&other.edits, &line.edits), ..line });
            }
        }
        lines
    }
}

/// Whether a line still has the words that were put in: `crown ii` must not become `crown iii`.
fn holds(line: &str, restatement: &Restatement) -> bool {
    let (line, mut words) = (keys(line), keys(&restatement.text));
    let prefix = words.pop_if(|_| restatement.is_open);
    words.iter().all(|word| line.contains(word))
        && prefix.is_none_or(|prefix| line.iter().any(|word| word.starts_with(&prefix)))
}
