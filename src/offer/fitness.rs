//! What is never offered: typos, secrets and fragments.

use super::context::{Asked, Context};

use crate::evidence::log::junk::looks_like_junk;

use crate::snapshot::Snapshot;

use crate::tables::vocabulary::{Vocabulary, WordId};
use crate::text::distance::Pattern;
use crate::text::words::is_unspaced;

/// A word with this many digits, or of this length with any, may be a password or a code. It is
/// offered unasked only if this many documents hold it, quotes aside.
const CODE_DIGITS: usize = 3;
const CODE_LENGTH: usize = 5;
const CODE_DOCUMENTS: u32 = 5;
/// A number with this many digits comes only from documents.
const LONG_NUMBER: usize = 7;
/// The lengths up to which a unit is out of place with no number before it.
const LONGEST_UNIT: usize = 5;
const LONGEST_SYMBOL: usize = 3;

/// A number or a letter may end an offer if it follows this share of the uses of the word before it,
/// as in `xbox 360`, and is not itself followed by one word this often.
const ATTACHED: f32 = 0.25;
const LEADS_ON: f32 = 0.3;
/// Nor does it end, unasked, on any word that is followed by one other this often, as `cu` is by `ft`.
const BOUND_TO_GO_ON: f32 = 0.8;
/// Nor on one that ends fewer than this share of its titles, as `polished` does, once it has so many uses.
const ENDS_TITLES: f32 = 0.01;
const TELLING_USES: u32 = 30;
/// A number that the user has begun may end an offer if it is as long as a model's or a year.
const SHORTEST_MODEL: usize = 3;
/// A word is doubled on purpose, as in `bora bora`, if it is so in one of this many uses.
const STUTTERS: u32 = 5;
/// A search is a typo of one that is an edit away and has this many times its users.
const COMMONER: u32 = 3;

/// What addresses end in. In mail they are so common that they come among the first few followers.
const ENDINGS_AMONG: usize = 6;
const DOMAIN_ENDINGS: [&str; 4] = ["com", "org", "net", "edu"];

pub fn digits(vocabulary: &Vocabulary, word: WordId) -> usize {
    vocabulary.symbols(word).iter().filter(|symbol| symbol.is_ascii_digit()).count()
}

/// Whether a word may be brought into a completion at all.
pub fn is_fit(snapshot: &Snapshot, word: WordId) -> bool {
    snapshot.evidence().probability(word) > 0.0
        && snapshot.evidence().admits(word)
        && !snapshot.about(word).is_typo()
        && !snapshot.about(word).is_blocked()
        && !snapshot.about(word).is_offensive()
        && (digits(snapshot.vocabulary(), word) < LONG_NUMBER || snapshot.kinds().corpus().totals(word).entries > 0)
}

/// Whether a word is a number or a code that few documents hold, and so waits until some of it is typed.
pub fn is_secret(snapshot: &Snapshot, word: WordId) -> bool {
    let (vocabulary, totals) = (snapshot.vocabulary(), snapshot.kinds().corpus().totals(word));
    let digits = digits(vocabulary, word);
    (digits >= CODE_DIGITS || (digits > 0 && vocabulary.symbols(word).len() >= CODE_LENGTH))
        && totals.entries.min(totals.count) < CODE_DOCUMENTS
}

/// Whether a word makes no sense after the others, as in `enron enron` and `ceiling ft`.
pub fn is_out_of_place(context: &Context, before: &[WordId], word: WordId, asked: Asked) -> bool {
    let vocabulary = context.vocabulary();
    let (symbols, last) = (vocabulary.symbols(word), before.last().copied());
    if last.is_some_and(|last| {
        last != WordId::UNKNOWN && vocabulary.text(last).ends_with('\'') && context.count([last, word]) == 0
    }) && asked == Asked::Nothing
    {
        return true;
    }
    if vocabulary.is_stop_word(word) || vocabulary.is_number(word) || vocabulary.text(word).starts_with(is_unspaced) {
        return false;
    }
    if last.is_some_and(|last| vocabulary.is_number(last)) {
        return false;
    }
    let is_same = |&other: &WordId| vocabulary.same_lemma(other, word);
    let is_usual_here = || last.is_some_and(|last| share_after(context, last, word) >= ATTACHED);
    // A longer unit may be a word in its own right, as `light` is beside `3-light`.
    let is_doubtful = asked == Asked::Nothing || symbols.len() <= LONGEST_SYMBOL;
    before.iter().any(is_same)
        || (is_doubtful && symbols.len() <= LONGEST_UNIT && !is_usual_here() && is_unit(context, word))
        || (asked == Asked::Nothing && last.is_some_and(|last| is_in_domain(context, last, word)))
        || (asked == Asked::Nothing && is_half_a_name(context, before, word))
}

/// Whether a word only doubles the one before it, as no text does.
pub fn is_stutter(snapshot: &Snapshot, before: &[WordId], word: WordId) -> bool {
    before.last() == Some(&word)
        && snapshot.evidence().texts().all(|text| text.count([word, word]) * STUTTERS < text.count([word]).max(1))
}

/// Whether a word nearly always follows one that is missing here, as `vegas` does.
fn is_half_a_name(context: &Context, before: &[WordId], word: WordId) -> bool {
    let (corpus, mut is_half) = (context.snapshot.kinds().corpus(), false);
    let uses = corpus.totals(word).count;
    if uses >= TELLING_USES {
        corpus.leaders(
            word,
            1,
            |_| true,
            |leader, count| {
                is_half |= count as f32 >= BOUND_TO_GO_ON * uses as f32
                    && !before.contains(&leader)
                    && !context.vocabulary().is_stop_word(leader);
            },
        );
    }
    is_half
}

fn never_ends_a_title(context: &Context, word: WordId) -> bool {
    let totals = context.snapshot.kinds().corpus().totals(word);
    context.snapshot.documents().are_short()
        && totals.count >= TELLING_USES
        && (totals.count.saturating_sub(totals.followed) as f32) < ENDS_TITLES * totals.count as f32
}

/// Whether a word mostly follows another inside an address, where the two are no phrase.
fn is_in_domain(context: &Context, before: WordId, word: WordId) -> bool {
    let (corpus, vocabulary) = (context.snapshot.kinds().corpus(), context.vocabulary());
    let is_ending = |word: WordId| DOMAIN_ENDINGS.contains(&vocabulary.text(word)) && !vocabulary.is_stop_word(word);
    let pair = corpus.pair(before, word);
    let mut after = corpus.after_pair(before, word, ENDINGS_AMONG);
    (is_ending(word) && vocabulary.text(word) != "net")
        || after.any(|(next, count)| 3 * count > pair && is_ending(next))
}

fn share_after(context: &Context, before: WordId, word: WordId) -> f32 {
    context.count([before, word]) as f32 / context.count([before]).max(1) as f32
}

pub fn is_unit(context: &Context, word: WordId) -> bool {
    context.snapshot.evidence().is_unit(context.vocabulary().text(word))
}

/// Whether a text cannot end on this word unless more is known: a stop word, a number or a lone letter.
pub fn needs_more(vocabulary: &Vocabulary, word: WordId) -> bool {
    vocabulary.is_stop_word(word)
        || (word != WordId::UNKNOWN && vocabulary.text(word).ends_with('\''))
        || vocabulary.is_number(word)
        || (word != WordId::UNKNOWN
            && vocabulary.symbols(word).len() == 1
            && !vocabulary.text(word).starts_with(is_unspaced))
}

/// Whether an offer may end on its last word. `goes_on` is the probability of the likeliest word after it.
pub fn ends_well(context: &Context, words: &[WordId], asked: Asked, goes_on: f32) -> bool {
    let (vocabulary, last) = (context.vocabulary(), words[words.len() - 1]);
    let is_function = vocabulary.language().is_function_word(vocabulary.text(last));
    let ends_a_size = matches!(words, [.., number, _] if vocabulary.is_number(*number));
    let is_cut_off = || goes_on >= BOUND_TO_GO_ON || (!ends_a_size && never_ends_a_title(context, last));
    if asked == Asked::Nothing && (is_function || is_cut_off()) {
        return false;
    }
    let Some((&word, before)) = words.split_last().filter(|(word, _)| needs_more(vocabulary, **word)) else {
        return true;
    };
    if vocabulary.is_stop_word(word) {
        return before.last().is_some_and(|&last| vocabulary.is_number(last)) && is_unit(context, word);
    }
    let is_attached = before
        .last()
        .is_some_and(|&last| !needs_more(vocabulary, last) && share_after(context, last, word) >= ATTACHED);
    goes_on < LEADS_ON && (is_attached || (asked == Asked::Start && vocabulary.symbols(word).len() >= SHORTEST_MODEL))
}

/// Whether words that no document holds together look like an attack, or a person's number or address.
pub fn is_junk(vocabulary: &Vocabulary, words: &[WordId]) -> bool {
    let known = words.iter().filter(|&&word| word != WordId::UNKNOWN);
    looks_like_junk(&known.map(|&word| vocabulary.text(word)).collect::<Vec<_>>())
}

/// Whether a search that finds no document is a slip for a much commoner one, as `dues ex` is.
pub fn is_logged_typo(snapshot: &Snapshot, words: &[WordId]) -> bool {
    let (vocabulary, mut other) = (snapshot.vocabulary(), words.to_vec());
    let users = |words: &[WordId]| snapshot.popular().find(words, vocabulary).map_or(0, |search| search.users);
    let (least, mut is_typo) = (COMMONER.saturating_mul(users(words).max(1)), false);
    for (at, &word) in words.iter().enumerate().filter(|(_, word)| **word != WordId::UNKNOWN) {
        if digits(vocabulary, word) > 0 || snapshot.kinds().corpus().totals(word).count > 0 {
            continue;
        }
        let symbols = vocabulary.symbols(word);
        let Some(pattern) = Pattern::new(symbols).filter(|_| symbols.len() > CODE_DIGITS) else { continue };
        vocabulary.near(&pattern, 1, |near, _| {
            other[at] = near;
            is_typo |= users(&other) >= least;
        });
        other[at] = word;
    }
    is_typo
}
