//! Prometheus metrics. No label holds a query or a token, nor an index that the reader may not ask.

use std::time::{Duration, UNIX_EPOCH};

use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::Registry;

use super::grant::Grant;
use crate::answer::{Completion, Correction};
use crate::index::Figures;
use crate::replica::{Health, Replica};

type Label = (&'static str, String);

pub struct Metrics {
    registry: Registry,
    requests: Family<[Label; 2], Counter>,
    seconds: Family<[Label; 1], Histogram, fn() -> Histogram>,
    verdicts: Family<[Label; 1], Counter>,
    lists: Counter,
    empty_lists: Counter,
    pub dropped_keystrokes: Counter,
    open_streams: Gauge,
    open_indexes: Gauge,
    index_bytes: Gauge,
}

impl Metrics {
    pub fn new() -> Self {
        let mut metrics = Self {
            registry: Registry::with_prefix("respell"),
            requests: Family::default(),
            seconds: Family::new_with_constructor(|| Histogram::new(exponential_buckets(5e-5, 2.5, 12))),
            verdicts: Family::default(),
            lists: Counter::default(),
            empty_lists: Counter::default(),
            dropped_keystrokes: Counter::default(),
            open_streams: Gauge::default(),
            open_indexes: Gauge::default(),
            index_bytes: Gauge::default(),
        };
        let registry = &mut metrics.registry;
        registry.register("requests", "Calls and keystrokes answered", metrics.requests.clone());
        registry.register("request_seconds", "Time to the start of the answer", metrics.seconds.clone());
        registry.register("verdicts", "Corrections by their verdict", metrics.verdicts.clone());
        registry.register("lists", "Completions", metrics.lists.clone());
        registry.register("empty_lists", "Those with no suggestion and no result", metrics.empty_lists.clone());
        registry.register(
            "dropped_keystrokes",
            "Keystrokes that a newer one overtook",
            metrics.dropped_keystrokes.clone(),
        );
        registry.register("open_streams", "Suggest streams", metrics.open_streams.clone());
        registry.register("open_indexes", "Indexes in memory", metrics.open_indexes.clone());
        registry.register("index_bytes", "Roughly the memory that they take", metrics.index_bytes.clone());
        metrics
    }

    pub fn observe(&self, method: &str, code: tonic::Code, took: Duration) {
        self.requests.get_or_create(&[("method", method.into()), ("code", format!("{code:?}"))]).inc();
        self.seconds.get_or_create(&[("method", method.into())]).observe(took.as_secs_f64());
    }

    pub fn count_correction(&self, correction: &Correction) {
        self.verdicts.get_or_create(&[("verdict", format!("{:?}", correction.verdict).to_uppercase())]).inc();
    }

    pub fn count_completion(&self, completion: &Completion) {
        self.lists.inc();
        self.empty_lists.inc_by((completion.suggestions.is_empty() && completion.results.is_empty()).into());
    }

    /// Every metric as text, with the gauges set to what is open now.
    pub fn text(&self, indexes: usize, index_bytes: usize, streams: usize) -> String {
        self.open_indexes.set(indexes as i64);
        self.index_bytes.set(index_bytes as i64);
        self.open_streams.set(streams as i64);
        let mut text = String::new();
        prometheus_client::encoding::text::encode(&mut text, &self.registry).expect("writing to a string cannot fail");
        text
    }
}

/// The metrics of some indexes, to go before the rest. They are made anew for each reader, since one
/// tenant must not learn the names of the others.
pub fn index_metrics(indexes: Vec<(String, Figures)>) -> String {
    let (sizes, ages) = (Family::<[Label; 1], Gauge>::default(), Family::<[Label; 1], Gauge>::default());
    let now = UNIX_EPOCH.elapsed().unwrap_or_default().as_secs() as i64;
    for (index, Figures { documents, synced }) in indexes {
        let label = [("index", index)];
        if let Some(documents) = documents {
            sizes.get_or_create(&label).set(documents.into());
        }
        if let Some(synced) = synced {
            ages.get_or_create(&label).set(now.saturating_sub(synced).max(0));
        }
    }
    let mut registry = Registry::with_prefix("respell");
    registry.register("documents", "Documents in the index", sizes);
    registry.register("sync_age_seconds", "Time since a sync or a reindex read its documents", ages);
    part_of_text(&registry)
}

/// The same for what only a replica has.
pub fn snapshot_metrics(replica: &Replica, grant: &Grant) -> String {
    let (ages, loaded) = (Family::<[Label; 1], Gauge>::default(), Family::<[Label; 1], Gauge>::default());
    let failures = Family::<[Label; 1], Counter>::default();
    for Health { index, age, failed_refreshes } in replica.health() {
        if grant.index(&index).is_err() {
            continue;
        }
        let label = [("index", index)];
        loaded.get_or_create(&label).set(age.is_some().into());
        failures.get_or_create(&label).inc_by(failed_refreshes);
        if let Some(age) = age {
            ages.get_or_create(&label).set(age.as_secs() as i64);
        }
    }
    let listings: Counter = Counter::default();
    listings.inc_by(replica.failed_listings());

    let mut registry = Registry::with_prefix("respell");
    registry.register("snapshot_age_seconds", "Time since the snapshot in service was published", ages);
    registry.register("snapshot_loaded", "Whether the index has a snapshot in service", loaded);
    registry.register("failed_refreshes", "Looks that did not end with the published snapshot in service", failures);
    registry.register("failed_listings", "Times that the published indexes could not be listed", listings);
    part_of_text(&registry)
}

fn part_of_text(registry: &Registry) -> String {
    let mut text = String::new();
    prometheus_client::encoding::text::encode_registry(&mut text, registry).expect("writing to a string cannot fail");
    text
}
