//! Which field gives documents their titles, by its name and by its values.

use foldhash::HashSet;

use super::Sources;
use super::names::{letters, own_name};
use super::vendors::VENDORS;
use crate::plain::Role;

/// A title is among a row's first cells, and no more are compared.
const FIRST_CELLS: usize = 200;
/// A longer value is a text.
const MOST_WORDS: usize = 24;
/// What a value counts for that is a text or a code, beside one that looks like a title.
const AS_TEXT: f32 = 0.5;
const AS_CODE: f32 = 0.45;
/// What a field counts for whose values are all the same, as a kind's or a state's are.
const ALL_ALIKE: f32 = 0.25;
/// Variants and versions share a title, so it is enough that this share of the values differ.
const DISTINCT: f32 = 0.5;

#[derive(Default)]
struct Column<'a> {
    name: &'a str,
    values: HashSet<&'a str>,
    rows: f32,
    /// The sum of how much each value looks like a title.
    looks: f32,
}

/// The field that names these rows best. Of equals it is the first.
pub fn title_field<'a>(rows: &[&'a [(String, String)]], sources: &Sources) -> Option<&'a str> {
    let mut columns: Vec<Column> = Vec::new();
    for row in rows {
        let mut seen = HashSet::default();
        for (name, value) in row.iter().take(FIRST_CELLS) {
            if !sources.has_words(name, value, row) || value.trim().is_empty() || !seen.insert(name) {
                continue;
            }
            let at = columns.iter().position(|column| column.name == name).unwrap_or(columns.len());
            if at == columns.len() && at < FIRST_CELLS {
                columns.push(Column { name, ..Column::default() });
            }
            if let Some(column) = columns.get_mut(at) {
                column.values.insert(value);
                column.rows += 1.0;
                column.looks += looks(value);
            }
        }
    }
    let score = |column: &Column| {
        let distinct = if column.rows > 1.0 { (column.values.len() - 1) as f32 / (column.rows - 1.0) } else { 1.0 };
        let present = column.rows / rows.len() as f32;
        // A product's variants may have rows with no title.
        let present = if VENDORS.is_own_title(column.name) { 1.0 } else { present };
        let variety = ALL_ALIKE + (1.0 - ALL_ALIKE) * (distinct / DISTINCT).min(1.0);
        by_name(column.name) * present * variety * column.looks / column.rows
    };
    let scored = columns.iter().map(|column| (score(column), column.name));
    scored.rev().max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, name)| name)
}

fn looks(value: &str) -> f32 {
    let words = value.split_whitespace().take(MOST_WORDS + 1).count();
    if words > MOST_WORDS || (words > 2 && value.trim_end_matches("\"]").ends_with('.')) || value.contains("</") {
        AS_TEXT
    } else if words == 1 && value.contains(|c: char| c.is_ascii_digit()) {
        AS_CODE
    } else {
        1.0
    }
}

/// How likely a field's name makes it the title, beside one that says nothing.
fn by_name(field: &str) -> f32 {
    let (name, rank) = (own_name(field), Role::title_rank(field));
    let is_nested = field.find(name).is_some_and(|at| at > 0);
    let last_word = name.rsplit([' ', '_', '-']).next().unwrap_or(name);
    match rank {
        // `brand.name`
        _ if Role::by_name(field) == Some(Role::Facet) || VENDORS.people.contains(&letters(name)) => 0.2,
        // `title` comes just before `name`.
        Some(rank) if !is_nested => 6.0 - 0.001 * rank as f32,
        // `product.name`, but also `status.name`
        Some(rank) => 1.5 - 0.001 * rank as f32,
        None if VENDORS.lesser_titles.contains(&letters(name)) => 2.5,
        None if is_nested && !Role::is_named_as_text(field) => 0.3,
        // `recipe_name`
        None if VENDORS.titles.iter().any(|title| title == last_word) => 2.0,
        None if Role::is_named_as_text(field) => 0.8,
        None => 1.0,
    }
}
