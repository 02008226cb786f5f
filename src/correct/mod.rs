//! Correction: from a query to its likeliest readings.
//!
//! [`query`] reads the text. [`candidates`] and [`spacing`] fill a [`lattice`], which
//! [`rounds`] searches with [`graph`]. [`rank`] orders the best paths by their [`features`],
//! and [`render`] writes them out. Nothing here does any I/O.

pub mod answer;
pub mod candidates;
mod characters;
pub mod explain;
pub mod features;
pub mod forest;
pub mod graph;
pub mod lattice;
pub mod model;
pub mod named;
pub mod query;
pub mod rank;
mod render;
mod rewrite;
mod rounds;
mod spacing;

use std::sync::{Arc, LazyLock};

use self::answer::{Correction, Options, Suggestion, Verdict};
use self::graph::{Limits, Path};
use self::lattice::{Lattice, Memo};
use self::model::{DEFAULT, Model};
use self::query::{Kind, Query};
use self::rank::Candidate;
use crate::error::{Error, Result};
use crate::evidence::Evidence;
use crate::evidence::channel::{Channel, EditCounts};
use crate::snapshot::Snapshot;
use crate::snapshot::language::View;
use crate::snapshot::settings::Stage;

/// The longest query, in bytes, and the most suggestions that can be asked for.
pub const LONGEST_QUERY: usize = 2_048;
pub const MOST_SUGGESTIONS: usize = 100;

pub const LIMITS: Limits = Limits { paths: 10, margin: 8.5, beam: 13.0, width: 8 };
/// The probability from which a suggestion may replace the query.
const SURE: f32 = 0.95;
/// Less likely suggestions are not worth showing.
const NEGLIGIBLE: f32 = 0.001;
/// How far the eagerness setting moves the log odds of the query being right as typed. The
/// prior error rate enters here and nowhere else.
const EAGERNESS: f32 = 2.0;

/// Corrects and completes queries from one state of an index. It is immutable and cheap to
/// clone, and any number of threads can share it.
#[derive(Clone)]
pub struct Speller {
    pub(crate) snapshot: Snapshot,
    pub(crate) model: Arc<Model>,
    channel: Arc<Channel>,
}

impl Speller {
    /// A speller with the given model, or with the default one.
    pub(crate) fn new(snapshot: Snapshot, model: Option<Arc<Model>>) -> Self {
        /// Fewer mined pairs than this would barely move the error model, and its table is large.
        const ENOUGH_PAIRS: usize = 20;
        /// An index's own pairs count for this many of the default model's.
        const OWN_PAIR: f32 = 5.0;
        let (log, vocabulary) = (snapshot.log_evidence(), &snapshot.vocabulary);
        let accepted = snapshot.pairs.all().filter(|pair| log.accepts(pair, vocabulary));
        let mined: Vec<_> = accepted.filter_map(|pair| pair.from.word().zip(pair.to.word())).collect();
        let channel = if model.is_none() && mined.len() < ENOUGH_PAIRS {
            DEFAULT.1.clone()
        } else {
            let mut edits = model.as_ref().unwrap_or_else(|| &DEFAULT.0).edits.clone();
            for &(typed, meant) in mined.iter().filter(|_| mined.len() >= ENOUGH_PAIRS) {
                edits.add(vocabulary.symbols(typed), vocabulary.symbols(meant), OWN_PAIR);
            }
            Arc::new(Channel::new(&edits))
        };
        Self { model: model.unwrap_or_else(|| DEFAULT.0.clone()), channel, snapshot }
    }

    pub(crate) fn channel(&self) -> &Channel {
        static UNLEARNED: LazyLock<Channel> = LazyLock::new(|| Channel::new(&EditCounts::default()));
        if self.snapshot.settings.runs(Stage::ErrorModel) { &self.channel } else { &UNLEARNED }
    }

    /// Roughly the memory that it shares with no other index.
    pub(crate) fn bytes(&self) -> usize {
        self.snapshot.bytes() + if Arc::ptr_eq(&self.channel, &DEFAULT.1) { 0 } else { Channel::BYTES }
    }

    /// This speller with a program's own evidence added. A `weight` of 1 is as much as a corpus has.
    #[must_use]
    pub fn with_evidence(&self, evidence: impl Evidence + 'static, weight: f32) -> Self {
        let mut speller = self.clone();
        speller.snapshot.plug(Arc::new(evidence), weight.max(0.0));
        speller
    }

    /// This speller with one of the settings in `docs/queries.md` changed, other than `english`.
    pub fn with_setting(&self, name: &str, value: &str) -> Result<Self> {
        let mut speller = self.clone();
        speller.snapshot.settings.set(name, value)?;
        if speller.snapshot.settings.english != self.snapshot.settings.english {
            return Err(Error::Invalid(
                "`english` is set when an index is built: respell index --set english=off".into(),
            ));
        }
        speller.snapshot.remix();
        Ok(speller)
    }

    pub(crate) fn read<'a>(&self, text: &'a str, options: &Options, is_open: bool) -> Result<Query<'a>> {
        Error::check_limit("the query", text.len(), LONGEST_QUERY, "bytes")?;
        Error::check_limit("`limit`", options.limit, MOST_SUGGESTIONS, "suggestions")?;
        if options.eagerness.is_some_and(|eagerness| !(-1.0..=1.0).contains(&eagerness)) {
            return Err(Error::Invalid("eagerness is from -1 (cautious) to 1 (eager)".into()));
        }
        if let Some(field) =
            options.field.as_ref().filter(|field| query::field_numbers(&self.snapshot, field).is_empty())
        {
            return Err(Error::Invalid(format!(
                "the index has no field `{field}`; its fields are: {}",
                self.snapshot.fields.join(", ")
            )));
        }
        Ok(Query::read(&self.snapshot, text, options.field.as_deref(), is_open))
    }

    /// The lattice of a finished query.
    pub(crate) fn lattice<'a>(&'a self, query: &'a Query<'a>, memo: &'a mut Memo) -> Lattice<'a> {
        Lattice::new(self, query, &self.model.correction.graph, View::Whole, query.tokens.len(), memo)
    }

    /// Corrects a query. It fails only if the query or the options are out of bounds.
    pub fn correct(&self, text: &str, options: &Options) -> Result<Correction> {
        let (query, mut memo) = (self.read(text, options, false)?, Memo::default());
        let mut lattice = self.lattice(&query, &mut memo);
        let (mut candidates, rounds) = lattice.corrections(Limits { paths: LIMITS.paths.max(options.limit), ..LIMITS });
        let changes = lattice.rank(&mut candidates, &self.model.correction);
        let is_ranked = [Stage::Ranking, Stage::Trees, Stage::SecondPass].into_iter().all(|stage| lattice.runs(stage));
        if is_ranked && !query.tokens.is_empty() && !query.is_unspaced() {
            lattice.rank_again(&mut candidates, &self.model.second_pass);
        }
        lean(&mut candidates, options.eagerness.unwrap_or(self.snapshot.settings.eagerness));
        let explanation = options.explain.then(|| lattice.explain(&rounds, &candidates, &changes));
        let (verdict, suggestions) = lattice.answer(&candidates, options);
        Ok(Correction { verdict, suggestions, explanation })
    }
}

/// Moves the odds of the query being right as typed, and sorts the candidates.
fn lean(candidates: &mut [Candidate], eagerness: f32) {
    if let Some(typed) = candidates.iter_mut().find(|candidate| candidate.segments.is_empty()) {
        let extra = typed.score * (-EAGERNESS * eagerness).exp_m1();
        typed.score += extra;
        candidates.iter_mut().for_each(|candidate| candidate.score /= 1.0 + extra);
    }
    candidates.sort_by(|a, b| b.score.total_cmp(&a.score));
}

impl Lattice<'_> {
    /// The best paths, always with the query as typed among them, and each round's best.
    pub fn corrections(&mut self, limits: Limits) -> (Vec<Candidate>, Vec<Path>) {
        let (paths, rounds) = self.search(limits, |_, _| {});
        let mut candidates: Vec<_> = paths.into_iter().map(|path| self.candidate(path)).collect();
        if candidates.iter().all(|candidate| !candidate.segments.is_empty()) {
            let nodes: Vec<usize> = (0..self.closed).collect();
            let score = self.signals(&nodes).dot(self.weights);
            candidates.push(self.candidate(Path { score, nodes }));
        }
        (candidates, rounds)
    }

    fn answer(&self, ranked: &[Candidate], options: &Options) -> (Verdict, Vec<Suggestion>) {
        /// A spacing variant with this share of the winner's probability is offered beside it.
        const PLAUSIBLE: f32 = 0.1;
        let mut suggestions: Vec<Suggestion> = Vec::new();
        for (rank, candidate) in ranked.iter().enumerate() {
            let is_wanted =
                rank == 0 || candidate.score >= NEGLIGIBLE || candidate.segments.is_empty() && suggestions.is_empty();
            if is_wanted && (!options.only_matching || self.is_matched(candidate, &[])) {
                let suggestion = self.render(candidate, &[]);
                if (candidate.segments.is_empty() || !self.is_blocked(&suggestion))
                    && suggestions.iter().all(|other| other.text != suggestion.text)
                {
                    suggestions.push(suggestion);
                }
            }
        }
        let Some(best) = suggestions.first() else { return (Verdict::Unknown, suggestions) };
        let letters = |suggestion: &'_ Suggestion| suggestion.text.to_lowercase().replace(' ', "");
        let variant = suggestions
            .iter()
            .skip(1)
            .position(|other| other.probability >= PLAUSIBLE * best.probability && letters(other) == letters(best));
        let is_unknown = self.query.tokens.iter().any(|token| token.kind != Kind::Fixed && token.probability == 0.0);
        let is_by_rule = best.edits.iter().all(|edit| edit.kind == answer::EditKind::Rule);
        let verdict = match best.edits[..] {
            [] if is_unknown => Verdict::Unknown,
            [] => Verdict::Correct,
            _ if is_by_rule || (best.probability >= SURE && variant.is_none()) => Verdict::Replace,
            _ => Verdict::Offer,
        };
        if let Some(variant) = variant {
            suggestions[1..=variant + 1].rotate_right(1);
        }
        suggestions.truncate(options.limit);
        (verdict, suggestions)
    }
}
