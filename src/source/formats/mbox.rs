//! Cuts a mailbox into messages. mail-parser's own reader would cut one at each `From ` in its text, and has no bounds.

use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use super::mail;
use crate::error::{Error, Result};
use crate::source::limits::{LARGEST_DOCUMENT, Meter, too_large};

/// Visits each message with the line that it starts on, or with why it cannot be read.
pub fn each_message(
    bytes: impl Read,
    path: &Path,
    is_mbox: bool,
    meter: &Meter,
    mut visit: impl FnMut(u64, Result<Vec<u8>>) -> Result<()>,
) -> Result<()> {
    let mut bytes = BufReader::new(bytes);
    let mut read_line = |line: &mut Vec<u8>| {
        line.clear();
        (&mut bytes).take(LARGEST_DOCUMENT as u64).read_until(b'\n', line).map_err(Error::io(path))
    };
    let (mut message, mut first_line, mut is_blank) = (Vec::new(), 1, true);
    let (mut line, mut next) = (Vec::new(), Vec::new());
    read_line(&mut next)?;
    for number in 1.. {
        std::mem::swap(&mut line, &mut next);
        read_line(&mut next)?;
        meter.add_row(path, number)?;
        let is_postmark = is_mbox && line.starts_with(b"From ") && (is_blank || is_separator(&line, &next));
        if !is_postmark && !line.is_empty() {
            if message.len() <= LARGEST_DOCUMENT {
                message.extend(&line);
            }
            is_blank &= line.trim_ascii().is_empty();
            continue;
        }
        let whole = std::mem::take(&mut message);
        if whole.len() > LARGEST_DOCUMENT {
            visit(first_line, Err(too_large(path, first_line)))?;
        } else if !is_blank {
            visit(first_line, mail::check_message(&whole, path, first_line).map(|()| whole))?;
        }
        if line.is_empty() {
            break;
        }
        (first_line, is_blank) = (number + 1, true);
    }
    Ok(())
}

/// Whether a `From ` line starts a message. Not every writer escapes those in a body.
fn is_separator(line: &[u8], next: &[u8]) -> bool {
    /// No postmark is longer than a line of mail may be.
    const LONGEST: usize = 1_000;
    let line = String::from_utf8_lossy(&line[..line.len().min(LONGEST)]);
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
