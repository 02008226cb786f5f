//! The lists for a box of one or two letters. Everyone types those, so each is made once for a state of the index.

use std::sync::{PoisonError, RwLock};

use crate::answer::{Completion, Options};

const LONGEST_BOX: usize = 2;
/// This is enough for each box of one or two Latin letters, and takes about a megabyte.
const MOST_BOXES: usize = 750;
/// A longer list is seldom asked for, and is not kept.
const LONGEST_LIST: usize = 10;

#[derive(Default)]
pub struct Openings(RwLock<foldhash::HashMap<(String, usize), Completion>>);

impl Openings {
    /// What `complete` gives. It is kept if the box is short, and the request asks for no more than a plain list.
    pub fn get_or(&self, text: &str, options: &Options, complete: impl FnOnce() -> Completion) -> Completion {
        // Only a box whose last word is being typed comes here, so the caret makes no difference.
        let plain = Options { limit: options.limit, caret: options.caret, ..Options::default() };
        let is_plain = options.limit <= LONGEST_LIST && *options == plain;
        if text.chars().nth(LONGEST_BOX).is_some() || !is_plain {
            return complete();
        }
        let key = (text.to_owned(), options.limit);
        if let Some(known) = self.0.read().unwrap_or_else(PoisonError::into_inner).get(&key) {
            return known.clone();
        }
        let completion = complete();
        let mut all = self.0.write().unwrap_or_else(PoisonError::into_inner);
        if all.len() < MOST_BOXES {
            all.insert(key, completion.clone());
        }
        completion
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_is_kept_only_for_a_short_box_with_no_filter() {
        let times_made = |text: &str, tokens_filter: Vec<(String, String)>| {
            let (openings, mut options, mut made) = (Openings::default(), Options::default(), 0);
            options.narrow(tokens_filter, true);
            for _ in 0..2 {
                openings.get_or(text, &options, || {
                    made += 1;
                    Completion { suggestions: Vec::new(), results: Vec::new() }
                });
            }
            made
        };
        assert_eq!(times_made("ho", Vec::new()), 1);
        assert_eq!(times_made("hos", Vec::new()), 2);
        assert_eq!(times_made("ho", vec![("acl".into(), "staff".into())]), 2);
    }
}
