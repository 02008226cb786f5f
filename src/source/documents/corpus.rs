//! Finds the documents in files and folders, whatever their format.

use std::io::Read;
use std::path::Path;

use encoding_rs::UTF_8;

use super::catalogue::{self, Catalogue};
use super::exclusions::Exclusions;
use super::unparsed::Unparsed;
use crate::error::{Error, Result};
use crate::source::bytes::input::Text;
use crate::source::bytes::partitions;
use crate::source::bytes::signature;
use crate::source::bytes::walk::{Faults, Found, Walk};
use crate::source::document::Document;
use crate::source::formats::dialects;
use crate::source::formats::table::Layout;
use crate::source::formats::xml::Xml;
use crate::source::formats::{json, mail, markup, mbox};
use crate::source::report::{Report, RowCount};
use crate::source::sources::Sources;
use crate::source::summary::quoted;

const DRAFT: &str = "draft";
const PAGE_FIELDS: &[&str] = &["title", "heading", "body"];

/// Visits the documents of the corpus in a fixed order, each with the share of the files done.
/// A file that is named itself must be readable; one found in a folder is skipped and reported.
pub fn read(sources: &Sources, report: &mut Report, mut visit: impl FnMut(Unparsed, f32) -> Result<()>) -> Result<()> {
    let (mut columns, exclusions) = (Vec::<String>::new(), Exclusions::new(sources)?);
    for (at, root) in sources.corpus.iter().enumerate() {
        let mut documents = 0;
        let visit = &mut |found: Found, report: &mut Report| {
            if let Some(why) = exclusions.why(&found) {
                report.summary.leave_out(why);
                return Ok(());
            }
            let done = (at as f32 + found.done) / sources.corpus.len() as f32;
            read_file(found, sources, report, &mut |document| {
                documents += 1;
                visit(document, done)
            })
        };
        Walk { faults: Faults::Skip, visit }.source(root, report)?;
        report.summary.items = documents;
        let summary = report.end_source(root, "document");
        report.ids.extend(summary.ids.iter().filter(|id| !report.ids.contains(id)).cloned().collect::<Vec<_>>());
        let mut more = [summary.columns(|_| true), summary.ids].concat();
        more.retain(|name| !columns.contains(name));
        columns.append(&mut more);
    }
    check_fields(sources, &columns, report);
    Ok(())
}

/// Warns of each field that a flag names and no file has.
fn check_fields(sources: &Sources, columns: &[String], report: &mut Report) {
    let trusted = sources.fields.keys().filter(|field| *field != "*").map(|field| ("--field or --trust", field));
    let filterable = sources.filterable.iter().map(|field| ("--filterable", field));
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

pub fn read_file(
    Found { mut input, name, in_folder, .. }: Found,
    sources: &Sources,
    report: &mut Report,
    visit: &mut dyn FnMut(Unparsed) -> Result<()>,
) -> Result<()> {
    let (path, expansion) = (input.path.clone(), input.expansion.clone());
    let partitions = partitions::of(&path, &name);
    for (name, value) in &partitions {
        report.summary.add_column(name, || sources.has_words(name, value));
    }
    let visit = &mut |document: Unparsed| {
        // They are written once, and go with every document.
        for (name, value) in &partitions {
            expansion.add(size_of::<(String, String)>() + name.len() + value.len()).map_err(Error::io(&path))?;
        }
        visit(document.in_partitions(&partitions))
    };
    let mut file = CorpusFile { name: &name, in_folder, sources, visit };
    // Mail declares its charsets part by part, so it is read as bytes, unless an editor
    // has saved the whole file again in an encoding that it marks.
    if input.marked_encoding() == Some(UTF_8)
        && input.converted.is_none()
        && mail_kind(&input.path, &input.head[3..]).is_some()
    {
        input.head.drain(..3);
    }
    if let Some(is_mbox) = mail_kind(&input.path, &input.head).filter(|_| input.marked_encoding().is_none()) {
        report.files += 1;
        return file.read_mail(&input.path.clone(), input.into_bytes(), is_mbox, report);
    }
    input.with_text(&sources.reading, report, |text, report| file.read_text(text, report))
}

/// One file of a corpus, on its way to `visit`.
struct CorpusFile<'a> {
    /// What its documents are named after, where they have no `id`.
    name: &'a str,
    in_folder: bool,
    sources: &'a Sources,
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
        match &*text.extension() {
            "md" | "markdown" | "mdx" => self.read_markdown("Markdown", |text| Ok(text.into()), text, report),
            "rst" | "rest" => self.read_markdown("reStructuredText", |text| Ok(dialects::of_rst(text)), text, report),
            "adoc" | "asciidoc" => self.read_markdown("AsciiDoc", |text| Ok(dialects::of_asciidoc(text)), text, report),
            "ipynb" => self.read_markdown("a notebook", dialects::of_notebook, text, report),
            "html" | "htm" | "xhtml" => self.read_page("HTML", markup::add_html, text.read_all()?, report),
            "xml" | "rss" | "atom" => self.read_xml(text, report),
            _ if opens_with(&["<?xml", "<rss", "<feed"]) => self.read_xml(text, report),
            _ if opens_with(&["<!doctype", "<html"]) => {
                self.read_page("HTML", markup::add_html, text.read_all()?, report)
            }
            _ => self.read_plain(text, report),
        }
    }

    /// Notes a file of a format whose documents all have the same fields.
    fn note(&self, format: &str, fields: &[&str], report: &mut Report) {
        report.summary.add_file(format);
        fields.iter().for_each(|field| report.summary.add_column(field, || self.sources.trust(field) > 0));
    }

    fn read_page(
        &mut self,
        format: &str,
        add: fn(&mut Document, &str),
        text: String,
        report: &mut Report,
    ) -> Result<()> {
        self.note(format, PAGE_FIELDS, report);
        self.visit_whole(add, text)
    }

    /// Reads a page that `convert` makes into Markdown.
    fn read_markdown(
        &mut self,
        format: &str,
        convert: fn(&str) -> Result<String, String>,
        text: Text,
        report: &mut Report,
    ) -> Result<()> {
        let path = text.path.clone();
        let markdown = convert(&text.read_all()?).map_err(|problem| Error::input(&path, None, problem))?;
        markup::check_markdown(&markdown, &path)?;
        // Of a page's front matter, only this is a field that rows are chosen by.
        let is_draft = dialects::front_matter(&markdown, DRAFT).is_some_and(|value| value == "true");
        let mut wanted =
            self.sources.only_where.iter().filter(|(field, _)| field == DRAFT).map(|(_, value)| value).peekable();
        let why = if wanted.peek().is_some() {
            report.summary.add_column(DRAFT, || false);
            let is_wanted =
                wanted.any(|value| value == Sources::ANY_VALUE || value.eq_ignore_ascii_case(&is_draft.to_string()));
            (!is_wanted).then_some("by --where draft")
        } else {
            is_draft.then_some("as unpublished, with `draft` = `true`")
        };
        if let Some(why) = why {
            report.summary.leave_out(why);
            return Ok(());
        }
        self.read_page(format, markup::add_markdown, markdown, report)
    }

    /// Visits a text as one document, unless it is blank.
    fn visit_whole(&mut self, add: fn(&mut Document, &str), text: String) -> Result<()> {
        if text.trim().is_empty() { Ok(()) } else { (self.visit)(Unparsed::text(self.name, add, text)) }
    }

    fn read_plain(&mut self, text: Text, report: &mut Report) -> Result<()> {
        let Some(layout) = catalogue::layout(&text, &self.sources.reading, report) else {
            if self.in_folder {
                let whole = text.read_all()?;
                self.note("text", &["body"], report);
                return self.visit_whole(markup::add_text, whole);
            }
            self.note("lines of text", &["body"], report);
            let line = |n, line: &str| Document::new(format!("{}:{n}", self.name)).field("body", line);
            return text.each_line(|n, text| (self.visit)(line(n, text).into()));
        };
        report.summary.add_file(layout.format(&text));
        let (path, visit) = (text.path.clone(), &mut |document: Document| (self.visit)(document.into()));
        let mut catalogue = Catalogue::new(self.name, Some(&layout), self.sources, RowCount::new(&path, report), visit);
        match layout {
            Layout::Json => json::each_document(text, |line, row| catalogue.add(line, row))?,
            Layout::Delimited(_) => layout.each_row(text, |line, row| catalogue.add(line, row))?,
        }
        catalogue.finish()
    }

    fn read_xml(&mut self, text: Text, report: &mut Report) -> Result<()> {
        let (path, mut xml) = (text.path.clone(), Xml::new(text)?);
        let Some(element) = xml.row_element()? else {
            return self.read_page("XML as one page", markup::add_html, xml.into_prose()?, report);
        };
        report.summary.add_file(&format!("XML by <{}>", crate::source::summary::excerpt(&element)));
        let visit = &mut |document: Document| (self.visit)(document.into());
        let mut catalogue = Catalogue::new(self.name, None, self.sources, RowCount::new(&path, report), visit);
        xml.each_row(&element, |position, row| catalogue.add(position, row))?;
        catalogue.finish()
    }

    fn read_mail(&mut self, path: &Path, bytes: impl Read, is_mbox: bool, report: &mut Report) -> Result<()> {
        self.note(if is_mbox { "mbox" } else { "mail" }, &mail::FIELDS, report);
        let mut messages = 0;
        mbox::each_message(bytes, path, is_mbox, |line, message| {
            report.meter.add_row(path, line)?;
            messages += 1;
            match message {
                Ok(message) if is_mbox => (self.visit)(Unparsed::mail(format!("{}:{messages}", self.name), message)),
                Err(why) if is_mbox => {
                    report.bad_row(&why);
                    Ok(())
                }
                message => (self.visit)(Unparsed::mail(self.name.into(), message?)),
            }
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
