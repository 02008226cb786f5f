//! Keeps the typos that many people make out of a list, and gives their popularity to their fixes.
//!
//! Whether a search is a typo depends on the whole index, which changes, so the log keeps it as it was typed. A keystroke
//! asks the corrector about the few searches that reach its list, and makes the list again without those that fail.

use std::borrow::Cow;

use super::Speller;
use super::complete::Memo;
use super::judged::Judgement;
use crate::answer::{Options, Suggestion};
use crate::offer::SuggestionSource;
use crate::results::sought::Sought;
use crate::tables::words::vocabulary::WordId;
use crate::text::words::keys;

/// How many times a list is made. Typos that turn up in the last one are only left out.
const MOST_TRIES: usize = 3;
/// A search is doubtful if its best fix has this share of its own probability.
const CLOSE_BEHIND: f32 = 0.25;

/// A search that is not to be offered, and its fix if it has one.
type Typo = (String, Option<Vec<WordId>>);

impl Speller {
    /// The suggestions for a box, and what its results are looked for by, if any are asked for.
    pub(crate) fn lines(&self, text: &str, options: &Options, memo: &mut Memo) -> (Vec<Suggestion>, Vec<Sought>) {
        if !self.weighs_outcomes() {
            return self.lines_by_counts(text, options, memo);
        }
        let (mut mended, mut typos) = (Cow::Borrowed(self), self.typos_in_box(text));
        let (mut struck, mut tries) = (Vec::new(), 0);
        loop {
            for (typo, fix) in &typos {
                if let Some(fix) = fix {
                    mended.to_mut().strike(typo, fix);
                }
                mended.to_mut().snapshot_mut().edit().hand_over(&self.words(typo), fix.as_deref());
            }
            // What a stream remembers is of the whole log.
            let (mut list, sought) = match &mended {
                Cow::Borrowed(_) => self.lines_by_counts(text, options, memo),
                Cow::Owned(mended) => mended.lines_by_counts(text, options, &mut Memo::default()),
            };
            struck.extend(typos.drain(..).map(|(typo, _)| typo));
            list.retain(|line| match self.typo_in_line(line) {
                // It has come back without the log's help, so it goes only if people are known to type it by mistake.
                Some((typo, fix)) if struck.contains(&typo) => {
                    fix.is_none() || self.snapshot.outcome(&self.words(&typo)).people == 0
                }
                Some(found) => {
                    typos.push(found);
                    false
                }
                None => true,
            });
            tries += 1;
            if typos.is_empty() || tries == MOST_TRIES {
                return (list, sought);
            }
        }
    }

    /// The box without its last word, and all of it, where the log speaks for them and they are typos.
    fn typos_in_box(&self, text: &str) -> Vec<Typo> {
        let (finished, mut typos) = (text.trim_end().rsplit_once(' ').map_or("", |(start, _)| start), Vec::new());
        for typed in [finished, text.trim_end()] {
            let words = self.words(typed);
            // An unknown last word is likelier to be unfinished than mistyped.
            if self.snapshot.kinds().has_only_searched(&words)
                && !words.ends_with(&[WordId::UNKNOWN])
                && let Judgement::TypoOf(fix) = self.judge(typed)
            {
                typos.push((typed.into(), Some(fix)));
            }
        }
        typos
    }

    fn typo_in_line(&self, line: &Suggestion) -> Option<Typo> {
        let is_chosen = matches!(line.source, Some(SuggestionSource::Pin | SuggestionSource::History));
        if is_chosen || !self.is_logged(&self.words(&line.text)) {
            return None;
        }
        match self.judge(&line.text) {
            Judgement::TypoOf(fix) => Some((line.text.clone(), Some(fix))),
            Judgement::Doubtful if line.documents == Some(0) => Some((line.text.clone(), None)),
            _ => None,
        }
    }

    fn judge(&self, text: &str) -> Judgement {
        self.judged.get_or(text, || {
            let correction = self.correct_as_filtered(text, &Options { limit: 2, ..Options::default() });
            let is_fix = |suggestion: &Suggestion| keys(&suggestion.text) != keys(text);
            match &correction.suggestions[..] {
                [best, ..] if is_fix(best) => Judgement::TypoOf(self.words(&best.text)),
                [best, next] if is_fix(next) && next.probability >= CLOSE_BEHIND * best.probability => {
                    Judgement::Doubtful
                }
                _ => Judgement::Right,
            }
        })
    }
}
