//! Documents from the rows of a table, as shops and search engines export them.

use super::columns::{self, Cells, Columns};
use super::parents::{Parent, Parents};
use super::published::{why_unpublished, why_unwanted};
use crate::error::Result;
use crate::source::bytes::input::Text;
use crate::source::document::Document;
use crate::source::formats::dialects;
use crate::source::formats::row::Row;
use crate::source::formats::table::{self, Layout, Sample};
use crate::source::names::is_named;
use crate::source::names::letters;
use crate::source::report::{Report, RowCount};
use crate::source::sources::{Reading, Sources};
use crate::source::vendors::VENDORS;
use crate::source::waiting::Waiting;

/// What the rows are like is judged by so many of the first, or by so many bytes of them.
const SAMPLE_ROWS: usize = 2_000;
const SAMPLE_BYTES: usize = 4 << 20;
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
    let is_known =
        |name: &String| is_named(name, &usual) || VENDORS.is_prose(name) || VENDORS.ids.contains(&letters(name));
    let is_usual = |row: &[String]| {
        let is_telling =
            row.iter().any(|name| is_named(name, &usual)) || row.iter().filter(|name| is_known(name)).count() > 1;
        row.len() > 1 && is_telling && is_mostly_names(row)
    };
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
    Some(Layout::Delimited(
        sample.with_header(|row| row == first_full && (is_names(row) || heads_numbers(row, sample))).unwrap_or_else(
            || {
                report.guess(
                    &text.path,
                    "no header, so every row was read as text; add one to name the id and the fields",
                );
                sample.with_columns(&(1..=first_full.len()).map(|n| format!("column{n}")).collect::<Vec<_>>())
            },
        ),
    ))
}

/// Whether a row could be a header: short cells, none of them a number.
fn is_names(row: &[String]) -> bool {
    row.iter()
        .all(|name| name.is_empty() || (name.split_whitespace().count() <= 4 && name.contains(char::is_alphabetic)))
}

/// Whether a row with no number in it stands over a column of numbers.
fn heads_numbers(row: &[String], sample: &Sample) -> bool {
    const MOSTLY: f32 = 0.6;
    let is_of_numbers =
        |at: usize| sample.share(|other| other.get(at).is_some_and(|cell| table::amount(cell).is_some())) >= MOSTLY;
    is_mostly_names(row) && (0..row.len()).any(is_of_numbers)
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
    pub rows: RowCount<'a>,
    visit: &'a mut dyn FnMut(Document) -> Result<()>,
    /// The first rows and their bytes, until they have shown the `columns`.
    sample: (Vec<Cells>, usize),
    columns: Option<Columns>,
    position: u64,
    /// A product's variants and images may have rows of their own, so the last one waits for them. It is `None`
    /// if it was left out.
    last: Option<(String, Option<Document>)>,
    parents: Parents,
    /// The variants that came before their parents, each with its position. It is `None` once no parent can come.
    orphans: Option<Waiting<(u64, Cells)>>,
    is_delimited: bool,
    /// The columns that a workbook hides. They serve as ids and states, but are kept only if the owner names them.
    pub hidden: Vec<String>,
    /// Whether the rows are only some of a catalogue's. A value that they all share may then be a brand, and no setting.
    pub is_batch: bool,
}

impl<'a> Catalogue<'a> {
    pub fn new(
        name: &'a str,
        layout: Option<&Layout>,
        sources: &'a Sources,
        rows: RowCount<'a>,
        visit: &'a mut dyn FnMut(Document) -> Result<()>,
    ) -> Self {
        let is_delimited = matches!(layout, Some(Layout::Delimited(_)));
        Self {
            name,
            sources,
            rows,
            visit,
            sample: Default::default(),
            columns: None,
            position: 0,
            last: None,
            parents: Parents::default(),
            orphans: Some(Waiting::new(SAMPLE_BYTES)),
            is_delimited,
            hidden: Vec::new(),
            is_batch: false,
        }
    }

    pub fn add(&mut self, line: u64, row: Row) -> Result<()> {
        let Some(cells) = self.rows.row(line, row) else { return Ok(()) };
        self.sample.1 +=
            cells.iter().map(|(name, text)| name.len() + text.len() + size_of::<[String; 2]>()).sum::<usize>();
        self.sample.0.push(cells);
        if self.columns.is_some() || self.sample.0.len() >= SAMPLE_ROWS || self.sample.1 >= SAMPLE_BYTES {
            self.add_sample()?;
        }
        Ok(())
    }

    fn add_sample(&mut self) -> Result<()> {
        let (rows, _) = std::mem::take(&mut self.sample);
        let columns = self.columns.take().unwrap_or_else(|| Columns::of(&rows, self.sources, self.is_delimited));
        for cells in rows {
            self.position += 1;
            self.add_row(cells, &columns)?;
        }
        self.columns = Some(columns);
        Ok(())
    }

    fn add_row(&mut self, mut cells: Cells, columns: &Columns) -> Result<()> {
        let names = columns::names(&cells);
        let is_variant = columns.has_variant_rows && VENDORS.variants.met_by(&cells, &names).next().is_some();
        let mut unpublished = why_unpublished(&cells, &names, &VENDORS.unpublished.rows, self.sources);
        if columns.has_parents && !is_variant {
            match (
                Parent::of(&cells, &names, columns).map(|parent| self.parents.is_published(&parent)),
                &mut self.orphans,
            ) {
                (Some(None), Some(orphans)) => return orphans.push(&(self.position, cells)),
                (Some(Some(false)), _) => unpublished = Some("as a variant of what is unpublished".into()),
                _ => {}
            }
            self.parents.add(&cells, &names, columns, unpublished.is_none());
        }
        self.rows.report.states.note(&cells, &names, unpublished.is_none());
        let why_left_out = why_unwanted(&cells, self.sources).or(unpublished);
        let id_cell = columns.id_in(&cells).map(|at| cells[at].clone()).filter(|(_, id)| !id.is_empty());
        let id = self.take_id(&mut cells, columns);
        self.tidy(&mut cells, columns, is_variant);
        match &mut self.last {
            Some((last, document)) if is_variant || (columns.is_by_handle && *last == id) => match document {
                Some(product)
                    if product.fields.len() + cells.len() < MOST_MERGED && product.size() < LARGEST_MERGED =>
                {
                    cells.retain(|field| !product.fields.contains(field));
                    product.fields.append(&mut cells);
                    product.id_cells.extend(id_cell.filter(|_| is_variant && product.id_cells.len() < MOST_MERGED));
                }
                Some(product) => (self.visit)(std::mem::replace(product, Document::with_fields(last.clone(), cells)))?,
                None => {}
            },
            _ => {
                if let Some(why) = &why_left_out {
                    self.rows.report.leave_out(&id, why);
                }
                let document =
                    Document { id_cells: id_cell.into_iter().collect(), ..Document::with_fields(id.clone(), cells) };
                let document = Document { title_field: columns.title.clone().filter(|_| !self.is_batch), ..document };
                let document = why_left_out.is_none().then_some(document);
                self.last
                    .replace((id, document))
                    .and_then(|(_, document)| document)
                    .map_or(Ok(()), &mut *self.visit)?;
            }
        }
        Ok(())
    }

    /// A row's id, which then gives no words unless the owner has asked for them.
    fn take_id(&mut self, cells: &mut Cells, columns: &Columns) -> String {
        let summary = &mut self.rows.report.summary;
        let id = columns.id_in(cells).map(|at| {
            if self.sources.names(&cells[at].0)
                || (self.sources.show.contains(&cells[at].0) && cells[at].0 != Sources::PLAIN_ID)
            {
                cells[at].clone()
            } else {
                cells.remove(at)
            }
        });
        let id = id.filter(|(_, id)| !id.is_empty());
        id.iter().for_each(|(name, _)| summary.add_id(name));
        id.map(|(_, id)| id).unwrap_or_else(|| {
            let id = format!("{}:{}", self.name, self.position);
            summary.made_up_id.get_or_insert_with(|| id.clone());
            id
        })
    }

    /// Takes out the cells that have nothing to say, and notes which have words.
    fn tidy(&mut self, cells: &mut Cells, columns: &Columns, is_variant: bool) {
        for (name, text) in cells.iter_mut() {
            // WooCommerce writes a line break as two characters.
            if self.is_delimited && text.contains("\\n") && VENDORS.texts.contains(&letters(name)) && name != "body" {
                *text = text.replace("\\r\\n", "\n").replace("\\n", "\n");
            }
            if columns.export.is_some_and(|export| export.message.as_ref() == Some(name)) {
                *text = dialects::without_slack_marks(text);
            }
            let is_hidden = (self.hidden.contains(name) || columns.is_setting(name))
                && !self.sources.names(name)
                && !self.sources.show.contains(name);
            // A variant's name only lists its options, in the platform's own code.
            if is_hidden
                || (!self.is_batch && columns.is_constant(name, text))
                || (is_variant && VENDORS.is_prose(name))
            {
                text.clear();
            }
        }
        for (name, text) in cells.iter() {
            self.rows.report.summary.add_column(name, || !text.is_empty() && self.sources.has_words(name, text, cells));
        }
        cells.retain(|(_, text)| !text.is_empty());
    }

    pub fn finish(mut self) -> Result<()> {
        self.add_sample()?;
        if let Some((orphans, columns)) = self.orphans.take().zip(self.columns.take()) {
            for orphan in orphans.rows()? {
                let cells;
                (self.position, cells) = orphan?;
                self.add_row(cells, &columns)?;
            }
        }
        self.last.and_then(|(_, document)| document).map_or(Ok(()), self.visit)?;
        self.rows.finish()
    }
}
