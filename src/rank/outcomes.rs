//! The last pass, for an index with documents and a log: what people did after they made the search.
//!
//! The earlier passes judge a query twice: with its own searches struck out of the log, and with no log. This one sees
//! those searches: how many more people made each fix, and whether they clicked, retyped or took a fix.

use std::sync::LazyLock;

use super::candidate::{Ranked, Segment};
use super::probability::softmax;
use super::second_pass::LEAST_PROBABILITY;
use crate::evidence::log::searches::field;
use crate::evidence::log::typed::query_words;
use crate::lattice::Lattice;
use crate::snapshot::{Clicked, Match, Outcome, Snapshot};
use crate::tables::documents::doc_set::DocSet;
use crate::tables::words::vocabulary::WordId;
use crate::text::words::keys;
use crate::trees::named::{MISSING, flag, named_numbers};
use crate::trees::{Scorer, unpack};

/// The public log reads a count under `min-users` as 0, so this is added to both sides of a ratio.
const FEW: f32 = 1.0;
/// How many of the documents that were opened after a search are looked into.
const MOST_OPENED: usize = 4;
/// With no log a fix may not even be proposed. It then keeps this share of the probability that it has with one.
const UNPROPOSED: f32 = 0.01;

static DEFAULT: LazyLock<Scorer> = LazyLock::new(|| {
    let read = || {
        let mut model: Scorer = unpack(include_bytes!("../../models/outcomes.model"))?;
        model.rename(OutcomeFeatures::NAMES).map(|()| model)
    };
    read().expect("the model was fitted with these features")
});

named_numbers! {
    /// What speaks for one fix against the query as typed, or for "none of these". Counts are logs, and of people.
    OutcomeFeatures, MISSING, {
        is_none,
        is_unspaced,
        /// Whether enough people have made just this search, and whether that is so or one of its words is only in the log.
        is_searched,
        is_struck,
        /// Its log odds against the query as typed, with the rest of the log and with none, and against the best other fix.
        odds,
        unaided_odds,
        lead,
        edits,
        spacings,
        /// How many words it leaves unknown, and whether some document holds it, and the query.
        unknown,
        finds,
        typed_finds,
        /// Those who made the search and clicked, and the share of all that ended in each way. How many made it is no
        /// feature, since people repeat typos.
        clickers,
        clicked,
        unclicked,
        left,
        without_hits,
        /// The same for those who searched for the fix, and how many times as many they are.
        fix_people,
        fix_clicked,
        fix_left,
        commoner,
        /// Of its least supported change: those who made just that change, and their share of all who typed the words.
        retypers,
        retyped,
        /// Those who have the new words in any search, and how many times as many they are, alone and beside the same neighbours.
        fix_word_people,
        word_commoner,
        commoner_beside,
        /// How searches ended for the changed word that has the fewest users.
        word_clickers,
        word_clicked,
        word_unclicked,
        /// The share of those clicks that named a document, which may hold another spelling.
        word_named,
        word_left,
        /// Of those who opened a known document after the search, the share whose document holds the changed words,
        /// and the new ones.
        typed_in_clicked,
        fix_in_clicked,
        /// Whether the documents or a word list have the changed words, and the new ones.
        typed_is_owned,
        fix_is_owned,
    }
}

impl OutcomeFeatures {
    /// Whether the log tells more than that the search was made. If not, the earlier answer stands.
    fn is_telling(&self) -> bool {
        let endings = [self.clicked, self.unclicked, self.left, self.without_hits, self.retyped];
        let is_only_searched = |is_owned: f32| is_owned == 0.0;
        (self.is_struck > 0.0 && self.fix_people > 0.0)
            || endings.iter().any(|&share| share > 0.0)
            || (is_only_searched(self.typed_is_owned) && (self.word_clicked > 0.0 || self.word_left > 0.0))
            || (is_only_searched(self.fix_is_owned) && self.fix_word_people > 0.0)
    }
}

fn log(count: u32) -> f32 {
    (count as f32).ln_1p()
}

fn ratio(count: u32, other: u32) -> f32 {
    ((count as f32 + FEW) / (other as f32 + FEW)).ln()
}

/// A share that is nearer to 0 the fewer people it is of.
fn share(part: u32, all: u32) -> f32 {
    if all == 0 { MISSING } else { part as f32 / (all as f32 + FEW) }
}

struct Describer<'a> {
    lattice: &'a Lattice<'a>,
    logged: &'a Snapshot,
    /// The word of each token, whether or not it was struck.
    tokens: Vec<WordId>,
    outcome: Outcome,
    opened: Vec<Clicked<'a>>,
}

impl Describer<'_> {
    fn of_query(&self) -> OutcomeFeatures {
        let Outcome { people, clicked, unclicked, left, without_hits } = self.outcome;
        let is_only_searched = |&word: &WordId| self.searchers(&[word]) > 0 && self.owned(&[word]) == 0.0;
        OutcomeFeatures {
            is_none: 0.0,
            is_searched: flag(people > 0),
            is_struck: flag(people > 0 || self.tokens.iter().any(is_only_searched)),
            is_unspaced: flag(self.lattice.query().is_unspaced()),
            typed_finds: flag(self.logged.documents().any_holds(&self.tokens)),
            clickers: log(clicked),
            clicked: share(clicked, people),
            unclicked: share(unclicked, people),
            left: share(left, people),
            without_hits: share(without_hits, people),
            ..OutcomeFeatures::default()
        }
    }

    fn add_none(&self, features: &mut OutcomeFeatures) {
        let unknown = self.lattice.query().tokens().iter().filter(|token| token.is_unknown()).count();
        (features.is_none, features.unknown, features.typed_is_owned) = (1.0, unknown as f32, self.owned(&self.tokens));
        self.add_rarest(features, &self.tokens);
    }

    fn add_fix(&self, features: &mut OutcomeFeatures, fix: &Ranked) {
        let mut words = self.tokens.clone();
        for segment in fix.segments().iter().rev() {
            words.splice(segment.tokens.clone(), fix.words()[segment.words.clone()].iter().copied());
        }
        let (signals, outcome) = (self.lattice.signals(fix.steps()), self.logged.outcome(&words));
        (features.edits, features.spacings) = (signals.edits, signals.splits + signals.merges);
        (features.unknown, features.finds) = (signals.unknown, flag(self.logged.documents().any_holds(&words)));
        (features.fix_people, features.commoner) = (log(outcome.people), ratio(outcome.people, self.outcome.people));
        (features.fix_clicked, features.fix_left) =
            (share(outcome.clicked, outcome.people), share(outcome.left, outcome.people));

        let with_change = |segment: &Segment| self.with_change(*features, segment, &fix.words()[segment.words.clone()]);
        let support = |change: &OutcomeFeatures| change.retypers + change.commoner_beside;
        let weakest = fix.segments().iter().map(with_change).min_by(|a, b| support(a).total_cmp(&support(b)));
        *features = weakest.unwrap_or(*features);
    }

    fn with_change(&self, mut features: OutcomeFeatures, segment: &Segment, meant: &[WordId]) -> OutcomeFeatures {
        let (typed, tokens) = (&self.tokens[segment.tokens.clone()], &segment.tokens);
        let before = &self.tokens[tokens.start.saturating_sub(1)..tokens.start];
        let after = &self.tokens[tokens.end..self.tokens.len().min(tokens.end + 1)];
        let (mut retypers, mut beside) = (0, [0, 0]);
        for (before, after) in [(&[][..], &[][..]), (before, &[]), (&[], after)] {
            let [old, new] = [typed, meant].map(|words| [before, words, after].concat());
            retypers = retypers.max(self.logged.retyped().users(&old, &new));
            if old.len() > typed.len() || self.tokens.len() == typed.len() {
                beside = [beside[0] + self.searchers(&old), beside[1] + self.searchers(&new)];
            }
        }
        let stayed = self.searchers(typed);
        (features.retypers, features.retyped) = (log(retypers), share(retypers, retypers + stayed));
        features.fix_word_people = log(self.searchers(meant));
        features.word_commoner = ratio(self.searchers(meant), stayed);
        (features.typed_in_clicked, features.fix_in_clicked) = (self.in_clicked(typed), self.in_clicked(meant));
        features.commoner_beside = ratio(beside[1], beside[0]);
        (features.typed_is_owned, features.fix_is_owned) = (self.owned(typed), self.owned(meant));
        self.add_rarest(&mut features, typed);
        features
    }

    fn add_rarest(&self, features: &mut OutcomeFeatures, words: &[WordId]) {
        let searches = self.logged.kinds().log();
        let Some(&word) = words.iter().min_by_key(|&&word| self.searchers(&[word])).filter(|word| word.is_own()) else {
            return;
        };
        let (totals, users) = (searches.totals(word), |field| searches.in_field(word, field));
        let people = totals.count + users(field::LEFT);
        (features.word_clickers, features.word_clicked) =
            (log(users(field::OPENED)), share(users(field::OPENED), people));
        features.word_named = share(users(field::CLICK), users(field::OPENED));
        features.word_unclicked = share(users(field::UNCLICKED), people);
        features.word_left = share(users(field::ABANDONED), people);
    }

    fn in_clicked(&self, words: &[WordId]) -> f32 {
        let (mut holding, mut all) = (0, 0);
        for clicked in &self.opened {
            let document = DocSet::Few(vec![clicked.document]);
            let holds = !self.logged.documents().narrow(&document, words, Match::AnyNumber).is_empty();
            (holding, all) = (holding + u32::from(holds) * clicked.users, all + clicked.users);
        }
        share(holding, all)
    }

    /// How many people have searched for some words in a row.
    fn searchers(&self, words: &[WordId]) -> u32 {
        if words.iter().all(|word| word.is_own()) { self.logged.kinds().log().count(words) } else { 0 }
    }

    /// 2 if the documents have the words in a row, 1 if they or a word list have each, and else 0.
    fn owned(&self, words: &[WordId]) -> f32 {
        let (corpus, evidence) = (self.logged.kinds().corpus(), self.logged.evidence());
        let is_written = |words: &[WordId]| words.iter().all(|word| word.is_own()) && corpus.count(words) > 0;
        let is_known = |&word: &WordId| word != WordId::UNKNOWN && (is_written(&[word]) || evidence.is_listed(word));
        flag(is_written(words)) + flag(words.iter().all(is_known))
    }
}

/// The first pass takes a word that a log lacks for a typo. That is sound where the log is most of the evidence, or a build
/// has shown that the corpus has nearly all that people ask for. Elsewhere, this pass looks at every query.
fn is_first_pass_too_eager(logged: &Snapshot) -> bool {
    /// The share of searched words that a corpus lacks is 2.5% in the shop's training searches, and 7% in the market's.
    const LACKING: f32 = 0.04;
    let (log, corpus) = (logged.kinds().log().total(), logged.kinds().corpus().total());
    logged.lacked().is_none_or(|lacked| lacked >= LACKING && log < corpus)
}

/// Each candidate's log probability so far and its features, and last those of "none of these". The query as typed has
/// no features, since the others are scored against it, and nor has a fix of which the log tells nothing.
///
/// `logged` is the lattice's snapshot before the query was struck from it, and `unaided` are the candidates with no log.
pub fn describe(
    lattice: &Lattice,
    logged: &Snapshot,
    candidates: &[Ranked],
    unaided: &[Ranked],
) -> Vec<(f32, Option<OutcomeFeatures>)> {
    let (query, find) = (lattice.query(), |key: &str| logged.vocabulary().find(key));
    let tokens: Vec<WordId> = query.tokens().iter().map(|token| find(token.key())).collect();
    let mut opened = logged.clicks().of(keys(query.text()).iter().map(String::as_str), MOST_OPENED);
    // For a new search, those that start with its unknown word stand in.
    if let Some(unknown) = query.tokens().iter().find(|token| token.is_unknown()).filter(|_| opened.is_empty()) {
        opened = logged.clicks().under(&format!("{} ", unknown.key()), MOST_OPENED);
    }
    let describer =
        Describer { lattice, logged, tokens, outcome: logged.outcome(&query_words(query.text(), find)), opened };
    let of_query = describer.of_query();

    // Each has two log probabilities: with the rest of the log, and with none of it.
    let both =
        |struck: f32, unaided: f32| [struck, unaided + UNPROPOSED * struck].map(|p| p.max(LEAST_PROBABILITY).ln());
    let mut opinions = Vec::with_capacity(candidates.len() + 1);
    for candidate in candidates {
        let is_same = |other: &&Ranked| {
            other.is_typed() == candidate.is_typed() && (other.is_typed() || other.words() == candidate.words())
        };
        opinions.push(both(candidate.probability, unaided.iter().filter(is_same).map(Ranked::probability).sum()));
    }
    let rest = |all: &[Ranked]| 1.0 - all.iter().map(Ranked::probability).sum::<f32>();
    opinions.push(both(rest(candidates), rest(unaided)));
    let as_typed = candidates.iter().position(|candidate| candidate.is_typed()).map_or([0.0; 2], |at| opinions[at]);

    let is_unforeseen = of_query.is_struck == 0.0 && is_first_pass_too_eager(logged);
    let mut described = Vec::with_capacity(opinions.len());
    for (at, &[struck, unaided]) in opinions.iter().enumerate() {
        let mut features =
            OutcomeFeatures { odds: struck - as_typed[0], unaided_odds: unaided - as_typed[1], ..of_query };
        match candidates.get(at) {
            Some(fix) if !fix.is_typed() => {
                let rivals = (0..candidates.len()).filter(|&other| other != at && !candidates[other].is_typed());
                features.lead =
                    rivals.map(|other| opinions[other][0]).reduce(f32::max).map_or(MISSING, |best| struck - best);
                describer.add_fix(&mut features, fix);
            }
            Some(_) => {}
            None => describer.add_none(&mut features),
        }
        let is_scored = !candidates.get(at).is_some_and(|candidate| candidate.is_typed())
            && (is_unforeseen || features.is_telling());
        let so_far = if of_query.is_struck > 0.0 { unaided } else { struck };
        described.push((so_far, is_scored.then_some(features)));
    }
    described
}

pub fn rank(lattice: &Lattice, logged: &Snapshot, candidates: &mut [Ranked], unaided: &[Ranked]) {
    let score = |(so_far, features): (f32, Option<OutcomeFeatures>)| {
        so_far + features.map_or(0.0, |features| DEFAULT.trees(&features.to_array()))
    };
    let mut scores: Vec<f32> = describe(lattice, logged, candidates, unaided).into_iter().map(score).collect();
    softmax(&mut scores);
    for (candidate, probability) in candidates.iter_mut().zip(scores) {
        candidate.probability = probability;
    }
}
