//! Iterative correction (Cucerzan and Brill 2004, §4 and §5), on one growing graph.
//!
//! Each round feeds its best paths back to the sources of readings. Since every round adds to the
//! same graph, the last search pools the paths of all of them, scored against the query as first typed.

use crate::lattice::{Lattice, Limits, Path};
use crate::propose::{NearCache, Proposer, Tokens, sources};
use crate::snapshot::settings::Stage;

/// How many of a round's best paths are fed back.
const FED_BACK: usize = 3;

pub struct Found {
    /// The last round's paths, best first.
    pub paths: Vec<Path>,
    pub best_of_each_round: Vec<Path>,
}

/// Fills the graph and searches it until the best path stands still, returns to an earlier one,
/// or the rounds run out.
pub fn search(lattice: &mut Lattice, limits: Limits, passed: &[bool], cache: Option<&mut NearCache>) -> Found {
    if !passed.is_empty() && !passed.contains(&false) {
        let typed = lattice.typed_path();
        return Found { paths: vec![typed.clone()], best_of_each_round: vec![typed] };
    }
    let settings = lattice.snapshot().settings();
    let rounds = if settings.runs(Stage::Iteration) { settings.rounds } else { 1 };
    let known_words_wait = settings.known_words_wait && rounds > 1;
    let sources = sources(lattice.snapshot(), lattice.query());
    let mut proposer = Proposer::new(lattice, sources, passed, cache);
    proposer.read_tokens(if known_words_wait { Tokens::Suspects } else { Tokens::All });
    proposer.finish_round();

    let mut found = Found { paths: Vec::new(), best_of_each_round: Vec::new() };
    for round in 1..=rounds {
        found.paths = proposer.lattice().best_paths(limits);
        let Some(best) = found.paths.first() else { break };
        let is_repeat = found.best_of_each_round.iter().any(|earlier| earlier.nodes == best.nodes);
        found.best_of_each_round.push(best.clone());
        if round == rounds || (is_repeat && !(known_words_wait && round == 2)) {
            break;
        }
        let revision = proposer.lattice().revision();
        proposer.next_round();
        if known_words_wait && round == 1 {
            proposer.read_tokens(Tokens::Others);
        }
        proposer.feed_back(&found.paths[..found.paths.len().min(FED_BACK)]);
        proposer.finish_round();
        if proposer.lattice().revision() == revision {
            break;
        }
    }
    found
}
