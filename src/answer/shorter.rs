//! For a query that finds nothing, shorter ones that do: they keep the thing, and drop what only describes it.

use super::correction::ShorterQuery;
use crate::order::Order;
use crate::query::{Query, Token};
use crate::snapshot::{Match, Snapshot};
use crate::tables::documents::doc_set::DocSet;
use crate::tables::words::vocabulary::{Scope, WordId};
use crate::text::words::{chunks, keys};
use crate::trees::sigmoid;

const MOST: usize = 3;
/// Of a longer query, only so many words are considered.
const MOST_WORDS: usize = 9;
/// What it is worth to keep a word.
const WORD: f32 = 1.0;
/// What it is worth to keep a number, which says less of what is wanted.
const NUMBER: f32 = 0.5;
/// What it is worth to keep a word after the thing's own run, as in `for kids`.
const LATER: f32 = 0.6;
/// So many words say which sense of the thing is meant, so that a noun beside it may go: `quick connect coupling`.
const TELLING: u32 = 3;
/// What it is worth, at most, to end on a phrase that makes sense.
const PHRASE: f32 = 2.0;
/// A word is taken for the thing if it closes this share of its runs, as `hose` does and `garden` does not.
const THING: f32 = 0.15;
/// How much less likely a word is to be the thing, for each place between it and where the language puts that.
const BY_PLACE: f32 = 0.06;
/// What is left of that share for a word that is mostly an adjective or cannot be touched: `blue`, `protection`.
const ABSTRACT: f32 = 0.4;
/// A word is a noun, or a thing, if so many ninths of its senses are.
const MOSTLY: u8 = 5;
/// With no word that is a thing by this much, the query is not shortened.
const LEAST_THING: f32 = 0.03;
/// A query that is worth less than this share of the best one is left out.
const WORTH_SHOWING: f32 = 0.45;

/// What stands between two spaces, other than a function word. A number has its unit with it, and a negation its word.
struct Piece<'a> {
    text: &'a str,
    words: Vec<WordId>,
    is_number: bool,
    /// Whether a function word comes anywhere before it, as `per` does in `rope per foot`.
    is_later: bool,
    /// Whether it says what is not wanted. Without it, a query would find just that.
    is_negated: bool,
}

fn pieces<'a>(snapshot: &Snapshot, query: &Query<'a>) -> Vec<Piece<'a>> {
    let (text, language, mut pieces) = (query.text(), snapshot.language(), Vec::<Piece>::new());
    let (polarity, mut is_later, mut start) = (language.polarity(), false, 0);
    // Whether the last piece is a negation that still lacks its word, and whether the query is a question.
    let (mut is_open, mut is_asking) = (false, false);
    for chunk in chunks(text) {
        let tokens: Vec<&Token> = query.tokens().iter().filter(|token| chunk.contains(&token.bytes().start)).collect();
        let words_of = |token: &&Token| {
            if token.parts().is_empty() { vec![token.word()] } else { token.parts().to_vec() }
        };
        let words: Vec<WordId> = tokens.iter().flat_map(words_of).collect();
        let is_measure = |token: &&Token| {
            token.key() == "x" || token.key().starts_with(char::is_numeric) || snapshot.evidence().is_unit(token.key())
        };
        let keys = keys(&text[chunk.clone()]);
        let Some(first) = keys.first().filter(|_| !tokens.is_empty()) else { continue };
        is_asking |= pieces.is_empty() && polarity.is_question_word(first);
        let is_opening = is_asking && pieces.is_empty();
        // The `can` of `trash can` is a thing, and that of `how can` is not.
        let is_little = |token: &&Token| {
            let is_touched = snapshot.vocabulary().built_in_grade(token.word()).senses[3] > 0;
            language.is_stop_word(token.key())
                || polarity.is_question_word(token.key())
                || (language.is_function_word(token.key()) && (!is_touched || is_opening))
        };
        let is_negated = keys.iter().any(|key| polarity.negates_next(key))
            || keys[1..].iter().any(|key| polarity.negates_previous(key));
        match pieces.last_mut() {
            Some(last) if is_open || polarity.negates_previous(first) => {
                (last.text, last.is_negated) = (text[start..chunk.end].trim_end_matches(','), true);
                last.words.extend(words);
                is_open &= tokens.iter().all(is_little);
            }
            Some(number)
                if number.is_number
                    && tokens.iter().all(is_measure)
                    && start + number.text.len() + 1 == chunk.start =>
            {
                number.text = &text[start..chunk.end];
                number.words.extend(words);
            }
            last if !is_negated && tokens.iter().all(is_little) => {
                is_later |= !is_asking && last.is_some_and(|last| !last.is_number)
            }
            _ => {
                let is_number = tokens[0].key().starts_with(char::is_numeric);
                if is_number || is_negated || pieces.iter().all(|earlier| earlier.words != words) {
                    (start, is_open) = (chunk.start, keys.last().is_some_and(|key| polarity.negates_next(key)));
                    let text = text[chunk].trim_end_matches(',');
                    pieces.push(Piece { text, words, is_number, is_later, is_negated });
                }
            }
        }
    }
    if pieces.iter().skip(MOST_WORDS).any(|piece| piece.is_negated) {
        return Vec::new();
    }
    pieces.truncate(MOST_WORDS);
    pieces
}

/// The places of the pieces that may be the thing, from where the language puts it.
fn places(snapshot: &Snapshot, pieces: &[Piece]) -> Vec<usize> {
    let may_be_thing = |piece: &Piece| !piece.is_later && !piece.is_number && !piece.is_negated;
    let mut places: Vec<usize> = (0..pieces.len()).filter(|&at| may_be_thing(&pieces[at])).collect();
    if !snapshot.language().is_head_first() {
        places.reverse();
    }
    places
}

/// Whether a piece ends in a word that is mostly something that can be touched, or is always that as a noun: `gravel`.
fn is_thing(snapshot: &Snapshot, piece: &Piece) -> bool {
    let Some(&word) = piece.words.last().filter(|&&word| word != WordId::UNKNOWN) else { return false };
    let vocabulary = snapshot.vocabulary();
    let singular = vocabulary.lemma(vocabulary.symbols(word));
    let singulars = vocabulary.tiers(Scope::WithBuiltIn).flat_map(|tier| tier.spellings(&singular));
    singulars.chain([word]).any(|word| {
        let [noun, _, adjective, touched] = vocabulary.built_in_grade(word).senses;
        touched >= MOSTLY || (touched == noun && noun > adjective)
    })
}

/// The place of the word that says what kind of thing is wanted, unless the corpus lacks that thing.
fn head(snapshot: &Snapshot, pieces: &[Piece]) -> Option<usize> {
    let (vocabulary, table) = (snapshot.vocabulary(), snapshot.documents().phrases());
    let mut best: Option<(f32, usize)> = None;
    for (rank, &at) in places(snapshot, pieces).iter().enumerate() {
        let word = *pieces[at].words.last()?;
        let numbers = if word == WordId::UNKNOWN {
            Default::default()
        } else {
            vocabulary.other_numbers(vocabulary.symbols(word))
        };
        let held: Vec<WordId> = numbers
            .into_iter()
            .chain([word])
            .filter(|&word| snapshot.documents().count(snapshot.documents().passing(), word) > 0)
            .collect();
        if held.is_empty() && best.is_none() && word != WordId::UNKNOWN && vocabulary.built_in_grade(word).senses[0] > 0
        {
            return None;
        }
        let merit = |&word: &WordId| {
            let merit = table.find(&[word]).map(|phrase| snapshot.documents().merit(phrase));
            merit.map_or(THING, |merit| merit.closes * sigmoid(merit.sense).sqrt())
        };
        let Some(thing) = held.iter().map(merit).reduce(f32::max) else { continue };
        let senses = held.iter().map(|&word| vocabulary.built_in_grade(word).senses).max().unwrap_or_default();
        let [noun, _, adjective, touched] = senses;
        let is_abstract = senses != [0; 4] && (touched == 0 || adjective > noun);
        let score = thing.min(2.0 * THING) * if is_abstract { ABSTRACT } else { 1.0 } - BY_PLACE * rank as f32;
        if best.is_none_or(|best| score > best.0) {
            best = Some((score, at));
        }
    }
    best.filter(|best| best.0 >= LEAST_THING).map(|best| best.1)
}

/// Visits each set of pieces that holds the `kept` ones and some from `next` on, and finds something.
fn each_set(
    snapshot: &Snapshot,
    pieces: &[Piece],
    (kept, next): (u32, usize),
    holders: &DocSet,
    visit: &mut impl FnMut(u32, u32),
) {
    visit(kept, snapshot.documents().size(holders));
    for at in (next..pieces.len()).filter(|at| kept >> at & 1 == 0) {
        let fewer = snapshot.documents().narrow(holders, &pieces[at].words, Match::AnyNumber);
        if !fewer.is_empty() {
            each_set(snapshot, pieces, (kept | 1 << at, at + 1), &fewer, visit);
        }
    }
}

pub fn shorter_queries(snapshot: &Snapshot, query: &Query) -> Vec<ShorterQuery> {
    let (pieces, table) = (pieces(snapshot, query), snapshot.documents().phrases());
    let Some(head) = head(snapshot, &pieces).filter(|_| query.is_plain() && query.tokens().len() > 1) else {
        return Vec::new();
    };
    // The word beside the thing may be part of its name. A noun is, as in `fuse holder`, so it mostly stays.
    let beside = if snapshot.language().is_head_first() { head + 1 } else { head.wrapping_sub(1) };
    let is_noun =
        |&word: &WordId| word != WordId::UNKNOWN && snapshot.vocabulary().built_in_grade(word).senses[0] >= MOSTLY;
    let noun = pieces.get(beside).filter(|piece| !piece.is_number && piece.words.iter().all(is_noun));
    // A noun that stands where the language puts the thing may be that after all, as in `fireplace stockings`.
    let mut always = 1 << head;
    if let Some(&outermost) = places(snapshot, &pieces).first().filter(|&&at| is_thing(snapshot, &pieces[at])) {
        always |= 1 << outermost;
    }
    for at in (0..pieces.len()).filter(|&at| pieces[at].is_negated) {
        always |= 1 << at;
    }
    let kept = pieces.iter().enumerate().filter(|(at, _)| always >> at & 1 == 1);
    let thing: Vec<WordId> = kept.flat_map(|(_, piece)| piece.words.clone()).collect();
    let holders = snapshot.documents().holding(&thing, Match::AnyNumber);
    let mut sets: Vec<(f32, u32, u32)> = Vec::new();
    each_set(snapshot, &pieces, (always, 0), &holders, &mut |kept, documents| {
        let own = || (0..pieces.len()).filter(move |at| kept >> at & 1 == 1);
        let worth = |at: usize| {
            if pieces[at].is_number {
                NUMBER
            } else if pieces[at].is_later {
                LATER
            } else {
                WORD
            }
        };
        // One word says too little of a long query.
        if kept.count_ones() == 1 && pieces.iter().filter(|piece| !piece.is_number && !piece.is_later).count() > 2 {
            return;
        }
        if noun.is_some() && kept >> beside & 1 == 0 && kept.count_ones() < TELLING {
            return;
        }
        let others: f32 = own().filter(|&at| at != head).map(worth).sum();
        let name: Vec<WordId> =
            own().filter(|&at| at == head || at == beside).flat_map(|at| pieces[at].words.clone()).collect();
        let is_name = name.len() > pieces[head].words.len();
        let sense =
            table.find(&name).filter(|&phrase| is_name && snapshot.documents().count_phrase(&holders, phrase) > 0);
        let bonus = sense.map_or(0.0, |phrase| PHRASE * sigmoid(snapshot.documents().merit(phrase).sense));
        sets.push((WORD + others + bonus, kept, documents));
    });
    sets.retain(|set| set.2 > 0);
    sets.order_by(|a, b| b.0.total_cmp(&a.0).then(b.2.cmp(&a.2)));
    let (mut chosen, mut queries) = (Vec::<u32>::new(), Vec::new());
    for &(_, kept, documents) in sets.iter().take_while(|set| set.0 >= WORTH_SHOWING * sets[0].0) {
        let texts: Vec<&str> = (0..pieces.len()).filter(|at| kept >> at & 1 == 1).map(|at| pieces[at].text).collect();
        let text = texts.join(" ");
        if queries.len() < MOST
            && chosen.iter().all(|longer| longer & kept != kept)
            && !snapshot.rules().forbids(&text, query.text())
        {
            chosen.push(kept);
            queries.push(ShorterQuery { text, documents });
        }
    }
    queries
}
