//! A variant is unpublished if its product is, wherever in the file that stands.

use foldhash::HashMap;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::columns::{Cells, Columns};
use crate::source::vendors::VENDORS;

const SKUS: [&str; 4] = ["sku", "ugs", "artikelnummer", "артикул"];
/// Where Shopify's bulk export names a row's parent.
const BULK_PARENT: &str = "__parentid";

/// A row's id or its SKU, in few bytes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key(u64);

impl Key {
    fn id(id: &str) -> Self {
        Self(xxh3_64_with_seed(id.as_bytes(), 0))
    }

    fn sku(sku: &str) -> Self {
        Self(xxh3_64_with_seed(sku.as_bytes(), 1))
    }
}

/// The keys that a row's parent may have, the likelier first.
pub struct Parent(Vec<Key>);

impl Parent {
    /// `names` has the letters of each field.
    pub fn of(row: &Cells, names: &[String], columns: &Columns) -> Option<Self> {
        let cell = |wanted: &str| filled(row, names, &[wanted]);
        let bulk = || row.iter().find(|(name, _)| name == BULK_PARENT);
        let keys = if let Some((name, parent)) = VENDORS.parents.met_by(row, names).next().or_else(bulk) {
            match parent.strip_prefix("id:") {
                // WooCommerce writes that for a product with no SKU.
                Some(id) => vec![Key::id(id)],
                None if name.ends_with("id") => vec![Key::id(parent)],
                None => vec![Key::sku(parent), Key::id(parent)],
            }
        } else if cell("storeviewcode").is_some() {
            // Magento repeats a product for each language, with only what differs.
            vec![Key::sku(cell("sku")?)]
        } else if columns.is_by_handle && cell("title").is_none() {
            vec![Key::id(&row[columns.id_in(row)?].1)]
        } else {
            return None;
        };
        Some(Self(keys))
    }
}

fn filled<'a>(row: &'a Cells, names: &[String], wanted: &[&str]) -> Option<&'a str> {
    let mut cells = row.iter().zip(names);
    cells.find(|((_, value), name)| wanted.contains(&name.as_str()) && !value.is_empty()).map(|(cell, _)| &*cell.1)
}

/// Whether each row that has come is published.
#[derive(Default)]
pub struct Parents(HashMap<Key, bool>);

impl Parents {
    /// Notes a row. The first that has a key stands for it.
    pub fn add(&mut self, row: &Cells, names: &[String], columns: &Columns, is_published: bool) {
        let id = columns.id_in(row).map(|at| Key::id(&row[at].1));
        for key in id.into_iter().chain(filled(row, names, &SKUS).map(Key::sku)) {
            self.0.entry(key).or_insert(is_published);
        }
    }

    /// Whether a parent is published, unless it has not come.
    pub fn is_published(&self, parent: &Parent) -> Option<bool> {
        parent.0.iter().find_map(|key| self.0.get(key).copied())
    }
}
