//! Names every public item that release 0.2.0 added, with its type and its traits.

use std::collections::BTreeSet;
use std::fmt::Debug;
use std::path::PathBuf;

use respell::{
    Description, Error, Evidence, Insight, Insights, Neighbours, Options, Phrases, Reading, Report, Search, Side,
    Sources, Speller, Suggestion, SuggestionSource, Word, proto,
};
use serde::Serialize;
use serde::de::DeserializeOwned;
use tonic::transport::Channel;

fn traits() {
    fn choice<T: Send + Sync + Clone + Copy + Debug + PartialEq + Eq>() {}
    fn value<T: Send + Sync + Clone + Debug + PartialEq>() {}
    choice::<Side>();
    choice::<SuggestionSource>();
    value::<Insight>();
    value::<Insights>();
    let _: proto::GetInsightsResponse = Insights::default().into();
}

fn variants(error: Error) {
    let _ = [Side::Before, Side::After];
    let _ = SuggestionSource::Search;
    let _ = SuggestionSource::Document;
    let _ = SuggestionSource::Title;
    let _ = SuggestionSource::Term;
    let _ = SuggestionSource::Words;
    if let Error::OutcomeUnknown { cause, .. } = error {
        let _: Box<Error> = cause;
    }
}

fn suggestion(value: Suggestion) {
    let _: String = value.display;
    let _: Option<SuggestionSource> = value.source;
    let _: Option<u32> = value.documents;
    let _: bool = value.finds_nothing;
}

fn options(value: Options) {
    let _: Vec<(String, String)> = value.filter;
}

fn description(value: Description) {
    let _: bool = value.awaits_terms;
}

fn sources(value: Sources) {
    let _: Vec<PathBuf> = value.background;
    let _: Vec<String> = value.filterable;
    let _: Option<String> = value.boost;
}

fn reading(value: Reading) {
    let _: Option<String> = value.user_column;
    let _: Option<String> = value.search_parameter;
}

fn search(value: Search) {
    let _: Option<u32> = value.hits;
}

fn report(value: Report) {
    let _: u64 = value.assets;
    let _: BTreeSet<&'static str> = value.asset_extensions;
    let _: Vec<String> = value.sources;
    let _: Vec<String> = value.logs;
    let _: u64 = value.rows_without_user;
}

fn insights(speller: &Speller) {
    let value: Insights = speller.insights(10_usize, 7_u32);
    let _: [Vec<Insight>; 4] = [value.top, value.rising, value.misspellings, value.not_found];
}

fn insight(value: Insight) {
    let _: String = value.query;
    let _: u32 = value.users;
    let _: u32 = value.users_before;
    let _: Option<String> = value.fix;
}

fn lists<'a>(word: Word<'_>) -> (Neighbours<'a>, Phrases<'a>) {
    (Neighbours::new(word, [("hose", 1_u32)]), Phrases::new(&[word], vec![(String::new(), 1_u32)]))
}

/// Overrides every method that the release added.
struct Plugged;

impl Evidence for Plugged {
    fn name(&self) -> &str {
        "plugged"
    }

    fn probability(&self, _: Word<'_>) -> f32 {
        0.0
    }

    fn neighbours(&self, _: Word<'_>, _: Side) -> Neighbours<'_> {
        Neighbours::default()
    }

    fn count(&self, _: &[Word<'_>]) -> u32 {
        0
    }

    fn predictions(&self, _: &[Word<'_>]) -> Neighbours<'_> {
        Neighbours::default()
    }

    fn phrases(&self, _: &[Word<'_>]) -> Phrases<'_> {
        Phrases::default()
    }

    fn phrase_count(&self, _: &[Word<'_>]) -> u32 {
        0
    }

    fn documents(&self, _: &[Word<'_>]) -> Option<f32> {
        None
    }

    fn unseen(&self) -> f32 {
        0.0
    }
}

/// `buf breaking` holds the fields and variants of these.
async fn protocol(mut client: proto::admin_service_client::AdminServiceClient<Channel>) -> Result<(), tonic::Status> {
    fn message<T: prost::Message + Clone + Default + PartialEq + Serialize + DeserializeOwned>() {}
    fn enumeration<T: Copy + Default + Into<i32> + TryFrom<i32> + Serialize + DeserializeOwned>() {}
    message::<proto::GetInsightsRequest>();
    message::<proto::GetInsightsResponse>();
    message::<proto::Insight>();
    enumeration::<proto::SuggestionSource>();
    client.get_insights(proto::GetInsightsRequest::default()).await?;
    Ok(())
}
