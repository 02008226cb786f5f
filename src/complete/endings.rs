//! The steps that end a completion: words that the end of the text may be the opening of.

use crate::correct::candidates::{Among, EDIT};
use crate::correct::lattice::Lattice;
use crate::correct::query::Kind;
use crate::evidence::dictionary::is_correction;
use crate::evidence::vocabulary::WordId;
use crate::snapshot::settings::Stage;
use crate::text::distance::Pattern;
use crate::text::symbols::{alphabet, head};
use crate::text::words::is_address;

/// How many of a word's commonest followers are searched.
const FOLLOWERS: usize = 1_000;

/// The part of the text that an ending has to match.
struct Opening<'a> {
    start: usize,
    pattern: Option<Pattern<'a>>,
    /// How many edits it may hold.
    edits: u32,
    /// How many words to take from each place that is searched.
    most: usize,
}

impl Lattice<'_> {
    /// Adds the endings that the steps so far lead to. `tried` lists the offsets, and the
    /// words before them, that earlier rounds have dealt with.
    pub fn add_endings(&mut self, tried: &mut Vec<(usize, Option<WordId>)>) {
        let query = self.query;
        let Some(last) = query.tokens.last() else { return };
        if self.length > query.symbols.len() {
            return self
                .add_opening_at(Opening { start: query.symbols.len(), pattern: None, edits: 0, most: 12 }, tried);
        }
        if self.closed == query.tokens.len() {
            return;
        }
        let opening = |start: usize, is_fuzzy: bool, most| {
            let symbols = &query.symbols[start..];
            let edits =
                if is_fuzzy && last.kind != Kind::Fixed { [0, 0, 0, 1, 1, 1, 2][symbols.len().min(6)] } else { 0 };
            Opening { start, pattern: Pattern::new(symbols), edits, most }
        };
        let first = self.steps.len();
        self.add_opening_at(opening(last.span.start, true, 6), tried);
        if last.kind != Kind::Word || !self.runs(Stage::Spacing) {
            return;
        }
        // With a common word that opens just so, there is little reason to look for lost spaces.
        let is_plain =
            self.steps[first..].iter().any(|step| step.signals.edits == 0.0 && step.signals.frequency > -11.0);
        let mut starts: Vec<(f32, usize)> = Vec::new();
        for step in self
            .steps
            .iter()
            .filter(|step| step.span.end > last.span.start && step.span.end < last.span.end && step.span.len() >= 2)
        {
            starts.push((step.signals.frequency - step.signals.channel + 2.5 * step.span.len() as f32, step.span.end));
        }
        starts.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut chosen: Vec<usize> = Vec::new();
        for (_, start) in starts {
            if chosen.len() < if is_plain { 1 } else { 4 } && !chosen.contains(&start) {
                chosen.push(start);
                self.add_opening_at(opening(start, !is_plain && chosen.len() <= 2, 3), tried);
            }
        }
        if last.joins {
            let previous = query.tokens.len() - 2;
            self.add_opening_at(opening(query.tokens[previous].span.start, self.suspects[previous], 4), tried);
        }
    }

    /// The last words of the best steps that end at `offset`.
    fn words_before(&self, offset: usize) -> Vec<WordId> {
        const MOST: usize = 2;
        const BEHIND: f32 = 4.0;
        let mut steps: Vec<_> = self
            .steps
            .iter()
            .filter(|step| step.span.end == offset && step.words[step.words.len() - 1] != WordId::UNKNOWN)
            .collect();
        steps.sort_by(|a, b| b.merit().total_cmp(&a.merit()));
        steps
            .iter()
            .take(MOST)
            .filter(|step| step.merit() >= steps[0].merit() - BEHIND)
            .map(|step| step.words[step.words.len() - 1])
            .collect()
    }

    fn add_opening_at(&mut self, opening: Opening, tried: &mut Vec<(usize, Option<WordId>)>) {
        if opening.pattern.is_none() && opening.start < self.query.symbols.len() {
            return;
        }
        let befores = self.words_before(opening.start);
        for before in befores.into_iter().map(Some).chain([None]) {
            if !tried.contains(&(opening.start, before)) {
                tried.push((opening.start, before));
                match before {
                    Some(before) => self.add_followers(&opening, before),
                    None => self.add_commonest(&opening),
                }
            }
        }
    }

    /// Adds a word as an ending if it is of the sort that was being typed.
    fn add_ending(&mut self, opening: &Opening, word: WordId) -> bool {
        let (vocabulary, last) = (&self.snapshot.vocabulary, &self.query.tokens[self.query.tokens.len() - 1]);
        let (key, symbols) = (vocabulary.text(word), vocabulary.symbols(word));
        let (edits, typed) = match &opening.pattern {
            Some(pattern) if symbols.starts_with(pattern.symbols()) => (0, pattern.symbols().len()),
            Some(pattern) => pattern.prefix_distance(symbols),
            None => (0, 0),
        };
        // Symbols cannot tell `ø` from every letter of another alphabet, but the keys can.
        let is_like = opening.pattern.is_none() || alphabet(key) == alphabet(&last.key);
        is_like
            && (edits == 0 || is_correction(key) && (last.kind == Kind::Address) == is_address(key))
            && (last.kind != Kind::Fixed || key.starts_with(&last.key) || opening.pattern.is_none())
            && self.add_opening(opening.start..self.length, &[word], Some(typed)).is_some()
    }

    /// Adds the likeliest words that follow `before` and open like the text.
    fn add_followers(&mut self, opening: &Opening, before: WordId) {
        let (snapshot, vocabulary) = (self.snapshot, &self.snapshot.vocabulary);
        let by_edits: [f32; 3] = std::array::from_fn(|edits| (-EDIT * edits as f32).exp());
        let heads = vocabulary.built().heads();
        let head_of = |word: WordId| heads.get(word.index()).copied().unwrap_or_else(|| head(vocabulary.symbols(word)));
        // Ties go by spelling, since word numbers depend on when a word came.
        let is_ahead = |a: &(f32, WordId), b: &(f32, WordId)| {
            let by_head = || head_of(a.1).cmp(&head_of(b.1));
            b.0.total_cmp(&a.0).then_with(by_head).then_with(|| vocabulary.text(a.1).cmp(vocabulary.text(b.1))).is_lt()
        };

        let mut best: Vec<(f32, WordId)> = Vec::with_capacity(opening.most + 1);
        for text in snapshot.texts().filter(|_| self.runs(Stage::Context)) {
            let least = if std::ptr::eq(text, &*snapshot.log) { snapshot.settings.min_users } else { 1 };
            let total = text.totals(before).count.max(1) as f32;
            let may_open = |word: WordId| {
                opening.pattern.as_ref().is_none_or(|pattern| pattern.may_open(head_of(word), opening.edits))
            };
            text.followers(before, FOLLOWERS, may_open, |word, count| {
                let (share, last) = (count as f32 / total, best.get(opening.most - 1));
                if count < least || last.is_some_and(|last| share < last.0) {
                    return;
                }
                let edits =
                    opening.pattern.as_ref().map_or(0, |pattern| pattern.prefix_distance(vocabulary.symbols(word)).0);
                if edits <= opening.edits {
                    let found = (share * by_edits[edits as usize], word);
                    best.insert(best.partition_point(|other| is_ahead(other, &found)), found);
                    best.truncate(opening.most);
                }
            });
        }
        best.iter().for_each(|&(_, word)| _ = self.add_ending(opening, word));
    }

    /// Adds the commonest words that open like the text, exactly and then nearly.
    fn add_commonest(&mut self, opening: &Opening) {
        /// Nothing near is looked for once exact endings are this likely in all.
        const ENOUGH: f32 = 5e-4;
        let Some(pattern) = &opening.pattern else { return };
        let (snapshot, symbols) = (self.snapshot, pattern.symbols());
        let (mut exact, mut mass) = (0, 0.0);
        for (first, dictionary) in snapshot.vocabulary.dictionaries(opening.most > 4) {
            let is_own = WordId(first).is_own();
            let wanted = if is_own { opening.most } else { 3usize.saturating_sub(exact) };
            let words = dictionary
                .trie
                .commonest(dictionary.trie.opening(symbols).filter(|_| wanted > 0))
                .take(3 * opening.most);
            let added =
                words.filter_map(|n| snapshot.found(WordId(first + n))).filter(|&word| self.add_ending(opening, word));
            (exact, mass) = added
                .take(wanted)
                .fold((exact, mass), |(count, mass), word| (count + 1, mass + snapshot.probability(word)));
        }
        if opening.edits == 0 || symbols.len() < 3 || mass >= ENOUGH {
            return;
        }
        let mut near = 0;
        for (first, dictionary) in snapshot.vocabulary.dictionaries(exact == 0 && opening.most > 4) {
            if WordId(first).is_own() || near == 0 {
                let words = dictionary.trie.commonest(dictionary.trie.near_openings(symbols)).take(3 * opening.most);
                let words = words
                    .filter(|&n| !dictionary.symbols(n).starts_with(symbols))
                    .filter_map(|n| snapshot.found(WordId(first + n)));
                near += words.filter(|&word| self.add_ending(opening, word)).take(opening.most * 3 / 4).count();
            }
        }
        // Two edits from an opening is too wide to walk, but a nearly whole word can be found.
        if exact == 0 && symbols.len() >= 5 && opening.most > 4 {
            let query = self.query;
            for near in self.near(symbols, 3, Among::Own, &query.tokens[query.tokens.len() - 1]).into_iter().take(3) {
                self.add_ending(opening, near.word);
            }
        }
    }
}
