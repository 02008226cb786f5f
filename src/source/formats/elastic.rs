//! Takes Elasticsearch's wrapping off documents: the actions of a bulk file, and the frame of a hit.

type Cells = Vec<(String, String)>;

const ACTIONS: [&str; 4] = ["index", "create", "update", "delete"];
/// What an action may say beside the keys that start with `_`.
const OPTIONS: [&str; 8] = [
    "routing",
    "pipeline",
    "version",
    "version_type",
    "retry_on_conflict",
    "require_alias",
    "if_seq_no",
    "if_primary_term",
];

/// Whether a text opens with an action, such as `{"index": {"_id": "1"}}`.
pub fn is_bulk(head: &str) -> bool {
    let opening: String = head.chars().filter(|c| !c.is_whitespace()).take(16).collect();
    let about =
        |action: &&str| opening.trim_start_matches('[').strip_prefix(&format!("{{\"{action}\":{{")).map(str::to_owned);
    ACTIONS.iter().find_map(about).is_some_and(|about| about.starts_with("\"_") || about.starts_with('}'))
}

/// Unwraps the rows of one file in turn. Any other row stays as it is.
pub struct Unwrapper {
    is_bulk: bool,
    /// The action that the row before was, and the id that it gave.
    action: Option<(&'static str, String)>,
}

impl Unwrapper {
    pub fn new(head: &str) -> Self {
        Self { is_bulk: is_bulk(head), action: None }
    }

    /// Whether the next row is the document of an action.
    pub fn awaits_document(&self) -> bool {
        self.action.is_some()
    }

    /// Forgets an action whose document could not be read.
    pub fn lose_row(&mut self) {
        self.action = None;
    }

    /// The document in a row, unless the row is an action.
    pub fn document(&mut self, cells: Cells) -> Option<Cells> {
        if let Some((action, id)) = self.action.take() {
            return Some(with_id(if action == "update" { inside("doc.", cells) } else { cells }, id));
        }
        let value = |wanted: &str| cells.iter().find(|(name, _)| name == wanted).map(|(_, value)| value.clone());
        let is_about = |action: &&str| {
            let key = |name: &str| Some(name.strip_prefix(action)?.strip_prefix('.')?.to_owned());
            cells.iter().all(|(name, _)| key(name).is_some_and(|key| key.starts_with('_') || OPTIONS.contains(&&*key)))
        };
        if let Some(action) = ACTIONS.into_iter().find(is_about).filter(|_| self.is_bulk || !cells.is_empty()) {
            self.action = (action != "delete").then(|| (action, value(&format!("{action}._id")).unwrap_or_default()));
            return None;
        }
        let has = |frame: &str| cells.iter().any(|(name, _)| name.starts_with(frame));
        let is_only_frame = || cells.iter().all(|(name, _)| name.starts_with('_') || name == "sort");
        let frame = if has("_source.") {
            "_source."
        } else if has("_index") && (has("fields.") || is_only_frame()) {
            "fields."
        } else {
            return Some(cells);
        };
        let id = value("_id").unwrap_or_default();
        Some(with_id(inside(frame, cells), id))
    }
}

fn inside(frame: &str, cells: Cells) -> Cells {
    cells.into_iter().filter_map(|(name, value)| Some((name.strip_prefix(frame)?.to_owned(), value))).collect()
}

/// A document's own `id` stands, since Elasticsearch may have made the other up.
fn with_id(mut cells: Cells, id: String) -> Cells {
    if !id.is_empty() && !cells.iter().any(|(name, value)| name == "id" && !value.is_empty()) {
        cells.retain(|(name, _)| name != "id");
        cells.insert(0, ("id".into(), id));
    }
    cells
}
