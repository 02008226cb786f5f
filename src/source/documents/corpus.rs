//! Finds the documents in files and folders, whatever their format.

use std::io::Read;
use std::path::{Path, PathBuf};

use encoding_rs::UTF_8;

use super::bulk::{self, Bulk, BulkFile};
use super::catalogue::{self, Catalogue};
use super::columns::{self, Cells};
use super::exclusions::Exclusions;
use super::page::{Format, Page};
use super::published::{is_asked_for, why_unpublished};
use super::roots;
use super::unparsed::{Syntax, Unparsed};
use crate::error::{Error, Result};
use crate::source::bytes::input::{Text, named_encoding};
use crate::source::bytes::partitions;
use crate::source::bytes::signature;
use crate::source::bytes::walk::{Faults, Found, Walk};
use crate::source::conditions::Conditions;
use crate::source::document::Document;
use crate::source::engine_copy;
use crate::source::formats::dialects;
use crate::source::formats::elastic::Item;
use crate::source::formats::json::Purpose;
use crate::source::formats::table::Layout;
use crate::source::formats::xml::Xml;
use crate::source::formats::{json, mail, mailbox, mbox};
use crate::source::limits::Meter;
use crate::source::names::letters;
use crate::source::report::{Report, RowCount};
use crate::source::sources::Sources;
use crate::source::summary::{excerpt, plural, quoted};
use crate::source::vendors::VENDORS;

const DRAFT: &str = "draft";
const PAGE_FIELDS: &[&str] = &["title", "heading", "body"];

/// Visits the documents of the corpus in a fixed order, each with the share of the files done.
/// A file that is named itself must be readable; one found in a folder is skipped and reported.
pub fn read(sources: &Sources, report: &mut Report, visit: impl FnMut(Unparsed, f32) -> Result<()>) -> Result<()> {
    read_parts(sources, &[], report, visit)
}

/// Where a path lies in a corpus.
pub struct Place {
    /// What the ids of its folder's files start with.
    pub id_prefix: String,
    pub in_folder: PathBuf,
}

/// The same for paths that may have `places` in a larger folder. Their files are then read and named as that one's are.
pub fn read_parts(
    sources: &Sources,
    places: &[Option<Place>],
    report: &mut Report,
    mut visit: impl FnMut(Unparsed, f32) -> Result<()>,
) -> Result<()> {
    let (mut columns, exclusions) = (Vec::<String>::new(), Exclusions::new(sources)?);
    let (mut bulk, mut summaries, mut ids) = (Bulk::default(), Vec::new(), Vec::new());
    for (at, root) in sources.corpus.iter().enumerate() {
        let (mut documents, place) = (0, places.get(at).and_then(Option::as_ref));
        let id_prefix = match place {
            Some(place) => place.id_prefix.clone(),
            None => roots::id_prefix(&sources.corpus, at),
        };
        let visit = &mut |mut found: Found, report: &mut Report| {
            if let Some(Place { in_folder, .. }) = place.filter(|place| place.in_folder != Path::new("")) {
                let name = if found.in_folder { in_folder.join(&found.name) } else { in_folder.clone() };
                (found.name, found.in_folder) = (name.to_string_lossy().into(), true);
            }
            if let Some(why) = exclusions.why(&found) {
                report.summary.leave_out(why);
                return Ok(());
            }
            let done = (at as f32 + found.done) / sources.corpus.len() as f32;
            read_file(found, (at, &id_prefix), sources, &mut bulk, report, &mut |document| {
                documents += 1;
                ids.push(bulk::hash(document.id()));
                visit(document, done)
            })
        };
        let pulled = engine_copy::file(root, engine_copy::DOCUMENTS);
        Walk { faults: Faults::Skip, visit }.source(pulled.as_ref().unwrap_or(root), report)?;
        report.summary.items = documents;
        summaries.push(std::mem::take(&mut report.summary));
    }
    let (files, mut rows) = (std::mem::take(&mut bulk.files), bulk.finish(ids, report)?);
    for (at, (root, summary)) in sources.corpus.iter().zip(summaries).enumerate() {
        report.summary = summary;
        for file in files.iter().filter(|file| file.source == at) {
            read_bulk_file(file, &mut rows, sources, report, &mut |document| visit(document, 1.0))?;
        }
        let summary = report.end_source(engine_copy::address(root).as_ref().map_or(root, Path::new), "document");
        report.ids.extend(summary.ids.iter().filter(|id| !report.ids.contains(id)).cloned().collect::<Vec<_>>());
        let mut more = [summary.columns(|_| true), summary.ids].concat();
        more.retain(|name| !columns.contains(name));
        columns.append(&mut more);
    }
    check_fields(sources, &columns, report);
    if !report.unsettled.is_for_upsert {
        report.warnings.extend(report.shortfall());
        if let Some(first) = report.unsettled.updates.first() {
            let (count, id) = (plural(report.unsettled.updates.len() as u64, "document"), excerpt(&first.id));
            report.warnings.push(format!(
                "left out the updates of {count} that no file holds, such as `{id}`; to change an index, use `respell upsert`"
            ));
        }
    }
    Ok(())
}

/// Makes documents of the next `rows`, which are those of a bulk file.
fn read_bulk_file(
    file: &BulkFile,
    rows: &mut impl Iterator<Item = Result<Option<Cells>>>,
    sources: &Sources,
    report: &mut Report,
    visit: &mut dyn FnMut(Unparsed) -> Result<()>,
) -> Result<()> {
    let mut documents = 0;
    let visit = &mut |document: Document| {
        documents += 1;
        visit(in_partitions(document.into(), &file.partitions, &file.path, &file.meter)?)
    };
    let mut catalogue = Catalogue::new(&file.id, None, sources, RowCount::new(&file.path, report), visit);
    for row in rows.take(file.rows) {
        row?.map_or(Ok(()), |cells| catalogue.add(0, Ok(cells)))?;
    }
    catalogue.finish()?;
    report.summary.items += documents;
    Ok(())
}

/// The fields of a file's folders are written once, and go with every document.
fn in_partitions(document: Unparsed, partitions: &Cells, path: &Path, meter: &Meter) -> Result<Unparsed> {
    for (name, value) in partitions {
        meter.add_made(size_of::<(String, String)>() + name.len() + value.len()).map_err(Error::io(path))?;
    }
    Ok(document.in_partitions(partitions))
}

/// Warns of each field that a flag names and no file has.
fn check_fields(sources: &Sources, columns: &[String], report: &mut Report) {
    let trusted = sources.fields.keys().filter(|field| *field != "*").map(|field| ("--field or --trust", field));
    let filterable = sources.filtered_by().map(|field| ("--filterable or --permission", field));
    let ids = sources.ids.iter().filter(|field| *field != Sources::PLAIN_ID).map(|field| ("--id", field));
    let others = sources
        .boost
        .iter()
        .map(|field| ("--boost", field))
        .chain(sources.only_where.iter().map(|(field, _)| ("--where", field)));
    let shown = sources.show.iter().map(|field| ("--show", field));
    for (flag, field) in trusted.chain(filterable).chain(shown).chain(ids).chain(others) {
        let is_within =
            |column: &String| column.strip_prefix(field).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'));
        if !columns.is_empty() && !columns.iter().any(is_within) {
            let problem =
                format!("{flag}: no document has a field `{field}`; the fields are {}", quoted(columns, ", "));
            report.warnings.insert(0, problem);
            report.missing_fields.push(field.clone());
        }
    }
}

/// Reads a file of the `source` that has this number. What is for `bulk` waits there.
pub fn read_file(
    Found { mut input, name, in_folder, .. }: Found,
    (source, id_prefix): (usize, &str),
    sources: &Sources,
    bulk: &mut Bulk,
    report: &mut Report,
    visit: &mut dyn FnMut(Unparsed) -> Result<()>,
) -> Result<()> {
    let (path, meter) = (input.path.clone(), input.meter.clone());
    let partitions = partitions::of(&path, &name);
    for (name, value) in &partitions {
        report.summary.add_column(name, || sources.has_words(name, value, &[]));
    }
    let visit = &mut |document: Unparsed| visit(in_partitions(document, &partitions, &path, &meter)?);
    let id = &format!("{id_prefix}{name}");
    let mut file = CorpusFile { source, id, name: &name, in_folder, partitions: &partitions, sources, bulk, visit };
    // Mail declares its charsets part by part, so it is read as bytes, unless an editor
    // has saved the whole file again in an encoding that it marks, or with bare carriage returns.
    if input.marked_encoding() == Some(UTF_8)
        && input.converted.is_none()
        && mail_kind(&input.path, &input.head[3..]).is_some()
    {
        input.head.drain(..3);
    }
    let is_resaved = input.marked_encoding().is_some() || (input.head.contains(&b'\r') && !input.head.contains(&b'\n'));
    if let Some(is_mbox) = mail_kind(&input.path, &input.head).filter(|_| !is_resaved) {
        report.files += 1;
        return file.read_mail(&input.path.clone(), input.into_bytes(), is_mbox, report);
    }
    input.with_text(&sources.reading, report, |text, report| file.read_text(text, report))
}

/// One file of a corpus, on its way to `visit`.
struct CorpusFile<'a> {
    source: usize,
    /// What its documents are named after, where they have no `id`.
    id: &'a str,
    /// Its place in its source.
    name: &'a str,
    in_folder: bool,
    partitions: &'a Cells,
    sources: &'a Sources,
    bulk: &'a mut Bulk,
    visit: &'a mut dyn FnMut(Unparsed) -> Result<()>,
}

impl CorpusFile<'_> {
    fn read_text(&mut self, text: Text, report: &mut Report) -> Result<()> {
        if let Some(is_mbox) = mail_kind(&text.path, text.head().as_bytes()).filter(|_| text.converted.is_none()) {
            return self.read_mail(&text.path.clone(), text, is_mbox, report);
        }
        let opening = text.head().trim_start().chars().take(15).collect::<String>().to_lowercase();
        let opens_with = |tags: &[&str]| text.converted.is_none() && tags.iter().any(|tag| opening.starts_with(tag));
        if let Some(refusal) = signature::unread_text(&text.path, text.head()).filter(|_| text.converted.is_none()) {
            return Err(refusal);
        }
        let (name, format) = match &*text.extension() {
            "md" | "markdown" | "mdx" => ("Markdown", Format::Markdown(None)),
            "rst" | "rest" => ("reStructuredText", Format::Markdown(Some(|text| Ok(dialects::of_rst(text))))),
            "adoc" | "asciidoc" => ("AsciiDoc", Format::Markdown(Some(|text| Ok(dialects::of_asciidoc(text))))),
            "ipynb" => ("a notebook", Format::Markdown(Some(dialects::of_notebook))),
            "html" | "htm" | "xhtml" => ("HTML", Format::Html),
            "xml" | "rss" | "atom" => return self.read_xml(text, report),
            _ if opens_with(&["<?xml", "<rss", "<feed"]) => return self.read_xml(text, report),
            _ if opens_with(&["<!doctype", "<html"]) => ("HTML", Format::Html),
            _ => return self.read_plain(text, report),
        };
        let path = text.path.clone();
        self.read_page(name, Page::new(format, &text.read_all()?, &path, self.name)?, report)
    }

    /// Notes a file of a format whose documents all have the same fields.
    fn note(&self, format: &str, fields: &[&str], report: &mut Report) {
        report.summary.add_file(format);
        fields.iter().for_each(|field| report.summary.add_column(field, || self.sources.trust(field) > 0));
    }

    fn read_page(&mut self, format: &str, mut page: Page, report: &mut Report) -> Result<()> {
        self.note(format, PAGE_FIELDS, report);
        // Every page is a draft or is not, so that is the one field by which `--where` chooses among pages.
        if self.sources.only_where.iter().any(|(field, _)| field == DRAFT) {
            let is_draft = page.cells.iter().find(|(name, _)| name == DRAFT).map_or("false", |(_, value)| value);
            if !is_asked_for(DRAFT, is_draft, self.sources) {
                report.leave_out(self.id, "by --where draft");
                return Ok(());
            }
        }
        if !self.admits(self.id, &page.cells, &VENDORS.unpublished.pages, report) {
            return Ok(());
        }
        // The base URL is that of the first folder, and nothing says where another is served.
        page.link.take_if(|_| self.id != self.name);
        page.into_document(self.id).map_or(Ok(()), &mut *self.visit)
    }

    /// Whether a page or a message with these cells is published. If not, it is noted as left out.
    fn admits(&self, id: &str, cells: &Cells, unpublished: &Conditions, report: &mut Report) -> bool {
        let names = columns::names(cells);
        // `--where` may name any such field, whether or not a file has it today.
        for (field, _) in self.sources.only_where.iter().filter(|(field, _)| unpublished.tests(&letters(field))) {
            report.summary.add_column(field, || false);
        }
        let why = why_unpublished(cells, &names, unpublished, self.sources);
        why.inspect(|why| report.leave_out(id, why)).is_none()
    }

    fn read_plain(&mut self, text: Text, report: &mut Report) -> Result<()> {
        let Some(layout) = catalogue::layout(&text, &self.sources.reading, report) else {
            if self.in_folder {
                let whole = text.read_all()?;
                self.note("text", &["body"], report);
                if whole.trim().is_empty() {
                    return Ok(());
                }
                return (self.visit)(Unparsed::text(Document::new(self.id), Syntax::Plain, whole));
            }
            self.note("lines of text", &["body"], report);
            let line = |n, line: &str| Document::new(format!("{}:{n}", self.id)).field("body", line);
            return text.each_line(|n, text| (self.visit)(line(n, text).into()));
        };
        report.summary.add_file(layout.format(&text));
        let (path, meter) = (text.path.clone(), text.meter.clone());
        let visit = &mut |document: Document| (self.visit)(document.into());
        let mut catalogue = Catalogue::new(self.id, Some(&layout), self.sources, RowCount::new(&path, report), visit);
        catalogue.hidden = layout.hidden_columns(&text);
        let (source, id, partitions) = (self.source, self.id.into(), self.partitions.clone());
        let mut file = Some(BulkFile { source, path: path.clone(), id, partitions, meter, rows: 0 });
        match layout {
            Layout::Json => json::each_item(text, Purpose::Documents, &mut |line, item| match item {
                Item::Row(row) => catalogue.add(line, row),
                Item::Action(action) => {
                    self.bulk.files.extend(file.take());
                    catalogue.rows.row(line, Ok(()));
                    self.bulk.play(line, action, self.sources, catalogue.rows.report)
                }
                Item::Page { hits, total } => {
                    catalogue.rows.report.add_page(hits, total);
                    Ok(())
                }
            })?,
            Layout::Delimited(_) => layout.each_row(text, |line, row| catalogue.add(line, row))?,
        }
        catalogue.finish()
    }

    fn read_xml(&mut self, text: Text, report: &mut Report) -> Result<()> {
        let (path, mut xml) = (text.path.clone(), Xml::new(text)?);
        let Some(element) = xml.row_element()? else {
            return self.read_page(
                "XML as one page",
                Page::new(Format::Html, &xml.into_prose()?, &path, self.name)?,
                report,
            );
        };
        report.summary.add_file(&format!("XML by <{}>", crate::source::summary::excerpt(&element)));
        let visit = &mut |document: Document| (self.visit)(document.into());
        let mut catalogue = Catalogue::new(self.id, None, self.sources, RowCount::new(&path, report), visit);
        xml.each_row(&element, |position, row| catalogue.add(position, row))?;
        catalogue.finish()
    }

    fn read_mail(&mut self, path: &Path, bytes: impl Read, is_mbox: bool, report: &mut Report) -> Result<()> {
        self.note(if is_mbox { "mbox" } else { "mail" }, &mail::FIELDS, report);
        let (filed, mut messages) = (mailbox::filing(path, if self.in_folder { self.name } else { "" }, is_mbox), 0);
        let (encoding, meter) = (named_encoding(&self.sources.reading)?, report.meter.clone());
        mbox::each_message(bytes, path, is_mbox, &meter, |line, message| {
            messages += 1;
            let message = match message.and_then(|message| mail::decoded(message, encoding, path, line)) {
                Err(why) if is_mbox => {
                    report.bad_row(&why);
                    return Ok(());
                }
                message => message?,
            };
            let id = if is_mbox { format!("{}:{messages}", self.id) } else { self.id.into() };
            let cells = [filed.clone(), mailbox::marks(&message)].concat();
            if !self.admits(&id, &cells, &VENDORS.unpublished.mail, report) {
                return Ok(());
            }
            (self.visit)(Unparsed::mail(id, message))
        })
    }
}

/// `Some(true)` for an mbox, `Some(false)` for a single message.
fn mail_kind(path: &Path, head: &[u8]) -> Option<bool> {
    match path
        .extension()
        .map(|extension| extension.to_ascii_lowercase())
        .as_ref()
        .and_then(|extension| extension.to_str())
    {
        _ if mail::is_mbox(head) => Some(true),
        Some("mbox" | "mbx") => Some(true),
        Some("eml") => Some(false),
        Some("md" | "csv" | "tsv" | "html" | "json" | "jsonl") => None,
        _ => mail::is_message(head).then_some(false),
    }
}
