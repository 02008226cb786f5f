//! What the corrector has made of the searches that reached a list, in one state of the index.

use std::sync::{PoisonError, RwLock};

/// So many judgements are kept, of texts of up to so many bytes, which takes about two megabytes.
const MOST_JUDGED: usize = 10_000;
const LONGEST_KEPT: usize = 100;

#[derive(Clone)]
pub enum Judgement {
    Right,
    /// It is the likeliest reading, but a fix is not far behind.
    Doubtful,
    TypoOf(String),
}

#[derive(Default)]
pub struct Judged(RwLock<foldhash::HashMap<String, Judgement>>);

impl Judged {
    pub fn get_or(&self, text: &str, judge: impl FnOnce() -> Judgement) -> Judgement {
        if let Some(known) = self.0.read().unwrap_or_else(PoisonError::into_inner).get(text) {
            return known.clone();
        }
        let judgement = judge();
        if text.len() <= LONGEST_KEPT {
            let mut all = self.0.write().unwrap_or_else(PoisonError::into_inner);
            if all.len() == MOST_JUDGED {
                all.clear();
            }
            all.insert(text.into(), judgement.clone());
        }
        judgement
    }
}
