//! Applies the privacy threshold to the counts of a log.
//!
//! The log that queries read holds a word, a pair, a triple, a search or a reformulation only once
//! `min-users` people have made it. Anything rarer reads as never seen, in totals too. It has no
//! users either, unless the threshold is 1: which words one person searched for is their own affair.

use std::sync::Arc;

use super::ledger::Ledger;
use crate::evidence::log::reformulations::{Gram, Pair, Reformulations};
use crate::evidence::log::searches::field;
use crate::tables::counts::counted::Counted;
use crate::tables::counts::entry::{Entry, Passage};
use crate::tables::words::mask::Mask;
use crate::tables::words::vocabulary::{Vocabulary, WordId};

#[derive(Clone)]
pub struct PublicLog {
    counted: Arc<Counted>,
    pairs: Arc<Reformulations>,
    min_users: u32,
    /// Whether it has every entry of the ledger, under the same number.
    has_all_entries: bool,
}

impl PublicLog {
    pub(in crate::snapshot) fn empty(min_users: u32) -> Self {
        Self { counted: Counted::empty(min_users).into(), pairs: Arc::default(), min_users, has_all_entries: false }
    }

    /// The public part of a ledger that has had no changes, and whose public words all have numbers.
    /// `counted` is that part of its counts, unless it is all of them, and `pairs` that of its pairs.
    pub(in crate::snapshot) fn of_built(
        ledger: &Ledger,
        counted: Option<Counted>,
        pairs: Reformulations,
        min_users: u32,
    ) -> Self {
        let has_all_entries = counted.is_none();
        let counted = counted.unwrap_or_else(|| ledger.counted().clone());
        Self { counted: counted.into(), pairs: pairs.into(), min_users, has_all_entries }
    }

    /// The public ones among a build's pairs, of which the first `words` words are public.
    pub(in crate::snapshot) fn built_pairs(pairs: &[Pair], words: usize, min_users: u32) -> Reformulations {
        // Only in a damaged index can a pair be public while one of its words is not.
        let is_shared = |pair: &Pair| pair.from.words().iter().chain(pair.to.words()).all(|word| word.index() < words);
        Reformulations::new(pairs.iter().filter(|pair| pair.users >= min_users && is_shared(pair)).copied().collect())
    }

    /// The public part of any ledger. This is slower, and the result never has users.
    pub(in crate::snapshot) fn of_changed(ledger: &Ledger, vocabulary: &mut Vocabulary, min_users: u32) -> Self {
        let mut log = Self::empty(min_users);
        let (all, words) = (ledger.counted(), (0..ledger.words() as u32).map(WordId));
        let typed: Vec<WordId> = words.filter(|&word| log.is_typed_by_enough(ledger, word)).collect();
        vocabulary.extend(typed.iter().map(|&word| ledger.text(word)));
        let mut copier = log.copier(ledger, vocabulary);
        for first in typed {
            copier.word(first);
            all.followers(
                &[first],
                usize::MAX,
                |_, _| true,
                |second, _| {
                    copier.pair([first, second]);
                    all.followers(
                        &[first, second],
                        usize::MAX,
                        |_, _| true,
                        |third, _| copier.triple([first, second, third]),
                    );
                },
            );
            for (whole, _) in all.wholes_starting(&[first.0], usize::MAX) {
                copier.whole(&whole.iter().copied().map(WordId).collect::<Vec<_>>());
            }
        }
        for pair in ledger.pairs().all() {
            copier.reformulation(pair.from, pair.to);
        }
        log
    }

    pub(in crate::snapshot) fn set_mask(&mut self, mask: Mask) {
        self.counted = self.counted.masked(mask).into();
    }

    /// Takes a search's own users out of the counts of its words, pairs and triples. Those that the `corpus` lacks
    /// lose all their users, since one typo turns up in many searches, and so do its `terms`. Those that `spared` has are left.
    pub(in crate::snapshot) fn strike(
        &mut self,
        search: &[WordId],
        terms: &[WordId],
        spared: &[WordId],
        corpus: &Counted,
    ) {
        let (old, whole) = (self.counted.clone(), search.iter().map(|word| word.0).collect::<Vec<_>>());
        let own = if search.iter().all(|word| word.is_own()) { old.whole(&whole) } else { 0 };
        let (counted, min_users) = (Arc::make_mut(&mut self.counted), self.min_users);
        for run in runs(search).filter(|&run| old.count(run) > 0 && runs(spared).all(|other| other != run)) {
            let others = old.count(run).saturating_sub(own);
            let left = if others >= min_users && corpus.count(run) > 0 { others } else { 0 };
            match *run {
                [word] => counted.set_word(word, left, old.totals(word).in_wholes.min(left)),
                [first, second] => counted.set_pair(first, second, left),
                _ => counted.set_triple([run[0], run[1], run[2]], left),
            }
        }
        for &term in terms.iter().filter(|&&term| term.is_own() && old.count(&[term]) > 0) {
            counted.set_word(term, 0, 0);
        }
        if own > 0 {
            counted.set_whole(&whole, 0);
        }
    }

    pub fn counted(&self) -> &Arc<Counted> {
        &self.counted
    }

    pub fn pairs(&self) -> &Arc<Reformulations> {
        &self.pairs
    }

    /// Follows a change that the ledger has had. Gives the words and pairs that it changed here.
    pub(in crate::snapshot) fn follow(
        &mut self,
        ledger: &Ledger,
        vocabulary: &mut Vocabulary,
        removed: &[(u32, Entry)],
        added: &[Entry],
    ) -> Vec<Vec<WordId>> {
        let entries = || removed.iter().map(|(_, entry)| entry).chain(added);
        let passages = || entries().flat_map(|entry| &entry.passages);
        let typed =
            passages().flat_map(|passage| &passage.words).filter(|&&word| self.is_typed_by_enough(ledger, word));
        vocabulary.extend(typed.map(|&word| ledger.text(word)));

        let mut changed = Vec::new();
        if self.has_all_entries {
            let public = |entry: &Entry| {
                let mut entry = Entry { passages: entry.passages.clone(), ..Entry::default() };
                entry.renumber(|word| ledger.public(word, vocabulary));
                entry
            };
            let removed: Vec<_> = removed.iter().map(|(number, entry)| (*number, public(entry))).collect();
            let added: Vec<_> = added.iter().map(public).collect();
            Arc::make_mut(&mut self.counted).replace(&removed, &added);
            let entries = removed.into_iter().map(|(_, entry)| entry).chain(added);
            changed.extend(entries.flat_map(|entry| entry.passages).map(|passage| passage.words));
        }
        let has_all_entries = self.has_all_entries;
        let mut copier = self.copier(ledger, vocabulary);
        for passage in passages().filter(|_| !has_all_entries) {
            copier.passage(passage);
        }
        for (from, to) in entries().flat_map(Reformulations::in_entry) {
            copier.reformulation(from, to);
        }
        changed.append(&mut copier.changed);
        changed
    }

    /// Those who went on to change a word count too, so that it can be known as a typo.
    fn is_typed_by_enough(&self, ledger: &Ledger, word: WordId) -> bool {
        let totals = ledger.counted().totals(word);
        totals.count.max(totals.entries) >= self.min_users
    }

    fn copier<'a>(&'a mut self, ledger: &'a Ledger, vocabulary: &'a Vocabulary) -> Copier<'a> {
        Copier { log: self, ledger, vocabulary, changed: Vec::new() }
    }
}

/// The words, pairs and triples of a search that may have counts.
pub fn runs(search: &[WordId]) -> impl Iterator<Item = &[WordId]> {
    (1..=3).flat_map(|length| search.windows(length)).filter(|run| run.iter().all(|word| word.is_own()))
}

/// Makes single counts of the public log agree with the ledger, whose word numbers it is given.
/// It touches nothing that agrees already.
struct Copier<'a> {
    log: &'a mut PublicLog,
    ledger: &'a Ledger,
    vocabulary: &'a Vocabulary,
    changed: Vec<Vec<WordId>>,
}

impl Copier<'_> {
    fn shown(&self, users: u32) -> u32 {
        if users >= self.log.min_users { users } else { 0 }
    }

    /// The words' public numbers. If one has none, nothing that holds it is public or ever was.
    fn public(&self, words: &[WordId]) -> Option<Vec<WordId>> {
        words.iter().map(|&word| Some(self.ledger.public(word, self.vocabulary)).filter(|word| word.is_own())).collect()
    }

    fn passage(&mut self, passage: &Passage) {
        for &word in &passage.words {
            self.word(word);
        }
        for &pair in passage.words.array_windows() {
            self.pair(pair);
        }
        for &triple in passage.words.array_windows() {
            self.triple(triple);
        }
        if passage.is_whole && !passage.words.is_empty() {
            self.whole(&passage.words);
        }
    }

    fn word(&mut self, word: WordId) {
        let Some(&[public]) = self.public(&[word]).as_deref() else { return };
        let (theirs, ours) = (self.ledger.counted().totals(word), self.log.counted.totals(public));
        let (count, in_wholes) = (self.shown(theirs.count), self.shown(theirs.in_wholes));
        if (count, in_wholes) != (ours.count, ours.in_wholes) {
            Arc::make_mut(&mut self.log.counted).set_word(public, count, in_wholes);
            self.changed.push(vec![public]);
        }
        let is_shown = self.log.is_typed_by_enough(self.ledger, word);
        for field in 0..field::NAMES.len() as u32 {
            let users = if is_shown { self.ledger.counted().in_field(word, field) } else { 0 };
            if users != self.log.counted.in_field(public, field) {
                Arc::make_mut(&mut self.log.counted).set_in_field(public, field, users);
            }
        }
    }

    fn pair(&mut self, words: [WordId; 2]) {
        let Some(&[first, second]) = self.public(&words).as_deref() else { return };
        let users = self.shown(self.ledger.counted().pair(words[0], words[1]));
        if users != self.log.counted.pair(first, second) {
            Arc::make_mut(&mut self.log.counted).set_pair(first, second, users);
            self.changed.push(vec![first, second]);
        }
    }

    fn triple(&mut self, words: [WordId; 3]) {
        let Some(&[first, second, third]) = self.public(&words).as_deref() else { return };
        let users = self.shown(self.ledger.counted().triple(words));
        if users != self.log.counted.triple([first, second, third]) {
            Arc::make_mut(&mut self.log.counted).set_triple([first, second, third], users);
        }
    }

    fn whole(&mut self, words: &[WordId]) {
        let numbers = |words: &[WordId]| words.iter().map(|word| word.0).collect::<Vec<_>>();
        let Some(public) = self.public(words).as_deref().map(numbers) else { return };
        let users = self.shown(self.ledger.counted().whole(&numbers(words)));
        if users != self.log.counted.whole(&public) {
            Arc::make_mut(&mut self.log.counted).set_whole(&public, users);
        }
    }

    fn reformulation(&mut self, from: Gram, to: Gram) {
        let users = self.shown(self.ledger.pairs().users(from.words(), to.words()));
        let public = |gram: Gram| Gram::new(&self.public(gram.words())?);
        let (Some(from), Some(to)) = (public(from), public(to)) else { return };
        let more = i64::from(users) - i64::from(self.log.pairs.users(from.words(), to.words()));
        if more != 0 {
            Arc::make_mut(&mut self.log.pairs).count(from, to, more);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_damaged_pair_does_not_make_a_private_word_public() {
        let [from, to] = [0, 1].map(|word| Gram::new(&[WordId(word)]).unwrap());
        let public = |words| PublicLog::built_pairs(&[Pair { from, to, users: 9 }], words, 3).all().count();
        assert_eq!([public(1), public(2)], [0, 1]);
    }
}
