//! A generated log with the habits of a real one: many people make the same typo, and still click.

use fastrand::Rng;

use super::typos;
use crate::eval::is_misspelled;
use crate::evidence::english::english;
use crate::evidence::error_model::EditCounts;
use crate::plain::Search;
use crate::source::word_lists::labelled::Labelled;

/// Every search has enough users to be public.
const FEWEST_USERS: f32 = 3.0;
/// The users of the commonest search.
const MOST_USERS: f32 = 600.0;
/// The most that a misspelled variant has of its search's users.
const VARIANT_SHARE: f32 = 0.3;
/// The share of popular searches that have one.
const WITH_VARIANT: f32 = 0.6;
/// A search is popular from this many users.
const POPULAR: u32 = 10;

/// The searches of a log that holds the set. The variants that it makes up are added to the set.
pub fn log(set: &mut Vec<Labelled>, errors: &EditCounts, random: &mut Rng) -> Vec<Search> {
    let (mut searches, mut variants) = (Vec::new(), Vec::new());
    for query in set.iter() {
        // As in real logs, a few searches have most of the users.
        let users = (FEWEST_USERS / random.f32().powf(1.3)).min(MOST_USERS) as u32;
        let mut add = |text: &str, count| searches.push(Search { count, ..Search::new(text) });
        add(&query.intended, users);
        let variant = if is_misspelled(query) {
            query.typed.clone()
        } else if users >= POPULAR && random.f32() < WITH_VARIANT {
            let typed = variant(&query.intended.to_lowercase(), errors, random);
            variants.push(Labelled { typed: typed.clone(), intended: query.intended.clone() });
            typed
        } else {
            continue;
        };
        let count = (users as f32 * VARIANT_SHARE * random.f32()).ceil() as u32;
        add(&variant, if users >= POPULAR { count.max(FEWEST_USERS as u32) } else { count });
    }
    set.append(&mut variants);
    searches
}

/// A query with a typo, a lost space or a stray one.
fn variant(query: &str, errors: &EditCounts, random: &mut Rng) -> String {
    let is_word = |part: &str| part.len() >= 3 && english().words.class(part) > 0;
    let split = |word: &str| {
        (0..word.len())
            .filter_map(|at| word.split_at_checked(at))
            .find(|(a, b)| is_word(a) && is_word(b))
            .map(|(a, b)| format!("{a} {b}"))
    };
    let apart = query.split(' ').find_map(|word| Some(query.replacen(word, &split(word)?, 1)));
    match (random.usize(..4), apart) {
        (0 | 1, Some(apart)) => apart,
        (2, _) if query.contains(' ') => query.replacen(' ', "", 1),
        _ => typos::misspell_one(query, 1, errors, random),
    }
}

/// A log of about `size` searches in which a few have most of the people, and a set of the searches that come next. How
/// popular each is has nothing to do with its words.
pub fn repeated(set: &mut Vec<Labelled>, size: usize, random: &mut Rng) -> Vec<Search> {
    /// So many of the next searches are asked.
    const ASKED: usize = 2_500;
    random.shuffle(set);
    // By Zipf's law, the log of a search's rank is spread evenly.
    let mut draw = || (set.len() as f32).powf(random.f32()) as usize - 1;
    let mut counts = vec![0; set.len()];
    for _ in 0..size {
        counts[draw()] += 1;
    }
    let next = (0..ASKED).map(|_| set[draw()].clone()).collect();
    let made = set.iter().zip(counts).filter(|&(_, count)| count > 0);
    let searches = made.map(|(query, count)| Search { count, ..Search::new(&query.intended) }).collect();
    *set = next;
    searches
}
