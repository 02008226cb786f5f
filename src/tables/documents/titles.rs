//! Titles and names by any of their words (Gog, Pibiri and Venturini 2020).
//!
//! They are numbered by falling weight, so the first few of an intersection are its best few.

use std::cmp::Reverse;
use std::sync::Arc;

use crate::order::Order;
use crate::tables::counts::counted::Counted;
use crate::tables::counts::entry::Entry;
use crate::tables::counts::tally::{Packed, Repeats, wholes};
use crate::tables::layout::array::Array;
use crate::tables::layout::image::mappable;
use crate::tables::layout::pages::Pages;
use crate::tables::layout::rows::Rows;
use crate::tables::words::vocabulary::WordId;

/// How many of the rarest word's titles are looked at.
const LOOKED_AT: usize = 512;

#[derive(Default)]
struct TitlePostings {
    /// The tally's wholes, heaviest first and then shortest.
    order: Array<u32>,
    /// For each word, the places in that order of the wholes that hold it.
    postings: Rows,
}

mappable!(TitlePostings { order, postings });

#[derive(Clone, Default)]
pub struct Titles {
    built: Arc<TitlePostings>,
    /// For each word, the titles that have come with it since the build.
    recent: Pages<Vec<Arc<[u32]>>>,
}

mappable!(Titles { built, recent });

impl Titles {
    pub fn new(tally: &Packed) -> Self {
        let mut order: Vec<u32> = (0..tally.wholes.len() as u32).collect();
        order.order_by_key(|&at| (Reverse(tally.whole_counts[at as usize]), tally.wholes.row(at as usize).len()));
        let postings = Rows::grouped(tally.counts.len(), |add| {
            for (place, &whole) in (0..).zip(&order) {
                for word in distinct(tally.wholes.row(whole as usize)) {
                    add(word as usize, place);
                }
            }
        });
        Self { built: Arc::new(TitlePostings { order: order.into(), postings }), recent: Pages::default() }
    }

    pub fn add(&mut self, entry: &Entry) {
        for (words, _) in wholes(entry, Repeats::Once) {
            let title: Arc<[u32]> = words.iter().map(|word| word.0).collect();
            for word in distinct(&title) {
                self.recent.edit(word as usize, Vec::new).push(title.clone());
            }
        }
    }

    /// Up to `most` built and `most` recent titles that hold all of `words`, with their weights.
    pub fn holding<'a>(&'a self, text: &'a Counted, words: &[WordId], most: usize) -> Vec<(&'a [u32], u32)> {
        let (TitlePostings { order, postings }, tally) = (&*self.built, text.tally());
        let Some(rarest) = words.iter().min_by_key(|&&word| text.totals(word).in_wholes) else { return Vec::new() };
        let has_all = |title: &[u32]| words.iter().all(|word| title.contains(&word.0));
        let mut found = Vec::new();
        // The posting lists lie close together, and the titles do not, so they are asked first.
        let mut others: Vec<&[u32]> =
            words.iter().filter(|word| *word != rarest).map(|word| postings.row(word.index())).collect();
        // Hidden titles must not use up the number that are looked at.
        let looked_at = if text.mask().hides_any() { usize::MAX } else { LOOKED_AT };
        for &place in postings.row(rarest.index()).iter().take(looked_at) {
            if !others.iter_mut().all(|list| skip_to(list, place)) {
                continue;
            }
            let whole = order[place as usize] as usize;
            let title = tally.wholes.row(whole);
            let weight = if text.is_touched(WordId(title[0])) { text.whole(title) } else { tally.whole_counts[whole] };
            found.extend(Some((title, text.seen_whole(title, weight))).filter(|title| title.1 > 0));
            if found.len() == most {
                break;
            }
        }
        let most = found.len() + most;
        for title in self.recent.get(rarest.index()).into_iter().flatten().rev().take(looked_at) {
            if found.len() < most && has_all(title) && found.iter().all(|other| *other.0 != **title) {
                found.extend(Some((&**title, text.whole(title))).filter(|title| title.1 > 0));
            }
        }
        found
    }

    pub fn bytes(&self) -> usize {
        self.built.order.bytes() + self.built.postings.bytes()
    }
}

/// Drops a sorted list's items below `wanted`, and tells whether that is then its first.
pub fn skip_to(list: &mut &[u32], wanted: u32) -> bool {
    let mut end = 1;
    while end < list.len() && list[end - 1] < wanted {
        end *= 4;
    }
    *list = &list[list[..end.min(list.len())].partition_point(|&item| item < wanted)..];
    list.first() == Some(&wanted)
}

fn distinct(words: &[u32]) -> impl Iterator<Item = u32> {
    words.iter().enumerate().filter(|&(at, word)| !words[..at].contains(word)).map(|(_, &word)| word)
}
