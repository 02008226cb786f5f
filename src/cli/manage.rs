//! The commands that change, list and copy indexes. Each is one or two admin calls.

use std::io::{Write, stdout};
use std::path::{Path, PathBuf};

use tokio_stream::StreamExt;

use super::connect::{AdminClient, Target};
use super::failure::Outcome;
use super::flags::ReadingArgs;
use super::output::{plural, printable};
use super::publish;
use super::upload::batches;
use super::{rules, update, upsert};
use crate::order::Order;
use crate::server::admin::CHUNK;
use crate::source::logs::log;
use crate::{Error, proto};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Add or replace documents, with no rebuild
    #[command(after_help = "Example:\n  respell upsert --server http://127.0.0.1:50051 new-products.csv")]
    Upsert {
        /// Documents, in any format that `index --corpus` reads
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
        /// Make the index if there is none of this name
        #[arg(long)]
        create: bool,
        #[command(flatten)]
        reading: ReadingArgs,
    },
    /// Change some fields of documents, such as prices, and keep the others
    #[command(after_help = "Example:\n  respell update --server http://127.0.0.1:50051 prices.csv")]
    Update {
        /// Tables or JSON, each row with an id and the fields to change. An empty value clears its field
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
        #[command(flatten)]
        reading: ReadingArgs,
    },
    /// Delete documents
    Delete {
        /// Their ids
        #[arg(required = true, value_name = "ID")]
        ids: Vec<String>,
    },
    /// Add searches to the index's log, with no rebuild
    Record {
        /// Logs, in any format that `index --log` reads
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
        #[command(flatten)]
        reading: ReadingArgs,
    },
    /// Erase one user's searches
    Erase {
        /// The user, as the log names them
        user: String,
    },
    /// List the index's rules, or change them
    Rules(rules::Args),
    /// List the reformulation pairs mined from the log: typed, meant, users
    Pairs,
    /// List the indexes
    List,
    /// Describe the index, as JSON
    Describe,
    /// Delete a whole index
    DeleteIndex {
        /// Its name
        name: String,
    },
    /// Fold live changes into a new generation now
    Fold,
    /// Check every stored byte of all indexes, or of the one named by --index
    Verify,
    /// Write all indexes, or the one named by --index, to an archive
    #[command(after_help = "Example:\n  respell backup --server http://127.0.0.1:50051 monday.tar.gz")]
    Backup {
        /// The file to write
        file: PathBuf,
    },
    /// Add the indexes of an archive to the store
    Restore {
        /// The file to read
        file: PathBuf,
    },
    /// Write a snapshot of the index for replicas to follow
    #[command(after_help = "Example:\n  respell publish --to s3://search/respell")]
    Publish(publish::Args),
}

/// The index that --index names, or else all of them.
async fn chosen(target: &Target, admin: &mut AdminClient) -> Outcome<Vec<String>> {
    match &target.index {
        Some(name) => Ok(vec![name.clone()]),
        None => Ok(admin.list_indexes(proto::ListIndexesRequest {}).await?.into_inner().names),
    }
}

async fn download(admin: &mut AdminClient, request: proto::BackupRequest, out: &mut impl Write) -> Outcome {
    let mut pieces = admin.backup(request).await?.into_inner();
    while let Some(piece) = pieces.message().await? {
        out.write_all(&piece.data)?;
    }
    Ok(())
}

pub async fn run(target: &Target, command: Command) -> Outcome {
    let index = target.index();
    let mut admin =
        target.admin(matches!(command, Command::Restore { .. } | Command::Upsert { create: true, .. })).await?;
    match command {
        Command::Upsert { paths, create, reading } => upsert::run(index, &mut admin, &paths, create, &reading).await?,
        Command::Update { paths, reading } => update::run(index, &mut admin, &paths, &reading).await?,
        Command::Delete { ids } => {
            let deleted =
                admin.delete_documents(proto::DeleteDocumentsRequest { index, ids }).await?.into_inner().deleted;
            eprintln!("Deleted {}", plural(deleted, "document"));
        }
        Command::Record { paths, reading } => {
            let (mut searches, mut recorded) = (reading.read(&paths, log::read)?, 0);
            searches.retain(|search| search.count > 0);
            searches.order_by_key(|search| search.time);
            for batch in batches(searches, |search| search.bytes() + 20) {
                let sendable =
                    |crate::Search { query, user, time, clicked, count, hits, document, .. }| proto::Search {
                        query,
                        user,
                        time,
                        clicked,
                        count,
                        hits,
                        document: document.unwrap_or_default(),
                        taken: String::new(),
                    };
                let request = proto::RecordSearchesRequest {
                    index: index.clone(),
                    searches: batch.into_iter().map(sendable).collect(),
                };
                recorded += admin.record_searches(request).await?.into_inner().recorded;
            }
            eprintln!("Recorded {}", plural(recorded, "row"));
        }
        Command::Erase { user } => {
            let erased =
                admin.erase_user(proto::EraseUserRequest { index: index.clone(), user }).await?.into_inner().erased;
            if target.server.is_none() {
                admin.fold_index(proto::FoldIndexRequest { index }).await?;
            }
            eprintln!("{}", if erased { "Erased the user's searches" } else { "That user has no searches" });
        }
        Command::Rules(args) => rules::run(index, &mut admin, args).await?,
        Command::Pairs => {
            for pair in admin
                .list_reformulations(proto::ListReformulationsRequest { index, limit: 0 })
                .await?
                .into_inner()
                .reformulations
            {
                writeln!(stdout(), "{}\t{}\t{}", printable(&pair.typed), printable(&pair.meant), pair.users)?;
            }
        }
        Command::List => {
            let names = admin.list_indexes(proto::ListIndexesRequest {}).await?.into_inner().names;
            names.iter().try_for_each(|name| writeln!(stdout(), "{name}"))?;
        }
        Command::Describe => {
            let index = admin.describe_index(proto::DescribeIndexRequest { index }).await?.into_inner().index;
            writeln!(stdout(), "{:#}", serde_json::json!(index))?;
        }
        Command::DeleteIndex { name } => _ = admin.delete_index(proto::DeleteIndexRequest { index: name }).await?,
        Command::Fold => _ = admin.fold_index(proto::FoldIndexRequest { index }).await?,
        Command::Verify => {
            let mut damaged = 0;
            for index in chosen(target, &mut admin).await? {
                let outcome = admin.verify_index(proto::VerifyIndexRequest { index: index.clone() }).await;
                damaged += u64::from(outcome.is_err());
                writeln!(stdout(), "{index}\t{}", outcome.as_ref().map_or_else(|status| status.message(), |_| "ok"))?;
            }
            if damaged > 0 {
                return Err(format!("{damaged} of the indexes did not pass").into());
            }
        }
        Command::Backup { file } => {
            // The file takes its name only once it is whole, so a failure spares the last backup.
            let folder = file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
            let mut partial = tempfile::NamedTempFile::new_in(folder).map_err(Error::io(folder))?;
            let indexes = chosen(target, &mut admin).await?;
            download(&mut admin, proto::BackupRequest { indexes: indexes.clone(), snapshot: false }, &mut partial)
                .await?;
            partial.as_file().sync_all()?;
            partial.persist(&file).map_err(|error| Error::io(&file)(error.error))?;
            eprintln!("Wrote {} to {}", indexes.join(", "), file.display());
        }
        Command::Restore { file } => {
            let archive = tokio::fs::File::open(&file).await.map_err(Error::io(&file))?;
            let pieces = tokio_util::io::ReaderStream::with_capacity(archive, CHUNK)
                .map_while(|piece| Some(proto::RestoreRequest { data: piece.ok()?.into() }));
            eprintln!("Restored {}", admin.restore(pieces).await?.into_inner().names.join(", "));
        }
        Command::Publish(args) => publish::run(target, &mut admin, args).await?,
    }
    Ok(())
}
