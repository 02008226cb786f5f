//! Chooses the corrections that are worth showing, and what to do with the first (qSpell §9).

use super::correction::Verdict;
use super::filters::{is_blocked, is_matched};
use super::options::Options;
use super::render::render_among;
use super::suggestion::{EditKind, Suggestion};
use super::writing::Forms;
use crate::lattice::Lattice;
use crate::query::Token;
use crate::rank::Ranked;
use crate::rank::features::Change;

/// The probability from which a suggestion may replace the query.
const SURE: f32 = 0.97;
/// Less likely suggestions are not worth showing.
const NEGLIGIBLE: f32 = 0.001;
/// A spacing variant with this share of the winner's probability is offered beside it.
const PLAUSIBLE: f32 = 0.1;

/// `changes` are those that the ranker described. `finds` tells whether a text finds a document by way of the owner's synonyms.
pub fn verdict(
    lattice: &Lattice,
    ranked: &[Ranked],
    changes: &[Change],
    options: &Options,
    finds: &dyn Fn(&str) -> bool,
) -> (Verdict, Vec<Suggestion>) {
    let mut suggestions = worth_showing(lattice, ranked, options, finds);
    let Some((best, others)) = suggestions.split_first() else { return (Verdict::Unknown, suggestions) };
    let letters = |suggestion: &Suggestion| suggestion.text.to_lowercase().replace(' ', "");
    let variant = others
        .iter()
        .position(|other| other.probability >= PLAUSIBLE * best.probability && letters(other) == letters(best));
    let is_unknown = lattice.query().tokens().iter().any(Token::is_unknown);
    let is_by_rule = best.edits.iter().all(|edit| edit.kind == EditKind::Rule);
    // However likely the fix, to search for another medicine without asking is too great a risk.
    let is_risky = ranked[0].changes().iter().filter_map(|&at| changes.get(at)).any(Change::may_be_another_name);
    let verdict = match best.edits[..] {
        [] if is_unknown => Verdict::Unknown,
        [] => Verdict::Correct,
        _ if is_by_rule || (best.probability >= SURE && variant.is_none() && !is_risky) => Verdict::Replace,
        _ => Verdict::Offer,
    };
    if let Some(variant) = variant {
        suggestions[1..=variant + 1].rotate_right(1);
    }
    suggestions.truncate(options.limit);
    (verdict, suggestions)
}

fn worth_showing(
    lattice: &Lattice,
    ranked: &[Ranked],
    options: &Options,
    finds: &dyn Fn(&str) -> bool,
) -> Vec<Suggestion> {
    let (mut suggestions, mut forms) = (Vec::<Suggestion>::new(), Forms::default());
    for (rank, candidate) in ranked.iter().enumerate() {
        let is_wanted =
            rank == 0 || candidate.probability() >= NEGLIGIBLE || (candidate.is_typed() && suggestions.is_empty());
        // Past the limit, only a spacing variant of the best may still come in.
        let is_too_late = |best: &Suggestion| {
            suggestions.len() >= options.limit && candidate.probability() < PLAUSIBLE * best.probability
        };
        if !is_wanted || suggestions.first().is_some_and(is_too_late) {
            continue;
        }
        let suggestion = render_among(lattice, candidate, candidate.probability(), &mut forms);
        if options.only_matching && !is_matched(lattice, candidate) && !finds(&suggestion.text) {
            continue;
        }
        let is_allowed = candidate.is_typed() || !is_blocked(lattice, &suggestion);
        if is_allowed && suggestions.iter().all(|other| other.text != suggestion.text) {
            suggestions.push(suggestion);
        }
    }
    // An identifier that was replaced may be right after all.
    let (query, doubt) = (lattice.query(), 1.0 - lattice.query().certainty());
    if doubt >= NEGLIGIBLE && !options.only_matching {
        let place = suggestions.partition_point(|other| other.probability > doubt);
        suggestions.insert(place, Suggestion::new(query.text().into(), doubt));
    }
    suggestions
}
