//! Puts first what this searcher's earlier searches say of the box. People mostly search on about the same thing.

use super::options::Options;
use super::restated::in_place_of;
use super::suggestion::{EditKind, Suggestion};
use super::twins::bare;
use crate::offer::SuggestionSource;
use crate::snapshot::{Match, Snapshot};
use crate::text::words::{chunks, fold, keys};

/// The share of a list's lines that may come from history.
const SHARE: f32 = 0.6;
/// No more texts are looked up than this, which bounds the work. It is three for each line of the longest list.
const MOST_TRIED: usize = 180;

/// What the box may become: each earlier search that starts so, and the box with words of one.
fn texts(snapshot: &Snapshot, typed: &str, history: &[String]) -> Vec<String> {
    let (before, begun) = typed.split_at(typed.trim_end_matches(|c: char| !c.is_whitespace()).len());
    let (earlier, begun): (Vec<String>, _) = (before.split_whitespace().map(fold).collect(), fold(begun));
    let (mut wholes, mut parts) = (Vec::new(), Vec::new());
    for search in history {
        let words: Vec<&str> = chunks(search).map(|word| &search[word]).collect();
        let folded: Vec<String> = words.iter().map(|word| fold(word)).collect();
        let is_new: Vec<bool> = folded.iter().map(|word| !earlier.contains(word)).collect();
        let is_little: Vec<bool> = folded.iter().map(|word| snapshot.language().is_function_word(word)).collect();
        for at in (0..words.len()).filter(|&at| folded[at].starts_with(&begun)) {
            let is_start = folded[..at] == earlier;
            let follows = at > 0 && earlier.last() == Some(&folded[at - 1]);
            let is_part = is_new[at] && (follows || !(begun.is_empty() || is_little[at])) && parts.len() < MOST_TRIED;
            if !is_start && !is_part {
                continue;
            }
            let last = at + is_new[at..].iter().take_while(|&&is_new| is_start || is_new).count() - 1;
            let text = |end: usize| format!("{before}{}", words[at..=end].join(" "));
            let adds_to_box = |end: usize| end > at || text(end).chars().count() > typed.chars().count();
            let mut ends =
                (at..=last).filter(|&end| ((is_start && end == last) || !is_little[end]) && adds_to_box(end));
            // All of it, and else the first word or two, which are the likeliest to be used again.
            let whole = ends.next_back().map(text);
            if is_start {
                wholes.extend(whole)
            } else {
                parts.extend(whole)
            }
            let short: Vec<usize> = ends.take(if typed.is_empty() { 0 } else { 2 }).collect();
            parts.extend(short.into_iter().rev().map(text));
        }
    }
    let others = wholes.split_off(wholes.len().min(if typed.is_empty() { usize::MAX } else { 1 }));
    [wholes, parts, others].concat()
}

/// `history` is that of the options, with its typos mended.
pub fn add(snapshot: &Snapshot, typed: &str, history: &[String], options: &Options, list: &mut Vec<Suggestion>) {
    if history.is_empty() {
        return;
    }
    let (documents, mut lines, mut taken) = (snapshot.documents(), Vec::new(), Vec::new());
    let most = (SHARE * options.limit as f32).ceil() as usize;
    for text in texts(snapshot, typed, history).into_iter().take(MOST_TRIED) {
        if lines.len() == most {
            break;
        }
        let words = keys(&text);
        if words.is_empty() || taken.contains(&bare(&text)) || snapshot.rules().forbids(&text, typed) {
            continue;
        }
        let ids: Vec<_> = words.iter().map(|key| snapshot.vocabulary().find(key)).collect();
        let found = documents.size(&documents.holding(&ids, Match::AnyNumber));
        if found > 0 || !options.only_matching {
            lines.push(Suggestion {
                source: Some(SuggestionSource::History),
                documents: documents.exist().then_some(found),
                finds_nothing: documents.exist() && found == 0,
                ..in_place_of(typed, &text, EditKind::Completion)
            });
            taken.push(bare(&text));
        }
    }
    list.retain(|line| !taken.contains(&bare(&line.text)));
    list.splice(..0, lines);
    list.truncate(options.limit);
}
