//! Pulls an index of OpenSearch or Elasticsearch by a scroll, which sees it as it was at the first request.
//!
//! A point in time would do too, but the two engines spell it differently and their older releases lack it.

use reqwest::Method;
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::value::RawValue;
use serde_json::{Value, json};

use super::client::{Client, Fault};
use super::copy::{About, CopyWriter};

/// How long the engine keeps the cursor between two pages.
const KEPT: &str = "5m";
/// How many rules of a synonyms set are asked for at once.
const RULES_IN_PAGE: &str = "1000";

#[derive(Deserialize)]
struct Page {
    #[serde(rename = "_scroll_id")]
    cursor: Option<String>,
    #[serde(default)]
    timed_out: bool,
    #[serde(default, rename = "_shards")]
    shards: Value,
    #[serde(default, rename = "_clusters")]
    clusters: Value,
    hits: Hits,
}

#[derive(Deserialize)]
struct Hits {
    total: Total,
    hits: Vec<Hit>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Total {
    Object { value: u64 },
    Number(u64),
}

#[derive(Deserialize)]
struct Hit {
    #[serde(rename = "_id")]
    id: String,
    #[serde(rename = "_source")]
    source: Option<Box<RawValue>>,
}

pub fn pull(client: &Client, mut page_size: u64, copy: &mut CopyWriter) -> Result<About, Fault> {
    let mut about = About::default();
    if let Some(indexes) = about.if_allowed(client.get::<Value>(&[&client.address.index, "_settings"], &[]))? {
        // An alias or a pattern may stand for several indexes.
        let all: Vec<&Value> = members(&indexes).map(|(_, index)| &index["settings"]["index"]).collect();
        let windows = all.iter().filter_map(|settings| settings["max_result_window"].as_str()?.parse().ok());
        page_size = windows.fold(page_size, u64::min);
        let lines = synonyms(client, &all, &mut about.warnings);
        about.synonyms = about.if_allowed(lines)?;
    }
    let mut cursor = None;
    let scrolled = scroll(client, page_size, copy, &mut cursor);
    if let Some(cursor) = cursor {
        // If this fails, the cursor expires.
        let body = json!({"scroll_id": [cursor]});
        client.call::<IgnoredAny>(Method::DELETE, &["_search", "scroll"], &[], Some(body)).ok();
    }
    scrolled.map(|()| about)
}

fn scroll(client: &Client, size: u64, copy: &mut CopyWriter, cursor: &mut Option<String>) -> Result<(), Fault> {
    let search = json!({"size": size, "sort": ["_doc"], "track_total_hits": true});
    let mut page: Page =
        client.call(Method::POST, &[&client.address.index, "_search"], &[("scroll", KEPT)], Some(search))?;
    let (Total::Object { value: total } | Total::Number(total)) = page.hits.total;
    loop {
        *cursor = page.cursor.take().or(cursor.take());
        check_whole(client, &page)?;
        for Hit { id, source } in &page.hits.hits {
            let missing = || Fault::Failed("it keeps no `_source`; index the export that fills it".into());
            copy.add(id, source.as_ref().ok_or_else(missing)?.get())?;
        }
        if copy.end_page(page.hits.hits.is_empty() || cursor.is_none(), total)? {
            return Ok(());
        }
        let next = json!({"scroll": KEPT, "scroll_id": cursor});
        page = client.call(Method::POST, &["_search", "scroll"], &[], Some(next)).map_err(|fault| match fault {
            Fault::Failed(why) if why.contains("search_context_missing") => {
                Fault::Failed(format!("its cursor expired or was lost after {} documents: {why}", copy.count))
            }
            fault => fault,
        })?;
    }
}

/// Refuses a page that some shards had no part in. The total then lacks their documents too.
fn check_whole(client: &Client, page: &Page) -> Result<(), Fault> {
    let count = |of: &Value, key: &str| of[key].as_u64().unwrap_or(0);
    let (shards, clusters) = (&page.shards, &page.clusters);
    // A shard that no node holds is counted neither as failed nor as successful.
    let silent = count(shards, "total").saturating_sub(count(shards, "successful") + count(shards, "skipped"));
    let failed = count(shards, "failed").max(silent);
    if failed > 0 {
        let (total, cause) = (count(shards, "total"), client.cause(&shards["failures"][0]));
        return Err(Fault::Failed(format!("{failed} of its {total} shards failed{cause}")));
    }
    if count(clusters, "successful") < count(clusters, "total") {
        return Err(Fault::Failed("one of its clusters did not answer in full".into()));
    }
    if page.timed_out { Err(Fault::Failed("its search timed out".into())) } else { Ok(()) }
}

fn members(object: &Value) -> impl Iterator<Item = (&String, &Value)> {
    object.as_object().into_iter().flatten()
}

/// A setting that takes a list may be one text.
fn texts(setting: &Value) -> impl Iterator<Item = &str> {
    setting.as_array().into_iter().flatten().chain([setting]).filter_map(Value::as_str)
}

/// The rules of the synonym filters that the indexes' analyzers use.
fn synonyms(client: &Client, indexes: &[&Value], warnings: &mut Vec<String>) -> Result<Vec<String>, Fault> {
    let mut lines = Vec::new();
    for analysis in indexes.iter().map(|settings| &settings["analysis"]) {
        // Filters such as `multiplexer` run others.
        let users = members(&analysis["analyzer"]).chain(members(&analysis["filter"]));
        let lists = users.flat_map(|(_, user)| texts(&user["filter"]).chain(texts(&user["filters"])));
        let used: Vec<&str> = lists.flat_map(|list| list.split(',')).map(str::trim).collect();
        for (name, filter) in members(&analysis["filter"]) {
            if !used.contains(&name.as_str()) || !matches!(filter["type"].as_str(), Some("synonym" | "synonym_graph")) {
                continue;
            }
            if filter["format"] == "wordnet" {
                warnings
                    .push(format!("the synonyms of its filter `{name}` are in WordNet's format, which is not read"));
            } else if let Some(file) = filter["synonyms_path"].as_str() {
                warnings.push(format!("its synonyms in {file} are on its own disk; give that file to `index --rules`"));
            } else {
                lines.extend(texts(&filter["synonyms"]).map(String::from));
                texts(&filter["synonyms_set"]).try_for_each(|set| add_set(client, set, &mut lines))?;
            }
        }
    }
    Ok(lines)
}

/// Adds the rules of one of Elasticsearch's synonyms sets.
fn add_set(client: &Client, set: &str, lines: &mut Vec<String>) -> Result<(), Fault> {
    #[derive(Deserialize)]
    struct Set {
        count: usize,
        synonyms_set: Vec<Rule>,
    }
    #[derive(Deserialize)]
    struct Rule {
        synonyms: String,
    }
    let mut taken = 0;
    loop {
        let Set { count, synonyms_set: rules } =
            client.get(&["_synonyms", set], &[("from", &taken.to_string()), ("size", RULES_IN_PAGE)])?;
        if rules.is_empty() && taken < count {
            return Err(Fault::Failed(format!("it gave {taken} of the {count} rules of the synonyms set `{set}`")));
        }
        taken += rules.len();
        lines.extend(rules.into_iter().map(|rule| rule.synonyms));
        if taken >= count {
            return Ok(());
        }
    }
}
