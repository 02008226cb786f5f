//! Puts first what this searcher's earlier searches say of the box. People mostly search on about the same thing.

use super::options::Options;
use super::restated::in_place_of;
use super::suggestion::{EditKind, Suggestion};
use crate::offer::SuggestionSource;
use crate::snapshot::{Match, Snapshot};
use crate::text::words::{chunks, fold, keys};

/// The share of a list's lines that may come from history.
const SHARE: f32 = 0.6;

/// What the box may become: each earlier search that starts so, and the box with words of one.
fn texts(snapshot: &Snapshot, typed: &str, history: &[String]) -> Vec<String> {
    let (before, begun) = typed.split_at(typed.trim_end_matches(|c: char| !c.is_whitespace()).len());
    let (earlier, begun): (Vec<String>, _) = (before.split_whitespace().map(fold).collect(), fold(begun));
    let (mut wholes, mut parts) = (Vec::new(), Vec::new());
    for search in history {
        let words: Vec<&str> = chunks(search).map(|word| &search[word]).collect();
        for at in (0..words.len()).filter(|&at| fold(words[at]).starts_with(&begun)) {
            let is_start = at == earlier.len() && words.iter().zip(&earlier).all(|(word, typed)| fold(word) == *typed);
            let follows = at > 0 && earlier.last() == Some(&fold(words[at - 1]));
            let is_little = |word: &&str| snapshot.language().is_function_word(&fold(word));
            if is_start
                || (!earlier.contains(&fold(words[at])) && (follows || !(begun.is_empty() || is_little(&words[at]))))
            {
                let run = words[at..].iter().take_while(|word| is_start || !earlier.contains(&fold(word))).count();
                let ends =
                    (1..=run).filter(|&length| (is_start && length == run) || !is_little(&words[at + length - 1]));
                let mut texts: Vec<String> =
                    ends.map(|length| format!("{before}{}", words[at..at + length].join(" "))).collect();
                texts.retain(|text| text.chars().count() > typed.chars().count());
                // All of it, and else the first word or two, which are the likeliest to be used again.
                let whole = texts.pop();
                if is_start {
                    wholes.extend(whole)
                } else {
                    parts.extend(whole)
                }
                parts.extend(texts.into_iter().take(if typed.is_empty() { 0 } else { 2 }).rev());
            }
        }
    }
    let others = wholes.split_off(wholes.len().min(if typed.is_empty() { usize::MAX } else { 1 }));
    [wholes, parts, others].concat()
}

pub fn add(snapshot: &Snapshot, typed: &str, options: &Options, list: &mut Vec<Suggestion>) {
    let (documents, mut lines) = (snapshot.documents(), Vec::<Suggestion>::new());
    if options.history.is_empty() {
        return;
    }
    let most = (SHARE * options.limit as f32).ceil() as usize;
    for text in texts(snapshot, typed, &options.history) {
        let words = keys(&text);
        if lines.len() == most {
            break;
        }
        if words.is_empty()
            || lines.iter().any(|line| keys(&line.text) == words)
            || snapshot.rules().forbids(&text, typed)
        {
            continue;
        }
        let ids: Vec<_> = words.iter().map(|key| snapshot.vocabulary().find(key)).collect();
        let found = documents.size(&documents.holding(&ids, Match::AnyNumber));
        if found > 0 || !options.only_matching {
            list.retain(|line| keys(&line.text) != words);
            lines.push(Suggestion {
                source: Some(SuggestionSource::History),
                documents: documents.exist().then_some(found),
                finds_nothing: documents.exist() && found == 0,
                ..in_place_of(typed, &text, EditKind::Completion)
            });
        }
    }
    list.splice(..0, lines);
    list.truncate(options.limit);
}
