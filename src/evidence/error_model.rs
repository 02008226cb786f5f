//! The error model: how likely it is that one word gets typed as another.
//!
//! It is Brill and Moore's string-to-string model. A rule such as `ph → f` or `l → ll` rewrites
//! up to two letters as up to two, and the ends of the word count as letters, which gives rules
//! their position. A word's cost is that of the cheapest way to cut it into rules.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::confusions::{ConfusionCounts, Confusions};
use crate::text::distance::{is_move, shared_ends};

/// Letters are classes 1 to 26. Then come the edge of the word and every other symbol.
const EDGE: usize = 27;
const OTHER: usize = 28;
const CLASSES: usize = 29;
/// Strings of up to two classes.
const STRINGS: usize = CLASSES * CLASSES;
/// Costs are kept in tenths of a nat.
const UNIT: f32 = 0.1;
const NO_RULE: u8 = u8::MAX;

/// Costs that hold in any alphabet, where nothing has been learned.
const REPLACED: u16 = 72;
const EXTRA: u16 = 70;
const MISSING: u16 = 50;
const SWAPPED: u16 = 55;
const DOUBLING: u16 = 45;
/// Cucerzan and Brill's long-distance move of one letter.
const MOVED: f32 = 8.0;
/// The most that a rule of single letters costs, however rarely it was seen.
const RAREST: u8 = 100;
/// Taken off each rule's count and added to its chances, so one odd pair makes no rule.
const DISCOUNT: f32 = 0.8;
const PRIOR_CHANCES: f32 = 30.0;
/// Words that differ over a longer stretch than this are priced by their distance alone.
const WIDEST: usize = 20;

/// How often each rule applied in pairs of typed and meant words.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct EditCounts {
    /// By meant string and typed string.
    rules: BTreeMap<(u16, u16), f32>,
    /// How often each string stood in a meant word.
    chances: BTreeMap<u16, f32>,
    /// The same for letters outside ASCII. A model stores it after the rest.
    #[serde(skip)]
    pub confusions: ConfusionCounts,
}

#[inline]
fn class(symbol: u8) -> usize {
    match symbol {
        b'a'..=b'z' => usize::from(symbol - b'a') + 1,
        0 => EDGE,
        _ => OTHER,
    }
}

#[inline]
fn string(symbols: &[u8]) -> u16 {
    symbols.iter().fold(0, |string, &symbol| string * CLASSES + class(symbol)) as u16
}

impl EditCounts {
    /// Counts the rules that turn `meant` into `typed`.
    pub fn add(&mut self, typed: &[u8], meant: &[u8], weight: f32) {
        if !typed.iter().chain(meant).all(u8::is_ascii_lowercase) {
            return;
        }
        let (typed, meant) = ([&[0], typed, &[0]].concat(), [&[0], meant, &[0]].concat());
        *self.chances.entry(0).or_default() += weight * (meant.len() - 1) as f32;
        for window in meant.windows(1).chain(meant.windows(2)) {
            *self.chances.entry(string(window)).or_default() += weight;
        }
        let cuts = align(&typed, &meant);
        for (at, &(t, m)) in cuts.iter().enumerate() {
            for &(t_end, m_end) in cuts[at + 1..].iter().take_while(|cut| cut.0 - t <= 2 && cut.1 - m <= 2) {
                if typed[t..t_end] != meant[m..m_end] {
                    *self.rules.entry((string(&meant[m..m_end]), string(&typed[t..t_end]))).or_default() += weight;
                }
            }
        }
    }

    /// Misspells a word by one rule, drawn as often as it was seen to apply.
    pub fn misspell(&self, word: &[u8], random: &mut fastrand::Rng) -> Option<Vec<u8>> {
        let word = [&[0], word, &[0]].concat();
        let mut choices = Vec::new();
        for span in (0..word.len()).flat_map(|at| [at..at + 1, at..at + 2]).filter(|span| span.end <= word.len()) {
            let meant = string(&word[span.clone()]);
            let chances = self.chances.get(&meant).copied().unwrap_or(0.0) + PRIOR_CHANCES;
            choices.extend(
                self.rules
                    .range((meant, 0)..=(meant, u16::MAX))
                    .map(|(rule, count)| (count / chances, span.clone(), rule.1)),
            );
        }
        let mut left = random.f32() * choices.iter().map(|choice| choice.0).sum::<f32>();
        let (_, span, typed) = choices.into_iter().find(|choice| {
            left -= choice.0;
            left <= 0.0
        })?;
        let letters = [usize::from(typed) / CLASSES, usize::from(typed) % CLASSES]
            .into_iter()
            .filter(|class| (1..EDGE).contains(class));
        let typed = word[..span.start]
            .iter()
            .copied()
            .chain(letters.map(|class| b'a' + class as u8 - 1))
            .chain(word[span.end..].iter().copied());
        Some(typed.filter(|&symbol| symbol != 0).collect())
    }

    pub fn is_sound(&self) -> bool {
        self.rules.keys().all(|&(meant, typed)| usize::from(meant.max(typed)) < STRINGS)
    }
}

/// The places, in `typed` and in `meant`, between the steps of a shortest edit script.
fn align(typed: &[u8], meant: &[u8]) -> Vec<(usize, usize)> {
    let mut best = vec![vec![(0, (0, 0)); meant.len() + 1]; typed.len() + 1];
    for (t, m) in (0..=typed.len()).flat_map(|t| (0..=meant.len()).map(move |m| (t, m))).skip(1) {
        let swapped = t > 1 && m > 1 && typed[t - 1] == meant[m - 2] && typed[t - 2] == meant[m - 1];
        let steps =
            [(1, 0), (0, 1), (1, 1), (2, 2)].into_iter().filter(|&(dt, dm)| dt <= t && dm <= m && (dt < 2 || swapped));
        let cost = |(dt, dm): (usize, usize)| best[t - dt][m - dm].0 + u32::from(typed[t - dt..t] != meant[m - dm..m]);
        best[t][m] = steps.map(|step| (cost(step), step)).min_by_key(|step| step.0).unwrap_or_default();
    }
    let back = |&(t, m): &(usize, usize)| (t + m > 0).then(|| (t - best[t][m].1.0, m - best[t][m].1.1));
    let mut cuts: Vec<_> = std::iter::successors(Some((typed.len(), meant.len())), back).collect();
    cuts.reverse();
    cuts
}

/// The cost of every rule, by meant string and typed string.
pub struct ErrorModel {
    costs: Box<[u8]>,
    confusions: Confusions,
}

impl ErrorModel {
    pub const BYTES: usize = STRINGS * STRINGS;

    pub fn new(counts: &EditCounts) -> Self {
        let mut costs = vec![NO_RULE; Self::BYTES].into_boxed_slice();
        for (meant, typed) in (0..CLASSES).flat_map(|meant| (0..CLASSES).map(move |typed| (meant, typed))) {
            let generic = if meant == 0 {
                EXTRA
            } else if typed == 0 {
                MISSING
            } else {
                REPLACED
            };
            let learned = meant != OTHER && typed != OTHER && !counts.rules.is_empty();
            if meant != EDGE && typed != EDGE {
                costs[meant * STRINGS + typed] = if learned { RAREST } else { generic as u8 };
            }
        }
        for (&(meant, typed), &count) in counts.rules.iter().filter(|rule| *rule.1 > DISCOUNT) {
            let chances = counts.chances.get(&meant).copied().unwrap_or(count) + PRIOR_CHANCES;
            let cost = &mut costs[usize::from(meant) * STRINGS + usize::from(typed)];
            *cost = (*cost).min((-((count - DISCOUNT) / chances).ln() / UNIT) as u8);
        }
        Self { costs, confusions: Confusions::new(&counts.confusions) }
    }

    pub fn confusions(&self) -> &Confusions {
        &self.confusions
    }

    /// Minus the log probability of `typed`, given that `meant` was meant and misspelled.
    pub fn cost(&self, typed: &[u8], meant: &[u8]) -> f32 {
        let (start, end) = shared_ends(typed, meant);
        let (t_length, m_length) = (typed.len() - start - end + 2, meant.len() - start - end + 2);
        if t_length.max(m_length) > WIDEST {
            return crate::text::distance::distance(typed, meant) as f32 * f32::from(REPLACED) * UNIT;
        }
        // The stretch that differs with one symbol more on each side, and at each place the
        // strings of one and two symbols that end there.
        let stretch = |word: &[u8], length: usize| {
            let (mut symbols, mut strings) = ([0u8; WIDEST + 1], [[0usize; 2]; WIDEST + 1]);
            for at in 1..=length {
                symbols[at] = word.get((start + at).wrapping_sub(2)).copied().unwrap_or(0);
                strings[at] = [class(symbols[at]), strings[at - 1][0] * CLASSES + class(symbols[at])];
            }
            (symbols, strings)
        };
        let ((t, t_strings), (m, m_strings)) = (stretch(typed, t_length), stretch(meant, m_length));
        let rule = |meant: usize, typed: usize| u16::from(self.costs[meant * STRINGS + typed]);
        let mut best = [[u16::MAX / 2; WIDEST + 1]; WIDEST + 1];
        best[1][1] = 0;
        best[0][0] = 0;
        for i in 1..=t_length {
            let [t1, t2] = t_strings[i];
            for j in 1 + usize::from(i == 1)..=m_length {
                let [m1, m2] = m_strings[j];
                let mut cost = best[i - 1][j - 1] + if t[i] == m[j] { 0 } else { rule(m1, t1) };
                cost = cost.min(best[i - 1][j] + if t[i] == t[i - 1] && t1 == OTHER { DOUBLING } else { rule(0, t1) });
                cost = cost.min(best[i][j - 1] + rule(m1, 0));
                if i > 1 {
                    cost = cost.min(best[i - 2][j - 1] + rule(m1, t2));
                }
                if j > 1 {
                    cost = cost.min(best[i - 1][j - 2] + rule(m2, t1));
                }
                if i > 1 && j > 1 {
                    let swapped = t[i] == m[j - 1] && t[i - 1] == m[j];
                    cost =
                        cost.min(best[i - 2][j - 2] + if swapped { rule(m2, t2).min(SWAPPED) } else { rule(m2, t2) });
                }
                best[i][j] = cost;
            }
        }
        let cost = f32::from(best[t_length][m_length]) * UNIT;
        if cost > MOVED && is_move(typed, meant) { MOVED } else { cost }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::symbols::symbols;

    #[test]
    fn a_learned_rule_carries_over_to_other_words() {
        let mut counts = EditCounts::default();
        counts.add(b"foto", b"photo", 50.0);
        let channel = ErrorModel::new(&counts);
        assert_eq!(channel.cost(b"graph", b"graph"), 0.0);
        assert!(channel.cost(b"grafic", b"graphic") < 1.0);
        assert!(channel.cost(b"gravic", b"graphic") > 9.0);
    }

    #[test]
    fn any_alphabet_has_a_cost_for_each_kind_of_edit() {
        let channel = ErrorModel::new(&EditCounts::default());
        for (typed, expected) in [("лмпа", MISSING), ("лампаа", DOUBLING), ("алмпа", SWAPPED), ("лампв", REPLACED)]
        {
            assert_eq!(channel.cost(&symbols(typed), &symbols("лампа")), f32::from(expected) * UNIT, "{typed}");
        }
    }
}
