//! The Reindex calls: which paths a client may name, and streaming progress.

use std::path::{Path, PathBuf};

use tokio::sync::watch;
use tonic::codegen::BoxStream;
use tonic::{Status, Streaming};

use super::admin::Admin;
use super::grant::Grant;
use super::threads::background;
use super::upload::{Upload, out_of_order};
use crate::error::{Error, Result};
use crate::index::{Build, Progress};
use crate::proto;
use crate::proto::upload_and_reindex_request::Part;
use crate::source::Sources;

/// Whether a path, with its links and `..` resolved, lies under one of `roots`. Of a path that
/// does not exist, the part that does is judged, so that nothing is revealed about other folders.
fn is_under(path: &Path, roots: &[&PathBuf]) -> bool {
    let real = path.ancestors().find(|part| part.symlink_metadata().is_ok()).and_then(|part| part.canonicalize().ok());
    path.is_absolute()
        && real.is_some_and(|real| {
            roots.iter().filter_map(|root| root.canonicalize().ok()).any(|root| real.starts_with(root))
        })
}

impl Admin {
    /// Refuses sources that the operator has neither indexed nor allowed. A token for some
    /// indexes only gets just their own sources, since the allowed folders may hold others'.
    pub(super) fn check_paths(&self, index: &str, paths: &[&PathBuf], is_for_all: bool) -> Result<()> {
        let Some(allowed) = self.allowed_paths.as_ref().filter(|_| !paths.is_empty()) else { return Ok(()) };
        let (indexed, is_restored) = match self.store.sources(index) {
            Err(Error::UnknownIndex { .. }) => Default::default(),
            sources => (sources?, self.store.has_restored_sources(index)?),
        };
        // Whoever made an archive chose its paths, so only the index's uploads count as its own.
        let uploads = self.store.uploads(index);
        let is_vouched_for = |path: &&PathBuf| !is_restored || (path.exists() && is_under(path, &[&uploads]));
        // Others may write under an allowed folder, and turn a source there into a link since.
        let is_shared = |path: &&PathBuf| allowed.iter().any(|root| path.starts_with(root));
        let mut roots: Vec<&PathBuf> = indexed
            .paths()
            .filter(is_vouched_for)
            .filter(|path| !is_shared(path) || is_under(path, &allowed.iter().collect::<Vec<_>>()))
            .collect();
        let own = roots.clone();
        roots.extend(allowed.iter().filter(|_| is_for_all));
        match paths.iter().find(|&path| !((own.contains(path) && path.is_absolute()) || is_under(path, &roots))) {
            Some(path) => Err(Error::Forbidden(format!(
                "the server may not read {}; give an absolute path under a folder of --allow-path, or upload the files",
                path.display()
            ))),
            None => Ok(()),
        }
    }

    pub(super) async fn reindex_from_upload(
        &self,
        grant: &Grant,
        mut parts: Streaming<proto::UploadAndReindexRequest>,
    ) -> Result<BoxStream<proto::ReindexResponse>, Status> {
        let Some(Part::Start(start)) = parts.message().await?.and_then(|message| message.part) else {
            return Err(out_of_order());
        };
        let (index, mut build) = (grant.index(&start.index)?.to_owned(), Build::try_from(start)?);
        let mut upload = Upload::new(&self.store, &index)?;
        for path in build.sources.paths_mut() {
            *path = upload.place_of(path)?;
        }
        loop {
            match parts.message().await?.and_then(|message| message.part) {
                Some(Part::Chunk(chunk)) => upload.add(chunk).await?,
                Some(Part::End(_)) => {
                    return Ok(self.start_reindex(index, build, grant.is_for_all(), Some(upload.folder)));
                }
                _ => return Err(out_of_order()),
            }
        }
    }

    /// Builds in the background for as long as the stream is kept. An `upload` is kept if the
    /// build succeeds.
    pub(super) fn start_reindex(
        &self,
        index: String,
        build: Build,
        is_for_all: bool,
        upload: Option<tempfile::TempDir>,
    ) -> BoxStream<proto::ReindexResponse> {
        let (admin, (sender, mut latest)) = (self.clone(), watch::channel(None::<Progress>));
        let built = background(self.rebuild_priority(), move |_| {
            let before = admin.store.sources(&index).unwrap_or_default();
            let check = |read: &Sources| {
                let is_new = |path: &PathBuf| upload.as_ref().is_some_and(|upload| path.starts_with(upload));
                let others: Vec<&PathBuf> = read.paths().filter(|path| !is_new(path)).collect();
                admin.check_paths(&index, &others, is_for_all)
            };
            let outcome = admin.store.build_checked(&index, &build, check, |progress| {
                sender.send(Some(progress)).is_ok() && !admin.stopping.is_cancelled()
            });
            if matches!(outcome, Ok(_) | Err(Error::OutcomeUnknown { .. })) {
                upload.map(tempfile::TempDir::keep);
            }
            let report = outcome?;
            let description = admin.store.describe(&index).map_err(Error::outcome_unknown)?;
            admin.store.remove_uploads(&index, &before, &description.sources);
            tracing::info!(index, generation = description.generation, "reindexed");
            let progress =
                proto::Progress { phase: proto::Phase::Done.into(), done: 1.0, documents: description.documents };
            Ok(proto::ReindexResponse {
                progress: Some(progress),
                generation: description.generation,
                index: Some(description.into()),
                report: Some(report.into()),
            })
        });
        Box::pin(async_stream::try_stream! {
            while latest.changed().await.is_ok() {
                let progress = *latest.borrow_and_update();
                if let Some(progress) = progress {
                    yield progress.into();
                }
            }
            yield built.await?;
        })
    }
}
