//! The Sync calls. A sync starts before its files have come, so that it keeps the changes that are made meanwhile.

use std::path::PathBuf;

use tempfile::TempDir;
use tokio::sync::oneshot;
use tonic::{Status, Streaming};

use super::admin::Admin;
use super::grant::Grant;
use super::threads::{background, blocking};
use super::upload::{Upload, out_of_order};
use crate::error::Error;
use crate::proto::upload_and_sync_request::Part;
use crate::{Export, proto};

impl Admin {
    /// Syncs from the server's disk, or from the files that come with the request and then in `parts`.
    pub(super) async fn sync_files(
        &self,
        grant: &Grant,
        mut request: proto::SyncRequest,
        mut parts: Option<Streaming<proto::UploadAndSyncRequest>>,
    ) -> Result<proto::SyncResponse, Status> {
        let (index, mut export) = (grant.index(&request.index)?.to_owned(), Export::from(&request));
        let (store, name) = (self.store.clone(), index.clone());
        blocking(move || store.sources(&name)).await?;
        let mut upload =
            (parts.is_some() || !request.files.is_empty()).then(|| Upload::new(&self.store, &index)).transpose()?;
        if let Some(upload) = &upload {
            if export.paths.is_empty() {
                export.paths.extend(request.files.iter().map(|file| PathBuf::from(&file.path)));
                export.paths.sort();
                export.paths.dedup();
            }
            export.paths = export.paths.iter().map(|path| upload.place_of(path)).collect::<Result<_, _>>()?;
        }
        let (arrived, files) = oneshot::channel();
        let synced = self.start_sync(index, export, grant.is_for_all(), files);
        let receive = async {
            if let Some(upload) = &mut upload {
                for chunk in std::mem::take(&mut request.files) {
                    upload.add(chunk).await?;
                }
                while let Some(stream) = &mut parts {
                    match stream.message().await?.and_then(|message| message.part) {
                        Some(Part::Chunk(chunk)) => upload.add(chunk).await?,
                        Some(Part::End(_)) => break,
                        _ => return Err(out_of_order()),
                    }
                }
            }
            arrived.send(upload.take().map(|upload| upload.folder)).ok();
            Ok(())
        };
        Ok(tokio::try_join!(receive, synced)?.1)
    }

    /// Starts a sync that waits to hear of its `files`: an upload, or none if they are on the server's disk.
    fn start_sync(
        &self,
        index: String,
        export: Export,
        is_for_all: bool,
        files: oneshot::Receiver<Option<TempDir>>,
    ) -> impl Future<Output = Result<proto::SyncResponse, Status>> + use<> {
        let admin = self.clone();
        background(self.rebuild_priority(), move |is_wanted| {
            let (before, mut upload) = (admin.store.sources(&index)?, None);
            let ready = || {
                upload = files.blocking_recv().map_err(|_| Error::Cancelled)?;
                let named = Vec::from_iter(&export.paths);
                if upload.is_some() { Ok(()) } else { admin.check_paths(&index, &named, is_for_all) }
            };
            let outcome =
                admin.store.sync_checked(&index, &export, ready, &|| is_wanted() && !admin.stopping.is_cancelled());
            if matches!(outcome, Ok(_) | Err(Error::OutcomeUnknown { .. })) {
                upload.map(TempDir::keep);
            }
            let synced = outcome?;
            let description = admin.store.describe(&index).map_err(Error::outcome_unknown)?;
            admin.store.remove_uploads(&index, &before, &description.sources);
            tracing::info!(index, synced.added, synced.changed, synced.removed, "synced");
            Ok(proto::SyncResponse { index: Some(description.into()), ..synced.into() })
        })
    }
}
