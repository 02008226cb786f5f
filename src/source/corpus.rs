//! Finds the documents in files and folders, whatever their format.

use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use encoding_rs::UTF_8;

use super::document::Document;
use super::input::{Input, Text, files};
use super::limits::{LARGEST_DOCUMENT, too_large};
use super::report::{Report, RowCount};
use super::sources::Reading;
use super::table::{self, Layout, Sample, is_named};
use super::{mail, markup};
use crate::error::{Error, Result};

/// A document whose text may still be inside its format, so that parsing can use every core.
pub struct Unparsed {
    document: Document,
    body: Body,
}

enum Body {
    None,
    Mail(Vec<u8>),
    Text(fn(&mut Document, &str), String),
}

impl From<Document> for Unparsed {
    fn from(document: Document) -> Self {
        Self { document, body: Body::None }
    }
}

impl Unparsed {
    pub fn is_mail(&self) -> bool {
        matches!(self.body, Body::Mail(_))
    }

    pub fn size(&self) -> usize {
        match &self.body {
            Body::None => self.document.size(),
            Body::Mail(bytes) => bytes.len(),
            Body::Text(_, text) => text.len(),
        }
    }

    pub fn parse(mut self) -> Document {
        match self.body {
            Body::None => markup::strip_fields(&mut self.document),
            Body::Mail(bytes) => mail::add_message(&mut self.document, &bytes),
            Body::Text(add, text) => add(&mut self.document, &text),
        }
        self.document
    }
}

/// Visits the documents at `paths` in a fixed order, each with the share of the files done.
/// A file that is named itself must be readable; one found in a folder is skipped and reported.
pub fn read(
    paths: &[PathBuf],
    reading: &Reading,
    report: &mut Report,
    mut visit: impl FnMut(Unparsed, f32) -> Result<()>,
) -> Result<()> {
    let mut found = Vec::new();
    for path in paths {
        found.extend(files(path, report)?.into_iter().map(|file| (path, file)));
    }
    for (done, (root, path)) in found.iter().enumerate() {
        let in_folder = *root != path;
        let name = if in_folder { path.strip_prefix(root).ok() } else { path.file_name().map(Path::new) };
        let mut file = CorpusFile {
            name: name.unwrap_or(path).to_string_lossy().into(),
            in_folder,
            reading,
            visit: &mut |document| visit(document, done as f32 / found.len() as f32),
        };
        let input = Input::open(path, report)?;
        if in_folder && input.is_binary() {
            report.skip(&input.not_text());
            continue;
        }
        match file.read(input, report) {
            Err(error @ (Error::Input { .. } | Error::Limit { .. })) if in_folder && found.len() > 1 => {
                report.skip(&error)
            }
            outcome => outcome?,
        }
    }
    Ok(())
}

/// One file of a corpus, on its way to `visit`.
pub struct CorpusFile<'a> {
    /// What its documents are named after, where they have no `id`.
    pub name: String,
    pub in_folder: bool,
    pub reading: &'a Reading,
    pub visit: &'a mut dyn FnMut(Unparsed) -> Result<()>,
}

impl CorpusFile<'_> {
    pub fn read(&mut self, mut input: Input, report: &mut Report) -> Result<()> {
        // Mail declares its charsets part by part, so it is read as bytes, unless an editor
        // has saved the whole file again in an encoding that it marks.
        if input.marked_encoding() == Some(UTF_8) {
            input.head.drain(..3);
        }
        if let Some(is_mbox) = mail_kind(&input.path, &input.head).filter(|_| input.marked_encoding().is_none()) {
            report.files += 1;
            return self.read_mail(&input.path.clone(), input.into_bytes(), is_mbox, report);
        }
        input.with_text(self.reading, report, |text, report| self.read_text(text, report))
    }

    fn read_text(&mut self, text: Text, report: &mut Report) -> Result<()> {
        if let Some(is_mbox) = mail_kind(&text.path, text.head().as_bytes()) {
            return self.read_mail(&text.path.clone(), text, is_mbox, report);
        }
        let opening = text.head().trim_start().chars().take(15).collect::<String>().to_lowercase();
        let add = match &*text.extension() {
            "md" | "markdown" | "mdx" => {
                let (path, markdown) = (text.path.clone(), text.read_all()?);
                markup::check_markdown(&markdown, &path)?;
                let body = Body::Text(markup::add_markdown, markdown);
                return (self.visit)(Unparsed { document: Document::new(&self.name), body });
            }
            "html" | "htm" | "xhtml" | "xml" => markup::add_html,
            "css" | "js" | "map" | "svg" if self.in_folder => {
                return Err(Error::input(&text.path, None, "a web page's asset; name it directly to read it"));
            }
            _ if ["<!doctype", "<html", "<?xml"].iter().any(|tag| opening.starts_with(tag)) => markup::add_html,
            _ => match self.layout(&text, report) {
                Some(layout) => return self.read_table(text, &layout, report),
                None if self.in_folder => markup::add_text,
                None => {
                    let line = |n, line: &str| Document::new(format!("{}:{n}", self.name)).field("body", line);
                    return text.each_line(|n, text| (self.visit)(line(n, text).into()));
                }
            },
        };
        (self.visit)(Unparsed { document: Document::new(&self.name), body: Body::Text(add, text.read_all()?) })
    }

    fn read_mail(&mut self, path: &Path, bytes: impl Read, is_mbox: bool, report: &Report) -> Result<()> {
        let mut bytes = BufReader::new(bytes);
        let (mut message, mut messages, mut first_line) = (Vec::new(), 0, 1);
        for line in 1.. {
            let start = message.len();
            let read = (&mut bytes)
                .take(LARGEST_DOCUMENT as u64 + 1)
                .read_until(b'\n', &mut message)
                .map_err(Error::io(path))?;
            if message.len() > LARGEST_DOCUMENT {
                return Err(too_large(path, first_line));
            }
            // Not every writer escapes `From ` in a body, but only a separator holds a time.
            let separates =
                is_mbox && message[start..].starts_with(b"From ") && (start == 0 || message[start..].contains(&b':'));
            if read == 0 || separates {
                message.truncate(start);
                if !message.trim_ascii().is_empty() {
                    report.meter.add_row(path, first_line)?;
                    mail::check_message(&message, path, first_line)?;
                    messages += 1;
                    let id = if is_mbox { format!("{}:{messages}", self.name) } else { self.name.clone() };
                    (self.visit)(Unparsed {
                        document: Document::new(id),
                        body: Body::Mail(std::mem::take(&mut message)),
                    })?;
                }
                first_line = line;
            }
            if read == 0 {
                break;
            }
        }
        Ok(())
    }

    /// The file's layout if it is a table.
    fn layout(&self, text: &Text, report: &mut Report) -> Option<Layout> {
        if table::is_json(text) {
            return Some(Layout::Json);
        }
        let samples = Sample::all(text, self.reading);
        let usual = ["id", "title", "body", "text", "name", "description", "subject", "content"];
        let is_usual = |row: &[String]| row.len() > 1 && row.iter().any(|name| is_named(name, &usual)) && is_names(row);
        let is_table = matches!(&*text.extension(), "csv" | "tsv" | "tab" | "psv") || self.reading.separator.is_some();
        let consistent =
            |sample: &&Sample| sample.width() > 1 && sample.share(|row| row.len() == sample.width()) >= 0.5;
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

    fn read_table(&mut self, text: Text, layout: &Layout, report: &mut Report) -> Result<()> {
        let path = text.path.clone();
        let mut rows = RowCount::new(&path, report);
        let mut position = 0;
        layout.each_row(text, |line, row| {
            let Some(mut fields) = rows.row(line, row) else { return Ok(()) };
            position += 1;
            let id = fields.iter().position(|(name, _)| is_named(name, &["id"])).map(|at| fields.remove(at).1);
            let id = id.filter(|id| !id.is_empty()).unwrap_or_else(|| format!("{}:{position}", self.name));
            fields.retain(|(_, text)| !text.is_empty());
            (self.visit)(Document { id, fields }.into())
        })?;
        rows.finish()
    }
}

/// Whether a row could be a header: short cells, none of them a number.
fn is_names(row: &[String]) -> bool {
    row.iter()
        .all(|name| name.is_empty() || (name.split_whitespace().count() <= 4 && name.contains(char::is_alphabetic)))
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
