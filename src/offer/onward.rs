//! Makes offers of a finished word: by itself, with the words that often come next, and as the
//! start of a title.

use super::candidates::followers;
use super::context::{Asked, Context};
use super::features::OfferFeatures;
use super::fitness::{ends_well, is_fit, is_out_of_place, is_secret, is_unit, needs_more};
use super::item::{Offer, SuggestionSource, Worth};
use super::unspaced;
use super::words::{Finish, describe_rest, log};
use crate::snapshot::{Match, Origin};
use crate::tables::doc_set::DocSet;
use crate::tables::vocabulary::WordId;
use crate::text::words::is_unspaced;

/// An offer with this share is tried with a next word, and with one more for each such share that it has.
const WORTH_A_WORD: f32 = 0.16;
/// The share from which a word that cannot end an offer is followed up.
const WORTH_FINISHING: f32 = 0.025;
/// What follows a word of at most this many symbols is always looked at, since it may be half of a unit.
const ABBREVIATION: usize = 2;
/// The most words that are added from running text, which has no natural end.
const LONGEST_RUN: usize = 3;
/// A run goes on past its first word only with one that is this likely.
const LIKELY: f32 = 0.4;
/// In running text, a run goes on past a stop word only as it has this many times.
const SET_PHRASE: u32 = 3;
/// So many of a number's followers are tried as its unit, which this share of its documents must hold.
const UNITS: usize = 8;
const OWN_UNIT: f32 = 0.8;
/// The share of a start's uses from which a title is offered, and from which a short one is all that is offered.
const POSSIBLE_TITLE: f32 = 0.15;
const CERTAIN_TITLE: f32 = 0.85;
/// What is left of an offer's share, at the least, however sure it is to go on.
const LEAST_LEFT: f32 = 0.15;

/// An offer on its way.
#[derive(Clone)]
struct Run {
    words: Vec<WordId>,
    /// Past the second word that it adds, this is left until the offer is to be shown.
    documents: Option<u32>,
    /// The probability of the words after the first that it adds, and the count of the rarest step.
    share: f32,
    count: u32,
}

struct Maker<'a> {
    context: &'a Context<'a>,
    finish: &'a Finish,
    prospect: OfferFeatures,
    offers: &'a mut Vec<Offer>,
}

pub fn add(context: &Context, finish: &Finish, prospect: OfferFeatures, offers: &mut Vec<Offer>) {
    let run =
        Run { words: context.with(&[finish.word]), documents: Some(finish.documents), share: 1.0, count: u32::MAX };
    let mut maker = Maker { context, finish, prospect, offers };
    if maker.weight(&run) >= WORTH_A_WORD && maker.add_titles(&run) {
        return;
    }
    if context.vocabulary().text(finish.word).starts_with(is_unspaced) {
        unspaced::add(context, finish, prospect, maker.offers);
    } else {
        maker.add_run(&run);
    }
}

/// A number or a letter that the user has begun, by itself. It is offered only where nothing else is.
pub fn bare(context: &Context, finish: &Finish, prospect: OfferFeatures) -> Option<Offer> {
    let is_wanted =
        context.asked() == Asked::Start && finish.documents > 0 && !context.vocabulary().is_stop_word(finish.word);
    let worth = Worth::Ranked(OfferFeatures { prior: log(finish.share), ..prospect }.into());
    let offer = Offer::new(context.place, context.with(&[finish.word]), SuggestionSource::Document, worth);
    is_wanted.then_some(Offer { documents: Some(finish.documents), ..offer })
}

impl Maker<'_> {
    fn weight(&self, run: &Run) -> f32 {
        self.context.reading.probability() * self.finish.share * run.share
    }

    fn push(&mut self, run: &Run, source: SuggestionSource, mut prospect: OfferFeatures) {
        let words = &run.words;
        if self.offers.iter().any(|other| other.reading == self.context.place && other.words == *words) {
            return;
        }
        describe_rest(self.context, &mut prospect, words, run.share);
        let left = if prospect.goes_on > 0.0 { (1.0 - prospect.goes_on).max(LEAST_LEFT) } else { 1.0 };
        prospect.prior = log(self.finish.share * run.share * left);
        let source = if run.documents == Some(0) { SuggestionSource::Words } else { source };
        let offer = Offer::new(self.context.place, words.clone(), source, Worth::Ranked(prospect.into()));
        self.offers.push(Offer { documents: run.documents, ..offer });
    }

    /// Offers a run, and what comes of it.
    fn add_run(&mut self, run: &Run) {
        let (context, last) = (self.context, run.words[run.words.len() - 1]);
        let (more, weight) = (run.words.len() - context.reading.words().len() - 1, self.weight(run));
        let is_open = needs_more(context.vocabulary(), last);
        let asked = if more == 0 { context.asked() } else { Asked::Nothing };
        let may_be_bound = asked == Asked::Nothing && context.vocabulary().symbols(last).len() <= ABBREVIATION;
        let wanted = match (weight / WORTH_A_WORD) as usize {
            0 => usize::from((is_open && weight >= WORTH_FINISHING) || (!is_open && may_be_bound)),
            _ if more > 0 => 1,
            wanted => wanted.min(context.limit.saturating_sub(1).max(1)),
        };
        let mut prospect = self.prospect;
        if more > 0 {
            prospect.more_count = (run.count as f32).ln();
        }
        if wanted == 0 {
            if !is_open && ends_well(context, &run.words, asked, 0.0) {
                self.push(run, SuggestionSource::Document, prospect);
            }
            return;
        }
        let mut next: Vec<(f32, WordId)> = Vec::new();
        let is_begun_number = asked == Asked::Start && context.vocabulary().is_number(last);
        let tried = if is_begun_number { UNITS } else { wanted + 1 + usize::from(more == 0) };
        for word in followers(context.snapshot, &run.words, &[], tried) {
            if !run.words.contains(&word) || needs_more(context.vocabulary(), word) || more == 0 {
                next.push((context.in_context(&run.words, word), word));
            }
        }
        next.sort_by(|a, b| b.0.total_cmp(&a.0));
        prospect.goes_on = next.first().map_or(0.0, |next| next.0);
        if ends_well(context, &run.words, asked, prospect.goes_on) {
            self.push(run, SuggestionSource::Document, prospect);
        }
        next.retain(|next| more < LONGEST_RUN && (more == 0 || is_open || next.0 >= LIKELY));
        if next.is_empty() {
            return;
        }
        let holders = (more == 0 || run.documents == Some(0)).then(|| {
            context.snapshot.documents().narrow(
                context.holders,
                &run.words[context.reading.words().len()..],
                Match::Exact,
            )
        });
        let longer: Vec<Run> = next
            .iter()
            .filter_map(|&(share, word)| self.longer(run, holders.as_ref(), word, share))
            .take(wanted)
            .collect();
        for run in &longer {
            self.add_run(run);
        }
    }

    /// The run with one more word, if that finds something and is fit to be offered.
    fn longer(&self, run: &Run, holders: Option<&DocSet>, word: WordId, share: f32) -> Option<Run> {
        let context = self.context;
        let count = match run.words[..] {
            // A stop word or a number says too little about what follows it.
            [.., first, last] if needs_more(context.vocabulary(), last) => context.count([first, last, word]),
            [.., last] => context.count([last, word]),
            [] => 0,
        };
        let last = run.words[run.words.len() - 1];
        let may_be_unit =
            count == 0 && holders.is_some() && context.vocabulary().is_number(last) && is_unit(context, word);
        let is_prose = context.snapshot.documents().exist() && !context.snapshot.documents().are_short();
        let least = if is_prose && context.vocabulary().is_stop_word(last) { SET_PHRASE } else { 1 };
        if count < least && !may_be_unit {
            return None;
        }
        let documents = holders.map(|holders| context.snapshot.documents().count(holders, word));
        if may_be_unit && (documents.unwrap_or(0) as f32) < OWN_UNIT * run.documents.unwrap_or(0) as f32 {
            return None;
        }
        ((documents != Some(0) || context.is_vouched_for(word)) && self.may_add(&run.words, word)).then(|| Run {
            words: [&run.words[..], &[word]].concat(),
            documents,
            share: run.share * share,
            count: run.count.min(count.max(1)),
        })
    }

    fn may_add(&self, before: &[WordId], word: WordId) -> bool {
        let snapshot = self.context.snapshot;
        let added = &before[self.context.reading.words().len()..];
        !is_secret(snapshot, word)
            && is_fit(snapshot, word)
            && self.context.may_show_order(&[added, &[word]].concat())
            && !is_out_of_place(self.context, before, word, Asked::Nothing)
    }

    /// Offers the titles that start with a run, and tells whether one leaves no room for anything else.
    fn add_titles(&mut self, run: &Run) -> bool {
        let (context, snapshot, mut is_certain) = (self.context, self.context.snapshot, false);
        if run.words.contains(&WordId::UNKNOWN) {
            return false;
        }
        for part in snapshot.evidence().all().filter(|part| matches!(part.origin(), Origin::Corpus | Origin::Plugged)) {
            let phrases = part.phrases(&run.words);
            for (rest, count) in phrases.iter().filter(|(rest, _)| !rest.is_empty()) {
                // One title among few proves little, so a little is held back from each share.
                let share = (count as f32 / (phrases.total().max(1) as f32 + 1.0)).min(1.0);
                if share < POSSIBLE_TITLE {
                    continue;
                }
                let rest: Vec<WordId> = rest.iter().map(|&word| WordId(word)).collect();
                let is_whole_and_fit = rest.iter().all(|&word| is_fit(snapshot, word) && !is_secret(snapshot, word));
                let all = [&[self.finish.word], &rest[..]].concat();
                let documents = snapshot.documents().count_all(context.holders, &all);
                if is_whole_and_fit && (documents > 0 || all.iter().any(|&word| context.is_vouched_for(word))) {
                    let title = Run { words: context.with(&all), documents: Some(documents), share, count };
                    let prospect =
                        OfferFeatures { title: log(share), more_count: (count as f32).ln(), ..self.prospect };
                    self.push(&title, SuggestionSource::Title, prospect);
                    is_certain |= share >= CERTAIN_TITLE
                        && rest.len() <= if context.query.is_unspaced() { unspaced::LONGEST_RUN } else { LONGEST_RUN };
                }
            }
        }
        is_certain
    }
}
