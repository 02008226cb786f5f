//! The error model for letters outside ASCII: how often one was typed for another, or too many or few.
//!
//! Accents count as letters of their own, so what is learned of a tone carries over to every vowel.
//! Where nothing has been learned, the language's entry says which letters sound alike and which keys touch.

use std::collections::BTreeMap;

use arrayvec::ArrayVec;
use foldhash::HashMap;
use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::language::{Keys, symbol_of};

/// Stands on one side of a rule that adds or drops a letter.
const NOTHING: char = '\0';
/// Costs in nats where nothing has been learned: of a letter, and of an accent.
const REPLACED: [f32; 2] = [7.2, 5.0];
const EXTRA: [f32; 2] = [7.0, 5.5];
const MISSING: [f32; 2] = [5.0, 4.0];
/// A letter for one that the language's entry likens it to.
const SAME_LETTER: f32 = 3.5;
const SOUNDS_ALIKE: f32 = 4.8;
const NEXT_KEY: f32 = 5.8;
const SWAPPED: f32 = 5.5;
const CARRIED: f32 = 0.3;
/// A letter typed twice, and each time more, as people do for emphasis.
const DOUBLED: f32 = 4.5;
const STRETCHED: f32 = 0.7;
/// Taken off each rule's count and added to its chances, so one odd pair says little.
const DISCOUNT: f32 = 0.6;
const PRIOR_CHANCES: f32 = 30.0;
const LONGEST: usize = 32;

type Letters = ArrayVec<char, LONGEST>;

/// How often each rule applied, by meant and typed letter, and how often each letter was meant.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ConfusionCounts {
    rules: BTreeMap<(char, char), f32>,
    chances: BTreeMap<char, f32>,
}

fn letters(key: &str) -> Option<Letters> {
    let mut letters = Letters::new();
    key.nfd().filter(|&c| c != '\'').try_for_each(|c| letters.try_push(c).ok())?;
    Some(letters)
}

impl ConfusionCounts {
    pub fn is_empty(&self) -> bool {
        self.rules.is_empty()
    }

    /// Counts the rule that turns one word into another, if a single stretch of them differs.
    pub fn add(&mut self, typed: &str, meant: &str, weight: f32) {
        let (Some(typed), Some(meant)) = (letters(typed), letters(meant)) else { return };
        for letter in meant.iter().copied().chain(meant.iter().map(|_| NOTHING)) {
            *self.chances.entry(letter).or_default() += weight;
        }
        let start = typed.iter().zip(&meant).take_while(|(a, b)| a == b).count();
        let end = typed[start..].iter().rev().zip(meant[start..].iter().rev()).take_while(|(a, b)| a == b).count();
        let mut count = |meant, typed| *self.rules.entry((meant, typed)).or_default() += weight;
        match (&typed[start..typed.len() - end], &meant[start..meant.len() - end]) {
            (&[typed], []) => count(NOTHING, typed),
            ([], &[meant]) => count(meant, NOTHING),
            (typed, meant)
                if typed.len() == meant.len() && !typed.iter().rev().eq(meant)
                    || typed.len() == 1 && meant.len() == 1 =>
            {
                typed.iter().zip(meant).filter(|(a, b)| a != b).for_each(|(&typed, &meant)| count(meant, typed));
            }
            _ => {}
        }
    }
}

/// A rule that was learned.
#[derive(Clone, Copy)]
pub struct Confusion {
    pub meant: char,
    pub count: f32,
    /// The probability that the meant letter is typed so, in a word that is mistyped.
    pub probability: f32,
}

/// The rules by their typed letter.
#[derive(Default)]
pub struct Confusions(HashMap<char, Vec<Confusion>>);

/// How far apart two words are.
pub struct Difference {
    pub cost: f32,
    /// The accents that one has and the other lacks.
    pub accents: u32,
}

impl Confusions {
    pub fn new(counts: &ConfusionCounts) -> Self {
        let mut all = Self::default();
        for (&(meant, typed), &count) in counts.rules.iter().filter(|rule| *rule.1 > DISCOUNT) {
            let chances = counts.chances.get(&meant).copied().unwrap_or(count) + PRIOR_CHANCES;
            all.0.entry(typed).or_default().push(Confusion { meant, count, probability: (count - DISCOUNT) / chances });
        }
        all
    }

    /// What a letter has been typed for, in the order of those letters.
    pub fn of(&self, typed: char) -> &[Confusion] {
        self.0.get(&typed).map_or(&[], Vec::as_slice)
    }

    fn cost(&self, meant: char, typed: char, unlearned: f32) -> f32 {
        let rules = self.of(typed);
        let learned = rules.binary_search_by_key(&meant, |rule| rule.meant).map(|at| -rules[at].probability.ln());
        learned.map_or(unlearned, |cost| cost.min(unlearned))
    }

    /// The cheapest way to type `meant` as `typed`, unless either is too long.
    pub fn between(&self, typed: &str, meant: &str, keys: &Keys) -> Option<Difference> {
        let (typed, meant) = (letters(typed)?, letters(meant)?);
        let [typed_symbols, meant_symbols] = [&typed, &meant]
            .map(|letters| letters.iter().map(|&letter| symbol_of(letter)).collect::<ArrayVec<_, LONGEST>>());
        let replaced = |i: usize, j: usize| match (typed_symbols[i], meant_symbols[j]) {
            (Some(t), Some(m)) if t == m => SAME_LETTER,
            (Some(t), Some(m)) if keys.sound_alike(&[t], &[m]) => SOUNDS_ALIKE,
            (Some(t), Some(m)) if keys.are_neighbours(t, m) => NEXT_KEY,
            _ => REPLACED[usize::from(is_combining_mark(typed[i]))],
        };
        let sort = |letter: char| usize::from(is_combining_mark(letter));
        let extra = |at: usize| match typed[..=at] {
            [.., a, b, c] if a == b && b == c => STRETCHED,
            [.., a, b] if a == b => self.cost(NOTHING, b, DOUBLED),
            _ => self.cost(NOTHING, typed[at], EXTRA[sort(typed[at])]),
        };
        let missing: ArrayVec<f32, LONGEST> = meant.iter().map(|&m| self.cost(m, NOTHING, MISSING[sort(m)])).collect();
        let mut best = [[0.0; LONGEST + 1]; LONGEST + 1];
        for j in 0..meant.len() {
            best[0][j + 1] = best[0][j] + missing[j];
        }
        for (i, &t) in typed.iter().enumerate() {
            let extra = extra(i);
            best[i + 1][0] = best[i][0] + extra;
            for (j, &m) in meant.iter().enumerate() {
                let mut cost = f32::min(best[i][j + 1] + extra, best[i + 1][j] + missing[j]);
                if t == m {
                    cost = cost.min(best[i][j]);
                } else if sort(t) == sort(m) && best[i][j] < cost {
                    cost = cost.min(best[i][j] + self.cost(m, t, replaced(i, j)));
                }
                if i > 0 && j > 0 && t == meant[j - 1] && typed[i - 1] == m {
                    cost = cost.min(best[i - 1][j - 1] + SWAPPED);
                }
                // A letter that is missing, extra or wrong takes its accent with it.
                if j > 0 && sort(m) > sort(meant[j - 1]) {
                    cost = cost.min(best[i + 1][j - 1] + missing[j - 1] + CARRIED);
                    cost = cost.min(best[i][j - 1] + REPLACED[0] + CARRIED);
                }
                if i > 0 && sort(t) > sort(typed[i - 1]) {
                    cost = cost.min(best[i - 1][j + 1] + EXTRA[0] + CARRIED);
                    cost = cost.min(best[i - 1][j] + REPLACED[0] + CARRIED);
                }
                best[i + 1][j + 1] = cost;
            }
        }
        let lacked = |ours: &Letters, theirs: &Letters| {
            let mut theirs = theirs.clone();
            let is_lacked = |&accent: &char| {
                theirs.iter().position(|&other| other == accent).map(|at| theirs.swap_remove(at)).is_none()
            };
            ours.iter().copied().filter(|&c| is_combining_mark(c)).filter(is_lacked).count() as u32
        };
        Some(Difference {
            cost: best[typed.len()][meant.len()],
            accents: lacked(&typed, &meant).max(lacked(&meant, &typed)),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_learned_accent_carries_over_to_other_letters() {
        let language = crate::language::Language::built_in();
        let (mut counts, keys) = (ConfusionCounts::default(), language.keys());
        counts.add("mủ", "mũ", 40.0);
        let (learned, unlearned) = (Confusions::new(&counts), Confusions::default());
        assert!(learned.between("vẻ", "vẽ", keys).unwrap().cost < 1.0);
        assert_eq!(unlearned.between("vẻ", "vẽ", keys).unwrap().cost, REPLACED[1]);
        assert!((unlearned.between("дааааа", "да", keys).unwrap().cost - (DOUBLED + 3.0 * STRETCHED)).abs() < 1e-4);
    }
}
