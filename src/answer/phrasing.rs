//! Writes the phrases in a line as the corpus writes them: `Ken Burns`, though `burns` is mostly a verb, and
//! `Birch & Stone`.

use std::ops::Range;

use super::restated::compose;
use super::suggestion::{Edit, EditKind, Suggestion};
use crate::snapshot::{Form, Match, Snapshot};
use crate::tables::words::vocabulary::WordId;
use crate::text::symbols::letters;
use crate::text::terms::is_term;
use crate::text::words::words;

/// Under a filter, so many visible documents are read to vouch for an `&`.
const READ: usize = 32;

pub fn write_phrases(snapshot: &Snapshot, line: &mut Suggestion) {
    let places: Vec<Range<usize>> = words(&line.text).collect();
    let keys: Vec<WordId> = places.iter().map(|at| snapshot.vocabulary().find_typed(&line.text[at.clone()])).collect();
    // It goes from the end, so that what it puts in moves no word that is still to come.
    let mut end = keys.len();
    while end > 1 {
        let Some((start, phrase)) = snapshot.documents().ending(&keys[..end]).filter(|found| found.0 + 1 < end) else {
            end -= 1;
            continue;
        };
        let writing = snapshot.documents().phrases().merit(phrase).writing;
        for at in (start..end).rev() {
            // Hidden documents have had their say in the capitals.
            if let Some(has_capital) = writing.has_capital(at - start).filter(|_| !snapshot.evidence().is_private()) {
                set_capital(snapshot, line, places[at].clone(), phrase, has_capital);
            }
            let has_ampersand = at > start && writing.has_ampersand_before(at - start);
            if has_ampersand
                && &line.text[places[at - 1].end..places[at].start] == " "
                && may_show_ampersand(snapshot, [keys[at - 1], keys[at]])
            {
                insert(line, places[at].start, "& ");
            }
        }
        end = start;
    }
}

/// Shows a word of a phrase with a capital, or with none. Inner capitals, as in `iPad`, stay.
fn set_capital(snapshot: &Snapshot, line: &mut Suggestion, bytes: Range<usize>, phrase: u32, has_capital: bool) {
    let Some(shown) = line.display.get(bytes.clone()).filter(|shown| !is_term(shown)) else { return };
    let lower = shown.to_lowercase();
    let written = if has_capital { with_capital(snapshot, &lower, phrase) } else { Some(&*lower) };
    if let Some(written) = written.filter(|written| written.len() == bytes.len()) {
        line.display.replace_range(bytes, written);
    }
}

/// The form of a word that the most of a phrase's documents have: `TABLE` for `create table`, and not `Table`.
fn with_capital<'a>(snapshot: &'a Snapshot, word: &str, phrase: u32) -> Option<&'a str> {
    let (documents, mut forms) = (snapshot.documents(), Vec::new());
    snapshot.terms().each(&letters(word), |form| {
        if form.text.starts_with(char::is_uppercase) && form.text.to_lowercase() == word {
            forms.push(form);
        }
    });
    let holders = |form: &Form| documents.count_phrase(&documents.holding_any(&[form.id]), phrase);
    match forms[..] {
        [only] => Some(only.text),
        _ => forms.iter().max_by_key(|form| (holders(form), form.documents, form.text)).map(|form| form.text),
    }
}

/// Under a filter, a visible title must have the two words with `&` between them.
fn may_show_ampersand(snapshot: &Snapshot, pair: [WordId; 2]) -> bool {
    if !snapshot.evidence().is_filtered() {
        return true;
    }
    let (documents, joined) = (snapshot.documents(), pair.map(|word| snapshot.vocabulary().text(word)).join(" & "));
    let holders = documents.holding(&pair, Match::Exact).sample(READ);
    let mut cards = holders.into_iter().filter_map(|document| documents.cards().get(document));
    cards.any(|(_, card)| card.names().any(|name| name.to_lowercase().contains(&joined)))
}

fn insert(line: &mut Suggestion, byte: usize, text: &str) {
    let at = line.text[..byte].chars().count();
    let edit = Edit { typed: at..at, suggested: at..at + text.chars().count(), kind: EditKind::Completion };
    line.edits = compose(&line.edits, &[edit]);
    line.text.insert_str(byte, text);
    line.display.insert_str(byte, text);
}
