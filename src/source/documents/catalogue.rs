//! Documents from the rows of a table, as shops and search engines export them.

use crate::error::Result;
use crate::source::bytes::input::Text;
use crate::source::document::Document;
use crate::source::formats::row::Row;
use crate::source::formats::table::{self, Layout, Sample};
use crate::source::names::is_named;
use crate::source::report::{Report, RowCount};
use crate::source::sources::{Reading, Sources};

/// What Shopify calls a product's name in its URL.
const HANDLE: &[&str] = &["handle", "urlhandle"];
/// A product with more values or bytes than this goes on in another document of the same id.
const MOST_MERGED: usize = 2_000;
const LARGEST_MERGED: usize = 1 << 20;

/// The file's layout if it is a table.
pub fn layout(text: &Text, reading: &Reading, report: &mut Report) -> Option<Layout> {
    if table::is_json(text) {
        return Some(Layout::Json);
    }
    let samples = Sample::all(text, reading);
    let usual = ["id", "title", "body", "text", "name", "description", "subject", "content"];
    let is_usual =
        |row: &[String]| row.len() > 1 && row.iter().any(|name| is_named(name, &usual)) && is_mostly_names(row);
    let is_table = matches!(&*text.extension(), "csv" | "tsv" | "tab" | "psv") || reading.separator.is_some();
    let consistent = |sample: &&Sample| sample.width() > 1 && sample.share(|row| row.len() == sample.width()) >= 0.5;
    if let Some(layout) =
        table::find_header(&samples, is_usual).filter(|_| is_table || samples.iter().any(|s| consistent(&s)))
    {
        return Some(Layout::Delimited(layout));
    }
    if !is_table {
        return None;
    }
    let sample = samples.iter().filter(consistent).rev().max_by_key(|sample| sample.width());
    let Some(sample) = sample else {
        let single = samples.iter().find(|sample| sample.separator == b',').unwrap_or(&samples[0]);
        let header = single.with_header(|row| is_named(&row[0], &usual));
        return Some(Layout::Delimited(header.unwrap_or_else(|| single.with_columns(&["body"]))));
    };
    let first_full = sample.rows.iter().find(|row| row.len() >= sample.width())?;
    Some(Layout::Delimited(sample.with_header(|row| row == first_full && is_names(row)).unwrap_or_else(|| {
        report.guess(&text.path, "no header, so every row was read as text; add one to name the id and the fields");
        sample.with_columns(&(1..=first_full.len()).map(|n| format!("column{n}")).collect::<Vec<_>>())
    })))
}

/// Whether a row could be a header: short cells, none of them a number.
fn is_names(row: &[String]) -> bool {
    row.iter()
        .all(|name| name.is_empty() || (name.split_whitespace().count() <= 4 && name.contains(char::is_alphabetic)))
}

/// The same for a row that has a usual name in it. A platform's export has some long names too.
fn is_mostly_names(row: &[String]) -> bool {
    let is_name = |name: &&String| is_names(std::slice::from_ref(name));
    let has_number = row.iter().any(|name| table::amount(name).is_some());
    is_names(row) || (row.len() > 2 && !has_number && 3 * row.iter().filter(is_name).count() >= 2 * row.len())
}

/// Makes one file's rows into documents.
pub struct Catalogue<'a> {
    /// What the documents that have no id are named after.
    name: &'a str,
    sources: &'a Sources,
    rows: RowCount<'a>,
    visit: &'a mut dyn FnMut(Document) -> Result<()>,
    position: u64,
    /// Shopify gives a product's other variants and images rows of their own, so its last one waits for them.
    product: Option<Document>,
    is_shopify: bool,
    is_delimited: bool,
}

impl<'a> Catalogue<'a> {
    pub fn new(
        name: &'a str,
        layout: Option<&Layout>,
        sources: &'a Sources,
        rows: RowCount<'a>,
        visit: &'a mut dyn FnMut(Document) -> Result<()>,
    ) -> Self {
        let columns = if let Some(Layout::Delimited(layout)) = layout { &layout.columns[..] } else { &[] };
        let has = |known: &[&str]| columns.iter().any(|name| is_named(name, known));
        let is_shopify =
            has(HANDLE) && has(&["title"]) && has(&["bodyhtml", "vendor", "variantsku", "option1value", "urlhandle"]);
        Self { name, sources, rows, visit, position: 0, product: None, is_shopify, is_delimited: !columns.is_empty() }
    }

    pub fn add(&mut self, line: u64, row: Row) -> Result<()> {
        let Some(mut fields) = self.rows.row(line, row) else { return Ok(()) };
        self.position += 1;
        let summary = &mut self.rows.report.summary;
        let place = |known| fields.iter().position(|(name, _)| is_named(name, known));
        let id = place(&["id"]).or_else(|| place(HANDLE).filter(|_| self.is_shopify)).map(|at| fields.remove(at));
        id.iter().for_each(|(name, _)| summary.add_id(name));
        let id = id.map(|(_, id)| id).filter(|id| !id.is_empty());
        let id = id.unwrap_or_else(|| {
            let id = format!("{}:{}", self.name, self.position);
            summary.made_up_id.get_or_insert_with(|| id.clone());
            id
        });
        for (name, text) in &mut fields {
            // WooCommerce writes a line break as two characters.
            if self.is_delimited && text.contains("\\n") && is_named(name, &["description", "shortdescription"]) {
                *text = text.replace("\\r\\n", "\n").replace("\\n", "\n");
            }
            summary.add_column(name, || !text.is_empty() && self.sources.has_words(name, text));
        }
        fields.retain(|(_, text)| !text.is_empty());
        match &mut self.product {
            Some(product)
                if product.id == id
                    && product.fields.len() + fields.len() < MOST_MERGED
                    && product.size() < LARGEST_MERGED =>
            {
                fields.retain(|field| !product.fields.contains(field));
                product.fields.append(&mut fields);
                Ok(())
            }
            _ if self.is_shopify => {
                self.product.replace(Document::with_fields(id, fields)).map_or(Ok(()), &mut *self.visit)
            }
            _ => (self.visit)(Document::with_fields(id, fields)),
        }
    }

    pub fn finish(self) -> Result<()> {
        self.product.map_or(Ok(()), self.visit)?;
        self.rows.finish()
    }
}
