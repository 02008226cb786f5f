//! The text of HTML and Markdown, a paragraph at a time.

use html5gum::{DefaultEmitter, Token, Tokenizer};
use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

use super::document::Document;

const UNSEEN: [&str; 5] = ["script", "style", "template", "svg", "noscript"];
/// Tags that can stand inside a word or a sentence. Any other ends a paragraph.
const INLINE: [&str; 20] = [
    "a", "abbr", "b", "bdi", "cite", "code", "em", "font", "i", "kbd", "mark", "q", "s", "small", "span", "strong",
    "sub", "sup", "u", "wbr",
];

/// Moves the text gathered so far into the document.
fn end_paragraph(document: &mut Document, field: &str, text: &mut String) {
    if !text.trim().is_empty() {
        document.push(field, text.as_str());
    }
    text.clear();
}

/// Adds what a reader would see, under `title`, `heading` and `body`.
pub fn add_html(document: &mut Document, html: &str) {
    let mut emitter = DefaultEmitter::default();
    emitter.naively_switch_states(true);
    let (mut text, mut field, mut unseen) = (String::new(), "body", 0u32);
    for Ok(token) in Tokenizer::new_with_emitter(html, emitter) {
        let (name, opens) = match &token {
            Token::StartTag(tag) => (String::from_utf8_lossy(&tag.name), !tag.self_closing),
            Token::EndTag(tag) => (String::from_utf8_lossy(&tag.name), false),
            Token::String(piece) if unseen == 0 => {
                text.push_str(&String::from_utf8_lossy(piece));
                continue;
            }
            _ => continue,
        };
        if UNSEEN.contains(&&*name) {
            unseen = if opens { unseen + 1 } else { unseen.saturating_sub(1) };
        } else if name == "br" {
            text.push('\n');
        } else if !INLINE.contains(&&*name) {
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

/// Adds the prose and code of Markdown under `heading` and `body`, and the `title` of its
/// front matter. Link targets are left out.
pub fn add_markdown(document: &mut Document, markdown: &str) {
    let options = Options::ENABLE_TABLES | Options::ENABLE_STRIKETHROUGH | Options::ENABLE_YAML_STYLE_METADATA_BLOCKS;
    let mut text = String::new();
    for event in Parser::new_ext(markdown, options) {
        match event {
            Event::Text(piece) | Event::Code(piece) | Event::Html(piece) => text.push_str(&piece),
            Event::SoftBreak | Event::HardBreak => text.push(' '),
            Event::End(TagEnd::HtmlBlock) => add_html(document, &std::mem::take(&mut text)),
            Event::End(TagEnd::Heading(_)) => end_paragraph(document, "heading", &mut text),
            Event::End(TagEnd::MetadataBlock(_)) => {
                text = text.lines().find_map(|line| line.strip_prefix("title:")).unwrap_or_default().into();
                end_paragraph(document, "title", &mut text);
            }
            Event::End(TagEnd::Emphasis | TagEnd::Strong | TagEnd::Strikethrough | TagEnd::Link | TagEnd::Image) => {}
            Event::End(_) | Event::Start(Tag::List(_) | Tag::HtmlBlock) => end_paragraph(document, "body", &mut text),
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
