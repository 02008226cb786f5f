//! Makes ranked completions into a list worth showing: whole phrases where they are likely,
//! nothing twice, and nothing that ends on a stop word.

use crate::correct::answer::{Options, Suggestion};
use crate::correct::lattice::Lattice;
use crate::correct::rank::Candidate;
use crate::evidence::english::is_stop_word;
use crate::evidence::vocabulary::WordId;
use crate::text::symbols::symbols;
use crate::text::words::fold;

/// A continuation this likely is shown in place of the bare completion, and one of at least
/// `POSSIBLE` beside it.
const DOMINANT: f32 = 0.7;
const POSSIBLE: f32 = 0.15;
/// The most words that are added from running text, which has no natural end.
const LONGEST_RUN: usize = 3;

/// Words that may follow a completion, and the probability that they do.
type Continuation = (Vec<WordId>, f32);

impl Lattice<'_> {
    pub fn list(&self, ranked: &[Candidate], options: &Options) -> Vec<Suggestion> {
        let mut entries: Vec<(&Candidate, Continuation)> = Vec::new();
        let fewest_typos = ranked.first().map_or(0, |best| self.typos_kept(best));
        for (rank, candidate) in ranked.iter().enumerate() {
            if candidate.score < POSSIBLE && self.typos_kept(candidate) > fewest_typos {
                continue;
            }
            let ends_open = self.closed < self.query.tokens.len() || self.length > self.query.symbols.len();
            let is_cut_off = ends_open && candidate.words.last().is_some_and(|&word| self.is_stop(word));
            let is_worth = ends_open && (is_cut_off || (rank < options.limit && candidate.score >= POSSIBLE));
            let mut more = if is_worth { self.continuations(&candidate.words, is_cut_off) } else { Vec::new() };
            more.retain(|(words, _)| !options.only_matching || self.is_matched(candidate, words));
            if is_cut_off || more.first().is_some_and(|first| first.1 >= DOMINANT) {
                more.truncate(1);
                more.iter_mut().for_each(|only| only.1 = 1.0);
            } else if ends_open || !candidate.segments.is_empty() {
                more.insert(0, (Vec::new(), 1.0));
            }
            entries.extend(more.into_iter().map(|(words, share)| (candidate, (words, share * candidate.score))));
        }
        entries.sort_by(|a, b| b.1.1.total_cmp(&a.1.1));
        let (mut list, mut shown) = (Vec::new(), Vec::new());
        for (candidate, (more, probability)) in entries {
            if list.len() == options.limit {
                break;
            }
            let suggestion = Suggestion { probability, ..self.render(candidate, &more) };
            // Texts that differ only in spaces, accents or apostrophes are the same suggestion.
            let letters = symbols(&fold(&suggestion.text.replace(' ', "")));
            if !shown.contains(&letters)
                && !self.is_blocked(&suggestion)
                && (!options.only_matching || self.is_matched(candidate, &more))
            {
                shown.push(letters);
                list.push(suggestion);
            }
        }
        list
    }

    /// How many words a candidate leaves as typed that are unknown, or are known as typos.
    fn typos_kept(&self, candidate: &Candidate) -> usize {
        let typed = candidate.steps.iter().map(|&step| &self.steps[step]).filter(|step| step.is_typed);
        typed.filter(|step| step.signals.unknown > 0.0 || self.snapshot.is_typo(step.words[0])).count()
    }

    fn is_stop(&self, word: WordId) -> bool {
        word != WordId::UNKNOWN
            && self.snapshot.vocabulary.english.is_some()
            && is_stop_word(self.snapshot.vocabulary.text(word))
    }

    /// The likely ways for `words` to go on, best first. If they `must`, an unlikely one will do.
    fn continuations(&self, words: &[WordId], must: bool) -> Vec<Continuation> {
        const LOOKED_AT: usize = 48;
        let snapshot = self.snapshot;
        let numbers: Vec<u32> = words.iter().map(|word| word.0).collect();
        let mut found: Vec<Continuation> = Vec::new();
        for (text, least) in [(&*snapshot.log, snapshot.settings.min_users), (&*snapshot.corpus, 1)] {
            let total = text.run(words).max(1) as f32;
            for (phrase, count) in text
                .phrases_opening(&numbers, LOOKED_AT)
                .filter(|&(phrase, count)| count >= least && phrase.len() > words.len())
            {
                // One title among few proves little, so a little is held back from each share.
                let share = count as f32 / (total + 1.0);
                if share >= POSSIBLE || must {
                    found.push((phrase[words.len()..].iter().map(|&word| WordId(word)).collect(), share.min(1.0)));
                }
            }
        }
        if found.is_empty() {
            found.extend(self.run_on(words, must));
        }
        found.retain(|(more, _)| {
            more.iter().all(|&word| self.may_offer(word)) && more.last().is_some_and(|&last| !self.is_stop(last))
        });
        found.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.len().cmp(&b.0.len())));
        found.truncate(3);
        found
    }

    /// Follows the corpus's running text for as long as one word nearly always comes next.
    fn run_on(&self, words: &[WordId], must: bool) -> Option<Continuation> {
        const LOOKED_AT: usize = 64;
        const LEAST: u32 = 3;
        let (corpus, mut all, mut share) = (&self.snapshot.corpus, words.to_vec(), 1.0);
        while all.len() < words.len() + LONGEST_RUN * if self.query.is_unspaced() { 2 } else { 1 } {
            let mut next: Vec<(WordId, u32)> = Vec::new();
            match all[..] {
                [only] => corpus.followers(only, LOOKED_AT, |_| true, |word, count| next.push((word, count))),
                [.., first, second] => next.extend(corpus.after_pair(first, second, LOOKED_AT)),
                [] => break,
            }
            let is_needed = must && self.is_stop(all[all.len() - 1]);
            let by_count =
                |&(word, count): &(WordId, u32)| (count, std::cmp::Reverse(self.snapshot.vocabulary.text(word)));
            let Some((word, count)) = next.into_iter().max_by_key(by_count) else { break };
            let step = count as f32 / (corpus.run(&all[all.len().saturating_sub(2)..]) + 1) as f32;
            if !is_needed && (count < LEAST || share * step < DOMINANT) {
                break;
            }
            share *= step;
            all.push(word);
        }
        while all.len() > words.len() && self.is_stop(all[all.len() - 1]) {
            all.pop();
        }
        Some((all.split_off(words.len()), share))
    }
}
