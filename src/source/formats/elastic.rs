//! Takes Elasticsearch's wrapping off documents: the actions of a bulk file, and the frame of a hit.

use super::row::Row;

type Cells = Vec<(String, String)>;

/// What comes next in a file of JSON.
pub enum Item {
    Row(Row),
    Action(Action),
    /// The end of an engine's response: how many hits it had, and how many it says that there are.
    Page {
        hits: u64,
        total: u64,
    },
}

/// What a bulk file does to the document with an `_id` in an `_index`. Either may be empty.
pub struct Action {
    pub index: String,
    pub id: String,
    pub verb: Verb,
}

pub enum Verb {
    Index(Cells),
    /// The same, unless there is such a document.
    Create(Cells),
    /// The fields that change, and the document to make if there is none.
    Update(Cells, Option<Cells>),
    /// An update by a program, which only the engine can run.
    Script,
    Delete,
}

const ACTIONS: [&str; 4] = ["index", "create", "update", "delete"];
/// What an action may say beside the keys that start with `_`.
const OPTIONS: [&str; 10] = [
    "routing",
    "pipeline",
    "version",
    "version_type",
    "retry_on_conflict",
    "require_alias",
    "require_data_stream",
    "list_executed_pipelines",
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
    /// The action that the row before was, and the index and the id that it gave.
    action: Option<(&'static str, String, String)>,
}

impl Unwrapper {
    pub fn new(head: &str) -> Self {
        Self { is_bulk: is_bulk(head), action: None }
    }

    /// Whether the next row is the document of an action.
    pub fn awaits_document(&self) -> bool {
        self.action.is_some()
    }

    pub fn awaits_update(&self) -> bool {
        matches!(self.action, Some(("update", ..)))
    }

    /// Forgets an action whose document could not be read.
    pub fn lose_row(&mut self) {
        self.action = None;
    }

    /// What a row is, unless it is an action whose document is yet to come.
    pub fn read(&mut self, cells: Cells) -> Option<Item> {
        if let Some((action, index, id)) = self.action.take() {
            let verb = match action {
                "update" => update(cells, &id),
                "create" => Verb::Create(with_id(cells, id.clone())),
                _ => Verb::Index(with_id(cells, id.clone())),
            };
            return Some(Item::Action(Action { index, id, verb }));
        }
        let value = |wanted: &str| cells.iter().find(|(name, _)| name == wanted).map(|(_, value)| value.clone());
        let is_about = |action: &&str| {
            let key = |name: &str| Some(name.strip_prefix(action)?.strip_prefix('.')?.to_owned());
            cells.iter().all(|(name, _)| key(name).is_some_and(|key| key.starts_with('_') || OPTIONS.contains(&&*key)))
        };
        if let Some(action) = ACTIONS.into_iter().find(is_about).filter(|_| self.is_bulk || !cells.is_empty()) {
            let [index, id] = ["_index", "_id"].map(|key| value(&format!("{action}.{key}")).unwrap_or_default());
            if action == "delete" {
                return Some(Item::Action(Action { index, id, verb: Verb::Delete }));
            }
            self.action = Some((action, index, id));
            return None;
        }
        let has = |frame: &str| cells.iter().any(|(name, _)| name.starts_with(frame));
        let is_only_frame = || cells.iter().all(|(name, _)| name.starts_with('_') || name == "sort" || name == "found");
        let frame = if has("_source.") {
            "_source."
        } else if has("_index") && (has("fields.") || is_only_frame()) {
            "fields."
        } else {
            return Some(Item::Row(Ok(cells)));
        };
        let id = value("_id").unwrap_or_default();
        Some(Item::Row(Ok(with_id(inside(frame, cells), id))))
    }
}

fn update(cells: Cells, id: &str) -> Verb {
    if cells.iter().any(|(name, _)| name == "script" || name.starts_with("script.")) {
        return Verb::Script;
    }
    let is_upsert = cells.iter().any(|(name, value)| name == "doc_as_upsert" && value == "true");
    let otherwise = inside(if is_upsert { "doc." } else { "upsert." }, cells.clone());
    Verb::Update(inside("doc.", cells), (!otherwise.is_empty()).then(|| with_id(otherwise, id.into())))
}

fn inside(frame: &str, cells: Cells) -> Cells {
    cells.into_iter().filter_map(|(name, value)| Some((name.strip_prefix(frame)?.to_owned(), value))).collect()
}

/// A document's own `id` stands, since Elasticsearch may have made the other up.
pub fn with_id(mut cells: Cells, id: String) -> Cells {
    if !id.is_empty() && !cells.iter().any(|(name, value)| name == "id" && !value.is_empty()) {
        cells.retain(|(name, _)| name != "id");
        cells.insert(0, ("id".into(), id));
    }
    cells
}
