//! The `synonyms.txt` of Solr and Elasticsearch: `tv, television` and `i-pod, i pod => ipod`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::error::{Error, Result};

/// Groups of synonyms, and replacements.
pub type Read = (BTreeSet<BTreeSet<String>>, BTreeMap<String, String>);

fn lines(text: &str) -> impl Iterator<Item = (&str, u64)> {
    text.lines().map(str::trim).zip(1..).filter(|(line, _)| !line.is_empty() && !line.starts_with('#'))
}

/// Whether a file of rules is one of these, and not TOML.
pub fn is_their_file(path: &Path, text: &str) -> bool {
    let is_theirs = |line: &str| line.contains("=>") || (line.contains(',') && !line.contains(['=', '[']));
    path.extension().is_none_or(|extension| extension != "toml")
        && lines(text).next().is_some_and(|(line, _)| is_theirs(line))
}

/// The texts between commas. A backslash makes the next character a plain one.
fn texts(list: &str) -> BTreeSet<String> {
    let (mut texts, mut letters) = (vec![String::new()], list.chars());
    while let Some(letter) = letters.next() {
        let last = texts.len() - 1;
        match letter {
            ',' => texts.push(String::new()),
            '\\' => texts[last].extend(letters.next()),
            _ => texts[last].push(letter),
        }
    }
    texts.iter().map(|text| text.trim().to_owned()).filter(|text| !text.is_empty()).collect()
}

/// A line with one text after `=>` replaces the others by it. Any other line is a group of synonyms.
pub fn read(path: &Path, text: &str) -> Result<Read> {
    let (mut groups, mut replacements) = Read::default();
    for (line, number) in lines(text) {
        let (from, to) = line.split_once("=>").map_or((texts(line), None), |(from, to)| (texts(from), Some(texts(to))));
        if from.is_empty() || to.as_ref().is_some_and(BTreeSet::is_empty) || line.matches("=>").count() > 1 {
            return Err(Error::input(path, Some(number), "write `tv, television` or `telly, tv => television`"));
        }
        let to = to.unwrap_or_default();
        if let (Some(only), 1) = (to.first(), to.len()) {
            replacements.extend(from.into_iter().filter(|text| text != only).map(|text| (text, only.clone())));
        } else {
            groups.extend(Some(&from | &to).filter(|group| group.len() > 1));
        }
    }
    Ok((groups, replacements))
}
