//! What a caller can ask for.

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
}

impl Default for Options {
    fn default() -> Self {
        Self { limit: 5, field: None, only_matching: false, eagerness: None, explain: false, filter: Vec::new() }
    }
}
