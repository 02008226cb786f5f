//! `respell tokenize`: the first half of indexing, for a job that does the counting elsewhere.

use std::io::{BufWriter, Write, stdout};

use super::failure::Outcome;
use super::flags::ReadingArgs;
use super::output::{json, warn};
use crate::builder::{Builder, DEFAULT_BUDGET};
use crate::plain::Search;
use crate::source::logs::log;
use crate::source::{Report, Sources};
use crate::{Error, proto};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  respell tokenize --corpus pages-0.jsonl.gz")]
pub struct Args {
    /// Documents; prints a line of JSON for each
    #[arg(long, value_name = "PATH", required_unless_present = "log", conflicts_with = "log")]
    corpus: Vec<String>,
    /// A log; prints a line of JSON for each user
    #[arg(long, value_name = "PATH")]
    log: Vec<String>,
    /// Print the log's rows as JSON Lines instead, so that they can be grouped by user first
    #[arg(long, requires = "log")]
    rows: bool,
    #[command(flatten)]
    fields: super::index::FieldArgs,
    #[command(flatten)]
    reading: ReadingArgs,
}

pub fn run(Args { corpus, log, rows, fields, reading }: Args) -> Outcome {
    let sources = Sources::try_from(fields.add_to(proto::Sources { corpus, log, ..reading.sources() }))?;
    let mut out = BufWriter::new(stdout().lock());
    if rows {
        for search in reading.read(&sources.log, log::read)? {
            let mut row = serde_json::json!({ "user": search.person(), "query": search.query, "count": search.count });
            if search.user == Search::PEOPLE {
                row["people"] = search.count.into();
            }
            search.time.into_iter().for_each(|time| row["time"] = time.into());
            search.clicked.into_iter().for_each(|clicked| row["clicked"] = clicked.into());
            search.hits.into_iter().for_each(|hits| row["hits"] = hits.into());
            search.document.into_iter().for_each(|document| row["document"] = document.into());
            writeln!(out, "{row}")?;
        }
    } else {
        let (mut builder, mut report) = (Builder::new(DEFAULT_BUDGET), Report::default());
        builder.gather(&sources, &mut report, &mut |_, _| Ok(()))?;
        warn(&report.into());
        builder.export(|entry| writeln!(out, "{}", json(&entry)).map_err(Error::io("standard output".as_ref())))?;
    }
    Ok(out.flush()?)
}
