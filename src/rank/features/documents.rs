//! Word correlation (MaxPaths §2.2.4): how some words go together in documents, in any order.

use foldhash::HashMap;

use super::fit::Fit;
use super::surroundings::{Window, WindowWords};
use crate::query::Purpose;
use crate::snapshot::settings::Stage;
use crate::snapshot::{Origin, Snapshot};
use crate::tables::words::vocabulary::WordId;
use crate::trees::named::MISSING;

/// How many documents hold both words, for the pairs that were asked about so far.
#[derive(Default)]
pub struct Correlations(HashMap<(WordId, WordId), f32>);

impl Correlations {
    pub fn size(&self) -> usize {
        self.0.len()
    }
}

/// Measures how the word at `rarest` goes with the words around the change.
pub fn add_correlation(
    fit: &mut Fit,
    snapshot: &Snapshot,
    purpose: Purpose,
    window: &Window,
    rarest: usize,
    cache: &mut Correlations,
) {
    // With no corpus, the words of one user's searches stand in for a document.
    let mut parts =
        snapshot.evidence().all().filter(|part| purpose == Purpose::Correction || part.origin() != Origin::Log);
    let Some((text, total)) = parts.find_map(|part| Some((part, part.documents(&[])?))) else { return };
    if !snapshot.runs(Stage::Correlation) {
        return;
    }
    let holding = |words: &[WordId]| text.documents(words).unwrap_or(0.0);
    let (word, inside) = (window.words[rarest], &window.inside);
    let holders = holding(&[word]);
    let (mut all, mut fewest) = (window.words[inside.clone()].iter().copied().collect::<WindowWords>(), holders);
    for &other in window.words[..inside.start].iter().chain(&window.words[inside.end..]).filter(|_| holders > 0.0) {
        let others = holding(&[other]);
        if others == 0.0 || snapshot.vocabulary().is_stop_word(other) {
            continue;
        }
        let both = *cache.0.entry((word.min(other), word.max(other))).or_insert_with(|| holding(&[word, other]));
        // Half a document is added to both sides, so that rare words prove little.
        let correlation = ((both + 0.5) / (holders * others / total + 0.5)).ln();
        fit.most_correlation = fit.most_correlation.max(correlation);
        fit.least_correlation =
            if fit.least_correlation == MISSING { correlation } else { fit.least_correlation.min(correlation) };
        fewest = fewest.min(both);
        all.push(other);
    }
    let is_exact = fewest == 0.0 || all.len() == 1 || (all.len() == 2 && inside.len() == 1);
    // A keystroke has no time to intersect more than two lists.
    fit.together = if is_exact || purpose == Purpose::Completion { fewest } else { holding(&all) }.ln_1p();
}
