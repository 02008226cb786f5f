//! What a caller can ask for.

use crate::snapshot::filter::Filter;

/// What a caller can ask for with each query.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The most suggestions to give: 5 by default, and at most 100.
    pub limit: usize,
    /// The field that the query is searched in, such as `from`.
    pub field: Option<String>,
    /// Give only suggestions whose words some one document holds.
    pub only_matching: bool,
    /// From -1 (cautious) to 1 (eager), in place of the index's setting.
    pub eagerness: Option<f32>,
    /// Explain a correction.
    pub explain: bool,
    /// Fields and values. Words come only from the documents that have, for each field named, one
    /// of its values. The fields must be among [`Sources::filterable`](crate::Sources::filterable).
    pub filter: Vec<(String, String)>,
    /// How many documents [`Speller::complete`](crate::Speller::complete) gives beside its suggestions: at most 20.
    pub results: usize,
    /// A filterable field. Each completion then has its commonest values there.
    pub scope: Option<String>,
    /// This searcher's earlier searches, latest first: at most 50. Nothing is kept of them.
    pub history: Vec<String>,
    /// Where in the text the searcher is typing, in code points. The word there is completed. By default, and past
    /// the end, it is the end.
    pub caret: Option<usize>,
    /// More filters, from a token or a URL, which a document must each pass as well.
    pub(crate) further_filters: Vec<Filter>,
}

impl Options {
    /// Adds a filter that can only narrow the others, even if it names the same fields.
    pub(crate) fn narrow(&mut self, conditions: Vec<(String, String)>, is_granted: bool) {
        self.further_filters.extend((!conditions.is_empty()).then_some(Filter { conditions, is_granted }));
    }

    /// Each filter that has any conditions.
    pub(crate) fn filters(&self) -> Vec<Filter> {
        let own = (!self.filter.is_empty()).then(|| Filter { conditions: self.filter.clone(), is_granted: false });
        own.into_iter().chain(self.further_filters.iter().cloned()).collect()
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            limit: 5,
            field: None,
            only_matching: false,
            eagerness: None,
            explain: false,
            filter: Vec::new(),
            results: 0,
            scope: None,
            history: Vec::new(),
            caret: None,
            further_filters: Vec::new(),
        }
    }
}
