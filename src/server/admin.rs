//! `AdminService`. The command line calls it in its own process when it holds the store itself.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use tokio::runtime::Handle;
use tokio::sync::mpsc;
use tokio::sync::mpsc::error::SendTimeoutError;
use tokio_stream::StreamExt;
use tokio_stream::wrappers::ReceiverStream;
use tokio_util::io::{StreamReader, SyncIoBridge};
use tokio_util::sync::CancellationToken;
use tonic::codegen::BoxStream;
use tonic::{Request, Response, Status, Streaming};

use super::grant::{Grant, Role};
use super::threads::{Priority, background, blocking, blocking_while_wanted};
use crate::error::{Error, Result};
use crate::index::{Change, Changed, IsWanted, Store};
use crate::plain::{Rules, Search};
use crate::proto;
use crate::proto::admin_service_server::{AdminService, AdminServiceServer};
use crate::source::Document;
use crate::source::word_lists::labelled::Labelled;

/// The largest message to this service, in bytes.
pub(super) const LARGEST_ADMIN_MESSAGE: usize = 64 << 20;
/// Files and archives travel in pieces of this many bytes.
pub const CHUNK: usize = 1 << 18;

#[derive(Clone)]
pub struct Admin {
    pub(super) store: Arc<Store>,
    /// The folders that a client may name sources in, or `None` if it may name any.
    pub(super) allowed_paths: Option<Vec<PathBuf>>,
    /// How long a backup waits for its reader, or `None` to wait without end.
    stall: Option<Duration>,
    pub(super) stopping: CancellationToken,
}

type Answer<T> = Result<Response<T>, Status>;

/// The index that a request may act on, and its message.
fn target<T>(request: Request<T>, index: impl Fn(&T) -> &str) -> Result<(String, T), Status> {
    Ok((Grant::of(&request)?.index(index(request.get_ref()))?.to_owned(), request.into_inner()))
}

/// Any token but an admin's may stand in a page, where anyone can take it. Ages count from the latest
/// search, so one in the future would make all others old.
fn check_public_searches(searches: &[proto::Search]) -> Result<()> {
    const MOST: usize = 1_000;
    const CLOCK_ERROR: i64 = 3_600;
    let latest = std::time::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_secs() as i64) + CLOCK_ERROR;
    if searches.iter().any(|search| search.time.is_some_and(|time| time > latest)) {
        return Err(Error::Invalid("a search's time is in the future; give seconds since 1970, or none".into()));
    }
    Error::check_limit("a call without an `admin` token", searches.len(), MOST, "searches")
}

impl Admin {
    pub fn new(
        store: Arc<Store>,
        allowed_paths: Option<Vec<PathBuf>>,
        stall: Option<Duration>,
        stopping: CancellationToken,
    ) -> Self {
        Self { store, allowed_paths, stall, stopping }
    }

    pub fn into_service(self) -> AdminServiceServer<Self> {
        AdminServiceServer::new(self).max_decoding_message_size(LARGEST_ADMIN_MESSAGE)
    }

    pub(super) async fn upsert(
        &self,
        index: String,
        documents: Vec<Document>,
        create_index: bool,
    ) -> Result<proto::UpsertDocumentsResponse, Status> {
        if create_index {
            let index = index.clone();
            self.write(move |store, is_wanted| store.ensure_if(&index, is_wanted)).await?;
        }
        let Changed { added, replaced, removed, .. } = self.change(index, Change::Upsert(documents)).await?;
        Ok(proto::UpsertDocumentsResponse { added, replaced: replaced + removed })
    }

    pub(super) async fn update(
        &self,
        index: String,
        documents: Vec<Document>,
    ) -> Result<proto::UpdateDocumentsResponse, Status> {
        let Changed { replaced, removed, missing, .. } = self.change(index, Change::Update(documents)).await?;
        Ok(proto::UpdateDocumentsResponse { updated: replaced, removed, missing })
    }

    /// A rebuild gives way to queries in a server. A command that holds the store has none.
    pub(super) fn rebuild_priority(&self) -> Priority {
        if self.allowed_paths.is_some() { Priority::Low } else { Priority::Normal }
    }

    async fn quickly<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Store) -> Result<T> + Send + 'static,
    ) -> Result<T, Status> {
        let store = self.store.clone();
        blocking(move || work(&store)).await
    }

    fn slowly<T: Send + 'static, W: FnOnce(&Store, IsWanted) -> Result<T> + Send + 'static>(
        &self,
        priority: Priority,
        work: W,
    ) -> impl Future<Output = Result<T, Status>> + use<T, W> {
        let store = self.store.clone();
        background(priority, move |is_wanted| work(&store, is_wanted))
    }

    /// Runs a short write, which must not be made if its call ends while it waits for the index.
    async fn write<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Store, IsWanted) -> Result<T> + Send + 'static,
    ) -> Result<T, Status> {
        let store = self.store.clone();
        blocking_while_wanted(move |is_wanted| work(&store, is_wanted)).await
    }

    async fn change(&self, index: String, change: Change) -> Result<Changed, Status> {
        self.write(move |store, is_wanted| store.change_if(&index, &change, is_wanted)).await
    }
}

/// Sends what is written to it as the messages of a backup.
/// The index cannot be folded meanwhile, so a reader that stalls is given up on.
struct Pieces {
    /// `None` once a write has failed, since the writers above this one write again as they close.
    sender: Option<mpsc::Sender<Vec<u8>>>,
    stall: Option<Duration>,
    runtime: Handle,
}

impl Write for Pieces {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let sender = self.sender.take().ok_or(io::ErrorKind::BrokenPipe)?;
        let stall = self.stall.unwrap_or(Duration::MAX);
        match self.runtime.block_on(sender.send_timeout(bytes.to_vec(), stall)) {
            Ok(()) => {
                self.sender = Some(sender);
                Ok(bytes.len())
            }
            Err(SendTimeoutError::Closed(_)) => Err(io::ErrorKind::BrokenPipe.into()),
            Err(SendTimeoutError::Timeout(_)) => Err(io::Error::other(format!(
                "its reader paused for over the limit of {} seconds; read it faster, or raise --stall-seconds",
                stall.as_secs()
            ))),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[tonic::async_trait]
impl AdminService for Admin {
    type ReindexStream = BoxStream<proto::ReindexResponse>;

    async fn reindex(&self, request: Request<proto::ReindexRequest>) -> Answer<Self::ReindexStream> {
        let is_for_all = Grant::of(&request)?.is_for_all();
        let (index, request) = target(request, |request| &request.index)?;
        Ok(Response::new(self.start_reindex(index, request.try_into()?, is_for_all, None)))
    }

    type UploadAndReindexStream = BoxStream<proto::UploadAndReindexResponse>;

    async fn upload_and_reindex(
        &self,
        request: Request<Streaming<proto::UploadAndReindexRequest>>,
    ) -> Answer<Self::UploadAndReindexStream> {
        let progress = self.reindex_from_upload(&*Grant::of(&request)?, request.into_inner()).await?;
        Ok(Response::new(Box::pin(
            progress.map(|reindex| Ok(proto::UploadAndReindexResponse { reindex: Some(reindex?) })),
        )))
    }

    async fn sync(&self, request: Request<proto::SyncRequest>) -> Answer<proto::SyncResponse> {
        self.sync_files(&*Grant::of(&request)?, request.into_inner(), None).await.map(Response::new)
    }

    async fn upload_and_sync(
        &self,
        request: Request<Streaming<proto::UploadAndSyncRequest>>,
    ) -> Answer<proto::UploadAndSyncResponse> {
        let (grant, mut parts) = (Grant::of(&request)?, request.into_inner());
        let Some(proto::upload_and_sync_request::Part::Start(start)) =
            parts.message().await?.and_then(|message| message.part)
        else {
            return Err(super::upload::out_of_order());
        };
        Ok(Response::new(proto::UploadAndSyncResponse {
            sync: Some(self.sync_files(&grant, start, Some(parts)).await?),
        }))
    }

    async fn upsert_documents(
        &self,
        request: Request<proto::UpsertDocumentsRequest>,
    ) -> Answer<proto::UpsertDocumentsResponse> {
        let (index, request) = target(request, |request| &request.index)?;
        let read = request.read_documents.into_iter().map(Document::from);
        let documents = request.documents.into_iter().map(Document::from).chain(read).collect();
        self.upsert(index, documents, request.create_index).await.map(Response::new)
    }

    async fn update_documents(
        &self,
        request: Request<proto::UpdateDocumentsRequest>,
    ) -> Answer<proto::UpdateDocumentsResponse> {
        let (index, request) = target(request, |request| &request.index)?;
        let read = request.read_documents.into_iter().map(Document::from);
        let documents = request.documents.into_iter().map(Document::from).chain(read).collect();
        self.update(index, documents).await.map(Response::new)
    }

    async fn delete_documents(
        &self,
        request: Request<proto::DeleteDocumentsRequest>,
    ) -> Answer<proto::DeleteDocumentsResponse> {
        let (index, request) = target(request, |request| &request.index)?;
        Ok(Response::new(proto::DeleteDocumentsResponse {
            deleted: self.change(index, Change::Delete(request.ids)).await?.removed,
        }))
    }

    async fn record_searches(
        &self,
        request: Request<proto::RecordSearchesRequest>,
    ) -> Answer<proto::RecordSearchesResponse> {
        let grant = Grant::of(&request)?;
        if grant.role != Role::Admin {
            check_public_searches(&request.get_ref().searches)?;
        }
        let (index, request) = target(request, |request| &request.index)?;
        let as_sent = |search: proto::Search| {
            let search = Search { time: search.time, ..search.into() };
            match &grant.user {
                Some(user) => Search { user: user.clone(), count: 1, ..search },
                None => search,
            }
        };
        let (name, mut searches) = (index.clone(), request.searches.into_iter().map(as_sent).collect::<Vec<_>>());
        let searches = self.quickly(move |store| store.date_searches(&name, &mut searches).map(|()| searches)).await?;
        let recorded = self.change(index, Change::Record(searches)).await?.recorded;
        Ok(Response::new(proto::RecordSearchesResponse { recorded }))
    }

    async fn erase_user(&self, request: Request<proto::EraseUserRequest>) -> Answer<proto::EraseUserResponse> {
        let (index, request) = target(request, |request| &request.index)?;
        Ok(Response::new(proto::EraseUserResponse {
            erased: self.change(index, Change::Erase(request.user)).await?.removed > 0,
        }))
    }

    async fn set_rules(&self, request: Request<proto::SetRulesRequest>) -> Answer<proto::SetRulesResponse> {
        let (index, request) = target(request, |request| &request.index)?;
        self.change(index, Change::SetRules(request.into())).await?;
        Ok(Response::new(proto::SetRulesResponse {}))
    }

    async fn get_rules(&self, request: Request<proto::GetRulesRequest>) -> Answer<proto::GetRulesResponse> {
        let (index, _) = target(request, |request| &request.index)?;
        Ok(Response::new(self.quickly(move |store| store.rules(&index)).await?.into()))
    }

    async fn change_rules(&self, request: Request<proto::ChangeRulesRequest>) -> Answer<proto::ChangeRulesResponse> {
        let (index, request) = target(request, |request| &request.index)?;
        let [add, remove] = [request.add, request.remove].map(|rules| Box::new(Rules::from(rules.unwrap_or_default())));
        let Changed { added, removed, .. } = self.change(index, Change::ChangeRules(add, remove)).await?;
        Ok(Response::new(proto::ChangeRulesResponse { added: added as u32, removed: removed as u32 }))
    }

    async fn list_indexes(&self, request: Request<proto::ListIndexesRequest>) -> Answer<proto::ListIndexesResponse> {
        let (grant, mut names) = (Grant::of(&request)?, self.quickly(Store::names).await?);
        names.retain(|name| grant.index(name).is_ok());
        Ok(Response::new(proto::ListIndexesResponse { names }))
    }

    async fn describe_index(
        &self,
        request: Request<proto::DescribeIndexRequest>,
    ) -> Answer<proto::DescribeIndexResponse> {
        let (index, _) = target(request, |request| &request.index)?;
        Ok(Response::new(proto::DescribeIndexResponse {
            index: Some(self.quickly(move |store| store.describe(&index)).await?.into()),
        }))
    }

    async fn delete_index(&self, request: Request<proto::DeleteIndexRequest>) -> Answer<proto::DeleteIndexResponse> {
        let (index, _) = target(request, |request| &request.index)?;
        self.write(move |store, is_wanted| store.delete_if(&index, is_wanted)).await?;
        Ok(Response::new(proto::DeleteIndexResponse {}))
    }

    async fn list_reformulations(
        &self,
        request: Request<proto::ListReformulationsRequest>,
    ) -> Answer<proto::ListReformulationsResponse> {
        let (index, request) = target(request, |request| &request.index)?;
        let pairs = self.quickly(move |store| store.reformulations(&index)).await?.into_iter();
        let pairs = pairs.take(if request.limit == 0 { usize::MAX } else { request.limit as usize });
        let reformulations =
            pairs.map(|pair| proto::Reformulation { typed: pair.from, meant: pair.to, users: pair.users }).collect();
        Ok(Response::new(proto::ListReformulationsResponse { reformulations }))
    }

    async fn get_insights(&self, request: Request<proto::GetInsightsRequest>) -> Answer<proto::GetInsightsResponse> {
        const MOST: usize = 10_000;
        let (index, request) = target(request, |request| &request.index)?;
        let or = |given: u32, default| if given == 0 { default } else { given };
        let (limit, days) = (or(request.limit, 10) as usize, or(request.days, 7));
        Error::check_limit("`limit`", limit, MOST, "searches")?;
        let insights = self.slowly(Priority::Normal, move |store, _| store.insights(&index, limit, days));
        Ok(Response::new(insights.await?.into()))
    }

    async fn fold_index(&self, request: Request<proto::FoldIndexRequest>) -> Answer<proto::FoldIndexResponse> {
        let (index, _) = target(request, |request| &request.index)?;
        self.slowly(self.rebuild_priority(), move |store, _| store.fold(&index)).await?;
        Ok(Response::new(proto::FoldIndexResponse {}))
    }

    async fn verify_index(&self, request: Request<proto::VerifyIndexRequest>) -> Answer<proto::VerifyIndexResponse> {
        let (index, _) = target(request, |request| &request.index)?;
        self.slowly(Priority::Normal, move |store, _| store.verify(&index)).await?;
        Ok(Response::new(proto::VerifyIndexResponse {}))
    }

    async fn train(&self, request: Request<proto::TrainRequest>) -> Answer<proto::TrainResponse> {
        let (index, request) = target(request, |request| &request.index)?;
        if request.undo {
            self.slowly(Priority::Normal, move |store, is_wanted| store.undo_training(&index, is_wanted)).await?;
            return Ok(Response::new(proto::TrainResponse::default()));
        }
        let set: Vec<_> = request
            .queries
            .into_iter()
            .map(|query| Labelled { typed: query.typed, intended: query.intended })
            .collect();
        let trained =
            self.slowly(self.rebuild_priority(), move |store, is_wanted| store.train(&index, &set, is_wanted)).await?;
        Ok(Response::new(proto::TrainResponse {
            queries: trained.queries as u64,
            held_back: trained.held_back as u64,
            accuracy_before: trained.before,
            accuracy_after: trained.after,
            kept: trained.is_kept,
        }))
    }

    type BackupStream = BoxStream<proto::BackupResponse>;

    async fn backup(&self, request: Request<proto::BackupRequest>) -> Answer<Self::BackupStream> {
        let (grant, request) = (Grant::of(&request)?, request.into_inner());
        let names: Vec<String> =
            request.indexes.iter().map(|name| grant.index(name).map(str::to_owned)).collect::<Result<_, _>>()?;
        if names.is_empty() || (request.snapshot && names.len() > 1) {
            return Err(Status::invalid_argument("name one index for a snapshot, or one or more for a backup"));
        }
        let (sender, pieces) = mpsc::channel(4);
        let out = Pieces { sender: Some(sender), stall: self.stall, runtime: Handle::current() };
        let out = BufWriter::with_capacity(CHUNK, out);
        // A snapshot starts with a fold.
        let priority = if request.snapshot { self.rebuild_priority() } else { Priority::Normal };
        let written = self.slowly(priority, move |store, _| {
            if request.snapshot { store.snapshot(&names[0], out) } else { store.backup(&names, out) }
        });
        Ok(Response::new(Box::pin(async_stream::try_stream! {
            for await data in ReceiverStream::new(pieces) {
                yield proto::BackupResponse { data };
            }
            written.await?;
        })))
    }

    async fn restore(&self, request: Request<Streaming<proto::RestoreRequest>>) -> Answer<proto::RestoreResponse> {
        if !Grant::of(&request)?.is_for_all() {
            return Err(Status::permission_denied(
                "an archive names its own indexes, so restoring needs a token for all of them",
            ));
        }
        let pieces = request
            .into_inner()
            .map(|piece| piece.map(|piece| bytes::Bytes::from(piece.data)).map_err(io::Error::other));
        let archive = SyncIoBridge::new(StreamReader::new(pieces));
        let names = self.slowly(Priority::Normal, move |store, _| store.restore(archive)).await?;
        Ok(Response::new(proto::RestoreResponse { names }))
    }
}
