//! Words that finish the prefix and stand in a document with the earlier words (Bast and Weber 2006).
//! The language model orders them. It does not choose them.

use super::candidates::{Candidate, Effort, candidates};
use super::context::Context;
use super::features::OfferFeatures;
use super::fitness::{digits, is_fit, is_out_of_place, is_secret, is_stutter, is_unit};
use crate::lattice::named::{MISSING, flag};
use crate::query::Kind;
use crate::snapshot::{Origin, UNSEEN};
use crate::tables::vocabulary::WordId;
use crate::text::symbols::alphabet;

/// The language model's part in a word's first share. The rest goes by documents, and by titles.
const BY_CONTEXT: f32 = 0.5;
const TITLE_WORDS: f32 = 5.0;
/// What is left of the share of a word that is not in the field that was asked for.
const OFF_FIELD: f32 = 0.002;
/// How many more words are kept than suggestions are asked for, and how many at the least.
const SPARE: usize = 3;
const FEWEST: usize = 3;

/// A word that finishes the prefix.
#[derive(Clone, Copy)]
pub struct Finish {
    pub word: WordId,
    pub documents: u32,
    pub in_context: f32,
    in_titles: Option<f32>,
    /// Its shares among the others: in all, by context alone and by documents alone.
    pub share: f32,
    shares: [f32; 2],
}

impl Finish {
    /// A word that only another source has.
    pub fn apart(context: &Context, word: WordId) -> Self {
        let candidate = Candidate { word, documents: None, in_titles: None };
        Self::new(context, candidate, context.snapshot.documents().count(context.holders, word))
    }

    fn new(context: &Context, Candidate { word, in_titles, .. }: Candidate, documents: u32) -> Self {
        let in_context = context.in_context(context.reading.words(), word);
        Self { word, documents, in_context, in_titles, share: 0.0, shares: [0.0; 2] }
    }
}

/// The likeliest words that find something, best first.
pub fn finishes(context: &Context) -> Vec<Finish> {
    if context.holders.is_empty()
        && context.snapshot.documents().exist()
        && !context.snapshot.evidence().has(Origin::Plugged)
    {
        return Vec::new();
    }
    let mut found = finding(context, Effort::Usual);
    if found.iter().all(|finish| context.vocabulary().is_stop_word(finish.word)) {
        found = finding(context, Effort::Thorough);
    }
    // Accents that were typed are meant, if any word has them.
    if let Some(typed) =
        context.query.tokens().last().filter(|typed| !typed.key().is_ascii() && typed.kind() == Kind::Word)
    {
        let has_them = |finish: &Finish| context.vocabulary().text(finish.word).starts_with(typed.key());
        if !context.prefix().is_empty() && found.iter().any(has_them) {
            found.retain(has_them);
        }
    }
    // A character says little by itself, so the next must have been seen after the last two, if any has.
    if let ([.., first, second], true) = (context.reading.words(), context.query.is_unspaced()) {
        let goes_on = |finish: &Finish| context.count([*first, *second, finish.word]) > 0;
        if found.iter().any(goes_on) {
            found.retain(goes_on);
        }
    }
    found.retain(|finish| !is_stutter(context.snapshot, context.reading.words(), finish.word));
    if follows_unit_mark(context) && found.iter().any(|finish| !is_unit(context, finish.word)) {
        found.retain(|finish| !is_unit(context, finish.word));
    }
    share_out(context, &mut found);
    let text = |finish: &Finish| context.vocabulary().text(finish.word);
    found.sort_by(|a, b| b.share.total_cmp(&a.share).then_with(|| text(a).cmp(text(b))));
    let most = (((context.limit + SPARE) as f32 * context.reading.probability().sqrt()) as usize).max(FEWEST);
    let is_typed = |word| context.vocabulary().symbols(word) == context.prefix();
    let is_in_place = |finish: &&Finish| {
        is_typed(finish.word) || !is_out_of_place(context, context.reading.words(), finish.word, context.asked())
    };
    let in_place: Vec<Finish> = found.iter().filter(is_in_place).take(most).copied().collect();
    // With nothing else that starts so, the user means that word after all.
    if in_place.is_empty() && !context.prefix().is_empty() {
        found.truncate(1);
        return found;
    }
    in_place
}

/// Whether the last whole word is a number that has its unit already, as `36"` has.
fn follows_unit_mark(context: &Context) -> bool {
    context.query.finished().last().is_some_and(|last| {
        let (before, after) = context.query.text().split_at(last.bytes().end);
        before.ends_with(char::is_numeric) && after.starts_with(['"', '\'', '”', '″']) && !before.contains('"')
    })
}

fn finding(context: &Context, effort: Effort) -> Vec<Finish> {
    let (snapshot, mut found) = (context.snapshot, Vec::new());
    let typed = context.query.tokens().last().filter(|_| !context.prefix().is_empty());
    for candidate in candidates(context, effort) {
        let word = candidate.word;
        // Symbols cannot tell `ø` from every letter of another alphabet, but the keys can.
        let is_wanted = match typed {
            Some(typed) => alphabet(context.vocabulary().text(word)) == alphabet(typed.key()),
            None => !is_secret(snapshot, word),
        };
        if !is_wanted {
            continue;
        }
        let documents = candidate.documents.unwrap_or_else(|| snapshot.documents().count(context.holders, word));
        if (documents > 0 || context.is_vouched_for(word)) && is_fit(snapshot, word) {
            found.push(Finish::new(context, candidate, documents));
        }
    }
    found
}

fn share_out(context: &Context, found: &mut [Finish]) {
    let (snapshot, documents) = (context.snapshot, context.snapshot.documents());
    let words = documents.size(context.holders).max(1) as f32 * documents.mean_length();
    let fields = context.query.tokens().last().map_or(&[][..], |token| token.fields());
    for finish in found.iter_mut() {
        let by_documents = finish.documents as f32 / words + finish.in_titles.unwrap_or(0.0) / TITLE_WORDS;
        finish.shares = [finish.in_context, finish.documents as f32];
        finish.share = BY_CONTEXT * finish.in_context + (1.0 - BY_CONTEXT) * by_documents;
        if !fields.is_empty() && !fields.iter().any(|&field| snapshot.about(finish.word).is_in_field(field)) {
            finish.share *= OFF_FIELD;
        }
    }
    // The sums must not depend on the order of the words, which is that of their numbers.
    let sum =
        |part: fn(&Finish) -> f32| (found.iter().map(|finish| f64::from(part(finish))).sum::<f64>() as f32).max(UNSEEN);
    let [all, by_context, by_documents] =
        [sum(|finish| finish.share), sum(|finish| finish.shares[0]), sum(|finish| finish.shares[1])];
    for finish in found {
        finish.share /= all;
        finish.shares = [finish.shares[0] / by_context, finish.shares[1] / by_documents];
    }
}

pub fn log(value: f32) -> f32 {
    value.max(UNSEEN).ln()
}

/// The features that all offers of a reading share.
pub fn describe_reading(context: &Context) -> OfferFeatures {
    let (words, documents) = (context.reading.words(), context.snapshot.documents());
    let is_seen = |pair: &[WordId]| context.snapshot.evidence().is_seen([pair[0], pair[1]]);
    let mut prospect = OfferFeatures {
        edits: context.reading.edits(),
        earlier: words.len() as f32,
        stop_words: words.iter().filter(|&&word| context.vocabulary().is_stop_word(word)).count() as f32,
        is_running: if words.len() < 2 { MISSING } else { flag(words.windows(2).all(is_seen)) },
        typed: context.prefix().len() as f32,
        more: 0.0,
        ..OfferFeatures::default()
    };
    if documents.exist() {
        prospect.holders = (documents.size(context.holders) as f32).ln_1p();
        // In whole nats, so that trees cannot tell one index from another by it.
        prospect.length = documents.mean_length().ln().round();
    }
    prospect
}

/// Those features, and the word's own.
pub fn describe(context: &Context, mut prospect: OfferFeatures, finish: &Finish) -> OfferFeatures {
    let (snapshot, vocabulary, word) = (context.snapshot, context.vocabulary(), finish.word);
    let (corpus, searches) = (snapshot.kinds().corpus(), snapshot.kinds().log());
    prospect.added = (vocabulary.symbols(word).len() - context.prefix().len()) as f32;
    prospect.frequency = log(snapshot.evidence().probability(word));
    prospect.in_context = log(finish.in_context);
    prospect.context_share = log(finish.shares[0]);
    prospect.english_class = vocabulary.built_in_class(word).into();
    prospect.is_stop = flag(vocabulary.is_stop_word(word));
    prospect.has_digit = flag(digits(vocabulary, word) > 0);
    if let [.., last] = *context.reading.words() {
        prospect.pair = (context.count([last, word]) as f32).ln_1p();
        if !searches.is_empty() {
            prospect.logged_pair = (searches.pair(last, word) as f32).ln_1p();
        }
    }
    if let [.., first, second] = *context.reading.words() {
        prospect.triple = (context.count([first, second, word]) as f32).ln_1p();
    }
    let totals = corpus.totals(word);
    if totals.count > 0 {
        let (count, entries) = (totals.count as f32, totals.entries.max(1) as f32);
        prospect.spread = log(entries / corpus.entries() as f32);
        prospect.burst = log(count / entries);
        prospect.titled = titled(context, word);
        prospect.leaders = log((totals.leaders as f32 + 1.0) / (count + 1.0));
        prospect.followers = log((totals.followers as f32 + 1.0) / (count + 1.0));
        prospect.together = log(finish.documents as f32 / snapshot.documents().size(context.holders).max(1) as f32);
        prospect.lift = prospect.together - prospect.spread;
        prospect.document_share = log(finish.shares[1]);
        prospect.in_their_titles = finish.in_titles.map_or(MISSING, log);
        if !searches.is_empty() {
            let in_searches = (searches.totals(word).count as f32 + 0.5) / searches.total() as f32;
            prospect.logged = log(in_searches / (count / corpus.total() as f32));
        }
    }
    prospect
}

/// Fills in the features of the words that an offer has after its first.
pub fn describe_rest(context: &Context, prospect: &mut OfferFeatures, words: &[WordId], share: f32) {
    let rest = &words[context.reading.words().len() + 1..];
    if let Some(&last) = rest.last() {
        prospect.more = rest.len() as f32;
        prospect.more_symbols = rest.iter().map(|&word| context.vocabulary().symbols(word).len() as f32).sum();
        prospect.more_share = log(share);
        prospect.last_titled = titled(context, last);
    }
}

/// The share of a word's uses that are in titles and names.
fn titled(context: &Context, word: WordId) -> f32 {
    let totals = context.snapshot.kinds().corpus().totals(word);
    totals.in_phrases as f32 / totals.count.max(1) as f32
}
