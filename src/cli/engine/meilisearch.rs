//! Pulls an index of Meilisearch. It has pages but no cursor, so a pull counts only if the index did not change meanwhile.

use std::collections::{BTreeMap, BTreeSet};

use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::value::RawValue;

use super::client::{Client, Fault};
use super::copy::{About, CopyWriter};
use crate::source::Sources;

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "camelCase")]
struct Index {
    primary_key: Option<String>,
    /// Each task that writes to the index moves it.
    updated_at: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Settings {
    #[serde(default)]
    synonyms: BTreeMap<String, Vec<String>>,
    searchable_attributes: Option<Vec<String>>,
}

#[derive(Deserialize)]
struct Page {
    results: Vec<Box<RawValue>>,
    total: u64,
}

pub fn pull(client: &Client, page_size: u64, copy: &mut CopyWriter) -> Result<About, Fault> {
    let (name, mut about) = (client.address.index.as_str(), About::default());
    let before: Index = client.get(&["indexes", name], &[])?;
    let check_unchanged = || {
        let now: Index = client.get(&["indexes", name], &[])?;
        if now == before { Ok(()) } else { Err(Fault::Changed) }
    };
    let settings: Option<Settings> = about.if_allowed(client.get(&["indexes", name, "settings"], &[]))?;
    let (searched, synonyms) = settings.map(|all| (all.searchable_attributes, all.synonyms)).unzip();
    // By default it searches `*`.
    let searched = searched.flatten().filter(|fields| !fields.iter().any(|field| field.contains('*')));
    let (mut fields, mut first_total) = (BTreeSet::new(), None);
    loop {
        let (offset, limit) = (copy.count.to_string(), page_size.to_string());
        let Page { results, total } =
            client.get(&["indexes", name, "documents"], &[("offset", &offset), ("limit", &limit)])?;
        check_unchanged()?;
        if *first_total.get_or_insert(total) != total {
            return Err(Fault::Changed);
        }
        for document in &results {
            copy.add("", document.get())?;
            if searched.is_some() {
                let own: BTreeMap<String, IgnoredAny> = serde_json::from_str(document.get()).unwrap_or_default();
                fields.extend(own.into_keys());
            }
        }
        if copy.end_page(results.is_empty() || copy.count == total, total)? {
            break;
        }
    }
    let is_within = |inner: &str, outer: &str| format!("{inner}.").starts_with(&format!("{outer}."));
    for one in searched.iter().flatten() {
        fields.retain(|field| !is_within(one, field) && !is_within(field, one));
    }
    about.id = before.primary_key.clone().filter(|key| key != Sources::PLAIN_ID);
    about.unsearched = fields.into_iter().filter(|field| Some(field) != before.primary_key.as_ref()).collect();
    about.synonyms = synonyms.map(|synonyms| synonyms.iter().filter_map(line).collect());
    Ok(about)
}

/// A search for the text finds it and the others, but not the other way round.
fn line((text, others): (&String, &Vec<String>)) -> Option<String> {
    let escaped = |text: &String| {
        let plain = text.replace(char::is_control, " ");
        ['\\', ',', '=', '#'].iter().fold(plain, |text, &mark| text.replace(mark, &format!("\\{mark}")))
    };
    let all: Vec<String> = [text].into_iter().chain(others).map(escaped).collect();
    (!others.is_empty()).then(|| format!("{} => {}", all[0], all.join(", ")))
}
