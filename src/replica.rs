//! Snapshots in object storage: publishing them, and serving the latest of each index.
//!
//! `URL/INDEX/LATEST` names the index's current archive beside it, with its hash. It is written
//! last, so a replica never sees half a snapshot.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use arc_swap::ArcSwap;
use bytes::Bytes;
use object_store::path::Path as Key;
use object_store::{ObjectStore, ObjectStoreExt, RetryConfig};
use serde::{Deserialize, Serialize};
use tokio::io::AsyncWriteExt;
use tokio_stream::StreamExt;
use tokio_util::sync::CancellationToken;

use crate::error::{Error, Result};
use crate::index::open_snapshot;
use crate::speller::Speller;

/// Older archives are kept for replicas that are still fetching them.
const KEPT: usize = 3;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Latest {
    file: String,
    xxh3: String,
}

fn hash(bytes: &[u8]) -> String {
    format!("{:032x}", xxhash_rust::xxh3::xxh3_128(bytes))
}

/// A folder in object storage.
pub struct Shelf {
    url: String,
    objects: Arc<dyn ObjectStore>,
    root: Key,
}

impl Shelf {
    /// Opens `file:///folder` or `s3://bucket/prefix`. S3 is set up by the `AWS_*` variables.
    pub fn open(url: &str) -> Result<Self> {
        let invalid = |why: &dyn std::fmt::Display| {
            Error::Invalid(format!("cannot use {url} ({why}); give file:///folder or s3://bucket/prefix"))
        };
        let parsed = url::Url::parse(url).map_err(|error| invalid(&error))?;
        let objects: Arc<dyn ObjectStore> = match parsed.scheme() {
            "file" if parsed.host().is_none() => Arc::new(object_store::local::LocalFileSystem::new()),
            "s3" => {
                #[allow(deprecated, reason = "tonic uses ring too, and aws-lc would double the time of a first build")]
                rustls::crypto::ring::default_provider().install_default().ok();
                let retry =
                    RetryConfig { max_retries: 3, retry_timeout: Duration::from_secs(20), ..RetryConfig::default() };
                Arc::new(
                    object_store::aws::AmazonS3Builder::from_env()
                        .with_url(url)
                        .with_retry(retry)
                        .build()
                        .map_err(|error| invalid(&error))?,
                )
            }
            _ => return Err(invalid(&"neither of the two")),
        };
        Ok(Self { url: url.into(), objects, root: Key::from_url_path(parsed.path()).map_err(|error| invalid(&error))? })
    }

    fn key(&self, index: &str, file: &str) -> Key {
        self.root.clone().join(index).join(file)
    }

    fn down(&self, error: impl std::fmt::Display) -> Error {
        Error::Unavailable(format!("cannot reach {}: {error}", self.url))
    }

    /// Makes an archive the index's latest snapshot.
    pub async fn publish(&self, index: &str, archive: Vec<u8>) -> Result<()> {
        let (xxh3, now) = (hash(&archive), std::time::UNIX_EPOCH.elapsed().unwrap_or_default().as_millis());
        let latest = Latest { file: format!("{now:015}-{}.tar.gz", &xxh3[..8]), xxh3 };
        let mut writer = object_store::buffered::BufWriter::new(self.objects.clone(), self.key(index, &latest.file));
        writer.put(archive.into()).await.map_err(|error| self.down(error))?;
        writer.shutdown().await.map_err(|error| self.down(error))?;
        let pointer = serde_json::to_vec(&latest).expect("a pointer is plain data");
        self.objects.put(&self.key(index, "LATEST"), pointer.into()).await.map_err(|error| self.down(error))?;

        let listed = self
            .objects
            .list_with_delimiter(Some(&self.root.clone().join(index)))
            .await
            .map_err(|error| self.down(error))?;
        let is_ours = |name: &str| name.len() == latest.file.len() && name.ends_with(".tar.gz") && name != latest.file;
        let mut older: Vec<Key> = listed
            .objects
            .into_iter()
            .map(|object| object.location)
            .filter(|key| key.filename().is_some_and(is_ours))
            .collect();
        older.sort();
        for key in older.iter().rev().skip(KEPT - 1) {
            self.objects.delete(key).await.map_err(|error| self.down(error))?;
        }
        Ok(())
    }

    async fn get(&self, index: &str, file: &str) -> Result<Bytes> {
        let mut pieces =
            self.objects.get(&self.key(index, file)).await.map_err(|error| self.down(error))?.into_stream();
        let mut bytes = Vec::new();
        while let Some(piece) = pieces.next().await {
            bytes.extend(piece.map_err(|error| self.down(error))?);
        }
        Ok(bytes.into())
    }
}

/// The latest good snapshot of each index on a shelf.
pub struct Replica {
    shelf: Shelf,
    interval: Duration,
    serving: ArcSwap<HashMap<String, (Latest, Arc<Speller>)>>,
    /// Cancelled once there is something to serve.
    has_first: CancellationToken,
}

impl Replica {
    pub fn new(shelf: Shelf, interval: Duration) -> Self {
        Self { shelf, interval, serving: ArcSwap::default(), has_first: CancellationToken::new() }
    }

    pub fn speller(&self, name: &str) -> Result<Arc<Speller>> {
        match self.serving.load().get(name) {
            Some((_, speller)) => Ok(speller.clone()),
            None if self.has_first.is_cancelled() => Err(Error::UnknownIndex { name: name.into() }),
            None => {
                Err(Error::Unavailable("this replica has no snapshot yet; publish one with `respell publish`".into()))
            }
        }
    }

    pub fn open_indexes(&self) -> (usize, usize) {
        let serving = self.serving.load();
        (serving.len(), serving.values().map(|(_, speller)| speller.bytes()).sum())
    }

    pub async fn wait_for_first(&self) {
        self.has_first.cancelled().await;
    }

    /// Looks for new snapshots for as long as it is polled. No failure takes an index away.
    pub async fn follow(&self) {
        // For each index, the archive last tried and how many looks ago that was.
        let mut tried: HashMap<String, (String, u32)> = HashMap::new();
        loop {
            let names = match self.shelf.objects.list_with_delimiter(Some(&self.shelf.root)).await {
                Ok(listed) => {
                    listed.common_prefixes.iter().filter_map(|key| key.filename().map(str::to_owned)).collect()
                }
                Err(error) => {
                    tracing::warn!("{}", self.shelf.down(error));
                    Vec::new()
                }
            };
            for name in names {
                if let Err(error) = self.refresh(&name, &mut tried).await {
                    tracing::warn!(index = name, "keeping the last good snapshot: {error}");
                }
            }
            if !self.serving.load().is_empty() {
                self.has_first.cancel();
            }
            tokio::time::sleep(self.interval).await;
        }
    }

    async fn refresh(&self, name: &str, tried: &mut HashMap<String, (String, u32)>) -> Result<()> {
        /// A damaged snapshot is fetched again only once in this many looks.
        const PATIENCE: u32 = 30;
        let damaged = |what: &str| Error::damaged(format!("{}/{name}/{what}", self.shelf.url));
        let latest: Latest =
            serde_json::from_slice(&self.shelf.get(name, "LATEST").await?).map_err(|_| damaged("LATEST"))?;
        if self.serving.load().get(name).is_some_and(|(serving, _)| serving.xxh3 == latest.xxh3) {
            return Ok(());
        }
        if let Some((_, looks)) = tried.get_mut(name).filter(|(file, looks)| *file == latest.file && *looks < PATIENCE)
        {
            *looks += 1;
            return Ok(());
        }
        let archive = self.shelf.get(name, &latest.file).await?;
        tried.insert(name.into(), (latest.file.clone(), 0));
        let (expected, error) = (latest.clone(), damaged(&latest.file));
        let open = move || {
            if hash(&archive) == expected.xxh3 {
                open_snapshot(&archive[..], Path::new(&expected.file))
            } else {
                Err(error)
            }
        };
        let speller = Arc::new(tokio::task::spawn_blocking(open).await.map_err(|_| damaged(&latest.file))??);
        tracing::info!(index = name, snapshot = latest.file, "serving a new snapshot");
        let mut serving = HashMap::clone(&self.serving.load());
        serving.insert(name.into(), (latest, speller));
        self.serving.store(Arc::new(serving));
        Ok(())
    }
}
