//! The `respell` command. Results go to standard output, and all else to standard error.

mod ask;
mod bench;
mod connect;
mod demo;
mod eval;
mod index;
mod manage;
mod search_box;
mod serve;
mod tokenize;
mod train;

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, CommandFactory, Parser, Subcommand};
use tokio::runtime::Builder;

use self::connect::Target;
use crate::source::{Reading, Report, Sources};
use crate::{Error, proto};

const EXAMPLES: &str = "Examples:
  respell serve --demo                         serve a small built-in shop
  respell index --corpus ~/Mail                learn from a mailbox
  respell correct 'quartely reprot'            correct a query
  respell complete --top 5 'quarterly re'      complete one
  respell serve                                serve gRPC, HTTP and a search box";

/// Corrects and completes search queries, from your own documents and query logs
#[derive(Parser)]
#[command(name = "respell", version, after_help = EXAMPLES)]
struct Cli {
    #[command(flatten, next_help_heading = "Where")]
    target: Target,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Build an index, or build it again
    Index(index::Args),
    /// Correct queries
    Correct(ask::CorrectArgs),
    /// Complete the beginnings of queries
    Complete(ask::Args),
    /// Serve gRPC and HTTP on one port
    Serve(serve::Args),
    /// Open a live search box in the terminal, on a running server
    Try,
    /// Measure accuracy on labelled queries
    Eval(eval::Args),
    /// Fit the index's own model, from labelled queries or by itself
    Train(train::Args),
    /// Replay queries key by key against a running server, and time the answers
    Bench(bench::Args),
    #[command(flatten)]
    Manage(manage::Command),
    /// Print sources as tokenised JSON, for a job that counts them elsewhere
    Tokenize(tokenize::Args),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  respell completions bash > ~/.local/share/bash-completion/completions/respell")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Why a command failed, ready to print.
struct Failure {
    message: String,
    /// The reader of the output has gone, as `head` does. That is no error.
    is_quiet: bool,
}

type Outcome<T = ()> = Result<T, Failure>;

impl From<String> for Failure {
    fn from(message: String) -> Self {
        Self { message, is_quiet: false }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        error.to_string().into()
    }
}

impl From<tonic::Status> for Failure {
    fn from(status: tonic::Status) -> Self {
        status.message().to_owned().into()
    }
}

impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Self {
        Self { message: error.to_string(), is_quiet: error.kind() == std::io::ErrorKind::BrokenPipe }
    }
}

/// Flags for what a file leaves ambiguous.
#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Reading files (detected unless given)")]
struct ReadingArgs {
    /// The encoding of files with no byte-order mark, such as windows-1250
    #[arg(long, value_name = "LABEL")]
    encoding: Option<String>,
    /// The character between columns, or `tab`
    #[arg(long, value_name = "CHAR")]
    separator: Option<String>,
    /// The columns of a log that has no header, such as user,time,query
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    log_columns: Vec<String>,
    /// How to read a date such as 01/02/2026
    #[arg(long, value_name = "ORDER", value_parser = ["day-first", "month-first"])]
    date_order: Option<String>,
}

impl ReadingArgs {
    /// Sources with no paths yet, read in this way.
    fn sources(&self) -> proto::Sources {
        proto::Sources {
            encoding: self.encoding.clone().unwrap_or_default(),
            separator: self.separator.clone().unwrap_or_default(),
            log_columns: self.log_columns.clone(),
            day_first: self.date_order.as_ref().map(|order| order == "day-first"),
            ..proto::Sources::default()
        }
    }

    /// Calls `read`, and prints what it left out.
    fn read<T>(
        &self,
        paths: &[PathBuf],
        read: impl FnOnce(&[PathBuf], &Reading, &mut Report) -> Result<T, Error>,
    ) -> Outcome<T> {
        let mut report = Report::default();
        let value = read(paths, &Sources::try_from(self.sources())?.reading, &mut report)?;
        warn(&report.into());
        Ok(value)
    }
}

fn warn(report: &proto::Report) {
    report.warnings.iter().for_each(|warning| eprintln!("warning: {}", printable(warning)));
    if report.skipped_files + report.bad_rows > 0 {
        eprintln!(
            "warning: left out {} and {}",
            plural(report.skipped_files, "file"),
            plural(report.bad_rows, "bad row")
        );
    }
}

fn plural(count: u64, thing: &str) -> String {
    format!("{} {thing}{}", indicatif::HumanCount(count), if count == 1 { "" } else { "s" })
}

/// Text with no control characters, which could break a line of output or drive a terminal.
fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

fn name_and_value(text: &str) -> Result<(String, String), String> {
    text.split_once('=')
        .map(|(name, value)| (name.trim().into(), value.trim().into()))
        .ok_or_else(|| "write NAME=VALUE".into())
}

fn json(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).expect("a message is plain data")
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let Cli { target, command } = Cli::parse();
    // One thread is plenty to make a load, and it leaves the other cores to the server under test.
    let mut runtime =
        if matches!(command, Command::Bench(_)) { Builder::new_current_thread() } else { Builder::new_multi_thread() };
    if matches!(command, Command::Serve(_)) {
        crate::server::pin_workers(&mut runtime);
    }
    let run = async {
        match command {
            Command::Index(args) => index::run(&target, args).await,
            Command::Correct(args) => ask::correct(&target, args).await,
            Command::Complete(args) => ask::complete(&target, args).await,
            Command::Serve(args) => serve::run(&target, args).await,
            Command::Try => search_box::run(&target).await,
            Command::Eval(args) => eval::run(&target, args).await,
            Command::Train(args) => train::run(&target, args).await,
            Command::Bench(args) => bench::run(&target, args).await,
            Command::Manage(command) => manage::run(&target, command).await,
            Command::Tokenize(args) => tokenize::run(args),
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "respell", &mut script);
                Ok(std::io::stdout().write_all(&script)?)
            }
        }
    };
    match runtime.enable_all().build().map_err(Failure::from).and_then(|runtime| runtime.block_on(run)) {
        Err(Failure { message, is_quiet: false }) => {
            eprintln!("error: {message}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}
