//! `respell upsert`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use foldhash::HashSet;

use super::connect::AdminClient;
use super::failure::Outcome;
use super::flags::ReadingArgs;
use super::output::plural;
use super::update;
use super::upload::batches;
use crate::error::{Error, Result};
use crate::proto;
use crate::source::documents::corpus::{self, Place};
use crate::source::documents::{published, roots};
use crate::source::{Document, Sources};

pub async fn run(
    index: String,
    admin: &mut AdminClient,
    paths: &[PathBuf],
    create: bool,
    reading: &ReadingArgs,
) -> Outcome {
    // The documents get their ids, and are left out, as the index's own were.
    let own = match admin.describe_index(proto::DescribeIndexRequest { index: index.clone() }).await {
        Err(status) if create && status.code() == tonic::Code::NotFound => None,
        described => described?.into_inner().index.and_then(|index| index.sources),
    };
    let is_new = own.is_none();
    let (own, mut documents) = (Sources::try_from(own.unwrap_or_default())?, Vec::<Document>::new());
    let mut if_missing: Vec<Document> = Vec::new();
    let places: Vec<Option<Place>> = paths.iter().map(|path| place_in(&own.corpus, path)).collect();
    let (mut left_out, unsettled) = reading.read(paths, |paths, reading, report| {
        let sources = Sources { corpus: paths.into(), reading: reading.clone(), ..own.without_paths() };
        (report.left_out, report.unsettled.is_for_upsert) = (Some(Vec::new()), true);
        corpus::read_parts(&sources, &places, report, |document, _| {
            documents.push(document.parse());
            Ok(())
        })?;
        let (mut left_out, unsettled) =
            (report.left_out.take().unwrap_or_default(), std::mem::take(&mut report.unsettled));
        // An update that would make its document if there were none is no row that must be whole.
        let updated: HashSet<&String> = unsettled.updates.iter().map(|update| &update.id).collect();
        left_out.retain(|id| !updated.contains(id));
        if_missing.extend(documents.extract_if(.., |document| updated.contains(&document.id)));
        if !documents.is_empty() || !left_out.is_empty() {
            published::check_upsert(&sources, |field| report.missing_fields.contains(field))?;
        }
        Ok((left_out, unsettled))
    })?;
    let has_deletions = !unsettled.deleted.is_empty();
    left_out.extend(unsettled.deleted);
    let kept: HashSet<&String> = documents.iter().map(|document| &document.id).collect();
    left_out.retain(|id| !kept.contains(id));
    for (path, _) in paths.iter().zip(&places).filter(|(_, place)| place.is_none()) {
        kept.iter().copied().chain(&left_out).try_for_each(|id| check_has_no_namesake(&own.corpus, path, id))?;
    }

    if is_new {
        documents.append(&mut if_missing);
    } else if !unsettled.updates.is_empty() {
        let mut done = update::send(&index, admin, unsettled.updates).await?;
        let mut missing: BTreeSet<String> = std::mem::take(&mut done.missing).into_iter().collect();
        documents.extend(if_missing.into_iter().filter(|document| missing.remove(&document.id)));
        done.missing.extend(missing);
        update::report(&done);
    }
    let (mut added, mut replaced, mut deleted) = (0, 0, 0);
    for batch in batches(documents, Document::size) {
        let request = proto::UpsertDocumentsRequest {
            index: index.clone(),
            read_documents: batch.into_iter().map(Into::into).collect(),
            create_index: create,
            documents: Vec::new(),
        };
        let counts = admin.upsert_documents(request).await?.into_inner();
        (added, replaced) = (added + counts.added, replaced + counts.replaced);
    }
    eprintln!("Added {} and replaced {replaced}", plural(added, "document"));
    for ids in batches(left_out, String::len) {
        let request = proto::DeleteDocumentsRequest { index: index.clone(), ids };
        deleted += admin.delete_documents(request).await?.into_inner().deleted;
    }
    if deleted > 0 || has_deletions {
        eprintln!("Deleted {} that the files delete or leave out", plural(deleted, "document"));
    }
    Ok(())
}

/// Where a path lies in one of the corpus's folders, or in a copy of one. An uploaded folder has kept only its name.
fn place_in(corpus: &[PathBuf], path: &Path) -> Option<Place> {
    let real = path.canonicalize().ok()?;
    let inside = |at: usize, folder: &Path| {
        let in_folder = real.strip_prefix(folder.canonicalize().ok()?).ok()?.to_owned();
        Some(Place { id_prefix: roots::id_prefix(corpus, at), in_folder })
    };
    let by_name = |folder: &Path| {
        inside(corpus.iter().position(|root| root.file_name().is_some_and(|name| folder.ends_with(name)))?, folder)
    };
    let place = corpus.iter().enumerate().find_map(|(at, root)| inside(at, root));
    let by_contents = |folder: &Path| inside(corpus.iter().position(|root| is_copy_of(root, folder))?, folder);
    let place = place.or_else(|| path.ancestors().filter_map(by_name).last());
    place.or_else(|| real.ancestors().find_map(by_name)).or_else(|| real.ancestors().find_map(by_contents))
}

/// Refuses an `id` that is the name of a file at `path`, which has no place in the corpus, if a file there may have it too.
fn check_has_no_namesake(corpus: &[PathBuf], path: &Path, id: &str) -> Result<()> {
    // The ids in a later folder start with its name.
    let Some(root) = corpus.iter().find(|root| roots::has_files(root)) else { return Ok(()) };
    let is_named_by_file = (path.ends_with(id) && path.is_file()) || path.join(id).is_file();
    if is_named_by_file && (root.read_dir().is_err() || root.join(id).exists()) {
        let root = root.file_name().unwrap_or_default().display();
        let problem = format!(
            "its place in the index's `{root}` is not known, so as `{id}` it might replace another page; send it from its \
             place in a folder that is named `{root}`, or send the whole site with `respell sync`"
        );
        return Err(Error::input(path, None, problem));
    }
    Ok(())
}

/// Whether a folder has most of the names that `root` has, as another checkout of it does.
fn is_copy_of(root: &Path, folder: &Path) -> bool {
    let names: Vec<_> = root.read_dir().into_iter().flatten().flatten().map(|entry| entry.file_name()).collect();
    2 * names.iter().filter(|name| folder.join(name).exists()).count() > names.len()
}
