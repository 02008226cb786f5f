//! Makes ranked completions into a list worth showing: whole phrases where they are likely,
//! nothing twice, and nothing that ends on a stop word.

use super::continuations::{Continuation, DOMINANT, POSSIBLE, continuations, is_stop};
use super::filters::{is_blocked, is_matched};
use super::options::Options;
use super::render::render;
use super::suggestion::Suggestion;
use crate::lattice::Lattice;
use crate::rank::Candidate;
use crate::text::symbols::symbols;
use crate::text::words::fold;

pub fn list(lattice: &Lattice, ranked: &[Candidate], options: &Options) -> Vec<Suggestion> {
    let mut entries: Vec<(f32, &Candidate, _)> = Vec::new();
    let fewest_typos = ranked.first().map_or(0, |best| typos_kept(lattice, best));
    for (rank, candidate) in ranked.iter().enumerate() {
        if candidate.probability() >= POSSIBLE || typos_kept(lattice, candidate) <= fewest_typos {
            for (more, share) in ways_to_show(lattice, candidate, rank, options) {
                entries.push((share * candidate.probability(), candidate, more));
            }
        }
    }
    entries.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (mut list, mut shown) = (Vec::new(), Vec::new());
    for (probability, candidate, more) in entries {
        if list.len() == options.limit {
            break;
        }
        let suggestion = Suggestion { probability, ..render(lattice, candidate, &more) };
        // Texts that differ only in spaces, accents or apostrophes are the same suggestion.
        let letters = symbols(&fold(&suggestion.text.replace(' ', "")));
        if !shown.contains(&letters)
            && !is_blocked(lattice, &suggestion)
            && (!options.only_matching || is_matched(lattice, candidate, &more))
        {
            shown.push(letters);
            list.push(suggestion);
        }
    }
    list
}

/// What is shown after a candidate: nothing, some continuations, or both.
fn ways_to_show(lattice: &Lattice, candidate: &Candidate, rank: usize, options: &Options) -> Vec<Continuation> {
    let bare = (Vec::new(), 1.0);
    if !lattice.is_open_ended() {
        return if candidate.is_typed() { Vec::new() } else { vec![bare] };
    }
    let is_cut_off = candidate.words().last().is_some_and(|&word| is_stop(lattice.snapshot().vocabulary(), word));
    let mut ways = Vec::new();
    if is_cut_off || (rank < options.limit && candidate.probability() >= POSSIBLE) {
        ways = continuations(lattice, candidate.words());
        ways.retain(|(words, _)| !options.only_matching || is_matched(lattice, candidate, words));
    }
    if is_cut_off || ways.first().is_some_and(|first| first.1 >= DOMINANT) {
        return ways.into_iter().take(1).map(|(words, _)| (words, 1.0)).collect();
    }
    ways.insert(0, bare);
    ways
}

/// How many words a candidate leaves as typed that are unknown, or are known as typos.
fn typos_kept(lattice: &Lattice, candidate: &Candidate) -> usize {
    let typed = candidate.steps().iter().map(|&step| lattice.step(step)).filter(|step| step.is_typed());
    typed.filter(|step| step.signals().unknown > 0.0 || lattice.snapshot().is_typo(step.first_word())).count()
}
