//! What earlier visitors' clicks say of the documents for a box. None of it names a search or a document.

use super::features::Found;
use super::sought::{MOST_TERMS, Sought};
use crate::snapshot::{Clicked, Snapshot};
use crate::text::words::keys;
use crate::trees::named::{MISSING, named_numbers};

named_numbers! {
    /// Four kinds of search may have led to a document. Of each, it has a *share* of the clicks' weight.
    ClickFeatures, MISSING, {
        /// The log of its probability by its text alone, and its score by that against the best.
        by_text,
        text_behind,
        /// As in its [`ResultFeatures`](super::features::ResultFeatures).
        anywhere,
        in_title,
        is_title,
        missing_numbers,
        /// Its share of the search that the box is, that share against the greatest, and the log of that search's users.
        typed,
        typed_behind,
        typed_users,
        /// The same of the searches that start as the box does.
        started,
        started_behind,
        started_users,
        /// Of the search that the box is likeliest to stand for, with its typos mended and its last word finished.
        read,
        read_users,
        /// Of the longest search that is a part of the box, and the share of the box's words in that.
        part,
        part_users,
        part_length,
        /// The log of the weight of all who opened it, and that against the most of any document that was found.
        popularity,
        popularity_behind,
        /// The log of its probability, if that went by its text and its popularity alike.
        by_both,
    }
}

/// So many counts of each kind are read. The rest have too small a share to reach the top.
const MOST_READ: usize = 32;
/// So many documents of each kind are ranked whatever their text.
const MOST_ADDED: usize = 6;
/// One with less than this share of the best one's weight is a stray click, and has to fit the box by its text.
const STRAY: f32 = 0.1;
/// A product's variant that has this share of a search's clicks is wanted in its own right, as a game is for each console.
const OWN_LINE: f32 = 0.2;
/// A part of the box has no more words than this, which bounds the lookups.
const LONGEST_PART: usize = 4;
/// Before the trees, all of one kind's clicks count so many times as much as all of the text's probability.
const BY_SHARE: f32 = 2.0;

/// Where one kind of search has led.
#[derive(Default)]
struct Led {
    /// Documents with their shares, the greatest first.
    shares: Vec<(u32, f32)>,
    users: f32,
}

impl Led {
    /// An owner undoes what a search has taught by blocking or banning it.
    fn new(snapshot: &Snapshot, mut clicked: Vec<Clicked>) -> Self {
        clicked.retain(|clicked| !snapshot.rules().forbids(clicked.search.trim_end(), ""));
        Self { shares: Clicked::shares(&clicked), users: clicked.iter().map(|clicked| clicked.users as f32).sum() }
    }

    fn of(snapshot: &Snapshot, keys: &[String]) -> Self {
        Self::new(snapshot, snapshot.clicks().of(keys.iter().map(String::as_str), MOST_READ))
    }

    fn share(&self, document: u32) -> f32 {
        self.shares.iter().find(|known| known.0 == document).map_or(0.0, |known| known.1)
    }

    fn greatest(&self) -> f32 {
        self.shares.first().map_or(0.0, |best| best.1)
    }

    fn leaders(&self) -> impl Iterator<Item = u32> {
        self.shares.iter().take(MOST_ADDED).filter(|known| known.1 >= STRAY * self.greatest()).map(|known| known.0)
    }
}

/// What people have opened after searches like a box.
#[derive(Default)]
pub struct Opened {
    typed: Led,
    started: Led,
    read: Led,
    part: Led,
    part_length: f32,
    /// The documents that are worth showing for their clicks alone.
    pub leaders: Vec<u32>,
}

impl Opened {
    pub fn new(snapshot: &Snapshot, text: &str, sought: &[Sought]) -> Self {
        let (clicks, mut opened) = (snapshot.clicks(), Self::default());
        let typed = if clicks.exist() { keys(text) } else { Vec::new() };
        if typed.is_empty() {
            return opened;
        }
        let start = typed.join(" ") + if text.ends_with(char::is_whitespace) { " " } else { "" };
        (opened.typed, opened.started) =
            (Led::of(snapshot, &typed), Led::new(snapshot, clicks.under(&start, MOST_READ)));
        let read = sought.first().map(|best| best.keys(snapshot)).unwrap_or_default();
        opened.read = Led::of(snapshot, &read);
        for length in (1..=LONGEST_PART.min(typed.len() - 1)).rev() {
            let parts = [&typed, &read].into_iter().flat_map(|keys| keys.windows(length).take(MOST_TERMS));
            // Of `xbox gta`, the part that fewer people search for says more.
            let known = parts.map(|part| Led::of(snapshot, part)).filter(|led| led.users > 0.0);
            if let Some(part) = known.min_by(|a, b| a.users.total_cmp(&b.users)) {
                (opened.part, opened.part_length) = (part, length as f32 / typed.len() as f32);
                break;
            }
        }
        let part = (opened.part_length >= 0.5).then_some(&opened.part);
        let leaders = [&opened.typed, &opened.started, &opened.read].into_iter().chain(part).flat_map(Led::leaders);
        Self { leaders: leaders.collect(), ..opened }
    }

    /// Whether people who typed just what the box holds went on to a document.
    pub fn follows_box(&self, document: u32) -> bool {
        self.typed.leaders().chain(self.started.leaders()).any(|leader| leader == document)
    }

    /// Whether a document is shown even after another of its family.
    pub fn has_own_line(&self, document: u32) -> bool {
        [&self.typed, &self.started, &self.read].iter().any(|led| led.share(document) >= OWN_LINE)
    }

    /// Describes documents that have these scores by their text. One that too few have opened has only that.
    pub fn describe(&self, snapshot: &Snapshot, scored: &[(&Found, f32)]) -> Vec<ClickFeatures> {
        let popularities: Vec<f32> =
            scored.iter().map(|(found, _)| snapshot.clicks().popularity(found.document)).collect();
        let best = scored.iter().map(|scored| scored.1).fold(f32::MIN, f32::max);
        let most_popular = popularities.iter().copied().fold(0.0, f32::max);
        let (mut all_by_text, mut all_by_both) = (0.0, 0.0);
        for ((_, score), popularity) in scored.iter().zip(&popularities) {
            all_by_text += (score - best).exp();
            all_by_both += (score - best).exp() * (1.0 + popularity);
        }
        let mut all = Vec::with_capacity(scored.len());
        for (&(&Found { document, features: text, .. }, score), popularity) in scored.iter().zip(popularities) {
            let (typed, started, text_behind) =
                (self.typed.share(document), self.started.share(document), score - best);
            all.push(ClickFeatures {
                by_text: text_behind - f32::ln(all_by_text),
                text_behind,
                anywhere: text.anywhere,
                in_title: text.in_title,
                is_title: text.is_title,
                missing_numbers: text.missing_numbers,
                typed,
                typed_behind: typed - self.typed.greatest(),
                typed_users: self.typed.users.ln_1p(),
                started,
                started_behind: started - self.started.greatest(),
                started_users: self.started.users.ln_1p(),
                read: self.read.share(document),
                read_users: self.read.users.ln_1p(),
                part: self.part.share(document),
                part_users: self.part.users.ln_1p(),
                part_length: self.part_length,
                popularity: popularity.ln_1p(),
                popularity_behind: popularity.ln_1p() - most_popular.ln_1p(),
                by_both: text_behind + popularity.ln_1p() - f32::ln(all_by_both),
            });
        }
        all
    }
}

impl ClickFeatures {
    /// Whether the trees have a say. Documents that too few have opened keep their order among themselves.
    pub fn is_clicked(&self) -> bool {
        self.popularity > 0.0
    }

    /// Its score before the trees.
    pub fn prior(&self) -> f32 {
        let share = self.typed + self.started + self.read;
        if share > 0.0 { (self.by_text.exp() + BY_SHARE * share).ln() } else { self.by_text }
    }
}
