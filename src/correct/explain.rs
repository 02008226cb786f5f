//! Why the winner won.

use std::ops::Range;

use super::features::Change;
use super::graph::Path;
use super::lattice::{Lattice, Signals, UNSEEN};
use super::named::MISSING;
use super::rank::Candidate;
use crate::evidence::vocabulary::WordId;
use crate::text::words;

/// How a correction was reached. The names and numbers are for people to read, and may change.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Explanation {
    /// The best reading after each round.
    pub rounds: Vec<String>,
    /// The suggestion that `reasons` are about: the best one that differs from the query.
    pub about: String,
    /// What each kind of evidence says for it (above zero) or against it, in nats.
    pub reasons: Vec<(String, f32)>,
    /// The nodes of the correction graph that lie on the paths that were ranked.
    pub nodes: Vec<GraphNode>,
}

/// A reading of one stretch of the query.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct GraphNode {
    /// The stretch, in code points of the typed text.
    pub typed: Range<usize>,
    /// What it is read as.
    pub text: String,
    /// The probability of the paths through it.
    pub probability: f32,
    /// The round that added it, from 1.
    pub round: u32,
    /// Whether the first suggestion passes through it.
    pub chosen: bool,
}

impl Lattice<'_> {
    pub fn explain(&mut self, rounds: &[Path], ranked: &[Candidate], changes: &[Change]) -> Explanation {
        let rounds = rounds.iter().map(|path| self.render(&self.candidate(path.clone()), &[]).text).collect();
        let mut steps: Vec<usize> = ranked.iter().flat_map(|candidate| candidate.steps.iter().copied()).collect();
        steps.sort_by_key(|&step| (self.steps[step].span.start, step));
        steps.dedup();
        let nodes = steps.into_iter().map(|step| self.node(step, ranked)).collect();
        let typed = ranked.iter().find(|candidate| candidate.segments.is_empty());
        let (about, reasons) = match ranked.iter().find(|candidate| !candidate.segments.is_empty()).zip(typed) {
            Some((best, typed)) => (self.render(best, &[]).text, self.reasons(best, typed, changes)),
            None => Default::default(),
        };
        Explanation { rounds, about, reasons, nodes }
    }

    fn node(&self, number: usize, ranked: &[Candidate]) -> GraphNode {
        let (query, step) = (self.query, &self.steps[number]);
        let tokens = query.tokens_in(&step.span);
        let chars = |byte: usize| query.text[..byte].chars().count();
        let (first, last) = (&tokens[0], &tokens[tokens.len() - 1]);
        // Inside a token, a symbol is taken for a code point, which holds for alphabets.
        let start = (chars(first.bytes.start) + step.span.start - first.span.start).min(chars(first.bytes.end) - 1);
        let end = chars(last.bytes.end).saturating_sub(last.span.end - step.span.end).max(start + 1);
        GraphNode {
            typed: start..end,
            text: if step.is_typed {
                first.key.clone()
            } else {
                words::join(step.words.iter().map(|&word| self.snapshot.vocabulary.text(word)))
            },
            probability: ranked
                .iter()
                .filter(|candidate| candidate.steps.contains(&number))
                .map(|candidate| candidate.score)
                .sum(),
            round: step.round,
            chosen: ranked[0].steps.contains(&number),
        }
    }

    fn reasons(&mut self, best: &Candidate, typed: &Candidate, changes: &[Change]) -> Vec<(String, f32)> {
        let snapshot = self.snapshot;
        let mut reasons = Vec::new();
        for part in &snapshot.mix {
            // The log probability of some words if this were the only evidence.
            let alone = |words: &[WordId]| {
                let words: Vec<_> = words.iter().map(|&word| snapshot.vocabulary.word(word)).collect();
                let each = words.iter().enumerate().map(|(at, &word)| {
                    let probability =
                        if word.id == WordId::UNKNOWN { UNSEEN } else { part.evidence.probability(word).max(UNSEEN) };
                    let context = part.evidence.context(&words[at.saturating_sub(1)..at], word);
                    context
                        .map_or(probability, |context| snapshot.settings.smoothing.probability(&context, probability))
                        .ln()
                });
                each.sum::<f32>() + part.evidence.score(&words)
            };
            reasons.push((part.evidence.name().to_owned(), alone(&best.words) - alone(&typed.words)));
        }
        let (ours, theirs, weights): (Signals, Signals, _) =
            (self.signals(&best.path.nodes), self.signals(&typed.path.nodes), self.weights);
        let correlation =
            best.changes.iter().filter_map(|&change| changes.get(change)).map(|change| change.meant.most_correlation);
        let others = [
            ("error model", -ours.channel),
            ("spacing", weights.splits * ours.splits + weights.merges * ours.merges),
            ("phonetics", weights.sounds_alike * ours.sounds_alike),
            ("expressions", weights.expressions * (ours.expressions - theirs.expressions)),
            (
                "fields",
                weights.off_field * (ours.off_field - theirs.off_field)
                    + weights.in_phrase * (ours.in_phrase - theirs.in_phrase),
            ),
            ("reformulations", ours.reformulated),
            ("distributional similarity", ours.confusion),
            ("word correlation", correlation.filter(|&value| value != MISSING).sum()),
        ];
        reasons.extend(
            others.into_iter().filter(|(_, nats)| nats.abs() >= 0.005).map(|(name, nats)| (name.to_owned(), nats)),
        );
        reasons.push(("all together, as ranked".into(), (best.score.max(1e-9) / typed.score.max(1e-9)).ln()));
        reasons
    }
}
