//! What one user's searches teach, taken one search at a time.
//!
//! A search that is retyped within minutes, a little differently and with no click between, was
//! abandoned. It does not count as a good spelling, and the words that changed become
//! reformulation pairs (Yi, Feild and Allan 2009, §2). Logs and live searches both pass here.

use super::clicks;
pub use super::field;
use crate::plain::Search;
use crate::tables::counts::entry::{Entry, LONGEST_WHOLE, Latest, Passage};
use crate::tables::words::vocabulary::WordId;
use crate::text::words;

/// A search corrects the one before it only within this many seconds.
const SESSION_GAP: i64 = 300;
/// A search respells the one before it if they differ by at most one edit in so many letters.
const LETTERS_PER_EDIT: usize = 5;
/// A user's entry keeps this many of the latest passages, so that a robot's cannot grow without end.
const LONGEST_HISTORY: usize = 8_000;
const SECONDS_IN_A_DAY: i64 = 86_400;

/// When a search was made, and how it went.
#[derive(Clone, Copy)]
pub struct Occasion {
    /// From 1970.
    pub day: u16,
    /// How many searches it stands for. No more than 4,095 are kept.
    pub count: u32,
    pub is_taken: bool,
    /// Whether what was taken mends what was typed.
    pub is_corrected: bool,
    /// Whether it had any hits, if that is known.
    pub has_hits: Option<bool>,
}

impl Occasion {
    fn to_weight(self) -> u32 {
        let flags = [self.is_taken, self.is_corrected, self.has_hits.is_some(), self.has_hits == Some(true)];
        let flags = (0..).zip(flags).map(|(bit, flag)| u32::from(flag) << bit).sum::<u32>();
        self.count.min(0xFFF) << 20 | flags << 16 | u32::from(self.day)
    }

    pub fn of_weight(weight: u32) -> Self {
        let [is_taken, is_corrected, knows_hits, has_hits] = [0, 1, 2, 3].map(|bit| weight >> (16 + bit) & 1 == 1);
        Self {
            day: weight as u16,
            count: weight >> 20,
            is_taken,
            is_corrected,
            has_hits: knows_hits.then_some(has_hits),
        }
    }
}

/// What stands for the text of a search beside its occasion.
pub fn text_hash(text: &str) -> u32 {
    crc32fast::hash(text.as_bytes())
}

/// The numbers of what a search holds.
pub struct Typed {
    pub words: Vec<WordId>,
    /// The words of the suggestion that was taken.
    pub taken: Option<Vec<WordId>>,
    pub terms: Vec<WordId>,
    /// The notes of its marks.
    pub marks: Vec<Passage>,
}

/// Adds a search to its user's entry. `text` spells a word.
pub fn record<'a>(entry: &mut Entry, search: &Search, typed: Typed, text: impl Fn(WordId) -> &'a str) {
    let (Typed { words, taken, terms, marks }, search) = (typed, &*search.with_click_implied());
    if words.is_empty() || search.count == 0 {
        return;
    }
    if search.user.is_empty() {
        entry.passages.push(Passage::new(field::NAMELESS, 0, false, Vec::new()));
    }
    let spell = |words: &[WordId]| words::join(words.iter().map(|&word| text(word)));
    // A search that is told again, now with its click or its hits, keeps what is known of it.
    let mut was = None;
    let day = search.time.and_then(|time| u16::try_from(time / SECONDS_IN_A_DAY).ok());
    let made = taken.as_ref().filter(|taken| !taken.is_empty()).unwrap_or(&words);
    // A click may come after other searches, as from a tab that was left open. It retypes none of them.
    let is_late_click = search.document.is_some()
        && entry.latest.as_ref().is_some_and(|latest| latest.words != *made)
        && was_made(entry, day, &spell(made));
    if let Some(latest) = entry.latest.take().filter(|_| !is_late_click) {
        let gap = latest.time.zip(search.time).map(|(before, now)| now.saturating_sub(before));
        if latest.words == words || latest.words == *made {
            if search.clicked != Some(true) && taken.is_none() && search.hits.is_none() && is_same_visit(gap) {
                entry.latest = Some(Latest { time: search.time, ..latest });
                return;
            }
            if is_same_visit(gap) {
                was = withdraw(entry, &latest);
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
                note_ending(entry, field::LEFT, &latest.words);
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
    let (is_taken, mut is_corrected) =
        (taken.is_some() || was.is_some_and(|was: Occasion| was.is_taken), was.is_some_and(|was| was.is_corrected));
    let words = match taken.filter(|taken| !taken.is_empty() && *taken != words) {
        Some(taken) => {
            let (typed, meant) = (spell(&words), spell(&taken));
            if !meant.starts_with(&typed) && strsim::normalized_damerau_levenshtein(&typed, &meant) >= 0.5 {
                note_ending(entry, field::LEFT, &words);
                reformulate(entry, &words, &taken, true, &text);
                is_corrected = true;
            }
            taken
        }
        None => words,
    };
    if search.clicked == Some(true) {
        note_ending(entry, field::OPENED, &words);
    }
    clicks::record(entry, search, &words, day);
    if let Some(day) = day.filter(|_| !is_late_click) {
        let occasion =
            Occasion { day, count: search.count, is_taken, is_corrected, has_hits: search.hits.map(|hits| hits > 0) };
        let notes = [(field::OCCASION, occasion.to_weight()), (field::TEXT, text_hash(&spell(&words)))];
        entry.passages.extend(notes.map(|(field, value)| Passage::new(field, value, false, Vec::new())));
    }
    let added = add(entry, search, words.clone(), terms, marks);
    entry.latest = (!search.person().is_empty()).then(|| Latest {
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

/// Whether the user has made a search on this day, and has not taken it back.
fn was_made(entry: &Entry, day: Option<u16>, text: &str) -> bool {
    let hash = text_hash(text);
    entry.passages.array_windows().any(|[occasion, text]| {
        (occasion.field, text.field, text.weight) == (field::OCCASION, field::TEXT, hash)
            && day == Some(Occasion::of_weight(occasion.weight).day)
    })
}

/// Notes how a search ended, unless it has ended so before.
fn note_ending(entry: &mut Entry, field: u32, words: &[WordId]) {
    let passage = Passage::new(field, 0, false, words.to_vec());
    if !entry.passages.contains(&passage) {
        entry.passages.push(passage);
    }
}

fn is_same_visit(gap: Option<i64>) -> bool {
    gap.is_none_or(|gap| (0..=SESSION_GAP).contains(&gap))
}

/// Adds a search's passage after its notes, and tells whether it is new. A repeat only moves its day.
fn add(entry: &mut Entry, search: &Search, words: Vec<WordId>, terms: Vec<WordId>, marks: Vec<Passage>) -> bool {
    let users = if search.person().is_empty() { search.count } else { 1 };
    let note = |field, value| Passage::new(field, value, false, Vec::new());
    let (note, passage) = if search.hits == Some(0) {
        ((users > 1).then(|| note(field::USERS, users)), Passage::new(field::NO_HITS, 0, false, words))
    } else {
        let day = search.time.and_then(|time| u16::try_from(time / SECONDS_IN_A_DAY).ok());
        let field = if search.clicked == Some(false) { field::UNCLICKED } else { field::SEARCHED };
        let day = day.filter(|_| field == field::SEARCHED).map(|day| note(field::DAY, day.into()));
        (day, Passage::new(field, users, words.len() <= LONGEST_WHOLE, words))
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
    entry.passages.extend(marks);
    entry.passages.extend(note.into_iter().chain([passage]));
    true
}

/// Takes back what the latest search added, and gives its occasion.
fn withdraw(entry: &mut Entry, latest: &Latest) -> Option<Occasion> {
    if latest.added {
        entry.passages.pop();
        while entry.passages.pop_if(|passage| field::is_note(passage.field)).is_some() {}
    }
    let text = entry.passages.pop_if(|passage| latest.time.is_some() && passage.field == field::TEXT);
    let occasion = text.and_then(|_| entry.passages.pop_if(|passage| passage.field == field::OCCASION));
    let left = entry.passages.len() as u32;
    entry.live.iter_mut().for_each(|live| live.from_files = live.from_files.min(left));
    occasion.map(|passage| Occasion::of_weight(passage.weight))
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
