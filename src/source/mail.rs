//! RFC 822 messages. Only what people wrote is kept: no transport headers, no attachments.

use mail_parser::{Message, MessageParser, MimeHeaders, PartType};

use super::document::Document;
use super::{input, markup};

/// Headers in which some exports give people's names beside their addresses.
const NAME_HEADERS: [&str; 3] = ["X-From", "X-To", "X-cc"];
/// How deep forwarded messages are followed.
const DEEPEST: usize = 8;

/// Whether `head` opens with mail headers.
pub fn is_message(head: &[u8]) -> bool {
    const TELLING: [&str; 9] =
        ["from", "to", "subject", "date", "message-id", "received", "return-path", "mime-version", "content-type"];
    let head = String::from_utf8_lossy(&head[..head.len().min(16 << 10)]);
    let lines = head.trim_start().lines().take_while(|line| !line.trim().is_empty());
    let names = lines
        .filter(|line| !line.starts_with([' ', '\t']))
        .map(|line| line.split_once(':').map(|(name, _)| name.trim_end()));
    let names = names
        .map_while(|name| name.filter(|name| name.bytes().all(|b| b.is_ascii_alphanumeric() || b"-_.".contains(&b))));
    names.filter(|name| TELLING.iter().any(|known| known.eq_ignore_ascii_case(name))).count() >= 2
}

/// Whether `head` opens an mbox: a `From ` line, then a message.
pub fn is_mbox(head: &[u8]) -> bool {
    let head = head.trim_ascii_start();
    head.starts_with(b"From ") && head.splitn(2, |&b| b == b'\n').nth(1).is_some_and(is_message)
}

/// Adds a message's people, subject and text to `document`.
pub fn add_message(document: &mut Document, bytes: &[u8]) {
    // Eight-bit text that declares no charset is in whatever its writer's machine used.
    let declares = || {
        String::from_utf8_lossy(bytes)
            .to_lowercase()
            .replace('"', "")
            .split("charset=")
            .skip(1)
            .any(|rest| !rest.starts_with("us-ascii"))
    };
    let undeclared = str::from_utf8(bytes).is_err() && !declares();
    let recoded = undeclared.then(|| input::guess_encoding(bytes).decode(bytes).0);
    let bytes = recoded.as_ref().map_or(bytes, |text| text.as_bytes());
    if let Some(message) = MessageParser::default().parse(bytes.trim_ascii_start()) {
        add_parsed(document, &message, 0);
    }
}

fn add_parsed(document: &mut Document, message: &Message, depth: usize) {
    for (field, people) in [("from", message.from()), ("to", message.to()), ("cc", message.cc())] {
        for person in people.into_iter().flat_map(|people| people.iter()) {
            [person.name(), person.address()].into_iter().flatten().for_each(|text| document.push(field, text));
        }
    }
    for header in NAME_HEADERS {
        // What follows `<`, `@` or `/` is a route, as in `Ann Lee/HOU/Sales@Corp`.
        let names = message.header(header).and_then(|value| value.as_text()).unwrap_or_default();
        for name in names.split(if names.contains('<') { '>' } else { ',' }) {
            let name = name.split(['<', '/']).next().unwrap_or(name);
            let is_address =
                name.split_once('@').is_some_and(|(user, host)| !user.trim().contains(' ') && host.contains('.'));
            document.push(header, if is_address { name } else { name.split('@').next().unwrap_or(name) });
        }
    }
    if let Some(subject) = message.thread_name().filter(|name| !name.is_empty()).or(message.subject()) {
        // The thread's name also drops `[list]` tags, which people do search for.
        let tags = message.subject().and_then(|whole| whole.strip_suffix(subject)).unwrap_or_default();
        tags.split('[').skip(1).for_each(|tag| document.push("subject", tag.split(']').next().unwrap_or(tag)));
        document.push("subject", subject);
    }
    let attached =
        |part: &&mail_parser::MessagePart| part.content_disposition().is_some_and(|kind| kind.is_attachment());
    for part in message.text_bodies().filter(|part| !attached(part)) {
        match &part.body {
            PartType::Text(text) => markup::add_text(document, text),
            PartType::Html(html) => markup::add_html(document, html),
            _ => {}
        }
    }
    if depth < DEEPEST {
        let forwarded = message.attachments().filter(|part| !attached(part)).filter_map(|part| part.message());
        forwarded.for_each(|inner| add_parsed(document, inner, depth + 1));
    }
}
