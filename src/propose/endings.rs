//! The steps that end a completion: words that the end of the text may be a prefix of.

use super::near::{Among, EDIT};
use super::source::{Source, Tried, Workspace};
use crate::lattice::{Lattice, Step};
use crate::order::Order;
use crate::query::{Ending, Kind, Token};
use crate::snapshot::settings::Stage;
use crate::tables::counts::counted::Side;
use crate::tables::words::vocabulary::{Scope, WordId};
use crate::text::distance::Pattern;
use crate::text::symbols::alphabet;

/// How many of a word's commonest followers are searched.
const FOLLOWERS: usize = 400;
/// How many edits a prefix may hold, by its length.
const EDITS: [u32; 7] = [0, 0, 0, 1, 1, 1, 2];
/// The last words of this many steps give context.
const CONTEXTS: usize = 2;
/// A step that is more nats than this behind the best gives none.
const BEHIND: f32 = 4.0;
/// With a word of this log probability that starts just so, there is little reason to look for
/// lost spaces.
const COMMON: f32 = -11.0;
/// How many places for a lost space are tried, unless the box is plainly right.
const SPLITS: usize = 2;
/// What explaining one letter is worth, when those places are compared.
const LETTER: f32 = 2.5;
/// English fills a list up to this many exact endings.
const FILLED_FROM_ENGLISH: usize = 3;
/// How many words are looked at for each that is wanted.
const LOOKED_AT: usize = 3;
/// Nothing near is looked for once exact endings are this likely in all.
const ENOUGH: f32 = 5e-4;
/// A prefix of this length with no exact ending is also looked up as a whole word.
const NEARLY_WHOLE: usize = 5;
/// How many edits away that word may be.
const WHOLE_REACH: u32 = 3;
/// How many words are taken from each place that is searched, for [`Start::LastToken`].
const LAST_WORDS: usize = 6;
/// How many for any less likely start.
const OTHER_WORDS: usize = 3;

/// Where the last word is taken to start.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Start {
    /// After the text.
    NextWord,
    /// With the last token, which is by far the likeliest.
    LastToken,
    /// Inside the last token, after a lost space.
    Split,
    /// With the token before the last, across a stray space.
    Merged,
}

/// The end of the text, which an ending has to match.
struct Prefix<'a> {
    start: Start,
    offset: usize,
    /// `None` if nothing of the word is typed.
    pattern: Option<Pattern<'a>>,
    /// How many edits it may hold.
    edits: u32,
    last: &'a Token,
}

impl<'a> Prefix<'a> {
    fn exact(lattice: &Lattice<'a>, start: Start, offset: usize) -> Option<Self> {
        let query = lattice.query();
        let pattern = if start == Start::NextWord { None } else { Some(Pattern::new(&query.symbols()[offset..])?) };
        Some(Self { start, offset, pattern, edits: 0, last: query.tokens().last()? })
    }

    fn with_typos(lattice: &Lattice<'a>, start: Start, offset: usize) -> Option<Self> {
        let mut prefix = Self::exact(lattice, start, offset)?;
        if prefix.last.kind() != Kind::Fixed {
            prefix.edits = EDITS[(lattice.query().symbols().len() - offset).min(EDITS.len() - 1)];
        }
        Some(prefix)
    }

    /// How many words to take from each place that is searched.
    fn most(&self) -> usize {
        if self.start == Start::LastToken { LAST_WORDS } else { OTHER_WORDS }
    }
}

#[derive(Default)]
pub struct Endings {
    /// Offsets, each with a word before it or with none.
    tried: Tried<(usize, Option<WordId>)>,
}

impl Source for Endings {
    fn for_round(&mut self, work: &mut Workspace) {
        let query = work.lattice.query();
        let last = match (query.ending(), query.tokens().last()) {
            (Ending::InWord, Some(last)) => last,
            (Ending::BeforeWord, _) => {
                return self.add(work, Prefix::exact(work.lattice, Start::NextWord, query.symbols().len()));
            }
            _ => return,
        };
        let first = work.lattice.steps().len();
        self.add(work, Prefix::with_typos(work.lattice, Start::LastToken, last.span().start));
        if last.kind() != Kind::Word || !work.lattice.snapshot().runs(Stage::Spacing) {
            return;
        }
        let is_common = |step: &Step| step.signals().edits == 0.0 && step.signals().frequency > COMMON;
        let is_plain = work.lattice.steps()[first..].iter().any(is_common);
        for (rank, offset) in splits(work.lattice, last, if is_plain { 1 } else { SPLITS }).into_iter().enumerate() {
            // To look for a typo too takes far longer, so only the best place gets that.
            let prefix = if is_plain || rank > 0 { Prefix::exact } else { Prefix::with_typos };
            self.add(work, prefix(work.lattice, Start::Split, offset));
        }
        if last.joins() {
            let previous = query.tokens().len() - 2;
            let prefix = if work.suspects[previous] { Prefix::with_typos } else { Prefix::exact };
            self.add(work, prefix(work.lattice, Start::Merged, query.tokens()[previous].span().start));
        }
    }
}

impl Endings {
    fn add(&mut self, work: &mut Workspace, prefix: Option<Prefix>) {
        let Some(prefix) = prefix else { return };
        for before in words_before(work.lattice, prefix.offset) {
            if self.tried.insert((prefix.offset, Some(before))) && work.lattice.snapshot().runs(Stage::Context) {
                add_followers(work.lattice, &prefix, before);
            }
        }
        if self.tried.insert((prefix.offset, None)) {
            add_commonest(work, &prefix);
        }
    }
}

/// The best offsets inside the last token at which some reading ends.
fn splits(lattice: &Lattice, last: &Token, most: usize) -> Vec<usize> {
    let mut ends: Vec<(f32, usize)> = Vec::new();
    for step in lattice.steps() {
        let (span, signals) = (step.span(), step.signals());
        if span.end > last.span().start && span.end < last.span().end && span.len() >= 2 {
            ends.push((signals.frequency - signals.channel + LETTER * span.len() as f32, span.end));
        }
    }
    ends.best_first(|end| end.0);
    let mut chosen = Vec::new();
    for (_, end) in ends {
        if chosen.len() < most && !chosen.contains(&end) {
            chosen.push(end);
        }
    }
    chosen
}

/// The last words of the best steps that end at `offset`.
fn words_before(lattice: &Lattice, offset: usize) -> Vec<WordId> {
    let ends_here = |step: &&Step| step.span().end == offset && step.last_word() != WordId::UNKNOWN;
    let mut steps: Vec<&Step> = lattice.steps().iter().filter(ends_here).collect();
    steps.best_first(|step| step.merit());
    let good = steps.iter().take(CONTEXTS).filter(|step| step.merit() >= steps[0].merit() - BEHIND);
    good.map(|step| step.last_word()).collect()
}

/// Adds a word as an ending if it is of the sort that was being typed, and tells whether it is in.
fn add_ending(lattice: &mut Lattice, prefix: &Prefix, word: WordId) -> bool {
    let Some(pattern) = &prefix.pattern else { return lattice.add_ending(prefix.offset, word, 0).is_some() };
    let (vocabulary, last) = (lattice.snapshot().vocabulary(), prefix.last);
    let (traits, symbols) = (vocabulary.traits(word), vocabulary.symbols(word));
    let (edits, typed) = if symbols.starts_with(pattern.symbols()) {
        (0, pattern.symbols().len())
    } else {
        pattern.prefix_distance(symbols)
    };
    // Symbols cannot tell `ø` from every letter of another alphabet, but the keys can.
    vocabulary.alphabet(word) == alphabet(last.key())
        && (edits == 0 || word.is_own() || lattice.snapshot().evidence().is_listed(word))
        && (edits == 0 || traits.is_correction() && (last.kind() == Kind::Address) == traits.is_address())
        && (last.kind() != Kind::Fixed || vocabulary.text(word).starts_with(last.key()))
        && lattice.add_ending(prefix.offset, word, typed).is_some()
}

/// Adds the likeliest words that follow `before` and start like the prefix.
fn add_followers(lattice: &mut Lattice, prefix: &Prefix, before: WordId) {
    let (evidence, vocabulary) = (lattice.snapshot().evidence(), lattice.snapshot().vocabulary());
    let by_edits: [f32; 3] = std::array::from_fn(|edits| (-EDIT * edits as f32).exp());
    let head_of = |word: WordId| vocabulary.head(word);
    // Ties go by spelling, since word numbers depend on when a word came.
    let is_ahead = |a: &(f32, WordId), b: &(f32, WordId)| {
        let by_head = || head_of(a.1).cmp(&head_of(b.1));
        b.0.total_cmp(&a.0).then_with(by_head).then_with(|| vocabulary.text(a.1).cmp(vocabulary.text(b.1))).is_lt()
    };
    let (pattern, most) = (prefix.pattern.as_ref(), prefix.most());
    let may_start = |word: WordId| pattern.is_none_or(|pattern| pattern.may_start(head_of(word), prefix.edits));

    let mut best: Vec<(f32, WordId)> = Vec::with_capacity(most + 1);
    for text in evidence.texts() {
        let followers = text.neighbours(before, Side::After);
        let total = followers.total().max(1) as f32;
        followers.each(FOLLOWERS, may_start, |word, count| {
            let share = count as f32 / total;
            if best.get(most - 1).is_some_and(|last| share < last.0) {
                return;
            }
            let edits = pattern.map_or(0, |pattern| pattern.prefix_distance(vocabulary.symbols(word)).0);
            if edits <= prefix.edits {
                let found = (share * by_edits[edits as usize], word);
                best.insert(best.partition_point(|other| is_ahead(other, &found)), found);
                best.truncate(most);
            }
        });
    }
    for (_, word) in best {
        add_ending(lattice, prefix, word);
    }
}

/// Adds the commonest words that start like the prefix, exactly and then nearly.
fn add_commonest(work: &mut Workspace, prefix: &Prefix) {
    let Some(symbols) = prefix.pattern.as_ref().map(Pattern::symbols) else { return };
    let is_last_token = prefix.start == Start::LastToken;
    let scope = |is_wide| if is_wide { Scope::WithBuiltIn } else { Scope::Own };
    let (exact, mass) = add_exact(work.lattice, prefix, symbols, scope(is_last_token));
    if prefix.edits == 0 || mass >= ENOUGH {
        return;
    }
    let is_stuck = exact == 0 && is_last_token;
    add_near(work.lattice, prefix, symbols, scope(is_stuck));
    // Two edits from a prefix is too wide to walk, but a nearly whole word can be found.
    if is_stuck && symbols.len() >= NEARLY_WHOLE {
        for near in work.lookups.near(symbols, WHOLE_REACH, Among::Own, prefix.last).into_iter().take(OTHER_WORDS) {
            add_ending(work.lattice, prefix, near.word);
        }
    }
}

/// Adds words that start with `symbols`, and gives their number and their probability in all.
fn add_exact(lattice: &mut Lattice, prefix: &Prefix, symbols: &[u8], scope: Scope) -> (usize, f32) {
    let (evidence, mut count, mut mass) = (lattice.snapshot().evidence(), 0, 0.0);
    for tier in evidence.vocabulary().tiers(scope) {
        let wanted = if tier.is_own() { prefix.most() } else { FILLED_FROM_ENGLISH.saturating_sub(count) };
        if wanted == 0 {
            continue;
        }
        let words = tier.starting(symbols).take(LOOKED_AT * prefix.most());
        let words = words.filter_map(|word| evidence.found(word));
        for word in words.filter(|&word| add_ending(lattice, prefix, word)).take(wanted) {
            count += 1;
            mass += evidence.probability(word);
        }
    }
    (count, mass)
}

/// Adds words that start one edit from `symbols`.
fn add_near(lattice: &mut Lattice, prefix: &Prefix, symbols: &[u8], scope: Scope) {
    let (evidence, wanted, mut count) = (lattice.snapshot().evidence(), prefix.most() * 3 / 4, 0);
    for tier in evidence.vocabulary().tiers(scope) {
        if !tier.is_own() && count > 0 {
            continue;
        }
        let words = tier.starting_near(symbols).take(LOOKED_AT * prefix.most());
        let words = words.filter(|&word| !evidence.vocabulary().symbols(word).starts_with(symbols));
        let words = words.filter_map(|word| evidence.found(word));
        count += words.filter(|&word| add_ending(lattice, prefix, word)).take(wanted).count();
    }
}
