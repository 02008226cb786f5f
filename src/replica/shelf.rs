//! A folder in object storage, with a folder in it for each index.

use std::fs::File;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use bytes::Bytes;
use object_store::aws::{AmazonS3, AmazonS3Builder};
use object_store::local::LocalFileSystem;
use object_store::path::Path as Key;
use object_store::{
    ClientOptions, GetOptions, GetRange, ObjectStore, ObjectStoreExt, PutMode, RetryConfig, UpdateVersion,
};
use tokio::io::AsyncWriteExt;
use tokio_stream::StreamExt;

use super::latest::Latest;
use crate::error::{Error, Result};
use crate::store::check_name;

const POINTER: &str = "LATEST";
/// How long storage may say nothing before a replica asks again.
const SILENCE_WHEN_READING: Duration = Duration::from_secs(15);
/// A publisher waits longer, since storage says nothing while a part of an upload is on its way.
const SILENCE_WHEN_WRITING: Duration = Duration::from_secs(300);
/// How often a request that fails is tried again.
const RETRIES: usize = 3;
/// No try starts later than this, so that storage which is down is soon reported.
const RETRY_WINDOW: Duration = Duration::from_secs(20);

pub struct Shelf {
    url: String,
    objects: Arc<dyn ObjectStore>,
    root: Key,
    /// The root, if it is on a file system.
    folder: Option<PathBuf>,
}

/// An index's `LATEST` as it was at one moment.
pub struct Pointer {
    bytes: Bytes,
    version: UpdateVersion,
    /// By the storage's clock, and not the publisher's.
    pub written: SystemTime,
}

impl Pointer {
    /// What it says, unless it is damaged.
    pub fn latest(&self) -> Option<Latest> {
        serde_json::from_slice(&self.bytes).ok()
    }
}

fn s3(url: &str, silence: Duration) -> object_store::Result<AmazonS3> {
    #[allow(deprecated, reason = "tonic uses ring too, and aws-lc would double the time of a first build")]
    rustls::crypto::ring::default_provider().install_default().ok();
    let options = ClientOptions::new().with_timeout_disabled().with_read_timeout(silence);
    // After `from_env`, these options would replace those of variables such as AWS_ALLOW_HTTP.
    let mut builder = AmazonS3Builder::new().with_client_options(options);
    for (name, value) in std::env::vars_os() {
        if let (Some(name), Some(value)) = (name.to_str(), value.to_str())
            && name.starts_with("AWS_")
            && let Ok(key) = name.to_ascii_lowercase().parse()
        {
            builder = builder.with_config(key, value);
        }
    }
    let retry = RetryConfig { max_retries: RETRIES, retry_timeout: RETRY_WINDOW, ..RetryConfig::default() };
    builder.with_url(url).with_retry(retry).build()
}

/// Whether storage said that it has no conditional writes. object_store has no kind of error for
/// a server that says so.
fn is_unsupported(error: &object_store::Error) -> bool {
    matches!(error, object_store::Error::NotImplemented { .. }) || error.to_string().contains("501 Not Implemented")
}

impl Shelf {
    pub fn to_follow(url: &str) -> Result<Self> {
        Self::open(url, SILENCE_WHEN_READING)
    }

    pub fn to_publish(url: &str) -> Result<Self> {
        Self::open(url, SILENCE_WHEN_WRITING)
    }

    /// Opens `file:///folder` or `s3://bucket/prefix`. S3 is set up by the `AWS_*` variables.
    fn open(url: &str, silence: Duration) -> Result<Self> {
        let invalid = |why: &dyn std::fmt::Display| {
            Error::Invalid(format!("cannot use {url} ({why}); give file:///folder or s3://bucket/prefix"))
        };
        let parsed = url::Url::parse(url).map_err(|error| invalid(&error))?;
        let (objects, folder): (Arc<dyn ObjectStore>, _) = match parsed.scheme() {
            "file" if parsed.host().is_none() => {
                (Arc::new(LocalFileSystem::new().with_fsync(true)), parsed.to_file_path().ok())
            }
            "s3" => (Arc::new(s3(url, silence).map_err(|error| invalid(&error))?), None),
            _ => return Err(invalid(&"neither of the two")),
        };
        let root = Key::from_url_path(parsed.path()).map_err(|error| invalid(&error))?;
        Ok(Self { url: url.into(), objects, root, folder })
    }

    fn key(&self, index: &str, file: &str) -> Key {
        self.root.clone().join(index).join(file)
    }

    /// An index's folder, for messages.
    pub fn place(&self, index: &str) -> String {
        format!("{}/{index}", self.url.trim_end_matches('/'))
    }

    fn down(&self, error: impl std::fmt::Display) -> Error {
        Error::Unavailable(format!("cannot reach {}: {error}", self.url))
    }

    /// The folders that may be those of indexes.
    pub async fn names(&self) -> Result<Vec<String>> {
        let listed = self.objects.list_with_delimiter(Some(&self.root)).await.map_err(|error| self.down(error))?;
        let names = listed.common_prefixes.iter().filter_map(Key::filename);
        Ok(names.filter(|name| check_name(name).is_ok()).map(str::to_owned).collect())
    }

    pub async fn files(&self, index: &str) -> Result<Vec<String>> {
        let folder = self.root.clone().join(index);
        let listed = self.objects.list_with_delimiter(Some(&folder)).await.map_err(|error| self.down(error))?;
        Ok(listed.objects.iter().filter_map(|object| object.location.filename()).map(str::to_owned).collect())
    }

    pub async fn upload(&self, index: &str, file: &str, bytes: Vec<u8>) -> Result<()> {
        let mut writer = object_store::buffered::BufWriter::new(self.objects.clone(), self.key(index, file));
        writer.put(bytes.into()).await.map_err(|error| self.down(error))?;
        writer.shutdown().await.map_err(|error| self.down(error))
    }

    pub async fn delete(&self, index: &str, file: &str) -> Result<()> {
        match self.objects.delete(&self.key(index, file)).await {
            Ok(()) | Err(object_store::Error::NotFound { .. }) => Ok(()),
            Err(error) => Err(self.down(error)),
        }
    }

    /// Adds the rest of a file to `bytes`, however long that takes. It goes on after a break for
    /// as long as each try brings something, and what has come stays in `bytes` if it fails.
    pub async fn download(&self, index: &str, file: &str, bytes: &mut Vec<u8>) -> Result<()> {
        let key = self.key(index, file);
        loop {
            let before = bytes.len();
            match self.read_on(&key, bytes).await {
                Ok(()) => return Ok(()),
                Err(error) if bytes.len() == before => return Err(self.down(error)),
                Err(error) => tracing::debug!(index, bytes = bytes.len(), "resuming a download: {error}"),
            }
        }
    }

    async fn read_on(&self, key: &Key, bytes: &mut Vec<u8>) -> object_store::Result<()> {
        let range = (!bytes.is_empty()).then_some(GetRange::Offset(bytes.len() as u64));
        let found = self.objects.get_opts(key, GetOptions { range, ..GetOptions::default() }).await?;
        let (size, mut pieces) = (found.meta.size, found.into_stream());
        while (bytes.len() as u64) < size
            && let Some(piece) = pieces.next().await
        {
            bytes.extend_from_slice(&piece?);
        }
        Ok(())
    }

    /// The index's pointer, unless it was never published.
    pub async fn pointer(&self, index: &str) -> Result<Option<Pointer>> {
        let found = match self.objects.get(&self.key(index, POINTER)).await {
            Ok(found) => found,
            Err(object_store::Error::NotFound { .. }) => return Ok(None),
            Err(error) => return Err(self.down(error)),
        };
        let version = UpdateVersion { e_tag: found.meta.e_tag.clone(), version: found.meta.version.clone() };
        let written = found.meta.last_modified.into();
        Ok(Some(Pointer { bytes: found.bytes().await.map_err(|error| self.down(error))?, version, written }))
    }

    /// Writes the index's pointer if it is still as it was `seen`, and tells whether it was.
    pub async fn swap_pointer(&self, index: &str, seen: Option<&Pointer>, latest: &Latest) -> Result<bool> {
        let _lock = self.lock(index).await;
        // Some storage ignores conditions, and there this look is all that guards the write.
        if self.pointer(index).await?.as_ref().map(|now| &now.bytes) != seen.map(|seen| &seen.bytes) {
            return Ok(false);
        }
        let mode = match seen {
            _ if self.folder.is_some() => PutMode::Overwrite,
            None => PutMode::Create,
            Some(seen) if seen.version.e_tag.is_some() => PutMode::Update(seen.version.clone()),
            Some(_) => PutMode::Overwrite,
        };
        let key = self.key(index, POINTER);
        let bytes = Bytes::from(serde_json::to_vec(latest).expect("a pointer is plain data"));
        let mut written = self.objects.put_opts(&key, bytes.clone().into(), mode.into()).await;
        if written.as_ref().is_err_and(is_unsupported) {
            written = self.objects.put(&key, bytes.into()).await;
        }
        match written {
            Ok(_) => Ok(true),
            Err(object_store::Error::Precondition { .. } | object_store::Error::AlreadyExists { .. }) => Ok(false),
            Err(error) => Err(self.down(error)),
        }
    }

    /// Keeps other publishers out of an index's folder, if it is on a file system that has locks.
    async fn lock(&self, index: &str) -> Option<File> {
        let folder = self.folder.as_ref()?.join(index);
        let lock = move || File::open(folder).and_then(|folder| folder.lock().map(|()| folder));
        tokio::task::spawn_blocking(lock).await.ok()?.ok()
    }
}
