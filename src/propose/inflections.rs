//! Regular forms of known words that no text has: `напыщенные` for `напыщеные`, where the documents
//! have only `напыщенный`. English needs none of this, since its lexicon lists every form.

use super::near::{Among, reach};
use super::source::{Focus, Source, Workspace};
use crate::evidence::morphology::RegularForm;
use crate::lattice::{Coined, Step};
use crate::order::Order;
use crate::query::Token;
use crate::snapshot::Snapshot;
use crate::tables::words::vocabulary::WordId;
use crate::text::distance::Pattern;
use crate::text::symbols::symbols;

const SHORTEST: usize = 6;
/// With another ending, a known word is as far off as the fix of a word that is this much longer.
const EXTRA_LENGTH: usize = 3;
/// How many near words are inflected.
const MOST_KIN: usize = 8;
/// How many of their forms become steps.
const MOST_FORMS: usize = 2;
/// The least that the shares of a form's known kin must add up to.
const REGULAR: f32 = 0.15;

/// A suffix is kept while the stem is mended if this share of words have it.
const COMMON_SUFFIX: f32 = 3e-4;
/// How many such suffixes of one word are tried.
const MOST_CUTS: usize = 2;
/// A shorter stem is one edit from too many others.
const SHORTEST_STEM: usize = 4;
/// The new stem must be this many times commoner than the typed one.
const COMMONER: f32 = 10.0;

pub struct Inflections;

impl Source for Inflections {
    fn for_token(&mut self, work: &mut Workspace, focus: &Focus) {
        let (token, snapshot) = (focus.token, work.lattice.snapshot());
        let symbols = work.lattice.query().symbols_of(token);
        // A model that has no weight for such forms was fitted without them.
        let is_priced = work.lattice.weights().coined != 0.0;
        if !is_priced || !focus.is_unsettled_word() || token.is_known() || symbols.len() < SHORTEST {
            return;
        }
        let is_plain_fix =
            |step: &Step| step.span() == token.span() && step.words().len() == 1 && step.signals().edits <= 1.0;
        let is_explained = work.lattice.steps()[focus.first_step..].iter().any(is_plain_fix);
        let Some(pattern) = Pattern::new(symbols) else { return };
        let mut found = with_other_stems(work, token);
        let near = if is_explained {
            Vec::new()
        } else {
            work.lookups.near(symbols, reach(symbols.len() + EXTRA_LENGTH), Among::Own, token)
        };
        for kin in near.iter().map(|near| near.word).filter(|&word| is_fit(snapshot, word)).take(MOST_KIN) {
            snapshot.morphology().forms(snapshot.vocabulary().symbols(kin), |form| {
                let is_near = form.symbols.len().abs_diff(symbols.len()) <= 1 && pattern.distance(form.symbols) == 1;
                if is_near && found.iter().all(|other| other.symbols != form.symbols) {
                    found.extend(coin(snapshot, kin, &form));
                }
            });
        }
        found.best_first(|coined| coined.probability);
        for coined in found.into_iter().take(MOST_FORMS + 1) {
            work.lattice.add_coined(token, coined);
        }
    }
}

/// The token's own suffix after each word that the rest of it is one edit from.
fn with_other_stems(work: &mut Workspace, token: &Token) -> Vec<Coined> {
    let (snapshot, all, mut found) =
        (work.lattice.snapshot(), work.lattice.query().symbols_of(token), Vec::<Coined>::new());
    let (evidence, vocabulary) = (snapshot.evidence(), snapshot.vocabulary());
    let mut cuts: Vec<(f32, usize, &str)> = Vec::new();
    for (at, _) in token.key().char_indices().skip(1) {
        let length = symbols(&token.key()[..at]).len();
        if (SHORTEST_STEM..all.len()).contains(&length) {
            cuts.push((snapshot.morphology().suffix_share(&all[length..]), length, &token.key()[at..]));
        }
    }
    cuts.best_first(|cut| cut.0);
    for &(share, length, suffix) in cuts.iter().take(MOST_CUTS).filter(|cut| cut.0 >= COMMON_SUFFIX) {
        let as_typed = evidence.spellings(&all[..length]).map(|word| evidence.probability(word)).fold(0.0, f32::max);
        let near = work.lookups.near(&all[..length], 1, Among::Own, token);
        for stem in near.iter().filter(|near| near.edits == 1 && is_fit(snapshot, near.word)).take(MOST_FORMS) {
            let (form, probability) =
                ([vocabulary.symbols(stem.word), &all[length..]].concat(), evidence.probability(stem.word));
            let is_new = form != all
                && evidence.spellings(&form).next().is_none()
                && found.iter().all(|other| other.symbols != form);
            if is_new && probability > COMMONER * as_typed {
                let key = format!("{}{suffix}", vocabulary.text(stem.word));
                found.push(Coined { key, symbols: form, probability: probability * share, analogy: 0.0 });
            }
        }
    }
    found
}

fn is_fit(snapshot: &Snapshot, word: WordId) -> bool {
    snapshot.evidence().probability(word) > 0.0
        && !(snapshot.about(word).is_typo() || snapshot.about(word).is_offensive() || snapshot.about(word).is_blocked())
}

/// Spells a form of `kin` out, if it is new and its kin speak for it.
fn coin(snapshot: &Snapshot, kin: WordId, form: &RegularForm) -> Option<Coined> {
    let (evidence, vocabulary) = (snapshot.evidence(), snapshot.vocabulary());
    let (mut shares, mut probability) = (0.0, 0.0);
    snapshot.morphology().kin(vocabulary, form.symbols, |other, share| {
        if let Some(other) = evidence.spellings(other).next() {
            shares += share;
            probability += share * evidence.probability(other);
        }
    });
    if shares < REGULAR || evidence.spellings(form.symbols).next().is_some() {
        return None;
    }
    // Only where each letter is one symbol can a key be cut where its symbols are.
    let letters = |word: WordId| {
        Some(Vec::from_iter(vocabulary.text(word).chars())).filter(|all| all.len() == vocabulary.symbols(word).len())
    };
    let (stem, example) = (letters(kin)?, letters(WordId(form.example))?);
    let ending = &example[example.len() - (form.symbols.len() - form.stem)..];
    Some(Coined {
        key: stem[..form.stem].iter().chain(ending).collect(),
        symbols: form.symbols.into(),
        probability,
        analogy: 0.0,
    })
}
