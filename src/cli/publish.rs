//! `respell publish`: snapshots of one index or of all, for replicas to follow.

use super::connect::{AdminClient, Target};
use super::failure::Outcome;
use crate::proto;
use crate::replica::{Rollback, Shelf, publish};
use crate::store::check_name;

#[derive(clap::Args)]
pub struct Args {
    /// file:///folder or s3://bucket/prefix
    #[arg(long, value_name = "URL")]
    to: String,
    /// Publish every index
    #[arg(long)]
    all: bool,
    /// Replace what is published even with an older state, or an index that was made anew.
    /// Users who were erased since then come back
    #[arg(long)]
    allow_rollback: bool,
}

pub async fn run(target: &Target, admin: &mut AdminClient, args: Args) -> Outcome {
    let shelf = Shelf::to_publish(&args.to)?;
    if !args.all {
        return publish_index(admin, &shelf, &target.index(), &args).await;
    }
    if target.index.is_some() {
        return Err("--all publishes every index; leave out either it, or --index and RESPELL_INDEX".to_owned().into());
    }
    let names = admin.list_indexes(proto::ListIndexesRequest {}).await?.into_inner().names;
    let mut failed = 0;
    for index in &names {
        // One tenant's trouble must not hold back another's erasures.
        if let Err(failure) = publish_index(admin, &shelf, index, &args).await {
            eprintln!("Could not publish `{index}`: {}", failure.message);
            failed += 1;
        }
    }
    if failed > 0 {
        return Err(format!("{failed} of the {} indexes could not be published", names.len()).into());
    }
    Ok(())
}

async fn publish_index(admin: &mut AdminClient, shelf: &Shelf, index: &str, args: &Args) -> Outcome {
    // As in the protocol, no name means the default index.
    let index = if index.is_empty() { "default" } else { index };
    check_name(index)?;
    let rollback = if args.allow_rollback { Rollback::Allowed } else { Rollback::Refused };
    let size = publish(shelf, index, rollback, async || snapshot(admin, index).await).await?;
    eprintln!("Published `{index}` ({}) to {}", indicatif::HumanBytes(size as u64), args.to);
    Ok(())
}

async fn snapshot(admin: &mut AdminClient, index: &str) -> Outcome<Vec<u8>> {
    let request = proto::BackupRequest { indexes: vec![index.into()], snapshot: true };
    let (mut pieces, mut archive) = (admin.backup(request).await?.into_inner(), Vec::new());
    while let Some(piece) = pieces.message().await? {
        archive.extend(piece.data);
    }
    Ok(archive)
}
