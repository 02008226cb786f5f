//! Makes offers of a next character in a script with no spaces. They end where a word does.

use super::candidates::followers;
use super::context::Context;
use super::features::OfferFeatures;
use super::fitness::is_fit;
use super::item::{Offer, SuggestionSource, Worth};
use super::words::{Finish, describe_rest, log};
use crate::snapshot::Match;
use crate::tables::vocabulary::WordId;
use crate::text::segments::segments;
use crate::text::words::is_unspaced;

/// How many characters are added before the text is cut into words, and how many are tried for each.
pub const LONGEST_RUN: usize = 8;
const TRIED: usize = 3;
/// How many of the typed characters are cut with them.
const TYPED: usize = 8;
/// A second word is offered too if it is this likely after the first.
const LIKELY: f32 = 0.3;

pub fn add(context: &Context, finish: &Finish, prospect: OfferFeatures, offers: &mut Vec<Offer>) {
    let (run, earlier) = (run(context, finish), context.reading.words().len());
    let text = |word: WordId| if word == WordId::UNKNOWN { " " } else { context.vocabulary().text(word) };
    let mut whole: String =
        context.reading.words()[earlier.saturating_sub(TYPED)..].iter().map(|&word| text(word)).collect();
    let mut ends = Vec::new();
    for step in &run {
        whole.push_str(text(step.word));
        ends.push(whole.len());
    }
    let cuts: Vec<usize> =
        segments(&whole).iter().filter_map(|bytes| ends.iter().position(|&end| end == bytes.end)).collect();
    for &last in cuts.iter().take(2).filter(|&&last| last == cuts[0] || run[last].share >= LIKELY * run[cuts[0]].share)
    {
        let words = context.with(&run[..=last].iter().map(|step| step.word).collect::<Vec<_>>());
        // The run only chose the word's likeliest end, so the first character's share stands for it.
        let (share, mut prospect) = (run[last].share / run[cuts[0]].share, prospect);
        describe_rest(context, &mut prospect, &words, share);
        prospect.prior = log(finish.share * share);
        let source = if run[last].documents > 0 { SuggestionSource::Document } else { SuggestionSource::Words };
        let offer = Offer::new(context.place, words, source, Worth::Ranked(prospect.into()));
        offers.push(Offer { documents: Some(run[last].documents), ..offer });
    }
}

struct Step {
    word: WordId,
    /// The probability of the run so far, and the documents that hold it.
    share: f32,
    documents: u32,
}

/// The likeliest characters from the first on, each of which has been seen after the two before it.
fn run(context: &Context, finish: &Finish) -> Vec<Step> {
    let (snapshot, documents) = (context.snapshot, context.snapshot.documents());
    let mut run = vec![Step { word: finish.word, share: 1.0, documents: finish.documents }];
    let (mut words, mut holders) = (context.with(&[finish.word]), context.holders.clone());
    while run.len() < LONGEST_RUN
        && let [.., first, second] = words[..]
    {
        holders = documents.narrow(&holders, &[second], Match::Exact);
        let step = |word: WordId| {
            let is_next =
                context.count([first, second, word]) > 0 && context.vocabulary().text(word).starts_with(is_unspaced);
            let documents = Some(documents.count(&holders, word))
                .filter(|&found| is_next && (found > 0 || context.is_vouched_for(word)))?;
            let added = &words[context.reading.words().len()..];
            (is_fit(snapshot, word) && context.may_show_order(&[added, &[word]].concat())).then(|| Step {
                word,
                share: run[run.len() - 1].share * context.in_context(&words, word),
                documents,
            })
        };
        let Some(next) = followers(snapshot, &words, &[], TRIED).into_iter().find_map(step) else { break };
        words.push(next.word);
        run.push(next);
    }
    run
}
