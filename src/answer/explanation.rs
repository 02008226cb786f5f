//! How a correction was reached, as a caller gets it.

use std::ops::Range;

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
