//! Far words that sound like the typed one (MaxPaths §2.1): `physics` for `fisiks`.

use super::source::{Focus, Source, Workspace, fits};
use crate::tables::words::vocabulary::{Scope, WordId};
use crate::text::distance::Pattern;
use crate::text::phonetic;

const SHORTEST: usize = 4;
/// How many words of one sound a wide search looks at.
const WIDE: usize = 24;
/// How many a narrow search looks at.
const NARROW: usize = 8;
/// How many of the index's words a wide search takes for their frequency alone.
const COMMONEST_OWN: usize = 4;
/// How many English words it takes so.
const COMMONEST_ENGLISH: usize = 1;

pub struct Sound;

impl Source for Sound {
    /// Adds words of the token's sound, and marks all of its steps that have that sound.
    fn for_token(&mut self, work: &mut Workspace, focus: &Focus) {
        if !focus.is_unsettled_word() {
            return;
        }
        let (token, vocabulary) = (focus.token, work.lattice.snapshot().vocabulary());
        let (symbols, is_wide) = (work.lattice.query().symbols_of(token), work.needs_wide_search(focus.at));
        let mut sound = if token.word() == WordId::UNKNOWN { 0 } else { vocabulary.sound(token.word()) };
        if sound == 0 && is_wide {
            sound = phonetic::sound(symbols);
        }
        let Some(pattern) = Pattern::new(symbols).filter(|_| sound != 0) else { return };
        if symbols.len() >= SHORTEST && (is_wide || !focus.unmet.is_empty()) {
            add_sound_alikes(work, focus, sound, &pattern);
        }
        for step in focus.first_step..work.lattice.steps().len() {
            if matches!(*work.lattice.step(step).words(), [word] if vocabulary.sound(word) == sound) {
                work.lattice.adjust(step, |signals| signals.sounds_alike = 1.0);
            }
        }
    }
}

/// Adds those that fit an unmet neighbour, and in a wide search the commonest.
fn add_sound_alikes(work: &mut Workspace, focus: &Focus, sound: u32, pattern: &Pattern) {
    let (evidence, is_wide) = (work.lattice.snapshot().evidence(), work.needs_wide_search(focus.at));
    let scope = if focus.token.is_known() { Scope::Own } else { Scope::WithBuiltIn };
    for tier in evidence.vocabulary().tiers(scope) {
        let is_near = |&word: &WordId| {
            pattern.distance(evidence.vocabulary().symbols(word)) as usize <= pattern.symbols().len() / 2 + 1
        };
        let alike = tier.sounding(sound).take(if is_wide { WIDE } else { NARROW }).filter(is_near);
        let commonest = if tier.is_own() { COMMONEST_OWN } else { COMMONEST_ENGLISH };
        for (rank, word) in alike.enumerate() {
            let is_wanted = (is_wide && rank < commonest) || (word.is_own() && fits(evidence, word, &focus.unmet));
            if is_wanted && let Some(word) = evidence.found(word) {
                work.lattice.add(focus.token.span(), &[word]);
            }
        }
    }
}
