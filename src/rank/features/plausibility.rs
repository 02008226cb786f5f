//! What speaks for a word that the index seldom or never has: the language at large, regular
//! endings, and being made of two words.

use super::fit::Fit;
use super::surroundings::Window;
use crate::evidence::background;
use crate::snapshot::Snapshot;
use crate::tables::words::vocabulary::WordId;
use crate::text::segments::segments;
use crate::text::words::is_unspaced;

/// Stands for the probability of a word that a background lacks, and for a share that is 0.
const ABSENT: f32 = 1e-9;
/// A word that is likelier than this needs no kin to speak for it.
const RARE: f32 = 2e-5;
/// A shorter word has kin by chance.
const SHORTEST_WITH_KIN: usize = 4;
/// The fewest symbols in a part of a compound.
const SHORTEST_PART: usize = 3;

pub fn add_background(fit: &mut Fit, snapshot: &Snapshot, word: WordId) {
    let (vocabulary, own) = (snapshot.vocabulary(), snapshot.kinds().background());
    if vocabulary.language().has_built_in_words() || !own.rarities().is_empty() {
        let english = Some(vocabulary.built_in_grade(word).rarity).filter(|&rarity| rarity > 0);
        fit.background = english.map_or(ABSENT, background::probability).max(own.of(word)).ln();
    }
}

pub fn add_kin(fit: &mut Fit, snapshot: &Snapshot, window: &Window, word: WordId, symbols: &[u8]) {
    let (evidence, vocabulary) = (snapshot.evidence(), snapshot.vocabulary());
    if symbols.len() < SHORTEST_WITH_KIN || evidence.probability(word) > RARE {
        return;
    }
    let (mut best, mut sum, mut mass, mut beside) = (ABSENT, 0.0, ABSENT, 0u32);
    snapshot.morphology().kin(vocabulary, symbols, |other, share| {
        let Some(kin) = evidence.spellings(other).next() else { return };
        (best, sum, mass) = (best.max(share), sum + share, mass + share * evidence.probability(kin));
        beside += u32::from(window.left().is_some_and(|left| evidence.is_seen([left, kin])));
        beside += u32::from(window.right().is_some_and(|right| evidence.is_seen([kin, right])));
    });
    (fit.regular, fit.kin, fit.kin_frequency, fit.kin_beside) = (best.ln(), sum, mass.ln(), beside as f32);

    let (mut compound, mut suffixed) = (ABSENT, ABSENT * ABSENT);
    let Some(built) = vocabulary.own().next() else { return };
    built.at_start(symbols, |length, left| {
        if length > SHORTEST_PART {
            suffixed =
                suffixed.max(evidence.probability(left) * snapshot.morphology().suffix_share(&symbols[length..]));
        }
        if length >= SHORTEST_PART && symbols.len() - length >= SHORTEST_PART {
            let right =
                evidence.spellings(&symbols[length..]).map(|right| evidence.probability(right)).fold(0.0, f32::max);
            compound = compound.max(evidence.probability(left).min(right));
        }
    });
    (fit.compound, fit.stem_and_ending) = (compound.ln(), suffixed.ln());
}

/// In a script with no spaces, how a dictionary cuts the characters and their neighbours into words.
pub fn add_segments(fit: &mut Fit, snapshot: &Snapshot, window: &Window) {
    /// Stands for a character that the index lacks, and is in no word.
    const RARE_CHARACTER: &str = "龘";
    let (mut text, mut start) = (String::new(), 0);
    for (at, &word) in window.words.iter().enumerate() {
        start = if at == window.inside.start { text.len() } else { start };
        let key = if word == WordId::UNKNOWN { RARE_CHARACTER } else { snapshot.vocabulary().text(word) };
        text.push_str(if key.starts_with(is_unspaced) { key } else { " " });
    }
    let all = segments(&text);
    fit.segments = all.len() as f32;
    fit.segment_length =
        all.iter().find(|bytes| bytes.contains(&start)).map_or(0, |bytes| text[bytes.clone()].chars().count()) as f32;
}
