//! The text of HTML and Markdown, a paragraph at a time.

use std::path::Path;

use foldhash::HashSet;
use html5gum::emitters::callback::{CallbackEmitter, CallbackEvent};
use html5gum::{Span, Tokenizer};
use pulldown_cmark::{Event, HeadingLevel, Options, Parser, Tag, TagEnd};

use super::anchors::{Anchors, Heading, Style};
use super::dialects;
use super::terms::{self, Terms};
use crate::error::Result;
use crate::source::document::Document;
use crate::source::limits::{MOST_PIECES, over};

const UNSEEN: [&str; 5] = ["script", "style", "template", "svg", "noscript"];
/// What a site repeats around each page's own text.
const FRAME: [&str; 2] = ["nav", "footer"];
/// Tags that can stand inside a word or a sentence. Any other ends a paragraph.
const INLINE: [&str; 20] = [
    "a", "abbr", "b", "bdi", "cite", "code", "em", "font", "i", "kbd", "mark", "q", "s", "small", "span", "strong",
    "sub", "sup", "u", "wbr",
];
/// Nor do these end a heading, as in `<h2>26.1. <acronym>SQL</acronym> Dump</h2>`.
const IN_HEADINGS: [&str; 7] = ["acronym", "dfn", "img", "samp", "time", "tt", "var"];

const BLOCKS: [&str; 17] =
    ["p", "br", "div", "ul", "ol", "li", "table", "tr", "td", "h1", "h2", "h3", "h4", "img", "hr", "script", "style"];

/// Whether an element inside a value of XML is HTML's. Some of its names are as likely to be a field's.
pub fn is_tag(name: &str) -> bool {
    (BLOCKS.contains(&name) || INLINE.contains(&name)) && !matches!(name, "code" | "style" | "small" | "mark" | "font")
}

/// Moves the text gathered so far into the document.
fn end_paragraph(document: &mut Document, field: &str, text: &mut String) {
    if !text.trim().is_empty() {
        document.push_paragraph(field, text);
    }
    text.clear();
}

/// The same for a heading, which has this anchor.
fn end_heading(document: &mut Document, text: &mut String, anchor: String) {
    document.add_name(text, &anchor);
    end_paragraph(document, "heading", text);
}

/// What is kept of HTML. Of its attributes only an anchor and a link are, since one tag can have millions.
enum Token {
    /// `<br/>` is a start tag that opens nothing.
    Tag {
        name: String,
        opens: bool,
        is_start: bool,
    },
    Text(String),
    Anchor(String),
    Link(String),
}

/// Adds what a reader would see, under `title`, `heading` and `body`.
pub fn add_html(document: &mut Document, html: &str) {
    let lossy = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    let (mut opened, mut is_anchor, mut is_link) = (String::new(), false, false);
    let mut emitter = CallbackEmitter::new(|event: CallbackEvent<'_>, _: Span<()>| match event {
        CallbackEvent::OpenStartTag { name } => {
            opened = lossy(name);
            None
        }
        CallbackEvent::AttributeName { name } => {
            is_anchor = name == b"id" || (name == b"name" && opened == "a");
            is_link = name == b"href" && opened == "a";
            None
        }
        CallbackEvent::AttributeValue { value } if is_anchor => Some(Token::Anchor(lossy(value))),
        CallbackEvent::AttributeValue { value } if is_link => Some(Token::Link(lossy(value))),
        CallbackEvent::CloseStartTag { self_closing } => {
            Some(Token::Tag { name: std::mem::take(&mut opened), opens: !self_closing, is_start: true })
        }
        CallbackEvent::EndTag { name } => Some(Token::Tag { name: lossy(name), opens: false, is_start: false }),
        CallbackEvent::String { value } => Some(Token::Text(lossy(value))),
        _ => None,
    });
    emitter.naively_switch_states(true);
    let (mut text, mut field, mut unseen, mut in_frame) = (String::new(), "body", 0u32, 0u32);
    // A heading's anchor is its own, or that of a section which it opens, or else one inside it.
    let mut anchor = String::new();
    let (mut terms, mut id, mut href) = (Terms::default(), String::new(), None);
    document.anchors.get_or_insert_default();
    for Ok(token) in Tokenizer::new_with_emitter(html, emitter) {
        let (name, opens) = match token {
            Token::Tag { name, opens, is_start } => {
                let (id, href) = (std::mem::take(&mut id), href.take());
                if is_start && unseen == 0 && in_frame == 0 {
                    terms.open(document, &name, &id, href.as_deref());
                }
                if !opens {
                    terms.close(document, &name);
                }
                (name, opens)
            }
            Token::Link(target) => {
                href = Some(target);
                continue;
            }
            Token::Text(piece) if unseen == 0 && in_frame == 0 => {
                if field != "heading" && !piece.trim().is_empty() {
                    anchor.clear();
                }
                text.push_str(&piece);
                terms.text(&piece);
                continue;
            }
            Token::Text(_) => continue,
            Token::Anchor(name) => {
                id.clone_from(&name);
                if field != "heading" || anchor.is_empty() {
                    anchor = name;
                }
                continue;
            }
        };
        if FRAME.contains(&&*name) {
            in_frame = if opens { in_frame + 1 } else { in_frame.saturating_sub(1) };
        } else if name == "main" {
            // A frame that was never closed must not take the page with it.
            in_frame = 0;
        }
        if UNSEEN.contains(&&*name) {
            unseen = if opens { unseen + 1 } else { unseen.saturating_sub(1) };
        } else if name == "br" {
            text.push('\n');
        } else if !(INLINE.contains(&&*name) || (field == "heading" && IN_HEADINGS.contains(&&*name))) {
            if field == "heading" {
                end_heading(document, &mut text, std::mem::take(&mut anchor));
            }
            end_paragraph(document, field, &mut text);
            field = match &*name {
                "title" if opens => "title",
                "h1" | "h2" | "h3" | "h4" | "h5" | "h6" if opens => "heading",
                _ => "body",
            };
        }
    }
    end_paragraph(document, field, &mut text);
}

/// Whether a page's head tells search engines to leave it out, as `<meta name="robots" content="noindex">` does.
pub fn is_noindex(html: &str) -> bool {
    let (mut is_meta, mut attribute, mut is_robots, mut content) = (false, Vec::new(), false, String::new());
    // Its tokens are the contents of such tags, and `None` where the body starts.
    let mut emitter = CallbackEmitter::new(|event: CallbackEvent<'_>, _: Span<()>| {
        match event {
            CallbackEvent::OpenStartTag { name: b"body" } => return Some(None),
            CallbackEvent::OpenStartTag { name } => (is_meta, is_robots) = (name == b"meta", false),
            CallbackEvent::AttributeName { name } if is_meta => attribute = name.into(),
            CallbackEvent::AttributeValue { value } if is_meta && attribute == b"name" => {
                is_robots = value.eq_ignore_ascii_case(b"robots") || value.eq_ignore_ascii_case(b"googlebot");
            }
            CallbackEvent::AttributeValue { value } if is_meta && attribute == b"content" => {
                content = String::from_utf8_lossy(value).to_lowercase();
            }
            CallbackEvent::CloseStartTag { .. } => {
                let content = std::mem::take(&mut content);
                return is_robots.then_some(Some(content));
            }
            _ => {}
        }
        None
    });
    emitter.naively_switch_states(true);
    let mut contents = Tokenizer::new_with_emitter(html, emitter).map_while(|token| token.ok().flatten());
    contents.any(|content| content.split([',', ' ']).any(|directive| matches!(directive, "noindex" | "none")))
}

/// Refuses Markdown whose tree would be too large. The parser makes a node for each line and
/// each mark, and fills a table's short rows with empty cells.
pub fn check_markdown(markdown: &str, path: &Path) -> Result<()> {
    let (mut pieces, mut columns) = (0, 0);
    for (line, number) in markdown.lines().zip(1..) {
        let is_blank = line.bytes().all(|byte| b" \t".contains(&byte));
        if is_blank {
            columns = 0;
        } else if line.bytes().all(|byte| b"|-:> \t".contains(&byte)) {
            columns = line.matches('|').count().max(columns);
        }
        pieces += 1 + line.bytes().filter(|byte| b"*_~`[]<>&|\\!#+-.)\0".contains(byte)).count().max(columns);
        if pieces > MOST_PIECES {
            return Err(over(path, number, MOST_PIECES, "lines, marks and table cells in Markdown; split the file"));
        }
    }
    Ok(())
}

/// Adds the prose and code of Markdown under `heading` and `body`. Link targets are left out.
pub fn add_markdown(document: &mut Document, written: &str, style: Style) {
    let options = Options::ENABLE_TABLES | Options::ENABLE_STRIKETHROUGH | Options::ENABLE_HEADING_ATTRIBUTES;
    let (markdown, mut text) = (dialects::plain_markdown(written), String::new());
    let (mut anchors, mut heading) = (Anchors::new(style), Heading::default());
    let written_lines: HashSet<&str> = written.lines().map(str::trim).collect();
    document.anchors.get_or_insert_default();
    for (event, place) in Parser::new_ext(&markdown, options).into_offset_iter() {
        match event {
            Event::Text(piece) | Event::Code(piece) | Event::Html(piece) => text.push_str(&piece),
            Event::SoftBreak | Event::HardBreak => text.push(' '),
            Event::End(TagEnd::HtmlBlock) => add_html(document, &std::mem::take(&mut text)),
            Event::Start(Tag::Heading { id, level, .. }) => {
                let line = markdown[place].lines().next().unwrap_or_default().trim();
                heading = Heading {
                    id: id.map(String::from),
                    is_top_level: level == HeadingLevel::H1,
                    has_marks: has_entity(line),
                    has_unknown_text: !written_lines.contains(line),
                };
            }
            Event::Start(Tag::Emphasis | Tag::Strong | Tag::Link { .. }) => heading.has_marks = true,
            Event::Start(Tag::Image { .. }) | Event::InlineHtml(_) => heading.has_unknown_text = true,
            Event::End(TagEnd::Heading(_)) => {
                let anchor = anchors.of(std::mem::take(&mut heading), &text);
                end_heading(document, &mut text, anchor);
            }
            Event::End(TagEnd::Emphasis | TagEnd::Strong | TagEnd::Strikethrough | TagEnd::Link | TagEnd::Image) => {}
            Event::End(_) | Event::Start(Tag::List(_) | Tag::HtmlBlock) => end_paragraph(document, "body", &mut text),
            _ => {}
        }
    }
    if markdown.contains("\n:") {
        add_defined_terms(document, &markdown);
    }
}

/// Names a page by the terms of its definition lists. Most generators give those no anchors.
fn add_defined_terms(document: &mut Document, markdown: &str) {
    let mut text = String::new();
    for event in Parser::new_ext(markdown, Options::ENABLE_DEFINITION_LIST) {
        match event {
            Event::Start(Tag::DefinitionListTitle) => text.clear(),
            Event::Text(piece) | Event::Code(piece) => text.push_str(&piece),
            Event::SoftBreak => text.push('\n'),
            Event::End(TagEnd::DefinitionListTitle) => {
                text.lines().filter_map(terms::defined).for_each(|term| document.add_name(term, ""));
            }
            _ => {}
        }
    }
}

/// Adds plain text under `body`, a paragraph at a time. Lines that quote (`>`) form paragraphs
/// of their own.
pub fn add_text(document: &mut Document, plain: &str) {
    let (mut text, mut quoting) = (String::new(), false);
    for line in plain.lines() {
        let content = line.trim_start_matches(|c: char| c == '>' || c.is_whitespace());
        let quotes = line.trim_start().starts_with('>');
        if content.is_empty() || quotes != quoting {
            end_paragraph(document, "body", &mut text);
        }
        quoting = quotes;
        text.push_str(content);
        text.push('\n');
    }
    end_paragraph(document, "body", &mut text);
}

/// Replaces markup and entities inside a document's fields by what a reader would see. Each
/// paragraph becomes a field of the same name, as does each string of a list.
pub fn strip_fields(document: &mut Document) {
    document.open_lists();
    for (_, text) in document.fields.iter_mut().filter(|(_, text)| text.contains("[/") || text.contains("\"]")) {
        *text = dialects::without_shortcodes(text);
    }
    if !document.fields.iter().any(|(_, text)| has_tag(text) || has_entity(text)) {
        return;
    }
    for (name, text) in std::mem::take(&mut document.fields) {
        let mut page = Document::default();
        if has_tag(&text) {
            add_html(&mut page, &text);
        } else if has_entity(&text) {
            add_html(&mut page, &text.replace('<', "&lt;"));
        } else {
            page.push(&name, text);
        }
        document.fields.extend(page.fields.into_iter().map(|(_, paragraph)| (name.clone(), paragraph)));
    }
}

/// Whether a text has a tag of HTML, as against `Vec<T>` or `<ann@example.org>`.
fn has_tag(text: &str) -> bool {
    text.split('<').skip(1).any(|rest| {
        let (is_closing, rest) = (rest.starts_with('/'), rest.trim_start_matches('/'));
        let name = rest.split([' ', '>', '/', '\n']).next().unwrap_or(rest);
        // A single capital is more often a type's parameter than a tag.
        let is_among = |names: &[&str]| {
            names.iter().any(|known| *known == name || (name.len() > 1 && known.eq_ignore_ascii_case(name)))
        };
        rest.contains('>')
            && (is_among(&BLOCKS)
                || is_among(&INLINE)
                || (is_closing && !name.is_empty() && name.chars().all(char::is_alphanumeric)))
    })
}

fn has_entity(text: &str) -> bool {
    const LONGEST: usize = 10;
    let is_name =
        |name: &str| (2..=LONGEST).contains(&name.len()) && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '#');
    text.split('&').skip(1).any(|rest| rest.split_once(';').is_some_and(|(name, _)| is_name(name)))
}
