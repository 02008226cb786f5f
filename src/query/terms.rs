//! Reads terms as wholes. A known one never changes, one that has lost its marks gets them back,
//! and an unknown identifier gives way to a near one. The letters and digits of a part number stay.

use std::ops::Range;

use super::token::{Kind, Purpose, Rewrite, Token, replace, within};
use crate::snapshot::{Form, Snapshot, Typed};
use crate::text::symbols::{letters, symbols};
use crate::text::terms::{self, is_identifier, is_mark, is_part_number, is_term};
use crate::text::words::{chunks, fold};

/// A word is taken for a term without its marks if at least this share of its parts' uses is that term.
const USUAL: f32 = 0.5;
/// A word that the index has gives way only to a term that is this many times commoner.
const COMMONER: u32 = 20;
/// English words up to this class of SCOWL's are meant as typed: `resign` is not `re-sign`.
const EVERYDAY: u8 = 40;
/// How much likelier an identifier is for each edit less.
const EDIT_ODDS: f32 = 100.0;
/// How much likelier it is for having the typed marks, and again for the typed letter case.
const MARK_ODDS: f32 = 10.0;
/// The odds that an identifier of known words is right though the index lacks it, against a near one with a single use.
const NEW_OF_KNOWN_WORDS: f32 = 0.005;
/// The same odds where one of its words is unknown, and so is likelier a typo.
const NEW_OF_UNKNOWN_WORDS: f32 = 0.00005;
/// Many search engines find a name without its hyphens, and about half of the people who leave them out mean to.
const NAME_WITH_MARKS: f32 = 0.6;
/// No identifier of known words is replaced without asking.
const MOST_CERTAIN_OF_KNOWN_WORDS: f32 = 0.9;
/// How many of the words under a prefix are looked at.
const LOOKED_AT: usize = 64;

/// Makes the mark that a box ends on a part of its last word, if some word of the index goes on so: `women'`.
pub fn take_last_mark(snapshot: &Snapshot, text: &str, tokens: &mut [Token]) {
    let Some(last) = tokens.last_mut().filter(|last| last.rewritten.is_none() && last.kind != Kind::Unspaced) else {
        return;
    };
    if !matches!(&text[last.bytes.end..], "'" | "’" | "&" | "+" | "$" | "!") {
        return;
    }
    let (key, vocabulary) = (fold(&text[last.bytes.start..]), snapshot.vocabulary());
    let goes_on_so = |word| snapshot.evidence().is_seen([word]) && vocabulary.text(word).starts_with(&key);
    let mut under = vocabulary.own().flat_map(|tier| tier.starting(&symbols(&key)).take(LOOKED_AT));
    if goes_on_so(vocabulary.find(&key))
        || under.any(|word| vocabulary.spellings(vocabulary.symbols(word)).any(goes_on_so))
    {
        (last.bytes.end, last.key, last.kind) = (text.len(), key, Kind::Fixed);
    }
}

/// Reads each term of the text, and gives the probability that its changes are right.
pub fn read(snapshot: &Snapshot, text: &str, tokens: &mut Vec<Token>, purpose: Purpose) -> f32 {
    let mut certainty = 1.0;
    for chunk in chunks(text) {
        // What is still being typed is left to the completions.
        if (purpose == Purpose::Completion && chunk.end == text.len())
            || text[chunk.clone()].starts_with(['#', '@', '$'])
        {
            continue;
        }
        let inside = &tokens[within(tokens, &chunk)];
        // Search syntax may stand before the first token, as in `title:pg_dump`.
        let Some(first) = inside.first().filter(|first| first.bytes.start >= chunk.start) else { continue };
        let start = chunk.start + text[chunk.start..first.bytes.start].trim_end_matches('_').len();
        for run in terms::runs(&text[start..chunk.end]) {
            certainty *= read_run(snapshot, text, start + run.start..start + run.end, tokens);
        }
    }
    certainty
}

fn read_run(snapshot: &Snapshot, text: &str, bytes: Range<usize>, tokens: &mut Vec<Token>) -> f32 {
    let (typed, places) = (&text[bytes.clone()], within(tokens, &bytes));
    let is_protected = |token: &Token| snapshot.rules().protected.at_start([token.key()].into_iter()).is_some();
    let is_taken = |token: &Token| {
        token.kind == Kind::Address
            || token.rewritten.is_some()
            || is_protected(token)
            || token.bytes.start < bytes.start
            || token.bytes.end > bytes.end
    };
    if places.is_empty() || !typed.contains(char::is_alphabetic) || tokens[places.clone()].iter().any(is_taken) {
        return 1.0;
    }
    if is_term(typed) && snapshot.terms().is_written(typed) {
        for token in &mut tokens[places] {
            token.kind = Kind::Fixed;
        }
        return 1.0;
    }
    let fix = with_marks(snapshot, typed).map(|form| {
        (form, if is_part_number(typed) || is_identifier(form.text) { 1.0 } else { NAME_WITH_MARKS }, Rewrite::Marks)
    });
    let fix = fix.or_else(|| near_identifier(snapshot, typed, &tokens[places.clone()]));
    let Some((form, certainty, rewrite)) = fix else {
        if (is_part_number(typed) || typed.contains('_')) && uses_as_word(snapshot, typed) == 0 {
            tokens[places.start].is_unknown_term = tokens[places.clone()].iter().all(|token| token.kind == Kind::Fixed);
        }
        return 1.0;
    };
    replace(tokens, places.clone(), bytes, terms::follow(typed, form.text), Kind::Fixed, Some(rewrite));
    tokens[places.start].parts = snapshot.terms().words(form);
    certainty
}

/// How often some text has what was typed as a single word.
fn uses_as_word(snapshot: &Snapshot, typed: &str) -> u32 {
    let (evidence, word) = (snapshot.evidence(), snapshot.vocabulary().find(&fold(typed)));
    evidence.texts().map(|text| text.count([word])).fold(0, u32::saturating_add)
}

/// The term that has the typed letters and digits, if it is written with other marks.
fn with_marks<'a>(snapshot: &'a Snapshot, typed: &str) -> Option<Form<'a>> {
    // A number stays as typed, whatever follows it.
    if typed.starts_with(char::is_numeric) {
        return None;
    }
    let (terms, vocabulary) = (snapshot.terms(), snapshot.vocabulary());
    let form = terms.usual(&letters(typed), |form| form.contains(is_mark) && !form.contains('@'))?;
    if !terms.may_replace(form) {
        return None;
    }
    if is_part_number(typed) {
        return (form.uses() > COMMONER * uses_as_word(snapshot, typed)).then_some(form);
    }
    if typed.contains(is_mark) {
        return (is_identifier(typed) || is_identifier(form.text)).then_some(form);
    }
    let word = vocabulary.find(&fold(typed));
    let is_word = match vocabulary.built_in_class(word) {
        0 => snapshot.evidence().is_listed(word),
        class => class <= EVERYDAY || form.uses() == 1,
    };
    let is_usual = || terms.share(form, &terms.words(form)) >= USUAL;
    // If the corpus has a name both ways, both are right.
    let as_word = uses_as_word(snapshot, typed);
    let is_commoner = form.uses() > COMMONER * as_word
        && (as_word <= 1 || is_identifier(form.text) || snapshot.kinds().corpus().totals(word).entries <= 1);
    (!is_word && is_commoner && is_usual()).then_some(form)
}

/// The likeliest identifier near an unknown one, and the probability that it was meant.
fn near_identifier<'a>(snapshot: &'a Snapshot, typed: &str, tokens: &[Token]) -> Option<(Form<'a>, f32, Rewrite)> {
    if !is_identifier(typed) || uses_as_word(snapshot, typed) > 0 {
        return None;
    }
    let marks = |text: &str| text.chars().filter(|&c| is_mark(c)).collect::<String>();
    let mut near: Vec<(f32, Form)> = Vec::new();
    for (form, edits) in snapshot.terms().near(typed, Typed::Whole, is_identifier) {
        if snapshot.terms().may_replace(form) {
            let by_marks = if marks(form.text) == marks(typed) { 1.0 } else { 1.0 / MARK_ODDS };
            let same_case = form.text.contains(char::is_lowercase) == typed.contains(char::is_lowercase);
            let by_case = if same_case { 1.0 } else { 1.0 / MARK_ODDS };
            near.push((form.uses() as f32 * by_marks * by_case / EDIT_ODDS.powi(edits as i32), form));
        }
    }
    let (weight, best) = near.iter().copied().max_by(|a, b| a.0.total_cmp(&b.0).then(a.1.text.cmp(b.1.text)))?;
    let rivals: f32 =
        near.iter().filter(|(_, form)| !form.text.eq_ignore_ascii_case(best.text)).map(|rival| rival.0).sum();
    let evidence = snapshot.evidence();
    let are_words = tokens.iter().all(|token| evidence.probability(evidence.vocabulary().find(&token.key)) > 0.0);
    let as_typed = if are_words { NEW_OF_KNOWN_WORDS } else { NEW_OF_UNKNOWN_WORDS };
    let certainty =
        (weight / (weight + rivals + as_typed)).min(if are_words { MOST_CERTAIN_OF_KNOWN_WORDS } else { 1.0 });
    (weight > as_typed).then_some((best, certainty, Rewrite::Identifier))
}
