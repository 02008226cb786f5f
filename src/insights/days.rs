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
pub struct Texts {
    by_hash: HashMap<u32, (u32, String)>,
    last_day: u16,
}

impl Texts {
    pub fn add(&mut self, speller: &Speller, entry: &Entry) {
        for (occasion, hash) in occasions(entry) {
            self.by_hash.entry(hash).or_default().0 += occasion.count;
            self.last_day = self.last_day.max(occasion.day);
        }
        for search in entry.passages.iter().filter(|passage| field::is_search(passage.field)) {
            let text = join(search.words.iter().map(|&word| speller.snapshot().stored().spell(Text::Log, word)));
            if let Some(known) = self.by_hash.get_mut(&text_hash(&text)) {
                known.1 = text;
            }
        }
    }

    /// Asks the speller about them, for the second pass.
    pub fn judge(self, speller: &Speller) -> Days {
        let mut texts: Vec<_> = self.by_hash.into_iter().filter(|(_, (_, text))| !text.is_empty()).collect();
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
        let judged = parallel::map(&asked, judge).into_iter().collect();
        Days { judged, first_day: self.last_day.saturating_sub(DAYS - 1), ..Days::default() }
    }
}

/// Of all searches, and of those that were taken, corrected and not found: the searches and the people.
#[derive(Clone, Copy, Default)]
struct Counts([(u32, u32); 4]);

impl Counts {
    fn add(&mut self, own: [u32; 4], people: u32) {
        for ((searches, users), own) in self.0.iter_mut().zip(own).filter(|(_, own)| *own > 0) {
            (*searches, *users) = (searches.saturating_add(own), users.saturating_add(people));
        }
    }
}

#[derive(Default)]
pub struct Days {
    /// By the hash of a text, how many texts it stands for as one that is corrected, and as one that finds nothing.
    judged: HashMap<u32, [u32; 2]>,
    first_day: u16,
    by_day: BTreeMap<u16, Counts>,
    overall: Counts,
    knows_hits: bool,
}

impl Days {
    /// Adds one user's searches.
    pub fn add(&mut self, entry: &Entry) {
        let (mut by_day, mut overall, mut people) = (BTreeMap::<u16, [u32; 4]>::new(), [0u32; 4], 1);
        for (occasion, hash) in occasions(entry).filter(|(occasion, _)| occasion.day >= self.first_day) {
            let [is_corrected, finds_nothing] = self.judged.get(&hash).copied().unwrap_or_default();
            let not_found = occasion.has_hits.map_or(finds_nothing, |has_hits| u32::from(!has_hits));
            let weights =
                [1, occasion.is_taken.into(), if occasion.is_corrected { 1 } else { is_corrected }, not_found];
            for sums in [by_day.entry(occasion.day).or_default(), &mut overall] {
                for (sum, weight) in sums.iter_mut().zip(weights) {
                    *sum = sum.saturating_add(weight.saturating_mul(occasion.count));
                }
            }
            self.knows_hits |= occasion.has_hits.is_some();
            // Each search by no named user counts as another person's, and is an entry by itself.
            if entry.id.is_empty() {
                people = occasion.count;
            }
        }
        for (day, sums) in by_day {
            self.by_day.entry(day).or_default().add(sums, people);
        }
        self.overall.add(overall, people);
    }

    /// Each day on which enough people searched, and all days as one.
    pub fn finish(self, speller: &Speller) -> (Vec<Day>, Option<Day>) {
        let least = speller.snapshot().settings().min_users;
        // A log in which nothing was ever taken does not record that.
        let knows_taken = self.overall.0[1].0 > 0;
        let knows_found = self.knows_hits || speller.snapshot().documents().exist();
        let shown = |date: String, Counts([(searches, people), taken, corrected, not_found])| {
            let share = |(some, users): (u32, u32)| {
                (users == 0 || users >= least).then(|| (some as f32 / searches as f32).min(1.0))
            };
            (people >= least).then(|| Day {
                date,
                searches,
                taken: share(taken).filter(|_| knows_taken),
                corrected: share(corrected),
                not_found: share(not_found).filter(|_| knows_found),
            })
        };
        let days = self.by_day.iter().filter_map(|(&day, &counts)| shown(date_of_day(day), counts));
        (days.collect(), shown(String::new(), self.overall))
    }
}
