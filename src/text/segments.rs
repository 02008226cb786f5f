//! Where words end in scripts that have no spaces, by ICU's dictionaries.

use std::ops::Range;

use icu_segmenter::WordSegmenter;

/// The byte ranges of a text's words, and of what lies between them.
pub fn segments(text: &str) -> Vec<Range<usize>> {
    let ends: Vec<usize> = WordSegmenter::new_dictionary(Default::default()).segment_str(text).collect();
    ends.windows(2).map(|ends| ends[0]..ends[1]).collect()
}
