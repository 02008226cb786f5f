//! Phrases that go on from the box, that may be joined to it, and that hold it.

use super::item::SuggestionSource;
use super::maker::Maker;
use crate::tables::documents::phrases::Under;
use crate::tables::words::vocabulary::WordId;

/// How many more phrases are taken than suggestions are asked for: of those that start with the whole box.
const SPARE: usize = 4;
/// How many of the box's last words a phrase may start with.
const MOST_OVERLAP: usize = 3;
/// The same in a script where each character is a word.
const MOST_OVERLAP_UNSPACED: usize = 7;
/// How many such phrases are taken for each suggestion that is asked for.
const OVERLAPPING: f32 = 0.3;
/// So many phrases are looked at for each that is wanted, since most lack a document with the other words.
const LOOKED_AT: usize = 4;
/// How many documents' titles are read for phrases to join to the box.
const TITLES_READ: usize = 48;
/// How many of the likeliest words for the prefix are tried as the start of a phrase.
const WORDS_FOLLOWED: usize = 3;
/// How many phrases each of those words gives.
const FOR_EACH_WORD: usize = 2;
/// Phrases are looked for around a word that finishes the prefix once it has this share.
pub const SETTLED: f32 = 0.3;

pub fn add(maker: &mut Maker) {
    let (context, words) = (maker.context, maker.context.reading.words());
    let most_overlap = if context.query.is_unspaced() { MOST_OVERLAP_UNSPACED } else { MOST_OVERLAP };
    // A phrase goes on with a word that finishes the prefix.
    if maker.finishes.are_all && maker.finishes.best.is_empty() && !context.query.is_unspaced() {
        return;
    }
    let under = context.snapshot.documents().phrases().under(context.prefix(), context.vocabulary());
    add_starting(maker, words, &under, words.len(), context.limit + SPARE);
    for overlap in (1..words.len().min(most_overlap + 1)).rev() {
        let most = (OVERLAPPING * context.limit as f32).ceil() as usize;
        add_starting(maker, &words[words.len() - overlap..], &under, overlap, most);
    }
    if !words.is_empty() && !context.holders.is_empty() && !context.query.is_unspaced() {
        add_joined(maker, &under);
    }
    if let Some(typed) = settled_words(maker) {
        add_holding(maker, &typed);
    }
}

/// The words of the box, if they may be put in another order and it is plain what the last one is.
pub fn settled_words(maker: &Maker) -> Option<Vec<WordId>> {
    let context = maker.context;
    let last = match context.prefix() {
        [] => None,
        _ => Some(maker.finishes.best.first().filter(|best| best.share() >= SETTLED)?.word),
    };
    let words = context.with(last.as_slice());
    let is_free = context.query.is_plain() && !context.query.is_unspaced();
    (is_free && !words.is_empty() && !words.contains(&WordId::UNKNOWN)).then_some(words)
}

/// How many phrases to look at where `most` are wanted. Hidden ones must not use up the number.
fn looked_at(maker: &Maker, most: usize) -> usize {
    if maker.context.snapshot.evidence().is_filtered() { usize::MAX } else { LOOKED_AT * most }
}

/// Whether a phrase is offered as a title: it is a visible document's whole title, and most of the offer.
fn source(maker: &Maker, words: &[WordId], is_all: bool) -> SuggestionSource {
    let is_title = || maker.context.snapshot.kinds().corpus().whole(bytemuck::cast_slice(words)) > 0;
    if is_all && words.len() > 1 && is_title() { SuggestionSource::Title } else { SuggestionSource::Document }
}

/// Offers a phrase whose first `overlap` words are the last that were typed, and tells whether it is offered.
fn add_one(maker: &mut Maker, phrase: u32, overlap: usize) -> bool {
    let (context, documents) = (maker.context, maker.context.snapshot.documents());
    let (words, typed) = (documents.phrases().words(phrase), context.reading.words());
    let is_repeat = |&word: &WordId| {
        !context.vocabulary().is_stop_word(word)
            && typed[..typed.len() - overlap].iter().any(|&other| context.vocabulary().same_lemma(word, other))
    };
    if !context.query.is_unspaced() && (words[overlap..].iter().any(is_repeat) || maker.is_hopeless(words[overlap])) {
        return false;
    }
    let found = documents.count_phrase(context.holders, phrase);
    // One character after another tells more than the documents do, which a long box seldom has.
    let is_guess = || {
        context.query.is_unspaced()
            && overlap > 1
            && !context.needs_documents()
            && documents.count_phrase(documents.passing(), phrase) > 0
    };
    (found > 0 || is_guess()) && maker.add(&words[overlap..], found, source(maker, words, overlap == typed.len()))
}

/// Offers up to `most` of the phrases that have these words and then one under the prefix.
fn add_starting(maker: &mut Maker, words: &[WordId], under: &Under, overlap: usize, most: usize) {
    let table = maker.context.snapshot.documents().phrases();
    let phrases = table.best(table.starting_so(words, under)).take(looked_at(maker, most));
    phrases.filter(|&phrase| add_one(maker, phrase, overlap)).take(most).count();
}

/// Offers the box and then a phrase of the documents that hold it: `milwaukee` and `hole saw`.
fn add_joined(maker: &mut Maker, under: &Under) {
    let (context, table) = (maker.context, maker.context.snapshot.documents().phrases());
    let phrases = table.starting_so(&[], under);
    if phrases.is_empty() {
        return;
    }
    let mut seen = table.among_titles(phrases, &context.holders.sample(TITLES_READ));
    seen.sort_unstable();
    let by_documents = |same: &[u32]| if same.len() > 1 { (same.len() as f32).ln() } else { 0.0 };
    let is_private = context.snapshot.evidence().is_private();
    let weigh = |same: &[u32]| (by_documents(same) + if is_private { 0.0 } else { table.weight(same[0]) }, same[0]);
    let mut weighed: Vec<(f32, u32)> = seen.chunk_by(|a, b| a == b).map(weigh).collect();
    let order = |a: &(f32, u32), b: &(f32, u32)| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1));
    if weighed.len() > LOOKED_AT * context.limit {
        weighed.select_nth_unstable_by(LOOKED_AT * context.limit, order);
        weighed.truncate(LOOKED_AT * context.limit);
    }
    weighed.sort_unstable_by(order);
    weighed.into_iter().filter(|&(_, phrase)| add_one(maker, phrase, 0)).take(context.limit + 1).count();

    let finishes = maker.finishes;
    for finish in finishes.best.iter().take(WORDS_FOLLOWED).filter(|_| !context.prefix().is_empty()) {
        add_starting(maker, &[finish.word], &Under::ANY, 0, FOR_EACH_WORD);
    }
}

/// Offers the phrases that hold the typed words after others: `step ladder` for `ladder`.
fn add_holding(maker: &mut Maker, typed: &[WordId]) {
    let documents = maker.context.snapshot.documents();
    let Some(holding) = typed.iter().map(|&word| documents.phrases().holding(word)).min_by_key(|phrases| phrases.len())
    else {
        return;
    };
    let mut wanted = maker.context.limit;
    for &phrase in holding.iter().take(looked_at(maker, LOOKED_AT * wanted)) {
        let words = documents.phrases().words(phrase);
        if words.starts_with(typed) || !typed.iter().all(|word| words.contains(word)) {
            continue;
        }
        let found = documents.count_phrase(documents.passing(), phrase);
        if found > 0 && maker.add_around(words, typed, found, source(maker, words, true)) {
            wanted -= 1;
            if wanted == 0 {
                break;
            }
        }
    }
}
