//! RFC 822 messages. Only what people wrote is kept: no transport headers, no attachments.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::path::Path;
use std::sync::LazyLock;

use encoding_rs::Encoding;
use mail_parser::parsers::MessageStream;
use mail_parser::{HeaderName, Message, MessageParser, MessagePart, MimeHeaders, PartType};

use super::markup;
use crate::error::{Error, Result};
use crate::source::bytes::input::NOT_UTF8;
use crate::source::document::Document;
use crate::source::limits::{MOST_PIECES, over};

/// Headers in which some exports give people's names beside their addresses.
const NAME_HEADERS: [&str; 3] = ["X-From", "X-To", "X-cc"];
/// How deep forwarded messages are followed.
const DEEPEST: usize = 8;
/// The parser searches the rest of a message for each boundary that is declared.
const MOST_BOUNDARIES: usize = 1_000;
/// How many bytes of a list of people are read.
const LONGEST_LIST: usize = 1 << 20;
/// The subtypes inside which the parser would follow messages to any depth.
const NESTING: [&[u8]; 3] = [b"rfc822", b"global", b"digest"];

/// Leaves alone the headers that are not read, and the lists of people, which may be any length.
static PARSER: LazyLock<MessageParser> =
    LazyLock::new(|| MessageParser::new().with_mime_headers().header_text(HeaderName::Subject).default_header_raw());

/// Headers that little but mail has.
pub const TELLING: [&str; 9] =
    ["from", "to", "subject", "date", "message-id", "received", "return-path", "mime-version", "content-type"];
/// The fields of a message's document.
pub const FIELDS: [&str; 8] = ["subject", "from", "to", "cc", "x-from", "x-to", "x-cc", "body"];

/// The name of the header that a line starts.
pub fn header_name(line: &str) -> Option<&str> {
    let name = line.split_once(':')?.0.trim_end();
    name.bytes().all(|b| b.is_ascii_alphanumeric() || b"-_.".contains(&b)).then_some(name)
}

/// Whether `head` opens with mail headers.
pub fn is_message(head: &[u8]) -> bool {
    let head = String::from_utf8_lossy(&head[..head.len().min(16 << 10)]);
    let lines = head.trim_start().lines().take_while(|line| !line.trim().is_empty());
    let names = lines.filter(|line| !line.starts_with([' ', '\t'])).map_while(header_name);
    names.filter(|name| TELLING.iter().any(|known| known.eq_ignore_ascii_case(name))).count() >= 2
}

/// Whether `head` opens an mbox: a `From ` line, then a message.
pub fn is_mbox(head: &[u8]) -> bool {
    let head = head.trim_ascii_start();
    head.starts_with(b"From ") && head.splitn(2, |&b| b == b'\n').nth(1).is_some_and(is_message)
}

/// Refuses a message with too many headers or parts to parse. It starts at `line` of `path`.
pub fn check_message(bytes: &[u8], path: &Path, line: u64) -> Result<()> {
    if bytes.iter().filter(|&&byte| byte == b'\n').count() > MOST_PIECES {
        return Err(over(path, line, MOST_PIECES, "lines in one message; remove it"));
    }
    const BOUNDARY: &[u8] = b"boundary";
    let declares = |at: usize| {
        starts_with(&bytes[at..], BOUNDARY)
            && matches!(bytes[at + BOUNDARY.len()..].trim_ascii_start().first(), Some(b'=' | b'*' | b'('))
    };
    if (0..bytes.len()).filter(|&at| declares(at)).count() > MOST_BOUNDARIES {
        return Err(over(path, line, MOST_BOUNDARIES, "MIME boundaries in one message; remove it"));
    }
    Ok(())
}

fn starts_with(bytes: &[u8], word: &[u8]) -> bool {
    bytes.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
}

/// Turns `message/rfc822` into `message/-rfc822`, and likewise the rest of [`NESTING`], so that
/// the parser leaves forwarded messages whole. They are then opened here, to a bounded depth.
/// In running text the hyphen changes no word.
fn without_nesting(bytes: &[u8]) -> Cow<'_, [u8]> {
    let (mut changed, mut copied, mut may_start) = (Vec::new(), 0, false);
    for (at, &byte) in bytes.iter().enumerate() {
        if may_start && NESTING.iter().any(|subtype| starts_with(&bytes[at..], subtype)) {
            changed.extend_from_slice(&bytes[copied..at]);
            changed.push(b'-');
            copied = at;
        }
        // White space, quotes and a comment may stand between the slash and the subtype.
        let is_filler = byte.is_ascii_whitespace() || byte == b'"' || byte == b'\\';
        may_start = byte == b'/' || byte == b')' || (may_start && is_filler);
    }
    if changed.is_empty() {
        return bytes.into();
    }
    changed.extend_from_slice(&bytes[copied..]);
    changed.into()
}

/// A message that starts at `line` of `path`. If it has eight-bit text and declares no charset, it is in `encoding`.
pub fn decoded(bytes: Vec<u8>, encoding: Option<&'static Encoding>, path: &Path, line: u64) -> Result<Vec<u8>> {
    let Err(fault) = str::from_utf8(&bytes) else { return Ok(bytes) };
    let lower = String::from_utf8_lossy(&bytes).to_lowercase().replace('"', "");
    if lower.split("charset=").skip(1).any(|charset| !charset.starts_with("us-ascii")) {
        return Ok(bytes);
    }
    let line = line + memchr::memchr_iter(b'\n', &bytes[..fault.valid_up_to()]).count() as u64;
    let encoding = encoding.ok_or_else(|| Error::input(path, Some(line), NOT_UTF8))?;
    Ok(encoding.decode(&bytes).0.into_owned().into())
}

/// Adds a message's people, subject and text to `document`.
pub fn add_message(document: &mut Document, bytes: &[u8]) {
    add_nested(document, bytes, 0);
}

/// Adds a message that lies inside `depth` others.
fn add_nested(document: &mut Document, bytes: &[u8], depth: usize) {
    let bytes = without_nesting(bytes.trim_ascii_start());
    let Some(message) = PARSER.parse(&*bytes).filter(|message| !message.parts.is_empty()) else { return };
    add_headers(document, &message, &bytes);
    let digested = digested(&message);
    let is_attached = |part: &MessagePart| part.content_disposition().is_some_and(|kind| kind.is_attachment());
    let bodies = message.text_body.iter().filter(|number| !digested.contains(number));
    for part in bodies.filter_map(|&number| message.part(number)).filter(|part| !is_attached(part)) {
        match &part.body {
            PartType::Text(text) => markup::add_text(document, text),
            PartType::Html(html) => markup::add_html(document, html),
            _ => {}
        }
    }
    if depth == DEEPEST {
        return;
    }
    for (part, number) in message.parts.iter().zip(0..).filter(|(part, _)| !is_attached(part)) {
        let inner = if digested.contains(&number) {
            bytes.get(part.offset_body as usize..part.offset_end as usize).unwrap_or_default()
        } else if part.is_content_type("message", "-rfc822") || part.is_content_type("message", "-global") {
            part.contents()
        } else {
            continue;
        };
        // An encoded message was hidden from the check of the one around it.
        if check_message(inner, Path::new(""), 0).is_ok() {
            add_nested(document, inner, depth + 1);
        }
    }
}

/// The numbers of the parts that are messages by standing in a digest with no type of their own.
fn digested(message: &Message) -> BTreeSet<u32> {
    let digests = message.parts.iter().filter(|part| part.is_content_type("multipart", "-digest"));
    let inside = digests.filter_map(|digest| digest.sub_parts()).flatten().copied();
    inside.filter(|&number| message.part(number).is_some_and(|part| part.content_type().is_none())).collect()
}

fn add_headers(document: &mut Document, message: &Message, bytes: &[u8]) {
    for (field, name) in [("from", HeaderName::From), ("to", HeaderName::To), ("cc", HeaderName::Cc)] {
        let Some(header) = message.headers().iter().rfind(|header| header.name == name) else { continue };
        let (start, end) = (header.offset_start as usize, header.offset_end as usize);
        let people =
            MessageStream::new(bytes.get(start..end.min(start + LONGEST_LIST)).unwrap_or_default()).parse_address();
        for person in people.as_address().into_iter().flat_map(|people| people.iter()) {
            [person.name(), person.address()]
                .into_iter()
                .flatten()
                .for_each(|text| document.push_paragraph(field, text));
        }
    }
    for header in NAME_HEADERS {
        // What follows `<`, `@` or `/` is a route, as in `Ann Lee/HOU/Sales@Corp`.
        let names = message.header(header).and_then(|value| value.as_text()).unwrap_or_default();
        for name in names.split(if names.contains('<') { '>' } else { ',' }) {
            let name = name.split(['<', '/']).next().unwrap_or(name);
            let is_address =
                name.split_once('@').is_some_and(|(user, host)| !user.trim().contains(' ') && host.contains('.'));
            document.push_paragraph(header, if is_address { name } else { name.split('@').next().unwrap_or(name) });
        }
    }
    if let Some(subject) = message.thread_name().filter(|name| !name.is_empty()).or(message.subject()) {
        // The thread's name also drops `[list]` tags, which people do search for.
        let tags = message.subject().and_then(|whole| whole.strip_suffix(subject)).unwrap_or_default();
        tags.split('[')
            .skip(1)
            .for_each(|tag| document.push_paragraph("subject", tag.split(']').next().unwrap_or(tag)));
        document.push_paragraph("subject", subject);
    }
}
