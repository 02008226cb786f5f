//! The words that may follow a completion: the rest of a title or a search, or of running text.

use std::cmp::Reverse;

use crate::evidence::english::is_stop_word;
use crate::lattice::Lattice;
use crate::snapshot::Part;
use crate::tables::vocabulary::{Vocabulary, WordId};

/// A continuation this likely is shown in place of the bare completion, and one of at least
/// `POSSIBLE` beside it.
pub const DOMINANT: f32 = 0.7;
pub const POSSIBLE: f32 = 0.15;
const MOST: usize = 3;
/// The most words that are added from running text, which has no natural end, and the most characters.
const LONGEST_RUN: usize = 3;
const LONGEST_UNSPACED_RUN: usize = 6;
/// How many followers are looked at in running text, and how often one must have been seen.
const LOOKED_AT: usize = 64;
const LEAST_COUNT: u32 = 3;

/// Words that may follow a completion, and the probability that they do.
pub type Continuation = (Vec<WordId>, f32);

/// Whether no suggestion should end on this word.
pub fn is_stop(vocabulary: &Vocabulary, word: WordId) -> bool {
    word != WordId::UNKNOWN && vocabulary.has_english() && is_stop_word(vocabulary.text(word))
}

/// The likely ways for `words` to go on, best first. After a stop word, an unlikely one will do.
pub fn continuations(lattice: &Lattice, words: &[WordId]) -> Vec<Continuation> {
    let (snapshot, evidence) = (lattice.snapshot(), lattice.snapshot().evidence());
    let ends_on_stop = |words: &[WordId]| words.last().is_some_and(|&last| is_stop(evidence.vocabulary(), last));
    let must_go_on = ends_on_stop(words);
    let mut found: Vec<Continuation> = Vec::new();
    // Searches come before titles that are as likely.
    for part in evidence.all().rev() {
        let phrases = part.phrases(words);
        for (rest, count) in phrases.iter().filter(|(rest, _)| !rest.is_empty()) {
            // One title among few proves little, so a little is held back from each share.
            let share = count as f32 / (phrases.total().max(1) as f32 + 1.0);
            if share >= POSSIBLE || must_go_on {
                found.push((rest.iter().map(|&word| WordId(word)).collect(), share.min(1.0)));
            }
        }
    }
    if found.is_empty() {
        found.extend(evidence.all().map(|part| run_on(lattice, part, words, must_go_on)));
    }
    let may_offer = |word| evidence.probability(word) > 0.0 && !snapshot.is_typo(word) && !snapshot.is_blocked(word);
    found.retain(|(more, _)| !more.is_empty() && !ends_on_stop(more) && more.iter().all(|&word| may_offer(word)));
    found.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.len().cmp(&b.0.len())));
    found.truncate(MOST);
    found
}

/// Follows running text for as long as one word nearly always comes next.
fn run_on(lattice: &Lattice, text: Part, words: &[WordId], must_go_on: bool) -> Continuation {
    let vocabulary = lattice.snapshot().vocabulary();
    let longest = if lattice.query().is_unspaced() { LONGEST_UNSPACED_RUN } else { LONGEST_RUN };
    let (mut all, mut share) = (words.to_vec(), 1.0);
    while all.len() < words.len() + longest {
        let (next, mut best) = (text.predictions(&all), None);
        next.each(
            LOOKED_AT,
            |_| true,
            |word, count| best = best.max(Some((count, Reverse(vocabulary.text(word)), word))),
        );
        let Some((count, _, word)) = best else { break };
        let step = count as f32 / (next.total().max(count) + 1) as f32;
        let is_needed = must_go_on && is_stop(vocabulary, all[all.len() - 1]);
        if !is_needed && (count < LEAST_COUNT || share * step < DOMINANT) {
            break;
        }
        share *= step;
        all.push(word);
    }
    while all.len() > words.len() && is_stop(vocabulary, all[all.len() - 1]) {
        all.pop();
    }
    (all.split_off(words.len()), share)
}
