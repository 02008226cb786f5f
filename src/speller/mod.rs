//! The speller, whose two jobs each name their stages in order: [`correct`] and [`complete`].
//! Nothing here or in the stages does any I/O.

mod caret;
pub mod complete;
pub mod correct;
mod judged;
mod openings;
mod popular_typos;
mod restating;
mod rounds;
mod search_for;

use std::borrow::Cow;
use std::sync::{Arc, LazyLock};

use self::judged::Judged;
use self::openings::Openings;
use crate::answer::Options;
use crate::error::{Error, Result};
use crate::evidence::Evidence;
use crate::evidence::error_model::{EditCounts, ErrorModel};
use crate::evidence::log::typed::{from_search, query_words};
use crate::lattice::{EdgeCache, Lattice};
use crate::plain::Search;
use crate::query::{Purpose, Query, field_numbers};
use crate::rank::Ranker;
use crate::rank::model::{DEFAULT, Model};
use crate::snapshot::Snapshot;
use crate::snapshot::settings::Stage;
use crate::tables::words::vocabulary::WordId;
use crate::text::symbols::symbols;
use crate::trees::Scorer;

/// The longest query, in bytes.
pub const LONGEST_QUERY: usize = 2_048;
/// The most suggestions that can be asked for.
pub const MOST_SUGGESTIONS: usize = 100;
/// The most results that can be asked for. More belong on the engine's page.
const MOST_RESULTS: usize = 20;
/// The most earlier searches of one request.
const LONGEST_HISTORY: usize = 50;
/// The most values in one filter.
const MOST_CONDITIONS: usize = 1_000;
/// Fewer mined pairs than this would barely move the error model, and its table is large.
const ENOUGH_PAIRS: usize = 20;
/// An index's own pairs count for this many of the default model's.
const OWN_PAIR: f32 = 5.0;

/// Corrects and completes queries from one state of an index. It is immutable and cheap to
/// clone, and any number of threads can share it.
#[derive(Clone)]
pub struct Speller {
    snapshot: Snapshot,
    model: Arc<Model>,
    errors: Arc<ErrorModel>,
    openings: Arc<Openings>,
    judged: Arc<Judged>,
}

impl Speller {
    /// A speller with the given model, or with the default one.
    pub(crate) fn new(snapshot: Snapshot, model: Option<Arc<Model>>) -> Self {
        let mut mined = snapshot.mined_typos();
        if !snapshot.language().has_built_in_words() {
            mined.extend(snapshot.corpus_typos());
        }
        if mined.len() < ENOUGH_PAIRS {
            mined.clear();
        }
        let errors = if model.is_none() && mined.is_empty() {
            DEFAULT.1.clone()
        } else {
            let mut edits = model.as_ref().unwrap_or_else(|| &DEFAULT.0).edits.clone();
            if edits.confusions.is_empty() {
                edits.confusions.clone_from(&DEFAULT.0.edits.confusions);
            }
            for (typed, meant) in mined {
                let [typed, meant] = [typed, meant].map(|word| snapshot.vocabulary().text(word));
                if typed.is_ascii() && meant.is_ascii() {
                    edits.add(&symbols(typed), &symbols(meant), OWN_PAIR)
                } else {
                    edits.confusions.add(typed, meant, 1.0)
                }
            }
            Arc::new(ErrorModel::new(&edits))
        };
        let model = model.unwrap_or_else(|| DEFAULT.0.clone());
        Self { model, errors, snapshot, openings: Arc::default(), judged: Arc::default() }
    }

    pub(crate) fn snapshot(&self) -> &Snapshot {
        &self.snapshot
    }

    /// For any change, which leaves the error model as it is, and outdates the lists that were kept.
    pub(crate) fn snapshot_mut(&mut self) -> &mut Snapshot {
        (self.openings, self.judged) = Default::default();
        &mut self.snapshot
    }

    pub(crate) fn model(&self) -> &Arc<Model> {
        &self.model
    }

    /// Ranks with another model, and keeps the error model.
    pub(crate) fn set_rankers(&mut self, model: Arc<Model>) {
        (self.model, self.openings, self.judged) = (model, Arc::default(), Arc::default());
    }

    pub(crate) fn errors(&self) -> &ErrorModel {
        static UNLEARNED: LazyLock<ErrorModel> = LazyLock::new(|| ErrorModel::new(&EditCounts::default()));
        if self.snapshot.runs(Stage::ErrorModel) { &self.errors } else { &UNLEARNED }
    }

    /// Roughly the memory that it shares with no other index.
    pub(crate) fn bytes(&self) -> usize {
        self.snapshot.bytes() + if Arc::ptr_eq(&self.errors, &DEFAULT.1) { 0 } else { ErrorModel::BYTES }
    }

    /// This speller with a program's own evidence added. A `weight` of 1 is as much as a corpus has.
    #[must_use]
    pub fn with_evidence(&self, evidence: impl Evidence + 'static, weight: f32) -> Self {
        let mut speller = self.clone();
        speller.snapshot_mut().edit().plug(Arc::new(evidence), weight.max(0.0));
        speller
    }

    /// This speller with one of the settings in `docs/queries.md` changed, other than the language.
    pub fn with_setting(&self, name: &str, value: &str) -> Result<Self> {
        let mut settings = self.snapshot.settings().clone();
        settings.set(name, value)?;
        let old = self.snapshot.settings();
        if settings.language != old.language || settings.rows_as_people != old.rows_as_people {
            return Err(Error::Invalid(format!(
                "`{name}` is set when an index is built: respell index --set {name}={value}"
            )));
        }
        let mut speller = self.clone();
        speller.snapshot_mut().edit().set_settings(settings);
        Ok(speller)
    }

    /// This speller as it would be if nobody had searched.
    pub(crate) fn unaided(&self) -> Self {
        let mut speller = self.clone();
        speller.snapshot_mut().edit().forget_searches();
        speller
    }

    /// This speller without some stages, to measure what they are worth.
    pub(crate) fn without(&self, stages: &[Stage]) -> Self {
        let (mut speller, mut settings) = (self.clone(), self.snapshot.settings().clone());
        for &stage in stages {
            settings.switch_off(stage);
        }
        speller.snapshot_mut().edit().set_settings(settings);
        speller
    }

    /// This speller, knowing only the words that pass a request's filter.
    fn filtered(&self, options: &Options) -> Result<Cow<'_, Self>> {
        let filters = options.filters();
        if filters.is_empty() {
            return Ok(Cow::Borrowed(self));
        }
        let conditions = || filters.iter().flat_map(|filter| &filter.conditions);
        Error::check_limit("the filter", conditions().count(), MOST_CONDITIONS, "values")?;
        for (field, value) in conditions() {
            Error::check_limit("a filter's field and value", field.len() + value.len(), LONGEST_QUERY, "bytes")?;
            if value.trim().is_empty() {
                return Err(Error::Invalid(format!("the filter `{field}` has no value; write FIELD=VALUE")));
            }
            self.check_filterable(field)?;
        }
        let mut speller = self.clone();
        speller.snapshot_mut().edit().set_filter(&filters);
        Ok(Cow::Owned(speller))
    }

    fn check_filterable(&self, field: &str) -> Result<()> {
        let others = match self.snapshot.filterable() {
            fields if fields.contains(&field.to_lowercase()) => return Ok(()),
            [] => String::new(),
            fields => format!("it can by: {}; ", fields.join(", ")),
        };
        Err(Error::Invalid(format!(
            "the index cannot be filtered by `{field}`; {others}to add it, index with --filterable {field}"
        )))
    }

    /// Checks a request, and reads its text.
    pub(crate) fn read<'a>(&self, text: &'a str, options: &Options, purpose: Purpose) -> Result<Query<'a>> {
        self.check(text, options)?;
        Ok(Query::read(&self.snapshot, text, options.field.as_deref(), purpose))
    }

    fn check(&self, text: &str, options: &Options) -> Result<()> {
        Error::check_limit("the query", text.len(), LONGEST_QUERY, "bytes")?;
        Error::check_limit("`limit`", options.limit, MOST_SUGGESTIONS, "suggestions")?;
        Error::check_limit("`results`", options.results, MOST_RESULTS, "documents")?;
        Error::check_limit("`history`", options.history.len(), LONGEST_HISTORY, "searches")?;
        Error::check_limit("`history`", options.history.iter().map(String::len).sum(), 2 * LONGEST_QUERY, "bytes")?;
        if let Some(field) = &options.scope {
            self.check_filterable(field)?;
            if self.snapshot.permissions().contains(&field.to_lowercase()) {
                return Err(Error::Forbidden(format!(
                    "`{field}` says who may see a document, so it cannot be a scope"
                )));
            }
        }
        if options.eagerness.is_some_and(|eagerness| !(-1.0..=1.0).contains(&eagerness)) {
            return Err(Error::Invalid("eagerness is from -1 (cautious) to 1 (eager)".into()));
        }
        if let Some(field) = options.field.as_ref().filter(|field| field_numbers(&self.snapshot, field).is_empty()) {
            let known = self.snapshot.fields().join(", ");
            return Err(Error::Invalid(format!("the index has no field `{field}`; its fields are: {known}")));
        }
        Ok(())
    }

    /// Whether the log is judged by the documents. With none, it is all that there is to go by.
    fn weighs_outcomes(&self) -> bool {
        let (kinds, settings) = (self.snapshot.kinds(), self.snapshot.settings());
        let has_log = !kinds.log().is_empty() && settings.log_weight > 0.0;
        has_log && !kinds.corpus().is_empty() && settings.runs(Stage::Outcomes) && settings.runs(Stage::Ranking)
    }

    /// The words of a text, as the log would count them.
    fn words(&self, text: &str) -> Vec<WordId> {
        query_words(text, |key| self.snapshot.vocabulary().find(key))
    }

    /// Whether the log has a text as a whole, or speaks for some of it where no document does.
    fn is_logged(&self, words: &[WordId]) -> bool {
        self.snapshot.outcome(words).people > 0 || self.snapshot.kinds().has_only_searched(words)
    }

    /// Takes a search out of the log, so that it is judged as on the day when it was first made. What it has in common
    /// with the `spared` words stays.
    fn strike(&mut self, text: &str, spared: &[WordId]) {
        let search = from_search(&Search::new(text), |key| self.snapshot.vocabulary().find(key));
        self.snapshot_mut().edit().strike(&search.words, &search.terms, spared);
    }

    /// The rankers of the first and the second pass that suit a query's script.
    fn correctors(&self, query: &Query) -> (&Ranker, &Scorer) {
        match self.model.unspaced.as_ref().or(DEFAULT.0.unspaced.as_ref()).filter(|_| query.is_unspaced()) {
            Some(unspaced) => (&unspaced.correction, &unspaced.second_pass),
            None => (&self.model.correction, &self.model.second_pass),
        }
    }

    /// The graph of a query as it was typed, under the weights that suit it.
    pub(crate) fn lattice<'a>(&'a self, query: &'a Query<'a>, edges: EdgeCache) -> Lattice<'a> {
        let weights = match query.purpose() {
            Purpose::Completion if !query.is_unspaced() => &self.model.completion.graph,
            _ => &self.correctors(query).0.graph,
        };
        Lattice::new(&self.snapshot, self.errors(), query, weights, edges)
    }
}
