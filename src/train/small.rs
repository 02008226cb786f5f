//! Generated indexes of a few texts, which teach a model how far to trust thin evidence.

use fastrand::Rng;

use super::{lacked, typos};
use crate::builder::{Builder, DEFAULT_BUDGET};
use crate::error::Result;
use crate::evidence::english::{EVERYDAY, english};
use crate::evidence::error_model::EditCounts;
use crate::language::Language;
use crate::plain::Search;
use crate::source::word_lists::labelled::Labelled;
use crate::source::{Document, Sources};
use crate::text::han;
use crate::text::words::{is_unspaced, keys};

const STOP_WORDS: [&str; 10] = ["and", "for", "with", "in", "is", "on", "to", "at", "as", "the"];

fn is_listed(word: &str) -> bool {
    english().words.class(word) > 0
}

pub fn english_word(random: &mut Rng) -> &'static str {
    english().words.dictionary().key(random.u32(..english().words.count_up_to(EVERYDAY) as u32))
}

/// Two everyday words that make a third when they are joined.
fn compound(random: &mut Rng) -> Option<(&'static str, &'static str)> {
    let is_part = |part: &str| {
        part.len() >= 3
            && (1..=EVERYDAY).contains(&english().words.class(part))
            && !Language::built_in().is_stop_word(part)
    };
    (0..20).map(|_| english_word(random)).find_map(|word| {
        (0..word.len()).filter_map(|at| word.split_at_checked(at)).find(|parts| is_part(parts.0) && is_part(parts.1))
    })
}

/// An index of a few texts, each in any number of copies and some with a typo that the corpus
/// or the log has picked up, and queries that are in it, near it and foreign to it.
pub fn index(log: &[Search], errors: &EditCounts, random: &mut Rng) -> Result<(Builder, Vec<Labelled>)> {
    let draw = |random: &mut Rng| {
        // Most of a log's rare words are names, but some are typos, so few are let through.
        let is_sound = |words: &Vec<String>, random: &mut Rng| {
            words.len() >= 2 && (words.iter().all(|word| is_listed(word)) || random.usize(..3) == 0)
        };
        (0..100)
            .find_map(|_| Some(keys(&random.choice(log)?.query)).filter(|words| is_sound(words, random)))
            .unwrap_or_default()
    };
    let (mut documents, mut searches, mut queries) = (Vec::new(), Vec::new(), Vec::new());
    let (has_log, is_all_log, has_users) = (random.usize(..3) == 0, random.bool(), random.bool());
    for _ in 0..random.usize(1..=12) {
        let (words, copies) = (draw(random), 1 << random.usize(..7));
        let (text, is_logged) = (words.join(" "), has_log && (is_all_log || random.bool()));
        let mut add = |text: &str, copies: usize, random: &mut Rng| {
            if is_logged && !has_users {
                searches.push(Search { count: copies as u32, ..Search::new(text) });
            } else if is_logged {
                searches.extend((0..copies).map(|_| Search { user: random.u32(..).to_string(), ..Search::new(text) }));
            } else {
                documents.extend((0..copies).map(|_| Document::new("").field("title", text).into()));
            }
        };
        add(&text, copies, random);
        let mut ask = |typed: String, intended: &str| queries.push(Labelled { typed, intended: intended.into() });
        let typo = typos::misspell_one(&text, 1, errors, random);
        if copies >= 8
            && random.usize(..3) == 0
            && typo.split(' ').zip(&words).any(|(typed, word)| typed != word && english().words.class(typed) == 0)
        {
            add(&typo, random.usize(1..=copies / 6), random);
            typo.split(' ')
                .zip(&words)
                .filter(|(typed, word)| typed != word)
                .for_each(|(typed, word)| ask(typed.into(), word));
            ask(typo, &text);
        }
        // A word one slip from a commoner one is right after all, if it keeps other company.
        let name = random.choice(&words).map(|word| typos::misspell_one(word, 1, errors, random)).unwrap_or_default();
        if copies >= 8 && random.usize(..3) == 0 && name.len() >= 5 && english().words.class(&name) == 0 {
            let pair = format!("{name} {}", english_word(random));
            add(&pair, random.usize(copies / 8 + 1..=copies / 4), random);
            [name, pair].iter().for_each(|text| ask(text.clone(), text));
        }
        // A real word that is right in other company is a typo in this text.
        let is_own = |typed: &str| words.iter().any(|word| word == typed);
        let real = typos::real_word_error(&text, 8, |word| is_own(word) || is_listed(word), errors, random);
        if let Some(typo) = real.filter(|_| copies >= 16) {
            for word in typo.split(' ').filter(|typed| !is_own(typed)) {
                let pair = format!("{} {word}", english_word(random));
                add(&pair, random.usize(1..=copies), random);
                [word, &pair].iter().for_each(|&text| ask(text.into(), text));
            }
            ask(typo, &text);
        }
        // The same slip after a stop word, which says nothing of what follows it.
        if let [first, last] = &words[..]
            && copies >= 16
        {
            let stop = STOP_WORDS[random.usize(..4)];
            let slip = typos::real_word_error(last, 8, is_listed, errors, random);
            if let Some(slip) =
                slip.filter(|_| !Language::built_in().is_stop_word(first) && !Language::built_in().is_stop_word(last))
            {
                let other = format!("{} {stop} {slip}", english_word(random));
                add(&other, random.usize(1..=copies / 4), random);
                ask(other.clone(), &other);
                ask(format!("{first} {stop} {slip}"), &format!("{first} {stop} {last}"));
            }
        }
        let own: Vec<&str> = words.iter().map(String::as_str).collect();
        let other = (0..8).find_map(|_| lacked::query(&own, random.choice(&own)?, |word| !is_own(word), random));
        if let Some(other) = other.filter(|_| random.bool()) {
            ask(other.clone(), &other);
        }
        // Many copies of a text are no proof against a word one slip from it, if a document holds the whole query.
        let at = random.usize(..own.len().max(1));
        if let Some(near) = own.get(at).and_then(|word| lacked::one_slip_from(word, random))
            && copies >= 8
            && random.usize(..3) == 0
        {
            let other = [&own[..at], &[near], &own[at + 1..]].concat().join(" ");
            let whole = format!("{other} {} {}", english_word(random), english_word(random));
            add(&whole, 1, random);
            ask(whole.clone(), &whole);
        }
        // One document's slip takes nothing from a listed word, even in company that only the slip has.
        let slip = own.last().map(|word| (word, typos::misspell_one(word, 1, errors, random)));
        if let Some((word, slip)) = slip.filter(|(word, slip)| is_listed(word) && !is_listed(slip))
            && random.usize(..4) == 0
        {
            let before = english_word(random);
            add(&format!("{before} {slip}"), 1, random);
            ask(format!("{before} {word}"), &format!("{before} {word}"));
        }
        let start = random.usize(..words.len().max(1));
        let part = words[start..words.len().min(start + random.usize(1..=3))].join(" ");
        let near = format!("{part} {}", english_word(random));
        for intended in [text, part, near, draw(random).join(" ")].iter().zip([0.6, 0.6, 0.2, 0.1]) {
            ask(
                if random.f32() < intended.1 { typos::mistype(intended.0, errors, random) } else { intended.0.clone() },
                intended.0,
            );
        }
    }
    // Two right words stay apart if documents hold one of them and none holds their compound.
    if let Some((first, second)) = compound(random).filter(|_| !documents.is_empty()) {
        let title = format!("{} {}", english_word(random), if random.bool() { first } else { second });
        documents.extend((0..random.usize(1..=8)).map(|_| Document::new("").field("title", &title).into()));
        let text = format!("{first} {second}");
        queries.push(Labelled { typed: text.clone(), intended: text });
    }
    // Nobody searches for stop words alone, so a name is not cut up into those.
    let [first, second] = [(); 2].map(|()| STOP_WORDS[random.usize(..STOP_WORDS.len())]);
    if !documents.is_empty() && random.usize(..3) == 0 {
        let title = format!("{} {first} {second} {}", english_word(random), english_word(random));
        documents.extend((0..random.usize(1..=8)).map(|_| Document::new("").field("title", &title).into()));
        queries.push(Labelled { typed: format!("{first}{second}"), intended: format!("{first}{second}") });
    }
    let mut builder = Builder::new(DEFAULT_BUDGET);
    builder.add_documents(documents, &Sources::default())?;
    builder.add_searches(searches)?;
    Ok((builder, queries))
}

/// The same in a script with no spaces. Its errors are of the sorts that no sound explains, as in Thai.
pub fn unspaced_index(log: &[Search], random: &mut Rng) -> Result<(Builder, Vec<Labelled>)> {
    const SHORTEST: usize = 4;
    let draw = |random: &mut Rng| {
        let characters = |search: &Search| search.query.chars().filter(|&c| is_unspaced(c)).collect::<Vec<char>>();
        (0..100)
            .find_map(|_| random.choice(log).map(characters).filter(|all| all.len() >= SHORTEST))
            .unwrap_or(vec!['一'; SHORTEST])
    };
    let (mut documents, mut queries) = (Vec::new(), Vec::new());
    for _ in 0..random.usize(1..=12) {
        let (whole, foreign) = (draw(random), draw(random));
        let title = String::from_iter(&whole);
        documents.extend((0..1 << random.usize(..6)).map(|_| Document::new("").field("title", &title).into()));
        let start = random.usize(..=whole.len() - SHORTEST);
        let meant = &whole[start..random.usize(start + SHORTEST - 1..=whole.len())];
        let (mut typed, at) = (meant.to_vec(), random.usize(1..meant.len()));
        let homophone =
            han::resembling(meant[at]).into_iter().filter(|other| other.1.sound == 1.0).map(|other| other.0);
        match (random.usize(..6), random.choice(homophone.collect::<Vec<_>>())) {
            (0, _) if at + 1 < meant.len() => _ = typed.remove(at),
            (1, _) => typed.insert(at, if random.bool() { meant[at] } else { foreign[0] }),
            (2, _) => typed.swap(at - 1, at),
            (3 | 4, Some(other)) => typed[at] = other,
            _ => typed[at - random.usize(..2)] = foreign[0],
        }
        // Right queries: a part of a title, one that goes on with other words, and one that is foreign to the index.
        let longer = [meant, &foreign[..2]].concat();
        for (typed, meant) in [(&typed[..], meant), (meant, meant), (&longer, &longer), (&foreign, &foreign)] {
            queries.push(Labelled { typed: String::from_iter(typed), intended: String::from_iter(meant) });
        }
    }
    let mut builder = Builder::new(DEFAULT_BUDGET);
    builder.add_documents(documents, &Sources::default())?;
    Ok((builder, queries))
}
