//! The `synonyms.txt` of Solr and Elasticsearch: `tv, television` and `i-pod, i pod => ipod`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::error::Error;
use crate::plain::Rules;
use crate::source::report::Report;
use crate::source::summary::excerpt;
use crate::text::words::keys;

type Texts = BTreeSet<String>;

const HOW: &str = "write `tv, television` or `telly, tv => television`";

fn lines(text: &str) -> impl Iterator<Item = (&str, u64)> {
    text.lines().map(str::trim).zip(1..).filter(|(line, _)| !line.is_empty() && !line.starts_with('#'))
}

/// Whether a file of rules is one of these, and not TOML. Most of its lines decide, since any one may be odd.
pub fn is_their_file(path: &Path, text: &str) -> bool {
    let (mut theirs, mut toml) = (0, 0);
    for (line, _) in lines(text) {
        if line.starts_with(['[', '"', '\'']) || line.split_once('=').is_some_and(|(_, rest)| !rest.starts_with('>')) {
            toml += 1;
        } else if line.contains([',', '=']) {
            theirs += 1;
        }
    }
    path.extension().is_none_or(|extension| extension != "toml") && theirs >= toml.max(1)
}

/// The texts on each side of `=>`. A backslash makes the next character a plain one.
fn sides(line: &str) -> Vec<Texts> {
    let (mut sides, mut side, mut text) = (Vec::new(), Texts::new(), String::new());
    let mut letters = line.chars().peekable();
    loop {
        let letter = letters.next();
        let ends_side = letter.is_none() || (letter == Some('=') && letters.next_if_eq(&'>').is_some());
        if !ends_side && letter != Some(',') {
            text.extend(if letter == Some('\\') { letters.next() } else { letter });
            continue;
        }
        let words: Vec<&str> = text.split_whitespace().collect();
        side.extend((!words.is_empty()).then(|| words.join(" ")));
        text.clear();
        if ends_side {
            sides.push(std::mem::take(&mut side));
        }
        if letter.is_none() {
            return sides;
        }
    }
}

/// What some files say. As in Lucene, all the lines that name a text add up.
#[derive(Default)]
pub struct Synonyms {
    groups: BTreeSet<Texts>,
    /// For the keys of each text before a `=>`: how it was written, and all that it leads to.
    mappings: BTreeMap<Vec<String>, (Texts, Texts)>,
}

impl Synonyms {
    /// Adds a file's lines, and reports what it leaves out.
    pub fn read(&mut self, path: &Path, text: &str, report: &mut Report) {
        for (line, number) in lines(text) {
            if let Err(problem) = self.add_line(line) {
                report.bad_row(&Error::input(path, Some(number), problem));
            }
        }
    }

    fn add_line(&mut self, line: &str) -> Result<(), String> {
        let (mut sides, mut wordless) = (sides(line), Vec::new());
        let written = sides[0].len();
        for side in &mut sides {
            wordless.extend(side.extract_if(.., |text| !Rules::is_usable(text)));
        }
        match &sides[..] {
            _ if sides.iter().any(|side| side.len() > Rules::LARGEST_GROUP) => {
                return Err(format!("it is over the limit of {} texts; split it", Rules::LARGEST_GROUP));
            }
            [group] if group.len() > 1 => _ = self.groups.insert(group.clone()),
            [from, to] if !from.is_empty() && !to.is_empty() => {
                for text in from {
                    let (written, all) = self.mappings.entry(keys(text)).or_default();
                    if all.union(to).count() > Rules::LARGEST_GROUP {
                        return Err(format!("`{}` leads to over {} texts", excerpt(text), Rules::LARGEST_GROUP));
                    }
                    written.insert(text.clone());
                    all.extend(to.iter().cloned());
                }
            }
            [_] if written > 1 => {}
            _ if wordless.is_empty() => return Err(format!("not a rule; {HOW}")),
            _ => {}
        }
        wordless.first().map_or(Ok(()), |text| Err(format!("the text {:?}, which is no word", excerpt(text))))
    }

    /// A text that leads to just one other, and not to itself, is replaced by it. Any other is expanded.
    pub fn into_rules(self) -> Rules {
        let grouped: BTreeSet<Vec<String>> = self.groups.iter().flatten().map(|text| keys(text)).collect();
        let mut rules = Rules { synonyms: self.groups, ..Rules::default() };
        for (key, (written, all)) in self.mappings {
            for from in written {
                let others: Texts = all.iter().filter(|to| to.to_lowercase() != from.to_lowercase()).cloned().collect();
                match others.first() {
                    None => {}
                    Some(only) if all.len() == 1 && !grouped.contains(&key) => {
                        _ = rules.replace.insert(from, only.clone())
                    }
                    Some(_) => _ = rules.expand.insert(from, others),
                }
            }
        }
        rules
    }
}
