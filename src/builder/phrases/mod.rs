//! Finds the things in a corpus that people may search for (Bhatia, Majumdar and Mitra 2011).
//!
//! A [`sample`] of the corpus gives [`candidates`], which a [`model`] scores by their [`features`]. The good
//! ones are then looked for in every document.

mod candidates;
mod features;
mod model;
mod sample;

use self::candidates::{Candidate, candidates};
use self::features::Describer;
pub use self::features::PhraseFeatures;
pub use self::model::{DEFAULT, PhraseModel};
use self::sample::Sample;
use crate::builder::counting::Spool;
use crate::error::Result;
use crate::order::Order;
use crate::parallel;
use crate::plain::Role;
use crate::snapshot::Snapshot;
use crate::tables::counts::entry::Entry;
use crate::tables::documents::phrases::{self, Merit, PhraseRecord, PhraseTable, Writing};
use crate::tables::words::vocabulary::WordId;
use crate::text::joint::Gap;

/// A phrase of several words is kept if the log odds of its making sense are at least this.
const LEAST_SENSE: f32 = -1.5;
/// This bounds the table of a large corpus.
const MOST_PHRASES: usize = 400_000;
/// How many words are searched for phrases at a time.
const BATCH: usize = 1 << 19;

/// The phrases of the documents in `spool`, which `snapshot` has counted. `progress` hears the share done.
pub fn find(
    spool: &mut Spool,
    snapshot: &Snapshot,
    roles: Vec<Role>,
    model: &PhraseModel,
    progress: &mut dyn FnMut(f32) -> Result<()>,
) -> Result<PhraseRecord> {
    let mut record = choose(&Sample::read(spool, snapshot, &roles)?, snapshot, model);
    record.roles = roles;
    let table = PhraseTable::new(&record, snapshot.vocabulary().built());
    let (mut batch, mut words, all) = (Vec::new(), 0, spool.entries);
    spool.each(|number, entry| {
        words += entry.words().count() + 1;
        batch.push(entry);
        if words >= BATCH || number + 1 == all {
            progress(number as f32 / all as f32)?;
            let found: Vec<_> = parallel::map(batch.drain(..), |entry: Entry| table.of_document(&entry));
            for [in_titles, in_text] in found {
                record.in_titles.push_row(in_titles);
                record.in_text.push_row(in_text);
            }
            words = 0;
        }
        Ok(())
    })?;
    Ok(record)
}

/// Visits the words and the features of every candidate, to fit a model to them.
pub fn each_candidate(
    spool: &mut Spool,
    snapshot: &Snapshot,
    roles: &[Role],
    mut visit: impl FnMut(&[WordId], PhraseFeatures),
) -> Result<()> {
    let sample = Sample::read(spool, snapshot, roles)?;
    let candidates = candidates(&sample);
    let describer = Describer::new(snapshot, &sample, &candidates);
    for candidate in &candidates {
        visit(&sample.words[candidate.places()], describer.describe(candidate));
    }
    Ok(())
}

/// The best candidates, in alphabetical order and with no documents yet.
fn choose(sample: &Sample, snapshot: &Snapshot, model: &PhraseModel) -> PhraseRecord {
    let candidates = candidates(sample);
    let describer = Describer::new(snapshot, sample, &candidates);
    let score =
        |candidate: &Candidate| Some((&sample.words[candidate.places()], merit(sample, &describer, candidate, model)?));
    let mut chosen: Vec<(&[WordId], Merit)> = parallel::map(&candidates, score).into_iter().flatten().collect();
    chosen.best_first(|phrase| phrase.1.weight());
    chosen.truncate(MOST_PHRASES);
    let dictionary = snapshot.vocabulary().built();
    chosen.order_many_by(|(a, _), (b, _)| match a.iter().zip(*b).find(|(a, b)| a != b) {
        Some((a, b)) => phrases::compare(dictionary, a.0, b.0),
        None => a.len().cmp(&b.len()),
    });
    let mut record = PhraseRecord::default();
    for (words, merit) in chosen {
        record.words.push_row(words.iter().map(|word| word.0));
        record.merits.push(merit);
    }
    record
}

/// What is kept of a candidate, if it is worth keeping. Every single word is, for its features.
fn merit(sample: &Sample, describer: &Describer, candidate: &Candidate, model: &PhraseModel) -> Option<Merit> {
    let features = describer.describe(candidate);
    let (row, uses, documents) = (features.to_array(), candidate.uses as f32, candidate.documents as f32);
    let sense = model.sense.trees(&row);
    if sense < LEAST_SENSE && features.words > 1.0 && candidate.wholes == 0 {
        return None;
    }
    let has_ampersand = |(n, at): (usize, usize)| u16::from(n > 0 && sample.gap(at) == Gap::Ampersand) << n;
    Some(Merit {
        search: model.search.trees(&row) + Merit::BY_DOCUMENTS * documents.ln(),
        sense,
        boost: (candidate.boost / documents / sample.mean_boost).ln() + (candidate.trust / documents).ln(),
        closes: features.closes,
        goes_on: candidate.after.commonest as f32 / uses,
        whole: candidate.wholes as f32 / uses,
        facet: features.in_facets,
        writing: Writing::new(candidate.places().enumerate().map(has_ampersand).sum(), candidate.capitals),
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_build_keeps_the_phrases_that_name_things_as_they_are_written() {
        let titles =
            ["Birch & Stone step ladder in black", "Birch & Stone step ladder (2-pack)", "Oak step ladder in red"];
        let speller = crate::internals::speller(&titles.repeat(3));
        let (vocabulary, phrases) = (speller.snapshot().vocabulary(), speller.snapshot().documents().phrases());
        let find = |text: &str| phrases.find(&text.split(' ').map(|key| vocabulary.find(key)).collect::<Vec<_>>());
        let [brand, thing] = ["birch stone", "step ladder"].map(|text| *phrases.merit(find(text).unwrap()));
        assert_eq!(
            [brand.writing, thing.writing],
            [(0b10, 0b11), (0, 0)].map(|(ands, capitals)| super::Writing::new(ands, capitals))
        );
        assert!(thing.sense > 0.0 && thing.closes == 1.0);
        assert_eq!([find("ladder in"), find("ladder 2")], [None, None]);
    }
}
