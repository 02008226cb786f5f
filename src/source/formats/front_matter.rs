//! The settings at the top of a page, in YAML, TOML or JSON. Nested ones are named by their path, as `search.exclude`.

use std::path::Path;

use saphyr_parser::{Event, Parser};
use serde::de::IgnoredAny;

use crate::error::{Error, Result};
use crate::source::limits::over;

type Cells = Vec<(String, String)>;

/// Its parsers take up to a few hundred bytes of memory for each that they read.
const LARGEST: usize = 1 << 20;
/// No setting that is looked for has a longer name.
const LONGEST_NAME: usize = 64;

/// The cells of a page's front matter, and the rest of the page.
pub fn split<'a>(page: &'a str, path: &Path) -> Result<(Cells, &'a str)> {
    let text = page.trim_start();
    let Some((matter, rest)) = between(text, "---").or_else(|| between(text, "+++")).or_else(|| object(text)) else {
        return Ok((Cells::new(), page));
    };
    if matter.len() > LARGEST {
        return Err(over(path, 1, LARGEST, "bytes of front matter; shorten it"));
    }
    let refusal = |line: usize, problem: &str| {
        let problem = format!("its front matter cannot be read ({problem}); quote each value that holds a colon");
        Error::input(path, Some(line as u64), problem)
    };
    let mut cells = Cells::new();
    if text.starts_with('+') {
        let line_at = |at: usize| 1 + matter.bytes().take(at).filter(|&byte| byte == b'\n').count();
        let table = toml::from_str(matter)
            .map_err(|error| refusal(line_at(error.span().unwrap_or_default().start), error.message()))?;
        add_toml(&mut cells, "", &toml::Value::Table(table));
    } else {
        // JSON is YAML too.
        add_yaml(&mut cells, matter).map_err(|error| refusal(error.marker().line(), error.info()))?;
    }
    Ok((cells, rest))
}

/// What lies between two rules, and what follows. Prose between two rules has no `name: value` or comment to open it.
fn between<'a>(page: &'a str, rule: &str) -> Option<(&'a str, &'a str)> {
    let inside = page.strip_prefix(rule)?.trim_start_matches([' ', '\t', '\r']);
    let (matter, rest) = inside.split_once(&format!("\n{rule}"))?;
    let opening = matter.strip_prefix('\n')?.trim_start().lines().next()?;
    opening.contains([':', '=', '#', '[']).then_some((matter, rest))
}

fn object(page: &str) -> Option<(&str, &str)> {
    let mut values = serde_json::Deserializer::from_str(page).into_iter::<IgnoredAny>();
    let is_object = page.starts_with('{') && values.next()?.is_ok();
    // A notebook is an object and no more.
    Some(page.split_at(values.byte_offset())).filter(|(_, rest)| is_object && !rest.trim().is_empty())
}

fn nested(parent: &str, key: &str) -> String {
    let name = parent.chars().chain((!parent.is_empty()).then_some('.')).chain(key.chars());
    name.take(LONGEST_NAME).flat_map(char::to_lowercase).collect()
}

fn add_toml(cells: &mut Cells, name: &str, value: &toml::Value) {
    match value {
        toml::Value::Table(table) => table.iter().for_each(|(key, value)| add_toml(cells, &nested(name, key), value)),
        toml::Value::Array(values) => values.iter().for_each(|value| add_toml(cells, name, value)),
        toml::Value::String(text) => cells.push((name.into(), text.clone())),
        toml::Value::Datetime(time) => cells.push((name.into(), time.to_string())),
        value => cells.push((name.into(), value.to_string())),
    }
}

/// A mapping or a sequence that is open.
struct Level {
    name: String,
    is_mapping: bool,
    /// The name of the mapping's next value, once its key has come.
    pending: Option<String>,
}

/// Aliases are not followed, since a few of them can stand for millions of values.
fn add_yaml(cells: &mut Cells, yaml: &str) -> Result<(), saphyr_parser::ScanError> {
    let mut open: Vec<Level> = Vec::new();
    for event in Parser::new_from_str(yaml) {
        let (event, _) = event?;
        let text = match &event {
            Event::Scalar(text, ..) => &**text,
            Event::Alias(_) | Event::MappingStart(..) | Event::SequenceStart(..) => "",
            Event::MappingEnd | Event::SequenceEnd => {
                open.pop();
                continue;
            }
            _ => continue,
        };
        let name = match open.last_mut() {
            Some(level) if level.is_mapping && level.pending.is_none() => {
                level.pending = Some(nested(&level.name, text));
                None
            }
            Some(level) => Some(level.pending.take().unwrap_or_else(|| level.name.clone())),
            None => None,
        };
        if matches!(event, Event::MappingStart(..) | Event::SequenceStart(..)) {
            let is_mapping = matches!(event, Event::MappingStart(..));
            open.push(Level { name: name.unwrap_or_default(), is_mapping, pending: None });
        } else {
            cells.extend(name.map(|name| (name, text.into())));
        }
    }
    Ok(())
}
