//! A document whose text may still be inside its format, so that parsing can use every core.

use crate::source::document::Document;
use crate::source::formats::anchors::Style;
use crate::source::formats::{mail, markup};

pub struct Unparsed {
    document: Document,
    body: Body,
    /// The fields that its folders give.
    partitions: Vec<(String, String)>,
}

enum Body {
    None,
    Mail(Vec<u8>),
    Text(Syntax, String),
}

#[derive(Clone, Copy)]
pub enum Syntax {
    Plain,
    Html,
    Markdown(Style),
}

impl From<Document> for Unparsed {
    fn from(document: Document) -> Self {
        Self { document, body: Body::None, partitions: Vec::new() }
    }
}

impl Unparsed {
    pub(in crate::source) fn mail(id: String, message: Vec<u8>) -> Self {
        Self { document: Document::new(id), body: Body::Mail(message), partitions: Vec::new() }
    }

    pub(in crate::source) fn text(document: Document, syntax: Syntax, text: String) -> Self {
        Self { document, body: Body::Text(syntax, text), partitions: Vec::new() }
    }

    pub(in crate::source) fn in_partitions(self, partitions: &[(String, String)]) -> Self {
        Self { partitions: partitions.to_vec(), ..self }
    }

    pub fn id(&self) -> &str {
        &self.document.id
    }

    fn is_mail(&self) -> bool {
        matches!(self.body, Body::Mail(_))
    }

    pub fn size(&self) -> usize {
        let body = match &self.body {
            Body::None => self.document.size(),
            Body::Mail(bytes) => bytes.len(),
            Body::Text(_, text) => text.len(),
        };
        body + self.partitions.iter().map(|(name, value)| name.len() + value.len()).sum::<usize>()
    }

    pub fn parse(mut self) -> Document {
        (self.document.is_read, self.document.is_mail) = (true, self.is_mail());
        match self.body {
            Body::None => markup::strip_fields(&mut self.document),
            Body::Mail(bytes) => mail::add_message(&mut self.document, &bytes),
            Body::Text(Syntax::Plain, text) => markup::add_text(&mut self.document, &text),
            Body::Text(Syntax::Html, text) => markup::add_html(&mut self.document, &text),
            Body::Text(Syntax::Markdown(style), text) => markup::add_markdown(&mut self.document, &text, style),
        }
        for (name, value) in &self.partitions {
            self.document.add_value(name, value);
        }
        self.document
    }
}
