//! `respell update`.

use std::path::PathBuf;

use super::connect::AdminClient;
use super::failure::Outcome;
use super::flags::ReadingArgs;
use super::output::plural;
use super::upload::batches;
use crate::proto::{self, UpdateDocumentsResponse};
use crate::source::documents::update_files;
use crate::source::summary::quoted;
use crate::source::{Document, Sources};

pub async fn run(index: String, admin: &mut AdminClient, paths: &[PathBuf], reading: &ReadingArgs) -> Outcome {
    let described = admin.describe_index(proto::DescribeIndexRequest { index: index.clone() }).await?.into_inner();
    let own = Sources::try_from(described.index.and_then(|index| index.sources).unwrap_or_default())?;
    let updates = reading.read(paths, |paths, reading, report| {
        update_files::read(paths, &Sources { reading: reading.clone(), ..own }, report)
    })?;
    report(&send(&index, admin, updates).await?);
    Ok(())
}

pub async fn send(index: &str, admin: &mut AdminClient, updates: Vec<Document>) -> Outcome<UpdateDocumentsResponse> {
    let mut all = UpdateDocumentsResponse::default();
    for batch in batches(updates, Document::size) {
        let read_documents = batch.into_iter().map(Into::into).collect();
        let request = proto::UpdateDocumentsRequest { index: index.into(), read_documents, documents: Vec::new() };
        let done = admin.update_documents(request).await?.into_inner();
        (all.updated, all.removed) = (all.updated + done.updated, all.removed + done.removed);
        all.missing.extend(done.missing);
    }
    Ok(all)
}

pub fn report(UpdateDocumentsResponse { updated, removed, missing }: &UpdateDocumentsResponse) {
    let gone = if *removed > 0 { format!(", and removed {removed} that updates leave out") } else { String::new() };
    eprintln!("Updated {}{gone}", plural(*updated, "document"));
    if !missing.is_empty() {
        let (count, ids) = (plural(missing.len() as u64, "update"), quoted(missing, ", "));
        eprintln!("warning: left out {count}, since the index lacks {ids}; upsert a new document whole");
    }
}
