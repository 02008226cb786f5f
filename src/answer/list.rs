//! Makes ranked offers into a list worth reading: no twins, no padding, and each line the one that adds most.

use super::filters::is_blocked;
use super::options::Options;
use super::render::render_offer;
use super::suggestion::Suggestion;
use super::twins::Likeness;
use super::writing::Forms;
use crate::lattice::Lattice;
use crate::offer::{Offer, Offers, SuggestionSource};
use crate::order::Order;

/// A line that is this likely to make sense by itself may be listed.
const MAKES_SENSE: f32 = 0.55;
/// So may one that is this likely to finish a word of which one letter is typed.
const LIKELY_FINISH: f32 = 0.25;
/// Each further letter says more of what is wanted, so it adds this to the divisor of [`LIKELY_FINISH`].
const EASIER_FOR_EACH_LETTER: f32 = 4.0;
/// A line that finds nothing must be this likely, where others do find something.
const LIKELY_GUESS: f32 = 0.2;
/// Everyone reads every line, so each is worth this much besides the keys that it saves.
const READ_BY_ALL: f32 = 0.002;
/// A line's worth is multiplied by its sense to this power, so that a fragment needs to save far more keys.
const SENSE_POWER: f32 = 1.7;
/// No line's sense counts as lower, so that a very likely fragment can still be listed.
const LEAST_SENSE: f32 = 0.05;
/// What a line is worth to a user who wants a longer offer that it is the start of: `garden hose` for `garden hose
/// reel`.
const ON_THE_WAY: f32 = 0.7;
/// The same where the longer offer is a popular search, which is better listed itself.
const ON_THE_WAY_TO_A_SEARCH: f32 = 0.05;
/// That holds from this [repetition](crate::snapshot::Popular::repetition) of a log. Below it, a search is a line like any.
const REPETITIVE: f32 = 0.5;
/// A line that changes more of the typed text than the first does must be this likely.
const LEAST_WITH_EDITS: f32 = 0.02;
/// What a line is worth that only repeats the box, and so saves no key.
const AS_TYPED: f32 = 0.02;
/// A title of more words is not suggested beside results, which show it already.
const LONGEST_BESIDE_RESULTS: usize = 5;

struct Line<'a> {
    offer: &'a Offer,
    likeness: Likeness,
    probability: f32,
    /// The lines that it is the start of, each with what it is worth to their users.
    starts: Vec<(usize, f32)>,
    /// What the list is worth so far to the users who want it.
    served: f32,
    repeats_the_box: bool,
    /// Whether it is a search that is likely to be made again just so.
    is_search: bool,
    is_tried: bool,
    /// What its sense leaves of its worth.
    by_sense: f32,
}

pub fn list(lattice: &mut Lattice, offers: &Offers, options: &Options) -> Vec<Suggestion> {
    let (mut lines, mut list) = (lines(lattice, offers), Vec::<Suggestion>::new());
    let (mut first_edits, mut forms, mut passed_over) = (None, Forms::default(), Vec::new());
    let has_documents = lattice.snapshot().documents().exist();
    let mut gains: Vec<f32> = (0..lines.len()).map(|at| gain(&lines, at)).collect();
    while list.len() < options.limit {
        let waiting = (0..lines.len()).rev().filter(|&at| !lines[at].is_tried && !is_held_back(&lines, at));
        let best = waiting
            .map(|at| (at, gains[at]))
            .max_by(|a, b| worth(&lines[a.0], a.1).total_cmp(&worth(&lines[b.0], b.1)));
        // If no line is good enough, the best is better than an empty list.
        let is_last_resort = best.is_none();
        let Some((at, gain)) =
            best.or_else(|| (list.is_empty() && !passed_over.is_empty()).then(|| passed_over.remove(0)))
        else {
            break;
        };
        lines[at].is_tried = true;
        let (offer, reading) = (lines[at].offer, &offers.readings()[lines[at].offer.reading]);
        let finds_nothing = has_documents && offer.documents == 0 && offer.source != SuggestionSource::Search;
        if first_edits.is_some_and(|edits| reading.edits() > edits) && gain < LEAST_WITH_EDITS {
            continue;
        }
        // Where results are shown, a long title is one of those.
        if options.results > 0 && offer.source == SuggestionSource::Title && offer.words.len() > LONGEST_BESIDE_RESULTS
        {
            continue;
        }
        let typed = reading.prefix().map_or(0, <[u8]>::len);
        let is_begun = typed > 0 || lattice.query().is_unspaced();
        let is_good = offer.sense >= MAKES_SENSE
            || (is_begun && gain >= LIKELY_FINISH / (1.0 + (typed as f32 - 1.0).max(0.0) * EASIER_FOR_EACH_LETTER));
        let is_poor_guess =
            finds_nothing && gain < LIKELY_GUESS && offers.all().iter().any(|other| other.documents > 0);
        if !is_last_resort && (!is_good || is_poor_guess) {
            passed_over.push((at, gain));
            continue;
        }
        let deciding = offers.deciding(lattice, offer);
        let Some(suggestion) = render_offer(lattice, reading, offer, deciding.as_ref(), &mut forms) else { continue };
        if is_blocked(lattice, &suggestion) || list.iter().any(|other| other.text == suggestion.text) {
            continue;
        }
        first_edits.get_or_insert(reading.edits());
        lines[at].served = 1.0;
        for (longer, worth) in std::mem::take(&mut lines[at].starts) {
            lines[longer].served = lines[longer].served.max(worth);
        }
        for other in (0..lines.len()).filter(|&other| !lines[other].is_tried) {
            gains[other] = self::gain(&lines, other);
        }
        list.push(Suggestion {
            probability: gain.min(list.last().map_or(1.0, |last| last.probability)),
            source: Some(offer.source),
            documents: has_documents.then(|| offers.documents(lattice, offer)),
            finds_nothing,
            ..suggestion
        });
    }
    list
}

/// What a line of this gain is worth to all who read it.
fn worth(line: &Line, gain: f32) -> f32 {
    (gain + if line.repeats_the_box { 0.0 } else { READ_BY_ALL }) * line.by_sense
}

/// The offers, likeliest first, with twins made one.
fn lines<'a>(lattice: &Lattice, offers: &'a Offers) -> Vec<Line<'a>> {
    let (vocabulary, mut sorted) = (lattice.snapshot().vocabulary(), Vec::from_iter(offers.all()));
    let text = |offer: &'a Offer| offer.words.iter().map(|&word| lattice.snapshot().evidence().word(word).text());
    sorted.order_by(|a, b| b.probability.total_cmp(&a.probability).then_with(|| text(a).cmp(text(b))));
    let mut lines: Vec<Line> = Vec::with_capacity(sorted.len());
    for offer in sorted {
        let (likeness, probability) = (Likeness::of(&offer.words, vocabulary), offer.probability);
        match lines.iter_mut().find(|line| line.likeness.is_twin(likeness)) {
            Some(twin) => {
                twin.probability += probability;
                // After `ladder `, `step ladder` says what the likelier `ladder step` only stammers.
                let is_begun = offers.readings()[offer.reading].prefix().is_some_and(|prefix| !prefix.is_empty());
                if !is_begun && twin.offer.sense < MAKES_SENSE && offer.sense >= MAKES_SENSE {
                    (twin.offer, twin.repeats_the_box) = (offer, false);
                }
            }
            None => {
                let repeats_the_box = offers.repeats_the_box(lattice, offer);
                lines.push(Line {
                    offer,
                    likeness,
                    probability,
                    starts: Vec::new(),
                    served: 0.0,
                    repeats_the_box,
                    is_search: false,
                    is_tried: false,
                    by_sense: 0.0,
                });
            }
        }
    }
    let is_repetitive = lattice.snapshot().popular().repetition() >= REPETITIVE;
    for line in &mut lines {
        line.is_search = is_repetitive && line.offer.source == SuggestionSource::Search;
    }
    for at in 0..lines.len() {
        lines[at].by_sense = lines[at].offer.sense.max(LEAST_SENSE).powf(SENSE_POWER);
        if lines[at].repeats_the_box {
            continue;
        }
        let words = &lines[at].offer.words;
        let longer = lines
            .iter()
            .enumerate()
            .filter(|(_, line)| line.offer.words.len() > words.len() && line.offer.words.starts_with(words));
        lines[at].starts = longer
            .map(|(longer, line)| (longer, if line.is_search { ON_THE_WAY_TO_A_SEARCH } else { ON_THE_WAY }))
            .collect();
    }
    lines
}

/// Whether a line is a fragment, and the likeliest whole search that it is the start of is not yet listed.
fn is_held_back(lines: &[Line], at: usize) -> bool {
    let mut searches = lines[at].starts.iter().map(|&(longer, _)| &lines[longer]).filter(|line| line.is_search);
    !lines[at].is_search && searches.next().is_some_and(|search| !search.is_tried)
}

/// How much more the list would be worth with this line.
fn gain(lines: &[Line], at: usize) -> f32 {
    let served = lines[at].starts.iter().copied().chain([(at, if lines[at].repeats_the_box { AS_TYPED } else { 1.0 })]);
    served.map(|(line, worth)| lines[line].probability * (worth - lines[line].served).max(0.0)).sum()
}
