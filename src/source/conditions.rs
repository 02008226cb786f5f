//! The tests of a row's cells that `vendors.toml` is written in.

use std::cell::LazyCell;
use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};
use jiff::Timestamp;
use jiff::civil::{Date, DateTime};
use jiff::tz::Offset;
use serde::Deserialize;

use super::names::letters;

/// No flag, state or time is written in more bytes than this.
const LONGEST_STATE: usize = 64;

/// A test of some fields, for the rows that have any of the cells `beside` and none of those `without`.
#[derive(Clone, Deserialize)]
struct Condition {
    fields: Vec<String>,
    #[serde(flatten)]
    test: Test,
    #[serde(default)]
    beside: Vec<String>,
    #[serde(default)]
    without: Vec<String>,
}

#[derive(Clone, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Test {
    Is(HashSet<String>),
    IsNot(HashSet<String>),
    Lies(Tense),
}

#[derive(Clone, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Tense {
    InThePast,
    InTheFuture,
}

#[derive(Deserialize)]
#[serde(from = "Vec<Condition>")]
pub struct Conditions {
    by_field: HashMap<String, Vec<Condition>>,
    /// Each cell that is in a `beside` or a `without`, by its name.
    context: HashMap<String, BTreeSet<String>>,
}

fn name_of(cell: &str) -> &str {
    cell.split_once('=').map_or(cell, |(name, _)| name)
}

impl From<Vec<Condition>> for Conditions {
    fn from(conditions: Vec<Condition>) -> Self {
        let mut by_field = HashMap::<String, Vec<Condition>>::default();
        let mut context = HashMap::<String, BTreeSet<String>>::default();
        for condition in conditions {
            for cell in condition.beside.iter().chain(&condition.without) {
                context.entry(name_of(cell).into()).or_default().insert(cell.clone());
            }
            for field in &condition.fields {
                by_field.entry(field.clone()).or_default().push(condition.clone());
            }
        }
        Self { by_field, context }
    }
}

impl Conditions {
    /// Whether any condition tests the field that has these letters.
    pub fn tests(&self, name: &str) -> bool {
        self.by_field.contains_key(name)
    }

    /// Adds to `found` the cells of a row that bear on whether some condition holds for it.
    pub fn note_context(&self, row: &[(String, String)], names: &[String], found: &mut BTreeSet<String>) {
        for (name, (_, value)) in names.iter().zip(row) {
            for cell in self.context.get(name).into_iter().flatten() {
                if !found.contains(cell) && cell.split_once('=').is_none_or(|(_, wanted)| wanted == plain(value)) {
                    found.insert(cell.clone());
                }
            }
        }
    }

    /// The cells by which a row meets a condition. `names` has the [`letters`] of each cell's name.
    pub fn met_by<'a>(
        &'a self,
        row: &'a [(String, String)],
        names: &'a [String],
    ) -> impl Iterator<Item = &'a (String, String)> {
        static NONE: BTreeSet<String> = BTreeSet::new();
        self.met_beside(row, names, &NONE)
    }

    /// The same for a part of a row, whose rest has the cells in `context`.
    pub fn met_beside<'a>(
        &'a self,
        row: &'a [(String, String)],
        names: &'a [String],
        context: &'a BTreeSet<String>,
    ) -> impl Iterator<Item = &'a (String, String)> {
        let present = LazyCell::new(move || {
            let with_values = names.iter().zip(row).map(|(name, (_, value))| format!("{name}={}", plain(value)));
            let rest = context.iter().filter(|cell| names.iter().all(|name| name != name_of(cell)));
            names.iter().chain(rest).cloned().chain(with_values).collect::<HashSet<String>>()
        });
        let is_met = move |condition: &Condition, value: &str| {
            let has_any = |cells: &[String]| cells.iter().any(|cell| present.contains(cell));
            condition.test.is_passed_by(value)
                && (condition.beside.is_empty() || has_any(&condition.beside))
                && !has_any(&condition.without)
        };
        row.iter().zip(names).filter_map(move |(cell, name)| {
            self.by_field.get(name)?.iter().any(|condition| is_met(condition, &cell.1)).then_some(cell)
        })
    }
}

impl Test {
    fn is_passed_by(&self, value: &str) -> bool {
        match self {
            Self::Is(values) => values.contains(&plain(value)),
            Self::IsNot(values) => !values.contains(&plain(value)),
            Self::Lies(Tense::InThePast) => time(value).is_some_and(|time| time < Timestamp::now()),
            Self::Lies(Tense::InTheFuture) => time(value).is_some_and(|time| time > Timestamp::now()),
        }
    }
}

/// A value as the conditions write it. pandas writes `0` as `0.0`, and WooCommerce writes `-1` as `'-1`.
fn plain(value: &str) -> String {
    let value = value.trim();
    let value = &value[..value.floor_char_boundary(LONGEST_STATE)];
    if let Some(number) = value.trim_start_matches('\'').parse::<f64>().ok().filter(|number| number.is_finite()) {
        return number.to_string();
    }
    match letters(value) {
        letters if letters.is_empty() => value.into(),
        letters => letters,
    }
}

/// A time that starts as ISO 8601 does. Jekyll and Shopify write a space before its offset.
fn time(value: &str) -> Option<Timestamp> {
    const DATE: &str = "2026-01-31";
    let value = value.trim().replace(" +", "+").replace(" -", "-");
    value.parse().ok().or_else(|| {
        let midnight = || Some(value.get(..DATE.len())?.parse::<Date>().ok()?.into());
        Offset::UTC.to_timestamp(value.parse::<DateTime>().ok().or_else(midnight)?).ok()
    })
}
