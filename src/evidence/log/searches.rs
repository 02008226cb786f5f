//! What one user's searches teach, taken one search at a time.
//!
//! A search that is retyped within minutes, a little differently and with no click between, was
//! abandoned. It does not count as a good spelling, and the words that changed become
//! reformulation pairs (Yi, Feild and Allan 2009, §2). Logs and live searches both pass here.

use crate::source::Search;
use crate::tables::entry::{Entry, LONGEST_PHRASE, Latest, Passage};
use crate::tables::vocabulary::WordId;
use crate::text::words;

/// The fields of a log's entries.
pub mod field {
    /// A search that led to a click, or of which that is not known.
    pub const SEARCHED: u32 = 0;
    /// A search known to have led to no click.
    pub const UNCLICKED: u32 = 1;
    /// Words that their user went on to change.
    pub const ABANDONED: u32 = 2;
    /// The two halves of a reformulation pair, which stand one after the other.
    pub const FROM: u32 = 3;
    pub const TO: u32 = 4;
    /// The terms of the search that follows.
    pub const TERMS: u32 = 5;
    /// A search that had no hits. Its weight is 0, so it teaches no words.
    pub const NO_HITS: u32 = 6;
    /// These have no words. Their weight is the day of the search that follows, from 1970, or the
    /// users of one with no hits.
    pub const DAY: u32 = 7;
    pub const USERS: u32 = 8;

    pub const NAMES: [&str; 9] =
        ["searched", "unclicked", "abandoned", "from", "to", "terms", "no-hits", "day", "users"];

    /// Whether a passage of this field only says something about the search that follows.
    pub fn is_note(field: u32) -> bool {
        matches!(field, TERMS | DAY | USERS)
    }
}

/// A search corrects the one before it only within this many seconds.
const SESSION_GAP: i64 = 300;
const LETTERS_PER_EDIT: usize = 5;
/// A user's entry keeps this many of the latest passages, so that a robot's cannot grow without end.
const LONGEST_HISTORY: usize = 4_000;
const SECONDS_IN_A_DAY: i64 = 86_400;

/// The numbers of what a search holds.
pub struct Typed {
    pub words: Vec<WordId>,
    /// The words of the suggestion that was taken.
    pub taken: Option<Vec<WordId>>,
    pub terms: Vec<WordId>,
}

/// Adds a search to its user's entry. `text` spells a word.
pub fn record<'a>(entry: &mut Entry, search: &Search, typed: Typed, text: impl Fn(WordId) -> &'a str) {
    let Typed { words, taken, terms } = typed;
    if words.is_empty() || search.count == 0 {
        return;
    }
    let spell = |words: &[WordId]| words::join(words.iter().map(|&word| text(word)));
    if let Some(latest) = entry.latest.take() {
        let gap = latest.time.zip(search.time).map(|(before, now)| now.saturating_sub(before));
        if latest.words == words {
            if search.clicked != Some(true) && taken.is_none() && search.hits.is_none() && is_same_visit(gap) {
                entry.latest = Some(Latest { time: search.time, ..latest });
                return;
            }
            if is_same_visit(gap) {
                withdraw(entry, &latest);
            }
        } else if !latest.clicked && is_same_visit(gap) {
            let (before, now) = (spell(&latest.words), spell(&words));
            let half_typed = now.strip_prefix(&before).is_some_and(|rest| !rest.starts_with(' '));
            let respelled = is_respelling(&before, &now);
            if half_typed || respelled {
                withdraw(entry, &latest);
            }
            // A box that logs every keystroke gives prefixes a second apart. They are not typos.
            if respelled && !(half_typed && gap.is_some_and(|gap| gap <= 1)) {
                reformulate(
                    entry,
                    &latest.words,
                    &words,
                    search.clicked != Some(false) && search.hits != Some(0),
                    &text,
                );
            }
        }
    }
    let words = match taken.filter(|taken| !taken.is_empty() && *taken != words) {
        Some(taken) => {
            let (typed, meant) = (spell(&words), spell(&taken));
            if !meant.starts_with(&typed) && strsim::normalized_damerau_levenshtein(&typed, &meant) >= 0.5 {
                reformulate(entry, &words, &taken, true, &text);
            }
            taken
        }
        None => words,
    };
    let added = add(entry, search, words.clone(), terms);
    entry.latest = (!search.user.is_empty()).then(|| Latest {
        time: search.time,
        clicked: search.clicked == Some(true),
        words,
        added,
    });
    if entry.passages.len() > LONGEST_HISTORY {
        let cut = LONGEST_HISTORY / 4 + usize::from(entry.passages[LONGEST_HISTORY / 4].field == field::TO);
        entry.passages.drain(..cut);
        entry.live.iter_mut().for_each(|live| live.from_files = live.from_files.saturating_sub(cut as u32));
    }
}

fn is_same_visit(gap: Option<i64>) -> bool {
    gap.is_none_or(|gap| (0..=SESSION_GAP).contains(&gap))
}

/// Adds a search's passage after its notes, and tells whether it is new. A repeat only moves its day.
fn add(entry: &mut Entry, search: &Search, words: Vec<WordId>, terms: Vec<WordId>) -> bool {
    let users = if search.user.is_empty() { search.count } else { 1 };
    let note = |field, value| Passage::new(field, value, false, Vec::new());
    let (note, passage) = if search.hits == Some(0) {
        ((users > 1).then(|| note(field::USERS, users)), Passage::new(field::NO_HITS, 0, false, words))
    } else {
        let day = search.time.and_then(|time| u16::try_from(time / SECONDS_IN_A_DAY).ok());
        let field = if search.clicked == Some(false) { field::UNCLICKED } else { field::SEARCHED };
        let day = day.filter(|_| field == field::SEARCHED).map(|day| note(field::DAY, day.into()));
        (day, Passage::new(field, users, words.len() <= LONGEST_PHRASE, words))
    };
    if let Some(at) = entry.passages.iter().rposition(|other| *other == passage) {
        match (entry.passages[..at].last_mut().filter(|before| before.field == field::DAY), &note) {
            (Some(earlier), Some(day)) => earlier.weight = earlier.weight.max(day.weight),
            (_, None) => {}
            (None, Some(_)) => {
                entry.passages.extend(note.into_iter().chain([passage]));
                return true;
            }
        }
        return false;
    }
    if !terms.is_empty() && passage.weight > 0 {
        entry.passages.push(Passage::new(field::TERMS, users, false, terms));
    }
    entry.passages.extend(note.into_iter().chain([passage]));
    true
}

/// Takes back what the latest search added.
fn withdraw(entry: &mut Entry, latest: &Latest) {
    if latest.added {
        entry.passages.pop();
        while entry.passages.pop_if(|passage| field::is_note(passage.field)).is_some() {}
        let left = entry.passages.len() as u32;
        entry.live.iter_mut().for_each(|live| live.from_files = live.from_files.min(left));
    }
}

/// Whether two queries differ by at most one edit in five letters, and not in their numbers.
fn is_respelling(before: &str, now: &str) -> bool {
    const LONGEST: usize = 200;
    let digits = |text: &str| text.chars().filter(|c| c.is_numeric()).collect::<String>();
    let letters = before.chars().count().max(now.chars().count());
    letters <= LONGEST
        && strsim::osa_distance(before, now) * LETTERS_PER_EDIT <= letters
        && digits(before) == digits(now)
}

/// Cuts two queries into the unigram and bigram pairs by which they differ.
fn reformulate<'a>(
    entry: &mut Entry,
    from: &[WordId],
    to: &[WordId],
    succeeded: bool,
    text: &impl Fn(WordId) -> &'a str,
) {
    let passage = |field, words: &[WordId]| Passage::new(field, 0, false, words.to_vec());
    let glued = |words: &[WordId]| words.iter().map(|&word| text(word)).collect::<String>();
    let (mut i, mut j) = (0, 0);
    while i < from.len() && j < to.len() {
        let distance = |&(m, n): &(usize, usize)| {
            Some(strsim::osa_distance(&glued(from.get(i..i + m)?), &glued(to.get(j..j + n)?)))
        };
        let shapes = [(1, 1), (1, 2), (2, 1), (2, 2)].into_iter().filter(|shape| distance(shape).is_some());
        let (m, n) = shapes.min_by_key(distance).unwrap_or((1, 1));
        let (old, new) = (&from[i..i + m], &to[j..j + n]);
        if old != new && 2 * distance(&(m, n)).unwrap_or(0) <= glued(new).chars().count() {
            if m == 1 {
                entry.passages.push(passage(field::ABANDONED, old));
            }
            let mut pairs = vec![(old, new)];
            if (m, n) == (1, 1) {
                pairs.extend((i > 0 && j > 0 && from[i - 1] == to[j - 1]).then(|| (&from[i - 1..=i], &to[j - 1..=j])));
                pairs.extend(from.get(i..i + 2).zip(to.get(j..j + 2)).filter(|(old, new)| old[1] == new[1]));
            }
            for (old, new) in pairs.into_iter().filter(|_| succeeded) {
                entry.passages.extend([passage(field::FROM, old), passage(field::TO, new)]);
            }
        }
        (i, j) = (i + m, j + n);
    }
}
