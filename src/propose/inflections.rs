//! Regular forms of known words that no text has: `напыщенные` for `напыщеные`, where the documents
//! have only `напыщенный`. English needs none of this, since its lexicon lists every form.

use super::near::{Among, reach};
use super::source::{Focus, Source, Workspace};
use crate::evidence::morphology::RegularForm;
use crate::lattice::{Coined, Step};
use crate::snapshot::Snapshot;
use crate::tables::vocabulary::WordId;
use crate::text::distance::Pattern;

const SHORTEST: usize = 6;
/// With another ending, a known word is as far off as the fix of a word that is this much longer.
const EXTRA_LENGTH: usize = 3;
/// How many near words are inflected, and how many of their forms become steps.
const MOST_KIN: usize = 8;
const MOST: usize = 2;
/// The least that the shares of a form's known kin must add up to.
const REGULAR: f32 = 0.15;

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
        let Some(pattern) = Pattern::new(symbols).filter(|_| !is_explained) else { return };

        let mut found: Vec<Coined> = Vec::new();
        let near = work.lookups.near(symbols, reach(symbols.len() + EXTRA_LENGTH), Among::Own, token);
        for kin in near.iter().map(|near| near.word).filter(|&word| is_fit(snapshot, word)).take(MOST_KIN) {
            snapshot.morphology().forms(snapshot.vocabulary().symbols(kin), |form| {
                let is_near = form.symbols.len().abs_diff(symbols.len()) <= 1 && pattern.distance(form.symbols) == 1;
                if is_near && found.iter().all(|other| other.symbols != form.symbols) {
                    found.extend(coin(snapshot, kin, &form));
                }
            });
        }
        found.sort_by(|a, b| b.probability.total_cmp(&a.probability));
        for coined in found.into_iter().take(MOST) {
            work.lattice.add_coined(token, coined);
        }
    }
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
    Some(Coined { key: stem[..form.stem].iter().chain(ending).collect(), symbols: form.symbols.into(), probability })
}
