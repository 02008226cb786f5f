//! What was understood of one source: its formats, and the columns that gave words.

use std::collections::BTreeMap;

use crate::order::Order;

/// Columns beyond this many are not kept track of, and beyond so many are not listed.
const MOST_COLUMNS: usize = 1_000;
const SHOWN: usize = 30;

#[derive(Clone, Debug, Default)]
pub struct Summary {
    /// How many files have each format.
    formats: BTreeMap<String, u64>,
    /// Each column's place in the order in which they came, and whether it was used.
    columns: BTreeMap<String, (usize, bool)>,
    pub ids: Vec<String>,
    /// How many rows or files were left out for each reason.
    left_out: BTreeMap<String, u64>,
    /// The name that was given to the first row with no id.
    pub made_up_id: Option<String>,
    /// Its documents, searches or words.
    pub items: u64,
    /// The updates and deletions in its bulk files.
    pub changes: u64,
}

impl Summary {
    pub fn add_file(&mut self, format: &str) {
        *self.formats.entry(format.into()).or_default() += 1;
    }

    /// Notes a column. `is_used` is asked until it has once been true.
    pub fn add_column(&mut self, name: &str, is_used: impl FnOnce() -> bool) {
        let place = self.columns.len();
        match self.columns.get_mut(name) {
            Some((_, used)) => *used = *used || is_used(),
            None if place < MOST_COLUMNS => _ = self.columns.insert(name.into(), (place, is_used())),
            None => {}
        }
    }

    pub fn add_id(&mut self, name: &str) {
        if self.ids.len() < SHOWN && !self.ids.iter().any(|known| known == name) {
            self.ids.push(name.into());
        }
    }

    /// Counts a row or a file that is no document. `why` goes on from "left out".
    pub fn leave_out(&mut self, why: &str) {
        let why =
            if self.left_out.len() < SHOWN || self.left_out.contains_key(why) { why } else { "for other reasons" };
        *self.left_out.entry(why.into()).or_default() += 1;
    }

    /// The columns that pass `is_wanted`, which hears whether each was used.
    pub fn columns(&self, is_wanted: impl Fn(bool) -> bool) -> Vec<String> {
        let mut columns: Vec<_> = self.columns.iter().filter(|(_, (_, used))| is_wanted(*used)).collect();
        columns.order_by_key(|(_, (place, _))| place);
        columns.into_iter().map(|(name, _)| name.clone()).collect()
    }

    /// As in "CSV, 2 documents; id from `id`; words from `title`; no words from `price`".
    pub fn describe(&self, item: &str) -> Option<String> {
        let is_one_file = self.formats.values().sum::<u64>() == 1;
        let with_files = |(format, &files): (&String, &u64)| {
            if is_one_file { format.clone() } else { format!("{format} in {}", plural(files, "file")) }
        };
        let formats: Vec<String> = self.formats.iter().map(with_files).collect();
        let mut line = format!("{}, {}", formats.join(", "), plural(self.items, item));
        let (used, unused) = (self.columns(|used| used), self.columns(|used| !used));
        for (label, names) in [("id from", &self.ids), ("words from", &used), ("no words from", &unused)] {
            if !names.is_empty() {
                line += &format!("; {label} {}", quoted(names, ", "));
            }
        }
        if self.changes > 0 {
            line += &format!("; {} by `update` or `delete`", plural(self.changes, "change"));
        }
        for (why, count) in &self.left_out {
            line += &format!("; {count} left out {why}");
        }
        if let Some(id) = &self.made_up_id {
            line += &format!("; rows with no `id` get one such as `{}`", excerpt(id));
        }
        (!formats.is_empty()).then_some(line)
    }
}

/// Enough of a value to find it by, safe to print on one line.
pub fn excerpt(text: &str) -> String {
    excerpt_of(text, 40)
}

pub fn excerpt_of(text: &str, characters: usize) -> String {
    text.chars().take(characters).map(|c| if c.is_control() { ' ' } else { c }).collect()
}

pub fn quoted(names: &[String], between: &str) -> String {
    let shown = names.iter().take(SHOWN).map(|name| format!("`{}`", excerpt(name)));
    let more = (names.len() > SHOWN).then(|| format!("and {} more", names.len() - SHOWN));
    shown.chain(more).collect::<Vec<_>>().join(between)
}

/// As in "1 row" and "1,200 searches".
pub fn plural(count: u64, thing: &str) -> String {
    let mut number = count.to_string();
    for at in (1..=(number.len() - 1) / 3).map(|group| count.to_string().len() - 3 * group) {
        number.insert(at, ',');
    }
    let ending = match count {
        1 => "",
        _ if thing.ends_with("ch") => "es",
        _ => "s",
    };
    format!("{number} {thing}{ending}")
}
