//! A document whose text may still be inside its format, so that parsing can use every core.

use super::document::Document;
use super::{mail, markup};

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
    pub(super) fn mail(id: String, message: Vec<u8>) -> Self {
        Self { document: Document::new(id), body: Body::Mail(message) }
    }

    /// A text that `add` puts into its document.
    pub(super) fn text(id: &str, add: fn(&mut Document, &str), text: String) -> Self {
        Self { document: Document::new(id), body: Body::Text(add, text) }
    }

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
