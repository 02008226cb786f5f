//! How searches went, day by day. It takes two passes over the users: one for the texts, and one for their occasions.

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::lists::Day;
use crate::answer::Options;
use crate::evidence::log::searches::{Occasion, field, text_hash};
use crate::parallel;
use crate::snapshot::Text;
use crate::source::logs::time::date_of_day;
use crate::speller::Speller;
use crate::tables::counts::entry::Entry;
use crate::text::words::join;

const DAYS: u16 = 90;
/// So many of the commonest texts are corrected, which bounds the time.
const COMMONEST: usize = 5_000;
/// So many more are corrected to stand for all the rest.
const SAMPLED: usize = 10_000;

fn occasions(entry: &Entry) -> impl Iterator<Item = (Occasion, u32)> {
    let notes =
        entry.passages.windows(2).filter(|notes| notes[0].field == field::OCCASION && notes[1].field == field::TEXT);
    notes.map(|notes| (Occasion::of_weight(notes[0].weight), notes[1].weight))
}

/// The first pass: each text by its hash, with how often it was searched for.
#[derive(Default)]
pub struct Texts(HashMap<u32, (u32, String)>);

impl Texts {
    pub fn add(&mut self, speller: &Speller, entry: &Entry) {
        for (occasion, hash) in occasions(entry) {
            self.0.entry(hash).or_default().0 += occasion.count;
        }
        for search in entry.passages.iter().filter(|passage| field::is_search(passage.field)) {
            let text = join(search.words.iter().map(|&word| speller.snapshot().stored().spell(Text::Log, word)));
            if let Some(known) = self.0.get_mut(&text_hash(&text)) {
                known.1 = text;
            }
        }
    }

    /// Asks the speller about them, for the second pass.
    pub fn judge(self, speller: &Speller) -> Days {
        let mut texts: Vec<_> = self.0.into_iter().filter(|(_, (_, text))| !text.is_empty()).collect();
        texts.sort_unstable_by_key(|&(hash, (count, _))| (u32::MAX - count, hash));
        let (commonest, rest) = texts.split_at(texts.len().min(COMMONEST));
        let step = rest.len().div_ceil(SAMPLED).max(1);
        let asked: Vec<_> = commonest
            .iter()
            .map(|text| (text, 1))
            .chain(rest.iter().step_by(step).map(|text| (text, step as u32)))
            .collect();
        let judge = |&((hash, (_, text)), weight): &(&(u32, (u32, String)), u32)| {
            let finds_nothing = speller.snapshot().documents().exist() && !speller.finds(text, &Options::default());
            (*hash, [speller.fix(text).is_some(), finds_nothing].map(|is_so| weight * u32::from(is_so)))
        };
        Days { judged: parallel::map(&asked, judge).into_iter().collect(), ..Days::default() }
    }
}

#[derive(Default)]
pub struct Days {
    /// By the hash of a text, how many texts it stands for as one that is corrected, and as one that finds nothing.
    judged: HashMap<u32, [u32; 2]>,
    /// By the day: of all searches, and of those that were taken, corrected and not found, the searches and the people.
    counts: BTreeMap<u16, [(u32, u32); 4]>,
}

impl Days {
    /// Adds one user's searches.
    pub fn add(&mut self, entry: &Entry) {
        let mut own = BTreeMap::<u16, [u32; 4]>::new();
        for (occasion, hash) in occasions(entry) {
            let [is_corrected, finds_nothing] = self.judged.get(&hash).copied().unwrap_or_default();
            let not_found = occasion.has_hits.map_or(finds_nothing, |has_hits| u32::from(!has_hits));
            let weights =
                [1, occasion.is_taken.into(), if occasion.is_corrected { 1 } else { is_corrected }, not_found];
            for (sum, weight) in own.entry(occasion.day).or_default().iter_mut().zip(weights) {
                *sum = sum.saturating_add(weight.saturating_mul(occasion.count));
            }
            // Each search by no named user counts as another person's.
            if entry.id.is_empty() {
                return self.count(own, occasion.count);
            }
        }
        self.count(own, 1);
    }

    fn count(&mut self, own: BTreeMap<u16, [u32; 4]>, people: u32) {
        for (day, sums) in own {
            for ((searches, users), sum) in
                self.counts.entry(day).or_default().iter_mut().zip(sums).filter(|(_, sum)| *sum > 0)
            {
                (*searches, *users) = (searches.saturating_add(sum), users.saturating_add(people));
            }
        }
    }

    pub fn finish(self, speller: &Speller) -> Vec<Day> {
        let (least, mut days) = (speller.snapshot().settings().min_users, Vec::new());
        let first = self.counts.last_key_value().map_or(0, |(last, _)| last.saturating_sub(DAYS - 1));
        for (&day, &[(searches, _), taken, corrected, not_found]) in
            self.counts.range(first..).filter(|(_, counts)| counts[0].1 >= least)
        {
            let share =
                |(some, users): (u32, u32)| if users >= least { (some as f32 / searches as f32).min(1.0) } else { 0.0 };
            let date = date_of_day(day);
            days.push(Day {
                date,
                searches,
                taken: share(taken),
                corrected: share(corrected),
                not_found: share(not_found),
            });
        }
        days
    }
}
