//! All that is offered for a box.

use std::ops::{Deref, DerefMut};

use super::suggestion::Suggestion;
use crate::results::Hit;

/// All that is offered for a box. It can be used as its list of suggestions: `completion[0]` is the best.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Completion {
    /// Best first.
    pub suggestions: Vec<Suggestion>,
    /// As many documents as [`Options::results`](crate::Options::results) asks for, best first.
    pub results: Vec<Hit>,
}

impl Deref for Completion {
    type Target = Vec<Suggestion>;

    fn deref(&self) -> &Self::Target {
        &self.suggestions
    }
}

impl DerefMut for Completion {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.suggestions
    }
}

impl IntoIterator for Completion {
    type Item = Suggestion;
    type IntoIter = std::vec::IntoIter<Suggestion>;

    fn into_iter(self) -> Self::IntoIter {
        self.suggestions.into_iter()
    }
}

impl<'a> IntoIterator for &'a Completion {
    type Item = &'a Suggestion;
    type IntoIter = std::slice::Iter<'a, Suggestion>;

    fn into_iter(self) -> Self::IntoIter {
        self.suggestions.iter()
    }
}
