//! Keeps the typos that many people make out of a list, and gives their popularity to their fixes.
//!
//! Whether a search is a typo depends on the whole index, which changes, so the log keeps it as it was typed. A keystroke
//! asks the corrector about the few searches that reach its list, and makes the list again without those that fail.

use std::borrow::Cow;

use super::Speller;
use super::complete::Memo;
use super::judged::Judgement;
use crate::answer::restated::in_place_of;
use crate::answer::twins::bare;
use crate::answer::{EditKind, Options, Suggestion};
use crate::offer::SuggestionSource;
use crate::results::sought::Sought;
use crate::tables::words::vocabulary::WordId;
use crate::text::words::{fold, keys};

/// How many times a list is made. Typos that turn up in the last one are only left out.
const MOST_TRIES: usize = 3;
/// A search is doubtful if its best fix has this share of its own probability.
const CLOSE_BEHIND: f32 = 0.25;
/// A fix with a word that only a built-in list has must be this likely to count against a search.
const LIKELY: f32 = 0.5;

/// A text that is not to be offered.
struct Typo {
    text: String,
    /// A doubtful search has none.
    fix: Option<String>,
    /// Its probability, if it stood in the list as a popular search.
    probability: Option<f32>,
}

impl Speller {
    /// The suggestions for a box, and what its results are looked for by, if any are asked for.
    pub(crate) fn lines(&self, text: &str, options: &Options, memo: &mut Memo) -> (Vec<Suggestion>, Vec<Sought>) {
        if !self.weighs_outcomes() {
            return self.lines_by_counts(text, options, memo);
        }
        let (mut mended, mut typos) = (Cow::Borrowed(self), self.typos_in_box(text));
        let (mut struck, mut tries) = (0, 0);
        loop {
            for typo in &typos[struck..] {
                let (mended, fix) = (mended.to_mut(), typo.fix.as_ref().map(|fix| self.words(fix)));
                if let Some(fix) = &fix {
                    mended.strike(&typo.text, fix);
                }
                mended.snapshot_mut().edit().hand_over(&self.words(&typo.text), fix.as_deref());
            }
            (struck, tries) = (typos.len(), tries + 1);
            // What a stream remembers is of the whole log.
            let (mut list, sought) = match &mended {
                Cow::Borrowed(_) => self.lines_by_counts(text, options, memo),
                Cow::Owned(mended) => mended.lines_by_counts(text, options, &mut Memo::default()),
            };
            list.retain(|line| match self.typo_in_line(line) {
                Some(typo) if typos.iter().any(|earlier| earlier.text == typo.text) => self.may_come_back(&typo),
                Some(typo) => {
                    typos.push(typo);
                    false
                }
                None => true,
            });
            if typos.len() == struck || tries == MOST_TRIES {
                for typo in &typos {
                    self.list_fix(typo, text, options, &mut list);
                }
                return (list, sought);
            }
        }
    }

    /// Whether a line may stay that is listed again though it is no longer popular. It may if it needs no word of the
    /// log's, unless people are known to type it by mistake.
    fn may_come_back(&self, typo: &Typo) -> bool {
        let words = self.words(&typo.text);
        let needs_log = |&word: &WordId| {
            word.is_own() && self.snapshot.about(word).is_only_searched() && !self.snapshot.evidence().is_listed(word)
        };
        !words.iter().any(needs_log) && (typo.fix.is_none() || self.snapshot.outcome(&words).people == 0)
    }

    /// Puts a popular typo's fix in its place, where the box does not lead to it: `rock ` is no start of `rocksmith`.
    fn list_fix(&self, typo: &Typo, typed: &str, options: &Options, list: &mut Vec<Suggestion>) {
        let (Some(fix), Some(probability)) = (&typo.fix, typo.probability) else { return };
        let is_reached = keys(fix).join(" ").starts_with(&keys(typed).join(" ")) && !typed.ends_with(' ');
        if is_reached || list.iter().any(|line| bare(&line.text) == bare(fix)) {
            return;
        }
        let found = self.found_by(fix, options);
        if found > 0 {
            let (source, documents) = (Some(SuggestionSource::Search), Some(found));
            let line = Suggestion { probability, source, documents, ..in_place_of(typed, fix, EditKind::Spelling) };
            let place = list.iter().position(|other| !is_chosen(other) && other.probability < probability);
            list.insert(place.unwrap_or(list.len()), line);
            list.truncate(options.limit);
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
                typos.push(Typo { text: typed.into(), fix: Some(fix), probability: None });
            }
        }
        typos
    }

    fn typo_in_line(&self, line: &Suggestion) -> Option<Typo> {
        if is_chosen(line) || !self.is_logged(&self.words(&line.text)) {
            return None;
        }
        let fix = match self.judge(&line.text) {
            Judgement::TypoOf(fix) => Some(fix),
            Judgement::Doubtful if line.documents == Some(0) => None,
            _ => return None,
        };
        let probability = (line.source == Some(SuggestionSource::Search)).then_some(line.probability);
        Some(Typo { text: line.text.clone(), fix, probability })
    }

    /// A searcher's earlier search, or its fix if it was a typo and that finds something. Nothing of it is kept.
    pub(super) fn as_meant(&self, search: &str, typed: &str) -> String {
        // Unless it has the first letter of the box's last word, neither it nor its fix would be listed.
        let begun = fold(typed.rsplit(char::is_whitespace).next().unwrap_or_default()).chars().next();
        let is_suspect = |&word: &WordId| {
            self.snapshot.kinds().corpus().totals(word).count == 0 || self.snapshot.about(word).is_typo()
        };
        if begun.is_none_or(|letter| fold(search).contains(letter))
            && self.words(search).iter().any(is_suspect)
            && self.check(search, &Options::default()).is_ok()
            && let Judgement::TypoOf(fix) = self.judge_anew(search)
            && self.finds(&fix, &Options::default())
        {
            return fix;
        }
        search.into()
    }

    fn judge(&self, text: &str) -> Judgement {
        self.judged.get_or(text, || self.judge_anew(text))
    }

    fn judge_anew(&self, text: &str) -> Judgement {
        let correction = self.correct_as_filtered(text, &Options { limit: 2, ..Options::default() });
        match &correction.suggestions[..] {
            [best, ..] if self.counts_against(best, text) => Judgement::TypoOf(best.text.clone()),
            [best, next] if self.counts_against(next, text) && next.probability >= CLOSE_BEHIND * best.probability => {
                Judgement::Doubtful
            }
            _ => Judgement::Right,
        }
    }

    /// Whether a suggestion is a reason not to offer a search. Other spaces are none if most of its people clicked: the
    /// engine then reads it both ways.
    fn counts_against(&self, suggestion: &Suggestion, search: &str) -> bool {
        let (ours, theirs) = (keys(search), keys(&suggestion.text));
        let outcome = self.snapshot.outcome(&self.words(search));
        let is_other_spacing = ours.concat() == theirs.concat() && outcome.has_worked();
        let is_own =
            || self.words(&suggestion.text).iter().all(|&word| !self.snapshot.evidence().is_only_built_in(word));
        ours != theirs && !is_other_spacing && (suggestion.probability >= LIKELY || is_own())
    }
}

/// Whether the owner or the searcher has put a line in the list.
fn is_chosen(line: &Suggestion) -> bool {
    matches!(line.source, Some(SuggestionSource::Pin | SuggestionSource::History))
}
