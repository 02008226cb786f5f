//! How the index's owner and users write things: which forms there are, and which is the usual one.

use super::kinds::Kinds;
use super::mixture::Mixture;
use crate::order::Order;
use crate::tables::documents::doc_set::Postings;
use crate::tables::words::vocabulary::WordId;
use crate::text::distance::{Pattern, likely_edits};
use crate::text::symbols::letters;
use crate::text::terms::{is_mark, is_term, numbers};
use crate::text::words::keys;

/// How many of the terms under a prefix are looked at, to see whether the prefix is written so.
const LOOKED_AT: usize = 8;
/// How many are searched for those that have the typed marks.
const SEARCHED: usize = 1_500;
/// How many documents are looked at, to estimate how many hold all of a term's words.
const SAMPLE: usize = 8;
/// Words with more than this many times a form's documents as uses may just be repeated in them.
const REPEATED: f32 = 1.1;
/// From this many symbols a text may be a typo for a term. A shorter one is near too many.
const SHORTEST_WITH_TYPO: usize = 5;
/// How many of the terms that start near a text are looked at.
const NEAR_STARTS: usize = 60;

/// How much of a term a text stands for.
#[derive(Clone, Copy)]
pub enum Typed {
    Whole,
    Start,
}

/// A term, or a word with capitals.
#[derive(Clone, Copy)]
pub struct Form<'a> {
    pub id: WordId,
    pub text: &'a str,
    /// How many documents write it so, and how many users.
    pub documents: u32,
    pub users: u32,
}

impl Form<'_> {
    pub fn uses(&self) -> u32 {
        self.documents.saturating_add(self.users)
    }
}

#[derive(Clone, Copy)]
pub struct Terms<'a> {
    evidence: &'a Mixture,
    kinds: &'a Kinds,
}

impl<'a> Terms<'a> {
    pub(super) fn new(evidence: &'a Mixture, kinds: &'a Kinds) -> Self {
        Self { evidence, kinds }
    }

    /// The form that has this number, if anything still writes it.
    pub fn form(self, id: WordId) -> Option<Form<'a>> {
        let (documents, users) = (self.kinds.corpus().totals(id).entries, self.kinds.log().totals(id).count);
        let form = Form { id, text: &self.evidence.vocabulary().text(id)[1..], documents, users };
        (form.uses() > 0).then_some(form)
    }

    /// Visits the forms that have these symbols.
    pub fn each(self, symbols: &[u8], mut visit: impl FnMut(Form<'a>)) {
        for tier in self.evidence.vocabulary().own() {
            tier.forms(symbols).filter_map(|id| self.form(id)).for_each(&mut visit);
        }
    }

    /// Of the forms that have these symbols and pass `is_wanted`, the one that most documents use.
    pub fn usual(self, symbols: &[u8], is_wanted: impl Fn(&str) -> bool) -> Option<Form<'a>> {
        self.usual_where(symbols, |form| is_wanted(form.text))
    }

    pub fn usual_where(self, symbols: &[u8], is_wanted: impl Fn(Form) -> bool) -> Option<Form<'a>> {
        let mut best: Option<Form> = None;
        let order = |form: Form<'a>| (form.documents, form.users, form.text);
        self.each(symbols, |form| {
            if best.is_none_or(|best| order(form) > order(best)) && is_wanted(form) {
                best = Some(form);
            }
        });
        best
    }

    /// Whether a form may take the place of what was typed. Where there are documents, one that only searches have may not.
    pub fn may_replace(self, form: Form) -> bool {
        form.documents > 0 || self.kinds.corpus().is_empty()
    }

    /// Whether some term is written so, letter case aside, or starts so and goes on after a mark.
    pub fn is_written(self, text: &str) -> bool {
        let (symbols, text) = (letters(text), text.to_lowercase());
        let starts_so = |form: &str| {
            form.to_lowercase().strip_prefix(&text).is_some_and(|rest| rest.is_empty() || rest.starts_with(is_mark))
        };
        self.usual(&symbols, |form| is_term(form) && starts_so(form)).is_some()
            || (text.contains(is_mark) && self.starting(&symbols).take(LOOKED_AT).any(|form| starts_so(form.text)))
    }

    /// The terms whose symbols start with these: those of the build, commonest first, and then newer ones.
    pub fn starting(self, symbols: &[u8]) -> impl Iterator<Item = Form<'a>> {
        let vocabulary = self.evidence.vocabulary();
        let terms = vocabulary.own().flat_map(move |tier| tier.terms_starting(symbols));
        terms.filter_map(move |id| self.usual(vocabulary.symbols(id), is_term))
    }

    /// Those of them that pass `is_wanted`, which must be quick and take no notice of letter case.
    pub fn starting_so(
        self,
        symbols: &[u8],
        is_wanted: impl Fn(&str) -> bool + Copy,
    ) -> impl Iterator<Item = Form<'a>> {
        let vocabulary = self.evidence.vocabulary();
        vocabulary.own().flat_map(move |tier| {
            let under = tier.terms_starting(symbols).take(SEARCHED).enumerate();
            // The commonest few may be written in several ways. Of the others, only the usual way is tried.
            let likely = under.filter(move |&(rank, id)| rank < LOOKED_AT || is_wanted(&vocabulary.text(id)[1..]));
            likely.filter_map(move |(_, id)| self.usual(vocabulary.symbols(id), is_wanted))
        })
    }

    /// Visits the length of each term that `symbols` starts with.
    pub fn lengths_at_start(self, symbols: &[u8], mut visit: impl FnMut(usize)) {
        for tier in self.evidence.vocabulary().own() {
            tier.term_lengths_at_start(symbols, &mut visit);
        }
    }

    /// The terms of one sort that a text is a typo for, with their edits, nearest and commonest first. Numbers are
    /// never mistyped, since `ip6_table` is another thing than `ip4_table`.
    pub fn near(self, text: &str, typed: Typed, is_of_sort: fn(&str) -> bool) -> Vec<(Form<'a>, u32)> {
        let (symbols, vocabulary, mut found) = (letters(text), self.evidence.vocabulary(), Vec::new());
        let Some(pattern) = Pattern::new(&symbols).filter(|_| symbols.len() >= SHORTEST_WITH_TYPO) else {
            return found;
        };
        for tier in vocabulary.own() {
            match typed {
                Typed::Whole => tier.near_terms(&pattern, likely_edits(symbols.len()), |id, edits| {
                    found.extend(self.form(id).zip(Some(edits)));
                }),
                Typed::Start => {
                    let starting = tier.terms_starting_near(&symbols).take(NEAR_STARTS);
                    found.extend(starting.filter_map(|id| Some((self.usual(vocabulary.symbols(id), is_term)?, 1))));
                }
            }
        }
        let has_same_numbers = |form: &str| match typed {
            Typed::Whole => numbers(form).eq(numbers(text)),
            Typed::Start => numbers(text).zip(numbers(form).chain([""])).all(|(ours, theirs)| theirs.starts_with(ours)),
        };
        found.retain(|(form, _)| is_of_sort(form.text) && has_same_numbers(form.text));
        found.order_by_key(|(form, edits)| (*edits, u32::MAX - form.uses(), form.text));
        found
    }

    /// The words that a form is made of.
    pub fn words(self, form: Form) -> Vec<WordId> {
        keys(form.text).iter().map(|key| self.evidence.vocabulary().find(key)).collect()
    }

    /// About what share of the uses of its `words` together are written as this form.
    pub fn share(self, form: Form, words: &[WordId]) -> f32 {
        let (text, uses) =
            if form.documents > 0 { (self.kinds.corpus(), form.documents) } else { (self.kinds.log(), form.users) };
        let mut all = match words {
            [only] => text.totals(*only).count,
            _ => words.windows(2).map(|pair| text.pair(pair[0], pair[1])).min().unwrap_or(0),
        } as f32;
        // A form is counted once for each document, and words each time.
        if form.documents > 0 && all > REPEATED * uses as f32 {
            all = all.min(if let [only] = words {
                text.totals(*only).entries as f32
            } else {
                Postings::new(text).together(words, SAMPLE)
            });
        }
        // What users write does not overrule documents that have the words, nor a search whose words were struck.
        let is_overruled =
            form.documents == 0 && (all == 0.0 || Postings::new(self.kinds.corpus()).together(words, SAMPLE) > 0.0);
        if is_overruled { 0.0 } else { uses as f32 / all.max(uses as f32) }
    }
}
