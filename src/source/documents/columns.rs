//! What a table's first rows show of its columns: which is the id, which is the title, and which only repeat a setting.

use foldhash::{HashMap, HashSet};

use crate::source::Sources;
use crate::source::names::{is_named, letters};
use crate::source::title::title_field;
use crate::source::vendors::{Export, VENDORS};

pub type Cells = Vec<(String, String)>;

/// What Shopify calls a product's name in its URL.
const HANDLE: &[&str] = &["handle", "urlhandle"];
/// An id is in at least this share of the rows. An export may have a few that lack one.
const PRESENT: f32 = 0.9;
/// In a table of so many rows and columns, a short value that all rows have is a setting.
const FEWEST_ROWS: usize = 20;
const FEWEST_COLUMNS: usize = 8;
const LONGEST_SETTING: usize = 60;
/// So many rows show which field has the titles.
const TITLE_ROWS: usize = 200;

pub struct Columns {
    /// The fields that may name a document, the likeliest first.
    ids: Vec<String>,
    pub title: Option<String>,
    pub export: Option<&'static Export>,
    /// Whether rows that follow one another under one id are one document.
    pub is_by_handle: bool,
    pub has_variant_rows: bool,
    /// Whether a row may be a variant of one that is anywhere in the table.
    pub has_parents: bool,
    constants: HashMap<String, String>,
}

impl Columns {
    pub fn of(rows: &[Cells], sources: &Sources, is_delimited: bool) -> Self {
        let header = rows.first().map_or(&[][..], Vec::as_slice);
        let named = |known: &[&str]| header.iter().map(|(name, _)| name).find(|name| is_named(name, known));
        let is_shopify = is_delimited
            && named(&["title"])
                .and(named(&["bodyhtml", "vendor", "variantsku", "option1value", "urlhandle"]))
                .is_some();
        let handle = named(HANDLE).filter(|_| is_shopify);
        // An index whose ids come from `id` alone, or are made up, stays so.
        let is_plain = sources.ids == [Sources::PLAIN_ID];
        let is_own = |row: &&Cells| is_plain || VENDORS.variants.met_by(row, &names(row)).next().is_none();
        let names_parent = |name: &String| name == "storeviewcode" || VENDORS.parents.tests(name);
        let own: Vec<&Cells> = rows.iter().filter(is_own).collect();
        let mut ids = sources.ids.clone();
        ids.extend([Sources::PLAIN_ID.into()].into_iter().chain(handle.cloned()));
        let mut columns = Self {
            ids,
            title: None,
            export: VENDORS.exports.iter().find(|export| rows.iter().any(|row| has_all(row, &export.known_by))),
            is_by_handle: handle.is_some(),
            has_variant_rows: own.len() < rows.len(),
            has_parents: handle.is_some() || rows.iter().any(|row| names(row).iter().any(names_parent)),
            constants: constants(rows, sources),
        };
        if !is_plain && rows.iter().all(|row| columns.id_in(row).is_none()) {
            // A table's own key comes first, as `Issue key` and `recipe_id` do.
            let is_key = |name: &&String| matches!(name.rsplit_once([' ', '_', '-']), Some((_, "id" | "key")));
            let first = header.first().map(|(name, _)| name).filter(is_key);
            columns.ids.extend(VENDORS.ids.iter().chain(first).find(|name| is_id(name, &own)).cloned());
        }
        let told: Vec<Cells> = own.iter().take(TITLE_ROWS).map(|row| columns.telling(row)).collect();
        columns.title = title_field(&told.iter().map(Vec::as_slice).collect::<Vec<_>>(), sources).map(String::from);
        columns
    }

    /// The cells of a row that are neither its id nor known to be settings.
    fn telling(&self, row: &Cells) -> Cells {
        let id = self.id_in(row);
        let is_telling = |&(at, (name, _)): &(usize, &(String, String))| Some(at) != id && !self.is_setting(name);
        row.iter().enumerate().filter(is_telling).map(|(_, cell)| cell.clone()).collect()
    }

    pub fn is_setting(&self, name: &str) -> bool {
        self.export.is_some_and(|export| export.is_setting(name))
    }

    /// The place of a row's id.
    pub fn id_in(&self, row: &Cells) -> Option<usize> {
        self.ids.iter().find_map(|id| place(row, id))
    }

    /// Whether all of the first rows have this value in this field.
    pub fn is_constant(&self, name: &str, value: &str) -> bool {
        self.constants.get(name).is_some_and(|constant| constant == value)
    }
}

/// The letters of each of a row's fields.
pub fn names(row: &Cells) -> Vec<String> {
    row.iter().map(|(name, _)| letters(name)).collect()
}

fn has_all(row: &Cells, fields: &[String]) -> bool {
    fields.iter().all(|field| row.iter().any(|(name, _)| name == field))
}

pub fn place(row: &Cells, field: &str) -> Option<usize> {
    let wanted = letters(field);
    row.iter()
        .position(|(name, _)| name == field)
        .or_else(|| row.iter().position(|(name, _)| !wanted.is_empty() && is_named(name, &[&wanted])))
}

/// Whether a field's values are present and distinct. Magento repeats a product's row for each of its shop's languages.
fn is_id(field: &str, rows: &[&Cells]) -> bool {
    let mut values: Vec<&str> =
        rows.iter().filter_map(|row| Some(&*row[place(row, field)?].1)).filter(|id| !id.is_empty()).collect();
    let is_present = !values.is_empty() && values.len() as f32 >= PRESENT * rows.len() as f32;
    if rows.first().is_some_and(|row| place(row, "store_view_code").is_some()) {
        values.dedup();
    }
    is_present && values.iter().collect::<HashSet<_>>().len() == values.len()
}

fn constants(rows: &[Cells], sources: &Sources) -> HashMap<String, String> {
    let Some(first) = rows.first().filter(|first| rows.len() >= FEWEST_ROWS && first.len() >= FEWEST_COLUMNS) else {
        return HashMap::default();
    };
    let is_constant = |(at, cell): &(usize, &(String, String))| {
        (1..=LONGEST_SETTING).contains(&cell.1.len())
            && rows.iter().all(|row| row.get(*at) == Some(cell))
            && !VENDORS.is_prose(&cell.0)
            && !sources.names(&cell.0)
            && !sources.show.contains(&cell.0)
    };
    first.iter().enumerate().filter(is_constant).map(|(_, cell)| cell.clone()).collect()
}
