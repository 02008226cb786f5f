//! What the ranker knows about one change (qSpell §6.2).
//!
//! A suggestion is scored change by change. Each is described by its [`Shape`], by how well
//! the typed and the meant words [`Fit`] among the suggestion's other words, and by the [`Gain`]
//! from one to the other. What is learned from queries with one typo thus holds for those with five.

use std::ops::Range;
use std::sync::LazyLock;

use arrayvec::ArrayVec;

use super::lattice::{Lattice, Signals, UNSEEN};
use super::named::{MISSING, flag, named_numbers};
use super::query::Token;
use crate::evidence::english::is_stop_word;
use crate::evidence::searches::field;
use crate::evidence::vocabulary::WordId;
use crate::snapshot::Origin;
use crate::snapshot::language::{Pool, View};
use crate::snapshot::settings::{Smoothing, Stage};
use crate::text::distance::{distance, shared_ends};
use crate::text::keyboard::slips;

named_numbers! {
    /// The change itself, and the query that it is in.
    Shape, MISSING, {
        /// How much better the graph scores the new steps than the typed ones, edges aside.
        graph,
        channel,
        edits,
        /// Edit distance weighted by the keyboard, less the plain distance.
        far_keys,
        splits,
        merges,
        typed_length,
        growth,
        /// How many letters stay at the start and at the end.
        same_start,
        same_end,
        /// 1 if an `s` is added at the end, -1 if one is dropped.
        plural,
        /// Whether only vowels differ, or only the doubling of letters.
        vowels,
        doubling,
        /// Edit distance between the consonants alone, which misspellings mostly get right.
        consonants,
        /// Whether both are one stem with different English endings: a change of grammar, not a typo.
        inflection,
        sounds_alike,
        off_field,
        hops,
        reformulated,
        near_typo,
        /// Users who made this very change and who made the opposite one, whatever the filters say.
        retyped,
        retyped_back,
        confusion,
        cosine,
        shared_context,
        tokens,
        tokens_after,
        /// How many other words of the query are unknown.
        other_unknown,
        /// The share of its other pairs and triples that are attested. A query that reads like the
        /// index's text elsewhere should do so here too, and a row of keywords need not.
        other_pairs,
        other_triples,
        /// How far its net gain is ahead of the best other change in the same setting.
        lead,
        /// The share of new text that the index can expect not to know.
        unseen,
        /// For an unfinished word: letters added, and edits inside what was typed.
        added,
        prefix_edits,
    }
}

named_numbers! {
    /// How well some words stand between their neighbours. Of several words, the rarest speaks.
    Fit, MISSING, {
        frequency,
        commonest,
        shortest,
        corpus_count,
        log_count,
        counts_share,
        /// SCOWL's size class, or 100 for a word that is not English.
        english,
        listed,
        doubt,
        /// Character model: the cost of an average letter, and of the worst.
        letters,
        worst_letter,
        /// The share of its searches that were abandoned, and that led to no click.
        abandoned,
        unclicked,
        /// How often other spellings were corrected to it, for each search of it.
        corrected_to,
        /// The log probability of its singular or plural, which vouches for a word that is rare.
        twin,
        /// The count of that twin's pairs with the neighbours.
        twin_beside,
        in_phrases,
        /// Distinct neighbours for each occurrence.
        variety,
        /// The lift and the count of the pair on the left, on the right and inside.
        left,
        right,
        inner,
        left_count,
        right_count,
        inner_count,
        /// How many of its triples are attested, and what they add to the pairs' log probability.
        triples,
        triple_lift,
        /// The log probability of the words between their neighbours.
        in_context,
        /// The count of its pairs with its neighbours in the other order, as searches often have them.
        reversed,
        /// How surely each neighbour is followed or preceded by the words that it is known with.
        left_habit,
        right_habit,
        /// Pointwise mutual information with the other words, over documents (MaxPaths §2.2.4).
        least_correlation,
        most_correlation,
        /// Documents that hold all the words; titles, names and searches that are all of them.
        together,
        titles,
        searches,
    }
}

named_numbers! {
    /// Log probabilities under each language model, of the meant words less the typed ones.
    Gain, 0.0, {
        unigram,
        discounted,
        kneser_ney,
        stupid_backoff,
        trigram,
        corpus,
        log,
        counts,
        /// The trigram gain less the error model's cost.
        net,
        frequency,
        corpus_count,
        log_count,
        correlation,
        together,
        triples,
    }
}

pub const FEATURES: usize = Shape::NAMES.len() + 2 * Fit::NAMES.len() + Gain::NAMES.len();

/// The names of the features, in the order of [`Change::to_array`].
pub static NAMES: LazyLock<Vec<String>> = LazyLock::new(|| {
    let groups = [("", Shape::NAMES), ("typed.", Fit::NAMES), ("meant.", Fit::NAMES), ("gain.", Gain::NAMES)];
    groups.iter().flat_map(|(group, names)| names.iter().map(move |name| format!("{group}{name}"))).collect()
});

#[derive(Clone, Copy)]
pub struct Change {
    pub shape: Shape,
    pub typed: Fit,
    pub meant: Fit,
    pub gain: Gain,
}

impl Change {
    pub fn to_array(self) -> [f32; FEATURES] {
        let mut all = ArrayVec::new();
        for part in [&self.shape.to_array()[..], &self.typed.to_array(), &self.meant.to_array(), &self.gain.to_array()]
        {
            all.try_extend_from_slice(part).expect("FEATURES is the sum of the parts");
        }
        all.into_inner().expect("FEATURES is the sum of the parts")
    }
}

/// Up to two words on each side of a change.
#[derive(Clone, PartialEq)]
pub struct Setting {
    pub tokens: Range<usize>,
    pub before: ArrayVec<WordId, 2>,
    pub after: ArrayVec<WordId, 2>,
    /// Whether those and the change are the whole suggestion.
    pub is_whole: bool,
}

/// How some words fit a setting, with their own log probabilities in place of gains.
pub type Measure = (Fit, Gain);

/// How many of the rarer word's documents are looked at to estimate how many two words share.
const SAMPLE: usize = 16;
/// The most words of a change that are measured.
pub const LONGEST: usize = 12;

/// One letter for each group of consonants that are written for one another.
fn sounded(letter: u8) -> u8 {
    match letter {
        b'k' | b'q' | b's' | b'z' | b'x' => b'c',
        b'j' => b'g',
        other => other,
    }
}

impl Lattice<'_> {
    /// A count from the log, as far as the view may see it.
    pub fn visible(&self, users: u32) -> u32 {
        if self.view == View::Public && users < self.snapshot.settings.min_users { 0 } else { users }
    }

    pub fn measure_typed(&mut self, setting: &Setting) -> Measure {
        let query = self.query;
        let word = |token: &Token| if token.probability > 0.0 { token.word } else { WordId::UNKNOWN };
        let tokens = query.tokens[setting.tokens.clone()].iter().take(LONGEST);
        let words: ArrayVec<_, LONGEST> =
            tokens.map(|token| (word(token), &query.symbols[token.span.clone()])).collect();
        if words.is_empty() { Measure::default() } else { self.measure(setting, &words) }
    }

    /// Describes the change that `steps` make in a setting where the typed words measure `typed`.
    pub fn describe(&mut self, steps: &[usize], setting: &Setting, typed: &Measure) -> Change {
        let (snapshot, query) = (self.snapshot, self.query);
        let tokens = &query.tokens[setting.tokens.clone()];
        let typed_symbols = tokens
            .first()
            .zip(tokens.last())
            .map_or(&[][..], |(first, last)| &query.symbols[first.span.start..last.span.end]);
        let mut signals = Signals::default();
        let mut words = ArrayVec::<_, LONGEST>::new();
        for step in steps.iter().map(|&step| &self.steps[step]) {
            signals.add(&step.signals);
            let spell = |word: WordId| {
                if word == WordId::UNKNOWN {
                    &query.symbols[step.span.clone()]
                } else {
                    snapshot.vocabulary.symbols(word)
                }
            };
            words.extend(step.words.iter().take(words.remaining_capacity()).map(|&word| (word, spell(word))));
        }
        let mut symbols: ArrayVec<u8, 256> = words.iter().flat_map(|word| word.1).copied().take(256).collect();
        symbols.truncate(symbols.len().saturating_sub(signals.added as usize));
        let (meant, of_meant) = self.measure(setting, &words);

        let (start, end) = shared_ends(typed_symbols, &symbols);
        let differing =
            || typed_symbols[start..typed_symbols.len() - end].iter().chain(&symbols[start..symbols.len() - end]);
        let undoubled =
            |word: &[u8]| word.chunk_by(|a, b| a == b).map(|run| run[0]).take(64).collect::<ArrayVec<u8, 64>>();
        let consonants = |word: &[u8]| {
            undoubled(word)
                .into_iter()
                .filter(|letter| !b"aeiouyh".contains(letter))
                .map(sounded)
                .collect::<ArrayVec<u8, 64>>()
        };
        let is_ending = |ending: &[u8]| {
            ["", "s", "e", "es", "ed", "er", "ers", "ing", "y", "ies", "ly", "al", "ion"]
                .iter()
                .any(|known| known.as_bytes() == ending)
        };
        let similarity = self.steps[steps[0]].similarity;
        let is_open = setting.tokens.end > self.closed || tokens.is_empty();
        let unknown = |tokens: &[Token]| tokens.iter().filter(|token| token.probability == 0.0).count() as f32;
        let typed_score: f32 =
            (setting.tokens.start..setting.tokens.end.min(self.closed)).map(|at| self.steps[at].score).sum();
        let typed_words: ArrayVec<WordId, 3> = tokens.iter().map(|token| token.word).take(3).collect();
        let meant_words: ArrayVec<WordId, 3> = words.iter().map(|word| word.0).take(3).collect();
        let [other_pairs, other_triples] = [2, 3].map(|length| self.attested_share(length, &setting.tokens));
        let retyped = |from: &[WordId], to: &[WordId]| {
            if snapshot.log.is_empty() || !self.runs(Stage::Reformulations) {
                MISSING
            } else {
                (snapshot.pairs.users(from, to) as f32).ln_1p()
            }
        };

        let shape = Shape {
            graph: signals.dot(self.weights) - typed_score,
            channel: signals.channel,
            edits: signals.edits,
            far_keys: if signals.edits > 0.0 { slips(typed_symbols, &symbols) as f32 - signals.edits } else { 0.0 },
            splits: signals.splits,
            merges: signals.merges,
            typed_length: typed_symbols.len() as f32,
            growth: symbols.len() as f32 - typed_symbols.len() as f32,
            same_start: start as f32,
            same_end: end as f32,
            plural: flag(symbols.strip_suffix(b"s") == Some(typed_symbols))
                - flag(typed_symbols.strip_suffix(b"s") == Some(&symbols)),
            vowels: flag(differing().all(|letter| b"aeiouy".contains(letter))),
            consonants: distance(&consonants(typed_symbols), &consonants(&symbols)) as f32,
            inflection: flag(
                start >= 4
                    && (start - 1..=start).any(|stem| is_ending(&typed_symbols[stem..]) && is_ending(&symbols[stem..])),
            ),
            doubling: flag(undoubled(typed_symbols) == undoubled(&symbols)),
            sounds_alike: if snapshot.vocabulary.english.is_some() { signals.sounds_alike } else { MISSING },
            off_field: signals.off_field,
            hops: signals.hops,
            reformulated: signals.reformulated,
            near_typo: signals.near_typo,
            retyped: retyped(&typed_words, &meant_words),
            retyped_back: retyped(&meant_words, &typed_words),
            confusion: similarity.map_or(MISSING, |_| signals.confusion),
            cosine: similarity.map_or(MISSING, |alike| alike.cosine),
            shared_context: similarity.map_or(MISSING, |alike| alike.shared),
            tokens: query.tokens.len() as f32,
            tokens_after: (query.tokens.len() - setting.tokens.end) as f32,
            other_unknown: unknown(&query.tokens[..self.closed])
                - unknown(&query.tokens[setting.tokens.start.min(self.closed)..setting.tokens.end.min(self.closed)]),
            other_pairs,
            other_triples,
            lead: MISSING,
            unseen: snapshot.texts().map(|text| text.unseen()).fold(1.0, f32::min).ln().max(-6.0).round(),
            added: if is_open { signals.added } else { MISSING },
            prefix_edits: if is_open { signals.prefix_edits } else { MISSING },
        };
        let (typed, of_typed) = *typed;
        let less = |ours: f32, theirs: f32| if ours == MISSING || theirs == MISSING { MISSING } else { ours - theirs };
        let (ours, theirs) = (of_meant.to_array(), of_typed.to_array());
        let gain = Gain::from(std::array::from_fn(|at| less(ours[at], theirs[at])));
        let gain = Gain {
            net: gain.trigram - signals.channel,
            frequency: less(meant.frequency, typed.frequency),
            corpus_count: less(meant.corpus_count, typed.corpus_count),
            log_count: less(meant.log_count, typed.log_count),
            correlation: less(meant.most_correlation, typed.most_correlation),
            together: less(meant.together, typed.together),
            triples: less(meant.triples, typed.triples),
            ..gain
        };
        Change { shape, typed, meant, gain }
    }

    /// Of the typed runs of `length` known words that do not touch `changed`, the share that some text has.
    fn attested_share(&mut self, length: usize, changed: &Range<usize>) -> f32 {
        let (snapshot, tokens, view) = (self.snapshot, &self.query.tokens[..self.closed], self.view);
        let attested = self.attested[length - 2].get_or_insert_with(|| {
            let is_attested = |run: &[Token]| {
                let words: ArrayVec<WordId, 3> = run.iter().map(|token| token.word).collect();
                let is_known = run.iter().all(|token| token.probability > 0.0);
                is_known.then(|| snapshot.follow(&words[..length - 1], words[length - 1], UNSEEN, view).1)
            };
            tokens.windows(length).map(is_attested).collect()
        });
        let others = attested.iter().enumerate().filter(|(at, _)| at + length <= changed.start || *at >= changed.end);
        let (seen, all) =
            others.filter_map(|run| *run.1).fold((0.0, 0.0), |sum, seen| (sum.0 + flag(seen), sum.1 + 1.0));
        // Half a run is added each way, so that more runs say more.
        if all > 0.0 { (seen + 0.5) / (all + 1.0) } else { MISSING }
    }

    fn measure(&mut self, setting: &Setting, words: &[(WordId, &[u8])]) -> Measure {
        let snapshot = self.snapshot;
        // An unknown word is as likely as the character model says, within reason.
        let alone = |&(word, symbols): &(WordId, &[u8])| match word {
            WordId::UNKNOWN => (-6.0 - 0.6 * snapshot.letters().cost(symbols)).max(-60.0).exp(),
            word => snapshot.probability(word),
        };
        let probabilities: ArrayVec<f32, LONGEST> = words.iter().map(alone).collect();
        let rarest = (0..words.len()).min_by(|&a, &b| probabilities[a].total_cmp(&probabilities[b])).unwrap_or(0);
        let mut fit = self.word_fit(words[rarest].0, words[rarest].1);
        fit.frequency = probabilities[rarest].ln();
        fit.commonest = probabilities.iter().copied().fold(0.0, f32::max).ln();
        fit.shortest = words.iter().map(|word| word.1.len()).min().unwrap_or(0) as f32;

        let mut window: ArrayVec<WordId, { LONGEST + 4 }> = setting.before.iter().copied().collect();
        window.extend(words.iter().map(|word| word.0).chain(setting.after.iter().copied()));
        let inside = setting.before.len()..setting.before.len() + words.len();
        let mut sums = self.model_fit(&window, inside.clone(), &probabilities, &mut fit);
        let (left, right) = (setting.before.last().copied(), setting.after.first().copied());
        if let Some(text) = snapshot.texts().next() {
            let pairs =
                [left.map(|left| (window[inside.start], left)), right.map(|right| (right, window[inside.end - 1]))];
            let count = |(first, second)| {
                if snapshot.corpus.is_empty() {
                    self.visible(text.pair(first, second))
                } else {
                    text.pair(first, second)
                }
            };
            fit.reversed = pairs.into_iter().flatten().map(count).max().map_or(MISSING, |count| (count as f32).ln_1p());
            let habit = |count: u32, distinct: u32| ((count + 1) as f32 / (distinct + 1) as f32).ln();
            fit.left_habit =
                left.map(|left| text.totals(left)).map_or(MISSING, |totals| habit(totals.count, totals.followers));
            fit.right_habit =
                right.map(|right| text.totals(right)).map_or(MISSING, |totals| habit(totals.count, totals.leaders));
        }
        if let symbols @ [_, _, _, _, ..] = words[rarest].1 {
            let plural: ArrayVec<u8, 65> = symbols.iter().take(64).chain(b"s").copied().collect();
            let twins: ArrayVec<WordId, 4> =
                snapshot.spellings(symbols.strip_suffix(b"s").unwrap_or(&plural)).take(4).collect();
            fit.twin = twins.iter().map(|&twin| snapshot.probability(twin)).fold(1e-10, f32::max).ln();
            if words.len() == 1 && window.len() > 1 {
                let count = |&twin: &WordId| {
                    left.map_or(0, |left| snapshot.corpus.pair(left, twin))
                        + right.map_or(0, |right| snapshot.corpus.pair(twin, right))
                };
                fit.twin_beside = (twins.iter().map(count).sum::<u32>() as f32).ln_1p();
            }
        }
        sums.unigram = probabilities.iter().map(|probability| probability.ln()).sum();
        self.document_fit(&window, inside.clone(), inside.start + rarest, setting.is_whole, &mut fit);
        (fit, sums)
    }

    fn word_fit(&self, word: WordId, symbols: &[u8]) -> Fit {
        let snapshot = self.snapshot;
        let (corpus, log) = (snapshot.corpus.totals(word), snapshot.log.totals(word));
        let mut fit = Fit {
            listed: flag(snapshot.is_listed(word)),
            doubt: snapshot.doubt(word),
            letters: snapshot.letters().cost(symbols) / (symbols.len() + 1) as f32,
            worst_letter: snapshot.letters().worst(symbols),
            ..Fit::default()
        };
        if snapshot.vocabulary.english.is_some() {
            fit.english =
                Some(snapshot.vocabulary.english_class(word)).filter(|&class| class > 0).map_or(100.0, f32::from);
        }
        if !snapshot.corpus.is_empty() {
            fit.corpus_count = (corpus.count as f32).ln_1p();
        }
        if corpus.count > 0 {
            fit.in_phrases = corpus.in_phrases as f32 / corpus.count as f32;
        }
        if corpus.count + log.count > 0 {
            let totals = if corpus.count > 0 { corpus } else { log };
            fit.variety = (totals.followers + totals.leaders) as f32 / totals.count as f32;
        }
        if !snapshot.log.is_empty() {
            let share = |field| {
                let users = snapshot.log.in_field(word, field) as f32;
                users / (users + log.count as f32 + 1.0)
            };
            (fit.log_count, fit.abandoned, fit.unclicked) =
                ((log.count as f32).ln_1p(), share(field::ABANDONED), share(field::UNCLICKED));
        }
        if log.count > 0 {
            fit.corrected_to = snapshot.log.in_field(word, field::TO) as f32 / log.count as f32;
        }
        if !snapshot.counts.is_empty() {
            fit.counts_share =
                (snapshot.counts.totals(word).count as f32 / snapshot.counts.total as f32).max(1e-10).ln();
        }
        fit
    }

    /// Runs every language model over the words `inside` a window and those that follow them.
    fn model_fit(&self, window: &[WordId], inside: Range<usize>, probabilities: &[f32], fit: &mut Fit) -> Gain {
        const MODELS: [Smoothing; 3] = [Smoothing::AbsoluteDiscounting, Smoothing::KneserNey, Smoothing::StupidBackoff];
        let snapshot = self.snapshot;
        let (mut models, mut sources, mut trigram, mut triples) = ([0.0; 3], [0.0; 3], 0.0, None);
        let (mut triple_lift, mut neighbours) = (0.0, 0.0);
        for (at, &word) in window.iter().enumerate().skip(inside.start) {
            let alone =
                probabilities.get(at - inside.start).copied().unwrap_or_else(|| snapshot.probability(word).max(UNSEEN));
            let (mut pools, mut by_source, mut count) = ([Pool::new(alone); 3], [alone; 3], 0.0);
            snapshot.contexts(&window[at.saturating_sub(1)..at], word, self.view, |origin, share, context| {
                let smoothed = MODELS.map(|model| model.probability(context, alone));
                pools.iter_mut().zip(smoothed).for_each(|(pool, probability)| pool.add(share, probability));
                if origin != Origin::Other {
                    by_source[origin as usize] = smoothed[0];
                }
                // Ready-made counts are on another scale, and say only that the pair exists.
                count += if origin == Origin::Counts { context.count.min(2.0) } else { context.count };
            });
            let pair = pools[0].probability();
            if at <= inside.end {
                models.iter_mut().zip(pools).for_each(|(sum, pool)| *sum += pool.probability().ln());
                sources.iter_mut().zip(by_source).for_each(|(sum, probability)| *sum += probability.ln());
            }
            let least = |old: f32, new: f32| if old == MISSING { new } else { old.min(new) };
            let (lift, count) = ((pair / alone).ln(), f32::ln_1p(count));
            match at {
                0 => {}
                _ if at == inside.start => (fit.left, fit.left_count) = (lift, count),
                _ if at < inside.end => {
                    (fit.inner, fit.inner_count) = (least(fit.inner, lift), least(fit.inner_count, count))
                }
                _ if at == inside.end => (fit.right, fit.right_count) = (lift, count),
                _ => {}
            }
            let (triple, seen) =
                if at >= 2 { snapshot.follow(&window[..at], word, pair, self.view) } else { (pair, false) };
            trigram += triple.ln();
            triple_lift += (triple / pair).ln();
            neighbours += if at < inside.end { 0.0 } else { alone.ln() };
            if at >= 2 {
                triples = Some(triples.unwrap_or(0.0) + flag(seen));
            }
        }
        (fit.triples, fit.triple_lift) = triples.map_or((MISSING, MISSING), |triples| (triples, triple_lift));
        fit.in_context = trigram - neighbours;
        let texts = [&snapshot.corpus, &snapshot.log, &snapshot.counts];
        let [corpus, log, counts] = std::array::from_fn(|at| if texts[at].is_empty() { MISSING } else { sources[at] });
        Gain {
            discounted: models[0],
            kneser_ney: models[1],
            stupid_backoff: models[2],
            trigram,
            corpus,
            log,
            counts,
            ..Gain::default()
        }
    }

    /// Measures how the window's words go together in documents, titles and searches.
    fn document_fit(&mut self, window: &[WordId], inside: Range<usize>, rarest: usize, is_whole: bool, fit: &mut Fit) {
        let snapshot = self.snapshot;
        if is_whole {
            let phrase: ArrayVec<u32, { LONGEST + 4 }> = window.iter().map(|word| word.0).collect();
            if !snapshot.corpus.is_empty() {
                fit.titles = (snapshot.corpus.phrase(&phrase) as f32).ln_1p();
            }
            if !snapshot.log.is_empty() {
                fit.searches = (self.visible(snapshot.log.phrase(&phrase)) as f32).ln_1p();
            }
        }
        // With no corpus, the words of one user's searches stand in for a document.
        let text =
            if snapshot.corpus.is_empty() && self.view == View::Whole { &snapshot.log } else { &snapshot.corpus };
        if text.is_empty() || !self.runs(Stage::Correlation) {
            return;
        }
        let (word, holders) = (window[rarest], text.totals(window[rarest]).entries as f32);
        let mut all: ArrayVec<WordId, { LONGEST + 4 }> = window[inside.clone()].iter().copied().collect();
        let mut fewest = holders;
        for (_, &other) in window.iter().enumerate().filter(|(at, _)| !inside.contains(at) && holders > 0.0) {
            let others = text.totals(other).entries as f32;
            if others == 0.0 || is_stop_word(snapshot.vocabulary.text(other)) {
                continue;
            }
            let both = *self
                .memo
                .correlations
                .entry((word.min(other), word.max(other)))
                .or_insert_with(|| text.together(&[word, other], SAMPLE));
            // Half a document is added to both sides, so that rare words prove little.
            let correlation = ((both + 0.5) / (holders * others / text.entries as f32 + 0.5)).ln();
            fit.most_correlation = fit.most_correlation.max(correlation);
            fit.least_correlation =
                if fit.least_correlation == MISSING { correlation } else { fit.least_correlation.min(correlation) };
            fewest = fewest.min(both);
            all.push(other);
        }
        let is_known = fewest == 0.0 || all.len() == 1 || (all.len() == 2 && inside.len() == 1);
        fit.together = if is_known || self.view == View::Public { fewest } else { text.together(&all, SAMPLE) }.ln_1p();
    }
}
