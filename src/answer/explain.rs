//! Why the winner won.

use super::explanation::{Explanation, GraphNode};
use super::render::render;
use crate::lattice::{Lattice, Path};
use crate::order::Order;
use crate::rank::features::Change;
use crate::rank::{Candidate, Ranked};
use crate::snapshot::{Mixture, Part, UNSEEN};
use crate::tables::words::vocabulary::WordId;
use crate::trees::named::MISSING;

/// A reason of fewer nats would be shown as zero.
const NEGLIGIBLE: f32 = 0.005;

/// `rounds` are the best paths of each round, and `changes` those that the ranker described.
pub fn explain(lattice: &Lattice, rounds: &[Path], ranked: &[Ranked], changes: &[Change]) -> Explanation {
    let rounds = rounds.iter().map(|path| render(lattice, &Candidate::new(lattice, path.clone()))).collect();
    let mut steps: Vec<usize> = ranked.iter().flat_map(|candidate| candidate.steps()).copied().collect();
    steps.order_by_key(|&step| (lattice.step(step).span().start, step));
    steps.dedup();
    let nodes = steps.into_iter().map(|step| node(lattice, step, ranked)).collect();
    let typed = ranked.iter().find(|candidate| candidate.is_typed());
    let (about, reasons) = match ranked.iter().find(|candidate| !candidate.is_typed()).zip(typed) {
        Some((best, typed)) => (render(lattice, best), reasons(lattice, best, typed, changes)),
        None => Default::default(),
    };
    Explanation { rounds, about, reasons, nodes }
}

fn node(lattice: &Lattice, number: usize, ranked: &[Ranked]) -> GraphNode {
    let (query, step) = (lattice.query(), lattice.step(number));
    let tokens = query.tokens_in(&step.span());
    let chars = |byte: usize| query.text()[..byte].chars().count();
    let (first, last) = (&tokens[0], &tokens[tokens.len() - 1]);
    // Inside a token, a symbol is taken for a code point, which holds for alphabets.
    let start = (chars(first.bytes().start) + step.span().start - first.span().start).min(chars(first.bytes().end) - 1);
    let end = chars(last.bytes().end).saturating_sub(last.span().end - step.span().end).max(start + 1);
    let text = if step.is_typed() { first.key().to_owned() } else { lattice.spell(&[number]) };
    let through = ranked.iter().filter(|candidate| candidate.steps().contains(&number));
    GraphNode {
        typed: start..end,
        text,
        probability: through.map(Ranked::probability).sum(),
        round: step.round(),
        chosen: ranked[0].steps().contains(&number),
    }
}

/// The log probability of some words if `part` were the only evidence.
fn by_itself(evidence: &Mixture, part: Part, words: &[WordId]) -> f32 {
    let words: Vec<_> = words.iter().map(|&word| evidence.word(word)).collect();
    let each = words.iter().enumerate().map(|(at, &word)| {
        let alone = if word.id() == WordId::UNKNOWN { UNSEEN } else { part.evidence().probability(word).max(UNSEEN) };
        let context = part.evidence().context(&words[at.saturating_sub(1)..at], word);
        context.map_or(alone, |context| evidence.settings().smoothing.probability(&context, alone)).ln()
    });
    each.sum::<f32>() + part.evidence().score(&words)
}

fn reasons(lattice: &Lattice, best: &Ranked, typed: &Ranked, changes: &[Change]) -> Vec<(String, f32)> {
    let (evidence, weights, mut reasons) = (lattice.snapshot().evidence(), lattice.weights(), Vec::new());
    for part in evidence.parts() {
        let nats = by_itself(evidence, part, best.words()) - by_itself(evidence, part, typed.words());
        reasons.push((part.evidence().name().to_owned(), nats));
    }
    let (ours, theirs) = (lattice.signals(&best.path().nodes), lattice.signals(&typed.path().nodes));
    let correlation =
        best.changes().iter().filter_map(|&change| changes.get(change)).map(|change| change.meant.most_correlation);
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
    for (name, nats) in others {
        if nats.abs() >= NEGLIGIBLE {
            reasons.push((name.to_owned(), nats));
        }
    }
    let odds = best.probability().max(UNSEEN) / typed.probability().max(UNSEEN);
    reasons.push(("all together, as ranked".into(), odds.ln()));
    reasons
}
