//! Writes a candidate out as the typed text with edits, so all else stays byte for byte.

use std::ops::Range;

use super::answer::{Edit, EditKind, Suggestion};
use super::lattice::Lattice;
use super::query::{Kind, Token};
use super::rank::{Candidate, Segment};
use crate::evidence::counted::Side;
use crate::evidence::vocabulary::WordId;
use crate::text::case::follow;
use crate::text::words::{self, needs_space};

struct Writer<'a> {
    typed: &'a str,
    /// How far the typed text has been used, in bytes and in code points.
    bytes: usize,
    chars: usize,
    written: usize,
    suggestion: Suggestion,
}

impl Writer<'_> {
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
}

impl Lattice<'_> {
    /// The candidate as a suggestion, with the words of `more` after it.
    pub fn render(&self, candidate: &Candidate, more: &[WordId]) -> Suggestion {
        let (typed, tokens) = (self.query.text, &self.query.tokens);
        let suggestion = Suggestion {
            text: String::with_capacity(typed.len() + 16),
            probability: candidate.score,
            edits: Vec::new(),
        };
        let mut writer = Writer { typed, bytes: 0, chars: 0, written: 0, suggestion };
        let (mut segments, mut at, mut word) = (candidate.segments.iter().peekable(), 0, 0);
        while let Some(token) = tokens.get(at) {
            // Letters and digits that were typed as one come apart where the evidence has them apart.
            let is_glued = at > 0
                && tokens[at - 1].bytes.end == token.bytes.start
                && token.kind != Kind::Unspaced
                && tokens[at - 1].kind != Kind::Unspaced;
            if is_glued && self.is_beside(candidate.words[word - 1], Side::After, candidate.words[word]) {
                writer.replace(token.bytes.start..token.bytes.start, " ", EditKind::Split);
            }
            if let Some(segment) = segments.next_if(|segment| segment.tokens.start == at) {
                self.write_segment(&mut writer, candidate, segment);
                (at, word) = (segment.tokens.end, segment.words.end);
            } else {
                if let Some(kind) = token.rewritten {
                    writer.replace(token.bytes.clone(), &follow(&typed[token.bytes.clone()], &token.key), kind);
                }
                (at, word) = (at + 1, word + 1);
            }
        }
        writer.copy_to(typed.len());

        for text in candidate.words[word..].iter().chain(more).map(|&word| self.snapshot.vocabulary.text(word)) {
            let last = writer.suggestion.text.chars().next_back().filter(|last| !last.is_whitespace());
            let space =
                if last.is_some_and(|last| needs_space(last.encode_utf8(&mut [0; 4]), text)) { " " } else { "" };
            let added = format!("{space}{text}");
            writer.replace(
                typed.len()..typed.len(),
                &if self.query.is_shouted() { added.to_uppercase() } else { added },
                EditKind::Completion,
            );
        }
        writer.suggestion
    }

    fn write_segment(&self, writer: &mut Writer, candidate: &Candidate, segment: &Segment) {
        let tokens: &[Token] = &self.query.tokens[segment.tokens.clone()];
        let (first, bytes) = (&tokens[0], tokens[0].bytes.start..tokens[tokens.len() - 1].bytes.end);
        let typed = &self.query.text[bytes.clone()];
        let key =
            words::join(candidate.words[segment.words.clone()].iter().map(|&word| self.snapshot.vocabulary.text(word)));
        let text = if self.query.is_shouted() { key.to_uppercase() } else { follow(typed, &key) };
        let is_respelled =
            candidate.steps[segment.steps.clone()].iter().any(|&step| self.steps[step].signals.respelled > 0.0);
        let is_open = segment.tokens.end > self.closed;
        if let Some(rest) =
            key.strip_prefix(&first.key).filter(|_| is_open && tokens.len() == 1 && first.rewritten.is_none())
        {
            let is_shouted = text == key.to_uppercase();
            return writer.replace(
                bytes.end..bytes.end,
                &if is_shouted { rest.to_uppercase() } else { rest.into() },
                EditKind::Completion,
            );
        }
        let kind = match segment.words.len() {
            _ if first.rewritten == Some(EditKind::Layout) => EditKind::Layout,
            _ if is_respelled => EditKind::Spelling,
            _ if is_open => EditKind::Completion,
            words if words > tokens.len() => EditKind::Split,
            _ => EditKind::Merge,
        };
        writer.replace(bytes, &text, kind);
    }

    /// Whether the suggestion brings in a blocked word or phrase.
    pub fn is_blocked(&self, suggestion: &Suggestion) -> bool {
        self.snapshot.rules.blocked_in(&suggestion.text) > self.snapshot.rules.blocked_in(self.query.text)
    }

    /// Whether one document holds every word of the candidate that the query requires.
    pub fn is_matched(&self, candidate: &Candidate, more: &[WordId]) -> bool {
        let steps = candidate.steps.iter().map(|&step| &self.steps[step]);
        let is_required =
            |start: usize| self.query.tokens.get(self.query.owner(start)).is_none_or(|token| !token.optional);
        let required = steps.filter(|step| is_required(step.span.start)).flat_map(|step| &step.words).chain(more);
        let (corpus, required): (_, Vec<WordId>) = (&self.snapshot.corpus, required.copied().collect());
        match required[..] {
            [] => candidate.words.iter().any(|&word| corpus.totals(word).entries > 0),
            _ => corpus.together(&required, usize::MAX) > 0.0,
        }
    }
}
