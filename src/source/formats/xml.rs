//! Rows from XML: a feed's items, a catalogue's products, or whichever element repeats.
//!
//! The text is read twice, first to find that element. Nested values are named by their path, as in
//! JSON, and without their namespaces. No entity that a file defines is expanded, and nothing is fetched.

use std::collections::BTreeMap;
use std::io::{self, BufRead, BufReader, Read, Seek};
use std::path::{Path, PathBuf};

use quick_xml::escape::resolve_html5_entity;
use quick_xml::events::{BytesStart, Event};
use tempfile::SpooledTempFile;

use super::markup;
use super::row::{Row, RowBuilder};
use crate::error::{Error, Result};
use crate::source::bytes::input::Text;
use crate::source::limits::{LARGEST_DOCUMENT, LONGEST_NAME, over, too_large, too_long_a_name};
use crate::source::waiting::{copy, temporary_error};

const IN_MEMORY: usize = 1 << 20;
const DEEPEST: usize = 127;
/// A row's element is looked for this deep, among this many kinds.
const ROWS_WITHIN: usize = 6;
const MOST_KINDS: usize = 1_000;
const ROW_NAMES: [&str; 10] =
    ["item", "entry", "product", "offer", "shopitem", "listing", "record", "row", "doc", "post"];
/// The roots of formats that are prose, whatever repeats in them.
const PROSE_ROOTS: [&str; 14] = [
    "html",
    "book",
    "article",
    "chapter",
    "section",
    "sect1",
    "refentry",
    "topic",
    "concept",
    "task",
    "reference",
    "tei",
    "svg",
    "body",
];
/// Elements that are named by an attribute, as in `<field name="title">`.
const NAMED: [&str; 7] = ["field", "param", "column", "attribute", "property", "str", "arr"];
/// Where an empty element has its value, as in `<category term="Boots"/>`.
const VALUE_ATTRIBUTES: [&str; 4] = ["value", "label", "term", "name"];

/// What the reader meets.
enum Piece<'a> {
    Open(String, &'a BytesStart<'a>),
    Text(&'a str),
    Close,
}

pub struct Xml {
    path: PathBuf,
    file: SpooledTempFile,
    row: RowBuilder,
}

/// What was seen of the elements that have one path.
#[derive(Default)]
struct Kind {
    count: u64,
    has_children: bool,
    has_attributes: bool,
    /// How many of them have text of their own, and the number of the last that did.
    with_text: u64,
    last_with_text: u64,
}

impl Xml {
    pub fn new(mut text: Text) -> Result<Self> {
        let (path, row, mut file) =
            (text.path.clone(), RowBuilder::new(&text.path, &text.meter), SpooledTempFile::new(IN_MEMORY));
        // The text is UTF-8 by now, whatever it declares.
        let head = text.head();
        let declared = head.trim_start().starts_with("<?xml").then(|| head.split_inclusive("?>").next()).flatten();
        let (length, breaks) = declared.map_or((0, 0), |declared| (declared.len(), declared.matches('\n').count()));
        text.consume(length);
        copy(io::repeat(b'\n').take(breaks as u64).chain(text), &mut file, &path)?;
        Ok(Self { path, file, row })
    }

    /// The name of the element that each row is, or `None` if the file is prose.
    pub fn row_element(&mut self) -> Result<Option<String>> {
        let (mut open, mut kinds) = (Vec::new(), BTreeMap::<Vec<String>, Kind>::new());
        let outcome = each_piece(&mut self.file, &self.path, |piece, _| {
            let innermost = kinds.get_mut(&open).filter(|_| open.len() <= ROWS_WITHIN);
            match piece {
                Piece::Open(name, tag) => {
                    innermost.into_iter().for_each(|parent| parent.has_children = true);
                    open.push(name);
                    if open.len() <= ROWS_WITHIN && kinds.len() < MOST_KINDS && !kinds.contains_key(&open) {
                        kinds.insert(open.clone(), Kind::default());
                    }
                    if let Some(kind) = kinds.get_mut(&open) {
                        kind.count += 1;
                        kind.has_attributes |= !tag.attributes_raw().trim().is_empty();
                    }
                }
                Piece::Text(text) => {
                    if let Some(kind) =
                        innermost.filter(|kind| kind.last_with_text < kind.count && !text.trim().is_empty())
                    {
                        (kind.with_text, kind.last_with_text) = (kind.with_text + 1, kind.count);
                    }
                }
                Piece::Close => _ = open.pop(),
            }
            Ok(())
        });
        // Prose need not be well formed, since it is read as HTML is. Anything else must be, or rows would be lost.
        let (element, root) = (choose(&kinds), kinds.keys().next().map(|path| &*path[0]));
        let is_data =
            element.is_some() || kinds.keys().any(|path| path.last().is_some_and(|name| ROW_NAMES.contains(&&**name)));
        match outcome {
            Err(fault) if is_data && root.is_some_and(|root| !PROSE_ROOTS.contains(&root)) => Err(fault),
            _ => Ok(element),
        }
    }

    pub fn into_prose(mut self) -> Result<String> {
        let mut text = String::new();
        self.file.rewind().map_err(temporary_error)?;
        self.file.take(LARGEST_DOCUMENT as u64 + 1).read_to_string(&mut text).map_err(|_| too_large(&self.path, 1))?;
        if text.len() > LARGEST_DOCUMENT { Err(too_large(&self.path, 1)) } else { Ok(text) }
    }

    /// Visits each row with its position.
    pub fn each_row(mut self, element: &str, mut visit: impl FnMut(u64, Row) -> Result<()>) -> Result<()> {
        let (path, row) = (&self.path, &mut self.row);
        // The open elements from the row's own on, with the fields that they name. Markup names none.
        let (mut open, mut text): (Vec<Option<String>>, _) = (Vec::new(), String::new());
        each_piece(&mut self.file, path, |piece, bytes| {
            let field = open.iter().flatten().next_back().map_or("", String::as_str);
            let is_in_markup = open.last().is_some_and(Option::is_none);
            match piece {
                Piece::Open(name, tag) if open.is_empty() && name == element => {
                    row.line += 1;
                    row.meter.add_row(path, row.line)?;
                    attributes(tag).try_for_each(|(name, value)| row.push(&name, value))?;
                    open.push(Some(String::new()));
                }
                _ if open.is_empty() => {}
                Piece::Open(name, _) if is_in_markup || (open.len() > 1 && markup::is_tag(&name)) => {
                    text.extend(["<", if markup::is_tag(&name) { &name } else { "p" }, ">"]);
                    open.push(None);
                }
                Piece::Open(name, tag) => {
                    push_text(row, field, &mut text)?;
                    let attribute = |wanted: &str| attributes(tag).find(|(name, _)| name == wanted).map(|pair| pair.1);
                    let given = attribute("name").filter(|_| NAMED.contains(&&*name)).map(|name| name.to_lowercase());
                    let values = &VALUE_ATTRIBUTES[..if given.is_some() { 1 } else { VALUE_ATTRIBUTES.len() }];
                    let name = given.unwrap_or(name);
                    let field = if field.is_empty() { name } else { format!("{field}.{name}") };
                    if field.len() > LONGEST_NAME {
                        return Err(too_long_a_name(path, row.line));
                    }
                    if let Some(value) = values.iter().find_map(|wanted| attribute(wanted)) {
                        row.push(&field, value)?;
                    }
                    open.push(Some(field));
                }
                Piece::Text(more) => text.push_str(more),
                Piece::Close if is_in_markup => _ = open.pop(),
                Piece::Close => {
                    push_text(row, field, &mut text)?;
                    open.pop();
                    if open.is_empty() {
                        visit(row.line, Ok(row.finish(bytes)?))?;
                    }
                }
            }
            if text.len() > LARGEST_DOCUMENT { Err(too_large(path, row.line)) } else { Ok(()) }
        })
    }
}

fn push_text(row: &mut RowBuilder, field: &str, text: &mut String) -> Result<()> {
    let text = std::mem::take(text);
    match text.trim() {
        "" => Ok(()),
        text => row.push(if field.is_empty() { "body" } else { field }, text.into()),
    }
}

/// The shallowest element that has a usual name, or else the shallowest that repeats.
fn choose(kinds: &BTreeMap<Vec<String>, Kind>) -> Option<String> {
    let root = &kinds.keys().next()?[0];
    // A stray character between the fields of a few rows does not make them prose.
    let has_text = |kind: &Kind| kind.with_text > 0 && (!kind.has_children || 2 * kind.with_text > kind.count);
    let is_row = |kind: &Kind| !has_text(kind) && (kind.has_children || kind.has_attributes);
    let is_usual = |path: &[String]| path.last().is_some_and(|name| ROW_NAMES.contains(&&**name));
    let parents = |path: &[String]| kinds.get(&path[..path.len() - 1]).map_or(1, |parent| parent.count);
    let best = |is_wanted: &dyn Fn(&[String], &Kind) -> bool| {
        let wanted = kinds.iter().filter(|(path, kind)| is_row(kind) && is_wanted(path, kind));
        wanted.min_by_key(|(path, kind)| (path.len(), u64::MAX - kind.count)).and_then(|(path, _)| path.last().cloned())
    };
    // `item` is also what any list calls its members, such as the tags of each book.
    let is_in_list = |path: &[String]| path[path.len() - 1] == "item" && parents(path) > 1 && root != "rss";
    // A feed has no other kind of row.
    let item = kinds.keys().find(|path| **path == ["rss", "channel", "item"] || **path == ["feed", "entry"]);
    item.and_then(|path| path.last().cloned())
        .or_else(|| best(&|path, _| path.len() > 1 && is_usual(path) && !is_in_list(path)))
        .or_else(|| best(&|path, _| is_usual(path)).filter(|name| name == root))
        .or_else(|| best(&|path, kind| kind.has_children && kind.count > parents(path)))
        .or_else(|| best(&|path, kind| kind.count > parents(path)))
        .filter(|_| !PROSE_ROOTS.contains(&&**root))
}

fn attributes<'a>(tag: &'a BytesStart) -> impl Iterator<Item = (String, String)> + 'a {
    let mut all = tag.attributes();
    // The check for a repeated name would compare each with every other.
    all.with_checks(false);
    all.map_while(Result::ok).filter(|attribute| !attribute.key.0.starts_with("xml")).map(|attribute| {
        let value = quick_xml::escape::unescape(&attribute.value).map_or(attribute.value.to_string(), String::from);
        (local(attribute.key.0), value)
    })
}

fn local(name: &str) -> String {
    name.rsplit(':').next().unwrap_or(name).to_lowercase()
}

/// Visits each piece of the file, with the number of bytes read so far.
fn each_piece(file: &mut SpooledTempFile, path: &Path, mut visit: impl FnMut(Piece, u64) -> Result<()>) -> Result<()> {
    file.rewind().map_err(temporary_error)?;
    let mut reader = quick_xml::Reader::from_reader(BufReader::new(&mut *file).take(0));
    (reader.config_mut().expand_empty_elements, reader.config_mut().allow_dangling_amp) = (true, true);
    let (mut buffer, mut depth) = (Vec::new(), 0);
    let fault: Box<dyn Fn(u64) -> Error> = loop {
        buffer.clear();
        reader.get_mut().set_limit(LARGEST_DOCUMENT as u64);
        let (event, bytes) = (reader.read_event_into(&mut buffer), reader.buffer_position());
        let malformed = |problem: String| {
            Box::new(move |line| Error::input(path, Some(line), format!("not valid XML ({problem}); export it again")))
        };
        match event {
            _ if reader.get_ref().limit() == 0 => break Box::new(|line| too_large(path, line)),
            Ok(Event::Start(_)) if depth == DEEPEST => {
                break Box::new(|line| over(path, line, DEEPEST, "levels of XML; flatten it"));
            }
            Ok(Event::Start(tag)) if tag.name().0.len() > LONGEST_NAME => {
                break Box::new(|line| too_long_a_name(path, line));
            }
            Ok(Event::Start(tag)) => {
                depth += 1;
                visit(Piece::Open(local(tag.name().0), &tag), bytes)?;
            }
            Ok(Event::End(_)) => {
                depth -= 1;
                visit(Piece::Close, bytes)?;
            }
            Ok(Event::Text(text)) => visit(Piece::Text(&text), bytes)?,
            Ok(Event::CData(text)) => visit(Piece::Text(&text), bytes)?,
            Ok(Event::GeneralRef(name)) => {
                let numbered = name.resolve_char_ref().ok().flatten().map(String::from);
                visit(Piece::Text(numbered.as_deref().or_else(|| resolve_html5_entity(&name)).unwrap_or(" ")), bytes)?;
            }
            Ok(Event::Eof) if depth == 0 => return Ok(()),
            Ok(Event::Eof) => break malformed("it is cut short".into()),
            Ok(_) => {}
            Err(error) => break malformed(crate::source::summary::excerpt_of(&error.to_string(), 200)),
        }
    };
    let position = reader.buffer_position();
    file.rewind().map_err(temporary_error)?;
    let before = BufReader::new(file).take(position).bytes().map_while(Result::ok);
    Err(fault(1 + before.filter(|&byte| byte == b'\n').count() as u64))
}
