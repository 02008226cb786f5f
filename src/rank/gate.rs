//! Lets plainly right words out before any lookup. A few trees guess, from what is at hand about a
//! word and its neighbours, whether the whole search and ranking would change it.

use super::second_pass::EAGERNESS;
use crate::lattice::Lattice;
use crate::query::{Kind, Token};
use crate::snapshot::Origin;
use crate::tables::counts::counted::Side;
use crate::trees::Scorer;
use crate::trees::named::{MISSING, flag, named_numbers};

/// The log odds of a change under which a word is passed.
const PASS: f32 = -6.0;

named_numbers! {
    /// What is at hand about a known word. Counts and probabilities are logs.
    GateFeatures, MISSING, {
        length,
        tokens,
        frequency,
        /// Its count in the documents and in the log, if the index has those.
        in_corpus,
        in_log,
        english_class,
        is_listed,
        doubt,
        is_typo,
        is_only_searched,
        /// How many users have retyped it as something else.
        retyped,
        /// The lift from the word before, whether the pair is seen, and that word's frequency.
        lift_before,
        seen_before,
        frequency_before,
        lift_after,
        seen_after,
        frequency_after,
        /// How many of the triples that hold it are seen, and how many are not.
        triples,
        unseen_triples,
        /// The frequency of the word that it makes with the one before, and with the one after.
        joined_before,
        joined_after,
        /// How many of its neighbours are unknown.
        unknown_beside,
    }
}

/// What is at hand about token `at`, if the gate may pass it at all.
pub fn describe(lattice: &Lattice, at: usize) -> Option<GateFeatures> {
    let (snapshot, query) = (lattice.snapshot(), lattice.query());
    let (evidence, tokens) = (snapshot.evidence(), query.tokens());
    let (token, word) = (&tokens[at], tokens[at].word());
    if token.kind() != Kind::Word || !token.is_known() || !token.fields().is_empty() {
        return None;
    }
    let mut features = GateFeatures {
        length: token.span().len() as f32,
        tokens: tokens.len() as f32,
        frequency: token.probability().ln(),
        is_listed: flag(evidence.is_listed(word)),
        doubt: snapshot.about(word).doubt(),
        is_typo: flag(snapshot.about(word).is_typo()),
        is_only_searched: flag(snapshot.about(word).is_only_searched()),
        retyped: (snapshot.retyped().of(&[word]).map(|pair| pair.users as f32).sum::<f32>()).ln_1p(),
        triples: 0.0,
        unseen_triples: 0.0,
        unknown_beside: tokens[at.saturating_sub(1)..tokens.len().min(at + 2)]
            .iter()
            .filter(|token| token.is_unknown())
            .count() as f32,
        ..GateFeatures::default()
    };
    if snapshot.language().has_built_in_words() {
        features.english_class = snapshot.vocabulary().built_in_class(word).into();
    }
    for text in evidence.texts() {
        match text.origin() {
            Origin::Corpus => features.in_corpus = (text.count([word]) as f32).ln_1p(),
            Origin::Log => features.in_log = (text.count([word]) as f32).ln_1p(),
            _ => {}
        }
    }
    if let Some(before) = query.word_beside(at, Side::Before) {
        let edge = lattice.edge(before, word);
        (features.lift_before, features.seen_before) = (edge.lift, flag(edge.seen));
        features.frequency_before = tokens[at - 1].probability().ln();
    }
    if let Some(after) = query.word_beside(at, Side::After) {
        let edge = lattice.edge(word, after);
        (features.lift_after, features.seen_after) = (edge.lift, flag(edge.seen));
        features.frequency_after = tokens[at + 1].probability().ln();
    }
    for run in tokens[at.saturating_sub(2)..tokens.len().min(at + 3)].windows(3) {
        let words = [0, 1, 2].map(|n| run[n].word());
        let has_pairs = || lattice.edge(words[0], words[1]).seen && lattice.edge(words[1], words[2]).seen;
        if run.iter().all(Token::is_known) && has_pairs() && evidence.is_seen(words) {
            features.triples += 1.0;
        } else {
            features.unseen_triples += 1.0;
        }
    }
    (features.joined_before, features.joined_after) = (joined(lattice, at), joined(lattice, at + 1));
    Some(features)
}

/// The log frequency of the word that token `at` makes with the one before it.
fn joined(lattice: &Lattice, at: usize) -> f32 {
    let (query, evidence) = (lattice.query(), lattice.snapshot().evidence());
    let Some(token) = query.tokens().get(at).filter(|token| token.joins()) else { return MISSING };
    let symbols = &query.symbols()[query.tokens()[at - 1].span().start..token.span().end];
    let probability = evidence.spellings(symbols).map(|word| evidence.probability(word)).fold(0.0, f32::max);
    if probability > 0.0 { probability.ln() } else { MISSING }
}

/// For each token, whether nothing need be looked up for it.
pub fn passed(lattice: &Lattice, gate: &Scorer, eagerness: f32) -> Vec<bool> {
    let bar = PASS - EAGERNESS * eagerness.max(0.0);
    let is_passed = |at: usize| match describe(lattice, at) {
        Some(features) => gate.trees(&features.to_array()) < bar,
        None => lattice.query().tokens()[at].kind() == Kind::Fixed,
    };
    (0..lattice.query().tokens().len()).map(is_passed).collect()
}
