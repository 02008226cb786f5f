//! Word frequencies of a language: a file of the wordfreq package, or lines of `word<TAB>count`.

use std::io::Read;
use std::path::{Path, PathBuf};

use rmp::decode::{read_array_len, read_int, read_map_len, read_str_from_slice};

use super::counts;
use crate::error::{Error, Result};
use crate::language::casefold;
use crate::source::bytes::folder::files;
use crate::source::bytes::input::Input;
use crate::source::limits::LARGEST_DOCUMENT;
use crate::source::report::Report;
use crate::source::sources::AUTO;
use crate::source::sources::Reading;

/// Rarer words than this are as often typos as not.
const RAREST: f32 = 3e-8;

/// Visits each word with its share of all text.
pub fn read(paths: &[PathBuf], reading: &Reading, report: &mut Report, mut visit: impl FnMut(&str, f32)) -> Result<()> {
    let mut visit = |word: &str, share: f32| {
        if share >= RAREST {
            visit(word, share);
        }
    };
    for path in paths.iter().filter(|path| *path != Path::new(AUTO)) {
        for file in files(path, report)? {
            let input = Input::open(&file, report)?;
            if !is_wordfreq(&input.head) {
                let mut words = Vec::new();
                input.with_text(reading, report, |text, report| {
                    counts::read_text(text, reading, report, &mut |word, count| words.push((word.to_owned(), count)))
                })?;
                let all: f64 = words.iter().map(|&(_, count)| count as f64).sum();
                words.iter().for_each(|(word, count)| visit(word, (*count as f64 / all) as f32));
                continue;
            }
            let mut bytes = Vec::new();
            input.into_bytes().take(LARGEST_DOCUMENT as u64).read_to_end(&mut bytes).map_err(Error::io(&file))?;
            let problem = format!("not a whole wordfreq file of at most {LARGEST_DOCUMENT} bytes; copy it again");
            // Its words are case-folded, and only its name says in which language: `large_de.msgpack.gz`.
            let name = file.file_name().unwrap_or_default().to_string_lossy();
            let code = name.split(['_', '.']).nth(1).unwrap_or_default();
            let mut visit = |word: &str, share| {
                report.summary.items += 1;
                visit(&casefold::unfold(code, word), share);
            };
            read_wordfreq(&bytes, &mut visit).ok_or_else(|| Error::input(&file, None, problem))?;
            report.summary.add_file("wordfreq");
            report.files += 1;
        }
        report.end_source(path, "word");
    }
    Ok(())
}

fn is_wordfreq(head: &[u8]) -> bool {
    const MARK: &[u8] = b"\xA6format\xA2cB";
    head[..head.len().min(32)].windows(MARK.len()).any(|bytes| bytes == MARK)
}

/// The file is a MessagePack list: a header, and then the words of each centibel from 0 down.
fn read_wordfreq(mut bytes: &[u8], visit: &mut impl FnMut(&str, f32)) -> Option<()> {
    fn text<'a>(bytes: &mut &'a [u8]) -> Option<&'a str> {
        let text;
        (text, *bytes) = read_str_from_slice(*bytes).ok()?;
        Some(text)
    }
    let levels = read_array_len(&mut bytes).ok()?.checked_sub(1)?;
    for _ in 0..read_map_len(&mut bytes).ok()? {
        match text(&mut bytes)? {
            "version" => _ = read_int::<u8, _>(&mut bytes).ok().filter(|&version| version == 1)?,
            _ => _ = text(&mut bytes)?,
        }
    }
    for centibels in 0..levels {
        for _ in 0..read_array_len(&mut bytes).ok()? {
            visit(text(&mut bytes)?, 10f32.powf(centibels as f32 / -100.0));
        }
    }
    Some(())
}
