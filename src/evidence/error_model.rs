//! The error model: how likely it is that one word gets typed as another.
//!
//! It is Brill and Moore's string-to-string model. A rule such as `ph → f` or `l → ll` rewrites
//! up to two letters as up to two, and the ends of the word count as letters, which gives rules
//! their position. A word's cost is that of the cheapest way to cut it into rules.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::confusions::{ConfusionCounts, Confusions};
use crate::text::distance::{is_move, shared_ends};

/// The class of a word's edge. The letters are classes 1 to 26.
const EDGE: usize = 27;
/// The class of every other symbol.
const OTHER: usize = 28;
/// How many classes there are, with 0 for no symbol.
const CLASSES: usize = 29;
/// Strings of up to two classes.
const STRINGS: usize = CLASSES * CLASSES;
/// Costs are kept in tenths of a nat.
const UNIT: f32 = 0.1;
/// Stands for the cost of an edit that was never learned.
const NO_RULE: u8 = u8::MAX;

/// The cost of one letter for another, where nothing has been learned. It holds in any alphabet, as the next four do.
const REPLACED: u16 = 72;
/// The cost of a stray letter.
const EXTRA: u16 = 70;
/// The cost of leaving a letter out, which is commoner.
const MISSING: u16 = 50;
/// The cost of two letters in the wrong order.
const SWAPPED: u16 = 55;
/// The cost of a letter that is typed twice.
const DOUBLING: u16 = 45;
/// Cucerzan and Brill's long-distance move of one letter.
const MOVED: f32 = 8.0;
/// The most that a rule of single letters costs, however rarely it was seen.
const RAREST: u8 = 100;
/// Taken off each rule's count, so that one odd pair makes no rule.
const DISCOUNT: f32 = 0.8;
/// Added to each rule's chances, so that a slip in a rare pair of letters is not taken for the rule.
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
    /// The same for letters outside ASCII.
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

/// A symbol of a word and the one before it, and the strings of one and of two symbols that end there.
#[derive(Clone, Copy, Default)]
struct Position {
    symbol: u8,
    before: u8,
    one: u16,
    two: u16,
}

impl Position {
    #[inline]
    fn then(self, symbol: u8) -> Self {
        let one = class(symbol) as u16;
        Self { symbol, before: self.symbol, one, two: self.one * CLASSES as u16 + one }
    }
}

/// One typed symbol in the table of costs, which is filled a meant symbol at a time.
#[derive(Clone, Copy)]
struct Column {
    typed: Position,
    /// The cost of its having been typed for nothing.
    extra: u16,
    /// The least cost up to here in the last row, and in the row before that.
    last: u16,
    earlier: u16,
}

const UNREACHED: u16 = u16::MAX / 2;

impl Default for Column {
    fn default() -> Self {
        Self { typed: Position::default(), extra: 0, last: UNREACHED, earlier: UNREACHED }
    }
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
        // The stretch that differs, with one symbol more on each side.
        let place = |word: &[u8], at: usize, before: Position| {
            before.then(word.get((start + at).wrapping_sub(2)).copied().unwrap_or(0))
        };
        let mut columns = [Column::default(); WIDEST + 1];
        for at in 1..=t_length {
            let here = place(typed, at, columns[at - 1].typed);
            let is_doubled = here.symbol == here.before && usize::from(here.one) == OTHER;
            columns[at].typed = here;
            columns[at].extra = if is_doubled { DOUBLING } else { self.costs[usize::from(here.one)].into() };
        }
        columns[0].last = 0;
        let mut here = Position::default();
        for row in 1..=m_length {
            here = place(meant, row, here);
            self.next_row(&mut columns[..=t_length], here, row == 1);
        }
        let cost = f32::from(columns[t_length].last) * UNIT;
        if cost > MOVED && is_move(typed, meant) { MOVED } else { cost }
    }

    /// Moves every column on by one meant symbol.
    #[inline]
    fn next_row(&self, columns: &mut [Column], meant: Position, is_first: bool) {
        let rules = |string: u16| &self.costs[usize::from(string) * STRINGS..][..STRINGS];
        let (of_one, of_two) = (rules(meant.one), rules(meant.two));
        let rule = |rules: &[u8], typed: u16| u16::from(rules[usize::from(typed)]);
        let missing = rule(of_one, 0);
        // The two columns on the left as they were, and the new cost of the nearer.
        let (mut far, mut near, mut left) = (Column::default(), columns[0], UNREACHED);
        (columns[0].last, columns[0].earlier) = (UNREACHED, near.last);
        for (at, column) in columns[1..].iter_mut().enumerate() {
            let typed = column.typed;
            let is_swapped = (typed.symbol == meant.before) & (typed.before == meant.symbol);
            let replaced = if typed.symbol == meant.symbol { 0 } else { rule(of_one, typed.one) };
            let both = rule(of_two, typed.two).min(if is_swapped { SWAPPED } else { u16::MAX });
            let cost = (near.last + replaced)
                .min(column.last + missing)
                .min(far.last + rule(of_one, typed.two))
                .min(near.earlier + rule(of_two, typed.one))
                .min(far.earlier + both)
                .min(left + column.extra);
            left = if is_first && at == 0 { 0 } else { cost };
            (far, near) = (near, *column);
            (column.last, column.earlier) = (left, column.last);
        }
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
