//! Iterative correction (Cucerzan and Brill 2004, §4 and §5), on one growing graph.
//!
//! Each round feeds its best paths back. A misspelling that the index has picked up is a
//! stepping stone to words further from what was typed, and a corrected word suggests new
//! readings of its neighbours. Since every round adds to the same graph, the last search pools
//! the paths of all of them, scored against the query as first typed.

use super::candidates::{Among, EDIT, reach};
use super::graph::{Limits, Path};
use super::lattice::{Lattice, Signals, UNSEEN};
use super::named::flag;
use super::query::Kind;
use crate::evidence::counted::Side;
use crate::evidence::english::is_stop_word;
use crate::evidence::vocabulary::WordId;
use crate::snapshot::settings::Stage;

/// A query of at most this many letters takes no stepping stones: two steps lead anywhere.
const SHORT_QUERY: usize = 6;
/// How many of a round's best paths are fed back.
const FED_BACK: usize = 3;

impl Lattice<'_> {
    /// Adds the first readings of the suspect tokens, or of the others.
    fn add_readings(&mut self, of_suspects: bool, of_others: bool) {
        for (at, token) in self.query.tokens.iter().enumerate() {
            if !(if self.suspects[at] { of_suspects } else { of_others }) {
                continue;
            }
            let is_closed = at < self.closed;
            let is_settled = is_closed && token.kind == Kind::Word && self.is_settled(at);
            match token.kind {
                Kind::Word | Kind::Address if is_closed && !is_settled => self.add_respellings(at),
                Kind::Unspaced if is_closed => self.add_characters(at),
                _ => {}
            }
            if token.kind == Kind::Word && is_closed {
                self.add_rewrites(at);
                self.add_expected(at);
            }
            if token.kind == Kind::Word && self.runs(Stage::Spacing) {
                self.add_spacings(at, is_settled);
            }
        }
    }

    /// Fills the graph and searches it until the best path stands still, returns to an earlier
    /// one, or the rounds run out. `finish` adds any steps of the caller's to each round.
    /// Gives the last round's paths, and the best of each round.
    pub fn search(&mut self, limits: Limits, mut finish: impl FnMut(&mut Self, &[Path])) -> (Vec<Path>, Vec<Path>) {
        let settings = &self.snapshot.settings;
        let rounds = if self.runs(Stage::Iteration) { settings.rounds } else { 1 };
        let known_words_wait = settings.known_words_wait && rounds > 1;
        self.add_readings(true, !known_words_wait);
        finish(self, &[]);
        let mut bests: Vec<Path> = Vec::new();
        let mut followed = Vec::new();
        loop {
            self.add_expressions();
            let paths = self.best_paths(limits);
            let Some(best) = paths.first() else { return (paths, bests) };
            let is_repeat = bests.iter().any(|earlier| earlier.nodes == best.nodes);
            bests.push(best.clone());
            if self.round >= rounds || (is_repeat && !(known_words_wait && self.round == 2)) {
                return (paths, bests);
            }
            self.round += 1;
            let revision = self.revision;
            if known_words_wait && self.round == 2 {
                self.add_readings(false, true);
            }
            for (rank, path) in paths.iter().take(FED_BACK).enumerate() {
                self.feed_back(&self.plain_steps(&path.nodes), rank == 0, &mut followed);
            }
            finish(self, &paths);
            if self.revision == revision {
                return (paths, bests);
            }
        }
    }

    /// Adds what a path suggests. `followed` lists the steps and neighbours already tried.
    fn feed_back(&mut self, path: &[usize], is_best: bool, followed: &mut Vec<(usize, usize)>) {
        let mut is_new = |pair| {
            !followed.contains(&pair) && {
                followed.push(pair);
                true
            }
        };
        for (place, &step) in path.iter().enumerate() {
            let at = self.query.owner(self.steps[step].span.end - 1);
            if at >= self.closed || self.query.tokens[at].kind != Kind::Word {
                continue;
            }
            if !self.steps[step].is_typed && is_new((step, step)) {
                self.step_beyond(step, is_best);
            }
            if !is_best {
                continue;
            }
            for (side, other) in [(Side::Before, path.get(place.wrapping_sub(1))), (Side::After, path.get(place + 1))] {
                let Some(other) = other.map(|&other| (other, &self.steps[other])).filter(|other| !other.1.is_typed)
                else {
                    continue;
                };
                let (ours, theirs) = (&self.steps[step].words, &other.1.words);
                let (word, neighbour) = if side == Side::After {
                    (ours[ours.len() - 1], theirs[0])
                } else {
                    (ours[0], theirs[theirs.len() - 1])
                };
                let is_token = self.steps[step].span == self.query.tokens[at].span;
                if is_token && !self.is_beside(word, side, neighbour) && is_new((at, other.0)) {
                    self.add_fitting(at, side, neighbour);
                }
            }
            if self.snapshot.settings.stop_word_pass
                && place > 0
                && place + 1 < path.len()
                && is_new((usize::MAX, step))
            {
                self.bridge(path[place - 1], step, path[place + 1]);
            }
        }
    }

    /// If a step's word is itself a likely misspelling, adds the words that it may stand for.
    /// A word that is in doubt is only a way to those, and is not offered itself.
    fn step_beyond(&mut self, stone: usize, is_best: bool) {
        const MOST: usize = 3;
        let (snapshot, span, signals) = (self.snapshot, self.steps[stone].span.clone(), self.steps[stone].signals);
        let [word] = *self.steps[stone].words else { return };
        let (symbols, token) = (snapshot.vocabulary.symbols(word), &self.query.tokens[self.query.owner(span.start)]);
        let is_braked = snapshot.settings.short_query_brake && self.query.symbols.len() <= SHORT_QUERY;
        let is_logged = snapshot.log.totals(word).count > snapshot.corpus.totals(word).count;
        let is_stone = !is_braked && signals.listed == 0.0 && (signals.doubt > 0.0 || is_logged);
        if signals.respelled == 0.0 || !(is_stone || is_best) {
            return;
        }
        let halves = if self.runs(Stage::Spacing) && symbols.len() > SHORT_QUERY {
            snapshot.halves(symbols)
        } else {
            Vec::new()
        };
        let mut beyond: Vec<Vec<WordId>> = halves.into_iter().map(Vec::from).collect();
        if is_stone {
            let near = self.near(symbols, reach(symbols.len()).min(2), Among::Commonest(word.0), token);
            let commoner = near.iter().filter(|near| near.merit + EDIT * near.edits as f32 > signals.frequency + 0.5);
            beyond.extend(commoner.take(MOST).map(|near| vec![near.word]));
        }
        let reached: Vec<usize> = beyond.iter().filter_map(|words| self.add(span.clone(), words)).collect();
        for &step in reached.iter().filter(|_| is_stone) {
            // That people type the stone for this word is attested, so the hop itself is cheap.
            if self.steps[step].signals.channel > signals.channel + 1.0 {
                self.adjust(step, |far| {
                    (far.channel, far.edits, far.hops) =
                        (signals.channel + 1.0, far.edits.min(signals.edits), signals.hops + 1.0)
                });
            }
        }
        if is_stone && !reached.is_empty() && is_logged && signals.doubt > 0.0 {
            self.retire(stone);
        }
    }

    /// The stop-word pass. In `platinum and rigs`, `and` tells nothing about `rigs`, so each
    /// reading of `rigs` is also scored by the word before the stop word.
    fn bridge(&mut self, before: usize, stop: usize, after: usize) {
        let (snapshot, steps) = (self.snapshot, &self.steps);
        let (&[first], &[middle]) = (&*steps[before].words, &*steps[stop].words) else { return };
        let at = self.query.owner(steps[after].span.start);
        let is_token = self.query.tokens[..self.closed]
            .get(at)
            .is_some_and(|token| token.span == steps[after].span && token.kind == Kind::Word);
        if first == WordId::UNKNOWN
            || middle == WordId::UNKNOWN
            || !is_token
            || !is_stop_word(snapshot.vocabulary.text(middle))
        {
            return;
        }
        let is_seen =
            |word| snapshot.texts().any(|text| text.pair(first, word) > 0 || text.triple([first, middle, word]) > 0);
        // What a word gains from being scored as if the stop word were not there.
        let gain = |lattice: &mut Self, word: WordId| {
            let (near, skipping) = (lattice.edge(middle, word), lattice.edge(first, word));
            let pair = snapshot.probability(word).max(UNSEEN) * near.lift.exp();
            let triple = (snapshot.follow(&[first, middle], word, pair, lattice.view).0 / pair).ln();
            (triple.max(skipping.lift - near.lift), flag(is_seen(word)) - flag(near.seen))
        };
        let (span, current) = (steps[after].span.clone(), steps[after].words[0]);
        if is_seen(current) {
            return;
        }
        let (token, symbols, base) = (&self.query.tokens[at], &self.query.symbols[span.clone()], gain(self, current));
        for near in self.near(symbols, 1, Among::Commonest(20_000), token).into_iter().filter(|near| is_seen(near.word))
        {
            if let Some(step) = self.add(span.clone(), &[near.word]) {
                let (lift, seen) = gain(self, near.word);
                self.add_compound(
                    &[before, stop, step],
                    Signals { lift: lift - base.0, seen: seen - base.1, ..Signals::default() },
                );
            }
        }
    }

    /// Adds a node for each name and frequent phrase that neighbouring steps form (MaxPaths
    /// §2.3). A path passes through only one of two that overlap, so it is rewarded once.
    fn add_expressions(&mut self) {
        /// Only the best few readings of each span are paired, and only a strong lift counts.
        const BEHIND: f32 = 5.0;
        const STRONG: f32 = 2.0;
        if self.steps.len() == self.closed || !self.runs(Stage::Expressions) {
            return;
        }
        let mut best = vec![f32::NEG_INFINITY; self.closed];
        let token_of = |step: &super::lattice::Step| {
            Some(self.query.owner(step.span.start))
                .filter(|&at| at < self.closed && step.words.len() == 1 && self.query.tokens[at].span == step.span)
        };
        let mut good: Vec<(usize, usize)> =
            self.steps.iter().enumerate().filter_map(|(n, step)| Some((token_of(step)?, n))).collect();
        good.iter().for_each(|&(at, step)| best[at] = best[at].max(self.steps[step].score));
        good.retain(|&(at, step)| self.steps[step].is_typed || self.steps[step].score >= best[at] - BEHIND);
        good.sort_unstable();
        let by_token: Vec<_> = good.chunk_by(|a, b| a.0 == b.0).collect();
        for (lefts, rights) in by_token.iter().zip(by_token.iter().skip(1)) {
            for (left, right) in lefts.iter().flat_map(|left| rights.iter().map(move |right| (left.1, right.1))) {
                let pair = [self.steps[left].words[0], self.steps[right].words[0]];
                if self.steps[left].round.max(self.steps[right].round) == self.round
                    && self.edge(pair[0], pair[1]).lift >= STRONG
                    && self.is_expression(pair)
                {
                    self.add_compound(&[left, right], Signals { expressions: 1.0, ..Signals::default() });
                }
            }
        }
    }

    /// Whether two words are a whole name, title or search, or mostly occur together.
    fn is_expression(&self, [first, second]: [WordId; 2]) -> bool {
        self.snapshot.texts().any(|text| {
            let (together, rarer) = (text.pair(first, second), text.totals(first).count.min(text.totals(second).count));
            (together >= 3 && together >= rarer / 4) || (together > 0 && text.phrase(&[first.0, second.0]) > 0)
        })
    }
}
