//! The ways to write a name: `St.` and `Saint`, `&` and `and`, with dots or an apostrophe, and by its initials.

use super::finder::{Finder, MOST_WAYS, Source};
use super::restatement::{Reason, Restatement};
use crate::query::token::{Kind, Token};
use crate::text::terms::is_mark;

/// The longest word that is joined to another with no space, as in `K&R` and `D'Amato`.
const LONGEST_JOINED: usize = 2;
/// The shortest name after an apostrophe.
const SHORTEST_ELIDED: usize = 3;
/// The fewest letters that are tried with dots, as `U.S.` has, or with an article and without.
const SHORTEST: usize = 2;
/// The prior of a title that has the typed initials. They may as well be a typo.
const BY_INITIALS: f32 = 0.5;

/// An unknown word that is an elided one and the next: `damato`.
pub struct Elisions;

impl Source for Elisions {
    fn mends(&self) -> bool {
        true
    }

    fn add(&self, finder: &mut Finder) {
        let (evidence, vocabulary) = (finder.snapshot.evidence(), finder.snapshot.vocabulary());
        for token in finder.words().filter(|token| evidence.probability(vocabulary.find(&token.key)) == 0.0) {
            let cuts = (1..=LONGEST_JOINED).filter_map(|at| token.key.split_at_checked(at));
            for (elided, name) in cuts.filter(|(_, name)| name.len() >= SHORTEST_ELIDED) {
                let (first, text) = (vocabulary.find(&format!("{elided}'")), format!("{elided}'{name}"));
                let is_meant = if finder.is_open(token.bytes.end) {
                    first.is_own() && finder.uses(&text, true) > 0 && finder.uses(&token.key, true) == 0
                } else {
                    // Before a consonant the two are one word.
                    evidence.is_seen([first, vocabulary.find(name)]) || evidence.is_seen([vocabulary.find(&text)])
                };
                if is_meant {
                    finder.found.push(Restatement::new(token.bytes(), text, Reason::Accents));
                    break;
                }
            }
        }
    }
}

/// `St` may be a saint or a street, so a neighbour must say which.
pub struct Abbreviations;

impl Source for Abbreviations {
    fn add(&self, finder: &mut Finder) {
        for token in finder.tokens() {
            for other in finder.snapshot.language().same_abbreviated(token.key()) {
                let has_dot = finder.query.text()[token.bytes.end..].starts_with(". ");
                finder.weigh_beside(Restatement::spelling(
                    token.bytes.start..token.bytes.end + usize::from(has_dot),
                    other,
                ));
            }
        }
    }
}

/// `&` for `and`, and an article that is written as one with its noun.
pub struct LittleWords;

impl Source for LittleWords {
    fn add(&self, finder: &mut Finder) {
        let language = finder.snapshot.language();
        for token in finder.tokens() {
            if language.is_and(token.key())
                && let [Some(before), Some(after)] = finder.beside(&token.bytes)
            {
                let context = before.bytes.start..after.bytes.end;
                finder.weigh(Restatement::spelling(token.bytes(), "&"), context.clone());
                if before.key.len() <= LONGEST_JOINED {
                    finder.weigh(Restatement::spelling(before.bytes.end..after.bytes.start, "&"), context);
                }
            }
            if let Some(other) = language.with_other_article(token.key())
                && other.chars().count().min(token.key.chars().count()) >= SHORTEST
            {
                finder.weigh_alone_and_beside(finder.open(token.bytes(), other));
            }
        }
    }
}

/// A word may be the letters of `F.E.A.R.`, or the initials of a title.
pub struct Initials;

impl Source for Initials {
    fn add(&self, finder: &mut Finder) {
        for token in
            finder.tokens().filter(|token| token.span.len() >= SHORTEST && token.key.chars().all(char::is_alphabetic))
        {
            let is_dotted = |form: &str| form.split(is_mark).all(|part| part.chars().count() == 1);
            if token.kind == Kind::Word
                && !finder.is_open(token.bytes.end)
                && let Some(form) = finder.snapshot.terms().usual(finder.query.symbols_of(token), is_dotted)
            {
                finder.weigh_alone_and_beside(Restatement::spelling(token.bytes(), form.text.to_lowercase()));
            }
            if finder.snapshot.kinds().corpus().totals(token.word).entries == 0 {
                add_titles(finder, token);
            }
        }
    }
}

fn add_titles(finder: &mut Finder, token: &Token) {
    let (snapshot, documents) = (finder.snapshot, finder.snapshot.documents());
    let titled = documents.cards().with_initials(token.key()).filter(|&document| documents.is_visible(document));
    let cards: Vec<_> = titled.take(MOST_WAYS).filter_map(|document| documents.cards().get(document)).collect();
    // One title may spell a word of the language by chance.
    let fewest = 1 + usize::from(snapshot.evidence().is_listed(token.word));
    if cards.len() < fewest || finder.uses(token.key(), finder.is_open(token.bytes.end)) > 0 {
        return;
    }
    let space = if finder.query.text()[token.bytes.end..].starts_with(char::is_numeric) { " " } else { "" };
    for (_, card) in cards {
        let name = snapshot.language().initialled(&card.title).to_lowercase() + space;
        finder.weigh_alone(Restatement { prior: BY_INITIALS, ..Restatement::spelling(token.bytes(), name) });
    }
}
