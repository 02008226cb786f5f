//! Cuts a mailbox into messages, and lets large attachments go by without holding them.

use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use super::mail;
use crate::error::{Error, Result};
use crate::source::limits::{LARGEST_DOCUMENT, too_large};

/// A long line is read in pieces of this size.
const PIECE: u64 = 1 << 16;
/// From this size on, a message is kept without the bodies of its attachments.
const LARGE: usize = 1 << 20;

/// Visits each message with the line that it starts on, or with why it cannot be read.
pub fn each_message(
    bytes: impl Read,
    path: &Path,
    is_mbox: bool,
    mut visit: impl FnMut(u64, Result<Vec<u8>>) -> Result<()>,
) -> Result<()> {
    let (mut bytes, mut message) = (BufReader::new(bytes), Message::new(1));
    // A line that opens with `From ` waits for the next, which shows whether a message starts.
    let (mut piece, mut held) = (Vec::new(), Vec::new());
    let (mut line, mut starts_line) = (1, true);
    loop {
        piece.clear();
        (&mut bytes).take(PIECE).read_until(b'\n', &mut piece).map_err(Error::io(path))?;
        if !held.is_empty() && (message.is_blank() || is_separator(&held, &piece)) {
            std::mem::replace(&mut message, Message::new(line - 1)).finish(path, &mut visit)?;
        } else if !held.is_empty() {
            message.push(&held, true);
        }
        held.clear();
        if piece.is_empty() {
            return message.finish(path, &mut visit);
        }
        if is_mbox && starts_line && piece.starts_with(b"From ") && piece.ends_with(b"\n") {
            held.extend(&piece);
        } else {
            message.push(&piece, starts_line);
        }
        starts_line = piece.ends_with(b"\n");
        line += u64::from(starts_line);
    }
}

/// Whether a `From ` line starts a message. Not every writer escapes those in a body.
fn is_separator(line: &[u8], next: &[u8]) -> bool {
    let line = String::from_utf8_lossy(line);
    let words: Vec<&str> = line.split_whitespace().skip(1).collect();
    let is_time = |word: &&str| word.contains(':') && word.bytes().all(|b| b.is_ascii_digit() || b == b':');
    let is_year = |word: &&str| word.len() == 4 && word.bytes().all(|b| b.is_ascii_digit());
    let Some(header) = mail::header_name(&String::from_utf8_lossy(next)).map(str::to_ascii_lowercase) else {
        // What is saved with an empty line after each has none of its headers here.
        return next.trim_ascii().is_empty()
            && words.len() >= 6
            && words[1..].iter().any(is_time)
            && words.last().is_some_and(is_year);
    };
    let is_usual = mail::TELLING.contains(&&*header) || header.starts_with("x-") || header == "delivered-to";
    match words[..] {
        [] | ["-"] => is_usual,
        [sender, ref date @ ..] if date.iter().any(is_time) => {
            !is_time(&sender) && (date.iter().any(is_year) || (is_usual && (date.len() == 1 || sender.contains('@'))))
        }
        [sender, ..] => is_usual && sender.contains('@') && words.len() == 1,
    }
}

struct Message {
    bytes: Vec<u8>,
    first_line: u64,
    /// Whether the lines that come are a part's headers, and whether those have marked it as no text.
    in_headers: bool,
    is_attachment: bool,
    is_too_large: bool,
}

impl Message {
    fn new(first_line: u64) -> Self {
        Self { bytes: Vec::new(), first_line, in_headers: true, is_attachment: false, is_too_large: false }
    }

    fn is_blank(&self) -> bool {
        self.bytes.len() < PIECE as usize && self.bytes.trim_ascii().is_empty()
    }

    fn push(&mut self, piece: &[u8], starts_line: bool) {
        if starts_line && piece.starts_with(b"--") {
            if self.bytes.last().is_some_and(|&last| last != b'\n') {
                self.bytes.push(b'\n');
            }
            (self.in_headers, self.is_attachment) = (true, false);
        } else if self.in_headers && starts_line {
            self.in_headers = !piece.trim_ascii().is_empty() || self.is_blank();
            self.is_attachment |= marks_attachment(piece);
        } else if self.is_attachment && !self.in_headers && self.bytes.len() > LARGE {
            return;
        }
        self.is_too_large |= self.bytes.len() + piece.len() > LARGEST_DOCUMENT;
        if !self.is_too_large {
            self.bytes.extend(piece);
        }
    }

    fn finish(self, path: &Path, visit: &mut impl FnMut(u64, Result<Vec<u8>>) -> Result<()>) -> Result<()> {
        if self.is_too_large {
            return visit(self.first_line, Err(too_large(path, self.first_line)));
        }
        if self.bytes.trim_ascii().is_empty() {
            return Ok(());
        }
        visit(self.first_line, mail::check_message(&self.bytes, path, self.first_line).map(|()| self.bytes))
    }
}

fn marks_attachment(header: &[u8]) -> bool {
    if !header.get(..8).is_some_and(|start| start.eq_ignore_ascii_case(b"content-")) {
        return false;
    }
    let header = String::from_utf8_lossy(header).to_ascii_lowercase();
    match header.split_once(':').map(|(name, value)| (name, value.trim_start())) {
        Some(("content-disposition", value)) => value.starts_with("attachment"),
        Some(("content-type", value)) => {
            ["application/", "image/", "audio/", "video/"].iter().any(|kind| value.starts_with(kind))
        }
        _ => false,
    }
}
