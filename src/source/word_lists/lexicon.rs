//! Word lists, and Hunspell dictionaries with the affixes of the `.aff` file beside them.

use std::collections::HashSet;
use std::path::PathBuf;

pub use super::hunspell::{Affixes, Listing};
use super::hunspell::{DictionaryLine, Entry, Reach};
use crate::error::Result;
use crate::source::bytes::folder::files;
use crate::source::bytes::input::{Input, Text};
use crate::source::limits::Meter;
use crate::source::report::Report;
use crate::source::sources::Reading;

/// A dictionary with this many stems that would make more words than this gives only its shortest forms.
const MANY_STEMS: usize = 10_000;
const MOST_WORDS: usize = 4_000_000;
const WORDS_IF_CUT_SHORT: usize = 1_500_000;
/// Before that, so many forms of each stem are tried, which is enough for any verb.
const SUFFIXED: usize = 100;
/// How many stems are expanded to estimate that.
const SAMPLE: usize = 200;

/// Visits each entry of the lexicons at `paths`.
pub fn read(
    paths: &[PathBuf],
    reading: &Reading,
    report: &mut Report,
    mut visit: impl FnMut(&str, Listing),
) -> Result<()> {
    for path in paths {
        for file in files(path, report)? {
            if file.extension().is_some_and(|extension| extension == "aff") {
                continue;
            }
            let (affixes, reading) = Affixes::beside(&file, reading, report)?;
            report.summary.add_file(if affixes.is_empty() { "a list" } else { "Hunspell" });
            let mut words = 0;
            let mut visit = |word: &str, listing| {
                words += 1;
                visit(word, listing);
            };
            Input::open(&file, report)?
                .with_text(&reading, report, |text, report| read_text(text, &affixes, report, &mut visit))?;
            report.summary.items += words;
        }
        report.end_source(path, "word");
    }
    Ok(())
}

pub fn read_text(
    text: Text,
    affixes: &Affixes,
    report: &mut Report,
    visit: &mut impl FnMut(&str, Listing),
) -> Result<()> {
    let (path, meter, mut entries) = (text.path.clone(), text.meter.clone(), Vec::new());
    text.each_line(|number, line| {
        match Entry::parse(line) {
            Some(entry) if affixes.is_empty() => visit(&entry.stem, Listing::Suggested),
            entry => entries.extend(entry.map(|entry| (number, entry))),
        }
        Ok(())
    })?;
    let place = |line| DictionaryLine { path: &path, line, meter: &meter };
    let fits = |reach| entries.len() < MANY_STEMS || !makes_too_many(affixes, &entries, reach, &place(0));
    let reach = [Reach::All, Reach::Shortest(SUFFIXED)].into_iter().find(|&reach| fits(reach));
    let reach = reach.unwrap_or_else(|| Reach::Shortest(WORDS_IF_CUT_SHORT / entries.len()));
    if let Reach::Shortest(most) = reach {
        let kept = format!("each stem was kept with one suffix, in up to {most} forms");
        report.guess(&path, &format!("its affixes make over {MOST_WORDS} words, so {kept}"));
    }
    // A forbidden word is one that affixes would otherwise make of another stem.
    let forbidden: HashSet<&str> =
        entries.iter().filter(|(_, entry)| affixes.forbids(entry)).map(|(_, entry)| &*entry.stem).collect();
    for (line, entry) in &entries {
        affixes.expand(entry, reach, &place(*line), &mut |word, listing| {
            if !forbidden.contains(word) {
                visit(word, listing);
            }
        })?;
    }
    Ok(())
}

fn makes_too_many(affixes: &Affixes, entries: &[(u64, Entry)], reach: Reach, place: &DictionaryLine) -> bool {
    let (step, meter, mut words) = (entries.len() / SAMPLE, Meter::default(), 0);
    for (_, entry) in entries.iter().step_by(step) {
        let expanded =
            affixes.expand(entry, reach, &DictionaryLine { meter: &meter, ..*place }, &mut |_, _| words += step);
        if expanded.is_err() || words > MOST_WORDS {
            return true;
        }
    }
    false
}
