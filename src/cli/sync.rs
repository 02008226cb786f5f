//! `respell sync`.

use std::path::PathBuf;
use std::time::Instant;

use tokio_stream::StreamExt;

use super::connect::Target;
use super::failure::Outcome;
use super::output::{plural, warn};
use super::{index, upload};
use crate::proto::upload_and_sync_request::Part;
use crate::{Sources, proto};

#[derive(clap::Args)]
#[command(after_help = "The files are read as the index's corpus was. The log, recorded searches, erasures, rules, \
settings and models stay. Examples:
  respell sync products.csv
  respell sync --server http://127.0.0.1:50051 site/
  respell sync meilisearch+http://127.0.0.1:7700/products")]
pub struct Args {
    /// All of the documents, in any format or search engine that `index --corpus` reads
    #[arg(required = true, value_name = "FILE")]
    paths: Vec<PathBuf>,
    /// Go on even if the files lack the ids, the titles, a filterable field or most of the documents
    #[arg(long)]
    force: bool,
    /// The memory to count in; past it, counting spills to the temporary folder
    #[arg(long, value_name = "MB", default_value_t = 1024, value_parser = clap::value_parser!(u32).range(16..))]
    memory: u32,
    /// With --server: the paths are on the server's disk, so upload nothing
    #[arg(long, requires = "server")]
    on_server: bool,
}

pub async fn run(target: &Target, Args { paths, force, memory, on_server }: Args) -> Outcome {
    let (mut sources, start, index) = (Sources { corpus: paths, ..Sources::default() }, Instant::now(), target.index());
    let pulls = index::check_sources(&mut sources, on_server)?;
    let request = move |sources: Sources| proto::SyncRequest {
        index: index.clone(),
        corpus: proto::Sources::from(sources).corpus,
        force,
        memory_megabytes: memory,
        files: Vec::new(),
    };
    let mut admin = target.admin(false).await?;
    let synced = if target.server.is_some() && !on_server {
        let message = move |part| {
            let part = match part {
                upload::Part::Start(sources) => Part::Start(request(*sources)),
                upload::Part::Chunk(chunk) => Part::Chunk(chunk),
                upload::Part::End => Part::End(proto::UploadEnd {}),
            };
            proto::UploadAndSyncRequest { part: Some(part) }
        };
        // The sync starts before the pull, and so keeps the changes that are made during it.
        let answer =
            upload::uploading(sources, pulls, async |parts| admin.upload_and_sync(parts.map(message)).await).await?;
        answer?.into_inner().sync.unwrap_or_default()
    } else {
        pulls.run(&|| true)?;
        pulls.keep_in(target.store_path(), &target.index(), &mut sources.corpus)?;
        admin.sync(request(sources)).await?.into_inner()
    };
    let proto::SyncResponse { added, changed, removed, unchanged, index, report } = synced;
    warn(&report.unwrap_or_default());
    let index = index.unwrap_or_default();
    eprintln!(
        "Synced `{}` (generation {}) in {:.1} s: {added} added, {changed} changed, {removed} removed, {unchanged} unchanged; it has {}",
        index.name,
        index.generation,
        start.elapsed().as_secs_f32(),
        plural(index.documents, "document"),
    );
    Ok(())
}
