//! `respell index --dry-run`: reads every source, shows how, and builds nothing.

use std::io::{Write, stdout};

use super::failure::Outcome;
use super::output::{printable, warn};
use crate::plain::{Rules, Search};
use crate::source::documents::corpus;
use crate::source::logs::log;
use crate::source::word_lists::{background, counts, lexicon};
use crate::source::{Document, Report, Sources};

/// How many items of each kind are shown, so that all fit on a screen or two.
const SHOWN: usize = 5;
/// How many of a document's fields are shown.
const FIELDS_SHOWN: usize = 12;
/// How much of a value is shown: about a line.
const CHARACTERS_SHOWN: usize = 100;

pub fn run(sources: &Sources) -> Outcome {
    let (mut report, reading) = (Report::default(), &sources.reading);
    let [mut documents, mut searches, mut grams, mut words, mut frequencies]: [Vec<String>; 5] = Default::default();
    corpus::read(sources, &mut report, |unparsed, _| {
        show(&mut documents, || document(&unparsed.parse(), sources));
        Ok(())
    })?;
    log::each(&sources.log, reading, &mut report, &mut |found| {
        show(&mut searches, || search(&found));
        Ok(())
    })?;
    counts::read(&sources.counts, reading, &mut report, |gram, count| {
        show(&mut grams, || format!("count {}: {count}", short(gram)));
    })?;
    lexicon::read(&sources.lexicon, reading, &mut report, |word, _| {
        show(&mut words, || format!("word {}", short(word)))
    })?;
    background::read(&sources.background, reading, &mut report, |word, share| {
        show(&mut frequencies, || format!("frequency {}: {share}", short(word)));
    })?;
    Rules::read(&sources.rules, reading, &mut report)?;
    for text in [documents, searches, grams, words, frequencies].iter().flatten() {
        writeln!(stdout(), "{text}")?;
    }
    warn(&report.into());
    eprintln!("Nothing was built, since this is a dry run");
    Ok(())
}

fn show(shown: &mut Vec<String>, text: impl FnOnce() -> String) {
    if shown.len() < SHOWN {
        shown.push(text());
    }
}

fn short(text: &str) -> String {
    let text = printable(&text.split_whitespace().take(CHARACTERS_SHOWN).collect::<Vec<_>>().join(" "));
    match text.char_indices().nth(CHARACTERS_SHOWN) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text,
    }
}

/// A document's id, and the fields that give words.
fn document(document: &Document, sources: &Sources) -> String {
    let gives_words =
        |(name, text): &&(String, String)| !text.trim().is_empty() && document.has_words(name, text, sources);
    let fields: Vec<_> = document.fields.iter().filter(gives_words).collect();
    let mut lines = vec![format!("document {}", short(&document.id))];
    lines.extend(fields.iter().take(FIELDS_SHOWN).map(|(name, text)| format!("  {}: {}", short(name), short(text))));
    lines.extend((fields.len() > FIELDS_SHOWN).then(|| format!("  and {} more", fields.len() - FIELDS_SHOWN)));
    lines.join("\n")
}

fn search(search: &Search) -> String {
    let time = search.time.and_then(|time| jiff::Timestamp::from_second(time).ok());
    let parts = [
        Some(format!("search {}", short(&search.query))),
        (!search.person().is_empty()).then(|| format!("user: {}", short(search.person()))),
        time.map(|time| format!("time: {time}")),
        (search.count != 1).then(|| format!("count: {}", search.count)),
        search.clicked.map(|clicked| format!("clicked: {clicked}")),
        search.hits.map(|hits| format!("hits: {hits}")),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join("\n  ")
}
