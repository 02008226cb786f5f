//! What nobody means to type, and is taken out before anything else is read.

use unicode_normalization::UnicodeNormalization;

use super::finder::{Finder, Source};
use super::restatement::{Reason, Restatement};
use crate::query::token::Purpose;
use crate::snapshot::Snapshot;
use crate::text::han;
use crate::text::words::{fold, words};

/// Marks that have no width, and come along with pasted text. The joiners, which some scripts need, are not among them.
fn is_invisible(c: char) -> bool {
    matches!(c, '\u{200B}' | '\u{200E}' | '\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}' | '\u{2066}'..='\u{2069}' | '\u{FEFF}')
}

/// Latin letters of full width, and katakana of half width.
fn has_other_width(c: char) -> bool {
    matches!(c, '\u{FF10}'..='\u{FF19}' | '\u{FF21}'..='\u{FF3A}' | '\u{FF41}'..='\u{FF5A}' | '\u{FF66}'..='\u{FF9F}')
}

pub struct Pasted;

impl Source for Pasted {
    fn mends(&self) -> bool {
        true
    }

    fn add(&self, finder: &mut Finder) {
        let text = finder.query.text();
        if text.is_ascii() {
            return;
        }
        add_invisible(finder.snapshot, text, &mut finder.found);
        // What a completion adds is of the usual width, and a word must have just one.
        let start = text.trim_end_matches(has_other_width).len();
        if finder.query.purpose() == Purpose::Completion && start < text.len() {
            finder.found.push(Restatement::new(start..text.len(), text[start..].nfkc().collect(), Reason::Keyed));
        }
    }
}

/// Such a mark goes, unless all that it does is to part two words that are not also written as one.
fn add_invisible(snapshot: &Snapshot, text: &str, all: &mut Vec<Restatement>) {
    let is_known = |word: &str| snapshot.evidence().probability(snapshot.vocabulary().find(&fold(word))) > 0.0;
    for (at, mark) in text.match_indices(is_invisible) {
        let (before, after) = (&text[..at], &text[at + mark.len()..]);
        let before = &before[before.trim_end_matches(char::is_alphanumeric).len()..];
        let after = &after[..after.len() - after.trim_start_matches(char::is_alphanumeric).len()];
        let joined = format!("{before}{after}");
        let parts_words = is_known(before) && is_known(after) && words(&joined).count() == 1 && !is_known(&joined);
        all.push(Restatement::new(at..at + mark.len(), if parts_words { " " } else { "" }.into(), Reason::Keyed));
    }
}

/// An input method shows `shouji` as `shou'ji` or `shou ji`.
pub struct Syllables;

impl Source for Syllables {
    fn mends(&self) -> bool {
        true
    }

    fn add(&self, finder: &mut Finder) {
        let (snapshot, text, purpose) = (finder.snapshot, finder.query.text(), finder.query.purpose());
        if !snapshot.language().is_typed_in_pinyin() {
            return;
        }
        let is_syllable = |word: &str| han::of_syllable(word).next().is_some();
        let is_word = |word: &str| snapshot.evidence().is_seen([snapshot.vocabulary().find(word)]);
        for (at, mark) in text.match_indices(['\'', ' ']) {
            let (before, after) = (&text[..at], &text[at + 1..]);
            let before = &before[before.trim_end_matches(|c: char| c.is_ascii_lowercase()).len()..];
            let rest = after.trim_start_matches(|c: char| c.is_ascii_lowercase());
            let after = &after[..after.len() - rest.len()];
            let is_begun = purpose == Purpose::Completion && rest.is_empty() && (1..=2).contains(&after.len());
            if is_syllable(before) && (is_syllable(after) || is_begun) && (mark == "'" || !is_word(before)) {
                finder.found.push(Restatement::new(at..at + 1, String::new(), Reason::Keyed));
            }
        }
    }
}
