//! Makes ranked offers into a list worth reading: no twins, and each line the one that adds most.

use super::filters::is_blocked;
use super::render::render_offer;
use super::suggestion::Suggestion;
use super::twins::Likeness;
use super::writing::Forms;
use crate::lattice::Lattice;
use crate::offer::{Finds, Offer, Offers, SuggestionSource};

/// What a line is worth to a user who wants a longer offer that it is the start of, and what it is
/// worth if that is a popular search.
const ON_THE_WAY: f32 = 0.7;
const ON_THE_WAY_TO_A_SEARCH: f32 = 0.05;
/// A line that changes more of the typed text than the first does must be this likely.
const LEAST_WITH_EDITS: f32 = 0.02;
/// How many offers are weighed for each line, and how many more.
const FOR_EACH_LINE: usize = 2;
const SPARE: usize = 4;
/// What a line is worth that only repeats the box.
const AS_TYPED: f32 = 0.02;

struct Line<'a> {
    offer: &'a Offer,
    likeness: Likeness,
    probability: f32,
    /// The lines that it is the start of, each with what it is worth to their users.
    starts: Vec<(usize, f32)>,
    /// What the list is worth so far to the users who want it.
    served: f32,
    repeats_the_box: bool,
    is_tried: bool,
}

pub fn list(lattice: &mut Lattice, offers: &Offers, limit: usize) -> Vec<Suggestion> {
    let (mut lines, mut list) = (lines(lattice, offers, limit), Vec::<Suggestion>::new());
    let (mut first_edits, mut forms) = (None, Forms::default());
    while list.len() < limit {
        let waiting = (0..lines.len()).rev().filter(|&at| !lines[at].is_tried && !is_held_back(&lines, at));
        let Some((at, gain)) = waiting.map(|at| (at, gain(&lines, at))).max_by(|a, b| a.1.total_cmp(&b.1)) else {
            break;
        };
        lines[at].is_tried = true;
        let (offer, reading) = (lines[at].offer, &offers.readings()[lines[at].offer.reading]);
        if first_edits.is_some_and(|edits| reading.edits() > edits) && gain < LEAST_WITH_EDITS {
            continue;
        }
        let Some(Finds { documents, holders }) = offers.check(lattice, offer) else { continue };
        let Some(suggestion) = render_offer(lattice, reading, offer, holders.as_ref(), &mut forms) else { continue };
        if is_blocked(lattice, &suggestion) || list.iter().any(|other| other.text == suggestion.text) {
            continue;
        }
        first_edits.get_or_insert(reading.edits());
        lines[at].served = 1.0;
        for (longer, worth) in std::mem::take(&mut lines[at].starts) {
            lines[longer].served = lines[longer].served.max(worth);
        }
        let has_documents = lattice.snapshot().documents().exist();
        list.push(Suggestion {
            probability: gain.min(list.last().map_or(1.0, |last| last.probability)),
            source: Some(offer.source),
            documents: has_documents.then_some(documents),
            finds_nothing: has_documents && documents == 0 && offer.source != SuggestionSource::Search,
            ..suggestion
        });
    }
    list
}

/// The offers, likeliest first, with twins made one.
fn lines<'a>(lattice: &Lattice, offers: &'a Offers, limit: usize) -> Vec<Line<'a>> {
    let (vocabulary, mut sorted) = (lattice.snapshot().vocabulary(), Vec::from_iter(offers.all()));
    let text = |offer: &'a Offer| offer.words.iter().map(|&word| lattice.snapshot().evidence().word(word).text());
    sorted.sort_by(|a, b| b.probability.total_cmp(&a.probability).then_with(|| text(a).cmp(text(b))));
    sorted.truncate(FOR_EACH_LINE * limit + SPARE);
    let mut lines: Vec<Line> = Vec::with_capacity(sorted.len());
    for offer in sorted {
        let (likeness, probability) = (Likeness::of(&offer.words, vocabulary), offer.probability);
        match lines.iter_mut().find(|line| line.likeness.is_twin(likeness)) {
            Some(twin) => twin.probability += probability,
            None => {
                let repeats_the_box = offers.repeats_the_box(lattice, offer);
                lines.push(Line {
                    offer,
                    likeness,
                    probability,
                    starts: Vec::new(),
                    served: 0.0,
                    repeats_the_box,
                    is_tried: false,
                });
            }
        }
    }
    for at in 0..lines.len() {
        if lines[at].repeats_the_box {
            continue;
        }
        let words = &lines[at].offer.words;
        let longer = lines
            .iter()
            .enumerate()
            .filter(|(_, line)| line.offer.words.len() > words.len() && line.offer.words.starts_with(words));
        lines[at].starts = longer
            .map(|(longer, line)| (longer, if is_search(line) { ON_THE_WAY_TO_A_SEARCH } else { ON_THE_WAY }))
            .collect();
    }
    lines
}

fn is_search(line: &Line) -> bool {
    line.offer.source == SuggestionSource::Search
}

/// Whether a line is a fragment, and the likeliest whole search that it is the start of is not yet listed.
fn is_held_back(lines: &[Line], at: usize) -> bool {
    let mut searches = lines[at].starts.iter().map(|&(longer, _)| &lines[longer]).filter(|line| is_search(line));
    !is_search(&lines[at]) && searches.next().is_some_and(|search| !search.is_tried)
}

/// How much more the list would be worth with this line.
fn gain(lines: &[Line], at: usize) -> f32 {
    let served = lines[at].starts.iter().copied().chain([(at, if lines[at].repeats_the_box { AS_TYPED } else { 1.0 })]);
    served.map(|(line, worth)| lines[line].probability * (worth - lines[line].served).max(0.0)).sum()
}
