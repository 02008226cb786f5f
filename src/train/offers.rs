//! Fits the trees that rank a completion's offers: to prefixes of real queries, and to labels.

use fastrand::Rng;
use foldhash::HashSet;

use super::boost::{Binned, Plan};
use super::examples::{Choice, Group, Task};
use super::labels::{Labels, yes_or_no};
use super::material::Material;
use crate::answer::Options;
use crate::eval::key;
use crate::lattice::EdgeCache;
use crate::offer::{OfferFeatures, Offers};
use crate::parallel;
use crate::query::Purpose;
use crate::rank::offers::{OfferModel, base};
use crate::source::word_lists::labelled::Labelled;
use crate::speller::Speller;
use crate::speller::complete::Memo;
use crate::tables::words::vocabulary::{Vocabulary, WordId};
use crate::text::symbols::symbols;
use crate::text::terms::is_word;
use crate::text::words::{is_unspaced, join, keys};
use crate::trees::Scorer;
use crate::trees::forest::DEPTH;
use crate::trees::named::flag;

const LIKELIHOOD: Plan = Plan { trees: 96, depth: DEPTH, rate: 0.25, shrinkage: 20.0 };
const SENSE: Plan = Plan { trees: 64, depth: 5, rate: 0.15, shrinkage: 10.0 };
/// More of these may only lower a score.
const FALLING: [&str; 3] = ["kept_typos", "changes_right_word", "term"];
/// How many prefixes of each query are asked.
const PREFIXES: usize = 3;
/// Stands in an offer's text for a word that the index lacks.
const UNKNOWN: &str = "unknownword";
/// Labels are wanted for the lines of a list of this length, which is what users see.
const WANTED_LINES: usize = 5;
/// They are also wanted for about so many of a box's other offers, so that the trees see bad ones too.
const WANTED_OTHERS: f32 = 1.5;

/// A text's words, with singular and plural as one.
pub fn lemmas(text: &str, vocabulary: &Vocabulary) -> Vec<Vec<u8>> {
    let lemma = |key: String| {
        if key.starts_with(is_unspaced) { key.into_bytes() } else { vocabulary.lemma(&symbols(&key)).to_vec() }
    };
    keys(&key(text)).into_iter().map(lemma).collect()
}

fn offers(speller: &Speller, typed: &str) -> Option<Offers> {
    let read = speller.read(typed, &Options::default(), Purpose::Completion).ok()?;
    Some(speller.offers(&mut speller.lattice(&read, EdgeCache::default()), &Options::default(), &mut Memo::default()))
}

/// The text and the features of each offer.
fn described<'a>(offers: &'a Offers, vocabulary: &'a Vocabulary) -> impl Iterator<Item = (String, OfferFeatures)> + 'a {
    let text = |&word: &WordId| if word == WordId::UNKNOWN { UNKNOWN } else { vocabulary.text(word) };
    offers.all().iter().map(move |offer| (join(offer.words.iter().map(text)), offer.features))
}

/// The offers for one prefix. The right one is the longest that is on the way to the intended query.
fn group(task: &Task, query: &Labelled, random: &mut Rng) -> Option<Group> {
    let (length, vocabulary) = (query.typed.chars().count(), task.speller.snapshot().vocabulary());
    let typed: String = query.typed.chars().take(random.usize(1..=length.max(1))).collect();
    let known = |text: &str| {
        let keys = keys(&key(text));
        join(keys.iter().map(|key| if vocabulary.find(key) == WordId::UNKNOWN { UNKNOWN } else { key }))
    };
    let (offers, intended, so_far) = (
        offers(&task.speller, &typed)?,
        lemmas(&known(&query.intended), vocabulary),
        lemmas(&known(&typed), vocabulary),
    );
    let (mut group, mut reached) = (Group { weight: task.weight, task: task.number, ..Group::default() }, Vec::new());
    for (text, features) in described(&offers, vocabulary) {
        let words = lemmas(&text, vocabulary);
        reached.push(if intended.starts_with(&words) && (words == intended || words != so_far) {
            words.len()
        } else {
            0
        });
        group.choices.push(Choice { base: base(&features), rows: vec![group.choices.len() as u16], is_right: false });
        group.rows.extend(features.to_array());
    }
    let furthest = reached.iter().copied().max().filter(|&words| words > 0)?;
    for (choice, reached) in group.choices.iter_mut().zip(reached) {
        choice.is_right = reached == furthest;
    }
    Some(group).filter(Group::is_instructive)
}

/// Texts of a search box, drawn from the documents: the start of a word, a word and a space, or the start of a second word too.
fn boxes(material: &Material, count: usize) -> Vec<String> {
    let (vocabulary, mut random, mut boxes) = (material.snapshot.vocabulary(), Rng::with_seed(1), Vec::new());
    let is_keyword = |key: &&str| {
        is_word(key)
            && key.len() > 2
            && key.chars().all(char::is_alphabetic)
            && !vocabulary.language().is_function_word(key)
    };
    for _ in 0..100 * count {
        let Some((_, document)) = random.choice(&material.documents).filter(|_| boxes.len() < count) else { break };
        let wants_title = random.usize(..3) > 0;
        let passages: Vec<_> =
            document.passages.iter().filter(|passage| passage.weight > 0 && passage.is_whole == wants_title).collect();
        let Some(passage) = random.choice(passages) else { continue };
        let from = &passage.words[random.usize(..passage.words.len())..];
        let words: Vec<&str> = from.iter().map(|&word| vocabulary.text(word)).take(3).take_while(is_keyword).collect();
        let start = |word: &str, letters: usize| word.chars().take(letters).collect::<String>();
        let text = match (random.usize(..10), &words[..]) {
            (0..3, [first, ..]) => start(first, random.usize(2..=4)),
            (3..6, [first, ..]) => format!("{first} "),
            (6, [first, second, ..]) => format!("{first} {second} "),
            (7.., [first, second, ..]) => format!("{first} {}", start(second, random.usize(1..=2))),
            _ => continue,
        };
        boxes.extend((!boxes.contains(&text)).then_some(text));
    }
    boxes
}

/// The labelled offers for `count` boxes of a corpus that has labels under `name`.
pub fn labelled(material: &Material, count: usize, name: &str, labels: &Labels) -> Vec<Group> {
    let (speller, mut random) = (Speller::new(material.snapshot.clone(), None), Rng::with_seed(1));
    let (mut groups, mut seen, options) =
        (Vec::new(), HashSet::default(), Options { limit: WANTED_LINES, ..Options::default() });
    for typed in boxes(material, count) {
        for line in speller.complete(&typed, &options).unwrap_or_default() {
            labels.want(name, &line.text);
        }
        let Some(offers) = offers(&speller, &typed) else { continue };
        for (text, features) in described(&offers, speller.snapshot().vocabulary()) {
            let is_one_phrase = features.outside == 0.0;
            // A brand and then a phrase makes sense if the phrase does, though few such texts have been labelled.
            let phrase =
                text.splitn(features.earlier as usize + 1, ' ').last().filter(|_| features.follows_facet > 0.0);
            match labels.of(name, &text).or_else(|| labels.of(name, phrase?)) {
                Some(label) if (label.is_kept_back || !is_one_phrase) && seen.insert(text.clone()) => {
                    groups.push(yes_or_no(&features.to_array(), label.makes_sense, 0.0, 1.0));
                }
                None if random.f32() * (offers.all().len() as f32) < WANTED_OTHERS => labels.want(name, &text),
                _ => {}
            }
        }
    }
    groups
}

pub fn fit(tasks: &[Task], labelled: &[Group], say: &dyn Fn(&str)) -> OfferModel {
    let asked = tasks.iter().filter(|task| !task.is_among_fixes);
    let asked: Vec<_> =
        asked.flat_map(|task| task.queries.iter().flat_map(move |query| [(task, query); PREFIXES])).collect();
    let example = |(seed, (task, query))| group(task, query, &mut Rng::with_seed(seed as u64));
    let groups: Vec<Group> = parallel::map(asked.into_iter().enumerate(), example).into_iter().flatten().collect();
    let all: usize = groups.iter().map(|group| group.choices.len()).sum();
    say(&format!("{} prefixes with {all} offers, and {} offers with labels", groups.len(), labelled.len()));
    let fit = |groups: &[Group], plan, rising: &[&str]| {
        let direction = |name| flag(rising.contains(name)) - flag(FALLING.contains(name));
        let directions = OfferFeatures::NAMES.iter().map(direction).collect();
        Scorer::of_trees(OfferFeatures::NAMES, Binned::new(groups, directions).fit(plan, 0, |_| true))
    };
    let rising = [
        "in_context",
        "together",
        "in_their_titles",
        "popularity",
        "logged_pair",
        "context_share",
        "document_share",
        "search",
        "behind",
        "guessed",
        "reading",
    ];
    let (likelihood, sense) = parallel::join(
        || fit(&groups, LIKELIHOOD, &rising),
        || fit(labelled, SENSE, &["sense", "last_sense", "closes", "follows_facet"]),
    );
    OfferModel { likelihood, sense }
}
