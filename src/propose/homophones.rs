//! Characters that sound or look like the typed one: `脱发` for `拖发`. Most typos in Chinese are these,
//! since an input method offers every character of a syllable.

use unicode_normalization::UnicodeNormalization;

use super::source::{Focus, Source, TokenState, Workspace};
use crate::lattice::Lattice;
use crate::order::Order;
use crate::query::{Kind, Token};
use crate::tables::counts::counted::Side;
use crate::tables::words::vocabulary::WordId;
use crate::text::han::{self, Resemblance};

/// The probability of typing a character for one of the same syllable. What was learned of the two adds to it.
const SAME_SOUND: f32 = 2e-3;
/// The probability for one of a near syllable.
const NEAR_SOUND: f32 = 4e-4;
/// The probability for one that agrees in a code of its shape.
const LIKE_SHAPE: f32 = 3e-4;
/// A character is taken as right if it has been seen this often between its two neighbours.
const ATTESTED: u32 = 3;
/// How many characters are added for their context.
const MOST_STEPS: usize = 5;
/// How many nats worse than the typed one they may score, since the ranker knows more than this score.
const MARGIN: f32 = 9.0;
/// How many of two neighbours' likeliest characters are tried together, as an input method errs by the word.
const TRIED_IN_PAIRS: usize = 40;
/// How many such pairs are added.
const MOST_PAIRS: usize = 3;
/// Two characters are tried together only if the product of their ranks is at most this.
const RANKS_IN_PAIRS: usize = 80;
/// Stands for the log probability of a character that no text has.
const UNKNOWN: f32 = -16.0;
/// Hiragana and katakana.
const KANA: std::ops::RangeInclusive<char> = '\u{3041}'..='\u{30FA}';

#[derive(Clone, Copy)]
struct Alike {
    word: WordId,
    resemblance: Resemblance,
    /// How often it was meant by the typed one in training.
    count: f32,
    cost: f32,
    /// Its log probability less the cost.
    merit: f32,
}

#[derive(Default)]
pub struct Homophones {
    /// The last token that was in doubt, and its likeliest characters.
    last: Option<(usize, Vec<Alike>)>,
}

impl Source for Homophones {
    fn for_token(&mut self, work: &mut Workspace, focus: &Focus) {
        if focus.token.kind() != Kind::Unspaced || focus.state == TokenState::Unfinished {
            return;
        }
        let (query, evidence) = (work.lattice.query(), work.lattice.snapshot().evidence());
        let [left, right] = [Side::Before, Side::After].map(|side| query.word_beside(focus.at, side));
        let typed = focus.token.word();
        let is_attested = |(left, right)| evidence.texts().any(|text| text.count([left, typed, right]) >= ATTESTED);
        if left.zip(right).is_some_and(is_attested) || !work.lookups.spend() {
            return;
        }
        let mut all = alike(work.lattice, focus.token);
        let lift = |word| {
            left.map_or(0.0, |left| work.lattice.edge(left, word).lift)
                + right.map_or(0.0, |right| work.lattice.edge(word, right).lift)
        };
        let least =
            if focus.token.is_known() { focus.token.probability().ln() + lift(typed) } else { UNKNOWN } - MARGIN;
        let fits = |word| {
            left.is_some_and(|left| evidence.is_seen([left, word]))
                || right.is_some_and(|right| evidence.is_seen([word, right]))
        };
        let may_fit = all.iter().filter(|alike| fits(alike.word) || !focus.token.is_known());
        let mut scored: Vec<(f32, Alike)> = may_fit.map(|alike| (alike.merit + lift(alike.word), *alike)).collect();
        scored.best_first(|scored| scored.0);
        for (_, alike) in scored.iter().take(MOST_STEPS).filter(|scored| scored.0 > least) {
            add(work.lattice, focus.token, alike);
        }

        all.best_first(|alike| alike.merit);
        all.truncate(TRIED_IN_PAIRS);
        if let Some((at, earlier)) = self.last.replace((focus.at, all.clone())).filter(|last| last.0 + 1 == focus.at) {
            add_pairs(work.lattice, [&query.tokens()[at], focus.token], [&earlier, &all]);
        }
    }
}

/// A word typed by its sound is often wrong in both characters, so neither fits the other as typed.
fn add_pairs(lattice: &mut Lattice, tokens: [&Token; 2], [earlier, later]: [&[Alike]; 2]) {
    let evidence = lattice.snapshot().evidence();
    let mut pairs = Vec::new();
    for (rank, first) in (1..).zip(earlier) {
        let later = &later[..later.len().min(RANKS_IN_PAIRS / rank)];
        for second in later.iter().filter(|second| evidence.is_seen([first.word, second.word])) {
            pairs.push((first.merit + second.merit + lattice.edge(first.word, second.word).lift, first, second));
        }
    }
    pairs.best_first(|pair| pair.0);
    for (_, first, second) in pairs.into_iter().take(MOST_PAIRS) {
        add(lattice, tokens[0], first);
        add(lattice, tokens[1], second);
    }
}

fn add(lattice: &mut Lattice, token: &Token, alike: &Alike) {
    if let Some(step) = lattice.add(token.span(), &[alike.word]).filter(|&step| !lattice.step(step).is_typed()) {
        lattice.adjust(step, |signals| {
            (signals.respelled, signals.edits, signals.channel) = (1.0, 1.0, alike.cost);
            (signals.sounds_alike, signals.looks_alike) = (alike.resemblance.sound, alike.resemblance.shape);
            signals.confused = alike.count.ln_1p();
        });
    }
}

/// The index's characters that may have been meant by a token.
fn alike(lattice: &Lattice, token: &Token) -> Vec<Alike> {
    let (evidence, Some(typed)) = (lattice.snapshot().evidence(), token.key().chars().next()) else {
        return Vec::new();
    };
    let mut others = if KANA.contains(&typed) { near_kana(typed) } else { han::resembling(typed) };
    let confusions = lattice.errors().confusions().of(typed);
    for confusion in confusions {
        if let Err(at) = others.binary_search_by_key(&confusion.meant, |other| other.0) {
            others.insert(at, (confusion.meant, Resemblance::default()));
        }
    }
    let mut all = Vec::new();
    for (other, resemblance) in others {
        let mut key = [0; 4];
        let word = evidence.vocabulary().find(other.encode_utf8(&mut key));
        let frequency = evidence.probability(word);
        if frequency > 0.0 {
            let learned = confusions.binary_search_by_key(&other, |rule| rule.meant).ok().map(|at| confusions[at]);
            let by_sound = if resemblance.sound == 1.0 { SAME_SOUND } else { NEAR_SOUND * resemblance.sound.ceil() };
            let cost = -(by_sound + LIKE_SHAPE * resemblance.shape + learned.map_or(0.0, |rule| rule.probability)).ln();
            all.push(Alike {
                word,
                resemblance,
                count: learned.map_or(0.0, |rule| rule.count),
                cost,
                merit: frequency.ln() - cost,
            });
        }
    }
    all
}

/// The kana that differ from one only in voicing or in size, in order.
fn near_kana(typed: char) -> Vec<(char, Resemblance)> {
    const SMALL: &str = "ぁぃぅぇぉっゃゅょゎァィゥェォッャュョヮ";
    let plain = |kana: char| kana.nfd().next().map(|base| base as u32 + u32::from(SMALL.contains(base)));
    let near = KANA
        .filter(|&other| other != typed && (other as u32).abs_diff(typed as u32) <= 2 && plain(other) == plain(typed));
    near.map(|other| (other, Resemblance { sound: 1.0, shape: 1.0 })).collect()
}
