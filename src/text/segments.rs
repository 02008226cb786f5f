//! Where words end in scripts that have no spaces, by ICU's dictionaries.

use std::ops::Range;

use icu_segmenter::WordSegmenter;

/// The byte ranges of a text's words, and of what lies between them.
pub fn segments(text: &str) -> Vec<Range<usize>> {
    let mut ends: Vec<usize> = Vec::new();
    for end in WordSegmenter::new_dictionary(Default::default()).segment_str(text) {
        if let [.., start, middle] = ends[..]
            && is_cut_loanword(&text[start..middle], &text[middle..end])
        {
            ends.pop();
        }
        ends.push(end);
    }
    ends.windows(2).map(|ends| ends[0]..ends[1]).collect()
}

/// Whether two pieces are katakana, and one is too short to be a word. The dictionary lacks many loanwords.
fn is_cut_loanword(before: &str, after: &str) -> bool {
    const SHORTEST: usize = 3;
    let is_katakana = |piece: &str| piece.chars().all(|c| matches!(c, 'ァ'..='ヺ' | 'ー'));
    is_katakana(before) && is_katakana(after) && before.chars().count().min(after.chars().count()) < SHORTEST
}
