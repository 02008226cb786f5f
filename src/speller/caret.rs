//! Completes the word at the caret, where more text follows it: `samsung gala| case` gives `samsung galaxy case`.
//!
//! A list is made for the end of a box, so the word is brought to the end in two ways. `samsung gala` tells what follows
//! the words before it, and `case samsung gala` what the documents with all of the words hold. Each word that either
//! offers is put back in the box, and weighed by how well the text goes on from it.

use super::Speller;
use crate::answer::restated::compose;
use crate::answer::twins::{bare, drop_repeats};
use crate::answer::{Completion, Edit, EditKind, Options, Suggestion, scopes};
use crate::offer::SuggestionSource;
use crate::order::Order;
use crate::text::words::{is_unspaced, keys, words};

/// How many lines are asked for to find words in, and how many of those words have their documents counted.
const TRIED: usize = 20;
/// If none of them finds anything, the rest of the box is mended for so many.
const MOST_MENDED: usize = 3;
/// The power of the next word's lift. A list has already weighed which documents hold that word, so it is below 1.
const LIFT_POWER: f32 = 0.5;
/// A known word of so many letters after the caret is a word of its own, as in `gala|case`. A shorter one is likelier to
/// be the end of a mistyped word, as in `cab|e`.
const SHORTEST_OWN_WORD: usize = 3;
/// The weight of the less likely of those two partings. Its lines come after the other's, unless those fit far worse.
const OTHER_PARTING: f32 = 0.002;

/// Completes a text at its end.
pub type AtEnd<'a> = &'a mut dyn FnMut(&str, &Options) -> Completion;

/// The box, parted where the word that is being typed ends.
pub struct Parting<'a> {
    head: &'a str,
    rest: &'a str,
    /// Whether a space has yet to be typed between them, as in `samsung gala|case`.
    lacks_space: bool,
    weight: f32,
}

impl Speller {
    /// The ways to part a box at its caret, or none if its last word is being typed.
    pub(super) fn partings<'a>(&self, text: &'a str, options: &Options) -> Option<Vec<Parting<'a>>> {
        let (caret, _) = text.char_indices().nth(options.caret?)?;
        let (before, after) = text.split_at(caret);
        // A word goes on past the caret to its last letter before a space, so that `wd|-40,` is `wd-40`.
        let attached = after.split(|c: char| c.is_whitespace() || is_unspaced(c)).next().unwrap_or_default();
        let end = words(&text[..caret + attached.len()]).last().map_or(caret, |word| word.end.max(caret));
        let mut partings = vec![Parting { head: &text[..end], rest: &text[end..], lacks_space: false, weight: 1.0 }];

        let is_known =
            |word: &str| self.snapshot.evidence().probability(self.snapshot.vocabulary().find_typed(word)) > 0.0;
        let around = words(text).find(|word| word.start < caret && caret < word.end);
        if let Some(word) = around.filter(|word| is_known(&text[caret..word.end]) && !is_known(&text[word.clone()])) {
            partings.push(Parting { head: before, rest: after, lacks_space: true, weight: 1.0 });
            let is_own_word = text[caret..word.end].chars().count() >= SHORTEST_OWN_WORD;
            partings[usize::from(!is_own_word)].weight = OTHER_PARTING;
        }
        (end < text.len() || partings.len() > 1).then_some(partings)
    }

    pub(super) fn complete_inside(
        &self,
        text: &str,
        partings: &[Parting],
        options: &Options,
        at_end: AtEnd,
    ) -> Completion {
        let mut lines = Vec::new();
        for parting in partings {
            lines.extend(self.lines_at(parting, options, at_end));
        }
        lines.retain(|line| !self.snapshot.rules().forbids(&line.text, text));
        lines.best_first(|line| line.probability);
        lines.truncate(TRIED.max(options.limit));
        for line in lines.iter_mut().filter(|_| self.snapshot.documents().exist()) {
            let found = self.found_by(&line.text, options);
            (line.documents, line.finds_nothing) = (Some(found), found == 0);
            if found == 0 && line.source == Some(SuggestionSource::Document) {
                line.source = Some(SuggestionSource::Words);
            }
        }

        let Some(best) = lines.iter().find(|line| !line.finds_nothing) else {
            return mended(text, lines, options, at_end);
        };
        let results = if options.results > 0 { at_end(&best.text, options).results } else { Vec::new() };
        lines.retain(|line| !line.finds_nothing);
        let mut suggestions = shortlist(lines, options);
        if let Some(field) = &options.scope {
            suggestions.iter_mut().for_each(|line| scopes::add(&self.snapshot, field, line));
        }
        Completion { suggestions, results }
    }

    /// The whole box with each word that may stand at the caret. Their probabilities are only weights.
    fn lines_at(&self, parting: &Parting, options: &Options, at_end: AtEnd) -> Vec<Suggestion> {
        let wide = Options { limit: TRIED.max(options.limit), results: 0, scope: None, ..options.clone() };
        let (later, mut fronts) = (keys(parting.rest), vec![String::new()]);
        if !later.is_empty() {
            fronts.push(format!("{} ", parting.rest.trim()));
        }
        let mut heads: Vec<Suggestion> = Vec::new();
        for front in fronts {
            for line in at_end(&format!("{front}{}", parting.head), &wide) {
                let Some(head) = head_of(&line, front.chars().count(), parting) else { continue };
                match heads.iter_mut().find(|known| bare(&known.text) == bare(&head.text)) {
                    Some(known) => known.probability += head.probability,
                    None => heads.push(head),
                }
            }
        }
        // `samsung ca| case` is not to become `samsung case case`.
        let repeats = |head: &str| keys(head).iter().filter(|word| later.contains(word)).count();
        heads.retain(|head| repeats(&head.text) <= repeats(parting.head));
        for head in &mut heads {
            head.probability *= parting.weight * self.lift(&head.text, parting.rest).powf(LIFT_POWER);
        }
        heads.into_iter().map(|head| whole(head, parting)).collect()
    }

    /// How much likelier the first word of `rest` is after `head` than alone.
    fn lift(&self, head: &str, rest: &str) -> f32 {
        let (evidence, before) = (self.snapshot.evidence(), self.words(head));
        let Some(&next) = self.words(rest).first().filter(|&&next| evidence.probability(next) > 0.0) else {
            return 1.0;
        };
        evidence.in_context(&before, next) / evidence.probability(next)
    }
}

/// The answer where no word at the caret finds anything. Another word may be mistyped or unfinished, which an ordinary
/// list mends. If that finds nothing either, the `guesses` stand.
fn mended(text: &str, guesses: Vec<Suggestion>, options: &Options, at_end: AtEnd) -> Completion {
    if guesses.is_empty() {
        return at_end(text, options);
    }
    let mut first = None;
    for guess in guesses.iter().take(MOST_MENDED) {
        let mut completion = at_end(&guess.text, options);
        completion.retain(|line| !line.finds_nothing);
        for line in completion.iter_mut() {
            line.edits = compose(&guess.edits, &line.edits);
        }
        if !completion.is_empty() {
            return completion;
        }
        first.get_or_insert(completion.results);
    }
    let suggestions = if options.only_matching { Vec::new() } else { shortlist(guesses, options) };
    Completion { suggestions, results: first.unwrap_or_default() }
}

/// The first lines, each text once, with their weights as shares.
fn shortlist(mut lines: Vec<Suggestion>, options: &Options) -> Vec<Suggestion> {
    drop_repeats(&mut lines);
    let all = lines.iter().map(|line| line.probability).sum::<f32>().max(f32::MIN_POSITIVE);
    lines.truncate(options.limit);
    for line in &mut lines {
        line.probability /= all;
    }
    lines
}

/// What a line makes of a box's head, to the end of its last word. The head was typed after `front` code points of other
/// text. There is none if the line puts words among the typed ones, as a title does.
fn head_of(line: &Suggestion, front: usize, parting: &Parting) -> Option<Suggestion> {
    let (in_front, own) = line.edits.split_at(line.edits.partition_point(|edit| edit.typed.end < front));
    let start = in_front.last().map_or(front, |last| last.suggested.end + front - last.typed.end);
    let typed: Vec<char> = parting.head.chars().collect();
    let letters: Vec<char> = line.text.chars().skip(start).collect();
    let spaces = |text: &[char]| text.iter().filter(|c| c.is_whitespace()).count();
    // `reached` is where the typed text ends in the line.
    let (mut edits, mut reached) = (Vec::new(), typed.len());
    for edit in own {
        let from = edit.typed.start.checked_sub(front)?..edit.typed.end - front;
        let to = edit.suggested.start.checked_sub(start)?..edit.suggested.end - start;
        if from.start < typed.len() {
            let added = spaces(letters.get(to.clone())?).saturating_sub(spaces(typed.get(from.clone())?));
            // A fix may put back a space that was lost.
            if added > usize::from(edit.kind != EditKind::Completion) {
                return None;
            }
            reached = reached + to.len() - from.len();
        }
        edits.push(Edit { typed: from, suggested: to, kind: edit.kind });
    }
    // In a script without spaces, the word ends where the line runs into the rest of the box.
    let is_past = |c: char| c.is_whitespace() || (is_unspaced(c) && parting.rest.starts_with(c));
    let end = reached + letters.get(reached..)?.iter().take_while(|&&c| !is_past(c)).count();
    edits.retain(|edit| edit.typed.start < typed.len() || edit.suggested.start < end);
    for edit in &mut edits {
        edit.suggested.end = edit.suggested.end.min(end);
    }
    // The whole box is no popular search, title or pin, though this part of it may be.
    let source = match line.source {
        Some(SuggestionSource::Search | SuggestionSource::Pin) => Some(SuggestionSource::Words),
        Some(SuggestionSource::Title) => Some(SuggestionSource::Document),
        other => other,
    };
    let display = line.display.chars().skip(start).take(end).collect();
    Some(Suggestion { display, edits, source, ..Suggestion::new(letters[..end].iter().collect(), line.probability) })
}

/// A line for the head of a box, as one for all of it.
fn whole(mut line: Suggestion, &Parting { head, rest, lacks_space, .. }: &Parting) -> Suggestion {
    let space = if lacks_space { " " } else { "" };
    if lacks_space {
        let (caret, end) = (head.chars().count(), line.text.chars().count());
        match line.edits.last_mut().filter(|last| last.typed.end == caret) {
            Some(last) => last.suggested.end += 1,
            None => line.edits.push(Edit { typed: caret..caret, suggested: end..end + 1, kind: EditKind::Split }),
        }
    }
    line.text.extend([space, rest]);
    line.display.extend([space, rest]);
    line
}
