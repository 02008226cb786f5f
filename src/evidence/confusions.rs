//! The error model for letters outside ASCII: how often one was typed for another, or too many or few.
//!
//! Accents count as letters of their own, so what is learned of a tone carries over to every vowel.
//! Where nothing has been learned, the language's entry says which letters sound alike and which keys touch.

use std::collections::BTreeMap;

use arrayvec::ArrayVec;
use foldhash::HashMap;
use serde::{Deserialize, Serialize};
use unicode_normalization::char::is_combining_mark;

use crate::language::{Keys, symbol_of};
use crate::text::words::decompose;

/// Stands on one side of a rule that adds or drops a letter.
const NOTHING: char = '\0';
/// The cost in nats of typing one for another, where nothing has been learned: `[letter, accent]`.
const REPLACED: [f32; 2] = [7.2, 5.0];
/// The cost of a stray `[letter, accent]`.
const EXTRA: [f32; 2] = [7.0, 5.5];
/// The cost of leaving out a `[letter, accent]`, which is the commonest slip.
const MISSING: [f32; 2] = [5.0, 4.0];
/// The cost of a letter for another form of itself.
const SAME_LETTER: f32 = 3.5;
/// The cost of a letter for one that the language's entry says sounds like it.
const SOUNDS_ALIKE: f32 = 4.8;
/// The cost of a letter for one whose key touches its own.
const NEXT_KEY: f32 = 5.8;
/// The cost of two letters in the wrong order.
const SWAPPED: f32 = 5.5;
/// What an accent adds to the cost of an edit to its letter. The two go together, so it is no second edit.
const CARRIED: f32 = 0.3;
/// The cost of a letter that is typed twice.
const DOUBLED: f32 = 4.5;
/// The cost of each time more, as in `дааааа`, which people do for emphasis.
const STRETCHED: f32 = 0.7;
/// Taken off each rule's count, so that one odd pair says little.
const DISCOUNT: f32 = 0.6;
/// Added to each rule's chances, so that a rare letter's slip is not taken for the rule.
const PRIOR_CHANCES: f32 = 30.0;
/// The most letters and accents of a word that is priced here, so that its rows fit on the stack.
const MOST_LETTERS: usize = 32;

type Letters = ArrayVec<char, MOST_LETTERS>;

/// How often each rule applied, by meant and typed letter, and how often each letter was meant.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ConfusionCounts {
    rules: BTreeMap<(char, char), f32>,
    chances: BTreeMap<char, f32>,
}

fn letters(key: &str) -> Option<Letters> {
    let (mut letters, mut fit) = (Letters::new(), true);
    decompose(key, |c| fit &= c == '\'' || letters.try_push(c).is_ok());
    fit.then_some(letters)
}

fn is_accent(letter: char) -> bool {
    matches!(letter, '\u{300}'..='\u{36F}') || (!letter.is_ascii() && is_combining_mark(letter))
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
    cost: f32,
}

/// The cost of a meant letter by the `rules` of a typed one, unless what holds `unlearned` is less.
fn priced(rules: &[Confusion], meant: char, unlearned: f32) -> f32 {
    rules.binary_search_by_key(&meant, |rule| rule.meant).map_or(unlearned, |at| rules[at].cost.min(unlearned))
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
            let probability = (count - DISCOUNT) / chances;
            all.0.entry(typed).or_default().push(Confusion { meant, count, probability, cost: -probability.ln() });
        }
        all
    }

    /// What a letter has been typed for, in the order of those letters.
    pub fn of(&self, typed: char) -> &[Confusion] {
        self.0.get(&typed).map_or(&[], Vec::as_slice)
    }

    /// The cheapest way to type `meant` as `typed`, unless either is too long.
    pub fn between(&self, typed: &str, meant: &str, keys: &Keys) -> Option<Difference> {
        let (typed, meant) = (letters(typed)?, letters(meant)?);
        // Each letter's sort, which is 1 for an accent, and its symbol.
        let [typed_sorts, meant_sorts] = [&typed, &meant].map(|letters| {
            letters.iter().map(|&letter| usize::from(is_accent(letter))).collect::<ArrayVec<_, MOST_LETTERS>>()
        });
        let symbol = |&letter: &char| if matches!(letter, '\u{300}'..='\u{36F}') { None } else { symbol_of(letter) };
        let [typed_symbols, meant_symbols] =
            [&typed, &meant].map(|letters| letters.iter().map(symbol).collect::<ArrayVec<_, MOST_LETTERS>>());
        let replaced = |i: usize, j: usize| match (typed_symbols[i], meant_symbols[j]) {
            (Some(t), Some(m)) if t == m => SAME_LETTER,
            (Some(t), Some(m)) if keys.sound_alike(&[t], &[m]) => SOUNDS_ALIKE,
            (Some(t), Some(m)) if keys.are_neighbours(t, m) => NEXT_KEY,
            _ => REPLACED[typed_sorts[i]],
        };
        let for_nothing = self.of(NOTHING);
        let missing: ArrayVec<f32, MOST_LETTERS> =
            meant.iter().zip(&meant_sorts).map(|(&m, &sort)| priced(for_nothing, m, MISSING[sort])).collect();
        // The least costs up to each meant letter: with this typed one, and with the last.
        let [mut row, mut last] = [[0.0; MOST_LETTERS + 1]; 2];
        for j in 0..meant.len() {
            row[j + 1] = row[j] + missing[j];
        }
        for (i, &t) in typed.iter().enumerate() {
            let earlier = std::mem::replace(&mut last, row);
            let rules = self.of(t);
            let extra = match typed[..=i] {
                [.., a, b, c] if a == b && b == c => STRETCHED,
                [.., a, b] if a == b => priced(rules, NOTHING, DOUBLED),
                _ => priced(rules, NOTHING, EXTRA[typed_sorts[i]]),
            };
            row[0] = last[0] + extra;
            for (j, &m) in meant.iter().enumerate() {
                let mut cost = f32::min(last[j + 1] + extra, row[j] + missing[j]);
                if t == m {
                    cost = cost.min(last[j]);
                } else if typed_sorts[i] == meant_sorts[j] && last[j] < cost {
                    cost = cost.min(last[j] + priced(rules, m, replaced(i, j)));
                }
                if i > 0 && j > 0 && t == meant[j - 1] && typed[i - 1] == m {
                    cost = cost.min(earlier[j - 1] + SWAPPED);
                }
                // A letter that is missing, extra or wrong takes its accent with it.
                if j > 0 && meant_sorts[j] > meant_sorts[j - 1] {
                    cost = cost.min(row[j - 1] + missing[j - 1] + CARRIED).min(last[j - 1] + REPLACED[0] + CARRIED);
                }
                if i > 0 && typed_sorts[i] > typed_sorts[i - 1] {
                    cost = cost.min(earlier[j + 1] + EXTRA[0] + CARRIED).min(earlier[j] + REPLACED[0] + CARRIED);
                }
                row[j + 1] = cost;
            }
        }
        let lacked = |ours: &Letters, theirs: &Letters| {
            let mut theirs = theirs.clone();
            let is_lacked = |&accent: &char| {
                theirs.iter().position(|&other| other == accent).map(|at| theirs.swap_remove(at)).is_none()
            };
            ours.iter().copied().filter(|&c| is_accent(c)).filter(is_lacked).count() as u32
        };
        Some(Difference { cost: row[meant.len()], accents: lacked(&typed, &meant).max(lacked(&meant, &typed)) })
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
