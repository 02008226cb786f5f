//! Writes a candidate out as the typed text with edits, so all else stays byte for byte.

use std::ops::Range;

use super::phrasing::write_phrases;
use super::suggestion::{Edit, EditKind, Suggestion};
use super::writing::{Forms, write_marks, write_terms};
use crate::lattice::{Lattice, Path};
use crate::offer::{Offer, Reading, Tail};
use crate::query::{Ending, Kind, Rewrite, Token};
use crate::rank::{Candidate, Segment};
use crate::tables::documents::doc_set::DocSet;
use crate::tables::words::vocabulary::WordId;

use crate::text::words::needs_space;

struct Writer<'a> {
    typed: &'a str,
    /// How far the typed text has been used, in bytes and in code points.
    bytes: usize,
    chars: usize,
    written: usize,
    /// Whether the last word so far has lost its vowel, as `l'` has.
    ends_on_elision: bool,
    suggestion: Suggestion,
}

impl<'a> Writer<'a> {
    fn copy_to(&mut self, end: usize) {
        let piece = &self.typed[self.bytes..end];
        self.suggestion.text.push_str(piece);
        let length = piece.chars().count();
        (self.bytes, self.chars, self.written) = (end, self.chars + length, self.written + length);
    }

    fn replace(&mut self, bytes: Range<usize>, text: &str, kind: EditKind) {
        self.copy_to(bytes.start);
        if self.typed[bytes.clone()] == *text {
            return;
        }
        let (chars, written) =
            (self.chars + self.typed[bytes.clone()].chars().count(), self.written + text.chars().count());
        let (typed, suggested) = (self.chars..chars, self.written..written);
        match self.suggestion.edits.last_mut() {
            Some(last) if typed.is_empty() && last.kind == kind && last.suggested.end == suggested.start => {
                last.suggested.end = written
            }
            _ => self.suggestion.edits.push(Edit { typed, suggested, kind }),
        }
        self.suggestion.text.push_str(text);
        (self.bytes, self.chars, self.written) = (bytes.end, chars, written);
    }

    /// Adds a word after the text, with a space if it needs one.
    fn append(&mut self, word: &str) {
        let last = self.suggestion.text.chars().next_back().filter(|last| !last.is_whitespace());
        // Any other apostrophe ends its word: it stands for feet, or closes a quote.
        let ends_word = self.suggestion.text.ends_with('\'') && !self.ends_on_elision;
        let space = if ends_word || last.is_some_and(|last| needs_space(last.encode_utf8(&mut [0; 4]), word)) {
            " "
        } else {
            ""
        };
        self.replace(self.typed.len()..self.typed.len(), &format!("{space}{word}"), EditKind::Completion);
    }

    fn new(typed: &'a str, probability: f32) -> Self {
        let suggestion = Suggestion::new(String::with_capacity(2 * typed.len()), probability);
        Self { typed, bytes: 0, chars: 0, written: 0, ends_on_elision: false, suggestion }
    }

    /// Copies the rest of the text, adds the words of `more`, and writes the terms.
    fn finish<'s>(
        mut self,
        lattice: &Lattice<'s>,
        more: &[WordId],
        holders: Option<&DocSet>,
        forms: &mut Forms<'s>,
    ) -> Suggestion {
        self.copy_to(self.typed.len());
        let last = self.suggestion.text.rsplit(|c: char| !c.is_alphabetic() && c != '\'').next().unwrap_or_default();
        self.ends_on_elision = last.ends_with('\'') && lattice.snapshot().vocabulary().find_typed(last).is_own();
        for &word in more {
            let (key, case) = (lattice.snapshot().vocabulary().text(word), lattice.snapshot().language().case());
            if lattice.query().is_shouted() {
                self.append(&case.capitals(self.typed, key))
            } else {
                self.append(key)
            }
            self.ends_on_elision = key.ends_with('\'');
        }
        write_terms(lattice.snapshot(), &mut self.suggestion, holders, forms);
        self.suggestion
    }
}

/// The text of a candidate.
pub fn render(lattice: &Lattice, candidate: &Candidate) -> String {
    render_among(lattice, candidate, 0.0, &mut Forms::default()).text
}

/// A candidate as one of an answer's several suggestions.
pub(super) fn render_among<'a>(
    lattice: &Lattice<'a>,
    candidate: &Candidate,
    probability: f32,
    forms: &mut Forms<'a>,
) -> Suggestion {
    let (query, mut writer) = (lattice.query(), Writer::new(lattice.query().text(), probability));
    writer.suggestion.probability *= query.certainty();
    let written = write_tokens(lattice, &mut writer, candidate, query.tokens());
    writer.finish(lattice, &candidate.words()[written..], None, forms)
}

/// An offer as a suggestion, or `None` if it adds and changes nothing. Its terms are written as in
/// `holders`, if those documents are given.
pub fn render_offer<'a>(
    lattice: &mut Lattice<'a>,
    reading: &Reading,
    offer: &Offer,
    holders: Option<&DocSet>,
    forms: &mut Forms<'a>,
) -> Option<Suggestion> {
    let (query, mut steps) = (lattice.query(), reading.steps().to_vec());
    let (mut writer, mut tokens, mut more) = (Writer::new(query.text(), offer.probability), query.tokens(), &[][..]);
    if let Some(tail) = &offer.tail {
        tokens = &tokens[..tokens.partition_point(|token| token.bytes().end <= tail.start)];
        steps.retain(|_| !tokens.is_empty());
    } else {
        more = &offer.words[reading.words().len()..];
        if query.ending() == Ending::InWord {
            steps.push(lattice.add_ending(reading.start(), *more.split_off_first()?, reading.prefix()?.len())?);
        }
    }
    let candidate = Candidate::new(lattice, Path { nodes: steps, score: 0.0 });
    write_tokens(lattice, &mut writer, &candidate, tokens);
    if let Some(Tail { start, text, is_respelled }) = &offer.tail {
        let end = query.text().len();
        match text.strip_prefix(&query.text()[*start..]) {
            Some(rest) => writer.replace(end..end, rest, EditKind::Completion),
            None => {
                writer.replace(*start..end, text, if *is_respelled { EditKind::Spelling } else { EditKind::Completion })
            }
        }
    }
    let mut suggestion = writer.finish(lattice, more, holders, forms);
    if offer.tail.is_none() {
        write_marks(lattice.snapshot(), &mut suggestion);
    }
    write_phrases(lattice.snapshot(), &mut suggestion);
    (query.ending() == Ending::InWord || offer.tail.is_some() || !suggestion.edits.is_empty()).then_some(suggestion)
}

/// Writes what a candidate makes of the first `tokens`, and gives how many of its words that took.
fn write_tokens(lattice: &Lattice, writer: &mut Writer, candidate: &Candidate, tokens: &[Token]) -> usize {
    let (typed, evidence, words) = (lattice.query().text(), lattice.snapshot().evidence(), candidate.words());
    let (mut segments, mut at, mut word) = (candidate.segments().iter().peekable(), 0, 0);
    while let Some(token) = tokens.get(at) {
        // Letters and digits that were typed as one come apart where the evidence has them apart.
        if at > 0 && is_glued(&tokens[at - 1], token) && evidence.is_seen([words[word - 1], words[word]]) {
            writer.replace(token.bytes().start..token.bytes().start, " ", EditKind::Split);
        }
        if let Some(segment) = segments.next_if(|segment| segment.tokens.start == at) {
            write_segment(lattice, writer, candidate, segment);
            (at, word) = (segment.tokens.end, segment.words.end);
            continue;
        }
        if let Some(rewrite) = token.rewritten() {
            let in_users_case = || lattice.snapshot().language().case().follow(&typed[token.bytes()], token.key());
            let (text, kind) = match rewrite {
                Rewrite::Rule => (in_users_case(), EditKind::Rule),
                Rewrite::Accents => (in_users_case(), EditKind::Accents),
                Rewrite::Marks => (token.key().into(), EditKind::Split),
                Rewrite::Identifier => (token.key().into(), EditKind::Spelling),
            };
            writer.replace(token.bytes(), &text, kind);
        }
        (at, word) = (at + 1, word + 1);
    }
    word
}

fn is_glued(before: &Token, token: &Token) -> bool {
    before.bytes().end == token.bytes().start
        && !before.key().ends_with('\'')
        && before.kind() != Kind::Unspaced
        && token.kind() != Kind::Unspaced
}

fn write_segment(lattice: &Lattice, writer: &mut Writer, candidate: &Candidate, segment: &Segment) {
    let (query, steps) = (lattice.query(), &candidate.steps()[segment.steps.clone()]);
    let tokens = &query.tokens()[segment.tokens.clone()];
    let (first, bytes) = (&tokens[0], tokens[0].bytes().start..tokens[tokens.len() - 1].bytes().end);
    let key = lattice.spell(steps);
    let (case, typed) = (lattice.snapshot().language().case(), &query.text()[bytes.clone()]);
    let text = if query.is_shouted() { case.capitals(query.text(), &key) } else { case.follow(typed, &key) };
    let is_unfinished = segment.tokens.end > query.finished().len();
    if is_unfinished
        && tokens.len() == 1
        && first.rewritten().is_none()
        && let Some(rest) = key.strip_prefix(first.key())
    {
        let rest =
            if text == case.capitals(query.text(), &key) { case.capitals(query.text(), rest) } else { rest.into() };
        return writer.replace(bytes.end..bytes.end, &rest, EditKind::Completion);
    }
    let kind = if let [step] = steps
        && lattice.step(*step).signals().respelled > 0.0
        && lattice.step(*step).signals().edits == 0.0
    {
        EditKind::Accents
    } else if steps.iter().any(|&step| lattice.step(step).signals().respelled > 0.0) {
        EditKind::Spelling
    } else if is_unfinished {
        EditKind::Completion
    } else if segment.words.len() > tokens.len() {
        EditKind::Split
    } else {
        EditKind::Merge
    };
    writer.replace(bytes, &text, kind);
}
