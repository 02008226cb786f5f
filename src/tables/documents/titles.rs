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
use crate::tables::layout::rows::{NarrowRows, Rows};
use crate::tables::words::vocabulary::WordId;

/// How many of the rarest word's titles are looked at.
const LOOKED_AT: usize = 512;

#[derive(Default)]
struct TitlePostings {
    /// The tally's wholes, heaviest first and then shortest.
    order: Array<u32>,
    /// For each word, the places in that order of the wholes that hold it.
    postings: NarrowRows,
    /// For each document of an index that can be filtered, the places of its wholes.
    of_documents: NarrowRows,
}

mappable!(TitlePostings { order, postings, of_documents });

#[derive(Clone, Default)]
pub struct Titles {
    built: Arc<TitlePostings>,
    /// For each word, the titles that have come with it since the build.
    recent: Pages<Vec<Arc<[u32]>>>,
}

mappable!(Titles { recent } flat { built });

impl Titles {
    /// `tag_of` gives the key that the documents of a whole hold, if there is one.
    pub fn new(tally: &Packed, tag_of: impl Fn(&[u32]) -> Option<u32>) -> Self {
        let mut order: Vec<u32> = (0..tally.wholes.len() as u32).collect();
        order.order_by_key(|&at| (Reverse(tally.whole_counts[at as usize]), tally.wholes.row(at as usize).len()));
        let postings = Rows::grouped(tally.counts.len(), |add| {
            for (place, &whole) in (0..).zip(&order) {
                for word in distinct(tally.wholes.row(whole as usize)) {
                    add(word as usize, place);
                }
            }
        });
        let tagged = |(place, &whole): (u32, &u32)| Some((place, tag_of(tally.wholes.row(whole as usize))?));
        let tags: Vec<(u32, u32)> = (0..).zip(&order).filter_map(tagged).collect();
        let of_documents = Rows::grouped(if tags.is_empty() { 0 } else { tally.entry_count as usize }, |add| {
            for &(place, tag) in &tags {
                tally.entries.row(tag as usize).iter().for_each(|document| add(document as usize, place));
            }
        });
        let built =
            TitlePostings { order: order.into(), postings: postings.narrow(), of_documents: of_documents.narrow() };
        Self { built: built.into(), recent: Pages::default() }
    }

    pub fn add(&mut self, entry: &Entry) {
        for (words, _) in wholes(entry, Repeats::Once) {
            let title: Arc<[u32]> = words.iter().map(|word| word.0).collect();
            for word in distinct(&title) {
                self.recent.edit(word as usize, Vec::new).push(title.clone());
            }
        }
    }

    /// Up to `most` built and `most` recent titles that hold all of `words`, with their weights. Under a mask, `among`
    /// may list the visible documents that hold them, whose titles are then the only built ones that are looked at.
    pub fn holding<'a>(
        &'a self,
        text: &'a Counted,
        words: &[WordId],
        among: Option<&[u32]>,
        most: usize,
    ) -> Vec<(&'a [u32], u32)> {
        let (TitlePostings { order, postings, of_documents }, tally) = (&*self.built, text.tally());
        let Some(rarest) = words.iter().min_by_key(|&&word| text.totals(word).in_wholes) else { return Vec::new() };
        let has_all = |title: &[u32]| words.iter().all(|word| title.contains(&word.0));
        let mut found = Vec::new();
        // The posting lists lie close together, and the titles do not, so they are asked first.
        let mut others: Vec<_> = words
            .iter()
            .filter(|word| among.is_some() || *word != rarest)
            .map(|word| postings.row(word.index()))
            .collect();
        // Hidden titles must not use up the number that are looked at.
        let looked_at = if text.mask().hides_any() { usize::MAX } else { LOOKED_AT };
        let mut own: Vec<u32> =
            among.into_iter().flatten().flat_map(|&document| of_documents.row(document as usize).iter()).collect();
        own.sort_unstable();
        own.dedup();
        let places = if among.is_some() { own[..].into() } else { postings.row(rarest.index()) };
        for place in places.iter().take(looked_at) {
            if !others.iter_mut().all(|list| list.skip_to(place)) {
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
}

fn distinct(words: &[u32]) -> impl Iterator<Item = u32> {
    words.iter().enumerate().filter(|&(at, word)| !words[..at].contains(word)).map(|(_, &word)| word)
}
