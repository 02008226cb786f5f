//! The fields of a log's entries.

/// A search that led to a click, or of which that is not known.
pub const SEARCHED: u32 = 0;
/// A search known to have led to no click.
pub const UNCLICKED: u32 = 1;
/// Words that their user went on to change.
pub const ABANDONED: u32 = 2;
/// The first half of a reformulation pair.
pub const FROM: u32 = 3;
/// The second half, which stands straight after the first.
pub const TO: u32 = 4;
/// The terms of the search that follows.
pub const TERMS: u32 = 5;
/// A search that had no hits. Its weight is 0, so it teaches no words.
pub const NO_HITS: u32 = 6;
/// This has no words. Its weight is the day of the search that follows, from 1970.
pub const DAY: u32 = 7;
/// This has no words. Its weight is the users of the search with no hits that follows.
pub const USERS: u32 = 8;

/// This has no words, and comes first for each search that has a time. Its weight is an
/// [`Occasion`](super::searches::Occasion).
pub const OCCASION: u32 = 9;
/// This comes next, and its weight is the hash of the search's text.
pub const TEXT: u32 = 10;

/// This has no words, and opens the entry of a [`nameless`](super::nameless) search.
pub const NAMELESS: u32 = 11;
/// What the owner's texts hold of such a search.
pub const OWNED: u32 = 12;

/// These have no words. Their weights tell of the [click](super::clicks) that follows.
pub const DOCUMENT: u32 = 13;
/// A search that led to a document. Its weight is 0, since the search is kept beside it.
pub const CLICK: u32 = 14;

/// This has no words. Its weight is a [`Mark`](super::marks::Mark) of the search that follows.
pub const MARK: u32 = 15;

/// A search that is known to have led to a click. It stands beside the search, and its weight is 0.
pub const OPENED: u32 = 16;
/// A search that its user left for another spelling, by retyping it or by taking a fix. Its weight is 0.
pub const LEFT: u32 = 17;
pub const NAMES: [&str; 18] = [
    "searched",
    "unclicked",
    "abandoned",
    "from",
    "to",
    "terms",
    "no-hits",
    "day",
    "users",
    "occasion",
    "text",
    "nameless",
    "owned",
    "document",
    "click",
    "mark",
    "opened",
    "left",
];

pub fn is_search(field: u32) -> bool {
    matches!(field, SEARCHED | UNCLICKED | NO_HITS)
}

/// Whether a passage of this field only says something about the search that follows.
pub fn is_note(field: u32) -> bool {
    matches!(field, TERMS | DAY | USERS | NAMELESS | MARK)
}
