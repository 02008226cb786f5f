//! `SpellerService`.

use std::sync::Arc;
use std::time::Instant;

use tokio::sync::watch;
use tonic::codegen::BoxStream;
use tonic::{Request, Response, Status, Streaming};

use super::grant::{Grant, Role};
use super::state::State;
use super::threads::{Cost, by_cost};
use crate::answer::Options;
use crate::convert::{self, conditions};
use crate::proto;
use crate::proto::speller_service_server::SpellerService;
use crate::speller::Speller;
use crate::speller::complete::Typing;

pub(super) struct SpellerApi(pub Arc<State>);

/// The most that a query may cost. It grows with the text, the list and the history, and with the
/// index for whatever goes through its documents.
fn cost(text: &str, options: &Options) -> Cost {
    const USUAL_TEXT_BYTES: usize = 100;
    const USUAL_LIMIT: usize = 20;
    /// Twenty searches of fifty bytes.
    const USUAL_HISTORY_BYTES: usize = 1_000;
    let history: usize = options.history.iter().map(String::len).sum();
    // A word inside the box takes several lists.
    let is_inside = options.caret.is_some_and(|caret| caret < text.chars().count());
    if text.len() > USUAL_TEXT_BYTES || options.limit > USUAL_LIMIT || history > USUAL_HISTORY_BYTES {
        Cost::Heavy
    } else if history > 0 || is_inside || options.scope.is_some() || options.explain || !options.filters().is_empty() {
        Cost::Medium
    } else {
        Cost::Light
    }
}

/// A request's options, under the filters of its token and of its URL. All three must hold.
fn narrowed(mut options: Options, speller: &Speller, grant: &Grant, url_filter: &[String]) -> Result<Options, Status> {
    options.narrow(conditions(&grant.filter), true);
    options.narrow(conditions(url_filter), false);
    let filters = options.filters();
    let is_granted = |field: &str| filters.iter().any(|filter| filter.is_granted && filter.names(field));
    // A document's other values there, such as who else may read it, are not the visitor's to know.
    if let Some(field) = options.scope.as_ref().filter(|field| is_granted(&field.to_lowercase())) {
        return Err(Status::permission_denied(format!("the token filters by `{field}`, so that cannot be a scope")));
    }
    for field in speller.snapshot().permissions() {
        // A visitor could name any value, so only a token may name theirs.
        let remedy = match grant.role {
            Role::Admin => continue,
            Role::Page => "a `page` token is anyone's; give each user a signed token that filters on it",
            Role::Signed if !is_granted(field) => "sign a token whose `filter` names it",
            _ if !filters.iter().any(|filter| filter.names(field)) => "filter on it",
            _ => continue,
        };
        return Err(Status::permission_denied(format!("`{field}` says who may see this index's documents; {remedy}")));
    }
    Ok(options)
}

impl State {
    async fn speller_for(&self, grant: &Grant, index: &str, text: &str) -> Result<Arc<Speller>, Status> {
        let index = grant.index(index)?;
        if self.config.log_queries {
            tracing::info!(index, ?text, "query");
        }
        self.speller(index).await
    }

    pub(super) async fn correct(
        &self,
        grant: &Grant,
        request: proto::CorrectRequest,
        url_filter: &[String],
    ) -> Result<proto::CorrectResponse, Status> {
        let speller = self.speller_for(grant, &request.index, &request.query).await?;
        let options = narrowed(Options::from(&request), &speller, grant, url_filter)?;
        by_cost(cost(&request.query, &options), &grant.heavy_turns, move || speller.correct(&request.query, &options))
            .await
            .inspect(|correction| self.metrics.count_correction(correction))
            .map(Into::into)
    }

    pub(super) async fn complete(
        &self,
        grant: &Grant,
        request: proto::CompleteRequest,
        url_filter: &[String],
    ) -> Result<proto::CompleteResponse, Status> {
        let speller = self.speller_for(grant, &request.index, &request.text).await?;
        let options = narrowed(Options::from(&request), &speller, grant, url_filter)?;
        by_cost(cost(&request.text, &options), &grant.heavy_turns, move || speller.complete(&request.text, &options))
            .await
            .inspect(|completion| self.metrics.count_completion(completion))
            .map(Into::into)
    }

    async fn suggest(
        &self,
        grant: &Grant,
        request: proto::SuggestRequest,
        typing: &mut Typing,
    ) -> Result<proto::CompleteResponse, Status> {
        grant.spend()?;
        let speller = self.speller_for(grant, &request.index, &request.text).await?;
        let (options, mut lent) = (narrowed(Options::from(&request), &speller, grant, &[])?, std::mem::take(typing));
        let completion;
        (completion, *typing) = by_cost(cost(&request.text, &options), &grant.heavy_turns, move || {
            Ok((lent.complete(&speller, &request.text, &options)?, lent))
        })
        .await?;
        self.metrics.count_completion(&completion);
        Ok(completion.into())
    }
}

/// The newest keystroke that is not yet answered, and why the stream broke, if it did.
#[derive(Default)]
struct Inbox {
    newest: std::sync::Mutex<Option<proto::SuggestRequest>>,
    failure: Option<Status>,
}

impl Inbox {
    fn swap(&self, request: Option<proto::SuggestRequest>) -> Option<proto::SuggestRequest> {
        std::mem::replace(&mut self.newest.lock().expect("a swap cannot panic"), request)
    }
}

/// Reads keystrokes as fast as they come, and keeps only the newest. So a client that does not
/// read its answers holds no queue, and does not stall the connection that it shares.
async fn read_keystrokes(
    state: Arc<State>,
    mut requests: Streaming<proto::SuggestRequest>,
    inbox: watch::Sender<Inbox>,
) {
    let mut sequence = 0;
    loop {
        let message = tokio::select! {
            message = requests.message() => message,
            () = inbox.closed() => return,
        };
        match message {
            Ok(Some(request)) if request.sequence < sequence => _ = state.metrics.dropped_keystrokes.inc(),
            Ok(Some(request)) => {
                sequence = request.sequence;
                inbox.send_modify(|inbox| {
                    _ = state.metrics.dropped_keystrokes.inc_by(inbox.swap(Some(request)).is_some().into())
                });
            }
            Ok(None) => return,
            Err(status) => return inbox.send_modify(|inbox| inbox.failure = Some(status)),
        }
    }
}

#[tonic::async_trait]
impl SpellerService for SpellerApi {
    async fn correct(
        &self,
        request: Request<proto::CorrectRequest>,
    ) -> Result<Response<proto::CorrectResponse>, Status> {
        self.0.correct(&*Grant::of(&request)?, request.into_inner(), &[]).await.map(Response::new)
    }

    async fn complete(
        &self,
        request: Request<proto::CompleteRequest>,
    ) -> Result<Response<proto::CompleteResponse>, Status> {
        self.0.complete(&*Grant::of(&request)?, request.into_inner(), &[]).await.map(Response::new)
    }

    type SuggestStream = BoxStream<proto::SuggestResponse>;

    async fn suggest(
        &self,
        request: Request<Streaming<proto::SuggestRequest>>,
    ) -> Result<Response<Self::SuggestStream>, Status> {
        let (state, grant) = (self.0.clone(), Grant::of(&request)?);
        let place = state.streams.take(&grant)?;
        let (sender, mut inbox) = watch::channel(Inbox::default());
        tokio::spawn(read_keystrokes(state.clone(), request.into_inner(), sender));
        Ok(Response::new(Box::pin(async_stream::try_stream! {
            let (_place, mut typing) = (place, Typing::default());
            while let Some(Ok(())) = state.stopping.run_until_cancelled(inbox.changed()).await {
                let (request, failure) = {
                    let inbox = inbox.borrow_and_update();
                    (inbox.swap(None), inbox.failure.clone())
                };
                if let Some(request) = request {
                    grant.check_time()?;
                    let (start, sequence) = (Instant::now(), request.sequence);
                    let answer = state.suggest(&grant, request, &mut typing).await;
                    state.metrics.observe("keystroke", answer.as_ref().map_or_else(Status::code, |_| tonic::Code::Ok), start.elapsed());
                    let error = answer.as_ref().err().map(convert::refusal);
                    let proto::CompleteResponse { suggestions, results } = answer.unwrap_or_default();
                    yield proto::SuggestResponse { sequence, suggestions, results, error };
                }
                failure.map_or(Ok(()), Err)?;
            }
            if state.stopping.is_cancelled() {
                Err(Status::unavailable("the server is stopping; open the stream again"))?;
            }
        })))
    }
}
