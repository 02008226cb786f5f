//! The list of commands, and which code runs each.

use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use tokio::runtime::Builder;

use super::connect::Target;
use super::failure::Failure;
use super::output::without_credentials;
use super::sync;
use super::{ask, bench, eval, index, insights, manage, search_box, serve, tokenize, train};

const EXAMPLES: &str = "Examples:
  respell serve --demo --open                  open a small built-in shop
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
    /// Make the documents exactly those of some files, and keep all else
    Sync(sync::Args),
    /// Correct queries
    Correct(ask::CorrectArgs),
    /// Complete the beginnings of queries
    Complete(ask::CompleteArgs),
    /// Serve gRPC and HTTP on one port
    Serve(serve::Args),
    /// Open a live search box in the terminal, on a running server
    Try,
    /// Show top and rising searches, misspellings, and searches that find nothing
    Insights(insights::Args),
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

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let Cli { target, command } = Cli::parse();
    #[cfg(feature = "parquet")]
    crate::source::bytes::parquet::silence_decoder();
    // One thread is plenty to make a load, and it leaves the other cores to the server under test.
    let mut runtime =
        if matches!(command, Command::Bench(_)) { Builder::new_current_thread() } else { Builder::new_multi_thread() };
    if matches!(command, Command::Serve(_)) {
        crate::server::pin_workers(&mut runtime);
    }
    let run = async {
        match command {
            Command::Index(args) => index::run(&target, args).await,
            Command::Sync(args) => sync::run(&target, args).await,
            Command::Correct(args) => ask::correct(&target, args).await,
            Command::Complete(args) => ask::complete(&target, args).await,
            Command::Serve(args) => serve::run(&target, args).await,
            Command::Try => search_box::run(&target).await,
            Command::Insights(args) => insights::run(&target, args).await,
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
            eprintln!("error: {}", without_credentials(&message));
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}
