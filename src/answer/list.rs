//! Makes ranked offers into a list worth reading: no twins, no padding, and each line the one that adds most.

use super::filters::is_blocked;
use super::options::Options;
use super::render::render_offer;
use super::suggestion::Suggestion;
use super::twins::Likeness;
use super::writing::Forms;
use crate::lattice::Lattice;
use crate::offer::{Negations, Offer, Offers, SuggestionSource};
use crate::order::Order;
use crate::query::Query;

/// Everyone reads every line. One that is a whole thing, in the reading that was meant, tells them what there is.
const READ_BY_ALL: f32 = 0.02;
/// Any other line wastes their time, which costs as much as failing this share of them.
const WASTED: f32 = 0.1;
/// All that is for people who browse the list. Those who have typed about so many letters of a word, or so many words,
/// mostly look for their own next word, and a fragment that has it serves them.
const BROWSED_LETTERS: f32 = 3.1;
const BROWSED_WORDS: f32 = 1.5;
/// This share of them browse however much they have typed.
const ALWAYS_BROWSING: f32 = 0.1;
/// A line's keys count by its sense to the power of that share. It is this for a first line that
/// other lines go on from, so that `velmont report` leads and not `velmont`.
const FIRST_LINE: f32 = 1.7;
/// A line that finds nothing costs this much more, where what is wanted can be found.
const DEAD_END: f32 = 0.1;
/// What a line is worth to a user who wants a longer offer that it is the start of: `garden hose` for `garden hose
/// reel`. Where people repeat one another's searches it is worth less, since those are better listed themselves.
const ON_THE_WAY: f32 = 0.7;
/// What a line is worth that only repeats the box, and so saves no key.
const AS_TYPED: f32 = 0.02;
/// A title of more words is not suggested beside results, which show it already.
const LONGEST_BESIDE_RESULTS: usize = 5;

struct Line<'a> {
    offer: &'a Offer,
    likeness: Likeness,
    probability: f32,
    /// The lines that it serves, itself among them, each with what it is worth to their users.
    serves: Vec<(usize, f32)>,
    /// What the list is worth so far to the users who want it.
    served: f32,
    /// What its sense leaves of the keys that it saves, so that those who browse get whole things first.
    by_sense: f32,
    /// What it is worth to those who only read it, which may be less than nothing.
    to_readers: f32,
    is_tried: bool,
}

/// Takes the line that is worth most, for as long as any is worth something. One line is better than none.
pub fn list(lattice: &mut Lattice, offers: &Offers, options: &Options) -> Vec<Suggestion> {
    let (mut lines, mut list, mut forms) = (lines(lattice, offers), Vec::<Suggestion>::new(), Forms::default());
    let (has_documents, negations) = (lattice.snapshot().documents().exist(), Negations::of(lattice.snapshot()));
    while list.len() < options.limit {
        let waiting = (0..lines.len()).rev().filter(|&at| !lines[at].is_tried);
        let by_sense = |line: &Line| {
            if list.is_empty() && line.serves.len() > 1 { line.offer.sense.powf(FIRST_LINE) } else { line.by_sense }
        };
        let worths = waiting.map(|at| (at, gain(&lines, at) * by_sense(&lines[at]) + lines[at].to_readers));
        let best = worths.max_by(|a, b| a.1.total_cmp(&b.1));
        let Some((at, _)) = best.filter(|&(_, worth)| worth > 0.0 || list.is_empty()) else { break };
        lines[at].is_tried = true;
        let (offer, reading) = (lines[at].offer, &offers.readings()[lines[at].offer.reading]);
        let is_long_title = offer.source == SuggestionSource::Title && offer.words.len() > LONGEST_BESIDE_RESULTS;
        if (options.results > 0 && is_long_title) || negations.are_cut_from(offer) {
            continue;
        }
        let deciding = offers.deciding(lattice, offer);
        let Some(suggestion) = render_offer(lattice, reading, offer, deciding.as_ref(), &mut forms) else { continue };
        if is_blocked(lattice, &suggestion) || list.iter().any(|other| other.text == suggestion.text) {
            continue;
        }
        list.push(Suggestion {
            probability: gain(&lines, at).min(list.last().map_or(1.0, |last| last.probability)),
            source: Some(offer.source),
            documents: has_documents.then(|| offers.documents(lattice, offer)),
            finds_nothing: has_documents && finds_nothing(offer),
            ..suggestion
        });
        for (other, worth) in std::mem::take(&mut lines[at].serves) {
            lines[other].served = lines[other].served.max(worth);
        }
    }
    list
}

/// A popular search may work though no document has its words, through the engine's own synonyms or pages.
fn finds_nothing(offer: &Offer) -> bool {
    offer.documents == 0 && offer.source != SuggestionSource::Search
}

/// The share of users whom this line would serve better than the list does.
fn gain(lines: &[Line], at: usize) -> f32 {
    let served = lines[at].serves.iter();
    served.map(|&(line, worth)| lines[line].probability * (worth - lines[line].served).max(0.0)).sum()
}

/// The offers, likeliest first, with twins made one.
fn merged<'a>(lattice: &Lattice, offers: &'a Offers) -> Vec<Line<'a>> {
    let (vocabulary, mut sorted) = (lattice.snapshot().vocabulary(), Vec::from_iter(offers.all()));
    let text = |offer: &'a Offer| offer.words.iter().map(|&word| lattice.snapshot().evidence().word(word).text());
    sorted.order_by(|a, b| b.probability.total_cmp(&a.probability).then_with(|| text(a).cmp(text(b))));
    let mut lines: Vec<Line> = Vec::with_capacity(sorted.len());
    for offer in sorted {
        let (likeness, probability) = (Likeness::of(&offer.words, vocabulary), offer.probability);
        let Some(twin) = lines.iter_mut().find(|line| line.likeness.is_twin(likeness)) else {
            let serves = Vec::new();
            lines.push(Line {
                offer,
                likeness,
                probability,
                serves,
                served: 0.0,
                by_sense: 0.0,
                to_readers: 0.0,
                is_tried: false,
            });
            continue;
        };
        twin.probability += probability;
        // After `ladder `, `step ladder` says what the likelier `ladder step` only stammers.
        let is_begun = offers.readings()[offer.reading].prefix().is_some_and(|prefix| !prefix.is_empty());
        if !is_begun && twin.offer.sense < 0.5 && offer.sense >= 0.5 {
            twin.offer = offer;
        }
    }
    lines
}

/// The merged offers, each with what it would be worth.
fn lines<'a>(lattice: &Lattice, offers: &'a Offers) -> Vec<Line<'a>> {
    let mut lines = merged(lattice, offers);
    let findable: f32 = offers.all().iter().filter(|offer| !finds_nothing(offer)).map(|offer| offer.probability).sum();
    // The readings that change nothing differ only in where a term starts, so they count as one.
    let meaning = |offer: &Offer| if offers.readings()[offer.reading].edits() == 0.0 { 0 } else { offer.reading };
    let mut by_meaning = vec![0.0; offers.readings().len()];
    for offer in offers.all() {
        by_meaning[meaning(offer)] += offer.probability;
    }
    let browsing = browsing(lattice.query());
    let novelty = 1.0 - lattice.snapshot().popular().repetition();
    let is_search = |offer: &Offer| offer.source == SuggestionSource::Search;
    for at in 0..lines.len() {
        let offer = lines[at].offer;
        let repeats_the_box = offers.repeats_the_box(lattice, offer);
        let mut serves = vec![(at, if repeats_the_box { AS_TYPED } else { 1.0 })];
        for (other, line) in lines.iter().enumerate().filter(|_| !repeats_the_box) {
            if line.offer.words.len() > offer.words.len() && line.offer.words.starts_with(&offer.words) {
                serves.push((other, ON_THE_WAY * if is_search(line.offer) { novelty } else { 1.0 }));
            }
        }
        // Where people repeat one another, few want just the start of a search, if that is no search itself.
        if !is_search(offer) && serves.iter().any(|&(other, _)| is_search(lines[other].offer)) {
            serves.iter_mut().for_each(|served| served.1 *= novelty);
        }
        // A title that finds nothing is a program's own, and that vouches for it.
        let is_dead_end =
            lattice.snapshot().documents().exist() && finds_nothing(offer) && offer.source != SuggestionSource::Title;
        let good =
            if is_dead_end || offer.features.kept_typos > 0.0 { 0.0 } else { offer.sense * by_meaning[meaning(offer)] };
        let line = &mut lines[at];
        (line.serves, line.by_sense) = (serves, offer.sense.powf(browsing));
        let shown = if repeats_the_box { 0.0 } else { READ_BY_ALL * good };
        line.to_readers = browsing * (shown - WASTED * (1.0 - good));
        line.to_readers -= if is_dead_end { DEAD_END * findable } else { 0.0 };
    }
    lines
}

/// The share of searchers who are still browsing, when they have typed this much.
fn browsing(query: &Query) -> f32 {
    let words = query.finished().len();
    let letters = query.tokens().get(words).map_or(0, |last| last.span().len());
    // Between two words, nobody has said what they are after.
    if letters == 0 && !query.is_unspaced() {
        return 1.0;
    }
    let typed = (letters as f32 / BROWSED_LETTERS).powi(2) + (words as f32 / BROWSED_WORDS).powi(2);
    (-typed * typed).exp().max(ALWAYS_BROWSING)
}
