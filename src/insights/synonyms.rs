//! Words that people search for, that the documents lack, and that keep the company of a word which the documents
//! have (Li, Zhang, Zhu and Zhou 2006). Where the two are spelled unlike, they may be synonyms. So may a search
//! that the documents lack, and the titles that people open after it.

use crate::order::Order;
use crate::snapshot::{Clicked, Match, Snapshot};
use crate::tables::counts::counted::Side;
use crate::tables::words::vocabulary::WordId;
use crate::text::terms::is_word;
use crate::text::words::{join, keys};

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

/// So many of the heaviest counts of clicks are looked through for names.
const CLICKS_READ: usize = 20_000;
/// What a name stands for is in titles that have this share of its clicks.
const AGREED: f32 = 0.7;
/// And those clicks are of this share of the people who search for it, since many click nothing.
const CLICKING: f32 = 0.3;
/// A longer name is short for nothing, which bounds the ways to read it.
const LONGEST_SHORT: usize = 10;
/// Unless the name is short for them, it stands for no more words than this. More would name one product.
const LONGEST_MEANING: usize = 3;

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

/// Up to `most` words, each with its likely synonym and its own number of users. Clicks are surer, and come first.
pub fn proposed(snapshot: &Snapshot, most: usize) -> Vec<(String, String, u32)> {
    let (mut all, text) = (clicked_names(snapshot), |word| snapshot.vocabulary().text(word).to_owned());
    all.extend(used_alike(snapshot, most).into_iter().map(|(word, other, users)| (text(word), text(other), users)));
    let mut seen = foldhash::HashSet::default();
    all.retain(|(word, ..)| snapshot.rules().synonyms_of(word).next().is_none() && seen.insert(word.clone()));
    all.truncate(most);
    all
}

fn used_alike(snapshot: &Snapshot, most: usize) -> Vec<(WordId, WordId, u32)> {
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

/// Names that no document has, each with the words of the titles that it leads to, and its users.
fn clicked_names(snapshot: &Snapshot) -> Vec<(String, String, u32)> {
    let (mut all, mut names) = (snapshot.clicks().under("", CLICKS_READ), Vec::new());
    all.order_by_key(|clicked| clicked.search);
    for clicked in all.chunk_by(|a, b| a.search == b.search) {
        // One person may have opened several.
        let users = clicked.iter().map(|one| one.users).max().unwrap_or(0);
        names.extend(name_and_meaning(snapshot, clicked).map(|(name, meaning)| (name, meaning, users)));
    }
    names.order_by(|a, b| (b.2, &a.0).cmp(&(a.2, &b.0)));
    names
}

/// Whether a name has the first letter of each of some words, and otherwise only their letters, in order: `bf3`.
fn is_short_for(name: &str, words: &[String]) -> bool {
    let Some((word, rest)) = words.split_first() else { return name.is_empty() };
    let mut letters = word.chars();
    for (at, letter) in name.char_indices() {
        let is_there = if at == 0 { letters.next() == Some(letter) } else { letters.any(|own| own == letter) };
        if !is_there {
            return false;
        }
        if is_short_for(&name[at + letter.len_utf8()..], rest) {
            return true;
        }
    }
    false
}

/// The one word of a search that no document has, and what it stands for.
fn name_and_meaning(snapshot: &Snapshot, clicked: &[Clicked]) -> Option<(String, String)> {
    let (documents, vocabulary) = (snapshot.documents(), snapshot.vocabulary());
    let searched: Vec<&str> = clicked[0].search.split_terminator(' ').collect();
    let is_lacked = |key: &&&str| documents.holding(&[vocabulary.find(key)], Match::AnyNumber).is_empty();
    let [&name] = searched.iter().filter(is_lacked).collect::<Vec<_>>()[..] else { return None };
    // Clicks that scatter are each too few to be seen, and what is left of them looks like agreement.
    let words: Vec<WordId> = searched.iter().map(|key| vocabulary.find(key)).collect();
    let searchers = snapshot.popular().find(&words, vocabulary).map_or(0, |search| search.users);
    let seen = (clicked.iter().map(|one| one.users as f32).sum::<f32>() / searchers as f32).min(1.0);
    let mut titles = Vec::new();
    for (document, share) in Clicked::shares(clicked) {
        titles.push((keys(&documents.cards().get(document)?.1.title), share));
    }
    let holders = |run: &[String]| {
        let holders = titles.iter().filter(|(title, _)| title.windows(run.len()).any(|other| other == run));
        holders.map(|(_, share)| *share).collect::<Vec<f32>>()
    };
    let best = &titles.first()?.0;
    let longest_first = || (1..=best.len()).rev().flat_map(|length| best.windows(length));
    let is_slip = |run: &[String]| run.concat().contains(name) || are_spelled_alike(name, &run.concat());
    let is_telling = |key: &String| {
        key.contains(char::is_alphabetic)
            && !searched.contains(&key.as_str())
            && !snapshot.language().is_function_word(key)
    };
    let is_spelled_out = |run: &&[String]| {
        run.len() > 1
            && name.chars().count() <= LONGEST_SHORT
            && is_short_for(name, run)
            && !run.concat().starts_with(name)
    };
    let is_other_name = |run: &&[String]| {
        let is_shared = run.len() == best.len() || holders(run).len() > 1;
        run.len() <= LONGEST_MEANING && is_shared && is_telling(&run[0]) && is_telling(&run[run.len() - 1])
    };
    let agreed = || longest_first().filter(|run| holders(run).iter().sum::<f32>() >= AGREED);
    let may_have_other = seen >= CLICKING && name.contains(char::is_alphabetic) && !longest_first().any(is_slip);
    let meaning = agreed().find(is_spelled_out).or_else(|| agreed().find(is_other_name).filter(|_| may_have_other))?;
    (!are_spelled_alike(name, &meaning.concat())).then(|| (name.into(), join(meaning.iter().map(String::as_str))))
}
