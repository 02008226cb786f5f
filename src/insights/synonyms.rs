//! Words that people search for, that the documents lack, and that keep the company of a word which the documents
//! have (Li, Zhang, Zhu and Zhou 2006). Where the two are spelled unlike, they may be synonyms.

use crate::order::Order;
use crate::snapshot::Snapshot;
use crate::tables::counts::counted::Side;
use crate::tables::words::vocabulary::WordId;
use crate::text::terms::is_word;

/// How many of a word's neighbours are followed to words that may mean the same.
const NEIGHBOURS: usize = 12;
/// How many of each one's own neighbours are such words.
const NEIGHBOURS_OF_EACH: usize = 24;
/// A word is lacked if more people have searched for it than documents hold it, by this factor.
const LACKED: u32 = 3;
/// The two must share so many neighbours, since any two share a few.
const SHARED: usize = 3;
/// The cosine of their neighbours must be at least this.
const ALIKE: f32 = 0.35;
/// Words that are spelled more alike than this are a typo and its fix.
const SPELLED_ALIKE: f64 = 0.6;

/// Whether one text is more likely another's misspelling, or another form of it, than its synonym.
pub fn are_spelled_alike(a: &str, b: &str) -> bool {
    strsim::normalized_damerau_levenshtein(&a.replace(' ', ""), &b.replace(' ', "")) >= SPELLED_ALIKE
}

fn is_keyword(snapshot: &Snapshot, word: WordId) -> bool {
    let key = snapshot.vocabulary().text(word);
    is_word(key)
        && !key.contains(char::is_numeric)
        && !snapshot.language().is_function_word(key)
        && !snapshot.language().is_unit(key)
}

/// Up to `most` words, each with its likely synonym and its own number of users.
pub fn used_alike(snapshot: &Snapshot, most: usize) -> Vec<(WordId, WordId, u32)> {
    let (log, corpus, vocabulary) = (snapshot.kinds().log(), snapshot.kinds().corpus(), snapshot.vocabulary());
    let is_lacked = |&word: &WordId| {
        let numbers = vocabulary.other_numbers(vocabulary.symbols(word));
        let documents: u32 = numbers.into_iter().chain([word]).map(|word| corpus.totals(word).entries).sum();
        LACKED * documents < log.totals(word).count && is_keyword(snapshot, word)
    };
    let is_new = |&word: &WordId| snapshot.rules().synonyms_of(vocabulary.text(word)).next().is_none();
    let searched =
        (0..vocabulary.len() as u32).map(WordId).filter(|&word| log.totals(word).count > 0 && !corpus.is_empty());
    let mut lacked: Vec<WordId> = searched.filter(is_lacked).filter(is_new).collect();
    lacked.order_by_key(|&word| (u32::MAX - log.totals(word).count, vocabulary.text(word)));
    lacked
        .into_iter()
        .filter_map(|word| Some((word, likest(snapshot, word)?, log.totals(word).count)))
        .take(most)
        .collect()
}

fn likest(snapshot: &Snapshot, word: WordId) -> Option<WordId> {
    let (log, corpus, vocabulary) = (snapshot.kinds().log(), snapshot.kinds().corpus(), snapshot.vocabulary());
    let mut others = Vec::new();
    for (side, back) in [(Side::Before, Side::After), (Side::After, Side::Before)] {
        for neighbour in log.neighbours(word, side).filter(|&other| is_keyword(snapshot, other)).take(NEIGHBOURS) {
            let mut theirs: Vec<WordId> = [log, corpus]
                .iter()
                .flat_map(|text| text.neighbours(neighbour, back).take(NEIGHBOURS_OF_EACH))
                .collect();
            theirs.sort_unstable();
            theirs.dedup();
            others.append(&mut theirs);
        }
    }
    others.sort_unstable();
    let (company, mut best) = (snapshot.about(word).company(), None);
    for same in others.chunk_by(|a, b| a == b).filter(|same| same.len() >= SHARED) {
        let other = same[0];
        if other == word || corpus.totals(other).entries == 0 || !is_keyword(snapshot, other) {
            continue;
        }
        let cosine = company.compare(other).map_or(0.0, |alike| alike.cosine);
        if cosine >= best.map_or(ALIKE, |(cosine, _)| cosine) {
            best = Some((cosine, other));
        }
    }
    best.map(|(_, other)| other).filter(|&other| !are_spelled_alike(vocabulary.text(word), vocabulary.text(other)))
}
