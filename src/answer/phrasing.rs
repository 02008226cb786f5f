//! Writes the phrases in a line as the corpus writes them: `Ken Burns`, though `burns` is mostly a verb, and
//! `Birch & Stone`.

use std::ops::Range;

use super::restated::compose;
use super::suggestion::{Edit, EditKind, Suggestion};
use crate::snapshot::{Form, Match, Snapshot};
use crate::tables::documents::phrases::Writing;
use crate::tables::words::vocabulary::WordId;
use crate::text::symbols::letters;
use crate::text::terms::is_term;
use crate::text::words::words;

/// Under a filter, so many visible documents are read to vouch for an `&`.
const READ: usize = 32;
/// A form in capitals suits its neighbour unless another is more than this many times commoner, as `Bulb` is beside `LED`.
const RIVAL: u32 = 8;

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
        // Hidden documents have had their say in the capitals.
        if !snapshot.evidence().is_private() {
            set_capitals(snapshot, &mut line.display, &places[start..end], phrase, writing);
        }
        for at in (start + 1..end).rev() {
            if writing.has_ampersand_before(at - start)
                && &line.text[places[at - 1].end..places[at].start] == " "
                && may_show_ampersand(snapshot, [keys[at - 1], keys[at]])
            {
                insert(line, places[at].start, "& ");
            }
        }
        end = start;
    }
}

/// Shows each word of a phrase with a capital, or with none. Inner capitals, as in `iPad`, stay.
fn set_capitals(snapshot: &Snapshot, display: &mut String, places: &[Range<usize>], phrase: u32, writing: Writing) {
    let mut all = Vec::new();
    for (at, bytes) in places.iter().enumerate() {
        let (Some(shown), Some(has_capital)) = (display.get(bytes.clone()), writing.has_capital(at)) else { return };
        if !is_term(shown) {
            let lower = shown.to_lowercase();
            all.push((bytes, has_capital.then(|| with_capitals(snapshot, &lower, phrase)), lower));
        }
    }
    let is_shouted = |form: &&(u32, &str)| form.1.len() > 1 && !form.1.contains(char::is_lowercase);
    let has_shouted_word = all.iter().any(|(_, forms, _)| forms.iter().flatten().take(1).any(|form| is_shouted(&form)));
    for (bytes, forms, lower) in &all {
        let written = match forms.as_deref() {
            None => lower.as_str(),
            Some([]) => continue,
            // Beside `CREATE` it is `TABLE`, though `Table` is somewhat commoner.
            Some(forms @ [best, ..]) => {
                let is_rival = |form: &&(u32, &str)| has_shouted_word && form.0 > 0 && RIVAL * form.0 >= best.0;
                forms.iter().filter(is_shouted).find(is_rival).unwrap_or(best).1
            }
        };
        if written.len() == bytes.len() {
            display.replace_range((*bytes).clone(), written);
        }
    }
}

/// The forms of a word that start with a capital, each after how many of a phrase's documents have it, commonest first.
fn with_capitals<'a>(snapshot: &'a Snapshot, word: &str, phrase: u32) -> Vec<(u32, &'a str)> {
    let (documents, mut forms) = (snapshot.documents(), Vec::new());
    snapshot.terms().each(&letters(word), |form| {
        if form.text.starts_with(char::is_uppercase) && form.text.to_lowercase() == word {
            forms.push(form);
        }
    });
    // A form that has no rival need not be counted.
    let holders = |form: &Form| {
        if forms.len() > 1 { documents.count_phrase(&documents.holding_any(&[form.id]), phrase) } else { 1 }
    };
    let mut counted: Vec<_> = forms.iter().map(|form| (holders(form), form.text)).collect();
    counted.sort_unstable_by(|a, b| b.cmp(a));
    counted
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
